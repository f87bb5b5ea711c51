//! Assist: gather the rules of one name into the first.
//!
//!     E -> E + T      becomes      E -> E + T | T
//!     T -> id                      T -> id
//!     E -> T

use super::context::{AssistContext, is_large, outcome};
use crate::ide::assist::{Assist, AssistKind};
use crate::ide::wording;

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let (document, rule) = (context.document, context.rule);
    let count = document.definitions(rule).len();
    if count > 1 {
        assists.push(Assist {
            title: format!("Merge the {} of {}", wording::counted(count, "rule"), context.name),
            kind: AssistKind::Rewrite,
            is_preferred: false,
            fixes: None,
            is_expensive: is_large(document),
            work: Box::new(move |_| outcome(document.merge(rule))),
        });
    }
}
