//! A recursive-descent parser for one item. It recovers from every error, and makes no guess: the token
//! kinds already say whether a bracket is a terminal.

use super::guess::{Evidence, Guess};
use super::outline::Draft;
use super::spelling::{ARROWS, closing_quotes};
use super::{
    AlternativeNode, AnnotationNode, Bracket, Dialect, ErrorKind, GroupNode, Item, ItemKind, Notation,
    Repetition, RuleNode, Span, SyntaxError, TermNode, Token, TokenKind, characters, directive,
};

/// Everything that walks a rule recurses over its groups, so their depth is capped.
pub const MAX_NESTING: usize = 256;

pub fn parse(mut draft: Draft<'_>, dialect: Dialect, guesses: Vec<Guess>, evidence: Evidence) -> Item {
    for token in draft.tokens.iter_mut().filter(|token| token.kind == TokenKind::Range) {
        if characters::ranges(&draft.text[token.span]).is_none() {
            token.kind = TokenKind::InlinePattern;
        }
    }
    let (text, significant) = (draft.text, draft.significant().collect::<Vec<_>>());
    let mut errors = Vec::new();
    let kind = match significant[..] {
        [] => ItemKind::Trivia,
        [head, arrow, ref body @ ..] if head.kind == TokenKind::Head => {
            let mut parser = Parser {
                text,
                notation: dialect.notation,
                rest: body,
                open: Vec::new(),
                errors: &mut errors,
            };
            ItemKind::Rule(parser.rule(head, arrow.span))
        }
        [keyword, ref arguments @ ..] if keyword.kind == TokenKind::Directive => {
            ItemKind::Directive(directive::parse(text, keyword.span, arguments, &mut errors))
        }
        [first, .., last] | [first @ last] => {
            let holds_arrow = |token: &Token| ARROWS.iter().any(|arrow| text[token.span].contains(arrow));
            let has_arrow = first.kind == TokenKind::Arrow || significant.iter().any(holds_arrow);
            ItemKind::Stray { span: first.span.to(last.span), has_arrow }
        }
    };
    if let Some(comment) = draft.tokens.last().filter(|token| token.kind == TokenKind::UnclosedComment) {
        errors.push(unclosed_comment(text, comment.span));
    }
    Item {
        text: text.into(),
        tokens: draft.tokens.into(),
        kind,
        errors: errors.into(),
        guesses: guesses.into(),
        evidence,
    }
}

/// What is wrong with a [`TokenKind::Invalid`] token.
pub(super) fn invalid_token(text: &str, span: Span) -> SyntaxError {
    let first = text[span].chars().next().unwrap_or_default();
    let message = match closing_quotes(first) {
        Some(closing) => {
            format!("this quote is not closed: expected `{}` before the end of the line", closing[0])
        }
        None if first == '/' => "this pattern is not closed: expected `/` before the end of the line".into(),
        None => format!("expected a symbol, found the control character U+{:04X}", first as u32),
    };
    SyntaxError { span, message, kind: ErrorKind::Other }
}

fn unclosed_comment(text: &str, span: Span) -> SyntaxError {
    let span = Span { start: span.start, end: span.start + 2 };
    let (what, closing) = match &text[span] {
        "/*" => ("comment", "*/"),
        "(*" => ("comment", "*)"),
        _ => ("action", "@"),
    };
    let message = format!("this {what} is not closed: expected `{closing}` before the end of the file");
    SyntaxError { span, message, kind: ErrorKind::Other }
}

struct Parser<'a> {
    text: &'a str,
    notation: Notation,
    rest: &'a [Token],
    open: Vec<Bracket>,
    errors: &'a mut Vec<SyntaxError>,
}

/// A node, and how many groups deep it is.
type Nested<T> = Result<(T, usize), TooDeep>;

struct TooDeep(Span);

impl Parser<'_> {
    fn rule(&mut self, head: Token, arrow: Span) -> RuleNode {
        let terminator =
            self.rest.last().filter(|last| last.kind == TokenKind::Terminator).map(|last| last.span);
        self.rest = &self.rest[..self.rest.len() - usize::from(terminator.is_some())];
        let alternatives =
            self.alternatives(arrow).map(|(alternatives, _)| alternatives).unwrap_or_else(|TooDeep(span)| {
                let message = format!(
                    "groups are nested more than {MAX_NESTING} deep here; give an inner one a rule of its own"
                );
                *self.errors = vec![SyntaxError { span, message, kind: ErrorKind::Limit }];
                let span = Span { start: arrow.end, ..arrow };
                Box::new([AlternativeNode::new(arrow, span, Box::default())])
            });
        RuleNode { head, arrow, alternatives, terminator }
    }

    fn alternatives(&mut self, mut separator: Span) -> Nested<Box<[AlternativeNode]>> {
        let (mut alternatives, mut height) = (Vec::new(), 0);
        loop {
            let (alternative, inner) = self.alternative(separator)?;
            alternatives.push(alternative);
            height = height.max(inner);
            let is_outermost = self.open.is_empty();
            match self.take_if(|kind| kind == TokenKind::Bar || (kind == TokenKind::Arrow && is_outermost)) {
                Some(next) => separator = next.span,
                None => return Ok((alternatives.into(), height)),
            }
        }
    }

    fn alternative(&mut self, separator: Span) -> Nested<AlternativeNode> {
        let (mut terms, mut height) = (Vec::new(), 0);
        let (mut written, mut annotations) = (None::<Span>, Vec::new());
        let mut prefix = None;
        while let Some(token) = self.next_in_alternative() {
            let (term, inner) = match token.kind {
                TokenKind::Open(bracket) => self.group(token.span, bracket)?,
                TokenKind::Range => (self.range(token.span), 1),
                TokenKind::InlinePattern if !characters::is_valid_pattern(&self.text[token.span]) => {
                    self.error(
                        token.span,
                        "this pattern is not a regular expression".into(),
                        ErrorKind::Other,
                    );
                    continue;
                }
                _ if self.is_symbol(token, written.is_none()) => (TermNode::Symbol(token), 0),
                TokenKind::Annotation => {
                    self.annotation(token.span, &mut annotations);
                    continue;
                }
                TokenKind::Prefix => {
                    prefix = Some(token.span);
                    continue;
                }
                TokenKind::Field => {
                    self.check_field(token.span);
                    written = Some(written.unwrap_or(token.span).to(token.span));
                    continue;
                }
                TokenKind::Empty => {
                    written = Some(written.unwrap_or(token.span).to(token.span));
                    continue;
                }
                _ => {
                    self.skip(token);
                    continue;
                }
            };
            let (term, inner) = self.operators(prefix.take(), term, inner)?;
            written = Some(written.unwrap_or(term.span()).to(term.span()));
            height = height.max(inner);
            terms.push(term);
        }
        let span = written.unwrap_or(Span { start: separator.end, end: separator.end });
        Ok((
            AlternativeNode {
                annotations: annotations.into(),
                ..AlternativeNode::new(separator, span, terms.into())
            },
            height,
        ))
    }

    /// A label has no node: [`Item::label_of`] finds it as the token before its term.
    fn check_field(&mut self, span: Span) {
        let problem = match self.rest.first().map(|next| next.kind) {
            Some(TokenKind::Field) => "is followed by another label, and a symbol can have only one",
            Some(TokenKind::Empty) => "cannot label empty, which has no node",
            _ => return,
        };
        self.error(span, format!("`{}` {problem}", &self.text[span]), ErrorKind::Other);
    }

    fn annotation(&mut self, span: Span, earlier: &mut Vec<AnnotationNode>) {
        let node = match AnnotationNode::parse(self.text, span) {
            Ok(node) => node,
            Err(message) => return self.error(span, message.into(), ErrorKind::Other),
        };
        let is_last = self.rest.first().is_none_or(|next| {
            !next.kind.is_symbol() && !matches!(next.kind, TokenKind::Open(_) | TokenKind::Field)
        });
        let problem = if !self.open.is_empty() {
            "belongs at the end of an alternative of the rule, not inside a group"
        } else if !is_last {
            "belongs at the end of its alternative"
        } else if earlier.iter().any(|other| other.kind == node.kind) {
            "is already given for this alternative"
        } else {
            return earlier.push(node);
        };
        self.error(span, format!("`{}` {problem}", node.kind.keyword()), ErrorKind::Other);
    }

    fn group(&mut self, opening: Span, bracket: Bracket) -> Nested<TermNode> {
        if self.open.len() == MAX_NESTING {
            return Err(TooDeep(opening));
        }
        self.open.push(bracket);
        let (alternatives, inner) = self.alternatives(opening)?;
        self.open.pop();
        let closing = self
            .take_if(|kind| kind == TokenKind::Close(bracket))
            .map(|token| token.span)
            .unwrap_or_else(|| {
                let (open, close) = bracket.pair();
                self.error(
                    opening,
                    format!("this `{open}` is not closed: expected `{close}`"),
                    ErrorKind::NeedsQuotes,
                );
                let end = alternatives.last().map_or(opening.end, |last| last.span.end);
                Span { start: end, end }
            });
        let repetition = match bracket {
            Bracket::Group => Repetition::Once,
            Bracket::Option => Repetition::Optional,
            Bracket::Repetition => Repetition::ZeroOrMore,
        };
        let brackets = Some((opening, closing));
        let group =
            GroupNode { span: opening.to(closing), repetition, alternatives, brackets, operator: None };
        Ok((TermNode::Group(Box::new(group)), inner + 1))
    }

    /// A choice of the characters in a range.
    fn range(&self, span: Span) -> TermNode {
        let alternative = |member: char| {
            let symbol = TermNode::Symbol(Token { kind: TokenKind::Character(member as u16), span });
            AlternativeNode::operand(span, symbol)
        };
        let ranges = characters::ranges(&self.text[span]).unwrap_or_default();
        let alternatives = ranges.into_iter().flat_map(|(low, high)| low..=high).map(alternative).collect();
        TermNode::Group(Box::new(GroupNode {
            span,
            repetition: Repetition::Once,
            alternatives,
            brackets: None,
            operator: None,
        }))
    }

    fn operators(
        &mut self,
        mut prefix: Option<Span>,
        mut term: TermNode,
        mut height: usize,
    ) -> Nested<TermNode> {
        while let Some(operator) =
            prefix.take().or_else(|| Some(self.take_if(|kind| kind == TokenKind::Operator)?.span))
        {
            let repetition = Repetition::of_operator(&self.text[operator]);
            let operand = term.span();
            let (alternatives, brackets) = match term {
                TermNode::Group(group) if group.repetition == Repetition::Once => {
                    (group.alternatives, group.brackets)
                }
                term => {
                    height += 1;
                    ([AlternativeNode::operand(operand, term)].into(), None)
                }
            };
            if height > MAX_NESTING + 1 {
                return Err(TooDeep(operator));
            }
            let span =
                if operator.start < operand.start { operator.to(operand) } else { operand.to(operator) };
            let group = GroupNode { span, repetition, alternatives, brackets, operator: Some(operator) };
            term = TermNode::Group(Box::new(group));
        }
        Ok((term, height))
    }

    /// A closing bracket that matches an outer group ends this alternative too, so that one missing
    /// bracket is one error.
    fn next_in_alternative(&mut self) -> Option<Token> {
        let ends = match self.rest.first()?.kind {
            TokenKind::Bar | TokenKind::Arrow => true,
            TokenKind::Close(bracket) => self.open.contains(&bracket),
            _ => false,
        };
        self.take_if(|_| !ends)
    }

    fn is_symbol(&self, token: Token, starts_alternative: bool) -> bool {
        if token.kind != TokenKind::Punctuation || self.notation == Notation::Textbook {
            return token.kind.is_symbol();
        }
        let is_alone = starts_alternative && self.rest.first().is_none_or(|next| !next.kind.is_symbol());
        &self.text[token.span] == "$" || (&self.text[token.span] == "#" && is_alone)
    }

    fn skip(&mut self, token: Token) {
        let written = &self.text[token.span];
        let adds_alternative = self.rest.first().is_some_and(|next| {
            let on_later_line = self.text[token.span.to(next.span)].contains(['\n', '\r']);
            on_later_line && matches!(next.kind, TokenKind::Bar | TokenKind::Arrow)
        });
        let found = match token.kind {
            TokenKind::Comma => return,
            TokenKind::Terminator if adds_alternative && self.open.is_empty() => return,
            TokenKind::Invalid => return self.errors.push(invalid_token(self.text, token.span)),
            TokenKind::Terminator => format!("expected a new rule after `{written}`, which ends this one"),
            TokenKind::Operator => format!("expected a symbol or a group before `{written}`"),
            TokenKind::Close(bracket) => {
                format!("this `{written}` closes nothing: expected `{}` before it", bracket.pair().0)
            }
            _ => format!("expected a symbol, found `{written}`"),
        };
        self.error(token.span, format!("{found}; in EBNF a terminal is quoted"), ErrorKind::NeedsQuotes);
    }

    fn take_if(&mut self, wanted: impl Fn(TokenKind) -> bool) -> Option<Token> {
        let (&first, rest) = self.rest.split_first().filter(|(first, _)| wanted(first.kind))?;
        self.rest = rest;
        Some(first)
    }

    fn error(&mut self, span: Span, message: String, kind: ErrorKind) {
        self.errors.push(SyntaxError { span, message, kind });
    }
}
