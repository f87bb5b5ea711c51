//! The grammar as an augmented transition network (ATN), which adaptive prediction simulates.
//!
//! Groups and loops are part of their rule's network, so only named rules are called. A call in last
//! position is a jump. A directly left-recursive rule is a loop without levels:
//!
//!     e : '-' e | e '+' e | e '!' | n      reads as      '-'* n ('!' | '+' '-'* n)*
//!
//! That is the same language. Levels only shape the tree, so prediction needs none.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Point, is_left_recursive};
use crate::analysis::{TokenSet, for_each_component};
use crate::grammar::{PerRule, Role, RuleId, Symbol, TerminalId};
use crate::run::Runner;
use crate::run::prediction::{self, Candidate, Exit, Move};

/// The tables of [`prediction::Atn`], before the tokens are numbered.
#[derive(Clone, Debug, Default)]
pub struct Network {
    pub states: Vec<prediction::State>,
    pub moves: Vec<Move>,
    pub candidates: Vec<Candidate>,
    pub decisions: Vec<u32>,
    pub sets: Vec<TokenSet>,
    /// The state after each call of a named rule, unless the call is a jump.
    pub return_states: FxHashMap<Point, u32>,
}

/// The productions of a choice, as far as prediction needs them.
#[derive(Clone, Default)]
pub(super) struct Alternatives {
    /// Each production, with the moves by which it reads its first token.
    pub entries: Vec<(usize, Vec<Step>)>,
    /// The state after the choice.
    pub exit: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Read(TerminalId, u32),
    Jump(u32),
    Call(u32, u32),
}

pub(super) struct NetworkBuilder<'a> {
    /// For a left-recursive rule, the productions that are not left-recursive.
    pub choices: PerRule<Alternatives>,
    /// The left-recursive productions of each rule that has some, without their first symbol.
    pub suffixes: FxHashMap<RuleId, Alternatives>,
    /// The productions that end in a right operand.
    pub operands: FxHashSet<(RuleId, usize)>,
    runner: &'a Runner<'a>,
    ends: TokenSet,
    states: Vec<State>,
    starts: PerRule<u32>,
    /// Unlike that of the analysis, it does not count a rule's own operators.
    follow: PerRule<TokenSet>,
    /// For each rule, those whose FOLLOW includes its own.
    follow_dependents: PerRule<Vec<RuleId>>,
    network: Network,
    set_ids: FxHashMap<TokenSet, u32>,
}

struct State {
    rule: RuleId,
    first: TokenSet,
    exit: Exit,
    steps: Vec<Step>,
}

/// The named rule that is being built.
#[derive(Clone, Copy)]
struct Owner {
    rule: RuleId,
    end: u32,
    /// Where it looks for an operator, if it is left-recursive.
    operators: Option<u32>,
}

impl<'a> NetworkBuilder<'a> {
    pub fn new(runner: &'a Runner<'a>) -> Self {
        let Runner { grammar, analysis, .. } = *runner;
        let capacity = grammar.rule_capacity();
        let mut builder = Self {
            choices: PerRule::new(capacity),
            suffixes: FxHashMap::default(),
            operands: FxHashSet::default(),
            runner,
            ends: runner.lexicon.ends(),
            states: Vec::new(),
            starts: PerRule::new(capacity),
            follow: PerRule::new(capacity),
            follow_dependents: PerRule::new(capacity),
            network: Network { decisions: vec![0], ..Network::default() },
            set_ids: FxHashMap::default(),
        };
        let accept = builder.add(grammar.starts()[0], TokenSet::default(), Exit::Never, Vec::new());
        debug_assert_eq!(accept, prediction::ACCEPT);
        builder.set_id(TokenSet::default());

        let left_corners = |rule| {
            let corners = grammar.productions(rule).iter().flat_map(|symbols| analysis.left_corners(symbols));
            corners.filter_map(|symbol| symbol.nonterminal())
        };
        let mut callees_first = Vec::new();
        let reachable = grammar.named_rules().filter(|&rule| analysis.is_reachable(rule));
        for_each_component(reachable, left_corners, |members| {
            callees_first.extend(members.iter().filter(|&&rule| grammar.is_named(rule)));
        });
        for &rule in callees_first.iter().rev() {
            builder.starts[rule] = builder.add(rule, builder.first(&[rule.into()]), Exit::Never, Vec::new());
        }
        for &rule in &callees_first {
            builder.named_rule(rule);
        }
        builder.propagate_follow(callees_first);
        builder
    }

    /// FIRST without the terminals that match the end of input.
    pub fn first(&self, symbols: &[Symbol]) -> TokenSet {
        self.runner.analysis.first_of(symbols).difference(&self.ends)
    }

    /// The tokens that can be read at a state, or after its rule if that can end there.
    pub fn tokens_at(&self, state: u32) -> TokenSet {
        let state = &self.states[state as usize];
        let mut tokens = state.first.clone();
        if state.exit == Exit::Always {
            tokens.union_with(&self.follow[state.rule]);
        }
        tokens
    }

    /// Adds a state that must read one of `first`.
    pub fn add_entry(&mut self, rule: RuleId, first: TokenSet, steps: Vec<Step>) -> u32 {
        self.add(rule, first, Exit::Never, steps)
    }

    /// Adds a decision. Each candidate is its tokens, its state and its production.
    pub fn add_decision(&mut self, candidates: Vec<(TokenSet, u32, u32)>) -> u32 {
        for (tokens, state, production) in candidates {
            if !tokens.is_empty() {
                let tokens = self.set_id(tokens);
                self.network.candidates.push(Candidate(tokens, state, production));
            }
        }
        self.network.decisions.push(self.network.candidates.len() as u32);
        self.network.decisions.len() as u32 - 2
    }

    /// None if there is no decision to predict.
    pub fn finish(mut self) -> Option<Network> {
        if self.network.candidates.is_empty() {
            return None;
        }
        for State { rule, first, exit, steps } in std::mem::take(&mut self.states) {
            let from = self.network.moves.len() as u32;
            // A list of a thousand keywords becomes one move.
            let mut reads = std::collections::BTreeMap::<u32, TokenSet>::new();
            for step in steps {
                match step {
                    Step::Read(token, _) if self.ends.contains(token) => {}
                    Step::Read(token, next) => reads.entry(next).or_default().insert(token),
                    Step::Jump(next) => self.network.moves.push(Move::Jump(next)),
                    Step::Call(start, next) => self.network.moves.push(Move::Call(start, next)),
                }
            }
            for (next, tokens) in reads {
                let tokens = self.set_id(tokens);
                self.network.moves.push(Move::Read(tokens, next));
            }
            let follow = if exit == Exit::Always { self.follow[rule].clone() } else { TokenSet::default() };
            let (first, follow) = (self.set_id(first), self.set_id(follow));
            let moves = (from, self.network.moves.len() as u32);
            self.network.states.push(prediction::State { first, follow, exit, moves });
        }
        Some(self.network)
    }

    fn named_rule(&mut self, rule: RuleId) {
        let productions = self.runner.grammar.productions(rule);
        let (suffixes, others): (Vec<_>, Vec<_>) =
            (0..productions.len()).partition(|&production| is_left_recursive(rule, &productions[production]));
        let end = self.add(rule, TokenSet::default(), Exit::Always, Vec::new());
        let mut owner = Owner { rule, end, operators: None };
        let mut start_steps = Vec::new();
        if !suffixes.is_empty() {
            let mut first = TokenSet::default();
            for &production in &suffixes {
                first.union_with(&self.first(&productions[production][1..]));
            }
            let operators = self.add(rule, first, Exit::Always, Vec::new());
            owner.operators = Some(operators);
            let entry = |index: usize| {
                (index, self.sequence(owner, (rule, index, 1), &productions[index], operators))
            };
            let entries: Vec<_> = suffixes.into_iter().map(entry).collect();
            self.states[operators as usize].steps = all_steps(&entries);
            self.suffixes.insert(rule, Alternatives { entries, exit: end });
            if self.runner.analysis.is_nullable(rule) {
                start_steps.push(Step::Jump(operators));
            }
        }
        let exit = owner.operators.unwrap_or(end);
        let entry = |index: usize| (index, self.sequence(owner, (rule, index, 0), &productions[index], exit));
        let entries: Vec<_> = others.into_iter().map(entry).collect();
        start_steps.extend(all_steps(&entries));
        self.states[self.starts[rule] as usize].steps = start_steps;
        self.choices[rule] = Alternatives { entries, exit };
    }

    /// Gives the state from which the group reads its first token. It recurses over the nesting of groups.
    fn group(&mut self, owner: Owner, group: RuleId, exit: u32) -> u32 {
        let grammar = self.runner.grammar;
        let start = self.add(owner.rule, self.first(&[group.into()]), Exit::Never, Vec::new());
        let mut next = exit;
        if matches!(grammar.role(group), Role::ZeroOrMore | Role::OneOrMore) {
            next = self.add_before(owner, Step::Jump(start), self.first(&[group.into()]), Exit::Always, exit);
        }
        if let (Role::OneOrMore, Some(&Symbol::Nonterminal(again))) =
            (grammar.role(group), grammar.productions(group).first().and_then(|symbols| symbols.last()))
        {
            self.choices[again] = Alternatives { entries: vec![(0, vec![Step::Jump(start)])], exit };
        }
        let entry = |(index, symbols)| (index, self.sequence(owner, (group, index, 0), symbols, next));
        let entries: Vec<_> = grammar.written_alternatives(group).enumerate().map(entry).collect();
        self.states[start as usize].steps = all_steps(&entries);
        self.choices[group] = Alternatives { entries, exit };
        start
    }

    /// Builds the states of a production from its end back to `from`, and gives the moves by which it
    /// reads its first token.
    fn sequence(&mut self, owner: Owner, from: Point, symbols: &[Symbol], mut next: u32) -> Vec<Step> {
        let (rule, production, first_position) = from;
        let mut entry = Vec::new();
        for (position, &symbol) in symbols.iter().enumerate().skip(first_position).rev() {
            let step = match symbol {
                Symbol::Terminal(terminal) => Step::Read(terminal, next),
                Symbol::Nonterminal(group) if !self.runner.grammar.is_named(group) => {
                    Step::Jump(self.group(owner, group, next))
                }
                Symbol::Nonterminal(callee) if callee == owner.rule && Some(next) == owner.operators => {
                    self.operands.insert((rule, production));
                    Step::Jump(self.starts[callee])
                }
                Symbol::Nonterminal(callee) => self.call(owner, (rule, production, position), callee, next),
            };
            let exit = self.exit(symbol);
            if exit != Exit::Always {
                entry.clear();
            }
            entry.push(step);
            if position > first_position {
                next = self.add_before(owner, step, self.first(&[symbol]), exit, next);
            }
        }
        entry
    }

    fn call(&mut self, owner: Owner, point: Point, callee: RuleId, next: u32) -> Step {
        let after = &self.states[next as usize];
        self.follow[callee].union_with(&after.first);
        if after.exit == Exit::Always {
            self.follow_dependents[owner.rule].push(callee);
        }
        if next == owner.end {
            return Step::Jump(self.starts[callee]);
        }
        self.network.return_states.insert(point, next);
        Step::Call(self.starts[callee], next)
    }

    fn exit(&self, symbol: Symbol) -> Exit {
        match symbol {
            Symbol::Nonterminal(rule) if self.runner.analysis.is_nullable(rule) => Exit::Always,
            Symbol::Nonterminal(rule) if self.runner.production_at_end(rule).is_some() => Exit::AtEnd,
            Symbol::Terminal(terminal) if self.ends.contains(terminal) => Exit::AtEnd,
            _ => Exit::Never,
        }
    }

    /// The state before one symbol, which has this step, FIRST set and exit, and leads to `next`.
    fn add_before(&mut self, owner: Owner, step: Step, mut first: TokenSet, exit: Exit, next: u32) -> u32 {
        let (after, mut steps) = (&self.states[next as usize], vec![step]);
        if exit == Exit::Always && !after.first.is_empty() {
            first.union_with(&after.first);
            steps.push(Step::Jump(next));
        }
        self.add(owner.rule, first, exit.min(after.exit), steps)
    }

    fn add(&mut self, rule: RuleId, first: TokenSet, exit: Exit, steps: Vec<Step>) -> u32 {
        self.states.push(State { rule, first, exit, steps });
        self.states.len() as u32 - 1
    }

    fn propagate_follow(&mut self, mut pending: Vec<RuleId>) {
        while let Some(rule) = pending.pop() {
            let follow = self.follow[rule].clone();
            for &callee in &self.follow_dependents[rule] {
                if self.follow[callee].union_with(&follow) {
                    pending.push(callee);
                }
            }
        }
    }

    fn set_id(&mut self, tokens: TokenSet) -> u32 {
        *self.set_ids.entry(tokens).or_insert_with_key(|tokens| {
            self.network.sets.push(tokens.clone());
            self.network.sets.len() as u32 - 1
        })
    }
}

/// A set of numbers up to `last`, as the bits of [`prediction::Atn::sets`].
pub fn bit_words(last: usize, members: impl Iterator<Item = usize>) -> Vec<u64> {
    let mut words = vec![0; last / 64 + 1];
    for bit in members {
        words[bit / 64] |= 1 << (bit % 64);
    }
    words
}

fn all_steps(entries: &[(usize, Vec<Step>)]) -> Vec<Step> {
    entries.iter().flat_map(|(_, steps)| steps).copied().collect()
}
