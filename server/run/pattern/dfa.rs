//! A regular pattern as a minimal DFA over characters.

use std::collections::{BTreeSet, VecDeque};

use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::{PatternError, Ranges, character_sets, contains, has_lazy_operator, parts};
use crate::common::dfa::{DenseState, States, minimize_dense};

pub const MAX_STATES: usize = 2_000;
const MAX_BYTES: usize = 32 << 20;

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

pub fn build(hir: &Hir) -> Result<Vec<State>, PatternError> {
    let alphabet = Alphabet::new(&parts(hir).flat_map(character_sets).collect());
    let rows = minimal_dfa(hir, &alphabet).ok_or(PatternError::TooLarge)?;
    let states = live_states(&rows, &alphabet);
    if states[0].edges.is_empty() && states[0].is_match { Err(PatternError::OnlyEmpty) } else { Ok(states) }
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

/// The characters, in classes that none of some sets can tell apart.
pub struct Alphabet {
    /// Each interval's `target` is its class.
    pub intervals: Vec<Edge>,
    /// The first character of each class.
    pub representatives: Vec<char>,
}

impl Alphabet {
    pub fn new(sets: &BTreeSet<Ranges>) -> Self {
        let bounds = sets.iter().flatten().flat_map(|&(first, last)| [first as u32, last as u32 + 1]);
        let surrogates_and_ends = [0, 0xD800, 0xE000, char::MAX as u32 + 1];
        let bounds = Vec::from_iter(bounds.chain(surrogates_and_ends).collect::<BTreeSet<_>>());

        let mut alphabet = Self { intervals: Vec::new(), representatives: Vec::new() };
        let mut classes = FxHashMap::<Vec<bool>, usize>::default();
        for pair in bounds.windows(2) {
            let (Some(first), Some(last)) = (char::from_u32(pair[0]), char::from_u32(pair[1] - 1)) else {
                continue;
            };
            let memberships = sets.iter().map(|set| contains(set, first)).collect();
            let target = *classes.entry(memberships).or_insert_with(|| {
                alphabet.representatives.push(first);
                alphabet.representatives.len() - 1
            });
            alphabet.intervals.push(Edge { first, last, target });
        }
        alphabet
    }
}

/// Converts regex-automata's DFA over bytes to one over classes, by feeding it one character of each.
fn minimal_dfa(hir: &Hir, alphabet: &Alphabet) -> Option<Vec<DenseState>> {
    let limits = thompson::Config::new().nfa_size_limit(Some(MAX_BYTES));
    let nfa = thompson::Compiler::new().configure(limits).build_from_hir(hir).ok()?;
    let config = DFA::config()
        .match_kind(if has_lazy_operator(hir) { MatchKind::LeftmostFirst } else { MatchKind::All })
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
