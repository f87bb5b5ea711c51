//! Assist: write a list, a tail or an optional rule with `*`, `+` or `?`.
//!
//!     sum  : term tail ;              becomes      sum : term ('+' term)* ;
//!     tail : '+' term tail | ε ;

use super::context::AssistContext;
use crate::ide::assist::Assist;
use crate::rewrite::{Request, is_list_or_option};

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    if is_list_or_option(context.rule, &context.definition) {
        let title = format!("Write {} with `*`, `+` or `?` (trees become flat)", context.name);
        assists.push(context.refactoring(title, Request::ToLoop(context.rule)));
    }
}
