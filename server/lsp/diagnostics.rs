//! Diagnostics and the verdict on a file, as the client gets them.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::{Notification, PublishDiagnostics};
use tower_lsp::lsp_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    PublishDiagnosticsParams, Url,
};

use super::context::Context;
use super::output;
use crate::document::Refusal;
use crate::ide::diagnostics::{Code, Diagnostic, Diagnostics, Related, Severity};
use crate::ide::wording;
use crate::syntax::foreign::Foreign;

pub fn publish(context: &Context<'_>, found: &Diagnostics) {
    send(context.uri, convert(context, found), Some(context.version));
    if context.abilities.status {
        output::notify::<Status>(Status::of(context, found));
    }
}

pub fn clear(uri: &Url) {
    send(uri, Vec::new(), None);
}

/// Stands in for the diagnostics of a version on which the analysis panicked.
pub fn publish_failure(uri: &Url, version: i32) {
    let message = "llgram failed on this text; its log has the cause".into();
    let failure = lsp::Diagnostic { source: Some("llgram".into()), message, ..Default::default() };
    send(uri, vec![failure], Some(version));
}

pub fn convert(context: &Context<'_>, found: &Diagnostics) -> Vec<lsp::Diagnostic> {
    let mut converted: Vec<_> = found.shown.iter().map(|shown| convert_one(context, shown)).collect();
    let omitted: usize = found.omitted.values().sum();
    if omitted > 0 {
        let place = found.shown.last().map_or(0..0, |last| last.range.clone());
        let message = format!(
            "and {} more: raise `llgram.diagnostics.limit`, or run `llgram check`",
            wording::number(omitted)
        );
        let count = convert_one(context, &Diagnostic::new(Code::Limit, place, message));
        converted.push(lsp::Diagnostic { severity: Some(DiagnosticSeverity::INFORMATION), ..count });
    }
    converted
}

fn send(uri: &Url, diagnostics: Vec<lsp::Diagnostic>, version: Option<i32>) {
    output::notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), diagnostics, version));
}

fn convert_one(context: &Context<'_>, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let (mut lines, mut related_information) = (vec![diagnostic.message.clone()], Vec::new());
    for Related { range, message } in &diagnostic.related {
        if context.abilities.related_information {
            let location = context.location(range);
            related_information.push(DiagnosticRelatedInformation { location, message: message.clone() });
        } else {
            lines.push(format!("line {}: {message}", context.positions.position(range.start).line + 1));
        }
    }
    lines.extend(diagnostic.notes.iter().cloned());
    let is_idle = matches!(diagnostic.code, Code::Unreachable | Code::Duplicate | Code::UnusedPrefer);
    lsp::Diagnostic {
        range: context.positions.range(&diagnostic.range),
        severity: Some(match diagnostic.code.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().into())),
        source: Some("llgram".into()),
        message: lines.join("\n"),
        related_information: Some(related_information).filter(|related| !related.is_empty()),
        tags: (is_idle && context.abilities.diagnostic_tags).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

#[derive(Serialize, Deserialize)]
struct Status {
    uri: Url,
    version: i32,
    verdict: Verdict,
    lookahead: usize,
    conflicts: usize,
    text: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Verdict {
    Ll,
    Conflicts,
    Errors,
    NotAGrammar,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "llgram/status";
}

impl Status {
    fn of(context: &Context<'_>, found: &Diagnostics) -> Self {
        let lookahead = context.document.grammar().directives.lookahead;
        let conflicts = found.count(Code::is_conflict);
        let errors = found.count(|code| code.severity() == Severity::Error);
        let is_unreadable = found.count(|code| matches!(code, Code::Syntax | Code::Limit)) > 0;
        let (verdict, text) = match context.document.refusal() {
            Some(Refusal::Foreign(Foreign::LlvmIr)) => (Verdict::NotAGrammar, "LLVM IR".into()),
            Some(Refusal::Foreign(Foreign::Flex)) => (Verdict::NotAGrammar, "flex".into()),
            _ if conflicts > 0 && !is_unreadable => {
                (Verdict::Conflicts, wording::counted(conflicts, "conflict"))
            }
            _ if errors > 0 => (Verdict::Errors, wording::counted(errors, "error")),
            _ => (Verdict::Ll, format!("LL({lookahead})")),
        };
        Self { uri: context.uri.clone(), version: context.version, verdict, lookahead, conflicts, text }
    }
}
