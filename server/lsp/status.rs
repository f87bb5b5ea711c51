//! `llgram/status`: the verdict on a file in a few words, for a status bar.

use serde_json::{Value, json};

use super::context::Context;
use crate::document::Refusal;
use crate::ide::diagnostics::{Code, Diagnostics, Severity};
use crate::ide::{starter, wording};
use crate::syntax::foreign::Foreign;

pub fn status(context: &Context<'_>, found: &Diagnostics) -> Value {
    let document = context.document;
    let lookahead = document.grammar().directives.lookahead;
    let conflicts = found.count(Code::is_conflict);
    let errors = found.count(|code| code.severity() == Severity::Error);
    let is_unreadable = found.count(|code| matches!(code, Code::Syntax | Code::Limit)) > 0;
    let (verdict, text) = match document.refusal() {
        Some(Refusal::Foreign(Foreign::LlvmIr)) => ("not-a-grammar", "LLVM IR".into()),
        Some(Refusal::Foreign(Foreign::Flex)) => ("not-a-grammar", "flex".into()),
        _ if starter::is_blank(document) => ("empty", "no rules".into()),
        _ if conflicts > 0 && !is_unreadable => ("conflicts", wording::counted(conflicts, "conflict")),
        _ if errors > 0 => ("errors", wording::counted(errors, "error")),
        _ => ("ll", format!("LL({})", document.grammar().directives.lookahead_label())),
    };
    json!({
        "uri": context.uri, "version": context.version,
        "verdict": verdict, "lookahead": lookahead, "conflicts": conflicts, "text": text,
    })
}
