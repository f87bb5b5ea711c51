//! The commands of `workspace/executeCommand`.

use serde::de::DeserializeOwned;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, ProgressToken, Url};

use super::actions::{self, APPLY_ACTION, ActionId, Computed, FILE_CHANGED};
use super::import;
use crate::ide::{AssistKind, Progress, import_offer};
use crate::lsp::adapter::errors::request_failed;
use crate::lsp::adapter::{output, uris};
use crate::lsp::context::Context;
use crate::lsp::progress::run_with_progress;
use crate::lsp::repairs::{REPAIRS, Repair};
use crate::lsp::reports::{Report, SHOW_NOTES};
use crate::lsp::session::Session;

pub fn names() -> Vec<String> {
    let repairs = REPAIRS.iter().map(|repair| repair.command);
    repairs.chain([APPLY_ACTION, import::COMMAND, SHOW_NOTES]).map(String::from).collect()
}

pub async fn execute(session: &Session, params: ExecuteCommandParams) -> Result<()> {
    let (command, token) =
        (params.command.as_str(), params.work_done_progress_params.work_done_token.clone());
    if !names().contains(&params.command) {
        return Err(Error::invalid_params(format!("there is no command `{command}`")));
    }
    if command == SHOW_NOTES {
        return show_notes(session, &params).await;
    }
    if !session.client.capabilities().apply_edit {
        return Err(request_failed(
            "this editor does not take edits from a command: run `llgram fix --write`",
        ));
    }
    if command == import::COMMAND {
        let uri = uris::parse(&argument::<String>(&params)?);
        if import::needs_new_file(&uri) {
            return import::into_new_file(session, &uri).await;
        }
        let (kind, run) = (AssistKind::Import, import_offer::translate);
        rewrite(session, &uri, &Repair { command: import::COMMAND, title: import::TITLE, kind, run }, token)
            .await
    } else if let Some(repair) = REPAIRS.iter().find(|repair| repair.command == command) {
        rewrite(session, &uris::parse(&argument::<String>(&params)?), repair, token).await
    } else {
        let id: ActionId = argument(&params)?;
        let computed = actions::compute(session, id.clone(), token).await?;
        apply(session, &id.uri, id.version, &id.title, computed).await
    }
}

async fn rewrite(session: &Session, uri: &Url, repair: &Repair, token: Option<ProgressToken>) -> Result<()> {
    let snapshot = session.snapshot_of_open(uri).await?;
    let (version, &Repair { title, kind, run, .. }) = (snapshot.version, repair);
    let work = move |context: &Context<'_>, progress: &mut Progress<'_>| {
        Computed::new(context, title, kind, run(context.document, progress))
    };
    let computed = run_with_progress(snapshot, title.into(), token, work).await?;
    apply(session, uri, version, title, computed).await
}

/// Shows the report with the number in the second argument. If that is gone, the first is its summary.
async fn show_notes(session: &Session, params: &ExecuteCommandParams) -> Result<()> {
    let summary = argument(params)?;
    match params.arguments.get(1).and_then(|number| session.reports.get(number.as_u64()?)) {
        Some(report) => report.show(&session.client).await,
        // From another thread, since a handler starts on the thread that reads the input.
        None => _ = tokio::spawn(async move { output::show_message(MessageType::INFO, summary) }).await,
    }
    Ok(())
}

async fn apply(session: &Session, uri: &Url, version: i32, title: &str, computed: Computed) -> Result<()> {
    let Computed { edit, mut report } = computed;
    if let Some(edit) = edit {
        let is_current = session.snapshot(uri).await?.is_some_and(|snapshot| snapshot.version == version);
        let applied =
            if is_current { session.client.apply_edit(title, edit).await } else { Err(FILE_CHANGED.into()) };
        if let Err(reason) = applied {
            report = Some(Report::failure(uri, title, &reason));
        }
    }
    if let Some(report) = report {
        report.show(&session.client).await;
    }
    Ok(())
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    let given = params.arguments.first().cloned().unwrap_or_default();
    let invalid = |error| Error::invalid_params(format!("the argument of `{}`: {error}", params.command));
    serde_json::from_value(given).map_err(invalid)
}
