//! Applies an edit by parsing only its neighbourhood.
//!
//! The window is the items that the edit touches and one more on each side. If its last item comes out
//! as it was, the lexer has resynchronised and the rest is kept. If not, as when a comment was opened, the
//! window doubles. An edit that changes how the whole file is read is left to a full parse, and so
//! is any edit of a file whose dialect is inferred.

use std::ops::Range;

use super::guess::Survey;
use super::infer;
use super::outline::outline;
use super::spelling::is_line_end;
use super::tree::read;
use super::{Item, ItemId, SyntaxTree};

/// What an edit did to the tree.
#[derive(Debug)]
pub struct Reparse {
    pub removed: Vec<(ItemId, Item)>,
    pub added: Vec<ItemId>,
    /// How many bytes were parsed.
    pub parsed: usize,
}

impl SyntaxTree {
    /// Replaces `range` by `new_text`. After `None` the tree is of no use: parse the new text afresh.
    #[must_use]
    pub fn edit(&mut self, range: Range<usize>, new_text: &str) -> Option<Reparse> {
        if self.order.is_empty() || self.survey.is_overruled {
            return None;
        }
        let count = self.order.len();
        let first = self.line_start_at_or_before(self.index_at(range.start).saturating_sub(1));
        let start = self.item(self.order[first]).start;
        let mut end = self.line_start_at_or_after(self.index_at(range.end) + 1);
        let (window, text) = loop {
            let window = first..self.line_start_at_or_after(end + 1);
            let mut text = self.text_of(window.clone());
            text.replace_range(range.start - start..range.end - start, new_text);
            if window.end == count || self.is_resynchronised(&text, end..window.end) {
                break (window, text);
            }
            end = self.line_start_at_or_after(window.end + window.len());
        };

        let items = self.read_window(window.clone(), &text)?;
        let mut reparse = self.splice(window, items, text.len());
        self.keeps_dialect(range.start, range.start + new_text.len()).then_some(())?;
        if infer::is_invited(self) {
            let text = self.text();
            reparse.parsed = text.len();
            infer::infer(&text, self).is_none().then_some(())?;
        }
        Some(reparse)
    }

    fn read_window(&mut self, window: Range<usize>, text: &str) -> Option<Vec<Item>> {
        let dialect = self.dialect();
        let drafts = outline(text, dialect);
        let old: Vec<&Item> = self.order[window].iter().map(|&id| self.item(id).item).collect();
        let (evidence, tally) = self.reading.after_replacing(&old, &drafts, dialect, self.tally)?;
        self.tally = tally;
        let drafts = drafts.into_iter().zip(evidence);
        Some(drafts.map(|(draft, evidence)| read(draft, dialect, &self.reading, evidence)).collect())
    }

    /// Replaces the items of the window, except the unchanged ones at either end.
    fn splice(&mut self, window: Range<usize>, mut items: Vec<Item>, parsed: usize) -> Reparse {
        let old = || self.order[window.clone()].iter().map(|&id| self.item(id));
        let before = old().zip(&items).take_while(|(old, new)| old.item == *new).count();
        let after = old()
            .skip(before)
            .rev()
            .zip(items[before..].iter().rev())
            .take_while(|(old, new)| old.item == *new)
            .count();
        let start = self.item(self.order[window.start]).start
            + items[..before].iter().map(|item| item.text.len()).sum::<usize>();
        items.truncate(items.len() - after);
        items.drain(..before);

        let (first, count) = (window.start + before, items.len());
        let removed = self.replace(first..window.end - after, start, items);
        Reparse { removed, added: self.order[first..first + count].to_vec(), parsed }
    }

    /// Whether `text` ends in the items at `last`, cut as they were. They lie after the edit.
    fn is_resynchronised(&self, text: &str, last: Range<usize>) -> bool {
        let drafts = outline(text, self.dialect());
        let Some(first) = drafts.len().checked_sub(last.len()).filter(|&first| first > 0) else {
            return false;
        };
        let old = self.order[last].iter().map(|&id| &*self.item(id).item.text);
        drafts[first - 1].text.ends_with(is_line_end)
            && drafts[first..].iter().map(|draft| draft.text).eq(old)
    }

    /// Whether a fresh parse would choose the same dialect.
    fn keeps_dialect(&mut self, edit_start: usize, edit_end: usize) -> bool {
        if edit_start <= self.survey.horizon {
            let read_to = self.survey.horizon + (edit_end - edit_start);
            let end = self.line_start_at_or_after(self.index_at(read_to.max(edit_end)) + 3);
            let prefix = self.text_of(0..end);
            let survey = Survey::of(&prefix);
            if survey.dialect != self.dialect() || (survey.horizon == prefix.len() && end < self.order.len())
            {
                return false;
            }
            self.survey = survey;
        }
        let notation = self.dialect().notation;
        self.survey.agrees_with(self.tally)
            && self.declared_notation().is_none_or(|declared| declared == notation)
    }

    fn text_of(&self, indices: Range<usize>) -> String {
        self.order[indices].iter().map(|&id| &*self.item(id).item.text).collect()
    }

    /// Rules may share a line, but the lexer can only start at the beginning of one.
    fn starts_line(&self, index: usize) -> bool {
        index == 0 || self.item(self.order[index - 1]).text.ends_with(is_line_end)
    }

    fn line_start_at_or_before(&self, index: usize) -> usize {
        (0..=index).rfind(|&index| self.starts_line(index)).unwrap_or(0)
    }

    fn line_start_at_or_after(&self, index: usize) -> usize {
        (index..self.order.len()).find(|&index| self.starts_line(index)).unwrap_or(self.order.len())
    }
}
