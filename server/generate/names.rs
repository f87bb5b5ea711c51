//! Turns the names of a grammar into identifiers that are safe in any language, and all different.
//!
//! They are ASCII: Rust warns of look-alike letters, and Python treats some of them as equal.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::english::words;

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
