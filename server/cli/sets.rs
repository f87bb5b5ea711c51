//! `llgram sets`: nullable, FIRST, FOLLOW and PREDICT, and why a token is in one of them.

use std::io;
use std::path::PathBuf;

use serde_json::json;

use super::output::{self, Failure, Status};
use super::source::Source;
use super::table::LookaheadOption;
use crate::common::Cancellation;
use crate::grammar::{Matcher, TokenDeclaration};
use crate::ide::explain::{self, Chain, Link};
use crate::ide::wording;
use crate::report::{Listing, Rounds, Sets, export};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram sets grammar.ll
  llgram sets grammar.ll -k 2              sets of two tokens
  llgram sets grammar.ll --steps           round by round, as a lecture computes them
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
    /// Show the rounds that compute the sets for one token, and the production behind each new member
    #[arg(long, conflicts_with_all = ["k", "why"])]
    steps: bool,
    /// Show how TOKEN gets into FIRST or FOLLOW of RULE; $ is the end of input
    #[arg(long, num_args = 2, value_names = ["RULE", "TOKEN"], allow_hyphen_values = true, action = clap::ArgAction::Set, conflicts_with = "k")]
    why: Vec<String>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Format {
    #[default]
    Human,
    Json,
    Markdown,
    Latex,
}

impl Format {
    /// `None` for JSON, which has its own writers.
    pub fn for_export(self) -> Option<export::Format> {
        match self {
            Self::Human => Some(export::Format::Text { colour: output::wants_colour(&io::stdout()) }),
            Self::Json => None,
            Self::Markdown => Some(export::Format::Markdown),
            Self::Latex => Some(export::Format::Latex),
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (source, status) = Source::read_despite_errors(&arguments.file)?;
    if let [rule, token] = &arguments.why[..] {
        return why(&source, rule, token, arguments.format).map(|()| status);
    }
    let listing = Listing::new(&source.document);
    let k = if arguments.steps { 1 } else { arguments.lookahead.k(&source) };
    let sets = Sets::new(&listing, k, &mut LookaheadOption::budget());
    let rounds = arguments.steps.then(|| Rounds::new(&listing, &Cancellation::default()));
    output::stream(|out| match (arguments.format.for_export(), &rounds) {
        (None, rounds) => export::json::write_sets(out, &sets, rounds.as_ref()),
        (Some(format), Some(rounds)) => export::write_rounds(out, rounds, &sets, format),
        (Some(format), None) => export::write_sets(out, &sets, format),
    })?;
    if !sets.is_complete() {
        output::note(format!(
            "{}: the sets for k = {} are too large to list within the step budget, so some are cut; try a smaller -k",
            source.name(),
            sets.k
        ));
        return Ok(Status::Faulty);
    }
    Ok(status)
}

fn why(source: &Source, rule: &str, token: &str, format: Format) -> Result<(), Failure> {
    let (document, grammar) = (&source.document, source.document.grammar());
    let rule = source.rule_named(rule).ok_or_else(|| {
        let names = document.rules_in_order().into_iter().map(|rule| grammar.name(rule).to_owned());
        unknown_name(source, "rule", rule, names.collect())
    })?;
    let is_spelled = |declared: &&TokenDeclaration| declared.matcher == Some(Matcher::Spelling(token.into()));
    let by_spelling = || grammar.directives.tokens.iter().find(is_spelled).map(|declared| declared.terminal);
    let token = grammar.terminal_labelled(token).or_else(by_spelling).ok_or_else(|| {
        let labels =
            grammar.sorted(grammar.terminals()).into_iter().map(|token| grammar.terminal_label(token).into());
        unknown_name(source, "token", token, labels.collect())
    })?;

    let chains = explain::why(document, rule, token);
    match format {
        Format::Human => {
            let line = |link: &Link| format!("  {}: {}\n", source.location(link.range.start), link.text);
            let paragraph = |chain: Chain| {
                format!("{}\n{}", chain.fact, chain.links.iter().map(line).collect::<String>())
            };
            output::print(&chains.map(paragraph).concat())
        }
        Format::Json => {
            let record = |link: &Link| {
                let (line, column) = document.line_and_column(link.range.start);
                json!({"line": line, "column": column, "message": link.text})
            };
            let [first, follow] = chains.map(|chain| chain.links.iter().map(record).collect::<Vec<_>>());
            output::print(&format!("{:#}\n", json!({"first": first, "follow": follow})))
        }
        Format::Markdown | Format::Latex => Err(Failure::new("--why has the formats human and json")),
    }
}

fn unknown_name(source: &Source, kind: &str, wanted: &str, mut known: Vec<String>) -> Failure {
    known.sort_by_cached_key(|name| strsim::levenshtein(name, wanted));
    let nearest = wording::listed(known.iter().map(|name| wording::code(name)), 5, "and");
    Failure::new(format!("{} has no {kind} {}; it has {nearest}", source.name(), wording::code(wanted)))
}
