//! What each token means, for colouring: the text alone cannot tell a rule from a terminal.

use std::ops::Range;

use super::names::{Name, NameKind, names_in};
use crate::document::{Document, Occurrence};
use crate::grammar::Symbol;
use crate::syntax::spelling::is_line_end;
use crate::syntax::{DirectiveKind, ItemRef, Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Rule,
    /// A terminal that is quoted or punctuation, and other quoted text.
    Literal,
    NamedTerminal,
    /// A directive, or empty.
    Keyword,
    Operator,
    Comment,
    Pattern,
    Label,
    /// The name after `%as`.
    NodeName,
    Mode,
}

/// Never spans lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: Range<usize>,
    pub class: TokenClass,
    pub is_definition: bool,
    pub is_nullable: bool,
    pub is_unused: bool,
}

/// Those that overlap `range`, in order.
pub fn highlights(document: &Document, range: Range<usize>) -> Vec<Highlight> {
    let mut highlights = Vec::new();
    for item in document.tree().items_in(range.clone()) {
        let mut names: Vec<_> =
            document.occurrences_in(item).into_iter().map(|found| of_symbol(document, found)).collect();
        names.extend(names_in(document, item).into_iter().map(of_name));
        names.sort_by_key(|name| name.range.start);
        let mut names = names.into_iter().peekable();
        for &token in &item.tokens {
            let whole = item.range(token.span);
            let add_plain = |highlights: &mut Vec<_>, part: Range<usize>| {
                if !part.is_empty()
                    && let Some(class) = class_of(document, item, token)
                {
                    add_lines(highlights, item, part, class);
                }
            };
            // A name may be only a part of its token, as in `left=` and `%as Sum`.
            let mut done = whole.start;
            while let Some(name) = names.next_if(|name| name.range.start < whole.end) {
                let before = item.text[done - item.start..name.range.start.max(done) - item.start].trim_end();
                add_plain(&mut highlights, done..done + before.len());
                done = name.range.end;
                highlights.push(name);
            }
            add_plain(&mut highlights, done..whole.end);
        }
    }
    highlights.retain(|found| found.range.start.max(range.start) < found.range.end.min(range.end));
    highlights
}

impl Highlight {
    fn new(range: Range<usize>, class: TokenClass) -> Self {
        Self { range, class, is_definition: false, is_nullable: false, is_unused: false }
    }
}

fn add_lines(highlights: &mut Vec<Highlight>, item: ItemRef<'_>, range: Range<usize>, class: TokenClass) {
    let mut start = range.start;
    for line in item.text[range.start - item.start..range.end - item.start].split(is_line_end) {
        highlights.push(Highlight::new(start..start + line.len(), class));
        start += line.len() + 1;
    }
}

fn of_name(name: Name<'_>) -> Highlight {
    let class = match name.kind {
        NameKind::Label => TokenClass::Label,
        NameKind::Node => TokenClass::NodeName,
        NameKind::Mode => TokenClass::Mode,
        NameKind::Level | NameKind::Fragment => TokenClass::NamedTerminal,
    };
    Highlight { is_definition: name.is_definition, ..Highlight::new(name.range(), class) }
}

fn of_symbol(document: &Document, found: Occurrence<'_>) -> Highlight {
    let (class, is_unused) = match found.symbol {
        Symbol::Nonterminal(rule) => (TokenClass::Rule, !document.analysis().is_reachable(rule)),
        Symbol::Terminal(_) => (
            if found.token.kind == TokenKind::Name { TokenClass::NamedTerminal } else { TokenClass::Literal },
            found.is_definition && document.grammar().uses(found.symbol).is_empty(),
        ),
    };
    let is_nullable = document.analysis().symbol_is_nullable(found.symbol);
    Highlight { range: found.range(), class, is_definition: found.is_definition, is_nullable, is_unused }
}

/// For a token that names no symbol.
fn class_of(document: &Document, item: ItemRef<'_>, token: Token) -> Option<TokenClass> {
    let directive = item.directive().map(|directive| directive.kind);
    match token.kind {
        TokenKind::Space | TokenKind::Newline | TokenKind::Invalid => None,
        kind if kind.is_trivia() => Some(TokenClass::Comment),
        _ if item.rule().is_none() && directive.is_none() => None,
        TokenKind::Directive | TokenKind::Annotation | TokenKind::Empty => Some(TokenClass::Keyword),
        TokenKind::Pattern | TokenKind::Range => Some(TokenClass::Pattern),
        TokenKind::Literal => Some(TokenClass::Literal),
        TokenKind::Head | TokenKind::Name | TokenKind::Punctuation => {
            let spells_empty =
                directive.is_none() && item.errors.is_empty() && document.symbol(item, token).is_none();
            let is_setting =
                matches!(directive, Some(Some(DirectiveKind::Notation | DirectiveKind::Epsilon)));
            (spells_empty || is_setting).then_some(TokenClass::Keyword)
        }
        _ => Some(TokenClass::Operator),
    }
}
