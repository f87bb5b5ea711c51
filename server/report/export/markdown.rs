//! Blocks as GitHub's Markdown, with each terminal in a code span.

use std::io::{Result, Write};

use super::blocks::{Block, Field, SheetKind};
use crate::report::listing::{Mark, Phrase, Piece};
use crate::report::{Listing, backticks};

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
                let rule = match sheet.kind {
                    SheetKind::Trace => " ---: | ---: | --- |".into(),
                    _ => " --- |".repeat(sheet.header.len()),
                };
                writeln!(out, "{}\n|{rule}", row_text(&sheet.header))?;
                for row in sheet.rows {
                    writeln!(out, "{}", row_text(&row))?;
                }
            }
            Block::Heading(level, text) => writeln!(
                out,
                "{} {}",
                "#".repeat(level + 1),
                message(&text, Position::Text).replace(" #", " \\#")
            )?,
            Block::Paragraph(text) => writeln!(out, "{}", message(&text, Position::Text))?,
            Block::Code(text) | Block::Tree { outline: text, .. } => {
                let fence = "`".repeat(3.max(longest_backtick_run(&text) + 1));
                writeln!(out, "{fence}text\n{text}\n{fence}")?;
            }
            Block::Note(lines) => writeln!(out, "{}", lines_text(listing, &lines).join("<br>\n"))?,
            Block::Derivation(forms) => writeln!(out, "{}", lines_text(listing, &forms).join("<br>\n⇒ "))?,
        }
    }
    Ok(())
}

/// A bar in a code span must be escaped in a table, and must not be elsewhere.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Table,
    Text,
}

fn lines_text(listing: &Listing<'_>, lines: &[Phrase]) -> Vec<String> {
    lines.iter().map(|line| phrase_text(listing, line, Position::Text)).collect()
}

fn field_text(listing: &Listing<'_>, field: &Field) -> String {
    let each = |phrases: &[Phrase]| {
        phrases.iter().map(|phrase| phrase_text(listing, phrase, Position::Table)).collect::<Vec<_>>()
    };
    let set_text = |(before, members): &(Phrase, Vec<Phrase>)| {
        let set =
            if members.is_empty() { "{ }".into() } else { format!("{{ {} }}", each(members).join(", ")) };
        format!("{} {set}", phrase_text(listing, before, Position::Table)).trim_start().to_owned()
    };
    match field {
        Field::Lines(phrases) => each(phrases).join("<br>"),
        Field::Sets(sets) => sets.iter().map(set_text).collect::<Vec<_>>().join("<br>"),
    }
}

fn phrase_text(listing: &Listing<'_>, phrase: &[Piece], position: Position) -> String {
    let piece_text = |piece: &Piece| match *piece {
        Piece::Terminal(_) | Piece::Code(_) => code_span(&listing.text(piece), position),
        Piece::Message(ref text) => message(text, position),
        Piece::Mark(Mark::Conflict) => "**!**".into(),
        _ => escaped(&listing.text(piece)),
    };
    phrase.iter().map(piece_text).collect::<Vec<_>>().join(" ")
}

fn message(text: &str, position: Position) -> String {
    backticks::convert(&text.replace(char::is_control, " "), escaped, |code| code_span(code, position))
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

fn code_span(text: &str, position: Position) -> String {
    // Renderers disagree on whether `\\|` ends a cell, so such a terminal is written as HTML entities.
    if text.contains("\\|") {
        let entity = |character: char| format!("&#{};", u32::from(character));
        return format!("<code>{}</code>", text.chars().map(entity).collect::<String>());
    }
    let longest_run = longest_backtick_run(text);
    let (fence, space) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    let text = if position == Position::Table { text.replace('|', "\\|") } else { text.into() };
    format!("{fence}{space}{text}{space}{fence}")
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
