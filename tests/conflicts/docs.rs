//! The examples of `docs/conflicts.md` hold.
//!
//! A block marked `ll` has the code that heads its section, and one marked `ll fixed` has none. A
//! `console` block is a command, and what it prints for the grammar above it.

use std::collections::BTreeSet;

use crate::support::command::{codes, llgram};
use crate::support::docs::blocks;

const PAGE: &str = "docs/conflicts.md";
const CODES: [&str; 14] = [
    "first-first",
    "first-follow",
    "left-recursion",
    "unproductive",
    "syntax",
    "example",
    "limit",
    "ambiguous",
    "unreachable",
    "undefined",
    "duplicate",
    "unused-prefer",
    "reading",
    "not-a-grammar",
];

#[test]
fn every_code_has_a_section_whose_grammars_show_it() {
    let mut shown = BTreeSet::new();
    for block in blocks(PAGE) {
        let code = block.heading.trim_matches('`');
        if block.info == "ll fixed" {
            assert_eq!(codes(&block.text), [""; 0], "{}", block.text);
        } else if block.info == "ll" && CODES.contains(&code) {
            assert!(codes(&block.text).iter().any(|found| found == code), "no {code} in\n{}", block.text);
            shown.insert(code.to_owned());
        }
    }
    assert_eq!(shown, CODES.map(String::from).into());
}

#[test]
fn every_command_prints_what_the_page_shows() {
    let (mut grammar, mut commands) = (String::new(), 0);
    for block in blocks(PAGE) {
        if block.info.starts_with("ll") {
            grammar = block.text;
        } else if block.info == "console" {
            let (command, shown) = block.text.split_once('\n').unwrap();
            let words: Vec<_> = command.split(' ').skip(2).collect();
            let file = words.iter().find(|word| word.ends_with(".ll")).unwrap();
            let arguments: Vec<_> = words.iter().map(|word| if word == file { "-" } else { word }).collect();
            let printed = llgram(&arguments, &grammar).stdout.replace("<stdin>", file);
            assert_eq!(printed.trim_end(), shown.trim_end());
            commands += 1;
        }
    }
    assert!(commands >= 4);
}
