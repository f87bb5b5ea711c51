//! The left-corner transform (Rosenkrantz and Lewis), on one group and only for the members that are
//! needed outside its left edge (Moore). It grows by a product, where substitution grows by a power.
//!
//! For a goal `A`, the rule `A/X` reads what is left of an `A` once an `X` has been read:
//! `A -> β A/B` for each base case `B -> β`, `A/X -> α A/B` for each `B -> X α`, and `A/A -> ε`.

use super::system::System;
use crate::analysis::for_each_component;
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Sequence};
use crate::rewrite::draft::Draft;
use crate::rewrite::naming::Purpose;
use crate::rewrite::nonempty::Twins;
use crate::rewrite::terms::{Alternatives, distinct, joined, length, reference, sequence_of, size};

/// A rule costs more to name, lay out and check than its symbols alone.
const STEPS_FOR_A_SYMBOL: usize = 10;

pub fn is_affordable(system: &System, budget: &Budget) -> bool {
    (STEPS_FOR_A_SYMBOL * estimate(system) + system.size()) as u64 <= budget.remaining()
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
    twins: &mut Twins,
    system: &System,
    budget: &mut Budget,
) -> Result<Vec<(RuleId, Alternatives)>, Exhausted> {
    budget.spend(STEPS_FOR_A_SYMBOL * estimate(system))?;
    let goals: Vec<_> = (0..system.rows.len()).filter(|&row| system.rows[row].is_needed).collect();
    let mut solution = Vec::new();

    let mut climbs = Vec::new();
    for (to, row) in system.rows.iter().enumerate() {
        for (&from, tails) in &row.equation {
            let mut tails = tails.clone();
            if from.is_some() && draft.choice_is_nullable(&tails) {
                climbs.push(Climb { from, to, over: Vec::new() });
                tails = twins.choice(draft, &tails, budget)?;
            }
            if goals.len() > 1 && tails.len() > 1 && size(&tails) > 3 {
                let shared =
                    draft.add(row.author, if from.is_none() { Purpose::Base } else { Purpose::Part });
                solution.push((shared, std::mem::replace(&mut tails, vec![vec![reference(shared)]])));
            }
            climbs.extend((!tails.is_empty()).then(|| Climb { from, to, over: sequence_of(tails) }));
        }
    }
    let (class_of, class_count) = classes(system.rows.len(), &climbs);

    for &goal in &goals {
        let goal_rule = system.rows[goal].rule;
        let rests: Vec<_> = (0..class_count).map(|_| draft.add(goal_rule, Purpose::Rest)).collect();
        let mut beginnings = Alternatives::new();
        let mut choices = vec![Alternatives::new(); class_count];
        for Climb { from, to, over } in &climbs {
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
        draft.removed.extend([row.author, row.rule]);
        draft.define(row.rule, Vec::new());
    }
    Ok(solution)
}

/// Having read row `from`, or nothing yet, reading `over` makes a `to`.
struct Climb {
    from: Option<usize>,
    to: usize,
    over: Sequence,
}

/// Rows that climb to each other over nothing share their rules, which would else form a cycle.
fn classes(row_count: usize, climbs: &[Climb]) -> (Vec<usize>, usize) {
    let mut free_climbs = vec![Vec::new(); row_count];
    for climb in climbs.iter().filter(|climb| climb.over.is_empty()) {
        climb.from.into_iter().for_each(|from| free_climbs[from].push(RuleId::new(climb.to)));
    }
    let (mut class_of, mut count) = (vec![0; row_count], 0);
    let edges = |row: RuleId| free_climbs[row.index()].iter().copied();
    for_each_component((0..row_count).map(RuleId::new), edges, |members| {
        members.iter().for_each(|member| class_of[member.index()] = count);
        count += 1;
    });
    (class_of, count)
}
