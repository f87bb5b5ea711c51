//! The search for a small LL(1) grammar of the same language.
//!
//! Left recursion is removed first. Then the choices are repaired with more and more inlining, until an
//! attempt ends LL(1). Of equally bold ones, the cheapest wins. If none finishes, the result is a mild
//! attempt, without the repairs that removed no conflict.
//! Each attempt is judged by the full analysis.

use std::collections::BTreeMap;

use super::choices::{self, Inlining, Options, Scope};
use super::draft::Draft;
use super::nonempty::inline_small_nonempty_rules;
use super::operators::{Operators, Recursion, mark_greedy_rules};
use super::outcome::Orphans;
use super::safe_preference::tokens_that_need_the_exit;
use super::solution::{Candidate, Preferences, symbol_count};
use super::{Form, Progress, Refusal, Source, fold, left_recursion, remainders};
use crate::analysis::TokenSet;
use crate::common::Budget;
use crate::grammar::{Grammar, RuleId};

/// With more conflicts than this after the mildest attempt, a bolder one will not finish either.
const MAX_CONFLICTS_TO_GO_ON: usize = 40;

/// What is left when no attempt ends LL(1).
pub struct Unfinished<'a> {
    /// The grammar without left recursion.
    base: Draft<'a>,
    /// The attempt that inlines nothing. Only EBNF has one.
    local: Option<Candidate<'a>>,
    /// The mildest attempt that inlines.
    mildest: Option<Candidate<'a>>,
}

pub fn search<'a>(
    source: Source<'a>,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Candidate<'a> {
    find_finished(source, budget, progress).unwrap_or_else(|unfinished| unfinished.into_best(budget))
}

/// The cheapest of the mildest attempts that end LL(1).
pub fn find_finished<'a>(
    source: Source<'a>,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<Candidate<'a>, Box<Unfinished<'a>>> {
    /// With more conflicts than this after the attempt that inlines nothing, no other is made.
    const MAX_CONFLICTS_TO_INLINE: usize = 4 * MAX_CONFLICTS_TO_GO_ON;
    /// A result may be twice the size of its source. A small one may gain this many symbols in any case.
    const GROWTH_SLACK: usize = 260;
    let mut bases = starting_points(source, budget, progress);

    // An author of EBNF would rather add a `%prefer` than lose a rule. A textbook asks for pure LL(1).
    let (mut local, mut finished) = (None, Vec::new());
    if source.form == Form::Ebnf {
        let base = &bases[0];
        let (mut attempt, _) =
            attempt(base, &base.rules(), Inlining::GroupsOnly, Orphans::Dropped, budget, progress);
        match try_to_finish(&mut attempt, budget) {
            Ok(()) => finished.push(attempt),
            Err(preferences) => {
                if !preferences.is_empty() {
                    bases.push(attempt.assuming(base.clone(), &preferences));
                }
                local = Some(attempt);
            }
        }
    }

    let before = symbol_count(source.grammar);
    let mut mildest = None;
    let is_in_reach = local.as_ref().is_none_or(|local| local.conflicts.len() <= MAX_CONFLICTS_TO_INLINE);
    for inlining in
        [Inlining::Frugal, Inlining::Modest, Inlining::Generous].into_iter().filter(|_| is_in_reach)
    {
        let mut may_finish = false;
        for base in &bases {
            let (mut attempt, hit_size_limit) =
                attempt(base, &base.rules(), inlining, Orphans::Dropped, budget, progress);
            if try_to_finish(&mut attempt, budget).is_ok()
                && symbol_count(&attempt.grammar) <= before + before.max(GROWTH_SLACK)
            {
                finished.push(attempt);
                continue;
            }
            let is_hopeless = attempt.conflicts.len() > MAX_CONFLICTS_TO_GO_ON;
            may_finish |= hit_size_limit && !is_hopeless && attempt.faults().left_recursive_groups == 0;
            mildest.get_or_insert(attempt);
            if is_hopeless {
                break;
            }
        }
        if let Some(best) = finished.drain(..).min_by_key(cost) {
            return Ok(best);
        }
        if !may_finish {
            break;
        }
    }
    Err(Box::new(Unfinished { base: bases.swap_remove(0), local, mildest }))
}

/// The grammar without left recursion, and the same with its spelled-out rules folded if it has any.
fn starting_points<'a>(
    source: Source<'a>,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Vec<Draft<'a>> {
    let mut bases = vec![Draft::new(source)];
    let mut folded = Draft::new(source);
    // Folding is optional, so a partial result is fine when its share of the budget ends.
    _ = budget.share(budget.remaining() / 10, |budget| fold::fold_inlined_rules(&mut folded, budget));
    if !folded.steps.is_empty() {
        bases.push(folded);
    }
    for base in &mut bases {
        remove_left_recursion(base, &base.rules(), budget, progress);
        mark_greedy_rules(base);
    }
    bases
}

impl<'a> Unfinished<'a> {
    pub fn base(&self) -> &Draft<'a> {
        &self.base
    }

    pub fn attempts(&self) -> impl Iterator<Item = &Candidate<'a>> {
        self.local.iter().chain(&self.mildest)
    }

    /// A mild attempt, without the repairs that removed no conflict.
    fn into_best(self, budget: &Budget) -> Candidate<'a> {
        let Self { base, local, mildest } = self;
        let source = base.source;
        // Nothing short of LL(1) helps a grammar that runs with `%lookahead *` already.
        if source.grammar.directives.is_adaptive
            && source.analysis.forbidden_left_recursion(source.grammar).is_empty()
        {
            return Candidate::new(Draft::new(source), Orphans::Kept);
        }
        // Inlining pays only if a `%prefer` can do the rest. Otherwise the grammar needs more lookahead anyway.
        let inlining_pays = |attempt: &Candidate| {
            local.is_none()
                || attempt.conflicts.len() <= MAX_CONFLICTS_TO_GO_ON
                    && attempt.hard_conflicts(&mut proof_budget(budget)).is_empty()
        };
        let mildest = mildest.filter(inlining_pays).or(local);
        let base = Candidate::new(base, Orphans::Dropped);
        let mut result = match mildest {
            Some(attempt) => without_useless_repairs(base, attempt, Orphans::Dropped, budget),
            None => base,
        };
        result.add_preferences(result.safe_preferences(Preferences::Operators, &mut proof_budget(budget)));
        result
    }
}

/// What a finished attempt costs the author, in symbols to read.
fn cost(attempt: &Candidate) -> usize {
    const PER_LOST_RULE: usize = 8;
    const PER_PREFERENCE: usize = 2;
    let rewrite = &attempt.solution.rewrite;
    symbol_count(&attempt.grammar)
        + attempt.grammar.named_rule_count()
        + PER_LOST_RULE * rewrite.removed.len()
        + PER_PREFERENCE * rewrite.added_preferences.len()
}

/// The numbers of symbols before and after, if a grammar has grown by half or more.
pub fn growth(before: &Grammar, after: &Grammar) -> Option<[usize; 2]> {
    Some([before, after].map(symbol_count))
        .filter(|&[before, after]| after > before && 2 * after >= 3 * before)
}

/// Splits rules of operators into levels, and removes the other left recursion in the groups of `rules`.
/// What cannot be done goes into the draft's refusals.
pub fn remove_left_recursion(
    draft: &mut Draft,
    rules: &[RuleId],
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) {
    let mut trial = draft.clone();
    let outcome = split_operators(&mut trial, rules, budget).and_then(|left_alone| {
        let mut rules: Vec<_> = rules.iter().copied().chain(trial.added_rules()).collect();
        rules.retain(|rule| !left_alone.contains(rule));
        left_recursion::remove(&mut trial, &rules, budget, progress)
    });
    match outcome {
        Ok(()) => *draft = trial,
        Err(refusal) => draft.refusals.push(refusal),
    }
}

/// Repairs the choices of `rules`, and tells whether more inlining could repair more.
pub fn attempt<'a>(
    base: &Draft<'a>,
    rules: &[RuleId],
    inlining: Inlining,
    orphans: Orphans,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> (Candidate<'a>, bool) {
    let mut draft = base.clone();
    let outcome = choices::repair(
        &mut draft,
        rules,
        Options { scope: Scope::AllConflicts, inlining },
        budget,
        progress,
    );
    inline_small_nonempty_rules(&mut draft);
    let named = remainders::name(&mut draft, base.inlinings.len(), &mut proof_budget(budget));
    draft.refusals.extend(outcome.and(named).err().map(Refusal::from));
    draft.refusals.dedup();
    (Candidate::new(draft, orphans), outcome == Ok(true))
}

/// Takes back the repairs of each rule that has no fewer conflicts than in `base`. That is always possible,
/// because every rule keeps its language.
pub fn without_useless_repairs<'a>(
    base: Candidate<'a>,
    attempt: Candidate<'a>,
    orphans: Orphans,
    budget: &Budget,
) -> Candidate<'a> {
    let budget = &mut proof_budget(budget);
    let (before, after) = (base.hard_conflicts(budget), attempt.hard_conflicts(budget));
    let mut draft = attempt.solution.draft;
    draft.restore(&base.solution.draft, |rule| after.get(&rule) >= before.get(&rule));
    let result = Candidate::new(draft, orphans);
    if result.faults() <= base.faults() { result } else { base }
}

/// The proofs for `%prefer` have steps of their own, since they are needed even when the search has run out.
pub fn proof_budget(budget: &Budget) -> Budget {
    const STEPS: u64 = 2_000_000;
    Budget::new(STEPS, budget.cancellation())
}

/// Adds `%prefer` for operators and loops if that makes the attempt LL(1). The error holds those that are safe.
fn try_to_finish(attempt: &mut Candidate, budget: &Budget) -> Result<(), BTreeMap<RuleId, TokenSet>> {
    if attempt.conflicts.len() > MAX_CONFLICTS_TO_GO_ON {
        return Err(BTreeMap::new());
    }
    let preferences = attempt.safe_preferences(Preferences::Repetitions, &mut proof_budget(budget));
    if !attempt.is_finished_by(&preferences) {
        return Err(preferences);
    }
    attempt.add_preferences(preferences);
    Ok(())
}

/// Returns the rules that must stay as they are, because no `%prefer` can group their operators safely.
fn split_operators(draft: &mut Draft, rules: &[RuleId], budget: &mut Budget) -> Result<Vec<RuleId>, Refusal> {
    let Source { grammar, analysis, .. } = draft.source;
    let mut left_alone = Vec::new();
    for &rule in rules {
        if draft.is_added(rule) || analysis.left_recursive_group(rule).is_none() {
            continue;
        }
        let is_movable = |&rule: &RuleId| !draft.is_pinned(rule) && !draft.is_defined(rule);
        if !analysis.is_productive(rule) || analysis.is_nullable(rule) || !is_movable(&rule) {
            continue;
        }
        let Some(operators) =
            Operators::of(grammar, rule).filter(|found| found.inlined.iter().all(is_movable))
        else {
            continue;
        };
        // An indirect cycle cannot stay, since not even `%lookahead *` allows it.
        if analysis.is_directly_left_recursive(grammar, rule)
            && let Err(refusal) = check_grouping(draft.source, &operators, budget)
        {
            draft.refusals.push(refusal);
            left_alone.push(rule);
            continue;
        }
        operators.apply(draft, Recursion::Removed, budget)?;
    }
    Ok(left_alone)
}

/// Fails if the levels need a `%prefer` that might lose a sentence.
pub fn check_grouping(source: Source, operators: &Operators, budget: &mut Budget) -> Result<(), Refusal> {
    if !operators.is_greedy() {
        return Ok(());
    }
    let mut draft = Draft::new(source);
    budget.spend(source.grammar.rule_capacity())?;
    operators.apply(&mut draft, Recursion::Removed, budget)?;
    let (rule, tokens) =
        (draft.steps[0].rule, draft.greedy.values().flat_map(|tokens| tokens.iter()).collect());
    let levels = Candidate::new(draft, Orphans::Kept);
    for conflict in levels.conflicts.iter().filter(|conflict| levels.origin(conflict.rule) == rule) {
        let Candidate { grammar, analysis, .. } = &levels;
        let tokens = conflict.tokens.intersection(&tokens).intersection(analysis.follow(conflict.rule));
        let needed = tokens_that_need_the_exit(grammar, analysis, conflict.rule, &tokens, budget)?;
        if let Some(&token) = grammar.sorted(needed.iter()).first() {
            let (rule, token) = (source.grammar.name(rule).into(), grammar.terminal_label(token).into());
            return Err(Refusal::UnsafeGrouping { rule, token });
        }
    }
    Ok(())
}
