//! A grammar in the format of another tool gets one message, and the offer to import it.

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::client::{Editor, rich};
use crate::support::command::codes;

const BISON: &str = "%{\n#include <stdio.h>\n%}\n%union { int n; }\n%token <n> NUM\n%%\n\
    list : NUM rest { puts(\"list\"); } ;\nrest : %empty | ',' list ;\n%%\nint main() { return yyparse(); }\n";

#[test]
fn a_pasted_grammar_is_translated_in_place() {
    let mut editor = Editor::with(BISON);
    let status = editor.call("llgram/status");
    assert_eq!((&status["verdict"], &status["import"]["format"]), (&json!("not-a-grammar"), &json!("bison")));

    let actions = editor.actions(Value::Null);
    assert_eq!((actions.len(), &actions[0]["isPreferred"]), (1, &json!(true)));
    let imported = editor.edited(&actions[0]["edit"]);
    assert!(imported.contains("rest") && codes(&imported).is_empty(), "{imported}");
    editor.execute(&actions[0]["command"]);
    assert!(editor.call("llgram/outcome")["steps"].to_string().contains("action"));

    let lens = editor.ask("codeLens", json!({}))[0].take();
    editor.execute(&lens["command"]);
    let edit = editor.call("workspace/applyEdit")["edit"].take();
    assert_eq!(editor.edited(&edit), imported);
}

#[test]
fn the_file_of_another_tool_stays_and_a_new_one_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list.ll"), "taken -> x\n").unwrap();
    let uri = |name: &str| Url::from_file_path(folder.path().join(name)).unwrap().to_string();
    let mut capabilities = rich();
    capabilities["workspace"]["workspaceEdit"]["resourceOperations"] = json!(["create"]);
    capabilities["window"]["showDocument"] = json!({ "support": true });
    let mut editor = Editor::start(json!({ "capabilities": capabilities }));
    editor.open_other(&uri("list.y"), BISON);

    let found = editor.diagnostics_of(&uri("list.y"));
    assert_eq!(found.len(), 1);
    let params = json!({ "textDocument": { "uri": uri("list.y") }, "range": found[0]["range"], "context": { "diagnostics": found } });
    let action = editor.request("textDocument/codeAction", params)[0].take();
    assert!(action.get("edit").is_none());
    editor.execute(&action["command"]);

    let changes = editor.call("workspace/applyEdit")["edit"]["documentChanges"].take();
    assert_eq!(changes[0], json!({ "kind": "create", "uri": uri("list-2.ll") }));
    assert!(codes(changes[1]["edits"][0]["newText"].as_str().unwrap()).is_empty());
    assert_eq!(editor.call("window/showDocument")["uri"], uri("list-2.ll"));
    assert!(editor.call("llgram/outcome")["summary"].as_str().unwrap().contains("`list-2.ll`"));
}

#[test]
fn an_import_that_would_fail_is_disabled_with_the_reason() {
    let actions =
        Editor::with("lexer grammar Words;\noptions { caseInsensitive = true; }\nWORD : [a-z]+ -> skip ;\n")
            .actions(Value::Null);
    assert!(actions[0]["disabled"]["reason"].as_str().unwrap().contains("no parser rules"), "{actions:?}");
}

#[test]
fn nothing_is_shown_or_changed_from_misreading_another_format() {
    let mut editor = Editor::with(&BISON.replace("list : NUM", "‸list   :   NUM"));
    assert_eq!(editor.ask("hover", json!({})), Value::Null);
    assert_eq!(editor.ask("inlayHint", json!({ "range": editor.range(0..editor.text.len()) })), json!([]));
    assert_eq!(
        editor.ask("formatting", json!({ "options": { "tabSize": 4, "insertSpaces": true } })),
        json!([])
    );
}
