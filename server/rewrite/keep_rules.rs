//! Makes a grammar ready for a predictive parser, and keeps every named rule.
//!
//! The means, from the mildest: a small rewrite inside one rule, a `%prefer` that provably loses no sentence,
//! the least `%lookahead N`, and `%lookahead *`. The last one decides every choice and allows direct left
//! recursion. So if it is needed at all, the small rewrites are not, and the rules stay as they are. Indirect
//! recursion is then made direct, or else removed.

use super::choices::Inlining;
use super::draft::Draft;
use super::left_recursion::make_direct;
use super::make_ll1::{attempt, proof_budget, remove_left_recursion, without_useless_repairs};
use super::operators::Operators;
use super::outcome::{LookaheadSetting, Orphans};
use super::solution::{Candidate, Preferences, Solution, symbol_count};
use super::{Form, Progress, Refusal, Source};
use crate::analysis::lookahead::{Depth, Lookahead, Strength};
use crate::common::Budget;
use crate::grammar::RuleId;

pub fn search<'a>(
    source: Source<'a>,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Solution<'a> {
    /// A longer `%prefer` line is not worth reading where it only silences a warning.
    const MAX_PREFERRED_TOKENS: usize = 8;
    let Source { grammar, analysis, .. } = source;
    let mut draft = Draft::new(source);
    draft.keeps_rules = true;

    if !grammar.directives.is_adaptive {
        let unchanged = Candidate::new(draft.clone(), Orphans::Kept);
        let declared = grammar.directives.lookahead;
        if least_lookahead(&unchanged, declared, budget).is_some() {
            return unchanged.solution;
        }
        if let Some(solution) =
            budget.share(budget.remaining() / 2, |budget| with_fixed_lookahead(&draft, budget, progress))
        {
            return solution;
        }
    }

    let mut rules = Vec::new();
    for group in analysis.left_recursive_groups() {
        if analysis.is_directly_left_recursive(grammar, group[0]) {
            continue;
        }
        let named: Vec<_> = group.iter().copied().filter(|&rule| grammar.is_named(rule)).collect();
        if !make_direct(&mut draft, &named, budget) {
            rules.extend(named);
        }
    }
    rules.sort_unstable();
    remove_left_recursion(&mut draft, &rules, budget, progress);
    let mut result = Candidate::new(draft, Orphans::Kept);
    if result.solution.rewrite.loses_labels {
        let changed = result.solution.rewrite.changed.iter().map(|(rule, _)| *rule);
        let labelled = result.solution.draft.list(changed.filter(|&rule| grammar.has_annotations(rule)));
        let mut draft = Draft::new(source);
        draft.refusals.push(Refusal::LosesLabels(labelled));
        result = Candidate::new(draft, Orphans::Kept);
    }
    if !grammar.directives.is_adaptive {
        let recursive =
            result.analysis.left_recursive_groups().into_iter().map(|group| result.origin(group[0]));
        let conflicted = result.conflicts.iter().map(|conflict| result.origin(conflict.rule));
        let scope = Preferences::All { max_tokens: MAX_PREFERRED_TOKENS };
        let preferences = result.safe_preferences(scope, &mut proof_budget(budget));
        let is_open = |rule: &RuleId| !preferences.contains_key(rule);
        let (mut open, resolved): (Vec<_>, Vec<_>) = recursive.chain(conflicted).partition(is_open);
        if open.is_empty() {
            open = resolved;
        }
        open.sort_unstable();
        let reason = format!("for {}", result.solution.draft.list(open));
        result.add_preferences(preferences);
        if !result.is_ll1() {
            result.solution.set_lookahead(LookaheadSetting::Adaptive, &reason);
        }
    }
    result.solution
}

/// `None` if small rewrites, `%prefer` and a few tokens of lookahead do not suffice.
fn with_fixed_lookahead<'a>(
    draft: &Draft<'a>,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Option<Solution<'a>> {
    const MAX_LOOKAHEAD: usize = 4;
    /// Plain rules need a helper for each loop and option, so even a small rewrite adds symbols.
    const PLAIN_GROWTH_SLACK: usize = 16;
    let Source { grammar, analysis, form, .. } = draft.source;

    // Rewriting these would move the author's annotations, or spread a rule over several levels.
    let must_stay = |rule| {
        grammar.has_annotations(rule)
            || (analysis.left_recursive_group(rule).is_some()
                && Operators::of(grammar, rule).is_some_and(|operators| !operators.is_flat()))
    };
    let (kept, free): (Vec<_>, Vec<_>) = grammar.named_rules().partition(|&rule| must_stay(rule));
    if kept.iter().any(|&rule| analysis.left_recursive_group(rule).is_some()) {
        return None;
    }
    let mut base = draft.clone();
    remove_left_recursion(&mut base, &free, budget, progress);
    let rules: Vec<_> = free.into_iter().chain(base.added_rules()).collect();
    let (repaired, _) = attempt(&base, &rules, Inlining::GroupsOnly, Orphans::Kept, budget, progress);
    let base = Candidate::new(base, Orphans::Kept);
    let mut result = without_useless_repairs(base, repaired, Orphans::Kept, budget);
    let scope = Preferences::All { max_tokens: usize::MAX };
    result.add_preferences(result.safe_preferences(scope, &mut proof_budget(budget)));

    let before = symbol_count(grammar);
    let slack = if form == Form::Plain { PLAIN_GROWTH_SLACK } else { 1 };
    if symbol_count(&result.grammar) > before + slack.max(before / 5) {
        return None;
    }
    let declared = grammar.directives.lookahead;
    let k = least_lookahead(&result, MAX_LOOKAHEAD.max(declared), budget)?;
    if k > declared {
        let reason = format!("for {}", result.list_conflicts());
        result.solution.set_lookahead(LookaheadSetting::Tokens(k), &reason);
    }
    // A rule with an action could not be repaired, but the lookahead has decided it.
    result.solution.rewrite.refusals.clear();
    Some(result.solution)
}

/// The least number of tokens that decides every choice, if that is at most `max_k`.
fn least_lookahead(candidate: &Candidate, max_k: usize, budget: &mut Budget) -> Option<usize> {
    const STEPS: u64 = 2_000_000;
    if candidate.faults().left_recursive_groups > 0 {
        return None;
    }
    let mut lookahead = Lookahead::new(&candidate.grammar, &candidate.analysis);
    budget.share(STEPS, |budget| {
        let mut least = 1;
        for conflict in &candidate.conflicts {
            let Ok(Depth::Exactly(k)) = lookahead.depth(conflict, Strength::Full, max_k, budget) else {
                return None;
            };
            least = least.max(k);
        }
        Some(least)
    })
}
