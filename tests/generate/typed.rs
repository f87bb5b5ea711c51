//! The typed nodes, the visitor and the comments of generated parsers.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::drivers::{compile, execute, folder, generate, python};
use crate::support::command::{llgram, root};
use crate::support::docs;

/// Runs a program in each language beside the parser of a grammar, and gives what both print.
fn run_both(name: &str, grammar: &str, programs: [&str; 2], input: &str) -> String {
    run_in(&folder(name), name, grammar, programs, input)
}

fn run_in(folder: &Path, name: &str, grammar: &str, programs: [&str; 2], input: &str) -> String {
    for ((language, extension), program) in [("rust", "rs"), ("python", "py")].into_iter().zip(programs) {
        generate(grammar, &["--lang", language], &folder.join(format!("{name}_parser.{extension}")));
        fs::write(folder.join(format!("main.{extension}")), program).unwrap();
    }
    let [rust, python] = [Command::new(compile(&folder.join("main.rs"))), python(&folder.join("main.py"))]
        .map(|mut command| execute(&mut command, input));
    assert_eq!((rust.status, &*rust.stderr, python.status, &*python.stderr), (0, "", 0, ""));
    assert_eq!(rust.stdout, python.stdout);
    rust.stdout
}

#[test]
fn both_interpreters_run_the_example_program() {
    let folder = folder("interpreters");
    fs::copy(root().join("grammars/interpreters/pebble_values.rs"), folder.join("pebble_values.rs")).unwrap();
    let printed = run_in(
        &folder,
        "pebble",
        include_str!("../../grammars/pebble.ll"),
        [
            include_str!("../../grammars/interpreters/pebble.rs"),
            include_str!("../../grammars/interpreters/pebble.py"),
        ],
        include_str!("../../grammars/programs/orchard.pebble"),
    );
    let wanted =
        "plum 70 small\napple 150 medium\npear 180 medium\nquince 256 large\nHillside 656 even\n600\n";
    assert_eq!(printed, wanted);
}

#[test]
fn fields_have_the_shape_of_the_grammar_even_after_errors() {
    let printed = run_both(
        "views",
        include_str!("grammars/views.ll"),
        [include_str!("views.rs.in"), include_str!("views.py")],
        "# one\n# two\npub use a.b as c;\nuse d; # three\nset x = 1 + (2);\nset = [] + ;\nset y = [z, 3];",
    );
    let wanted = "\
use pub=1 path=a,b alias=c comments=# one,# two
use pub=0 path=d alias=- comments=
set x (1 + <2>)
set ? ([] + ?)
set y [name z, 3]
enter 1 + (2)
leaf 1
leaf +
leave 1 + (2)
enter [] +
leaf [
leaf ]
leaf +
leave [] +
comments 3
";
    assert_eq!(printed, wanted);
}

#[test]
fn the_programs_in_the_docs_run() {
    let [grammar, rust, python] = &docs::blocks("docs/typed-nodes.md")[..] else { panic!("three blocks") };
    let rust = format!("#[allow(dead_code)]\n#[path = \"docs_parser.rs\"]\nmod parser;\n\n{}", rust.text);
    let python = python.text.replace("from parser", "from docs_parser");
    assert_eq!(run_both("docs", &grammar.text, [&rust, &python], ""), "4\n");
}

#[test]
fn check_fails_while_the_file_is_missing_or_stale() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("parser.py");
    let run = |grammar, options: &[&str]| {
        llgram(
            &[&["generate", "-", "--lang", "python", "-o", path.to_str().unwrap()], options].concat(),
            grammar,
        )
    };
    assert!(run("S -> a", &["--check"]).stderr.contains("does not exist") && !path.exists());
    assert_eq!(run("S -> a", &[]).status, 0);
    let stale = run("S -> b", &["--check"]);
    assert!(stale.status == 1 && stale.stderr.contains("is out of date"), "{stale:?}");
    assert_eq!(run("S -> a", &["--check"]).status, 0);
}
