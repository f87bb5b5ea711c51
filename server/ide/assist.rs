//! An offer to change the text, whose edits are worked out only when they are wanted.

use std::ops::Range;

use super::diagnostics::Code;
use crate::common::Cancellation;
use crate::syntax::TextEdit;

pub struct Assist<'a> {
    /// Tells it from the other assists at one place, so a client can ask for it again by this.
    pub title: String,
    pub kind: AssistKind,
    /// The best fix for its diagnostic.
    pub is_preferred: bool,
    /// The diagnostic that it mends: one with this code that overlaps this range.
    pub fixes: Option<(Code, Range<usize>)>,
    /// Too dear to work out for a mere list, where the client can ask for it later.
    pub is_expensive: bool,
    pub work: Worker<'a>,
}

/// Fails with the reason, in words for the user.
pub type Worker<'a> = Box<dyn FnOnce(&mut Progress<'_>) -> Result<Outcome, String> + 'a>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssistKind {
    QuickFix,
    Rewrite,
    Inline,
    Extract,
    FixAll,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub edits: Vec<TextEdit>,
    /// What the user should be told: the steps taken, and what remains.
    pub notes: Vec<String>,
}

/// How long work tells how far it is, and learns that it is no longer wanted.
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

    /// Works out the edits with nobody watching.
    pub fn run(self) -> Result<Outcome, String> {
        (self.work)(&mut Progress { cancellation: Cancellation::default(), report: &mut |_, _| {} })
    }
}
