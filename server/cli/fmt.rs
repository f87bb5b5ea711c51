//! `llgram fmt`: prints, rewrites or checks the layout of files and folders.

use std::path::PathBuf;

use super::output::{self, Failure, Status};
use super::source::{Source, grammar_files};
use crate::document::Refusal;
use crate::ide::diagnostics::{self, Diagnostic};
use crate::syntax::TextEdit;
use crate::syntax::format::DEFAULT_WIDTH;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram fmt grammar.ll            print the result
  llgram fmt --write grammars/     change every .ll file in a folder
  llgram fmt --check .             for CI

A rule with a syntax error is left as it is, and the exit status is then 1.")]
pub struct Arguments {
    /// Grammar files, or folders to search for .ll files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change the files, keeping their encoding and line ends
    #[arg(long, conflicts_with = "check")]
    write: bool,
    /// Name the files that would change, and exit 1 if there are any
    #[arg(long)]
    check: bool,
    /// The columns of a line
    #[arg(long, value_name = "N", default_value_t = DEFAULT_WIDTH as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(20..=1000))]
    width: u16,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let files = grammar_files(&arguments.paths);
    let has_several_files = files.len() > 1;
    let (mut status, mut failure) = (Status::Fine, None);
    for file in files {
        let source = file.and_then(|path| Source::read(&path));
        match source.and_then(|source| format_file(&source, arguments, has_several_files)) {
            Ok(own) => status = status.max(own),
            Err(error) => failure = Some(error.report()),
        }
    }
    failure.map_or(Ok(status), Err)
}

fn format_file(source: &Source, arguments: &Arguments, has_several_files: bool) -> Result<Status, Failure> {
    const MAX_ERRORS: usize = 20;
    let document = &source.document;
    if let Some(refusal) = document.refusal() {
        let message = Diagnostic::refusal(refusal).message;
        if !matches!(refusal, Refusal::Foreign(_)) {
            return Err(Failure::new(format!("{}: {message}", source.name())));
        }
        output::note(format!("{}: note: {message}", source.name()));
    }
    let edits = document.format(arguments.width.into());
    let formatted = || TextEdit::apply_all(&edits, &document.text());
    match (edits.first(), arguments.write, arguments.check) {
        (Some(_), true, _) => source.write(&formatted())?,
        (Some(first), _, true) => {
            output::print(&format!("{}: not formatted\n", source.location(first.range.start)))?
        }
        (_, false, false) if has_several_files => {
            output::print(&format!("// {}\n{}\n", source.name(), formatted()))?
        }
        (_, false, false) => output::print(&formatted())?,
        _ => {}
    }
    let has_errors = document.tree().remarkable_items().any(|item| !item.errors.is_empty());
    if has_errors {
        source.report(&diagnostics::unreadable(document, MAX_ERRORS));
    }
    Ok(Status::faulty_if(has_errors || (arguments.check && !edits.is_empty())))
}
