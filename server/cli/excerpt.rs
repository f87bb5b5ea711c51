//! Renders a diagnostic for the console: its message, the lines that it points at, and its notes.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ropey::Rope;

use super::output::printable;
use super::source::Source;
use crate::ide::diagnostics::{Diagnostic, Severity};

pub struct Excerpts(Renderer);

impl Excerpts {
    pub fn new(with_colour: bool) -> Self {
        Self(if with_colour { Renderer::styled() } else { Renderer::plain() }.term_width(2 * MAX_LINE_WIDTH))
    }

    pub fn render(&self, source: &Source, diagnostic: &Diagnostic) -> String {
        let level = match diagnostic.code.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Information => Level::NOTE,
        };
        let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
        let mut group = Group::with_title(title);
        let (rope, name) = (source.document.rope(), source.name());
        let (line, column) = source.document.line_and_column(diagnostic.range.start);
        if diagnostic.range == (0..0) {
            group = group.element(Origin::path(name));
        } else if line_range(rope, line - 1).len() > MAX_LINE_WIDTH {
            // Give the column explicitly, because the renderer would count it in the shortened line.
            group = group
                .element(Origin::path(name).line(line).char_column(column))
                .elements(snippets(rope, diagnostic));
        } else {
            group = group
                .elements(snippets(rope, diagnostic).into_iter().map(|snippet| snippet.path(name.clone())));
        }
        let notes = diagnostic.notes.iter().map(|note| Level::NOTE.no_name().message(printable(note)));
        self.0.render(&[group.elements(notes)])
    }
}

/// Longer lines are cut down to the parts that are pointed at.
const MAX_LINE_WIDTH: usize = 120;
const CONTEXT_WIDTH: usize = 20;
/// Highlights at most this many lines apart share a snippet.
const MAX_LINE_GAP: usize = 40;

struct Highlight<'a> {
    line: usize,
    /// In characters of the file, within one line.
    range: Range<usize>,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

/// One snippet for each group of nearby highlights, the primary one first. The renderer is given
/// little more than the text that it shows, so its cost does not depend on the size of the file.
fn snippets<'a>(rope: &Rope, diagnostic: &'a Diagnostic) -> Vec<Snippet<'a, Annotation<'a>>> {
    let primary = (&diagnostic.range, AnnotationKind::Primary, diagnostic.label.as_deref());
    let related = diagnostic
        .related
        .iter()
        .map(|related| (&related.range, AnnotationKind::Context, Some(related.message.as_str())));
    let mut highlights = Vec::new();
    for (range, kind, label) in [primary].into_iter().chain(related) {
        let (line, start) = (rope.byte_to_line(range.start), rope.byte_to_char(range.start));
        let end = rope
            .byte_to_char(range.end)
            .min(line_range(rope, line).end)
            .min(start + MAX_LINE_WIDTH)
            .max(start);
        highlights.push(Highlight { line, range: start..end, kind, label });
    }
    highlights.sort_by_key(|highlight| highlight.range.start);
    let mut runs: Vec<_> =
        highlights.chunk_by(|above, below| below.line - above.line <= MAX_LINE_GAP).collect();
    runs.sort_by_key(|run| run.iter().all(|highlight| highlight.kind != AnnotationKind::Primary));
    runs.into_iter().map(|run| snippet(rope, run)).collect()
}

fn snippet<'a>(rope: &Rope, highlights: &[Highlight<'a>]) -> Snippet<'a, Annotation<'a>> {
    let (mut text, mut annotations) = (String::new(), Vec::new());
    for line in highlights[0].line..=highlights[highlights.len() - 1].line {
        let whole = line_range(rope, line);
        let is_long = whole.len() > MAX_LINE_WIDTH;
        let mut copied_to = whole.start;
        for Highlight { range, kind, label, .. } in
            highlights.iter().filter(|highlight| highlight.line == line)
        {
            let wanted =
                range.start.saturating_sub(CONTEXT_WIDTH)..(range.end + CONTEXT_WIDTH).min(whole.end);
            if is_long && wanted.start > copied_to {
                text.push_str(if copied_to == whole.start { "… " } else { " … " });
                copied_to = wanted.start;
            }
            text.extend(rope.slice(copied_to.min(wanted.end)..wanted.end).chunks());
            copied_to = copied_to.max(wanted.end);
            let in_text =
                |character| text.len() - rope.slice(copied_to.min(character)..copied_to).len_bytes();
            annotations.push(kind.span(in_text(range.start)..in_text(range.end)).label(*label));
        }
        if is_long && copied_to < whole.end {
            text.push_str(" …");
        } else {
            text.extend(rope.slice(copied_to..whole.end).chunks());
        }
        text.push('\n');
    }
    Snippet::source(text).line_start(highlights[0].line + 1).annotations(annotations)
}

/// The characters of a line, without its terminator.
fn line_range(rope: &Rope, line: usize) -> Range<usize> {
    let (start, text) = (rope.line_to_char(line), rope.line(line));
    let terminator = text
        .chars_at(text.len_chars())
        .reversed()
        .take_while(|character| matches!(character, '\n' | '\r'))
        .count();
    start..start + text.len_chars() - terminator
}
