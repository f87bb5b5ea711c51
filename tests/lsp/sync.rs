//! The server's text follows the editor's, and each newest version gets its diagnostics.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, URI, chain, list, rich};
use crate::support::random::{case_count, seeded};

fn offering(encoding: &str) -> Value {
    let mut capabilities = rich();
    capabilities["general"] = json!({ "positionEncodings": [encoding] });
    capabilities
}

/// Without the notes, which background work adds in its own time.
fn without_notes(diagnostics: &[Value]) -> Vec<Value> {
    let first_line = |message: &Value| message.as_str().unwrap().lines().next().map(String::from);
    diagnostics
        .iter()
        .map(|found| json!([found["code"], found["range"], first_line(&found["message"])]))
        .collect()
}

fn assert_equals_fresh(editor: &mut Editor) {
    let (edited, text) = (editor.diagnostics(), editor.text.clone());
    let uri = format!("untitled:fresh-{}", editor.version);
    editor.open_other(&uri, &text);
    assert_eq!(without_notes(&edited), without_notes(&editor.diagnostics_of(&uri)), "on {text:?}");
    let mut tokens = |uri: &str| {
        editor.request("textDocument/semanticTokens/full", json!({ "textDocument": { "uri": uri } }))
    };
    assert_eq!(tokens(URI), tokens(&uri), "on {text:?}");
    editor.close(&uri);
}

fn type_at_random(editor: &mut Editor, random: &mut fastrand::Rng) {
    const PIECES: [&str; 18] = [
        "",
        "",
        " ",
        "\n",
        "\r",
        "\r\n",
        "|",
        " E ",
        "T",
        " → ",
        "\nQ -> Q x\n",
        "'😀'",
        "é",
        "/*",
        "*/",
        "(",
        ")*",
        "ε",
    ];
    let places: Vec<_> = (0..=editor.text.len()).filter(|&offset| editor.is_position(offset)).collect();
    let start = random.usize(..places.len());
    let max_removed = if editor.text.len() > 150 { 12 } else { 2 };
    let range = places[start]..places[(start + random.usize(..max_removed)).min(places.len() - 1)];
    let piece = random.choice(PIECES).unwrap();
    if random.u8(..4) == 0 {
        editor.set_text(&format!("{}{piece}{}", &editor.text[..range.start], &editor.text[range.end..]));
    } else {
        editor.edit(range, piece);
    }
}

#[test]
fn any_series_of_edits_gives_the_answers_of_a_fresh_file() {
    for (seed, encoding) in [(1, "utf-16"), (2, "utf-8")] {
        let (mut editor, mut random) =
            (Editor::with_capabilities(offering(encoding), EXPRESSIONS), seeded(seed));
        for _ in 0..case_count(150) {
            type_at_random(&mut editor, &mut random);
            assert_equals_fresh(&mut editor);
        }
    }
}

#[test]
fn two_thousand_edits_sent_without_waiting_end_in_the_right_text() {
    let (mut editor, mut random) = (Editor::with(EXPRESSIONS), seeded(3));
    for _ in 0..2_000 {
        type_at_random(&mut editor, &mut random);
    }
    assert_equals_fresh(&mut editor);
    let published = editor.inbox.iter().filter(|message| message["params"]["uri"] == URI);
    assert!(published.map(|message| message["params"]["version"].as_i64()).is_sorted());
}

#[test]
fn a_request_between_edits_sees_just_the_edits_before_it() {
    let mut editor = Editor::with("‸top -> t0\n");
    let mut ids = Vec::new();
    for round in 0..200 {
        editor.replace(&format!("t{round}"), &format!("t{}", round + 1));
        ids.push(editor.begin("textDocument/hover", editor.here(json!({}))));
    }
    for (round, id) in ids.into_iter().enumerate() {
        assert!(editor.response(id).to_string().contains(&format!("`t{}`", round + 1)));
    }
}

#[test]
fn ranges_are_right_for_wide_characters_in_both_encodings_and_all_line_ends() {
    for (encoding, column) in [("utf-16", 17), ("utf-8", 22)] {
        for terminator in ["\n", "\r\n", "\r"] {
            let text = format!("// ε{terminator}top → '😀' | ε | top 'x'{terminator}");
            let mut editor = Editor::with_capabilities(offering(encoding), &text);
            let range = editor.diagnostics()[0]["range"].clone();
            assert_eq!(
                range["start"],
                json!({ "line": 1, "character": column }),
                "{encoding} {terminator:?}"
            );
            assert!(editor.slice(&range).starts_with("top"));
        }
    }
}

#[test]
fn only_the_line_ends_of_the_protocol_end_a_line() {
    let mut editor = Editor::with("// a\u{b}b\u{c}c\u{85}d\u{2028}e\u{2029}f\ntop -> top x | y\n");
    assert_eq!(editor.diagnostics()[0]["range"]["start"]["line"], 1);
}

#[test]
fn positions_outside_the_text_are_clamped_to_it() {
    let mut editor = Editor::with("top -> a '😀'\r\nnext -> b\r\n");
    let at = |line: i64, character: i64| json!({ "line": line, "character": character });
    editor.send_changes(json!([
        { "range": { "start": at(0, 900), "end": at(0, i64::MAX) }, "text": " next" },
        { "range": { "start": at(-1, -1), "end": at(0, 3) }, "rangeLength": -1, "text": "first" },
        { "range": { "start": at(0, 0), "end": at(0, 5) }, "text": "top" },
        { "range": { "start": at(0, 11), "end": at(0, 11) }, "text": "!" },
        { "range": { "start": at(99, 0), "end": at(90, 9) }, "text": "next -> c" },
    ]));
    editor.text = "top -> a '!😀' next\r\nnext -> b\r\nnext -> c".into();
    assert_equals_fresh(&mut editor);
}

#[test]
fn a_version_whose_diagnostics_are_unchanged_still_gets_them() {
    let mut editor = Editor::with("top -> x\n");
    editor.replace("x", "x // a comment");
    assert!(editor.codes().is_empty());
    editor.send_changes(json!([]));
    assert!(editor.codes().is_empty());
}

#[test]
fn closing_clears_the_diagnostics_and_reopening_at_once_brings_them_back() {
    let mut editor = Editor::with(EXPRESSIONS);
    for _ in 0..50 {
        editor.close(URI);
        editor.open(EXPRESSIONS);
    }
    assert_eq!(editor.codes(), ["left-recursion", "first-first"]);
    editor.inbox.clear();
    editor.close(URI);
    let cleared = editor.wait_for(|message| message["params"]["diagnostics"] == json!([]));
    assert_eq!(cleared["params"]["uri"], URI);
    assert_eq!(editor.ask("hover", json!({})), Value::Null);
}

#[test]
fn a_small_file_is_answered_while_a_huge_one_is_analysed() {
    let mut editor = Editor::with(EXPRESSIONS);
    editor.open_other("file:///huge.ll", &chain(100_000));
    assert!(editor.ask("hover", json!({})).is_object());
    assert!(editor.inbox.iter().all(|message| message["params"]["uri"] != "file:///huge.ll"));
}

#[test]
fn an_edit_does_not_wait_for_a_request_about_the_whole_file() {
    let mut editor = Editor::with(&chain(10_000));
    editor.diagnostics();
    let id = editor.begin("textDocument/foldingRange", editor.here(json!({})));
    editor.edit(0..0, "top -> r1\n | y\n");
    editor.diagnostics();
    assert!(editor.inbox.iter().all(|message| message["id"] != id));
    assert_eq!(editor.response(id)["result"], json!([]));
    assert_eq!(list(&editor.ask("foldingRange", json!({}))).len(), 1);
}

#[test]
fn a_text_past_a_limit_gets_an_error_and_recovers() {
    let mut editor = Editor::with("top : 'x' ;\n");
    editor.replace("'x'", &format!("{}'x'{}", "(".repeat(100_000), ")".repeat(100_000)));
    assert!(editor.codes().contains(&"limit".into()));
    editor.set_text("top : 'x' ;\n");
    assert!(editor.codes().is_empty());

    let line = |line: u32| json!({ "line": line, "character": 0 });
    editor.edit(12..12, &format!("// {}\n", "x".repeat(32 << 20)));
    assert_eq!(editor.codes(), ["limit"]);
    editor.send_changes(json!([{ "range": { "start": line(1), "end": line(2) }, "text": "" }]));
    assert!(editor.codes().is_empty());
}

#[test]
fn the_last_diagnostic_counts_those_past_the_limit_and_a_new_limit_takes_effect() {
    let mut editor = Editor::with(&format!("%start top\ntop -> z\n{}", chain(1_300)));
    let found = editor.diagnostics();
    assert_eq!(found.len(), 201);
    assert!(found[200]["message"].as_str().unwrap().starts_with("and 1,100 more"));
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "llgram": { "diagnostics": { "limit": 5 } } } }),
    );
    assert_eq!(editor.diagnostics().len(), 6);
}

#[test]
fn related_locations_go_into_the_message_for_a_client_that_cannot_show_them() {
    let text = "top -> x y\n  | x z\n";
    let mut editor = Editor::with(text);
    let related = list(&editor.diagnostics()[0]["relatedInformation"]);
    assert_eq!(editor.slice(&related[0]["location"]["range"]), "x z");

    let mut editor = Editor::with_capabilities(json!({}), text);
    let found = &editor.diagnostics()[0];
    assert!(found.get("relatedInformation").is_none());
    assert!(found["message"].as_str().unwrap().contains("\nline 2: or reads `x`"), "{found}");
    editor.ask("hover", json!({}));
    assert!(editor.inbox.iter().all(|message| message["method"] != "llgram/status"));
}

#[test]
fn the_status_gives_the_verdict() {
    for (text, verdict, words) in [
        ("top -> x\n", "ll", "LL(1)"),
        ("%lookahead 2\ntop -> x y | x z\n", "ll", "LL(2)"),
        ("%lookahead *\ntop -> x y | x z\n", "ll", "LL(*)"),
        (EXPRESSIONS, "conflicts", "2 conflicts"),
        ("top : ( 'x' ;\n", "errors", "1 error"),
        ("; ModuleID = 'a.c'\ndefine i32 @main() {\n  ret i32 0\n}\n", "not-a-grammar", "LLVM IR"),
    ] {
        let status = Editor::with(text).call("llgram/status");
        assert_eq!((&status["verdict"], &status["text"]), (&json!(verdict), &json!(words)));
    }
}

#[test]
fn the_status_tells_what_was_read() {
    let summary = Editor::with(EXPRESSIONS).call("llgram/status")["summary"].take();
    assert!(
        ["E", "2 rules", "5 terminals", "int"].iter().all(|part| summary.as_str().unwrap().contains(part)),
        "{summary}"
    );
}
