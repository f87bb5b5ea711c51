//! A fix or a refactoring. Its edits are computed lazily.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::diagnostics::Code;
use crate::common::Cancellation;
use crate::syntax::TextEdit;

pub struct Assist<'a> {
    /// Unique among the assists at one position, so a client can ask for it again by its title.
    pub title: String,
    pub kind: AssistKind,
    /// The best fix for its diagnostic.
    pub is_preferred: bool,
    /// The diagnostic that it fixes: one with this code that overlaps this range.
    pub fixes: Option<(Code, Range<usize>)>,
    /// Too expensive to compute each time that the assists are listed.
    pub is_expensive: bool,
    pub work: Worker<'a>,
}

/// An error is the reason why the assist cannot be done, in words for the user.
pub type AssistResult = Result<Outcome, String>;

pub type Worker<'a> = Box<dyn FnOnce(&mut Progress<'_>) -> AssistResult + 'a>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AssistKind {
    QuickFix,
    Rewrite,
    Inline,
    Extract,
    MakeLl1,
    KeepRules,
    /// Replaces a grammar in the format of another tool by its translation.
    Import,
    /// Make LL(1) again, for a user who asks to fix everything.
    FixAll,
}

impl AssistKind {
    /// Whether the result is the same wherever the cursor is.
    pub fn is_whole_grammar(self) -> bool {
        matches!(self, Self::MakeLl1 | Self::KeepRules | Self::FixAll)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub edits: Vec<TextEdit>,
    /// What the user should be told: the steps taken, and what remains. For a rewrite of the whole
    /// grammar, the last note is the outcome in one line.
    pub notes: Vec<String>,
}

/// Lets long work report its progress and notice that it was cancelled.
pub struct Progress<'a> {
    pub cancellation: Cancellation,
    /// Takes a percentage and a few words.
    pub report: &'a mut dyn FnMut(u8, &str),
}

impl<'a> Assist<'a> {
    /// A cheap fix for the diagnostic with `code` at `range`.
    pub fn quick_fix(
        title: impl Into<String>,
        code: Code,
        range: Range<usize>,
        edits: impl FnOnce() -> Vec<TextEdit> + 'a,
    ) -> Self {
        Self {
            title: title.into(),
            kind: AssistKind::QuickFix,
            is_preferred: false,
            fixes: Some((code, range)),
            is_expensive: false,
            work: Box::new(|_| Ok(Outcome { edits: edits(), notes: Vec::new() })),
        }
    }

    pub fn preferred(self) -> Self {
        Self { is_preferred: true, ..self }
    }
}
