//! Seeded tests over grammars typed without care, and over text that is hardly a grammar.

use fastrand::Rng;
use llgram::document::Document;
use llgram::ide::diagnostics;
use llgram::syntax::TokenKind;

use super::formatted;
use crate::support::random::{case_count, pick, seeded};

const GAPS: &[&str] = &[
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    "  ",
    "\t",
    "\u{a0}",
    "\n ",
    "\n\n   ",
    "\r\n\t",
    " /* c */ ",
    " // c \n  ",
    "\n # c\n ",
    " /* c\n d */ ",
];
const TEXTBOOK: &[&str] =
    &["A", "B'", "id", "<a b>", "+", "(", ")", ";", ":=", "ε", "aAb", "stmt*", "(A)", "||"];
const EBNF: &[&str] = &["a", "long_name", "'x'", "\"+\"", "'\\''", "<a b>", "ε", "$", "@{ code }@ b", "1"];
const ODDITIES: &[&str] = &[
    "|",
    "|",
    "|",
    "->",
    ":",
    "=",
    "::=",
    ";",
    ".",
    ",",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "*",
    "+",
    "?",
    "#",
    "'",
    "\"",
    "/",
    "<",
    ">",
    "%",
    "@",
    "\\",
    "1.",
    "[1]",
    "(2)",
    "%token",
    "%empty",
    "%notation ebnf",
    "/x/",
    "\n",
    "\n",
    "\nA -> ",
    "\nb : ",
    "\u{200b}",
    "\u{feff}",
    "\r",
    "λ",
    "(*",
    "*)",
    "E",
    "T'",
    "word",
];

fn gap(rng: &mut Rng) -> &'static str {
    pick(rng, GAPS)
}

fn choice(rng: &mut Rng, symbols: &[&str], depth: usize) -> String {
    let mut text = String::new();
    for index in 0..rng.usize(1..4) {
        text += if index > 0 { "|" } else { "" };
        for _ in 0..rng.usize(0..4) {
            text += if rng.u8(..4) == 0 { gap(rng) } else { " " };
            if depth > 0 && rng.u8(..4) == 0 {
                let (open, close) = [("(", ")"), ("(", ")*"), ("[", "]"), ("{", "}")][rng.usize(..4)];
                text += &format!("{open}{}{close}", choice(rng, symbols, depth - 1).trim_start());
            } else {
                text += pick(rng, symbols);
            }
        }
        text += if rng.u8(..3) == 0 { gap(rng) } else { " " };
    }
    text
}

fn messy_grammar(rng: &mut Rng) -> String {
    let (symbols, heads, arrow, ending) = match rng.u8(..4) {
        0 => (TEXTBOOK, &["A", "B'", "C"], "->", ""),
        1 => (TEXTBOOK, &["stmt", "<a b>", "1. A"], "::=", ""),
        2 => (EBNF, &["a", "long_name", "[12] b"], "::=", ""),
        _ => (EBNF, &["a", "long_name", "b"], ":", ";"),
    };
    let mut text = String::from(if symbols == EBNF { "%notation  ebnf\n" } else { "" });
    for _ in 0..rng.usize(1..5) {
        text += pick(
            rng,
            &["", "", "", "\n\n", "  ", " // above\n", "%token  ID  /[a-z ]+/ // c\n", "%left\t'+'\n"],
        );
        let (head, space) = (pick(rng, heads), pick(rng, &["", " ", "   "]));
        text += &format!("{head}{space}{arrow}{}{ending}", choice(rng, symbols, 2));
        text += pick(rng, &["\n", "\n", " \n", " // after\n"]);
    }
    text
}

fn damaged(rng: &mut Rng) -> String {
    let mut text = if rng.bool() { messy_grammar(rng) } else { "E -> ".to_owned() };
    for _ in 0..rng.usize(1..12) {
        let offset = text.ceil_char_boundary(rng.usize(..=text.len()));
        text.insert_str(offset, &[pick(rng, ODDITIES), pick(rng, &["", " "])].concat());
    }
    text
}

/// All that a reader can learn from a file, but for positions.
fn meaning(text: &str) -> String {
    let document = Document::new(text);
    let (grammar, tree) = (document.grammar(), document.tree());
    let rules: Vec<_> =
        grammar.named_rules().map(|rule| (grammar.name(rule), grammar.definition(rule))).collect();
    let terminals: Vec<_> = grammar.terminals().map(|terminal| grammar.terminal_name(terminal)).collect();
    let guesses: Vec<_> =
        tree.items().flat_map(|item| item.item.guesses.iter().map(|guess| guess.kind)).collect();
    let mut codes: Vec<_> =
        diagnostics::plain(&document, usize::MAX).shown.iter().map(|found| found.code).collect();
    // Some doubts are about the layout itself.
    codes.retain(|&code| code != diagnostics::Code::Reading);
    codes.sort();
    let mut comments = Vec::new();
    for item in tree.items() {
        let tokens = item.item.tokens.iter().filter(|token| token.kind == TokenKind::Comment);
        comments.extend(
            tokens.map(|token| item.item.text[token.span].trim_end_matches(|c: char| !c.is_ascii_graphic())),
        );
    }
    format!("{rules:?}\n{terminals:?}\n{:?}\n{guesses:?}\n{codes:?}\n{comments:?}", grammar.directives)
}

fn check(text: &str, width: usize) -> String {
    let once = formatted(text, width);
    assert_eq!(meaning(&once), meaning(text), "{text:?} became {once:?}");
    assert_eq!(formatted(&once, width), once, "at width {width}, {text:?} is not a fixed point");
    once
}

#[test]
fn a_blank_line_between_a_cr_and_an_lf_stays_a_line() {
    assert_eq!(check("long -> a\r  \nb -> c\n", 100), "long -> a\r\r\nb -> c\n");
}

#[test]
fn messy_grammars_keep_their_meaning_and_converge_at_once() {
    let mut rng = seeded(1);
    for _ in 0..case_count(400) {
        let text = messy_grammar(&mut rng);
        let once = check(&text, rng.usize(20..70));
        // A leading bar that moves to a new line may be taken for mere layout, so the formatter keeps it.
        let may_lead = |rule: &llgram::syntax::RuleNode| {
            rule.alternatives[0].span.is_empty() && rule.alternatives.len() > 2
        };
        let is_plain = |item: llgram::syntax::ItemRef<'_>| {
            item.errors.is_empty() && item.guesses.is_empty() && !item.rule().is_some_and(may_lead)
        };
        let document = Document::new(&text);
        if document.tree().inferred().is_none() && document.tree().items().all(is_plain) {
            assert!(
                !once.contains(['\t', '\u{a0}']) && !once.contains(" \n"),
                "{text:?} was given up on: {once:?}"
            );
        }
    }
}

#[test]
fn damaged_grammars_keep_their_meaning_and_converge_at_once() {
    let mut rng = seeded(2);
    for _ in 0..case_count(800) {
        check(&damaged(&mut rng), rng.usize(20..70));
    }
}
