//! The tables of adaptive prediction in Python.

use super::Printer;
use crate::run::plan::Network;
use crate::run::prediction::{Candidate, Move, State};

impl Printer<'_> {
    pub(super) fn network(&mut self, network: &Network) {
        let state = |&State { first, follow, exit, moves: (from, to) }| {
            format!("({first}, {follow}, {}, {from}, {to})", exit as u8)
        };
        let step = |step: &Move| match step {
            Move::Read(tokens, next) => format!("(0, {tokens}, {next})"),
            Move::Jump(next) => format!("(1, 0, {next})"),
            Move::Call(start, next) => format!("(2, {start}, {next})"),
        };
        let candidate =
            |Candidate(tokens, state, production): &_| format!("({tokens}, {state}, {production})");
        let tables: [(&str, Vec<_>); 5] = [
            ("_STATES: list[tuple[int, int, int, int, int]]", network.states.iter().map(state).collect()),
            ("_MOVES: list[tuple[int, int, int]]", network.moves.iter().map(step).collect()),
            ("_CANDIDATES: list[tuple[int, int, int]]", network.candidates.iter().map(candidate).collect()),
            ("_DECISIONS: list[int]", network.decisions.iter().map(u32::to_string).collect()),
            ("_SETS: list[int]", network.sets.iter().map(|set| self.bits(set)).collect()),
        ];
        self.source.part("network", 0);
        for (name, items) in tables {
            self.source.list(&format!("{name} = ["), &items, ',', "]");
        }
    }
}
