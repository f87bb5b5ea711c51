//! An edited document must equal a fresh one.
//!
//! The input is a text, then edits, with `~` between them. The first three characters of an edit give
//! its offset and how much it removes, and the rest is what it inserts.

#![no_main]

use llgram::document::Document;
use llgram::ide::diagnostics::{self, Diagnostic};
use llgram::syntax::Item;
use llgram_fuzz::productions;

const MOST_EDITS: usize = 8;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut parts = input.split('~');
    let mut text = parts.next().unwrap_or_default().to_owned();
    let mut document = Document::new(&text);
    for edit in parts.take(MOST_EDITS) {
        let mut characters = edit.chars();
        let [high, low, removed] = [(); 3].map(|()| characters.next().map_or(0, |number| number as usize));
        let start = text.floor_char_boundary((high * 128 + low) % (text.len() + 1));
        let range = start..text.floor_char_boundary(start + removed % 32);
        text.replace_range(range.clone(), characters.as_str());
        document.edit(range, characters.as_str());

        let fresh = Document::new(&text);
        assert_eq!(document.text(), text);
        assert_eq!(items(&document), items(&fresh), "the trees differ on {text:?}");
        assert_eq!(productions(&document), productions(&fresh), "the grammars differ on {text:?}");
        assert_eq!(messages(&document), messages(&fresh), "the diagnostics differ on {text:?}");
    }
});

fn items(document: &Document) -> Vec<(usize, &Item)> {
    document.tree().items().map(|item| (item.start, item.item)).collect()
}

fn messages(document: &Document) -> Vec<String> {
    // A conflict holds ids, which depend on the history of a document.
    let without_ids = |diagnostic| format!("{:?}", Diagnostic { conflict: None, ..diagnostic });
    diagnostics::plain(document, usize::MAX).shown.into_iter().map(without_ids).collect()
}
