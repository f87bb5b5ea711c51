//! Assist: write a list, a tail or an optional rule with `*`, `+` or `?`.
//!
//!     sum  : term tail ;              becomes      sum : term ('+' term)* ;
//!     tail : '+' term tail | ε ;

use super::{Assist, Place};
use crate::rewrite::{Request, is_list_or_option};

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    if is_list_or_option(place.rule, &place.definition) {
        let title = format!("Write {} with `*`, `+` or `?` (trees become flat)", place.name);
        assists.push(place.refactoring(title, Request::ToLoop(place.rule)));
    }
}
