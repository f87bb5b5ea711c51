//! Assist: give each level of precedence a rule.
//!
//!     E -> E + E | E * E | id      becomes      E  -> E + E1 | E1
//!                                               E1 -> E1 * id | id

use super::{Assist, Code, Place};
use crate::rewrite::{Form, Operators, Recursion, Request};

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let Some(operators) = operators(place) else { return };
    let title = format!("Split {} into precedence levels {}", place.name, operators.order.describe());
    let request = |recursion| Request::ToLevels(place.rule, recursion);
    let is_best = is_the_best_fix(place);
    if place.document.form() == Form::Ebnf {
        let fix = place.fix(title, Code::LeftRecursion, request(Recursion::Kept));
        return assists.push(Assist { is_preferred: is_best, ..fix });
    }
    if is_best {
        let title = format!("{title}, with tail rules");
        assists.push(place.fix(title, Code::LeftRecursion, request(Recursion::Removed)).preferred());
    }
    assists.push(place.refactoring(title, request(Recursion::Kept)));
}

/// Merely removing the left recursion of an ambiguous rule would leave a conflict.
pub(super) fn is_the_best_fix(place: &Place) -> bool {
    let analysis = place.document.analysis();
    let is_direct = analysis.left_recursive_group(place.rule).is_some_and(|group| group.len() == 1);
    is_direct && !analysis.is_nullable(place.rule) && operators(place).is_some()
}

fn operators(place: &Place) -> Option<Operators> {
    let is_candidate = place.is_left_recursive() && place.document.analysis().is_productive(place.rule);
    is_candidate.then(|| Operators::of(place.document.grammar(), place.rule, &place.definition))?
}
