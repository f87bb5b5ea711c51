//! Completion, and that it never changes what the user types.

use serde_json::{Value, json};

use super::client::{Editor, chain, list, strings};

fn labels(editor: &mut Editor) -> Vec<String> {
    editor.ask("completion", json!({})).get("items").map_or(Vec::new(), |items| strings(items, "label"))
}

fn completions(text: &str) -> Vec<String> {
    labels(&mut Editor::with(text))
}

/// For a client that may accept the first item on Enter.
fn cautious_completions(text: &str) -> Vec<String> {
    labels(&mut Editor::with_capabilities(json!({}), text))
}

/// The text after taking the first completion.
fn completed(text: &str) -> String {
    let mut editor = Editor::with(text);
    let edit = editor.ask("completion", json!({}))["items"][0]["textEdit"].take();
    editor.edited(&json!([edit]))
}

#[test]
fn completes_rules_terminals_and_epsilon_but_not_the_half_typed_word() {
    assert_eq!(completions("top : item '+' ‸ ;\nitem : ID ;"), ["item", "top", "'+'", "ID", "ε"]);
    assert_eq!(completions("top -> it‸\nitem -> digit\n"), ["item", "digit"]);
    assert_eq!(completed("top -> tail | x\nother -> y\ntai‸"), "top -> tail | x\nother -> y\ntail");
    assert_eq!(completed("top -> x | ep‸"), "top -> x | ε");
    assert_eq!(completed("top -> x top | epsi‸"), "top -> x top | ε");
    assert_eq!(completed("top : 'while' | 'wh‸' ;"), "top : 'while' | 'while' ;");
    assert_eq!(completed("<top> ::= <a‸\n<a list> ::= x\n"), "<top> ::= <a list>\n<a list> ::= x\n");
}

#[test]
fn completes_directives_and_their_arguments() {
    assert_eq!(completed("%st‸\ntop -> x\n"), "%start\ntop -> x\n");
    assert!(completions("top -> x\n%‸").len() >= 12);
    assert_eq!(completions("%start ‸\ntop -> x\n"), ["top"]);
    assert_eq!(completions("%prefer top ‸\ntop -> x\n"), ["x"]);
    assert_eq!(completions("%notation ‸\ntop -> x\n"), ["textbook", "ebnf"]);
    assert_eq!(Editor::with("top -> x // t‸").ask("completion", json!({})), Value::Null);
}

#[test]
fn a_long_list_is_cut() {
    let found = Editor::with(&format!("top -> r‸\n{}", chain(1_000))).ask("completion", json!({}));
    assert_eq!((list(&found["items"]).len(), &found["isIncomplete"]), (200, &json!(true)));
}

#[test]
fn no_list_is_open_after_a_finished_symbol() {
    for text in [
        "E -> T‸\nT -> Term\n",
        "S -> a A‸",
        "S -> a | e‸",
        "S -> a | eps‸",
        "s : t 'x'‸",
        "s : t ;‸",
        "%start s‸\ns -> x",
    ] {
        assert_eq!(completions(text), [""; 0], "{text}");
        assert_eq!(cautious_completions(text), [""; 0], "{text}");
    }
}

#[test]
fn a_client_that_may_accept_on_enter_gets_the_typed_word_first_and_no_loose_match() {
    assert_eq!(cautious_completions("top -> expr_list | Expr | next | ex‸"), ["ex", "expr_list"]);
    assert_eq!(cautious_completions("S -> Term | T‸"), [""; 0]);
    assert_eq!(cautious_completions("S -> Term | S %‸"), [""; 0]);
}

#[test]
fn accepting_the_first_item_at_any_moment_changes_nothing() {
    let text = "E -> E + T | T\nT -> id | idx A a e\n%start E\nexpr_list -> expr | ex | eps\n";
    let mut editor = Editor::with_capabilities(json!({}), "");
    for (offset, character) in text.char_indices() {
        editor.edit(offset..offset, &character.to_string());
        editor.cursor = editor.text.len();
        // After a space, an editor only refreshes a list that is open.
        let context = json!({ "triggerKind": if character.is_whitespace() { 3 } else { 1 } });
        let found = editor.ask("completion", json!({ "context": context }));
        if let Some(first) = found["items"].get(0).filter(|_| !"|>".contains(character)) {
            assert_eq!(editor.edited(&json!([first["textEdit"]])), editor.text);
        }
    }
}
