//! A sheet as a `tabular`, or as a `longtable` if it is longer than a page.

use std::io::{Result, Write};

use super::super::blocks::{Field, Sheet, SheetKind};
use super::escape::width;
use super::phrase::Typesetter;
use super::{CENTRED, CHARACTERS_IN_A_LINE};
use crate::report::Listing;
use crate::report::listing::{Phrase, Piece};

const LINES_ON_A_PAGE: usize = 48;
const ROWS_MEASURED: usize = 5_000;

#[derive(Clone, Copy)]
struct Column {
    /// In characters, for a column whose text wraps. Otherwise LaTeX measures it.
    width: Option<usize>,
    is_flush_right: bool,
}

/// A line has room for this many `characters`.
pub fn write(
    out: &mut dyn Write,
    listing: &Listing<'_>,
    mut sheet: Sheet<'_>,
    characters: usize,
) -> Result<()> {
    let first_rows: Vec<_> = sheet.rows.by_ref().take(ROWS_MEASURED).collect();
    let is_long =
        first_rows.iter().map(|row| estimated_height(listing, row)).sum::<usize>() > LINES_ON_A_PAGE;
    let widths = column_widths(listing, &sheet.header, &first_rows);
    let limit = width_limit(&widths, characters);
    let column = |(index, &width): (usize, &usize)| Column {
        // A `longtable` would need a second run of LaTeX to measure its columns.
        width: (is_long || width > limit && sheet.kind != SheetKind::Grid).then_some(width.min(limit)),
        is_flush_right: sheet.kind == SheetKind::Trace && index < 2 && width <= limit,
    };
    let columns: Vec<_> = widths.iter().enumerate().map(column).collect();
    let row_text = |row: &[Field]| {
        let cells = row.iter().zip(&columns).map(|(field, column)| column.cell(listing, field));
        cells.collect::<Vec<_>>().join(" & ") + r" \tabularnewline"
    };

    let environment = if is_long { "longtable" } else { "tabular" };
    let rule = if sheet.kind == SheetKind::Grid { "|" } else { "" };
    let specifiers: String = columns.iter().map(|column| column.specifier(characters) + rule).collect();
    writeln!(out, "{CENTRED}")?;
    if is_long {
        writeln!(out, r"% Needs \usepackage{{longtable}}.")?;
    }
    writeln!(out, r"\begin{{{environment}}}{{{rule}{specifiers}}}")?;
    writeln!(out, "\\hline\n{} \\hline{}", row_text(&sheet.header), if is_long { r"\endhead" } else { "" })?;
    let is_ruled = matches!(sheet.kind, SheetKind::Grid | SheetKind::List);
    for row in first_rows.into_iter().chain(sheet.rows) {
        writeln!(out, "{}{}", row_text(&row), if is_ruled { r" \hline" } else { "" })?;
    }
    writeln!(out, r"{}\end{{{environment}}}", if is_ruled { "" } else { "\\hline\n" })?;
    writeln!(out, r"\end{{center}}")
}

/// In characters, if no text wraps.
pub fn grid_width(listing: &Listing<'_>, sheet: Sheet<'_>) -> usize {
    let widths = column_widths(listing, &sheet.header, &sheet.rows.collect::<Vec<_>>());
    // A width counts a space after its last symbol, and the padding of a cell is half a character more.
    widths.iter().sum::<usize>() + widths.len().div_ceil(2)
}

fn column_widths(listing: &Listing<'_>, header: &[Field], rows: &[Vec<Field>]) -> Vec<usize> {
    let longest = |column: usize| {
        let fields = rows.iter().map(|row| &row[column]).chain([&header[column]]);
        fields.flat_map(|field| line_widths(listing, field)).max().unwrap_or(0).max(1)
    };
    (0..header.len()).map(longest).collect()
}

impl Column {
    fn specifier(self, characters: usize) -> String {
        match self.width {
            Some(width) => format!(r"p{{{:.3}\linewidth}}", width as f64 / characters as f64),
            None if self.is_flush_right => "r".into(),
            None => "l".into(),
        }
    }

    fn cell(self, listing: &Listing<'_>, field: &Field) -> String {
        // The first and the last member of a set stand beside a brace or a comma.
        let typesetter =
            Typesetter { listing, max_unbroken: self.width.map(|width| width.saturating_sub(3)) };
        let set_text = |(before, members): &(Phrase, Vec<Phrase>)| {
            let (before, members) = (typesetter.phrase(before), typesetter.phrases(members).join(", "));
            format!(r"{before} $\{{$\,{members}\,$\}}$").trim_start().to_owned()
        };
        let lines = match field {
            Field::Lines(phrases) => typesetter.phrases(phrases),
            Field::Sets(sets) => sets.iter().map(set_text).collect(),
        };
        if self.width.is_some() {
            let alignment = if self.is_flush_right { r"\raggedleft" } else { r"\raggedright" };
            format!("{alignment} {}", lines.join(r"\par "))
        } else if lines.len() > 1 {
            format!(r"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{}\end{{tabular}}", lines.join(r"\\ "))
        } else {
            lines.concat()
        }
    }
}

/// Narrow columns keep their natural width. The others wrap, and share the remaining width equally.
fn width_limit(widths: &[usize], characters: usize) -> usize {
    let available = characters.saturating_sub((3 * widths.len()).div_ceil(2));
    let fits = |&limit: &usize| widths.iter().map(|&width| width.min(limit)).sum::<usize>() <= available;
    (1..=available).rev().find(fits).unwrap_or(1)
}

fn estimated_height(listing: &Listing<'_>, row: &[Field]) -> usize {
    let wrapped = |width: usize| width.div_ceil(CHARACTERS_IN_A_LINE / 3);
    row.iter().map(|field| line_widths(listing, field).into_iter().map(wrapped).sum()).max().unwrap_or(1)
}

fn line_widths(listing: &Listing<'_>, field: &Field) -> Vec<usize> {
    let of_piece = |piece: &Piece| 1 + width(&listing.text(piece), piece.is_code());
    let of_phrase = |phrase: &Phrase| phrase.iter().map(of_piece).sum::<usize>();
    let of_set = |(before, members): &(Phrase, Vec<Phrase>)| {
        of_phrase(before) + members.iter().map(|member| 1 + of_phrase(member)).sum::<usize>() + "{}".len()
    };
    match field {
        Field::Lines(lines) => lines.iter().map(of_phrase).collect(),
        Field::Sets(sets) => sets.iter().map(of_set).collect(),
    }
}
