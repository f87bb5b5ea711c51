//! Recognises two grammars that differ in nothing but names and layout, in linear time.
//!
//! Such grammars have the same parser, so they are equal even if their `%prefer` lines lose sentences.

use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::preferences::{is_applied, preferred_tokens};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::run::Runner;

pub fn are_isomorphic(runners: [&Runner; 2], alphabet: &Alphabet) -> bool {
    let [first, second] = runners.map(|runner| runner.grammar);
    let has_preferences = runners.map(is_applied);
    if first.starts().len() != second.starts().len()
        || has_preferences[0] != has_preferences[1]
        || (has_preferences[0] && first.directives.lookahead != second.directives.lookahead)
    {
        return false;
    }
    // `%prefer` tells `$` from `EOF`.
    let token =
        |side: usize, id: TerminalId| (alphabet.joint(side, id), has_preferences[0] && id == TerminalId::END);
    let preferred = |side: usize, rule: RuleId| {
        let mut tokens: Vec<_> =
            preferred_tokens(runners[side], rule).iter().map(|id| token(side, id)).collect();
        tokens.sort_unstable();
        tokens
    };

    let mut pending: Vec<_> = first.starts().iter().copied().zip(second.starts().iter().copied()).collect();
    let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
    while let Some((left, right)) = pending.pop() {
        match (forward.insert(left, right), backward.insert(right, left)) {
            (None, None) => {}
            (Some(known), _) if known == right => continue,
            _ => return false,
        }
        let (ours, theirs) = (first.productions(left), second.productions(right));
        if ours.len() != theirs.len() || (has_preferences[0] && preferred(0, left) != preferred(1, right)) {
            return false;
        }
        for (ours, theirs) in ours.iter().zip(theirs) {
            if ours.len() != theirs.len() {
                return false;
            }
            for (&ours, &theirs) in ours.iter().zip(theirs) {
                match (ours, theirs) {
                    (Symbol::Nonterminal(left), Symbol::Nonterminal(right)) => pending.push((left, right)),
                    (Symbol::Terminal(left), Symbol::Terminal(right))
                        if token(0, left) == token(1, right) => {}
                    _ => return false,
                }
            }
        }
    }
    true
}
