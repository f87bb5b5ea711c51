use std::fs;

use serde_json::json;

use crate::support::command::{check, codes, command, llgram, root};

#[test]
fn the_example_grammars_show_what_they_say() {
    let expected: [(&str, &[&str]); 6] = [
        ("arithmetic", &["left-recursion", "left-recursion"]),
        ("arithmetic-ll1", &[]),
        ("dangling-else", &["first-follow"]),
        ("indirect", &["left-recursion"]),
        ("json", &[]),
        ("pl0", &[]),
    ];
    for (name, expected) in expected {
        assert_eq!(codes(fs::read(root().join(format!("grammars/{name}.ll"))).unwrap()), expected, "{name}");
    }
}

#[test]
fn a_diagnostic_shows_its_lines() {
    let run = llgram(&["check", "-"], "top -> a | spare\n\nspare -> b\ntop -> a\n");
    let expected = "\
warning[duplicate]: `top` already has the alternative `a`
 --> <stdin>:4:8
  |
1 | top -> a | spare
  |        - it first stands here
...
4 | top -> a
  |        ^
";
    assert!(run.stdout.contains(expected), "{}", run.stdout);
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (1, "read: start `top`, 2 rules, 2 terminals: a b\n1 error and 1 warning\n")
    );
}

#[test]
fn a_long_line_is_cut_to_what_is_pointed_at() {
    let filler: String = (0..500).map(|index| format!("k{index} | ")).collect();
    let run = llgram(&["check", "-"], format!("top -> {filler}same a | {} same b", filler.replace('k', "m")));
    assert!(
        run.stdout.contains(":1:3398\n") && run.stdout.contains("same a") && run.stdout.contains("same b"),
        "{}",
        run.stdout
    );
    assert!(run.stdout.len() < 1500, "{}", run.stdout);
}

#[test]
fn columns_count_characters_from_one() {
    let record = &check("top → '😀' | ε | '😀' x")[0];
    let place = ["line", "column", "end_column", "rule", "tokens", "severity"].map(|key| record[key].clone());
    assert_eq!(json!(place), json!([1, 7, 10, "top", ["😀"], "error"]));
}

#[test]
fn warnings_and_notes_do_not_fail() {
    let run = llgram(&["check", "-"], "Title\ntop -> a\nspare -> b");
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (0, "read: start `top`, 2 rules, 2 terminals: a b\n<stdin> is LL(1), with 1 warning\n")
    );
}

#[test]
fn a_folder_is_searched_and_its_other_ll_files_do_not_fail() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("a/one.ll", "top -> a"),
        ("ir.ll", "; ModuleID = 'm'"),
        ("notes.txt", "top -> top"),
        (".git/old.ll", "top -> top"),
    ];
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = llgram(&["check", folder.path().to_str().unwrap(), "--format", "json"], "");
    assert_eq!((run.status, run.json().as_array().unwrap().len()), (0, 1));
    assert_eq!(run.json()[0]["code"], "not-a-grammar");
}

#[test]
fn a_missing_file_does_not_hide_the_others() {
    let run = llgram(&["check", "missing.ll", "grammars/indirect.ll", "--format", "json"], "");
    assert_eq!(
        (run.status, run.stderr.as_str()),
        (2, "llgram: cannot read missing.ll: no such file or directory\n")
    );
    assert_eq!(run.json()[0]["file"], "grammars/indirect.ll");
}

#[test]
fn a_terminal_cannot_break_out_of_a_github_annotation() {
    let run = llgram(&["check", "-", "--format", "github"], "top : '%0A::error::' | '%0A::error::' 'b' ;");
    assert_eq!(run.stdout.lines().count(), 1);
    let expected =
        "::error file=<stdin>,line=1,col=7,endColumn=21,endLine=1,title=first-first::on `%250A::error::`";
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
}

#[test]
fn a_github_annotation_has_the_path_from_the_workspace() {
    let absolute = root().join("grammars/indirect.ll");
    let cases = [
        (".", "./grammars/indirect.ll"),
        ("docs", "../grammars/indirect.ll"),
        (".", absolute.to_str().unwrap()),
    ];
    for (folder, path) in cases {
        let mut command = command();
        command.args(["check", path, "--format", "github"]);
        let output =
            command.current_dir(root().join(folder)).env("GITHUB_WORKSPACE", root()).output().unwrap();
        assert!(output.stdout.starts_with(b"::error file=grammars/indirect.ll,"), "{output:?}");
    }
}

#[test]
fn a_terminal_cannot_send_escape_codes_to_the_screen() {
    let run = llgram(&["check", "-"], "top : '\u{1b}[2J' | '\\u{1b}[2J' 'b' ;");
    assert!(run.stdout.contains("first-first") && !run.stdout.contains('\u{1b}'), "{:?}", run.stdout);
}
