//! Adaptive prediction in Rust: the engine's own source, and the tables of the grammar.

use super::Printer;
use crate::run::plan::Network;
use crate::run::prediction::State;

impl Printer<'_> {
    pub(super) fn network(&mut self, network: &Network) {
        self.source.part("prediction", 1);
        for line in include_str!("../../run/prediction.rs").lines() {
            self.source.line(line);
        }
        let state = |&State { first, follow, exit, moves: (from, to) }| {
            format!("state({first}, {follow}, Exit::{exit:?}, {from}, {to})")
        };
        let words = network.sets.iter().flat_map(|set| self.program.words(set));
        let tables: [(&str, Vec<_>); 5] = [
            ("states", network.states.iter().map(state).collect()),
            ("moves", network.moves.iter().map(|step| format!("Move::{step:?}")).collect()),
            ("candidates", network.candidates.iter().map(|candidate| format!("{candidate:?}")).collect()),
            ("decisions", network.decisions.iter().map(u32::to_string).collect()),
            ("sets", words.map(super::word).collect()),
        ];
        self.source.part("network", 2);
        for (name, items) in tables {
            self.source.list(&format!("{name}: &["), &items, ',', "],");
        }
    }
}
