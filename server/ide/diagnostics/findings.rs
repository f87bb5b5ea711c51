//! Collects diagnostics, and keeps those that fit a limit.
//!
//! Each check first lists its findings, which is cheap. Only those within the limit get a message, so a
//! file with 100,000 faults is as fast as one with 200.

use std::collections::BTreeMap;

use super::diagnostic::{Code, Diagnostic};
use super::sources::{Order, Sources};
use crate::document::Document;

#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    /// In file order.
    pub shown: Vec<Diagnostic>,
    /// How many of each code did not fit within the limit.
    pub omitted: BTreeMap<Code, usize>,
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
pub(super) struct Findings<'a>(pub Vec<Finding<'a>>);

pub(super) struct Finding<'a> {
    code: Code,
    order: Order,
    describe: Box<dyn FnOnce(&Sources<'_>) -> Diagnostic + 'a>,
}

impl<'a> Findings<'a> {
    pub fn add(&mut self, code: Code, order: Order, describe: impl FnOnce(&Sources<'_>) -> Diagnostic + 'a) {
        self.0.push(Finding { code, order, describe: Box::new(describe) });
    }

    /// For a diagnostic that is rare or cheap.
    pub fn add_described(&mut self, diagnostic: Diagnostic) {
        self.add(diagnostic.code, (diagnostic.range.start, diagnostic.range.end), |_| diagnostic);
    }

    pub fn describe(mut self, document: &Document, limit: usize) -> Diagnostics {
        let mut diagnostics = Diagnostics::default();
        if self.0.len() > limit {
            self.0.select_nth_unstable_by_key(limit, |finding| {
                (finding.code.severity(), finding.order, finding.code)
            });
            for dropped in self.0.drain(limit..) {
                *diagnostics.omitted.entry(dropped.code).or_default() += 1;
            }
        }
        self.0.sort_by_key(|finding| finding.order);
        let sources = Sources::new(document);
        diagnostics.merge(self.0.into_iter().map(|finding| (finding.describe)(&sources)).collect(), limit);
        diagnostics
    }
}
