//! The search for a small LL(1) grammar of the same language.
//!
//! An attempt folds inlined rules back, splits operators into precedence levels, removes left recursion
//! and factors the choices. Several attempts are scored by the full analysis. The source grammar is a
//! candidate too, so the result is never worse than it.

use super::choices::{self, Inlining, Options, Scope};
use super::draft::Draft;
use super::nonempty::inline_small_nonempty_rules;
use super::outcome::{Orphans, Rewrite};
use super::terms::size;
use super::{Operators, Progress, Refusal, Source, fold, left_recursion};
use crate::analysis::Analysis;
use crate::common::Budget;
use crate::grammar::Grammar;

pub fn search(source: Source, budget: &mut Budget, progress: &mut dyn FnMut(Progress)) -> Rewrite {
    let before = Faults::of(source.grammar, source.analysis);
    if before == Faults::default() {
        return Rewrite::default();
    }
    let mut folded = Draft::new(source);
    // Folding is optional, so a partial result is fine when its share of the budget ends.
    _ = budget.share(budget.remaining() / 10, |budget| fold::fold_inlined_rules(&mut folded, budget));
    let plain = (!folded.steps.is_empty()).then(|| Draft::new(source));

    // Large growth is accepted only if the result is LL(1). Factoring that leaves a conflict is accepted
    // unless it increases the number of conflicts.
    let plans = [
        (Inlining::Modest, true, before),
        (Inlining::Generous, true, Faults::default()),
        (Inlining::Modest, false, before),
    ];
    let mut best: Option<Attempt> = None;
    let (mut refusals, mut hit_size_limit) = (None, false);
    for (inlining, keeps_partial_repairs, max_faults) in plans {
        let options = Options { scope: Scope::AllConflicts, inlining, keeps_partial_repairs };
        if best.as_ref().is_some_and(|best| best.faults == Faults::default() || !keeps_partial_repairs) {
            break;
        }
        if inlining == Inlining::Generous && !hit_size_limit {
            continue;
        }
        for draft in [Some(&folded), plain.as_ref()].into_iter().flatten() {
            if budget.spend(source.grammar.rule_capacity()).is_err() {
                break;
            }
            let attempt = Attempt::new(draft.clone(), options, budget, progress);
            hit_size_limit |= attempt.hit_size_limit;
            refusals.get_or_insert_with(|| attempt.rewrite.refusals.clone());
            if attempt.faults <= max_faults && best.as_ref().is_none_or(|best| attempt.score() < best.score())
            {
                best = Some(attempt);
            }
        }
    }
    best.map_or(Rewrite { refusals: refusals.unwrap_or_default(), ..Rewrite::default() }, |best| best.rewrite)
}

struct Attempt {
    rewrite: Rewrite,
    faults: Faults,
    /// The size of the whole grammar.
    size: usize,
    hit_size_limit: bool,
}

/// Left recursion comes first, since it hides conflicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Faults {
    left_recursive_groups: usize,
    conflicts: usize,
}

impl Attempt {
    fn new(
        mut draft: Draft,
        options: Options,
        budget: &mut Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Self {
        let source = draft.source;
        let mut trial = draft.clone();
        match remove_left_recursion(&mut trial, budget, progress) {
            Ok(()) => draft = trial,
            Err(refusal) => draft.refusals.push(refusal),
        }
        let rules = draft.rules();
        let outcome = choices::repair(&mut draft, &rules, options, budget, progress);
        draft.refusals.extend(outcome.err().map(Refusal::from));
        draft.refusals.dedup();
        inline_small_nonempty_rules(&mut draft);

        let rewrite = Rewrite::of(draft, source.form.into(), Orphans::Dropped);
        let (grammar, _) = rewrite.applied_to(source.grammar);
        let size = grammar.named_rules().map(|rule| 1 + size(&grammar.definition(rule))).sum();
        Self {
            faults: Faults::of(&grammar, &Analysis::new(&grammar)),
            size,
            rewrite,
            hit_size_limit: outcome == Ok(true),
        }
    }

    fn score(&self) -> (Faults, usize) {
        (self.faults, self.size)
    }
}

impl Faults {
    fn of(grammar: &Grammar, analysis: &Analysis) -> Self {
        Self {
            left_recursive_groups: analysis.left_recursive_groups().len(),
            conflicts: analysis.conflicts(grammar).len(),
        }
    }
}

fn remove_left_recursion(
    draft: &mut Draft,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<(), Refusal> {
    let source = draft.source;
    for rule in source.grammar.named_rules() {
        if source.analysis.left_recursive_group(rule).is_some()
            && source.analysis.is_productive(rule)
            && !source.analysis.is_nullable(rule)
            && !draft.is_pinned(rule)
            && let Some(operators) = Operators::of(source.grammar, rule, &draft.definition(rule))
        {
            operators.apply(draft, source.form, budget)?;
        }
    }
    left_recursion::remove(draft, &draft.rules(), budget, progress)
}
