//! The rule under the cursor, and how an assist runs a rewrite on it.

use std::ops::Range;

use crate::document::Document;
use crate::document::splice::Splice;
use crate::grammar::RuleId;
use crate::ide::assist::{Assist, AssistKind, Outcome, Progress};
use crate::ide::diagnostics::Code;
use crate::ide::wording;
use crate::rewrite::terms::{Alternatives, size};
use crate::rewrite::{Refusal, Request, Stage};
use crate::syntax::ItemRef;

/// A cursor or a selection in a rule that may be rewritten.
pub struct AssistContext<'a> {
    pub document: &'a Document,
    pub range: Range<usize>,
    pub item: ItemRef<'a>,
    pub rule: RuleId,
    pub definition: Alternatives,
    /// In backticks.
    pub name: String,
}

impl<'a> AssistContext<'a> {
    pub fn at(document: &'a Document, range: Range<usize>) -> Option<Self> {
        let touches = |item: &ItemRef| range.end >= item.range(item.span()).start && item.rule().is_some();
        let item = document.tree().items_in(range.clone()).take(2).find(touches)?;
        let rule = document.rule_of(item).filter(|&rule| document.pin(rule).is_none())?;
        let (definition, name) =
            (document.grammar().definition(rule), wording::code(document.grammar().name(rule)));
        Some(Self { document, range, item, rule, definition, name })
    }

    pub fn refactoring(&self, title: String, request: Request) -> Assist<'a> {
        let document = self.document;
        Assist {
            title,
            kind: AssistKind::Rewrite,
            is_preferred: false,
            fixes: None,
            is_expensive: is_large(document) || self.is_complex(),
            work: Box::new(move |progress| outcome(run(document, &request, progress))),
        }
    }

    /// A fix for the diagnostics with `code` in this item.
    pub fn fix(&self, title: String, code: Code, request: Request) -> Assist<'a> {
        let fixes = Some((code, self.item.range(self.item.span())));
        Assist { kind: AssistKind::QuickFix, fixes, ..self.refactoring(title, request) }
    }

    /// Whether even in a small file a rewrite here could take long.
    fn is_complex(&self) -> bool {
        const MAX_SYMBOLS: usize = 100;
        const MAX_IN_A_GROUP: usize = 8;
        let group = self.document.analysis().left_recursive_group(self.rule).unwrap_or_default();
        size(&self.definition) > MAX_SYMBOLS || group.len() > MAX_IN_A_GROUP
    }

    /// The rule and its groups.
    pub fn choices(&self) -> impl Iterator<Item = RuleId> + 'a {
        std::iter::once(self.rule).chain(self.document.grammar().helpers(self.rule).iter().copied())
    }

    pub fn is_left_recursive(&self) -> bool {
        self.document.analysis().left_recursive_group(self.rule).is_some()
    }
}

/// Every rewrite reads its result back, which takes as long as opening the file.
pub fn is_large(document: &Document) -> bool {
    const MAX_BYTES: usize = 32 << 10;
    document.rope().len_bytes() > MAX_BYTES
}

pub fn expensive(assist: Assist) -> Assist {
    Assist { is_expensive: true, ..assist }
}

pub fn run(document: &Document, request: &Request, progress: &mut Progress) -> Result<Splice, Refusal> {
    let mut told = None;
    document.rewrite(request, &progress.cancellation, &mut |now| {
        let (start, width) = match now.stage {
            Stage::LeftRecursion => (0, 20),
            Stage::Factoring => (20, 60),
            Stage::Writing => (80, 20),
        };
        // A search goes through the stages more than once, but a percentage must not fall.
        let percentage = (start + width * now.done / now.total.max(1)) as u8;
        if told < Some(percentage) {
            told = Some(percentage);
            (progress.report)(percentage, now.stage.describe());
        }
    })
}

/// A rewrite that changes nothing fails, with its reason.
pub fn outcome(splice: Result<Splice, Refusal>) -> Result<Outcome, String> {
    match splice {
        Ok(Splice { edits, rewrite }) if !edits.is_empty() => {
            Ok(Outcome { edits, notes: notes(rewrite.steps, &rewrite.refusals) })
        }
        Ok(Splice { rewrite, .. }) => {
            Err(rewrite.refusals.first().unwrap_or(&Refusal::NotApplicable).to_string())
        }
        Err(refusal) => Err(refusal.to_string()),
    }
}

pub fn notes(mut steps: Vec<String>, refusals: &[Refusal]) -> Vec<String> {
    const MAX_REFUSALS: usize = 3;
    steps.extend(refusals.iter().take(MAX_REFUSALS).map(|refusal| format!("Left undone: {refusal}")));
    steps
}
