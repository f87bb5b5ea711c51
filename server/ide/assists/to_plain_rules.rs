//! Assist: write groups, options and loops as plain rules, in one rule or in all.
//!
//!     list : item (',' item)* ;      becomes      list : item list_tail ;
//!                                                 list_tail : ',' item list_tail | ε ;

use super::context::{AssistContext, expensive};
use crate::ide::assist::Assist;
use crate::rewrite::{Request, Target};

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let grammar = context.document.grammar();
    let own_helpers = grammar.helpers(context.rule).len();
    if own_helpers == 0 {
        return;
    }
    let flatten = |what: &str, target| {
        context.refactoring(
            format!("Write {what} as plain rules (trees gain nodes)"),
            Request::ToPlainRules(target),
        )
    };
    assists.push(flatten(&context.name, Target::Rule(context.rule)));
    if grammar.rules().any(|rule| grammar.owner(rule) != rule && grammar.owner(rule) != context.rule) {
        assists.push(expensive(flatten("the whole grammar", Target::Everything)));
    }
}
