//! Assist: factor the common prefixes of a rule, written out or hidden behind other rules.
//!
//!     T -> int | int * T      becomes      T  -> int T'
//!                                          T' -> * T | ε

use rustc_hash::FxHashMap;

use super::context::{AssistContext, expensive};
use crate::analysis::TokenSet;
use crate::grammar::{RuleId, Symbol};
use crate::ide::assist::Assist;
use crate::ide::diagnostics::Code;
use crate::rewrite::terms::{for_each_term, group_of, reference};
use crate::rewrite::{Prefixes, Request, Target, shares_a_prefix};

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let name = &context.name;
    let fix = |title, prefixes| {
        context.fix(title, Code::FirstFirst, Request::Factor(Target::Rule(context.rule), prefixes))
    };
    let is_written = has_a_written_prefix(context);
    if is_written {
        assists.push(fix(format!("Left-factor {name}"), Prefixes::Written).preferred());
    }
    if context.choices().any(|choice| has_a_hidden_prefix(context, choice)) {
        let title = format!("Left-factor {name}, inlining what hides a prefix (trees lose those nodes)");
        assists.push(Assist { is_preferred: !is_written, ..expensive(fix(title, Prefixes::AlsoHidden)) });
    }
}

/// The rule's own name is no prefix to factor, but left recursion.
fn has_a_written_prefix(context: &AssistContext) -> bool {
    let own = reference(context.rule);
    let others: Vec<_> =
        context.definition.iter().filter(|sequence| sequence.first() != Some(&own)).cloned().collect();
    let mut found = shares_a_prefix(&others);
    for_each_term(&context.definition, &mut |term| {
        found |= group_of(term).is_some_and(|group| shares_a_prefix(&group.alternatives))
    });
    found
}

/// Whether alternatives with different first symbols can start with the same token.
fn has_a_hidden_prefix(context: &AssistContext, choice: RuleId) -> bool {
    let analysis = context.document.analysis();
    if analysis.contested_tokens(choice).is_none() {
        return false;
    }
    let mut by_head = FxHashMap::<Option<&Symbol>, TokenSet>::default();
    for symbols in context.document.grammar().written_alternatives(choice) {
        if analysis.recursive_corner(choice, symbols).is_none() {
            by_head.entry(symbols.first()).or_default().union_with(&analysis.first_of(symbols));
        }
    }
    any_overlap(by_head.into_values())
}

pub(super) fn any_overlap(mut sets: impl Iterator<Item = TokenSet>) -> bool {
    let mut seen = TokenSet::default();
    sets.any(|first| {
        let overlaps = seen.intersects(&first);
        seen.union_with(&first);
        overlaps
    })
}
