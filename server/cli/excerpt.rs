//! A diagnostic for a terminal: its message, the lines that it points at, and its notes.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ropey::Rope;

use super::source::Source;
use crate::ide::diagnostics::{Diagnostic, Severity};

pub struct Excerpts(Renderer);

impl Excerpts {
    pub fn new(with_colour: bool) -> Self {
        Self(if with_colour { Renderer::styled() } else { Renderer::plain() }.term_width(2 * WIDEST))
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
        } else if line_range(rope, line - 1).len() > WIDEST {
            // The renderer would count the column in the line as it is cut.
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
const WIDEST: usize = 120;
const CONTEXT: usize = 20;
/// Marks this many lines apart, or fewer, share a snippet.
const NEAR: usize = 40;

struct Mark<'a> {
    line: usize,
    /// In characters of the file, within one line.
    range: Range<usize>,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

/// One snippet for each run of marked lines that lie near each other, the primary one first. The
/// renderer gets hardly more text than it shows, so its cost does not grow with the file.
fn snippets<'a>(rope: &Rope, diagnostic: &'a Diagnostic) -> Vec<Snippet<'a, Annotation<'a>>> {
    let primary = (&diagnostic.range, AnnotationKind::Primary, diagnostic.label.as_deref());
    let related = diagnostic
        .related
        .iter()
        .map(|related| (&related.range, AnnotationKind::Context, Some(related.message.as_str())));
    let mut marks = Vec::new();
    for (range, kind, label) in [primary].into_iter().chain(related) {
        let (line, start) = (rope.byte_to_line(range.start), rope.byte_to_char(range.start));
        let end = rope.byte_to_char(range.end).min(line_range(rope, line).end).min(start + WIDEST).max(start);
        marks.push(Mark { line, range: start..end, kind, label });
    }
    marks.sort_by_key(|mark| mark.range.start);
    let mut runs: Vec<_> = marks.chunk_by(|above, below| below.line - above.line <= NEAR).collect();
    runs.sort_by_key(|run| run.iter().all(|mark| mark.kind != AnnotationKind::Primary));
    runs.into_iter().map(|run| snippet(rope, run)).collect()
}

fn snippet<'a>(rope: &Rope, marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let (mut text, mut annotations) = (String::new(), Vec::new());
    for line in marks[0].line..=marks[marks.len() - 1].line {
        let whole = line_range(rope, line);
        let is_long = whole.len() > WIDEST;
        let mut copied_to = whole.start;
        for Mark { range, kind, label, .. } in marks.iter().filter(|mark| mark.line == line) {
            let wanted = range.start.saturating_sub(CONTEXT)..(range.end + CONTEXT).min(whole.end);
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
    Snippet::source(text).line_start(marks[0].line + 1).annotations(annotations)
}

/// The characters of a line, without its end.
fn line_range(rope: &Rope, line: usize) -> Range<usize> {
    let (start, text) = (rope.line_to_char(line), rope.line(line));
    let ending = text
        .chars_at(text.len_chars())
        .reversed()
        .take_while(|character| matches!(character, '\n' | '\r'))
        .count();
    start..start + text.len_chars() - ending
}

/// The renderer passes a note on as it is, escape codes and all.
fn printable(note: &str) -> String {
    note.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}
