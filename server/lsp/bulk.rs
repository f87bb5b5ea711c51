//! The answers about a whole file. They travel as JSON text, and the transport writes that as it is.
//!
//! tower-lsp would turn each into a `Value`, which takes 30 times the memory and most of the time.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{self, Error, Result};
use tower_lsp::lsp_types::TextDocumentIdentifier;
use tower_lsp::lsp_types::request::{
    CodeLensRequest, DocumentSymbolRequest, FoldingRangeRequest, Formatting, Request,
    SemanticTokensFullRequest,
};

use super::context::Context;
use super::session::Session;
use super::{internal_error, presentation, symbols};
use crate::syntax::format::format;

pub const METHOD: &str = "llgram/bulk";

type Answer = fn(&Context<'_>) -> serde_json::Result<String>;

const ANSWERS: [(&str, Answer); 5] = [
    (CodeLensRequest::METHOD, |context| written(presentation::lenses(context))),
    (DocumentSymbolRequest::METHOD, |context| written(symbols::in_document(context))),
    (FoldingRangeRequest::METHOD, |context| written(presentation::folds(context))),
    (Formatting::METHOD, |context| {
        written(context.text_edits(format(context.document.tree(), context.settings.format_width)))
    }),
    (SemanticTokensFullRequest::METHOD, |context| {
        written(presentation::semantic_tokens(context, 0..context.document.rope().len_bytes()))
    }),
];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    /// An index into [`ANSWERS`].
    answer: usize,
    text_document: TextDocumentIdentifier,
}

/// The same request for [`METHOD`], if it is one of these. tower-lsp lets no handler replace its own.
pub fn redirected(call: &jsonrpc::Request) -> Option<jsonrpc::Request> {
    let answer = ANSWERS.iter().position(|&(method, _)| method == call.method())?;
    let params = json!({ "answer": answer, "textDocument": call.params()?.get("textDocument")? });
    Some(jsonrpc::Request::build(METHOD).id(call.id()?.clone()).params(params).finish())
}

pub async fn answer(session: &Session, params: Params) -> Result<Option<String>> {
    let &(_, answer) = ANSWERS.get(params.answer).ok_or_else(Error::method_not_found)?;
    let text = session.read(&params.text_document.uri, move |context| Some(answer(context))).await?;
    text.transpose().map_err(|_| internal_error())
}

fn written(result: impl Serialize) -> serde_json::Result<String> {
    serde_json::to_string(&result)
}
