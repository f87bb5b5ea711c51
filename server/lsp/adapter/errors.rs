//! The JSON-RPC errors that tower-lsp has no constructor for.

use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::Url;

/// The request was well formed, but cannot be done. Editors show the reason.
pub fn request_failed(reason: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.into().into(), data: None }
}

pub fn not_open(uri: &Url) -> Error {
    request_failed(format!("{uri} is not open"))
}

pub fn internal_error() -> Error {
    let message = "llgram failed on this request; its log has the cause".into();
    Error { message, ..Error::internal_error() }
}
