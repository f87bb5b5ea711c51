//! Assist: replace each alternative that is just a rule by the alternatives of that rule.
//!
//!     E -> E + T | T        becomes      E -> E + T | ( E ) | id
//!     T -> ( E ) | id                    T -> ( E ) | id

use super::{Assist, Place};
use crate::rewrite::Request;
use crate::rewrite::terms::unit_of;

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let mut units = place.definition.iter().filter_map(|sequence| unit_of(sequence)).peekable();
    let is_possible = units.peek().is_some() && place.document.analysis().is_productive(place.rule);
    if is_possible && units.all(|unit| unit == place.rule || place.document.pin(unit).is_none()) {
        let title = format!("Remove the unit alternatives of {} (trees lose those nodes)", place.name);
        assists.push(place.refactoring(title, Request::RemoveUnitAlternatives(place.rule)));
    }
}
