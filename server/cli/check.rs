//! `llgram check`: the diagnostics of files and folders, for people, programs and GitHub.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::excerpt::Excerpts;
use super::output::{self, Failure, Verdict};
use super::source::{Source, grammar_files};
use crate::common::Cancellation;
use crate::ide::diagnostics::{Diagnostic, Example, Severity};
use crate::ide::{self, wording};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram check grammar.ll
  llgram check grammars/                   every .ll file in a folder
  llgram check . --format github           annotations in a GitHub workflow

Exits 1 if there is an error. Warnings and notes do not count.")]
pub struct Arguments {
    /// Grammar files, or folders to search for .ll files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Human,
    Json,
    Github,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Failure> {
    let mut tally = Tally::default();
    let mut failure = None;
    for file in grammar_files(&arguments.paths) {
        match file.and_then(|path| Source::read(&path)) {
            Ok(source) => check(&source, arguments.format, &mut tally)?,
            Err(unread) => failure = Some(unread.report()),
        }
    }
    match arguments.format {
        Format::Json => output::print(if tally.printed == 0 { "[]\n" } else { "\n]\n" })?,
        Format::Human if failure.is_none() || tally.files > 0 => output::note(tally.summary()),
        _ => {}
    }
    failure.map_or(Ok(Verdict::faulty_if(tally.errors > 0)), Err)
}

#[derive(Default)]
struct Tally {
    files: usize,
    grammars: usize,
    /// Of the last grammar: its name and its lookahead.
    last: (String, usize),
    errors: usize,
    warnings: usize,
    printed: usize,
}

impl Tally {
    fn summary(&self) -> String {
        let counts =
            [(self.errors, "error"), (self.warnings, "warning")].into_iter().filter(|&(count, _)| count > 0);
        let faults =
            counts.map(|(count, noun)| wording::counted(count, noun)).collect::<Vec<_>>().join(" and ");
        let (name, lookahead) = &self.last;
        match (self.grammars, self.errors, faults.is_empty()) {
            (0, 0, _) => "found no grammar to check".into(),
            (1, 0, true) => format!("{name} is LL({lookahead})"),
            (1, 0, false) => format!("{name} is LL({lookahead}), with {faults}"),
            (_, _, true) => format!("no faults in {}", wording::counted(self.grammars, "grammar")),
            _ if self.files == 1 => faults,
            _ => format!("{faults} in {}", wording::counted(self.files, "file")),
        }
    }
}

fn check(source: &Source, format: Format, tally: &mut Tally) -> Result<(), Failure> {
    let found = ide::full_diagnostics(&source.document, usize::MAX, &Cancellation::default());
    tally.files += 1;
    tally.errors += found.count(|code| code.severity() == Severity::Error);
    tally.warnings += found.count(|code| code.severity() == Severity::Warning);
    if source.document.refusal().is_none() {
        tally.grammars += 1;
        tally.last = (source.name(), source.document.grammar().directives.lookahead);
    }

    let excerpts = Excerpts::new(output::wants_colour(&io::stdout()));
    output::stream(|out| {
        for diagnostic in &found.shown {
            match format {
                Format::Human => writeln!(out, "{}\n", excerpts.render(source, diagnostic))?,
                Format::Github => write_annotation(out, source, diagnostic)?,
                Format::Json => {
                    out.write_all(if tally.printed == 0 { b"[\n" } else { b",\n" })?;
                    serde_json::to_writer(&mut *out, &Record::new(source, diagnostic))?;
                }
            }
            tally.printed += 1;
        }
        Ok(())
    })
}

#[derive(Serialize)]
struct Record<'a> {
    file: String,
    #[serde(flatten)]
    place: Place,
    severity: &'static str,
    code: &'static str,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    tokens: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    example: Option<&'a Example>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<RelatedRecord<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
}

#[derive(Serialize)]
struct RelatedRecord<'a> {
    #[serde(flatten)]
    place: Place,
    message: &'a str,
}

#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl<'a> Record<'a> {
    fn new(source: &Source, diagnostic: &'a Diagnostic) -> Self {
        let related = diagnostic.related.iter();
        Self {
            file: source.name(),
            place: Place::new(source, &diagnostic.range),
            severity: diagnostic.code.severity().name(),
            code: diagnostic.code.name(),
            message: &diagnostic.message,
            rule: diagnostic.rule.as_deref(),
            tokens: &diagnostic.tokens,
            example: diagnostic.example.as_ref(),
            related: related
                .map(|related| RelatedRecord {
                    place: Place::new(source, &related.range),
                    message: &related.message,
                })
                .collect(),
            notes: &diagnostic.notes,
        }
    }
}

impl Place {
    fn new(source: &Source, range: &std::ops::Range<usize>) -> Self {
        let [(line, column), (end_line, end_column)] =
            [range.start, range.end].map(|offset| source.document.line_and_column(offset));
        Self { line, column, end_line, end_column }
    }
}

/// A workflow command, escaped so that no terminal can end it or start another.
fn write_annotation(out: &mut dyn Write, source: &Source, diagnostic: &Diagnostic) -> io::Result<()> {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let file = data(&source.name()).replace(':', "%3A").replace(',', "%2C");
    let level = match diagnostic.code.severity() {
        Severity::Information => "notice",
        severity => severity.name(),
    };
    let Place { line, column, end_line, end_column } = Place::new(source, &diagnostic.range);
    let columns =
        if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let lines: Vec<&str> =
        [&diagnostic.message].into_iter().chain(&diagnostic.notes).map(String::as_str).collect();
    let code = diagnostic.code.name();
    writeln!(
        out,
        "::{level} file={file},line={line}{columns},endLine={end_line},title={code}::{}",
        data(&lines.join("\n"))
    )
}
