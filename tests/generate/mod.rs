//! `llgram generate`. These tests need `rustc` and `python3`.

mod agreement;
mod drivers;
mod lexers;
mod names;
mod typed;

use std::process::Command;

use crate::support::command::{Run, llgram, root};
use crate::support::docs;
use drivers::{Case, check_agreement, compile, execute, folder, generate, python};

/// The programs of `--main` in both languages, as a function of an option and an input.
fn programs(name: &str, grammar: &str) -> impl Fn(&str, &str) -> [Run; 2] + use<> {
    let folder = folder(name);
    let (rust, script) = (folder.join("main.rs"), folder.join("main.py"));
    generate(grammar, &["--lang", "rust", "--main"], &rust);
    generate(grammar, &["--lang", "python", "--main"], &script);
    let program = compile(&rust);
    move |option, input| {
        [Command::new(&program), python(&script)]
            .map(|mut command| execute(command.args(option.split_terminator(' ')), input))
    }
}

#[test]
fn the_program_prints_what_parse_prints_and_survives_any_depth() {
    let run = programs("json", include_str!("../../grammars/json.ll"));
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    for input in ["{\"é\\n\": [1, {}, \"e\u{301}\u{85}\"]}".into(), nested(499)] {
        for (option, show) in [("", "tree"), ("--ast", "ast")] {
            let wanted = llgram(&["parse", "grammars/json.ll", "--show", show], &input);
            for got in run(option, &input) {
                assert_eq!((got.status, &got.stdout), (0, &wanted.stdout));
            }
        }
    }
    for got in run("", "[1 2, 3,\n{4}]") {
        let errors = "1:4: expected `,` or `]`, found `2`\n2:2: expected STRING or `}`, found `4`\n";
        assert_eq!((got.status, &*got.stdout, &*got.stderr), (1, "", errors));
    }
    for got in run("", &nested(100_000)) {
        assert_eq!((got.status, &*got.stderr), (1, "1:501: the input nests rules more than 1000 deep\n"));
    }
    for got in run("--tree", "1") {
        assert_eq!(got.status, 2);
    }
}

#[test]
fn long_lists_are_not_nesting_however_they_are_written() {
    let grammar = "S -> E ; | L | R\nE -> T X\nX -> + E | ε\nT -> num T'\nT' -> * num T' | ε\nL -> a L | b\nR -> c Q\nQ -> , R | ε";
    let run = programs("lists", &format!("%notation textbook\n{grammar}"));
    for (item, last) in [("1 + ", "1 ;"), ("1 * ", "1 ;"), ("a ", "b"), ("c , ", "c")] {
        for got in run("--ast", &(item.repeat(5_000) + last)) {
            assert_eq!((got.status, &*got.stderr), (0, ""), "{item}");
        }
    }
}

#[test]
fn an_adaptive_parser_reads_a_real_program_and_survives_any_depth() {
    let run = programs("pebble", include_str!("../../grammars/pebble.ll"));
    let program = include_str!("../../grammars/programs/orchard.pebble");
    for (option, show) in [("", "tree"), ("--ast", "ast")] {
        let wanted = llgram(&["parse", "grammars/pebble.ll", "--show", show], program);
        for got in run(option, program) {
            assert_eq!((got.status, &got.stdout), (0, &wanted.stdout));
        }
    }
    let nested = |depth| format!("let a = {}1{};", "(".repeat(depth), ")".repeat(depth));
    for input in [nested(990), "a ^ - a + ".repeat(2_000) + "a;"] {
        for got in run("--quiet", &input) {
            assert_eq!((got.status, &*got.stderr), (0, ""));
        }
    }
    for got in run("", &nested(5_000)) {
        assert_eq!((got.status, &*got.stderr), (1, "1:1007: the input nests rules more than 1000 deep\n"));
    }
}

#[test]
fn prediction_stops_where_the_input_nests_too_deep() {
    let run = programs("deep", "%lookahead *\ne : '(' e ')' 'x' | '(' e ')' 'y' | 'n' ;");
    let nested = |depth| "(".repeat(depth) + "n" + &")y".repeat(depth);
    for got in run("--quiet", &nested(999)) {
        assert_eq!((got.status, &*got.stderr), (0, ""));
    }
    for got in run("--quiet", &nested(20_000)) {
        assert_eq!((got.status, &*got.stderr), (1, "1:1001: the input nests rules more than 1000 deep\n"));
    }
}

#[test]
fn prediction_is_only_in_a_parser_that_needs_it() {
    for language in ["rust", "python"] {
        let predicts =
            |grammar| llgram(&["generate", "-", "--lang", language], grammar).stdout.contains("predict(");
        assert!(!predicts("%lookahead *\n%left +\nE -> E + E | - E | ( E ) | num"));
        assert!(predicts("%lookahead *\nS -> a b | a c"));
    }
}

#[test]
fn a_conflict_is_refused_with_the_advice_to_fix() {
    for path in ["grammars/arithmetic.ll", "grammars/dangling-else.ll"] {
        let run = llgram(&["generate", path, "--lang", "rust"], "");
        assert_eq!((run.status, &*run.stdout), (1, ""));
        assert!(run.stderr.contains(&format!("llgram fix {path}")), "{run:?}");
        assert!(run.stderr.contains("`%lookahead *`"), "{run:?}");
    }
}

#[test]
fn a_rule_that_never_ends_is_refused() {
    let run = llgram(&["generate", "-", "--lang", "python"], "S -> a | b L\nL -> c L");
    assert_eq!((run.status, &*run.stderr), (1, "<stdin>: error: `L` derives no sentence\n"));
}

#[test]
fn nested_groups_that_can_be_empty_are_written_once() {
    let groups: String = (0..40).map(|level| format!("('t{level}' | ")).collect();
    let run =
        llgram(&["generate", "-", "--lang", "rust"], format!("S : {groups} 'last'? {} ;", ")".repeat(40)));
    assert_eq!(run.stdout.matches("self.at(Token::Last, follow)").count(), 1);
}

#[test]
fn large_token_sets_are_written_as_bits() {
    let keywords: Vec<_> = (0..150).map(|number| format!("'k{number}'")).collect();
    let grammar = format!(
        "%lookahead *\ns : (word '=' | word ':' | '(' s ')')* ;\nword : {} | id ;",
        keywords.join(" | ")
    );
    assert!(llgram(&["generate", "-", "--lang", "rust"], &grammar).stdout.contains("TokenSet([0x"));
    let inputs = ["k0 = (k149 : x =) k64 :", "k7 k8", "(k63 = ="].map(String::from).into();
    check_agreement("large", &[Case { grammar, inputs }]);
}

#[test]
fn more_loops_than_python_can_nest_are_refused() {
    let grammar = format!("S : {}{} ;", "('a' ".repeat(30), "'b')* ".repeat(30));
    let run = llgram(&["generate", "-", "--lang", "python"], &grammar);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("the groups in `S` nest deeper"), "{run:?}");
}

#[test]
fn the_functions_in_the_docs_are_what_is_generated() {
    let shown: Vec<_> = docs::blocks("docs/generating.md")
        .into_iter()
        .filter(|block| block.heading == "What it writes")
        .collect();
    assert_eq!(shown.len(), 2);
    for block in shown {
        let source = llgram(&["generate", "grammars/arithmetic-ll1.ll", "--lang", &block.info], "").stdout;
        let indented: String = block.text.lines().map(|line| format!("    {line}\n")).collect();
        assert!(source.contains(&indented), "{}", block.text);
    }
}

#[test]
fn each_language_has_the_whole_runtime_that_the_docs_describe() {
    let page = include_str!("../../docs/runtime.md");
    let rows: Vec<Vec<_>> =
        page.lines().filter(|line| line.starts_with("| `")).map(|row| row.split('`').collect()).collect();
    assert!(rows.len() > 20);
    for row in rows {
        let (template, operation) = (row[1], row[3]);
        for (language, extension, keyword) in [("rust", "rs", "fn"), ("python", "py", "def")] {
            let path = root().join(format!("server/generate/{language}/{template}.{extension}.in"));
            let text = std::fs::read_to_string(&path).unwrap();
            assert!(text.contains(&format!("{keyword} {operation}(")), "{path:?} lacks `{operation}`");
        }
    }
}

#[test]
fn a_parser_compiles_in_every_edition() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("json.rs");
    generate(include_str!("../../grammars/json.ll"), &["--lang", "rust", "--main"], &source);
    for edition in ["2015", "2018", "2024"] {
        let mut rustc = Command::new("rustc");
        rustc
            .args(["--edition", edition, "--emit=metadata", "-o"])
            .args([&source.with_extension("rmeta"), &source]);
        let run = execute(&mut rustc, "");
        assert_eq!(run.status, 0, "{edition}: {}", run.stderr);
    }
}
