//! Finds the terminals whose names are one typo away from a rule's name.
//!
//! Two words are at most one edit apart only if they are equal, or become so when each loses at most
//! one letter. Rules are indexed by those shortened forms, so a terminal is compared with few rules
//! (a deletion neighbourhood index, as in FastSS).

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::grammar::{Changes, Grammar, RuleId, TerminalId};
use crate::syntax::typos::{MIN_LETTERS, folded, is_typo, letter_count};

const MAX_LETTERS: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Typos {
    /// May hold rules that are gone or renamed: every match is checked against the grammar.
    index: FxHashMap<u64, SmallVec<[RuleId; 2]>>,
    indexed: usize,
    found: Vec<(TerminalId, Vec<RuleId>)>,
}

impl Typos {
    pub fn new(grammar: &Grammar) -> Self {
        let mut typos = Self::default();
        typos.add(grammar, grammar.named_rules());
        typos
    }

    pub fn found(&self) -> &[(TerminalId, Vec<RuleId>)] {
        &self.found
    }

    pub fn update(&mut self, grammar: &Grammar, changes: &Changes) {
        if self.indexed > 2 * grammar.named_rule_count() + 64 {
            *self = Self::new(grammar);
        } else if changes.names {
            self.add(grammar, changes.rules.iter().copied().filter(|&rule| grammar.is_named(rule)));
        }
    }

    fn add(&mut self, grammar: &Grammar, rules: impl Iterator<Item = RuleId>) {
        for rule in rules {
            self.indexed += 1;
            for key in keys(grammar.name(rule)) {
                self.index.entry(key).or_default().push(rule);
            }
        }
        let undeclared = grammar.terminals().filter(|&terminal| !grammar.is_declared(terminal));
        let with_rules =
            undeclared.map(|terminal| (terminal, self.near(grammar, &grammar.terminal_name(terminal).text)));
        self.found = with_rules.filter(|(_, rules)| !rules.is_empty()).collect();
    }

    fn near(&self, grammar: &Grammar, word: &str) -> Vec<RuleId> {
        let candidates = keys(word).filter_map(|key| self.index.get(&key)).flatten().copied();
        let mut rules: Vec<_> =
            candidates.filter(|&rule| grammar.is_named(rule) && is_typo(word, grammar.name(rule))).collect();
        rules.sort_by_key(|&rule| (strsim::osa_distance(word, grammar.name(rule)), grammar.name(rule)));
        rules.dedup();
        rules
    }
}

/// The hash of the folded name, and of each form of it that lacks one letter.
fn keys(name: &str) -> impl Iterator<Item = u64> + '_ {
    let hash_without = |skipped: usize| {
        let mut hasher = FxHasher::default();
        for (_, character) in folded(name).enumerate().filter(|&(index, _)| index != skipped) {
            character.hash(&mut hasher);
        }
        hasher.finish()
    };
    let is_shortened = (MIN_LETTERS..=MAX_LETTERS).contains(&letter_count(name));
    let letters =
        folded(name).enumerate().filter(move |(_, character)| is_shortened && character.is_alphabetic());
    letters.map(|(index, _)| index).chain([usize::MAX]).map(hash_without)
}
