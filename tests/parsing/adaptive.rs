//! `%lookahead *`: adaptive prediction, left recursion and precedence in the predictive engine.

use super::parse;
use crate::support::command::llgram;

const PEBBLE: &str = include_str!("../../grammars/pebble.ll");

#[track_caller]
fn check_shown(show: &str, grammar: &str, input: &str, wanted: &str) {
    let grammar = format!("%lookahead *\n{}", grammar.replace("%lookahead *", ""));
    let run = parse(&grammar, input, &["--engine", "predictive", "--show", show, "--format", "brackets"]);
    assert_eq!((run.stdout.trim_end(), run.status), (wanted, 0), "{run:?}");
}

#[track_caller]
fn check_ast(grammar: &str, input: &str, wanted: &str) {
    check_shown("ast", grammar, input, wanted);
}

#[test]
fn prefix_postfix_and_mixfix_operators_have_levels() {
    let grammar = "%right '?'\n%right 'not'\n%left '='\n%left 'is'\n%left '+'\n%right MINUS\n%right '^'\n\
        e : e '?' e 'or' e | 'not' e | e '=' e | e 'is' 'null' | e '+' e | '-' e %prec MINUS | e '^' e | id ;";
    for (input, wanted) in [
        ("not a = b", "not (a = b)"),
        ("a + b is null", "(a + b) is null"),
        ("a = b is null", "a = (b is null)"),
        ("a is null + b", "(a is null) + b"),
        ("- a ^ b ^ c + d", "(- (a ^ (b ^ c))) + d"),
        ("a ^ not b + c", "a ^ (not (b + c))"),
        ("a = b ? c ? d or e or f ? g or h", "(a = b) ? (c ? d or e) or (f ? g or h)"),
    ] {
        check_ast(grammar, input, wanted);
    }
}

#[test]
fn an_operator_in_a_rule_or_a_group_has_the_level_of_its_token() {
    for rules in [
        "e : e op e | num ; op : '+' | '*' ;",
        "e : e ('+' | '*') e | num ;",
        "e : e ('+' e | '*' e) | num ;",
    ] {
        check_ast(&format!("%left '+'\n%left '*'\n{rules}"), "1 + 2 * 3 * 4 + 5", "(1 + ((2 * 3) * 4)) + 5");
    }
}

#[test]
fn operators_without_a_level_group_to_the_right() {
    check_ast("E -> E + E | E * E | num", "1 * 2 + 3", "1 * (2 + 3)");
    check_ast("%left APPLY\ne : e e %prec APPLY | id ;", "f a b", "(f a) b");
}

#[test]
fn left_recursion_gives_the_tree_and_the_trace_of_the_rule_as_written() {
    let grammar = "%lookahead *\nE -> E - T | T\nT -> T * n | n\nL -> L x | ε";
    for (start, input) in [("E", "n - n * n - n"), ("L", "x x"), ("L", "")] {
        for show in ["tree", "ast", "trace"] {
            let [ours, general] = ["predictive", "general"]
                .map(|engine| parse(grammar, input, &["--start", start, "--engine", engine, "--show", show]));
            assert_eq!((ours.status, ours.stdout), (0, general.stdout));
        }
    }
}

#[test]
fn other_left_recursion_is_refused() {
    let run = parse("%lookahead *\nA -> B x | y\nB -> A z", "y", &["--engine", "predictive"]);
    assert!(run.status == 1 && run.stderr.contains("`A` is left-recursive (A → B → A)"), "{run:?}");
}

#[test]
fn the_earlier_alternative_wins_an_ambiguity_unless_prefer_says_to_read() {
    let grammar = "stmt -> if stmt tail | x\ntail -> ε | else stmt";
    check_ast(grammar, "if if x else x", "if (if x) else x");
    check_ast(&format!("%prefer tail else\n{grammar}"), "if if x else x", "if (if x else x)");
}

#[test]
fn neither_prefer_nor_a_greedy_loop_loses_a_sentence() {
    check_shown(
        "tree",
        "%prefer ref '('\ncall : ref '(' 'x' ')' ; ref : 'f' ('(' 'x' ')')* ;",
        "f(x)",
        "(f) '(' x ')'",
    );
    check_shown("tree", "s : (ε | 'a')* 'a' 'b' ;", "a a a b", "a a a b");
}

#[test]
fn an_error_is_at_the_token_where_every_alternative_fails_and_recovery_goes_on() {
    let run = parse(PEBBLE, "let f = (a, b) + 1;\nx.y z;\nok = 1;\nlet = 2;", &["--format", "json"]).json();
    let errors = run["errors"].as_array().unwrap();
    let places: Vec<_> =
        errors.iter().map(|error| format!("{}:{}", error["line"], error["column"])).collect();
    assert_eq!(places, ["1:16", "2:5", "4:5"]);
    assert_eq!(errors[0]["message"], "expected `=>`, found `+`");
    // One alternative expects `=` here, and the other `;`.
    let expected = errors[1]["expected"].as_array().unwrap();
    assert!(expected.contains(&"=".into()) && expected.contains(&";".into()), "{expected:?}");
}

#[test]
fn a_longer_program_takes_steps_in_proportion() {
    let program = include_str!("../../grammars/programs/orchard.pebble").repeat(30);
    let chains = "if a {} else ".repeat(2_000) + "{}" + &"a ^ - ".repeat(2_000) + "a;";
    for input in [program, chains] {
        let run = llgram(&["parse", "grammars/pebble.ll", "-q", "--max-steps", "200000"], input);
        assert_eq!((run.status, &*run.stderr), (0, ""));
    }
}

#[test]
fn nested_choices_share_their_stacks() {
    // Each level doubles the number of stacks that are possible.
    let input = format!("{}x{}", "( ".repeat(100), ") !".repeat(100));
    let run = parse("%lookahead *\nS -> ( S ) | ( S ) ! | x", &input, &["-q", "--max-steps", "200000"]);
    assert_eq!((run.status, &*run.stderr), (0, ""));
}

#[test]
fn input_that_needs_too_much_lookahead_ends_with_a_message() {
    let run = parse("%lookahead *\nS -> a S a | ε", &"a ".repeat(2_000), &["-q", "--max-steps", "100000"]);
    assert!(run.status == 2 && run.stderr.contains("gave up after 100000 steps"), "{run:?}");
}

#[test]
fn a_fixed_lookahead_that_cannot_be_written_as_tests_is_predicted() {
    let grammar = "%lookahead 2\n%prefer S 'a' 'b'\nS : ('a'?)* T ; T : 'b' 'c' | 'b' 'd' ;";
    assert_eq!(parse(grammar, "a a b d", &["--engine", "predictive", "-q"]).status, 0);
}
