//! The tokens of each rule. Where no convention applies, llgram's own lexer gives the next token.

use std::ops::Range;

use super::convention::Convention;
use super::heads::{self, words};
use super::lines::Lines;
use crate::syntax::lexer::Lexer;
use crate::syntax::spelling::{ARROWS, closing_quotes, is_empty_word, is_name_character, is_space};
use crate::syntax::{Dialect, Notation, Span, Token, TokenKind, characters, scan};

/// The tokens of one rule, directive or stray line, without trivia. Spans are offsets in the file.
pub type Statement = Vec<Token>;

pub fn tokenize(lines: &mut Lines<'_>, dialect: Dialect) -> Vec<Statement> {
    let text = lines.masked.text.clone();
    let mut odd_names: Vec<&str> =
        lines.names.iter().copied().filter(|name| scan::name(name) != Some(name.len())).collect();
    odd_names.sort_unstable_by_key(|name| (std::cmp::Reverse(name.len()), *name));
    let mut tokenizer =
        Tokenizer { text: &text, lines, dialect, odd_names, statements: Vec::new(), closing_quote: None };
    for line in 0..tokenizer.lines.heads.len() {
        tokenizer.line(line);
    }
    tokenizer.statements
}

struct Tokenizer<'a, 'source> {
    text: &'a str,
    lines: &'a mut Lines<'source>,
    dialect: Dialect,
    /// The names of rules that the lexer would not take whole, longest first.
    odd_names: Vec<&'source str>,
    statements: Vec<Statement>,
    /// The offset of a quote that is a terminal, since its partner was one.
    closing_quote: Option<usize>,
}

/// A token that a convention gives. Its signs at either end, such as the `\` of `\+`, become trivia.
struct Match {
    convention: Convention,
    kind: TokenKind,
    length: usize,
    margins: (usize, usize),
}

fn found(convention: Convention, kind: TokenKind, length: usize) -> Option<Match> {
    Some(Match { convention, kind, length, margins: (0, 0) })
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
        if self.odd_names.contains(&&self.text[name.clone()]) {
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
        let mut position = body.start;
        loop {
            position += scan::length_while(&text[position..], is_space);
            if position == body.end {
                return;
            }
            if let Some(head) = self.next_rule_on_line(position..body.end) {
                position = head.arrow.end;
                self.start_rule(head.name, head.arrow);
            } else if let Some(Match { convention, kind, length, margins }) =
                self.by_convention(&text[..position], &text[position..])
            {
                let whole = position..position + length;
                position = whole.end;
                if kind == TokenKind::Comment {
                    self.lines.masked.hide_as(convention, whole);
                } else {
                    self.push(kind, whole.start + margins.0..whole.end - margins.1);
                    self.lines.masked.note(convention, whole);
                }
            } else {
                let Some(token) = lexer.in_rule_at(position) else { return };
                let range = self.without_next_symbol(token, text);
                position = range.end;
                match token.kind.is_trivia() {
                    true => self.lines.masked.hide(range, token.kind),
                    false => self.push(token.kind, range),
                }
            }
        }
    }

    /// The lexer's token, cut where a name or a literal that only inference knows starts inside it.
    fn without_next_symbol(&self, token: Token, text: &str) -> Range<usize> {
        let Range { start, end } = token.span.range();
        let starts_symbol = |&offset: &usize| {
            let rest = &text[offset..];
            match token.kind {
                TokenKind::Punctuation => {
                    let is_known = heads::name_length(rest).is_some()
                        || scan::unusual_literal(rest).is_some()
                        || self.odd_name(rest).is_some();
                    is_known
                        || rest.starts_with(is_wide_sign)
                        || text[start..offset].starts_with(is_wide_sign)
                        || rest.starts_with('\\')
                }
                // In textbook notation too, `'('expr')'` holds no prime.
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

    fn by_convention(&mut self, before: &str, rest: &str) -> Option<Match> {
        let previous = self.statements.last().and_then(|statement| statement.last().copied());
        let starts_alternative = previous
            .is_some_and(|token| matches!(token.kind, TokenKind::Arrow | TokenKind::Bar))
            || self.lines.is_list_layout && before.trim_end_matches(is_space).ends_with(['\n', '\r']);
        if let Some(length) = self.odd_name(rest) {
            return found(Convention::Name, TokenKind::Name, length);
        }
        if starts_alternative && let Some(whole) = self.whole_alternative(rest) {
            return Some(whole);
        }
        self.range(rest)
            .or_else(|| self.pattern(before, rest))
            .or_else(|| self.quoted(before.len(), rest))
            .or_else(|| {
                self.description(
                    rest,
                    starts_alternative || before.trim_end().ends_with(['(', '[', '{', ',']),
                )
            })
            .or_else(|| self.annotation(rest, before.ends_with("  ")))
            .or_else(|| escaped(rest))
            .or_else(|| lambda(rest))
            .or_else(|| {
                let length = heads::name_length(rest).filter(|_| scan::name(rest).is_none())?;
                found(Convention::Name, TokenKind::Name, length)
            })
    }

    fn odd_name(&self, rest: &str) -> Option<usize> {
        let is_whole = |name: &&&str| {
            rest.strip_prefix(**name).is_some_and(|after| {
                !(name.ends_with(is_name_character) && after.starts_with(is_name_character))
            })
        };
        self.odd_names.iter().find(is_whole).map(|name| name.len())
    }

    /// An alternative that is one terminal: a regular expression, a description in words, or `(empty)`.
    fn whole_alternative(&self, rest: &str) -> Option<Match> {
        const DESCRIBING: [&str; 16] = [
            "any",
            "except",
            "excluding",
            "sequence",
            "followed",
            "consisting",
            "character",
            "characters",
            "letters",
            "digits",
            "more",
            "matches",
            "regex",
            "qualquer",
            "cualquier",
            "valid",
        ];
        let rest = rest.strip_suffix(self.lines.terminator.unwrap_or_default()).unwrap_or(rest).trim_end();
        let text = rest.split(" | ").next().unwrap_or(rest).trim_end();
        let inside = text
            .strip_prefix(['(', '[', '{', '*', '_'])
            .and_then(|text| text.strip_suffix([')', ']', '}', '*', '_']));
        if inside
            .is_some_and(|word| is_empty_word(word) && word.len() > 3 && !self.lines.names.contains(word))
        {
            return found(Convention::Empty, TokenKind::Empty, text.len());
        }
        let describes = |word: &str| {
            DESCRIBING.iter().any(|known| known.eq_ignore_ascii_case(word))
                && !self.lines.names.contains(word)
        };
        if text.starts_with(char::is_alphabetic)
            && words(text).any(describes)
            && self.lines.is_sentence(text, 2)
            && !self.lines.is_list_layout
        {
            return found(Convention::Description, TokenKind::Verbatim, text.len());
        }
        let length = self.regular_expression(rest)?;
        found(Convention::Pattern, TokenKind::InlinePattern, length)
    }

    /// The length of an alternative that holds a class, something more, and no name of a rule.
    fn regular_expression(&self, text: &str) -> Option<usize> {
        let (mut position, mut depth, mut pieces, mut has_class) = (0, 0, 0, false);
        let mut end = 0;
        while let Some(first) = text[position..].chars().next().filter(|&first| first != '|' || depth > 0) {
            let rest = &text[position..];
            let touches =
                |length: usize| position == end && pieces > 0 || rest[length..].starts_with(['[', '\\']);
            let length = match first {
                _ if is_space(first) => {
                    position += first.len_utf8();
                    continue;
                }
                _ if let Some(length) = characters::evident_class(rest) => {
                    has_class = true;
                    length
                }
                '[' => characters::class(rest).filter(|&length| {
                    !rest[..length].contains([' ', '"', '\'', '<'])
                        && words(&rest[..length])
                            .all(|word| word.len() <= 3 && !self.lines.names.contains(word))
                })?,
                '{' => {
                    rest.find('}').filter(|&close| {
                        close > 1 && rest[1..close].bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
                    })? + 1
                }
                '(' | ')' => {
                    depth += if first == '(' { 1 } else { -1 };
                    1
                }
                '*' | '+' | '?' | '|' => 1,
                '\\' => 1 + rest[1..].chars().next()?.len_utf8(),
                _ if closing_quotes(first).is_some() => scan::literal(rest)?,
                _ if let Some(length) = heads::name_length(rest) => {
                    (touches(length) && first != '<' && !self.lines.names.contains(&rest[..length]))
                        .then_some(length)?
                }
                _ => {
                    (touches(first.len_utf8()) && first != '/' && first != ',').then_some(first.len_utf8())?
                }
            };
            pieces += usize::from(!matches!(first, '(' | ')' | '|'));
            position += length;
            end = position;
        }
        (has_class && pieces > 1 && depth == 0 && characters::is_valid_pattern(&text[..end])).then_some(end)
    }

    /// `a-z`, `"a" ... "z"` and `"b" | ... | "z"`
    fn range(&self, rest: &str) -> Option<Match> {
        let end = |text: &str| {
            let bare = text.chars().next().filter(|first| first.is_alphanumeric()).map(char::len_utf8);
            let bare = bare.filter(|&length| {
                !text[length..].starts_with(is_name_character) && !self.lines.names.contains(&text[..length])
            });
            bare.or_else(|| scan::literal(text)).or_else(|| scan::unusual_literal(text))
        };
        let low = end(rest)?;
        let gap = &rest[low..low
            + scan::length_while(&rest[low..], |sign| is_space(sign) || ".…-–~|,｜．".contains(sign))];
        let has_dots = ["..", "…", "．．"].iter().any(|dots| gap.contains(dots));
        (has_dots || matches!(gap.trim(), "-" | "–" | "~")).then_some(())?;
        let length = low + gap.len() + end(&rest[low + gap.len()..])?;
        let (first, last) = characters::range_ends(&rest[..length])?;
        let is_range = match (rest.starts_with(char::is_alphanumeric), has_dots) {
            (true, false) => {
                "aA01".contains(first) && "zZfF79".contains(last) && characters::is_natural_range(first, last)
            }
            (false, true) => true,
            _ => characters::is_natural_range(first, last),
        };
        let is_own =
            self.dialect.notation == Notation::Ebnf && characters::dotted_range(rest) == Some(length);
        (is_range && !is_own).then_some(())?;
        found(Convention::Range, TokenKind::Range, length)
    }

    /// `[a-z]`, `/\d+/` and `"[0-9]+"`
    fn pattern(&self, before: &str, rest: &str) -> Option<Match> {
        let valid = |length: &usize| characters::is_valid_pattern(&rest[..*length]);
        if let Some(length) = characters::evident_class(rest).filter(valid) {
            return found(Convention::Range, TokenKind::Range, length);
        }
        let slashed =
            scan::inline_pattern(before, rest).filter(|_| self.dialect.notation == Notation::Textbook);
        let quoted = || {
            let literal = rest.strip_prefix(['r', '#', '~']).unwrap_or(rest);
            let inside = literal.get(1..scan::literal(literal)? - 1)?;
            let has_class = inside.match_indices(['[', '\\']).any(|(at, _)| {
                characters::evident_class(&inside[at..]).is_some_and(|length| length > 2 || inside.len() > 2)
            });
            (has_class && inside.is_ascii()).then_some(rest.len() - literal.len() + inside.len() + 2)
        };
        found(Convention::Pattern, TokenKind::InlinePattern, slashed.or_else(quoted).filter(valid)?)
    }

    /// `«if»`, `**if**`, and quotes that are terminals themselves, as in `" <chars> "`.
    fn quoted(&mut self, position: usize, rest: &str) -> Option<Match> {
        if let Some(length) = scan::unusual_literal(rest) {
            return found(Convention::Quotes, TokenKind::Literal, length);
        }
        if let Some((word, _)) = rest.strip_prefix("**").and_then(|inside| inside.split_once("**"))
            && !word.is_empty()
            && !word.contains(is_space)
        {
            let kind = if self.lines.names.contains(word) { TokenKind::Name } else { TokenKind::Verbatim };
            return Some(Match {
                convention: Convention::Quotes,
                kind,
                length: word.len() + 4,
                margins: (2, 2),
            });
        }
        let quote = rest.chars().next().filter(|&first| closing_quotes(first).is_some())?.len_utf8();
        let is_terminal = match scan::literal(rest) {
            _ if self.closing_quote == Some(position) => true,
            Some(length) => {
                let last = rest.floor_char_boundary(length - 1);
                let inside = &rest[quote.min(last)..last];
                let is_set_off =
                    inside.contains(['<', '＜']) || inside.starts_with(' ') && inside.ends_with(' ');
                let holds_rules = is_set_off
                    && words(inside).next().is_some()
                    && words(inside).all(|word| self.lines.names.contains(word));
                self.closing_quote = holds_rules.then_some(position + last);
                holds_rules
            }
            None => {
                !self.lines.is_quoting
                    && self.dialect.notation == Notation::Textbook
                    && rest[quote..].chars().next().is_none_or(is_space)
            }
        };
        is_terminal.then(|| found(Convention::BareSigns, TokenKind::Verbatim, quote))?
    }

    /// `? any letter ?` and `<any character but "x">`
    fn description(&self, rest: &str, expects_symbol: bool) -> Option<Match> {
        let length = if let Some(inside) = rest.strip_prefix('?') {
            let close = inside
                .match_indices('?')
                .map(|(at, _)| at)
                .find(|&at| !inside[at + 1..].starts_with(['\'', '"']))?;
            let inside = inside[..close].trim();
            let is_text =
                words(inside).next().is_some() && !inside.starts_with(['|', ':']) && !inside.contains(" : ");
            let is_foreign = words(inside).nth(1).is_some()
                && !words(inside).any(|word| self.lines.names.contains(word))
                && inside.starts_with(char::is_alphabetic)
                && rest[1..].starts_with(' ');
            (is_text && (expects_symbol || is_foreign)).then_some(close + 2)?
        } else {
            let inside = rest
                .strip_prefix('<')
                .filter(|inside| inside.starts_with(char::is_alphabetic) && scan::name(rest).is_none())?;
            let close = inside
                .match_indices('>')
                .map(|(at, _)| at)
                .find(|&at| !inside[at + 1..].starts_with(['\'', '"']))?;
            (inside[..close].contains(['"', '\''])
                && words(&inside[..close]).nth(1).is_some()
                && !inside[..close].contains(" <"))
            .then_some(close + 2)?
        };
        found(Convention::Description, TokenKind::Verbatim, length)
    }

    /// A probability, a name for the tree, or code.
    fn annotation(&self, rest: &str, is_set_off: bool) -> Option<Match> {
        let length = match rest.as_bytes() {
            [b'[' | b'(', ..] => {
                let close = rest.find([']', ')']).filter(|&close| close < 24)?;
                let number = rest[1..close].trim();
                (number.contains('.') && number.parse::<f64>().is_ok()).then_some(close + 1)?
            }
            [b'{', ..] => {
                let code = &rest[..rest.rfind('}')? + 1];
                let is_code = ["$$", "$1", ".val ", "print("].iter().any(|sign| code.contains(sign))
                    || code.starts_with("{:") && code.ends_with(":}")
                    || code.starts_with("{%");
                (is_code && !code.contains(" | ")).then_some(code.len())?
            }
            [b'-', b'>', ..]
                if (is_set_off || self.dialect.notation == Notation::Ebnf) && self.lines.arrow != "->" =>
            {
                let name = rest[2..].trim_start();
                (scan::name(name) == Some(name.len()) && !self.lines.names.contains(name))
                    .then_some(rest.len())?
            }
            _ => return None,
        };
        found(Convention::Annotation, TokenKind::Comment, length)
    }

    fn push(&mut self, kind: TokenKind, range: Range<usize>) {
        if let Some(statement) = self.statements.last_mut() {
            statement.push(Token { kind, span: Span::new(range.start, range.end) });
        }
    }
}

/// The full-width forms of East Asian fonts, and the bars of word processors.
pub fn is_wide_sign(sign: char) -> bool {
    matches!(sign, '（' | '）' | '［' | '］' | '｛' | '｝' | '，' | '；' | '｜' | '∣' | '│' | '¦')
}

/// `\+` is a plus sign, and `\epsilon` is one word.
fn escaped(rest: &str) -> Option<Match> {
    let after = rest.strip_prefix('\\')?;
    let command = scan::length_while(after, |letter| letter.is_ascii_alphabetic());
    match &after[..command] {
        "epsilon" | "varepsilon" | "eps" | "lambda" => {
            found(Convention::Empty, TokenKind::Empty, 1 + command)
        }
        "mid" | "vert" => found(Convention::Bar, TokenKind::Bar, 1 + command),
        "" if after.starts_with(|sign: char| sign.is_ascii_punctuation() && !"<\\'\"/".contains(sign)) => {
            Some(Match {
                convention: Convention::Quotes,
                kind: TokenKind::Verbatim,
                length: 2,
                margins: (1, 0),
            })
        }
        // `\x.E` is an abstraction.
        "" => None,
        _ if after[command..].starts_with('.') => None,
        _ => found(Convention::Name, TokenKind::Verbatim, 1 + command),
    }
}

/// The `λ` of `λx.E` is a terminal.
fn lambda(rest: &str) -> Option<Match> {
    let after = rest.strip_prefix('λ')?.trim_start();
    let variable = heads::name_length(after)?;
    after[variable..]
        .trim_start()
        .starts_with(['.', ':'])
        .then(|| found(Convention::Lambda, TokenKind::Verbatim, 'λ'.len_utf8()))?
}
