//! `llgram import`. Each `samples/*.ll` is the import of the files beside it.

mod antlr;
mod bad_input;
mod bison;
mod patterns;
mod w3c;

use crate::support::command::{Run, codes, llgram, root};

const SAMPLES: [(&str, &[&str]); 4] = [
    ("calculator", &["calculator.y"]),
    ("settings", &["Settings.g4"]),
    ("query", &["QueryLexer.g4", "QueryParser.g4"]),
    ("notes", &["notes.ebnf"]),
];

fn sample(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/import/samples").join(name)).unwrap()
}

/// An import that succeeds, and whose result reads back without a doubt.
#[track_caller]
fn import(text: &str) -> Run {
    let run = llgram(&["import", "-"], text);
    assert_eq!(run.status, 0, "{run:?}");
    assert_reads_back(&run.stdout);
    run
}

#[track_caller]
fn assert_reads_back(grammar: &str) {
    let is_doubt = |code: &String| ["syntax", "reading", "undefined", "limit"].contains(&code.as_str());
    assert!(!codes(grammar).iter().any(is_doubt), "{}", llgram(&["check", "-"], grammar).stdout);
}

/// The lines of the result, but for the first and the blank ones.
#[track_caller]
fn check(text: &str, expected: &[&str]) -> Run {
    let run = import(text);
    assert_eq!(run.stdout.lines().skip(1).filter(|line| !line.is_empty()).collect::<Vec<_>>(), expected);
    run
}

#[track_caller]
fn assert_notes(run: &Run, line: usize, words: &str) {
    let start = format!("<stdin>:{line}: note: ");
    assert!(
        run.stderr.lines().any(|note| note.starts_with(&start) && note.contains(words)),
        "{}",
        run.stderr
    );
}

#[track_caller]
fn accepts(grammar: &str, input: &str) -> bool {
    let run = llgram(&["parse", "-", "--engine", "general", "--input", input], grammar);
    assert!(run.status < 2, "{run:?}");
    run.status == 0
}

#[test]
fn the_samples_give_their_grammars_and_their_notes() {
    for (name, files) in SAMPLES {
        let paths: Vec<_> = files.iter().map(|file| format!("tests/import/samples/{file}")).collect();
        let arguments: Vec<_> = ["import"].into_iter().chain(paths.iter().map(String::as_str)).collect();
        let run = llgram(&arguments, "");
        assert_eq!(run.status, 0);
        assert_eq!(run.stdout, sample(&format!("{name}.ll")));
        assert_eq!(run.stderr.replace("tests/import/samples/", ""), sample(&format!("{name}.notes")));
        assert_reads_back(&run.stdout);
        assert_eq!(llgram(&["fmt", "--check", "-"], &run.stdout).status, 0);
    }
}

#[test]
fn the_imported_samples_parse_their_languages() {
    let cases = [
        (
            "settings",
            r#"/** doc */ größe = 2 ^ 3.5 /* a */ + "x\"y" /* b */; [main] # end"#,
            "/* doc */ a = ;",
        ),
        ("query", "Select a, B2 FROM t where a = r\"x\" -- done", "select a from t where a = R\"x\""),
        ("notes", "@todo (who = nile, due: 12) << a > b >> @x .", "@todo (who = nil) ."),
    ];
    for (name, good, bad) in cases {
        let grammar = sample(&format!("{name}.ll"));
        assert!(accepts(&grammar, good) && !accepts(&grammar, bad), "{name}");
    }
}

#[test]
fn line_ends_change_neither_the_result_nor_the_lines_of_the_notes() {
    for file in ["calculator.y", "Settings.g4", "notes.ebnf"] {
        let expected = import(&sample(file));
        for line_end in ["\r\n", "\r"] {
            let run = import(&sample(file).replace('\n', line_end));
            assert_eq!((&run.stdout, &run.stderr), (&expected.stdout, &expected.stderr));
        }
    }
}

#[test]
fn writes_to_a_file_but_never_over_its_input() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["a.y", "a.ll"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(&input, "%%\na : 'x' ;").unwrap();
    assert_eq!(llgram(&["import", &input, "-o", &output], "").status, 0);
    assert_eq!(std::fs::read_to_string(&output).unwrap(), "%notation ebnf\n\na : 'x' ;\n");
    assert_eq!(llgram(&["import", &input, "-o", &input], "").status, 2);
    assert_eq!(std::fs::read_to_string(&input).unwrap(), "%%\na : 'x' ;");
}

#[test]
fn other_commands_say_to_import() {
    for file in ["calculator.y", "Settings.g4"] {
        let run = llgram(&["sets", &format!("tests/import/samples/{file}")], "");
        assert!(run.status == 2 && run.stderr.contains("llgram import"), "{run:?}");
    }
}
