//! The trace, the derivation and the tree of a parse, as blocks.

use super::blocks::{Block, Field, Sheet, SheetKind};
use crate::common::english::counted;
use crate::grammar::Symbol;
use crate::report::listing::{Phrase, Piece};
use crate::run::print::{self, Word};
use crate::run::{Run, Tree};

/// Of a trace, of a derivation and of a tree.
const MAX_LINES: usize = 2_000;

pub fn trace(run: &Run) -> Vec<Block<'static>> {
    let trace = run.trace();
    let rows: Vec<_> = print::trace_words(run, &trace)
        .take(MAX_LINES)
        .map(|row| row.map(phrase).map(Field::line).into())
        .collect();
    let sheet =
        Sheet { kind: SheetKind::Trace, ..Sheet::new(&["Stack", "Input", "Action"], rows.into_iter()) };
    with_count(Block::Sheet(sheet), trace.steps.len(), "more step")
}

pub fn derivation(tree: &Tree) -> Vec<Block<'static>> {
    let forms = print::derivation_words(tree).take(MAX_LINES).map(phrase).collect();
    let expansions = tree.nodes.iter().filter(|node| node.symbol.nonterminal().is_some()).count();
    with_count(Block::Derivation(forms), 1 + expansions, "more step")
}

pub fn tree(run: &Run, whole: &Tree) -> Vec<Block<'static>> {
    let mut tree = whole.clone();
    tree.nodes.truncate(MAX_LINES);
    let mut nodes = Vec::new();
    for (index, node) in tree.nodes.iter().enumerate() {
        let piece = match node.symbol {
            Symbol::Terminal(_) => Piece::Code(print::caption(run, &tree, index, " ")),
            rule => rule.into(),
        };
        nodes.push((node.depth, piece));
        if print::is_empty_rule(&tree, index) {
            nodes.push((node.depth + 1, Piece::Empty));
        }
    }
    let outline = print::outline(run, &tree, usize::MAX);
    with_count(Block::Tree { nodes, outline }, whole.nodes.len(), "more node")
}

fn with_count(block: Block<'static>, total: usize, noun: &str) -> Vec<Block<'static>> {
    let mut blocks = vec![block];
    if total > MAX_LINES {
        blocks.push(Block::Paragraph(format!("And {}.", counted(total - MAX_LINES, noun))));
    }
    blocks
}

fn phrase(words: Vec<Word>) -> Phrase {
    let piece = |word| match word {
        Word::Symbol(symbol) => Piece::from(symbol),
        Word::Token(text) => Piece::Code(text.into_owned()),
        Word::Text(text) => Piece::Prose(text.into()),
        Word::Message(text) => Piece::Message(text),
        Word::Arrow => Piece::Arrow,
        Word::Empty => Piece::Empty,
    };
    words.into_iter().map(piece).collect()
}
