//! Assist: put the alternatives of the rule under the cursor in the place of its name.
//!
//!     S -> a B c      becomes      S -> a x c | a y c
//!     B -> x | y

use super::{Assist, AssistKind, Place, wording};
use crate::rewrite::{Request, Target};

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    /// Of more users, a pinned one is found only when the assist is run.
    const MOST_USES_TO_CHECK: usize = 100;
    /// In plain rules, each use in one alternative multiplies the alternatives.
    const MOST_CHEAP_USES: usize = 4;
    let (document, grammar) = (place.document, place.document.grammar());
    let under_cursor =
        document.occurrence_at(place.range.start).filter(|found| place.range.end <= found.range().end);
    let Some(rule) = under_cursor
        .and_then(|found| found.symbol.nonterminal())
        .filter(|&rule| document.pin(rule).is_none())
    else {
        return;
    };
    let name = wording::code(grammar.name(rule));
    let is_much_used = grammar.uses(rule.into()).len() > MOST_CHEAP_USES;
    let inline = |title, into| {
        let assist = place.refactoring(title, Request::Inline { rule, into });
        Assist { kind: AssistKind::Inline, is_expensive: assist.is_expensive || is_much_used, ..assist }
    };
    if rule != place.rule {
        assists.push(inline(format!("Inline {name} into {}", place.name), Target::Rule(place.rule)));
    }

    let mut users: Vec<_> = grammar.uses(rule.into()).iter().map(|used| grammar.owner(used.rule)).collect();
    users.dedup();
    let goes_further = users.iter().any(|&user| user != place.rule) && !users.contains(&rule);
    if goes_further && users.iter().take(MOST_USES_TO_CHECK).all(|&user| document.pin(user).is_none()) {
        assists.push(inline(format!("Inline {name} everywhere"), Target::Everything));
    }
}
