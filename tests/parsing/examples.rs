//! `%accept`, `%reject` and the patterns, as `check` and the editor see them.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::ide::hover::{Block, Hover};
use llgram::ide::sentence_tests;

use super::parse;
use crate::support::command::{check, codes, example_grammars};

const SUMS: &str = "E -> num X\nX -> + E | ε\n";

/// The code, the text pointed at and the message of each diagnostic.
fn faults(text: &str) -> Vec<(&'static str, &str, String)> {
    let found = sentence_tests::check(&Document::new(text), &Cancellation::default());
    found.into_iter().map(|fault| (fault.code.name(), &text[fault.range], fault.message)).collect()
}

#[test]
fn a_failing_accept_points_at_the_token_inside_the_string() {
    let text = format!("{SUMS}%accept \"1 + 2\" \"\\u{{31}}\\t+\\n2 345\"");
    let message = "this example is rejected: expected `+` or the end of input, found `345`";
    assert_eq!(faults(&text), [("example", "345", message.into())]);
    assert_eq!((&check(&text)[0]["line"], &check(&text)[0]["column"]), (&3.into(), &31.into()));
}

#[test]
fn an_example_that_ends_too_soon_points_at_its_closing_quote() {
    assert_eq!(faults(&format!("{SUMS}%accept “1 +”"))[0].1, "”");
}

#[test]
fn a_failing_reject_is_reported_whole() {
    let message = "this example should be rejected, but `E` accepts it";
    assert_eq!(faults(&format!("{SUMS}%reject '1 +' '1'")), [("example", "'1'", message.into())]);
}

#[test]
fn examples_are_checked_before_the_grammar_is_repaired() {
    assert_eq!(codes("E -> E + E | num\n%accept '1+2+3'\n%accept '+'"), ["left-recursion", "example"]);
}

#[test]
fn examples_are_not_checked_while_a_rule_is_half_typed() {
    assert_eq!(codes("E : '(' E ')' | ( 'x' ;\n%accept '(x)' 'y'"), ["syntax"]);
}

#[test]
fn a_bad_pattern_is_located() {
    let cases = [
        ("%token A /ab[z-a]/", "syntax", "z-a", "is not a regular expression"),
        ("%token A /é(b/i", "syntax", "(", "unclosed group"),
        ("%token A /a{0}/", "syntax", "/a{0}/", "nothing but the empty string"),
        ("%skip /()/", "syntax", "/()/", "nothing but the empty string"),
        ("%token A /[^\\s\\S]/", "syntax", "/[^\\s\\S]/", "matches no text"),
        ("%token A /if\\b/", "syntax", "/if\\b/", "which a token cannot use"),
        ("%token A /[ab]*a[ab]{20}/", "limit", "/[ab]*a[ab]{20}/", "too large"),
    ];
    for (line, code, place, words) in cases {
        let text = format!("{line}\nS -> A\n%accept 'x'");
        let [(found_code, found_place, message)] = &faults(&text)[..] else { panic!("{line}") };
        assert_eq!((*found_code, *found_place), (code, place));
        assert!(message.contains(words), "{message}");
        let run = parse(&text, "x", &[]);
        assert!(run.status == 1 && run.stderr.contains(words), "{run:?}");
    }
}

#[test]
fn a_pattern_that_can_also_match_nothing_is_fine() {
    assert_eq!(faults("%token A /a*/\n%skip /\\s*/\nS -> A b\n%accept 'aa b'\n%reject 'b'"), []);
}

#[test]
fn hovering_a_passing_example_shows_its_tree() {
    let text = format!("{SUMS}// Sums.\n%accept \"1\" \"+\"\n%reject \"1 1\"");
    let hover = |needle| {
        sentence_tests::hover(&Document::new(&text), text.find(needle).unwrap(), &Cancellation::default())
    };
    let Hover { range, blocks } = hover("1\" \"+").unwrap();
    assert_eq!(&text[range], "\"1\"");
    assert_eq!(blocks[1], Block::Preformatted("E\n├── num \"1\"\n└── X\n    └── ε".into()));
    let rejection = "1:3: expected `+` or the end of input, found `1`";
    assert_eq!(hover("1 1").unwrap().blocks[1], Block::Preformatted(rejection.into()));
    assert_eq!((hover("+\""), hover("Sums"), hover("num")), (None, None, None));
}

#[test]
fn each_example_grammar_has_examples_and_they_hold() {
    for path in example_grammars() {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.contains("%accept") && text.contains("%reject"), "{path:?}");
        assert_eq!(faults(&text), [], "{path:?}");
    }
}
