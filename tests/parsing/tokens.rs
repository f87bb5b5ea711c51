//! How input is split into tokens.

use super::{check_language, parse};

#[test]
fn a_keyword_beats_an_identifier_only_when_it_is_all_of_it() {
    check_language("S -> if id", &["if iffy", "if größe", "if 変数"], &["if if", "iffy"]);
}

#[test]
fn the_usual_names_match_words_and_digits_in_any_case_unless_declared() {
    check_language(
        "S -> ID Number <identifier>",
        &["a 1 <identifier>", "ID Number <identifier>"],
        &["1 1 a"],
    );
    check_language("S -> int id = num", &["int a = 1"], &["1 a = 1"]);
    check_language("%token id\nS -> id", &["id"], &["a"]);
}

#[test]
fn the_longest_match_wins_and_then_the_earlier_pattern() {
    let tokens = "%token A /a|ab/\n%token B /[a-c]+/\n";
    check_language(&format!("{tokens}S : A B '<=' '<' ;"), &["ab abc <=<"], &["ab ab <=<", "abc abc <=<"]);
}

#[test]
fn a_token_above_a_skip_line_wins_a_tie_with_it() {
    let (doc, comment) = ("%token DOC /#!.*/\n", "%skip /#.*/ /\\s/\n");
    check_language(&format!("{doc}{comment}S : DOC? 'a' ;"), &["#! x\n# y\na"], &["a #! x"]);
    check_language(&format!("{comment}{doc}S : DOC? 'a' ;"), &["a #! x"], &[]);
}

#[test]
fn a_lazy_pattern_ends_at_its_first_chance() {
    check_language(
        "%skip /\\/\\*.*?\\*\\// / /\nS : 'a' '/' ;",
        &["/* x */ a /* y */ /"],
        &["/* x */ /* y */"],
    );
}

#[test]
fn a_newline_token_is_not_lost_in_white_space() {
    check_language("S : 'a' '\\n' 'b' ;", &["a  \n  b"], &["a b"]);
}

#[test]
fn a_skip_line_replaces_white_space() {
    check_language("%skip /_/\nS -> a b", &["a__b"], &["a b"]);
}

#[test]
fn a_declared_spelling_stands_for_its_token() {
    check_language("%token PLUS '+'\nS : 'é' PLUS '+' ;", &["é++", "e\u{301}++"], &["é PLUS +"]);
}

#[test]
fn text_that_is_no_token_is_one_error() {
    let run = parse("S -> a b", "a @\u{7}@ b", &[]);
    assert!(
        run.stderr.starts_with("<input>:1:3: error: expected `b`, found `@\\u{7}@`, which is no token\n"),
        "{run:?}"
    );
    assert_eq!(run.stderr.matches("error").count(), 1);
}
