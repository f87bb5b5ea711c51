//! What a user asks of a document, answered as plain data with byte offsets. Both doors call this.

mod assist;
pub mod assists;
pub mod completion;
pub mod diagnostics;
pub mod explain;
pub mod highlighting;
pub mod hints;
pub mod hover;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod sentence_tests;
pub mod view;
pub mod wording;

pub use assist::{Assist, AssistKind, Outcome, Progress, Worker};

use std::ops::Range;

use crate::common::Cancellation;
use crate::document::Document;
use diagnostics::Diagnostics;

/// The diagnostics with all that dear work adds: examples, advice, and the verdicts on `%accept` lines.
pub fn full_diagnostics(document: &Document, limit: usize, cancellation: &Cancellation) -> Diagnostics {
    let mut found = diagnostics::plain(document, limit);
    explain::enrich(document, &mut found, cancellation);
    found.merge(sentence_tests::check(document, cancellation), limit);
    found
}

/// Every fix and refactoring on offer at `range`, the best first. Listing them is cheap.
pub fn assists_at(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let mut offered = diagnostics::fixes(document, range.clone());
    offered.extend(assists::list(document, range.clone()));
    offered.extend(explain::fixes(document, range));
    offered.sort_by_key(|assist| !assist.is_preferred);
    offered
}
