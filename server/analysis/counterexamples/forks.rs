//! The bounded search for ambiguity: two parsers that part at a choice and go on reading the same input.
//!
//! As in the unifying search of Isradisaikul and Myers, a state is what each parser still has to read.
//! The context around the choice is added only when a parser runs out of symbols. If both finish
//! together, the sentence has two trees. The cheapest state is taken first, so witnesses are short.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Counterexample, CounterexampleFinder, Pump, Repeated};
use crate::analysis::lookahead::Overlap;
use crate::analysis::{Conflict, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId, Use};

/// Why no lookahead can settle a choice.
pub(super) enum Proof {
    Ambiguous(Box<Counterexample>),
    Pumped(Pump),
}

pub(super) struct Search<'s, 'a> {
    pub examples: &'s CounterexampleFinder<'a>,
    pub steps: Vec<Step>,
    pub rule: RuleId,
    /// The tokens with which the input after the decision may start.
    first_tokens: &'s TokenSet,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    seen: FxHashSet<State>,
    pump: Option<Pump>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The outermost rule of the context so far.
    pub top: RuleId,
    /// What each parser has to read before `top` ends, the next symbol first.
    pub stacks: [Rc<[Symbol]>; 2],
    has_read: bool,
    /// By how many tokens the input before the choice may still grow, if that is bounded.
    slack: Option<u64>,
}

pub(super) struct Step {
    pub state: State,
    pub previous: Option<usize>,
    pub action: Action,
    pub productions: [usize; 2],
    cost: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Part,
    Climb(Use),
    /// Both read this terminal, or the shortest sentence of this rule.
    Read(Symbol),
    Expand {
        side: usize,
        production: usize,
    },
    /// The next rule of one side derives ε.
    Skip {
        side: usize,
    },
}

/// What a token costs, where an action or a symbol on a stack costs one.
const TOKEN: u64 = 12;
/// A long sentence that both parsers read as one symbol is no harder to find than a short one.
const LONGEST_COUNTED: u64 = 8;

impl CounterexampleFinder<'_> {
    /// Ambiguity is the better proof, so the search goes on after a pump, until the budget ends. With
    /// `longest_prefix`, it looks only where no more input than that comes before the choice.
    pub(super) fn prove(
        &self,
        conflict: &Conflict,
        overlaps: &[Overlap],
        k: usize,
        longest_prefix: Option<u64>,
        budget: &mut Budget,
    ) -> Option<Proof> {
        let (rule, first_tokens) = (conflict.rule, &conflict.tokens);
        let way = self.ways.to(rule)?;
        let slack = longest_prefix.map(|length| length.saturating_sub(way.length_before));
        let (steps, queue, seen) = Default::default();
        let mut search = Search { examples: self, steps, rule, first_tokens, queue, seen, pump: None };
        // Some of the budget is held back to write the witness out.
        let found = budget.share(budget.remaining() / 4 * 3, |budget| search.run(overlaps, slack, budget));
        let witness = found.ok().flatten().and_then(|last| search.witness(last, k, budget).ok());
        let mut read = search.steps.iter().filter_map(Step::read);
        let shares_a_rule = read.any(|symbol| self.shapes.unbounded(symbol).is_some());
        let pump = search.pump.map(|pump| Proof::Pumped(Pump { shares_a_rule, ..pump }));
        witness.map(|example| Proof::Ambiguous(example.into())).or(pump)
    }
}

impl Search<'_, '_> {
    /// The steps that led to `last`, from the first.
    pub fn path(&self, last: usize) -> Vec<&Step> {
        let mut path: Vec<_> = self.ancestors(last).map(|index| &self.steps[index]).collect();
        path.reverse();
        path
    }

    /// `last`, and the steps that led to it.
    pub fn ancestors(&self, last: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(last), |&index| self.steps[index].previous)
    }

    fn run(
        &mut self,
        overlaps: &[Overlap],
        slack: Option<u64>,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Exhausted> {
        let (examples, rule) = (self.examples, self.rule);
        let pairs = overlaps.iter().flat_map(|clash| examples.pairs(rule, clash));
        for productions in pairs {
            let stacks =
                productions.map(|production| examples.grammar.productions(rule)[production][..].into());
            let state = State { top: rule, stacks, has_read: false, slack };
            self.offer(Step { state, previous: None, action: Action::Part, productions, cost: 0 }, budget)?;
        }
        while let Some(Reverse((_, index))) = self.queue.pop() {
            if self.is_finished(&self.steps[index].state) {
                return Ok(Some(index));
            }
            for action in self.actions(&self.steps[index].state, budget)? {
                let step = self.apply(index, action);
                self.offer(step, budget)?;
            }
        }
        Ok(None)
    }

    fn is_finished(&self, state: &State) -> bool {
        let is_at_end = || {
            self.first_tokens.contains(TerminalId::END) && self.examples.grammar.starts().contains(&state.top)
        };
        state.stacks.iter().all(|stack| stack.is_empty()) && (state.has_read || is_at_end())
    }

    fn actions(&self, state: &State, budget: &mut Budget) -> Result<Vec<Action>, Exhausted> {
        let CounterexampleFinder { grammar, analysis, shortest, shapes, .. } = self.examples;
        let heads = [0, 1].map(|side| state.stacks[side].first().copied());
        let mut actions = Vec::new();
        if let [Some(ours), Some(theirs)] = heads
            && ours == theirs
            && (state.has_read
                || shortest.first_token(ours).is_none_or(|token| self.first_tokens.contains(token)))
        {
            actions.push(Action::Read(ours));
        }
        // The higher rule goes first, so that it can come down to the other one.
        let height = |side: usize| heads[side].map(|head| shapes.height(head));
        let side = usize::from(height(1) > height(0));
        let rule = heads[side].and_then(Symbol::nonterminal);
        actions.extend(rule.filter(|&rule| analysis.is_nullable(rule)).map(|_| Action::Skip { side }));
        if heads.contains(&None) {
            budget.spend(grammar.uses(state.top.into()).len())?;
            let is_near =
                |&place: &Use| state.slack.is_none_or(|slack| self.detour(state.top, place) <= slack);
            actions.extend(self.examples.climbs(state.top).filter(is_near).map(Action::Climb));
        } else if let Some(rule) = rule {
            budget.spend(grammar.productions(rule).len())?;
            let next = self.next_tokens(state);
            let fits = |(_, symbols): &(usize, &[Symbol])| analysis.first_of(symbols).intersects(&next);
            let productions = shortest.productions(grammar, rule).filter(fits);
            actions.extend(productions.map(|(production, _)| Action::Expand { side, production }));
        }
        Ok(actions)
    }

    /// How much longer the input before `rule` is through this use of it than by its shortest way.
    fn detour(&self, rule: RuleId, place: Use) -> u64 {
        let CounterexampleFinder { grammar, shortest, ways, .. } = self.examples;
        let distance = |rule| ways.to(rule).map_or(0, |way| way.length_before);
        distance(place.rule)
            .saturating_add(shortest.length_of(grammar.around(place).0))
            .saturating_sub(distance(rule))
    }

    fn apply(&self, index: usize, action: Action) -> Step {
        let CounterexampleFinder { grammar, shortest, .. } = self.examples;
        let Step { state, productions, cost, .. } = &self.steps[index];
        let (mut state, mut tokens) = (state.clone(), 0);
        match action {
            Action::Part => {}
            Action::Climb(place) => {
                let (detour, after) = (self.detour(state.top, place), grammar.around(place).1);
                tokens = detour.min(4 * LONGEST_COUNTED);
                state.slack = state.slack.map(|slack| slack - detour);
                state.top = place.rule;
                state.stacks = state.stacks.map(|stack| stack.iter().chain(after).copied().collect());
            }
            Action::Read(symbol) => {
                tokens = shortest.length(symbol).min(LONGEST_COUNTED);
                state.has_read |= tokens > 0;
                state.stacks = state.stacks.map(|stack| stack[1..].into());
            }
            Action::Expand { side, production } => {
                let stack = &state.stacks[side];
                let body = stack[0]
                    .nonterminal()
                    .into_iter()
                    .flat_map(|rule| &grammar.productions(rule)[production]);
                state.stacks[side] = body.chain(&stack[1..]).copied().collect();
            }
            Action::Skip { side } => state.stacks[side] = state.stacks[side][1..].into(),
        }
        Step {
            state,
            previous: Some(index),
            action,
            productions: *productions,
            cost: cost + 1 + TOKEN * tokens,
        }
    }

    fn offer(&mut self, step: Step, budget: &mut Budget) -> Result<(), Exhausted> {
        const STEPS_FOR_A_STATE: usize = 8;
        let CounterexampleFinder { analysis, shortest, .. } = self.examples;
        let state = step.state.clone();
        let size = state.stacks[0].len() + state.stacks[1].len();
        budget.spend(STEPS_FOR_A_STATE + size / 2)?;
        let can_finish = || state.has_read && state.stacks.iter().all(|stack| analysis.all_nullable(stack));
        let is_alive = !self.next_tokens(&state).is_empty() || can_finish();
        let counted = |&symbol: &Symbol| shortest.length(symbol).min(LONGEST_COUNTED);
        let unread = state.stacks.iter().map(|stack| stack.iter().map(counted).sum::<u64>()).max();
        let (estimate, index) = (step.cost + TOKEN * unread.unwrap_or(0) + size as u64, self.steps.len());
        self.steps.push(step);
        // Tokens that repeat say more than a rule that does.
        if !matches!(self.pump, Some(Pump { repeated: Repeated::Tokens(_), .. }))
            && let Some(pump) = self.pump_at(index, self.pump.is_none(), budget)?
        {
            self.pump = Some(pump);
        }
        if is_alive && self.seen.insert(state) {
            self.queue.push(Reverse((estimate, index)));
        }
        Ok(())
    }

    /// The tokens that both parsers may read next.
    fn next_tokens(&self, state: &State) -> TokenSet {
        let [ours, theirs] =
            state.stacks.each_ref().map(|stack| self.examples.analysis.predict(state.top, stack));
        let both = ours.intersection(&theirs);
        if state.has_read { both } else { both.intersection(self.first_tokens) }
    }
}

impl Step {
    pub fn read(&self) -> Option<Symbol> {
        if let Action::Read(symbol) = self.action { Some(symbol) } else { None }
    }

    pub fn climbed(&self) -> Option<Use> {
        if let Action::Climb(place) = self.action { Some(place) } else { None }
    }
}
