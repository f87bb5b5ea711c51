//! `llgram/view`: the page of `llgram report`, for an editor to show beside the file.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use crate::ide::view::{self, Host};
use crate::lsp::adapter::errors::not_open;
use crate::lsp::session::Session;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    text_document: TextDocumentIdentifier,
    #[serde(default)]
    inputs: Vec<String>,
}

pub async fn render(session: &Session, params: Params) -> Result<Value> {
    let uri = params.text_document.uri;
    // A view of a large grammar takes seconds, and a panel asks for one after each edit. They wait for each
    // other, so that they cannot fill the background threads, and each shows the text as it is by then.
    let permit = session.with_file(&uri, |file| Arc::clone(&file.view_permit)).await?;
    let permit = permit.ok_or_else(|| not_open(&uri))?.acquire_owned().await;
    let page = session.snapshot_of_open(&uri).await?.work(move |context, cancellation| {
        let _permit = permit;
        let body = view::render(context.document, Host::Editor, &params.inputs, cancellation);
        json!({ "version": context.version, "body": body, "style": view::STYLE, "script": view::SCRIPT })
    });
    page.await
}
