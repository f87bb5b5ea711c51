//! `llgram classify`.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::ide::explain;
use serde_json::{Value, json};

use super::theory::{Case, conflicting, full_conflicts};
use crate::support::command::llgram;
use crate::support::random::case_count;

fn classify(text: &str) -> Value {
    llgram(&["classify", "-", "--format", "json"], text).json()
}

/// The least k, the least strong k, and the kinds of proof that there is none.
fn class(text: &str) -> Value {
    let class = classify(text);
    let proofs: Vec<_> =
        class["choices"].as_array().unwrap().iter().filter_map(|choice| choice["proof"].as_str()).collect();
    assert_eq!(class["never"], !proofs.is_empty());
    json!([class["ll"], class["strong_ll"], proofs])
}

#[test]
fn the_least_k_is_that_of_the_oracle_and_never_is_never_wrong() {
    for Case { text, plain } in conflicting(10).take(case_count(40)) {
        let class = explain::classify(&Document::new(&text), 3, &Cancellation::default());
        assert_eq!(class.full.tokens(), (2..=3).find(|&k| full_conflicts(&plain, k).is_empty()), "{text}");
        assert_eq!(class.strong.tokens(), (2..=3).find(|&k| plain.strong_conflicts(k).is_empty()), "{text}");
        let deeper = explain::classify(&Document::new(&text), 9, &Cancellation::default());
        assert!(!(class.is_never && deeper.full.tokens().is_some()), "{text}");
    }
}

#[test]
fn full_and_strong_differ() {
    assert_eq!(class("S -> a A a b | b A b b\nA -> ε | a"), json!([2, 3, []]));
    assert_eq!(class("S -> a S | b"), json!([1, 1, []]));
}

#[test]
fn each_never_has_its_proof() {
    assert_eq!(class("E -> E + n | n"), json!([null, null, ["left-recursion"]]));
    assert_eq!(class("S -> if S T | x\nT -> else S | ε"), json!([null, null, ["ambiguity"]]));
    assert_eq!(class("S -> E + S | E\nE -> num | ( S )"), json!([null, null, ["common-prefix"]]));
    assert_eq!(class("S -> A | B\nA -> o A c | m\nB -> o B d | n"), json!([null, null, ["common-prefix"]]));
    assert_eq!(class("s : 'a'* 'x' | 'a'* 'y' ;"), json!([null, null, ["common-prefix"]]));
    assert_eq!(class("S -> a S a | b S b | ε"), json!([null, null, ["common-prefix"]]));
    assert_eq!(class("S -> a $ | a"), json!([null, null, ["same-input"]]));
}

#[test]
fn a_run_that_ends_is_no_pump() {
    let text = "S -> z z z z z z x | z S";
    assert_eq!(class(text), json!([null, null, []]));
    assert_eq!(llgram(&["classify", "-", "--format", "json", "--max-k", "7"], text).json()["ll"], 7);
}

#[test]
fn a_pump_through_an_unproductive_rule_is_no_proof() {
    assert_eq!(class("S -> A x | A y | z\nA -> a A"), json!([null, null, []]));
}

#[test]
fn an_unreachable_ambiguity_is_no_proof_about_the_grammar() {
    assert_eq!(class("S -> x\nU -> A y | a y\nA -> a")[2], json!([]));
}

#[test]
fn an_answer_that_rests_on_prefer_says_so() {
    let text = "%prefer T else\nS -> if S T | x\nT -> else S | ε";
    assert_eq!(classify(text)["relies_on_prefer"], true);
    assert_eq!(llgram(&["classify", "-"], text).stdout, "<stdin> is LL(1), given what `%prefer` resolves\n");
}

#[test]
fn exits_0_with_conflicts_1_with_a_syntax_error_and_2_with_a_bad_flag() {
    assert_eq!(llgram(&["classify", "-"], "S -> a | a").status, 0);
    assert_eq!(llgram(&["classify", "-"], "s : ('a' ;").status, 1);
    assert_eq!(llgram(&["classify", "-", "--max-k", "0"], "S -> a").status, 2);
}
