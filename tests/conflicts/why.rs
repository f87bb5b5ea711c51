//! Why a token is in FIRST or FOLLOW.

use llgram::document::Document;
use llgram::ide::explain::{self, Chain};

use super::theory::{Case, cases};

/// The facts, and under each its links with their lines and columns.
fn lines(document: &Document, chains: &[Chain]) -> Vec<String> {
    let mut lines = Vec::new();
    for chain in chains {
        lines.push(chain.fact.clone());
        for link in &chain.links {
            let (line, column) = document.line_and_column(link.range.start);
            lines.push(format!("{line}:{column} {}", link.text));
        }
    }
    lines
}

fn why(text: &str, rule: &str, token: &str) -> Vec<String> {
    let document = Document::new(text);
    let grammar = document.grammar();
    let chains =
        explain::why(&document, grammar.rule_named(rule).unwrap(), grammar.terminal_labelled(token).unwrap());
    lines(&document, &chains)
}

#[test]
fn a_chain_goes_up_through_follow_and_down_through_first() {
    assert_eq!(
        why("S -> A Gap C\nA -> a B Gap\nB -> b\nGap -> g | ε\nC -> Gap c\n", "B", "c"),
        [
            "`c` is not in FIRST(`B`)",
            "`c` is in FOLLOW(`B`)",
            "2:8 `B` can end `A` in `a B Gap`, since `Gap` can be empty",
            "1:12 `A` can be followed by `C` in `A Gap C`, since `Gap` can be empty",
            "5:10 `C` can start with `c` in `Gap c`, since `Gap` can be empty",
        ]
    );
}

#[test]
fn the_end_of_input_comes_from_the_start_symbol() {
    assert_eq!(
        why("S -> a T\nT -> t\n", "T", "$")[2..],
        ["1:8 `T` can end `S` in `a T`", "1:1 `S` is a start symbol, so the input can end after it"]
    );
}

#[test]
fn a_loop_is_named_as_it_is_written() {
    assert_eq!(
        why("list : (',' item)+ ;\nitem : 'i' ;\n", "item", ",")[2..],
        [
            "1:18 `item` can be followed by another round of `(',' item)+`",
            "1:9 `(',' item)+` can start with `,`"
        ]
    );
}

#[test]
fn a_hover_explains_both_sides_of_a_conflict() {
    let text = "stmt -> if c stmt tail | x\ntail -> else stmt | ε\n";
    let document = Document::new(text);
    assert_eq!(
        lines(&document, &explain::why_conflict(&document, text.find('ε').unwrap())),
        [
            "`tail` can be empty, and `else` is in FOLLOW(`tail`)",
            "1:19 `tail` can end `stmt` in `if c stmt tail`",
            "1:19 `stmt` can be followed by `tail` in `if c stmt tail`",
            "2:9 `tail` can start with `else` in `else stmt`",
            "`else` is in FIRST(`else stmt`)",
            "2:9 `tail` can start with `else` in `else stmt`",
        ]
    );
    assert_eq!(explain::why_conflict(&document, 10), []);
}

#[test]
fn there_is_a_chain_exactly_for_the_members_of_a_set() {
    for Case { text, plain } in cases(13).take(100) {
        let document = Document::new(&text);
        let (grammar, sets) = (document.grammar(), [plain.first(1), plain.follow(1)]);
        for (rule, token) in
            grammar.named_rules().flat_map(|rule| grammar.terminals().map(move |token| (rule, token)))
        {
            for (chain, set) in explain::why(&document, rule, token).iter().zip(&sets) {
                let is_member =
                    set[grammar.name(rule)].contains(&vec![grammar.terminal_label(token).into_owned()]);
                assert_eq!(!chain.links.is_empty(), is_member, "{} in\n{text}", chain.fact);
            }
        }
    }
}

#[test]
fn a_long_chain_loses_its_middle() {
    let text: String = (0..5_000).map(|number| format!("r{number} -> r{} x\n", number + 1)).collect();
    let lines = why(&text, "r0", "r5000");
    assert!(lines.len() < 210 && lines.iter().any(|line| line.ends_with("through 4,800 more productions")));
}
