//! ANTLR ranks the operators of a left-recursive rule by the order of its alternatives, tightest
//! first. `.ll` says the same with `%left` and `%right` lines, loosest first.

use rustc_hash::FxHashSet;

use super::rules::token_choice;
use super::tokens::Tokens;
use super::{Entry, parser_rules};
use crate::grammar::Associativity;
use crate::import::draft::Item;
use crate::import::expression::{Expression, without_comments};
use crate::import::notes::Notes;

pub fn levels(entries: &[Entry], tokens: &Tokens, notes: &mut Notes) -> Vec<Item> {
    let mut items = Vec::new();
    let mut ranked = FxHashSet::default();
    for rule in parser_rules(entries) {
        let name = &rule.definition.name;
        let is_self = |expression: &Expression| expression.is_name(&name.text);
        let alternatives: Vec<_> =
            rule.definition.alternatives.iter().map(|parts| without_comments(parts)).collect();
        let is_binary =
            |parts: &[&Expression]| matches!(parts, [left, .., right] if is_self(left) && is_self(right));
        if !alternatives.iter().any(|parts| is_binary(parts)) {
            continue;
        }
        // A token has one level, so where `-` is both infix and prefix, the infix level is used.
        let mut order: Vec<_> = (0..alternatives.len()).collect();
        order.sort_by_key(|&index| !is_binary(&alternatives[index]));
        let mut levels = vec![None; alternatives.len()];
        for index in order {
            let (operator, associativity) = match alternatives[index][..] {
                [left, operator, right] if is_self(left) && is_self(right) => {
                    let is_right = rule.right_associative.contains(&index);
                    (Some(operator), if is_right { Associativity::Right } else { Associativity::Left })
                }
                [operator, right] if is_self(right) => (Some(operator), Associativity::Right),
                [left, operator] if is_self(left) => (Some(operator), Associativity::Left),
                [first, .., last] if is_self(first) || is_self(last) => (None, Associativity::Left),
                _ => continue,
            };
            let mut operators =
                operator.and_then(|operator| token_choice(operator, tokens)).unwrap_or_default();
            let written = operators.len();
            operators.retain(|operator| ranked.insert(tokens.identity(operator)));
            if operators.is_empty() || operators.len() < written {
                let message = "the precedence of an alternative is left out: it has no operator of its own";
                notes.add(rule.locations[index], message);
            }
            levels[index] = (!operators.is_empty()).then_some(Item::Precedence(associativity, operators));
        }
        items.extend(levels.into_iter().rev().flatten());
    }
    items
}
