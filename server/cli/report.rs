//! `llgram report`: a self-contained HTML page.

use std::path::PathBuf;

use super::destination::{Content, Destination};
use super::output::{Failure, Status};
use super::source::{Source, is_standard_input};
use crate::common::Cancellation;
use crate::ide::view::{self, Host};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram report grammar.ll -o grammar.html
  llgram report grammar.ll -o grammar.html --input '1 + 2' --input '1 +'

The page steps through each --input and each %accept line. Conflicts and rejected inputs are shown on
the page, and do not change the exit status.")]
pub struct Arguments {
    /// The grammar, or - for standard input
    file: PathBuf,
    /// A text to step through; may be given several times
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Vec<String>,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (source, status) = Source::read_despite_errors(&arguments.file)?;
    let name = source.path.file_name().filter(|_| !is_standard_input(&source.path));
    let title = name.map_or("Grammar".into(), |name| name.to_string_lossy());
    let page = view::render(
        &source.document,
        Host::Browser { title: &title },
        &arguments.input,
        &Cancellation::default(),
    );
    arguments.destination.deliver(&[&arguments.file], Content::Html, &page)?;
    Ok(status)
}
