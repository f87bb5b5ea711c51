//! Text as people type and save it, beside the plain grammar that it is read as.

mod bytes;
mod dialects;
mod errors;
mod guesses;
mod habits;
mod labels;
mod reference;
mod spellings;
mod typos;

use crate::support::assists::run_assist;
use crate::support::oracle::Plain;
use llgram::document::Document;
use llgram::ide::{diagnostics, queries::assists_at};
use llgram::syntax::TextEdit;

/// The productions as `A -> a b | ε; B -> c`.
fn reading(text: &str) -> String {
    Plain::as_read_by_llgram(text).to_string().trim_end().replace('\n', "; ")
}

/// The messages of the diagnostics with this code.
fn messages(text: &str, code: &str) -> Vec<String> {
    let found = diagnostics::plain(&Document::new(text), usize::MAX).shown.into_iter();
    found.filter(|diagnostic| diagnostic.code.name() == code).map(|diagnostic| diagnostic.message).collect()
}

#[track_caller]
fn check_reading(text: &str, expected: &str, notes: usize) {
    assert_eq!(reading(text), expected, "{text}");
    assert_eq!(messages(text, "syntax"), [""; 0], "{text}");
    assert_eq!(messages(text, "reading").len(), notes, "{text}: {:?}", messages(text, "reading"));
}

/// The text is read as `plain` with a note, before and after `fix --only reading`.
#[track_caller]
fn check_dialect(typed: &str, plain: &str) {
    assert_eq!(messages(typed, "syntax"), [""; 0], "{typed}");
    assert!(!messages(typed, "reading").is_empty(), "no note on {typed}");
    let plain = reading(plain);
    assert_eq!(reading(typed), plain, "{typed}");
    assert_eq!(reading(&resolved(typed)), plain, "{}", resolved(typed));
}

/// The text after `fix --only reading`, which must leave no note.
#[track_caller]
fn resolved(text: &str) -> String {
    let result =
        diagnostics::resolve_doubts(&Document::new(text)).map_or(text.into(), |(result, _)| result.text());
    assert_eq!([messages(&result, "reading"), messages(&result, "syntax")].concat(), [""; 0], "{result}");
    result
}

#[track_caller]
fn check_resolved(text: &str, expected: &str) {
    assert_eq!(resolved(text), expected);
}

/// The text after each fix for the first diagnostic with this code, the preferred one first.
fn fixed(text: &str, code: &str) -> Vec<String> {
    let document = Document::new(text);
    let found = diagnostics::plain(&document, usize::MAX)
        .shown
        .into_iter()
        .find(|diagnostic| diagnostic.code.name() == code)
        .unwrap();
    let fixes = assists_at(&document, found.range)
        .into_iter()
        .filter(|assist| assist.fixes.as_ref().is_some_and(|fixes| fixes.0 == found.code));
    fixes.map(|assist| TextEdit::apply_all(&run_assist(assist).unwrap().edits, text)).collect()
}
