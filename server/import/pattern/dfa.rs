//! The minimal DFA for the text that one pattern matches and another does not: Thompson's construction,
//! then the subset construction, then minimisation.
//!
//! Lazy loops follow ANTLR's lexer. It runs all threads of the NFA at once, in order of priority. When
//! one thread accepts, it drops the later threads that have entered a lazy loop.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashSet;

use super::characters::{contains, union, without};
use super::{Node, Pattern};
use crate::common::dfa::{DenseState, States, minimize_dense};
use crate::common::{Budget, Exhausted};
use crate::grammar::Repetition;
use crate::import::expression::Greed;

pub struct Dfa {
    /// Classes of characters that the patterns do not tell apart, and last the end of input.
    pub letters: Vec<Pattern>,
    /// The first is the start.
    pub states: Vec<DenseState>,
}

impl Dfa {
    pub fn of_difference(kept: &Pattern, excluded: &Pattern, budget: &mut Budget) -> Result<Self, Exhausted> {
        budget.spend(kept.size + excluded.size)?;
        let mut nfa =
            Nfa { states: vec![NfaState::Accept, NfaState::Exclude], has_priorities: kept.has_lazy_loop };
        let starts = [nfa.add(kept, ACCEPT), nfa.add(excluded, EXCLUDE)];
        let letters = nfa.letters(budget)?;

        let start = nfa.closure(starts.map(|state| Thread { state, is_lazy: false }).into(), budget)?;
        let states = States::new([start], Vec::clone).explore(|threads, states| {
            let mut targets = Vec::new();
            for letter in &letters {
                budget.spend(threads.len() + 1)?;
                let moved = threads.iter().filter_map(|thread| nfa.advance(*thread, letter)).collect();
                targets.push(states.number(nfa.closure(moved, budget)?));
            }
            let holds = |state| threads.iter().any(|thread| thread.state == state);
            Ok(DenseState { accepts: holds(ACCEPT) && !holds(EXCLUDE), targets })
        })?;
        let states = minimize_dense(&states, || budget.spend(states.len() * letters.len()))?;
        Ok(Self { letters, states })
    }
}

const ACCEPT: usize = 0;
const EXCLUDE: usize = 1;

/// An NFA by Thompson's construction (1968).
struct Nfa<'pattern> {
    states: Vec<NfaState<'pattern>>,
    has_priorities: bool,
}

enum NfaState<'pattern> {
    Accept,
    Exclude,
    /// Reads a character of the class, or the end of input for `None`.
    Read(Option<&'pattern ClassUnicode>, usize),
    Branch(Vec<usize>, Greed),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Thread {
    state: usize,
    is_lazy: bool,
}

impl<'pattern> Nfa<'pattern> {
    /// Adds states that match `pattern` and continue at `next`. Returns the entry state.
    fn add(&mut self, pattern: &'pattern Pattern, next: usize) -> usize {
        let state = match &*pattern.node {
            Node::Character(class) => NfaState::Read(Some(class), next),
            Node::Call(_) => unreachable!("a recursive pattern has no DFA"),
            Node::EndOfInput => NfaState::Read(None, next),
            Node::Sequence(parts) => return parts.iter().rev().fold(next, |next, part| self.add(part, next)),
            Node::Alternation(branches) => NfaState::Branch(
                branches.iter().map(|branch| self.add(branch, next)).collect(),
                Greed::Greedy,
            ),
            Node::Repeat(inner, repetition, greed) => {
                let decision = self.states.len();
                self.states.push(NfaState::Branch(Vec::new(), *greed));
                let body = self.add(inner, if *repetition == Repetition::Optional { next } else { decision });
                let order = if *greed == Greed::Greedy { [body, next] } else { [next, body] };
                self.states[decision] = NfaState::Branch(order.into(), *greed);
                return if *repetition == Repetition::OneOrMore { body } else { decision };
            }
        };
        self.states.push(state);
        self.states.len() - 1
    }

    /// Partitions the characters into classes that no transition distinguishes.
    fn letters(&self, budget: &mut Budget) -> Result<Vec<Pattern>, Exhausted> {
        let class_read =
            |state: &NfaState<'pattern>| if let NfaState::Read(class, _) = state { *class } else { None };
        let mut classes: Vec<_> = self.states.iter().filter_map(class_read).collect();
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

    fn advance(&self, thread: Thread, letter: &Pattern) -> Option<Thread> {
        let NfaState::Read(class, state) = self.states[thread.state] else { return None };
        let reads = match (class, letter.class()) {
            (Some(class), Some(letter)) => contains(class, letter.ranges()[0].start()),
            (class, letter) => class.is_none() && letter.is_none(),
        };
        reads.then_some(Thread { state, ..thread })
    }

    /// The ε-closure: the states that read or accept, in order of priority.
    fn closure(&self, mut pending: Vec<Thread>, budget: &mut Budget) -> Result<Vec<Thread>, Exhausted> {
        let mut threads = Vec::new();
        let mut seen = FxHashSet::default();
        let mut has_accepted = false;
        pending.reverse();
        while let Some(thread) = pending.pop() {
            budget.spend(1)?;
            if has_accepted && thread.is_lazy || !seen.insert(thread) {
                continue;
            }
            if let NfaState::Branch(targets, greed) = &self.states[thread.state] {
                let is_lazy = thread.is_lazy || *greed == Greed::Lazy;
                pending.extend(targets.iter().rev().map(|&state| Thread { state, is_lazy }));
            } else {
                has_accepted |= thread.state == ACCEPT;
                threads.push(thread);
            }
        }
        if !self.has_priorities {
            threads.sort_unstable();
        }
        Ok(threads)
    }
}
