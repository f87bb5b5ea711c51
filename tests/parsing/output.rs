//! The formats of `--show`, and the console sessions of the docs.

use serde_json::json;

use super::parse;
use crate::support::command::llgram;
use crate::support::docs;

#[test]
fn json_gives_spans_that_lie_within_their_parents() {
    let run = parse("S -> a B\nB -> E id\nE -> ε", " a  é ", &["--format", "json"]);
    let empty = json!({"rule": "E", "span": [4, 4], "children": []});
    let b = json!({"rule": "B", "span": [4, 6], "children": [empty, {"token": "id", "span": [4, 6], "text": "é"}]});
    let tree =
        json!({"rule": "S", "span": [1, 6], "children": [{"token": "a", "span": [1, 2], "text": "a"}, b]});
    let wanted = json!({"engine": "predictive", "start": "S", "accepted": true, "ambiguous": false, "errors": [], "trees": [tree]});
    assert_eq!(run.json(), wanted);
}

#[test]
fn a_trace_and_a_derivation_come_as_json_too() {
    let shown = |show| parse("S -> a", "a", &["--format", "json", "--show", show]).json();
    assert_eq!(shown("trace")["trace"][1], json!({"stack": "a $", "input": "a $", "action": "match a"}));
    assert_eq!(shown("derivation")["derivations"], json!([["S", "a"]]));
    assert_eq!(parse("S -> a", "a", &["--format", "dot", "--show", "trace"]).status, 2);
}

#[test]
fn dot_keeps_quotes_and_backslashes_as_text() {
    let run = parse("S : '\"' '\\\\' '&lt;' ;", "\"\\&lt;", &["--format", "dot"]);
    for line in [r#"n1 [label="\"", shape=box];"#, r#"n2 [label="\\", shape=box];"#, "&amp;lt;", "n0 -> n3;"]
    {
        assert!(run.stdout.contains(line), "{line} in {}", run.stdout);
    }
}

#[test]
fn a_derivation_expands_a_loop_in_one_step() {
    assert_eq!(
        parse("S : A+ ; A : 'a' ;", "a a", &["--show", "derivation"]).stdout,
        "   S\n=> A A\n=> a A\n=> a a\n"
    );
}

#[test]
fn the_general_engine_traces_up_to_the_error() {
    let run = parse("E -> E + n | n", "n + +", &["--show", "trace", "--format", "json"]).json();
    let actions: Vec<_> =
        run["trace"].as_array().unwrap().iter().map(|row| row["action"].as_str().unwrap()).collect();
    assert_eq!(
        actions,
        ["E -> E + n", "E -> n", "match n", "match +", "error: expected `n`, found `+`", "reject"]
    );
}

#[test]
fn input_comes_from_standard_input_with_or_without_a_byte_order_mark() {
    for input in [&b"[1]"[..], b"\xef\xbb\xbf[1]", b"\xff\xfe[\x001\x00]\x00"] {
        assert_eq!(llgram(&["parse", "grammars/json.ll", "--quiet"], input).status, 0);
    }
    assert_eq!(llgram(&["parse", "grammars/json.ll", "missing.json"], "").status, 2);
    assert_eq!(llgram(&["parse", "-"], "S -> a").status, 2);
}

/// A block's first line is a command, and the rest is what it prints. The grammar
/// `example.ll` is the `ll` block above it.
#[test]
fn the_sessions_in_the_docs_are_true() {
    let (mut grammar, mut sessions) = (String::new(), 0);
    for block in ["docs/parsing.md", "docs/adaptive.md"].into_iter().flat_map(docs::blocks) {
        if block.info == "ll" {
            grammar = block.text;
        } else if block.info == "console" {
            let (command, printed) = block.text.split_once('\n').unwrap();
            let pieces = command.strip_prefix("$ llgram ").unwrap().split('\'').enumerate();
            let words = pieces.flat_map(|(index, piece)| {
                if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }
            });
            let run = llgram(
                &Vec::from_iter(words.map(|word| if word == "example.ll" { "-" } else { word })),
                &grammar,
            );
            let streams =
                if command.contains(" check ") { [run.stdout, run.stderr] } else { [run.stderr, run.stdout] };
            assert_eq!(streams.concat().replace("<stdin>", "example.ll"), printed, "{command}");
            sessions += 1;
        }
    }
    assert!(sessions > 5);
}
