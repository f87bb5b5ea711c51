//! `llgram/view`: the page of `llgram report`, for an editor to show beside the file.

use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use super::not_open;
use super::session::Session;
use crate::ide::view::{self, Host};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    text_document: TextDocumentIdentifier,
    #[serde(default)]
    inputs: Vec<String>,
}

#[derive(Serialize)]
pub struct Page {
    version: i32,
    body: String,
    style: &'static str,
    script: &'static str,
}

pub async fn render(session: &Session, params: Params) -> Result<Page> {
    let uri = params.text_document.uri;
    let snapshot = session.snapshot(&uri).await?.ok_or_else(|| not_open(&uri))?;
    let rendered = snapshot.work(move |context, cancellation| Page {
        version: context.version,
        body: view::render(context.document, Host::Editor, &params.inputs, cancellation),
        style: view::STYLE,
        script: view::SCRIPT,
    });
    rendered.await
}
