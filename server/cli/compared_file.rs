//! Reads one side of `llgram compare`: an `.ll` file, or a grammar that has to be imported first.

use std::path::Path;

use super::import::{add_named_files, report_error};
use super::output::{self, Failure, Status};
use super::source::{Source, is_standard_input, read_text};
use crate::document::Document;
use crate::ide::diagnostics;
use crate::import::{self, Format};

/// `name` is shown in messages, and tells the format. `other` is the file on the other side.
pub fn read(path: &Path, name: &Path, other: &Path) -> Result<Source, Failure> {
    let (text, encoding) = read_text(path)?;
    let is_nameless = is_standard_input(name);
    let as_it_is = || Document::new(&text).with_encoding(encoding);
    let document = match Format::of_path(name).or_else(|| Format::of_text(&text).filter(|_| is_nameless)) {
        None => as_it_is(),
        // Most files that look like W3C EBNF can be read without importing them.
        Some(Format::W3c) => {
            let document = as_it_is();
            let is_broken =
                document.other_format().is_some() || !diagnostics::unreadable(&document, 1).shown.is_empty();
            let imported = is_broken.then(|| import::import(Format::W3c, &[&text]).ok()).flatten();
            imported.map_or(document, |imported| Document::new(&imported.text))
        }
        Some(format) => imported(format, name, if name.is_file() { name } else { other }, text.clone())?,
    };
    match (Source { path: name.into(), document }).announce()? {
        (source, Status::Fine) => Ok(source),
        (_, Status::Faulty) => Err(Failure::Reported(None)),
    }
}

/// The lexer and the imports of an ANTLR grammar are looked for beside `neighbour`.
fn imported(format: Format, name: &Path, neighbour: &Path, text: String) -> Result<Document, Failure> {
    let (mut paths, mut texts) = (vec![neighbour.to_owned()], vec![text]);
    add_named_files(format, &mut paths, &mut texts)?;
    paths[0] = name.into();
    let texts: Vec<_> = texts.iter().map(String::as_str).collect();
    for (_, missing) in import::missing_files(format, &texts) {
        output::note(format!(
            "{}: note: {missing} was not found, so what it defines is missing",
            name.display()
        ));
    }
    let imported = import::import(format, &texts).map_err(|error| {
        report_error(&error, &paths[error.location.file], texts[error.location.file]);
        Failure::Reported(None)
    })?;
    if !imported.notes.is_empty() {
        let files: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        output::note(format!(
            "note: only the rules are compared; `llgram import {}` lists what is left out",
            files.join(" ")
        ));
    }
    Ok(Document::new(&imported.text))
}
