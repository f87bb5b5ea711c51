//! Cuts a text into items: one for each rule, directive and stray line.
//!
//! An item takes the blank lines and comments above it, and the rest of its own last line.

use super::lexer::{Lexer, breaks_line};
use super::{Dialect, Span, Token, TokenKind};

/// An item as the lexer sees it, before any guess.
pub struct Draft<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
}

pub fn outline(text: &str, dialect: Dialect) -> Vec<Draft<'_>> {
    cut_into_items(text, Lexer::new(text, dialect))
}

/// `all` must cover the text.
pub fn cut_into_items(text: &str, all: impl Iterator<Item = Token>) -> Vec<Draft<'_>> {
    let mut drafts = Vec::new();
    let mut tokens: Vec<Token> = Vec::new();
    // Of the item being read: the kind of its first token that is no trivia, and the index of its last.
    let mut read: Option<(TokenKind, usize)> = None;
    let mut on_new_line = false;

    for token in all {
        if token.kind.is_trivia() {
            on_new_line |= breaks_line(token.kind, &text[token.span]);
            tokens.push(token);
            continue;
        }
        if let Some((first, last)) = read
            && starts_item(token.kind, on_new_line, first, tokens[last].kind)
        {
            if !on_new_line {
                tokens[last].kind = TokenKind::Terminator;
            }
            let end = line_end(&tokens, last).unwrap_or(last + 1);
            drafts.push(cut(text, &mut tokens, end));
            read = None;
        }
        read = Some((read.map_or(token.kind, |(first, _)| first), tokens.len()));
        on_new_line = false;
        tokens.push(token);
    }
    if let Some(end) = read.and_then(|(_, last)| line_end(&tokens, last)) {
        drafts.push(cut(text, &mut tokens, end));
    }
    if !tokens.is_empty() {
        let end = tokens.len();
        drafts.push(cut(text, &mut tokens, end));
    }
    drafts
}

impl Draft<'_> {
    pub fn significant(&self) -> impl DoubleEndedIterator<Item = Token> + '_ {
        self.tokens.iter().copied().filter(|token| !token.kind.is_trivia())
    }

    pub fn head(&self) -> Option<Token> {
        self.significant().next().filter(|token| token.kind == TokenKind::Head)
    }
}

fn starts_item(kind: TokenKind, on_new_line: bool, first: TokenKind, last: TokenKind) -> bool {
    let adds_alternative = matches!(kind, TokenKind::Bar | TokenKind::Arrow);
    match (kind, first) {
        (TokenKind::Head | TokenKind::Directive, _) => true,
        (_, TokenKind::Head) => on_new_line && last == TokenKind::Terminator && !adds_alternative,
        _ => on_new_line,
    }
}

fn line_end(tokens: &[Token], from: usize) -> Option<usize> {
    (from..tokens.len()).find(|&index| tokens[index].kind == TokenKind::Newline).map(|index| index + 1)
}

fn cut<'a>(text: &'a str, tokens: &mut Vec<Token>, end: usize) -> Draft<'a> {
    let whole = tokens[0].span.to(tokens[end - 1].span);
    let relative = |Token { kind, span }| Token {
        kind,
        span: Span { start: span.start - whole.start, end: span.end - whole.start },
    };
    Draft { text: &text[whole], tokens: tokens.drain(..end).map(relative).collect() }
}
