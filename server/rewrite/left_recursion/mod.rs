//! Removes left recursion of every kind, one group of mutually left-recursive rules at a time.
//!
//! The group becomes a [`System`] of left-linear equations. Substitution solves it where the result
//! stays small, and the left-corner transform where it does not.

mod direct;
mod left_corner;
mod substitution;
mod system;
mod textbook;

pub use direct::make_direct;
pub use textbook::remove_in_order;

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::naming::Purpose;
use super::nonempty::{NonEmptyRules, inline_small_nonempty_rules};
use super::operators::Operators;
use super::terms::{choice_of, distinct, joined, reference};
use super::{Progress, Refusal, Stage};
use crate::analysis::for_each_component;
use crate::common::Budget;
use crate::grammar::RuleId;
use system::System;

/// Removes the left recursion of the groups that hold one of `rules`. A group that must be left alone
/// goes into the draft's refusals. After an error the draft must be discarded.
pub fn remove(
    draft: &mut Draft,
    rules: &[RuleId],
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<(), Refusal> {
    let (mut remover, first_step) = (Remover::default(), draft.steps.len());
    let groups = groups_of(draft, rules);
    for (done, group) in groups.iter().enumerate() {
        progress(Progress { stage: Stage::LeftRecursion, done, total: groups.len() });
        remover.solve(draft, group, budget)?;
    }
    remover.define_nonempty_rules(draft, budget)?;
    remover.nonempty_rules.lost_marker.map_or(Ok(()), |marker| draft.check_movable(marker))?;
    draft.analyse_added_rules(budget)?;
    inline_small_nonempty_rules(draft);
    draft.amend_steps(first_step);
    draft.sort_steps(first_step);
    Ok(())
}

/// The left-recursive groups that hold one of `rules`, each after those that it can begin with.
fn groups_of(draft: &Draft, rules: &[RuleId]) -> Vec<Vec<RuleId>> {
    let wanted: FxHashSet<_> = rules.iter().collect();
    let analysis = draft.source.analysis;
    let may_recur = |rule: &RuleId| analysis.left_recursive_group(draft.origin(*rule)).is_some();
    let mut groups = Vec::new();
    let corners = |rule| draft.corners(rule).into_iter().filter(may_recur);
    for_each_component(rules.iter().copied().filter(may_recur), corners, |members| {
        let is_cycle = members.len() > 1 || draft.corners(members[0]).contains(&members[0]);
        if is_cycle && members.iter().any(|member| wanted.contains(member)) {
            groups.push(members.to_vec());
        }
    });
    groups
}

#[derive(Default)]
struct Remover {
    nonempty_rules: NonEmptyRules,
    visited: FxHashSet<RuleId>,
}

impl Remover {
    fn solve(&mut self, draft: &mut Draft, group: &[RuleId], budget: &mut Budget) -> Result<(), Refusal> {
        /// Substitution keeps more of the author's rules, so it may be this many times larger.
        const ALLOWANCE: usize = 2;
        self.visited.extend(group);
        if let Err(refusal) = check_solvable(draft, group) {
            draft.refusals.push(refusal);
            return Ok(());
        }
        let names = draft.list(group.iter().copied());
        if draft.first_of_rule(group[0]).is_empty() {
            for &rule in group.iter() {
                draft.define(rule, vec![Vec::new()]);
            }
            draft.record(group[0], format!("Removed the left recursion of {names}, which derived only ε"));
            return Ok(());
        }

        let system = System::new(draft, &mut self.nonempty_rules, group, budget)?;
        let limit = ALLOWANCE * left_corner::estimate(&system) + 20;
        let (solution, method) = match substitution::solve(draft, &system, limit, budget)? {
            Some(solution) if group.len() == 1 => (solution, ""),
            Some(solution) => (solution, " by substitution"),
            None if !left_corner::is_affordable(&system, budget) => {
                draft.refusals.push(Refusal::TooLarge(names));
                return Ok(());
            }
            None => {
                let solution = left_corner::solve(draft, &mut self.nonempty_rules, &system, budget)?;
                (solution, " by the left-corner transform")
            }
        };
        for row in system.rows.iter().filter(|row| row.rule != row.member) {
            draft.define(row.member, vec![vec![reference(row.rule)], Vec::new()]);
        }
        for (rule, choice) in solution.iter() {
            draft.define(*rule, choice.clone());
        }
        draft.analyse_added_rules(budget)?;
        for (rule, choice) in solution {
            let nonempty = self.nonempty_rules.with_nonempty_loops(draft, &choice, budget)?;
            draft.define(rule, distinct(nonempty));
        }
        for &rule in group {
            keep_named_bases(draft, rule);
        }
        draft.analyse_added_rules(budget)?;
        draft.mixed.push(group.to_vec());
        let mut step =
            format!("Removed the left recursion of {names}{method}; trees no longer nest to the left");
        let has_levels = |&rule: &RuleId| {
            !draft.is_added(rule)
                && !draft.ranked.contains(&rule)
                && Operators::of(draft.source.grammar, rule).is_some_and(|operators| !operators.is_flat())
        };
        if group.iter().any(has_levels) {
            step += ", and do not show the precedence of the operators";
        }
        draft.record(group[0], step);
        Ok(())
    }

    /// A non-empty rule copies the shape of its rule, so that rule must be free of left recursion first.
    fn define_nonempty_rules(&mut self, draft: &mut Draft, budget: &mut Budget) -> Result<(), Refusal> {
        while let Some(rule) = self.nonempty_rules.next_pending(draft) {
            if !self.visited.contains(&rule) {
                for group in groups_of(draft, &[rule]) {
                    self.solve(draft, &group, budget)?;
                }
            }
            let nonempty_rule = self.nonempty_rules.rule(draft, rule);
            if !draft.is_defined(nonempty_rule) {
                draft.check_movable(rule)?;
                let choice = self.nonempty_rules.choice(draft, &draft.definition(rule), budget)?;
                let choice = self.nonempty_rules.with_nonempty_loops(draft, &choice, budget)?;
                draft.define(nonempty_rule, choice);
            }
        }
        Ok(())
    }
}

/// `%as` cannot stand in a group. So in `(a | b) x*`, base cases that have names get a rule.
fn keep_named_bases(draft: &mut Draft, rule: RuleId) {
    let definition = draft.definition(rule);
    let [sequence] = &definition[..] else { return };
    let [head, rest @ ..] = &sequence[..] else { return };
    let bases = choice_of(vec![head.clone()]);
    let mut original = draft.original(rule).into_iter().enumerate();
    let is_named = |production| draft.source.grammar.node_name(rule, production).is_some();
    if bases.len() > 1 && original.any(|(production, old)| is_named(production) && bases.contains(&old)) {
        let added = draft.add(rule, Purpose::Base);
        draft.define(added, bases);
        draft.define(rule, vec![joined(&[reference(added)], rest)]);
    }
}

fn check_solvable(draft: &Draft, group: &[RuleId]) -> Result<(), Refusal> {
    let is_unproductive = |rule: &RuleId| !draft.source.analysis.is_productive(draft.origin(*rule));
    let begins_with_nothing = draft.first_of_rule(group[0]).is_empty();
    if group.iter().all(is_unproductive) || (begins_with_nothing && group.iter().any(is_unproductive)) {
        return Err(Refusal::NoBaseCase(draft.list(group.iter().copied().filter(is_unproductive))));
    }
    group.iter().try_for_each(|&rule| draft.check_movable(rule))
}
