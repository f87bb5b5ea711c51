//! Grammars written for other tools, as `.ll` text.
//!
//! Each format has a reader that produces a [`draft`]: the items of the output file. Whatever a draft
//! cannot express becomes a [`Note`]. Names that `.ll` would misread are then changed, and the draft is
//! written out and formatted.

mod antlr;
mod bison;
mod code;
mod draft;
mod expression;
mod names;
mod notes;
mod pattern;
mod scanner;
mod w3c;
mod write;

use std::path::Path;

use crate::syntax::{SyntaxTree, TextEdit, format};
use draft::Item;
use notes::Notes;
pub use notes::{Error, Location, Note};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Bison,
    Antlr,
    W3c,
}

#[derive(Debug)]
pub struct Imported {
    pub text: String,
    /// What did not carry over, in the order of the input.
    pub notes: Vec<Note>,
}

/// Imports the files of one grammar. [`Location::file`] is an index into `files`.
pub fn import(format: Format, files: &[&str]) -> Result<Imported, Error> {
    let mut notes = Notes::default();
    let mut items = match format {
        Format::Bison => bison::translate(files, &mut notes)?,
        Format::Antlr => antlr::translate(files, &mut notes)?,
        Format::W3c => w3c::translate(files, &mut notes)?,
    };
    if !items.iter().any(|item| matches!(item, Item::Rule(_))) {
        let message = match format {
            Format::Antlr => "there are no parser rules: give the parser grammar along with its lexer",
            Format::Bison | Format::W3c => "there are no rules to import",
        };
        let end = Location { file: 0, offset: files.first().map_or(0, |text| text.trim_end().len()) };
        return Err(Error::new(end, message));
    }
    names::declare_undefined(&mut items, &mut notes);
    names::make_safe(&mut items, &mut notes);
    names::undeclare_precedence_only_tokens(&mut items);
    let text = write::write(&items, format);
    let edits = format::format(&SyntaxTree::parse(&text), format::DEFAULT_WIDTH);
    Ok(Imported { text: TextEdit::apply_all(&edits, &text), notes: notes.finish(files) })
}

/// The files that these need and that are not among them: the index of the file that needs each, and its name.
pub fn missing_files(format: Format, files: &[&str]) -> Vec<(usize, String)> {
    let grammars = if format == Format::Antlr { antlr::missing_grammars(files) } else { Vec::new() };
    let is_plain = |name: &str| name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    grammars.into_iter().filter(|(_, name)| is_plain(name)).map(|(file, name)| (file, name + ".g4")).collect()
}

impl Format {
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "y" | "yy" | "ypp" | "yxx" | "yacc" | "bison" => Some(Self::Bison),
            "g4" => Some(Self::Antlr),
            "ebnf" | "bnf" => Some(Self::W3c),
            _ => None,
        }
    }

    /// Detects the format from the content, for a file with an unknown extension.
    pub fn of_text(text: &str) -> Option<Self> {
        if antlr::has_header(text) {
            Some(Self::Antlr)
        } else if text.split(['\n', '\r']).any(|line| line.trim_start().starts_with("%%")) {
            Some(Self::Bison)
        } else {
            text.contains("::=").then_some(Self::W3c)
        }
    }
}
