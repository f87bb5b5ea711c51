//! The answers about a whole file, as JSON text. See [`crate::lsp::adapter::raw_results`].

use serde_json::to_string;
use tower_lsp::jsonrpc::Result;

use super::{presentation, symbols};
use crate::lsp::adapter::errors::internal_error;
use crate::lsp::adapter::raw_results::{Params, WholeFileMethod};
use crate::lsp::context::Context;
use crate::lsp::session::Session;
use crate::syntax::format::format;

pub async fn answer(session: &Session, params: Params) -> Result<Option<String>> {
    let text = session.read(&params.text_document.uri, move |context| Some(json(context, params.method)));
    text.await?.transpose().map_err(|_| internal_error())
}

fn json(context: &Context<'_>, method: WholeFileMethod) -> serde_json::Result<String> {
    let document = context.document;
    match method {
        WholeFileMethod::CodeLens => to_string(&presentation::lenses(context)),
        WholeFileMethod::DocumentSymbol => to_string(&symbols::in_document(context)),
        WholeFileMethod::FoldingRange => to_string(&presentation::folds(context)),
        WholeFileMethod::Formatting => {
            to_string(&context.text_edits(format(document.tree(), context.settings.format_width)))
        }
        WholeFileMethod::SemanticTokens => {
            to_string(&presentation::semantic_tokens(context, 0..document.rope().len_bytes()))
        }
    }
}
