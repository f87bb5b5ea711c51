//! The two queries that combine several providers: all diagnostics, and all assists.

use std::ops::Range;

use super::assist::Assist;
use super::diagnostics::{self, Diagnostics};
use super::{assists, explain, sentence_tests};
use crate::common::{Cancellation, parallel};
use crate::document::Document;

/// The plain diagnostics with the expensive additions: counterexamples, advice, and failing `%accept` lines.
pub fn full_diagnostics(document: &Document, limit: usize, cancellation: &Cancellation) -> Diagnostics {
    let mut found = diagnostics::plain(document, limit);
    let enrich = || explain::enrich(document, &mut found, cancellation);
    let ((), failures) = parallel::join(enrich, || sentence_tests::check(document, cancellation));
    found.merge(failures, limit);
    found
}

/// Every fix and refactoring available at `range`, the best first. Listing them is cheap.
pub fn assists_at(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let mut offered = diagnostics::fixes(document, range.clone());
    offered.extend(assists::list(document, range.clone()));
    offered.extend(explain::fixes(document, range));
    offered.sort_by_key(|assist| !assist.is_preferred);
    offered
}
