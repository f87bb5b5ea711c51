//! A diagnostic for a terminal: its message, the lines that it points at, and its notes.

use std::collections::BTreeMap;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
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
        let (line, column) = source.document.line_and_column(diagnostic.range.start);
        let mut group = Group::with_title(title);
        if diagnostic.range == (0..0) {
            group = group.element(Origin::path(source.name()));
        } else {
            group = group.element(Origin::path(source.name()).line(line).char_column(column));
            group = group.elements(snippets(source.document.rope(), diagnostic));
        }
        let notes = diagnostic.notes.iter().map(|note| Level::NOTE.no_name().message(printable(note)));
        self.0.render(&[group.elements(notes)])
    }
}

/// Longer lines are cut down to the parts that are pointed at.
const WIDEST: usize = 120;
const CONTEXT: usize = 20;

struct Mark<'a> {
    /// In characters of the file, within one line.
    range: Range<usize>,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

type Excerpt<'a> = Snippet<'a, annotate_snippets::Annotation<'a>>;

/// One snippet for each line with a mark. The renderer gets no more text than it shows, so its cost
/// does not grow with the file.
fn snippets<'a>(rope: &Rope, diagnostic: &'a Diagnostic) -> Vec<Excerpt<'a>> {
    let primary = (&diagnostic.range, AnnotationKind::Primary, diagnostic.label.as_deref());
    let related = diagnostic
        .related
        .iter()
        .map(|related| (&related.range, AnnotationKind::Context, Some(related.message.as_str())));
    let mut lines = BTreeMap::<usize, Vec<Mark<'a>>>::new();
    for (range, kind, label) in [primary].into_iter().chain(related) {
        let (line, start) = (rope.byte_to_line(range.start), rope.byte_to_char(range.start));
        let end = rope.byte_to_char(range.end).min(line_range(rope, line).end).min(start + WIDEST).max(start);
        lines.entry(line).or_default().push(Mark { range: start..end, kind, label });
    }
    lines.into_iter().map(|(line, marks)| snippet(rope, line, marks)).collect()
}

fn snippet<'a>(rope: &Rope, line: usize, mut marks: Vec<Mark<'a>>) -> Excerpt<'a> {
    marks.sort_by_key(|mark| mark.range.start);
    let whole = line_range(rope, line);
    let context = if whole.len() > WIDEST { CONTEXT } else { WIDEST };
    let (mut text, mut copied_to, mut annotations) = (String::new(), whole.start, Vec::new());
    for Mark { range, kind, label } in marks {
        let wanted = range.start.saturating_sub(context)..(range.end + context).min(whole.end);
        if wanted.start > copied_to {
            text.push_str(if text.is_empty() { "… " } else { " … " });
            copied_to = wanted.start;
        }
        if wanted.end > copied_to {
            text.extend(rope.slice(copied_to..wanted.end).chunks());
            copied_to = wanted.end;
        }
        let in_text = |character| text.len() - rope.slice(copied_to.min(character)..copied_to).len_bytes();
        annotations.push(kind.span(in_text(range.start)..in_text(range.end)).label(label));
    }
    if copied_to < whole.end {
        text.push_str(" …");
    }
    Snippet::source(text).line_start(line + 1).annotations(annotations)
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
