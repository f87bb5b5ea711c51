//! `%prec NAME` and `%as Name` at the end of an alternative.
//!
//! The keyword and its argument are one token, so no guess about notation and no line break separates them.

use super::spelling::{closing_quotes, is_line_end, is_space};
use super::{Notation, Span, Token, TokenKind, scan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AnnotationNode {
    pub kind: AnnotationKind,
    pub keyword: Span,
    /// A name, quoted text, or in textbook notation a sign. It lies inside the annotation's token.
    pub argument: Token,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnnotationKind {
    Precedence,
    /// `%as` names the nodes of the alternative.
    Name,
}

impl AnnotationKind {
    const ALL: [Self; 2] = [Self::Precedence, Self::Name];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Precedence => "%prec",
            Self::Name => "%as",
        }
    }

    fn expected_argument(self) -> &'static str {
        match self {
            Self::Precedence => "expected a name or a token after `%prec`, as in `'-' expr %prec NEGATE`",
            Self::Name => "expected a name after `%as`, as in `expr '+' expr %as Sum`",
        }
    }

    /// The kind whose keyword is the first word of `text`.
    fn starting(text: &str) -> Option<Self> {
        let word = &text[..=scan::name(text.strip_prefix('%')?)?];
        Self::ALL.into_iter().find(|kind| kind.keyword() == word)
    }
}

impl AnnotationNode {
    /// Reads a [`TokenKind::Annotation`]. The error is a message for a missing argument.
    pub(super) fn parse(text: &str, span: Span) -> Result<Self, &'static str> {
        let kind = AnnotationKind::starting(&text[span]).ok_or("expected `%prec` or `%as`")?;
        let keyword = Span::new(span.start as usize, span.start as usize + kind.keyword().len());
        let written = text[span][kind.keyword().len()..].trim_start_matches(is_space);
        let (argument, _) = argument(written, Notation::Textbook)
            .filter(|&(argument, _)| kind == AnnotationKind::Precedence || argument == TokenKind::Name)
            .ok_or(kind.expected_argument())?;
        let span = Span { start: span.end - written.len() as u32, end: span.end };
        Ok(Self { kind, keyword, argument: Token { kind: argument, span } })
    }

    pub fn span(self) -> Span {
        self.keyword.to(self.argument.span)
    }
}

/// The length of the annotation at `position`, if there is one.
pub(super) fn length(text: &str, position: usize, notation: Notation) -> Option<usize> {
    let rest = &text[position..];
    let kind = AnnotationKind::starting(rest)?;
    let keyword = kind.keyword().len();
    let start = keyword + scan::length_while(&rest[keyword..], is_space);
    let end = argument(&rest[start..], notation).map(|(_, length)| start + length);
    if notation == Notation::Ebnf {
        return Some(end.unwrap_or(keyword));
    }
    // In textbook notation `%` is a terminal, so only `%prec` in its exact form at the end of an alternative counts.
    let after = rest[end?..].trim_start_matches(is_space);
    let ends_alternative = after.is_empty()
        || after.starts_with(is_line_end)
        || ["|", ";", "//", "/*"].iter().any(|next| after.starts_with(next));
    end.filter(|_| {
        kind == AnnotationKind::Precedence
            && ends_alternative
            && start > keyword
            && text[..position].ends_with(is_space)
    })
}

/// The kind and the length of the argument at the start of `text`.
fn argument(text: &str, notation: Notation) -> Option<(TokenKind, usize)> {
    let first = text.chars().next()?;
    if closing_quotes(first).is_some() {
        return Some((TokenKind::Literal, scan::literal(text)?));
    }
    let is_sign = notation == Notation::Textbook
        && first.is_ascii_punctuation()
        && !["|", "//", "/*"].iter().any(|other| text.starts_with(other));
    let sign = || is_sign.then(|| (TokenKind::Punctuation, scan::punctuation(text, true)));
    scan::name(text).map(|length| (TokenKind::Name, length)).or_else(sign)
}
