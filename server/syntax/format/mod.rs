//! The formatter.

use super::{SyntaxTree, TextEdit};

/// The edits that lay a file out in lines of at most `width` columns.
pub fn format(_tree: &SyntaxTree, _width: usize) -> Vec<TextEdit> {
    Vec::new()
}
