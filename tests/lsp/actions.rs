//! Code actions and "Make LL(1)", for clients that can do more or less.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, URI, chain, list, rich, strings};
use crate::support::command::codes;

fn without_resolve() -> Value {
    let mut capabilities = rich();
    capabilities["textDocument"]["codeAction"]["resolveSupport"].take();
    capabilities
}

/// Those for the first diagnostic.
fn actions(editor: &mut Editor, only: Value) -> Vec<Value> {
    let first = editor.diagnostics().remove(0);
    list(&editor.ask(
        "codeAction",
        json!({ "range": first["range"], "context": { "diagnostics": [first], "only": only } }),
    ))
}

fn execute(editor: &mut Editor, command: &Value) {
    editor.request(
        "workspace/executeCommand",
        json!({ "command": command["command"], "arguments": command["arguments"] }),
    );
}

#[test]
fn the_best_fix_carries_a_versioned_edit_and_names_its_diagnostic() {
    let mut editor = Editor::with("E -> E + T | T\nT -> int\n");
    let best = &actions(&mut editor, Value::Null)[0];
    assert_eq!((&best["isPreferred"], &best["kind"]), (&json!(true), &json!("quickfix")));
    assert_eq!(strings(&best["diagnostics"], "code"), ["left-recursion"]);
    assert_eq!(best["edit"]["documentChanges"][0]["textDocument"], json!({ "uri": URI, "version": 1 }));
    editor.set_text(&editor.edited(&best["edit"]));
    assert!(editor.codes().is_empty());
}

#[test]
fn only_the_kinds_that_are_asked_for_are_listed() {
    for (only, prefix) in [("refactor", "refactor."), ("quickfix", "quickfix"), ("source", "source.fixAll")] {
        let kinds = strings(&json!(actions(&mut Editor::with(EXPRESSIONS), json!([only]))), "kind");
        assert!(!kinds.is_empty() && kinds.iter().all(|kind| kind.starts_with(prefix)), "{only}: {kinds:?}");
    }
}

#[test]
fn an_expensive_edit_is_computed_on_resolve_unless_the_text_has_changed() {
    let mut editor = Editor::with(EXPRESSIONS);
    let action = actions(&mut editor, json!(["source.fixAll"])).remove(0);
    assert!(action.get("edit").is_none());
    let resolved = editor.request("codeAction/resolve", action.clone());
    assert!(codes(editor.edited(&resolved["edit"])).is_empty());

    execute(&mut editor, &resolved["command"]);
    assert!(editor.call("window/showMessage")["message"].as_str().unwrap().ends_with("The grammar is LL(1)"));
    editor.replace("int", "num");
    assert_eq!(editor.refusal("codeAction/resolve", action)["code"], -32801);
}

#[test]
fn a_client_that_cannot_resolve_gets_the_edit_of_fix_all_and_of_the_best_fix() {
    let mut editor = Editor::with_capabilities(without_resolve(), EXPRESSIONS);
    let action = actions(&mut editor, json!(["source.fixAll"])).remove(0);
    assert!(codes(editor.edited(&action["edit"])).is_empty());

    editor.open(&format!("top -> top z | r1\n{}", chain(3_000)));
    let offered = actions(&mut editor, Value::Null);
    assert!(offered[0]["edit"].is_object());
    assert!(offered[1..].iter().all(|other| other["command"]["command"] == "llgram.applyAction"));
}

#[test]
fn a_client_without_action_literals_gets_commands_and_plain_edits() {
    let mut editor =
        Editor::with_capabilities(json!({ "workspace": { "applyEdit": true } }), "E -> E + x | x\n");
    let command = actions(&mut editor, Value::Null).remove(0);
    execute(&mut editor, &command);
    let edit = editor.call("workspace/applyEdit")["edit"].take();
    assert!(edit["changes"].is_object() && codes(editor.edited(&edit)).is_empty());
}

#[test]
fn make_ll1_shows_progress_applies_its_edit_and_tells_the_steps() {
    let mut editor = Editor::with(EXPRESSIONS);
    let lens = editor.ask("codeLens", json!({}))[0].take();
    execute(&mut editor, &lens["command"]);
    let token = editor.call("window/workDoneProgress/create")["token"].take();
    let progress = editor.inbox.iter().filter(|message| message["params"]["token"] == token);
    let kinds = strings(&progress.map(|message| message["params"]["value"].clone()).collect(), "kind");
    assert_eq!([&kinds[0], &kinds[kinds.len() - 1]], ["begin", "end"]);

    let edit = editor.call("workspace/applyEdit")["edit"].take();
    assert!(codes(editor.edited(&edit)).is_empty());
    assert!(editor.call("window/showMessage")["message"].as_str().unwrap().contains("left recursion"));
}

#[test]
fn make_ll1_says_why_it_changes_nothing() {
    for (text, reason) in [("top -> x\n", "The grammar is LL(1)"), ("top : ( 'x' ;", "syntax error")] {
        let mut editor = Editor::with(text);
        execute(&mut editor, &json!({ "command": "llgram.makeLl1", "arguments": [URI] }));
        assert!(editor.call("window/showMessage")["message"].as_str().unwrap().contains(reason));
        assert!(editor.inbox.iter().all(|message| message["method"] != "workspace/applyEdit"));
    }
}

#[test]
fn make_ll1_can_be_cancelled_from_its_progress_bar() {
    let rules: String =
        (0..5_000).map(|rule| format!("r{rule} -> r{rule} a | b c | b r{}\n", rule + 1)).collect();
    let mut editor = Editor::with(&rules);
    let command = json!({ "command": "llgram.makeLl1", "arguments": [URI], "workDoneToken": "mine" });
    let id = editor.begin("workspace/executeCommand", command);
    assert_eq!(editor.call("$/progress")["value"]["cancellable"], true);
    editor.notify("window/workDoneProgress/cancel", json!({ "token": "mine" }));
    assert_eq!(editor.response(id)["error"]["code"], -32800);
    editor.wait_for(|message| message["params"]["value"]["kind"] == "end");
}

#[test]
fn make_ll1_leaves_a_file_that_changed_while_it_ran() {
    let mut editor = Editor::with(EXPRESSIONS);
    let id =
        editor.begin("workspace/executeCommand", json!({ "command": "llgram.makeLl1", "arguments": [URI] }));
    editor.replace("int", "num");
    editor.response(id);
    assert!(
        editor.call("window/showMessage")["message"].as_str().unwrap().contains("changed in the meantime")
    );
}
