//! Pairs of grammars whose relation is known.

use llgram::compare::Proof;

use super::{Answer, answer};

const STEPS: u64 = 5_000_000;

#[track_caller]
fn assert_equal(first: &str, second: &str) {
    for texts in [[first, second], [second, first]] {
        let found = answer(texts, STEPS);
        assert!(matches!(found, Answer::Equal(_)), "{found:?} for {texts:?}");
    }
}

/// Only `first` accepts `sentence`, and that is the difference found.
#[track_caller]
fn assert_only_first(first: &str, second: &str, sentence: &str) {
    let tokens: Vec<_> = sentence.split_whitespace().map(String::from).collect();
    assert_eq!(answer([first, second], STEPS), Answer::Different(0, tokens.clone()));
    assert_eq!(answer([second, first], STEPS), Answer::Different(1, tokens));
}

const SUMS: &str = "E -> E + T | T\nT -> id | ( E )\n";
const DANGLING_ELSE: &str = "stmt -> if c stmt tail | x\ntail -> else stmt | ε\n";

#[test]
fn a_tail_that_forgets_itself() {
    assert_only_first(SUMS, "E -> T E'\nE' -> + T | ε\nT -> id | ( E )\n", "id + id + id");
    assert_equal(SUMS, "E -> T E'\nE' -> + T E' | ε\nT -> id | ( E )\n");
}

#[test]
fn names_and_order_do_not_matter() {
    let renamed = "sum -> term | sum + term\nterm -> ( sum ) | id\n";
    assert_eq!(answer([SUMS, renamed], STEPS), Answer::Equal(Proof::SameRules));
}

#[test]
fn ambiguous_grammars_equal_their_unambiguous_forms() {
    let levels = "sum : term ('+' term)* ;\nterm : atom ('*' atom)* ;\natom : '(' sum ')' | 'id' ;\n";
    assert_equal("E -> E + E | E * E | ( E ) | id\n", levels);
    assert_equal("S -> S S | ( S ) | ε\n", "B -> ( B ) B | ε\n");
    assert_equal("S -> if c S | if c S else S | x\n", DANGLING_ELSE);
}

#[test]
fn indirect_and_hidden_left_recursion() {
    assert_equal(
        "S -> A a | b\nA -> A c | S d | ε\n",
        "S -> A a | b\nA -> b d R | R\nR -> c R | a d R | ε\n",
    );
    assert_equal("S -> N S x | y\nN -> ε\n", "S : 'y' 'x'* ;\n");
}

#[test]
fn ll1_grammars_whose_stacks_do_not_line_up() {
    // Both derive aⁿ c (b d)ⁿ b, but one pushes `b d` for each `a`, and the other `d b`.
    assert_equal("S -> A b\nA -> a A B | c\nB -> b d\n", "S -> a S D | c b\nD -> d b\n");
    assert_equal(
        "S -> A b O\nA -> a A B | c\nB -> b O d\nO -> o | ε\n",
        "S -> a S D | c b O\nD -> d b O\nO -> o | ε\n",
    );
}

#[test]
fn a_difference_far_in_is_found_and_is_the_shortest() {
    let bounded = "S : Five Five Five Five Five Five ;\nFive : 'a'? 'a'? 'a'? 'a'? 'a'? ;\n";
    assert_only_first("S -> a S | ε\n", bounded, &"a ".repeat(31));
}

#[test]
fn the_empty_sentence_and_the_empty_language() {
    assert_only_first("S -> a S | ε\n", "S -> a S | a\n", "");
    assert_only_first("S -> a\n", "S -> a S\n", "a");
    assert_equal("S -> a S\n", "S -> S b\n");
}

#[test]
fn sentences_too_long_to_write_are_not_called_equal() {
    let doubling = |last: &str| {
        let rules: String = (0..40).map(|level| format!("R{level}x -> R{0}x R{0}x\n", level + 1)).collect();
        format!("{rules}R40x -> {last}\n")
    };
    assert_eq!(answer([&doubling("a"), &doubling("a a")], 200_000), Answer::Unknown);
}

#[test]
fn every_start_symbol_counts() {
    assert_equal("%start A B\nA -> a\nB -> b\n", "S -> a | b\n");
    assert_only_first("%start A B\nA -> a\nB -> b\n", "A -> a\nB -> b\n", "b");
}

#[test]
fn an_end_marker_matches_only_the_end_of_input() {
    assert_equal(&format!("S -> E $\n{SUMS}"), SUMS);
    assert_equal("s : line+ ;\nline : 'x' (';' | EOF) ;\n", "s : 'x' (';' 'x')* ';'? ;\n");
    assert_only_first("S -> a b\n", "S -> a $ b\n", "a b");
    assert_only_first("s : 'a' '$' ;\n", "s : 'a' $ 'b' ;\n", "a '$'");
}

#[test]
fn a_preference_that_loses_nothing_changes_nothing() {
    assert_equal(&format!("%prefer tail else\n{DANGLING_ELSE}"), "S -> if c S | if c S else S | x\n");
    assert_equal("%prefer e '+'\ne : u ('+' u)* ;\nu : 'not' e | 'x' ;\n", "E -> E + E | not E | x\n");
}

#[test]
fn a_preference_that_loses_a_sentence_is_a_difference() {
    let rules = "S -> A a\nA -> a | ε\n";
    assert_only_first(rules, &format!("%prefer A a\n{rules}"), "a");
    assert_equal(&format!("%prefer A a\n{rules}"), "S -> a a\n");
    assert_only_first("%prefer S a\nS -> a b | a c c\n", "%prefer S a\nS -> a c c | a b\n", "a b");
}

#[test]
fn a_preference_that_loses_sentences_is_the_same_under_other_names() {
    assert_equal(
        "%prefer L a\nS -> L a b | c S\nL -> a L | ε\n",
        "%prefer M a\nT -> M a b | c T\nM -> a M | ε\n",
    );
}

#[test]
fn a_token_is_the_terminal_of_its_spelling() {
    assert_equal("%token PLUS '+'\ns : 'x' (PLUS 'x')* ;\n", "S -> S + x | x\n");
    assert_equal("%token PLUS '+'\ns : PLUS ;\n", "s : PLUS ;\n");
    assert_equal("%token NUM /[0-9]+/\ns : NUM ;\n", "%token NUMBER /[0-9]+/\ns : NUMBER ;\n");
    assert_only_first("%token OP '+'\ns : OP ;\n", "%token OP '-'\ns : OP OP ;\n", "OP");
    let swapped = ["%token A 'a'\n%token B 'b'\ns : A B ;\n", "%token A 'b'\n%token B 'a'\ns : A B ;\n"];
    assert!(matches!(answer(swapped, STEPS), Answer::Different(..)));
}

#[test]
fn one_changed_rule_among_ambiguous_ones_is_proved_alone() {
    let rest = "P -> a P a | b P b | P P | x | [ List ]\n";
    let found =
        answer([&format!("{rest}List -> List , P | P\n"), &format!("{rest}List -> P , List | P\n")], STEPS);
    assert!(matches!(found, Answer::Equal(_)), "{found:?}");
}

#[test]
fn a_slip_deep_in_a_wide_grammar_is_found_by_coverage() {
    let grammar = |last: &str| {
        let level = |level: usize| {
            let operators: String =
                (0..8).map(|index| format!(" | L{level}x op{level}_{index} L{level}x")).collect();
            format!("L{level}x -> leaf{level} | open L{}x close{operators}\n", level + 1)
        };
        (0..12).map(level).collect::<String>() + &format!("L12x -> {last}\n")
    };
    let Answer::Different(0, sentence) = answer([&grammar("end | end end"), &grammar("end")], 1_000_000)
    else {
        panic!()
    };
    assert_eq!(sentence.len(), 26);
}

#[test]
fn without_a_budget_the_answer_is_unknown() {
    assert_eq!(answer([SUMS, "E -> id\n"], 0), Answer::Unknown);
}
