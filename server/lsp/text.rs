//! The text of an open file, and its document, which is updated lazily.
//!
//! The rope is the source of truth. The document can be dropped at any time, and is then parsed again.

use std::ops::Range;

use ropey::Rope;

use crate::document::Document;
use crate::syntax::TextEdit;

pub struct Text {
    rope: Rope,
    document: Option<Document>,
    /// The edits not yet applied to the document, in order.
    pending: Vec<TextEdit>,
    revision: u64,
}

/// Past this many waiting edits, parsing the whole text is quicker than applying them.
const MAX_PENDING: usize = 2_000;

impl Text {
    pub fn new(rope: Rope) -> Self {
        Self { rope, document: None, pending: Vec::new(), revision: 0 }
    }

    pub fn rope(&self) -> &Rope {
        &self.rope
    }

    /// Like [`Document::revision`], but it goes on counting when the document is read again.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn edit(&mut self, edit: TextEdit) {
        let characters = self.rope.byte_to_char(edit.range.start)..self.rope.byte_to_char(edit.range.end);
        self.rope.remove(characters.clone());
        self.rope.insert(characters.start, &edit.text);
        let is_most_of_the_text = edit.range.len().max(edit.text.len()) > 4096.max(self.rope.len_bytes() / 2);
        if self.document.is_none() || is_most_of_the_text || self.pending.len() == MAX_PENDING {
            self.forget_document();
        } else {
            self.pending.push(edit);
        }
    }

    /// The smallest edit that replaces the bytes at `range` by `text`.
    pub fn minimal_edit(&self, range: Range<usize>, text: &str) -> TextEdit {
        TextEdit::minimal(range.start, &std::borrow::Cow::from(self.rope.byte_slice(range)), text)
    }

    pub fn document(&mut self) -> &Document {
        let document = self.updated_document().unwrap_or_else(|| {
            self.revision += 1;
            Document::from_rope(self.rope.clone())
        });
        self.document.insert(document)
    }

    pub fn forget_document(&mut self) {
        self.document = None;
        self.pending.clear();
    }

    /// Gives up once the edits have cost as much as a full parse would.
    fn updated_document(&mut self) -> Option<Document> {
        let mut document = self.document.take()?;
        let (revision, mut parsed) = (document.revision(), 0);
        for edit in self.pending.drain(..) {
            (parsed <= self.rope.len_bytes()).then_some(())?;
            parsed += document.edit(edit.range, &edit.text).bytes_parsed;
        }
        self.revision += document.revision() - revision;
        Some(document)
    }
}
