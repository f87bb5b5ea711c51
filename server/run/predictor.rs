//! Connects the predictive engine to [`prediction`](super::prediction), which knows only numbers.

use std::sync::{Mutex, PoisonError};

use super::Token;
use super::errors::Failure;
use super::plan::{Network, bit_words};
use super::prediction::{Atn, Cache, OTHERWISE};
use crate::analysis::TokenSet;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, TerminalId};

/// What the parses of one grammar share.
pub(super) struct PredictionTables {
    sets: Vec<u64>,
    /// The number of text that is no token. Any other token has that of its terminal.
    unknown: usize,
    /// The caches of finished parses. Each running parse has one of its own.
    caches: Mutex<Vec<Cache>>,
}

/// Prediction during one parse.
pub(super) struct Predictor<'a> {
    atn: Atn<'a>,
    tables: &'a PredictionTables,
    cache: Cache,
    /// The states that the running rules return to.
    return_states: Vec<u32>,
    /// For each of those, the height of the engine's stack at the call.
    heights: Vec<usize>,
}

impl PredictionTables {
    pub fn new(grammar: &Grammar, network: &Network) -> Self {
        let unknown = grammar.terminal_capacity();
        let words = |set| bit_words(unknown, TokenSet::iter(set).map(TerminalId::index));
        Self { sets: network.sets.iter().flat_map(words).collect(), unknown, caches: Mutex::default() }
    }
}

impl<'a> Predictor<'a> {
    pub fn new(network: &'a Network, tables: &'a PredictionTables) -> Self {
        let Network { states, moves, candidates, decisions, .. } = network;
        let (words_per_set, end_of_input) = (tables.unknown / 64 + 1, TerminalId::END.index() as u32);
        let (sets, max_depth) = (&tables.sets, u32::MAX);
        let atn = Atn { states, moves, candidates, decisions, sets, words_per_set, end_of_input, max_depth };
        let cache = tables.caches.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
        Self { atn, tables, cache, return_states: Vec::new(), heights: Vec::new() }
    }

    pub fn call(&mut self, return_state: u32, height: usize) {
        self.return_states.push(return_state);
        self.heights.push(height);
    }

    /// The engine goes on with the top one of `height` frames, so the calls above it have returned.
    pub fn resume(&mut self, height: usize) {
        while self.heights.pop_if(|call| *call >= height).is_some() {
            self.return_states.pop();
        }
    }

    /// The production for the input at `position`, or None to read nothing. If no production can read
    /// the input, notes in `missed` where they all fail.
    pub fn predict(
        &mut self,
        decision: u32,
        (tokens, position): (&[Token], usize),
        missed: &mut Failure,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Exhausted> {
        let number = |token: &Token| token.terminal.map_or(self.tables.unknown, TerminalId::index) as u32;
        let token_at = |distance| number(&tokens[position + distance]);
        let mut steps = budget.remaining();
        let prediction = self.cache.predict(&self.atn, decision, token_at, &self.return_states, &mut steps);
        budget.spend((budget.remaining() - steps) as usize)?;
        let prediction = prediction.ok_or(Exhausted)?;
        if let Some((distance, expected)) = prediction.failure {
            let expected = expected.into_iter().map(|token| TerminalId::new(token as usize));
            missed.note(position + distance, &expected.collect());
        }
        Ok((prediction.production != OTHERWISE).then_some(prediction.production as usize))
    }
}

impl Drop for Predictor<'_> {
    fn drop(&mut self) {
        self.tables
            .caches
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(std::mem::take(&mut self.cache));
    }
}
