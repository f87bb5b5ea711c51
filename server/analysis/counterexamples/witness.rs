//! Writes out the sentence and the two trees that the search for ambiguity found.

use super::forks::{Action, Search, Step};
use super::tree::Expansion;
use super::{Ambiguity, Counterexample};
use crate::analysis::lookahead::Word;
use crate::common::{Budget, Exhausted};
use crate::grammar::{TerminalId, Use};

impl Search<'_, '_> {
    /// The example that ends in the step at `last`, with `k` tokens of lookahead.
    pub fn witness(&self, last: usize, k: usize, budget: &mut Budget) -> Result<Counterexample, Exhausted> {
        let (examples, path) = (self.examples, self.path(last));
        let (top, productions) = (self.steps[last].state.top, self.steps[last].productions);
        let climb: Vec<_> = path.iter().filter_map(|step| step.climbed()).collect();
        let read: Vec<_> = path.iter().filter_map(|step| step.read()).collect();
        let rest = examples.input_from(&read, Some(top), budget)?;
        let end = (!rest.is_cut()).then_some(TerminalId::END);
        let mut lookahead: Word = rest.tokens.iter().copied().chain(end).take(k).collect();
        lookahead
            .truncate(lookahead.iter().position(|&token| token == TerminalId::END).map_or(k, |end| end + 1));

        let mut tree = |side| examples.tree(top, &self.derivation(&path, &climb, side), budget);
        let trees = [tree(0)?, tree(1)?];
        let ambiguity = Ambiguity {
            before: examples.input_before(&[], top, budget)?,
            trees,
            after: examples.input_from(&[], Some(top), budget)?,
            is_nested: climb.iter().any(|&place| place.rule == self.rule && place.position() > 0),
        };
        Ok(Counterexample {
            start: examples.ways.to(top).map_or(top, |way| way.root),
            productions,
            prefix: examples.input_before(&climb, top, budget)?,
            lookahead,
            continuations: [rest.clone(), rest],
            ambiguity: Some(ambiguity),
        })
    }

    /// The leftmost derivation of one side, from the top of the climb.
    fn derivation(&self, path: &[&Step], climb: &[Use], side: usize) -> Vec<Expansion> {
        let mut expansions = Vec::new();
        for &place in climb.iter().rev() {
            let rules_before =
                self.examples.grammar.around(place).0.iter().filter_map(|symbol| symbol.nonterminal());
            expansions.push(Expansion::By(place.production()));
            expansions.extend(rules_before.map(|_| Expansion::Shortest));
        }
        expansions.extend(path.iter().filter_map(|step| match step.action {
            Action::Part => Some(Expansion::By(step.productions[side])),
            Action::Read(symbol) => symbol.nonterminal().map(|_| Expansion::Shortest),
            Action::Expand { side: moved, production } => {
                (moved == side).then_some(Expansion::By(production))
            }
            Action::Skip { side: moved } => (moved == side).then_some(Expansion::Shortest),
            Action::Climb(_) => None,
        }));
        expansions
    }
}
