//! Content that no output format has touched yet: headings, text, tables and trees.

use crate::report::listing::{Phrase, Piece};

pub enum Block<'a> {
    /// With its level: 0 for the title of a document, 1 for a section, and 2 for a part of one.
    Heading(usize, String),
    /// Backticks stand around code, here and in a heading.
    Paragraph(String),
    /// Shown as it is, in a fixed-width font.
    Code(String),
    Sheet(Sheet<'a>),
    /// Lines that explain a sheet.
    Note(Vec<Phrase>),
    /// Sentential forms, each derived from the one before.
    Derivation(Vec<Phrase>),
    /// The nodes in preorder with their depths, and the same tree as text for formats that draw nothing.
    Tree {
        nodes: Vec<(usize, Piece)>,
        outline: String,
    },
}

pub struct Sheet<'a> {
    pub kind: SheetKind,
    pub header: Vec<Field>,
    pub rows: Box<dyn Iterator<Item = Vec<Field>> + 'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SheetKind {
    /// The parse table with a column for each lookahead, ruled between its cells.
    Grid,
    /// The parse table as a list.
    List,
    /// Stack, input and action. The first two are aligned on the right.
    Trace,
    Other,
}

pub enum Field {
    Lines(Vec<Phrase>),
    /// Shown in braces, after a phrase that may be empty.
    Sets(Vec<(Phrase, Vec<Phrase>)>),
}

impl<'a> Sheet<'a> {
    pub fn new(header: &[&str], rows: impl Iterator<Item = Vec<Field>> + 'a) -> Self {
        let header = header.iter().copied().map(Field::prose).collect();
        Self { kind: SheetKind::Other, header, rows: Box::new(rows) }
    }
}

impl Field {
    pub fn line(phrase: Phrase) -> Self {
        Self::Lines(vec![phrase])
    }

    pub fn prose(text: &str) -> Self {
        Self::line(vec![Piece::prose(text.to_owned())])
    }

    pub fn set(members: Vec<Phrase>) -> Self {
        Self::Sets(vec![(Phrase::new(), members)])
    }
}
