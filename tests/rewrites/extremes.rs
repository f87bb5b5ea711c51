//! Grammars on which a naive rewrite overflows its stack, explodes or never ends.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::rewrite::{Refusal, Request};

use super::apply;
use crate::support::command::llgram;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn a_long_ring_loses_its_left_recursion() {
    const COUNT: usize = 3000;
    let ring = lines(COUNT, |index| format!("r{index} -> r{} x | y{index}", (index + 1) % COUNT));
    let run = llgram(&["fix", "-", "--only", "left-recursion"], &ring);
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert!(run.stdout.len() < 3 * ring.len());
}

#[test]
fn a_cycle_on_which_substitution_doubles_with_each_rule_stays_small() {
    const COUNT: usize = 60;
    let cycle = lines(COUNT, |index| {
        format!(
            "r{index} -> r{} a | r{} b | r{} c | d",
            (index + 1) % COUNT,
            (index + 7) % COUNT,
            (index * 13 + 5) % COUNT
        )
    });
    let run = llgram(&["fix", "-", "--only", "left-recursion"], &cycle);
    assert!(run.status == 0 && run.stderr.contains("left-corner transform"), "{}", run.stderr);
    assert!(run.stdout.len() < 3 * cycle.len());
}

#[test]
fn a_cycle_that_is_too_large_either_way_is_refused_with_the_reason() {
    const COUNT: usize = 1500;
    let cycle = lines(COUNT, |index| {
        format!(
            "r{index} -> r{} a | r{} b | r{} c | ( r{index} )",
            (index + 1) % COUNT,
            (index + 77) % COUNT,
            (index * 13 + 5) % COUNT
        )
    })
    .replacen('\n', " | d\n", 1);
    let run = llgram(&["fix", "-", "--only", "left-recursion"], &cycle);
    assert!(run.status == 1 && run.stderr.contains("too large for the step budget"), "{}", run.stderr);
    assert!(run.stdout == cycle);
}

#[test]
fn prefixes_that_nest_deeper_than_brackets_may_go_into_rules() {
    let alternatives: Vec<_> = (1..300).map(|length| "'a' ".repeat(length)).collect();
    let run = llgram(&["fix", "-"], format!("s : {} ;\n", alternatives.join("| ")));
    assert_eq!(run.status, 0, "{}", run.stderr);
}

#[test]
fn an_inlining_that_would_multiply_without_end_is_refused() {
    let text = format!("S -> {}\n‸B -> x | y\n", "B ".repeat(40));
    assert!(apply("Inline", &text).unwrap_err().contains("budget"));
}

#[test]
fn cancelled_work_gives_no_edits() {
    let cancellation = Cancellation::default();
    let document = Document::new("E -> E + T | T\nT -> x | x y\n");
    let splice = document.rewrite(&Request::MakeLl1, &cancellation, &mut |_| cancellation.cancel());
    assert_eq!(splice.unwrap_err(), Refusal::Exhausted);
}
