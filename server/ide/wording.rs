//! The phrases that messages share. Whatever can be long is cut, with a count of the rest.

use std::ops::Range;

pub use crate::common::english::{counted, listed, number};
use crate::document::Document;
use crate::grammar::{Grammar, TerminalId};

/// A terminal in backticks, or `the end of input`.
pub fn token(grammar: &Grammar, terminal: TerminalId) -> String {
    match terminal {
        TerminalId::END => "the end of input".into(),
        _ => code(&grammar.terminal_label(terminal)),
    }
}

/// Tokens of lookahead, with spaces between.
pub fn word(grammar: &Grammar, tokens: &[TerminalId]) -> String {
    match tokens {
        [] => "ε".into(),
        _ => tokens.iter().map(|&token| grammar.terminal_label(token)).collect::<Vec<_>>().join(" "),
    }
}

/// The user's text in backticks, on one line, with the middle cut out if it is long.
pub fn code(text: &str) -> String {
    const MOST: usize = 60;
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let characters: Vec<char> = if words.is_empty() { text } else { &words }.chars().collect();
    let part = |range: Range<usize>| characters[range].iter().collect::<String>();
    match characters.len() {
        length if length > MOST => format!(
            "`{} … {}`",
            part(0..MOST * 2 / 3).trim_end(),
            part(length - MOST / 4..length).trim_start()
        ),
        length => format!("`{}`", part(0..length)),
    }
}

/// The symbols at `range` as they are written, in backticks, without comments.
pub fn excerpt(document: &Document, range: Range<usize>) -> String {
    const ENOUGH_TOKENS: usize = 80;
    let Some(item) = document.tree().item_at(range.start) else { return code("") };
    let within = |offset: usize| item.tokens.partition_point(|token| item.range(token.span).end <= offset);
    let tokens = &item.tokens[within(range.start)..within(range.end)];
    let ends = [
        &tokens[..tokens.len().min(ENOUGH_TOKENS)],
        &tokens[tokens.len().saturating_sub(ENOUGH_TOKENS).max(tokens.len().min(ENOUGH_TOKENS))..],
    ];
    let pieces = ends
        .into_iter()
        .flatten()
        .map(|token| if token.kind.is_trivia() { " " } else { &item.text[token.span] });
    code(&pieces.collect::<String>())
}
