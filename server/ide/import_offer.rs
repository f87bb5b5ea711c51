//! Assist: translate a file that holds a Bison, ANTLR or W3C grammar.

use super::assist::{Assist, AssistKind, AssistResult, Outcome, Progress};
use super::diagnostics::Code;
use super::wording;
use crate::document::Document;
use crate::import::{self, Note};
use crate::syntax::TextEdit;
use crate::syntax::foreign::Format;

pub fn offer(document: &Document) -> Option<Assist<'_>> {
    let (_, name) = format(document)?;
    Some(Assist {
        title: format!("Import this {name} grammar"),
        kind: AssistKind::Import,
        is_preferred: true,
        fixes: Some((Code::Syntax, 0..document.rope().len_bytes())),
        is_expensive: true,
        work: Box::new(|progress| translate(document, progress)),
    })
}

/// The importable format of the file, and its name.
pub fn format(document: &Document) -> Option<(import::Format, &'static str)> {
    let found = document.other_format()?;
    let format = match found {
        Format::Bison => import::Format::Bison,
        Format::Antlr => import::Format::Antlr,
        Format::W3c => import::Format::W3c,
        _ => return None,
    };
    Some((format, found.name()))
}

/// One edit that replaces the whole text. The notes list what was left out, and the last is the outcome.
pub fn translate(document: &Document, _: &mut Progress<'_>) -> AssistResult {
    let (format, name) = format(document).ok_or("this file holds no Bison, ANTLR or W3C grammar")?;
    let text = document.text();
    let imported = import::import(format, &[&text]).map_err(|error| {
        format!("line {}: {}", document.line_and_column(error.location.offset).0, error.message)
    })?;
    let mut notes: Vec<_> = imported.notes.iter().map(describe).collect();
    notes.push(match notes.len() {
        0 => format!("Imported the {name} grammar"),
        count => format!(
            "Imported the {name} grammar, with {} on what did not carry over",
            wording::counted(count, "note")
        ),
    });
    let edit = TextEdit::replace(0..text.len(), imported.text.replace('\n', document.line_ending()));
    Ok(Outcome { edits: vec![edit], notes })
}

fn describe(note: &Note) -> String {
    let lines = wording::listed(note.lines.iter().map(usize::to_string), 6, "and");
    format!("{} {lines}: {}", if note.lines.len() == 1 { "Line" } else { "Lines" }, note.message)
}
