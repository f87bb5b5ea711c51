//! `llgram/view`: the page of `llgram report`, for an editor to show beside the file.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use crate::ide::view::{self, Host};
use crate::lsp::session::Session;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    text_document: TextDocumentIdentifier,
    #[serde(default)]
    inputs: Vec<String>,
}

pub async fn render(session: &Session, params: Params) -> Result<Value> {
    let snapshot = session.snapshot_of_open(&params.text_document.uri).await?;
    let page = snapshot.work(move |context, cancellation| {
        let body = view::render(context.document, Host::Editor, &params.inputs, cancellation);
        json!({ "version": context.version, "body": body, "style": view::STYLE, "script": view::SCRIPT })
    });
    page.await
}
