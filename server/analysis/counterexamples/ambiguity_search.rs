//! The bounded search for ambiguity: two parsers take different productions and read the same input.
//!
//! This is the unifying search of Isradisaikul and Myers, adapted to top-down parsing. A state holds the
//! stacks of both parsers. The context around the choice is added only when a stack runs empty. If both
//! parsers finish together, the sentence has two trees. The search is best-first, so counterexamples are
//! short.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Counterexample, CounterexampleFinder, Pump, Repeated};
use crate::analysis::lookahead::Overlap;
use crate::analysis::operators::right_operand_of;
use crate::analysis::{Conflict, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId, Use};

/// Why no lookahead can decide a choice.
pub(super) enum Proof {
    Ambiguous(Box<Counterexample>),
    Pumped(Pump),
}

#[derive(Clone, Copy)]
pub(super) enum Goal<'s> {
    AmbiguityOrPump,
    Ambiguity,
    /// The choice is whether a directly left-recursive rule continues after an operand, and how. The parsers
    /// start after that operand. Declared precedence resolves the choice within the `resolved` productions.
    Loop {
        resolved: &'s [usize],
    },
}

pub(super) struct AmbiguitySearch<'s, 'a> {
    pub finder: &'s CounterexampleFinder<'a>,
    pub steps: Vec<Step>,
    pub rule: RuleId,
    pub goal: Goal<'s>,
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
    /// One parser has just left the loop, so it may not repeat before the context grows.
    has_just_exited: bool,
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
    /// One side has finished the rule of a [`Goal::Loop`], and extends it by a left-recursive production.
    Repeat {
        side: usize,
        production: usize,
    },
}

/// The cost of a token. An action, and each symbol on a stack, costs one.
const TOKEN_COST: u64 = 12;
/// A long sentence that both parsers read as one symbol is no harder to find than a short one.
const MAX_COUNTED: u64 = 8;

/// A list of keywords can have thousands of one-token alternatives. They nearly always lead to the same state.
const MAX_SINGLE_TOKENS: usize = 8;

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
        let rule = conflict.rule;
        let context = self.contexts.of(rule)?;
        let slack = longest_prefix.map(|length| length.saturating_sub(context.length_before));
        let mut search = AmbiguitySearch::new(self, conflict, Goal::AmbiguityOrPump);
        let pairs = overlaps.iter().flat_map(|overlap| self.pairs(rule, overlap));
        let witness = search.find(pairs, slack, k, budget);
        let mut read = search.steps.iter().filter_map(Step::read);
        let shares_a_rule = read.any(|symbol| self.metrics.unbounded(symbol).is_some());
        let pump = search.pump.map(|pump| Proof::Pumped(Pump { shares_a_rule, ..pump }));
        witness.map(|example| Proof::Ambiguous(example.into())).or(pump)
    }
}

impl<'s, 'a> AmbiguitySearch<'s, 'a> {
    pub fn new(finder: &'s CounterexampleFinder<'a>, conflict: &'s Conflict, goal: Goal<'s>) -> Self {
        let (steps, queue, seen) = Default::default();
        Self {
            finder,
            steps,
            rule: conflict.rule,
            goal,
            first_tokens: &conflict.tokens,
            queue,
            seen,
            pump: None,
        }
    }

    /// A sentence with two trees that differ first in one of the `pairs` of productions.
    pub fn find(
        &mut self,
        pairs: impl Iterator<Item = [usize; 2]>,
        slack: Option<u64>,
        k: usize,
        budget: &mut Budget,
    ) -> Option<Counterexample> {
        // Reserve some of the budget for building the counterexample.
        let last =
            budget.share(budget.remaining() / 4 * 3, |budget| self.run(pairs, slack, budget)).ok()??;
        self.witness(last, k, budget).ok()
    }

    /// In a [`Goal::Loop`], what a production reads after the operand. `None` if it is not left-recursive.
    pub fn after_operand(&self, production: usize) -> Option<&'a [Symbol]> {
        self.finder.grammar.productions(self.rule)[production].strip_prefix(&[self.rule.into()])
    }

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
        pairs: impl Iterator<Item = [usize; 2]>,
        slack: Option<u64>,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Exhausted> {
        let (grammar, top) = (self.finder.grammar, self.rule);
        for productions in pairs {
            let stacks: [Rc<[Symbol]>; 2] = productions.map(|production| match self.goal {
                Goal::Loop { .. } => self.after_operand(production).unwrap_or_default().into(),
                _ => grammar.productions(top)[production][..].into(),
            });
            let has_just_exited = matches!(self.goal, Goal::Loop { .. }) && stacks[1].is_empty();
            let state = State { top, stacks, has_read: false, has_just_exited, slack };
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
            let sites = self.finder.productive_uses(state.top);
            actions.extend(sites.filter(|&site| self.may_ascend(state, site)).map(Action::Ascend));
            if matches!(self.goal, Goal::Loop { .. }) && state.top == self.rule && !state.has_just_exited {
                let side = usize::from(heads[1].is_none());
                let recursive = shortest
                    .productions(grammar, self.rule)
                    .filter(|(index, _)| self.after_operand(*index).is_some());
                actions.extend(recursive.map(|(production, _)| Action::Repeat { side, production }));
            }
        } else if let Some(rule) = rule {
            budget.spend(1 + grammar.productions(rule).len() / 4)?;
            let (next, mut single_tokens) = (self.next_tokens(state), 0);
            for (production, symbols) in shortest.productions(grammar, rule) {
                let is_single_token = matches!(symbols, [Symbol::Terminal(_)]);
                if (!is_single_token || single_tokens < MAX_SINGLE_TOKENS)
                    && analysis.begins_with_any(symbols, &next)
                {
                    single_tokens += usize::from(is_single_token);
                    actions.push(Action::Expand { side, production });
                }
            }
        }
        Ok(actions)
    }

    fn may_ascend(&self, state: &State, site: Use) -> bool {
        if let Goal::Loop { resolved } = self.goal
            && state.top == self.rule
        {
            // `Action::Repeat` takes the place of the left-recursive uses.
            let is_left_operand = site.rule == self.rule && site.position() == 0;
            let operation = right_operand_of(self.finder.grammar, self.rule, site);
            return !is_left_operand && operation.is_none_or(|production| !resolved.contains(&production));
        }
        state.slack.is_none_or(|slack| self.detour(state.top, site) <= slack)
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
                (state.top, state.has_just_exited) = (site.rule, false);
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
            Action::Repeat { side, production } => {
                state.stacks[side] = self.after_operand(production).unwrap_or_default().into()
            }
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
        let is_alive = self.can_read(&state) || can_finish();
        // Estimate the remaining cost by the longer of the two shortest completions.
        let counted = |&symbol: &Symbol| shortest.length(symbol).min(MAX_COUNTED);
        let unread = state.stacks.iter().map(|stack| stack.iter().map(counted).sum::<u64>()).max();
        let (estimate, index) =
            (step.cost + TOKEN_COST * unread.unwrap_or(0) + size as u64, self.steps.len());
        self.steps.push(step);
        // A pump of tokens is more informative than a pump of a rule.
        if matches!(self.goal, Goal::AmbiguityOrPump)
            && !matches!(self.pump, Some(Pump { repeated: Repeated::Tokens(_), .. }))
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
        let [ours, theirs] = state.stacks.each_ref().map(|stack| self.predict(state.top, stack));
        let both = ours.intersection(&theirs);
        if state.has_read { both } else { both.intersection(self.first_tokens) }
    }

    /// Whether [`Self::next_tokens`] has any. The common cases build no set.
    fn can_read(&self, state: &State) -> bool {
        for (side, stack) in state.stacks.iter().enumerate() {
            if let Some(&Symbol::Terminal(token)) = stack.first() {
                return (state.has_read || self.first_tokens.contains(token))
                    && self.finder.analysis.predicts(state.top, &state.stacks[1 - side], token);
            }
        }
        if !state.has_read {
            return !self.next_tokens(state).is_empty();
        }

        let analysis = self.finder.analysis;
        let (ours, theirs) = (&self.predict(state.top, &state.stacks[0]), &state.stacks[1]);
        analysis.begins_with_any(theirs, ours)
            || (analysis.all_nullable(theirs) && analysis.follow(state.top).intersects(ours))
    }

    fn predict(&self, top: RuleId, stack: &[Symbol]) -> Cow<'_, TokenSet> {
        let analysis = self.finder.analysis;
        match *stack {
            [] => Cow::Borrowed(analysis.follow(top)),
            [Symbol::Nonterminal(rule), ..] if !analysis.is_nullable(rule) => {
                Cow::Borrowed(analysis.first(rule))
            }
            _ => Cow::Owned(analysis.predict(top, stack)),
        }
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
