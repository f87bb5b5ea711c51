//! Tokens, and the spans that place them within an item.

use std::ops::{Index, Range};

use super::{characters, spelling};

/// Byte offsets relative to an item, so that moving the item does not change them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    Space,
    Newline,
    Comment,
    /// A comment or an action that runs to the end of the file.
    UnclosedComment,
    /// The `@…@` of the lola generator.
    Action,
    /// `1.`, `(1)` or `[1]` before a rule.
    Label,

    /// The name that a rule defines.
    Head,
    /// After a head, or first on a line, where it adds an alternative.
    Arrow,
    /// A bare word or `<some words>`.
    Name,
    /// Quoted text.
    Literal,
    /// Bare punctuation: a terminal in textbook notation, an error in EBNF.
    Punctuation,
    /// Text that inference takes for one terminal, as if it were quoted.
    Verbatim,
    /// `'a'..'z'`, or an inferred class. The parser makes a group of it.
    Range,
    /// A member of a range. It has the span of that range, and stands only in nodes.
    Character(u16),
    /// `/[a-z]+/` in a rule: a terminal that is named by its pattern.
    InlinePattern,
    /// `ε` and the other spellings that are empty wherever they stand.
    Empty,
    Bar,
    Open(Bracket),
    Close(Bracket),
    /// `?`, `*` or `+`.
    Operator,
    /// `*` or `1*` before its operand, as in ABNF. Only inference gives it.
    Prefix,
    /// Between the symbols of ISO EBNF, or the arguments of a directive.
    Comma,
    Terminator,
    /// `%prec NAME` or `%as Name`, with its argument.
    Annotation,
    /// `label=`, before a symbol or a group of EBNF.
    Field,

    /// `%start` and the like.
    Directive,
    /// `/[a-z]+/`.
    Pattern,
    /// A quote or a pattern that is not closed on its line, or a control character.
    Invalid,
}

/// What a bracket means. In textbook notation `{ x }*` is a group under an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    Group,
    Option,
    Repetition,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl Index<Span> for str {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self[span.range()]
    }
}

impl Token {
    /// What the token stands for: a name in its one normal form, quoted text without its escapes,
    /// or a pattern without its slashes.
    pub fn value(self, text: &str) -> std::borrow::Cow<'_, str> {
        let written = &text[self.span];
        match self.kind {
            TokenKind::Head | TokenKind::Name => spelling::normal_name(written),
            TokenKind::Literal => spelling::unquote(written),
            TokenKind::Pattern => spelling::pattern(written),
            TokenKind::InlinePattern => characters::slashed(written),
            TokenKind::Character(code) => String::from_utf16_lossy(&[code]).into(),
            _ => written.into(),
        }
    }
}

impl TokenKind {
    /// Kept in the tree, but no part of the grammar.
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Space | Self::Newline | Self::Label) || self.is_comment()
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Self::Comment | Self::UnclosedComment | Self::Action)
    }

    pub fn is_symbol(self) -> bool {
        matches!(self, Self::Name | Self::Punctuation | Self::InlinePattern) || self.is_quoted()
    }

    /// A terminal even where a rule has the same name.
    pub fn is_quoted(self) -> bool {
        matches!(self, Self::Literal | Self::Verbatim | Self::Character(_))
    }
}

impl Bracket {
    pub fn opened_by(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|bracket| bracket.pair().0 == text)
    }

    pub fn closed_by(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|bracket| bracket.pair().1 == text)
    }

    pub fn pair(self) -> (&'static str, &'static str) {
        match self {
            Self::Group => ("(", ")"),
            Self::Option => ("[", "]"),
            Self::Repetition => ("{", "}"),
        }
    }

    const ALL: [Self; 3] = [Self::Group, Self::Option, Self::Repetition];
}
