//! Blocks as plain text: columns lined up by display width, and long sets and productions wrapped.

use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use super::blocks::{Block, Field, Sheet, SheetKind};
use crate::report::Listing;
use crate::report::listing::{Mark, Phrase, Piece};

/// Outside a grid, a field wraps at this width.
const FIELD_WIDTH: usize = 48;
/// Columns are measured over this many lines at a time. They only ever grow.
const LINES_IN_A_BATCH: usize = 20_000;
const GRID_GAP: &str = " │ ";

pub(super) fn write(
    out: &mut dyn Write,
    listing: &Listing<'_>,
    blocks: Vec<Block<'_>>,
    colour: bool,
) -> Result<()> {
    for (index, block) in blocks.into_iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        match block {
            Block::Sheet(sheet) => write_sheet(out, listing, sheet, colour)?,
            Block::Heading(_, text) | Block::Paragraph(text) => writeln!(out, "{}", printable(&text))?,
            Block::Code(text) | Block::Tree { outline: text, .. } => {
                for line in printable(&text).lines() {
                    writeln!(out, "{}", format!("    {line}").trim_end())?;
                }
            }
            Block::Note(lines) | Block::Derivation(lines) => {
                for line in &lines {
                    writeln!(out, "{}", words(listing, line, &[]).join(" "))?;
                }
            }
        }
    }
    Ok(())
}

pub(super) fn grid_width(listing: &Listing<'_>, sheet: Sheet<'_>) -> usize {
    let mut widths = vec![0; sheet.header.len()];
    for row in std::iter::once(sheet.header).chain(sheet.rows) {
        widen(&mut widths, &row_lines(listing, &row, sheet.kind));
    }
    widths.iter().sum::<usize>() + GRID_GAP.width() * (widths.len() - 1)
}

/// `{ a, b }` as the words between which a line may break.
pub(super) fn set_words(listing: &Listing<'_>, members: &[Phrase]) -> Vec<String> {
    let mut shown: Vec<_> =
        members.iter().map(|member| words(listing, member, &[",", "{", "}", "…"]).join(" ") + ",").collect();
    let Some(last) = shown.last_mut() else { return vec!["{ }".into()] };
    last.pop();
    last.push_str(" }");
    shown[0].insert_str(0, "{ ");
    shown
}

fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && !"\n\t".contains(character), "\u{fffd}")
}

struct Line {
    text: String,
    mark: Option<Mark>,
}

/// The lines of each field.
type RowLines = Vec<Vec<Line>>;

fn write_sheet(out: &mut dyn Write, listing: &Listing<'_>, sheet: Sheet<'_>, colour: bool) -> Result<()> {
    let Sheet { kind, header, rows } = sheet;
    let (gap, crossing) = if kind == SheetKind::Grid { (GRID_GAP, "─┼─") } else { ("  ", "  ") };
    let mut widths = vec![0; header.len()];
    let mut rows = std::iter::once(header).chain(rows).map(|row| row_lines(listing, &row, kind)).peekable();
    let mut is_header = true;
    while rows.peek().is_some() {
        let (mut batch, mut lines) = (Vec::new(), 0);
        while let Some(row) = rows.next_if(|_| lines < LINES_IN_A_BATCH) {
            widen(&mut widths, &row);
            lines += height(&row);
            batch.push(row);
        }
        for row in batch {
            write_row(out, &row, &widths, gap, colour)?;
            if std::mem::take(&mut is_header) {
                let rules: Vec<_> = widths.iter().map(|&width| "─".repeat(width)).collect();
                writeln!(out, "{}", rules.join(crossing))?;
            }
        }
    }
    Ok(())
}

fn write_row(out: &mut dyn Write, row: &RowLines, widths: &[usize], gap: &str, colour: bool) -> Result<()> {
    for index in 0..height(row) {
        let padded = row.iter().zip(widths).map(|(lines, &width)| {
            let Some(Line { text, mark }) = lines.get(index) else { return " ".repeat(width) };
            let padding = " ".repeat(width.saturating_sub(text.width()));
            match mark.filter(|_| colour) {
                Some(Mark::Conflict) => format!("\x1b[31m{text}\x1b[0m{padding}"),
                Some(Mark::Preferred) => format!("\x1b[32m{text}\x1b[0m{padding}"),
                Some(Mark::Later) => format!("\x1b[36m{text}\x1b[0m{padding}"),
                Some(Mark::Overruled) => format!("\x1b[2m{text}\x1b[0m{padding}"),
                None => format!("{text}{padding}"),
            }
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join(gap).trim_end())?;
    }
    Ok(())
}

fn height(row: &RowLines) -> usize {
    row.iter().map(Vec::len).max().unwrap_or(0)
}

/// A very long symbol overflows its column instead of widening every row.
fn widen(widths: &mut [usize], row: &RowLines) {
    const MAX_COLUMN_WIDTH: usize = 200;
    for (width, lines) in widths.iter_mut().zip(row) {
        let measured = lines.iter().map(|line| line.text.width()).filter(|&width| width <= MAX_COLUMN_WIDTH);
        *width = measured.fold(*width, usize::max);
    }
}

fn row_lines(listing: &Listing<'_>, row: &[Field], kind: SheetKind) -> RowLines {
    let width = if kind == SheetKind::Grid { usize::MAX } else { FIELD_WIDTH };
    let field_lines = |field: &Field| match field {
        Field::Lines(phrases) => phrases
            .iter()
            .flat_map(|phrase| wrap(words(listing, phrase, &[]), width, mark_of(phrase)))
            .collect(),
        Field::Sets(sets) => {
            let set_lines = |(before, members): &(Phrase, Vec<Phrase>)| {
                let words = [words(listing, before, &[]), set_words(listing, members)].concat();
                wrap(words, width, mark_of(before))
            };
            sets.iter().flat_map(set_lines).collect()
        }
    };
    row.iter().map(field_lines).collect()
}

fn mark_of(phrase: &[Piece]) -> Option<Mark> {
    if let Some(&Piece::Mark(mark)) = phrase.first() { Some(mark) } else { None }
}

fn words(listing: &Listing<'_>, phrase: &[Piece], punctuation: &[&str]) -> Vec<String> {
    let is_group = phrase.first() == Some(&Piece::prose("("));
    let punctuation = if is_group { &["(", ")", "|"] } else { punctuation };
    phrase.iter().map(|piece| listing.text_among(piece, punctuation).into_owned()).collect()
}

fn wrap(words: Vec<String>, width: usize, mark: Option<Mark>) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    let mut used = 0;
    for word in words {
        used += 1 + word.width();
        match lines.last_mut() {
            Some(line) if used <= width => line.text.extend([" ", &word]),
            last => {
                let text = if last.is_some() { format!("  {word}") } else { word };
                used = text.width();
                lines.push(Line { text, mark });
            }
        }
    }
    lines
}
