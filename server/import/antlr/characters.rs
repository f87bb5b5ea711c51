//! ANTLR's `'literals'`, `'a'..'z'` ranges and `[sets]`.

use crate::import::Error;
use crate::import::expression::{CharacterSet, Expression, code_point};
use crate::import::scanner::Scanner;

pub fn literal_or_range(scanner: &mut Scanner) -> Result<Expression, Error> {
    let location = scanner.location();
    let first = literal(scanner)?;
    if scanner.eat("..")? {
        return match (&first[..], &literal(scanner)?[..]) {
            (&[first], &[last]) if first <= last => Ok(Expression::Set(CharacterSet::of_range(first, last))),
            _ => Err(Error::new(location, "a range goes from one character up to another")),
        };
    }
    Ok(match first.into_iter().map(char::from_u32).collect::<Option<String>>() {
        Some(text) if text.is_empty() => return Err(Error::new(location, "a literal cannot be empty")),
        Some(text) => Expression::Literal(text),
        // No text holds half of a surrogate pair.
        None => Expression::Set(CharacterSet::default()),
    })
}

/// Reads a quoted literal as code points.
pub fn literal(scanner: &mut Scanner) -> Result<Vec<u32>, Error> {
    let mut rest = scanner.rest().strip_prefix('\'').ok_or_else(|| scanner.expected("a literal"))?;
    let mut codes = Vec::new();
    while !rest.starts_with('\'') {
        let code = character(&mut rest, "'").map_err(|message| scanner.error(message))?;
        match (codes.last_mut(), code) {
            (Some(high @ 0xD800..=0xDBFF), 0xDC00..=0xDFFF) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (code - 0xDC00);
            }
            _ => codes.push(code),
        }
    }
    scanner.take(scanner.rest().len() - rest.len() + 1)?;
    Ok(codes)
}

/// Reads `[ … ]`.
pub fn set(scanner: &mut Scanner) -> Result<CharacterSet, Error> {
    let mut rest = &scanner.rest()[1..];
    let mut set = CharacterSet::default();
    while !rest.starts_with(']') {
        if rest.starts_with(r"\p{") || rest.starts_with(r"\P{") {
            let end = rest.find(['}', '\n', '\r']).filter(|&end| rest[end..].starts_with('}'));
            let end = end.ok_or_else(|| scanner.error("a property in this set has no closing `}`"))?;
            set.properties.push(rest[..=end].to_owned());
            rest = &rest[end + 1..];
            continue;
        }
        let first = character(&mut rest, "`]`").map_err(|message| scanner.error(message))?;
        let mut last = first;
        if rest.starts_with('-') && !rest.starts_with("-]") {
            rest = &rest[1..];
            last = character(&mut rest, "`]`").map_err(|message| scanner.error(message))?;
        }
        if last < first {
            return Err(scanner.error("a range in this set ends before it starts"));
        }
        set.ranges.push((first, last));
    }
    scanner.take(scanner.rest().len() - rest.len() + 1)?;
    Ok(set)
}

/// Takes one character or escape off `rest`.
fn character(rest: &mut &str, closer: &str) -> Result<u32, String> {
    let mut characters = rest.chars();
    let (code, length) = match (characters.next(), characters.next()) {
        (None | Some('\n' | '\r'), _) | (Some('\\'), None | Some('\n' | '\r')) => {
            return Err(format!("the line ends before the closing {closer}"));
        }
        (Some('\\'), Some('u')) => unicode_escape(rest).ok_or(r"expected `\uXXXX` or `\u{X…}`")?,
        (Some('\\'), Some('n')) => (0x0A, 2),
        (Some('\\'), Some('r')) => (0x0D, 2),
        (Some('\\'), Some('t')) => (0x09, 2),
        (Some('\\'), Some('b')) => (0x08, 2),
        (Some('\\'), Some('f')) => (0x0C, 2),
        (Some('\\'), Some(itself)) if !itself.is_alphanumeric() => (itself.into(), 1 + itself.len_utf8()),
        (Some('\\'), Some(letter)) => return Err(format!(r"`\{letter}` is not an escape in ANTLR")),
        (Some(itself), _) => (itself.into(), itself.len_utf8()),
    };
    *rest = &rest[length..];
    Ok(code)
}

fn unicode_escape(text: &str) -> Option<(u32, usize)> {
    match text.strip_prefix(r"\u{") {
        Some(braced) => {
            let (digits, _) = braced.split_once('}')?;
            Some((code_point(digits)?, digits.len() + 4))
        }
        None => Some((code_point(text.get(2..6)?)?, 6)),
    }
}
