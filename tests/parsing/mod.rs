//! `llgram parse`, `llgram sample`, and the `%accept` and `%reject` lines.

mod adaptive;
mod ast;
mod engines;
mod examples;
mod extremes;
mod output;
mod recovery;
mod samples;
mod tokens;

use crate::support::command::{Run, llgram};

const ENGINES: [&str; 3] = ["predictive", "backtracking", "general"];

fn parse(grammar: &str, input: &str, options: &[&str]) -> Run {
    llgram(&[&["parse", "-", "--input", input], options].concat(), grammar)
}

/// Each engine accepts the first inputs and rejects the second.
#[track_caller]
fn check_language(grammar: &str, accepted: &[&str], rejected: &[&str]) {
    for engine in ENGINES {
        for (inputs, status) in [(accepted, 0), (rejected, 1)] {
            for input in inputs {
                let run = parse(grammar, input, &["--engine", engine]);
                assert_eq!(run.status, status, "{engine} on {input:?}: {run:?}");
                assert_eq!(
                    run.stderr.contains("error: expected"),
                    status == 1,
                    "{engine} on {input:?}: {run:?}"
                );
            }
        }
    }
}
