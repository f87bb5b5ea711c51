//! Bad frames, bad messages, and the life cycle of the server.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, URI, chain, frame, rich};

fn assert_answers_and_goes_on(input: impl AsRef<[u8]>, code: i64) {
    let mut editor = Editor::with(EXPRESSIONS);
    editor.write(&input);
    let shown = String::from_utf8_lossy(input.as_ref());
    assert!(editor.ask("hover", json!({})).is_object(), "after {shown:.80}");
    assert_eq!(
        editor.wait_for(|message| message.get("error").is_some())["error"]["code"],
        code,
        "{shown:.80}"
    );
}

#[test]
fn a_body_that_is_no_message_is_answered_with_an_error() {
    for body in [&b"{oops"[..], b"", b"\xff\xfe", &b"[".repeat(100_000)] {
        assert_answers_and_goes_on(frame(body), -32700);
    }
    for body in [&b"[]"[..], b"7", b"{\"a\":\"\xff\"}", br#"{"id":3}"#, br#"{"id":{},"method":"shutdown"}"#] {
        assert_answers_and_goes_on(frame(body), -32600);
    }
}

#[test]
fn a_bad_header_costs_only_its_own_frame() {
    for header in ["Content-Type: text", "Content-Length: many", "Content-Length: -2", "no header at all"] {
        assert_answers_and_goes_on(format!("{header}\r\n\r\n{{}}"), -32700);
    }
}

#[test]
fn a_huge_length_is_refused_without_waiting_for_its_bytes() {
    for length in ["99999999999", "999999999999999999999999999999"] {
        let mut editor = Editor::with(EXPRESSIONS);
        editor.write(format!("Content-Length: {length}\r\n\r\n{{}}"));
        assert_eq!(editor.wait_for(|message| message.get("error").is_some())["error"]["code"], -32700);
        assert!(editor.ask("hover", json!({})).is_object());
    }
}

#[test]
fn a_wrong_length_does_not_swallow_the_next_message() {
    let mut editor = Editor::with(EXPRESSIONS);
    let body = r#"{"jsonrpc":"2.0","method":"$/unknown"}"#;
    for length in (0..body.len() + 40).chain([100_000_000]) {
        editor.write(format!("Content-Length: {length}\r\n\r\n{body}"));
        assert!(editor.ask("hover", json!({})).is_object(), "{length}");
    }
}

#[test]
fn takes_other_headers_any_case_and_bare_line_feeds() {
    let mut editor = Editor::with(EXPRESSIONS);
    let body = r#"{"jsonrpc":"2.0","id":"last","method":"shutdown"}"#;
    editor.write(format!(
        "\r\ncontent-length:{}\nContent-Type: application/vscode-jsonrpc\n\n{body}",
        body.len()
    ));
    assert_eq!(editor.wait_for(|message| message["id"] == "last").get("result"), Some(&Value::Null));
}

#[test]
fn an_edit_with_a_lone_surrogate_is_applied_and_keeps_the_columns() {
    let mut editor = Editor::with("");
    let text = r"top -> '\ud83d' '\ud83d\ude00' '\udc00' '\\ud83d' | top";
    let params =
        format!(r#"{{"textDocument":{{"uri":"{URI}","version":2}},"contentChanges":[{{"text":"{text}"}}]}}"#);
    editor
        .write(frame(format!(r#"{{"jsonrpc":"2.0","method":"textDocument/didChange","params":{params}}}"#)));
    editor.version = 2;
    assert_eq!(editor.diagnostics()[0]["range"]["start"]["character"], 31);
}

#[test]
fn an_edit_that_cannot_be_read_is_not_lost_in_silence() {
    let mut editor = Editor::with("top -> x");
    editor.send_changes(json!([{ "range": "all", "text": "y" }]));
    let shown = editor.call("window/showMessage")["message"].take();
    assert!(shown.as_str().unwrap().contains("could not read `textDocument/didChange`"), "{shown}");
}

#[test]
fn a_file_that_is_not_open_is_ignored() {
    let mut editor = Editor::start(json!({ "capabilities": {} }));
    editor.set_text("top -> x");
    editor.close(URI);
    assert_eq!(editor.ask("hover", json!({})), Value::Null);
    assert_eq!(editor.inbox, Vec::<Value>::new());
}

#[test]
fn unknown_methods_and_bad_parameters_get_their_errors() {
    let mut editor = Editor::with(EXPRESSIONS);
    editor.notify("$/unknown", json!({}));
    editor.send(json!({ "id": 12345, "result": "a reply to nothing" }));
    assert_eq!(editor.refusal("$/unknown", json!({}))["code"], -32601);
    assert_eq!(editor.refusal("textDocument/unknown", json!({}))["code"], -32601);
    assert_eq!(editor.refusal("textDocument/hover", json!({ "position": 1 }))["code"], -32602);
    assert_eq!(editor.refusal("workspace/executeCommand", json!({ "command": "unknown" }))["code"], -32602);
    assert_eq!(
        editor.refusal("workspace/executeCommand", json!({ "command": "llgram.makeLl1" }))["code"],
        -32602
    );
}

#[test]
fn refuses_requests_before_initialize_and_after_shutdown() {
    let mut editor = Editor::uninitialised();
    assert_eq!(editor.refusal("textDocument/hover", editor.here(json!({})))["code"], -32002);
    editor.request("initialize", json!({ "capabilities": {} }));
    editor.request("shutdown", Value::Null);
    assert_eq!(editor.refusal("textDocument/hover", editor.here(json!({})))["code"], -32600);
}

#[test]
fn exits_with_0_after_shutdown_and_else_with_1_though_its_input_is_open() {
    let mut editor = Editor::with(EXPRESSIONS);
    let id = editor.begin("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.response(id).get("result"), Some(&Value::Null));
    assert_eq!(editor.exit_status(), Some(0));

    let mut editor = Editor::with(EXPRESSIONS);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn ends_when_its_input_closes_even_within_a_frame() {
    let mut editor = Editor::with(EXPRESSIONS);
    editor.write("Content-Length: 50\r\n\r\n{");
    editor.server.stdin = None;
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn a_request_that_waits_behind_an_analysis_can_be_cancelled() {
    let mut editor = Editor::with(&chain(30_000));
    let id = editor.begin("textDocument/hover", editor.here(json!({})));
    editor.notify("$/cancelRequest", json!({ "id": id }));
    editor.notify("$/cancelRequest", json!({ "id": 999 }));
    assert_eq!(editor.response(id)["error"]["code"], -32800);
    assert!(editor.ask("hover", json!({})).is_object());
}

#[test]
fn a_late_reply_to_a_cancelled_command_does_no_harm() {
    let mut capabilities = rich();
    capabilities["window"].take();
    let mut editor = Editor::with_capabilities(capabilities, EXPRESSIONS);
    editor.replies = false;
    let id =
        editor.begin("workspace/executeCommand", json!({ "command": "llgram.makeLl1", "arguments": [URI] }));
    let asked = editor.wait_for(|message| message["method"] == "workspace/applyEdit");
    editor.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(editor.response(id)["error"]["code"], -32800);
    editor.reply(&asked);
    assert!(editor.ask("hover", json!({})).is_object());
}

#[test]
fn a_client_that_never_replies_holds_nothing_up() {
    let mut editor =
        Editor::with_capabilities(json!({ "workspace": { "configuration": true } }), EXPRESSIONS);
    editor.replies = false;
    for _ in 0..300 {
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    }
    assert!(editor.ask("hover", json!({})).is_object());
}

/// Only a debug build can be asked to panic.
#[cfg(debug_assertions)]
#[test]
fn a_panic_fails_its_own_request_alone() {
    let mut editor = Editor::with(EXPRESSIONS);
    for uri in [URI, "file:///not-open.ll"] {
        assert_eq!(editor.refusal("llgram/panic", json!({ "uri": uri }))["code"], -32603);
    }
    editor.replace("E + T | ", "");
    assert_eq!(editor.codes(), ["first-first"]);
}
