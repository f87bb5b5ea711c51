//! Rules as ANTLR and W3C EBNF write them, where one notation serves for both syntax and tokens.
//! Each becomes either a rule of the draft or a pattern.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;

use super::draft::{Comment, Name, Rule, Term};
use super::{Error, Location};
use crate::analysis::for_each_component;
use crate::grammar::{Repetition, RuleId};

pub type Alternatives = Vec<Vec<Expression>>;

#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub name: Name,
    pub alternatives: Alternatives,
    pub is_multiline: bool,
    pub ignores_case: bool,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Name(Name),
    Literal(String),
    Set(CharacterSet),
    /// Any one character except those given. In a parser rule, any one token except those given.
    AnyBut(Vec<Expression>, Location),
    /// `A - B`.
    Difference(Box<Expression>, Box<Expression>, Location),
    Group(Alternatives),
    Repeat(Box<Expression>, Repetition, Greed),
    /// The label of the next expression.
    Label(String),
    Comment(Comment),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Greed {
    Greedy,
    Lazy,
}

/// `[a-z\p{Greek}]`, as written, because case folding depends on the ends of each range.
#[derive(Clone, Debug, Default)]
pub struct CharacterSet {
    /// Inclusive. They may hold surrogates, which match nothing.
    pub ranges: Vec<(u32, u32)>,
    /// With their `\p{ }` or `\P{ }`.
    pub properties: Vec<String>,
}

impl Definition {
    /// Every expression in the rule, outer before inner.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.alternatives.iter().flatten().flat_map(Expression::descendants)
    }

    pub fn translate(
        &self,
        leaf: &mut impl FnMut(&Expression) -> Result<Term, Error>,
    ) -> Result<Rule, Error> {
        let alternatives = translate(&self.alternatives, leaf)?;
        Ok(Rule::new(self.name.clone(), alternatives, self.is_multiline))
    }

    pub fn references(&self) -> impl Iterator<Item = &str> {
        self.expressions().filter_map(|expression| match expression {
            Expression::Name(name) => Some(name.text.as_str()),
            _ => None,
        })
    }

    pub fn comments(&self) -> Vec<Comment> {
        let comment = |expression: &Expression| match expression {
            Expression::Comment(comment) => Some(comment.clone()),
            _ => None,
        };
        self.expressions().filter_map(comment).collect()
    }
}

impl Expression {
    /// This expression and all those in it, outer before inner.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expression = pending.pop()?;
            match expression {
                Self::AnyBut(excluded, _) => pending.extend(excluded.iter().rev()),
                Self::Difference(kept, excluded, _) => pending.extend([&**excluded, &**kept]),
                Self::Group(alternatives) => pending.extend(alternatives.iter().flatten().rev()),
                Self::Repeat(inner, ..) => pending.push(inner),
                _ => {}
            }
            Some(expression)
        })
    }

    /// Keeps groups, operators and comments, and translates everything else with `leaf`.
    pub fn translate(&self, leaf: &mut impl FnMut(&Self) -> Result<Term, Error>) -> Result<Term, Error> {
        match self {
            Self::Group(alternatives) => Ok(Term::Group(translate(alternatives, leaf)?, Repetition::Once)),
            Self::Repeat(inner, repetition, _) => Ok(inner.translate(leaf)?.repeated(*repetition)),
            Self::Label(label) => Ok(Term::Label(label.clone())),
            Self::Comment(comment) => Ok(Term::Comment(comment.clone())),
            _ => leaf(self),
        }
    }

    pub fn is_name(&self, wanted: &str) -> bool {
        matches!(self, Self::Name(name) if name.text == wanted)
    }
}

impl CharacterSet {
    pub fn of_range(first: u32, last: u32) -> Self {
        Self { ranges: vec![(first, last)], properties: Vec::new() }
    }
}

/// Visits the groups of mutually recursive rules, each after the rules that it uses.
pub fn for_each_recursive_group<'rules>(
    rules: &[&'rules Definition],
    mut visit: impl FnMut(Vec<&'rules Definition>),
) {
    let ids = || (0..rules.len()).map(RuleId::new);
    let by_name: FxHashMap<_, _> = ids().map(|id| (rules[id.index()].name.text.as_str(), id)).collect();
    let uses = |id: RuleId| rules[id.index()].references().filter_map(|name| by_name.get(name).copied());
    for_each_component(ids(), uses, |component| {
        visit(component.iter().map(|id| rules[id.index()]).collect())
    });
}

/// The sequence without its comments and labels.
pub fn elements(sequence: &[Expression]) -> Vec<&Expression> {
    sequence
        .iter()
        .filter(|expression| !matches!(expression, Expression::Label(_) | Expression::Comment(_)))
        .collect()
}

/// The class of the given code point ranges, without surrogates.
pub fn class_of(ranges: &[(u32, u32)]) -> ClassUnicode {
    let characters = |&(first, last): &(u32, u32)| {
        let first = char::from_u32(first).unwrap_or('\u{e000}');
        let last = char::from_u32(last).unwrap_or('\u{d7ff}');
        (first <= last).then(|| ClassUnicodeRange::new(first, last))
    };
    ClassUnicode::new(ranges.iter().filter_map(characters))
}

/// The code point that hexadecimal digits name.
pub fn code_point(digits: &str) -> Option<u32> {
    let is_number = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u32::from_str_radix(digits, 16).ok().filter(|&code| is_number && code <= u32::from(char::MAX))
}

pub fn repetition_of(operator: char) -> Option<Repetition> {
    match operator {
        '?' => Some(Repetition::Optional),
        '*' => Some(Repetition::ZeroOrMore),
        '+' => Some(Repetition::OneOrMore),
        _ => None,
    }
}

fn translate(
    alternatives: &Alternatives,
    leaf: &mut impl FnMut(&Expression) -> Result<Term, Error>,
) -> Result<Vec<Vec<Term>>, Error> {
    alternatives.iter().map(|sequence| sequence.iter().map(|part| part.translate(leaf)).collect()).collect()
}
