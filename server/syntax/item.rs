//! The nodes of the tree. An item owns its text, and its tokens cover that text exactly.

use super::guess::{Evidence, Guess};
use super::{AnnotationNode, Associativity, Repetition, Span, Token, TokenKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub text: Box<str>,
    pub tokens: Box<[Token]>,
    pub kind: ItemKind,
    pub errors: Box<[SyntaxError]>,
    pub guesses: Box<[Guess]>,
    pub(super) evidence: Evidence,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Rule(RuleNode),
    Directive(DirectiveNode),
    /// A line outside any rule: a title if it is above the first rule and holds no arrow.
    Stray {
        span: Span,
        has_arrow: bool,
    },
    /// The comments and blank lines at the end of the file.
    Trivia,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleNode {
    pub head: Token,
    pub arrow: Span,
    /// At least one. After a syntax error, those that the parser recovered.
    pub alternatives: Box<[AlternativeNode]>,
    pub terminator: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AlternativeNode {
    /// The arrow, bar or bracket before it. Empty where none is written.
    pub separator: Span,
    /// It is the one term of a group that has no brackets, as in `x*`.
    pub is_operand: bool,
    /// From its first token to its last, `ε` included. Empty, after the separator, if it has none.
    pub span: Span,
    pub terms: Box<[TermNode]>,
    /// They follow the terms, outside `span`.
    pub annotations: Box<[AnnotationNode]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermNode {
    Symbol(Token),
    Group(Box<GroupNode>),
}

/// Anything in brackets or under an operator. `(a | b)*` is one group, and so is `x*`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GroupNode {
    pub span: Span,
    pub repetition: Repetition,
    pub alternatives: Box<[AlternativeNode]>,
    pub brackets: Option<(Span, Span)>,
    pub operator: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DirectiveNode {
    /// `None` if no directive has this name.
    pub kind: Option<DirectiveKind>,
    pub keyword: Span,
    /// Those that fit the directive. Any other has an error.
    pub arguments: Box<[Token]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    Start,
    Token,
    Skip,
    More,
    Mode,
    Fragment,
    Lookahead,
    Prefer,
    Precedence(Associativity),
    Accept,
    Reject,
    Epsilon,
    Notation,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub kind: ErrorKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Other,
    /// Quoting the span fixes it.
    NeedsQuotes,
    /// Past a stated limit.
    Limit,
}

impl Item {
    pub fn rule(&self) -> Option<&RuleNode> {
        if let ItemKind::Rule(rule) = &self.kind { Some(rule) } else { None }
    }

    pub fn directive(&self) -> Option<&DirectiveNode> {
        if let ItemKind::Directive(directive) = &self.kind { Some(directive) } else { None }
    }

    /// The arguments of a directive of this kind, and nothing for any other item.
    pub fn arguments_of(&self, kind: DirectiveKind) -> &[Token] {
        self.directive()
            .filter(|directive| directive.kind == Some(kind))
            .map_or(&[], |directive| &directive.arguments)
    }

    /// The name that the item defines, in its normal form.
    pub fn rule_name(&self) -> Option<std::borrow::Cow<'_, str>> {
        self.rule().map(|rule| rule.head.value(&self.text))
    }

    pub fn inline_patterns(&self) -> impl Iterator<Item = Token> + '_ {
        self.tokens
            .iter()
            .copied()
            .filter(|token| token.kind == TokenKind::InlinePattern && self.rule().is_some())
    }

    /// The name in the `label=` before a term.
    pub fn label_of(&self, term: &TermNode) -> Option<Span> {
        let start = term.span().start;
        self.text[..start as usize].ends_with('=').then_some(())?;
        let before = self.tokens[..self.tokens.partition_point(|token| token.span.start < start)].last()?;
        (before.kind == TokenKind::Field).then_some(Span { end: start - 1, ..before.span })
    }

    /// From the first token that is no trivia to the last.
    pub fn span(&self) -> Span {
        let mut significant = self.tokens.iter().filter(|token| !token.kind.is_trivia());
        let first = significant.next().map_or(Span::default(), |token| token.span);
        first.to(significant.next_back().map_or(first, |token| token.span))
    }
}

impl AlternativeNode {
    pub(super) fn new(separator: Span, span: Span, terms: Box<[TermNode]>) -> Self {
        Self { separator, is_operand: false, span, terms, annotations: Box::default() }
    }

    pub(super) fn operand(span: Span, term: TermNode) -> Self {
        Self { is_operand: true, ..Self::new(Span { end: span.start, ..span }, span, Box::new([term])) }
    }

    /// A span for a diagnostic: the separator, if the alternative has no text.
    pub fn visible_span(&self) -> Span {
        if self.span.is_empty() { self.separator } else { self.span }
    }
}

impl TermNode {
    pub fn span(&self) -> Span {
        match self {
            Self::Symbol(token) => token.span,
            Self::Group(group) => group.span,
        }
    }
}

impl DirectiveKind {
    pub const ALL: [(&str, Self); 15] = [
        ("%start", Self::Start),
        ("%token", Self::Token),
        ("%skip", Self::Skip),
        ("%more", Self::More),
        ("%mode", Self::Mode),
        ("%fragment", Self::Fragment),
        ("%lookahead", Self::Lookahead),
        ("%prefer", Self::Prefer),
        ("%left", Self::Precedence(Associativity::Left)),
        ("%right", Self::Precedence(Associativity::Right)),
        ("%nonassoc", Self::Precedence(Associativity::None)),
        ("%accept", Self::Accept),
        ("%reject", Self::Reject),
        ("%epsilon", Self::Epsilon),
        ("%notation", Self::Notation),
    ];
}
