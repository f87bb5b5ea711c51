//! Lets a handler serialise its own result, for the large answers about a whole file.
//!
//! tower-lsp lets no handler replace a standard one. So these requests are redirected to one custom
//! method, which returns JSON text as a string, and the message loop writes that text as the result.

use serde::Deserialize;
use serde_json::json;
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::TextDocumentIdentifier;

pub const METHOD: &str = "llgram/wholeFile";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub method: WholeFileMethod,
    pub text_document: TextDocumentIdentifier,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum WholeFileMethod {
    CodeLens,
    DocumentSymbol,
    FoldingRange,
    Formatting,
    #[serde(rename = "semanticTokens/full")]
    SemanticTokens,
}

/// The same request for [`METHOD`], if it is a [`WholeFileMethod`].
pub fn redirect(call: &Request) -> Option<Request> {
    let method = json!(call.method().strip_prefix("textDocument/")?);
    WholeFileMethod::deserialize(&method).ok()?;
    let params = json!({ "method": method, "textDocument": call.params()?.get("textDocument")? });
    Some(Request::build(METHOD).id(call.id()?.clone()).params(params).finish())
}
