//! Byte offsets to lines and columns, and back. A position outside the text is clamped to it.

use std::ops::Range;

use ropey::Rope;
use tower_lsp::lsp_types::{self as lsp, Position};

use crate::syntax::spelling::is_line_end;

/// The code unit in which columns are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

#[derive(Clone, Copy)]
pub struct Positions<'a> {
    pub rope: &'a Rope,
    pub encoding: Encoding,
}

impl Encoding {
    pub fn width(self, text: &str) -> u32 {
        match self {
            Self::Utf8 => text.len() as u32,
            Self::Utf16 => text.encode_utf16().count() as u32,
        }
    }
}

impl Positions<'_> {
    /// A column within a character means the start of that character.
    pub fn offset(self, position: Position) -> usize {
        let (rope, line) = (self.rope, position.line as usize);
        let Some(text) = rope.get_line(line) else { return rope.len_bytes() };
        let terminator =
            text.chars_at(text.len_chars()).reversed().take_while(|&last| is_line_end(last)).count();
        let column = position.character as usize;
        let characters = match self.encoding {
            Encoding::Utf8 => text.byte_to_char(column.min(text.len_bytes())),
            Encoding::Utf16 => text.utf16_cu_to_char(column.min(text.len_utf16_cu())),
        };
        rope.line_to_byte(line) + text.char_to_byte(characters.min(text.len_chars() - terminator))
    }

    pub fn offsets(self, range: lsp::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn position(self, offset: usize) -> Position {
        let (rope, offset) = (self.rope, offset.min(self.rope.len_bytes()));
        let line = rope.byte_to_line(offset);
        let start = rope.line_to_byte(line);
        let is_ascii = rope.len_bytes() == rope.len_chars();
        let column = if self.encoding == Encoding::Utf8 || is_ascii {
            offset - start
        } else {
            rope.char_to_utf16_cu(rope.byte_to_char(offset)) - rope.char_to_utf16_cu(rope.byte_to_char(start))
        };
        Position::new(line as u32, column as u32)
    }

    pub fn range(self, range: &Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(range.start), self.position(range.end))
    }
}
