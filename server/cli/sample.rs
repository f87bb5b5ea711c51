//! `llgram sample`: sentences of a grammar, one a line.

use std::path::PathBuf;

use super::output::{self, Failure, Status};
use super::parse::{refuse, runner};
use super::source::Source;
use crate::grammar::{RuleId, TerminalId};
use crate::ide::wording;
use crate::run::sample::{self, Samples};

const MAX_NAMED: usize = 8;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram sample grammar.ll                 ten sentences, shortest first
  llgram sample grammar.ll -n 100 --seed 7
  llgram sample grammar.ll --cover         sentences that between them use every alternative

An empty line is the empty sentence.")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// How many sentences, if the grammar has that many
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10, conflicts_with = "cover")]
    count: usize,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Use every alternative, option and loop at least once
    #[arg(long)]
    cover: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let source = Source::read_grammar(&arguments.file)?;
    let runner = runner(&source, source.document.grammar(), source.document.analysis())?;
    let found = if arguments.cover {
        sample::cover(&runner, arguments.seed).map(|coverage| (coverage.samples, coverage.missed))
    } else {
        sample::sample(&runner, arguments.count, arguments.seed).map(|samples| (samples, Vec::new()))
    };
    let (Samples { sentences, is_cut_short, hidden }, missed) =
        found.map_err(|refusal| refuse(&source, &refusal))?;
    output::stream(|out| sentences.iter().try_for_each(|sentence| writeln!(out, "{sentence}")))?;

    let count = wording::counted(sentences.len(), "sentence");
    if is_cut_short {
        output::note(format!(
            "note: the step budget ended after {count}; the rest would be too long or too many"
        ));
    } else if sentences.is_empty() && arguments.count > 0 {
        output::note("error: found no sentence that `llgram parse` reads back; one token may hide another");
    } else if sentences.len() < arguments.count && !arguments.cover {
        output::note(format!("note: found only {count}"));
    }
    note_hidden(&source, &hidden);
    note_missed(&source, &missed);
    Ok(Status::faulty_if(is_cut_short || (sentences.is_empty() && arguments.count > 0)))
}

fn note_hidden(source: &Source, hidden: &[TerminalId]) {
    if !hidden.is_empty() {
        let name =
            |&terminal: &TerminalId| wording::code(&source.document.grammar().terminal_label(terminal));
        let names = wording::listed(hidden.iter().map(name), MAX_NAMED, "and");
        output::note(format!(
            "note: found no text for {names}: another token takes it, or the mode is never entered"
        ));
    }
}

fn note_missed(source: &Source, missed: &[(RuleId, usize)]) {
    let grammar = source.document.grammar();
    let mut rules: Vec<_> = missed.iter().map(|&(rule, _)| grammar.owner(rule)).collect();
    rules.sort_unstable();
    rules.dedup();
    if !rules.is_empty() {
        let names =
            wording::listed(rules.iter().map(|&rule| wording::code(grammar.name(rule))), MAX_NAMED, "and");
        output::note(format!(
            "note: no sentence covers {} in {names}",
            wording::counted(missed.len(), "alternative")
        ));
    }
}
