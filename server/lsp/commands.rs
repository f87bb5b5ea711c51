//! What `workspace/executeCommand` can do.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, Command, ExecuteCommandParams, MessageType, Url};

use super::actions::{self, Ticket, Verdict};
use super::context::Context;
use super::session::Session;
use super::{not_open, output, progress, request_failed};
use crate::ide::{Progress, assists, wording};

pub const MAKE_LL1: &str = "llgram.makeLl1";
pub const APPLY_ACTION: &str = "llgram.applyAction";
const SHOW_NOTES: &str = "llgram.showNotes";
pub const ALL: [&str; 3] = [MAKE_LL1, APPLY_ACTION, SHOW_NOTES];

pub async fn execute(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<()> {
    let token = params.work_done_progress_params.work_done_token.clone();
    match params.command.as_str() {
        MAKE_LL1 | APPLY_ACTION if !session.abilities().apply_edit => {
            Err(request_failed("this editor does not take edits from a command: run `llgram fix --write`"))
        }
        MAKE_LL1 => {
            let uri: Url = argument(&params)?;
            let snapshot = session.snapshot(&uri).await?.ok_or_else(|| not_open(&uri))?;
            let version = snapshot.version;
            let work = |context: &Context<'_>, progress: &mut Progress<'_>| {
                actions::verdict(context, assists::make_ll1(context.document, progress))
            };
            let verdict = progress::watch(session, snapshot, "Make LL(1)".into(), token, work).await?;
            apply(session, &uri, version, verdict).await
        }
        APPLY_ACTION => {
            let ticket: Ticket = argument(&params)?;
            let verdict = actions::redeem(session, ticket.clone(), token).await?;
            apply(session, &ticket.uri, ticket.version, verdict).await
        }
        SHOW_NOTES => {
            tell(MessageType::INFO, argument(&params)?).await;
            Ok(())
        }
        unknown => Err(Error::invalid_params(format!("there is no command `{unknown}`"))),
    }
}

/// A client runs the command of an action after its edit, and only if the user chose it.
pub fn show_notes(title: &str, notes: Vec<String>) -> Option<Command> {
    let arguments = vec![json!(summary(notes)?)];
    Some(Command::new(title.into(), SHOW_NOTES.into(), Some(arguments)))
}

async fn apply(session: &Session, uri: &Url, version: i32, verdict: Verdict) -> Result<()> {
    let is_current = session.snapshot(uri).await?.is_some_and(|snapshot| snapshot.version == version);
    match verdict {
        Err(reason) => tell(MessageType::INFO, reason).await,
        Ok(_) if !is_current => {
            tell(MessageType::WARNING, "The file changed in the meantime, so it was left as it is.".into())
                .await;
        }
        Ok((edit, notes)) => {
            let reply =
                session.ask::<ApplyWorkspaceEdit>(ApplyWorkspaceEditParams { label: None, edit }).await;
            if let Some(refusal) = reply.ok().filter(|reply| !reply.applied) {
                let reason = refusal.failure_reason.map(|reason| format!(": {reason}")).unwrap_or_default();
                tell(MessageType::WARNING, format!("The editor did not apply the edit{reason}")).await;
            } else if let Some(summary) = summary(notes) {
                tell(MessageType::INFO, summary).await;
            }
        }
    }
    Ok(())
}

/// From another thread, since a handler starts on the one that reads.
async fn tell(kind: MessageType, message: String) {
    _ = tokio::spawn(async move { output::show_message(kind, message) }).await;
}

/// The last notes say what remains, so the cut is in the middle.
fn summary(mut notes: Vec<String>) -> Option<String> {
    const KEPT_AT_EACH_END: usize = 6;
    if notes.len() > 2 * KEPT_AT_EACH_END + 1 {
        let cut = KEPT_AT_EACH_END..notes.len() - KEPT_AT_EACH_END;
        let count = format!("… {} more …", wording::number(cut.len()));
        notes.splice(cut, [count]);
    }
    (!notes.is_empty()).then(|| notes.join("\n"))
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    let given = params.arguments.first().cloned().unwrap_or_default();
    let invalid = |error| Error::invalid_params(format!("the argument of `{}`: {error}", params.command));
    serde_json::from_value(given).map_err(invalid)
}
