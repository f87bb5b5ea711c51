//! The way to each rule from a start symbol that has the shortest input before it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest::Shortest;
use crate::grammar::{Grammar, PerRule, RuleId, Symbol};

pub struct Ways<'a> {
    ways: PerRule<Option<Way<'a>>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Way<'a> {
    /// A start symbol, or else a rule that no sentence of one uses.
    pub root: RuleId,
    pub is_from_start: bool,
    pub length_before: u64,
    pub length_after: u64,
    /// The nearest symbols on each side that hold a token, and the rule in which they stand. Skipping
    /// the steps without one keeps a short example cheap at the end of a long chain.
    before: Option<(&'a [Symbol], RuleId)>,
    after: Option<(&'a [Symbol], RuleId)>,
}

impl<'a> Ways<'a> {
    pub fn new(grammar: &'a Grammar, shortest: &Shortest) -> Self {
        let mut ways = Self { ways: PerRule::new(grammar.rule_capacity()) };
        ways.spread(grammar, grammar.starts(), true, shortest);
        let unused: Vec<_> =
            grammar.named_rules().filter(|&rule| grammar.uses(rule.into()).is_empty()).collect();
        ways.spread(grammar, &unused, false, shortest);
        for rule in grammar.named_rules() {
            ways.spread(grammar, &[rule], false, shortest);
        }
        ways
    }

    /// Nothing for a rule that stands in no sentence.
    pub fn to(&self, rule: RuleId) -> Option<Way<'a>> {
        self.ways[rule]
    }

    /// The symbols before the rule, the nearest first.
    pub fn before(&self, rule: RuleId) -> impl Iterator<Item = Symbol> {
        let step = |rule| self.to(rule)?.before;
        let steps = std::iter::successors(step(rule), move |&(_, parent)| step(parent));
        steps.flat_map(|(symbols, _)| symbols.iter().rev().copied())
    }

    pub fn after(&self, rule: RuleId) -> impl Iterator<Item = Symbol> {
        let step = |rule| self.to(rule)?.after;
        let steps = std::iter::successors(step(rule), move |&(_, parent)| step(parent));
        steps.flat_map(|(symbols, _)| symbols.iter().copied())
    }

    fn spread(&mut self, grammar: &'a Grammar, roots: &[RuleId], is_from_start: bool, shortest: &Shortest) {
        let (mut offers, mut queue) = (Vec::new(), BinaryHeap::new());
        for &root in
            roots.iter().filter(|&&root| self.ways[root].is_none() && shortest.sentence(root).is_some())
        {
            queue.push(Reverse((0, 0, offers.len())));
            offers.push((
                root,
                Way { root, is_from_start, length_before: 0, length_after: 0, before: None, after: None },
            ));
        }
        while let Some(Reverse((_, _, offer))) = queue.pop() {
            let (rule, way) = offers[offer];
            if self.ways[rule].is_some() {
                continue;
            }
            self.ways[rule] = Some(way);
            for (_, symbols) in shortest.productions(grammar, rule) {
                let lengths_after = shortest.lengths_after(symbols);
                let mut length_before = 0u64;
                for (position, (&symbol, length_after)) in symbols.iter().zip(lengths_after).enumerate() {
                    if let Some(child) = symbol.nonterminal().filter(|&child| self.ways[child].is_none()) {
                        let way = Way {
                            length_before: way.length_before.saturating_add(length_before),
                            length_after: way.length_after.saturating_add(length_after),
                            before: (length_before > 0).then(|| (&symbols[..position], rule)).or(way.before),
                            after: (length_after > 0).then(|| (&symbols[position + 1..], rule)).or(way.after),
                            ..way
                        };
                        queue.push(Reverse((way.length_before, way.length_after, offers.len())));
                        offers.push((child, way));
                    }
                    length_before = length_before.saturating_add(shortest.length(symbol));
                }
            }
        }
    }
}
