//! `llgram sets`.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::output::{self, Failure, Verdict};
use super::source::Source;
use crate::analysis::TokenSet;

#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    #[arg(long)]
    format: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Failure> {
    let (source, verdict) = Source::read_despite_errors(&arguments.file)?;
    let (grammar, analysis) = (source.document.grammar(), source.document.analysis());
    let labels = |set: &TokenSet| -> Vec<_> {
        grammar.sorted(set.iter()).into_iter().map(|token| grammar.terminal_label(token)).collect()
    };
    let mut rules = Map::<String, Value>::new();
    for rule in source.document.rules_in_order() {
        let (first, follow) = (labels(analysis.first(rule)), labels(analysis.follow(rule)));
        let sets = json!({"nullable": analysis.is_nullable(rule), "first": first, "follow": follow});
        rules.insert(grammar.name(rule).into(), sets);
    }
    output::print(&format!("{}\n", json!({"rules": rules})))?;
    Ok(verdict)
}
