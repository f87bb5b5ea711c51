use super::{accepts, assert_notes, check, import};
use crate::support::command::llgram;

#[test]
fn literals_in_parser_rules_ignore_case_too() {
    let run = import(
        "grammar G; options { caseInsensitive = true; } s : 'go' ID '!' ; ID : [a-z]+ ; WS : ' ' -> skip ;",
    );
    assert!(accepts(&run.stdout, "gO Home!"));
    assert!(!accepts(&run.stdout, "go GO!"));
}

#[test]
fn a_lexer_that_skips_nothing_does_not_skip_white_space() {
    let run = import("grammar G; s : A A ; A : 'a' ;");
    assert!(accepts(&run.stdout, "aa") && !accepts(&run.stdout, "a a"));
}

#[test]
fn an_earlier_token_wins_a_tie_with_a_skip() {
    let run = import(r"grammar G; s : 'a' NL 'b' ; NL : '\r'? '\n' ; WS : [ \r\n]+ -> skip ;");
    assert!(accepts(&run.stdout, "a\nb") && !accepts(&run.stdout, "a \nb"));
}

#[test]
fn a_keyword_that_an_earlier_rule_hid_is_listed() {
    assert_notes(&import("grammar G; s : IF ID ;\nID : [a-z]+ ;\nIF : 'if' ;"), 3, "`IF` now wins over `ID`");
}

#[test]
fn what_is_not_regular_is_listed_with_its_line() {
    let run = import(
        "grammar G; s : NEST BLOCK ;\nNEST : '(' NEST* ')' ;\nC : '/*' (C | .)*? '*/' -> skip ;\n\
         BLOCK : [\\p{InNowhere}] ;",
    );
    assert_notes(&run, 2, "`NEST` is declared without a pattern: `NEST` is recursive");
    assert_notes(&run, 3, "`C` is not skipped");
    assert_notes(&run, 4, r"patterns have no `\p{InNowhere}`");
}

#[test]
fn modes_and_their_commands_are_listed() {
    let run = import(
        "grammar G; s : Q T ;\nQ : '\"' -> pushMode(S) ;\nmode S;\nT : '\"' -> popMode ;\nM : . -> more ;",
    );
    for (line, words) in [(2, "`pushMode`"), (3, "no lexer modes"), (4, "`popMode`"), (5, "`more`")] {
        assert_notes(&run, line, words);
    }
}

#[test]
fn a_parser_without_its_lexer_declares_its_tokens_and_says_so() {
    let run = check(
        "parser grammar P;\noptions { tokenVocab = L; }\ntokens { B }\ns : A (B) (EMPTY | ) ;",
        &["%token B", "s : A B (EMPTY_ | ε) ;", "%token A EMPTY_"],
    );
    assert_notes(&run, 2, "give `L.g4` as well");
}

#[test]
fn a_parser_rule_is_never_declared_as_a_token() {
    assert_notes(&import("grammar G; s : A ;\nA : 'a' -> type(s) ;"), 2, "`type` is left out");
    assert_eq!(llgram(&["import", "-"], "grammar G; tokens { s } s : 'a' ;").status, 1);
}

#[test]
fn a_rule_overrides_the_one_that_it_imports() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let base = write("Base.g4", "parser grammar Base; b : 'old' ; c : 'c' ;");
    let main = write("Main.g4", "grammar Main; import Base; a : b c ; b : 'new' ;");
    let run = llgram(&["import", &base, &main], "");
    assert_eq!(run.stdout, "%notation ebnf\n\na : b c ;\nb : 'new' ;\n\nc : 'c' ;\n");
    assert!(run.stderr.contains("Base.g4:1: note: `b` is left out"), "{run:?}");
}

#[test]
fn a_wildcard_is_any_token_however_it_is_written() {
    let run = import("grammar G; s : ~'+' . 'x' ; PLUS : '+' ; N : [0-9] ;");
    assert!(accepts(&run.stdout, "1+x") && accepts(&run.stdout, "xxx") && !accepts(&run.stdout, "+1x"));
}
