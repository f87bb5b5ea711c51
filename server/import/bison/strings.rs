//! Bison's character and string literals, which take the escapes of C.

use crate::import::Error;
use crate::import::scanner::Scanner;

const INVALID_ESCAPE: &str = "this literal holds an invalid escape";

/// Reads a quoted literal.
pub fn quoted(scanner: &mut Scanner) -> Result<String, Error> {
    let (quote, mut rest) = scanner.rest().split_at(1);
    let mut value = String::new();
    while !rest.starts_with(quote) {
        let (character, length) = match rest.chars().next() {
            None | Some('\n' | '\r') => {
                return Err(scanner.error(format!("this literal has no closing {quote}")));
            }
            Some('\\') => escape(rest).ok_or_else(|| scanner.error(INVALID_ESCAPE))?,
            Some(character) => (character, character.len_utf8()),
        };
        value.push(character);
        rest = &rest[length..];
    }
    scanner.take(scanner.rest().len() - rest.len() + 1)?;
    Ok(value)
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn escape(text: &str) -> Option<(char, usize)> {
    let number = |start: usize, radix: u32, max_digits: usize| {
        let digits = text[start..].chars().take(max_digits).take_while(|digit| digit.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[start..start + digits], radix).ok()?;
        Some((char::from_u32(code)?, start + digits))
    };
    let character = match text.chars().nth(1)? {
        '0'..='7' => return number(1, 8, 3),
        'u' => return number(2, 16, 4),
        'x' | 'U' => return number(2, 16, 8),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        itself @ ('\\' | '\'' | '"' | '?') => itself,
        _ => return None,
    };
    Some((character, 2))
}
