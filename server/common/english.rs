//! Numbers, lists and signs as English text.

use unicode_normalization::UnicodeNormalization;

/// `1 rule`, `2 rules`, `20,000 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

pub fn number(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `a`, `a or b`, `a, b or c`, `a, b, c or 5 more`. Up to `most + 1` items are shown whole, because
/// "1 more" is no shorter than the item that it hides.
pub fn listed(items: impl ExactSizeIterator<Item = String>, most: usize, conjunction: &str) -> String {
    let count = items.len();
    let mut shown: Vec<_> = items.take(if count > most + 1 { most } else { count }).collect();
    if count > shown.len() {
        shown.push(format!("{} more", number(count - shown.len())));
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The words of a name or a sign in lower-case ASCII: `argList` is `arg list`, and `<=` is `less equals`.
pub fn words(text: &str) -> Vec<String> {
    let is_name = text.contains(char::is_alphanumeric);
    let bare = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).filter(|_| is_name);
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in bare.unwrap_or(text).nfkd() {
        if character.is_ascii_alphanumeric() {
            if previous.is_ascii_lowercase() && character.is_ascii_uppercase() {
                spaced.push(' ');
            }
            spaced.push(character.to_ascii_lowercase());
        } else if is_name && matches!(character, '_' | '-' | ' ') {
            spaced.push(' ');
        } else if is_name && character == '\'' {
            spaced.push_str(" prime ");
        } else if let Some(word) = word_for(character) {
            spaced.extend([" ", word, " "]);
        }
        previous = character;
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn word_for(sign: char) -> Option<&'static str> {
    Some(match sign {
        '+' => "plus",
        '-' => "minus",
        '*' => "star",
        '/' => "slash",
        '%' => "percent",
        '^' => "caret",
        '&' => "ampersand",
        '|' => "bar",
        '~' => "tilde",
        '!' => "bang",
        '?' => "question",
        '=' => "equals",
        '<' => "less",
        '>' => "greater",
        '(' => "left paren",
        ')' => "right paren",
        '[' => "left bracket",
        ']' => "right bracket",
        '{' => "left brace",
        '}' => "right brace",
        '.' => "dot",
        ';' => "semicolon",
        ':' => "colon",
        '\'' => "quote",
        '"' => "double quote",
        '`' => "backtick",
        '\\' => "backslash",
        '@' => "at",
        '#' => "hash",
        '$' => "dollar",
        '_' => "underscore",
        '\n' => "newline",
        '\r' => "return",
        '\t' => "tab",
        ' ' => "space",
        '×' => "times",
        '÷' => "divide",
        '≤' => "at most",
        '≥' => "at least",
        '¬' => "not",
        '∧' => "and",
        '∨' => "or",
        '→' => "arrow",
        'α' => "alpha",
        'β' => "beta",
        'λ' => "lambda",
        ',' => "comma",
        _ => return None,
    })
}
