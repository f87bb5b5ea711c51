//! A language without its empty sentence. A nullable rule gets a twin, which is defined on demand.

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
pub struct Twins {
    /// A rule with an action that was left out because it derives only ε.
    pub lost_marker: Option<RuleId>,
    twins: FxHashMap<RuleId, RuleId>,
    /// The rules whose twins were asked for and may lack a definition.
    pending: Vec<RuleId>,
}

impl Twins {
    pub fn twin(&mut self, draft: &mut Draft, rule: RuleId) -> RuleId {
        *self.twins.entry(rule).or_insert_with(|| {
            let twin = draft.add(rule, Purpose::Nonempty);
            draft.promise_first(twin, draft.first_of_rule(rule).clone());
            self.pending.push(rule);
            twin
        })
    }

    pub fn has_twin(&self, rule: RuleId) -> bool {
        self.twins.contains_key(&rule)
    }

    /// A rule whose twin is still to be defined.
    pub fn next_pending(&mut self, draft: &Draft) -> Option<RuleId> {
        std::iter::from_fn(|| self.pending.pop()).find(|rule| !draft.is_defined(self.twins[rule]))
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
                let solid = self.term(draft, term, budget)?;
                result.extend(solid.map(|solid| joined(&solid, &sequence[position + 1..])));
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
            Term::Symbol(symbol) => symbol.nonterminal().map(|rule| vec![reference(self.twin(draft, rule))]),
            Term::Group(group) if is_loop(group.repetition) => {
                Some(repeat(self.rounds(draft, &group.alternatives, budget)?, Repetition::OneOrMore))
            }
            Term::Group(group) => Some(sequence_of(self.choice(draft, &group.alternatives, budget)?)),
        })
    }

    /// Rewrites each loop whose body is nullable, which as a plain rule would be left-recursive.
    pub fn with_solid_loops(
        &mut self,
        draft: &mut Draft,
        choice: &[Sequence],
        budget: &mut Budget,
    ) -> Result<Alternatives, Exhausted> {
        let mut result = Alternatives::new();
        for sequence in choice {
            let mut solid = Sequence::new();
            for term in sequence {
                let Term::Group(group) = term else {
                    solid.push(term.clone());
                    continue;
                };
                solid.extend(if is_loop(group.repetition) && draft.choice_is_nullable(&group.alternatives) {
                    let rounds = self.rounds(draft, &group.alternatives, budget)?;
                    repeat(self.with_solid_loops(draft, &rounds, budget)?, Repetition::ZeroOrMore)
                } else {
                    regrouped(group, self.with_solid_loops(draft, &group.alternatives, budget)?)
                });
            }
            result.push(solid);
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
        let mut rounds = Alternatives::new();
        for sequence in body {
            if !draft.is_nullable(sequence) {
                rounds.push(sequence.clone());
                continue;
            }
            for term in sequence {
                rounds.extend(self.term(draft, term, budget)?);
            }
        }
        Ok(rounds)
    }
}

/// A twin that is tiny, or used once, reads better in place than under a name.
pub fn inline_small_twins(draft: &mut Draft) {
    const DEEPEST: usize = 4;
    const LARGEST: usize = 200;
    let is_twin = |rule: &RuleId| draft.purpose(*rule) == Some(Purpose::Nonempty);
    let mut twins = Vec::new();
    let twins_in = |rule| rules_in(&draft.definition(rule)).filter(is_twin);
    for_each_component(draft.added_rules().filter(is_twin), twins_in, |members| {
        if let [twin] = *members
            && !twins_in(twin).any(|inner| inner == twin)
        {
            twins.push(twin);
        }
    });
    let mut bodies = FxHashMap::default();
    for twin in twins {
        let body = inlined(&draft.definition(twin), &bodies);
        let is_slight = size(&body) <= 2 || (draft.use_count(twin) == 1 && depth(&body) < DEEPEST);
        if is_slight && !body.is_empty() && size(&body) <= LARGEST {
            draft.define(twin, Vec::new());
            bodies.insert(twin, sequence_of(body));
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
    // `x x* | ε`, as a list whose ε was split off comes back, is `x*`.
    let whole = (!result.is_empty() && result != choice)
        .then(|| sequence_of(result.iter().map(|sequence| with_plus_loops(sequence)).collect()));
    let is_star = |whole: &Sequence| matches!(&whole[..], [Term::Group(group)] if group.repetition == Repetition::ZeroOrMore);
    whole.filter(is_star).map_or(result, |star| vec![star])
}
