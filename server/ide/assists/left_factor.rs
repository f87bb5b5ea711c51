//! Assist: factor the common prefixes of a rule, written out or hidden behind other rules.
//!
//!     T -> int | int * T      becomes      T  -> int T'
//!                                          T' -> * T | ε

use rustc_hash::FxHashMap;

use super::{Assist, Code, Place, dear};
use crate::analysis::TokenSet;
use crate::grammar::{RuleId, Symbol};
use crate::rewrite::terms::{for_each_term, group_of, reference};
use crate::rewrite::{Prefixes, Request, Target, shares_a_prefix};

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let name = &place.name;
    let fix = |title, prefixes| {
        place.fix(title, Code::FirstFirst, Request::Factor(Target::Rule(place.rule), prefixes))
    };
    let is_written = has_a_written_prefix(place);
    if is_written {
        assists.push(fix(format!("Left-factor {name}"), Prefixes::Written).preferred());
    }
    if place.choices().any(|choice| has_a_hidden_prefix(place, choice)) {
        let title = format!("Left-factor {name}, inlining what hides a prefix (trees lose those nodes)");
        assists.push(Assist { is_preferred: !is_written, ..dear(fix(title, Prefixes::AlsoHidden)) });
    }
}

/// The rule's own name is no prefix to factor, but left recursion.
fn has_a_written_prefix(place: &Place) -> bool {
    let own = reference(place.rule);
    let others: Vec<_> =
        place.definition.iter().filter(|sequence| sequence.first() != Some(&own)).cloned().collect();
    let mut found = shares_a_prefix(&others);
    for_each_term(&place.definition, &mut |term| {
        found |= group_of(term).is_some_and(|group| shares_a_prefix(&group.alternatives))
    });
    found
}

/// Whether alternatives with different first symbols can start with the same token.
fn has_a_hidden_prefix(place: &Place, choice: RuleId) -> bool {
    let analysis = place.document.analysis();
    if analysis.contested_tokens(choice).is_none() {
        return false;
    }
    let mut by_head = FxHashMap::<Option<&Symbol>, TokenSet>::default();
    for symbols in place.document.grammar().written_alternatives(choice) {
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
