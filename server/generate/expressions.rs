//! The expressions of a generated parser, which read almost the same in every language.

use super::code::{Condition, Follow, Rest, Set};
use crate::grammar::{RuleId, TerminalId};

pub trait Expressions {
    const AND: &'static str;

    fn token(&self, token: TerminalId) -> String;
    fn rule(&self, rule: RuleId) -> String;
    fn first_of(&self, rule: RuleId) -> String;
    fn constant(&self, index: usize) -> String;
    /// Whether the next token is in the set.
    fn next_is(&self, set: &Set) -> String;

    fn token_list(&self, tokens: &[TerminalId]) -> Vec<String> {
        tokens.iter().map(|&token| self.token(token)).collect()
    }

    fn rule_list(&self, rules: &[RuleId], holds: impl Fn(RuleId) -> bool) -> Vec<String> {
        rules.iter().filter(|&&rule| holds(rule)).map(|&rule| self.rule(rule)).collect()
    }

    fn set(&self, set: &Set) -> String {
        match set {
            Set::Tokens(tokens) => self.token_list(tokens).join(" | "),
            Set::First(rule) => self.first_of(*rule),
            Set::Constant(index) => self.constant(*index),
        }
    }

    fn follow(&self, follow: &Follow) -> String {
        let mut text = String::from("follow");
        let mut is_union = false;
        for Rest { first, is_nullable } in follow {
            text = match (is_nullable, is_union) {
                (true, _) => format!("{text} | {}", self.set(first)),
                (false, true) => format!("({text}).after({})", self.set(first)),
                (false, false) => format!("{text}.after({})", self.set(first)),
            };
            is_union = *is_nullable;
        }
        text
    }

    fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::Is(set) => self.next_is(set),
            Condition::Ahead(sets) => {
                let tests = (1..)
                    .zip(sets)
                    .map(|(distance, set)| format!("self.ahead({distance}, {})", self.set(set)));
                tests.collect::<Vec<_>>().join(Self::AND)
            }
            Condition::Predicts(decision, production) => format!("self.predict({decision}) == {production}"),
            Condition::Operand => "self.at_operand()".into(),
            Condition::At(set, follow) => format!("self.at({}, {})", self.set(set), self.follow(follow)),
            Condition::Require(set, follow) => {
                format!("self.require({}, {})", self.set(set), self.follow(follow))
            }
        }
    }

    /// The tests of a [`Statement::Check`](super::code::Statement::Check), whose result is not used.
    fn check(&self, conditions: &[Condition]) -> String {
        match conditions {
            [Condition::Predicts(decision, _)] => format!("self.predict({decision})"),
            _ => self.all(conditions),
        }
    }

    fn all(&self, conditions: &[Condition]) -> String {
        conditions.iter().map(|condition| self.condition(condition)).collect::<Vec<_>>().join(Self::AND)
    }
}
