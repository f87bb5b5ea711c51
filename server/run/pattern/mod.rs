//! The patterns of `%token`, `%skip`, `%more` and `%fragment`, as automata over characters.
//!
//! The lexer runs these, the sampler walks them and the generators print them, so the three agree.

mod dfa;
mod fragments;
mod network;

use std::fmt;
use std::ops::Range;

pub use dfa::{Alphabet, MAX_STATES, State};
pub use fragments::{Fragments, referenced_names};
pub use network::{Instruction, Network};
use regex_syntax::hir::{Class, Hir, HirKind};

/// Inclusive, in order and disjoint.
pub type Ranges = Vec<(char, char)>;

#[derive(Clone, Debug)]
pub struct Pattern {
    pub source: String,
    pub automaton: Automaton,
}

#[derive(Clone, Debug)]
pub enum Automaton {
    /// Minimal. The first state is the start. From each of the others a match can be reached.
    Dfa(Vec<State>),
    Recursive(Network),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternError {
    /// The span counts bytes of the pattern.
    Syntax {
        reason: String,
        span: Range<usize>,
    },
    /// The `(?&NAME)` at this span names nothing.
    Undefined {
        name: String,
        span: Range<usize>,
    },
    /// The pattern with this name, which this one uses, has an error of its own.
    BadFragment(String),
    LeftRecursive(String),
    Assertion,
    OnlyEmpty,
    MatchesNothing,
    TooLarge,
}

impl Pattern {
    pub fn token(source: &str, fragments: &Fragments) -> Result<Self, PatternError> {
        let pattern = Self::skip(source, fragments)?;
        if pattern.first_characters().is_empty() { Err(PatternError::MatchesNothing) } else { Ok(pattern) }
    }

    /// Unlike a token, it may match nothing at all: that is how a grammar skips no text.
    pub fn skip(source: &str, fragments: &Fragments) -> Result<Self, PatternError> {
        let hir = fragments.parse(source)?;
        let automaton = match fragments.inline(&hir)? {
            Some(regular) => Automaton::Dfa(dfa::build(&regular)?),
            None => Automaton::Recursive(Network::new(&hir, fragments)?),
        };
        Ok(Self { source: source.into(), automaton })
    }

    /// The error of [`Self::token`], if any. Keywords can have none, and SQL has a thousand: they get no automaton.
    pub fn check_token(source: &str, fragments: &Fragments) -> Result<(), PatternError> {
        const MAX_KEYWORD_LENGTH: usize = 200;
        let word = source.strip_prefix("(?i)").unwrap_or(source);
        let is_keyword = (1..=MAX_KEYWORD_LENGTH).contains(&word.len())
            && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if is_keyword { Ok(()) } else { Self::token(source, fragments).map(drop) }
    }

    /// The characters that a match can start with.
    pub fn first_characters(&self) -> Ranges {
        match &self.automaton {
            Automaton::Dfa(states) => states[0].edges.iter().map(|edge| (edge.first, edge.last)).collect(),
            Automaton::Recursive(network) => network.first.clone(),
        }
    }

    /// The number of states or instructions.
    pub fn size(&self) -> usize {
        match &self.automaton {
            Automaton::Dfa(states) => states.len(),
            Automaton::Recursive(network) => network.instructions.len(),
        }
    }
}

pub fn contains(ranges: &[(char, char)], character: char) -> bool {
    let index = ranges.partition_point(|&(_, last)| last < character);
    ranges.get(index).is_some_and(|&(first, _)| first <= character)
}

impl fmt::Display for PatternError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax { reason, .. } => write!(formatter, "is not a regular expression: {reason}"),
            Self::Undefined { name, .. } => {
                write!(formatter, "uses `{name}`, which is neither a `%fragment` nor a token with a pattern")
            }
            Self::BadFragment(name) => write!(formatter, "uses `{name}`, which has an error"),
            Self::LeftRecursive(name) => {
                write!(formatter, "is left-recursive: `{name}` uses itself before it reads a character")
            }
            Self::Assertion => write!(formatter, "holds `^`, `$` or `\\b`, which a token cannot use"),
            Self::OnlyEmpty => write!(formatter, "matches nothing but the empty string"),
            Self::MatchesNothing => write!(formatter, "matches no text at all"),
            Self::TooLarge => write!(formatter, "is too large: the limit is {MAX_STATES} automaton states"),
        }
    }
}

impl From<regex_syntax::Error> for PatternError {
    fn from(error: regex_syntax::Error) -> Self {
        let (reason, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            other => (other.to_string(), None),
        };
        Self::Syntax { reason, span: span.map_or(0..0, |span| span.start.offset..span.end.offset) }
    }
}

fn parts(hir: &Hir) -> impl Iterator<Item = &HirKind> {
    let mut pending = vec![hir];
    std::iter::from_fn(move || {
        let kind = pending.pop()?.kind();
        pending.extend(kind.subs());
        Some(kind)
    })
}

/// The class of each character that a literal or a class reads.
fn character_sets(part: &HirKind) -> Vec<Ranges> {
    match part {
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().map(|one| vec![(one, one)]).collect()
        }
        HirKind::Class(Class::Unicode(class)) => {
            vec![class.iter().map(|range| (range.start(), range.end())).collect()]
        }
        HirKind::Class(Class::Bytes(class)) => {
            vec![class.iter().map(|range| (range.start().into(), range.end().into())).collect()]
        }
        _ => Vec::new(),
    }
}

/// Such a pattern takes its first match. The longest would make `.*?` run to the last `*/` of the input.
fn has_lazy_operator(hir: &Hir) -> bool {
    parts(hir).any(|part| matches!(part, HirKind::Repetition(repeat) if !repeat.greedy))
}
