//! Finds the text inside a rule that is no symbol: probabilities, code and remarks.

use super::convention::Convention;
use super::heads::words;
use super::lines::Lines;
use super::spellings::{Match, found};
use crate::syntax::spelling::{is_empty_sign, is_name_character, is_space};
use crate::syntax::{TokenKind, scan};

/// A probability, code, or a name for the tree.
pub fn annotation(lines: &Lines<'_>, rest: &str, may_be_alias: bool) -> Option<Match> {
    let length = match rest.as_bytes() {
        [b'[' | b'(', ..] => {
            let close = rest.bytes().take(24).position(|byte| byte == b']' || byte == b')')?;
            let number = rest[1..close].trim();
            (number.contains('.') && number.parse::<f64>().is_ok()).then_some(close + 1)?
        }
        [b'{', ..] => {
            let code = &rest[..closing_brace(rest)?];
            let has_attribute = code.as_bytes().windows(3).any(|run| {
                run[1] == b'.'
                    && (run[0].is_ascii_alphanumeric() || run[0] == b'\'')
                    && run[2].is_ascii_lowercase()
            });
            let is_assignment = has_attribute && code.contains(['=', '(']) && !code.contains("System.");
            let is_marked = code.contains("$$")
                || code.contains("$1")
                || code.starts_with("{:") && code.ends_with(":}")
                || code.starts_with("{%");
            (is_assignment || is_marked).then_some(code.len())?
        }
        [b'<', b'<', b' ', ..] if lines.is_quoting => {
            rest.find(" >>").filter(|&end| rest[..end].contains(is_name_character))? + 3
        }
        [b'-', b'>', ..] if may_be_alias && lines.arrow != "->" && !lines.arrow.is_empty() => {
            let name = rest[2..].trim_start();
            (scan::name(name) == Some(name.len()) && !lines.names.contains(name)).then_some(rest.len())?
        }
        _ => return None,
    };
    found(Convention::Annotation, TokenKind::Comment, length)
}

/// Words in parentheses in the right margin, or after `ε`.
pub fn remark(lines: &Lines<'_>, before: &str, rest: &str) -> Option<Match> {
    let inside = rest.strip_prefix(['(', '（'])?.strip_suffix([')', '）'])?;
    let is_after_empty =
        before.trim_end().rsplit(is_space).next().is_some_and(|last| is_empty_sign(last) && last != "λ");
    let is_remark = is_after_empty && words(inside).all(|word| !lines.names.contains(word))
        || (before.ends_with("  ") || before.ends_with('\t'))
            && inside.starts_with(char::is_alphabetic)
            && inside.len() > 4
            && lines.is_sentence(inside, 1)
            && (words(inside).nth(2).is_some() || !words(inside).any(|word| lines.names.contains(word)));
    is_remark.then(|| found(Convention::Comment, TokenKind::Comment, rest.len()))?
}

/// The length of the braces at the start of `text`, with what they hold.
fn closing_brace(text: &str) -> Option<usize> {
    const MAX_LENGTH: usize = 1000;
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    };
    text.bytes().take(MAX_LENGTH).position(closes).map(|close| close + 1)
}

pub fn is_weight(text: &str) -> bool {
    text.contains('.') && text.parse::<f64>().is_ok_and(|weight| (0.0..=1.0).contains(&weight))
}
