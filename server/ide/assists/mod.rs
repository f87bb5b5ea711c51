//! The rewrites as offers at a place in the text.

use std::ops::Range;

use super::{Assist, Outcome, Progress};
use crate::document::Document;

/// Must stay instant on a huge file: an assist does its work only when it is run.
pub fn list(_document: &Document, _range: Range<usize>) -> Vec<Assist<'_>> {
    Vec::new()
}

/// The edits that bring the whole grammar as near to LL(1) as the search gets.
pub fn make_ll1(_document: &Document, _progress: &mut Progress<'_>) -> Result<Outcome, String> {
    Err("not built yet".into())
}
