//! Lets the formatter place the spliced text. A formatted file stays formatted, so its neighbouring rules
//! may move. In any other file only the rewritten rules are wrapped and indented.

use rustc_hash::FxHashSet;

use crate::document::Document;
use crate::rewrite::Rewrite;
use crate::syntax::format::{DEFAULT_WIDTH, format, wrap};
use crate::syntax::{SyntaxTree, TextEdit};

/// `edits` turn the document into `spliced`, and are sorted. The result does that and places the new text.
pub fn place(
    document: &Document,
    rewrite: &Rewrite,
    edits: &[TextEdit],
    spliced: &SyntaxTree,
) -> Vec<TextEdit> {
    let changed = rewrite.changed.iter().map(|(rule, _)| document.grammar().name(*rule));
    let names: FxHashSet<_> = changed.chain(rewrite.added.iter().map(|rule| &*rule.name)).collect();
    let placing = if format(document.tree(), DEFAULT_WIDTH).is_empty() {
        format(spliced, DEFAULT_WIDTH)
    } else {
        wrap(spliced, DEFAULT_WIDTH, &|item| item.rule_name().is_some_and(|name| names.contains(&*name)))
    };
    compose(edits, &spliced.text(), &placing)
}

/// The edits of the original text that equal `first`, which gives `middle`, followed by `second`.
fn compose(first: &[TextEdit], middle: &str, second: &[TextEdit]) -> Vec<TextEdit> {
    // Each edit as a range of `middle`, with how much `first` has added up to its end.
    let (mut parts, mut growth) = (Vec::new(), 0);
    for TextEdit { range, text } in first {
        let start = range.start.saturating_add_signed(growth);
        growth += text.len() as isize - range.len() as isize;
        parts.push((start..start + text.len(), Some(growth)));
    }
    parts.extend(second.iter().map(|edit| (edit.range.clone(), None)));
    parts.sort_by_key(|(range, _)| range.start);

    // Parts that touch become one edit.
    let (mut composed, mut parts, mut second, mut growth) =
        (Vec::new(), parts.into_iter().peekable(), second, 0);
    while let Some(start) = parts.peek().map(|(range, _)| range.start) {
        let (old_start, mut end) = (start.saturating_add_signed(-growth), start);
        while let Some((range, total)) = parts.next_if(|(range, _)| range.start <= end) {
            (end, growth) = (end.max(range.end), total.unwrap_or(growth));
        }
        let inside =
            second.split_off(..second.partition_point(|edit| edit.range.start <= end)).unwrap_or_default();
        let shifted =
            |edit: &TextEdit| TextEdit::replace(edit.range.start - start..edit.range.end - start, &edit.text);
        let text = TextEdit::apply_all(&inside.iter().map(shifted).collect::<Vec<_>>(), &middle[start..end]);
        composed.push(TextEdit::replace(old_start..end.saturating_add_signed(-growth), text));
    }
    composed
}
