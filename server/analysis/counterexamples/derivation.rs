//! Builds the parse tree of a leftmost derivation.

use super::CounterexampleFinder;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Node, RuleId, Symbol, Tree};

/// How the next nonterminal of a leftmost derivation is expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expansion {
    By(usize),
    /// To its shortest sentence, recursively.
    Shortest,
}

impl CounterexampleFinder<'_> {
    /// The tree and its leaves.
    pub(super) fn tree(
        &self,
        root: RuleId,
        derivation: &[Expansion],
        budget: &mut Budget,
    ) -> Result<(Tree, Vec<Symbol>), Exhausted> {
        let mut derivation = derivation.iter().copied();
        let (mut nodes, mut leaves) = (Vec::<Node>::new(), Vec::new());
        let mut pending = vec![(Symbol::Nonterminal(root), 0, None)];
        let mut open: Vec<usize> = Vec::new();
        while let Some((symbol, depth, inherited)) = pending.pop() {
            budget.spend(1)?;
            close(&mut nodes, open.drain(depth..), leaves.len());
            let mut production = None;
            if let Symbol::Nonterminal(rule) = symbol {
                let expansion = inherited.or_else(|| derivation.next());
                production = match expansion {
                    Some(Expansion::By(production)) => Some(production),
                    Some(Expansion::Shortest) | None => self.shortest_if_small(rule),
                };
                let inherited = expansion.filter(|&expansion| expansion == Expansion::Shortest);
                let body =
                    production.into_iter().flat_map(|production| &self.grammar.productions(rule)[production]);
                pending.extend(body.rev().map(|&child| (child, depth + 1, inherited)));
            }
            open.push(nodes.len());
            let production = production.map(|production| production as u32);
            nodes.push(Node { symbol, depth, production, span: leaves.len()..leaves.len() });
            if production.is_none() && self.shortest.length(symbol) > 0 {
                leaves.push(symbol);
            }
        }
        close(&mut nodes, open.into_iter(), leaves.len());
        Ok((Tree { nodes, ..Tree::default() }, leaves))
    }

    /// The production of the shortest sentence, if that is small enough to show. A helper is always expanded,
    /// since it has no name to show instead.
    fn shortest_if_small(&self, rule: RuleId) -> Option<usize> {
        const MAX_TOKENS: u64 = 64;
        const MAX_NODES: u64 = 1000;
        let sentence = self.shortest.sentence(rule)?;
        let is_small = sentence.length <= MAX_TOKENS && sentence.nodes <= MAX_NODES;
        (is_small || !self.grammar.is_named(rule)).then_some(sentence.production)
    }
}

fn close(nodes: &mut [Node], finished: impl Iterator<Item = usize>, end: usize) {
    for index in finished {
        nodes[index].span.end = end;
    }
}
