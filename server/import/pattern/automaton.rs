//! The minimal deterministic automaton for the text that one pattern matches and another does not.
//!
//! Lazy loops follow ANTLR's lexer. It runs all paths through a rule at once, in order of priority.
//! When one path reaches the end of the rule, it drops the later paths that have met a lazy loop.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashSet;

use super::characters::{union, without};
use super::{Node, Pattern};
use crate::common::dfa::{DenseState, States, minimize_dense};
use crate::common::{Budget, Exhausted};
use crate::grammar::Repetition;
use crate::import::expression::Greed;

pub struct Automaton {
    /// Classes of characters that the patterns do not tell apart, and last the end of input.
    pub letters: Vec<Pattern>,
    /// The first is the start.
    pub states: Vec<DenseState>,
    /// Whether both patterns match some text.
    pub has_overlap: bool,
}

impl Automaton {
    pub fn of_difference(kept: &Pattern, excluded: &Pattern, budget: &mut Budget) -> Result<Self, Exhausted> {
        budget.spend(kept.size + excluded.size)?;
        let mut program =
            Program { steps: vec![Step::Accept, Step::Exclude], has_priorities: kept.has_lazy_loop };
        let starts = [program.add(kept, ACCEPT), program.add(excluded, EXCLUDE)];
        let letters = program.letters(budget)?;

        let start = program.closure(starts.map(|step| Path { step, is_lazy: false }).into(), budget)?;
        let mut has_overlap = false;
        let states = States::new([start], Vec::clone).explore(|paths, states| {
            let mut targets = Vec::new();
            for letter in &letters {
                budget.spend(paths.len() + 1)?;
                let moved = paths.iter().filter_map(|path| program.advance(*path, letter)).collect();
                targets.push(states.number(program.closure(moved, budget)?));
            }
            let holds = |step| paths.iter().any(|path| path.step == step);
            has_overlap |= holds(ACCEPT) && holds(EXCLUDE);
            Ok(DenseState { accepts: holds(ACCEPT) && !holds(EXCLUDE), targets })
        })?;
        let states = minimize_dense(&states, || budget.spend(states.len() * letters.len()))?;
        Ok(Self { letters, states, has_overlap })
    }
}

const ACCEPT: usize = 0;
const EXCLUDE: usize = 1;

/// Thompson's nondeterministic automaton.
struct Program<'pattern> {
    steps: Vec<Step<'pattern>>,
    has_priorities: bool,
}

enum Step<'pattern> {
    Accept,
    Exclude,
    /// A class, or with none the end of input.
    Read(Option<&'pattern ClassUnicode>, usize),
    Branch(Vec<usize>, Greed),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Path {
    step: usize,
    is_lazy: bool,
}

impl<'pattern> Program<'pattern> {
    /// Adds steps that match `pattern` and go on to `next`, and gives the first.
    fn add(&mut self, pattern: &'pattern Pattern, next: usize) -> usize {
        let step = match &*pattern.node {
            Node::Character(class) => Step::Read(Some(class), next),
            Node::EndOfInput => Step::Read(None, next),
            Node::Sequence(parts) => return parts.iter().rev().fold(next, |next, part| self.add(part, next)),
            Node::Choice(branches) => {
                Step::Branch(branches.iter().map(|branch| self.add(branch, next)).collect(), Greed::Greedy)
            }
            Node::Repeat(inner, repetition, greed) => {
                let decision = self.steps.len();
                self.steps.push(Step::Branch(Vec::new(), *greed));
                let body = self.add(inner, if *repetition == Repetition::Optional { next } else { decision });
                let order = if *greed == Greed::Greedy { [body, next] } else { [next, body] };
                self.steps[decision] = Step::Branch(order.into(), *greed);
                return if *repetition == Repetition::OneOrMore { body } else { decision };
            }
        };
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn letters(&self, budget: &mut Budget) -> Result<Vec<Pattern>, Exhausted> {
        let class_read = |step: &Step<'pattern>| if let Step::Read(class, _) = step { *class } else { None };
        let mut classes: Vec<_> = self.steps.iter().filter_map(class_read).collect();
        classes.sort_by_key(|class| class.ranges());
        classes.dedup();
        let mut letters = vec![union(classes.iter().copied())];
        for class in classes {
            let mut finer = Vec::new();
            for letter in letters {
                budget.spend(letter.ranges().len() + class.ranges().len())?;
                let outside = without(&letter, class);
                let parts = [without(&letter, &outside), outside];
                finer.extend(parts.into_iter().filter(|part| !part.ranges().is_empty()));
            }
            letters = finer;
        }
        letters.retain(|letter| !letter.ranges().is_empty());
        Ok(letters.into_iter().map(Pattern::character).chain([Pattern::new(Node::EndOfInput)]).collect())
    }

    fn advance(&self, path: Path, letter: &Pattern) -> Option<Path> {
        let Step::Read(class, step) = self.steps[path.step] else { return None };
        let reads = match (class, letter.class()) {
            (Some(class), Some(letter)) => {
                let sample = letter.ranges()[0].start();
                let index = class.ranges().partition_point(|range| range.end() < sample);
                class.ranges().get(index).is_some_and(|range| range.start() <= sample)
            }
            (class, letter) => class.is_none() && letter.is_none(),
        };
        reads.then_some(Path { step, ..path })
    }

    /// Follows each path through the branches to the steps that read or end, keeping their order.
    fn closure(&self, mut waiting: Vec<Path>, budget: &mut Budget) -> Result<Vec<Path>, Exhausted> {
        let mut paths = Vec::new();
        let mut seen = FxHashSet::default();
        let mut has_accepted = false;
        waiting.reverse();
        while let Some(path) = waiting.pop() {
            budget.spend(1)?;
            if has_accepted && path.is_lazy || !seen.insert(path) {
                continue;
            }
            if let Step::Branch(steps, greed) = &self.steps[path.step] {
                let is_lazy = path.is_lazy || *greed == Greed::Lazy;
                waiting.extend(steps.iter().rev().map(|&step| Path { step, is_lazy }));
            } else {
                has_accepted |= path.step == ACCEPT;
                paths.push(path);
            }
        }
        if !self.has_priorities {
            paths.sort_unstable();
        }
        Ok(paths)
    }
}
