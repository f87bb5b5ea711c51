//! The sets and the table as text, JSON, Markdown, CSV or LaTeX.
//!
//! `sheets` arranges the content in rows and columns. Each format then has one writer, which handles
//! escaping and layout. Rows are built lazily, so output of any size starts at once.
//! JSON has its own shape, and is written straight from the sets and the table.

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

/// Without a `layout`, picks the most detailed one that fits the format.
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
    const MAX_GRID_CELLS: usize = 10_000;
    const MAX_CSV_GRID_CELLS: usize = 1_000_000;
    let cells = table.rows.len().saturating_mul(table.columns.len());
    // Measured in columns of the text format, whose separators are wider than those of LaTeX.
    let max_width = match format {
        Format::Csv if cells <= MAX_CSV_GRID_CELLS => return Layout::Grid,
        _ if cells > MAX_GRID_CELLS => return Layout::List,
        Format::Latex => latex::CHARACTERS_IN_A_LINE + table.columns.len() * 3 / 2,
        _ => 120,
    };
    // A production number cannot show the contexts of the nonterminals in the production.
    let grids = if table.has_context_rows() { &[Layout::Grid][..] } else { &[Layout::Grid, Layout::Numbers] };
    let fits = |&layout: &Layout| text::grid_width(table.listing, sheets::grid(table, layout)) <= max_width;
    grids.iter().copied().find(fits).unwrap_or(Layout::List)
}
