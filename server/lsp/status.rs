//! `llgram/status`: the verdict on a file in a few words, for a status bar.

use serde_json::{Value, json};

use super::context::Context;
use crate::document::Refusal;
use crate::ide::diagnostics::{Code, Diagnostics, Severity, Summary};
use crate::ide::{import_offer, starter, wording};
use crate::import::Format;
use crate::syntax::foreign::Foreign;

pub fn status(context: &Context<'_>, found: &Diagnostics) -> Value {
    let document = context.document;
    let lookahead = document.grammar().directives.lookahead;
    let conflicts = found.count(Code::is_conflict);
    let errors = found.count(|code| code.severity() == Severity::Error);
    let is_unreadable = found.count(|code| matches!(code, Code::Syntax | Code::Limit)) > 0;
    let (summary, import) = (Summary::of(document), import_offer::format(document));
    let doubt = if summary.as_ref().is_some_and(|summary| summary.is_in_doubt) { "?" } else { "" };
    let (verdict, text) = match document.refusal() {
        Some(Refusal::Foreign(Foreign::LlvmIr)) => ("not-a-grammar", "LLVM IR".into()),
        Some(Refusal::Foreign(Foreign::Flex)) => ("not-a-grammar", "flex".into()),
        _ if let Some(format) = document.other_format() => ("not-a-grammar", format.name().into()),
        _ if starter::is_blank(document) => ("empty", "no rules".into()),
        _ if conflicts > 0 && !is_unreadable => {
            ("conflicts", wording::counted(conflicts, "conflict") + doubt)
        }
        _ if errors > 0 => ("errors", wording::counted(errors, "error")),
        _ => ("ll", format!("LL({}){doubt}", document.grammar().directives.lookahead_label())),
    };
    json!({
        "uri": context.uri, "version": context.version,
        "verdict": verdict, "lookahead": lookahead, "conflicts": conflicts, "text": text,
        "summary": summary.filter(|_| verdict != "not-a-grammar").map(|summary| summary.to_string()),
        "import": import.map(|(format, name)| json!({ "format": format_key(format), "name": name })),
    })
}

/// As `llgram import --from` spells it.
fn format_key(format: Format) -> &'static str {
    match format {
        Format::Bison => "bison",
        Format::Antlr => "antlr",
        Format::W3c => "w3c",
    }
}
