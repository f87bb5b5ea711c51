//! A diagnostic as plain data, for both front ends.

use std::ops::Range;

use serde::Serialize;

use crate::analysis::{Conflict, counterexamples};

/// More related locations than this are cut, with a count.
pub const MAX_RELATED: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Diagnostic {
    pub code: Code,
    pub range: Range<usize>,
    /// One line, in the user's own symbols.
    pub message: String,
    /// A short text to print under `range`.
    pub label: Option<String>,
    pub related: Vec<Related>,
    /// Each starts with its kind, as in `help: …`, and may run over lines.
    pub notes: Vec<String>,
    pub rule: Option<String>,
    pub tokens: Vec<String>,
    pub example: Option<Example>,
    /// The counterexample with its trees. Its ids are valid only for this version of the document.
    pub evidence: Option<Box<counterexamples::Counterexample>>,
    /// Set on `first-first`, `first-follow` and `ambiguous`. Its ids are valid only for this version of the
    /// document.
    pub conflict: Option<Conflict>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub range: Range<usize>,
    pub message: String,
}

/// An input that shows a conflict, in terminal labels.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Example {
    pub prefix: Vec<String>,
    pub lookahead: Vec<String>,
    pub sentences: Vec<Vec<String>>,
    pub ambiguous: bool,
    /// Too long to show whole: `…` stands for what is left out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cut: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Code {
    Limit,
    #[default]
    Syntax,
    LeftRecursion,
    FirstFirst,
    FirstFollow,
    Unproductive,
    Example,
    Ambiguous,
    Undefined,
    Duplicate,
    Unreachable,
    UnusedPrefer,
    Reading,
    NotAGrammar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
}

impl Diagnostic {
    pub fn new(code: Code, range: Range<usize>, message: impl Into<String>) -> Self {
        Self { code, range, message: message.into(), ..Self::default() }
    }

    pub fn with_help(mut self, help: impl AsRef<str>) -> Self {
        self.notes.push(format!("help: {}", help.as_ref()));
        self
    }

    pub fn in_rule(self, name: &str) -> Self {
        Self { rule: Some(name.into()), ..self }
    }

    /// Takes the first [`MAX_RELATED`], and says in the last of them how many more there are.
    pub fn with_related(mut self, related: impl ExactSizeIterator<Item = Related>) -> Self {
        let more = related.len().saturating_sub(MAX_RELATED);
        self.related.extend(related.take(MAX_RELATED));
        if let Some(last) = self.related.last_mut().filter(|_| more > 0) {
            last.message += &format!(" (and {} more)", crate::common::english::number(more));
        }
        self
    }
}

impl Code {
    pub fn name(self) -> &'static str {
        match self {
            Self::Limit => "limit",
            Self::Syntax => "syntax",
            Self::LeftRecursion => "left-recursion",
            Self::FirstFirst => "first-first",
            Self::FirstFollow => "first-follow",
            Self::Unproductive => "unproductive",
            Self::Example => "example",
            Self::Ambiguous => "ambiguous",
            Self::Undefined => "undefined",
            Self::Duplicate => "duplicate",
            Self::Unreachable => "unreachable",
            Self::UnusedPrefer => "unused-prefer",
            Self::Reading => "reading",
            Self::NotAGrammar => "not-a-grammar",
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Self::Ambiguous | Self::Undefined | Self::Duplicate | Self::Unreachable | Self::UnusedPrefer => {
                Severity::Warning
            }
            Self::Reading | Self::NotAGrammar => Severity::Information,
            _ => Severity::Error,
        }
    }

    /// Whether it keeps the grammar from being LL(k).
    pub fn is_conflict(self) -> bool {
        matches!(self, Self::LeftRecursion | Self::FirstFirst | Self::FirstFollow)
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
        }
    }
}
