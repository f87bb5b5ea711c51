//! Symbols and messages as LaTeX: rules in italics, and terminals in the typewriter font.

use super::escape::{escaped, width};
use crate::report::listing::{Mark, Phrase, Piece};
use crate::report::{Listing, backticks};

pub struct Typesetter<'a> {
    pub listing: &'a Listing<'a>,
    /// A line may break inside a symbol that is wider than this many characters.
    pub max_unbroken: Option<usize>,
}

impl Typesetter<'_> {
    pub fn phrases(&self, phrases: &[Phrase]) -> Vec<String> {
        phrases.iter().map(|phrase| self.phrase(phrase)).collect()
    }

    pub fn phrase(&self, phrase: &[Piece]) -> String {
        phrase.iter().map(|piece| self.piece(piece)).collect::<Vec<_>>().join(" ")
    }

    pub fn piece(&self, piece: &Piece) -> String {
        let text = self.listing.text(piece);
        match *piece {
            Piece::Rule(..) => format!(r"\textit{{{}}}", self.symbol(&text, false).replace('\'', "$'$")),
            Piece::Terminal(_) | Piece::Code(_) => self.code(&text),
            Piece::Set(name, rule) => {
                let gap = if self.is_too_wide(&text, false) { r"\allowbreak" } else { "" };
                format!("{name}({gap}{})", self.piece(&Piece::Rule(rule, None)))
            }
            Piece::Message(_) => self.message(&text),
            Piece::Mark(Mark::Conflict) => r"\textbf{!}".into(),
            Piece::Mark(Mark::Preferred) => r"$\surd$".into(),
            Piece::Mark(Mark::Later) => r"$\gg$".into(),
            Piece::Mark(Mark::Overruled) => r"$\times$".into(),
            Piece::Empty | Piece::Arrow | Piece::Prose(_) => escaped(&text),
        }
    }

    pub fn message(&self, text: &str) -> String {
        backticks::convert(text, escaped, |text| self.code(text))
    }

    fn code(&self, text: &str) -> String {
        format!(r"\texttt{{{}}}", self.symbol(text, true))
    }

    /// A long symbol may break after each of its words, and anywhere in a word that is still too long.
    fn symbol(&self, text: &str, is_code: bool) -> String {
        if !self.is_too_wide(text, is_code) {
            return escaped(text);
        }
        let mut parts = Vec::new();
        for word in text.split_inclusive(['_', '-', ' ']) {
            if self.is_too_wide(word, is_code) {
                parts.extend(word.split_inclusive(|_| true).map(escaped));
            } else {
                parts.push(escaped(word));
            }
        }
        parts.join(r"\allowbreak{}")
    }

    fn is_too_wide(&self, text: &str, is_code: bool) -> bool {
        self.max_unbroken.is_some_and(|max| width(text, is_code) > max)
    }
}
