//! Random grammars and their mutants, against the oracle and against the parser.

use std::collections::BTreeSet;

use fastrand::Rng;
use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::run::{Options, Runner};

use super::{Answer, answer};
use crate::support::oracle::{Plain, Word};
use crate::support::random::{pick, plain_grammars, seeded};

const STEPS: u64 = 300_000;
const LENGTH: usize = 4;

/// One symbol of one alternative is dropped, doubled or replaced, or a rule is inlined there.
fn mutant(plain: &Plain, rng: &mut Rng) -> Plain {
    let mut mutant = plain.clone();
    let (_, alternatives) = rng.choice(&mut mutant.rules).unwrap();
    let mut symbols = alternatives.swap_remove(rng.usize(..alternatives.len()));
    if symbols.is_empty() {
        symbols.push("x".into());
    }
    let at = rng.usize(..symbols.len());
    let replacements = match (rng.usize(..5), plain.alternatives(&symbols[at])) {
        (0, _) => vec![Word::new()],
        (1, _) => vec![vec![symbols[at].clone(); 2]],
        (_, Some(bodies)) => bodies.to_vec(),
        _ => vec![vec![pick(rng, &["x", "y", "z"]).into()]],
    };
    alternatives
        .extend(replacements.iter().map(|middle| [&symbols[..at], middle, &symbols[at + 1..]].concat()));
    mutant
}

/// `accepts` says whether a side accepts a sentence.
#[track_caller]
fn check(texts: [&str; 2], accepts: impl Fn(usize, &Word) -> bool) -> Answer {
    let mut sentences = vec![Word::new()];
    for index in 0.. {
        let shorter = sentences[index].clone();
        if shorter.len() == LENGTH {
            break;
        }
        sentences.extend(["x", "y", "z"].map(|token| [&shorter[..], &[token.into()]].concat()));
    }
    let shortest = sentences.iter().find(|sentence| accepts(0, sentence) != accepts(1, sentence));
    let found = answer(texts, STEPS);
    match &found {
        Answer::Different(side, sentence) => {
            assert!(accepts(*side, sentence) && !accepts(1 - side, sentence), "{found:?} for {texts:?}");
            assert_eq!(shortest.unwrap_or(sentence).len(), sentence.len(), "{found:?} for {texts:?}");
        }
        _ => assert_eq!(shortest, None, "{found:?} for {texts:?}"),
    }
    found
}

#[test]
fn every_verdict_agrees_with_the_oracle() {
    let (mut rng, mut kinds) = (seeded(2), BTreeSet::new());
    for first in plain_grammars(2).take(120) {
        let second = mutant(&first, &mut rng);
        let plains = [&first, &second];
        let found =
            check([&first.to_string(), &second.to_string()], |side, sentence| plains[side].accepts(sentence));
        if let Answer::Equal(_) = found {
            for sentence in plains.iter().flat_map(|plain| plain.random_sentences(10, &mut rng)) {
                assert!(
                    first.accepts(&sentence) && second.accepts(&sentence),
                    "{sentence:?}: {first}\n{second}"
                );
            }
        }
        kinds.insert(format!("{found:?}")[..5].to_owned());
    }
    assert!(kinds.contains("Equal") && kinds.contains("Diffe"), "{kinds:?}");
}

/// Holds the verdict to what `llgram parse` accepts.
#[track_caller]
fn check_against_the_parser(texts: [&str; 2]) {
    let (documents, never) = (texts.map(Document::new), Cancellation::default());
    let runners = documents
        .each_ref()
        .map(|document| Runner::new(document.grammar(), document.analysis(), &never).unwrap());
    check(texts, |side, sentence| {
        runners[side].parse(&sentence.join(" "), Options::default()).unwrap().is_accepted()
    });
}

#[test]
fn preferences_count_as_they_do_for_the_parser() {
    let has_conflicts = |plain: &Plain| {
        plain.is_reduced() && plain.left_recursive().is_empty() && !plain.strong_conflicts(1).is_empty()
    };
    for plain in plain_grammars(3).filter(has_conflicts).take(40) {
        let conflicts = plain.strong_conflicts(1).into_iter();
        let lines = conflicts
            .map(|(rule, words)| format!("%prefer {rule} {}\n", Vec::from_iter(words).concat().join(" ")));
        check_against_the_parser([&(lines.collect::<String>() + &plain.to_string()), &plain.to_string()]);
    }
}

#[test]
fn end_markers_count_as_they_do_for_the_parser() {
    let mut rng = seeded(4);
    for plain in plain_grammars(4).take(60) {
        let texts = [&plain, &mutant(&plain, &mut rng)]
            .map(|plain| plain.to_string().replace('z', pick(&mut rng, &["$", "EOF"])));
        check_against_the_parser([&texts[0], &texts[1]]);
    }
}
