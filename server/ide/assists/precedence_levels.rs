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
    let title = if operators.is_list(context.document.grammar()) {
        format!("Write {} as a list", context.name)
    } else if operators.is_flat() {
        format!("Decide how the operators of {} group", context.name)
    } else {
        format!("Split {} into precedence levels {}", context.name, operators.order().describe())
    };
    let request = |recursion| Request::ToLevels(context.rule, recursion);
    let is_plain = context.document.form() == Form::Plain;
    let full_title = if is_plain { format!("{title}, with tail rules") } else { title.clone() };
    let fix = context.fix(full_title, Code::LeftRecursion, request(Recursion::Removed));
    assists.push(Assist { is_preferred: is_the_best_fix(context), ..fix });
    if is_plain && !operators.is_greedy() {
        assists.push(context.refactoring(title, request(Recursion::Kept)));
    }
}

/// Merely removing the left recursion of an ambiguous rule would leave a conflict.
pub(super) fn is_the_best_fix(context: &AssistContext) -> bool {
    let (grammar, analysis) = (context.document.grammar(), context.document.analysis());
    let group = analysis.left_recursive_group(context.rule).unwrap_or_default();
    let members = group.iter().filter(|&&rule| grammar.is_named(rule)).count();
    operators(context).is_some_and(|operators| members == 1 + operators.inlined.len())
}

fn operators(context: &AssistContext) -> Option<Operators> {
    let analysis = context.document.analysis();
    let is_candidate = context.is_left_recursive()
        && analysis.is_productive(context.rule)
        && !analysis.is_nullable(context.rule);
    is_candidate.then(|| Operators::of(context.document.grammar(), context.rule))?
}
