//! The diagnostics that are cheap enough for every keystroke.
//!
//! Each check lists its findings, which cost next to nothing. Only those within the limit are then
//! put into words, so a file with 100,000 faults is as quick as one with 200.

mod choices;
mod diagnostic;
mod directives;
mod reading;
mod recursion;
mod sources;
mod syntax;
mod undefined;
mod unused;

pub use choices::describe_conflict;
pub use diagnostic::{Code, Diagnostic, Example, Related, Severity};
pub use directives::add_directive;
pub use sources::Sources;

use std::collections::BTreeMap;
use std::ops::Range;

use super::Assist;
use crate::document::Document;

#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    /// In file order.
    pub shown: Vec<Diagnostic>,
    /// How many of each code did not fit within the limit.
    pub omitted: BTreeMap<Code, usize>,
}

/// At most `limit` diagnostics: errors before the rest, and earlier ones before later.
pub fn plain(document: &Document, limit: usize) -> Diagnostics {
    let mut findings = Findings::default();
    syntax::check(document, &mut findings);
    if document.refusal().is_none() {
        reading::check(document, &mut findings);
        directives::check(document, &mut findings);
        recursion::check(document, &mut findings);
        choices::check(document, &mut findings);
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

/// The fixes for these diagnostics at `range`, but for those that rewrite the grammar.
pub fn fixes(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let providers = [syntax::fixes, reading::fixes, undefined::fixes];
    providers.into_iter().flat_map(|provider| provider(document, &range)).collect()
}

impl Diagnostics {
    /// How many there are of the wanted codes, shown or not.
    pub fn count(&self, wanted: impl Fn(Code) -> bool) -> usize {
        let omitted: usize =
            self.omitted.iter().filter(|(code, _)| wanted(**code)).map(|(_, count)| count).sum();
        omitted + self.shown.iter().filter(|diagnostic| wanted(diagnostic.code)).count()
    }

    pub fn merge(&mut self, more: Vec<Diagnostic>, limit: usize) {
        self.shown.extend(more);
        self.shown.sort_by_key(|diagnostic| (diagnostic.code.severity(), diagnostic.range.start));
        for dropped in self.shown.drain(limit.min(self.shown.len())..) {
            *self.omitted.entry(dropped.code).or_default() += 1;
        }
        self.shown.sort_by_key(|diagnostic| (diagnostic.range.start, diagnostic.code, diagnostic.range.end));
    }
}

#[derive(Default)]
struct Findings<'a>(Vec<Finding<'a>>);

struct Finding<'a> {
    code: Code,
    /// An offset near it, and a number that tells it from others there.
    place: (usize, usize),
    describe: Box<dyn FnOnce(&Sources<'_>) -> Diagnostic + 'a>,
}

impl<'a> Findings<'a> {
    fn add(
        &mut self,
        code: Code,
        place: (usize, usize),
        describe: impl FnOnce(&Sources<'_>) -> Diagnostic + 'a,
    ) {
        self.0.push(Finding { code, place, describe: Box::new(describe) });
    }

    /// For a diagnostic that is rare or cheap.
    fn add_described(&mut self, diagnostic: Diagnostic) {
        self.add(diagnostic.code, (diagnostic.range.start, diagnostic.range.end), |_| diagnostic);
    }

    fn describe(mut self, document: &Document, limit: usize) -> Diagnostics {
        let mut diagnostics = Diagnostics::default();
        if self.0.len() > limit {
            self.0.select_nth_unstable_by_key(limit, |finding| {
                (finding.code.severity(), finding.place, finding.code)
            });
            for dropped in self.0.drain(limit..) {
                *diagnostics.omitted.entry(dropped.code).or_default() += 1;
            }
        }
        self.0.sort_by_key(|finding| finding.place);
        let sources = Sources::new(document);
        diagnostics.merge(self.0.into_iter().map(|finding| (finding.describe)(&sources)).collect(), limit);
        diagnostics
    }
}

/// Whether a cursor or a selection touches `target`.
pub fn touches(selection: &Range<usize>, target: &Range<usize>) -> bool {
    selection.start <= target.end && target.start <= selection.end
}
