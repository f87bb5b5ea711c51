//! How names, arrows, quoted text and empty are spelled, and what each spelling stands for.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Arrows in any file. From the fifth on they are what word processors make of the first ones; the last
/// two are pasted from the fonts Wingdings and Symbol.
pub const ARROWS: [&str; 14] =
    ["->", "-->", "→", "::=", "⟶", "–>", "—>", "➔", "➝", "➞", "🡒", "🡪", "\u{f0e0}", "\u{f0ae}"];

/// Arrows only in a file whose first rule uses that one. Longest first.
pub const FIRST_RULE_ARROWS: [&str; 5] = [":=", "=>", "⇒", ":", "="];

/// Empty wherever it stands.
pub fn is_empty_sign(text: &str) -> bool {
    matches!(text, "ε" | "ϵ" | "𝜀" | "𝜖" | "𝜺" | "𝝐" | "ɛ" | "λ" | "%empty")
}

/// Empty as a whole alternative, unless a rule has this name.
pub fn is_empty_word(name: &str) -> bool {
    let word = name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(name);
    ["#", "eps", "epsilon", "empty", "ε"].iter().any(|empty| word.eq_ignore_ascii_case(empty))
}

pub fn is_name_character(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || character == '_';
    }
    character.is_alphanumeric() || unicode_ident::is_xid_continue(character) || is_joiner(character)
}

pub fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '′' | '’' | '″')
}

/// White space within a line, with what is invisible and what DOS leaves at the end of a file.
pub fn is_space(character: char) -> bool {
    let is_invisible = matches!(character, '\u{200b}' | '\u{feff}' | '\u{200e}' | '\u{200f}' | '\u{1a}');
    is_invisible || (character.is_whitespace() && !is_line_end(character))
}

pub fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

/// The characters that close a quote which this one opens. Word processors pair curly quotes loosely.
pub fn closing_quotes(opening: char) -> Option<&'static [char]> {
    match opening {
        '\'' => Some(&['\'']),
        '"' => Some(&['"']),
        '‘' | '’' | '‚' => Some(&['’', '‘', '\'']),
        '“' | '”' | '„' => Some(&['”', '“', '"']),
        _ => None,
    }
}

/// One form for all the ways to type a name: straight primes, composed accents, single spaces.
pub fn normal_name(written: &str) -> Cow<'_, str> {
    if written.bytes().all(|byte| byte.is_ascii_graphic()) {
        return written.into();
    }
    let mut name = String::new();
    for character in written.nfc().filter(|&character| !is_joiner(character)) {
        match character {
            '″' => name.push_str("''"),
            '′' | '’' => name.push('\''),
            '⟨' | '＜' | '〈' | '《' => name.push('<'),
            '⟩' | '＞' | '〉' | '》' => name.push('>'),
            _ if is_space(character) && name.ends_with(' ') => {}
            _ if is_space(character) => name.push(' '),
            _ => name.push(character),
        }
    }
    name.into()
}

/// Text with the full-width forms of East Asian fonts as ASCII.
pub fn narrow(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfkc().collect::<String>().into() }
}

/// The text that a literal stands for, with its accents composed.
pub fn unquote(literal: &str) -> Cow<'_, str> {
    let (_, inner) = between_quotes(literal);
    if !inner.contains('\\') && is_nfc(inner) {
        return inner.into();
    }
    literal_characters(literal).map(|(_, character)| character).nfc().collect::<String>().into()
}

/// The characters that a literal stands for, each with the offset in `literal` where it is written.
/// A backslash that starts no escape stands for itself.
pub fn literal_characters(literal: &str) -> impl Iterator<Item = (usize, char)> + '_ {
    let (mut offset, mut rest) = between_quotes(literal);
    std::iter::from_fn(move || {
        let next = rest.chars().next()?;
        let (character, length) = escape(rest).unwrap_or((next, next.len_utf8()));
        (offset, rest) = (offset + length, &rest[length..]);
        Some((offset - length, character))
    })
}

/// A literal that stands for `text`.
pub fn quote(text: &str) -> String {
    let mark = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut literal = String::from(mark);
    for character in text.chars() {
        if character == mark || character == '\\' || character.is_control() {
            literal.extend(character.escape_default());
        } else {
            literal.push(character);
        }
    }
    literal.push(mark);
    literal
}

/// The regular expression of `/…/`, with its flags moved to the front.
pub fn pattern(written: &str) -> Cow<'_, str> {
    match written[1..].rsplit_once('/').unwrap_or_default() {
        (body, "") => body.into(),
        (body, flags) => format!("(?{flags}){body}").into(),
    }
}

fn is_joiner(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200c}' | '\u{200d}' | '\u{2060}')
}

fn between_quotes(literal: &str) -> (usize, &str) {
    let mut characters = literal.chars();
    let opening = characters.next().map_or(0, char::len_utf8);
    characters.next_back();
    (opening, characters.as_str())
}

/// The character and the length of the escape at the start of `text`.
fn escape(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('\\')?;
    let code = |digits: &str| {
        digits.bytes().all(|byte| byte.is_ascii_hexdigit()).then_some(())?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    match rest.chars().next()? {
        'n' => Some(('\n', 2)),
        'r' => Some(('\r', 2)),
        't' => Some(('\t', 2)),
        'u' if rest.starts_with("u{") => {
            let close = rest.bytes().take(9).position(|byte| byte == b'}')?;
            Some((code(&rest[2..close])?, close + 2))
        }
        'u' => Some((code(rest.get(1..5)?)?, 6)),
        other if other == '\\' || closing_quotes(other).is_some() => Some((other, 1 + other.len_utf8())),
        _ => None,
    }
}
