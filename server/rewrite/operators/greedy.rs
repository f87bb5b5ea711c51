//! Finds the precedence levels whose operand can end in the level itself, as with `T -> not E`.
//!
//! There, `not a + b` has two trees. Determinising the rule would keep the wrong one, `(not a) + b`. So
//! the rule is marked as greedy: its conflict is left to a `%prefer`, which gives `not (a + b)`.

use rustc_hash::FxHashMap;

use crate::analysis::for_each_component;
use crate::grammar::{RuleId, Term};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{rule_of, unit_of};

pub fn mark_greedy_rules(draft: &mut Draft) {
    // Rules that can end in each other form a strongly connected component.
    let mut components = FxHashMap::<RuleId, RuleId>::default();
    let last_rules = |rule| draft.right_corners(rule).into_iter();
    for_each_component(draft.rules(), last_rules, |members| {
        if members.len() > 1 {
            components.extend(members.iter().map(|&member| (member, members[0])));
        }
    });
    for (&rule, component) in &components {
        let choice = draft.definition(rule);
        for sequence in choice.iter() {
            let Some((operand, rest)) = sequence.split_first() else { continue };
            let Some(operand) = rule_of(operand).filter(|operand| components.get(operand) == Some(component))
            else {
                continue;
            };
            // The operators are in a loop, an option or a tail rule, or the level is `T op E | T`.
            let owner = match rest {
                [tail @ Term::Symbol(_)] if draft.is_nullable(rest) => rule_of(tail).unwrap_or(rule),
                [_] if draft.is_nullable(rest) => rule,
                [_, ..] if choice.iter().any(|other| unit_of(other) == Some(operand)) => rule,
                _ => continue,
            };
            let operators = draft.first(rest);
            draft.greedy.entry(owner).or_default().union_with(&operators);
        }
    }
}
