//! FIRST, FOLLOW and PREDICT as sorted words, for any lookahead.
//!
//! For k = 1 they are read from the analysis on demand, since together they can be far larger than
//! the grammar. For larger k they are computed up front, within a budget.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::Listing;
use super::listing::Mark;
use crate::analysis::TokenSet;
use crate::analysis::lookahead::{Lookahead, Word, Words};
use crate::common::Budget;
use crate::grammar::RuleId;

pub struct Sets<'a> {
    pub listing: &'a Listing<'a>,
    pub k: usize,
    k_sets: FxHashMap<RuleId, KSets>,
}

/// The words that a production shares with another of its rule, grouped by its mark on each.
pub type Overlaps = BTreeMap<Mark, Vec<Word>>;

struct KSets {
    first: Words,
    follow: Words,
    predict: Vec<Words>,
}

impl<'a> Sets<'a> {
    pub fn new(listing: &'a Listing<'a>, k: usize, budget: &mut Budget) -> Self {
        let mut k_sets = FxHashMap::default();
        if k > 1 {
            let mut lookahead = Lookahead::new(listing.grammar, listing.analysis);
            for &rule in &listing.rules {
                let first = lookahead.first(&[rule.into()], k, budget);
                let follow = lookahead.follow(rule, k, budget);
                let productions = listing.grammar.productions(rule).iter();
                let predict =
                    productions.map(|symbols| lookahead.predict(rule, symbols, k, budget)).collect();
                k_sets.insert(rule, KSets { first, follow, predict });
            }
        }
        Self { listing, k, k_sets }
    }

    /// False if the budget ended, so that some sets hold only their first words.
    pub fn is_complete(&self) -> bool {
        let mut all =
            self.k_sets.values().flat_map(|sets| sets.predict.iter().chain([&sets.first, &sets.follow]));
        all.all(|set| set.is_complete)
    }

    /// The empty word comes last, if the rule is nullable.
    pub fn first(&self, rule: RuleId) -> Words {
        let mut first = match self.k_sets.get(&rule) {
            Some(sets) => sets.first.clone(),
            None => self.words(self.listing.analysis.first(rule)),
        };
        first.words.retain(|word| !word.is_empty());
        if self.listing.analysis.is_nullable(rule) {
            first.words.push(Word::new());
        }
        first
    }

    pub fn follow(&self, rule: RuleId) -> Words {
        match self.k_sets.get(&rule) {
            Some(sets) => sets.follow.clone(),
            None => self.words(self.listing.analysis.follow(rule)),
        }
    }

    pub fn predict(&self, rule: RuleId, production: usize) -> Words {
        let Listing { grammar, analysis, .. } = self.listing;
        match self.k_sets.get(&rule) {
            Some(sets) => sets.predict[production].clone(),
            None => self.words(&analysis.predict(rule, &grammar.productions(rule)[production])),
        }
    }

    /// The PREDICT set of each production in file order, with its overlaps.
    pub fn predictions(&self) -> impl Iterator<Item = (RuleId, usize, Words, Overlaps)> + '_ {
        let mut cache = FxHashMap::default();
        self.listing.productions.iter().map(move |&(rule, production)| {
            let shared = cache.entry(rule).or_insert_with(|| self.shared_words(rule));
            let predict = self.predict(rule, production);
            let mut overlaps = Overlaps::new();
            for word in &predict.words {
                if let Some(&preferred) = shared.get(word) {
                    overlaps
                        .entry(self.listing.mark(rule, production, preferred, self.k))
                        .or_default()
                        .push(word.clone());
                }
            }
            (rule, production, predict, overlaps)
        })
    }

    /// The marks of the productions that share a word with another.
    pub fn marks(&self) -> BTreeSet<Mark> {
        let mut marks = BTreeSet::new();
        for &rule in &self.listing.rules {
            for preferred in self.shared_words(rule).into_values() {
                // `usize::MAX` stands for a production that is not the preferred one.
                let productions = [preferred.unwrap_or(0), usize::MAX];
                marks.extend(
                    productions.map(|production| self.listing.mark(rule, production, preferred, self.k)),
                );
            }
        }
        marks
    }

    /// `FIRST`, or `FIRST_2`.
    pub fn title(&self, set: &str) -> String {
        if self.k == 1 { set.into() } else { format!("{set}_{}", self.k) }
    }

    /// The words that predict several productions of a rule, each with the winner by `%prefer`.
    fn shared_words(&self, rule: RuleId) -> FxHashMap<Word, Option<usize>> {
        let Listing { grammar, analysis, .. } = self.listing;
        let Some(contested) = analysis.contested_tokens(rule) else { return FxHashMap::default() };
        if self.k == 1 {
            let cells = analysis.row(grammar, rule, Some(contested)).into_iter();
            return cells.map(|cell| (cell.word, cell.preferred)).collect();
        }
        let mut predicted = FxHashMap::<Word, Vec<usize>>::default();
        for production in 0..grammar.productions(rule).len() {
            for word in self.predict(rule, production).words {
                predicted.entry(word).or_default().push(production);
            }
        }
        let winner = |(word, predicted): (Word, Vec<usize>)| {
            let preferred =
                word.first().and_then(|&token| analysis.preferred(grammar, rule, token, &predicted));
            (word, preferred)
        };
        predicted.into_iter().filter(|(_, predicted)| predicted.len() > 1).map(winner).collect()
    }

    fn words(&self, set: &TokenSet) -> Words {
        let tokens = self.listing.grammar.sorted(set.iter());
        Words {
            words: tokens.into_iter().map(|token| Word::from_slice(&[token])).collect(),
            is_complete: true,
        }
    }
}
