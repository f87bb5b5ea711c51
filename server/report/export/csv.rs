//! The parse table as CSV (RFC 4180). Terminals are quoted so that spreadsheets do not read them as
//! formulas or dates.

use std::io::{Result, Write};

use super::blocks::{Block, Field, SheetKind};
use super::text;
use crate::report::Listing;
use crate::report::listing::{Phrase, Piece};

/// A CSV file is one table, so the sheets and notes around the parse table are left out.
pub(super) fn write(out: &mut dyn Write, listing: &Listing<'_>, blocks: Vec<Block<'_>>) -> Result<()> {
    for block in blocks {
        let Block::Sheet(sheet) = block else { continue };
        if sheet.kind == SheetKind::Other {
            continue;
        }
        for row in std::iter::once(sheet.header).chain(sheet.rows) {
            let fields: Vec<_> = row.iter().map(|field| escaped(field_text(listing, field))).collect();
            writeln!(out, "{}", fields.join(","))?;
        }
    }
    Ok(())
}

fn field_text(listing: &Listing<'_>, field: &Field) -> String {
    let phrase_text = |phrase: &Phrase| {
        let separators: &[&str] = if phrase.contains(&Piece::Arrow) { &["|"] } else { &[] };
        let word =
            |piece| if piece == &Piece::Arrow { "->".into() } else { listing.text_among(piece, separators) };
        phrase.iter().map(word).collect::<Vec<_>>().join(" ")
    };
    match field {
        Field::Lines(phrases) => phrases.iter().map(phrase_text).collect::<Vec<_>>().join(" | "),
        Field::Sets(sets) => sets
            .iter()
            .flat_map(|(_, members)| text::set_words(listing, members))
            .collect::<Vec<_>>()
            .join(" "),
    }
}

fn escaped(text: String) -> String {
    let is_plain_number = text.parse::<u32>().is_ok_and(|number| number.to_string() == text);
    let is_formula = text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let is_converted = text.starts_with(|first: char| first.is_ascii_digit()) && !is_plain_number;
    let text = if is_formula || is_converted { format!("'{text}'") } else { text };
    // Some locales use the semicolon as the field separator.
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
