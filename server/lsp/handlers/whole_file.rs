//! The answers about a whole file, as JSON text. See [`crate::lsp::adapter::raw_results`].

use serde::Serialize;
use tower_lsp::jsonrpc::Result;

use super::{lenses, presentation, symbols};
use crate::lsp::adapter::errors::internal_error;
use crate::lsp::adapter::raw_results::{Params, WholeFileMethod};
use crate::lsp::context::Context;
use crate::lsp::session::Session;

pub async fn answer(session: &Session, params: Params) -> Result<Option<String>> {
    let uri = &params.text_document.uri;
    let answer: fn(&Context<'_>) -> Result<String> = match params.method {
        WholeFileMethod::CodeLens => return lenses::list(session, uri).await?.map(json).transpose(),
        WholeFileMethod::DocumentSymbol => |context| json(symbols::in_document(context)),
        WholeFileMethod::FoldingRange => |context| json(presentation::folds(context)),
        WholeFileMethod::Formatting => {
            |context| json(context.text_edits(context.document.format(context.settings.format_width)))
        }
        WholeFileMethod::SemanticTokens => {
            |context| json(presentation::semantic_tokens(context, 0..context.document.rope().len_bytes()))
        }
    };
    session.read_replica(uri, answer).await?.transpose()
}

fn json(result: impl Serialize) -> Result<String> {
    serde_json::to_string(&result).map_err(|_| internal_error())
}
