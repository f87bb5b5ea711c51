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
    const MAX_CHARACTERS: usize = 60;
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let characters: Vec<char> = if words.is_empty() { text } else { &words }.chars().collect();
    let part = |range: Range<usize>| characters[range].iter().collect::<String>();
    let length = characters.len();
    if length <= MAX_CHARACTERS {
        return format!("`{}`", part(0..length));
    }
    let (head, tail) = (part(0..MAX_CHARACTERS * 2 / 3), part(length - MAX_CHARACTERS / 4..length));
    // Half a word would read as another symbol.
    let head = head.rsplit_once(' ').map_or(&*head, |(whole_words, _)| whole_words);
    let tail = tail.split_once(' ').map_or(&*tail, |(_, whole_words)| whole_words);
    format!("`{head} … {tail}`")
}

/// The symbols at `range` as they are written, in backticks, without comments.
pub fn excerpt(document: &Document, range: Range<usize>) -> String {
    const MAX_TOKENS: usize = 80;
    let Some(item) = document.tree().item_at(range.start) else { return code("") };
    let within = |offset: usize| item.tokens.partition_point(|token| item.range(token.span).end <= offset);
    let tokens = &item.tokens[within(range.start)..within(range.end)];
    let (head, rest) = tokens.split_at(tokens.len().min(MAX_TOKENS));
    let ends = head.iter().chain(&rest[rest.len().saturating_sub(MAX_TOKENS)..]);
    let pieces = ends.map(|token| if token.kind.is_trivia() { " " } else { &item.text[token.span] });
    code(&pieces.collect::<String>())
}
