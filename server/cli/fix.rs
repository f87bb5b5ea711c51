//! `llgram fix`: prints, writes or diffs the rewritten grammar, and says what was done and what remains.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::destination::{Content, Destination};
use super::output::{self, Failure, Status};
use super::source::{Source, is_standard_input};
use crate::common::Cancellation;
use crate::document::Document;
use crate::document::splice::Splice;
use crate::ide::diagnostics::Code;
use crate::ide::{self, wording};
use crate::rewrite::{Prefixes, Request, Rewrite, Target};
use crate::syntax::TextEdit;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram fix grammar.ll                          print an LL(1) grammar of the same language
  llgram fix grammar.ll --diff                   see what would change
  llgram fix grammar.ll --write                  change the file
  llgram fix grammar.ll --only left-recursion    leave the other conflicts alone

The steps go to standard error. Where the work cannot be finished, the result is the best that was
found, what remains is named, and the exit status is 1.")]
pub struct Arguments {
    /// The grammar, or - for standard input
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// Make one kind of rewrite, and do not search for an LL(1) grammar
    #[arg(long, value_name = "REWRITE")]
    only: Option<Only>,
    /// Change the file, keeping its encoding and line ends
    #[arg(long, conflicts_with_all = ["diff", "output"])]
    write: bool,
    /// Print a unified diff
    #[arg(long)]
    diff: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Only {
    /// Direct, indirect and hidden
    LeftRecursion,
    /// Common prefixes, also those behind other rules
    LeftFactor,
    /// Spell out the likelier reading of each doubt, and make comments of prose
    Reading,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    if arguments.write && is_standard_input(&arguments.path) {
        return Err(Failure::new("--write needs a file; without it the result goes to standard output"));
    }
    if arguments.only == Some(Only::Reading) {
        let source = Source::read(&arguments.path)?;
        return super::reading::resolve(&source, |old, new| deliver(&source, arguments, old, new));
    }
    let (source, reading) = Source::read_despite_errors(&arguments.path)?;
    let old = source.document.text();
    if reading == Status::Faulty {
        output::note("Changed nothing: mend the syntax errors first");
        deliver(&source, arguments, &old, &old)?;
        return Ok(Status::Faulty);
    }

    let Splice { edits, rewrite } = rewrite(&source.document, arguments.only);
    let new = TextEdit::apply_all(&edits, &old);
    deliver(&source, arguments, &old, &new)?;
    report_steps(&rewrite);
    let is_elsewhere = !edits.is_empty() && !arguments.write;
    let result = if edits.is_empty() {
        source
    } else {
        let saved = arguments.destination.file().filter(|_| !arguments.diff);
        let path = if is_elsewhere { saved.unwrap_or("<result>".as_ref()).into() } else { source.path };
        drop(source.document);
        Source { path, document: Document::new(&new) }
    };
    Ok(report_remaining(&result, &rewrite, arguments.only))
}

fn rewrite(document: &Document, only: Option<Only>) -> Splice {
    /// A quick run shows no bar.
    const TIME_LIMIT: Duration = Duration::from_millis(300);
    let request = match only {
        Some(Only::LeftRecursion) => Request::RemoveLeftRecursion(Target::Everything, document.form()),
        Some(Only::LeftFactor) => Request::Factor(Target::Everything, Prefixes::AlsoHidden),
        None | Some(Only::Reading) => Request::MakeLl1,
    };
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}").unwrap_or(ProgressStyle::default_bar());
    let (bar, start) = (ProgressBar::no_length().with_style(style), Instant::now());
    let result = document.rewrite(&request, &Cancellation::default(), &mut |progress| {
        if !bar.is_hidden() && start.elapsed() > TIME_LIMIT {
            bar.set_length(progress.total as u64);
            bar.set_position(progress.done as u64);
            bar.set_message(progress.stage.describe());
        }
    });
    bar.finish_and_clear();
    result.unwrap_or_else(|refusal| Splice {
        edits: Vec::new(),
        rewrite: Rewrite { refusals: vec![refusal], ..Rewrite::default() },
    })
}

fn deliver(source: &Source, arguments: &Arguments, old: &str, new: &str) -> Result<(), Failure> {
    /// After this the diff is still right, but may not be the shortest.
    const TIME_LIMIT: Duration = Duration::from_secs(2);
    match (arguments.write, arguments.diff) {
        (false, false) => arguments.destination.deliver(&[&source.path], Content::Grammar, new),
        (true, _) if old == new => Ok(()),
        (true, _) => source.write(new),
        (false, true) => {
            let diff = similar::TextDiff::configure().timeout(TIME_LIMIT).diff_lines(old, new);
            let diff = diff.unified_diff().header(&source.name(), &source.name()).to_string();
            arguments.destination.deliver(&[&source.path], Content::Diff, &diff)
        }
    }
}

fn report_steps(rewrite: &Rewrite) {
    const MAX_LINES: usize = 200;
    let steps = rewrite.steps.iter().zip(1..).map(|(step, number)| format!("{number}. {step}"));
    let refusals = rewrite.refusals.iter().map(|refusal| format!("Left undone: {refusal}"));
    for lines in [steps.collect::<Vec<_>>(), refusals.collect()] {
        lines.iter().take(MAX_LINES).for_each(output::note);
        if lines.len() > MAX_LINES {
            output::note(format!("and {} more", wording::number(lines.len() - MAX_LINES)));
        }
    }
}

/// Reports the errors that the rewrite should have removed but did not.
fn report_remaining(result: &Source, rewrite: &Rewrite, only: Option<Only>) -> Status {
    const MAX_SHOWN: usize = 10;
    let (grammar, analysis) = (result.document.grammar(), result.document.analysis());
    let is_finished = match only {
        Some(Only::LeftRecursion) => analysis.left_recursive_groups().is_empty(),
        Some(Only::LeftFactor) => rewrite.refusals.is_empty(),
        None | Some(Only::Reading) => {
            analysis.is_ll1(grammar) && analysis.unproductive_rules().next().is_none()
        }
    };
    if is_finished {
        match (only, rewrite.is_empty()) {
            (None | Some(Only::Reading), true) => output::note("The grammar is LL(1) already"),
            (None, false) => output::note("The grammar is LL(1) now"),
            (Some(Only::LeftRecursion), true) => output::note("The grammar has no left recursion"),
            (Some(Only::LeftFactor), true) => output::note("Found no common prefix to factor"),
            (Some(_), false) => {}
        }
        return Status::Fine;
    }
    if only.is_none() {
        let mut remaining = ide::full_diagnostics(&result.document, MAX_SHOWN, &Cancellation::default());
        let is_wanted =
            |code: Code| code.is_conflict() || matches!(code, Code::LeftRecursion | Code::Unproductive);
        remaining.shown.retain(|diagnostic| is_wanted(diagnostic.code));
        remaining.omitted.retain(|&code, _| is_wanted(code));
        output::note(match remaining.count(is_wanted) {
            0 => format!(
                "Could not make the grammar LL(1); it is LL({}), as it declares",
                grammar.directives.lookahead
            ),
            count => format!("Could not finish: {} left\n", wording::counted(count, "error")),
        });
        result.report(&remaining);
    }
    Status::Faulty
}
