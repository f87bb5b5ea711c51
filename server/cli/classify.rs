//! `llgram classify`: the least k for LL(k) and for strong LL(k), or the proof that there is none.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::output::{self, Failure, Format, Status};
use super::source::Source;
use crate::analysis::counterexamples::Need;
use crate::common::Cancellation;
use crate::ide::explain::{self, Class, ClassOfChoice, USUAL_MAX_K};
use crate::syntax::MAX_LOOKAHEAD;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram classify grammar.ll
  llgram classify grammar.ll --max-k 8 --format json

Lists what each choice needs, and says \"not LL(k) for any k\" only with a proof.
Exits 0 whatever the answer.")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The most tokens of lookahead to try
    #[arg(long, value_name = "N", default_value_t = USUAL_MAX_K as u8)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=MAX_LOOKAHEAD as i64))]
    max_k: u8,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let source = Source::read_grammar(&arguments.file)?;
    let class = explain::classify(&source.document, arguments.max_k.into(), &Cancellation::default());
    output::stream(|out| match arguments.format {
        Format::Human => write_text(out, &source, &class),
        Format::Json => {
            serde_json::to_writer(&mut *out, &Record::new(&source, &class, arguments.max_k))?;
            writeln!(out)
        }
    })?;
    Ok(Status::Fine)
}

/// The summary comes last, so that it is still on the screen after a long list.
fn write_text(out: &mut dyn Write, source: &Source, class: &Class) -> io::Result<()> {
    for choice in &class.choices {
        writeln!(out, "{}: {}", source.location(choice.range.start), output::printable(&choice.message))?;
    }
    writeln!(out, "{} {}", source.name(), class.summary)
}

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    lookaheads: Lookaheads,
    never: bool,
    max_k: u8,
    relies_on_prefer: bool,
    choices: Vec<ChoiceRecord<'a>>,
}

#[derive(Serialize)]
struct ChoiceRecord<'a> {
    rule: &'a str,
    line: usize,
    column: usize,
    #[serde(flatten)]
    lookaheads: Lookaheads,
    proof: Option<&'static str>,
    message: &'a str,
}

#[derive(Serialize)]
struct Lookaheads {
    ll: Option<usize>,
    strong_ll: Option<usize>,
    /// Whether a null above means "not known" instead of "none up to `max_k`".
    out_of_budget: bool,
}

impl<'a> Record<'a> {
    fn new(source: &Source, class: &'a Class, max_k: u8) -> Self {
        let choice = |choice: &'a ClassOfChoice| {
            let (line, column) = source.document.line_and_column(choice.range.start);
            ChoiceRecord {
                rule: &choice.rule,
                line,
                column,
                lookaheads: Lookaheads::new(choice.full, choice.strong),
                proof: choice.proof,
                message: &choice.message,
            }
        };
        Self {
            lookaheads: Lookaheads::new(class.full, class.strong),
            never: class.is_never,
            max_k,
            relies_on_prefer: class.relies_on_prefer,
            choices: class.choices.iter().map(choice).collect(),
        }
    }
}

impl Lookaheads {
    fn new(full: Need, strong: Need) -> Self {
        Self {
            ll: full.tokens(),
            strong_ll: strong.tokens(),
            out_of_budget: [full, strong].contains(&Need::Unknown),
        }
    }
}
