//! Rules that list many keywords or characters. They are never spelled out in another rule. If a few of their
//! tokens overlap with something else, the others move to a rule of their own, which stays a name.

use crate::analysis::TokenSet;
use crate::grammar::{RuleId, Sequence, Symbol, Term};
use crate::rewrite::draft::Draft;
use crate::rewrite::naming::Purpose;
use crate::rewrite::terms::{Alternatives, choice_of, reference};

pub fn is_token_list(choice: &[Sequence]) -> bool {
    const MIN_TOKENS: usize = 10;
    if let [only] = choice
        && let [Term::Group(group)] = &only[..]
    {
        return is_token_list(&group.alternatives);
    }
    let is_token = |sequence: &&Sequence| matches!(sequence[..], [Term::Symbol(Symbol::Terminal(_))]);
    let tokens = choice.iter().filter(is_token).count();
    tokens >= MIN_TOKENS && 4 * tokens >= 3 * choice.len()
}

/// Leaves only the `contested` tokens in the list, and returns the new rule for the others. `None` if that
/// would still leave a long list.
pub fn split(draft: &mut Draft, list: RuleId, contested: &TokenSet) -> Option<RuleId> {
    let choice: Alternatives = draft.definition(list).iter().cloned().flat_map(choice_of).collect();
    let is_other =
        |sequence: &Sequence| !draft.is_nullable(sequence) && !draft.first(sequence).intersects(contested);
    let (others, mut kept): (Alternatives, Alternatives) = choice.into_iter().partition(is_other);
    if others.len() < 2 || kept.is_empty() || is_token_list(&kept) {
        return None;
    }
    let added = draft.add_named(list, Purpose::Part, "other".into());
    draft.promise_first(added, draft.first_of_choice(&others));
    draft.define(added, others);
    kept.push(vec![reference(added)]);
    draft.define(list, kept);
    Some(added)
}
