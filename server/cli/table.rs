//! `llgram table`.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::output::{self, Failure, Verdict};
use super::source::Source;

#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    #[arg(long)]
    format: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Failure> {
    let (source, verdict) = Source::read_despite_errors(&arguments.file)?;
    let (grammar, analysis) = (source.document.grammar(), source.document.analysis());
    let order = source.document.productions_in_order();
    let numbers: FxHashMap<_, usize> = order.iter().copied().zip(1..).collect();
    let (mut productions, mut cells) = (Vec::new(), Map::<String, Value>::new());
    for &(rule, index) in &order {
        let label = grammar.rule_label(rule);
        let symbols: Vec<_> =
            grammar.productions(rule)[index].iter().map(|&symbol| grammar.label(symbol)).collect();
        productions.push(json!({"number": numbers[&(rule, index)], "rule": label, "symbols": symbols}));
        if index == 0 {
            let row = analysis.row(grammar, rule).into_iter().map(|cell| {
                let chosen = cell.productions.iter().map(|&index| numbers[&(rule, index)]);
                (grammar.terminal_label(cell.token).into_owned(), chosen.collect::<Value>())
            });
            cells.insert(label.into(), row.collect());
        }
    }
    let start: Vec<_> = grammar.starts().iter().map(|&rule| grammar.name(rule)).collect();
    output::print(&format!("{}\n", json!({"start": start, "productions": productions, "cells": cells})))?;
    Ok(verdict)
}
