//! Sentences of one grammar to try on the other, for grammars that are too large to search by length.
//!
//! First come sentences that cover each production, then each production under each use of its
//! nonterminal (Lämmel's context-dependent coverage, 2001), then random ones. Productions that the other
//! grammar does not have are the likeliest to show a difference, so they come first and more often.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cfg::{Norm, Norms};
use super::joint::Joint;
use crate::common::{Budget, Exhausted};
use crate::grammar::{PerRule, RuleId, Symbol, TerminalId};

/// Says whether a sentence that the rules of one side derive is a difference.
pub type Test<'a> = &'a mut dyn FnMut(usize, &[TerminalId], &mut Budget) -> Result<bool, Exhausted>;
type Found = Result<Option<Vec<TerminalId>>, Exhausted>;

pub struct Sampler<'a> {
    joint: &'a Joint,
    norms: Norms,
    /// For each reachable nonterminal: how many tokens its shortest context has, and its parent there.
    contexts: PerRule<Option<(u32, Option<Use>)>>,
    uses: PerRule<Vec<Use>>,
    /// The reachable productions, by the length of their shortest sentence in context.
    productions: Vec<Production>,
    changed: FxHashSet<Production>,
    random: fastrand::Rng,
    /// Hashes of the sentences so far.
    tried: FxHashSet<u64>,
}

type Production = (RuleId, usize);
/// A production, and a position in it.
type Use = (Production, usize);

/// A sentence, with the tokens of each node of its tree in preorder.
struct Sample {
    tokens: Vec<TerminalId>,
    nodes: Vec<(RuleId, Range<usize>)>,
}

const MAX_SAMPLE_LENGTH: usize = 2_000;
const MAX_RANDOM_SAMPLES: usize = 50_000;

impl<'a> Sampler<'a> {
    pub fn new(joint: &'a Joint) -> Self {
        let size = joint.cfg.productions.len();
        let mut sampler = Self {
            joint,
            norms: joint.cfg.norms(),
            contexts: PerRule::new(size),
            uses: PerRule::new(size),
            productions: Vec::new(),
            changed: FxHashSet::default(),
            random: fastrand::Rng::with_seed(0),
            tried: FxHashSet::default(),
        };
        sampler.find_contexts();
        sampler.find_changes();
        sampler
    }

    /// The number of different sentences so far.
    pub fn count(&self) -> usize {
        self.tried.len()
    }

    pub fn cover(&mut self, test: Test, budget: &mut Budget) -> Found {
        let productions = self.productions.clone();
        let (changed, unchanged): (Vec<_>, Vec<_>) =
            productions.iter().partition(|&id| self.changed.contains(id));
        for &production in changed.iter().chain(&unchanged) {
            if let Some(found) = self.try_one(Vec::new(), production, 0.0, test, budget)? {
                return Ok(Some(found));
            }
        }
        for wants_changed in [true, false] {
            for &inner in &productions {
                for outer in self.uses[inner.0].clone() {
                    budget.spend(1)?;
                    let is_changed = self.changed.contains(&inner) || self.changed.contains(&outer.0);
                    if is_changed == wants_changed
                        && let Some(found) = self.try_one(vec![outer], inner, 0.0, test, budget)?
                    {
                        return Ok(Some(found));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Each sample uses one production, in a random context and with random subtrees.
    pub fn sample(&mut self, test: Test, budget: &mut Budget) -> Found {
        let changed: Vec<_> =
            self.productions.iter().copied().filter(|id| self.changed.contains(id)).collect();
        for _ in 0..MAX_RANDOM_SAMPLES {
            let pool =
                if changed.is_empty() || self.random.u8(..4) == 0 { &self.productions } else { &changed };
            let Some(&production) = self.random.choice(pool) else { break };
            let (mut ancestors, mut rule) = (Vec::new(), production.0);
            for _ in 0..self.random.usize(..12) {
                let Some(&parent) = self.random.choice(&self.uses[rule]) else { break };
                ancestors.push(parent);
                rule = parent.0.0;
            }
            let variety = self.random.f32().powi(2);
            if let Some(found) = self.try_one(ancestors, production, variety, test, budget)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Tries a sentence with `production` below `ancestors`, which are given from the inside out.
    fn try_one(
        &mut self,
        mut ancestors: Vec<Use>,
        production: Production,
        variety: f32,
        test: Test,
        budget: &mut Budget,
    ) -> Found {
        let mut top = ancestors.last().map_or(production.0, |&((rule, _), _)| rule);
        while let Some((_, Some(parent))) = self.contexts[top] {
            ancestors.push(parent);
            top = parent.0.0;
        }
        budget.spend(ancestors.len())?;
        let Some(sample) = self.derive(ancestors, production, variety, budget)? else { return Ok(None) };
        let side = self.joint.side_of(top);
        let hash = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &sample.tokens);
        if !self.tried.insert(hash) || !test(side, &sample.tokens, budget)? {
            return Ok(None);
        }
        Ok(Some(self.shrink(sample, side, test, budget)))
    }

    /// A nonterminal off the given path takes a random production with probability `variety`, and otherwise
    /// its shortest. `None` if the sentence gets too long.
    fn derive(
        &mut self,
        mut ancestors: Vec<Use>,
        target: Production,
        variety: f32,
        budget: &mut Budget,
    ) -> Result<Option<Sample>, Exhausted> {
        enum Task {
            Path,
            Symbol(Symbol),
            Close(usize),
        }
        let mut sample = Sample { tokens: Vec::new(), nodes: Vec::new() };
        let mut random_choices = if variety > 0.0 { self.random.usize(1..40) } else { 0 };
        let mut tasks = vec![Task::Path];
        while let Some(task) = tasks.pop() {
            budget.spend(1)?;
            let ((rule, index), path_position) = match task {
                Task::Path => {
                    ancestors.pop().map_or((target, None), |(parent, position)| (parent, Some(position)))
                }
                Task::Symbol(Symbol::Nonterminal(rule)) => {
                    let count = self.joint.cfg.productions[rule].len();
                    if random_choices > 0 && count > 1 && self.random.f32() < variety {
                        random_choices -= 1;
                        ((rule, self.random.usize(..count)), None)
                    } else {
                        let Some((_, index)) = self.norms[rule] else { return Ok(None) };
                        ((rule, index), None)
                    }
                }
                Task::Symbol(Symbol::Terminal(terminal)) => {
                    sample.tokens.push(terminal);
                    continue;
                }
                Task::Close(node) => {
                    sample.nodes[node].1.end = sample.tokens.len();
                    continue;
                }
            };
            if sample.tokens.len() > MAX_SAMPLE_LENGTH || sample.nodes.len() > 50 * MAX_SAMPLE_LENGTH {
                return Ok(None);
            }
            tasks.push(Task::Close(sample.nodes.len()));
            sample.nodes.push((rule, sample.tokens.len()..sample.tokens.len()));
            for (position, &symbol) in self.joint.cfg.productions[rule][index].iter().enumerate().rev() {
                tasks.push(if path_position == Some(position) { Task::Path } else { Task::Symbol(symbol) });
            }
        }
        Ok(Some(sample))
    }

    /// From the root down, replaces each subtree by the shortest one of its nonterminal, as long as the
    /// sentence remains a difference.
    fn shrink(&mut self, sample: Sample, side: usize, test: Test, budget: &mut Budget) -> Vec<TerminalId> {
        let Sample { mut tokens, nodes } = sample;
        // The tokens before `replaced_to` in the original sentence are final, and `removed` of them are gone.
        let (mut replaced_to, mut removed) = (0, 0);
        for (rule, span) in nodes {
            let Some((norm, index)) = self.norms[rule] else { continue };
            if span.start < replaced_to || span.len() <= norm.length as usize {
                continue;
            }
            let Ok(Some(shortest)) = self.derive(Vec::new(), (rule, index), 0.0, budget) else { break };
            let candidate =
                [&tokens[..span.start - removed], &shortest.tokens, &tokens[span.end - removed..]].concat();
            if test(side, &candidate, budget) == Ok(true) {
                (replaced_to, removed) = (span.end, removed + tokens.len() - candidate.len());
                tokens = candidate;
            }
        }
        tokens
    }

    /// Dijkstra's algorithm, from both roots.
    fn find_contexts(&mut self) {
        let mut queue = BinaryHeap::from(self.joint.roots.map(|root| Reverse((0, root, None))));
        let mut by_length = Vec::new();
        while let Some(Reverse((length, rule, parent))) = queue.pop() {
            if self.contexts[rule].is_some() {
                continue;
            }
            self.contexts[rule] = Some((length, parent));
            for (index, symbols) in self.joint.cfg.productions[rule].iter().enumerate() {
                let whole = length.saturating_add(Norm::of(symbols, &self.norms).length);
                by_length.push((whole, (rule, index)));
                for (position, &symbol) in symbols.iter().enumerate() {
                    let Symbol::Nonterminal(child) = symbol else { continue };
                    let around = whole.saturating_sub(Norm::of(&[symbol], &self.norms).length).max(length);
                    self.uses[child].push(((rule, index), position));
                    queue.push(Reverse((around, child, Some(((rule, index), position)))));
                }
            }
        }
        by_length.sort_unstable();
        self.productions = by_length.into_iter().map(|(_, production)| production).collect();
    }

    /// Finds the productions that the other grammar does not have under the same names.
    fn find_changes(&mut self) {
        let joint = self.joint;
        let text = |&(rule, index): &Production| {
            let symbols = joint.cfg.productions[rule][index].iter();
            let names = symbols
                .map(|symbol| (symbol.terminal(), symbol.nonterminal().and_then(|rule| joint.name(rule))));
            (joint.name(rule), names.collect::<Vec<_>>())
        };
        let known: FxHashSet<_> = self.productions.iter().map(|id| (joint.side_of(id.0), text(id))).collect();
        let is_changed = |id: &Production| !known.contains(&(1 - joint.side_of(id.0), text(id)));
        self.changed = self.productions.iter().copied().filter(is_changed).collect();
    }
}
