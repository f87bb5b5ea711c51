//! `llgram compare`: the command from outside, and its verdicts against the oracle.

mod command;
mod properties;
mod rewrites;
mod verdicts;

use llgram::common::{Budget, Cancellation};
use llgram::compare::{self, Outcome, Proof, Side};
use llgram::document::Document;
use llgram::run::Runner;

#[derive(Debug, PartialEq)]
pub enum Answer {
    /// The side that accepts the sentence, and its terminals.
    Different(usize, Vec<String>),
    Equal(Proof),
    Unknown,
}

/// Compares two texts within `steps`.
pub fn answer(texts: [&str; 2], steps: u64) -> Answer {
    let (documents, never) = (texts.map(Document::new), Cancellation::default());
    let runners = [0, 1]
        .map(|side| Runner::new(documents[side].grammar(), documents[side].analysis(), &never).unwrap());
    let sides = [0, 1].map(|side| Side { document: &documents[side], runner: &runners[side] });
    match compare::compare(sides, &mut Budget::new(steps, &never), &mut |_| {}).outcome {
        Outcome::Different(found) => {
            let grammar = documents[found.accepted_by].grammar();
            let labels = found
                .sentence
                .iter()
                .map(|ids| grammar.terminal_label(ids[found.accepted_by].unwrap()).into());
            Answer::Different(found.accepted_by, labels.collect())
        }
        Outcome::Equal(proof) => Answer::Equal(proof),
        Outcome::Unknown(_) => Answer::Unknown,
    }
}
