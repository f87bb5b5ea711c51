use super::{accepts, assert_notes, check, import};

#[test]
fn lexical_rules_are_found_without_a_heading() {
    let run = check(
        "sum ::= term ('+' term)*\nterm ::= Number | '(' sum ')' | REF\nNumber ::= Digit+\n\
         Digit ::= [0-9]\nREF ::= '$' Number",
        &[
            "sum  ::= term ('+' term)*",
            "term ::= Number | '(' sum ')' | REF",
            "%token Number /[0-9]+/",
            r"%token REF    /\$[0-9]+/",
        ],
    );
    assert_notes(&run, 3, "read as a token");
}

#[test]
fn a_class_at_the_start_of_a_line_is_no_rule_number() {
    check("[1] s ::= 'a'\n  [01]\n[2] t ::= 'b' s", &["%start s t", "s ::= 'a' ('0' | '1')", "t ::= 'b' s"]);
}

#[test]
fn a_large_class_in_the_syntax_becomes_a_token() {
    check("s ::= [a-z] s? #x2E", &["s ::= s_text s? '.'", "%token s_text /[a-z]/"]);
}

#[test]
fn a_token_that_can_be_empty_is_optional() {
    check("s ::= '<' PAD '>'\n<?TOKENS?>\nPAD ::= '-'*", &["s ::= '<' PAD? '>'", "%token PAD /-+/"]);
}

#[test]
fn a_difference_of_rules_that_are_not_regular_is_listed() {
    let run = check("s ::= '(' s ')' | 'x'\n  | ('!' s) - 'y'", &["s ::= '(' s ')' | 'x' | ('!' s)"]);
    assert_notes(&run, 2, "not excluded");
}

#[test]
fn explicit_white_space_is_not_skipped() {
    let run = import("s ::= 'a' S 'b' 'c'\nS ::= (#x20 | #x9)+");
    assert!(accepts(&run.stdout, "a bc") && !accepts(&run.stdout, "a b c"));
}

#[test]
fn pass_is_what_is_skipped() {
    let run = import("s ::= 'a' 'b'\n@pass ( [ ] | '#' [^#xA]* #xA )+");
    assert!(accepts(&run.stdout, "a # c\n b"));
}

#[test]
fn a_terminal_keeps_its_pattern_when_one_part_is_defined_in_prose() {
    let run = check("s ::= T\n@terminals\nT ::= ([a-c] | UCHAR)+", &["s ::= T", "%token T /[a-c]+/"]);
    assert_notes(&run, 3, "`UCHAR` is not defined");
}

#[test]
fn every_kind_of_comment_is_kept() {
    check("# one\ns ::= 'a' (* two */ *) 'b' // three", &["// one", "s ::= 'a' /* two * / */ 'b' // three"]);
}

#[test]
fn a_recursive_terminal_is_a_nested_token() {
    let run = import("s ::= 'a' NOTE\n@terminals\nNOTE ::= '(' (NOTE | [a-z])* ')'");
    assert!(accepts(&run.stdout, "a (b(c))") && !accepts(&run.stdout, "a (b(c)"));
}
