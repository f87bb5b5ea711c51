//! Only what works is on offer.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, list, rich, strings};
use crate::support::command::codes;

const DANGLING_ELSE: &str = "S -> if c S X | o\nX -> else S | ε\n";
const ASSIGNMENT: &str = "stmt : ID '=' expr | expr ;\nexpr : expr '+' ID | ID ;\n";

#[test]
fn every_action_on_a_small_file_changes_the_text_or_is_disabled_with_a_reason() {
    for text in [ASSIGNMENT, DANGLING_ELSE, EXPRESSIONS, "s : 'a' 'b' | 'a' t ;\nt : ( 'c' ;"] {
        let mut editor = Editor::with(text);
        for action in editor.actions(Value::Null) {
            match action["disabled"]["reason"].as_str() {
                Some(reason) => assert!(!reason.is_empty() && action.get("isPreferred").is_none()),
                None => assert_ne!(editor.edited(&action["edit"]), text, "{action}"),
            }
        }
    }
}

#[test]
fn a_fix_takes_the_steps_that_it_needs_first() {
    let mut editor = Editor::with(ASSIGNMENT);
    let best = editor.actions(Value::Null).remove(0);
    assert_eq!(best["isPreferred"], true);
    assert!(codes(editor.edited(&best["edit"])).is_empty(), "{best}");
}

#[test]
fn an_impossible_fix_comes_last_and_names_one_that_works() {
    let actions = Editor::with(DANGLING_ELSE).actions(json!(["quickfix"]));
    let last = actions.last().unwrap();
    assert_eq!(last["kind"], "quickfix.makeLl1");
    let preferred = actions[0]["title"].as_str().unwrap();
    assert_eq!(last["disabled"]["reason"].as_str().unwrap().matches(preferred).count(), 1, "{last}");

    let mut capabilities = rich();
    capabilities["textDocument"]["codeAction"]["disabledSupport"].take();
    let actions = Editor::with_capabilities(capabilities, DANGLING_ELSE).actions(Value::Null);
    assert!(actions.iter().all(|action| action["edit"].is_object()));
}

#[test]
fn make_ll1_is_listed_once() {
    for only in [Value::Null, json!(["quickfix", "source"]), json!(["quickfix.makeLl1"]), json!(["source"])] {
        let titles = strings(&json!(Editor::with(EXPRESSIONS).actions(only)), "title");
        let is_make_ll1 = |title: &&String| title.starts_with("Make") && title.contains("LL(1)");
        assert_eq!(titles.iter().filter(is_make_ll1).count(), 1, "{titles:?}");
    }
}

#[test]
fn saving_rewrites_nothing() {
    let mut editor = Editor::with(EXPRESSIONS);
    for trigger in [json!(2), Value::Null] {
        let context = json!({ "diagnostics": [], "only": ["source.fixAll"], "triggerKind": trigger });
        let params = json!({ "range": editor.range(0..editor.text.len()), "context": context });
        assert_eq!(editor.ask("codeAction", params), json!([]));
    }
}

#[test]
fn an_empty_file_gets_help_and_an_example_that_is_ll1() {
    for text in ["", " \n", "// my grammar"] {
        let mut editor = Editor::with(text);
        assert_eq!(editor.call("llgram/status")["verdict"], "empty");
        let help = editor.diagnostics();
        assert_eq!((help.len(), &help[0]["severity"]), (1, &json!(3)));

        let lenses = list(&editor.ask("codeLens", json!({})));
        editor.execute(&lenses[0]["command"]);
        let edit = editor.call("workspace/applyEdit")["edit"].take();
        let example = editor.edited(&edit);
        assert!(example.starts_with(text) && codes(&example).is_empty(), "{example}");
    }
}
