//! Where a name is defined and used, and which rules use which.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::names::{self, Name};
use crate::document::{Document, Occurrence};
use crate::grammar::{RuleId, Symbol};
use crate::syntax::ItemRef;

/// A rule, or the declaration of a token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub whole: Range<usize>,
    pub name: Range<usize>,
}

/// One place where a name is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    pub range: Range<usize>,
    pub is_definition: bool,
}

/// What the name under the cursor stands for.
enum Referent<'a> {
    Symbol(Symbol),
    Other(Name<'a>),
}

/// A caller or a callee, and where the uses are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub rule: RuleId,
    pub ranges: Vec<Range<usize>>,
}

/// The range of the name at `offset`, and its definitions.
pub fn definitions_at(document: &Document, offset: usize) -> Option<(Range<usize>, Vec<Target>)> {
    let (range, referent) = referent_at(document, offset)?;
    let targets = match referent {
        Referent::Symbol(symbol) => definitions(document, symbol),
        Referent::Other(name) => {
            let defined = name.mentions(document).into_iter().filter(|name| name.is_definition);
            defined
                .map(|name| Target { whole: name.item.range(name.item.span()), name: name.range() })
                .collect()
        }
    };
    Some((range, targets))
}

/// All the places with the name at `offset`, in file order.
pub fn mentions_at(document: &Document, offset: usize) -> Option<Vec<Mention>> {
    let (occurrences, names) = match referent_at(document, offset)?.1 {
        Referent::Symbol(symbol) => {
            (document.occurrences_of(symbol), names::uses_in_patterns(document, symbol))
        }
        Referent::Other(name) => (Vec::new(), name.mentions(document)),
    };
    let mut mentions = Vec::new();
    for found in occurrences {
        mentions.push(Mention { range: found.range(), is_definition: found.is_definition });
    }
    for name in names {
        mentions.push(Mention { range: name.range(), is_definition: name.is_definition });
    }
    mentions.sort_by_key(|mention| mention.range.start);
    Some(mentions)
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

fn referent_at(document: &Document, offset: usize) -> Option<(Range<usize>, Referent<'_>)> {
    if let Some(name) = names::name_at(document, offset) {
        return Some((name.range(), name.token(document).map_or(Referent::Other(name), Referent::Symbol)));
    }
    document.occurrence_at(offset).map(|found| (found.range(), Referent::Symbol(found.symbol)))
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
