//! The notes about the file as a whole.

use super::Note;
use crate::document::Document;
use crate::grammar::{Symbol, TerminalName};
use crate::ide::diagnostics::add_directive;
use crate::ide::diagnostics::syntax::is_title;
use crate::ide::wording;
use crate::syntax::TextEdit;
use crate::syntax::encoding::Charset;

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
    Some(Note::new(range, message).fix("Make the title a comment", comment_out))
}

pub fn encoding(document: &Document) -> Option<Note<'_>> {
    (document.encoding().charset == Charset::Windows1252).then_some(())?;
    let rope = document.rope();
    let index = rope.chars().position(|character| !character.is_ascii())?;
    let message = format!(
        "this file is not UTF-8, so it is read as Windows-1252, where this is `{}`",
        rope.char(index)
    );
    Some(
        Note::new(rope.char_to_byte(index)..rope.char_to_byte(index + 1), message)
            .help("if that is wrong, save it as UTF-8"),
    )
}

/// `null` and the like as a whole alternative of several rules, in a file with no other empty.
pub fn word_for_empty(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    const WORDS: [&str; 9] = ["null", "e", "$", "~", "lambda", "nil", "^", "@", "_"];
    // One rule is enough for these. The last is the `ε` of the font Symbol, as it is pasted from a slide.
    const LOOKALIKES: [&str; 9] = ["∈", "∊", "€", "Є", "є", "Ɛ", "Λ", "𝜆", "\u{f065}"];
    let (word, range) = WORDS.into_iter().chain(LOOKALIKES).find_map(|word| {
        let symbol = Symbol::Terminal(grammar.terminal_named(&TerminalName::bare(word))?);
        let whole = grammar
            .uses(symbol)
            .iter()
            .filter(|&&place| grammar.is_named(place.rule) && grammar.around(place) == (&[], &[]));
        let first =
            whole.clone().min_by_key(|place| (document.name_range(place.rule).start, place.production()))?;
        whole.clone().find(|place| place.rule != first.rule || LOOKALIKES.contains(&word))?;
        Some((word, document.source(first.rule).choices[0].productions[first.production()].range.clone()))
    })?;
    if grammar.rules().any(|rule| grammar.written_alternatives(rule).any(<[_]>::is_empty)) {
        return None;
    }
    let reading = if word == "$" { "the end of input" } else { "a terminal" };
    let note = Note::new(range, format!("`{word}` is read as {reading}, not as empty"))
        .help(&format!("if it means empty, add `%epsilon {word}`"));
    let as_empty = move || vec![add_directive(document, &format!("%epsilon {word}"))];
    Some(
        note.fix(format!("Read `{word}` as empty: add `%epsilon {word}`"), as_empty)
            .accepting(document, "Keep it as it is"),
    )
}

/// `S -> a S / b`, in a file that has no choice at all unless its slashes are bars.
pub fn slash_for_bar(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    let slash = Symbol::Terminal(grammar.terminal_named(&TerminalName::bare("/"))?);
    let is_suspect =
        grammar.uses(slash).len() > 1 || document.analysis().unproductive_rules().next().is_some();
    (is_suspect && grammar.rules().all(|rule| grammar.productions(rule).len() <= 1)).then_some(())?;
    let in_rules = document.occurrences_of(slash).into_iter().filter(|found| found.item.rule().is_some());
    let places: Vec<_> = in_rules.map(|found| found.range()).collect();
    let note =
        Note::new(places.first()?.clone(), "`/` is read as a terminal, so no rule has a choice".into());
    let as_bars = move || places.into_iter().map(|place| TextEdit::replace(place, "|")).collect();
    Some(
        note.help("if it parts alternatives, write `|`")
            .accepting(document, "Keep the terminal")
            .fix("Replace each `/` by `|`", as_bars),
    )
}
