//! Checks all conflicts of a grammar at the N of its `%lookahead N`.

use rustc_hash::FxHashSet;

use super::{DeepConflict, Lookahead};
use crate::analysis::fair_budget::{divide_and_retry, in_parallel};
use crate::analysis::{Analysis, Conflict};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId};

/// `check` and the report use the same budget, so that they agree.
pub const STEPS_FOR_DECLARED_LOOKAHEAD: u64 = 48_000_000;

/// What remains of each conflict.
pub fn deepen_all(
    grammar: &Grammar,
    analysis: &Analysis,
    conflicts: &[Conflict],
    budget: &mut Budget,
) -> Vec<Result<Option<DeepConflict>, Exhausted>> {
    if conflicts.is_empty() {
        return Vec::new();
    }
    let (lookahead, k) = (Lookahead::for_many_queries(grammar, analysis), grammar.directives.lookahead);
    in_parallel(conflicts, budget, |conflicts, budget| {
        let mut lookahead = lookahead.fork();
        divide_and_retry(conflicts, u64::MAX, budget, |conflict, budget| {
            lookahead.deepen(conflict, k, budget)
        })
    })
}

/// The choices that one token does not decide, but N tokens and `%prefer` do.
pub fn decided_choices(grammar: &Grammar, analysis: &Analysis, budget: &mut Budget) -> FxHashSet<RuleId> {
    if grammar.directives.lookahead == 1 {
        return FxHashSet::default();
    }
    let is_candidate = |&rule: &RuleId| {
        analysis.contested_tokens(rule).is_some() && analysis.left_recursive_group(rule).is_none()
    };
    let mut decided: FxHashSet<_> = grammar.rules().filter(is_candidate).collect();
    let conflicts = analysis.conflicts(grammar);
    for (conflict, outcome) in conflicts.iter().zip(deepen_all(grammar, analysis, &conflicts, budget)) {
        if outcome != Ok(None) {
            decided.remove(&conflict.rule);
        }
    }
    decided
}
