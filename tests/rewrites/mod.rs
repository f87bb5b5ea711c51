//! The rewrites: as assists, as `llgram fix`, and their guarantees on random grammars.

mod assists;
mod command_line;
mod docs;
mod extremes;
mod guarantees;
mod keep_rules;
mod layout;
mod operators;
mod repairs;
mod steps;

use std::ops::Range;

use llgram::document::Document;
use llgram::ide::assists::list;
use llgram::syntax::TextEdit;

/// The text without its marks, and what they mark: `‸` a cursor, `«…»` a selection.
fn unmarked(marked: &str) -> (String, Range<usize>) {
    let start = marked.find(['‸', '«']).unwrap_or(0);
    let end = marked.find('»').map_or(start, |end| end - '«'.len_utf8());
    (marked.replace(['‸', '«', '»'], ""), start..end)
}

/// What `llgram fix` prints, where it finishes.
#[track_caller]
fn fixed(text: &str, flags: &[&str]) -> String {
    let run = crate::support::command::llgram(&[&["fix", "-"], flags].concat(), text);
    assert_eq!(run.status, 0, "{text}\nbecame\n{}\n{}", run.stdout, run.stderr);
    run.stdout
}

use crate::support::assists::run_assist;

fn titles(marked: &str) -> Vec<String> {
    let (text, range) = unmarked(marked);
    list(&Document::new(&text), range).into_iter().map(|assist| assist.title).collect()
}

/// Runs the first assist whose title holds `title`.
#[track_caller]
fn apply(title: &str, marked: &str) -> Result<String, String> {
    let (text, range) = unmarked(marked);
    let document = Document::new(&text);
    let assist = list(&document, range).into_iter().find(|assist| assist.title.contains(title));
    let outcome = run_assist(assist.unwrap_or_else(|| panic!("no {title:?} among {:?}", titles(marked))))?;
    Ok(TextEdit::apply_all(&outcome.edits, &text))
}

#[track_caller]
fn check_assist(title: &str, before: &str, after: &str) {
    let got = apply(title, before).unwrap();
    assert!(got == after, "from\n{before}\ngot\n{got}\nwanted\n{after}");
}

#[track_caller]
fn check_not_offered(title: &str, marked: &str) {
    let offered = titles(marked);
    assert!(!offered.iter().any(|offer| offer.contains(title)), "{offered:?}");
}
