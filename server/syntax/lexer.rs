//! The lexer. Its tokens cover the text exactly, and it makes no guess.
//!
//! An arrow is a token only where a rule can begin, so the lexer looks ahead there for a head. It
//! carries no state from one line to the next but an open comment, which is what lets a reparse start
//! at any item.

use super::spelling::{self, ARROWS, FIRST_RULE_ARROWS, closing_quotes, is_line_end, is_space};
use super::{Bracket, Dialect, Notation, Span, Token, TokenKind, annotation, characters, scan};

pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
    dialect: Dialect,
    /// The arrows that count beside [`ARROWS`].
    extra_arrows: &'static [&'static str],
    state: State,
    /// The label, head and arrow found by looking ahead, in reverse order.
    planned: Vec<Token>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let index = FIRST_RULE_ARROWS.iter().position(|&arrow| arrow == dialect.arrow);
        let extra_arrows = index.map_or(&[][..], |index| &FIRST_RULE_ARROWS[index..=index]);
        Self { text, position: 0, dialect, extra_arrows, state: State::LineStart, planned: Vec::new() }
    }

    /// For finding the first rule, which may use any arrow.
    pub fn with_every_arrow(self) -> Self {
        Self { extra_arrows: &FIRST_RULE_ARROWS, ..self }
    }

    /// The token at `position`, as if a rule had begun before it on its line.
    pub fn in_rule_at(&mut self, position: usize) -> Option<Token> {
        (self.position, self.state) = (position, State::InRule);
        self.next()
    }

    fn read(&mut self) -> (TokenKind, usize) {
        let starts_here = |token: &mut Token| token.span.start as usize == self.position;
        if self.planned.last_mut().is_some_and(starts_here)
            && let Some(token) = self.planned.pop()
        {
            return (token.kind, token.span.range().len());
        }
        if let Some(trivia) = self.trivia(self.position, self.state == State::LineStart) {
            return trivia;
        }
        if matches!(self.state, State::LineStart | State::AfterTerminator) && self.plan_head() {
            return self.read();
        }
        if !self.state.is_directive()
            && let Some(length) = annotation::length(self.text, self.position, self.dialect.notation)
        {
            return (TokenKind::Annotation, length);
        }
        let rest = &self.text[self.position..];
        match (self.state, directive_keyword(rest)) {
            (State::LineStart, Some(length)) => (TokenKind::Directive, length),
            (State::TokenDirective, _) if rest.starts_with('/') => match scan::pattern(rest) {
                Some(length) => (TokenKind::Pattern, length),
                None => (TokenKind::Invalid, scan::rest_of_line(rest)),
            },
            _ => self.characters(rest).or_else(|| self.word(rest)).unwrap_or_else(|| self.sign(rest)),
        }
    }

    /// `'a'..'z'` or `/[a-z]+/` in a rule of EBNF.
    fn characters(&self, rest: &str) -> Option<(TokenKind, usize)> {
        (self.dialect.notation == Notation::Ebnf && !self.state.is_directive()).then_some(())?;
        match rest.as_bytes()[0] {
            b'/' => {
                Some((TokenKind::InlinePattern, scan::inline_pattern(&self.text[..self.position], rest)?))
            }
            b'\'' | b'"' => Some((TokenKind::Range, characters::dotted_range(rest)?)),
            _ => None,
        }
    }

    fn trivia(&self, position: usize, at_line_start: bool) -> Option<(TokenKind, usize)> {
        let rest = &self.text[position..];
        let first = rest.chars().next()?;
        let is_ebnf = self.dialect.notation == Notation::Ebnf;
        let enclosed = |kind, opening: usize, closing: &str| match rest[opening..].find(closing) {
            Some(inside) => (kind, opening + inside + closing.len()),
            None => (TokenKind::UnclosedComment, rest.len()),
        };
        Some(match first {
            '\r' if rest.starts_with("\r\n") => (TokenKind::Newline, 2),
            '\r' | '\n' => (TokenKind::Newline, 1),
            '/' if rest.starts_with("//") => (TokenKind::Comment, scan::rest_of_line(rest)),
            '/' if rest.starts_with("/*") => enclosed(TokenKind::Comment, 2, "*/"),
            '(' if is_ebnf && rest.starts_with("(*") => enclosed(TokenKind::Comment, 2, "*)"),
            '#' if at_line_start || (is_ebnf && !ends_alternative(&rest[1..])) => {
                (TokenKind::Comment, scan::rest_of_line(rest))
            }
            // Only `@{` may run over lines, or a stray `@` would swallow the rules after it.
            '@' if is_ebnf && rest.starts_with("@{") => enclosed(TokenKind::Action, 1, "@"),
            '@' if is_ebnf => {
                let inside = rest[1..]
                    .find(['@', '\n', '\r'])
                    .filter(|&inside| rest[1 + inside..].starts_with('@'))?;
                (TokenKind::Action, inside + 2)
            }
            _ if is_space(first) => (TokenKind::Space, scan::length_while(rest, is_space)),
            _ => return None,
        })
    }

    /// Looks for `label? name arrow`, or for an arrow that adds an alternative.
    fn plan_head(&mut self) -> bool {
        let start = self.position;
        let rest = &self.text[start..];
        let token = |kind, start, length| Token { kind, span: Span::new(start, start + length) };
        let number = scan::length_while(rest, |character| character.is_ascii_digit());
        let marked_label = scan::label(rest);
        let label = marked_label.or((number > 0 && rest[number..].starts_with(is_space)).then_some(number));

        for label in label.into_iter().chain([0]) {
            let name_start = start + label + scan::length_while(&rest[label..], is_space);
            let after_label = &self.text[name_start..];
            let may_continue = self.state == State::LineStart && (label == 0 || marked_label.is_some());
            if let Some((name, arrow)) = self.name_and_arrow(name_start) {
                self.planned = vec![
                    Token { kind: TokenKind::Arrow, span: arrow },
                    token(TokenKind::Head, name_start, name),
                ];
            } else if let Some(arrow) = self.arrow(after_label).filter(|_| may_continue) {
                self.planned = vec![token(TokenKind::Arrow, name_start, arrow)];
            } else if !(may_continue && label > 0 && after_label.starts_with('|')) {
                continue;
            }
            if label > 0 {
                self.planned.push(token(TokenKind::Label, start, label));
            }
            return true;
        }
        false
    }

    fn name_and_arrow(&self, start: usize) -> Option<(usize, Span)> {
        let rest = &self.text[start..];
        let name = scan::name(rest).filter(|&length| !spelling::is_empty_sign(&rest[..length]))?;
        // In textbook notation an indented word above an arrow is the end of an alternative.
        let before = self.text[..start].trim_end_matches('\u{feff}');
        let may_stand_alone =
            self.dialect.notation == Notation::Ebnf || before.is_empty() || before.ends_with(is_line_end);
        let (mut position, mut at_line_start) = (start + name, false);
        while let Some((kind, length)) = self.trivia(position, at_line_start) {
            at_line_start |= breaks_line(kind, &self.text[position..position + length]);
            if at_line_start && !may_stand_alone {
                return None;
            }
            position += length;
        }
        self.arrow(&self.text[position..]).map(|arrow| (name, Span::new(position, position + arrow)))
    }

    fn arrow(&self, text: &str) -> Option<usize> {
        if let Some(arrow) = ARROWS.iter().find(|&arrow| text.starts_with(arrow)) {
            return Some(arrow.len());
        }
        let arrow = FIRST_RULE_ARROWS.iter().find(|&arrow| text.starts_with(arrow))?;
        (self.extra_arrows.contains(arrow) && !text[arrow.len()..].starts_with([':', '=']))
            .then_some(arrow.len())
    }

    fn word(&self, rest: &str) -> Option<(TokenKind, usize)> {
        let first = rest.chars().next()?;
        if closing_quotes(first).is_some() {
            let Some(length) = scan::literal(rest) else {
                return Some((TokenKind::Invalid, first.len_utf8()));
            };
            let is_empty = rest[..length].chars().nth(2).is_none() && !self.state.is_directive();
            return Some((if is_empty { TokenKind::Empty } else { TokenKind::Literal }, length));
        }
        if first == '%' && scan::name(&rest[1..]).is_some_and(|length| &rest[1..=length] == "empty") {
            return Some((TokenKind::Empty, "%empty".len()));
        }
        let stem = scan::stem(rest)?;
        if self.dialect.notation == Notation::Ebnf && !self.state.is_directive() && scan::is_field(rest, stem)
        {
            return Some((TokenKind::Field, stem + 1));
        }
        let opens_literal = self.dialect.notation == Notation::Ebnf && scan::is_tight_literal(&rest[stem..]);
        let length =
            stem + if opens_literal { 0 } else { scan::length_while(&rest[stem..], spelling::is_prime) };
        let is_empty = spelling::is_empty_sign(&rest[..length]);
        Some((if is_empty { TokenKind::Empty } else { TokenKind::Name }, length))
    }

    fn sign(&self, rest: &str) -> (TokenKind, usize) {
        if let Some(control) = rest.chars().next().filter(|first| first.is_control()) {
            return (TokenKind::Invalid, control.len_utf8());
        }
        if self.dialect.notation == Notation::Ebnf
            && !self.state.is_directive()
            && let Some(kind) = ebnf_sign(rest)
        {
            return (kind, 1);
        }
        let after_space = self.state != State::LineStart && self.text[..self.position].ends_with(is_space);
        let length = scan::punctuation(rest, after_space);
        let is_bar = &rest[..length] == "|" && !self.state.is_directive();
        (if is_bar { TokenKind::Bar } else { TokenKind::Punctuation }, length)
    }

    fn state_after(&self, kind: TokenKind, text: &str) -> State {
        match kind {
            _ if breaks_line(kind, text) => State::LineStart,
            TokenKind::Label => State::InRule,
            _ if kind.is_trivia() || self.state.is_directive() => self.state,
            TokenKind::Directive if matches!(text, "%token" | "%skip" | "%more" | "%fragment") => {
                State::TokenDirective
            }
            TokenKind::Directive => State::Directive,
            TokenKind::Terminator => State::AfterTerminator,
            TokenKind::Punctuation if self.dialect.terminator == Some(text) => State::AfterTerminator,
            _ => State::InRule,
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        if self.position == self.text.len() {
            return None;
        }
        let (kind, length) = self.read();
        let span = Span::new(self.position, self.position + length);
        self.state = self.state_after(kind, &self.text[span]);
        self.position += length;
        Some(Token { kind, span })
    }
}

/// Whether what follows this token is on a later line.
pub fn breaks_line(kind: TokenKind, text: &str) -> bool {
    kind == TokenKind::Newline || (kind.is_comment() && text.contains(is_line_end))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    LineStart,
    AfterTerminator,
    InRule,
    Directive,
    /// Where a slash opens a pattern.
    TokenDirective,
}

impl State {
    fn is_directive(self) -> bool {
        matches!(self, Self::Directive | Self::TokenDirective)
    }
}

fn directive_keyword(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('%')?;
    let word =
        &rest[..scan::length_while(rest, |character| character.is_ascii_alphabetic() || character == '-')];
    (word.starts_with(char::is_alphabetic) && word != "empty").then_some(1 + word.len())
}

/// Tells the `#` that means empty from the one that opens a comment.
fn ends_alternative(text: &str) -> bool {
    let rest = text.trim_start_matches(is_space);
    rest.starts_with(['|', ';', ')', ']', '}']) || (rest.starts_with('.') && !rest.starts_with(".."))
}

fn ebnf_sign(text: &str) -> Option<TokenKind> {
    let sign = text.get(..1)?;
    match sign {
        "|" => Some(TokenKind::Bar),
        "?" | "*" | "+" => Some(TokenKind::Operator),
        "," => Some(TokenKind::Comma),
        "." if text.starts_with("..") => None,
        ";" | "." => Some(TokenKind::Terminator),
        "#" => Some(TokenKind::Punctuation),
        _ => Bracket::opened_by(sign).map(TokenKind::Open).or(Bracket::closed_by(sign).map(TokenKind::Close)),
    }
}
