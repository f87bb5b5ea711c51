//! The rewrites as offers at a place in the text. Each file decides when its rewrite is on offer.

mod extract_rule;
mod inline_rule;
mod left_factor;
mod make_ll1;
mod merge_rules;
mod precedence_levels;
mod remove_duplicates;
mod remove_empty_alternatives;
mod remove_left_recursion;
mod remove_unit_alternatives;
mod remove_useless_rules;
mod to_loop;
mod to_plain_rules;

pub use make_ll1::make_ll1;

use std::ops::Range;

use super::diagnostics::Code;
use super::{Assist, AssistKind, Outcome, Progress, wording};
use crate::document::Document;
use crate::document::splice::Splice;
use crate::grammar::RuleId;
use crate::rewrite::terms::{Alternatives, size};
use crate::rewrite::{Refusal, Request, Stage};
use crate::syntax::ItemRef;

/// Must stay instant on a huge file: an assist does its work only when it is run.
pub fn list(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let offers = [
        precedence_levels::offer,
        remove_left_recursion::offer,
        left_factor::offer,
        remove_duplicates::offer,
        remove_useless_rules::offer,
        make_ll1::offer,
        extract_rule::offer,
        inline_rule::offer,
        to_loop::offer,
        to_plain_rules::offer,
        merge_rules::offer,
        remove_unit_alternatives::offer,
        remove_empty_alternatives::offer,
    ];
    let mut assists = Vec::new();
    if let Some(place) = Place::at(document, range) {
        offers.into_iter().for_each(|offer| offer(&place, &mut assists));
    }
    assists.extend(make_ll1::fix_all(document));
    assists
}

/// A cursor or a selection in a rule that may be rewritten.
struct Place<'a> {
    document: &'a Document,
    range: Range<usize>,
    item: ItemRef<'a>,
    rule: RuleId,
    definition: Alternatives,
    /// In backticks.
    name: String,
}

impl<'a> Place<'a> {
    fn at(document: &'a Document, range: Range<usize>) -> Option<Self> {
        let touches = |item: &ItemRef| range.end >= item.range(item.span()).start && item.rule().is_some();
        let item = document.tree().items_in(range.clone()).take(2).find(touches)?;
        let rule = document.rule_of(item).filter(|&rule| document.pin(rule).is_none())?;
        let (definition, name) =
            (document.grammar().definition(rule), wording::code(document.grammar().name(rule)));
        Some(Self { document, range, item, rule, definition, name })
    }

    fn refactoring(&self, title: String, request: Request) -> Assist<'a> {
        let document = self.document;
        Assist {
            title,
            kind: AssistKind::Rewrite,
            is_preferred: false,
            fixes: None,
            is_expensive: is_large(document) || self.is_intricate(),
            work: Box::new(move |progress| outcome(run(document, &request, progress))),
        }
    }

    /// A fix for the diagnostics with `code` in this item.
    fn fix(&self, title: String, code: Code, request: Request) -> Assist<'a> {
        let fixes = Some((code, self.item.range(self.item.span())));
        Assist { kind: AssistKind::QuickFix, fixes, ..self.refactoring(title, request) }
    }

    /// Whether even in a small file a rewrite here could take long.
    fn is_intricate(&self) -> bool {
        const MOST_SYMBOLS: usize = 100;
        const MOST_IN_A_GROUP: usize = 8;
        let group = self.document.analysis().left_recursive_group(self.rule).unwrap_or_default();
        size(&self.definition) > MOST_SYMBOLS || group.len() > MOST_IN_A_GROUP
    }

    /// The rule and its groups.
    fn choices(&self) -> impl Iterator<Item = RuleId> + 'a {
        std::iter::once(self.rule).chain(self.document.grammar().helpers(self.rule).iter().copied())
    }

    fn is_left_recursive(&self) -> bool {
        self.document.analysis().left_recursive_group(self.rule).is_some()
    }
}

/// Every rewrite reads its result back, which takes as long as opening the file.
fn is_large(document: &Document) -> bool {
    const MOST_BYTES: usize = 32 << 10;
    document.rope().len_bytes() > MOST_BYTES
}

fn dear(assist: Assist) -> Assist {
    Assist { is_expensive: true, ..assist }
}

fn run(document: &Document, request: &Request, progress: &mut Progress) -> Result<Splice, Refusal> {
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
fn outcome(splice: Result<Splice, Refusal>) -> Result<Outcome, String> {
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

fn notes(mut steps: Vec<String>, refusals: &[Refusal]) -> Vec<String> {
    const MOST_STEPS: usize = 20;
    const MOST_REFUSALS: usize = 3;
    if steps.len() > MOST_STEPS {
        let more = steps.drain(MOST_STEPS - 1..).count();
        steps.push(format!("Took {}", wording::counted(more, "more step")));
    }
    steps.extend(refusals.iter().take(MOST_REFUSALS).map(|refusal| format!("Left undone: {refusal}")));
    steps
}
