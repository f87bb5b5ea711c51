//! Formatted text as plain data. The front end renders it as Markdown or as plain text.

use crate::report::backticks::split_at_code;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// Text in the `.ll` format.
    Grammar(String),
    Preformatted(String),
    Paragraph(Vec<Piece>),
    List(Vec<Vec<Piece>>),
}

/// Part of a line. None of them holds markup.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Strong(String),
    Code(String),
}

/// A sentence that has the user's symbols in backticks, as `wording::code` puts them.
pub fn prose(mut rest: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some((before, code, after)) = split_at_code(rest) {
        pieces.extend([Piece::Text(before.into()), Piece::Code(code.into())]);
        rest = after;
    }
    pieces.push(Piece::Text(rest.into()));
    pieces
}

pub fn labelled(label: &str, pieces: Vec<Piece>) -> Block {
    Block::Paragraph([vec![Piece::Strong(label.into()), Piece::Text(": ".into())], pieces].concat())
}
