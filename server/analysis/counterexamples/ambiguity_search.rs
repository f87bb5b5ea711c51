//! The bounded search for ambiguity: two parsers take different productions and read the same input.
//!
//! This is the unifying search of Isradisaikul and Myers, adapted to top-down parsing. A state holds the
//! stacks of both parsers. The context around the choice is added only when a stack runs empty. If both
//! parsers finish together, the sentence has two trees. The search is best-first, so counterexamples are
//! short.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Counterexample, CounterexampleFinder, Pump, Repeated};
use crate::analysis::lookahead::Overlap;
use crate::analysis::{Conflict, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId, Use};

/// Why no lookahead can decide a choice.
pub(super) enum Proof {
    Ambiguous(Box<Counterexample>),
    Pumped(Pump),
}

pub(super) struct AmbiguitySearch<'s, 'a> {
    pub finder: &'s CounterexampleFinder<'a>,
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
    /// The initial state: each parser takes its production.
    Start,
    /// Extends the context to the rule that contains this use.
    Ascend(Use),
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

/// The cost of a token. An action, and each symbol on a stack, costs one.
const TOKEN_COST: u64 = 12;
/// A long sentence that both parsers read as one symbol is no harder to find than a short one.
const MAX_COUNTED: u64 = 8;

impl CounterexampleFinder<'_> {
    /// Ambiguity is the more useful proof, so the search continues after it finds a pump. `longest_prefix`
    /// limits the length of the input before the choice.
    pub(super) fn prove(
        &self,
        conflict: &Conflict,
        overlaps: &[Overlap],
        k: usize,
        longest_prefix: Option<u64>,
        budget: &mut Budget,
    ) -> Option<Proof> {
        let (rule, first_tokens) = (conflict.rule, &conflict.tokens);
        let context = self.contexts.of(rule)?;
        let slack = longest_prefix.map(|length| length.saturating_sub(context.length_before));
        let (steps, queue, seen) = Default::default();
        let mut search = AmbiguitySearch { finder: self, steps, rule, first_tokens, queue, seen, pump: None };
        // Reserve some of the budget for building the counterexample.
        let found = budget.share(budget.remaining() / 4 * 3, |budget| search.run(overlaps, slack, budget));
        let witness = found.ok().flatten().and_then(|last| search.witness(last, k, budget).ok());
        let mut read = search.steps.iter().filter_map(Step::read);
        let shares_a_rule = read.any(|symbol| self.metrics.unbounded(symbol).is_some());
        let pump = search.pump.map(|pump| Proof::Pumped(Pump { shares_a_rule, ..pump }));
        witness.map(|example| Proof::Ambiguous(example.into())).or(pump)
    }
}

impl AmbiguitySearch<'_, '_> {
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
        let (finder, rule) = (self.finder, self.rule);
        let pairs = overlaps.iter().flat_map(|overlap| finder.pairs(rule, overlap));
        for productions in pairs {
            let stacks =
                productions.map(|production| finder.grammar.productions(rule)[production][..].into());
            let state = State { top: rule, stacks, has_read: false, slack };
            self.enqueue(
                Step { state, previous: None, action: Action::Start, productions, cost: 0 },
                budget,
            )?;
        }
        while let Some(Reverse((_, index))) = self.queue.pop() {
            if self.is_finished(&self.steps[index].state) {
                return Ok(Some(index));
            }
            for action in self.actions(&self.steps[index].state, budget)? {
                let step = self.apply(index, action);
                self.enqueue(step, budget)?;
            }
        }
        Ok(None)
    }

    fn is_finished(&self, state: &State) -> bool {
        let is_at_end = || {
            self.first_tokens.contains(TerminalId::END) && self.finder.grammar.starts().contains(&state.top)
        };
        state.stacks.iter().all(|stack| stack.is_empty()) && (state.has_read || is_at_end())
    }

    fn actions(&self, state: &State, budget: &mut Budget) -> Result<Vec<Action>, Exhausted> {
        let CounterexampleFinder { grammar, analysis, shortest, metrics, .. } = self.finder;
        let heads = [0, 1].map(|side| state.stacks[side].first().copied());
        let mut actions = Vec::new();
        if let [Some(ours), Some(theirs)] = heads
            && ours == theirs
            && (state.has_read
                || shortest.first_token(ours).is_none_or(|token| self.first_tokens.contains(token)))
        {
            actions.push(Action::Read(ours));
        }
        // Expand the higher nonterminal first, since it may have the other one as a left corner.
        let height = |side: usize| heads[side].map(|head| metrics.height(head));
        let side = usize::from(height(1) > height(0));
        let rule = heads[side].and_then(Symbol::nonterminal);
        if rule.is_some_and(|rule| analysis.is_nullable(rule)) {
            actions.push(Action::Skip { side });
        }
        if heads.contains(&None) {
            budget.spend(grammar.uses(state.top.into()).len())?;
            let is_near = |&site: &Use| state.slack.is_none_or(|slack| self.detour(state.top, site) <= slack);
            actions.extend(self.finder.productive_uses(state.top).filter(is_near).map(Action::Ascend));
        } else if let Some(rule) = rule {
            budget.spend(grammar.productions(rule).len())?;
            let next = self.next_tokens(state);
            let fits = |(_, symbols): &(usize, &[Symbol])| analysis.first_of(symbols).intersects(&next);
            let productions = shortest.productions(grammar, rule).filter(fits);
            actions.extend(productions.map(|(production, _)| Action::Expand { side, production }));
        }
        Ok(actions)
    }

    /// How much longer the input before `rule` is through this use than in its shortest context.
    fn detour(&self, rule: RuleId, site: Use) -> u64 {
        let CounterexampleFinder { grammar, shortest, contexts, .. } = self.finder;
        let distance = |rule| contexts.of(rule).map_or(0, |context| context.length_before);
        distance(site.rule)
            .saturating_add(shortest.length_of(grammar.around(site).0))
            .saturating_sub(distance(rule))
    }

    fn apply(&self, index: usize, action: Action) -> Step {
        let CounterexampleFinder { grammar, shortest, .. } = self.finder;
        let Step { ref state, productions, cost, .. } = self.steps[index];
        let (mut state, mut tokens) = (state.clone(), 0);
        match action {
            Action::Start => {}
            Action::Ascend(site) => {
                let (detour, after) = (self.detour(state.top, site), grammar.around(site).1);
                tokens = detour.min(4 * MAX_COUNTED);
                state.slack = state.slack.map(|slack| slack - detour);
                state.top = site.rule;
                state.stacks = state.stacks.map(|stack| stack.iter().chain(after).copied().collect());
            }
            Action::Read(symbol) => {
                tokens = shortest.length(symbol).min(MAX_COUNTED);
                state.has_read |= tokens > 0;
                state.stacks = state.stacks.map(|stack| stack[1..].into());
            }
            Action::Expand { side, production } => {
                let stack = &state.stacks[side];
                let body =
                    stack[0].nonterminal().map_or(&[][..], |rule| &grammar.productions(rule)[production]);
                state.stacks[side] = body.iter().chain(&stack[1..]).copied().collect();
            }
            Action::Skip { side } => state.stacks[side] = state.stacks[side][1..].into(),
        }
        Step { state, previous: Some(index), action, productions, cost: cost + 1 + TOKEN_COST * tokens }
    }

    fn enqueue(&mut self, step: Step, budget: &mut Budget) -> Result<(), Exhausted> {
        const STEPS_PER_STATE: usize = 8;
        let CounterexampleFinder { analysis, shortest, .. } = self.finder;
        let state = step.state.clone();
        let size = state.stacks[0].len() + state.stacks[1].len();
        budget.spend(STEPS_PER_STATE + size / 2)?;
        let can_finish = || state.has_read && state.stacks.iter().all(|stack| analysis.all_nullable(stack));
        let is_alive = !self.next_tokens(&state).is_empty() || can_finish();
        // Estimate the remaining cost by the longer of the two shortest completions.
        let counted = |&symbol: &Symbol| shortest.length(symbol).min(MAX_COUNTED);
        let unread = state.stacks.iter().map(|stack| stack.iter().map(counted).sum::<u64>()).max();
        let (estimate, index) =
            (step.cost + TOKEN_COST * unread.unwrap_or(0) + size as u64, self.steps.len());
        self.steps.push(step);
        // A pump of tokens is more informative than a pump of a rule.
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
            state.stacks.each_ref().map(|stack| self.finder.analysis.predict(state.top, stack));
        let both = ours.intersection(&theirs);
        if state.has_read { both } else { both.intersection(self.first_tokens) }
    }
}

impl Step {
    pub fn read(&self) -> Option<Symbol> {
        if let Action::Read(symbol) = self.action { Some(symbol) } else { None }
    }

    pub fn ascent(&self) -> Option<Use> {
        if let Action::Ascend(site) = self.action { Some(site) } else { None }
    }
}
