//! The fewest tokens that each rule can read, by Knuth's generalisation of Dijkstra's algorithm.
//!
//! `$` and `EOF` read none, so a length of 0 says that a rule can be finished at the end of input.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lexicon::Lexicon;
use crate::grammar::{Grammar, PerRule, RuleId, Symbol};

#[derive(Clone, Debug)]
pub(super) struct Shortest(PerRule<Option<Way>>);

/// Taking `production`, and the same in each of its rules, always comes to an end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub length: u64,
    pub production: usize,
}

impl Shortest {
    pub fn new(grammar: &Grammar, lexicon: &Lexicon) -> Self {
        let mut shortest = Self(PerRule::new(grammar.rule_capacity()));
        let mut unknown_rules = PerRule::<Vec<usize>>::new(grammar.rule_capacity());
        let mut ready = BinaryHeap::new();
        for rule in grammar.rules() {
            for (production, symbols) in grammar.productions(rule).iter().enumerate() {
                unknown_rules[rule].push(symbols.iter().filter_map(|symbol| symbol.rule()).count());
                ready.extend(
                    shortest.length(lexicon, symbols).map(|length| Reverse((length, production, rule))),
                );
            }
        }
        while let Some(Reverse((length, production, rule))) = ready.pop() {
            if shortest.0[rule].is_some() {
                continue;
            }
            shortest.0[rule] = Some(Way { length, production });
            for place in grammar.uses(rule.into()) {
                let unknown = &mut unknown_rules[place.rule][place.production()];
                *unknown -= 1;
                if *unknown == 0 {
                    let length =
                        shortest.length(lexicon, &grammar.productions(place.rule)[place.production()]);
                    ready.extend(length.map(|length| Reverse((length, place.production(), place.rule))));
                }
            }
        }
        shortest
    }

    /// None for an unproductive rule.
    pub fn way(&self, rule: RuleId) -> Option<Way> {
        self.0[rule]
    }

    /// The production that finishes a rule when no input is left.
    pub fn at_end(&self, rule: RuleId) -> Option<usize> {
        self.way(rule).filter(|way| way.length == 0).map(|way| way.production)
    }

    pub fn length(&self, lexicon: &Lexicon, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0, |sum: u64, &symbol| {
            Some(sum.saturating_add(match symbol {
                Symbol::Rule(rule) => self.way(rule)?.length,
                Symbol::Terminal(terminal) => (!lexicon.is_end(terminal)).into(),
            }))
        })
    }
}
