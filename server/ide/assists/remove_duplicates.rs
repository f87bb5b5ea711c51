//! Assist: remove the alternatives that a rule, or a group in it, lists twice.
//!
//!     S -> a | b | a      becomes      S -> a | b

use super::{Assist, Code, Place};
use crate::rewrite::Request;

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    if place.document.rules_with_duplicates().any(|rule| rule == place.rule) {
        let title = format!("Remove the duplicate alternatives of {}", place.name);
        assists.push(place.fix(title, Code::Duplicate, Request::RemoveDuplicates(place.rule)).preferred());
    }
}
