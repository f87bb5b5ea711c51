//! Removes ε from a language. A nullable rule `A` gets a *non-empty rule* for `L(A) − {ε}`, which is
//! defined on demand.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::naming::Purpose;
use super::terms::{
    Alternatives, choice_of, depth, distinct, is_loop, joined, length, reference, regrouped, repeat,
    rules_in, sequence_of, size, substituted, with_plus_loops,
};
use crate::analysis::for_each_component;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Repetition, RuleId, Sequence, Term};

#[derive(Default)]
pub struct NonEmptyRules {
    /// A rule with an action that was left out because it derives only ε.
    pub lost_marker: Option<RuleId>,
    nonempty_rules: FxHashMap<RuleId, RuleId>,
    /// The rules whose non-empty rules were requested and may still lack a definition.
    pending: Vec<RuleId>,
}

impl NonEmptyRules {
    pub fn rule(&mut self, draft: &mut Draft, rule: RuleId) -> RuleId {
        *self.nonempty_rules.entry(rule).or_insert_with(|| {
            let nonempty_rule = draft.add(rule, Purpose::Nonempty);
            draft.promise_first(nonempty_rule, draft.first_of_rule(rule).clone());
            self.pending.push(rule);
            nonempty_rule
        })
    }

    pub fn has_rule(&self, rule: RuleId) -> bool {
        self.nonempty_rules.contains_key(&rule)
    }

    /// A rule whose non-empty rule is still to be defined.
    pub fn next_pending(&mut self, draft: &Draft) -> Option<RuleId> {
        std::iter::from_fn(|| self.pending.pop()).find(|rule| !draft.is_defined(self.nonempty_rules[rule]))
    }

    /// The alternatives for the sentences of a choice other than ε. There may be none.
    pub fn choice(
        &mut self,
        draft: &mut Draft,
        choice: &[Sequence],
        budget: &mut Budget,
    ) -> Result<Alternatives, Exhausted> {
        let mut result = Alternatives::new();
        for sequence in choice {
            if !draft.is_nullable(sequence) {
                result.push(sequence.clone());
                continue;
            }
            for (position, term) in sequence.iter().enumerate() {
                budget.spend(length(&sequence[position..]))?;
                let nonempty = self.term(draft, term, budget)?;
                result.extend(nonempty.map(|nonempty| joined(&nonempty, &sequence[position + 1..])));
            }
        }
        Ok(distinct(result))
    }

    /// A term without ε, or nothing if ε is all that it derives.
    pub fn term(
        &mut self,
        draft: &mut Draft,
        term: &Term,
        budget: &mut Budget,
    ) -> Result<Option<Sequence>, Exhausted> {
        if !draft.term_is_nullable(term) {
            return Ok(Some(vec![term.clone()]));
        }
        if draft.first(std::slice::from_ref(term)).is_empty() {
            self.lost_marker = self.lost_marker.or(draft.action_marker(term));
            return Ok(None);
        }
        Ok(match term {
            Term::Symbol(symbol) => symbol.nonterminal().map(|rule| vec![reference(self.rule(draft, rule))]),
            Term::Group(group) if is_loop(group.repetition) => {
                Some(repeat(self.rounds(draft, &group.alternatives, budget)?, Repetition::OneOrMore))
            }
            Term::Group(group) => Some(sequence_of(self.choice(draft, &group.alternatives, budget)?)),
        })
    }

    /// Rewrites each loop whose body is nullable, which as a plain rule would be left-recursive.
    pub fn with_nonempty_loops(
        &mut self,
        draft: &mut Draft,
        choice: &[Sequence],
        budget: &mut Budget,
    ) -> Result<Alternatives, Exhausted> {
        let mut result = Alternatives::new();
        for sequence in choice {
            let mut nonempty = Sequence::new();
            for term in sequence {
                let Term::Group(group) = term else {
                    nonempty.push(term.clone());
                    continue;
                };
                nonempty.extend(
                    if is_loop(group.repetition) && draft.choice_is_nullable(&group.alternatives) {
                        let rounds = self.rounds(draft, &group.alternatives, budget)?;
                        repeat(self.with_nonempty_loops(draft, &rounds, budget)?, Repetition::ZeroOrMore)
                    } else {
                        regrouped(group, self.with_nonempty_loops(draft, &group.alternatives, budget)?)
                    },
                );
            }
            result.push(nonempty);
        }
        Ok(result)
    }

    /// A loop's body without ε. Under a loop, `a? b?` is `a | b`.
    fn rounds(
        &mut self,
        draft: &mut Draft,
        body: &[Sequence],
        budget: &mut Budget,
    ) -> Result<Alternatives, Exhausted> {
        let split = |sequence: &Sequence| match draft.is_nullable(sequence) {
            true => sequence.iter().map(|term| vec![term.clone()]).collect(),
            false => vec![sequence.clone()],
        };
        let rounds: Alternatives = body.iter().flat_map(split).collect();
        self.choice(draft, &rounds, budget)
    }
}

/// Inlines each non-empty rule that is tiny or used once, which reads better than a new name.
pub fn inline_small_nonempty_rules(draft: &mut Draft) {
    const MAX_DEPTH: usize = 4;
    const MAX_SIZE: usize = 200;
    let is_nonempty_rule = |rule: &RuleId| draft.purpose(*rule) == Some(Purpose::Nonempty);
    let mut nonempty_rules = Vec::new();
    let nonempty_rules_in = |rule| rules_in(&draft.definition(rule)).filter(is_nonempty_rule);
    for_each_component(draft.added_rules().filter(is_nonempty_rule), nonempty_rules_in, |members| {
        if let [nonempty_rule] = *members
            && !nonempty_rules_in(nonempty_rule).any(|inner| inner == nonempty_rule)
        {
            nonempty_rules.push(nonempty_rule);
        }
    });
    let mut bodies = FxHashMap::default();
    for nonempty_rule in nonempty_rules {
        let body = inlined(&draft.definition(nonempty_rule), &bodies);
        let is_small = size(&body) <= 2 || (draft.use_count(nonempty_rule) == 1 && depth(&body) < MAX_DEPTH);
        if is_small && !body.is_empty() && size(&body) <= MAX_SIZE {
            draft.define(nonempty_rule, Vec::new());
            bodies.insert(nonempty_rule, sequence_of(body));
        }
    }
    if !bodies.is_empty() {
        for rule in draft.defined_rules() {
            draft.define(rule, inlined(&draft.definition(rule), &bodies));
        }
    }
}

fn inlined(choice: &[Sequence], bodies: &FxHashMap<RuleId, Sequence>) -> Alternatives {
    let result = distinct(choice.iter().flat_map(|sequence| {
        let result = substituted(sequence, &|rule| bodies.get(&rule).cloned());
        if result == *sequence { vec![result] } else { choice_of(result) }
    }));
    // A list whose ε was split off comes back as `x x* | ε`, which is `x*`.
    let whole = (!result.is_empty() && result != choice)
        .then(|| sequence_of(result.iter().map(|sequence| with_plus_loops(sequence)).collect()));
    let is_star = |whole: &Sequence| matches!(&whole[..], [Term::Group(group)] if group.repetition == Repetition::ZeroOrMore);
    whole.filter(is_star).map_or(result, |star| vec![star])
}
