//! What other clients really send.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, rich, strings};

#[test]
fn a_uri_comes_back_exactly_as_it_was_sent() {
    let mut editor = Editor::start(json!({ "capabilities": rich(), "rootUri": "file://server%40ssl/share" }));
    for uri in [
        "file://wsl%24/home/a.ll",
        "file://b%C3%BCro/a.ll",
        "file://server%40ssl/a.ll",
        "file:///a b/\"é\".ll",
        "no scheme",
    ] {
        editor.open_other(uri, "top -> x y | x z\n");
        assert_eq!(editor.diagnostics_of(uri)[0]["relatedInformation"][0]["location"]["uri"], uri);
        let at_start = json!({ "textDocument": { "uri": uri }, "position": { "line": 0, "character": 0 } });
        assert_eq!(editor.request("textDocument/definition", at_start.clone())[0]["targetUri"], uri);

        let command = editor.request("textDocument/codeLens", at_start)[0]["command"].take();
        assert_eq!(command["arguments"][0], uri);
        editor.execute(&command);
        assert_eq!(
            editor.call("workspace/applyEdit")["edit"]["documentChanges"][0]["textDocument"]["uri"],
            uri
        );
    }
}

#[test]
fn an_old_revision_has_hovers_but_no_problems_fixes_or_status() {
    let (mut editor, uri) =
        (Editor::start(json!({ "capabilities": rich() })), "git:/a.ll?%7B%22ref%22%3A%22~%22%7D");
    editor.open_other(uri, EXPRESSIONS);
    assert!(editor.diagnostics_of(uri).is_empty());
    let start = json!({ "line": 0, "character": 0 });
    let params = json!({
        "textDocument": { "uri": uri }, "position": start,
        "range": { "start": start, "end": start }, "context": { "diagnostics": [] },
    });
    assert!(editor.request("textDocument/hover", params.clone()).is_object());
    assert_eq!(editor.request("textDocument/codeLens", params.clone()), json!([]));
    assert_eq!(editor.request("textDocument/codeAction", params), Value::Null);
    assert_eq!(editor.request("workspace/symbol", json!({ "query": "" })), json!([]));
    assert_eq!(editor.inbox, Vec::<Value>::new());
}

#[test]
fn folders_that_are_added_later_are_searched_until_they_are_removed() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("saved.ll"), "expression -> x\n").unwrap();
    let folders =
        json!([{ "uri": tower_lsp::lsp_types::Url::from_file_path(folder.path()).unwrap(), "name": "" }]);
    let mut editor = Editor::start(json!({ "capabilities": {} }));
    assert_eq!(editor.offer["workspace"]["workspaceFolders"]["changeNotifications"], true);
    let mut names_after = |event: Value| {
        editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        strings(&editor.request("workspace/symbol", json!({ "query": "expr" })), "name")
    };
    assert_eq!(names_after(json!({ "added": folders, "removed": [] })), ["expression"]);
    assert!(names_after(json!({ "added": [], "removed": folders })).is_empty());
}

#[test]
fn unknown_enumeration_values_and_empty_parameters_are_accepted() {
    let text_document = json!({
        "hover": { "contentFormat": ["asciidoc", "markdown"] },
        "foldingRange": { "foldingRangeKind": { "valueSet": ["rule"] } },
    });
    let mut editor =
        Editor::start(json!({ "trace": "compact", "capabilities": { "textDocument": text_document } }));
    editor.open(EXPRESSIONS);
    assert_eq!(editor.ask("hover", json!({}))["contents"]["kind"], "markdown");
    assert_eq!(editor.request("shutdown", json!({})), Value::Null);
    editor.notify("exit", json!({}));
    assert_eq!(editor.exit_status(), Some(0));
}
