//! `llgram sets`: nullable, FIRST, FOLLOW and PREDICT, and why a token is in one of them.

use std::io;
use std::path::PathBuf;

use super::output::{self, Failure, Verdict};
use super::source::Source;
use super::table::LookaheadOption;
use crate::report::{Listing, Sets, export};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram sets grammar.ll
  llgram sets grammar.ll -k 2              sets of two tokens
  llgram sets grammar.ll --format markdown
  llgram sets grammar.ll --why tail else   the productions that put `else` in FIRST or FOLLOW of `tail`

Conflicts are marked, and do not change the exit status.")]
pub struct Arguments {
    /// The grammar, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    lookahead: LookaheadOption,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Human,
    Json,
    Markdown,
    Latex,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Failure> {
    let (source, verdict) = Source::read_despite_errors(&arguments.file)?;
    let listing = Listing::new(&source.document);
    let sets = Sets::new(&listing, arguments.lookahead.k(&source), &mut LookaheadOption::budget());
    let colour = output::wants_colour(&io::stdout());
    output::stream(|out| match arguments.format {
        Format::Human => export::write_sets(out, &sets, export::Format::Text { colour }),
        Format::Json => export::json::write_sets(out, &sets),
        Format::Markdown => export::write_sets(out, &sets, export::Format::Markdown),
        Format::Latex => export::write_sets(out, &sets, export::Format::Latex),
    })?;
    if !sets.is_complete() {
        output::note(format!(
            "{}: the sets for k = {} are too large to list within the step budget, so some are cut; try a smaller -k",
            source.name(),
            sets.k
        ));
        return Ok(Verdict::Faulty);
    }
    Ok(verdict)
}
