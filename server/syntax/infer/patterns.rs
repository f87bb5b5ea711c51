//! Finds ranges, classes and regular expressions in a rule.

use std::ops::Range;

use super::convention::Convention;
use super::heads::{name_length, words};
use super::lines::Lines;
use super::spellings::{Match, found};
use crate::syntax::characters::{self, is_natural_range, is_valid_pattern};
use crate::syntax::spelling::{closing_quotes, is_line_end, is_name_character, is_space};
use crate::syntax::{Notation, TokenKind, scan};

/// `a-z`, `"a" ... "z"` and `"b" | ... | "z"`. With dots it may run over lines.
pub fn range(lines: &Lines<'_>, rest: &str, notation: Notation) -> Option<Match> {
    let end = |text: &str| {
        let bare = text.chars().next().filter(|first| first.is_alphanumeric()).map(char::len_utf8);
        let is_whole = |&length: &usize| {
            !text[length..].starts_with(is_name_character) && !lines.names.contains(&text[..length])
        };
        bare.filter(is_whole).or_else(|| scan::literal(text)).or_else(|| scan::unusual_literal(text))
    };
    let low = end(rest)?;
    let gap = &rest[low..low + characters::range_gap(&rest[low..])];
    let has_dots = ["..", ". .", "…", "．．"].iter().any(|dots| gap.contains(dots));
    (has_dots || matches!(gap.trim(), "-" | "--" | "–" | "~") && !gap.contains(is_line_end)).then_some(())?;
    let length = low + gap.len() + end(&rest[low + gap.len()..])?;
    let (first, last) = characters::range_ends(&rest[..length])?;
    let is_range = match (rest.starts_with(char::is_alphanumeric), has_dots) {
        // `a-b` is a difference.
        (true, false) => "aA01".contains(first) && "zZfF79".contains(last) && is_natural_range(first, last),
        (false, true) if !gap.contains(['"', '\'']) => true,
        _ => is_natural_range(first, last),
    };
    let is_own = notation == Notation::Ebnf && characters::dotted_range(rest) == Some(length);
    (is_range && !is_own).then(|| found(Convention::Range, TokenKind::Range, length))?
}

/// `"a-z"`, `"0..9"` and `"a-z|A-Z"`
fn quoted_ranges(rest: &str) -> Option<Match> {
    let length = scan::literal(rest).filter(|_| rest.starts_with(['"', '\'']))?;
    characters::usual_ranges(rest[..length].get(1..length - 1)?)?;
    Some(Match { convention: Convention::Range, kind: TokenKind::Range, length, margins: (1, 1) })
}

/// `[a-z]`, `/\d+/`, `"[0-9]+"` and `r"…"`
pub fn single(before: &str, rest: &str, notation: Notation) -> Option<Match> {
    let is_valid = |length: &usize| is_valid_pattern(&rest[..*length]);
    if let Some(length) = characters::evident_class(rest).filter(is_valid) {
        return found(Convention::Range, TokenKind::Range, length);
    }
    if let Some(ranges) = quoted_ranges(rest) {
        return Some(ranges);
    }
    let quoted = || {
        let inside = rest.get(1..scan::literal(rest)? - 1)?;
        let is_class = |at: usize| {
            characters::evident_class(&inside[at..]).is_some_and(|length| length > 2 || inside.len() > 2)
        };
        (inside.is_ascii() && inside.match_indices(['[', '\\']).any(|(at, _)| is_class(at)))
            .then_some(inside.len() + 2)
    };
    let slashed = scan::inline_pattern(before, rest).filter(|_| notation == Notation::Textbook);
    let marked = || characters::marked_pattern(rest).filter(|_| before.ends_with(is_space));
    found(
        Convention::Pattern,
        TokenKind::InlinePattern,
        slashed.or_else(marked).or_else(quoted).filter(is_valid)?,
    )
}

/// A right side between slashes that is no pattern to the lexer, such as `/=/` or `/ if /`.
pub fn whole_body(lines: &Lines<'_>, range: Range<usize>, notation: Notation) -> Option<Match> {
    let line = lines.masked.line_at(range.start);
    let text = &lines.masked.text[range.clone()];
    (text.len() > 2
        && text.starts_with('/')
        && text.ends_with('/')
        && lines.heads[line].is_some()
        && lines.body(line) == range)
        .then_some(())?;
    let is_whole = scan::pattern(text) == Some(text.len());
    if scan::inline_pattern("", text) == Some(text.len()) && is_valid_pattern(text) {
        return (notation == Notation::Textbook)
            .then(|| found(Convention::Pattern, TokenKind::InlinePattern, text.len()))?;
    }
    is_whole.then(|| found(Convention::Description, TokenKind::Verbatim, text.len()))?
}

/// `[eE]`, `[01]` and `[+-]`. Only a file that has evident classes too means these as classes.
pub fn short_class(before: &str, rest: &str) -> Option<Match> {
    let length = characters::class(rest).filter(|_| !before.ends_with(is_name_character))?;
    let inside = &rest[1..length - 1];
    let has_both_cases = |letter: char| {
        inside.contains(letter.to_ascii_uppercase()) && inside.contains(letter.to_ascii_lowercase())
    };
    let are_distinct = inside.chars().all(|character| inside.matches(character).count() == 1);
    let is_class = inside.len() > 1
        && (!inside.starts_with(['\'', '"', '<', '`']) || matches!(inside, "\"'" | "'\""))
        && !inside.contains(' ')
        && (!inside.contains('|') || inside.contains('\\'))
        && inside.is_ascii()
        && (inside.contains('\\')
            || are_distinct && inside.chars().filter(char::is_ascii_alphabetic).all(has_both_cases));
    (is_class && is_valid_pattern(&rest[..length]))
        .then(|| found(Convention::Range, TokenKind::Range, length))?
}

/// The `.` that stands for any character, in a file that would quote a full stop.
pub fn any_character(lines: &Lines<'_>, before: &str, rest: &str, is_first: bool) -> Option<Match> {
    let after = rest.strip_prefix('.').filter(|_| lines.is_quoting && !before.ends_with('.'))?.trim_start();
    let is_alone = is_first && (after.is_empty() || after.starts_with([';', '|']));
    let is_any = is_repeated_dot(rest)
        || before.ends_with('!')
        || after.starts_with(')')
        || is_alone && lines.terminator != Some(".");
    is_any.then(|| found(Convention::Pattern, TokenKind::InlinePattern, 1))?
}

/// A regular expression of several classes with no space in it, after other symbols.
pub fn word(lines: &Lines<'_>, rest: &str) -> Option<Match> {
    let word = rest.split(is_space).next().filter(|word| word.matches('[').count() > 1)?;
    whole(lines, word.strip_suffix(lines.terminator.unwrap_or_default()).unwrap_or(word))
}

/// An alternative that holds a class, something more, and no name of a rule.
pub fn whole(lines: &Lines<'_>, text: &str) -> Option<Match> {
    text.contains(['[', '\\', '#', '%', '.']).then_some(())?;
    let (mut end, mut depth, mut pieces, mut has_class) = (0, 0, 0, false);
    loop {
        let rest = text[end..].trim_start_matches(is_space);
        let Some(first) = rest.chars().next().filter(|&first| first != '|' || depth > 0) else { break };
        let start = text.len() - rest.len();
        let class = characters::evident_class(rest);
        has_class |= class.is_some() || lines.is_quoting && is_repeated_dot(rest);
        depth += i32::from(first == '(') - i32::from(first == ')');
        pieces += usize::from(!matches!(first, '(' | ')' | '|'));
        end = start + class.or_else(|| piece(lines, rest, start == end && end > 0))?;
    }
    let is_pattern = has_class && pieces > 1 && depth == 0 && is_valid_pattern(&text[..end]);
    is_pattern.then(|| found(Convention::Pattern, TokenKind::InlinePattern, end))?
}

/// The length of the next part of a regular expression. Bare text must touch another part.
fn piece(lines: &Lines<'_>, rest: &str, touches_previous: bool) -> Option<usize> {
    let first = rest.chars().next()?;
    let touches =
        |&length: &usize| touches_previous || rest[length..].trim_start_matches('?').starts_with(['[', '\\']);
    let is_rule = |word: &str| lines.names.contains(word);
    match first {
        '(' | ')' | '*' | '+' | '?' | '|' => Some(1),
        // `[eE]`, but not `[else]`
        '[' => characters::class(rest).filter(|&length| {
            !rest[..length].contains([' ', '"', '\'', '<'])
                && words(&rest[..length]).all(|word| word.len() <= 3 && !is_rule(word))
        }),
        // `{1,3}`
        '{' => {
            let bounds = scan::length_while(&rest[1..], |next| next.is_ascii_digit() || next == ',');
            (bounds > 0 && rest[1 + bounds..].starts_with('}')).then_some(bounds + 2)
        }
        '\\' => Some(1 + rest[1..].chars().next()?.len_utf8()),
        '/' | ',' | '<' => None,
        '.' if is_repeated_dot(rest) => Some(1),
        _ if characters::is_quote_before_class(rest)
            || touches_previous && rest.len() == 1 && closing_quotes(first).is_some() =>
        {
            Some(1)
        }
        _ if closing_quotes(first).is_some() => scan::literal(rest),
        _ => Some(name_length(rest).unwrap_or(first.len_utf8()))
            .filter(|length| touches(length) && !is_rule(&rest[..*length])),
    }
}

fn is_repeated_dot(text: &str) -> bool {
    text.starts_with(".*") || text.starts_with(".+")
}
