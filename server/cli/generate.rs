//! `llgram generate`: a recursive-descent parser in Rust or Python.

use std::path::PathBuf;

use super::destination::{Content, Destination};
use super::output::{Failure, Status};
use super::parse::{refuse, runner};
use super::source::Source;
use crate::generate::{self, Language, Obstacle};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram generate json.ll --lang rust -o src/json.rs      a module with `parse(text)`
  llgram generate json.ll --lang python --main -o p.py    a program: python3 p.py < data.json

Exits 1, and writes nothing, if the grammar has a conflict.")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    #[arg(long, value_enum)]
    lang: Lang,
    /// Add a program that parses standard input and prints the tree
    #[arg(long)]
    main: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Lang {
    Rust,
    Python,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let source = Source::read_grammar(&arguments.file)?;
    let runner = runner(&source, source.document.grammar(), source.document.analysis())?;
    let (language, content) = match arguments.lang {
        Lang::Rust => (Language::Rust, Content::Rust),
        Lang::Python => (Language::Python, Content::Python),
    };
    let text =
        generate::generate(&source.document, &runner, language, arguments.main).map_err(|obstacle| {
            match obstacle {
                Obstacle::Grammar(refusal) => refuse(&source, &refusal),
                Obstacle::TooLarge | Obstacle::TooDeepForPython { .. } => Failure::new(obstacle),
            }
        })?;
    arguments.destination.deliver(&[&arguments.file], content, &text)?;
    Ok(Status::Fine)
}
