//! Searches all sentences in order of length for the shortest one that tells two languages apart.
//!
//! A state is the pair of derivatives after a prefix. Prefixes that reach the same state are explored
//! once, and a state with two equal forms not at all. The search is A* (Hart, Nilsson and Raphael, 1968):
//! no difference below a state is shorter than its prefix plus the smaller of its two norms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::forms::{Form, Forms, STEPS_PER_ENTRY};
use crate::common::{Budget, Exhausted};
use crate::grammar::TerminalId;

/// Can be resumed after its budget has ended.
pub struct ShortestSearch {
    states: Vec<State>,
    queue: BinaryHeap<Reverse<Entry>>,
    /// The shortest prefix of each pair. `None` if every prefix is to be explored.
    depths: Option<FxHashMap<[Form; 2], u32>>,
}

/// Ordered by least possible length. Ties go to a state that is sure to hold a difference, then to the deepest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    length: u64,
    has_equal_norms: bool,
    depth: Reverse<u32>,
    index: usize,
}

struct State {
    pair: [Form; 2],
    previous: Option<(usize, TerminalId)>,
}

/// Says whether a sentence is a difference.
pub type Test<'a> = &'a mut dyn FnMut(&[TerminalId], &mut Budget) -> Result<bool, Exhausted>;

impl ShortestSearch {
    /// Visits the sentences that only one of the forms derives.
    pub fn of_differences(forms: &Forms, pair: [Form; 2]) -> Self {
        Self::new(forms, pair, Some(FxHashMap::default()))
    }

    /// Visits every sentence that either form derives.
    pub fn of_all_sentences(forms: &Forms, pair: [Form; 2]) -> Self {
        Self::new(forms, pair, None)
    }

    /// The next sentence that passes `test`, or `None` if no sentence is left.
    pub fn run(
        &mut self,
        forms: &mut Forms,
        test: Test,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TerminalId>>, Exhausted> {
        // A state leaves the queue only when all its work is paid for, so that nothing is skipped on resuming.
        while let Some(&Reverse(Entry { depth: Reverse(depth), index, .. })) = self.queue.peek() {
            let pair = self.states[index].pair;
            let derived_by = pair.iter().filter(|&&form| forms.is_nullable(form)).count();
            if derived_by == 1 || (derived_by == 2 && self.depths.is_none()) {
                budget.spend(depth as usize)?;
                let sentence = self.prefix(index);
                if test(&sentence, budget)? {
                    return Ok(Some(sentence));
                }
            }
            let mut tokens = forms.first(pair[0]);
            tokens.union_with(&forms.first(pair[1]));
            let mut successors = Vec::new();
            for token in tokens.iter() {
                budget.spend(STEPS_PER_ENTRY)?;
                let pair =
                    [forms.derivative(pair[0], token, budget)?, forms.derivative(pair[1], token, budget)?];
                successors.push(State { pair, previous: Some((index, token)) });
            }
            self.queue.pop();
            for state in successors {
                self.add(forms, state, depth + 1);
            }
        }
        Ok(None)
    }

    /// No difference is shorter than this.
    pub fn lower_bound(&self) -> u64 {
        self.queue.peek().map_or(u64::MAX, |entry| entry.0.length)
    }

    fn new(forms: &Forms, pair: [Form; 2], depths: Option<FxHashMap<[Form; 2], u32>>) -> Self {
        let mut search = Self { states: Vec::new(), queue: BinaryHeap::new(), depths };
        search.add(forms, State { pair, previous: None }, 0);
        search
    }

    fn add(&mut self, forms: &Forms, state: State, depth: u32) {
        if let Some(depths) = &mut self.depths {
            let known = depths.entry(state.pair).or_insert(u32::MAX);
            if state.pair[0] == state.pair[1] || *known <= depth {
                return;
            }
            *known = depth;
        }
        let [left, right] = state.pair.map(|form| forms.norm(form));
        let length = u64::from(depth) + u64::from(left.min(right).length);
        let index = self.states.len();
        self.queue.push(Reverse(Entry {
            length,
            has_equal_norms: left == right,
            depth: Reverse(depth),
            index,
        }));
        self.states.push(state);
    }

    fn prefix(&self, index: usize) -> Vec<TerminalId> {
        let links =
            std::iter::successors(self.states[index].previous, |&(index, _)| self.states[index].previous);
        let mut prefix: Vec<_> = links.map(|(_, token)| token).collect();
        prefix.reverse();
        prefix
    }
}
