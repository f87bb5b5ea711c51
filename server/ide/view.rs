//! The page of a document: gathers its diagnostics and its inputs, and hands them to the renderer.

pub use crate::report::page::{Host, SCRIPT, STYLE};

use super::diagnostics::{Code, Diagnostic, Diagnostics, Severity, Summary};
use super::queries::full_diagnostics;
use crate::common::Cancellation;
use crate::document::Document;
use crate::report::page::{Diagnosis, Finding, Input, Origin, Page, Verdict};
use crate::syntax::{DirectiveKind, ItemRef};

const MAX_FINDINGS: usize = 1_000;

/// The HTML for `host`, with a parse of each of `inputs` and of each `%accept` line.
pub fn render(document: &Document, host: Host<'_>, inputs: &[String], cancellation: &Cancellation) -> String {
    let diagnose = || {
        let diagnostics = full_diagnostics(document, MAX_FINDINGS, cancellation);
        let (verdict, omitted) = (verdict(&diagnostics), diagnostics.omitted.values().sum());
        Diagnosis { verdict, omitted, findings: diagnostics.shown.into_iter().map(finding).collect() }
    };
    let input = |(index, text): (usize, &String)| Input { text: text.clone(), origin: Origin::Given(index) };
    let given = inputs.iter().enumerate().map(input);
    let summary = Summary::of(document);
    let page = Page {
        document,
        host,
        diagnose: &diagnose,
        is_in_doubt: summary.as_ref().is_some_and(|summary| summary.is_in_doubt),
        summary: summary.map(|summary| summary.to_string()),

        inputs: given.chain(document.tree().directives().into_iter().flat_map(accepted)).collect(),
    };
    page.render(cancellation)
}

/// After a syntax error the conflicts are unreliable, so only the errors are counted.
fn verdict(diagnostics: &Diagnostics) -> Verdict {
    let is_readable = diagnostics.count(|code| code == Code::Syntax) == 0;
    match (diagnostics.count(Code::is_conflict), diagnostics.count(|code| code.severity() == Severity::Error))
    {
        (_, 0) => Verdict::Ll,
        (conflicts @ 1.., _) if is_readable => Verdict::Conflicts(conflicts),
        (_, errors) => Verdict::Errors(errors),
    }
}

fn finding(diagnostic: Diagnostic) -> Finding {
    let Diagnostic { code, range, message, label, related, mut notes, conflict, evidence, .. } = diagnostic;
    let example = conflict.zip(evidence).map(|(conflict, example)| (conflict.rule, *example));
    // The page draws the counterexample, so it needs no notes that describe it.
    notes.retain(|note| {
        example.is_none() || !(note.starts_with("example: ") || note.starts_with("ambiguous: "))
    });
    let related = related.into_iter().map(|related| (related.range, related.message));
    let places = [(range, label.unwrap_or_default())].into_iter().chain(related).collect();
    Finding { severity: code.severity().name(), code: code.name(), message, places, notes, example }
}

fn accepted(item: ItemRef<'_>) -> impl Iterator<Item = Input> {
    let strings = item.item.arguments_of(DirectiveKind::Accept).iter();
    strings.map(move |&token| Input {
        text: item.value(token).into(),
        origin: Origin::Accept(item.range(token.span)),
    })
}
