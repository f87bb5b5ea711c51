//! Groups of mutually left-recursive rules: the cycles of the left-corner graph.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Analysis;
use super::components::for_each_component;
use super::inclusions::Inclusions;
use crate::grammar::{Grammar, RuleId, Symbol};

/// One step of a cycle: this production of `rule` can begin with the symbol at `position`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Corner {
    pub rule: RuleId,
    pub production: usize,
    pub position: usize,
}

impl Analysis {
    /// Each group holds a named rule, and the helpers through which its cycles pass.
    pub fn left_recursive_groups(&self) -> Vec<&[RuleId]> {
        let entries = self.left_recursion.groups.iter();
        let mut groups: Vec<_> =
            entries.filter(|(rule, group)| group[0] == **rule).map(|(_, group)| &**group).collect();
        groups.sort_unstable_by_key(|group| group[0]);
        groups
    }

    pub fn left_recursive_group(&self, rule: RuleId) -> Option<&[RuleId]> {
        self.left_recursion.groups.get(&rule).map(|group| &**group)
    }

    /// The position of the first symbol through which this production can lead back to `rule`.
    pub fn recursive_corner(&self, rule: RuleId, production: &[Symbol]) -> Option<usize> {
        self.left_corners(production).iter().position(|&symbol| self.in_one_group(rule, symbol))
    }

    /// A shortest cycle from `rule` back to itself, or nothing if it is not left-recursive.
    pub fn left_cycle(&self, grammar: &Grammar, rule: RuleId) -> Vec<Corner> {
        let mut entered_by = FxHashMap::<RuleId, Corner>::default();
        let mut queue = VecDeque::from([rule]);
        while let Some(current) = queue.pop_front().filter(|_| !entered_by.contains_key(&rule)) {
            for (production, symbols) in grammar.productions(current).iter().enumerate() {
                for (position, &symbol) in self.left_corners(symbols).iter().enumerate() {
                    let Some(next) = symbol.nonterminal().filter(|_| self.in_one_group(rule, symbol)) else {
                        continue;
                    };
                    entered_by.entry(next).or_insert_with(|| {
                        queue.push_back(next);
                        Corner { rule: current, production, position }
                    });
                }
            }
        }
        let previous = |corner: &Corner| (corner.rule != rule).then(|| entered_by[&corner.rule]);
        let mut cycle: Vec<_> = std::iter::successors(entered_by.get(&rule).copied(), previous).collect();
        cycle.reverse();
        cycle
    }

    /// The nullable rules that left recursion hides behind. Whatever one of them can start with can
    /// also follow it, so each has a conflict that the recursion causes.
    pub(super) fn veils(&self, grammar: &Grammar) -> FxHashSet<RuleId> {
        let mut pending: Vec<Symbol> = Vec::new();
        for &rule in self.left_recursion.groups.keys() {
            for symbols in grammar.productions(rule) {
                pending.extend(&symbols[..self.recursive_corner(rule, symbols).unwrap_or(0)]);
            }
        }
        let mut veils = FxHashSet::default();
        while let Some(symbol) = pending.pop() {
            if let Some(rule) = symbol.nonterminal().filter(|&rule| veils.insert(rule)) {
                pending.extend(
                    grammar.productions(rule).iter().filter(|symbols| self.all_nullable(symbols)).flatten(),
                );
            }
        }
        veils
    }

    fn in_one_group(&self, rule: RuleId, symbol: Symbol) -> bool {
        let leader = |rule| self.left_recursive_group(rule).map(|group| group[0]);
        leader(rule).is_some_and(|ours| symbol.nonterminal().and_then(leader) == Some(ours))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct LeftRecursion {
    groups: FxHashMap<RuleId, Arc<[RuleId]>>,
}

impl LeftRecursion {
    /// A cycle that is new passes through a rule whose corners changed, and one that is gone lay
    /// within the old group of such a rule, so nothing else need be searched.
    pub fn update(&mut self, grammar: &Grammar, first: &Inclusions, changed: &[RuleId]) {
        let mut roots = changed.to_vec();
        for rule in changed {
            for member in self.groups.get(rule).cloned().iter().flat_map(|group| group.iter()) {
                self.groups.remove(member);
                roots.push(*member);
            }
        }
        let corners = |rule| first.sources(rule).iter().copied();
        for_each_component(roots, corners, |members| {
            let is_cycle = members.len() > 1 || first.sources(members[0]).contains(&members[0]);
            // A cycle of helpers alone is a loop over a nullable body, which is a conflict of that loop.
            if is_cycle && members.iter().any(|&member| grammar.is_named(member)) {
                let mut group = members.to_vec();
                group.sort_unstable();
                let group = Arc::<[RuleId]>::from(group);
                self.groups.extend(members.iter().map(|&member| (member, group.clone())));
            }
        });
    }
}
