//! Sheets as the pipe tables of GitHub's Markdown, with each terminal in a code span.

use std::io::{Result, Write};

use super::{Block, Field};
use crate::report::Listing;
use crate::report::listing::{Mark, Phrase, Piece};

pub(super) fn write(out: &mut dyn Write, listing: &Listing<'_>, blocks: Vec<Block<'_>>) -> Result<()> {
    let row_text = |row: &[Field]| {
        let fields: Vec<_> = row.iter().map(|field| field_text(listing, field)).collect();
        format!("| {} |", fields.join(" | "))
    };
    for (index, block) in blocks.into_iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        match block {
            Block::Sheet(sheet) => {
                writeln!(out, "{}\n|{}", row_text(&sheet.header), " --- |".repeat(sheet.header.len()))?;
                for row in sheet.rows {
                    writeln!(out, "{}", row_text(&row))?;
                }
            }
            Block::Note(lines) => {
                let lines: Vec<_> = lines.iter().map(|line| phrase_text(listing, line)).collect();
                writeln!(out, "{}", lines.join("<br>\n"))?;
            }
        }
    }
    Ok(())
}

fn field_text(listing: &Listing<'_>, field: &Field) -> String {
    let each =
        |phrases: &[Phrase]| phrases.iter().map(|phrase| phrase_text(listing, phrase)).collect::<Vec<_>>();
    let set_text = |(before, members): &(Phrase, Vec<Phrase>)| {
        let set =
            if members.is_empty() { "{ }".into() } else { format!("{{ {} }}", each(members).join(", ")) };
        format!("{} {set}", phrase_text(listing, before)).trim_start().to_owned()
    };
    match field {
        Field::Lines(phrases) => each(phrases).join("<br>"),
        Field::Sets(sets) => sets.iter().map(set_text).collect::<Vec<_>>().join("<br>"),
    }
}

fn phrase_text(listing: &Listing<'_>, phrase: &[Piece]) -> String {
    let piece_text = |piece: &Piece| match *piece {
        Piece::Terminal(_) => code_span(&listing.text(piece)),
        Piece::Mark(Mark::Conflict) => "**!**".into(),
        _ => escaped(&listing.text(piece)),
    };
    phrase.iter().map(piece_text).collect::<Vec<_>>().join(" ")
}

fn code_span(text: &str) -> String {
    // Renderers disagree on whether `\\|` ends a cell, so such a terminal is written as HTML entities.
    if text.contains("\\|") {
        let entity = |character: char| format!("&#{};", u32::from(character));
        return format!("<code>{}</code>", text.chars().map(entity).collect::<String>());
    }
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, space) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{space}{}{space}{fence}", text.replace('|', "\\|"))
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '&' | '~' | '$' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}
