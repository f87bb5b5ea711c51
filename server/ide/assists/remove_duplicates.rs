//! Assist: remove the alternatives that a rule, or a group in it, lists twice.
//!
//!     S -> a | b | a      becomes      S -> a | b

use super::context::AssistContext;
use crate::ide::assist::Assist;
use crate::ide::diagnostics::Code;
use crate::rewrite::Request;

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    if context.document.rules_with_duplicates().any(|rule| rule == context.rule) {
        let title = format!("Remove the duplicate alternatives of {}", context.name);
        assists
            .push(context.fix(title, Code::Duplicate, Request::RemoveDuplicates(context.rule)).preferred());
    }
}
