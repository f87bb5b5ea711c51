//! The textbook's substitution, and the grammar after each step.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::rewrite::Request;

use super::fixed;
use crate::support::command::llgram;
use crate::support::oracle::Plain;
use crate::support::random::{case_count, plain_grammars};

const DRAGON: &str = "S -> A a | b\nA -> A c | S d | ε\n";

fn texts(text: &str, request: impl Fn(&Document) -> Request) -> Vec<String> {
    let document = Document::new(text);
    let (_, steps) = document.rewrite_steps(&request(&document), &Cancellation::default()).unwrap();
    steps.into_iter().map(|step| step.text.unwrap()).collect()
}

#[test]
fn the_order_decides_which_rule_is_substituted() {
    let in_order = |order| fixed(DRAGON, &["--only", "left-recursion", "--order", order]);
    assert_eq!(in_order("S,A"), "S  -> A a | b\nA  -> b d A' | A'\nA' -> c A' | a d A' | ε\n");
    assert_eq!(
        in_order("A,S"),
        "S  -> A' a S' | b S'\nS' -> d A' a S' | ε\nA  -> S d A' | A'\nA' -> c A' | ε\n"
    );
}

#[test]
fn a_wrong_order_is_a_usage_error() {
    for flags in [["left-recursion", "S,B"], ["left-recursion", "S,S"], ["left-factor", "S"]] {
        let run = llgram(&["fix", "-", "--only", flags[0], "--order", flags[1]], DRAGON);
        assert!(run.status == 2 && run.stderr.contains("--order"), "{run:?}");
    }
}

#[test]
fn each_step_shows_the_grammar_after_it() {
    let in_file_order =
        |document: &Document| Request::RemoveLeftRecursionInOrder(document.grammar().named_rules().collect());
    assert_eq!(texts(DRAGON, in_file_order)[0], "S -> A a | b\nA -> A c | A a d | b d | ε\n");
    assert_eq!(
        texts("E -> E + T | T\nT -> int | int * T\n", |_| Request::MakeLl1),
        [
            "E  -> T E'\nE' -> + T E' | ε\nT  -> int | int * T\n",
            "E  -> T E'\nE' -> + T E' | ε\nT  -> int T'\nT' -> * T | ε\n"
        ]
    );
}

#[test]
fn the_steps_come_in_four_formats() {
    let steps = |format| fixed("E -> E + n | n\n", &["--steps", "--format", format]);
    let (said, grammar) = (
        "Removed the left recursion of `E`; trees no longer nest to the left",
        "E  -> n E'\nE' -> + n E' | ε\n",
    );
    assert_eq!(steps("human"), format!("Step 1\n\n{said}.\n\n    E  -> n E'\n    E' -> + n E' | ε\n"));
    assert_eq!(steps("markdown").trim_end(), format!("### Step 1\n\n{said}.\n\n```text\n{grammar}```"));
    assert!(steps("latex").trim_start().starts_with("\\subsection*{Step 1}") && steps("latex").is_ascii());
    let json: serde_json::Value = serde_json::from_str(&steps("json")).unwrap();
    assert_eq!(json, serde_json::json!({"steps": [{"description": said, "grammar": grammar}]}));
}

#[test]
fn many_steps_are_cut_with_a_count_and_the_last_is_shown() {
    let rules: String = (0..40).map(|n| format!("r{n} : 'a' 'b' | 'a' r{} ;\n", n + 1)).collect();
    let steps = fixed(&format!("{rules}r40 : 'z' ;\n"), &["--steps"]);
    assert!(steps.contains("Step 30\n") && !steps.contains("Step 31\n"), "{steps}");
    assert!(steps.contains("Then 9 more steps, not shown.\n\nStep 40\n"), "{steps}");
}

#[test]
fn on_random_grammars_every_step_keeps_the_language() {
    for plain in plain_grammars(4).filter(Plain::is_reduced).take(case_count(25)) {
        let (text, language) = (plain.to_string(), &plain.languages(4)[plain.start()]);
        for after in texts(&text, |_| Request::MakeLl1) {
            assert!(&Plain::read(&after).languages(4)[plain.start()] == language, "{text}\nbecame\n{after}");
        }
    }
}
