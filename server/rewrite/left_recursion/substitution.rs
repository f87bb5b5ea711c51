//! Paull's algorithm: takes the rules in some order, turns each one's direct recursion into a loop
//! (`A -> A α | β` is `β α*`, by Arden's lemma), and substitutes the result into the later rules.
//!
//! A rule that has no direct recursion in its turn keeps its own definition. No cycle remains: the last
//! rule of such a cycle would have had direct recursion in its turn.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::system::{Equation, System, equation_size};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Repetition, RuleId, Sequence, Term};
use crate::rewrite::Form;
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{
    Alternatives, choice_of, depth, distinct, for_each_term, group_of, joined, repeat, rules_in, sequence_of,
    size, with_common_suffix,
};

/// The new definitions from the order with the smallest result, or `None` if that exceeds `limit`.
pub fn solve(
    draft: &Draft,
    system: &System,
    limit: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<(RuleId, Alternatives)>>, Exhausted> {
    const MAX_RULES_TO_PERMUTE: usize = 5;
    let count = system.rows.len();
    let orders = match count {
        ..=MAX_RULES_TO_PERMUTE => permutations(count).into_iter().map(Some).collect(),
        _ => vec![None],
    };
    let mut best: Option<(usize, Vec<Option<Alternatives>>)> = None;
    for order in orders {
        budget.spend(system.size())?;
        let mut elimination = Elimination::new(system, draft.source.form);
        let attempt = (20 * limit as u64).min(budget.remaining() / 2);
        let outcome = budget.share(attempt, |budget| match order {
            Some(order) => order.into_iter().try_for_each(|row| elimination.eliminate(row, budget)),
            None => elimination.eliminate_cheapest_first(budget),
        });
        if outcome.is_some() {
            let cost = cost(draft, system, &elimination.solved);
            if (cost <= limit || count == 1) && best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, elimination.solved));
            }
        }
    }
    Ok(best.map(|(_, solved)| {
        let definitions = system.rows.iter().zip(solved).filter_map(|(row, choice)| {
            let exposed = || (row.rule != row.member).then(|| system.alternatives(&row.equation));
            Some((row.rule, choice.or_else(exposed)?))
        });
        definitions.collect()
    }))
}

/// The size of the members that are still in use afterwards.
fn cost(draft: &Draft, system: &System, solved: &[Option<Alternatives>]) -> usize {
    let mut is_live: Vec<_> = system.rows.iter().map(|row| row.is_needed).collect();
    let mut pending: Vec<_> = (0..is_live.len()).filter(|&row| is_live[row]).collect();
    let mut cost = 0;
    while let Some(row) = pending.pop() {
        let own = draft.definition(system.rows[row].member);
        let choice = solved[row].as_deref().unwrap_or(&own);
        cost += 1 + size(choice);
        // In plain form each group is a rule, and in any form it is harder to read than a symbol.
        for_each_term(choice, &mut |term| cost += 2 * usize::from(group_of(term).is_some()));
        for &used in rules_in(choice).filter_map(|rule| system.row_of.get(&rule)) {
            if !std::mem::replace(&mut is_live[used], true) {
                pending.push(used);
            }
        }
    }
    cost
}

/// Every order, beginning with those that end in the first row, so that a tie keeps that row.
fn permutations(count: usize) -> Vec<Vec<usize>> {
    let mut orders = vec![Vec::new()];
    for row in 0..count {
        let insertions = |order: &Vec<usize>| {
            let at = |position| [&order[..position], &[row], &order[position..]].concat();
            (0..=order.len()).map(at).collect::<Vec<_>>()
        };
        orders = orders.iter().flat_map(insertions).collect();
    }
    orders
}

struct Elimination<'s> {
    system: &'s System,
    form: Form,
    equations: Vec<Equation>,
    sizes: Vec<usize>,
    /// For each row, the other rows that start with it and are still to come.
    users: Vec<BTreeSet<usize>>,
    solved: Vec<Option<Alternatives>>,
}

impl<'s> Elimination<'s> {
    fn new(system: &'s System, form: Form) -> Self {
        let equations: Vec<_> = system.rows.iter().map(|row| row.equation.clone()).collect();
        let mut users = vec![BTreeSet::new(); equations.len()];
        for (row, equation) in equations.iter().enumerate() {
            for &head in equation.keys().flatten().filter(|&&head| head != row) {
                users[head].insert(row);
            }
        }
        let sizes = equations.iter().map(equation_size).collect();
        Self { system, form, solved: vec![None; equations.len()], equations, sizes, users }
    }

    fn eliminate_cheapest_first(&mut self, budget: &mut Budget) -> Option<()> {
        let mut queue: BinaryHeap<_> =
            (0..self.sizes.len()).map(|row| Reverse((self.price(row), row))).collect();
        while let Some(Reverse((price, row))) = queue.pop() {
            if self.price(row) > price {
                budget.spend(1).ok()?;
                queue.push(Reverse((self.price(row), row)));
            } else {
                self.eliminate(row, budget)?;
            }
        }
        Some(())
    }

    /// What eliminating a row adds: a copy for each user, less the original if nothing else needs it.
    fn price(&self, row: usize) -> usize {
        let copies = self.users[row].len() + usize::from(self.system.rows[row].is_needed);
        self.sizes[row] * copies.max(1)
    }

    /// `None` if the result grows too large for the budget, or nests too deeply.
    fn eliminate(&mut self, row: usize, budget: &mut Budget) -> Option<()> {
        const MAX_DEPTH: usize = 64;
        let mut equation = std::mem::take(&mut self.equations[row]);
        let rounds = equation.remove(&Some(row));
        let again = repeat(rounds.clone().unwrap_or_default(), Repetition::ZeroOrMore);
        if rounds.is_some() {
            let mut bases = self.system.alternatives(&equation);
            if self.form == Form::Ebnf && !again.is_empty() {
                bases = with_common_suffix(bases);
            }
            self.solved[row] = Some(if again.is_empty() { bases } else { followed(bases, &again) });
        }
        for &head in equation.keys().flatten() {
            self.users[head].remove(&row);
        }

        for user in std::mem::take(&mut self.users[row]) {
            let tails = self.equations[user].remove(&Some(row)).unwrap_or_default();
            self.sizes[user] = self.sizes[user].saturating_sub(size(&tails));
            let after: Sequence = joined(&again, &sequence_of(tails));
            for (&head, beginnings) in &equation {
                let added = followed(beginnings.clone(), &after);
                budget.spend(size(&added)).ok()?;
                if depth(&added) > MAX_DEPTH {
                    return None;
                }
                self.sizes[user] += size(&added);
                self.equations[user].entry(head).or_default().extend(added);
                if let Some(head) = head.filter(|&head| head != user) {
                    self.users[head].insert(user);
                }
            }
        }
        Some(())
    }
}

fn followed(choice: Alternatives, after: &[Term]) -> Alternatives {
    distinct(choice_of(joined(&sequence_of(choice), after)))
}
