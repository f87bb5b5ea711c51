//! Adds examples and advice to the plain diagnostics.

use std::ops::Range;

use super::Assist;
use super::diagnostics::Diagnostics;
use crate::analysis::{Cancellation, Conflict};
use crate::document::Document;

/// The conflicts to report at the file's `%lookahead`. This runs on every edit, so it must be cheap.
pub fn open_conflicts(document: &Document) -> Vec<Conflict> {
    document.analysis().conflicts(document.grammar())
}

/// The dear part. It may add and remove diagnostics, and leaves the code and range of the others alone.
pub fn enrich(_document: &Document, _diagnostics: &mut Diagnostics, _cancellation: &Cancellation) {}

/// The fixes that add `%prefer` or `%lookahead`.
pub fn fixes(_document: &Document, _range: Range<usize>) -> Vec<Assist<'_>> {
    Vec::new()
}
