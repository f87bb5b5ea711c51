//! Assist: give each level of precedence a rule.
//!
//!     E -> E + E | E * E | id      becomes      E  -> E + E1 | E1
//!                                               E1 -> E1 * id | id

use super::context::AssistContext;
use crate::ide::assist::Assist;
use crate::ide::diagnostics::Code;
use crate::rewrite::{Form, Operators, Recursion, Request};

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let Some(operators) = operators(context) else { return };
    let title = format!("Split {} into precedence levels {}", context.name, operators.order.describe());
    let request = |recursion| Request::ToLevels(context.rule, recursion);
    let is_best = is_the_best_fix(context);
    if context.document.form() == Form::Ebnf {
        let fix = context.fix(title, Code::LeftRecursion, request(Recursion::Kept));
        return assists.push(Assist { is_preferred: is_best, ..fix });
    }
    if is_best {
        let title = format!("{title}, with tail rules");
        assists.push(context.fix(title, Code::LeftRecursion, request(Recursion::Removed)).preferred());
    }
    assists.push(context.refactoring(title, request(Recursion::Kept)));
}

/// Merely removing the left recursion of an ambiguous rule would leave a conflict.
pub(super) fn is_the_best_fix(context: &AssistContext) -> bool {
    let analysis = context.document.analysis();
    let is_direct = analysis.left_recursive_group(context.rule).is_some_and(|group| group.len() == 1);
    is_direct && !analysis.is_nullable(context.rule) && operators(context).is_some()
}

fn operators(context: &AssistContext) -> Option<Operators> {
    let is_candidate = context.is_left_recursive() && context.document.analysis().is_productive(context.rule);
    is_candidate.then(|| Operators::of(context.document.grammar(), context.rule, &context.definition))?
}
