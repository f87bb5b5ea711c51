//! The formatter: its layout, its command, and the promise that it changes nothing else.

mod command;
mod layout;
mod properties;

use llgram::syntax::format::format;
use llgram::syntax::{SyntaxTree, TextEdit};

fn formatted(text: &str, width: usize) -> String {
    TextEdit::apply_all(&format(&SyntaxTree::parse(text), width), text)
}
