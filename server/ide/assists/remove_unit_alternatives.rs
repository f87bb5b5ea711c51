//! Assist: replace each alternative that is just a rule by the alternatives of that rule.
//!
//!     E -> E + T | T        becomes      E -> E + T | ( E ) | id
//!     T -> ( E ) | id                    T -> ( E ) | id

use super::context::AssistContext;
use crate::ide::assist::Assist;
use crate::rewrite::Request;
use crate::rewrite::terms::unit_of;

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let mut units = context.definition.iter().filter_map(|sequence| unit_of(sequence)).peekable();
    let is_possible = units.peek().is_some() && context.document.analysis().is_productive(context.rule);
    if is_possible && units.all(|unit| unit == context.rule || context.document.pin(unit).is_none()) {
        let title = format!("Remove the unit alternatives of {} (trees lose those nodes)", context.name);
        assists.push(context.refactoring(title, Request::RemoveUnitAlternatives(context.rule)));
    }
}
