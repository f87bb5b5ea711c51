//! Groups of mutually left-recursive rules: the cycles of the left-corner graph.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Analysis;
use super::components::for_each_component;
use super::inclusions::Inclusions;
use super::provenance::shortest_chain;
use crate::grammar::{Grammar, RuleId, Symbol, Use};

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

    /// Whether all left recursion of the rule has the form `A -> A α`, with `α` not nullable. A parser
    /// can run such a rule as a loop.
    pub fn is_directly_left_recursive(&self, grammar: &Grammar, rule: RuleId) -> bool {
        let is_direct = |symbols: &[Symbol]| match symbols {
            [first, rest @ ..] if *first == rule.into() => {
                !self.all_nullable(rest) && !self.left_corners(symbols)[1..].contains(first)
            }
            _ => self.recursive_corner(rule, symbols).is_none(),
        };
        self.left_recursive_group(rule) == Some(&[rule])
            && grammar.productions(rule).iter().all(|symbols| is_direct(symbols))
    }

    /// Whether the rule is left-recursive in a way that the grammar's `%lookahead` does not allow.
    pub fn has_forbidden_left_recursion(&self, grammar: &Grammar, rule: RuleId) -> bool {
        self.left_recursive_group(rule).is_some()
            && !(grammar.directives.is_adaptive && self.is_directly_left_recursive(grammar, rule))
    }

    /// The groups that are errors. `%lookahead *` allows direct left recursion.
    pub fn forbidden_left_recursion(&self, grammar: &Grammar) -> Vec<&[RuleId]> {
        let mut groups = self.left_recursive_groups();
        groups.retain(|group| self.has_forbidden_left_recursion(grammar, group[0]));
        groups
    }

    /// The position of the first symbol through which this production can lead back to `rule`.
    pub fn recursive_corner(&self, rule: RuleId, production: &[Symbol]) -> Option<usize> {
        self.left_corners(production).iter().position(|&symbol| self.in_one_group(rule, symbol))
    }

    /// A shortest cycle of left corners from `rule` to itself. Empty if it is not left-recursive. Under
    /// `%lookahead *`, a rule with forbidden left recursion gets a cycle that shows why.
    pub fn left_cycle(&self, grammar: &Grammar, rule: RuleId) -> Vec<Use> {
        let skips_direct = grammar.directives.is_adaptive && self.has_forbidden_left_recursion(grammar, rule);
        shortest_chain(rule, |current, next| {
            for (production, symbols) in grammar.productions(current).iter().enumerate() {
                for (position, &symbol) in self.left_corners(symbols).iter().enumerate() {
                    let corner = Use::new(current, production, position);
                    match symbol.nonterminal().filter(|_| self.in_one_group(rule, symbol)) {
                        Some(target)
                            if skips_direct
                                && (target, position) == (current, 0)
                                && !self.all_nullable(&symbols[1..]) => {}
                        Some(target) if target == rule => return Some(corner),
                        Some(target) => next.push((target, corner)),
                        None => {}
                    }
                }
            }
            None
        })
    }

    /// The nullable rules that precede a hidden left recursion, such as `N` in `A -> N A x`. FIRST of such a
    /// rule is part of its FOLLOW, so the recursion gives it a conflict.
    pub(super) fn hiding_prefixes(&self, grammar: &Grammar) -> FxHashSet<RuleId> {
        let mut pending: Vec<Symbol> = Vec::new();
        for &rule in self.left_recursion.groups.keys() {
            for symbols in grammar.productions(rule) {
                pending.extend(&symbols[..self.recursive_corner(rule, symbols).unwrap_or(0)]);
            }
        }
        let mut hiding_prefixes = FxHashSet::default();
        while let Some(symbol) = pending.pop() {
            if let Some(rule) = symbol.nonterminal().filter(|&rule| hiding_prefixes.insert(rule)) {
                pending.extend(
                    grammar.productions(rule).iter().filter(|symbols| self.all_nullable(symbols)).flatten(),
                );
            }
        }
        hiding_prefixes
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
    /// A new cycle passes through a rule whose left corners changed, and a removed cycle was inside the old
    /// group of such a rule. So only those rules and groups are searched.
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
