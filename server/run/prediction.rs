//! Adaptive LL(*) prediction, after Parr, Harwell and Fisher (2014).
//!
//! To make a choice, all its productions are simulated on the coming tokens until only one is left.
//! A *configuration* is a state of the grammar's transition network (ATN) with a set of call stacks.
//! As in Earley's parser, all calls of one rule at one token share their stacks, so the work for a token
//! is polynomial. A configuration is dropped if an earlier production can read all that it can. That
//! resolves an ambiguity and loses no sentence.
//!
//! Each step of a simulation is cached as an edge of a DFA. The parser's own stack is read only when
//! a rule can end and the token can follow it. The frames that were read become edges too, so the
//! cached answer is exact in every context.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::Arc;

/// In place of a production: read nothing here. It ranks after all productions.
pub const OTHERWISE: u32 = u32::MAX;
/// The state to which the start rule returns.
pub const ACCEPT: u32 = 0;
/// In place of a token: any that an unfinished rule could read next.
const MISSING_TOKEN: u32 = u32::MAX;
/// How many tokens after an error are tried to tell the productions apart.
const MAX_SKIPPED_TOKENS: usize = 8;
/// The cache is emptied when it holds more edges and configurations than this.
const MAX_CACHE_ENTRIES: usize = 2_000_000;
/// How many frames deep two sets of stacks are compared. A limit only delays a decision.
const MAX_COMPARISON_DEPTH: u32 = 24;

/// The transition network. Tokens, token sets and states are indices.
#[derive(Clone, Copy)]
pub struct Atn<'a> {
    /// A rule's start state comes before the start states of the rules that it can begin with.
    pub states: &'a [State],
    pub moves: &'a [Move],
    pub candidates: &'a [Candidate],
    /// Where each decision's candidates begin, and where the last ones end.
    pub decisions: &'a [u32],
    /// The token sets as bits, in `words_per_set` words each. The first is the empty set.
    pub sets: &'a [u64],
    pub words_per_set: usize,
    pub end_of_input: u32,
    /// The parser gives up on input that nests this many calls, so prediction need not read beyond that.
    pub max_depth: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    /// The tokens that the rule can read next.
    pub first: u32,
    /// FOLLOW of the rule, if the rest of it is nullable. Otherwise the empty set.
    pub follow: u32,
    pub exit: Exit,
    /// The range of its moves.
    pub moves: (u32, u32),
}

/// Whether a rule can end from some state without reading a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Never,
    /// The rest of the rule can match the end of input, and nothing less.
    AtEnd,
    Always,
}

/// A step toward reading the next token. Only [`State::exit`] ends a rule.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// A token set, and the state after it.
    Read(u32, u32),
    Jump(u32),
    /// The start state of a rule, and the state to return to.
    Call(u32, u32),
}

/// A token set, a state and a production: on these tokens, the production is simulated from that state.
#[derive(Clone, Copy, Debug)]
pub struct Candidate(pub u32, pub u32, pub u32);

pub struct Prediction {
    /// The first production with which the input can be read, or else the best one for error recovery.
    pub production: u32,
    /// If no production can read the input: how far ahead they all fail, and the tokens expected there.
    pub failure: Option<(usize, Vec<u32>)>,
}

/// The DFA that earlier predictions have built. It belongs to one [`Atn`].
#[derive(Default)]
pub struct Cache {
    /// From a source, on a token or on a frame of the parser's stack.
    edges: HashMap<(Source, u32), Target, FastHash>,
    /// Each serves as a state of the DFA, or as the callers that a stack can return to.
    sets: Vec<ConfigurationSet>,
    set_ids: HashMap<Arc<[Configuration]>, u32, FastHash>,
    configuration_count: usize,
}

type Configuration = (u32, Stack);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Stack {
    /// The parser's own stack without its top `depth` frames, in the simulation of `production`.
    Real { production: u32, depth: u32 },
    /// Any of the callers in this configuration set.
    Shared(u32),
}

struct ConfigurationSet {
    members: Arc<[Configuration]>,
    /// The first and the last production that its stacks belong to.
    productions: (u32, u32),
    /// The fewest calls since the decision that one of its stacks holds.
    depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Decision(u32),
    Set(u32),
    Question(u32),
}

#[derive(Clone, Copy)]
enum Target {
    Take(u32),
    /// Go on with the next token from this configuration set.
    Set(u32),
    /// The answer depends on the frame at this depth of the parser's stack.
    Ask {
        depth: u32,
        question: u32,
    },
    Fail,
}

impl Cache {
    /// `token_at(0)` is the next token, and `stack` holds the parser's return states, innermost last.
    /// The work is taken from `steps`. The result is None if they run out.
    #[inline]
    pub fn predict(
        &mut self,
        atn: &Atn,
        decision: u32,
        token_at: impl Fn(usize) -> u32,
        stack: &[u32],
        steps: &mut u64,
    ) -> Option<Prediction> {
        let (mut source, mut distance) = (Source::Decision(decision), 0);
        loop {
            match (self.step(atn, (source, token_at(distance)), stack, steps)?, source) {
                (Target::Set(set), _) => (source, distance) = (Source::Set(set), distance + 1),
                (Target::Take(production), _) => return Some(Prediction { production, failure: None }),
                (_, Source::Set(set)) => {
                    let configurations = self.sets[set as usize].members.to_vec();
                    let expected = Simulation::new(atn, self, stack, steps).expected(configurations)?;
                    let production =
                        self.recover(atn, set, &|later| token_at(distance + later), stack, steps)?;
                    return Some(Prediction { production, failure: Some((distance, expected)) });
                }
                _ => return Some(Prediction { production: OTHERWISE, failure: None }),
            }
        }
    }

    #[inline]
    fn step(&mut self, atn: &Atn, edge: (Source, u32), stack: &[u32], steps: &mut u64) -> Option<Target> {
        *steps = steps.checked_sub(1)?;
        let mut target = self.edges.get(&edge);
        while let Some(&Target::Ask { depth, question }) = target {
            *steps = steps.checked_sub(1)?;
            target = self.edges.get(&(Source::Question(question), frame(stack, depth)));
        }
        match target {
            Some(&target) => Some(target),
            None => self.learn(atn, edge, stack, steps),
        }
    }

    /// Simulates one token, and caches the result behind a question for each frame that it read.
    #[cold]
    fn learn(&mut self, atn: &Atn, edge: (Source, u32), stack: &[u32], steps: &mut u64) -> Option<Target> {
        let (source, token) = edge;
        let configurations = match source {
            Source::Decision(decision) => {
                if self.edges.len() + self.configuration_count > MAX_CACHE_ENTRIES {
                    *self = Self::default();
                }
                atn.initial_configurations(decision, token)
            }
            Source::Set(set) | Source::Question(set) => self.sets[set as usize].members.to_vec(),
        };
        let mut simulation = Simulation::new(atn, self, stack, steps);
        let target = match configurations[..] {
            [(_, Stack::Real { production, .. })] => Target::Take(production),
            _ => simulation.advance(configurations, token)?,
        };
        let mut edge = edge;
        for depth in simulation.depths_read {
            let ask = Target::Ask { depth, question: self.edges.len() as u32 };
            if let Target::Ask { question, .. } = *self.edges.entry(edge).or_insert(ask) {
                edge = (Source::Question(question), frame(stack, depth));
            }
        }
        self.edges.insert(edge, target);
        Some(target)
    }

    /// Picks among the productions of a set, which all fail on the next token. It allows one missing token
    /// and a few extra ones, and takes the first production that then reads furthest.
    #[cold]
    fn recover(
        &mut self,
        atn: &Atn,
        set: u32,
        token_at: &dyn Fn(usize) -> u32,
        stack: &[u32],
        steps: &mut u64,
    ) -> Option<u32> {
        let mut configurations = self.sets[set as usize].members.to_vec();
        let mut simulation = Simulation::new(atn, self, stack, steps);
        configurations.extend(simulation.read(configurations.clone(), MISSING_TOKEN)?);
        let (mut set, mut may_skip) = (simulation.reduce(configurations)?, true);
        for distance in 0.. {
            let token = token_at(distance);
            match self.step(atn, (Source::Set(set), token), stack, steps)? {
                Target::Set(next) => (set, may_skip) = (next, false),
                Target::Take(production) => return Some(production),
                _ if may_skip && distance < MAX_SKIPPED_TOKENS && token != atn.end_of_input => {}
                _ => break,
            }
        }
        Some(self.sets[set as usize].productions.0)
    }

    fn productions(&self, stack: Stack) -> (u32, u32) {
        match stack {
            Stack::Real { production, .. } => (production, production),
            Stack::Shared(set) => self.sets[set as usize].productions,
        }
    }

    fn intern(&mut self, members: Vec<Configuration>) -> u32 {
        if let Some(&id) = self.set_ids.get(&members[..]) {
            return id;
        }
        let ranges = members.iter().map(|&(_, stack)| self.productions(stack));
        let productions = ranges.fold((u32::MAX, 0), |all, one| (all.0.min(one.0), all.1.max(one.1)));
        let depths = members.iter().map(|&(_, stack)| match stack {
            Stack::Real { .. } => 0,
            Stack::Shared(callers) => self.sets[callers as usize].depth + 1,
        });
        let depth = depths.min().unwrap_or(0);
        let (id, members) = (self.sets.len() as u32, Arc::<[_]>::from(members));
        self.configuration_count += members.len();
        self.set_ids.insert(members.clone(), id);
        self.sets.push(ConfigurationSet { members, productions, depth });
        id
    }
}

/// The work on one token. Each method gives None when the steps run out.
struct Simulation<'a> {
    atn: &'a Atn<'a>,
    cache: &'a mut Cache,
    stack: &'a [u32],
    steps: &'a mut u64,
    /// The frames of the parser's stack that the result depends on, in the order of their first use.
    depths_read: Vec<u32>,
    is_read: HashSet<u32, FastHash>,
    comparisons: HashMap<(Stack, Configuration), bool, FastHash>,
}

impl<'a> Simulation<'a> {
    fn new(atn: &'a Atn<'a>, cache: &'a mut Cache, stack: &'a [u32], steps: &'a mut u64) -> Self {
        let (depths_read, is_read, comparisons) = Default::default();
        Self { atn, cache, stack, steps, depths_read, is_read, comparisons }
    }

    fn advance(&mut self, configurations: Vec<Configuration>, token: u32) -> Option<Target> {
        if token == self.atn.end_of_input {
            return Some(self.finish(configurations)?.map_or(Target::Fail, Target::Take));
        }
        let after = self.read(configurations, token)?;
        if after.is_empty() {
            return Some(Target::Fail);
        }
        let set = self.reduce(after)?;
        let ConfigurationSet { productions: (first, last), depth, .. } = self.cache.sets[set as usize];
        Some(if first == last || depth >= self.atn.max_depth {
            Target::Take(first)
        } else {
            Target::Set(set)
        })
    }

    /// The configurations after a token.
    fn read(&mut self, configurations: Vec<Configuration>, token: u32) -> Option<Vec<Configuration>> {
        let atn = self.atn;
        let mut pending = self.unwind(configurations, |state| atn.contains(state.follow, token))?;
        let (mut seen, mut after) = (HashSet::<_, FastHash>::default(), Vec::new());
        let mut calls = BTreeMap::<u32, Vec<Configuration>>::new();
        let can_read = |state| atn.contains(atn.state(state).first, token);
        loop {
            while let Some((state, stack)) = pending.pop() {
                if !can_read(state) || !seen.insert((state, stack)) {
                    continue;
                }
                self.spend()?;
                let (from, to) = atn.state(state).moves;
                for &step in &atn.moves[from as usize..to as usize] {
                    match step {
                        Move::Read(tokens, next) if atn.contains(tokens, token) => after.push((next, stack)),
                        Move::Jump(next) => pending.push((next, stack)),
                        Move::Call(start, next) if can_read(start) && token != MISSING_TOKEN => {
                            calls.entry(start).or_default().push((next, stack));
                        }
                        Move::Read(..) | Move::Call(..) => {}
                    }
                }
            }
            // Rules are entered in the order of their start states, so all callers of each are known.
            let Some((start, callers)) = calls.pop_first() else { return Some(after) };
            pending.push((start, Stack::Shared(self.reduce(callers)?)));
        }
    }

    /// The first production with which the input can end here.
    fn finish(&mut self, configurations: Vec<Configuration>) -> Option<Option<u32>> {
        let reached = self.unwind(configurations, |state| state.exit != Exit::Never)?;
        let accepted = reached.iter().filter(|&&(state, _)| state == ACCEPT);
        Some(accepted.map(|&(_, stack)| self.cache.productions(stack).0).min())
    }

    fn expected(&mut self, configurations: Vec<Configuration>) -> Option<Vec<u32>> {
        let can_end = self.finish(configurations.clone())?.is_some();
        let reached = self.unwind(configurations, |state| state.exit == Exit::Always)?;
        let atn = self.atn;
        let sets: HashSet<_, FastHash> = reached.iter().map(|&(state, _)| atn.state(state).first).collect();
        let is_expected = |&token: &u32| {
            (can_end && token == atn.end_of_input) || sets.iter().any(|&set| atn.contains(set, token))
        };
        Some((0..64 * atn.words_per_set as u32).filter(is_expected).collect())
    }

    /// Adds the configurations that are reached by returning from each state that `can_return` allows.
    fn unwind(
        &mut self,
        mut reached: Vec<Configuration>,
        can_return: impl Fn(State) -> bool,
    ) -> Option<Vec<Configuration>> {
        let mut left = HashSet::<_, FastHash>::default();
        let mut index = 0;
        while let Some(&(state, stack)) = reached.get(index) {
            self.spend()?;
            if can_return(self.atn.state(state)) && left.insert(stack) {
                reached.extend_from_slice(&self.callers(stack));
            }
            index += 1;
        }
        Some(reached)
    }

    fn callers(&mut self, stack: Stack) -> Arc<[Configuration]> {
        match stack {
            Stack::Shared(set) => self.cache.sets[set as usize].members.clone(),
            Stack::Real { production, depth } => {
                Arc::new([(self.read_frame(depth), Stack::Real { production, depth: depth + 1 })])
            }
        }
    }

    fn read_frame(&mut self, depth: u32) -> u32 {
        if self.is_read.insert(depth) {
            self.depths_read.push(depth);
        }
        frame(self.stack, depth)
    }

    /// Drops each configuration that another in the same state covers, and interns the rest.
    fn reduce(&mut self, mut configurations: Vec<Configuration>) -> Option<u32> {
        configurations.sort_unstable();
        configurations.dedup();
        let mut kept = Vec::new();
        for group in configurations.chunk_by(|a, b| a.0 == b.0) {
            let first = kept.len();
            'group: for &(state, stack) in group {
                for index in (first..kept.len()).rev() {
                    let (_, other) = kept[index];
                    if self.covers(other, stack, MAX_COMPARISON_DEPTH)? {
                        continue 'group;
                    }
                    if self.covers(stack, other, MAX_COMPARISON_DEPTH)? {
                        kept.remove(index);
                    }
                }
                kept.push((state, stack));
            }
        }
        Some(self.cache.intern(kept))
    }

    /// Whether `wide` can read all that `narrow` can, and for a production that is no later. That is so
    /// if each stack of `narrow` is one of `wide` without some nullable frames, as with a dangling `else`.
    fn covers(&mut self, wide: Stack, narrow: Stack, limit: u32) -> Option<bool> {
        self.spend()?;
        if wide == narrow || self.cache.productions(wide).0 > self.cache.productions(narrow).0 {
            return Some(wide == narrow);
        }
        if let (Stack::Real { depth: upper, .. }, Stack::Real { depth: lower, .. }) = (wide, narrow) {
            *self.steps = self.steps.checked_sub(lower.saturating_sub(upper).into())?;
            let is_nullable = |depth| self.atn.state(self.read_frame(depth)).exit == Exit::Always;
            return Some(upper <= lower && (upper..lower).all(is_nullable));
        }
        for &caller in self.callers(narrow).iter() {
            if !self.returns_to(wide, caller, limit)? {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Whether the stack can return, past nullable frames, to a configuration that covers `caller`.
    fn returns_to(&mut self, stack: Stack, caller: Configuration, limit: u32) -> Option<bool> {
        let Some(limit) = limit.checked_sub(1) else { return Some(false) };
        if let Some(&known) = self.comparisons.get(&(stack, caller)) {
            return Some(known);
        }
        let mut holds = false;
        for &(state, below) in self.callers(stack).iter() {
            self.spend()?;
            holds = (state == caller.0 && self.covers(below, caller.1, limit)?)
                || (self.atn.state(state).exit == Exit::Always && self.returns_to(below, caller, limit)?);
            if holds {
                break;
            }
        }
        self.comparisons.insert((stack, caller), holds);
        Some(holds)
    }

    fn spend(&mut self) -> Option<()> {
        *self.steps = self.steps.checked_sub(1)?;
        Some(())
    }
}

impl Atn<'_> {
    fn state(&self, state: u32) -> State {
        self.states[state as usize]
    }

    fn contains(&self, set: u32, token: u32) -> bool {
        if token == MISSING_TOKEN {
            return set != 0;
        }
        (self.sets[set as usize * self.words_per_set + token as usize / 64] >> (token % 64)) & 1 == 1
    }

    fn initial_configurations(&self, decision: u32, token: u32) -> Vec<Configuration> {
        let range =
            self.decisions[decision as usize] as usize..self.decisions[decision as usize + 1] as usize;
        let candidates = self.candidates[range].iter().filter(|candidate| self.contains(candidate.0, token));
        candidates
            .map(|&Candidate(_, state, production)| (state, Stack::Real { production, depth: 0 }))
            .collect()
    }
}

fn frame(stack: &[u32], depth: u32) -> u32 {
    stack.len().checked_sub(depth as usize + 1).map_or(ACCEPT, |index| stack[index])
}

type FastHash = BuildHasherDefault<MultiplyHasher>;

/// The keys are a few small numbers, for which the standard hash function is several times slower.
#[derive(Default)]
struct MultiplyHasher(u64);

impl Hasher for MultiplyHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_usize(byte.into());
        }
    }

    fn write_u32(&mut self, number: u32) {
        self.write_usize(number as usize);
    }

    fn write_usize(&mut self, number: usize) {
        self.0 = self.0.wrapping_add(number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }
}
