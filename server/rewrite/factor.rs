//! Left factoring as a request of its own: of one rule, with the steps that it needs first, or of all rules.

use rustc_hash::FxHashSet;

use super::choices::{self, Inlining, Options, Scope};
use super::draft::Draft;
use super::outcome::Orphans;
use super::solution::{Candidate, Preferences, Solution};
use super::terms::size;
use super::{Prefixes, Progress, Refusal, Source, Target, make_ll1};
use crate::common::Budget;
use crate::grammar::RuleId;

pub fn run<'a>(
    source: Source<'a>,
    target: Target,
    prefixes: Prefixes,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<Solution<'a>, Refusal> {
    let mut factor = |mut draft: Draft<'a>, inlining, budget: &mut Budget| {
        let (rules, options) = (target.rules(&draft), Options { scope: Scope::Prefixes, inlining });
        let outcome = choices::repair(&mut draft, &rules, options, budget, progress);
        draft.refusals.extend(outcome.err().map(Refusal::from));
        draft
    };
    let finish = |draft| Solution::new(draft, source.form.into(), Orphans::Dropped);
    match (prefixes, target) {
        (Prefixes::Written, _) => Ok(finish(factor(Draft::new(source), Inlining::None, budget))),
        (Prefixes::AlsoHidden, Target::Everything) => {
            let solution = finish(factor(Draft::new(source), Inlining::Modest, budget));
            if doubles(&solution) {
                return Ok(finish(factor(Draft::new(source), Inlining::None, budget)));
            }
            Ok(solution)
        }
        (Prefixes::AlsoHidden, Target::Rule(rule)) => {
            // A left-recursive rule cannot be inlined, so its recursion has to go first.
            let mut base = Draft::new(source);
            make_ll1::remove_left_recursion(&mut base, &recursive_corners(source, rule), budget, &mut |_| {});
            let (first_step, refusal) = (base.steps.len(), base.refusals.first().cloned());
            let draft = factor(base, Inlining::Generous, budget);
            if draft.steps.len() == first_step {
                let unfactorable = Refusal::NotFactorable(draft.name(rule).into());
                return Err(refusal.or(draft.refusals.first().cloned()).unwrap_or(unfactorable));
            }
            if draft.greedy.is_empty() {
                return Ok(finish(draft));
            }
            let mut result = Candidate::new(draft, Orphans::Dropped);
            result.add_preferences(result.safe_preferences(Preferences::Operators, budget));
            Ok(result.solution)
        }
    }
}

/// Whether the grammar has grown to more than twice its size.
fn doubles(Solution { draft, rewrite, .. }: &Solution) -> bool {
    const SLACK: usize = 6;
    let old_size = |rule| 1 + size(&draft.original(rule));
    let before: usize = draft.source.grammar.named_rules().map(old_size).sum();
    let replaced = rewrite.changed.iter().map(|(rule, _)| *rule).chain(rewrite.removed.iter().copied());
    let written: usize = rewrite.definitions().map(|(_, choice)| 1 + size(choice)).sum();
    written > before + replaced.map(old_size).sum::<usize>() + SLACK
}

/// The left-recursive rules through which the overlapping alternatives of `rule` read their common tokens.
fn recursive_corners(Source { grammar, analysis, .. }: Source, rule: RuleId) -> Vec<RuleId> {
    let mut found = Vec::new();
    for conflict in analysis.conflicts_among(grammar, [rule].iter().chain(grammar.helpers(rule)).copied()) {
        let productions = grammar.productions(conflict.rule);
        let mut pending: Vec<_> = conflict.productions.iter().map(|&index| &productions[index]).collect();
        let mut seen = FxHashSet::default();
        while let Some(symbols) = pending.pop() {
            for corner in analysis.left_corners(symbols).iter().filter_map(|symbol| symbol.nonterminal()) {
                if analysis.first(corner).intersects(&conflict.tokens) && seen.insert(corner) {
                    pending.extend(grammar.productions(corner));
                }
            }
        }
        found.extend(seen.into_iter().filter(|&corner| analysis.left_recursive_group(corner).is_some()));
    }
    found.retain(|&corner| grammar.is_named(corner));
    found.sort_unstable();
    found.dedup();
    found
}
