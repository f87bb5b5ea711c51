//! Assist: put the alternatives of the rule under the cursor in the place of its name.
//!
//!     S -> a B c      becomes      S -> a x c | a y c
//!     B -> x | y

use super::context::AssistContext;
use crate::ide::assist::{Assist, AssistKind};
use crate::ide::wording;
use crate::rewrite::{Request, Target};

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    /// Beyond this many users, a pinned one is found only when the assist is run.
    const MAX_USES_TO_CHECK: usize = 100;
    /// In plain rules, each use in one alternative multiplies the alternatives.
    const MAX_CHEAP_USES: usize = 4;
    let (document, grammar) = (context.document, context.document.grammar());
    let under_cursor =
        document.occurrence_at(context.range.start).filter(|found| context.range.end <= found.range().end);
    let Some(rule) = under_cursor
        .and_then(|found| found.symbol.nonterminal())
        .filter(|&rule| document.pin(rule).is_none())
    else {
        return;
    };
    let name = wording::code(grammar.name(rule));
    let is_much_used = grammar.uses(rule.into()).len() > MAX_CHEAP_USES;
    let inline = |title, into| {
        let assist = context.refactoring(title, Request::Inline { rule, into });
        Assist { kind: AssistKind::Inline, is_expensive: assist.is_expensive || is_much_used, ..assist }
    };
    if rule != context.rule {
        assists.push(inline(format!("Inline {name} into {}", context.name), Target::Rule(context.rule)));
    }

    let mut users: Vec<_> = grammar.uses(rule.into()).iter().map(|used| grammar.owner(used.rule)).collect();
    users.dedup();
    let goes_further = users.iter().any(|&user| user != context.rule) && !users.contains(&rule);
    if goes_further && users.iter().take(MAX_USES_TO_CHECK).all(|&user| document.pin(user).is_none()) {
        assists.push(inline(format!("Inline {name} everywhere"), Target::Everything));
    }
}
