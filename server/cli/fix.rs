//! `llgram fix`: prints, writes or diffs the rewritten grammar, and says what was done and what remains.

mod outcome;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::destination::{Content, Destination};
use super::output::{self, Failure, Status};
use super::sets::Format;
use super::source::{Source, is_standard_input};
use crate::common::Cancellation;
use crate::document::Document;
use crate::document::splice::Splice;
use crate::grammar::RuleId;
use crate::ide::assists::summary;
use crate::ide::wording;
use crate::report::export;
use crate::rewrite::{Prefixes, Refusal, Request, Rewrite, Target};
use crate::run::print;
use crate::syntax::TextEdit;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram fix grammar.ll                          print an LL(1) grammar of the same language
  llgram fix grammar.ll --diff                   see what would change
  llgram fix grammar.ll --write                  change the file
  llgram fix grammar.ll --keep-rules             get a parser, and keep every rule
  llgram fix grammar.ll --only left-recursion    leave the other conflicts alone
  llgram fix grammar.ll --only left-recursion --order S,A
  llgram fix grammar.ll --steps --format latex   a worked solution

The steps go to standard error. Where the work cannot be finished, the result is the best that was
found, what remains is named, and the exit status is 1.")]
pub struct Arguments {
    /// The grammar, or - for standard input
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// Make one kind of rewrite, and do not search for an LL(1) grammar
    #[arg(long, value_name = "REWRITE")]
    only: Option<Only>,
    /// With --only left-recursion: substitute as the textbooks do, in this order, and keep every rule
    #[arg(long, value_name = "RULES", value_delimiter = ',', requires = "only")]
    order: Vec<String>,
    /// Keep every rule, and use %prefer or %lookahead where a small rewrite is not enough
    #[arg(long, conflicts_with = "only")]
    keep_rules: bool,
    /// Change the file, keeping its encoding and line ends
    #[arg(long, conflicts_with_all = ["diff", "output"])]
    write: bool,
    /// Print a unified diff
    #[arg(long)]
    diff: bool,
    /// Print the grammar after each step
    #[arg(long, conflicts_with_all = ["write", "diff"])]
    steps: bool,
    /// The format of --steps [default: by the extension of -o, or else human]
    #[arg(long, value_enum, requires = "steps")]
    format: Option<Format>,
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
    if !arguments.order.is_empty() && arguments.only != Some(Only::LeftRecursion) {
        return Err(Failure::new("--order goes with --only left-recursion"));
    }
    if arguments.only == Some(Only::Reading) {
        if arguments.steps {
            return Err(Failure::new("--only reading has no steps to show; --diff shows what it changes"));
        }
        let source = Source::read(&arguments.path)?;
        return super::reading::resolve(&source, |old, new| deliver(&source, arguments, old, new));
    }
    let (source, reading) = Source::read_despite_errors(&arguments.path)?;
    let old = source.document.text();
    if reading == Status::Faulty {
        output::note("Changed nothing: fix the syntax errors first");
        if !arguments.steps {
            deliver(&source, arguments, &old, &old)?;
        }
        return Ok(Status::Faulty);
    }

    let request = request(&source.document, arguments)?;
    let Splice { edits, rewrite } = if arguments.steps {
        show_steps(&source, &request, arguments)?
    } else {
        rewrite(&source.document, &request)
    };
    let new = TextEdit::apply_all(&edits, &old);
    if !arguments.steps {
        deliver(&source, arguments, &old, &new)?;
        report_lines(
            rewrite.steps.iter().zip(1..).map(|(step, number)| format!("{number}. {step}")).collect(),
        );
    }
    report_lines(rewrite.refusals.iter().map(|refusal| format!("Left undone: {refusal}")).collect());
    let is_elsewhere = !edits.is_empty() && !arguments.write;
    let mut drawback = None;
    let result = if edits.is_empty() {
        source
    } else {
        let saved = arguments.destination.file().filter(|_| !arguments.diff && !arguments.steps);
        let path = if is_elsewhere { saved.unwrap_or("<result>".as_ref()).into() } else { source.path };
        let document = Document::new(&new);
        drawback = summary::drawback(source.document.grammar(), document.grammar(), &rewrite);
        Source { path, document }
    };
    Ok(outcome::report(&result, &request, &rewrite, drawback))
}

fn request(document: &Document, arguments: &Arguments) -> Result<Request, Failure> {
    Ok(match arguments.only {
        Some(Only::LeftRecursion) if arguments.order.is_empty() => {
            Request::RemoveLeftRecursion(Target::Everything, document.form())
        }
        Some(Only::LeftRecursion) => {
            Request::RemoveLeftRecursionInOrder(rules_named(document, &arguments.order)?)
        }
        Some(Only::LeftFactor) => Request::Factor(Target::Everything, Prefixes::AlsoHidden),
        _ if arguments.keep_rules => Request::KeepRules,
        _ => Request::MakeLl1,
    })
}

fn rules_named(document: &Document, names: &[String]) -> Result<Vec<RuleId>, Failure> {
    let (grammar, mut rules) = (document.grammar(), Vec::new());
    for name in names.iter().map(|name| name.trim()) {
        match grammar.rule_named(name).or_else(|| grammar.rule_named(&format!("<{name}>"))) {
            Some(rule) if !rules.contains(&rule) => rules.push(rule),
            Some(_) => return Err(Failure::new(format!("--order names {} twice", wording::code(name)))),
            None => {
                return Err(Failure::new(format!("--order names {}, which is no rule", wording::code(name))));
            }
        }
    }
    Ok(rules)
}

fn rewrite(document: &Document, request: &Request) -> Splice {
    /// A quick run shows no bar.
    const TIME_LIMIT: Duration = Duration::from_millis(300);
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}").unwrap_or(ProgressStyle::default_bar());
    let (bar, start) = (ProgressBar::no_length().with_style(style), Instant::now());
    let result = document.rewrite(request, &Cancellation::default(), &mut |progress| {
        if !bar.is_hidden() && start.elapsed() > TIME_LIMIT {
            bar.set_length(progress.total as u64);
            bar.set_position(progress.done as u64);
            bar.set_message(progress.stage.describe());
        }
    });
    bar.finish_and_clear();
    result.unwrap_or_else(refused)
}

/// Rewrites, and delivers the grammar after each step in place of the result.
fn show_steps(source: &Source, request: &Request, arguments: &Arguments) -> Result<Splice, Failure> {
    let (document, destination) = (&source.document, &arguments.destination);
    let (format, content) = match (arguments.format, destination.content()) {
        (Some(Format::Json), _) | (None, Some(Content::Json)) => (None, Content::Json),
        (Some(Format::Latex), _) | (None, Some(Content::Latex)) => {
            (Some(export::Format::Latex), Content::Latex)
        }
        (Some(Format::Markdown), _) | (None, Some(Content::Markdown)) => {
            (Some(export::Format::Markdown), Content::Markdown)
        }
        _ => (Some(export::Format::Text { colour: false }), Content::Text),
    };
    let (splice, steps) = document
        .rewrite_steps(request, &Cancellation::default())
        .unwrap_or_else(|refusal| (refused(refusal), Vec::new()));
    let text = print::to_string(|out| match format {
        Some(format) => export::write_rewrite(out, document, &steps, format),
        None => export::json::write_rewrite(out, &steps),
    });
    destination.deliver(&[&source.path], content, &text)?;
    Ok(splice)
}

fn refused(refusal: Refusal) -> Splice {
    Splice { edits: Vec::new(), rewrite: Rewrite { refusals: vec![refusal], ..Rewrite::default() } }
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

fn report_lines(lines: Vec<String>) {
    const MAX_LINES: usize = 200;
    for line in lines.iter().take(MAX_LINES) {
        output::note(line);
    }
    if lines.len() > MAX_LINES {
        output::note(format!("and {} more", wording::number(lines.len() - MAX_LINES)));
    }
}
