//! The left-corner transform (Rosenkrantz and Lewis, 1970), restricted to one left-recursive group and to
//! the members that are used outside its left edge (Moore, 2000). Its result is quadratic in the size of
//! the group, where that of substitution can be exponential.
//!
//! For a goal `A`, the rule `A/X` derives what remains of an `A` after an `X` has been read:
//! `A -> β A/B` for each base case `B -> β`, `A/X -> α A/B` for each `B -> X α`, and `A/A -> ε`.

use super::system::System;
use crate::analysis::for_each_component;
use crate::common::{Budget, Exhausted, english};
use crate::grammar::{RuleId, Sequence};
use crate::rewrite::draft::Draft;
use crate::rewrite::naming::Purpose;
use crate::rewrite::nonempty::NonEmptyRules;
use crate::rewrite::terms::{Alternatives, distinct, joined, length, reference, sequence_of, size};

/// A rule costs more to name, lay out and check than its symbols alone.
const STEPS_PER_SYMBOL: usize = 10;

pub fn is_affordable(system: &System, budget: &Budget) -> bool {
    (STEPS_PER_SYMBOL * estimate(system) + system.size()) as u64 <= budget.remaining()
}

/// About the size of what [`solve`] gives.
pub fn estimate(system: &System) -> usize {
    let goals = system.rows.iter().filter(|row| row.is_needed).count();
    let for_each_goal: usize = system.rows.iter().map(|row| 1 + 2 * row.equation.len()).sum();
    system.size() + goals * for_each_goal
}

/// The new definitions. The members that are not needed are removed from the draft.
pub fn solve(
    draft: &mut Draft,
    nonempty_rules: &mut NonEmptyRules,
    system: &System,
    budget: &mut Budget,
) -> Result<Vec<(RuleId, Alternatives)>, Exhausted> {
    budget.spend(STEPS_PER_SYMBOL * estimate(system))?;
    let goals: Vec<_> = (0..system.rows.len()).filter(|&row| system.rows[row].is_needed).collect();
    let mut solution = Vec::new();

    // List the productions by their left corner. Long alternatives are shared between the goals.
    let mut productions = Vec::new();
    for (to, row) in system.rows.iter().enumerate() {
        for (&from, tails) in &row.equation {
            let mut tails = tails.clone();
            if from.is_some() && draft.choice_is_nullable(&tails) {
                productions.push(CornerProduction { from, to, over: Vec::new() });
                tails = nonempty_rules.choice(draft, &tails, budget)?;
            }
            if goals.len() > 1 && tails.len() > 1 && size(&tails) > 3 {
                let shared =
                    draft.add(row.member, if from.is_none() { Purpose::Base } else { Purpose::Part });
                solution.push((shared, std::mem::replace(&mut tails, vec![vec![reference(shared)]])));
            }
            if !tails.is_empty() {
                productions.push(CornerProduction { from, to, over: sequence_of(tails) });
            }
        }
    }
    let (class_of, class_count) = classes(system.rows.len(), &productions);

    let mut descriptions = vec![String::new(); class_count];
    for (row, &class) in system.rows.iter().zip(&class_of).rev() {
        descriptions[class] =
            [vec!["after".into()], english::words(draft.name(row.member))].concat().join(" ");
    }

    // Write `A` and each `A/X` for every goal `A`.
    for &goal in &goals {
        let goal_rule = system.rows[goal].rule;
        let rests: Vec<_> = descriptions
            .iter()
            .map(|words| draft.add_named(goal_rule, Purpose::Rest, words.clone()))
            .collect();
        let mut beginnings = Alternatives::new();
        let mut choices = vec![Alternatives::new(); class_count];
        for CornerProduction { from, to, over } in &productions {
            budget.spend(length(over))?;
            let sequence = joined(over, &[reference(rests[class_of[*to]])]);
            match *from {
                None => beginnings.push(sequence),
                Some(from) if over.is_empty() && class_of[from] == class_of[*to] => {}
                Some(from) => choices[class_of[from]].push(sequence),
            }
        }
        choices[class_of[goal]].push(Vec::new());
        solution.push((goal_rule, distinct(beginnings)));
        solution.extend(rests.into_iter().zip(choices.into_iter().map(distinct)));
    }
    for row in system.rows.iter().filter(|row| !row.is_needed) {
        draft.removed.extend([row.member, row.rule]);
        draft.define(row.rule, Vec::new());
    }
    Ok(solution)
}

/// The production `to -> from over`, or the base case `to -> over` if there is no `from`.
struct CornerProduction {
    from: Option<usize>,
    to: usize,
    over: Sequence,
}

/// Rows on a cycle of unit productions share one rule, since separate rules would be left-recursive.
fn classes(row_count: usize, productions: &[CornerProduction]) -> (Vec<usize>, usize) {
    let mut unit_productions = vec![Vec::new(); row_count];
    for production in productions.iter().filter(|production| production.over.is_empty()) {
        if let Some(from) = production.from {
            unit_productions[from].push(RuleId::new(production.to));
        }
    }
    let (mut class_of, mut count) = (vec![0; row_count], 0);
    let edges = |row: RuleId| unit_productions[row.index()].iter().copied();
    for_each_component((0..row_count).map(RuleId::new), edges, |members| {
        for member in members.iter() {
            class_of[member.index()] = count;
        }
        count += 1;
    });
    (class_of, count)
}
