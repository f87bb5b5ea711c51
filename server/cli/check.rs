//! `llgram check`: the diagnostics of files and folders, as text, JSON or GitHub annotations.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::excerpt::Excerpts;
use super::output::{self, Failure, Status};
use super::source::{Source, grammar_files, is_standard_input};
use crate::common::{Cancellation, parallel};
use crate::ide::diagnostics::{Diagnostic, Example, Severity, Summary};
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

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let mut totals = Totals::default();
    let mut failure = None;
    for file in grammar_files(&arguments.paths) {
        match file.and_then(|path| Source::read(&path)) {
            Ok(source) => check(&source, arguments.format, &mut totals)?,
            Err(error) => failure = Some(error.report()),
        }
    }
    match arguments.format {
        Format::Json => output::print(if totals.printed == 0 { "[]\n" } else { "\n]\n" })?,
        Format::Human if failure.is_none() || totals.files > 0 => output::note(totals.summary()),
        _ => {}
    }
    failure.map_or(Ok(Status::faulty_if(totals.errors > 0)), Err)
}

#[derive(Default)]
struct Totals {
    files: usize,
    grammars: usize,
    /// The name and the declared lookahead of the last grammar checked.
    last: (String, String),
    /// What was read in that grammar.
    read: Option<Summary>,
    /// The grammars whose verdict another reading could change.
    in_doubt: usize,
    errors: usize,
    warnings: usize,
    printed: usize,
}

impl Totals {
    fn summary(&self) -> String {
        let counts =
            [(self.errors, "error"), (self.warnings, "warning")].into_iter().filter(|&(count, _)| count > 0);
        let problems =
            counts.map(|(count, noun)| wording::counted(count, noun)).collect::<Vec<_>>().join(" and ");
        let (name, lookahead) = &self.last;
        let read = self.read.as_ref().filter(|_| self.files == 1);
        let verdict = match (self.grammars, self.errors, problems.is_empty()) {
            (0, 0, _) => "found no grammar to check".into(),
            (1, 0, true) => format!("{name} is LL({lookahead})"),
            (1, 0, false) => format!("{name} is LL({lookahead}), with {problems}"),
            (_, _, true) => format!("no faults in {}", wording::counted(self.grammars, "grammar")),
            _ if self.files == 1 => problems,
            _ => format!("{problems} in {}", wording::counted(self.files, "file")),
        };
        let caveat = if self.in_doubt > 0 { ", if the `reading` notes guess right" } else { "" };
        format!("{}{verdict}{caveat}", read.map(|read| format!("read: {read}\n")).unwrap_or_default())
    }
}

fn check(source: &Source, format: Format, totals: &mut Totals) -> Result<(), Failure> {
    let diagnostics = ide::full_diagnostics(&source.document, usize::MAX, &Cancellation::default());
    totals.files += 1;
    totals.errors += diagnostics.count(|code| code.severity() == Severity::Error);
    totals.warnings += diagnostics.count(|code| code.severity() == Severity::Warning);
    if source.document.refusal().is_none() {
        totals.grammars += 1;
        totals.last = (source.name(), source.document.grammar().directives.lookahead_label());
        totals.read = Summary::of(&source.document);
        totals.in_doubt += usize::from(totals.read.as_ref().is_some_and(|read| read.is_in_doubt));
    }

    let excerpts = Excerpts::new(output::wants_colour(&io::stdout()));
    output::stream(|out| {
        match format {
            Format::Human => {
                const BATCH: usize = 256;
                for batch in diagnostics.shown.chunks(BATCH) {
                    for excerpt in parallel::map(batch, |diagnostic| excerpts.render(source, diagnostic)) {
                        writeln!(out, "{excerpt}\n")?;
                    }
                }
            }
            Format::Github => {
                for diagnostic in &diagnostics.shown {
                    write_annotation(out, source, diagnostic)?;
                }
            }
            Format::Json => {
                for diagnostic in &diagnostics.shown {
                    out.write_all(if totals.printed == 0 { b"[\n" } else { b",\n" })?;
                    serde_json::to_writer(&mut *out, &Record::new(source, diagnostic))?;
                    totals.printed += 1;
                }
            }
        }
        Ok(())
    })
}

#[derive(Serialize)]
struct Record<'a> {
    file: String,
    #[serde(flatten)]
    span: Span,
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
    span: Span,
    message: &'a str,
}

#[derive(Serialize)]
struct Span {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl<'a> Record<'a> {
    fn new(source: &Source, diagnostic: &'a Diagnostic) -> Self {
        let span = |range| Span::new(source, range);
        let related = diagnostic.related.iter();
        Self {
            file: source.name(),
            span: span(&diagnostic.range),
            severity: diagnostic.code.severity().name(),
            code: diagnostic.code.name(),
            message: &diagnostic.message,
            rule: diagnostic.rule.as_deref(),
            tokens: &diagnostic.tokens,
            example: diagnostic.example.as_ref(),
            related: related
                .map(|related| RelatedRecord { span: span(&related.range), message: &related.message })
                .collect(),
            notes: &diagnostic.notes,
        }
    }
}

impl Span {
    fn new(source: &Source, range: &std::ops::Range<usize>) -> Self {
        let [(line, column), (end_line, end_column)] =
            [range.start, range.end].map(|offset| source.document.line_and_column(offset));
        Self { line, column, end_line, end_column }
    }
}

/// GitHub matches an annotation to a file by its path from the root of the checkout, with forward slashes.
fn workspace_path(source: &Source) -> String {
    let workspace = std::env::var_os("GITHUB_WORKSPACE").map_or(".".into(), PathBuf::from);
    let relative = || {
        // A file that is a symbolic link keeps its own name.
        let folder = Path::new(".").join(source.path.parent()?).canonicalize().ok()?;
        let path = folder.strip_prefix(workspace.canonicalize().ok()?).ok()?.join(source.path.file_name()?);
        Some(path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"))
    };
    let name = source.name();
    relative()
        .filter(|_| !is_standard_input(&source.path))
        .unwrap_or_else(|| name.trim_start_matches("./").into())
}

/// Writes a GitHub workflow command, escaped so that the grammar's text cannot end it or start another.
fn write_annotation(out: &mut dyn Write, source: &Source, diagnostic: &Diagnostic) -> io::Result<()> {
    let escape = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let file = escape(&workspace_path(source)).replace(':', "%3A").replace(',', "%2C");
    let level = match diagnostic.code.severity() {
        Severity::Information => "notice",
        severity => severity.name(),
    };
    let Span { line, column, end_line, end_column } = Span::new(source, &diagnostic.range);
    let columns =
        if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let lines: Vec<&str> =
        [&diagnostic.message].into_iter().chain(&diagnostic.notes).map(String::as_str).collect();
    let code = diagnostic.code.name();
    writeln!(
        out,
        "::{level} file={file},line={line}{columns},endLine={end_line},title={code}::{}",
        escape(&lines.join("\n"))
    )
}
