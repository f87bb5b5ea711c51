//! Adds counterexamples and advice to diagnostics, as background work.
//!
//! The plain diagnostics are published on every edit. [`enrich`] only adds notes, and leaves codes, ranges
//! and messages unchanged, so nothing moves on screen.

use super::description::ConflictDescriber;
use super::vocabulary::Vocabulary;
use super::{advice, ambiguity};
use crate::analysis::Conflict;
use crate::analysis::counterexamples::{CounterexampleFinder, Finding, RequiredLookahead};
use crate::analysis::fair_budget::in_parallel;
use crate::analysis::lookahead::STEPS_FOR_DECLARED_LOOKAHEAD;
use crate::common::{Budget, Cancellation, parallel};
use crate::document::Document;
use crate::ide::diagnostics::lookahead::max_k;
use crate::ide::diagnostics::{Code, Diagnostics, Sources, add_deferred};
use crate::ide::wording;
use crate::run::lost_by_preference;

/// The budget for all explanations of one file.
const STEPS: u64 = 48_000_000;
/// The budget for testing whether a `%prefer` loses sentences, before it is advised.
const STEPS_FOR_LOST_SENTENCES: u64 = 4_000_000;
/// The budget for trying the rewrites, before one is advised.
const STEPS_TO_FORECAST: u64 = 400_000;
/// Each attempt analyses the whole grammar again, groups included.
const MAX_RULES_TO_FORECAST: usize = 3_000;
/// Bounds the size of the output.
const MAX_EXPLAINED: usize = 10_000;

/// Under `%lookahead N` this also adds the diagnostics that took too long for a keystroke.
pub fn enrich(document: &Document, diagnostics: &mut Diagnostics, cancellation: &Cancellation) {
    let (grammar, sources) = (document.grammar(), Sources::new(document));
    add_deferred(&sources, diagnostics, &mut Budget::new(STEPS_FOR_DECLARED_LOOKAHEAD, cancellation));
    for diagnostic in diagnostics.shown.iter_mut().filter(|diagnostic| diagnostic.code == Code::LeftRecursion)
    {
        let rule = diagnostic.rule.as_deref().and_then(|name| grammar.rule_named(name));
        diagnostic.notes.extend(rule.into_iter().flat_map(|rule| advice::for_left_recursion(&sources, rule)));
    }

    let (vocabulary, mut budget) = (Vocabulary::new(grammar), Budget::new(STEPS, cancellation));
    if grammar.directives.is_adaptive {
        let found = ambiguity::find(document, grammar.rules(), &mut budget);
        let warnings = found.iter().take(MAX_EXPLAINED).map(|found| found.diagnostic(&sources, &vocabulary));
        return diagnostics.merge(warnings.collect(), usize::MAX);
    }

    let conflicts: Vec<Conflict> =
        diagnostics.shown.iter().filter_map(|shown| shown.conflict.clone()).take(MAX_EXPLAINED).collect();
    if conflicts.is_empty() {
        return;
    }
    let (k, analysis) = (grammar.directives.lookahead, document.analysis());
    let finder = CounterexampleFinder::new(grammar, analysis);
    let (findings, forecast) = parallel::join(
        || {
            in_parallel(&conflicts, &mut budget, |conflicts, budget| {
                finder.fork().findings(conflicts, k, max_k(grammar), budget)
            })
        },
        || {
            (grammar.rule_capacity() <= MAX_RULES_TO_FORECAST)
                .then(|| document.forecast(&mut Budget::new(STEPS_TO_FORECAST, cancellation)))
        },
    );
    let explained: Vec<_> = conflicts.iter().zip(findings).collect();
    let lost = in_parallel(
        &explained,
        &mut Budget::new(STEPS_FOR_LOST_SENTENCES, cancellation),
        |explained, budget| {
            // `%prefer` is advised only for an ambiguity.
            let lost = |(conflict, finding): &(&Conflict, Finding)| match finding.verdict {
                RequiredLookahead::Ambiguous => {
                    lost_by_preference(grammar, analysis, conflict, finding, budget)
                }
                _ => None,
            };
            explained.iter().map(lost).collect()
        },
    );
    if cancellation.is_cancelled() {
        return;
    }
    let mut described = diagnostics.shown.iter_mut().filter(|diagnostic| diagnostic.conflict.is_some());
    for (((conflict, finding), lost), diagnostic) in explained.into_iter().zip(lost).zip(&mut described) {
        let lost = lost.map(|sentence| vocabulary.input(&sentence));
        let is_repaired = forecast.as_ref().and_then(|forecast| forecast.removes(grammar, conflict));
        let describer = ConflictDescriber::new(&sources, &vocabulary, conflict);
        diagnostic.notes.extend(describer.notes(&finding));
        let example = finding.example.ok().flatten();
        diagnostic.notes.extend(advice::for_conflict(
            &describer,
            example.as_ref(),
            &finding.verdict,
            lost.as_deref(),
            is_repaired,
        ));
        diagnostic.example = example.as_ref().map(|example| describer.record(example));
        diagnostic.evidence = example.map(Box::new);
    }
    for diagnostic in described {
        let limit = wording::number(MAX_EXPLAINED);
        diagnostic.notes.push(format!("note: only the first {limit} conflicts of a file are explained"));
    }
}
