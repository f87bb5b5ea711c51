//! The notes about the file as a whole: its title, its encoding and its start rule.

use super::note::Note;
use crate::document::Document;
use crate::ide::diagnostics::directives::add_directive;
use crate::ide::diagnostics::syntax::is_title;
use crate::ide::wording;
use crate::syntax::encoding::Charset;
use crate::syntax::sketch::{Confidence, Sketch, Suspect};
use crate::syntax::{TextEdit, plain_name};

/// A sketch costs as much as a parse, so it is made of a file up to this length, and only with cause.
pub const MAX_SKETCHED_LENGTH: usize = 64 << 10;

pub fn title(document: &Document) -> Option<Note<'_>> {
    let (tree, first_rule) = (document.tree(), document.tree().first_rule()?);
    let titles = tree.remarkable_items().filter(|&item| is_title(item, Some(first_rule)));
    let lines: Vec<_> = titles.map(|item| item.range(item.span())).collect();
    let range = lines.iter().min_by_key(|line| line.start)?.clone();
    let message = match lines.len() - 1 {
        0 => "this line holds no arrow, so it is skipped as a title".into(),
        more => format!(
            "this line and {} more hold no arrow, so they are skipped as a title",
            wording::number(more)
        ),
    };
    // A label is trivia, but it too must end up inside the comment.
    let line_start = move |offset| document.rope().line_to_byte(document.rope().byte_to_line(offset));
    let comment_out =
        move || lines.iter().map(|line| TextEdit::insert(line_start(line.start), "// ")).collect();
    Some(Note::new(range, message).doubt_if(false).fix("Make the title a comment", comment_out))
}

pub fn encoding(document: &Document) -> Option<Note<'_>> {
    let charset @ Charset::Legacy(_) = document.encoding().charset else { return None };
    let rope = document.rope();
    let start = rope.chars().position(|character| !character.is_ascii())?;
    let sample: String =
        rope.chars_at(start).take_while(|character| !character.is_ascii()).take(12).collect();
    let message =
        format!("this file is not UTF-8, so it is read as {}, where this is `{sample}`", charset.name());
    let start = rope.char_to_byte(start);
    Some(
        Note::new(start..start + sample.len(), message)
            .doubt_if(false)
            .help("if that is wrong, save it as UTF-8"),
    )
}

/// The rule that is more likely the start than the first one is.
pub fn likely_start(document: &Document) -> Option<Suspect> {
    let (tree, length) = (document.tree(), document.rope().len_bytes());
    (length <= 8 * MAX_SKETCHED_LENGTH && tree.declared_notation().is_none()).then_some(())?;
    let unreachable = document.analysis().unreachable_rules().count();
    let has_cause = unreachable
        > if length <= MAX_SKETCHED_LENGTH { 0 } else { document.grammar().named_rule_count() / 2 };
    let is_inferred = tree.inferred().is_some_and(|inferred| inferred.start.is_some());
    (has_cause && !is_inferred).then(|| Sketch::of(tree).likely_start())?
}

pub fn start(document: &Document) -> Option<Note<'_>> {
    let Suspect { name, confidence, .. } = likely_start(document)?;
    let first = *document.grammar().starts().first()?;
    let (first_name, unreachable) =
        (document.grammar().name(first), document.analysis().unreachable_rules().count());
    let message = format!(
        "{} is read as the start rule, since it is the first, but it cannot reach {}: did you mean to start at {}?",
        wording::code(first_name),
        wording::counted(unreachable, "rule"),
        wording::code(&name)
    );
    let [kept, changed] = [first_name, &name].map(|name| format!("%start {}", plain_name(name)));
    let note = Note::new(document.name_range(first), message).help(&format!("if so, add `{changed}`"));
    let note =
        note.fix(format!("Keep the start: add `{kept}`"), move || vec![add_directive(document, &kept)]);
    let note = note.fix(format!("Add `{changed}`"), move || vec![add_directive(document, &changed)]);
    Some(note.last_is_likelier_if(confidence > Confidence::Possible))
}
