//! Refactorings that move text between rules: inline, extract, EBNF to plain rules and back.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::naming::Purpose;
use super::plain::Flattener;
use super::terms::{
    Alternatives, choice_of, depth, distinct, joined, product, reference, repeat, rules_in, sequence_of,
    size, substituted,
};
use super::{Form, Refusal, Target};
use crate::common::Budget;
use crate::grammar::{Repetition, RuleId, Sequence, Term};

/// A part of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    /// The index of the alternative and of the term for each enclosing group, outermost first.
    pub path: Vec<(usize, usize)>,
    pub alternatives: Range<usize>,
    /// Within a single alternative. Without it, the alternatives are selected whole.
    pub terms: Option<Range<usize>>,
}

pub fn inline(draft: &mut Draft, rule: RuleId, into: Target, budget: &mut Budget) -> Result<(), Refusal> {
    draft.check_movable(rule)?;
    let users = match into {
        Target::Rule(user) => vec![user],
        Target::Everything => users_of(draft, rule),
    };
    let body = draft.definition(rule).to_vec();
    let in_place = sequence_of(body.clone());
    for &user in &users {
        draft.check_movable(user)?;
        let mut choice = Alternatives::new();
        for sequence in draft.definition(user).iter() {
            let uses = rules_in(std::slice::from_ref(sequence)).filter(|&used| used == rule).count();
            budget.spend(uses * size(&body))?;
            let replaced =
                |terms: &[Term]| substituted(terms, &|used| (used == rule).then(|| in_place.clone()));
            let options = |term: &Term| match *term == reference(rule) {
                true => body.clone(),
                false => vec![replaced(std::slice::from_ref(term))],
            };
            if draft.source.form == Form::Plain || sequence.len() == 1 {
                choice.extend(product(sequence.iter().map(options), budget)?);
            } else {
                choice.push(replaced(sequence));
            }
        }
        draft.define(user, distinct(choice));
        draft.inlinings.push((rule, user));
    }
    draft.record(rule, format!("Inlined `{}` into {}", draft.name(rule), draft.list(users)));
    remove_if_unused(draft, rule);
    Ok(())
}

pub fn extract(draft: &mut Draft, rule: RuleId, selection: &Selection) -> Result<(), Refusal> {
    draft.check_movable(rule)?;
    let added = draft.add(rule, Purpose::Part);
    let mut definition = draft.definition(rule).to_vec();
    let body = cut(&mut definition, selection, reference(added)).ok_or(Refusal::NotApplicable)?;
    draft.define(added, body);
    draft.define(rule, definition);
    draft.record(rule, format!("Extracted a rule from `{}`", draft.name(rule)));
    Ok(())
}

pub fn to_plain_rules(draft: &mut Draft, target: Target) {
    let mut rules = target.rules(draft);
    rules.retain(|&rule| depth(&draft.definition(rule)) > 0);
    draft
        .refusals
        .extend(rules.iter().filter_map(|&rule| draft.check_movable(rule).err()).collect::<Vec<_>>());
    rules.retain(|&rule| !draft.is_pinned(rule));
    let mut flattener = Flattener::new(draft, FxHashSet::default());
    for &rule in rules.iter() {
        flattener.flatten(rule, &[]);
    }
    if let Some(&first) = rules.first() {
        draft.record(
            first,
            format!("Wrote the groups, options and loops of {} as plain rules", draft.list(rules)),
        );
    }
}

/// Whether a rule spells out a loop, by recursion at one of its ends, or an option, by an ε.
pub fn is_list_or_option(rule: RuleId, choice: &[Sequence]) -> bool {
    as_loop(rule, choice).is_some()
}

/// Rewrites a list or an option with `*`, `+` or `?`. A tail rule is then inlined into its only user.
pub fn to_loop(draft: &mut Draft, rule: RuleId) -> Result<(), Refusal> {
    draft.check_movable(rule)?;
    let sequence = as_loop(rule, &draft.definition(rule)).ok_or(Refusal::NotApplicable)?;
    draft.define(rule, vec![sequence.clone()]);
    draft.record(rule, format!("Wrote `{}` with `*`, `+` or `?`; its trees become flat", draft.name(rule)));

    let &[user] = &users_of(draft, rule)[..] else { return Ok(()) };
    let mut choice = draft.definition(user).to_vec();
    let tails = choice.iter().filter(|alternative| alternative.last() == Some(&reference(rule))).count();
    let is_tail =
        sequence.len() == 1 && tails == draft.use_count(rule) && (tails == 1 || tails == choice.len());
    if !is_tail || draft.is_start(rule) || draft.is_pinned(user) {
        return Ok(());
    }
    if tails > 1 {
        for alternative in choice.iter_mut() {
            alternative.pop();
        }
        choice = vec![joined(&sequence_of(choice), &[reference(rule)])];
    }
    let replaced =
        |alternative: &Sequence| substituted(alternative, &|used| (used == rule).then(|| sequence.clone()));
    draft.define(user, choice.iter().map(replaced).collect());
    draft.inlinings.push((rule, user));
    remove_if_unused(draft, rule);
    Ok(())
}

/// `A -> α A | β | A γ` is `α* β γ*`.
fn as_loop(rule: RuleId, choice: &[Sequence]) -> Option<Sequence> {
    let own = reference(rule);
    let [mut before, mut bases, mut after] = <[Alternatives; 3]>::default();
    for sequence in choice {
        match &sequence[..] {
            [first, .., last] if *first == own && *last == own => return None,
            [first, round @ ..] if *first == own => after.push(round.to_vec()),
            [round @ .., last] if *last == own => before.push(round.to_vec()),
            _ => bases.push(sequence.clone()),
        }
    }
    let is_option = bases.len() > 1 && bases.iter().any(Vec::is_empty);
    if bases.is_empty() || (before.is_empty() && after.is_empty() && !is_option) {
        return None;
    }
    let (base, star) = (sequence_of(bases), |rounds| repeat(rounds, Repetition::ZeroOrMore));
    let separator = if let [round] = &before[..] { round.strip_prefix(&base[..]) } else { None };
    Some(match separator {
        // `(x ',')* x` is better known as `x (',' x)*`, which is LL(1).
        Some(separator) => [base.clone(), star(vec![joined(separator, &base)]), star(after)].concat(),
        None => [star(before), base, star(after)].concat(),
    })
}

/// Puts `replacement` in the place of the selection, and returns what was there.
fn cut(mut choice: &mut Alternatives, selection: &Selection, replacement: Term) -> Option<Alternatives> {
    for &(alternative, term) in &selection.path {
        let Term::Group(group) = choice.get_mut(alternative)?.get_mut(term)? else { return None };
        choice = &mut group.alternatives;
    }
    let Some(terms) = selection.terms.clone() else {
        choice.get(selection.alternatives.clone())?;
        return Some(choice.splice(selection.alternatives.clone(), [vec![replacement]]).collect());
    };
    let sequence =
        choice.get_mut(selection.alternatives.start).filter(|sequence| terms.end <= sequence.len())?;
    let taken: Sequence = sequence.splice(terms, [replacement]).collect();
    let is_bare_group = matches!(&taken[..], [Term::Group(group)] if group.repetition == Repetition::Once);
    Some(if is_bare_group { choice_of(taken) } else { vec![taken] })
}

/// The other named rules of the source that use a rule.
fn users_of(draft: &Draft, rule: RuleId) -> Vec<RuleId> {
    let grammar = draft.source.grammar;
    let mut users: Vec<_> = grammar.uses(rule.into()).iter().map(|place| grammar.owner(place.rule)).collect();
    users.sort_unstable();
    users.dedup();
    users.retain(|&user| user != rule);
    users
}

fn remove_if_unused(draft: &mut Draft, rule: RuleId) {
    if draft.use_count(rule) == 0 && !draft.is_start(rule) {
        draft.removed.insert(rule);
    }
}
