//! Decodes, reads, checks and formats any bytes as a `.ll` file.

#![no_main]

use llgram::document::Document;
use llgram::ide::diagnostics;
use llgram::syntax::format::format;
use llgram::syntax::{TextEdit, encoding};
use llgram_fuzz::productions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok((text, _)) = encoding::decode(bytes) else { return };
    let document = Document::new(&text);
    if document.refusal().is_some() {
        return;
    }
    assert_eq!(document.tree().text(), text, "the tree loses text");
    for diagnostic in diagnostics::plain(&document, usize::MAX).shown {
        assert!(text.get(diagnostic.range.clone()).is_some(), "{diagnostic:?} points outside the text");
    }

    let width = 20 + bytes.len() % 4 * 20;
    let formatted = Document::new(&TextEdit::apply_all(&format(document.tree(), width), &text));
    assert_eq!(productions(&formatted), productions(&document), "formatting changes the grammar");
    assert_eq!(format(formatted.tree(), width), [], "twice is not once, at width {width}");
});
