//! What the AST makes of each idiom.

use super::parse;
use crate::support::command::llgram;

#[track_caller]
fn check(grammar: &str, input: &str, wanted: &str) {
    let run = parse(grammar, input, &["--show", "ast", "--format", "brackets"]);
    assert_eq!(run.stdout.lines().next(), Some(wanted), "{grammar}\n{run:?}");
}

const SUBTRACTIONS: [&str; 7] = [
    "E -> E - T | T\nT -> num | ( E )",
    "E -> T E'\nE' -> - T E' | ε\nT -> num | ( E )",
    "E -> T more $\nmore -> - T more | ε\nT -> num | ( E ) $",
    "E : T ('-' T)* ; T : num | '(' E ')' ;",
    "E : T (op T)+ | '!' ; op : '+' | '-' ; T : num ;",
    "%token OP /[-+]/\n%token N /[0-9]/\nE : N (OP N)* EOF ;",
    "E -> E op T | T\nop -> + | -\nT -> num",
];

#[test]
fn subtraction_folds_to_the_left_however_it_is_written() {
    for grammar in SUBTRACTIONS {
        check(grammar, "1 - 2 - 3", "(1 - 2) - 3");
    }
}

#[test]
fn subtraction_folds_to_the_right_under_percent_right() {
    for grammar in SUBTRACTIONS.iter().filter(|grammar| !grammar.contains("OP")) {
        check(&format!("%right '-'\n{grammar}"), "1 - 2 - 3", "1 - (2 - 3)");
    }
}

#[test]
fn right_recursion_stays_unless_left_says_otherwise() {
    for grammar in ["E -> num - E | num", "E -> num X\nX -> - E | ε", "E : num ('-' E)? ;"] {
        check(grammar, "1 - 2 - 3", "1 - (2 - 3)");
        check(&format!("%left '-'\n{grammar}"), "1 - 2 - 3", "(1 - 2) - 3");
    }
}

#[test]
fn precedence_orders_the_operators_of_one_rule() {
    for grammar in
        ["E -> E + E | E * E | E ^ E | ( E ) | num", "E : T (('+' | '*' | '^') T)* ; T : num | '(' E ')' ;"]
    {
        let grammar = format!("%left '+'\n%left '*'\n%right '^'\n{grammar}");
        check(&grammar, "1 + 2 * 3 ^ 4 ^ 5 + 6", "(1 + (2 * (3 ^ (4 ^ 5)))) + 6");
        check(&grammar, "(1 + 2) * (3 + 4)", "(1 + 2) * (3 + 4)");
    }
}

#[test]
fn removing_left_recursion_does_not_change_it() {
    let cases = [
        ("E -> E + T | E - T | T\nT -> T * F | F\nF -> ( E ) | - F | num", "1 - -2 * 3 * (4 + 5) - 6"),
        ("P -> P . id | P [ P ] | P ! | id", "a.b[c.d]!.e"),
        ("L -> L , id | id", "a, b, c"),
        ("E -> E + num | - num | num", "-1 + 2 + 3"),
        ("E : E '-' T | T ; T : T '/' num | num ;", "1 - 2 / 3 / 4 - 5"),
    ];
    for (grammar, input) in cases {
        let fixed = llgram(&["fix", "-"], grammar).stdout;
        let ast = |grammar| parse(grammar, input, &["--show", "ast"]);
        let (before, after) = (ast(grammar), ast(&fixed));
        assert_eq!((after.status, after.stdout), (0, before.stdout), "{fixed}");
    }
}

#[test]
fn a_loop_folds_only_its_own_operands() {
    check("S : id '=' num ('-' num)* ';' ;", "x = 1 - 2 - 3;", "x = ((1 - 2) - 3)");
    check("E : '-'? num ('-' num)* ;", "-1 - 2", "(- 1) - 2");
    check("S : 'if' id ('elif' id id)* ;", "if a elif b c", "if a elif b c");
}

#[test]
fn a_list_is_flat() {
    for grammar in
        ["L -> L , id | id", "L -> id , L | id", "L -> id R\nR -> , id R | ε", "L : id (',' id)* ;"]
    {
        check(grammar, "a, b, c", "a b c");
    }
}

#[test]
fn parentheses_only_group_but_brackets_and_calls_make_a_node() {
    let grammar = "S : V V ; V : '(' V ')' | '[' V? ']' | num | id '(' ')' ;";
    check(grammar, "((1)) [2]", "1 (2)");
    check(grammar, "[] f()", "() (f)");
}

#[test]
fn json_tells_the_brackets_that_a_node_dropped() {
    let grammar = "S : id ('(' id ')' | '[' id ']' | '+' id)* ;";
    let brackets = |input| {
        parse(grammar, input, &["--show", "ast", "--format", "json"]).json()["trees"][0]["brackets"].clone()
    };
    assert_eq!(
        [brackets("f(x)"), brackets("f[x]"), brackets("f + x")],
        ["()".into(), "[]".into(), serde_json::Value::Null]
    );
}
