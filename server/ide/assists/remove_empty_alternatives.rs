//! Assist: remove ε from the whole grammar. A rule that loses it is another rule, and gets another name.
//!
//!     S -> A b            becomes      S  -> A' b | b
//!     A -> a A | ε                     A' -> a A' | a

use super::{Assist, Place, dear};
use crate::rewrite::Request;

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let is_used = !place.document.grammar().uses(place.rule.into()).is_empty();
    if is_used && place.definition.iter().any(Vec::is_empty) {
        let title = "Remove the empty alternatives of the grammar (trees lose their empty nodes)".into();
        assists.push(dear(place.refactoring(title, Request::RemoveEmptyAlternatives)));
    }
}
