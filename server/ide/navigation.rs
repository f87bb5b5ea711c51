//! Where a symbol is defined, and which rules use which.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::document::{Document, Occurrence};
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ItemRef;

/// A rule, or the declaration of a token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub whole: Range<usize>,
    pub name: Range<usize>,
}

/// A caller or a callee, and where the uses are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub rule: RuleId,
    pub ranges: Vec<Range<usize>>,
}

/// In file order. A terminal that no `%token` declares has none.
pub fn definitions(document: &Document, symbol: Symbol) -> Vec<Target> {
    match symbol {
        Symbol::Nonterminal(rule) => document.definitions(rule).filter_map(Target::of_rule).collect(),
        Symbol::Terminal(_) => {
            let declared =
                document.tree().directives().into_iter().flat_map(|item| document.occurrences_in(item));
            let found = declared.filter(|found| found.is_definition && found.symbol == symbol);
            found
                .map(|found| Target { whole: found.item.range(found.item.span()), name: found.range() })
                .collect()
        }
    }
}

/// The rules that use `rule`, in file order.
pub fn callers(document: &Document, rule: RuleId) -> Vec<Call> {
    grouped(document.occurrences_of(rule.into()), |found| document.rule_of(found.item))
}

/// The rules that `rule` uses, in order of appearance.
pub fn callees(document: &Document, rule: RuleId) -> Vec<Call> {
    let within = document.definitions(rule).flat_map(|item| document.occurrences_in(item));
    grouped(within, |found| found.symbol.nonterminal())
}

impl Target {
    pub fn of_rule(item: ItemRef<'_>) -> Option<Self> {
        Some(Self { whole: item.range(item.span()), name: item.range(item.rule()?.head.span) })
    }
}

fn grouped<'a>(
    occurrences: impl IntoIterator<Item = Occurrence<'a>>,
    other_end: impl Fn(&Occurrence<'a>) -> Option<RuleId>,
) -> Vec<Call> {
    let (mut calls, mut indices) = (Vec::new(), FxHashMap::default());
    for found in occurrences.into_iter().filter(|found| !found.is_definition) {
        let Some(rule) = other_end(&found) else { continue };
        let index = *indices.entry(rule).or_insert_with(|| {
            calls.push(Call { rule, ranges: Vec::new() });
            calls.len() - 1
        });
        calls[index].ranges.push(found.range());
    }
    calls
}
