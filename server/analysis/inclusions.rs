//! The least solution of `set(A) = own(A) ∪ set(B) ∪ …`. Both FIRST and FOLLOW have this form.
//!
//! From scratch it takes one pass over the strongly connected components (DeRemer and Pennello's digraph
//! algorithm). After a small change it is repaired in two phases: remove each token that no equation upstream
//! provides any more, then propagate new tokens downstream. If the repair costs more than a pass from
//! scratch, it is abandoned for that pass.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::TokenSet;
use super::components::for_each_component;
use crate::common::{Budget, Cancellation, Exhausted};
use crate::grammar::{PerRule, RuleId};

type Rules = SmallVec<[RuleId; 4]>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Equation {
    pub own: TokenSet,
    /// The rules whose sets this one includes.
    pub sources: Rules,
}

#[derive(Clone, Debug, Default)]
pub struct Inclusions {
    equations: PerRule<Equation>,
    dependents: PerRule<Rules>,
    sets: PerRule<TokenSet>,
}

impl Inclusions {
    pub fn set(&self, rule: RuleId) -> &TokenSet {
        &self.sets[rule]
    }

    pub fn sources(&self, rule: RuleId) -> &[RuleId] {
        &self.equations[rule].sources
    }

    pub fn dependents(&self, rule: RuleId) -> &[RuleId] {
        &self.dependents[rule]
    }

    /// Replaces the equations of `rules`, and returns the rules whose sets may have changed.
    pub fn update(
        &mut self,
        capacity: usize,
        rules: &[RuleId],
        mut equation_of: impl FnMut(RuleId) -> Equation,
    ) -> Vec<RuleId> {
        let is_first_solution = self.sets.is_empty();
        self.equations.grow(capacity);
        self.dependents.grow(capacity);
        self.sets.grow(capacity);

        let mut replaced = Vec::new();
        for &rule in rules {
            let mut equation = equation_of(rule);
            equation.sources.sort_unstable();
            equation.sources.dedup();
            if equation != self.equations[rule] {
                let old = std::mem::replace(&mut self.equations[rule], equation);
                if !is_first_solution {
                    replaced.push((rule, old));
                }
            }
        }

        let mut touched = Vec::new();
        let mut budget = Budget::new(2 * capacity as u64 + 256, &Cancellation::default());
        if is_first_solution || self.repair(&replaced, &mut touched, &mut budget).is_err() {
            self.solve(&mut touched);
        }
        touched.sort_unstable();
        touched.dedup();
        touched
    }

    fn solve(&mut self, touched: &mut Vec<RuleId>) {
        let Self { equations, dependents, sets } = self;
        *dependents = PerRule::new(equations.len());
        for rule in equations.ids() {
            for &source in &equations[rule].sources {
                dependents[source].push(rule);
            }
        }
        let old = std::mem::replace(sets, PerRule::new(equations.len()));
        let sources = |rule: RuleId| equations[rule].sources.iter().copied();
        for_each_component(equations.ids(), sources, |members| {
            let mut set = TokenSet::default();
            for &member in members {
                set.union_with(&equations[member].own);
                for source in sources(member) {
                    set.union_with(&sets[source]);
                }
            }
            for &member in members {
                sets[member] = set.clone();
            }
        });
        touched.extend(sets.ids().filter(|&rule| sets[rule] != old[rule]));
    }

    fn repair(
        &mut self,
        replaced: &[(RuleId, Equation)],
        touched: &mut Vec<RuleId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let mut suspects = Vec::new();
        for (rule, old) in replaced {
            suspects.push((*rule, self.relink(*rule, old, budget)?));
        }
        // Remove the tokens that lost their source, here and downstream.
        while let Some((rule, tokens)) = suspects.pop() {
            let (lost, searched) = self.without_a_source(rule, &tokens, budget)?;
            for rule in searched {
                if self.sets[rule].intersects(&lost) {
                    self.sets[rule] = self.sets[rule].difference(&lost);
                    touched.push(rule);
                    budget.spend(self.dependents[rule].len())?;
                    suspects.extend(self.dependents[rule].iter().map(|&dependent| (dependent, lost.clone())));
                }
            }
        }
        // Then add what the new equations provide.
        let stale = replaced.iter().map(|(rule, _)| *rule).chain(touched.iter().copied()).collect();
        self.refill(stale, touched, budget)
    }

    /// Updates `dependents` for a new equation. Returns the tokens that perhaps only the old one provided.
    fn relink(&mut self, rule: RuleId, old: &Equation, budget: &mut Budget) -> Result<TokenSet, Exhausted> {
        let new = &self.equations[rule];
        let mut suspects = old.own.clone();
        for &source in old.sources.iter().filter(|source| new.sources.binary_search(source).is_err()) {
            budget.spend(1 + self.dependents[source].len() / 64)?;
            self.dependents[source].retain(|dependent| *dependent != rule);
            suspects.union_with(&self.sets[source]);
        }
        for &source in new.sources.iter().filter(|source| old.sources.binary_search(source).is_err()) {
            self.dependents[source].push(rule);
        }
        Ok(suspects)
    }

    /// Which of `tokens` no equation upstream of `rule` owns, and the rules that were searched.
    fn without_a_source(
        &self,
        rule: RuleId,
        tokens: &TokenSet,
        budget: &mut Budget,
    ) -> Result<(TokenSet, Vec<RuleId>), Exhausted> {
        let mut wanted = tokens.intersection(&self.sets[rule]);
        let (mut searched, mut seen) = (vec![rule], FxHashSet::default());
        let mut next = 0;
        while let Some(&current) = searched.get(next) {
            next += 1;
            wanted = wanted.difference(&self.equations[current].own);
            if wanted.is_empty() {
                return Ok((wanted, Vec::new()));
            }
            budget.spend(1 + self.sources(current).len())?;
            let sources = self.sources(current).iter().copied();
            searched.extend(
                sources.filter(|&source| self.sets[source].intersects(&wanted) && seen.insert(source)),
            );
        }
        Ok((wanted, searched))
    }

    fn refill(
        &mut self,
        stale: Vec<RuleId>,
        touched: &mut Vec<RuleId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let mut grown = VecDeque::new();
        for rule in stale {
            budget.spend(1 + self.sources(rule).len())?;
            let mut set = self.equations[rule].own.clone();
            for &source in self.sources(rule) {
                set.union_with(&self.sets[source]);
            }
            if self.sets[rule].union_with(&set) {
                grown.push_back(rule);
                touched.push(rule);
            }
        }
        while let Some(rule) = grown.pop_front() {
            budget.spend(self.dependents[rule].len())?;
            let set = self.sets[rule].clone();
            for &dependent in &self.dependents[rule] {
                if self.sets[dependent].union_with(&set) {
                    grown.push_back(dependent);
                    touched.push(dependent);
                }
            }
        }
        Ok(())
    }
}
