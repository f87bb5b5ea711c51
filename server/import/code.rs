//! Skips the program code in a grammar. Brackets inside its strings, character literals and comments
//! do not count. The lexical rules are C's, which most target languages share.

use super::Error;
use super::scanner::Scanner;

/// Skips `{ … }` or `[ … ]`, according to `opener`, and returns the text inside.
pub fn skip_bracketed<'text>(scanner: &mut Scanner<'text>, opener: u8) -> Result<&'text str, Error> {
    let (code, closer) = (scanner.rest(), if opener == b'[' { b']' } else { b'}' });
    if !code.as_bytes().starts_with(&[opener]) {
        return Err(scanner.expected(&format!("`{}`", char::from(opener))));
    }
    let mut depth = 0;
    for offset in plain_offsets(code) {
        let byte = code.as_bytes()[offset];
        depth += i64::from(byte == opener) - i64::from(byte == closer);
        if depth == 0 {
            scanner.take(offset + 1)?;
            return Ok(&code[1..offset]);
        }
    }
    Err(scanner.error(format!("this code has no closing `{}`", char::from(closer))))
}

/// Skips `%{ … %}`.
pub fn skip_prologue(scanner: &mut Scanner) -> Result<(), Error> {
    let code = scanner.rest();
    let end = plain_offsets(code).find(|&offset| code.as_bytes()[offset..].starts_with(b"%}"));
    let end = end.ok_or_else(|| scanner.error("this prologue has no closing `%}`"))?;
    scanner.take(end + 2).map(drop)
}

/// The offsets of the punctuation outside strings, characters and comments.
fn plain_offsets(code: &str) -> impl Iterator<Item = usize> {
    let code = code.as_bytes();
    let mut offset = 0;
    std::iter::from_fn(move || {
        while offset < code.len() {
            match opaque_length(&code[offset..]) {
                Some(length) => offset += length,
                None => {
                    offset += 1;
                    return Some(offset - 1);
                }
            }
        }
        None
    })
}

/// The length of the string, character, comment, word or escape that starts `code`.
fn opaque_length(code: &[u8]) -> Option<usize> {
    match code {
        [b'/', b'/', ..] => Some(code.iter().position(is_line_end).unwrap_or(code.len())),
        [b'/', b'*', body @ ..] => Some(2 + length_through(body, b"*/")),
        [b'"' | b'\'', ..] => quoted_length(code),
        [b'\\', ..] => Some(2),
        [first, ..] if first.is_ascii_digit() => Some(number_length(code)),
        [first, ..] if is_word(first) => {
            let (word, rest) = code.split_at(code.iter().take_while(|byte| is_word(byte)).count());
            let is_raw = matches!(word, b"R" | b"LR" | b"uR" | b"UR" | b"u8R");
            Some(word.len() + is_raw.then(|| raw_string_length(rest)).flatten().unwrap_or(0))
        }
        _ => None,
    }
}

/// `None` for a quote that its line does not close, such as an apostrophe after `#error`.
fn quoted_length(code: &[u8]) -> Option<usize> {
    let mut offset = 1;
    loop {
        match code.get(offset..)? {
            [b'\\', b'\r', b'\n', ..] => offset += 3,
            [b'\\', ..] => offset += 2,
            [byte, ..] if *byte == code[0] => return Some(offset + 1),
            [byte, ..] if !is_line_end(byte) => offset += 1,
            _ => return None,
        }
    }
}

/// The apostrophe of `1'000` does not open a character literal.
fn number_length(code: &[u8]) -> usize {
    let separates = |offset: usize| code[offset] == b'\'' && code.get(offset + 1).is_some_and(is_word);
    (0..code.len()).take_while(|&offset| is_word(&code[offset]) || separates(offset)).count()
}

/// C++'s `"tag( … )tag"`, after its `R`.
fn raw_string_length(code: &[u8]) -> Option<usize> {
    const MAX_TAG: usize = 16;
    let after_quote = code.strip_prefix(b"\"")?;
    let tag = &after_quote[..after_quote.iter().take(MAX_TAG + 1).position(|&byte| byte == b'(')?];
    Some(1 + length_through(after_quote, &[b")", tag, b"\""].concat()))
}

fn length_through(code: &[u8], closer: &[u8]) -> usize {
    let start = code.windows(closer.len()).position(|window| window == closer);
    start.map_or(code.len(), |start| start + closer.len())
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
