//! `llgram compare`: whether two grammars accept the same sequences of tokens.

use std::path::{Path, PathBuf};

use super::compared_file;
use super::comparison_notes::Grammars;
use super::comparison_text::Presentation;
use super::output::{self, Failure, Format, Status};
use super::parse::{runner, starting_at};
use super::progress::Bar;
use super::source::{Source, is_standard_input};
use crate::analysis::Analysis;
use crate::common::{Budget, Cancellation};
use crate::compare::{self, DEFAULT_STEPS, Outcome, Side};
use crate::grammar::Grammar;
use crate::ide::diagnostics::Summary;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram compare exercise.ll answer.ll
  llgram compare old.y new.ll --start expr          one rule of each
  llgram compare old.y new.ll --start exp,expr      rules with different names
  git show HEAD:g.ll | llgram compare - g.ll        against the last commit

Says Different, with a sentence that only one accepts; Equal, with a proof; or Unknown, with what was
tried. Exits 1 if they are different, and 2 if a grammar cannot be read.")]
pub struct Arguments {
    /// A grammar: .ll, .y or .g4, or - for standard input
    first: PathBuf,
    /// The grammar to compare it with
    second: PathBuf,
    /// Compare this rule instead of the start symbols; give two names if they differ
    #[arg(long, value_name = "RULE[,RULE]")]
    start: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The name of the grammar on standard input, which also tells its format
    #[arg(long, value_name = "PATH")]
    stdin_name: Option<PathBuf>,
    /// The budget for all searches and proofs together
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS)]
    max_steps: u64,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    // Status 1 means "different", so an error in a grammar must not have it.
    compare_files(arguments).map_err(|failure| match failure {
        Failure::Reported(_) => Failure::Reported(None),
        unreported => unreported,
    })
}

fn compare_files(arguments: &Arguments) -> Result<Status, Failure> {
    let paths: [&Path; 2] = [&arguments.first, &arguments.second];
    if paths.iter().all(|path| is_standard_input(path)) {
        return Err(Failure::new("only one of the grammars can come from standard input"));
    }
    // Both are read before either can fail, so that one run shows the errors of both.
    let [first, second] = [0, 1].map(|side| {
        let name = arguments.stdin_name.as_deref().filter(|_| is_standard_input(paths[side]));
        compared_file::read(paths[side], name.unwrap_or(paths[side]), paths[1 - side])
            .map_err(Failure::report)
    });
    let sources = [&first?, &second?];
    let with_starts = with_starts(sources, &arguments.start)?;
    let [first, second] = [0, 1].map(|side| match &with_starts {
        Some(grammars) => runner(sources[side], &grammars[side].0, &grammars[side].1),
        None => runner(sources[side], sources[side].document.grammar(), sources[side].document.analysis()),
    });
    let runners = [&first?, &second?];

    let sides = [0, 1].map(|side| Side { document: &sources[side].document, runner: runners[side] });
    let (bar, mut budget) = (Bar::start(), Budget::new(arguments.max_steps, &Cancellation::default()));
    let comparison = compare::compare(sides, &mut budget, &mut |progress| {
        bar.show(progress.activity, progress.done, progress.total);
    });
    drop(bar);

    let mut names = sources.map(Source::name);
    if names[0] == names[1] {
        names = ["the first", "the second"].map(String::from);
    }
    let is_in_doubt =
        sources.iter().any(|source| Summary::of(&source.document).is_some_and(|read| read.is_in_doubt));
    let presentation = Presentation::new(Grammars { names, runners }, is_in_doubt, &comparison);
    output::print(&match arguments.format {
        Format::Human => presentation.text(),
        Format::Json => presentation.json(),
    })?;
    Ok(Status::faulty_if(matches!(comparison.outcome, Outcome::Different(_))))
}

fn with_starts(sources: [&Source; 2], given: &[String]) -> Result<Option<[(Grammar, Analysis); 2]>, Failure> {
    let names = match given {
        [] => return Ok(None),
        // A name in angle brackets may hold a comma.
        [name] if sources[0].rule_named(name).is_some() => [name.as_str(); 2],
        [names] => {
            names.split_once(',').map_or([names.as_str(); 2], |(first, second)| [first.trim(), second.trim()])
        }
        [first, second] => [first.as_str(), second],
        _ => return Err(Failure::new("--start takes one rule for both grammars, or one for each")),
    };
    Ok(Some([starting_at(sources[0], names[0])?, starting_at(sources[1], names[1])?]))
}
