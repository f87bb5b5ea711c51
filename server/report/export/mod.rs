//! The sets and the table for a terminal, a program, a spreadsheet or a paper.
//!
//! `sheets` decides what stands in which row and column. Each format then has one writer, which knows
//! its own escapes and nothing of grammars. Rows are made as they are written, so output of any size
//! starts at once. JSON has its own shape, and is written straight from the sets and the table.

mod csv;
pub mod json;
mod latex;
mod markdown;
mod sheets;
mod text;

use std::io::{Result, Write};

use super::listing::Phrase;
use super::{Listing, ParseTable, Sets};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text { colour: bool },
    Markdown,
    Csv,
    Latex,
}

/// How a parse table is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A grid with whole productions in its cells.
    Grid,
    /// A grid of production numbers, after a list of the productions.
    Numbers,
    /// A line for each production with the lookaheads that choose it, and nothing for empty cells.
    List,
}

pub fn write_sets(out: &mut dyn Write, sets: &Sets<'_>, format: Format) -> Result<()> {
    write(out, sets.listing, sheets::of_sets(sets), format)
}

/// Without a `layout`, the fullest one that fits the format.
pub fn write_table(
    out: &mut dyn Write,
    table: &ParseTable<'_>,
    format: Format,
    layout: Option<Layout>,
) -> Result<()> {
    let layout = layout.unwrap_or_else(|| fitting_layout(table, format));
    write(out, table.listing, sheets::of_table(table, layout), format)
}

enum Block<'a> {
    Sheet(Sheet<'a>),
    /// Lines of explanation.
    Note(Vec<Phrase>),
}

struct Sheet<'a> {
    kind: SheetKind,
    header: Vec<Field>,
    rows: Box<dyn Iterator<Item = Vec<Field>> + 'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SheetKind {
    /// The parse table with a column for each lookahead, ruled between its cells.
    Grid,
    /// The parse table as a list.
    List,
    Other,
}

enum Field {
    Lines(Vec<Phrase>),
    /// Shown in braces, after a phrase that may be empty.
    Sets(Vec<(Phrase, Vec<Phrase>)>),
}

fn write(out: &mut dyn Write, listing: &Listing<'_>, blocks: Vec<Block<'_>>, format: Format) -> Result<()> {
    match format {
        Format::Text { colour } => text::write(out, listing, blocks, colour),
        Format::Markdown => markdown::write(out, listing, blocks),
        Format::Csv => csv::write(out, listing, blocks),
        Format::Latex => latex::write(out, listing, blocks),
    }
}

fn fitting_layout(table: &ParseTable<'_>, format: Format) -> Layout {
    const MOST_CELLS_TO_READ: usize = 10_000;
    const MOST_CELLS_IN_A_SPREADSHEET: usize = 1_000_000;
    let cells = table.rows.len().saturating_mul(table.columns.len());
    // In columns of the text form, whose rules and margins take more room than those of LaTeX.
    let room = match format {
        Format::Csv if cells <= MOST_CELLS_IN_A_SPREADSHEET => return Layout::Grid,
        _ if cells > MOST_CELLS_TO_READ => return Layout::List,
        Format::Latex => latex::CHARACTERS_IN_A_LINE + table.columns.len() * 3 / 2,
        _ => 120,
    };
    // A number cannot say in which contexts the rules of its production stand.
    let grids = if table.has_variants() { &[Layout::Grid][..] } else { &[Layout::Grid, Layout::Numbers] };
    let fits = |&layout: &Layout| text::grid_width(table.listing, sheets::grid(table, layout)) <= room;
    grids.iter().copied().find(fits).unwrap_or(Layout::List)
}
