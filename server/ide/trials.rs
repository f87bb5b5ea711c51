//! Tries the `%accept` and `%reject` lines, and the patterns that they need.

use super::diagnostics::Diagnostic;
use crate::analysis::Cancellation;
use crate::document::Document;

pub fn check(_document: &Document, _cancellation: &Cancellation) -> Vec<Diagnostic> {
    Vec::new()
}
