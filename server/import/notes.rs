//! The messages of an import: the error that stops it, or notes on what was left out or changed.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub file: usize,
    pub offset: usize,
}

#[derive(Debug)]
pub struct Error {
    pub location: Location,
    pub message: String,
}

/// One message, with all the lines of one file that it applies to.
#[derive(Debug)]
pub struct Note {
    pub file: usize,
    /// Ascending, from 1, and never empty.
    pub lines: Vec<usize>,
    pub message: String,
}

#[derive(Default)]
pub struct Notes {
    offsets: BTreeMap<(usize, String), Vec<usize>>,
}

impl Error {
    pub fn new(location: Location, message: impl Into<String>) -> Self {
        Self { location, message: message.into() }
    }
}

impl Notes {
    pub fn add(&mut self, location: Location, message: impl Into<String>) {
        self.offsets.entry((location.file, message.into())).or_default().push(location.offset);
    }

    pub fn finish(self, files: &[&str]) -> Vec<Note> {
        let line_ends: Vec<_> = files.iter().map(|text| line_ends(text)).collect();
        let mut notes = Vec::new();
        for ((file, message), offsets) in self.offsets {
            let line_of = |offset| line_ends[file].partition_point(|&end| end < offset) + 1;
            let mut lines: Vec<_> = offsets.into_iter().map(line_of).collect();
            lines.sort_unstable();
            lines.dedup();
            notes.push(Note { file, lines, message });
        }
        notes.sort_by_key(|note| (note.file, note.lines[0]));
        notes
    }
}

/// The offset of the last byte of each line end.
pub fn line_ends(text: &str) -> Vec<usize> {
    let starts_pair = |offset: usize| text[offset..].starts_with("\r\n");
    let offsets = text.match_indices(['\n', '\r']).map(|(offset, _)| offset);
    offsets.filter(|&offset| !starts_pair(offset)).collect()
}
