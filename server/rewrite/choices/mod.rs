//! Makes each choice of a rule LL(1), with the smallest change that works.
//!
//! Only overlapping alternatives are touched. The means, in the order in which they are tried:
//!
//! 1. Factor their common prefixes.
//! 2. Drop an alternative that another one derives.
//! 3. Determinise them as a regular expression, which inlines only the rules that hide a conflict.
//! 4. Split the first token off a recursive rule, so that it can be factored across the recursion.

mod automaton;
mod expression;
mod ll1_checker;
mod prefixes;
mod repairer;
mod subsumption;
mod suffixes;
mod token_lists;
mod work;

pub use ll1_checker::Scope;
pub use prefixes::shares_a_prefix;
pub use repairer::{Inlining, Options};

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::terms::rules_in;
use super::{Progress, Stage};
use crate::analysis::for_each_component;
use crate::common::{Budget, Exhausted};
use crate::grammar::RuleId;
use repairer::Repairer;

/// Repairs `rules`, and tells whether more generous inlining could repair more. When the budget ends the
/// draft is still valid, and holds the repairs made so far.
pub fn repair(
    draft: &mut Draft,
    rules: &[RuleId],
    options: Options,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<bool, Exhausted> {
    let (order, first_step) = (bottom_up_order(draft, rules), draft.steps.len());
    let mut repairer = Repairer::new(draft, options);
    let outcome = passes(&mut repairer, order, budget, progress).map(|()| repairer.hit_size_limit);
    for step in &mut draft.steps[first_step..] {
        step.is_local = true;
    }
    draft.sort_steps(first_step);
    outcome
}

/// Used rules come before their users.
fn bottom_up_order(draft: &Draft, rules: &[RuleId]) -> Vec<RuleId> {
    let wanted: FxHashSet<_> = rules.iter().copied().collect();
    let mut order = Vec::new();
    let used = |rule| rules_in(&draft.definition(rule)).filter(|used| wanted.contains(used));
    for_each_component(rules.iter().copied(), used, |members| order.extend(members.iter().rev()));
    order
}

/// A repair can enlarge FOLLOW-LAST of a rule, and so expose a conflict in a rule visited earlier.
fn passes(
    repairer: &mut Repairer,
    mut order: Vec<RuleId>,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<(), Exhausted> {
    const MAX_PASSES: usize = 8;
    for _ in 0..MAX_PASSES {
        let (mut done, mut changed) = (0, false);
        repairer.checker.forget_follow_lasts();
        while let Some(&rule) = order.get(done) {
            progress(Progress { stage: Stage::Factoring, done, total: order.len() });
            done += 1;
            let first_added = repairer.draft.upcoming(0).index();
            if repairer.rule(rule, budget)? {
                changed = true;
                order.extend((first_added..repairer.draft.upcoming(0).index()).map(RuleId::new));
            }
        }
        if !changed {
            break;
        }
    }
    Ok(())
}
