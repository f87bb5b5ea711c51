//! A located error or a note, and never a panic, a hang or a blow-up.

use llgram::document::Document;
use llgram::ide::diagnostics::{self, Code};
use llgram::import::Format;

use super::{assert_notes, import, sample};
use crate::support::command::llgram;

#[track_caller]
fn check_error(format: &str, text: &str, location: &str, words: &str) {
    let run = llgram(&["import", "-", "--from", format], text);
    assert_eq!((run.status, &*run.stdout), (1, ""), "{run:?}");
    assert!(
        run.stderr.contains(&format!("<stdin>:{location}")) && run.stderr.contains(words),
        "{}",
        run.stderr
    );
}

#[test]
fn a_truncated_bison_file_says_what_is_open() {
    check_error("bison", "%{\nint x;", "1:1", "no closing `%}`");
    check_error("bison", "%token A\n", "1:9", "`%%`");
    check_error("bison", "%%\na : b { f(\"}\");", "2:7", "no closing `}`");
    check_error("bison", "%%\na : 'x", "2:5", "no closing '");
    check_error("bison", "%%\na : b /* c", "2:7", "no closing `*/`");
    check_error("bison", "%start a\n%%\nb : c", "1:8", "has no rule");
    check_error("bison", "\n", "1:1", "`%%`");
}

#[test]
fn a_truncated_antlr_file_says_what_is_open() {
    check_error("antlr", "grammar G;\na : b", "2:6", "`;` to end the rule `a`");
    check_error("antlr", "grammar G;\na : (b\n | c", "3:5", "the `(` of line 2");
    check_error("antlr", "grammar G;\nA : [a-", "2:5", "closing `]`");
    check_error("antlr", "grammar G;\noptions { a = ", "2:14", "a value");
    check_error("antlr", "lexer grammar G;\nA : 'a' ;", "2:10", "no parser rules");
}

#[test]
fn a_truncated_w3c_file_says_what_is_open() {
    check_error("w3c", "a ::= (b | c", "1:13", "`)`");
    check_error("w3c", "a ::= b\nb ::= [a-z", "2:7", "no closing `]`");
    check_error("w3c", "a ::= b\nb ::=", "2:6", "the definition of `b`");
    check_error("w3c", "a ::= b -", "1:10", "the file ends here");
}

#[test]
fn a_notation_that_needs_no_import_says_so() {
    check_error("w3c", "program = block \".\" ;", "1:9", "llgram check");
    check_error("w3c", "<a> ::= b", "1:1", "llgram check");
}

#[test]
fn files_of_unknown_or_mixed_formats_are_refused() {
    let unknown = llgram(&["import", "-"], "hello");
    assert!(unknown.status == 2 && unknown.stderr.contains("--from"), "{unknown:?}");
    let mixed =
        llgram(&["import", "tests/import/samples/calculator.y", "tests/import/samples/notes.ebnf"], "");
    assert!(mixed.status == 2 && mixed.stderr.contains("differ in format"), "{mixed:?}");
}

#[test]
fn every_prefix_of_a_sample_gives_an_error_or_a_grammar() {
    for (format, file) in
        [(Format::Bison, "calculator.y"), (Format::Antlr, "Settings.g4"), (Format::W3c, "notes.ebnf")]
    {
        let text = sample(file).replace(r"\p{L}", "a-z");
        for (end, _) in text.char_indices() {
            match llgram::import::import(format, &[&text[..end]]) {
                Err(error) => assert!(error.location.offset <= end),
                Ok(imported) => {
                    let found = diagnostics::plain(&Document::new(&imported.text), usize::MAX);
                    let doubts =
                        found.count(|code| matches!(code, Code::Syntax | Code::Reading | Code::Undefined));
                    assert_eq!(doubts, 0, "{}", imported.text);
                }
            }
        }
    }
}

#[test]
fn control_characters_in_a_comment_do_not_make_the_result_binary() {
    let text = format!("%{{{}%}}\n%%\n/* \0 */ s : 'x'", "int x;".repeat(1_000));
    assert!(import(&text).stdout.contains("/* \u{fffd} */"));
}

#[test]
fn deep_nesting_is_imported_up_to_the_limit() {
    let nested = |depth| format!("{}'x'{}", "('a' ".repeat(depth), ")?".repeat(depth));
    import(&format!("grammar G; s : T {0} ; T : {0} ;", nested(250)));
    check_error("antlr", &format!("grammar G; s : {} ;", nested(100_000)), "1:1266", "250 levels");
    check_error("w3c", &format!("s ::= {}", nested(100_000)), "1:1257", "250 levels");
    import(&format!("s ::= 'a'{} 'b'{}", "?+".repeat(50_000), " - 'c'".repeat(50_000)));
    import(&format!("%%\ns : {}{} 'x'", "{".repeat(100_000), "}".repeat(100_000)));
}

#[test]
fn fragments_that_double_are_not_spelled_out() {
    let rules: String = (0..100).map(|n| format!("fragment F{n} : F{0} F{0} ;\n", n + 1)).collect();
    let run = import(&format!("grammar G; s : T U ;\nT : F0 ;\nU : F99 ;\n{rules}fragment F100 : [ab] ;"));
    assert_notes(&run, 2, "too large");
    assert!(run.stdout.contains("%token U /[ab][ab]/"));
}

#[test]
fn a_long_chain_of_fragments_is_followed() {
    let rules: String = (0..20_000).map(|n| format!("F{n} ::= F{}\n", n + 1)).collect();
    assert!(
        import(&format!("s ::= F0\n@terminals\n{rules}F20000 ::= [ab]")).stdout.contains("%token F0 /[ab]/")
    );
}

#[test]
fn a_rule_with_an_exponential_automaton_gets_no_pattern() {
    let tail = " [ab]".repeat(30);
    for rule in [format!("[ab]* 'a'{tail}"), format!("([ab]* 'a'{tail}) - 'a'")] {
        assert_notes(&import(&format!("s ::= T\n@terminals\nT ::= {rule}")), 3, "too large");
    }
}
