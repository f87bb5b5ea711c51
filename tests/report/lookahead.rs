//! The sets and the table for more than one token.

use serde_json::json;

use super::{CONTEXTUAL, assert_holds, print};
use crate::support::command::llgram;

#[test]
fn words_are_arrays_that_stop_at_the_end_of_input() {
    let sets = llgram(&["sets", "-", "-k", "2", "--format", "json"], CONTEXTUAL).json();
    assert_eq!(
        sets["rules"]["A"],
        json!({"nullable": true, "first": [["a"]], "follow": [["a", "b"], ["b", "b"]]})
    );
    assert_eq!(sets["rules"]["S"]["follow"], json!([["$"]]));
}

#[test]
fn a_grammar_that_is_not_strong_gets_a_row_for_each_context() {
    let table = llgram(&["table", "-", "-k", "2", "--format", "json"], CONTEXTUAL).json();
    assert_eq!(table["cells"]["A[1]"], json!({"a a": [4], "a b": [3]}));
    assert_eq!(table["cells"]["A[2]"], json!({"a b": [4], "b b": [3]}));
    assert_eq!(table["rows"]["S"]["calls"], json!({"1": ["A[1]"], "2": ["A[2]"]}));
    assert_eq!(table["rows"]["A[2]"]["follow"], json!([["b", "b"]]));
}

#[test]
fn the_files_own_lookahead_is_the_default() {
    let grammar = format!("%lookahead 2\n{CONTEXTUAL}");
    assert_holds(&print("table", &grammar, &[]), &["LL(2): no cell has a conflict."]);
    assert_holds(&print("table", &grammar, &["-k", "1"]), &["Not LL(1)"]);
    assert_holds(&print("sets", &grammar, &[]), &["FOLLOW_2"]);
}

#[test]
fn a_parse_uses_the_row_of_its_context() {
    let page = print("report", &format!("%lookahead 2\n{CONTEXTUAL}"), &["--input", "b a b b"]);
    assert_holds(&page, &["✓ LL(2)", "[<var>A[2]</var>, <kbd>a</kbd> <kbd>b</kbd>]"]);
}

#[test]
fn a_lookahead_out_of_range_is_refused() {
    for k in ["0", "33"] {
        let run = llgram(&["table", "-", "-k", k], CONTEXTUAL);
        assert_eq!(run.status, 2);
        assert_holds(&run.stderr, &["is not in 1.."]);
    }
}

#[test]
fn a_report_marks_no_conflict_in_a_grammar_that_it_accepts() {
    let keywords: Vec<_> = (0..400).map(|number| format!("k{number}")).collect();
    let too_large = format!("%lookahead 4\nS -> a b c x K K K K | a b c y\nK -> {}\n", keywords.join(" | "));
    for grammar in [too_large, format!("%lookahead 2\n{CONTEXTUAL}"), "%lookahead *\nE -> E + n | n\n".into()]
    {
        let page = llgram(&["report", "-"], &grammar).stdout;
        assert!(page.contains("verdict good") && page.contains("mark later"), "{grammar}");
        assert!(!page.contains("mark conflict"), "{grammar}");
    }
}

#[test]
fn the_table_under_adaptive_lookahead_says_which_cells_need_more() {
    let table = print("table", "%lookahead *\nE -> E + n | n\n", &[]);
    assert_holds(&table, &["» E → n", "LL(*), with 1 cell decided by more than 1 token."]);
}
