//! A parse tree of an example, as a flat list, so that no depth can overflow a stack.

use std::ops::Range;

use super::CounterexampleFinder;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, Symbol};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// In preorder, with the helpers of EBNF groups.
    pub nodes: Vec<Node>,
    /// Tokens, and the rules whose shortest sentence is too large to show.
    pub leaves: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub symbol: Symbol,
    /// The root has 0.
    pub depth: usize,
    /// Nothing for a token, and for a rule that is too large to show.
    pub production: Option<usize>,
    /// The leaves below the node.
    pub span: Range<usize>,
}

impl Tree {
    /// The nodes in preorder, with the children of each helper in its place. The root is always a
    /// named rule: if it was a helper, it is the rule in which that stands, with only these children.
    pub fn without_helpers(&self, grammar: &Grammar) -> Vec<Node> {
        let mut nodes = Vec::new();
        // For each depth of this tree, the depth that a child of its last node gets.
        let mut depths = vec![0];
        for node in &self.nodes {
            depths.truncate(node.depth + 1);
            let depth = depths[node.depth];
            let shown = match node.symbol.nonterminal().filter(|&rule| !grammar.is_named(rule)) {
                None => Some(node.clone()),
                Some(helper) if depth == 0 => {
                    Some(Node { symbol: grammar.owner(helper).into(), production: None, ..node.clone() })
                }
                Some(_) => None,
            };
            depths.push(depth + usize::from(shown.is_some()));
            nodes.extend(shown.map(|node| Node { depth, ..node }));
        }
        nodes
    }
}

/// What becomes of the next rule in a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expansion {
    By(usize),
    /// Its shortest sentence, all the way down.
    Shortest,
}

impl CounterexampleFinder<'_> {
    pub(super) fn tree(
        &self,
        root: RuleId,
        derivation: &[Expansion],
        budget: &mut Budget,
    ) -> Result<Tree, Exhausted> {
        let mut derivation = derivation.iter().copied();
        let mut tree = Tree::default();
        let mut pending = vec![(Symbol::Nonterminal(root), 0, None)];
        let mut open: Vec<usize> = Vec::new();
        while let Some((symbol, depth, inherited)) = pending.pop() {
            budget.spend(1)?;
            tree.close(&mut open, depth);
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
            open.push(tree.nodes.len());
            tree.nodes.push(Node { symbol, depth, production, span: tree.leaves.len()..tree.leaves.len() });
            tree.leaves.extend((production.is_none() && self.shortest.length(symbol) > 0).then_some(symbol));
        }
        tree.close(&mut open, 0);
        Ok(tree)
    }

    /// A helper is always opened, since it has no name to stand for it.
    fn shortest_if_small(&self, rule: RuleId) -> Option<usize> {
        const MOST_TOKENS: u64 = 64;
        const MOST_NODES: u64 = 1000;
        let sentence = self.shortest.sentence(rule)?;
        let is_small = sentence.length <= MOST_TOKENS && sentence.nodes <= MOST_NODES;
        (is_small || !self.grammar.is_named(rule)).then_some(sentence.production)
    }
}

impl Tree {
    /// Ends the spans of the open nodes from `depth` down.
    fn close(&mut self, open: &mut Vec<usize>, depth: usize) {
        for index in open.drain(depth..) {
            self.nodes[index].span.end = self.leaves.len();
        }
    }
}
