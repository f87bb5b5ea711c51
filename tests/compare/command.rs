//! What `llgram compare` reads and prints.

use std::fs;

use serde_json::json;

use crate::support::command::{Run, command, llgram};
use crate::support::docs::blocks;

/// Compares two files, given by name and text. More files may follow, to lie beside them.
fn compare(files: &[(&str, &str)], flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    for (name, text) in files {
        fs::write(path(name), text).unwrap();
    }
    let run = llgram(&[&["compare", &path(files[0].0), &path(files[1].0)], flags].concat(), "");
    let shortened = |text: String| text.replace(&path(""), "");
    Run { stdout: shortened(run.stdout), stderr: shortened(run.stderr), ..run }
}

const SUMS: (&str, &str) = ("sums.ll", "E -> E + T | T\nT -> id\n");

#[test]
fn a_difference_comes_with_its_tree_and_where_the_other_stops() {
    let run = compare(&[("a.ll", "S -> go ( x ) | stop\n"), ("b.ll", "S -> go ( y ) x | stop\n")], &[]);
    let expected = "\
Different: only a.ll accepts `go ( x )`
Terminals that only b.ll uses: `y`
No shorter sentence tells them apart.

Its tree in a.ll:
S
├── go
├── (
├── x
└── )

Where b.ll stops:
go ( x )
     ^ expected `y`, found `x`
";
    assert_eq!((run.status, run.stdout.as_str()), (1, expected));
}

#[test]
fn each_verdict_has_its_json() {
    let json = |other, flags: &[&str]| {
        compare(&[SUMS, ("b.ll", other)], &[&["--format", "json"], flags].concat()).json()
    };
    let different = json("E -> id | id + id\n", &[]);
    let fields = ["verdict", "sentence", "accepted_by", "shortest"].map(|key| &different[key]);
    assert_eq!(json!(fields), json!(["different", ["id", "+", "id", "+", "id"], "first", true]));
    assert_eq!((&different["tree"]["rule"], &different["stops"]["token"]), (&json!("E"), &json!(3)));

    let equal = json("e : 'id' ('+' 'id')* ;\n", &[]);
    assert!(
        equal["verdict"] == "equal" && equal["proof"].as_str().unwrap().contains("exhaustive search"),
        "{equal}"
    );

    let matched = "S -> M | U\nM -> if M else M | x\nU -> if S | if M else U\n";
    let files = [("a.ll", "S -> if S | if S else S | x\n"), ("b.ll", matched)];
    let run = compare(&files, &["--format", "json", "--max-steps", "300000"]);
    assert_eq!((run.status, &run.json()["verdict"]), (0, &json!("unknown")));
    assert!(run.json()["length"].as_u64() > Some(5) && run.json()["samples"].as_u64() > Some(5), "{run:?}");
}

#[test]
fn bison_and_antlr_files_are_imported() {
    let bison = ("sums.y", "%token ID\n%%\ne : e '+' ID { $$ = $1; } | ID ;\n");
    let parser =
        ("Sums.g4", "parser grammar Sums;\noptions { tokenVocab = Words; }\ns : ID (PLUS ID)* EOF ;\n");
    let lexer = ("Words.g4", "lexer grammar Words;\nID : [a-z]+ ;\nPLUS : '+' ;\n");
    let run = compare(&[bison, parser, lexer], &[]);
    assert!(run.stdout.starts_with("Equal") && run.stdout.contains("The patterns of `ID` differ"), "{run:?}");
}

#[test]
fn standard_input_may_be_either_side_and_any_format() {
    let run =
        llgram(&["compare", "-", "grammars/arithmetic-ll1.ll"], fs::read("grammars/arithmetic.ll").unwrap());
    assert!(run.status == 0 && run.stdout.starts_with("Equal: <stdin> and"), "{run:?}");
    let bison = "tests/import/samples/calculator.y";
    let run = llgram(&["compare", bison, "-"], fs::read(bison).unwrap());
    assert!(run.stdout.starts_with("Equal"), "{run:?}");
    let run = llgram(&["compare", "-", bison, "--stdin-name", "old.y"], fs::read(bison).unwrap());
    assert!(run.stdout.starts_with("Equal: old.y and"), "{run:?}");
    assert_eq!(llgram(&["compare", "-", "-"], "S -> a").status, 2);
}

#[test]
fn start_picks_a_rule_on_each_side() {
    let other = ("b.ll", "top -> x T\nT -> id\nsum -> id + sum | id\n");
    for start in [&["--start", "T"][..], &["--start", "E,sum"], &["--start", "E", "--start", "sum"]] {
        assert!(compare(&[SUMS, other], start).stdout.starts_with("Equal"), "{start:?}");
    }
    let run = compare(&[SUMS, other], &["--start", "E"]);
    assert_eq!((run.status, run.stderr.as_str()), (2, "llgram: b.ll has no rule `E`\n"));
}

#[test]
fn bad_input_on_either_side_is_a_located_error_and_status_2() {
    let broken = [
        (("b.ll", "e : ( 'x' ;\n"), "b.ll:1:"),
        (("b.ll", "%token X /[/\ne : X ;\n"), "b.ll:1:"),
        (("b.y", "%%\ne : 'x' { ;\n"), "b.y:2:"),
        (("b.g4", "grammar B;\ne : ( ;\n"), "b.g4:2:"),
        (("b.ll", ""), "b.ll"),
    ];
    for (file, location) in broken {
        for files in [[SUMS, file], [file, SUMS]] {
            let run = compare(&files, &[]);
            assert!(
                run.status == 2 && run.stdout.is_empty() && run.stderr.contains(location),
                "{file:?}: {run:?}"
            );
        }
    }
}

#[test]
fn a_sentence_that_a_preference_loses_says_so() {
    let rules = "S -> A a\nA -> a | ε\n";
    let run = compare(&[("a.ll", rules), ("b.ll", &format!("%prefer A a\n{rules}"))], &[]);
    assert!(run.stdout.contains("The rules of b.ll derive it, but `%prefer`"), "{run:?}");
}

#[test]
fn the_homework_page_shows_what_the_commands_print() {
    let (folder, blocks) = (tempfile::tempdir().unwrap(), blocks("docs/homework.md"));
    for block in &blocks {
        if let Some(name) = block.info.strip_prefix("ll ") {
            fs::write(folder.path().join(name), &block.text).unwrap();
        }
    }
    let sessions: Vec<_> = blocks.iter().filter(|block| block.info == "console").collect();
    assert!(!sessions.is_empty());
    for session in sessions {
        let (line, shown) = session.text.split_once('\n').unwrap();
        let output = command().args(line.split(' ').skip(2)).current_dir(&folder).output().unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), shown, "{line}");
    }
}

#[test]
fn a_sentence_with_patterns_also_comes_as_input() {
    let tokens = "%token NAME /q+/\n";
    let [once, twice] =
        ["s : NAME ;\n", "s : NAME | NAME '=' NAME ;\n"].map(|rule| format!("{tokens}{rule}"));
    let json = compare(&[("a.ll", &once), ("b.ll", &twice)], &["--format", "json"]).json();
    assert_eq!(json["sentence"], json!(["NAME", "=", "NAME"]));
    let input = json["input"].as_str().unwrap();
    assert!(json["text"].as_str().unwrap().contains(&format!("`llgram parse`:\n{input}\n")), "{json}");
    let status = |grammar: &str| llgram(&["parse", "-", "--input", input], grammar).status;
    assert_eq!((status(&once), status(&twice)), (1, 0));
}

#[test]
fn a_note_names_what_the_verdict_does_not_cover() {
    let cases = [
        ("S -> id\n", "S -> id\nU -> while\n", "Equal", "The lexer of a.ll reads `while` as `id`."),
        ("S -> id\n", "S -> id | nil\n", "Different", "The lexer of a.ll reads `nil` as `id`."),
        ("%left -\nE -> E - E | n\n", "%right -\nE -> E - E | n\n", "Equal", "precedence differs"),
        ("%nonassoc =\nE -> E = E | n\n", "E -> n = n | n\n", "Different", "`%nonassoc` in a.ll rejects no"),
        ("S -> A b\nA -> a\n", "%start A\nS -> A b\nA -> a\n", "Different", "`--start S` compares the same"),
    ];
    for (first, second, verdict, note) in cases {
        let run = compare(&[("a.ll", first), ("b.ll", second)], &[]);
        assert!(run.stdout.starts_with(verdict) && run.stdout.contains(note), "{run:?}");
    }
    let parser = ("P.g4", "parser grammar P;\noptions { tokenVocab = Words; }\ns : ID ;\n");
    assert!(compare(&[parser, SUMS], &[]).stderr.contains("Words.g4 was not found"));
}

#[test]
fn a_sentence_that_differs_as_text_is_preferred_where_a_keyword_reads_as_a_name() {
    let files = [("a.ll", "S -> id | stop | stop ! !\n"), ("b.ll", "S -> id\n")];
    let json = compare(&files, &["--format", "json"]).json();
    assert_eq!((&json["sentence"], &json["shortest"]), (&json!(["stop", "!", "!"]), &json!(false)));
}
