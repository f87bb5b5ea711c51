//! A syntax error in the input, and its message.

use std::ops::Range;

use super::{Runner, Token};
use crate::analysis::TokenSet;
use crate::common::english;
use crate::grammar::TerminalId;

/// A message names this many of the expected tokens, and counts the others.
pub const MAX_NAMED_TOKENS: usize = 100;
pub(super) const END_OF_INPUT: &str = "the end of input";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The index of the offending token.
    pub token: usize,
    /// In bytes of the input.
    pub span: Range<usize>,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// The tokens that could stand there.
    pub expected: TokenSet,
    pub message: String,
}

/// An error as an engine finds it.
#[derive(Clone, Debug, Default)]
pub(super) struct Failure {
    pub token: usize,
    pub expected: TokenSet,
}

impl Failure {
    /// Keeps what was expected at the furthest token where anything failed.
    pub fn note(&mut self, token: usize, expected: &TokenSet) {
        if token > self.token {
            *self = Self { token, expected: TokenSet::default() };
        }
        if token == self.token {
            self.expected.union_with(expected);
        }
    }
}

/// The failures must be in the order of the input.
pub(super) fn explain(
    runner: &Runner,
    input: &str,
    tokens: &[Token],
    failures: Vec<Failure>,
) -> Vec<SyntaxError> {
    let (mut line, mut column, mut offset) = (1, 1, 0);
    let explain_one = |Failure { token, expected }| {
        let span = tokens[token].span.clone();
        for (index, character) in input[offset..span.start].char_indices() {
            match character {
                '\n' if input[..offset + index].ends_with('\r') => {}
                '\n' | '\r' => (line, column) = (line + 1, 1),
                _ => column += 1,
            }
        }
        offset = span.start;
        let expected: TokenSet = expected.iter().map(|terminal| runner.lexicon.token_for(terminal)).collect();
        let found = match tokens[token].terminal {
            Some(TerminalId::END) => END_OF_INPUT.into(),
            Some(_) => in_backticks(&input[span.clone()]),
            None => format!("{}, which is no token", in_backticks(&input[span.clone()])),
        };
        let message = format!("expected {}, found {found}", list(runner, &expected));
        SyntaxError { token, span, line, column, expected, message }
    };
    failures.into_iter().map(explain_one).collect()
}

/// The start of a text, on one line.
pub(super) fn in_backticks(text: &str) -> String {
    const MAX_CHARACTERS: usize = 40;
    let shown: String = text.chars().take(MAX_CHARACTERS).collect();
    format!("`{}{}`", escape_controls(&shown), if shown.len() < text.len() { "…" } else { "" })
}

pub(super) fn escape_controls(text: &str) -> String {
    let escape = |sign: char| if sign.is_control() { sign.escape_default().to_string() } else { sign.into() };
    text.chars().map(escape).collect()
}

fn list(runner: &Runner, expected: &TokenSet) -> String {
    let sorted = runner.grammar.sorted(expected.iter());
    let describe = |&terminal| runner.lexicon.describe(runner.grammar, terminal);
    if sorted.is_empty() {
        return "nothing that the grammar can derive".into();
    }
    english::listed(sorted.iter().map(describe), MAX_NAMED_TOKENS, "or")
}
