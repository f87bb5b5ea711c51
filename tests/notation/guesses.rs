use super::{check_reading, check_resolved, fixed, messages, reading};

/// The note's first fix keeps the reading, the second gives `other`, and neither leaves a note.
#[track_caller]
fn check_guess(text: &str, taken: &str, other: &str) {
    check_reading(text, taken, 1);
    let [kept, changed] = &fixed(text, "reading")[..] else { panic!("{:?}", fixed(text, "reading")) };
    check_reading(kept, taken, 0);
    check_reading(changed, other, 0);
}

#[test]
fn a_stuck_operator() {
    check_guess("top -> stmt* end", "top -> top.1 end; top.1 -> stmt top.1 | ε", "top -> stmt * end");
    check_guess("top -> id {, id}*", "top -> id top.1; top.1 -> , id top.1 | ε", "top -> id { , id } *");
}

#[test]
fn a_sign_between_symbols_or_after_one_letter_is_a_terminal() {
    check_reading("top -> id*id | (a)*b | x* | a + b", "top -> id * id | ( a ) * b | x * | a + b", 0);
}

#[test]
fn braces_that_repeat_the_symbol_before_them() {
    check_guess("sum -> t { + t }", "sum -> t sum.1; sum.1 -> + t sum.1 | ε", "sum -> t { + t }");
    check_reading("block -> do { stmts }", "block -> do { stmts }", 0);
}

#[test]
fn brackets_around_a_choice() {
    check_guess("top -> (a | b) c", "top -> top.1 c; top.1 -> a | b", "top -> ( a | b ) c");
    check_reading("sign -> ( | + | - | ) | [ a ]", "sign -> ( | + | - | ) | [ a ]", 0);
}

#[test]
fn symbols_run_together() {
    check_guess(
        "S -> aAb | ab\nA -> A'c\nA' -> id",
        "S -> a A b | a b; A -> A' c; A' -> id",
        "S -> aAb | ab; A -> A' c; A' -> id",
    );
    assert_eq!(
        messages("S -> aSb | ε", "reading"),
        ["symbols are run together in this file: `aSb` is read as `a S b`"]
    );
    check_reading("E->E-T|T1\nT->0T1|ε\nT1->num", "E -> E - T | T1; T -> 0 T1 | ε; T1 -> num", 1);
}

#[test]
fn words_stay_whole_unless_one_is_split_at_a_rule() {
    check_reading("S -> foo S | ID | bar", "S -> foo S | ID | bar", 0);
    check_reading("%token foo\nS -> aS | foo | else", "S -> a S | foo | else", 1);
}

#[test]
fn terminators() {
    check_guess("top -> a rest ;\nrest -> b ;", "top -> a rest; rest -> b", "top -> a rest ;; rest -> b ;");
    check_reading("top -> a rest. rest -> b.", "top -> a rest; rest -> b", 1);
    check_reading("stmt -> a ;", "stmt -> a ;", 0);
    check_reading("stmt -> exp ;\nexp -> a", "stmt -> exp ;; exp -> a", 0);
}

#[test]
fn a_word_that_may_mean_empty() {
    let text = "top -> a two | null\ntwo -> b | null";
    check_reading(text, "top -> a two | null; two -> b | null", 1);
    let [likelier, other] = &fixed(text, "reading")[..] else { panic!() };
    check_reading(likelier, "top -> a two | ε; two -> b | ε", 0);
    check_reading(other, "top -> a two | null; two -> b | null", 0);
    check_reading("top -> a two | null\ntwo -> null | ε", "top -> a two | null; two -> null | ε", 0);
    check_resolved("S -> a S b | e", "S -> a S b | ε");
    check_resolved("list -> item list | NIX", "list -> item list | ε");
    check_resolved("top : 'a' top | 'ε' ;", "top : 'a' top | ε ;");
}

#[test]
fn brackets_that_group_nothing_in_ebnf() {
    let fixes = fixed("atom : 'id' | (atom) ;", "reading");
    assert_eq!(fixes[0], "atom : 'id' | '(' atom ')' ;");
    check_reading(&fixes[1], "atom -> id | atom", 0);
}

#[test]
fn a_second_arrow() {
    check_guess("type -> int -> type", "type -> int -> type", "type -> ε; int -> type");
}

#[test]
fn a_lambda_that_may_be_a_terminal() {
    check_guess("term -> λ x term | x", "term -> x term | x", "term -> λ x term | x");
}

#[test]
fn brackets_that_may_be_an_option() {
    check_reading("s -> if s [ else s ]", "s -> if s [ else s ]", 1);
    check_resolved("s -> x | if s [ else s ]", "%notation textbook\ns -> x | if s [ else s ]?");
}

#[test]
fn a_line_that_may_lack_its_arrow_or_its_bar() {
    check_reading("top -> a rest\nrest b", "top -> a rest rest b", 1);
    check_resolved("top -> a rest\nrest b", "top -> a rest\nrest -> b");
    check_resolved("top -> a b\n       c d", "top -> a b\n       | c d");
    check_reading("top -> a |\nb\n  c", "top -> a | b c", 0);
    check_reading("top -> if a then b\n       else c", "top -> if a then b else c", 0);
}

#[test]
fn a_bar_that_may_be_one_too_many() {
    check_resolved("top ->\n  | a\n  | b", "top ->\n    a\n  | b");
    check_resolved("top -> a |\n  | b", "top -> a  \n  | b");
    check_reading("top -> /* empty */\n  | a\n  | b", "top -> ε | a | b", 0);
    check_reading("top -> a top |", "top -> a top | ε", 0);
}

#[test]
fn a_slash_that_may_be_a_bar() {
    check_guess("S -> a / b / c", "S -> a / b / c", "S -> a | b | c");
    check_reading("ratio -> num / num", "ratio -> num / num", 0);
    check_reading("T -> T / F\nT -> F\nF -> a / b", "T -> T / F | F; F -> a / b", 0);
}

#[test]
fn a_number_in_the_margin() {
    check_resolved("S -> a S   (1)\nS -> b\t(2)", "S -> a S   // (1)\nS -> b\t// (2)");
    check_reading("S -> f (1)\nS -> g  (1) x", "S -> f ( 1 ) | g ( 1 ) x", 0);
}

#[test]
fn a_name_in_brackets_is_no_class_of_characters() {
    assert_eq!(messages("stmt ::= 'if' [else-part] [x]", "reading"), [""; 0]);
}

#[test]
fn a_title() {
    for title in ["Exercise 3", "Grammar:", "Bob's grammar: part 1\n=====", "Exercise: three"] {
        let text = format!("{title}\n\ntop -> a");
        check_reading(&text, "top -> a", 1);
        check_reading(&fixed(&text, "reading")[0], "top -> a", 0);
    }
}

#[test]
fn a_terminal_that_holds_the_name_of_an_unused_rule() {
    check_resolved("Start -> aA\nA -> a", "Start -> a A\nA -> a");
    check_resolved(
        "expr -> termtail\nterm -> x\ntail -> + expr | ε",
        "expr -> term tail\nterm -> x\ntail -> + expr | ε",
    );
}

#[test]
fn a_start_rule_that_may_not_be_the_first_gets_one_note() {
    let text = "a -> x\nb -> a a\nc -> b b\nd -> c c\ntop -> d d";
    assert_eq!(crate::support::command::codes(text), ["reading"]);
    check_resolved(text, &format!("%start top\n{text}"));
}

#[test]
fn what_may_be_a_comment_or_a_missing_rule_is_not_passed_over() {
    for text in [
        "top -> a # the only rule",
        "top -> a (* why *)",
        "S -> a S | aS | aXb",
        "top -> an\u{200b}other",
        "top -> a | b | ...",
    ] {
        assert!(!messages(text, "reading").is_empty(), "{text} is read as {}", reading(text));
    }
}
