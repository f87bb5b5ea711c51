//! The operators of a directly left-recursive rule, and which of them have a declared level.

use super::{Analysis, TokenSet};
use crate::grammar::{Grammar, Role, RuleId, Use};

impl Analysis {
    /// The tokens that a production reads first after its left operand, or at its start if it has none.
    pub fn operator_tokens(&self, grammar: &Grammar, rule: RuleId, production: usize) -> TokenSet {
        let symbols = &grammar.productions(rule)[production];
        self.first_of(symbols.strip_prefix(&[rule.into()]).unwrap_or(symbols))
    }

    /// Those of [`Self::operator_tokens`] with which the production has no precedence level.
    pub fn operators_without_level(&self, grammar: &Grammar, rule: RuleId, production: usize) -> TokenSet {
        if grammar.production_level(rule, production).is_some() {
            return TokenSet::default();
        }
        let tokens = self.operator_tokens(grammar, rule, production).iter();
        tokens.filter(|&token| grammar.token_level(token).is_none()).collect()
    }

    /// The tokens after an operand on which the rule's loop has more than one way to go on, leaving aside
    /// how its own operators group.
    pub fn contested_operators(&self, grammar: &Grammar, rule: RuleId) -> TokenSet {
        let (mut continuations, mut exits) = (Vec::new(), TokenSet::default());
        for site in self.followed_uses(grammar, rule) {
            let after = grammar.around(site).1;
            if site.rule == rule && site.position() == 0 {
                continuations.push(self.first_of(after));
            } else if right_operand_of(grammar, rule, site).is_none() {
                exits.union_with(&self.predict(site.rule, after));
            }
        }
        TokenSet::in_several(continuations.iter().chain([&exits]))
    }
}

/// The production of `rule` that ends in this use of it, directly or in a trailing group or option.
pub fn right_operand_of(grammar: &Grammar, rule: RuleId, mut site: Use) -> Option<usize> {
    while grammar.around(site).1.is_empty() {
        match grammar.role(site.rule) {
            Role::Named => return (site.rule == rule).then(|| site.production()),
            Role::Group | Role::Optional => site = *grammar.uses(site.rule.into()).first()?,
            _ => break,
        }
    }
    None
}
