//! Parse trees, stored as a flat list in preorder, so that no operation recurses over their depth.

use std::collections::BTreeMap;
use std::ops::Range;

use smol_str::SmolStr;

use super::{Grammar, Symbol};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// The first is the root. A node's descendants are the deeper nodes that directly follow it.
    pub nodes: Vec<Node>,
    /// The `label=` of each node that has one, by its index.
    pub labels: BTreeMap<usize, SmolStr>,
    /// The `%as` name of each node that has one, by its index.
    pub names: BTreeMap<usize, SmolStr>,
    /// In an AST, the brackets that each node has dropped, such as `()`, by its index.
    pub brackets: BTreeMap<usize, &'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub symbol: Symbol,
    pub depth: usize,
    /// The production that expands the node, if the tree records it.
    pub production: Option<u32>,
    /// The part of the input below the node: bytes of a parsed text, or leaves of a counterexample.
    pub span: Range<usize>,
}

impl Node {
    pub fn new(symbol: Symbol, depth: usize, span: Range<usize>) -> Self {
        Self { symbol, depth, production: None, span }
    }
}

impl Tree {
    pub fn has_children(&self, node: usize) -> bool {
        self.nodes.get(node + 1).is_some_and(|next| next.depth > self.nodes[node].depth)
    }

    /// For each node, the next child of its parent.
    pub fn next_siblings(&self) -> Vec<Option<usize>> {
        let mut siblings = vec![None; self.nodes.len()];
        let mut path: Vec<usize> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            if let Some(&previous) = path.get(node.depth) {
                siblings[previous] = Some(index);
            }
            path.truncate(node.depth);
            path.push(index);
        }
        siblings
    }

    /// The nodes, with each helper rule replaced by its children. A helper at the root becomes its owner.
    pub fn without_helpers(&self, grammar: &Grammar) -> Vec<Node> {
        let mut nodes = Vec::new();
        // Maps a depth on the current path to its depth in the result.
        let mut depths = vec![0];
        for node in &self.nodes {
            depths.truncate(node.depth + 1);
            let (depth, kept) = (depths[node.depth], nodes.len());
            match node.symbol.nonterminal().filter(|&rule| !grammar.is_named(rule)) {
                None => nodes.push(Node { depth, ..node.clone() }),
                Some(root) if depth == 0 => {
                    nodes.push(Node::new(grammar.owner(root).into(), 0, node.span.clone()))
                }
                Some(_) => {}
            }
            depths.push(depth + nodes.len() - kept);
        }
        nodes
    }
}
