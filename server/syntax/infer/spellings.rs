//! The ways to write one symbol that llgram's own lexer does not know. Each is a function that looks at
//! the rest of a line, and [`Spellings::at`] tries them in order.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations::{annotation, is_weight, remark};
use super::convention::Convention;
use super::heads::{name_length, words};
use super::lines::{Lines, is_spaced_out};
use super::patterns;
use crate::syntax::spelling::{ARROWS, closing_quotes, is_empty_word, is_name_character, is_space};
use crate::syntax::{Notation, TokenKind, characters, scan};

pub struct Spellings<'source> {
    notation: Notation,
    /// The names of rules that the lexer would not take whole, longest first.
    odd_names: Vec<&'source str>,
    /// The file writes signs as `<+>`.
    has_angled_signs: bool,
    /// The file writes a repetition as `*x`, as ABNF does.
    has_prefix_operators: bool,
    /// The file has classes that cannot be mistaken, such as `[a-z]`.
    has_classes: bool,
    /// The file writes names as `*name*`.
    has_italics: bool,
    /// The file has several patterns between slashes.
    has_slashed_patterns: bool,
    /// The file defines `name` and uses `<name>`.
    has_angled_uses: bool,
    /// The file writes the names of its rules as `[name]`.
    has_square_names: bool,
    /// The file writes its terminals as `:name`.
    has_keyword_symbols: bool,
    /// Most rules end in a probability.
    has_weights: bool,
    /// The name of a rule stands above its alternatives, and an arrow before each of them.
    has_arrows_as_bullets: bool,
    /// The file has rules such as `Comma = ,`.
    names_its_signs: bool,
    /// The `KEYWORD` of `KEYWORD:IF`.
    qualifiers: FxHashSet<String>,
    /// The offset of a quote that is a terminal, since its partner was one.
    pub closing_quote: Option<usize>,
}

/// A token that a convention gives. Its signs at either end, such as the `\` of `\+`, become trivia.
pub struct Match {
    pub convention: Convention,
    pub kind: TokenKind,
    pub length: usize,
    pub margins: (usize, usize),
}

pub fn found(convention: Convention, kind: TokenKind, length: usize) -> Option<Match> {
    Some(Match { convention, kind, length, margins: (0, 0) })
}

impl<'source> Spellings<'source> {
    pub fn of(lines: &Lines<'source>, notation: Notation) -> Self {
        let mut odd_names: Vec<&str> =
            lines.names.iter().copied().filter(|name| scan::name(name) != Some(name.len())).collect();
        odd_names.sort_unstable_by_key(|name| (std::cmp::Reverse(name.len()), *name));
        let count = |is_it: fn(&str) -> bool| {
            lines.masked.text.split_whitespace().filter(|&chunk| is_it(chunk)).count()
        };
        let has_prefix_operators = lines.arrow == "=" && lines.is_quoting && {
            count(|chunk| prefix_operator(chunk).is_some())
                > count(|chunk| chunk.len() > 1 && chunk.ends_with(['*', '+']))
        };
        let has_angled_signs = count(|chunk| matches!(chunk, "<(>" | "<)>")) >= 2
            || !lines.is_quoting
                && count(|chunk| {
                    angled_sign(chunk).is_some_and(|sign| sign.length == chunk.len() && chunk != "<=>")
                }) >= 3;
        let text = &lines.masked.text;
        let has_classes =
            text.match_indices('[').any(|(at, _)| characters::evident_class(&text[at..]).is_some());
        let qualifiers = qualifiers(lines);
        let angled_uses: FxHashSet<&str> = words(text).filter(|word| is_angled_use(lines, word)).collect();
        let signs: FxHashSet<&str> =
            lines.head_lines().filter_map(|(line, _)| lone_sign(lines, line)).collect();
        let rule_count = lines.head_lines().count();
        let ends_in_weight = |line: usize| {
            lines.body_text(line).rsplit_once(is_space).is_some_and(|(_, last)| is_weight(last))
        };
        let weighted = lines.head_lines().filter(|&(line, _)| ends_in_weight(line)).count();
        let bullets = text.lines().filter(|line| bullet_arrow(line.trim_start()).is_some()).count();
        Self {
            has_italics: count(|chunk| {
                let word = chunk.strip_prefix('*').and_then(|rest| rest.strip_suffix('*'));
                word.is_some_and(|word| word.len() > 1 && name_length(word) == Some(word.len()))
            }) >= 2,
            has_slashed_patterns: count(|chunk| {
                chunk.contains(['[', '\\']) && scan::inline_pattern("", chunk).is_some()
            }) >= 2,
            has_angled_uses: angled_uses.len() >= 3 && 3 * angled_uses.len() >= lines.names.len(),
            has_square_names: lines.names.len() >= 3 && lines.names.iter().all(|name| name.starts_with('[')),
            has_keyword_symbols: lines.arrow != ":"
                && count(|chunk| keyword_symbol(chunk).is_some()) >= 4
                && count(|chunk| chunk == ":") == 0,
            has_weights: weighted > 2 && 3 * weighted > 2 * rule_count,
            has_arrows_as_bullets: lines.is_list_layout && bullets >= rule_count,
            names_its_signs: signs.len() >= 3,
            notation,
            odd_names,
            has_angled_signs,
            has_prefix_operators,
            has_classes,
            qualifiers,
            closing_quote: None,
        }
    }

    /// The token at the start of `range`, which runs to the end of its line.
    pub fn at(
        &mut self,
        lines: &Lines<'_>,
        text: &str,
        range: Range<usize>,
        starts_alternative: bool,
    ) -> Option<Match> {
        let (before, rest) = (&text[..range.start], &text[range.clone()]);
        if let Some(length) = self.odd_name(rest) {
            return found(Convention::Name, TokenKind::Name, length);
        }
        if self.has_weights && !starts_alternative && before.ends_with(is_space) && is_weight(rest) {
            return found(Convention::Annotation, TokenKind::Comment, rest.len());
        }
        if self.has_arrows_as_bullets
            && before.trim_end_matches(is_space).ends_with(['\n', '\r'])
            && let Some(length) = bullet_arrow(rest)
        {
            return found(Convention::Markup, TokenKind::Comment, length);
        }
        if self.has_keyword_symbols
            && !before.ends_with(is_name_character)
            && let Some(length) = keyword_symbol(rest)
        {
            return found(Convention::Name, TokenKind::Verbatim, length);
        }
        // A misspelt name has no rule, but is still one name.
        if self.has_square_names
            && let Some(length) = rest.strip_prefix('[').and_then(scan::name)
            && rest[1 + length..].starts_with(']')
        {
            return found(Convention::Name, TokenKind::Name, length + 2);
        }
        if self.has_angled_uses
            && let Some(length) = name_length(rest).filter(|&length| is_angled_use(lines, &rest[..length]))
        {
            return Some(Match {
                convention: Convention::Name,
                kind: TokenKind::Name,
                length,
                margins: (1, 1),
            });
        }
        if self.has_slashed_patterns
            && let Some(pattern) = patterns::whole_body(lines, range.clone(), self.notation)
        {
            return Some(pattern);
        }
        if self.names_its_signs && lone_sign(lines, lines.masked.line_at(range.start)) == Some(rest) {
            let is_plain = self.notation == Notation::Textbook && !lines.is_quoting;
            return found(Convention::BareSigns, TokenKind::Verbatim, rest.len()).filter(|_| !is_plain);
        }
        if starts_alternative && let Some(whole) = whole_alternative(lines, rest) {
            return Some(whole);
        }
        if let Some(range) = patterns::range(lines, &text[range.start..], self.notation) {
            return Some(range);
        }
        if let Some((qualifier, length)) = qualified_name(rest)
            && self.qualifiers.contains(qualifier)
        {
            return found(Convention::Name, TokenKind::Verbatim, length);
        }
        if self.notation == Notation::Ebnf
            && let Some(label) = label(lines, rest)
        {
            return Some(label);
        }
        // Most tokens are words, and no other convention starts with one.
        if rest.starts_with(|first: char| first.is_ascii_alphabetic()) && !rest[1..].starts_with(['"', '\''])
        {
            return (rest.starts_with('i') && scan::name(rest) == Some(1) && before.ends_with('"'))
                .then(|| found(Convention::Annotation, TokenKind::Comment, 1))?;
        }
        let expects_symbol = starts_alternative || before.trim_end().ends_with(['(', '[', '{', ',']);
        let starts_word = self.has_classes && before.ends_with(is_space);
        starts_word
            .then(|| patterns::word(lines, rest))
            .flatten()
            .or_else(|| patterns::single(before, rest, self.notation))
            .or_else(|| patterns::short_class(before, rest).filter(|_| self.has_classes))
            .or_else(|| {
                let is_likely = self.has_classes || lines.arrow == "<-";
                patterns::any_character(lines, before, rest, starts_alternative).filter(|_| is_likely)
            })
            .or_else(|| self.quoted(lines, range.start, rest))
            .or_else(|| angled_sign(rest).filter(|_| self.has_angled_signs))
            .or_else(|| prefix_operator(rest).filter(|_| self.has_prefix_operators))
            .or_else(|| description(lines, before, rest, expects_symbol))
            .or_else(|| annotation(lines, rest, before.ends_with("  ") || self.notation == Notation::Ebnf))
            .or_else(|| remark(lines, before, rest).filter(|_| !starts_alternative))
            .or_else(|| repetition_dots(before, rest).filter(|_| self.notation == Notation::Ebnf))
            .or_else(|| raised_operator(rest).filter(|_| lines.is_quoting))
            .or_else(|| escaped(rest))
            .or_else(|| lambda(rest))
            .or_else(|| {
                found(
                    Convention::Name,
                    TokenKind::Name,
                    name_length(rest).filter(|_| scan::name(rest).is_none())?,
                )
            })
    }

    pub fn odd_name(&self, rest: &str) -> Option<usize> {
        let is_whole = |name: &&&str| {
            rest.strip_prefix(**name).is_some_and(|after| {
                !(name.ends_with(is_name_character) && after.starts_with(is_name_character))
            })
        };
        self.odd_names.iter().find(is_whole).map(|name| name.len())
    }

    /// `«if»`, `**if**`, and quotes that are terminals themselves, as in `" <chars> "`.
    fn quoted(&mut self, lines: &Lines<'_>, position: usize, rest: &str) -> Option<Match> {
        if let Some(length) = scan::unusual_literal(rest) {
            return found(Convention::Quotes, TokenKind::Literal, length);
        }
        let emphasised = |mark: &str| {
            let word = rest.strip_prefix(mark)?.split_once(mark)?.0;
            let is_word = if mark == "*" {
                self.has_italics && name_length(word) == Some(word.len())
            } else {
                !word.is_empty() && !word.contains(is_space)
            };
            is_word.then_some((word, mark.len()))
        };
        if let Some((word, mark)) = emphasised("**").or_else(|| emphasised("*")) {
            let kind = if lines.names.contains(word) { TokenKind::Name } else { TokenKind::Verbatim };
            return Some(Match {
                convention: Convention::Quotes,
                kind,
                length: word.len() + 2 * mark,
                margins: (mark, mark),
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
                    && words(inside).all(|word| {
                        lines.names.contains(word) || word.starts_with('<') && inside.starts_with(' ')
                    });
                let is_terminal = holds_rules
                    || !lines.is_quoting
                        && self.notation == Notation::Textbook
                        && is_spaced_out(&rest[..length]);
                self.closing_quote = is_terminal.then_some(position + last);
                is_terminal
            }
            None => {
                !lines.is_quoting
                    && self.notation == Notation::Textbook
                    && rest[quote..].chars().next().is_none_or(|next| is_space(next) || next == '<')
            }
        };
        is_terminal.then(|| found(Convention::BareSigns, TokenKind::Verbatim, quote))?
    }
}

/// An alternative that is one terminal: a regular expression, a description in words, or a mark for empty.
fn whole_alternative(lines: &Lines<'_>, rest: &str) -> Option<Match> {
    const DESCRIBING: &str = "any except excluding sequence followed consisting character characters letters digits more \
        matches regex valid qualquer cualquier todo ascii unicode printable anything everything";
    let rest = rest.strip_suffix(lines.terminator.unwrap_or_default()).unwrap_or(rest).trim_end();
    let text = rest.split(" | ").next().unwrap_or(rest).trim_end();
    let inside = text
        .strip_prefix(['(', '[', '{', '*', '_'])
        .and_then(|text| text.strip_suffix([')', ']', '}', '*', '_']));
    // The `ε` of TeX's fonts comes out of a PDF as a control character.
    let is_lost_glyph = matches!(text, "\u{e}" | "\u{f}" | "\u{f065}" | "\u{fffd}");
    if is_lost_glyph
        || inside.is_some_and(|word| is_empty_word(word) && word.len() > 3 && !lines.names.contains(word))
    {
        return found(Convention::Empty, TokenKind::Empty, text.len());
    }
    if text.starts_with(char::is_alphabetic)
        && text.contains(' ')
        && !lines.is_list_layout
        && (lines.is_sentence(text, 2)
            || lines.is_quoting && text.starts_with("any ") && !text.contains(['"', '\'', ',', '(']))
    {
        let describes = |word: &str| {
            DESCRIBING.split(' ').any(|known| known.eq_ignore_ascii_case(word)) && !lines.names.contains(word)
        };
        let has_article = lines.is_quoting && (text.starts_with("a ") || text.starts_with("an "));
        if has_article || words(text).any(describes) {
            return found(Convention::Description, TokenKind::Verbatim, text.len());
        }
    }
    let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if text.split_once('.').is_some_and(|(whole, fraction)| is_number(whole) && is_number(fraction)) {
        return found(Convention::Name, TokenKind::Verbatim, text.len());
    }
    patterns::whole(lines, rest)
}

/// The length of `:name`, as Ruby and Lisp write a symbol.
fn keyword_symbol(text: &str) -> Option<usize> {
    Some(1 + scan::name(text.strip_prefix(':').filter(|name| name.starts_with(char::is_alphabetic))?)?)
}

fn bullet_arrow(text: &str) -> Option<usize> {
    ARROWS
        .iter()
        .find(|arrow| text.strip_prefix(**arrow).is_some_and(|rest| rest.starts_with(is_space)))
        .map(|arrow| arrow.len())
}

/// `<name>`, where only `name` has a rule.
fn is_angled_use(lines: &Lines<'_>, word: &str) -> bool {
    let inside = word.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    inside.is_some_and(|name| lines.names.contains(name)) && !lines.names.contains(word)
}

/// The right side of the rule on this line, if it is just a few signs.
fn lone_sign<'a>(lines: &'a Lines<'_>, line: usize) -> Option<&'a str> {
    let body = lines.heads[line].as_ref().map(|_| lines.body_text(line))?;
    let is_last_line =
        lines.heads.get(line + 1).is_none_or(|next| next.is_some() || lines.masked.is_blank(line + 1));
    let is_sign = |byte: u8| byte.is_ascii_punctuation() && !b"'\"#$".contains(&byte);
    (is_last_line && (1..=3).contains(&body.len()) && body.bytes().all(is_sign)).then_some(body)
}

/// The `left:` of `left:expr`, as PEG.js names a child. A word that also stands alone is a symbol.
fn label(lines: &Lines<'_>, rest: &str) -> Option<Match> {
    let name =
        &rest[..scan::name(rest).filter(|_| rest.starts_with(char::is_lowercase) && lines.arrow != ":")?];
    rest[name.len()..]
        .strip_prefix(':')?
        .strip_prefix(|next: char| next.is_alphabetic() || "(\"'[".contains(next))?;
    let text = &lines.masked.text;
    let stands_alone = |(at, _): (usize, &str)| {
        !text[..at].ends_with(is_name_character)
            && !text[at + name.len()..].starts_with(|next| is_name_character(next) || next == ':')
    };
    (!text.match_indices(name).any(stands_alone))
        .then(|| found(Convention::Annotation, TokenKind::Comment, name.len() + 1))?
}

/// The dots of `item...` and `[, item]...`
fn repetition_dots(before: &str, rest: &str) -> Option<Match> {
    let dots = ["...", "…"].into_iter().find(|dots| rest.starts_with(dots))?;
    let has_operand =
        before.ends_with(is_name_character) || before.trim_end_matches(' ').ends_with(['>', ']', ')', '}']);
    has_operand.then(|| found(Convention::Operators, TokenKind::Operator, dots.len()))?
}

/// The words that only ever stand before a colon or a dot and a terminal, and before more than one unless
/// the word is `KEYWORD`.
fn qualifiers(lines: &Lines<'_>) -> FxHashSet<String> {
    let mut uses: FxHashMap<&str, FxHashSet<&str>> = FxHashMap::default();
    for chunk in lines.masked.text.split(|next| !is_name_character(next) && next != ':' && next != '.') {
        match qualified_name(chunk) {
            Some((qualifier, length)) if !lines.names.contains(&chunk[qualifier.len() + 1..length]) => {
                uses.entry(qualifier).or_default().insert(&chunk[..length]);
            }
            _ => {}
        }
    }
    let stands_alone = |word: &str| lines.masked.text.split_whitespace().any(|chunk| chunk == word);
    uses.retain(|word, names| {
        (names.len() > 1 || word.eq_ignore_ascii_case("keyword"))
            && !lines.names.contains(word)
            && !stands_alone(word)
    });
    uses.into_keys().map(String::from).collect()
}

/// The first part and the length of `KEYWORD:IF` or `Token.Plus`.
fn qualified_name(text: &str) -> Option<(&str, usize)> {
    let qualifier = &text[..scan::name(text).filter(|&length| length > 2)?];
    let name = scan::name(text[qualifier.len()..].strip_prefix([':', '.'])?)?;
    Some((qualifier, qualifier.len() + 1 + name))
}

/// `^*` and `^+`, as in TeX
fn raised_operator(rest: &str) -> Option<Match> {
    let operator = rest.strip_prefix('^')?.trim_start_matches(' ');
    let length = rest.len() - operator.len() + 1;
    let raised = Match {
        convention: Convention::Operators,
        kind: TokenKind::Operator,
        length,
        margins: (length - 1, 0),
    };
    operator.starts_with(['*', '+']).then_some(raised)
}

/// `<+>`
fn angled_sign(rest: &str) -> Option<Match> {
    let inside = rest.strip_prefix('<')?;
    let signs = inside.bytes().take(5).take_while(u8::is_ascii_punctuation).count();
    let length = inside[..signs].rfind('>').filter(|&close| (1..=3).contains(&close))? + 2;
    Some(Match { convention: Convention::Quotes, kind: TokenKind::Verbatim, length, margins: (1, 1) })
}

/// `*x`, `1*x` and `*1x`
fn prefix_operator(rest: &str) -> Option<Match> {
    let operator = ["1*", "0*1", "0*", "*1", "*"].into_iter().find(|operator| rest.starts_with(operator))?;
    let has_operand =
        rest[operator.len()..].starts_with(|next: char| next.is_alphabetic() || "(\"%".contains(next));
    has_operand.then(|| found(Convention::Operators, TokenKind::Prefix, operator.len()))?
}

/// `? any letter ?` and `<any character but "x">`
fn description(lines: &Lines<'_>, before: &str, rest: &str, expects_symbol: bool) -> Option<Match> {
    let closing = if rest.starts_with('?') { '?' } else { rest.starts_with('<').then_some('>')? };
    let mut unquoted = rest[1..]
        .match_indices(closing)
        .map(|(at, _)| at + 1)
        .filter(|&at| !rest[at + 1..].starts_with(['\'', '"']));
    // Between `? ` and ` ?`, a question mark may be part of the text.
    let spaced = rest.strip_prefix("? ").and_then(|inside| inside.find(" ?")).map(|at| at + 3);
    let inside = &rest[1..spaced.or_else(|| unquoted.next())?];
    let has_two_words =
        words(inside).nth(1).is_some() && inside.trim_start().starts_with(char::is_alphabetic);
    let is_description = if closing == '>' {
        has_two_words
            && !inside.starts_with(' ')
            && inside.contains(['"', '\''])
            && !inside.contains(" <")
            && scan::name(rest).is_none()
    } else {
        let is_conditional = inside.trim_start().starts_with(['|', ':']) || inside.contains(" : ");
        let is_operator = before.ends_with(|last| is_name_character(last) || ")]}'\"".contains(last));
        let has_rule = words(inside).any(|word| lines.names.contains(word));
        let is_capitals = inside.ends_with(' ') && inside.trim().chars().all(|next| next.is_uppercase());
        let is_foreign = (has_two_words || is_capitals) && inside.starts_with(' ') && !has_rule;
        let is_balanced =
            inside.matches('(').count() == inside.matches(')').count() && !inside.contains(" || ");
        !is_conditional
            && !is_operator
            && (is_foreign || expects_symbol && is_balanced && words(inside).next().is_some())
    };
    is_description.then(|| found(Convention::Description, TokenKind::Verbatim, inside.len() + 2))?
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
        _ if command == 0 || after[command..].starts_with('.') => None,
        _ => found(Convention::Name, TokenKind::Verbatim, 1 + command),
    }
}

/// The `λ` of `λx.E` is a terminal.
fn lambda(rest: &str) -> Option<Match> {
    let after = rest.strip_prefix('λ')?.trim_start();
    let is_binder = after[name_length(after)?..].trim_start().starts_with(['.', ':']);
    is_binder.then(|| found(Convention::Lambda, TokenKind::Verbatim, 'λ'.len_utf8()))?
}
