//! Sets, tables, worked solutions and parses as text, JSON, Markdown, CSV or LaTeX.
//!
//! `sheets`, `steps` and `parses` turn them into [`blocks`]. Each format then has one writer, which handles
//! escaping and layout. Rows are built lazily, so output of any size starts at once. JSON has its own
//! shape, and is written straight from the data.

pub(super) mod blocks;
mod csv;
mod handout;
pub mod json;
mod latex;
mod markdown;
mod parses;
mod sheets;
pub(super) mod steps;
mod text;

pub use handout::Handout;
pub use latex::unprintable as unprintable_in_latex;

use std::io::{Result, Write};

use super::{Listing, ParseTable, Rounds, Sets};
use crate::document::Document;
use crate::document::splice::StepText;
use crate::run::{Run, Tree};
use blocks::Block;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text { colour: bool },
    Markdown,
    Csv,
    Latex,
}

/// How a parse table is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// Productions in the cells
    Grid,
    /// Production numbers in the cells, after a list of the productions
    Numbers,
    /// Only the cells that are filled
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
    let layout = layout.unwrap_or_else(|| fitting_layout(table, format, latex::CHARACTERS_IN_A_LINE));
    write(out, table.listing, sheets::of_table(table, layout), format)
}

/// The rounds, then the sets that they lead to.
pub fn write_rounds(out: &mut dyn Write, rounds: &Rounds, sets: &Sets<'_>, format: Format) -> Result<()> {
    let mut blocks = steps::of_rounds(sets.listing, rounds);
    blocks.push(Block::Heading(2, "Result".into()));
    blocks.extend(sheets::of_sets(sets));
    write(out, sets.listing, blocks, format)
}

/// The grammar after each step of a rewrite of `document`.
pub fn write_rewrite(
    out: &mut dyn Write,
    document: &Document,
    all: &[StepText],
    format: Format,
) -> Result<()> {
    write(out, &Listing::new(document), steps::of_rewrite(&document.text(), all), format)
}

/// What to show of a parse.
pub enum ParseView<'a> {
    Trace,
    Derivations(&'a [Tree]),
    Trees(&'a [Tree]),
}

/// `run` must be of the grammar of `document`.
pub fn write_parse(
    out: &mut dyn Write,
    document: &Document,
    run: &Run,
    view: ParseView,
    format: Format,
) -> Result<()> {
    let parts: Vec<_> = match view {
        ParseView::Trace => vec![parses::trace(run)],
        ParseView::Derivations(trees) => trees.iter().map(parses::derivation).collect(),
        ParseView::Trees(trees) => trees.iter().map(|tree| parses::tree(run, tree)).collect(),
    };
    let mut blocks = Vec::new();
    for part in parts {
        if !blocks.is_empty() {
            blocks.push(Block::Paragraph("or".into()));
        }
        blocks.extend(part);
    }
    write(out, &Listing::new(document), blocks, format)
}

fn write(out: &mut dyn Write, listing: &Listing<'_>, blocks: Vec<Block<'_>>, format: Format) -> Result<()> {
    match format {
        Format::Text { colour } => text::write(out, listing, blocks, colour),
        Format::Markdown => markdown::write(out, listing, blocks),
        Format::Csv => csv::write(out, listing, blocks),
        Format::Latex => latex::write(out, listing, blocks, latex::CHARACTERS_IN_A_LINE),
    }
}

fn fitting_layout(table: &ParseTable<'_>, format: Format, latex_characters: usize) -> Layout {
    const MAX_TEXT_COLUMNS: usize = 120;
    const MAX_GRID_CELLS: usize = 10_000;
    const MAX_CSV_GRID_CELLS: usize = 1_000_000;
    let cells = table.rows.len().saturating_mul(table.columns.len());
    match format {
        Format::Csv if cells <= MAX_CSV_GRID_CELLS => return Layout::Grid,
        _ if cells > MAX_GRID_CELLS => return Layout::List,
        _ => {}
    }
    // A production number cannot show the contexts of the nonterminals in the production.
    let grids = if table.has_context_rows() { &[Layout::Grid][..] } else { &[Layout::Grid, Layout::Numbers] };
    let fits = |&layout: &Layout| match format {
        Format::Latex => latex::grid_width(table.listing, sheets::grid(table, layout)) <= latex_characters,
        _ => text::grid_width(table.listing, sheets::grid(table, layout)) <= MAX_TEXT_COLUMNS,
    };
    grids.iter().copied().find(fits).unwrap_or(Layout::List)
}
