//! `llgram parse`: runs a grammar on an input, and shows the tree, the AST, the trace or the derivation.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::output::{self, Failure, Status};
use super::source::{Source, display_name, is_standard_input};
use crate::analysis::Analysis;
use crate::common::Cancellation;
use crate::grammar::Grammar;
use crate::ide::diagnostics::Diagnostics;
use crate::ide::lexer_errors;
use crate::report::export::{self, ParseView};
use crate::run::{Engine, Options, Refusal, Run, Runner, SyntaxError, Tree, print};
use crate::syntax::encoding::{self, Undecodable};

/// The engines keep every token and step in memory. `docs/parsing.md` says how much they need.
const MAX_INPUT_BYTES: usize = 16_000_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram parse grammar.ll --input '1 + 2'                 the parse tree
  llgram parse grammar.ll --input '1 + 2' --show trace    stack, input and action
  llgram parse grammar.ll --input '1 + 2' --format latex  ready to paste into a document
  llgram parse json.ll data.json --show ast --format dot | dot -Tsvg > ast.svg

Exits 1 if the input is rejected, or if the engine cannot run this grammar.")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The text to parse; standard input if neither this nor --input is given
    input_file: Option<PathBuf>,
    /// The text to parse, given here; a final `$` is the end of input unless the grammar has that token
    #[arg(long, value_name = "TEXT", conflicts_with = "input_file", allow_hyphen_values = true)]
    input: Option<String>,
    /// By default predictive where the grammar allows, and otherwise general
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    #[arg(long, value_enum, default_value_t)]
    show: Show,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Parse with this rule instead of the start symbols
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// Give up after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Print only the errors
    #[arg(short, long, conflicts_with_all = ["show", "format"])]
    quiet: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    /// Table-driven, with recovery; needs a grammar without conflicts, or `%lookahead *`
    Predictive,
    /// Tries alternatives in order and backs up; refuses left recursion
    Backtracking,
    /// Earley's; takes any grammar, and finds ambiguity
    General,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Show {
    #[default]
    Tree,
    Ast,
    Trace,
    Derivation,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    #[value(alias = "human")]
    Text,
    Json,
    Dot,
    Brackets,
    Markdown,
    Latex,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    if matches!(
        (arguments.show, arguments.format),
        (Show::Trace | Show::Derivation, Format::Dot | Format::Brackets)
    ) {
        return Err(Failure::new(
            "a trace or a derivation comes as text, json, markdown or latex; dot and brackets are for trees",
        ));
    }
    let input_file = arguments.input_file.as_deref().unwrap_or(Path::new("-"));
    if arguments.input.is_none() && is_standard_input(input_file) && is_standard_input(&arguments.file) {
        return Err(Failure::new(
            "the grammar comes from standard input, so give the text with --input or as a file",
        ));
    }
    let source = Source::read_grammar(&arguments.file)?;
    let with_start = arguments.start.as_deref().map(|name| starting_at(&source, name)).transpose()?;
    let runner = match &with_start {
        Some((grammar, analysis)) => runner(&source, grammar, analysis)?,
        None => runner(&source, source.document.grammar(), source.document.analysis())?,
    };
    let (name, input) = match &arguments.input {
        Some(text) => ("<input>".into(), runner.without_end_marker(text).into()),
        None => (display_name(input_file), read_input(input_file)?),
    };

    let engine = arguments.engine.map(|name| match name {
        EngineName::Predictive => Engine::Predictive,
        EngineName::Backtracking => Engine::Backtracking,
        EngineName::General => Engine::General,
    });
    if engine.is_none()
        && !arguments.quiet
        && let Err(reason) = runner.plan()
    {
        output::note(format!("note: using the general engine, since {}", reason.in_short()));
    }
    let options =
        Options { engine, steps: arguments.max_steps, keeps_attempts: arguments.show == Show::Trace };
    let run = runner.parse(&input, options).map_err(|refusal| {
        let failure = refuse(&source, &refusal);
        if engine.is_some_and(|engine| engine != Engine::General) {
            output::note("help: `--engine general` runs any grammar as it is");
        }
        failure
    })?;

    if run.is_ambiguous() {
        output::note("note: the input is ambiguous: it has two or more trees");
    }
    if !arguments.quiet {
        output::stream(|out| write_result(out, &source, &run, arguments))?;
    }
    if arguments.format != Format::Json {
        for error in &run.errors {
            output::note(excerpt(&name, &input, error));
        }
    }
    Ok(Status::faulty_if(!run.is_accepted()))
}

/// Prepares a grammar for parsing, or reports why that is impossible.
pub fn runner<'a>(
    source: &Source,
    grammar: &'a Grammar,
    analysis: &'a Analysis,
) -> Result<Runner<'a>, Failure> {
    Runner::new(grammar, analysis, &Cancellation::default()).map_err(|refusal| refuse(source, &refusal))
}

/// Says why the grammar cannot be run, and what to do about it.
pub fn refuse(source: &Source, refusal: &Refusal) -> Failure {
    let name = source.name();
    if let Refusal::BadPattern { .. } | Refusal::UnknownMode { .. } = refusal {
        source
            .report(&Diagnostics { shown: lexer_errors::check(&source.document), ..Diagnostics::default() });
    } else {
        output::note(format!("{name}: error: {refusal}"));
    }
    match refusal {
        Refusal::LeftRecursion { .. } | Refusal::Conflict { .. } => {
            output::note(format!(
                "help: `llgram check {name}` explains it; run `llgram fix {name}` to rewrite the grammar"
            ));
            let (grammar, analysis) = (source.document.grammar(), source.document.analysis());
            let groups = analysis.left_recursive_groups();
            let mut reachable = groups.iter().filter(|group| analysis.is_reachable(group[0]));
            if !grammar.directives.is_adaptive
                && reachable.all(|group| analysis.is_directly_left_recursive(grammar, group[0]))
            {
                output::note(
                    "help: or add the line `%lookahead *`, and the predictive engine and `generate` take the rules as they are",
                );
            }
        }
        Refusal::OutOfSteps { .. } => output::note("help: `--max-steps` allows more"),
        _ => {}
    }
    let is_grammar_error = !refusal.is_limit();
    Failure::Reported(is_grammar_error.then_some(Status::Faulty))
}

/// The grammar with another start symbol.
pub fn starting_at(source: &Source, name: &str) -> Result<(Grammar, Analysis), Failure> {
    let mut grammar = source.document.grammar().clone();
    let rule = source.rule_named(name);
    grammar.directives.starts =
        vec![rule.ok_or_else(|| Failure::new(format!("{} has no rule `{name}`", source.name())))?];
    let analysis = Analysis::new(&grammar);
    Ok((grammar, analysis))
}

/// Unlike a grammar, an input may hold any character.
fn read_input(path: &Path) -> Result<String, Failure> {
    let (mut bytes, limit) = (Vec::new(), MAX_INPUT_BYTES as u64 + 1);
    let read = if is_standard_input(path) {
        io::stdin().take(limit).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    read.map_err(|error| Failure::io("read", path, &error))?;
    if bytes.len() > MAX_INPUT_BYTES {
        return Err(Failure::new(format!(
            "{}: the input is over {} MB, the limit of `parse`; a parser from `llgram generate` has none",
            display_name(path),
            MAX_INPUT_BYTES / 1_000_000
        )));
    }
    match String::from_utf8(bytes) {
        Ok(text) if text.starts_with('\u{feff}') => Ok(text['\u{feff}'.len_utf8()..].into()),
        Ok(text) => Ok(text),
        Err(error) => {
            let (text, _) = encoding::decode(error.as_bytes()).map_err(|cause| match cause {
                Undecodable::Binary => Failure::new(format!(
                    "{}: the input is binary, and `parse` reads only text",
                    display_name(path)
                )),
                _ => Failure::new(format!("{}: {cause}", display_name(path))),
            })?;
            output::note(format!(
                "{}: note: this is not UTF-8; spans count bytes of the text once it is",
                display_name(path)
            ));
            Ok(text)
        }
    }
}

fn write_result(out: &mut dyn Write, source: &Source, run: &Run, arguments: &Arguments) -> io::Result<()> {
    let trees = match arguments.show {
        Show::Trace => Vec::new(),
        _ if !run.is_accepted() && arguments.format != Format::Json => return Ok(()),
        Show::Ast => run.asts(),
        Show::Tree | Show::Derivation => run.trees(),
    };
    match (arguments.format, arguments.show) {
        (Format::Json, show) => write_json(out, run, show, &trees),
        (Format::Dot, _) => print::write_dot(out, run, &trees),
        (Format::Brackets, _) => trees.iter().try_for_each(|tree| print::write_brackets(out, run, tree)),
        (Format::Markdown | Format::Latex, show) => {
            let view = match show {
                Show::Trace => ParseView::Trace,
                Show::Derivation => ParseView::Derivations(&trees),
                Show::Tree | Show::Ast => ParseView::Trees(&trees),
            };
            let format = if arguments.format == Format::Latex {
                export::Format::Latex
            } else {
                export::Format::Markdown
            };
            export::write_parse(out, &source.document, run, view, format)
        }
        (Format::Text, Show::Trace) => print::write_trace(out, run, &run.trace()),
        (Format::Text, show) => {
            for (index, tree) in trees.iter().enumerate() {
                if index > 0 {
                    writeln!(out, "\nor\n")?;
                }
                match show {
                    Show::Derivation => print::write_derivation(out, run, tree)?,
                    _ => print::write_text(out, run, tree)?,
                }
            }
            Ok(())
        }
    }
}

/// Written piece by piece, since a `Value` of a deep tree would overflow the stack.
fn write_json(out: &mut dyn Write, run: &Run, show: Show, trees: &[Tree]) -> io::Result<()> {
    let grammar = run.runner.grammar;
    let error = |error: &SyntaxError| {
        let expected = grammar.sorted(error.expected.iter());
        json!({
            "line": error.line,
            "column": error.column,
            "span": [error.span.start, error.span.end],
            "found": run.input[error.span.clone()],
            "expected": Vec::from_iter(expected.iter().map(|&token| grammar.terminal_label(token))),
            "message": error.message,
        })
    };
    let head = json!({
        "engine": run.engine.name(),
        "start": grammar.name(run.start),
        "accepted": run.is_accepted(),
        "ambiguous": run.is_ambiguous(),
        "errors": Vec::from_iter(run.errors.iter().map(error)),
    });
    let head = head.to_string();
    let key = match show {
        Show::Tree | Show::Ast => "trees",
        Show::Trace => "trace",
        Show::Derivation => "derivations",
    };
    write!(out, "{},\"{key}\":[", head.strip_suffix('}').unwrap_or(&head))?;
    let comma = |index: usize| if index == 0 { "\n" } else { ",\n" };
    if show == Show::Trace {
        for (index, [stack, input, action]) in print::trace_rows(run, &run.trace()).enumerate() {
            write!(out, "{}{}", comma(index), json!({"stack": stack, "input": input, "action": action}))?;
        }
    }
    for (index, tree) in trees.iter().enumerate() {
        write!(out, "{}", comma(index))?;
        if show == Show::Derivation {
            write!(out, "{}", json!(Vec::from_iter(print::derivation(run, tree))))?;
        } else {
            print::write_json(out, run, tree)?;
        }
    }
    writeln!(out, "]}}")
}

/// The message, and the text around the token with a mark under it.
fn excerpt(name: &str, input: &str, error: &SyntaxError) -> String {
    const CONTEXT: usize = 40;
    let on_line = |text: &mut dyn Iterator<Item = char>| -> String {
        let line = text.take_while(|character| !matches!(character, '\n' | '\r')).take(CONTEXT);
        line.map(|character| if character.is_control() { ' ' } else { character }).collect()
    };
    let before: String = on_line(&mut input[..error.span.start].chars().rev()).chars().rev().collect();
    let (token, after) =
        (on_line(&mut input[error.span.clone()].chars()), on_line(&mut input[error.span.start..].chars()));
    let before = if error.column > CONTEXT + 1 { format!("…{before}") } else { before };
    let (indent, marks) = (" ".repeat(before.width()), "^".repeat(token.width().max(1)));
    format!(
        "{name}:{}:{}: error: {}\n    {before}{after}\n    {indent}{marks}",
        error.line, error.column, error.message
    )
}
