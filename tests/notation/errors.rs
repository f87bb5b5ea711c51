use super::{fixed, messages, reading};

#[track_caller]
fn check_error(text: &str, expected: &str) {
    assert_eq!(messages(text, "syntax"), [expected], "{text}");
}

#[test]
fn an_error_says_what_was_expected() {
    check_error("top : ( 'a' | [ 'b' ) ;", "this `[` is not closed: expected `]`");
    check_error(
        "top : 'a' ) ;",
        "this `)` closes nothing: expected `(` before it; in EBNF a terminal is quoted",
    );
    check_error("top : * 'a' ;", "expected a symbol or a group before `*`; in EBNF a terminal is quoted");
    check_error(
        "top : 'a' ; 'b' ;",
        "expected a new rule after `;`, which ends this one; in EBNF a terminal is quoted",
    );
    check_error("top : 'a' 'b ;", "this quote is not closed: expected `'` before the end of the line");
    check_error(
        "top -> a /* b\nrest -> c",
        "this comment is not closed: expected `*/` before the end of the file",
    );
    check_error("top : 'a' ;\nrest 'b' ;", "expected `:` after `rest`, to start a rule");
    check_error("-> a\ntop -> b", "expected the name of a rule before `->`");
    check_error(
        "two words -> a\ntop -> b",
        "expected one name before the arrow; a name of several words is written `<like this>`",
    );
}

#[test]
fn a_bad_directive_shows_a_good_one() {
    let error = |line: &str, expected: &str| check_error(&format!("{line}\ntop -> a"), expected);
    error("%strat top", "there is no directive `%strat`: did you mean `%start`?");
    error("%lookahead 0", "expected a number from 1 to 16, or `*`, as in `%lookahead 2`");
    error("%notation ebnf textbook", "expected the end of the line, as in `%notation textbook`");
    error("%prefer top", "expected a rule and a token after `%prefer`, as in `%prefer tail else`");
    error("%token a /[a-z]+", "this pattern is not closed: expected `/` before the end of the line");
}

#[test]
fn a_file_without_a_rule_gets_one_message() {
    for text in ["", " \n", "// nothing yet\n", "Some prose.\nMore of it.\n"] {
        check_error(
            text,
            "there is no rule in this file: expected a name, an arrow and symbols, as in `S -> a S | b`",
        );
    }
}

#[test]
fn the_fix_for_bare_punctuation_quotes_it() {
    assert_eq!(fixed("stmt : id:=exp 'x' ;", "syntax"), ["stmt : id ':=' exp 'x' ;"]);
}

#[test]
fn a_stray_at_sign_does_not_swallow_the_rules_below() {
    assert_eq!(reading("%notation ebnf\none : 'a' @ two ;\ntwo : 'b' @ ;"), "one -> a two; two -> b");
}
