//! `llgram table`: the parse table, with its conflicts marked.

use std::io;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::output::{self, Failure, Status};
use super::source::Source;
use crate::analysis::lookahead::MAX_LOOKAHEAD;
use crate::common::{Budget, Cancellation, Exhausted};
use crate::report::{Listing, ParseTable, export};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram table grammar.ll
  llgram table grammar.ll -k 2             the LL(2) table, with a row for each context that matters
  llgram table grammar.ll --format latex   ready to paste into a document
  llgram table grammar.ll --layout grid    whole productions in the cells, however wide that gets

Conflicts are marked, and do not change the exit status.")]
pub struct Arguments {
    /// The grammar, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    lookahead: LookaheadOption,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// [default: the first of these that fits]
    #[arg(long, value_enum)]
    layout: Option<export::Layout>,
}

#[derive(clap::Args)]
pub struct LookaheadOption {
    /// Tokens of lookahead [default: the file's %lookahead, or 1]
    #[arg(short, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_LOOKAHEAD as u64))]
    k: Option<usize>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Human,
    Json,
    Markdown,
    Csv,
    Latex,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (source, status) = Source::read_despite_errors(&arguments.file)?;
    let (listing, k) = (Listing::new(&source.document), arguments.lookahead.k(&source));
    let table = ParseTable::new(&listing, k, &mut LookaheadOption::budget()).map_err(|Exhausted| {
        Failure::new(format!(
            "{}: the LL({k}) table is too large to list within the step budget; try a smaller -k, or `llgram classify`",
            source.name()
        ))
    })?;
    let layout = arguments.layout;
    let colour = output::wants_colour(&io::stdout());
    output::stream(|out| match arguments.format {
        Format::Human => export::write_table(out, &table, export::Format::Text { colour }, layout),
        Format::Json => export::json::write_table(out, &table),
        Format::Markdown => export::write_table(out, &table, export::Format::Markdown, layout),
        Format::Csv => export::write_table(out, &table, export::Format::Csv, layout),
        Format::Latex => export::write_table(out, &table, export::Format::Latex, layout),
    })?;
    Ok(status)
}

impl LookaheadOption {
    pub fn k(&self, source: &Source) -> usize {
        self.k.unwrap_or(source.document.grammar().directives.lookahead)
    }

    /// Enough to list a few million words.
    pub fn budget() -> Budget {
        Budget::new(20_000_000, &Cancellation::default())
    }
}
