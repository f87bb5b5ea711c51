//! What the expensive analyses add comes after the plain diagnostics, and then stays while the user types.

use serde_json::{Value, json};

use super::client::{Editor, strings};

const DANGLING_ELSE: &str = "stmt -> if c stmt tail | x\ntail -> else stmt | ε\n";

fn message(diagnostics: &[Value]) -> String {
    strings(&json!(diagnostics), "message").remove(0)
}

#[test]
fn the_example_of_a_conflict_follows_the_plain_message_and_does_not_flicker() {
    let mut editor = Editor::with(DANGLING_ELSE);
    let (plain, full) = (message(&editor.diagnostics()), message(&editor.diagnostics()));
    assert!(!plain.contains("ambiguous") && full.starts_with(&plain) && full.contains("ambiguous"), "{full}");

    editor.edit(0..0, "// moved down\n");
    let moved = editor.diagnostics();
    assert_eq!((message(&moved), editor.slice(&moved[0]["range"])), (full.clone(), "else stmt"));

    editor.replace("| x", "| y");
    assert_eq!(message(&editor.diagnostics()), full);
    assert!(message(&editor.diagnostics()).contains("if c y"));
}

#[test]
fn a_conflict_that_is_fixed_goes_at_once() {
    let mut editor = Editor::with(DANGLING_ELSE);
    editor.diagnostics();
    editor.diagnostics();
    editor.edit(0..0, "%prefer tail else\n");
    assert!(editor.codes().is_empty());
}

#[test]
fn a_failing_example_is_marked_moves_with_the_text_and_goes_when_the_grammar_allows_it() {
    let mut editor = Editor::with("top -> a b\n%accept \"a a\"\n");
    assert!(editor.codes().is_empty());
    assert_eq!(editor.codes(), ["example"]);

    editor.edit(0..0, "// moved down\n");
    let moved = editor.diagnostics();
    assert_eq!(editor.offset(&moved[0]["range"]["start"]), editor.text.rfind('a').unwrap());

    editor.replace("a b", "a a");
    assert_eq!(editor.codes(), ["example"]);
    assert!(editor.codes().is_empty());
}
