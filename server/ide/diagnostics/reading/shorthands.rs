//! Doubts about text that reads as a terminal, but may be short for several symbols.

use std::ops::Range;

use super::note::Note;
use crate::document::Document;
use crate::ide::wording;
use crate::syntax::infer::ALWAYS_INFERRED_UP_TO;
use crate::syntax::spelling::quote;
use crate::syntax::{ItemRef, Notation, TextEdit, Token, TokenKind};

/// Takes the tokens of a rule from some point on, and gives the edit that spells out a shorthand there.
type Expansion = fn(ItemRef<'_>, &[Token]) -> Option<TextEdit>;

pub fn notes(document: &Document) -> Vec<Note<'_>> {
    let is_short = document.rope().len_bytes() <= ALWAYS_INFERRED_UP_TO;
    if !is_short || document.tree().dialect().notation != Notation::Ebnf {
        return Vec::new();
    }
    let kinds: [(Expansion, _, _); 2] = [
        (repeat_count, "a repeated number, not as a count", "Write the symbol that many times"),
        (listed_signs, "one terminal, not as a choice of signs", "Make it a choice"),
    ];
    let note = |(expansion, reading, title): (Expansion, &str, &str)| {
        let edits = expansions(document, expansion);
        let range: Range<usize> = edits.first()?.range.clone();
        let message = format!("{} is read as {reading}", wording::excerpt(document, range.clone()));
        Some(Note::new(range, message).fix(title, || edits).accepting(document, "Keep it as it is"))
    };
    kinds.into_iter().filter_map(note).collect()
}

fn expansions(document: &Document, expansion: Expansion) -> Vec<TextEdit> {
    let mut edits: Vec<TextEdit> = Vec::new();
    for item in document.tree().items().filter(|item| item.rule().is_some()) {
        let tokens: Vec<_> = item.tokens.iter().copied().filter(|token| !token.kind.is_trivia()).collect();
        edits.extend((0..tokens.len()).filter_map(|start| expansion(item, &tokens[start..])));
    }
    edits.dedup_by(|next, previous| next.range.start < previous.range.end);
    edits
}

/// The `3 * digit` of ISO 14977.
fn repeat_count(item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let [count, star, symbol, ..] = tokens else { return None };
    (count.kind == TokenKind::Name && &item.text[star.span] == "*" && symbol.kind.is_symbol())
        .then_some(())?;
    let times = item.text[count.span].parse::<u8>().ok().filter(|&times| times > 1)?;
    let separator = if item.tokens.iter().any(|token| token.kind == TokenKind::Comma) { ", " } else { " " };
    let copies = vec![&item.text[symbol.span]; times.into()];
    Some(TextEdit::replace(item.range(count.span.to(symbol.span)), copies.join(separator)))
}

/// `'+ - * /'`
fn listed_signs(item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let literal = tokens.first().filter(|token| token.kind == TokenKind::Literal)?;
    let value = item.value(*literal);
    let mut signs: Vec<_> = value.split(' ').filter(|sign| !matches!(*sign, "" | "|")).collect();
    signs.dedup();
    let is_list =
        signs.len() > 2 && signs.iter().all(|sign| sign.chars().all(|next| next.is_ascii_punctuation()));
    let choice = is_list.then(|| signs.into_iter().map(quote).collect::<Vec<_>>().join(" | "))?;
    Some(TextEdit::replace(item.range(literal.span), format!("({choice})")))
}
