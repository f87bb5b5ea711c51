//! Repairs one rule, cluster by cluster of overlapping alternatives, and says what it did.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Expanded, Failure};
use super::expression::{self, Expression};
use super::ll1_checker::{Ll1Checker, Scope};
use super::work::Work;
use super::{prefixes, subsumption, token_lists};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Repetition, RuleId, Sequence, Symbol, Term};
use crate::rewrite::Form;
use crate::rewrite::draft::Draft;
use crate::rewrite::naming::Purpose;
use crate::rewrite::terms::{
    Alternatives, choice_of, distinct, joined, reference, regrouped, rules_in, sequence_of, size, symbols_in,
};

#[derive(Clone, Copy)]
pub struct Options {
    pub scope: Scope,
    pub inlining: Inlining,
}

/// How much a repair may inline, and grow by that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inlining {
    /// Only the prefixes that are written out are factored.
    None,
    /// The rule's own groups may be multiplied out, if the result is no larger and adds no recursion.
    GroupsOnly,
    /// To about the size of the text that it replaces.
    Frugal,
    /// To 1.5 times that size.
    Modest,
    /// To a few times the text that it draws on.
    Generous,
}

pub struct Repairer<'r, 'a> {
    pub draft: &'r mut Draft<'a>,
    pub checker: Ll1Checker,
    /// Whether a repair failed only for its size.
    pub hit_size_limit: bool,
    options: Options,
    /// What was done to the current rule.
    work: Work,
    /// How often determinising has failed on these alternatives.
    failures: FxHashMap<Alternatives, u8>,
    /// The rules that were refused for a pin, or whose first token was tried.
    tried: FxHashSet<RuleId>,
    /// The first of the rules that this repairer adds.
    first_added: RuleId,
}

impl<'r, 'a> Repairer<'r, 'a> {
    pub fn new(draft: &'r mut Draft<'a>, options: Options) -> Self {
        let checker = Ll1Checker::new(draft, options.scope, options.inlining >= Inlining::Frugal);
        let (work, failures, tried) = Default::default();
        Self {
            first_added: draft.upcoming(0),
            draft,
            checker,
            options,
            work,
            failures,
            tried,
            hit_size_limit: false,
        }
    }

    /// Whether the repairs have taken the last use of a rule, so that it will be dropped.
    fn is_abandoned(&self, rule: RuleId) -> bool {
        self.draft.use_count(rule) == 0
            && !self.draft.is_start(rule)
            && !self.draft.keeps_rules
            && self.options.scope == Scope::AllConflicts
            && (self.draft.is_added(rule) || self.draft.source.analysis.is_reachable(rule))
    }

    /// Tells whether the rule changed.
    pub fn rule(&mut self, rule: RuleId, budget: &mut Budget) -> Result<bool, Exhausted> {
        budget.spend(size(&self.draft.definition(rule)))?;
        if self.is_abandoned(rule) || self.is_decidable(rule) {
            return Ok(false);
        }
        if let Err(refusal) = self.draft.check_movable(rule) {
            if self.tried.insert(rule) {
                self.draft.refusals.push(refusal);
            }
            return Ok(false);
        }
        // Factoring the rule's own name out of a left-recursive rule would only obscure it.
        let repairs_all = self.options.scope == Scope::AllConflicts;
        if repairs_all && self.draft.corners(rule).contains(&rule) {
            return Ok(false);
        }
        self.work = Work::default();
        let mut changed = self.redefine(rule, budget)?;
        if changed {
            self.draft.record(rule, self.work.describe(self.draft, rule));
        }
        if repairs_all && self.options.inlining >= Inlining::Frugal && !self.is_decidable(rule) {
            changed |= self.split_first_token(rule, budget)?;
        }
        Ok(changed)
    }

    fn is_decidable(&mut self, rule: RuleId) -> bool {
        self.checker.enter(self.draft, rule);
        self.checker.is_decidable(self.draft, &self.draft.definition(rule))
    }

    fn redefine(&mut self, rule: RuleId, budget: &mut Budget) -> Result<bool, Exhausted> {
        let definition = self.draft.definition(rule);
        let mut simplified = definition.to_vec();
        if self.options.scope == Scope::AllConflicts {
            simplified = without_needless_options(self.draft, &simplified);
            self.work.dropped_options = simplified[..] != definition[..];
        }
        let repaired = self.choice(rule, &simplified, true, budget)?;
        let changed = repaired[..] != definition[..];
        if changed {
            self.define(rule, repaired);
        }
        Ok(changed)
    }

    fn define(&mut self, rule: RuleId, choice: Alternatives) {
        self.draft.define(rule, choice);
        self.checker.forget(rule);
    }

    /// Tries `A -> t α` as `A -> t R` and `R -> α`. Inlining an `A` inside `α` then gives `t R`, and ends. This
    /// repairs `W -> p W q | p p`, and XML, where `<` starts both a child element and the end tag.
    fn split_first_token(&mut self, rule: RuleId, budget: &mut Budget) -> Result<bool, Exhausted> {
        let definition = self.draft.definition(rule);
        let Some(token @ Term::Symbol(Symbol::Terminal(_))) = definition[0].first() else { return Ok(false) };
        let rest = |sequence: &Sequence| {
            Some(choice_of(sequence.strip_prefix(std::slice::from_ref(token))?.to_vec()))
        };
        let Some(rests) = definition.iter().map(rest).collect::<Option<Vec<_>>>() else { return Ok(false) };
        if rule >= self.first_added || !self.tried.insert(rule) {
            return Ok(false);
        }
        let added = self.draft.add(rule, Purpose::Rest);
        self.define(added, distinct(rests.concat()));
        self.define(rule, vec![vec![token.clone(), reference(added)]]);
        self.work = Work::default();
        let outcome = self.draft.analyse_added_rules(budget).and_then(|()| {
            self.checker.enter(self.draft, added);
            self.redefine(added, budget)
        });
        // FOLLOW-LAST of the rule's users may have changed with it.
        if outcome == Ok(true) && self.work.expanded.rules.contains(&rule) {
            self.checker.forget_follow_lasts();
            if self.is_decidable(added) {
                let (name, token) = (self.draft.name(rule), self.draft.spell(std::slice::from_ref(token)));
                let mut step = format!("Split `{token}` off `{name}`, and factored it across the recursion");
                let inlined = self.work.list_inlined(self.draft, rule);
                if !inlined.is_empty() {
                    step += &format!(", inlining {inlined}");
                }
                self.draft
                    .record(rule, format!("{step}; in trees, a nested `{name}` starts after its `{token}`"));
                return Ok(true);
            }
        }
        for unused in (added.index()..self.draft.upcoming(0).index()).map(RuleId::new) {
            self.define(unused, Vec::new());
        }
        self.define(rule, definition.to_vec());
        outcome.map(|_| false)
    }

    fn choice(
        &mut self,
        rule: RuleId,
        choice: &[Sequence],
        is_whole_rule: bool,
        budget: &mut Budget,
    ) -> Result<Alternatives, Exhausted> {
        let choice = distinct(choice.to_vec());
        let clusters = self.checker.clusters_of(self.draft, &choice);
        let mut places = vec![Alternatives::new(); choice.len()];
        for members in &clusters {
            let cluster: Alternatives = members.iter().map(|&index| choice[index].clone()).collect();
            let repaired =
                self.cluster(rule, cluster.clone(), is_whole_rule && clusters.len() == 1, budget)?;
            // An unchanged alternative keeps its position. New ones take that of the first replaced one.
            let survivors: FxHashSet<_> = repaired.iter().collect();
            let vacancy = members.iter().find(|&&index| !survivors.contains(&choice[index]));
            let vacancy = *vacancy.unwrap_or(&members[0]);
            let place_of: FxHashMap<_, _> = cluster.iter().zip(members).collect();
            for sequence in repaired {
                places[place_of.get(&sequence).map_or(vacancy, |&&index| index)].push(sequence);
            }
        }
        Ok(distinct(places.into_iter().flatten()))
    }

    fn cluster(
        &mut self,
        rule: RuleId,
        mut cluster: Alternatives,
        is_whole_rule: bool,
        budget: &mut Budget,
    ) -> Result<Alternatives, Exhausted> {
        const MAX_FAILURES: u8 = 2;
        budget.spend(size(&cluster))?;
        if self.checker.is_decidable(self.draft, &cluster) {
            return Ok(cluster);
        }
        let factored = prefixes::factor(self.draft, rule, &cluster, budget)?;
        if self.checker.is_decidable(self.draft, &factored) {
            self.work.factored = true;
            return Ok(factored);
        }

        let Options { scope, inlining } = self.options;
        let is_hopeless = self.failures.get(&cluster).is_some_and(|&count| count >= MAX_FAILURES);
        if !is_hopeless {
            if scope == Scope::AllConflicts
                && inlining >= Inlining::Frugal
                && self.drop_subsumed(rule, &mut cluster, budget)
            {
                return self.choice(rule, &cluster, is_whole_rule, budget);
            }
            let (open, closing) = self.split_off_closing(&cluster);
            let is_whole_rule = is_whole_rule && closing.is_empty();
            if let Some(choice) = self.determinise(rule, &open, is_whole_rule, 0, budget)? {
                return Ok(if closing.is_empty() {
                    choice
                } else {
                    vec![joined(&sequence_of(choice), &closing)]
                });
            }
            *self.failures.entry(cluster.clone()).or_default() += 1;
        }

        // Factoring that leaves an overlap between alternatives only moves the conflict.
        if factored != cluster
            && (scope == Scope::Prefixes || self.checker.has_no_overlap(self.draft, &factored))
        {
            self.work.factored = true;
            cluster = factored;
        }
        cluster.iter().map(|sequence| self.groups(rule, sequence, budget)).collect()
    }

    /// Parts a lone alternative from the tokens that close it, if they have no part in its conflict. A helper
    /// rule then holds no `}` whose `{` stands elsewhere.
    fn split_off_closing(&mut self, cluster: &[Sequence]) -> (Alternatives, Sequence) {
        if let [sequence] = cluster {
            let is_token = |term: &&Term| matches!(term, Term::Symbol(Symbol::Terminal(_)));
            let (open, closing) =
                sequence.split_at(sequence.len() - sequence.iter().rev().take_while(is_token).count());
            let next = self.draft.first(closing);
            let is_apart = |term: &Term| {
                !self.checker.follow_last(self.draft, term).intersects(&next)
                    && !symbols_in(&[vec![term.clone()]])
                        .into_iter()
                        .any(|symbol| self.draft.first(&[Term::Symbol(symbol)]).intersects(&next))
            };
            if self.draft.source.form == Form::Ebnf && open.iter().all(is_apart) {
                return (vec![open.to_vec()], closing.to_vec());
            }
        }
        (cluster.to_vec(), Sequence::new())
    }

    fn drop_subsumed(&mut self, rule: RuleId, cluster: &mut Alternatives, budget: &mut Budget) -> bool {
        let count = cluster.len();
        while let Some((special, general)) = subsumption::find(self.draft, rule, cluster, budget) {
            let general = cluster[general].clone();
            self.work.dropped.push([cluster.remove(special), general]);
        }
        cluster.len() < count
    }

    fn groups(
        &mut self,
        rule: RuleId,
        sequence: &[Term],
        budget: &mut Budget,
    ) -> Result<Sequence, Exhausted> {
        let mut result = Sequence::new();
        for (index, term) in sequence.iter().enumerate() {
            let Term::Group(group) = term else {
                result.push(term.clone());
                continue;
            };
            let (before, work) = (&group.alternatives[..], self.work.clone());
            let after = self.choice(rule, before, false, budget)?;
            // A repair that only moves the conflict to the group's end is not worth the author's text.
            if after != before
                && self.checker.gains_follow_conflict(
                    self.draft,
                    [before, &after],
                    &self.draft.first(&sequence[index + 1..]),
                )
            {
                self.work = work;
                result.push(term.clone());
            } else {
                result.extend(regrouped(group, after));
            }
        }
        Ok(result)
    }

    /// `None` if the construction fails or its result is not worth it.
    fn determinise(
        &mut self,
        rule: RuleId,
        cluster: &[Sequence],
        is_whole_rule: bool,
        split_count: usize,
        budget: &mut Budget,
    ) -> Result<Option<Alternatives>, Exhausted> {
        const MAX_SPLITS: usize = 4;
        let Options { scope, inlining } = self.options;
        // Factoring alone need not end: it stops at the rules that it has added.
        if inlining == Inlining::None
            || (scope == Scope::Prefixes && (cluster.len() == 1 || rule >= self.first_added))
        {
            return Ok(None);
        }
        let steps = 2000 + 20 * size(cluster) as u64;
        let steps = if inlining <= Inlining::Frugal { steps } else { 10 * steps };
        let outcome: Result<_, Failure> = budget.share(steps, |budget| {
            let automaton = Automaton::new(self.draft, &mut self.checker, cluster, scope, budget)?;
            let own_name = is_whole_rule.then_some(rule);
            Ok((expression::of(&automaton.graph, self.draft, own_name, budget)?, automaton.expanded))
        });
        budget.spend(1)?;
        let (expression, expanded) = match outcome {
            Ok(found) => found,
            Err(Failure::InTokenList(list, tokens))
                if inlining > Inlining::Frugal && split_count < MAX_SPLITS =>
            {
                let before = self.draft.definition(list).to_vec();
                let Some(others) = token_lists::split(self.draft, list, &tokens) else { return Ok(None) };
                self.checker.forget(list);
                let outcome = self.determinise(rule, cluster, is_whole_rule, split_count + 1, budget);
                if matches!(outcome, Ok(Some(_))) {
                    self.work.split_lists.push(list);
                } else {
                    self.define(list, before);
                    self.define(others, Vec::new());
                }
                return outcome;
            }
            Err(failure) => {
                self.hit_size_limit |= matches!(failure, Failure::Exhausted | Failure::InTokenList(..))
                    && inlining <= Inlining::Frugal;
                return Ok(None);
            }
        };
        let own_uses = |choice: &[Sequence]| rules_in(choice).filter(|&used| used == rule).count();
        let nests =
            !expression.rules.is_empty() || (own_uses(&expression.choice) > 0 && own_uses(cluster) == 0);
        let unrolls = expanded.rules.contains(&rule);
        if (inlining == Inlining::GroupsOnly && nests) || (scope == Scope::Prefixes && unrolls) {
            return Ok(None);
        }
        if expression.size() > self.allowance(cluster, &expanded) {
            self.hit_size_limit = true;
            return Ok(None);
        }
        let Expression { choice, rules } = expression;
        for choice in rules {
            let added = self.draft.add(rule, Purpose::Rest);
            self.draft.define(added, choice);
        }
        self.draft.analyse_added_rules(budget)?;
        self.work.nests |= nests && expanded.rules.is_empty();
        self.work.determinised = true;
        self.draft.inlinings.extend(expanded.rules.iter().map(|&inlined| (inlined, rule)));
        self.work.expanded.absorb(expanded);
        Ok(Some(choice))
    }

    fn allowance(&self, cluster: &[Sequence], expanded: &Expanded) -> usize {
        let size_of = |rule: &RuleId| size(&self.draft.definition(*rule));
        let freed: usize =
            expanded.rules.iter().filter(|&&rule| self.draft.use_count(rule) == 1).map(size_of).sum();
        match self.options.inlining {
            Inlining::None | Inlining::GroupsOnly => size(cluster) + 3,
            Inlining::Frugal => size(cluster) + freed + 8,
            Inlining::Modest => 3 * (size(cluster) + freed) / 2 + 30,
            Inlining::Generous => {
                4 * (size(cluster) + expanded.rules.iter().map(size_of).sum::<usize>()) + 30
            }
        }
    }
}

/// Writes `x?` as `x` wherever `x` is nullable.
fn without_needless_options(draft: &Draft, choice: &[Sequence]) -> Alternatives {
    let simplified = |term: &Term| {
        let Term::Group(group) = term else { return vec![term.clone()] };
        let body = without_needless_options(draft, &group.alternatives);
        let is_needless = group.repetition == Repetition::Optional && draft.choice_is_nullable(&body);
        if is_needless { sequence_of(body) } else { regrouped(group, body) }
    };
    choice.iter().map(|sequence| sequence.iter().flat_map(simplified).collect()).collect()
}
