//! The text, JSON, Markdown, CSV and LaTeX forms of the sets and the table.

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::{DANGLING_ELSE, assert_holds, print};
use crate::support::command::llgram;

#[test]
fn conflicts_are_marked_without_colour_and_do_not_fail_the_command() {
    let table = print("table", DANGLING_ELSE, &[]);
    assert_holds(&table, &["! tail → else stmt", "! tail → ε", "Not LL(1): 1 cell with a conflict."]);
    assert!(!table.contains('\x1b'));
}

#[test]
fn a_resolved_cell_keeps_both_productions_and_names_the_winner() {
    let grammar = format!("{DANGLING_ELSE}%prefer tail else\n");
    assert_holds(
        &print("table", &grammar, &[]),
        &["✓ tail → else stmt", "✗ tail → ε", "1 cell resolved by %prefer"],
    );
    assert_holds(&print("sets", &grammar, &[]), &["✓ { else }", "✗ { else }"]);
    let table = llgram(&["table", "-", "--format", "json"], grammar).json();
    assert_eq!(table["cells"]["tail"]["else"], json!([3, 4]));
    assert_eq!(table["preferred"], json!({"tail": {"else": 3}}));
}

#[test]
fn left_recursion_is_not_called_ll1_when_it_fills_no_cell_twice() {
    assert_holds(&print("table", "A -> A x\n", &[]), &["Not LL(1): A is left-recursive."]);
}

#[test]
fn productions_are_numbered_in_file_order_when_a_rule_comes_in_parts() {
    let sets = llgram(&["sets", "-", "--format", "json"], "S -> A b\nA -> a\nS -> c\nA -> ε\n").json();
    let predicted: Vec<_> = (0..4).map(|index| &sets["productions"][index]["predict"]).collect();
    assert_eq!(json!(predicted), json!([["a", "b"], ["a"], ["c"], ["b"]]));
    assert_eq!(sets["rules"]["A"], json!({"nullable": true, "first": ["a"], "follow": ["b"]}));
}

#[test]
fn wide_characters_keep_the_columns_straight() {
    let table = print("table", "文 : '日本' 文 | '😀' | 'x' ;\n", &[]);
    let bars =
        |line: &str| line.match_indices(['│', '┼']).map(|(at, _)| line[..at].width()).collect::<Vec<_>>();
    let lines: Vec<_> = table.lines().take(3).map(bars).collect();
    assert_eq!(lines[0].len(), 4);
    assert!(lines.iter().all(|line| *line == lines[0]), "{table}");
}

#[test]
fn terminals_that_look_like_the_punctuation_of_a_set_are_quoted() {
    let sets = print("sets", "s : ',' | '}' | 'a b' | 'ε' | ;\n", &[]);
    assert_holds(&sets, &["{ ',', 'a b', '}', 'ε', ε }"]);
}

#[test]
fn groups_are_listed_with_what_they_stand_for() {
    let sets = print("sets", "list : 'x' (',' ('y' | 'z'))* ;\n", &[]);
    assert_holds(&sets, &["list.1  ( , list.2 )*", "list.2  ( y | z )"]);
}

#[test]
fn the_table_of_a_large_grammar_grows_with_its_filled_cells() {
    let grammar: String =
        (0..2000).map(|index| format!("Link{index} -> t{index} Link{} | end\n", index + 1)).collect();
    for format in ["human", "markdown", "csv", "latex"] {
        let table = print("table", &grammar, &["--format", format]);
        assert!(table.contains("t1999") && table.len() < 1_000_000, "{format}: {} bytes", table.len());
    }
}

#[test]
fn a_layout_can_be_asked_for() {
    assert_holds(
        &print("table", DANGLING_ELSE, &["--layout", "numbers"]),
        &["3    tail → else stmt", "│ ! 3 "],
    );
    assert_holds(
        &print("table", DANGLING_ELSE, &["--layout", "list"]),
        &["tail  { else }   ! tail → else stmt"],
    );
}

#[test]
fn markdown_keeps_terminals_and_names_as_text() {
    let grammar = "a_b : '<script>' | '|' | '`' | '\\\\|' | <i> ;\n<i> : '_' ;\n";
    let table = print("table", grammar, &["--format", "markdown"]);
    let header = "| Rule | `<script>` | `\\|` | `` ` `` | <code>&#92;&#124;</code> | `_` | `$` |\n";
    assert_holds(&table, &[header, "| a\\_b |", "| &lt;i&gt; |"]);
}

#[test]
fn csv_holds_no_formula_and_no_date() {
    let grammar = "s : '=1+1' | '@sum' | '-' | '1/2' | '007' | '7' | 'a;=b' | '\"' | ',' ;\n";
    let table = print("table", grammar, &["--format", "csv"]);
    assert_eq!(table.lines().next(), Some(r#"Rule,'=1+1','@sum','-','1/2','007',7,"a;=b","""",",",$"#));
    assert_eq!(table.lines().count(), 2);
}

#[test]
fn latex_escapes_its_special_characters() {
    let grammar = "a_b : '%' | '\\\\' | '_#&' | '{}' | '--' | 'λ' | '日' ;\n";
    let wanted = [
        r"\textit{a\_b}",
        r"\texttt{\%}",
        r"\texttt{\textbackslash{}}",
        r"\texttt{\_\#\&}",
        r"\texttt{\{\}}",
        r"\texttt{-{}-}",
        r"\texttt{$\lambda$}",
        r"\providecommand{\llgramchar}",
        r"\llgramchar{日}{65E5}",
    ];
    assert_holds(&print("table", grammar, &["--format", "latex"]), &wanted);
}

#[test]
fn a_broken_rule_is_reported_and_the_others_are_still_printed() {
    for command in ["sets", "table", "report"] {
        let run = llgram(&[command, "-"], "good : 'kept' ;\nbad : ( 'x' ;\n");
        assert_eq!(run.status, 1);
        assert!(run.stdout.contains("kept") && run.stderr.contains("syntax"), "{run:?}");
    }
}

#[test]
fn why_takes_a_token_by_its_spelling_even_if_that_looks_like_a_flag() {
    let grammar = "%token MINUS '-'\ns : a MINUS ;\na : 'x' ;\n";
    assert_holds(
        &print("sets", grammar, &["--why", "a", "-"]),
        &["is not in FIRST", "is in FOLLOW", "<stdin>:2:7"],
    );
    let chains = llgram(&["sets", "-", "--why", "s", "$", "--format", "json"], grammar).json();
    assert_eq!((&chains["first"], &chains["follow"][0]["line"]), (&json!([]), &json!(2)));
}

#[test]
fn why_offers_the_nearest_names_for_an_unknown_one() {
    let run = llgram(&["sets", "-", "--why", "tail", "esle"], DANGLING_ELSE);
    assert_eq!(run.status, 2);
    assert_holds(&run.stderr, &["has no token `esle`; it has `else`"]);
}
