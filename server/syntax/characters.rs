//! Ranges such as `'a'..'z'` and classes such as `[a-z]+`, as regular expressions and as lists of characters.

use std::borrow::Cow;

use regex_syntax::hir::{Class, HirKind};

use super::scan;
use super::spelling::{closing_quotes, is_line_end, is_space, unquote};

/// A larger set of characters is one terminal with a pattern, not a choice of terminals.
const MAX_MEMBERS: usize = 128;

/// The length of the `'a'..'z'` at the start of `text`. It may have three dots, and spaces around them.
pub fn dotted_range(text: &str) -> Option<usize> {
    let after_low = text[scan::literal(text)?..].trim_start_matches(is_space);
    let high = ["...", "..", "…"].iter().find_map(|dots| after_low.strip_prefix(dots))?;
    let high = high.trim_start_matches(is_space);
    let length = text.len() - high.len() + scan::literal(high)?;
    range_ends(&text[..length]).map(|_| length)
}

/// The ends of the range that all of `text` is: `'a'..'z'`, `"b" | ... | "z"`, `0-9`.
pub fn range_ends(text: &str) -> Option<(char, char)> {
    let (low, rest) = range_end(text)?;
    let last = &rest[range_gap(rest)..];
    let (high, after) = range_end(last)?;
    (last.len() < rest.len() && after.is_empty() && (low < high || is_natural_range(low, high)))
        .then_some((low, high))
}

/// The length of the dots, dashes and bars at the start of `text`, which may part the ends of a range.
pub fn range_gap(text: &str) -> usize {
    let signs = |text: &str| {
        scan::length_while(text, |sign| is_space(sign) || is_line_end(sign) || ".…-–~|,｜．".contains(sign))
    };
    let length = signs(text);
    let quoted_dots = ["\"...\"", "'...'"]
        .iter()
        .find(|&dots| text[length..].starts_with(dots))
        .map_or(0, |dots| dots.len());
    length + quoted_dots + signs(&text[length + quoted_dots..])
}

/// `a-z|A-Z` or `0..9a..f` as the inside of a class, if all of `text` is such everyday ranges.
pub fn usual_ranges(mut text: &str) -> Option<String> {
    let mut class = String::new();
    while !text.is_empty() {
        let ([low, b'-', high, rest @ ..] | [low, b'.', b'.', high, rest @ ..]) = text.as_bytes() else {
            return None;
        };
        matches!(&[*low, *high], b"az" | b"AZ" | b"aZ" | b"af" | b"AF" | b"09" | b"19" | b"07")
            .then_some(())?;
        class.extend([*low, b'-', *high].map(char::from));
        text = text[text.len() - rest.len()..].trim_start_matches(['|', ',', ' ']);
    }
    (!class.is_empty()).then_some(class)
}

/// The first quote of `"[^"]*"`, which cannot open a literal.
pub fn is_quote_before_class(text: &str) -> bool {
    let Some(rest) = text.strip_prefix(['"', '\'']).filter(|rest| rest.starts_with("[^")) else {
        return false;
    };
    class(rest)
        .is_some_and(|length| scan::literal(text).is_some_and(|literal| literal <= length && literal > 3))
}

/// The length of the `r"…"`, `#"…"` or `~"…"` at the start of `text`.
pub fn marked_pattern(text: &str) -> Option<usize> {
    let quoted = text.strip_prefix(['r', '#', '~'])?;
    let quote = quoted.chars().next().filter(|&quote| quote == '"' || quote == '\'')?;
    let line = &quoted[1..scan::rest_of_line(quoted)];
    let close = line
        .match_indices(quote)
        .find(|&(at, _)| !line[..at].ends_with('\\') || line[..at].ends_with("\\\\"))?
        .0;
    line[..close].contains(['[', '\\', '*', '+']).then_some(close + 3)
}

/// The length of the class at the start of `text`, if it cannot be a name in brackets.
pub fn evident_class(text: &str) -> Option<usize> {
    if let [b'\\', b'd' | b'w' | b's', rest @ ..] = text.as_bytes() {
        return (!rest.first().is_some_and(u8::is_ascii_alphabetic)).then_some(2);
    }
    if let Some(property) = text.strip_prefix("\\p{") {
        let length = scan::length_while(property, |next| next.is_ascii_alphabetic() || next == '_');
        return property[length..].starts_with('}').then_some("\\p{}".len() + length);
    }
    if let Some(code) = text.strip_prefix("#x") {
        let digits = scan::length_while(code, |digit| digit.is_ascii_hexdigit());
        return (digits > 0 && scan::stem(code) >= Some(digits)).then_some(2 + digits);
    }
    if let Some(codes) = text.strip_prefix("%x") {
        let length = scan::length_while(codes, |next| next.is_ascii_hexdigit() || next == '-');
        return (length > 1).then_some(2 + length);
    }
    let length = class(text)?;
    let inside = &text[1..length - 1];
    if usual_ranges(inside).is_some() {
        return Some(length);
    }
    // An option that holds quoted terminals, such as `[(';' | '\n') x]`.
    if ['\'', '"'].iter().any(|&quote| inside.matches(quote).count() >= 4) {
        return None;
    }
    let characters: Vec<char> = inside.chars().collect();
    let (mut ranges, mut loose_letters, mut rest) = (0, 0, &characters[..]);
    while let Some(first) = rest.first() {
        let step = match rest {
            [low, '-', high, ..] if is_natural_range(*low, *high) => 3,
            ['\\', _, ..] => 2,
            _ => 1,
        };
        ranges += usize::from(step == 3);
        loose_letters += usize::from(step == 1 && first.is_alphabetic());
        rest = &rest[step..];
    }
    let is_quoted = inside.trim_start().starts_with(['\'', '"', '<']);
    let has_escape = ["\\t", "\\n", "\\d", "\\w", "\\s", "#x"].iter().any(|escape| inside.contains(escape));
    let is_negated = inside.starts_with('^') && !inside[1..].starts_with(' ');
    (!is_quoted && (is_negated || has_escape || (ranges > 0 && loose_letters <= 2))).then_some(length)
}

/// The length of the `[…]` at the start of `text`, by the rules of regular expressions.
pub fn class(text: &str) -> Option<usize> {
    const MAX_LENGTH: usize = 200;
    let mut characters = text.strip_prefix('[')?.char_indices().take(MAX_LENGTH);
    while let Some((offset, character)) = characters.next().filter(|&(_, next)| !is_line_end(next)) {
        match character {
            '\\' => _ = characters.next(),
            ']' => return (offset > 0).then_some(offset + 2),
            '[' if offset == 0 => return None,
            _ => {}
        }
    }
    None
}

/// Whether both ends are digits, small letters or capitals, in ascending order. `a` to `Z` is all letters.
pub fn is_natural_range(low: char, high: char) -> bool {
    let kinds: [fn(char) -> bool; 3] = [char::is_numeric, char::is_lowercase, char::is_uppercase];
    (low, high) == ('a', 'Z') || low < high && kinds.iter().any(|is_kind| is_kind(low) && is_kind(high))
}

/// A pattern inside a rule as `/…/`, however it is written.
pub fn slashed(written: &str) -> Cow<'_, str> {
    if written.starts_with('/') { written.into() } else { format!("/{}/", regex(written)).into() }
}

pub fn is_valid_pattern(written: &str) -> bool {
    regex_syntax::parse(&super::spelling::pattern(&slashed(written))).is_ok()
}

/// The ranges of a range or a class, if it is small enough to be a choice of terminals.
pub fn ranges(written: &str) -> Option<Vec<(char, char)>> {
    let ranges: Vec<_> = match regex_syntax::parse(&regex(written)).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => class.iter().map(|run| (run.start(), run.end())).collect(),
        _ => return None,
    };
    let count: usize = ranges.iter().map(|&(low, high)| high as usize - low as usize + 1).sum();
    let fits = |&(_, high): &(char, char)| u16::try_from(high).is_ok();
    (count <= MAX_MEMBERS && ranges.iter().all(fits)).then_some(ranges)
}

/// One character, quoted or bare, and the text after it.
fn range_end(text: &str) -> Option<(char, &str)> {
    let Some(length) = scan::literal(text).or_else(|| scan::unusual_literal(text)) else {
        let first = text.chars().next().filter(|first| first.is_alphanumeric())?;
        return Some((first, &text[first.len_utf8()..]));
    };
    let value = unquote(&text[..length]);
    let mut characters = value.chars();
    characters.next().filter(|_| characters.next().is_none()).map(|only| (only, &text[length..]))
}

/// The regular expression for a range, a quoted expression, or a sequence of classes, literals and operators.
fn regex(written: &str) -> String {
    let escaped = |text: &str| {
        regex_syntax::escape(text)
            .replace('/', "\\/")
            .replace('\n', "\\n")
            .replace('\r', "\\r")
            .replace('\t', "\\t")
    };
    if usual_ranges(written).is_some() {
        return class_regex(written);
    }
    if let Some((low, high)) = range_ends(written) {
        let end = |end: char| match end {
            _ if end.is_alphanumeric() => end.to_string(),
            _ => format!("\\x{{{:X}}}", end as u32),
        };
        return class_regex(&format!("{}-{}", end(low), end(high)));
    }
    let is_marked = marked_pattern(written) == Some(written.len());
    let quoted = &written[usize::from(is_marked)..];
    let is_quoted = is_marked || scan::literal(quoted) == Some(quoted.len()) && quoted.is_ascii();
    let mut rest = if is_quoted { &quoted[1..quoted.len() - 1] } else { written };
    if is_quoted {
        rest = rest.strip_prefix("/[").and_then(|_| rest[1..].strip_suffix('/')).unwrap_or(rest);
    }
    let mut regex = String::new();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '[' if let Some(whole) = class(rest) => {
                length = whole;
                regex += &class_regex(&rest[1..length - 1]);
            }
            '#' if let Some(whole) = evident_class(rest) => {
                length = whole;
                regex += &format!("\\x{{{}}}", &rest[2..length]);
            }
            '%' if let Some(whole) = evident_class(rest) => {
                length = whole;
                regex += &format!("[\\x{{{}}}]", rest[2..length].replace('-', "}-\\x{"));
            }
            '\\' => {
                length += rest[1..].chars().next().map_or(0, char::len_utf8);
                regex += &rest[..length];
            }
            _ if !is_quoted
                && closing_quotes(first).is_some()
                && !is_quote_before_class(rest)
                && let Some(whole) = scan::literal(rest) =>
            {
                length = whole;
                let text = escaped(&unquote(&rest[..length]));
                let is_operand = text.len() > 2 && rest[length..].starts_with(['*', '+', '?']);
                regex += &if is_operand { format!("(?:{text})") } else { text };
            }
            '.' if is_quoted || written == "." || rest[1..].starts_with(['*', '+']) => regex.push(first),
            '(' | ')' | '|' | '*' | '+' | '?' | '{' | '}' | ',' => regex.push(first),
            '^' | '$' if is_quoted => {}
            '^' if regex.is_empty() && written.ends_with('$') => {}
            '$' if rest.len() == 1 && written.starts_with('^') => {}
            _ if is_space(first) && !is_quoted => {}
            _ => regex += &escaped(&rest[..length]),
        }
        rest = &rest[length..];
    }
    regex
}

/// People part the ranges of a class by spaces, commas or bars, which they do not mean as members.
fn class_regex(inside: &str) -> String {
    let parts: Vec<_> = inside.split([' ', ',', '|']).filter(|part| !part.is_empty()).collect();
    let is_list = parts.iter().filter(|part| range_ends(part).is_some()).count() >= 2;
    let members =
        usual_ranges(inside).unwrap_or_else(|| if is_list { parts.concat() } else { inside.into() });
    let members = members.replace("a-Z", "a-zA-Z");
    let mut pieces = members.split("#x");
    let mut regex = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at(scan::length_while(piece, |digit| digit.is_ascii_hexdigit()));
        regex += &format!("\\x{{{digits}}}{rest}");
    }
    format!("[{}]", regex.replace("\\[", "[").replace('[', "\\["))
}
