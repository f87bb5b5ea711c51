//! Which rules a start symbol can reach, kept as a spanning forest that an edit repairs.

use rustc_hash::FxHashSet;

use super::users_of;
use crate::grammar::{Changes, Grammar, PerRule, RuleId};

#[derive(Clone, Debug, Default)]
pub struct Reachable {
    /// The rule through which each one is reached. A start symbol is its own parent.
    parents: PerRule<Option<RuleId>>,
    starts: FxHashSet<RuleId>,
}

impl Reachable {
    pub fn holds(&self, rule: RuleId) -> bool {
        self.parents[rule].is_some()
    }

    pub fn is_start(&self, rule: RuleId) -> bool {
        self.starts.contains(&rule)
    }

    /// Copies the grammar's start symbols, and returns those that were added or removed.
    pub fn set_starts(&mut self, grammar: &Grammar) -> Vec<RuleId> {
        let starts = grammar.starts().iter().copied().collect();
        let moved = self.starts.symmetric_difference(&starts).copied().collect();
        self.starts = starts;
        moved
    }

    /// Returns the rules whose answer changed.
    pub fn update(&mut self, grammar: &Grammar, changes: &Changes, moved_starts: &[RuleId]) -> Vec<RuleId> {
        self.parents.grow(grammar.rule_capacity());
        let mut cut = self.cut(grammar, changes.released.iter().chain(moved_starts));

        let mut reached = Vec::new();
        for &rule in cut.iter().chain(moved_starts) {
            let user = users_of(grammar, rule).find(|&user| self.holds(user));
            let parent = if self.is_start(rule) { Some(rule) } else { user };
            if let Some(parent) = parent {
                self.attach(rule, parent, &mut reached);
            }
        }
        for &rule in &changes.rules {
            self.attach_children(grammar, rule, &mut reached);
        }
        let mut next = 0;
        while let Some(&rule) = reached.get(next) {
            next += 1;
            self.attach_children(grammar, rule, &mut reached);
        }

        cut.sort_unstable();
        reached.retain(|rule| cut.binary_search(rule).is_err());
        reached.extend(cut.into_iter().filter(|&rule| !self.holds(rule)));
        reached
    }

    /// Detaches each suspect that its parent no longer uses, together with its subtree.
    fn cut<'a>(&mut self, grammar: &Grammar, suspects: impl Iterator<Item = &'a RuleId>) -> Vec<RuleId> {
        let mut cut = Vec::new();
        for &rule in suspects {
            let Some(parent) = self.parents[rule] else { continue };
            let is_held = if parent == rule {
                self.is_start(rule)
            } else {
                users_of(grammar, rule).any(|user| user == parent)
            };
            if !is_held {
                self.parents[rule] = None;
                cut.push(rule);
            }
        }
        let mut next = 0;
        while let Some(&rule) = cut.get(next) {
            next += 1;
            for child in grammar.rules_in(rule) {
                if self.parents[child].take_if(|parent| *parent == rule).is_some() {
                    cut.push(child);
                }
            }
        }
        cut
    }

    fn attach_children(&mut self, grammar: &Grammar, rule: RuleId, reached: &mut Vec<RuleId>) {
        if self.holds(rule) {
            for child in grammar.rules_in(rule) {
                self.attach(child, rule, reached);
            }
        }
    }

    fn attach(&mut self, rule: RuleId, parent: RuleId, reached: &mut Vec<RuleId>) {
        if !self.holds(rule) {
            self.parents[rule] = Some(parent);
            reached.push(rule);
        }
    }
}
