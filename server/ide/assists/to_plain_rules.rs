//! Assist: write groups, options and loops as plain rules, in one rule or in all.
//!
//!     list : item (',' item)* ;      becomes      list : item list_tail ;
//!                                                 list_tail : ',' item list_tail | ε ;

use super::{Assist, Place, dear};
use crate::rewrite::{Request, Target};

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let grammar = place.document.grammar();
    let own_helpers = grammar.helpers(place.rule).len();
    if own_helpers == 0 {
        return;
    }
    let flatten = |what: &str, target| {
        place.refactoring(
            format!("Write {what} as plain rules (trees gain nodes)"),
            Request::ToPlainRules(target),
        )
    };
    assists.push(flatten(&place.name, Target::Rule(place.rule)));
    if grammar.rules().any(|rule| grammar.owner(rule) != rule && grammar.owner(rule) != place.rule) {
        assists.push(dear(flatten("the whole grammar", Target::Everything)));
    }
}
