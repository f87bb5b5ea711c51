//! Code actions and "Make LL(1)", for clients that can do more or less.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, URI, frame, rich, strings};
use crate::support::command::codes;

fn without_resolve() -> Value {
    let mut capabilities = rich();
    capabilities["textDocument"]["codeAction"]["resolveSupport"].take();
    capabilities
}

/// A file too long for its assists to be tried before they are offered.
fn with_long_comment(text: &str) -> String {
    format!("{text}// {}\n", "long ".repeat(14_000))
}

fn make_ll1() -> Value {
    json!({ "command": "llgram.makeLl1", "arguments": [URI] })
}

#[test]
fn the_best_fix_carries_a_versioned_edit_and_names_its_diagnostic() {
    let mut editor = Editor::with("E -> E + T | T\nT -> int\n");
    let best = &editor.actions(Value::Null)[0];
    assert_eq!((&best["isPreferred"], &best["kind"]), (&json!(true), &json!("quickfix")));
    assert_eq!(strings(&best["diagnostics"], "code"), ["left-recursion"]);
    assert_eq!(best["edit"]["documentChanges"][0]["textDocument"], json!({ "uri": URI, "version": 1 }));
    editor.set_text(&editor.edited(&best["edit"]));
    assert!(editor.codes().is_empty());
}

#[test]
fn only_the_kinds_that_are_asked_for_are_listed() {
    for (only, prefix) in [("refactor", "refactor."), ("quickfix", "quickfix"), ("source", "source.fixAll")] {
        let kinds = strings(&json!(Editor::with(EXPRESSIONS).actions(json!([only]))), "kind");
        assert!(!kinds.is_empty() && kinds.iter().all(|kind| kind.starts_with(prefix)), "{only}: {kinds:?}");
    }
}

#[test]
fn in_a_long_file_the_edit_is_computed_on_resolve() {
    let mut editor = Editor::with(&with_long_comment("E -> E + x | x\n"));
    let action = editor.actions(json!(["source.fixAll"])).remove(0);
    assert!(action.get("edit").is_none());
    let resolved = editor.request("codeAction/resolve", action);
    assert!(resolved["edit"].is_object());
    editor.execute(&resolved["command"]);
    assert!(codes(editor.call("llgram/outcome")["change"]["after"].as_str().unwrap()).is_empty());
}

#[test]
fn resolving_gives_a_message_and_never_an_error() {
    let mut editor = Editor::with(&with_long_comment("S -> if c S X | o\nX -> else S | ε\n"));
    // This client blocks until it has the answer, so it grants no progress token.
    editor.replies = false;
    let action = editor.actions(json!(["quickfix.makeLl1"])).remove(0);
    for reason in ["Nothing was changed", "the file changed in the meantime"] {
        let resolved = editor.request("codeAction/resolve", action.clone());
        assert!(resolved.get("edit").is_none());
        editor.execute(&resolved["command"]);
        let outcome = editor.call("llgram/outcome");
        assert!(outcome["summary"].as_str().unwrap().contains(reason), "{outcome}");
        assert_eq!((&outcome["severity"], &outcome["change"]), (&json!("warning"), &Value::Null));
        editor.edit(0..0, "\n");
    }
    let foreign = json!({ "title": "x", "data": 7 });
    assert_eq!(editor.request("codeAction/resolve", foreign.clone()), foreign);
}

#[test]
fn a_client_that_cannot_resolve_gets_the_edit_of_fix_all_and_of_the_best_fix() {
    let mut editor = Editor::with_capabilities(without_resolve(), EXPRESSIONS);
    let action = editor.actions(json!(["source.fixAll"])).remove(0);
    assert!(codes(editor.edited(&action["edit"])).is_empty());

    editor.open(&with_long_comment("top -> top z | x\n"));
    let offered = editor.actions(Value::Null);
    assert!(offered[0]["edit"].is_object());
    let make_ll1 = offered.iter().find(|action| action["kind"] == "quickfix.makeLl1").unwrap();
    assert_eq!(make_ll1["command"]["command"], "llgram.applyAction");
}

#[test]
fn a_client_without_action_literals_gets_commands_and_plain_edits() {
    let mut editor =
        Editor::with_capabilities(json!({ "workspace": { "applyEdit": true } }), "E -> E + x | x\n");
    let command = editor.actions(Value::Null).remove(0);
    editor.execute(&command);
    let edit = editor.call("workspace/applyEdit")["edit"].take();
    assert!(edit["changes"].is_object() && codes(editor.edited(&edit)).is_empty());
}

#[test]
fn make_ll1_applies_its_edit_and_gives_one_line_with_the_steps_and_a_diff() {
    let mut editor = Editor::with(EXPRESSIONS);
    let lens = editor.ask("codeLens", json!({}))[0].take();
    editor.execute(&lens["command"]);
    let edit = editor.call("workspace/applyEdit")["edit"].take();
    assert!(codes(editor.edited(&edit)).is_empty());

    let outcome = editor.call("llgram/outcome");
    let summary = outcome["summary"].as_str().unwrap();
    assert!(
        summary.contains("LL(1)") && !summary.contains('\n') && outcome["severity"] == "info",
        "{outcome}"
    );
    assert!(outcome["steps"][0].as_str().unwrap().contains("left recursion"));
    assert_eq!(
        (&outcome["change"]["before"], &outcome["change"]["after"]),
        (&json!(EXPRESSIONS), &json!(editor.edited(&edit)))
    );
    assert!(outcome["change"]["diff"].as_str().unwrap().contains("\n-E -> E + T | T\n"));
}

#[test]
fn another_client_gets_the_steps_behind_a_button_or_below_the_outcome() {
    let (workspace, window) =
        (json!({ "applyEdit": true }), json!({ "showMessage": { "messageActionItem": {} } }));
    let mut editor = Editor::with_capabilities(json!({ "workspace": workspace }), EXPRESSIONS);
    editor.execute(&make_ll1());
    let message = editor.call("window/showMessage")["message"].take();
    let (outcome, steps) = message.as_str().unwrap().split_once('\n').unwrap();
    assert!(outcome.contains("LL(1)") && steps.contains("left recursion"), "{message}");

    let mut editor =
        Editor::with_capabilities(json!({ "workspace": workspace, "window": window }), EXPRESSIONS);
    editor.begin("workspace/executeCommand", make_ll1());
    editor.call("workspace/applyEdit");
    editor.replies = false;
    let asked = editor.wait_for(|message| message["method"] == "window/showMessageRequest");
    assert_eq!(asked["params"]["message"], outcome);
    assert_eq!(strings(&asked["params"]["actions"], "title"), ["Steps", "Diff"]);
    editor.send(json!({ "id": asked["id"], "result": { "title": "Steps" } }));
    assert_eq!(editor.call("window/showMessage")["message"], steps);
}

#[test]
fn make_ll1_says_why_it_changes_nothing() {
    for (text, reason) in [("top -> x\n", "LL(1)"), ("top : ( 'x' ;", "syntax error")] {
        let mut editor = Editor::with(text);
        editor.execute(&make_ll1());
        assert!(editor.call("llgram/outcome")["summary"].as_str().unwrap().contains(reason));
        assert!(editor.inbox.iter().all(|message| message["method"] != "workspace/applyEdit"));
    }
}

#[test]
fn where_make_ll1_falls_short_its_outcome_leads_to_the_repair_that_keeps_the_rules() {
    let mut editor = Editor::with("S -> if c S X | o\nX -> else S | ε\n");
    editor.execute(&make_ll1());
    let fallback = editor.call("llgram/outcome")["fallback"].take();
    assert_eq!(fallback["command"], "llgram.keepRules");
    editor.execute(&fallback);
    let edit = editor.call("workspace/applyEdit")["edit"].take();
    let repaired = editor.edited(&edit);
    assert!(repaired.ends_with(&editor.text) && codes(&repaired).is_empty(), "{repaired}");
    let outcome = editor.call("llgram/outcome");
    assert_eq!((&outcome["severity"], &outcome["fallback"]), (&json!("info"), &Value::Null));
}

#[test]
fn slow_work_gets_a_progress_bar_from_which_it_can_be_cancelled() {
    let rules: String =
        (0..5_000).map(|rule| format!("r{rule} -> r{rule} a | b c | b r{}\n", rule + 1)).collect();
    let mut editor = Editor::with(&rules);
    // An optimised build may end this work before it counts as slow.
    for given in [json!("mine"), Value::Null].into_iter().take(if cfg!(debug_assertions) { 2 } else { 1 }) {
        let command = json!({ "command": "llgram.makeLl1", "arguments": [URI], "workDoneToken": given });
        let id = editor.begin("workspace/executeCommand", command);
        let begin = editor.wait_for(|message| message["params"]["value"]["kind"] == "begin")["params"].take();
        let was_requested =
            editor.inbox.iter().any(|message| message["method"] == "window/workDoneProgress/create");
        assert_eq!((was_requested, &begin["value"]["cancellable"]), (given.is_null(), &json!(true)));
        editor.notify("window/workDoneProgress/cancel", json!({ "token": begin["token"] }));
        assert_eq!(editor.response(id)["error"]["code"], -32800);
        editor.wait_for(|message| message["params"]["value"]["kind"] == "end");
    }
}

#[test]
fn make_ll1_leaves_a_file_that_changed_while_it_ran() {
    let mut editor = Editor::with(EXPRESSIONS);
    // One write, so that the edit is queued before the rewrite can end.
    let command =
        json!({ "jsonrpc": "2.0", "id": "mine", "method": "workspace/executeCommand", "params": make_ll1() });
    let params =
        json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [{ "text": "a -> b" }] });
    let change = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params });
    editor.write([frame(command.to_string()), frame(change.to_string())].concat());
    assert!(editor.call("llgram/outcome")["summary"].as_str().unwrap().contains("changed in the meantime"));
}

#[test]
fn a_client_that_can_take_no_edit_is_offered_no_action() {
    let mut editor = Editor::with_capabilities(json!({}), "E -> E a | b");
    let asked = json!({ "range": editor.range(5..6), "context": { "diagnostics": [] } });
    assert_eq!(editor.ask("codeAction", asked), json!(null));
}
