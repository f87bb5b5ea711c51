//! Writes the results of a parse as text, JSON and Graphviz graphs.
//!
//! Output is linear in the size of the parse: what would grow with its depth, such as an indentation or
//! a stack, is cut short.

mod trace;
mod trees;

pub use trace::{Word, derivation, derivation_words, trace_rows, trace_words, write_derivation, write_trace};
pub use trees::{MAX_INDENT, caption, is_empty_rule, write_brackets, write_dot, write_json, write_text};

use std::borrow::Cow;

use super::errors::escape_controls;
use super::{Run, Token, Tree};
use crate::common::english::counted;

/// What a writer writes, as a string.
pub fn to_string(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    _ = write(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The text of a token, on one line and not too long for a table.
pub fn token_text<'a>(run: &Run<'a>, token: &Token) -> Cow<'a, str> {
    const MAX_LENGTH: usize = 24;
    let text = &run.input[token.span.clone()];
    match text.char_indices().nth(MAX_LENGTH) {
        _ if token.is_end() => "$".into(),
        Some((cut, _)) => format!("{}…", escape_controls(&text[..cut])).into(),
        None if text.contains(char::is_control) => escape_controls(text).into(),
        None => text.into(),
    }
}

/// A tree as text, cut with a count after `max_lines`. It does not end in a line break.
pub fn outline(run: &Run, tree: &Tree, max_lines: usize) -> String {
    let text = to_string(|out| write_text(out, run, tree));
    let more = text.lines().count().saturating_sub(max_lines);
    let rest = (more > 0).then(|| format!("… and {} more", counted(more, "line")));
    text.lines().take(max_lines).chain(rest.as_deref()).collect::<Vec<_>>().join("\n")
}
