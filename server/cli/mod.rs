//! The command line. Each subcommand is one file, with its `Arguments` and its `run`.

mod check;
mod classify;
mod compare;
mod compared_file;
mod comparison_notes;
mod comparison_text;
mod destination;
mod excerpt;
mod files;
mod fix;
mod fmt;
mod generate;
mod import;
mod output;
mod parse;
mod progress;
mod reading;
mod report;
mod sample;
mod sets;
mod source;
mod table;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::lsp;
use output::{Failure, Status};

#[derive(Parser)]
#[command(name = "llgram", version, after_help = EXAMPLES, arg_required_else_help = true)]
/// Checks, explains, repairs and runs LL grammars in .ll files.
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  llgram check grammar.ll                  show each conflict, with an input that runs into it
  llgram fix grammar.ll --diff             see what it takes to make the grammar LL(1)
  llgram compare old.ll new.ll             check a rewrite of your own
  llgram sets grammar.ll                   nullable, FIRST, FOLLOW and PREDICT
  llgram parse grammar.ll --input '1 + 2'  try the grammar

A file named - is standard input. Nothing changes a file without --write.
Exit status: 0 fine, 1 the grammar or the input has errors, 2 could not run.";

#[derive(Subcommand)]
enum Command {
    /// Report conflicts and other faults
    Check(check::Arguments),
    /// Print nullable, FIRST, FOLLOW and PREDICT
    Sets(sets::Arguments),
    /// Print the parse table, with conflicts marked
    Table(table::Arguments),
    /// Rewrite a grammar to make it LL(1)
    Fix(fix::Arguments),
    /// Check that two grammars accept the same sentences
    Compare(compare::Arguments),
    /// Lay out grammars
    Fmt(fmt::Arguments),
    /// Find the least k for LL(k) and for strong LL(k)
    Classify(classify::Arguments),
    /// Turn a Bison, ANTLR or W3C EBNF grammar into .ll
    Import(import::Arguments),
    /// Run a grammar on an input
    Parse(parse::Arguments),
    /// Print sentences of a grammar
    Sample(sample::Arguments),
    /// Write a recursive-descent parser in Rust or Python
    Generate(generate::Arguments),
    /// Write one HTML page with the table, diagrams and parses to step through
    Report(report::Arguments),
    /// Run the language server on standard input and output
    #[command(after_help = "Example:\n  llgram lsp    an editor starts this itself")]
    Lsp {
        /// Accepted because some editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
    /// Print the completion script for a shell
    #[command(
        after_help = "Example:\n  llgram completions bash > ~/.local/share/bash-completion/completions/llgram"
    )]
    Completions { shell: clap_complete::Shell },
}

pub fn main() -> ExitCode {
    let command = CommandLine::parse().command;
    let thread = std::thread::Builder::new().stack_size(lsp::STACK_SIZE).spawn(|| run(command));
    thread.ok().and_then(|thread| thread.join().ok()).unwrap_or(ExitCode::from(2))
}

fn run(command: Command) -> ExitCode {
    output::exit_code(match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Sets(arguments) => sets::run(&arguments),
        Command::Table(arguments) => table::run(&arguments),
        Command::Fix(arguments) => fix::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Classify(arguments) => classify::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Sample(arguments) => sample::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Completions { shell } => completions(shell),
        Command::Lsp { .. } => return lsp::serve(),
    })
}

fn completions(shell: clap_complete::Shell) -> Result<Status, Failure> {
    // Into a buffer, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "llgram", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Fine)
}
