//! Builds a unifying counterexample from the result of the ambiguity search.

use super::ambiguity_search::{Action, AmbiguitySearch, Goal, Step};
use super::derivation::Expansion;
use super::{Ambiguity, Counterexample};
use crate::analysis::lookahead::Word;
use crate::analysis::operators::right_operand_of;
use crate::common::{Budget, Exhausted};
use crate::grammar::{TerminalId, Use};

impl AmbiguitySearch<'_, '_> {
    /// The example that ends in the step at `last`, with `k` tokens of lookahead.
    pub fn witness(&self, last: usize, k: usize, budget: &mut Budget) -> Result<Counterexample, Exhausted> {
        let (finder, path) = (self.finder, self.path(last));
        let (top, productions) = (self.steps[last].state.top, self.steps[last].productions);
        // In a loop, the left operand comes before the point of decision.
        let operand = matches!(self.goal, Goal::Loop { .. }).then(|| Use::new(self.rule, productions[0], 1));
        let ancestry: Vec<_> = path.iter().filter_map(|step| step.ascent()).collect();
        let read: Vec<_> = path.iter().filter_map(|step| step.read()).collect();
        let rest = finder.input_from(&read, Some(top), budget)?;
        let end = (!rest.is_cut()).then_some(TerminalId::END);
        let mut lookahead: Word = rest.tokens.iter().copied().chain(end).take(k).collect();
        lookahead
            .truncate(lookahead.iter().position(|&token| token == TerminalId::END).map_or(k, |end| end + 1));

        let mut tree = |side| finder.tree(top, &self.derivation(&path, side), budget);
        let [(ours, leaves), (theirs, _)] = [tree(0)?, tree(1)?];
        let ambiguity = Ambiguity {
            before: finder.input_before(&[], top, budget)?,
            trees: [ours, theirs],
            leaves,
            after: finder.input_from(&[], Some(top), budget)?,
            is_nested: match self.goal {
                Goal::Loop { .. } => ancestry
                    .first()
                    .is_some_and(|&site| right_operand_of(finder.grammar, self.rule, site).is_some()),
                _ => ancestry.iter().any(|&site| site.rule == self.rule && site.position() > 0),
            },
        };
        Ok(Counterexample {
            start: finder.contexts.root(top),
            productions,
            prefix: finder.input_before(&[operand.as_slice(), &ancestry].concat(), top, budget)?,
            lookahead,
            continuations: [rest.clone(), rest],
            ambiguity: Some(ambiguity),
        })
    }

    /// The leftmost derivation of one parser, from the outermost rule of the context.
    fn derivation(&self, path: &[&Step], side: usize) -> Vec<Expansion> {
        use Expansion::{By, Shortest};
        let mut expansions = Vec::new();
        // The nodes above the choice were found from the inside out.
        for step in path.iter().rev() {
            match step.action {
                Action::Ascend(site) => {
                    let before = self.finder.grammar.around(site).0.iter();
                    expansions.push(By(site.production()));
                    expansions.extend(before.filter_map(|symbol| symbol.nonterminal()).map(|_| Shortest));
                }
                Action::Repeat { side: moved, production } if moved == side => {
                    expansions.push(By(production))
                }
                _ => {}
            }
        }
        let production = path[0].productions[side];
        match self.goal {
            Goal::Loop { .. } if self.after_operand(production).is_none() => expansions.push(Shortest),
            Goal::Loop { .. } => expansions.extend([By(production), Shortest]),
            _ => expansions.push(By(production)),
        }
        expansions.extend(path.iter().filter_map(|step| match step.action {
            Action::Read(symbol) => symbol.nonterminal().map(|_| Shortest),
            Action::Expand { side: moved, production } => (moved == side).then_some(By(production)),
            Action::Skip { side: moved } => (moved == side).then_some(Shortest),
            Action::Start | Action::Ascend(_) | Action::Repeat { .. } => None,
        }));
        expansions
    }
}
