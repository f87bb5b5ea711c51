//! The algebra of right-hand sides. Every function here keeps the language of what it is given.

use rustc_hash::FxHashSet;

use crate::common::{Budget, Exhausted};
use crate::grammar::{Group, Repetition, RuleId, Sequence, Symbol, Term};

/// The alternatives of a rule or of a group.
pub type Alternatives = Vec<Sequence>;

pub fn reference(rule: RuleId) -> Term {
    Term::Symbol(rule.into())
}

pub fn optional(term: Term) -> Term {
    Term::Group(Group { alternatives: vec![vec![term]], repetition: Repetition::Optional })
}

pub fn rule_of(term: &Term) -> Option<RuleId> {
    match term {
        Term::Symbol(symbol) => symbol.nonterminal(),
        Term::Group(_) => None,
    }
}

/// The rule that an alternative is nothing but.
pub fn unit_of(sequence: &[Term]) -> Option<RuleId> {
    if let [only] = sequence { rule_of(only) } else { None }
}

pub fn group_of(term: &Term) -> Option<&Group> {
    match term {
        Term::Symbol(_) => None,
        Term::Group(group) => Some(group),
    }
}

pub fn is_loop(repetition: Repetition) -> bool {
    matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore)
}

pub fn may_be_skipped(repetition: Repetition) -> bool {
    matches!(repetition, Repetition::Optional | Repetition::ZeroOrMore)
}

/// A choice as part of a sequence, with no more brackets than it needs. It must have an alternative.
pub fn sequence_of(choice: Alternatives) -> Sequence {
    repeat(choice, Repetition::Once)
}

/// A choice under an operator, with no more brackets than it needs.
pub fn repeat(choice: Alternatives, repetition: Repetition) -> Sequence {
    let mut alternatives = distinct(choice.into_iter().flat_map(choice_of));
    let mut skipped = may_be_skipped(repetition) || alternatives.iter().any(Vec::is_empty);
    let mut looped = is_loop(repetition);
    alternatives.retain(|sequence| !sequence.is_empty());
    if let [sequence] = &mut alternatives[..]
        && let [Term::Group(inner)] = &mut sequence[..]
    {
        skipped |= may_be_skipped(inner.repetition);
        looped |= is_loop(inner.repetition);
        alternatives = std::mem::take(&mut inner.alternatives);
    }
    let repetition = match (skipped, looped) {
        _ if alternatives.is_empty() => return Vec::new(),
        (false, false) if alternatives.len() == 1 => return alternatives.swap_remove(0),
        (false, false) => Repetition::Once,
        (true, false) => Repetition::Optional,
        (true, true) => Repetition::ZeroOrMore,
        (false, true) => Repetition::OneOrMore,
    };
    vec![Term::Group(Group { alternatives, repetition })]
}

/// The inverse of [`sequence_of`]: a group or an option that stands alone is opened.
pub fn choice_of(mut sequence: Sequence) -> Alternatives {
    match &mut sequence[..] {
        [Term::Group(group)] if !is_loop(group.repetition) => {
            let exit = (group.repetition == Repetition::Optional).then(Vec::new);
            std::mem::take(&mut group.alternatives).into_iter().chain(exit).collect()
        }
        _ => vec![sequence],
    }
}

pub fn joined(first: &[Term], second: &[Term]) -> Sequence {
    [first, second].concat()
}

/// The Cartesian product: every concatenation of one alternative from each choice.
pub fn product(
    factors: impl IntoIterator<Item = Alternatives>,
    budget: &mut Budget,
) -> Result<Alternatives, Exhausted> {
    /// Each symbol of a product ends up as text, which costs more than a step of a search.
    const STEPS_PER_SYMBOL: usize = 10;
    let mut result = vec![Sequence::new()];
    for factor in factors {
        budget.spend(STEPS_PER_SYMBOL * result.len() * size(&factor))?;
        if let [only] = &factor[..] {
            for sequence in result.iter_mut() {
                sequence.extend_from_slice(only);
            }
        } else {
            budget.spend(STEPS_PER_SYMBOL * size(&result) * factor.len())?;
            result = result.iter().flat_map(|start| factor.iter().map(|end| joined(start, end))).collect();
        }
    }
    Ok(result)
}

/// The first of each set of equal alternatives.
pub fn distinct(alternatives: impl IntoIterator<Item = Sequence>) -> Alternatives {
    let mut alternatives: Alternatives = alternatives.into_iter().collect();
    if alternatives.len() > 1 {
        let mut seen = FxHashSet::default();
        let is_first: Vec<_> = alternatives.iter().map(|sequence| seen.insert(sequence)).collect();
        let mut is_first = is_first.into_iter();
        alternatives.retain(|_| is_first.next() == Some(true));
    }
    alternatives
}

/// Factors the common suffix: `a x | b x | x` becomes `(a | b)? x`, which makes the same decisions.
pub fn with_common_suffix(mut choice: Alternatives) -> Alternatives {
    let [first, _, ..] = &choice[..] else { return choice };
    let shared =
        |other: &Sequence| first.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    let suffix = first[first.len() - choice.iter().map(shared).min().unwrap_or(0)..].to_vec();
    if suffix.is_empty() {
        return choice;
    }
    for sequence in choice.iter_mut() {
        sequence.truncate(sequence.len() - suffix.len());
    }
    vec![joined(&sequence_of(choice), &suffix)]
}

/// Writes each `x x*` as `x+`.
pub fn with_plus_loops(sequence: &[Term]) -> Sequence {
    let mut result = Sequence::new();
    for term in sequence {
        let Term::Group(group) = term else {
            result.push(term.clone());
            continue;
        };
        let body: Alternatives = group.alternatives.iter().map(|inner| with_plus_loops(inner)).collect();
        let once = (group.repetition == Repetition::ZeroOrMore).then(|| sequence_of(body.clone()));
        match once.filter(|once| result.ends_with(once)) {
            Some(once) => {
                result.truncate(result.len() - once.len());
                result.extend(repeat(body, Repetition::OneOrMore));
            }
            None if body == group.alternatives => result.push(term.clone()),
            None => result.extend(repeat(body, group.repetition)),
        }
    }
    result
}

/// Replaces the rules for which `replacement` has an answer, at any depth.
pub fn substituted(sequence: &[Term], replacement: &impl Fn(RuleId) -> Option<Sequence>) -> Sequence {
    let replace = |term: &Term| match term {
        Term::Symbol(symbol) => {
            symbol.nonterminal().and_then(replacement).unwrap_or_else(|| vec![term.clone()])
        }
        Term::Group(group) => {
            regrouped(group, group.alternatives.iter().map(|inner| substituted(inner, replacement)).collect())
        }
    };
    sequence.iter().flat_map(replace).collect()
}

/// Replaces each symbol by a term, and keeps the groups as they are.
pub fn map_symbols(choice: &[Sequence], replace: &mut dyn FnMut(Symbol) -> Term) -> Alternatives {
    let mut map = |term: &Term| match term {
        Term::Symbol(symbol) => replace(*symbol),
        Term::Group(group) => {
            Term::Group(Group { alternatives: map_symbols(&group.alternatives, replace), ..*group })
        }
    };
    choice.iter().map(|sequence| sequence.iter().map(&mut map).collect()).collect()
}

/// A group with other alternatives. If they are the same, it keeps the shape that it was given.
pub fn regrouped(group: &Group, body: Alternatives) -> Sequence {
    if body == group.alternatives { vec![Term::Group(group.clone())] } else { repeat(body, group.repetition) }
}

/// Visits every term, a group before what it holds.
pub fn for_each_term<'a>(choice: &'a [Sequence], visit: &mut impl FnMut(&'a Term)) {
    for term in choice.iter().flatten() {
        visit(term);
        if let Term::Group(group) = term {
            for_each_term(&group.alternatives, visit);
        }
    }
}

/// The symbols in order of appearance, with repeats.
pub fn symbols_in(choice: &[Sequence]) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for_each_term(choice, &mut |term| {
        if let Term::Symbol(symbol) = term {
            symbols.push(*symbol);
        }
    });
    symbols
}

pub fn rules_in(choice: &[Sequence]) -> impl Iterator<Item = RuleId> + use<> {
    symbols_in(choice).into_iter().filter_map(Symbol::nonterminal)
}

/// The size of a choice: one for each symbol, group and ε.
pub fn size(choice: &[Sequence]) -> usize {
    choice.iter().map(|sequence| length(sequence).max(1)).sum()
}

/// The [`size`] of the terms of one sequence.
pub fn length(sequence: &[Term]) -> usize {
    sequence.iter().map(|term| 1 + group_of(term).map_or(0, |group| size(&group.alternatives))).sum()
}

/// How deep the groups nest.
pub fn depth(choice: &[Sequence]) -> usize {
    choice
        .iter()
        .flatten()
        .filter_map(group_of)
        .map(|group| 1 + depth(&group.alternatives))
        .max()
        .unwrap_or(0)
}
