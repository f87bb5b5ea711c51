//! The length of the name, literal, label, pattern or punctuation at the start of a text.

use super::spelling::{closing_quotes, is_line_end, is_name_character, is_prime, is_space};

pub fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

pub fn rest_of_line(text: &str) -> usize {
    length_while(text, |character| !is_line_end(character))
}

/// A word or `<some words>`, without its primes.
pub fn stem(text: &str) -> Option<usize> {
    let mut length = length_while(text, is_name_character);
    if length == 0 {
        return angle_name(text);
    }
    while let Some(more) = text[length..].strip_prefix('-').map(|rest| length_while(rest, is_name_character))
    {
        if more == 0 {
            break;
        }
        length += 1 + more;
    }
    Some(length)
}

pub fn name(text: &str) -> Option<usize> {
    stem(text).map(|stem| stem + length_while(&text[stem..], is_prime))
}

/// Whether what looks like a prime opens a literal, as in `'('expr')'`.
pub fn is_tight_literal(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('\'') else { return false };
    let is_sign = |character: char| character.is_ascii_punctuation() && character != '\'';
    let length = length_while(rest, is_sign).max(length_while(rest, is_name_character));
    let is_escape = matches!(rest.as_bytes(), [b'\\', b'0' | b'n' | b'r' | b't', b'\'', ..]);
    is_escape || length > 0 && rest[length..].starts_with('\'')
}

/// `None` if the quote is not closed on its line.
pub fn literal(text: &str) -> Option<usize> {
    let mut characters = text.char_indices().take_while(|&(_, character)| !is_line_end(character));
    let (_, opening) = characters.next()?;
    let closing = closing_quotes(opening)?;
    if text.starts_with("'''") || text.starts_with("\"\"\"") {
        return Some(3);
    }
    while let Some((offset, character)) = characters.next() {
        if closing.contains(&character) {
            return Some(offset + character.len_utf8());
        }
        if character == '\\'
            && !(offset == opening.len_utf8() && is_lone_backslash(&text[offset + 1..], closing))
        {
            characters.next();
        }
    }
    None
}

/// Text in quotes that are not llgram's own, such as `«a»`, or a backtick with an accent.
pub fn unusual_literal(text: &str) -> Option<usize> {
    const MAX_LENGTH: usize = 40;
    let mut characters =
        text.char_indices().take(MAX_LENGTH).take_while(|&(_, character)| !is_line_end(character));
    let closing: &[char] = match characters.next()?.1 {
        '`' | '´' => &['´', '`', '\'', '’'],
        '«' | '»' => &['»', '«'],
        '‹' | '›' => &['›', '‹'],
        '「' | '『' | '｢' => &['」', '』', '｣'],
        '＂' | '＇' | '〝' | '‟' | '‛' => &['＂', '＇', '〞', '”', '’'],
        '⌜' | '⟪' | '❝' | '❛' => &['⌝', '⟫', '❞', '❜'],
        _ => return None,
    };
    let (_, first) = characters.next()?;
    let (offset, last) = characters.find(|(_, character)| closing.contains(character))?;
    // An accent has no other use, so it is a quote even around spaces.
    let is_tight = !is_space(first) && !text[..offset].ends_with(is_space);
    (is_tight || text.starts_with('´') && last == '´').then_some(offset + last.len_utf8())
}

/// A pattern in a rule. It touches no symbol, and its slashes touch its text, so `a / b / c` holds none.
pub fn inline_pattern(before: &str, text: &str) -> Option<usize> {
    let is_apart =
        |character: char| is_space(character) || is_line_end(character) || "|()[]{}".contains(character);
    let inside = text
        .strip_prefix('/')
        .filter(|inside| !inside.starts_with(|first| is_space(first) || "/*|=".contains(first)))?;
    before.chars().next_back().is_none_or(|last| is_apart(last) || "=:>".contains(last)).then_some(())?;
    let length = pattern(text)?;
    let ends_apart =
        text[length..].chars().next().is_none_or(|next| is_apart(next) || ";.,*+?".contains(next));
    (ends_apart && !inside[..text[..length].rfind('/')? - 1].ends_with(is_space)).then_some(length)
}

/// `1.`, `1)`, `1:`, `(1)`, `[1]`, `[12a]`, or the bullet of a slide.
pub fn label(text: &str) -> Option<usize> {
    let (opening, closing): (usize, &[char]) = match text.chars().next()? {
        bullet @ ('•' | '◦' | '▪' | '●' | '\u{f0b7}') => return Some(bullet.len_utf8()),
        '(' => (1, &[')']),
        '[' => (1, &[']']),
        _ => (0, &['.', ')', ':']),
    };
    let rest = &text[opening..];
    let number = length_while(rest, |character| character.is_ascii_alphanumeric());
    let is_label =
        rest.starts_with(|character: char| character.is_ascii_digit()) && rest[number..].starts_with(closing);
    is_label.then_some(opening + number + 1)
}

/// `/…/`, with the flags `i` and `s`. A slash needs no escape inside a class. `None` if it is not closed on its line.
pub fn pattern(text: &str) -> Option<usize> {
    let (mut in_class, mut first_slash, mut end) = (false, None, None);
    let mut characters = text.char_indices().skip(1).take_while(|&(_, character)| !is_line_end(character));
    while let Some((offset, character)) = characters.next().filter(|_| end.is_none()) {
        match character {
            '\\' => _ = characters.next(),
            '[' | ']' => in_class = character == '[',
            '/' if in_class => first_slash = first_slash.or(Some(offset + 1)),
            '/' => end = Some(offset + 1),
            _ => {}
        }
    }
    // With a class left open, the pattern's own error says more than "not closed" would.
    let end = end.or(first_slash)?;
    let word = &text[end..end + name(&text[end..]).unwrap_or(0)];
    Some(end + if matches!(word, "i" | "s" | "is" | "si") { word.len() } else { 0 })
}

/// A run of punctuation that is one terminal. `after_space`: white space comes before it on its line.
pub fn punctuation(text: &str, after_space: bool) -> usize {
    let ends_word = |rest: &str| rest.chars().next().is_none_or(|next| is_space(next) || is_line_end(next));
    let with_bar =
        ["||=", "|=", "|>", "<|"].into_iter().find(|run| text.strip_prefix(run).is_some_and(ends_word));
    match with_bar {
        Some(run) if after_space => return run.len(),
        _ if text.starts_with("||") => return 2,
        _ if text.starts_with(stands_alone) => return 1,
        _ => {}
    }
    let breaks_run = |&(offset, character): &(usize, char)| {
        let rest = &text[offset..];
        stands_alone(character)
            || is_space(character)
            || character.is_control()
            || character.is_alphanumeric()
            || character == '_'
            || closing_quotes(character).is_some()
            || ["//", "/*", "%empty"].iter().any(|start| rest.starts_with(start))
            || angle_name(rest).is_some()
    };
    text.char_indices().skip(1).find(breaks_run).map_or(text.len(), |(offset, _)| offset)
}

fn stands_alone(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '|' | '$')
}

/// `'\'` is a backslash, where `'\''` is a quote.
fn is_lone_backslash(rest: &str, closing: &[char]) -> bool {
    let is_boundary = |next: char| is_space(next) || is_line_end(next) || ")]}|,;.?*+".contains(next);
    let Some(after) = rest.strip_prefix(closing) else { return false };
    // In `'\';'` the sign is still inside the literal.
    let sign = length_while(after, |next| is_boundary(next) && !next.is_whitespace() && next != '|');
    after.chars().next().is_none_or(is_boundary) && !after[sign..].starts_with(closing)
}

/// The words must touch both brackets, so that `a < b > c` and `x<y -> z` hold no name.
fn angle_name(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(['<', '⟨'])?;
    let words = &rest[..length_while(rest, |character| !"<>⟨⟩|\"\n\r".contains(character))];
    let after = rest[words.len()..].strip_prefix(['>', '⟩'])?;
    let is_name = words.starts_with(is_name_character)
        && !words.ends_with(|last| is_space(last) || "-=".contains(last));
    is_name.then_some(text.len() - after.len())
}

/// Whether the name of this length is a label: `=` touches it, and touches a symbol or a group too.
pub fn is_field(text: &str, length: usize) -> bool {
    let starts_term =
        |first: char| first.is_alphanumeric() || "_([{$".contains(first) || closing_quotes(first).is_some();
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text[length..].strip_prefix('=').is_some_and(|rest| rest.starts_with(starts_term))
}
