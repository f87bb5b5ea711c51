//! A `%token` or `%skip` pattern as a minimal DFA over characters.
//!
//! The lexer runs it, the sampler walks it and the generators print it, so the three cannot disagree.

use std::collections::{BTreeSet, VecDeque};
use std::fmt;
use std::ops::Range;

use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashMap;

use crate::common::dfa::{DenseState, States, minimize_dense};

pub const MAX_STATES: usize = 2_000;
const MAX_BYTES: usize = 32 << 20;

#[derive(Clone, Debug)]
pub struct Pattern {
    pub source: String,
    /// The first is the start. From each of the others a match can be reached.
    pub states: Vec<State>,
}

#[derive(Clone, Debug)]
pub struct State {
    pub is_match: bool,
    /// In the order of their characters.
    pub edges: Vec<Edge>,
    /// How many more characters the nearest match needs.
    pub distance: usize,
    ascii_targets: [Option<u16>; 128],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub first: char,
    pub last: char,
    pub target: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternError {
    /// The span counts bytes of the pattern.
    Syntax {
        reason: String,
        span: Range<usize>,
    },
    Assertion,
    OnlyEmpty,
    MatchesNothing,
    TooLarge,
}

impl Pattern {
    pub fn token(source: &str) -> Result<Self, PatternError> {
        let pattern = Self::skip(source)?;
        if pattern.states[0].edges.is_empty() { Err(PatternError::MatchesNothing) } else { Ok(pattern) }
    }

    /// Unlike a token, it may match nothing at all: that is how a grammar skips no text.
    pub fn skip(source: &str) -> Result<Self, PatternError> {
        let hir = regex_syntax::parse(source)?;
        if !hir.properties().look_set().is_empty() {
            return Err(PatternError::Assertion);
        }
        let alphabet = Alphabet::new(&hir);
        let rows = minimal_dfa(&hir, &alphabet).ok_or(PatternError::TooLarge)?;
        let states = live_states(&rows, &alphabet);
        if states[0].edges.is_empty() && states[0].is_match {
            return Err(PatternError::OnlyEmpty);
        }
        Ok(Self { source: source.into(), states })
    }
}

impl State {
    pub fn after(&self, character: char) -> Option<usize> {
        if let Some(target) = self.ascii_targets.get(character as usize) {
            return target.map(usize::from);
        }
        let edge = self.edges.get(self.edges.partition_point(|edge| edge.last < character))?;
        (edge.first <= character).then_some(edge.target)
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax { reason, .. } => write!(formatter, "is not a regular expression: {reason}"),
            Self::Assertion => write!(formatter, "holds `^`, `$` or `\\b`, which a token cannot use"),
            Self::OnlyEmpty => write!(formatter, "matches nothing but the empty string"),
            Self::MatchesNothing => write!(formatter, "matches no text at all"),
            Self::TooLarge => write!(formatter, "is too large: the limit is {MAX_STATES} automaton states"),
        }
    }
}

impl From<regex_syntax::Error> for PatternError {
    fn from(error: regex_syntax::Error) -> Self {
        let (reason, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            other => (other.to_string(), None),
        };
        Self::Syntax { reason, span: span.map_or(0..0, |span| span.start.offset..span.end.offset) }
    }
}

/// The characters, in classes that the pattern cannot tell apart.
struct Alphabet {
    /// Each interval's `target` is its class.
    intervals: Vec<Edge>,
    representatives: Vec<char>,
}

impl Alphabet {
    fn new(hir: &Hir) -> Self {
        let sets: BTreeSet<_> = parts(hir).flat_map(character_sets).collect();
        let bounds = sets.iter().flatten().flat_map(|&(first, last)| [first as u32, last as u32 + 1]);
        let surrogates_and_ends = [0, 0xD800, 0xE000, char::MAX as u32 + 1];
        let bounds = Vec::from_iter(bounds.chain(surrogates_and_ends).collect::<BTreeSet<_>>());

        let mut alphabet = Self { intervals: Vec::new(), representatives: Vec::new() };
        let mut classes = FxHashMap::<Vec<bool>, usize>::default();
        for pair in bounds.windows(2) {
            let (Some(first), Some(last)) = (char::from_u32(pair[0]), char::from_u32(pair[1] - 1)) else {
                continue;
            };
            let holds = |set: &Vec<(char, char)>| {
                set.get(set.partition_point(|range| range.1 < first)).is_some_and(|range| range.0 <= first)
            };
            let target = *classes.entry(sets.iter().map(holds).collect()).or_insert_with(|| {
                alphabet.representatives.push(first);
                alphabet.representatives.len() - 1
            });
            alphabet.intervals.push(Edge { first, last, target });
        }
        alphabet
    }
}

fn parts(hir: &Hir) -> impl Iterator<Item = &HirKind> {
    let mut pending = vec![hir];
    std::iter::from_fn(move || {
        let kind = pending.pop()?.kind();
        pending.extend(kind.subs());
        Some(kind)
    })
}

fn character_sets(part: &HirKind) -> Vec<Vec<(char, char)>> {
    match part {
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().map(|one| vec![(one, one)]).collect()
        }
        HirKind::Class(Class::Unicode(class)) => {
            vec![class.iter().map(|range| (range.start(), range.end())).collect()]
        }
        HirKind::Class(Class::Bytes(class)) => {
            vec![class.iter().map(|range| (range.start().into(), range.end().into())).collect()]
        }
        _ => Vec::new(),
    }
}

/// Converts regex-automata's DFA over bytes to one over classes, by feeding it one character of each.
fn minimal_dfa(hir: &Hir, alphabet: &Alphabet) -> Option<Vec<DenseState>> {
    // The longest match would make `.*?` run to the last `*/` of the input.
    let is_lazy = parts(hir).any(|part| matches!(part, HirKind::Repetition(repeat) if !repeat.greedy));
    let limits = thompson::Config::new().nfa_size_limit(Some(MAX_BYTES));
    let nfa = thompson::Compiler::new().configure(limits).build_from_hir(hir).ok()?;
    let config = DFA::config()
        .match_kind(if is_lazy { MatchKind::LeftmostFirst } else { MatchKind::All })
        .cache_capacity(2 * MAX_BYTES)
        .minimum_cache_clear_count(Some(0));
    let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
    let mut cache = dfa.create_cache();

    let start = dfa.start_state(&mut cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
    let rows = States::new([start], |&state| state).explore(|&state, states| {
        let mut targets = Vec::new();
        for character in &alphabet.representatives {
            let mut bytes = character.encode_utf8(&mut [0; 4]).as_bytes().to_vec().into_iter();
            let next = bytes.try_fold(state, |state, byte| dfa.next_state(&mut cache, state, byte));
            targets.push(states.number(next.map_err(drop)?));
        }
        if targets.iter().any(|&target| target >= MAX_STATES) {
            return Err(());
        }
        Ok(DenseState { accepts: dfa.next_eoi_state(&mut cache, state).map_err(drop)?.is_match(), targets })
    });
    minimize_dense(&rows.ok()?, || Ok::<_, ()>(())).ok()
}

/// Drops the states from which no match can be reached, and merges adjacent intervals.
fn live_states(rows: &[DenseState], alphabet: &Alphabet) -> Vec<State> {
    let distances = distances(rows);
    let kept: Vec<_> = (0..rows.len()).filter(|&row| row == 0 || distances[row].is_some()).collect();
    let state = |&row: &usize| {
        let mut edges: Vec<Edge> = Vec::new();
        for interval in &alphabet.intervals {
            let target = rows[row].targets[interval.target];
            let (Some(_), Ok(target)) = (distances[target], kept.binary_search(&target)) else { continue };
            match edges.last_mut() {
                Some(edge) if edge.target == target && (edge.last..).nth(1) == Some(interval.first) => {
                    edge.last = interval.last;
                }
                _ => edges.push(Edge { target, ..*interval }),
            }
        }
        let mut ascii_targets = [None; 128];
        for edge in &edges {
            for character in edge.first..=edge.last.min('\x7f') {
                ascii_targets[character as usize] = Some(edge.target as u16);
            }
        }
        State { is_match: rows[row].accepts, edges, distance: distances[row].unwrap_or(0), ascii_targets }
    };
    kept.iter().map(state).collect()
}

/// The distance from each state to a match, by breadth-first search from the accepting states.
fn distances(rows: &[DenseState]) -> Vec<Option<usize>> {
    let mut sources = vec![Vec::new(); rows.len()];
    for (source, row) in rows.iter().enumerate() {
        for &target in &row.targets {
            sources[target].push(source);
        }
    }
    let mut distances = vec![None; rows.len()];
    let ends = (0..rows.len()).filter(|&row| rows[row].accepts);
    let mut queue: VecDeque<_> = ends.map(|row| (row, 0)).collect();
    while let Some((row, distance)) = queue.pop_front() {
        if distances[row].is_none() {
            distances[row] = Some(distance);
            queue.extend(sources[row].iter().map(|&source| (source, distance + 1)));
        }
    }
    distances
}
