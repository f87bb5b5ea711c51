//! Diagnostics, converted for the client.

use tower_lsp::lsp_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    PublishDiagnosticsParams, Url,
};

use super::adapter::output;
use super::context::Context;
use super::status::status;
use crate::ide::diagnostics::{Code, Diagnostic, Diagnostics, Related, Severity};
use crate::ide::{starter, wording};

pub fn publish(context: &Context<'_>, found: &Diagnostics) {
    send(context.uri, convert(context, found), Some(context.version));
    if context.capabilities.status {
        output::notify("llgram/status", status(context, found));
    }
}

pub fn clear(uri: &Url, version: Option<i32>) {
    send(uri, Vec::new(), version);
}

/// Replaces the diagnostics of a version on which the analysis panicked.
pub fn publish_failure(uri: &Url, version: i32) {
    let message = "llgram failed on this text; its log has the cause".into();
    let failure = lsp::Diagnostic { source: Some("llgram".into()), message, ..Default::default() };
    send(uri, vec![failure], Some(version));
}

pub fn convert(context: &Context<'_>, found: &Diagnostics) -> Vec<lsp::Diagnostic> {
    // The command line is right to fail on a file without rules, but in an editor every file starts so.
    if starter::is_blank(context.document) {
        let help = convert_one(context, &Diagnostic::new(Code::Reading, 0..0, starter::HELP));
        return vec![lsp::Diagnostic { code: Some(NumberOrString::String("empty".into())), ..help }];
    }
    let mut converted: Vec<_> = found.shown.iter().map(|shown| convert_one(context, shown)).collect();
    let omitted: usize = found.omitted.values().sum();
    if omitted > 0 {
        let range = found.shown.last().map_or(0..0, |last| last.range.clone());
        let message = format!(
            "and {} more: raise `llgram.diagnostics.limit`, or run `llgram check`",
            wording::number(omitted)
        );
        let count = convert_one(context, &Diagnostic::new(Code::Limit, range, message));
        converted.push(lsp::Diagnostic { severity: Some(DiagnosticSeverity::INFORMATION), ..count });
    }
    converted
}

fn send(uri: &Url, diagnostics: Vec<lsp::Diagnostic>, version: Option<i32>) {
    let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, version);
    output::notify("textDocument/publishDiagnostics", params);
}

fn convert_one(context: &Context<'_>, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let (mut lines, mut related_information) = (vec![diagnostic.message.clone()], Vec::new());
    for Related { range, message } in &diagnostic.related {
        if context.capabilities.related_information {
            let location = context.location(range);
            related_information.push(DiagnosticRelatedInformation { location, message: message.clone() });
        } else {
            lines.push(format!("line {}: {message}", context.positions.position(range.start).line + 1));
        }
    }
    lines.extend(diagnostic.notes.iter().cloned());
    let is_unnecessary = matches!(diagnostic.code, Code::Unreachable | Code::Duplicate | Code::UnusedPrefer);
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
        tags: (is_unnecessary && context.capabilities.diagnostic_tags)
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
