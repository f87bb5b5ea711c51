//! The diagnostics that are cheap enough for every keystroke.

mod certain;
mod conflicts;
mod diagnostic;
mod directives;
mod findings;
pub mod left_recursion;
pub mod lookahead;
mod reading;
mod sources;
mod summary;
mod syntax;
mod undefined;
mod unused;

pub use certain::retain_certain;
pub use conflicts::{add_deferred, describe_conflict};
pub use diagnostic::{Code, Diagnostic, Example, Related, Severity};
pub use directives::add_directive;
pub use findings::Diagnostics;
pub use reading::resolve_doubts;
pub use sources::{Sources, touches};
pub use summary::Summary;

use std::ops::Range;

use super::Assist;
use crate::document::Document;
use findings::Findings;

/// At most `limit` diagnostics: errors before the rest, and earlier ones before later.
pub fn plain(document: &Document, limit: usize) -> Diagnostics {
    let mut findings = Findings::default();
    syntax::check(document, &mut findings);
    if document.refusal().is_none() && document.other_format().is_none() {
        reading::check(document, &mut findings);
        directives::check(document, &mut findings);
        left_recursion::check(document, &mut findings);
        conflicts::check(document, &mut findings);
        unused::check(document, &mut findings);
        undefined::check(document, &mut findings);
    }
    findings.describe(document, limit)
}

/// Why the text cannot be taken as a grammar, if it cannot: its syntax errors, or that it is something else.
pub fn unreadable(document: &Document, limit: usize) -> Diagnostics {
    let mut findings = Findings::default();
    syntax::check(document, &mut findings);
    findings.describe(document, limit)
}

/// The notes on how the text was read.
pub fn readings(document: &Document) -> Diagnostics {
    let mut findings = Findings::default();
    reading::check(document, &mut findings);
    findings.describe(document, usize::MAX)
}

/// The fixes for these diagnostics at `range`, except those that rewrite the grammar.
pub fn fixes(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let providers = [syntax::fixes, reading::fixes, undefined::fixes];
    providers.into_iter().flat_map(|provider| provider(document, &range)).collect()
}
