//! Builds a unifying counterexample from the result of the ambiguity search.

use super::ambiguity_search::{Action, AmbiguitySearch, Step};
use super::derivation::Expansion;
use super::{Ambiguity, Counterexample};
use crate::analysis::lookahead::Word;
use crate::common::{Budget, Exhausted};
use crate::grammar::{TerminalId, Use};

impl AmbiguitySearch<'_, '_> {
    /// The example that ends in the step at `last`, with `k` tokens of lookahead.
    pub fn witness(&self, last: usize, k: usize, budget: &mut Budget) -> Result<Counterexample, Exhausted> {
        let (finder, path) = (self.finder, self.path(last));
        let (top, productions) = (self.steps[last].state.top, self.steps[last].productions);
        let ancestry: Vec<_> = path.iter().filter_map(|step| step.ascent()).collect();
        let read: Vec<_> = path.iter().filter_map(|step| step.read()).collect();
        let rest = finder.input_from(&read, Some(top), budget)?;
        let end = (!rest.is_cut()).then_some(TerminalId::END);
        let mut lookahead: Word = rest.tokens.iter().copied().chain(end).take(k).collect();
        lookahead
            .truncate(lookahead.iter().position(|&token| token == TerminalId::END).map_or(k, |end| end + 1));

        let mut tree = |side| finder.tree(top, &self.derivation(&path, &ancestry, side), budget);
        let [(ours, leaves), (theirs, _)] = [tree(0)?, tree(1)?];
        let ambiguity = Ambiguity {
            before: finder.input_before(&[], top, budget)?,
            trees: [ours, theirs],
            leaves,
            after: finder.input_from(&[], Some(top), budget)?,
            is_nested: ancestry.iter().any(|&site| site.rule == self.rule && site.position() > 0),
        };
        Ok(Counterexample {
            start: finder.contexts.root(top),
            productions,
            prefix: finder.input_before(&ancestry, top, budget)?,
            lookahead,
            continuations: [rest.clone(), rest],
            ambiguity: Some(ambiguity),
        })
    }

    /// The leftmost derivation of one parser, from the outermost rule of the context.
    fn derivation(&self, path: &[&Step], ancestry: &[Use], side: usize) -> Vec<Expansion> {
        let mut expansions = Vec::new();
        for &site in ancestry.iter().rev() {
            let rules_before =
                self.finder.grammar.around(site).0.iter().filter_map(|symbol| symbol.nonterminal());
            expansions.push(Expansion::By(site.production()));
            expansions.extend(rules_before.map(|_| Expansion::Shortest));
        }
        expansions.extend(path.iter().filter_map(|step| match step.action {
            Action::Start => Some(Expansion::By(step.productions[side])),
            Action::Read(symbol) => symbol.nonterminal().map(|_| Expansion::Shortest),
            Action::Expand { side: moved, production } => {
                (moved == side).then_some(Expansion::By(production))
            }
            Action::Skip { side: moved } => (moved == side).then_some(Expansion::Shortest),
            Action::Ascend(_) => None,
        }));
        expansions
    }
}
