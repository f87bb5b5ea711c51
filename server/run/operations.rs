//! Turns the operator loop of a left-recursive rule into the leftmost derivation of the author's rule.
//!
//! In `a + b`, the production `e -> e + e` is known only after `a` has been read, but the derivation
//! expands it first. So such expansions are collected with their positions, and merged in at the end.

use super::Action;
use super::plan::Level;

#[derive(Default)]
pub(super) struct Operations {
    /// The unfinished operations of all running rules: the index of each one's first action, and its level.
    open: Vec<(usize, Level)>,
    /// Each expansion, with the index of the action that it goes before.
    insertions: Vec<(usize, Action)>,
}

impl Operations {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Begins a production that is not left-recursive. `start` is the index of its expansion.
    pub fn begin_operand(&mut self, start: usize, level: Level) {
        self.open.push((start, level));
    }

    /// Begins a left-recursive production. Its left operand is the innermost operation, with those
    /// around it that bind tighter. The operations of this call of the rule begin at `base`.
    pub fn begin_operator(&mut self, base: usize, expansion: Action, level: Level) {
        let mut innermost = self.open.len() - 1;
        while innermost > base && self.open[innermost - 1].1.finishes_before(level) {
            innermost -= 1;
        }
        self.open.truncate(innermost + 1);
        self.open[innermost].1 = level;
        self.insertions.push((self.open[innermost].0, expansion));
    }

    pub fn finish_rule(&mut self, base: usize) {
        self.open.truncate(base);
    }

    pub fn merge_into(mut self, actions: Vec<Action>) -> Vec<Action> {
        if self.insertions.is_empty() {
            return actions;
        }
        // Of two expansions at one index, the later is the outer one.
        self.insertions.reverse();
        self.insertions.sort_by_key(|&(index, _)| index);
        let (mut merged, mut copied) = (Vec::with_capacity(actions.len() + self.insertions.len()), 0);
        for (index, expansion) in self.insertions {
            merged.extend_from_slice(&actions[copied..index]);
            merged.push(expansion);
            copied = index;
        }
        merged.extend_from_slice(&actions[copied..]);
        merged
    }
}
