//! Explains conflicts: an example, whether more lookahead would help, and the way out.
//!
//! The plain diagnostics go out on every edit. [`enrich`] adds notes to them later, and leaves their
//! codes, ranges and messages alone, so nothing jumps on the screen.

mod advice;
mod brackets;
mod class;
mod deeper;
mod fixes;
mod narrator;
mod vocabulary;
mod why;

pub use class::{Class, ClassOfChoice, classify};
pub use deeper::{needless_preferences, open_conflicts};
pub use fixes::fixes;
pub use why::{Chain, Link, why, why_conflict};

use super::diagnostics::{Code, Diagnostic, Diagnostics, Sources};
use super::wording;
use crate::analysis::Conflict;
use crate::analysis::counterexamples::{CounterexampleFinder, Finding, RequiredLookahead};
use crate::analysis::lookahead::MAX_LOOKAHEAD;
use crate::common::{Budget, Cancellation};
use crate::document::Document;
use crate::grammar::Grammar;
use crate::run::lost_by_preference;
use narrator::Narrator;
use vocabulary::Vocabulary;

/// How many tokens of lookahead are tried, unless the user says otherwise.
pub const USUAL_MAX_K: usize = 5;

/// What the explanations of one file may spend together.
const STEPS: u64 = 48_000_000;
/// And what they may spend on trying `%prefer` before they advise it.
const STEPS_FOR_LOSSES: u64 = 4_000_000;
/// Their text, too, must not grow without bound.
const MOST_EXPLAINED: usize = 10_000;

/// The dear part. Under `%lookahead` it also adds the diagnostics that took too long for a keystroke.
pub fn enrich(document: &Document, diagnostics: &mut Diagnostics, cancellation: &Cancellation) {
    let (grammar, sources) = (document.grammar(), Sources::new(document));
    deeper::complete(&sources, diagnostics, &mut Budget::new(STEPS, cancellation));
    for diagnostic in diagnostics.shown.iter_mut().filter(|diagnostic| diagnostic.code == Code::LeftRecursion)
    {
        let rule = diagnostic.rule.as_deref().and_then(|name| grammar.rule_named(name));
        diagnostic.notes.extend(rule.and_then(|rule| advice::for_left_recursion(&sources, rule)));
    }

    let conflicts: Vec<Conflict> =
        diagnostics.shown.iter().filter_map(|shown| shown.conflict.clone()).take(MOST_EXPLAINED).collect();
    if conflicts.is_empty() {
        return;
    }
    let (k, mut budget) = (grammar.directives.lookahead, Budget::new(STEPS, cancellation));
    let findings = CounterexampleFinder::new(grammar, document.analysis()).findings(
        &conflicts,
        k,
        max_k(grammar),
        &mut budget,
    );
    if cancellation.is_cancelled() {
        return;
    }
    let vocabulary = Vocabulary::new(grammar);
    let mut described = diagnostics.shown.iter_mut().filter(|diagnostic| diagnostic.conflict.is_some());
    let mut budget = Budget::new(STEPS_FOR_LOSSES, cancellation);
    for ((conflict, finding), diagnostic) in conflicts.iter().zip(findings).zip(&mut described) {
        // Only an ambiguity is ever sent to `%prefer`.
        let lost = (finding.verdict == RequiredLookahead::Ambiguous)
            .then(|| lost_by_preference(grammar, document.analysis(), conflict, &finding, &mut budget));
        let lost = lost.flatten().map(|sentence| vocabulary.input(&sentence));
        explain(diagnostic, &Narrator::new(&sources, &vocabulary, conflict), finding, lost.as_deref());
    }
    for diagnostic in described {
        let most = wording::number(MOST_EXPLAINED);
        diagnostic.notes.push(format!("note: only the first {most} conflicts of a file are explained"));
    }
}

fn explain(diagnostic: &mut Diagnostic, narrator: &Narrator<'_>, finding: Finding, lost: Option<&str>) {
    diagnostic.notes.extend(narrator.notes(&finding));
    let example = finding.example.ok().flatten();
    diagnostic.notes.extend(advice::for_conflict(narrator, example.as_ref(), &finding.verdict, lost));
    diagnostic.example = example.as_ref().map(|example| narrator.record(example));
    diagnostic.evidence = example.map(Box::new);
}

/// How far advice looks for the lookahead that would settle a conflict.
fn max_k(grammar: &Grammar) -> usize {
    (grammar.directives.lookahead + 2).clamp(USUAL_MAX_K, MAX_LOOKAHEAD)
}
