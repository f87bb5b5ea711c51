//! The tokens of each rule. Where no convention applies, llgram's own lexer gives the next token.

use std::ops::Range;

use super::convention::Convention;
use super::heads;
use super::lines::Lines;
use super::spellings::{Match, Spellings};
use crate::syntax::guess::is_capital_name;
use crate::syntax::lexer::Lexer;
use crate::syntax::spelling::{ARROWS, is_space, narrow};
use crate::syntax::{Dialect, Span, Token, TokenKind, scan};

/// The tokens of one rule, directive or stray line, without trivia. Spans are offsets in the file.
pub type Statement = Vec<Token>;

pub fn tokenize(lines: &mut Lines<'_>, dialect: Dialect) -> Vec<Statement> {
    let text = lines.masked.text.clone();
    let spellings = Spellings::of(lines, dialect.notation);
    let mut tokenizer = Tokenizer { text: &text, lines, dialect, spellings, done: 0, statements: Vec::new() };
    for line in 0..tokenizer.lines.heads.len() {
        tokenizer.line(line);
    }
    tokenizer.statements
}

struct Tokenizer<'a, 'source> {
    text: &'a str,
    lines: &'a mut Lines<'source>,
    dialect: Dialect,
    spellings: Spellings<'source>,
    /// The end of the last token, which a range may put on a later line.
    done: usize,
    statements: Vec<Statement>,
}

impl Tokenizer<'_, '_> {
    fn line(&mut self, line: usize) {
        let content = self.lines.masked.content_range(line);
        if self.lines.masked.lines[line].is_directive {
            let shifted = |token: Token| Token {
                span: Span::new(
                    content.start + token.span.start as usize,
                    content.start + token.span.end as usize,
                ),
                ..token
            };
            self.statements
                .push(Lexer::new(&self.text[content.clone()], self.dialect).map(shifted).collect());
            return;
        }
        let mut body = self.lines.body(line);
        if let Some(head) = self.lines.heads[line].clone() {
            self.start_rule(head.name, head.arrow);
        } else if body.is_empty() {
            return;
        } else if self.statements.last().is_none_or(|last| last[0].kind == TokenKind::Directive) {
            self.statements.push(Vec::new());
        }
        if body == content
            && let Some((length, true)) = heads::arrow_at(&self.text[body.clone()], &self.lines.arrow)
            && !self.lines.is_list_layout
        {
            self.push(TokenKind::Arrow, body.start..body.start + length);
            body.start += length;
        }
        self.body(body);
    }

    fn start_rule(&mut self, name: Range<usize>, arrow: Range<usize>) {
        if scan::name(&self.text[name.clone()]) != Some(name.len()) {
            self.lines.masked.note(Convention::Name, name.clone());
        }
        match &self.text[arrow.clone()] {
            "" => self.lines.masked.note(Convention::NoArrow, name.clone()),
            written if written == self.dialect.arrow || ARROWS.contains(&written) => {}
            _ => self.lines.masked.note(Convention::Arrow, arrow.clone()),
        }
        self.statements.push(Vec::new());
        self.push(TokenKind::Head, name);
        self.push(TokenKind::Arrow, arrow);
    }

    fn body(&mut self, body: Range<usize>) {
        let text = &self.text[..body.end];
        let mut lexer = Lexer::new(text, self.dialect);
        let mut position = body.start.max(self.done);
        while position < body.end {
            position += scan::length_while(&text[position..], is_space);
            if position == body.end {
                return;
            }
            let rest = position..body.end;
            if let Some(head) = self.next_rule_on_line(rest.clone()).or_else(|| self.unseparated_rule(rest)) {
                position = head.arrow.end;
                self.start_rule(head.name, head.arrow);
            } else if let Some(Match { convention, kind, length, margins }) = self.spellings.at(
                self.lines,
                self.text,
                position..body.end,
                self.starts_alternative(position),
            ) {
                let whole = position..position + length;
                (position, self.done) = (whole.end, whole.end);
                if kind == TokenKind::Comment {
                    self.lines.masked.hide_as(convention, whole);
                } else {
                    self.push(kind, whole.start + margins.0..whole.end - margins.1);
                    self.lines.masked.note(convention, whole);
                }
            } else {
                let Some(mut token) = lexer.in_rule_at(position) else { return };
                if token.kind == TokenKind::UnclosedComment {
                    // Block comments are hidden by now, so this is `(*|/)` or `+/*`.
                    let kind =
                        self.dialect.kind_of(&text[position..=position]).unwrap_or(TokenKind::Punctuation);
                    token = Token { kind, span: Span::new(position, position + 1) };
                    self.lines.masked.note(Convention::BareSigns, token.span.range());
                }
                if let Some(bracket) = self.wide_bracket(position) {
                    token.kind = bracket;
                    self.lines.masked.note(Convention::Operators, position..position + '［'.len_utf8());
                }
                let range = self.without_next_symbol(token, text);
                position = range.end;
                match token.kind.is_trivia() {
                    true => self.lines.masked.hide(range, token.kind),
                    false => self.push(token.kind, range),
                }
            }
        }
    }

    /// In EBNF, a full-width bracket is the same operator as the ASCII one.
    fn wide_bracket(&self, position: usize) -> Option<TokenKind> {
        let sign = self.text[position..].chars().next().filter(|&sign| is_wide_sign(sign))?;
        let kind = self.dialect.kind_of(&narrow(sign.encode_utf8(&mut [0; 4])))?;
        matches!(kind, TokenKind::Open(_) | TokenKind::Close(_)).then_some(kind)
    }

    /// The lexer's token, cut where a name or a literal that only inference knows starts inside it.
    fn without_next_symbol(&self, token: Token, text: &str) -> Range<usize> {
        let Range { start, end } = token.span.range();
        let starts_symbol = |&offset: &usize| {
            let rest = &text[offset..];
            match token.kind {
                TokenKind::Punctuation | TokenKind::Open(_) | TokenKind::Close(_) => {
                    let is_known = heads::name_length(rest).is_some()
                        || scan::unusual_literal(rest).is_some()
                        || self.spellings.odd_name(rest).is_some();
                    is_known
                        || rest.starts_with(is_wide_sign)
                        || text[start..offset].starts_with(is_wide_sign)
                        || rest.starts_with('\\')
                        || &text[start..offset] == "!" && rest.starts_with('.')
                }
                // In textbook notation too, `'('expr')'` holds no prime.
                TokenKind::Name if self.spellings.closing_quote == Some(offset) => true,
                TokenKind::Name => {
                    scan::is_tight_literal(rest)
                        && !self.lines.names.contains(&text[token.span])
                        && self.lines.is_quoting
                }
                _ => false,
            }
        };
        let mut inner = text[start..end]
            .char_indices()
            .skip(1)
            .take(8)
            .chain(text[start..end].match_indices('\'').map(|(at, _)| (at, '\'')))
            .map(|(offset, _)| start + offset);
        start..inner.find(|offset| *offset > start && starts_symbol(offset)).unwrap_or(end)
    }

    /// `S -> a; A -> b` and `S -> a, A -> b`
    fn next_rule_on_line(&mut self, rest: Range<usize>) -> Option<heads::Head> {
        let statement = self.statements.last_mut()?;
        let separator = statement
            .last_mut()
            .filter(|last| !self.text[last.span.end as usize..rest.start].contains(['\n', '\r']))?;
        let sign = &self.text[separator.span];
        matches!(sign, ";" | "." | "," | "；" | "，").then_some(())?;
        let head = heads::head_at(self.text, rest.clone(), &self.lines.arrow)?;
        let is_own = separator.kind == TokenKind::Terminator || self.lines.terminator == Some(sign);
        let is_plain = head.is_main
            && head.name.start == rest.start
            && self.text[head.name.end..head.arrow.start].trim().is_empty();
        (is_plain
            && !head.arrow.is_empty()
            && (is_own || sign != "." && ARROWS.contains(&&self.text[head.arrow.clone()])))
        .then_some(())?;
        separator.kind = TokenKind::Terminator;
        if !is_own {
            self.lines.masked.note(Convention::Terminator, separator.span.range());
        }
        Some(head)
    }

    /// `S -> a A   A -> b`, where `A` is used, has no line of its own, and is spelled as the other rules are.
    fn unseparated_rule(&mut self, rest: Range<usize>) -> Option<heads::Head> {
        let (before, text) = (&self.text[..rest.start], &self.text[rest.clone()]);
        let name = &text[..scan::name(text).filter(|_| before.ends_with(is_space))?];
        let arrow = self.lines.arrow.as_str();
        let after = text[name.len()..].trim_start_matches(is_space);
        after.strip_prefix(arrow).filter(|_| !matches!(arrow, "" | ":" | "=" | "-"))?;
        let is_alike = |other: &&str| {
            is_capital_name(name) && is_capital_name(other) || name.starts_with('<') && other.starts_with('<')
        };
        let last = *self.statements.last()?.last()?;
        let is_rule = (last.kind.is_symbol() || last.kind == TokenKind::Empty)
            && !self.lines.names.contains(name)
            && self.lines.names.iter().all(is_alike)
            && before.contains(name);
        is_rule.then_some(())?;
        let arrow = rest.end - after.len()..rest.end - after.len() + arrow.len();
        let (start, name) = (rest.start..rest.start, rest.start..rest.start + name.len());
        self.push(TokenKind::Terminator, start.clone());
        self.lines.masked.note(Convention::RulesOnOneLine, name.clone());
        Some(heads::Head { prefix: start, name, arrow, is_main: true })
    }

    fn starts_alternative(&self, position: usize) -> bool {
        let previous = self.statements.last().and_then(|statement| statement.last());
        let starts_line = self.text[..position].trim_end_matches(is_space).ends_with(['\n', '\r']);
        previous.is_some_and(|token| matches!(token.kind, TokenKind::Arrow | TokenKind::Bar))
            || self.lines.is_list_layout && starts_line
    }

    fn push(&mut self, kind: TokenKind, range: Range<usize>) {
        if let Some(statement) = self.statements.last_mut() {
            statement.push(Token { kind, span: Span::new(range.start, range.end) });
        }
    }
}

/// The full-width forms of East Asian fonts, and the bars of word processors.
fn is_wide_sign(sign: char) -> bool {
    matches!(sign, '（' | '）' | '［' | '］' | '｛' | '｝' | '，' | '；' | '｜' | '∣' | '│' | '¦')
}
