//! Finds, reads and writes back the files that a command is given.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::excerpt::Excerpts;
use super::files;
use super::output::{self, Failure, Status};
use crate::document::{Document, MAX_FILE_LENGTH, Refusal};
use crate::grammar::RuleId;
use crate::ide::diagnostics::{self, Code, Diagnostic, Diagnostics};
use crate::ide::wording;
use crate::import::Format;
use crate::syntax::encoding::{self, Encoding};
use crate::syntax::spelling::normal_name;

/// A grammar file, read and analysed.
pub struct Source {
    pub path: PathBuf,
    pub document: Document,
}

impl Source {
    /// Accepts any text. Errors in it become the document's diagnostics.
    pub fn read(path: &Path) -> Result<Self, Failure> {
        if let Some(format) = importable_format(path) {
            let path = path.display();
            return Err(Failure::new(format!(
                "{path} is {format} grammar; import it first: llgram import {path} -o grammar.ll"
            )));
        }
        let (text, encoding) = read_text(path)?;
        Ok(Self { path: path.into(), document: Document::new(&text).with_encoding(encoding) })
    }

    /// For commands that need every rule: prints the syntax errors, and fails if there are any.
    pub fn read_grammar(path: &Path) -> Result<Self, Failure> {
        match Self::read_despite_errors(path)? {
            (source, Status::Fine) => Ok(source),
            (_, Status::Faulty) => Err(Failure::Reported(Some(Status::Faulty))),
        }
    }

    /// Prints the guesses about notation and the syntax errors. An error makes the status faulty.
    /// Fails only if no rule could be read.
    pub fn read_despite_errors(path: &Path) -> Result<(Self, Status), Failure> {
        Self::read(path)?.announce()
    }

    /// As [`Self::read_despite_errors`], for a source that is already read.
    pub fn announce(self) -> Result<(Self, Status), Failure> {
        const MAX_ERRORS: usize = 20;
        let source = self;
        if let Some(refusal @ (Refusal::Binary | Refusal::Foreign(_))) = source.document.refusal() {
            return Err(Failure::new(format!("{}: {}", source.name(), Diagnostic::refusal(refusal).message)));
        }
        for note in diagnostics::readings(&source.document).shown {
            output::note(format!("{}: note: {}", source.location(note.range.start), note.message));
        }
        let errors = diagnostics::unreadable(&source.document, MAX_ERRORS);
        source.report(&errors);
        let has_grammar =
            !source.document.grammar().starts().is_empty() && source.document.other_format().is_none();
        if !has_grammar || errors.count(|code| code == Code::Limit) > 0 {
            return Err(Failure::Reported(Some(Status::Faulty)));
        }
        Ok((source, Status::faulty_if(!errors.shown.is_empty())))
    }

    pub fn name(&self) -> String {
        display_name(&self.path)
    }

    /// Finds a rule named on the command line, where its angle brackets may be left out.
    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        let grammar = self.document.grammar();
        grammar.rule_named(&normal_name(name)).or_else(|| grammar.rule_named(&format!("<{name}>")))
    }

    /// `file:line:column`
    pub fn location(&self, offset: usize) -> String {
        let (line, column) = self.document.line_and_column(offset);
        format!("{}:{line}:{column}", self.name())
    }

    /// Prints diagnostics on standard error, with their excerpts.
    pub fn report(&self, diagnostics: &Diagnostics) {
        let excerpts = Excerpts::new(output::wants_colour(&io::stderr()));
        for diagnostic in &diagnostics.shown {
            output::note(format!("{}\n", excerpts.render(self, diagnostic)));
        }
        let more: usize = diagnostics.omitted.values().sum();
        if more > 0 {
            output::note(format!("and {} more; `llgram check` shows them all", wording::number(more)));
        }
    }

    /// Replaces the file by `text`, in the encoding that it had.
    pub fn write(&self, text: &str) -> Result<(), Failure> {
        if is_standard_input(&self.path) {
            return Err(Failure::new("--write needs a file; without it the result goes to standard output"));
        }
        let encoding = self.document.encoding();
        // This charset has no `ε`, so each one in `text` is an empty alternative that a rewrite added.
        let text = if !encoding.charset.has('ε') {
            text.replace('ε', "%empty").into()
        } else {
            std::borrow::Cow::from(text)
        };
        let bytes = encoding::encode(&text, encoding).map_err(|missing| {
            Failure::new(format!(
                "cannot write {}: {} has no `{missing}`; save the file as UTF-8 first",
                self.name(),
                encoding.charset.name()
            ))
        })?;
        files::write(&self.path, &bytes).map_err(|error| Failure::io("write", &self.path, &error))
    }
}

/// The text of a file or of standard input, in any encoding that a grammar may have. A file that is
/// over the size limit is read only far enough to detect that.
pub fn read_text(path: &Path) -> Result<(String, Encoding), Failure> {
    // In UTF-16 a text may take twice the bytes.
    const MAX_BYTES: usize = 2 * MAX_FILE_LENGTH + 4;
    let mut bytes = Vec::new();
    let reader: io::Result<Box<dyn Read>> = if is_standard_input(path) {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    reader
        .and_then(|reader| reader.take(MAX_BYTES as u64).read_to_end(&mut bytes))
        .map_err(|error| Failure::io("read", path, &error))?;
    if bytes.len() == MAX_BYTES
        && !encoding::decode(&bytes[..4096]).is_err_and(|cause| cause == encoding::Undecodable::Binary)
    {
        return Ok((String::from_utf8_lossy(&bytes).replace('\0', " "), Encoding::default()));
    }
    encoding::decode(&bytes).map_err(|cause| Failure::new(format!("{}: {cause}", display_name(path))))
}

/// The files among `paths`, and the `.ll` files in the folders among them, sorted. Hidden folders are skipped.
pub fn grammar_files(paths: &[PathBuf]) -> Vec<Result<PathBuf, Failure>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(Ok(path.clone()));
            continue;
        }
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in walkdir::WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
            match entry.map(walkdir::DirEntry::into_path) {
                Ok(file) if file.extension() == Some("ll".as_ref()) && file.is_file() => files.push(Ok(file)),
                Ok(_) => {}
                Err(error) => {
                    files.push(Err(Failure::new(format!("cannot read {}: {error}", path.display()))))
                }
            }
        }
    }
    files
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".into() } else { path.display().to_string() }
}

fn importable_format(path: &Path) -> Option<&'static str> {
    match Format::of_path(path)? {
        Format::Bison => Some("a Bison"),
        Format::Antlr => Some("an ANTLR"),
        // Most `.ebnf` and `.bnf` files can be read without importing them.
        Format::W3c => None,
    }
}
