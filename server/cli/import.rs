//! `llgram import`: a Bison, ANTLR or W3C EBNF grammar as `.ll`, and a list of what was left out.

use std::path::{Path, PathBuf};

use super::destination::{Content, Destination};
use super::output::{self, Failure, Status};
use super::source::{Source, display_name, read_text};
use crate::document::{Document, MAX_FILE_LENGTH};
use crate::ide::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::import::{self, Format, Note};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram import parser.y -o parser.ll
  llgram import JavaParser.g4 JavaLexer.g4    a parser with its lexer
  llgram import turtle.ebnf | llgram check -

What cannot carry over is listed on standard error, with its lines.")]
pub struct Arguments {
    /// The files of one grammar: .y, .g4, .ebnf or .bnf
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// The format, where neither the name nor the text tells it
    #[arg(long, value_enum, value_name = "FORMAT")]
    from: Option<FormatName>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    #[value(alias = "yacc")]
    Bison,
    Antlr,
    W3c,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { paths, from, destination } = arguments;
    let mut paths = paths.clone();
    let mut texts = paths.iter().map(|path| read(path)).collect::<Result<Vec<_>, _>>()?;
    let format = match from {
        Some(FormatName::Bison) => Format::Bison,
        Some(FormatName::Antlr) => Format::Antlr,
        Some(FormatName::W3c) => Format::W3c,
        None => common_format(&paths, &texts)?,
    };
    add_named_files(format, &mut paths, &mut texts)?;
    let texts: Vec<_> = texts.iter().map(String::as_str).collect();
    match import::import(format, &texts) {
        Ok(imported) => {
            destination.deliver(&paths, Content::Grammar, &imported.text)?;
            for note in &imported.notes {
                output::note(describe(note, &paths[note.file]));
            }
            Ok(Status::Fine)
        }
        Err(error) => {
            report_error(&error, &paths[error.location.file], texts[error.location.file]);
            Ok(Status::Faulty)
        }
    }
}

/// Adds the files that these import or take their tokens from, if they are in the same folder.
pub fn add_named_files(
    format: Format,
    paths: &mut Vec<PathBuf>,
    texts: &mut Vec<String>,
) -> Result<(), Failure> {
    loop {
        let missing = import::missing_files(format, &texts.iter().map(String::as_str).collect::<Vec<_>>());
        let on_disk = missing.into_iter().filter(|&(user, _)| paths[user].is_file());
        let mut candidates = on_disk.map(|(user, name)| (user, paths[user].with_file_name(name)));
        let Some((user, path)) = candidates.find(|(_, path)| path.is_file() && !paths.contains(path)) else {
            return Ok(());
        };
        output::note(format!("{}: note: also reading {}", display_name(&paths[user]), display_name(&path)));
        texts.push(read(&path)?);
        paths.push(path);
    }
}

fn read(path: &Path) -> Result<String, Failure> {
    let (text, _) = read_text(path)?;
    if text.len() > MAX_FILE_LENGTH {
        let (name, limit) = (display_name(path), MAX_FILE_LENGTH >> 20);
        return Err(Failure::new(format!("{name} is larger than the limit of {limit} MiB")));
    }
    Ok(text)
}

fn common_format(paths: &[PathBuf], texts: &[String]) -> Result<Format, Failure> {
    let format_of = |index: usize| {
        Format::of_path(&paths[index]).or_else(|| Format::of_text(&texts[index])).ok_or_else(|| {
            let name = display_name(&paths[index]);
            Failure::new(format!("cannot tell the format of {name}; give --from bison, antlr or w3c"))
        })
    };
    let format = format_of(0)?;
    for (index, path) in paths.iter().enumerate().skip(1) {
        if format_of(index)? != format {
            let (first, other) = (display_name(&paths[0]), display_name(path));
            return Err(Failure::new(format!(
                "{first} and {other} differ in format; import each on its own"
            )));
        }
    }
    Ok(format)
}

/// `a.y:3: note: an action is left out (also on lines 4-6, 9)`
fn describe(note: &Note, path: &Path) -> String {
    let (first, others) = (note.lines[0], &note.lines[1..]);
    let span = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let spans: Vec<_> = others.chunk_by(|line, next| line + 1 == *next).map(span).collect();
    let also = match others {
        [] => String::new(),
        [only] => format!(" (also on line {only})"),
        _ => format!(" (also on lines {})", spans.join(", ")),
    };
    format!("{}:{first}: note: {}{also}", display_name(path), note.message)
}

pub fn report_error(error: &import::Error, path: &Path, text: &str) {
    let start = error.location.offset;
    let diagnostic = Diagnostic::new(Code::Syntax, start..text.ceil_char_boundary(start + 1), &error.message);
    let source = Source { path: path.into(), document: Document::new(text) };
    source.report(&Diagnostics { shown: vec![diagnostic], ..Diagnostics::default() });
}
