//! Turns the names of a grammar into identifiers that are safe in any language, and all different.
//!
//! They are ASCII: Rust warns of look-alike letters, and Python treats some of them as equal.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

/// Lower-case words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(Vec<String>);

impl Name {
    pub fn camel(&self) -> String {
        self.0.iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect()
    }

    pub fn snake(&self) -> String {
        self.0.join("_")
    }

    pub fn upper(&self) -> String {
        self.snake().to_uppercase()
    }
}

/// Gives out names that differ in every case style.
#[derive(Default)]
pub struct Namer {
    taken: FxHashSet<String>,
    /// The last number that was tried after each name.
    numbers: FxHashMap<String, usize>,
}

impl Namer {
    /// `kind` is put first if the text does not start with a usable word.
    pub fn name(&mut self, text: &str, kind: &str) -> Name {
        let mut words = words(text);
        if words.first().is_none_or(|first| first.starts_with(|start: char| start.is_ascii_digit()))
            || words == ["self"]
        {
            words.insert(0, kind.into());
        }
        let stem = words.concat();
        if !self.taken.insert(stem.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(2);
            while !self.taken.insert(format!("{stem}{number}")) {
                *number += 1;
            }
            words.push(number.to_string());
        }
        Name(words)
    }
}

fn words(text: &str) -> Vec<String> {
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
