//! The commands of `workspace/executeCommand`.

use serde::de::DeserializeOwned;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, ExecuteCommandParams, MessageType, Url};

use super::actions::{self, APPLY_ACTION, ActionId, ActionResult, SHOW_NOTES, summary};
use crate::ide::{Progress, assists};
use crate::lsp::adapter::errors::request_failed;
use crate::lsp::adapter::output;
use crate::lsp::context::Context;
use crate::lsp::progress::run_with_progress;
use crate::lsp::session::Session;

pub const MAKE_LL1: &str = "llgram.makeLl1";
pub const ALL: [&str; 3] = [MAKE_LL1, APPLY_ACTION, SHOW_NOTES];

pub async fn execute(session: &Session, params: ExecuteCommandParams) -> Result<()> {
    let token = params.work_done_progress_params.work_done_token.clone();
    match params.command.as_str() {
        MAKE_LL1 | APPLY_ACTION if !session.client.capabilities().apply_edit => {
            Err(request_failed("this editor does not take edits from a command: run `llgram fix --write`"))
        }
        MAKE_LL1 => {
            let uri: Url = argument(&params)?;
            let snapshot = session.snapshot_of_open(&uri).await?;
            let version = snapshot.version;
            let work = |context: &Context<'_>, progress: &mut Progress<'_>| {
                actions::to_result(context, assists::make_ll1(context.document, progress))
            };
            let result = run_with_progress(snapshot, "Make LL(1)".into(), token, work).await?;
            apply(session, &uri, version, result).await
        }
        APPLY_ACTION => {
            let id: ActionId = argument(&params)?;
            let result = actions::compute_with_progress(session, id.clone(), token).await?;
            apply(session, &id.uri, id.version, result).await
        }
        SHOW_NOTES => {
            show(MessageType::INFO, argument(&params)?).await;
            Ok(())
        }
        unknown => Err(Error::invalid_params(format!("there is no command `{unknown}`"))),
    }
}

async fn apply(session: &Session, uri: &Url, version: i32, result: ActionResult) -> Result<()> {
    let is_current = session.snapshot(uri).await?.is_some_and(|snapshot| snapshot.version == version);
    match result {
        Err(reason) => show(MessageType::INFO, reason).await,
        Ok(_) if !is_current => {
            show(MessageType::WARNING, "The file changed in the meantime, so it was left as it is.".into())
                .await;
        }
        Ok((edit, notes)) => {
            let reply = session
                .client
                .connection
                .request::<ApplyWorkspaceEdit>(ApplyWorkspaceEditParams { label: None, edit })
                .await;
            if let Some(refusal) = reply.ok().filter(|reply| !reply.applied) {
                let reason = refusal.failure_reason.map(|reason| format!(": {reason}")).unwrap_or_default();
                show(MessageType::WARNING, format!("The editor did not apply the edit{reason}")).await;
            } else if let Some(summary) = summary(notes) {
                show(MessageType::INFO, summary).await;
            }
        }
    }
    Ok(())
}

/// Writes from another thread, since a handler starts on the thread that reads the input.
async fn show(kind: MessageType, message: String) {
    _ = tokio::spawn(async move { output::show_message(kind, message) }).await;
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    let given = params.arguments.first().cloned().unwrap_or_default();
    let invalid = |error| Error::invalid_params(format!("the argument of `{}`: {error}", params.command));
    serde_json::from_value(given).map_err(invalid)
}
