//! Short sentences that between them use every alternative, each option with and without its content, and each loop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::{Attempt, PathStep, Sampler, Samples};
use crate::common::Exhausted;
use crate::grammar::{PerRule, RuleId};
use crate::run::{Refusal, Runner};

#[derive(Clone, Debug)]
pub struct Coverage {
    pub samples: Samples,
    /// The productions that no sentence uses.
    pub missed: Vec<(RuleId, usize)>,
}

pub fn cover(runner: &Runner, seed: u64) -> Result<Coverage, Refusal> {
    let mut sampler = Sampler::new(runner, seed)?;
    let mut covered = FxHashSet::default();
    let is_cut_short = sampler.cover(&mut covered).is_err();
    let grammar = runner.grammar;
    let all =
        grammar.rules().flat_map(|rule| (0..grammar.productions(rule).len()).map(move |index| (rule, index)));
    let missed = all.filter(|production| !covered.contains(production)).collect();
    Ok(Coverage { samples: sampler.finish(is_cut_short), missed })
}

/// How the shortest sentence that uses a rule gets to it. A start symbol has none.
type Caller = Option<(RuleId, PathStep)>;

impl Sampler<'_> {
    fn cover(&mut self, covered: &mut FxHashSet<(RuleId, usize)>) -> Result<(), Exhausted> {
        const MAX_ATTEMPTS: u64 = 24;
        let (reached, callers) = self.shortest_paths();
        // The sentences for the deepest rules also cover many of the rules above them.
        for &rule in reached.iter().rev() {
            for (_, production) in self.options[rule].clone() {
                if covered.contains(&(rule, production)) {
                    continue;
                }
                let (mut start, mut path) = (rule, vec![PathStep { production, position: 0 }]);
                while let Some((caller, step)) = callers[start] {
                    start = caller;
                    path.push(step);
                }
                path.reverse();
                for spare in 0..MAX_ATTEMPTS {
                    if !matches!(self.attempt(start, &path, spare)?, Attempt::Rejected) {
                        covered.extend(&self.used);
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// The rules that some sentence uses, by the length of the shortest such sentence, and the caller of each.
    /// This is Dijkstra's algorithm.
    fn shortest_paths(&self) -> (Vec<RuleId>, PerRule<Caller>) {
        let grammar = self.runner.grammar;
        let (mut reached, mut is_reached) = (Vec::new(), PerRule::<bool>::new(grammar.rule_capacity()));
        let mut callers = PerRule::<Caller>::new(grammar.rule_capacity());
        let mut queue: BinaryHeap<_> =
            self.starts.iter().map(|&(length, start)| Reverse((length, None, start))).collect();
        while let Some(Reverse((length, caller, rule))) = queue.pop() {
            if std::mem::replace(&mut is_reached[rule], true) {
                continue;
            }
            reached.push(rule);
            callers[rule] =
                caller.map(|(caller, production, position)| (caller, PathStep { production, position }));
            for &(extra, production) in &self.options[rule] {
                for (position, symbol) in grammar.productions(rule)[production].iter().enumerate() {
                    let caller = Some((rule, production, position));
                    if let Some(callee) = symbol.nonterminal() {
                        queue.push(Reverse((length.saturating_add(extra), caller, callee)));
                    }
                }
            }
        }
        (reached, callers)
    }
}
