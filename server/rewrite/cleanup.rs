//! Removes empty alternatives, unit alternatives, duplicates, and what derives no sentence.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::nonempty::NonEmptyRules;
use super::terms::{
    Alternatives, choice_of, distinct, may_be_skipped, product, reference, regrouped, rule_of, sequence_of,
    size, unit_of,
};
use super::{Form, Refusal};
use crate::common::Budget;
use crate::grammar::{RuleId, Sequence, Term};

/// Removing ε changes a rule's language, so each nullable rule `A` is replaced by a new non-empty rule
/// `A'`. A nullable rule that no other rule uses, or that is a start symbol, stays as `A -> A' | ε`.
pub fn remove_empty_alternatives(draft: &mut Draft, budget: &mut Budget) -> Result<(), Refusal> {
    let mut nonempty_rules = NonEmptyRules::default();
    let rules = draft.rules();
    let &first = rules.first().ok_or(Refusal::NotApplicable)?;
    let is_outermost = |&rule: &RuleId| {
        let grammar = draft.source.grammar;
        draft.is_start(rule)
            || grammar.uses(rule.into()).iter().all(|place| grammar.owner(place.rule) == rule)
    };
    let outermost: FxHashSet<_> = rules.iter().copied().filter(is_outermost).collect();
    for &rule in &rules {
        let definition = draft.definition(rule);
        if !draft.rule_is_nullable(rule) {
            let choice = with_optional_nonempty_rules(draft, &mut nonempty_rules, &definition, budget)?;
            if choice[..] != definition[..] {
                draft.check_movable(rule)?;
                draft.define(rule, without_unit_cycle(rule, choice));
            }
            continue;
        }
        draft.check_movable(rule)?;
        let nonempty = nonempty_rules.term(draft, &reference(rule), budget)?;
        if nonempty.is_some() {
            let nonempty_rule = nonempty_rules.rule(draft, rule);
            let choice = nonempty_rules.choice(draft, &definition, budget)?;
            let choice = with_optional_nonempty_rules(draft, &mut nonempty_rules, &choice, budget)?;
            draft.define(nonempty_rule, without_unit_cycle(nonempty_rule, choice));
        }
        draft.define(rule, nonempty.into_iter().chain([Vec::new()]).collect());
        if !outermost.contains(&rule) {
            draft.removed.insert(rule);
        }
    }
    let nullable = draft.list(rules.into_iter().filter(|&rule| draft.rule_is_nullable(rule)));
    draft.record(first, format!("Replaced {nullable} by new rules without ε, which each use may leave out"));
    Ok(())
}

/// Replaces each alternative that is just a rule by the alternatives of that rule, to any depth.
pub fn remove_unit_alternatives(draft: &mut Draft, rule: RuleId, budget: &mut Budget) -> Result<(), Refusal> {
    let (mut choice, mut seen) = (Alternatives::new(), FxHashSet::default());
    let mut pending = vec![vec![reference(rule)]];
    while let Some(sequence) = pending.pop() {
        match unit_of(&sequence) {
            Some(unit) if seen.insert(unit) => {
                draft.check_movable(unit)?;
                let definition = draft.definition(unit);
                budget.spend(size(&definition))?;
                pending.extend(definition.iter().rev().cloned());
                if unit != rule {
                    draft.inlinings.push((unit, rule));
                }
            }
            Some(_) => {}
            None => choice.push(sequence),
        }
    }
    if choice.is_empty() {
        return Err(Refusal::NoBaseCase(draft.list([rule])));
    }
    draft.define(rule, distinct(choice));
    draft.record(
        rule,
        format!("Removed the unit alternatives of `{}`; its trees lose those nodes", draft.name(rule)),
    );
    Ok(())
}

pub fn remove_duplicates(draft: &mut Draft, rule: RuleId) -> Result<(), Refusal> {
    draft.check_movable(rule)?;
    draft.define(rule, without_duplicates(&draft.definition(rule)));
    draft.record(rule, format!("Removed the duplicate alternatives of `{}`", draft.name(rule)));
    Ok(())
}

/// Removes every use of an unproductive rule, which leaves that rule unreachable.
pub fn remove_unproductive_rules(draft: &mut Draft) -> Result<(), Refusal> {
    let analysis = draft.source.analysis;
    let mut pruned = Vec::new();
    for rule in draft.rules() {
        if !analysis.is_productive(rule) {
            if draft.is_start(rule) {
                return Err(Refusal::NoBaseCase(draft.list([rule])));
            }
            continue;
        }
        let definition = draft.definition(rule);
        let choice = productive_part(draft, &definition);
        if choice[..] != definition[..] {
            draft.check_movable(rule)?;
            draft.define(rule, choice);
            pruned.push(rule);
        }
    }
    if let Some(&first) = pruned.first() {
        draft.record(first, format!("Removed what derives no sentence from {}", draft.list(pruned)));
    }
    Ok(())
}

/// Replaces each nullable rule `A` by `A'?` in EBNF, and by both alternatives in plain form.
fn with_optional_nonempty_rules(
    draft: &mut Draft,
    nonempty_rules: &mut NonEmptyRules,
    choice: &[Sequence],
    budget: &mut Budget,
) -> Result<Alternatives, Refusal> {
    let mut result = Alternatives::new();
    for sequence in choice {
        let mut factors = Vec::new();
        for term in sequence {
            factors.push(match term {
                Term::Group(group) => {
                    vec![regrouped(
                        group,
                        with_optional_nonempty_rules(draft, nonempty_rules, &group.alternatives, budget)?,
                    )]
                }
                Term::Symbol(_) if draft.term_is_nullable(term) => {
                    let option = sequence_of(
                        nonempty_rules.term(draft, term, budget)?.into_iter().chain([Vec::new()]).collect(),
                    );
                    if draft.source.form == Form::Plain { choice_of(option) } else { vec![option] }
                }
                Term::Symbol(_) => vec![vec![term.clone()]],
            });
        }
        result.extend(product(factors, budget)?);
    }
    Ok(result)
}

/// Drops `A -> A`, unless it is the only alternative.
fn without_unit_cycle(rule: RuleId, choice: Alternatives) -> Alternatives {
    let mut choice = distinct(choice);
    if choice.len() > 1 {
        choice.retain(|sequence| sequence[..] != [reference(rule)]);
    }
    choice
}

fn without_duplicates(choice: &[Sequence]) -> Alternatives {
    let tidy = |term: &Term| match term {
        Term::Group(group) => regrouped(group, without_duplicates(&group.alternatives)),
        Term::Symbol(_) => vec![term.clone()],
    };
    distinct(choice.iter().map(|sequence| sequence.iter().flat_map(tidy).collect()))
}

fn productive_part(draft: &Draft, choice: &[Sequence]) -> Alternatives {
    let pruned = |term: &Term| match term {
        Term::Group(group) => {
            let body = productive_part(draft, &group.alternatives);
            (!body.is_empty() || may_be_skipped(group.repetition)).then(|| regrouped(group, body))
        }
        Term::Symbol(_) => rule_of(term)
            .is_none_or(|rule| draft.source.analysis.is_productive(rule))
            .then(|| vec![term.clone()]),
    };
    let whole = |sequence: &Sequence| Some(sequence.iter().map(pruned).collect::<Option<Vec<_>>>()?.concat());
    choice.iter().filter_map(whole).collect()
}
