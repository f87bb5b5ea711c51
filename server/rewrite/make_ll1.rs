//! The search for a small LL(1) grammar of the same language.
//!
//! An attempt folds rules back that were spelled out, splits operators into levels, removes left
//! recursion and repairs the choices. A few kinds of attempt are scored by the real analysis, and the
//! source itself competes, so the result is never worse than it.

use super::choices::{self, Inlining, Options, Scope};
use super::draft::Draft;
use super::nonempty::inline_small_twins;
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
    // Folding only tidies, so what it has done when its share ends is as good as any.
    _ = budget.share(budget.remaining() / 10, |budget| fold::fold_inlined_rules(&mut folded, budget));
    let plain = (!folded.steps.is_empty()).then(|| Draft::new(source));

    // Much growth is worth it only for a grammar that comes out LL(1). Factoring that leaves a clash is
    // worth it unless it makes two conflicts of one.
    let plans = [
        (Inlining::Modest, true, before),
        (Inlining::Generous, true, Faults::default()),
        (Inlining::Modest, false, before),
    ];
    let mut best: Option<Attempt> = None;
    let (mut refusals, mut was_held_back) = (None, false);
    for (inlining, keeps_partial_repairs, most_faults) in plans {
        let options = Options { scope: Scope::AllConflicts, inlining, keeps_partial_repairs };
        if best.as_ref().is_some_and(|best| best.faults == Faults::default() || !keeps_partial_repairs) {
            break;
        }
        if inlining == Inlining::Generous && !was_held_back {
            continue;
        }
        for draft in [Some(&folded), plain.as_ref()].into_iter().flatten() {
            if budget.spend(source.grammar.rule_capacity()).is_err() {
                break;
            }
            let attempt = Attempt::new(draft.clone(), options, budget, progress);
            was_held_back |= attempt.was_held_back;
            refusals.get_or_insert_with(|| attempt.rewrite.refusals.clone());
            if attempt.faults <= most_faults
                && best.as_ref().is_none_or(|best| attempt.score() < best.score())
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
    /// Of the whole grammar.
    size: usize,
    was_held_back: bool,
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
        inline_small_twins(&mut draft);

        let rewrite = Rewrite::of(draft, source.form.into(), Orphans::Dropped);
        let (grammar, _) = rewrite.applied_to(source.grammar);
        let size = grammar.named_rules().map(|rule| 1 + size(&grammar.definition(rule))).sum();
        Self {
            faults: Faults::of(&grammar, &Analysis::new(&grammar)),
            size,
            rewrite,
            was_held_back: outcome == Ok(true),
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
