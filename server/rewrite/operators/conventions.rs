//! What an operator usually means, judged by its spelling. It is used only where nothing is declared.

use crate::common::english::words;
use crate::grammar::{Associativity, Grammar, Matcher, Repetition, Sequence, Symbol, Term, TerminalId};
use crate::rewrite::terms::Alternatives;

/// Infix operators that share a level in most languages, from loose to tight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Assignment,
    Conditional,
    Equivalence,
    Implication,
    Or,
    And,
    Equality,
    Comparison,
    Shift,
    Sum,
    Product,
    Power,
}

/// Each family with the name of its level, and its spellings in lower case.
const FAMILIES: [(Family, &str, &[&str]); 12] = [
    (Family::Assignment, "assignment", &[":=", "+=", "-=", "*=", "/=", "assign"]),
    (Family::Conditional, "conditional", &["?", "if"]),
    (Family::Equivalence, "equivalence", &["<->", "<=>", "↔", "⇔", "iff"]),
    (Family::Implication, "implication", &["->", "=>", "→", "⇒", "implies"]),
    (Family::Or, "or", &["or", "||", "∨"]),
    (Family::And, "and", &["and", "&&", "∧"]),
    (Family::Equality, "equality", &["=", "==", "!=", "<>", "≠"]),
    (Family::Comparison, "comparison", &["<", ">", "<=", ">=", "≤", "≥"]),
    (Family::Shift, "shift", &["<<", ">>"]),
    (Family::Sum, "sum", &["+", "-", "−", "plus", "minus"]),
    (Family::Product, "product", &["*", "/", "%", "×", "÷", "times", "mul", "div", "mod"]),
    (Family::Power, "power", &["^", "**", "↑", "pow"]),
];

impl Family {
    pub fn of(grammar: &Grammar, infix: &[Term]) -> Option<Self> {
        family_entry(grammar, infix).map(|(family, ..)| family)
    }

    pub fn is_logical(self) -> bool {
        self <= Self::And
    }
}

pub fn associativity(grammar: &Grammar, infix: &[Term]) -> Associativity {
    match Family::of(grammar, infix) {
        Some(Family::Assignment | Family::Conditional | Family::Implication | Family::Power) => {
            Associativity::Right
        }
        _ => Associativity::Left,
    }
}

/// The words that name a level of infix operators, as `product` does in `expr_product`. The name that fits most of
/// them wins, and of those the first. If that is `taken`, the level is named after its first operator.
pub fn level_name(grammar: &Grammar, infixes: &[Sequence], taken: &[String]) -> String {
    /// Their rank differs from language to language, so they are no family.
    const BITWISE: [(&str, &str); 2] = [("&", "bit and"), ("|", "bit or")];
    let heads = infixes.iter().filter_map(|infix| infix.first());
    let operators: Alternatives = heads.flat_map(|head| token_choices(grammar, head, 0)).collect();
    let has_token = |sign: &str| grammar.terminals().any(|token| token_text(grammar, token) == sign);
    if let [only] = &operators[..]
        && is_one_of(grammar, only, &["^"])
        && BITWISE.iter().all(|(sign, _)| has_token(sign))
    {
        return "bit xor".into();
    }
    let names: Vec<_> =
        operators.iter().filter_map(|operator| Some(family_entry(grammar, operator)?.1)).collect();
    let count = |name: &&&str| names.iter().filter(|other| other == name).count();
    if let Some(name) = names.iter().rev().max_by_key(count)
        && !taken.iter().any(|other| other == name)
    {
        return (*name).into();
    }
    let Some(first) = operators.first() else { return "application".into() };
    let text = spelling(grammar, first).unwrap_or_default();
    match BITWISE.iter().find(|(sign, _)| *sign == text) {
        Some((_, name)) => (*name).into(),
        None if words(&text).is_empty() => "level".into(),
        None => words(&text).join(" "),
    }
}

/// Whether an infix operator only separates the items of a list.
pub fn is_separator(grammar: &Grammar, infix: &[Term]) -> bool {
    infix.is_empty()
        || (infix.len() == 1 && is_one_of(grammar, infix, &[",", ";", "comma", "semi", "semicolon"]))
}

/// Whether a prefix operator binds looser than comparisons, and tighter than `and`.
pub fn is_negation(grammar: &Grammar, prefix: &[Term]) -> bool {
    prefix.len() == 1 && is_one_of(grammar, prefix, &["not", "¬"])
}

/// Whether a prefix operator binds tightly: a sign such as `-`, or a cast such as `( type )`.
pub fn is_sign(grammar: &Grammar, prefix: &[Term]) -> bool {
    const NAMES: [&str; 10] =
        ["minus", "plus", "neg", "bang", "tilde", "inc", "dec", "sizeof", "typeof", "star"];
    match prefix {
        [_] => {
            is_one_of(grammar, prefix, &NAMES)
                || spelling(grammar, prefix).is_some_and(|text| !text.contains(char::is_alphabetic))
        }
        _ => is_one_of(grammar, prefix, &["("]) && is_one_of(grammar, &prefix[prefix.len() - 1..], &[")"]),
    }
}

/// The alternatives of a group or of a rule of operators, with nested ones opened.
pub fn token_choices(grammar: &Grammar, term: &Term, depth: usize) -> Alternatives {
    const MAX_DEPTH: usize = 3;
    const MAX_CHOICES: usize = 64;
    let choice = match term {
        Term::Group(group) if group.repetition == Repetition::Once => group.alternatives.clone(),
        Term::Symbol(Symbol::Nonterminal(rule)) if grammar.productions(*rule).len() <= MAX_CHOICES => {
            grammar.definition(*rule)
        }
        _ => return vec![vec![term.clone()]],
    };
    let opened = |sequence: Sequence| match &sequence[..] {
        [only] if depth < MAX_DEPTH => token_choices(grammar, only, depth + 1),
        _ => vec![sequence],
    };
    choice.into_iter().flat_map(opened).collect()
}

fn family_entry(
    grammar: &Grammar,
    infix: &[Term],
) -> Option<(Family, &'static str, &'static [&'static str])> {
    let mut text = spelling(grammar, infix)?;
    // A language that compares with `==` assigns with `=`.
    if text == "=" && grammar.terminals().any(|token| token_text(grammar, token) == "==") {
        text = ":=".into();
    }
    FAMILIES.into_iter().find(|(.., spellings)| spellings.contains(&text.as_str()))
}

fn is_one_of(grammar: &Grammar, operator: &[Term], spellings: &[&str]) -> bool {
    spelling(grammar, operator).is_some_and(|text| spellings.contains(&text.as_str()))
}

/// The first token of an operator, in lower case.
fn spelling(grammar: &Grammar, operator: &[Term]) -> Option<String> {
    let Term::Symbol(symbol) = *token_choices(grammar, operator.first()?, 0).first()?.first()? else {
        return None;
    };
    Some(token_text(grammar, symbol.terminal()?).to_lowercase())
}

fn token_text(grammar: &Grammar, token: TerminalId) -> &str {
    match grammar
        .directives
        .tokens
        .iter()
        .find(|declaration| declaration.terminal == token)
        .map(|found| &found.matcher)
    {
        Some(Some(Matcher::Spelling(text))) => text,
        _ => &grammar.terminal_name(token).text,
    }
}
