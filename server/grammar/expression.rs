//! The right side of a rule as people write it, with groups, options and loops.

use super::{Grammar, Repetition, Role, RuleId, Symbol};

/// One alternative. The empty sequence is ε.
pub type Sequence = Vec<Term>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    /// A terminal or a named rule, never a helper.
    Symbol(Symbol),
    Group(Group),
}

/// Anything in brackets or under an operator: `x*` is a group of one alternative of one symbol.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Group {
    pub alternatives: Vec<Sequence>,
    pub repetition: Repetition,
}

impl Grammar {
    /// The alternatives of a rule with its helpers folded back into groups: the inverse of
    /// [`super::Edit::define`]. For a helper, the alternatives of its group.
    pub fn definition(&self, rule: RuleId) -> Vec<Sequence> {
        self.written_alternatives(rule)
            .map(|symbols| symbols.iter().map(|&symbol| self.term(symbol)).collect())
            .collect()
    }

    /// The productions of a rule without what EBNF expansion added: the recursive symbol of a loop, and the
    /// empty production that exits a loop or skips an option.
    pub fn written_alternatives(&self, rule: RuleId) -> impl Iterator<Item = &[Symbol]> {
        let productions = self.productions(rule);
        let (added_productions, added_symbols) = match self.role(rule) {
            Role::Named | Role::Group => (0, 0),
            Role::Optional | Role::Again => (1, 0),
            Role::ZeroOrMore => (1, 1),
            Role::OneOrMore => (0, 1),
        };
        let written = &productions[..productions.len() - added_productions];
        written.iter().map(move |production| &production[..production.len() - added_symbols])
    }

    /// A symbol as the user wrote it: a helper becomes its group.
    pub fn term(&self, symbol: Symbol) -> Term {
        let Symbol::Nonterminal(rule) = symbol else { return Term::Symbol(symbol) };
        let repetition = match self.role(rule) {
            Role::Named => return Term::Symbol(symbol),
            Role::Group => Repetition::Once,
            Role::Optional | Role::Again => Repetition::Optional,
            Role::ZeroOrMore => Repetition::ZeroOrMore,
            Role::OneOrMore => Repetition::OneOrMore,
        };
        Term::Group(Group { alternatives: self.definition(rule), repetition })
    }
}
