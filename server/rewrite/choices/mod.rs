//! Makes each choice of a rule LL(1), with the smallest change that works.
//!
//! Only overlapping alternatives are touched. Common prefixes are factored first. If that is not enough,
//! the alternatives are determinised as a regular expression, which inlines only the rules that hide a
//! conflict. If that diverges, the result of plain factoring is kept.

mod automaton;
mod expression;
mod ll1_checker;
mod prefixes;
mod suffixes;

pub use ll1_checker::Scope;
pub use prefixes::shares_a_prefix;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::naming::Purpose;
use super::terms::{Alternatives, distinct, regrouped, rules_in, size};
use super::{Progress, Stage};
use crate::analysis::for_each_component;
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Sequence, Term};
use automaton::{Automaton, Expanded, Failure};
use ll1_checker::Ll1Checker;

#[derive(Clone, Copy)]
pub struct Options {
    pub scope: Scope,
    pub inlining: Inlining,
    /// Whether to factor alternatives that will still overlap afterwards.
    pub keeps_partial_repairs: bool,
}

/// How much a repair may grow by inlining.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inlining {
    None,
    /// A little beyond the text that it replaces.
    Modest,
    /// To a few times the text that it draws on.
    Generous,
}

/// Repairs `rules`, and tells whether more generous inlining would have repaired more. When the budget
/// ends the draft is still valid, and holds the repairs made so far.
pub fn repair(
    draft: &mut Draft,
    rules: &[RuleId],
    options: Options,
    budget: &mut Budget,
    progress: &mut dyn FnMut(Progress),
) -> Result<bool, Exhausted> {
    let order = bottom_up_order(draft, rules);
    let mut repairer = Repairer::new(draft, options);
    let outcome = repairer.passes(order, budget, progress);
    let mut steps = std::mem::take(&mut repairer.steps);
    steps.retain(|&(rule, _)| !repairer.is_abandoned(repairer.draft.origin(rule)));
    repairer.draft.report_in_file_order(steps);
    outcome.map(|()| repairer.hit_size_limit)
}

fn bottom_up_order(draft: &Draft, rules: &[RuleId]) -> Vec<RuleId> {
    let wanted: FxHashSet<_> = rules.iter().copied().collect();
    let mut order = Vec::new();
    let used = |rule| rules_in(&draft.definition(rule)).filter(|used| wanted.contains(used));
    for_each_component(rules.iter().copied(), used, |members| order.extend(members.iter().rev()));
    order
}

struct Repairer<'r, 'a> {
    draft: &'r mut Draft<'a>,
    checker: Ll1Checker,
    options: Options,
    /// What was inlined into the current rule.
    expanded: Expanded,
    /// How often determinising has failed on these alternatives.
    failures: FxHashMap<Alternatives, u8>,
    refused: FxHashSet<RuleId>,
    steps: Vec<(RuleId, String)>,
    /// Whether a repair was found but rejected for its size.
    hit_size_limit: bool,
}

impl<'r, 'a> Repairer<'r, 'a> {
    fn new(draft: &'r mut Draft<'a>, options: Options) -> Self {
        let checker = Ll1Checker::new(draft, options.scope);
        let (expanded, failures, refused, steps) = Default::default();
        Self { draft, checker, options, expanded, failures, refused, steps, hit_size_limit: false }
    }

    /// A repair can enlarge FOLLOW-LAST of a rule, and so expose a conflict in a rule visited earlier.
    fn passes(
        &mut self,
        mut order: Vec<RuleId>,
        budget: &mut Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<(), Exhausted> {
        const MAX_PASSES: usize = 8;
        for _ in 0..MAX_PASSES {
            let (mut done, mut changed) = (0, false);
            self.checker.forget_follow_lasts();
            while let Some(&rule) = order.get(done) {
                progress(Progress { stage: Stage::Factoring, done, total: order.len() });
                done += 1;
                let first_added = self.draft.upcoming(0).index();
                if self.rule(rule, budget)? {
                    changed = true;
                    order.extend((first_added..self.draft.upcoming(0).index()).map(RuleId::new));
                }
            }
            if !changed {
                break;
            }
        }
        Ok(())
    }

    /// Whether the repairs have taken the last use of a rule, so that it will be dropped.
    fn is_abandoned(&self, rule: RuleId) -> bool {
        self.draft.use_count(rule) == 0
            && !self.draft.is_start(rule)
            && self.options.scope == Scope::AllConflicts
            && (self.draft.is_added(rule) || self.draft.source.analysis.is_reachable(rule))
    }

    /// Tells whether the rule changed.
    fn rule(&mut self, rule: RuleId, budget: &mut Budget) -> Result<bool, Exhausted> {
        let definition = self.draft.definition(rule);
        budget.spend(size(&definition))?;
        self.checker.enter(self.draft, rule);
        if self.is_abandoned(rule) || self.checker.is_decidable(self.draft, &definition) {
            return Ok(false);
        }
        if let Err(refusal) = self.draft.check_movable(rule) {
            if self.refused.insert(rule) {
                self.draft.refusals.push(refusal);
            }
            return Ok(false);
        }
        self.expanded = Expanded::default();
        let repaired = self.choice(rule, &definition, true, budget)?;
        if repaired[..] == definition[..] {
            return Ok(false);
        }
        let step = self.describe(rule, distinct(definition.to_vec()) == repaired);
        self.steps.push((rule, step));
        self.draft.define(rule, repaired);
        self.checker.forget_follow_last_of(rule);
        Ok(true)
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
            let repaired = self.cluster(rule, &cluster, is_whole_rule && clusters.len() == 1, budget)?;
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
        cluster: &[Sequence],
        is_whole_rule: bool,
        budget: &mut Budget,
    ) -> Result<Alternatives, Exhausted> {
        budget.spend(size(cluster))?;
        if self.checker.is_decidable(self.draft, cluster) {
            return Ok(cluster.to_vec());
        }
        let factored = prefixes::factor(self.draft, rule, cluster, budget)?;
        if self.checker.is_decidable(self.draft, &factored) {
            return Ok(factored);
        }
        let scope = self.options.scope;
        if let Some(choice) = self.determinise(rule, cluster, scope, is_whole_rule, budget)? {
            return Ok(choice);
        }
        let mut best = if self.options.keeps_partial_repairs { factored } else { cluster.to_vec() };
        if self.options.keeps_partial_repairs && scope == Scope::AllConflicts && best.len() > 1 {
            best = self.determinise(rule, cluster, Scope::Prefixes, is_whole_rule, budget)?.unwrap_or(best);
        }
        best.iter().map(|sequence| self.groups(rule, sequence, budget)).collect()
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
            let (before, expanded) = (&group.alternatives[..], self.expanded.clone());
            let after = self.choice(rule, before, false, budget)?;
            // A repair that only moves the conflict to the group's end is not worth the author's text.
            if after != before
                && self.checker.gains_follow_conflict(
                    self.draft,
                    [before, &after],
                    &self.draft.first(&sequence[index + 1..]),
                )
            {
                self.expanded = expanded;
                result.push(term.clone());
            } else {
                result.extend(regrouped(group, after));
            }
        }
        Ok(result)
    }

    /// `None` if the construction fails or its expression is too large.
    fn determinise(
        &mut self,
        rule: RuleId,
        cluster: &[Sequence],
        scope: Scope,
        is_whole_rule: bool,
        budget: &mut Budget,
    ) -> Result<Option<Alternatives>, Exhausted> {
        const MAX_FAILURES: u8 = 4;
        let is_hopeless = self.failures.get(cluster).is_some_and(|&count| count >= MAX_FAILURES);
        let has_no_overlap = scope == Scope::Prefixes && cluster.len() == 1;
        if is_hopeless || has_no_overlap || self.options.inlining == Inlining::None {
            return Ok(None);
        }
        let attempt = 20_000 + 200 * size(cluster) as u64;
        let outcome: Result<_, Failure> = budget.share(attempt, |budget| {
            let automaton = Automaton::new(self.draft, &mut self.checker, cluster, scope, budget)?;
            let own_name = is_whole_rule.then_some(rule);
            Ok((expression::of(&automaton.graph, self.draft, own_name, budget)?, automaton.expanded))
        });
        // A partial repair must not copy a rule, because that would copy its conflicts.
        let is_partial = scope != self.options.scope;
        let accepted = outcome.ok().filter(|(expression, expanded)| {
            let fits = expression.size() <= self.allowance(cluster, expanded);
            self.hit_size_limit |= !fits && !is_partial;
            fits && !(is_partial && expanded.rules.iter().any(|&rule| self.draft.use_count(rule) > 1))
        });
        let Some((expression, expanded)) = accepted else {
            budget.spend(1)?;
            *self.failures.entry(cluster.to_vec()).or_default() += 1;
            return Ok(None);
        };
        for choice in expression.rules {
            let added = self.draft.add(rule, Purpose::Rest);
            self.draft.define(added, choice);
        }
        self.draft.analyse_added_rules(budget)?;
        self.expanded.absorb(expanded);
        Ok(Some(expression.choice))
    }

    fn allowance(&self, cluster: &[Sequence], expanded: &Expanded) -> usize {
        const SLACK: usize = 30;
        let size_of = |rule: &RuleId| size(&self.draft.definition(*rule));
        if self.options.inlining == Inlining::Generous {
            return 4 * (size(cluster) + expanded.rules.iter().map(size_of).sum::<usize>()) + SLACK;
        }
        let freed: usize =
            expanded.rules.iter().filter(|&&rule| self.draft.use_count(rule) == 1).map(size_of).sum();
        3 * (size(cluster) + freed) / 2 + SLACK
    }

    fn describe(&self, rule: RuleId, only_lost_duplicates: bool) -> String {
        let name = self.draft.name(rule);
        let others = self.expanded.rules.iter().copied().filter(|&inlined| self.draft.name(inlined) != name);
        let inlined = self.draft.list(others);
        match (inlined.is_empty(), self.expanded.for_what_follows) {
            _ if only_lost_duplicates => format!("Removed the duplicate alternatives of `{name}`"),
            (true, false) => format!("Factored the common prefixes of `{name}`"),
            (true, true) => format!("Determinised `{name}` as a regular expression"),
            (false, false) => {
                format!("Inlined {inlined} into `{name}` and factored the prefixes that came out")
            }
            (false, true) => format!("Joined {inlined} with what follows in `{name}`, and factored that"),
        }
    }
}
