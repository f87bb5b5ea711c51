//! `llgram report`: a self-contained HTML page, or a whole LaTeX or Markdown document.

use std::path::PathBuf;

use super::destination::{Content, Destination};
use super::output::{self, Failure, Status};
use super::source::{Source, is_standard_input};
use crate::common::Cancellation;
use crate::ide::view::{self, Host};
use crate::report::export::{self, Handout};
use crate::report::rewrite_steps;
use crate::run::print;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram report grammar.ll -o grammar.html
  llgram report grammar.ll -o grammar.html --input '1 + 2' --input '1 +'
  llgram report grammar.ll -o homework.tex --steps --input '1 + 2' && pdflatex homework.tex

The page steps through each --input and each %accept line. A LaTeX or Markdown document has the grammar,
its rewrites, and then the sets, the table and the parses of the rewritten grammar. Conflicts and rejected
inputs are shown, and do not change the exit status.")]
pub struct Arguments {
    /// The grammar, or - for standard input
    file: PathBuf,
    /// A text to parse; may be given several times
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Vec<String>,
    /// [default: by the extension of -o, or else html]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// In a document, also show the sets round by round; the page always does
    #[arg(long)]
    steps: bool,
    /// In a document, do not rewrite the grammar; the page's sets are always those as typed
    #[arg(long)]
    as_typed: bool,
    /// [default: the name of the file]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Html,
    Latex,
    Markdown,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (content, format) = match (arguments.format, arguments.destination.content()) {
        (Some(Format::Latex), _) | (None, Some(Content::Latex)) => {
            (Content::Latex, Some(export::Format::Latex))
        }
        (Some(Format::Markdown), _) | (None, Some(Content::Markdown)) => {
            (Content::Markdown, Some(export::Format::Markdown))
        }
        _ => (Content::Html, None),
    };
    arguments.destination.check_extension(content)?;
    let (source, status) = Source::read_despite_errors(&arguments.file)?;
    let name = source
        .path
        .file_name()
        .filter(|_| !is_standard_input(&source.path))
        .map(|name| name.to_string_lossy());
    let title = arguments.title.as_deref().or(name.as_deref()).unwrap_or("Grammar");
    let (typed, inputs, never) = (&source.document, &arguments.input, &Cancellation::default());
    let text = match format {
        None => view::render(typed, Host::Browser { title }, inputs, never),
        Some(format) => {
            let rewrites = if arguments.as_typed { Vec::new() } else { rewrite_steps(typed, never) };
            let handout = Handout { title, typed, rewrites: &rewrites, inputs, with_rounds: arguments.steps };
            print::to_string(|out| handout.write(out, format, never))
        }
    };
    arguments.destination.deliver(&[&arguments.file], content, &text)?;
    if let Some(character) = export::unprintable_in_latex(&text).filter(|_| content == Content::Latex) {
        output::note(format!(
            "note: pdflatex prints {character} as [U+{:04X}]; to see it, load fontspec with fonts that have it, and run lualatex",
            u32::from(character)
        ));
    }
    Ok(status)
}
