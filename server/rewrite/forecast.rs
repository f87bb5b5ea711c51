//! What the rewrites would achieve, so that llgram prefers and advises only those that work.

use rustc_hash::FxHashMap;

use super::Source;
use super::choices::Inlining;
use super::draft::Draft;
use super::make_ll1::{attempt, find_finished, growth};
use super::outcome::Orphans;
use super::solution::Candidate;
use crate::analysis::{Conflict, TokenSet};
use crate::common::Budget;
use crate::grammar::{Grammar, RuleId};

/// Whether Make LL(1) finishes within the budget, and grows the grammar by less than half.
pub fn make_ll1_will_do(source: Source, budget: &mut Budget) -> bool {
    find_finished(source, budget, &mut |_| {})
        .is_ok_and(|result| growth(source.grammar, &result.grammar).is_none())
}

/// Which conflicts the rewrites remove.
pub struct Forecast {
    /// The contested tokens of each rule of the source.
    before: FxHashMap<RuleId, TokenSet>,
    /// The same after each attempt.
    attempts: Vec<FxHashMap<RuleId, TokenSet>>,
    /// Whether the boldest attempt ran to its end.
    is_complete: bool,
}

impl Forecast {
    pub fn new(source: Source, budget: &mut Budget) -> Self {
        let attempts = match find_finished(source, budget, &mut |_| {}) {
            Ok(result) => vec![contested(&result)],
            Err(unfinished) => {
                // The search may have given up early, but the action for one rule goes further.
                let base = unfinished.base();
                let (boldest, _) =
                    attempt(base, &base.rules(), Inlining::Generous, Orphans::Dropped, budget, &mut |_| {});
                unfinished.attempts().chain([&boldest]).map(contested).collect()
            }
        };
        let before = contested(&Candidate::new(Draft::new(source), Orphans::Kept));
        Self { before, attempts, is_complete: budget.remaining() > 0 }
    }

    /// `None` if the budget ended before that was known.
    pub fn removes(&self, grammar: &Grammar, conflict: &Conflict) -> Option<bool> {
        let stays = |attempt: &FxHashMap<RuleId, TokenSet>| {
            // Inlining may only move the conflict, into a rule that had none on its tokens.
            let holds_it = |(rule, tokens): (&RuleId, &TokenSet)| {
                let is_new =
                    || self.before.get(rule).is_none_or(|before| !before.intersects(&conflict.tokens));
                tokens.intersects(&conflict.tokens) && (*rule == grammar.owner(conflict.rule) || is_new())
            };
            attempt.iter().any(holds_it)
        };
        if self.attempts.iter().all(stays) { self.is_complete.then_some(false) } else { Some(true) }
    }
}

/// A conflict that a `%prefer` resolves counts too, since no rewrite has removed it.
fn contested(result: &Candidate) -> FxHashMap<RuleId, TokenSet> {
    let mut contested = FxHashMap::<RuleId, TokenSet>::default();
    for choice in result.grammar.rules() {
        if let Some(tokens) = result.analysis.contested_tokens(choice) {
            contested.entry(result.origin(choice)).or_default().union_with(tokens);
        }
    }
    contested
}
