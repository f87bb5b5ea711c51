//! The text of an open file, and a document that catches up with it when it is asked for.
//!
//! The rope is the truth. The document can be dropped at any time, and is then read again.

use std::ops::Range;

use ropey::Rope;

use crate::document::Document;
use crate::syntax::TextEdit;

pub struct Text {
    rope: Rope,
    document: Option<Document>,
    /// The edits that the document has yet to see, each on the result of the one before.
    unseen: Vec<TextEdit>,
    revision: u64,
}

/// Past this many waiting edits, reading the text again is quicker than following them.
const MOST_UNSEEN: usize = 2_000;

impl Text {
    pub fn new(text: &str) -> Self {
        Self { rope: Rope::from_str(text), document: None, unseen: Vec::new(), revision: 0 }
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
        if self.document.is_none() || is_most_of_the_text || self.unseen.len() == MOST_UNSEEN {
            self.forget_document();
        } else {
            self.unseen.push(edit);
        }
    }

    /// The least edit that replaces the bytes at `range` by `text`.
    pub fn trimmed(&self, range: Range<usize>, text: &str) -> TextEdit {
        TextEdit::minimal(range.start, &std::borrow::Cow::from(self.rope.byte_slice(range)), text)
    }

    pub fn document(&mut self) -> &Document {
        let document = self.followed().unwrap_or_else(|| {
            self.revision += 1;
            Document::from_rope(self.rope.clone())
        });
        self.document.insert(document)
    }

    pub fn forget_document(&mut self) {
        self.document = None;
        self.unseen.clear();
    }

    /// Gives up once the edits have cost as much as reading the text again would.
    fn followed(&mut self) -> Option<Document> {
        let mut document = self.document.take()?;
        let (revision, mut parsed) = (document.revision(), 0);
        for edit in self.unseen.drain(..) {
            (parsed <= self.rope.len_bytes()).then_some(())?;
            parsed += document.edit(edit.range, &edit.text).bytes_parsed;
        }
        self.revision += document.revision() - revision;
        Some(document)
    }
}
