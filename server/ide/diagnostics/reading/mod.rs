//! `reading`: one note for each doubt about how a file is meant, with fixes that spell out either reading.

mod comments;
mod dialect;
mod in_rules;
mod layout;
mod names;
mod note;
mod odd_symbols;
mod shorthands;
mod whole_file;

use std::ops::Range;

use super::diagnostic::Code;
use super::findings::Findings;
use super::sources::touches;
use super::syntax::signs_to_quote;
use crate::document::Document;
use crate::ide::assist::Assist;
use crate::syntax::TextEdit;
use note::{Fix, Note, Scope};
pub(super) use whole_file::likely_start;

pub(super) fn check(document: &Document, findings: &mut Findings<'_>) {
    for note in notes(document) {
        findings.add_described(note.diagnostic);
    }
}

pub(super) fn fixes<'a>(document: &'a Document, selection: &Range<usize>) -> Vec<Assist<'a>> {
    let mut assists = Vec::new();
    for note in notes(document).into_iter().filter(|note| touches(selection, &note.diagnostic.range)) {
        for (index, Fix { title, edits, .. }) in note.fixes.into_iter().enumerate() {
            let assist = Assist::quick_fix(title, Code::Reading, note.diagnostic.range.clone(), edits);
            assists.push(Assist { is_preferred: index == 0, ..assist });
        }
    }
    assists
}

/// Whether another reading of the file could give another verdict.
pub fn is_in_doubt(document: &Document) -> bool {
    notes(document).iter().any(|note| note.is_doubt)
}

/// Applies the likelier reading of each doubt, until none is left. Returns the result, if it differs,
/// with the title of each step.
pub fn resolve_doubts(document: &Document) -> Option<(Document, Vec<String>)> {
    /// One fix may uncover a doubt that an earlier one has dealt with, but not for ever.
    const MAX_REPEATS: usize = 3;
    let (mut result, mut steps): (Option<Document>, Vec<String>) = (None, Vec::new());
    loop {
        let current = result.as_ref().unwrap_or(document);
        let mut fixes: Vec<Fix<'_>> =
            notes(current).into_iter().filter_map(|note| note.fixes.into_iter().next()).collect();
        let signs = signs_to_quote(current);
        if !signs.is_empty() {
            let edits = Box::new(move || note::quote_all(current, signs));
            fixes.push(Fix {
                title: "Quote the bare signs, as terminals".into(),
                scope: Scope::Dialect,
                edits,
            });
        }
        let is_fresh = |fix: &Fix<'_>| steps.iter().filter(|&step| *step == fix.title).count() < MAX_REPEATS;
        let Some(Fix { title, edits, .. }) = fixes.into_iter().filter(is_fresh).min_by_key(|fix| fix.scope)
        else {
            break;
        };
        let text = TextEdit::apply_all(&edits(), &current.text());
        result = Some(Document::new(&text));
        steps.push(title);
    }
    steps.dedup();
    result.map(|result| (result, steps))
}

fn notes(document: &Document) -> Vec<Note<'_>> {
    if document.other_format().is_some() {
        return Vec::new();
    }
    let mut notes = dialect::notes(document);
    notes.extend(in_rules::notes(document));
    notes.extend(whole_file::title(document));
    notes.extend(whole_file::encoding(document));
    if document.tree().declared_notation().is_none() {
        notes.extend(comments::notes(document));
        notes.extend(names::notes(document));
        notes.extend(layout::notes(document));
        notes.extend(shorthands::notes(document));
        notes.extend(odd_symbols::notes(document));
    }
    notes
}
