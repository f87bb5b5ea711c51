//! Text to a lossless tree, and back.
//!
//! ```text
//! bytes -encoding-> text -lexer-> tokens -outline-> drafts -guess-> drafts -parser-> items
//! ```
//!
//! A file is a list of [`Item`]s, each a rule, a directive or a stray line with its own text.
//! Parsing never fails. Text that has two possible readings is decided in [`guess`]. For a file in
//! another dialect, [`infer`] takes the place of the lexer.

mod annotation;
mod characters;
mod directive;
pub mod encoding;
pub mod foreign;
pub mod format;
pub mod guess;
pub mod infer;
mod item;
mod lexer;
mod mode_command;
mod operators;
mod outline;
mod parser;
mod reparse;
mod respell;
mod scan;
pub mod sketch;
pub mod spelling;
mod token;
mod tree;
pub mod typos;

pub use annotation::{AnnotationKind, AnnotationNode};
pub use directive::MAX_LOOKAHEAD;
pub use item::{
    AlternativeNode, DirectiveKind, DirectiveNode, ErrorKind, GroupNode, Item, ItemKind, RuleNode,
    SyntaxError, TermNode,
};
pub use mode_command::ModeCommand;
pub use operators::{Associativity, Repetition};
pub use reparse::Reparse;
pub use respell::{plain_name, respell};
pub use token::{Bracket, Span, Token, TokenKind};
pub use tree::{ItemId, ItemRef, SyntaxTree};

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Punctuation stands for itself.
    Textbook,
    /// Terminals are quoted, and punctuation is operators.
    Ebnf,
}

/// What the lexer must know of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub notation: Notation,
    /// The arrow of the first rule.
    pub arrow: &'static str,
    /// The `;` or `.` that the first rule ends in.
    pub terminator: Option<&'static str>,
}

/// Replaces the bytes at `range`. Edits that go together do not overlap, and all refer to the old text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: Range<usize>,
    pub text: String,
}

impl Notation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Textbook => "textbook",
            Self::Ebnf => "ebnf",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Textbook, Self::Ebnf].into_iter().find(|notation| notation.name().eq_ignore_ascii_case(name))
    }
}

impl Dialect {
    /// The token kind of `text` inside a rule of this dialect, if `text` is exactly one token.
    pub fn kind_of(self, text: &str) -> Option<TokenKind> {
        const BEFORE: &str = "x x ";
        let line = format!("{BEFORE}{text}");
        let last = lexer::Lexer::new(&line, self).last()?;
        (last.span.start as usize == BEFORE.len()).then_some(last.kind)
    }
}

impl TextEdit {
    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(offset..offset, text)
    }

    /// The smallest edit that turns `old`, which stands at `offset`, into `new`. It never splits a CRLF.
    pub fn minimal(offset: usize, old: &str, new: &str) -> Self {
        let is_same = |(old, new): &(u8, u8)| old == new;
        let mut prefix = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(is_same).count());
        prefix -= usize::from(old[..prefix].ends_with('\r'));
        let (old, new) = (&old[prefix..], &new[prefix..]);
        let same_end = old.bytes().rev().zip(new.bytes().rev()).take_while(is_same).count();
        let mut suffix = old.len() - old.ceil_char_boundary(old.len() - same_end);
        let (old_middle, new_middle) = (&old[..old.len() - suffix], &new[..new.len() - suffix]);
        if old[old_middle.len()..].starts_with('\n')
            && (old_middle.ends_with('\r') || new_middle.ends_with('\r'))
        {
            suffix -= 1;
        }
        Self::replace(offset + prefix..offset + prefix + old.len() - suffix, &new[..new.len() - suffix])
    }

    /// Insertions at one offset land in the order in which they are given.
    pub fn apply_all(edits: &[Self], text: &str) -> String {
        let mut ordered: Vec<_> = edits.iter().collect();
        ordered.sort_by_key(|edit| (edit.range.start, edit.range.end));
        let (mut result, mut done) = (String::with_capacity(text.len()), 0);
        for edit in ordered {
            result.push_str(&text[done..edit.range.start]);
            result.push_str(&edit.text);
            done = edit.range.end;
        }
        result + &text[done..]
    }
}
