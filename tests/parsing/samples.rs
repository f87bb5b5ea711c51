//! `llgram sample`.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::run::{Options, Runner};

use crate::support::command::{Run, example_grammars, llgram};
use crate::support::docs;
use crate::support::random::ebnf_grammars;

fn sample(grammar: &str, options: &[&str]) -> Run {
    llgram(&[&["sample", "-"], options].concat(), grammar)
}

#[track_caller]
fn check_read_back(grammar: &str, options: &[&str]) -> usize {
    let (document, run) = (Document::new(grammar), sample(grammar, options));
    let runner = Runner::new(document.grammar(), document.analysis(), &Cancellation::default()).unwrap();
    let mut lengths = Vec::new();
    for sentence in run.stdout.lines() {
        let parse = runner.parse(sentence, Options::default()).unwrap();
        assert!(parse.is_accepted(), "{grammar}\n{sentence:?}");
        lengths.push(parse.tokens.len());
    }
    assert!(lengths.is_sorted(), "{run:?}");
    lengths.len()
}

#[test]
fn parse_accepts_what_it_prints_and_the_shortest_come_first() {
    for grammar in example_grammars().iter().map(|path| std::fs::read_to_string(path).unwrap()) {
        assert_eq!(check_read_back(&grammar, &["-n", "30"]), 30);
        assert!(check_read_back(&grammar, &["--cover"]) > 0);
    }
    assert!(ebnf_grammars(1).take(15).map(|grammar| check_read_back(&grammar, &[])).sum::<usize>() > 50);
}

#[test]
fn even_where_tokens_hide_each_other_or_spaces_are_not_skipped() {
    let grammars = [
        "%token K /[a-y0-9]+/\n%token W /[a-zA-Z0-9]+/\nS : (K W 'z')+ ;",
        "%skip /_/\n%token N /[0-9]+/\nS : N+ ;",
        "%token G /\\p{Greek}{2}/\nS : G+ EOF | EOF 'never' ;",
        "%prefer A a\nS -> A a b | c S\nA -> a | ε",
    ];
    for grammar in grammars {
        assert_eq!(check_read_back(grammar, &["-n", "5"]), 5, "{grammar}");
    }
}

#[test]
fn a_seed_repeats_and_another_differs() {
    let seeded = |seed| llgram(&["sample", "grammars/json.ll", "--seed", seed], "").stdout;
    assert_eq!(seeded("1"), seeded("1"));
    assert_ne!(seeded("1"), seeded("2"));
}

#[test]
fn a_terminal_without_a_pattern_stands_as_its_own_spelling() {
    let run = sample("S -> id = num | ε", &[]);
    assert_eq!(
        (run.status, &*run.stdout, &*run.stderr),
        (0, "\nid = num\n", "note: found only 2 sentences\n")
    );
}

#[test]
fn it_ends_on_a_grammar_that_would_grow_forever() {
    assert_eq!(check_read_back("S -> S S S S | S S | S | a | ε", &["-n", "8"]), 8);
    assert_eq!(sample("S -> a S | ε", &["-n", "200"]).stdout.lines().count(), 200);
}

#[test]
fn cover_uses_every_alternative_and_names_those_that_it_cannot() {
    let run = sample("S : 'a' X? | 'b'+ | Never ; X : 'c' | 'd' ; Never : 'e' Never ;", &["--cover"]);
    let mut sentences: Vec<_> = run.stdout.lines().collect();
    sentences.sort_unstable();
    assert_eq!(sentences, ["a", "a c", "a d", "b", "b b"]);
    assert_eq!(run.stderr, "note: no sentence covers 2 alternatives in `S` and `Never`\n");
}

#[test]
fn a_grammar_without_sentences_says_so() {
    let run = sample("S -> a S", &[]);
    assert_eq!((run.status, &*run.stderr), (1, "<stdin>: error: `S` derives no sentence\n"));
}

#[test]
fn it_follows_modes_and_nested_tokens() {
    let examples = docs::blocks("docs/tokens.md")
        .into_iter()
        .filter(|block| ["Modes", "Nested tokens"].contains(&&*block.heading));
    assert_eq!(
        examples.map(|example| check_read_back(&example.text, &["-n", "12"])).collect::<Vec<_>>(),
        [12; 3]
    );
}

#[test]
fn tokens_that_others_hide_are_avoided_and_named() {
    let names: Vec<_> = (0..30).map(|n| format!("K{n}")).collect();
    let tokens: String = (0..30).map(|n| format!("%token K{n} /k{n}[a-z0-9]+/\n")).collect();
    let run = sample(&format!("{tokens}S : ({})* ;", names.join(" | ")), &["-n", "40"]);
    assert_eq!(run.stdout.lines().count(), 40);
    assert!(run.stderr.starts_with("note: found no text for `K10`, `K11`"), "{run:?}");
}
