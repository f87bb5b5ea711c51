//! `reading`: one note for each kind of guess in a file, with fixes that spell out either reading.

mod in_rules;
mod whole_file;

use std::collections::BTreeMap;
use std::ops::Range;

use super::syntax::quoting;
use super::{Code, Diagnostic, Findings, add_directive, touches};
use crate::document::Document;
use crate::ide::Assist;
use crate::syntax::guess::{Guess, GuessKind};
use crate::syntax::{ItemRef, Notation, TextEdit};

pub(super) fn check(document: &Document, findings: &mut Findings<'_>) {
    for note in notes(document) {
        findings.add_described(note.diagnostic);
    }
}

pub(super) fn fixes<'a>(document: &'a Document, selection: &Range<usize>) -> Vec<Assist<'a>> {
    let mut assists = Vec::new();
    for Note { diagnostic, fixes } in
        notes(document).into_iter().filter(|note| touches(selection, &note.diagnostic.range))
    {
        for (index, (title, edits)) in fixes.into_iter().enumerate() {
            let assist = Assist::quick_fix(title, Code::Reading, diagnostic.range.clone(), edits);
            assists.push(Assist { is_preferred: index == 0, ..assist });
        }
    }
    assists
}

struct Note<'a> {
    diagnostic: Diagnostic,
    /// The first keeps the reading that was taken.
    fixes: Vec<(String, Edits<'a>)>,
}

type Edits<'a> = Box<dyn FnOnce() -> Vec<TextEdit> + 'a>;

impl<'a> Note<'a> {
    fn new(range: Range<usize>, message: String) -> Self {
        Self { diagnostic: Diagnostic::new(Code::Reading, range, message), fixes: Vec::new() }
    }

    fn help(self, help: &str) -> Self {
        Self { diagnostic: self.diagnostic.with_help(help), ..self }
    }

    fn fix(mut self, title: impl Into<String>, edits: impl FnOnce() -> Vec<TextEdit> + 'a) -> Self {
        self.fixes.push((title.into(), Box::new(edits)));
        self
    }

    /// `%notation` accepts the reading as it is.
    fn accepting(self, document: &'a Document, reading: &str) -> Self {
        let title = format!("{reading}: add `{}`", notation_line(document));
        self.fix(title, move || vec![add_directive(document, notation_line(document))])
    }
}

fn notes(document: &Document) -> Vec<Note<'_>> {
    let tree = document.tree();
    let is_accepted = tree.declared_notation().is_some();
    let mut firsts = BTreeMap::<GuessKind, (ItemRef<'_>, &Guess)>::new();
    for (item, guess) in
        all_guesses(document).filter(|(_, guess)| !is_accepted || guess.kind == GuessKind::InvisibleSpace)
    {
        let first = firsts.entry(guess.kind).or_insert((item, guess));
        if item.range(guess.span).start < first.0.range(first.1.span).start {
            *first = (item, guess);
        }
    }
    let mut notes: Vec<_> =
        firsts.into_values().map(|(item, guess)| in_rules::note_on(document, item, guess)).collect();
    notes.extend(whole_file::title(document));
    notes.extend(whole_file::encoding(document));
    if !is_accepted && tree.dialect().notation == Notation::Textbook {
        notes.extend(whole_file::word_for_empty(document));
        notes.extend(whole_file::slash_for_bar(document));
    }
    notes
}

fn all_guesses(document: &Document) -> impl Iterator<Item = (ItemRef<'_>, &Guess)> {
    document
        .tree()
        .remarkable_items()
        .flat_map(|item| item.item.guesses.iter().map(move |guess| (item, guess)))
}

fn guess_edits(
    document: &Document,
    kind: GuessKind,
    edits: impl Fn(ItemRef<'_>, &Guess) -> Vec<TextEdit>,
) -> Vec<TextEdit> {
    let mut all: Vec<_> = all_guesses(document)
        .filter(|(_, guess)| guess.kind == kind)
        .flat_map(|(item, guess)| edits(item, guess))
        .collect();
    all.sort_by_key(|edit| edit.range.start);
    all
}

fn mark_edits(
    document: &Document,
    kind: GuessKind,
    edit: impl Fn(Range<usize>) -> TextEdit,
) -> Vec<TextEdit> {
    let mut edits = guess_edits(document, kind, |item, guess| {
        guess.marks.iter().map(|&mark| edit(item.range(mark))).collect()
    });
    for index in 1..edits.len() {
        if edits[index - 1].range.end == edits[index].range.start && edits[index - 1].text.ends_with(' ') {
            edits[index - 1].text.pop();
        }
    }
    edits
}

/// Quotes would turn the file into EBNF, so the notation is pinned with them.
fn quote_marks(document: &Document, kind: GuessKind) -> Vec<TextEdit> {
    let mut edits = vec![add_directive(document, notation_line(document))];
    edits.extend(mark_edits(document, kind, |range| quoting(document, range)));
    edits
}

fn notation_line(document: &Document) -> &'static str {
    match document.tree().dialect().notation {
        Notation::Textbook => "%notation textbook",
        Notation::Ebnf => "%notation ebnf",
    }
}
