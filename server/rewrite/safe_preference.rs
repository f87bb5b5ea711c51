//! Proves that a `%prefer` loses no sentence.
//!
//! Take a choice that can either read a token or end, and suppose that a derivation ends it there. The token
//! is then read by the rest of some production that the choice is part of. If every sentence of that rest can
//! also be derived with the choice reading the token, then always reading loses nothing. The dangling `else` is
//! the classic case. In `a - b` under `expr+`, the second `expr` moves into the first in the same way.

use std::collections::{BTreeMap, BTreeSet};

use super::inclusion::{Form, InclusionProver};
use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, Production, Role, RuleId, Symbol, TerminalId};

/// The contested tokens of a choice on which `%prefer` provably loses no sentence.
pub fn safe_tokens(
    grammar: &Grammar,
    analysis: &Analysis,
    choice: RuleId,
    budget: &mut Budget,
) -> Result<TokenSet, Exhausted> {
    // `%prefer` takes the one production that reads the token, and that must consume it.
    let (mut read, mut read_twice) = (TokenSet::default(), TokenSet::default());
    for symbols in grammar.productions(choice) {
        let first = analysis.first_of(symbols);
        read_twice.union_with(&if analysis.all_nullable(symbols) {
            first.clone()
        } else {
            read.intersection(&first)
        });
        read.union_with(&first);
    }
    let contested = analysis.contested_tokens(choice).cloned().unwrap_or_default();
    let candidates = contested.intersection(&read).difference(&read_twice);
    Ok(candidates.difference(&tokens_that_need_the_exit(grammar, analysis, choice, &candidates, budget)?))
}

/// Those of `tokens` before which a sentence may require the choice to derive ε.
pub fn tokens_that_need_the_exit(
    grammar: &Grammar,
    analysis: &Analysis,
    choice: RuleId,
    tokens: &TokenSet,
    budget: &mut Budget,
) -> Result<TokenSet, Exhausted> {
    const STEPS_PER_PLACE: u64 = 20_000;
    let mut needed = TokenSet::from_iter([TerminalId::END]).intersection(tokens);
    if tokens.is_empty() || !analysis.is_nullable(choice) {
        return Ok(needed);
    }
    let mut prover = InclusionProver::new(grammar, analysis);
    for (rule, trailer) in trailers(grammar, analysis, choice, budget)? {
        for &place in grammar.uses(rule.into()).iter().filter(|place| counts(analysis, choice, place.rule)) {
            let (rest, open) = (grammar.around(place).1, tokens.difference(&needed));
            if open.is_empty() {
                return Ok(needed);
            }
            budget.spend(1)?;
            if !analysis.begins_with_any(rest, &open) {
                continue;
            }
            let ended = prover.prepend(rest, Form::EMPTY);
            let after = prover.prepend(&trailer, ended);
            let readers =
                grammar.productions(choice).iter().filter(|symbols| !analysis.all_nullable(symbols));
            let reading: Vec<_> = readers.map(|symbols| prover.prepend(symbols, after)).collect();
            let unproved =
                budget.share(STEPS_PER_PLACE, |budget| prover.unproved(ended, &reading, &open, budget));
            needed.union_with(&unproved);
        }
    }
    Ok(needed)
}

/// Whether a choice repeats: an EBNF loop, or a tail rule such as `L -> x L | ε`.
pub fn is_loop(grammar: &Grammar, choice: RuleId) -> bool {
    let productions = productions(grammar, choice);
    productions.iter().all(|symbols| symbols.last().is_none_or(|&last| last == choice.into()))
}

/// Whether a choice can stand right before itself, as the `else` of two nested `if` does.
pub fn dangles(grammar: &Grammar, analysis: &Analysis, choice: RuleId, budget: &mut Budget) -> bool {
    let Ok(trailers) = trailers(grammar, analysis, choice, budget) else { return true };
    let mut places = trailers.keys().flat_map(|&rule| grammar.uses(rule.into()));
    places.any(|&place| analysis.left_corners(grammar.around(place).1).contains(&choice.into()))
}

/// The rules that can end in the choice. Each has nullable symbols that stand between the choice and the end
/// of that rule, however it leads to the choice.
fn trailers(
    grammar: &Grammar,
    analysis: &Analysis,
    choice: RuleId,
    budget: &mut Budget,
) -> Result<BTreeMap<RuleId, Vec<Symbol>>, Exhausted> {
    let (mut trailers, mut pending) = (BTreeMap::from([(choice, Vec::new())]), BTreeSet::from([choice]));
    while let Some(rule) = pending.pop_first() {
        for &place in grammar.uses(rule.into()).iter().filter(|place| counts(analysis, choice, place.rule)) {
            let rest = grammar.around(place).1;
            budget.spend(1)?;
            if !analysis.all_nullable(rest) {
                continue;
            }
            let mut trailer = [&trailers[&rule], rest].concat();
            budget.spend(trailer.len())?;
            if let Some(known) = trailers.get(&place.rule) {
                trailer = common_subsequence(known, &trailer);
                if trailer.len() == known.len() {
                    continue;
                }
            }
            trailers.insert(place.rule, trailer);
            pending.insert(place.rule);
        }
    }
    Ok(trailers)
}

/// What an unreachable rule puts after a reachable choice is not in its FOLLOW set.
fn counts(analysis: &Analysis, choice: RuleId, user: RuleId) -> bool {
    analysis.is_reachable(user) || !analysis.is_reachable(choice)
}

/// It is all of `known` if that is a subsequence of `other`.
fn common_subsequence(known: &[Symbol], mut other: &[Symbol]) -> Vec<Symbol> {
    let mut common = Vec::new();
    for symbol in known {
        if let Some(position) = other.iter().position(|found| found == symbol) {
            common.push(*symbol);
            other = &other[position + 1..];
        }
    }
    common
}

/// The productions of a choice. For the choice that repeats a `+` loop, those of the loop.
fn productions(grammar: &Grammar, choice: RuleId) -> &[Production] {
    match (grammar.role(choice), grammar.productions(choice)) {
        (Role::Again, [again, _]) => again[0].nonterminal().map_or(&[], |body| grammar.productions(body)),
        (_, productions) => productions,
    }
}
