//! Assist: remove the left recursion of a rule, and of the rules on its cycles.
//!
//!     E -> E + T | T      becomes      E  -> T E'
//!                                      E' -> + T E' | ε
//!
//!     sum : sum '+' term | term ;      becomes      sum : term ('+' term)* ;

use super::context::AssistContext;
use super::precedence_levels;
use crate::ide::assist::Assist;
use crate::ide::diagnostics::Code;
use crate::rewrite::{Form, Request, Target};

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    /// In a larger group, a pinned rule is found only when the assist is run.
    const MAX_RULES_TO_CHECK: usize = 1000;
    let (document, name) = (context.document, &context.name);
    let Some(group) = document.analysis().left_recursive_group(context.rule) else { return };
    let members = || group.iter().copied().filter(|&rule| document.grammar().is_named(rule));
    // Without a base case there is nothing to rewrite to, and the diagnostic says so.
    let has_base_case = members().any(|rule| document.analysis().is_productive(rule));
    if !has_base_case || members().take(MAX_RULES_TO_CHECK).any(|rule| document.pin(rule).is_some()) {
        return;
    }
    let fix = |title, form| {
        context.fix(
            title,
            Code::LeftRecursion,
            Request::RemoveLeftRecursion(Target::Rule(context.rule), form),
        )
    };
    let with_loop = format!("Remove the left recursion of {name} with a loop (trees become flat)");
    let with_tail = format!("Remove the left recursion of {name} with a tail rule (trees nest to the right)");
    let first = assists.len();
    if document.form() == Form::Ebnf {
        assists.push(fix(with_loop, Form::Ebnf));
    }
    assists.push(fix(with_tail, Form::Plain));
    assists[first].is_preferred = !precedence_levels::is_the_best_fix(context);
}
