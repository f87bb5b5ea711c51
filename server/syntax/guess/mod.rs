//! Every guess about notation, and nothing else.
//!
//! [`Survey`] picks the dialect from the start of the file. [`Reading`] holds what depends on all the
//! rules at once. [`apply`] then changes the kinds of one rule's tokens, and records a [`Guess`] for
//! each change and each doubt, so that none is silent.

mod brackets;
mod doubts;
mod reading;
mod survey;
pub mod words;

pub(super) use reading::{Evidence, Reading};
pub(super) use survey::Survey;
pub(super) use survey::quotes_a_terminal;
pub(super) use words::is_capital_name;
pub use words::is_usual_word;

use super::outline::Draft;
use super::{Dialect, Notation, Span, TokenKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guess {
    pub kind: GuessKind,
    pub span: Span,
    /// The text that the guess turns on: quoted, each of these would be a plain terminal.
    pub marks: Box<[Span]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum GuessKind {
    /// `stmt*`, `( , id )*`
    Operator,
    /// `T { + T }`
    Repetition,
    /// `( a | b )`
    Group,
    /// `TE'`
    RunTogether,
    /// `;` at the end of every rule
    Terminator,

    // The rest are doubts: the text is read as it stands.
    /// `( E )` in EBNF
    IdleBrackets,
    /// `A -> a B -> b`
    SecondArrow,
    /// `aXb`, where other words are split but `X` is no rule
    UnsplitWord,
    /// `λ x . E`
    LambdaAmongSymbols,
    /// `# some more words` or `(* … *)` in textbook notation
    CommentAsSymbols,
    /// `∣`, which a PDF has for the bar
    BarLookalike,
    /// `(1)` in the right margin, or a line such as `---`
    Decoration,
    /// `[a-z]`
    CharacterClass,
    /// `[ else stmt ]` or `{ , id }` in textbook notation
    OptionAsSymbols,
    /// An unindented line with no arrow, below a rule
    MissingArrow,
    /// A zero-width space between two words
    InvisibleSpace,
    /// `->` in a file that starts with `Exercise: …`
    MixedArrows,
}

pub(super) fn apply(draft: &mut Draft<'_>, dialect: Dialect, reading: &Reading) -> Vec<Guess> {
    let mut guesses = Vec::new();
    if draft.head().is_none() {
        return guesses;
    }
    if dialect.notation == Notation::Textbook {
        read_terminators(draft, dialect, reading, &mut guesses);
        words::split(draft, reading, &mut guesses);
        brackets::interpret(draft, &mut guesses);
    }
    doubts::raise(draft, dialect, &mut guesses);
    guesses
}

impl Guess {
    fn new(kind: GuessKind, span: Span, marks: &[Span]) -> Self {
        Self { kind, span, marks: marks.into() }
    }
}

/// The terminator of the rule, and of each line that a line with an arrow follows.
fn read_terminators(draft: &mut Draft<'_>, dialect: Dialect, reading: &Reading, guesses: &mut Vec<Guess>) {
    let mut is_at_end = true;
    for token in draft.tokens.iter_mut().rev().filter(|token| !token.kind.is_trivia()) {
        let is_terminator = reading.has_terminators && dialect.terminator == Some(&draft.text[token.span]);
        // The outline has already marked the terminator where a rule follows on its line.
        if is_at_end && (is_terminator || token.kind == TokenKind::Terminator) {
            token.kind = TokenKind::Terminator;
            if !token.span.is_empty() {
                guesses.push(Guess::new(GuessKind::Terminator, token.span, &[token.span]));
            }
        }
        is_at_end = token.kind == TokenKind::Arrow;
    }
}
