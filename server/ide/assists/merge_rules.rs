//! Assist: gather the rules of one name into the first.
//!
//!     E -> E + T      becomes      E -> E + T | T
//!     T -> id                      T -> id
//!     E -> T

use super::{Assist, AssistKind, Place, is_large, outcome, wording};

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let (document, rule) = (place.document, place.rule);
    let count = document.definitions(rule).len();
    assists.extend((count > 1).then(|| Assist {
        title: format!("Merge the {} of {}", wording::counted(count, "rule"), place.name),
        kind: AssistKind::Rewrite,
        is_preferred: false,
        fixes: None,
        is_expensive: is_large(document),
        work: Box::new(move |_| outcome(document.merge(rule))),
    }));
}
