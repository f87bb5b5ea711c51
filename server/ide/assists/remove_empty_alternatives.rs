//! Assist: remove ε from the whole grammar. A rule that loses it is another rule, and gets another name.
//!
//!     S -> A b            becomes      S  -> A' b | b
//!     A -> a A | ε                     A' -> a A' | a

use super::context::{AssistContext, expensive};
use crate::ide::assist::Assist;
use crate::rewrite::Request;

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let is_used = !context.document.grammar().uses(context.rule.into()).is_empty();
    if is_used && context.definition.iter().any(Vec::is_empty) {
        let title = "Remove the empty alternatives of the grammar (trees lose their empty nodes)".into();
        assists.push(expensive(context.refactoring(title, Request::RemoveEmptyAlternatives)));
    }
}
