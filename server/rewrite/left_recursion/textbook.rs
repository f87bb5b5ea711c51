//! Left recursion removal exactly as taught (Aho, Lam, Sethi and Ullman, Algorithm 4.19), in a given order.
//!
//! Nothing is simplified and no rule is dropped, so that the result is the one in the book. Like the book's
//! algorithm, it can miss recursion that hides behind a nullable symbol.

use crate::common::Budget;
use crate::grammar::{RuleId, Sequence};
use crate::rewrite::Refusal;
use crate::rewrite::draft::Draft;
use crate::rewrite::naming::Purpose;
use crate::rewrite::terms::{Alternatives, distinct, joined, product, reference};

/// Left-recursive rules that `order` leaves out come after it, in file order.
pub fn remove_in_order(draft: &mut Draft, order: &[RuleId], budget: &mut Budget) -> Result<(), Refusal> {
    let is_missing =
        |rule: &RuleId| draft.source.analysis.left_recursive_group(*rule).is_some() && !order.contains(rule);
    let order: Vec<_> = order.iter().copied().chain(draft.rules().into_iter().filter(is_missing)).collect();
    for (index, &rule) in order.iter().enumerate() {
        budget.spend(index)?;
        for &earlier in &order[..index] {
            substitute(draft, earlier, rule, budget)?;
        }
        remove_direct_recursion(draft, rule)?;
    }
    Ok(())
}

/// Replaces each `rule -> earlier γ` by `rule -> δ γ` for each `earlier -> δ`.
fn substitute(draft: &mut Draft, earlier: RuleId, rule: RuleId, budget: &mut Budget) -> Result<(), Refusal> {
    let (head, definition) = ([reference(earlier)], draft.definition(rule));
    if !definition.iter().any(|sequence| sequence.starts_with(&head)) {
        return Ok(());
    }
    draft.check_movable(earlier)?;
    draft.check_movable(rule)?;
    let mut choice = Alternatives::new();
    for sequence in definition.iter() {
        match sequence.strip_prefix(&head) {
            Some(rest) => {
                choice.extend(product([draft.definition(earlier).to_vec(), vec![rest.to_vec()]], budget)?)
            }
            None => choice.push(sequence.clone()),
        }
    }
    draft.define(rule, distinct(choice));
    draft.inlinings.push((earlier, rule));
    let (earlier, name) = (draft.name(earlier), draft.name(rule));
    draft.record(rule, format!("Substituted `{earlier}` at the start of the alternatives of `{name}`"));
    Ok(())
}

/// `A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`.
fn remove_direct_recursion(draft: &mut Draft, rule: RuleId) -> Result<(), Refusal> {
    let (head, definition) = ([reference(rule)], draft.definition(rule));
    let (recursive, bases): (Vec<_>, Vec<_>) =
        definition.iter().partition(|sequence| sequence.starts_with(&head));
    if recursive.is_empty() {
        return Ok(());
    }
    draft.check_movable(rule)?;
    if bases.is_empty() {
        return Err(Refusal::NoBaseCase(draft.list([rule])));
    }
    // `A -> A` adds no sentence.
    let rounds: Vec<_> =
        recursive.iter().map(|sequence| &sequence[1..]).filter(|round| !round.is_empty()).collect();
    let mut tail = Sequence::new();
    if !rounds.is_empty() {
        let added = draft.add(rule, Purpose::Tail);
        tail.push(reference(added));
        draft.define(added, rounds.iter().map(|round| joined(round, &tail)).chain([Vec::new()]).collect());
    }
    draft.define(rule, bases.iter().map(|base| joined(base, &tail)).collect());
    let step =
        format!("Removed the direct left recursion of `{}`; trees nest to the right", draft.name(rule));
    draft.record(rule, step);
    Ok(())
}
