//! For each rule, the context with the shortest input before it, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Shortest;
use crate::grammar::{Grammar, PerRule, RuleId, Symbol};

pub struct ShortestContexts<'a> {
    contexts: PerRule<Option<Context<'a>>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Context<'a> {
    /// A start symbol, or else a rule that no sentence of one uses.
    pub root: RuleId,
    pub is_from_start: bool,
    pub length_before: u64,
    pub length_after: u64,
    /// The nearest symbols on each side that derive a token, and the rule that contains them. Skipping the
    /// levels without a token keeps a short counterexample cheap at the end of a long chain of rules.
    before: Option<(&'a [Symbol], RuleId)>,
    after: Option<(&'a [Symbol], RuleId)>,
}

impl<'a> ShortestContexts<'a> {
    pub fn new(grammar: &'a Grammar, shortest: &Shortest) -> Self {
        let mut contexts = Self { contexts: PerRule::new(grammar.rule_capacity()) };
        contexts.search_from(grammar, grammar.starts(), true, shortest);
        let unused: Vec<_> =
            grammar.named_rules().filter(|&rule| grammar.uses(rule.into()).is_empty()).collect();
        contexts.search_from(grammar, &unused, false, shortest);
        for rule in grammar.named_rules() {
            contexts.search_from(grammar, &[rule], false, shortest);
        }
        contexts
    }

    /// `None` for a rule that occurs in no sentence.
    pub fn of(&self, rule: RuleId) -> Option<Context<'a>> {
        self.contexts[rule]
    }

    pub fn root(&self, rule: RuleId) -> RuleId {
        self.of(rule).map_or(rule, |context| context.root)
    }

    /// The symbols before the rule, the nearest first.
    pub fn before(&self, rule: RuleId) -> impl Iterator<Item = Symbol> {
        let step = |rule| self.of(rule)?.before;
        let steps = std::iter::successors(step(rule), move |&(_, parent)| step(parent));
        steps.flat_map(|(symbols, _)| symbols.iter().rev().copied())
    }

    pub fn after(&self, rule: RuleId) -> impl Iterator<Item = Symbol> {
        let step = |rule| self.of(rule)?.after;
        let steps = std::iter::successors(step(rule), move |&(_, parent)| step(parent));
        steps.flat_map(|(symbols, _)| symbols.iter().copied())
    }

    fn search_from(
        &mut self,
        grammar: &'a Grammar,
        roots: &[RuleId],
        is_from_start: bool,
        shortest: &Shortest,
    ) {
        let (mut queued, mut queue) = (Vec::new(), BinaryHeap::new());
        for &root in
            roots.iter().filter(|&&root| self.contexts[root].is_none() && shortest.sentence(root).is_some())
        {
            queue.push(Reverse((0, 0, queued.len())));
            let context =
                Context { root, is_from_start, length_before: 0, length_after: 0, before: None, after: None };
            queued.push((root, context));
        }
        while let Some(Reverse((_, _, index))) = queue.pop() {
            let (rule, context) = queued[index];
            if self.contexts[rule].is_some() {
                continue;
            }
            self.contexts[rule] = Some(context);
            for (_, symbols) in shortest.productions(grammar, rule) {
                let lengths_after = shortest.lengths_after(symbols);
                let mut length_before = 0u64;
                for (position, (&symbol, length_after)) in symbols.iter().zip(lengths_after).enumerate() {
                    if let Some(child) = symbol.nonterminal().filter(|&child| self.contexts[child].is_none())
                    {
                        let context = Context {
                            length_before: context.length_before.saturating_add(length_before),
                            length_after: context.length_after.saturating_add(length_after),
                            before: (length_before > 0)
                                .then(|| (&symbols[..position], rule))
                                .or(context.before),
                            after: (length_after > 0)
                                .then(|| (&symbols[position + 1..], rule))
                                .or(context.after),
                            ..context
                        };
                        queue.push(Reverse((context.length_before, context.length_after, queued.len())));
                        queued.push((child, context));
                    }
                    length_before = length_before.saturating_add(shortest.length(symbol));
                }
            }
        }
    }
}
