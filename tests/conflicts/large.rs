//! Examples that are too long to build, and files with very many conflicts.

use serde_json::json;

use crate::support::command::{check, llgram};

/// `d0` derives one sentence, of 2^`depth` tokens.
fn doubling(depth: usize) -> String {
    (0..depth).map(|level| format!("d{level} -> d{0} d{0}\n", level + 1)).collect()
}

#[test]
fn a_prefix_of_2_to_the_60_tokens_is_cut() {
    let found = check(format!("top -> d0 pick\npick -> x | x y\n{}", doubling(60)));
    let example = &found[0]["example"];
    assert_eq!(
        (&example["cut"], &example["prefix"][0], &example["prefix"][1]),
        (&json!(true), &json!("…"), &json!("d60"))
    );
    assert!(found[0]["notes"][0].as_str().unwrap().contains("(after 1,152,921,504,606,846,976 tokens)"));
}

#[test]
fn a_huge_part_of_both_trees_stands_as_its_rule() {
    let found = check(format!("top -> d0 A | d0 B\nA -> x\nB -> x\n{}", doubling(70)));
    assert!(found[0]["notes"][0].as_str().unwrap().ends_with(" …\n  d0 A[ x ]\n  d0 B[ x ]"), "{}", found[0]);
}

#[test]
fn a_huge_tree_of_the_empty_sentence_is_not_built() {
    let found = check(format!("top -> x d0 | x\n{}d60 -> ε\n", doubling(60)));
    assert_eq!(found[0]["example"]["sentences"], json!([["x"]]));
}

#[test]
fn a_conflict_at_the_end_of_a_long_chain_has_its_example() {
    let chain: String = (0..10_000).map(|number| format!("r{number} -> r{}\n", number + 1)).collect();
    let found = check(format!("top -> a r0 e\n{chain}r10000 -> e | ε\n"));
    assert_eq!(found[0]["example"]["sentences"], json!([["a", "e", "e"], ["a", "e"]]));
}

#[test]
fn each_of_a_thousand_ambiguities_is_found() {
    let keywords: Vec<_> = (0..1_000).map(|number| format!("k{number} s{number}")).collect();
    let rules = (0..1_000)
        .map(|number| format!("s{number} -> if s{number} t{number} | x\nt{number} -> else x | ε\n"));
    let found = check(format!("top -> {}\n{}", keywords.join(" | "), rules.collect::<String>()));
    assert_eq!(found.iter().filter(|record| record["example"]["ambiguous"] == true).count(), 1_000);
}

#[test]
fn a_list_of_keywords_counts_as_one_token_but_hides_no_keyword() {
    let keywords: Vec<_> = (0..200).map(|number| format!("k{number}")).collect();
    let least_k = |rules: &str| {
        let text = format!("{rules}\nK -> {}\n", keywords.join(" | "));
        llgram(&["classify", "-", "--format", "json", "--max-k", "6"], text).json()["ll"].clone()
    };
    assert_eq!(least_k("S -> K K K K x | K K K K y"), 5);
    assert_eq!(least_k("S -> K K x y | K k77 x z | K K w"), 4);
}

#[test]
fn the_same_file_gets_the_same_words() {
    let text = "S -> E + S | E | A\nE -> num | ( S )\nA -> ( A ] | num num\n";
    assert_eq!(llgram(&["check", "-"], text).stdout, llgram(&["check", "-"], text).stdout);
}
