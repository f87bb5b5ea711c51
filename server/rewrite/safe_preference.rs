//! Proves that a `%prefer` loses no sentence.
//!
//! Take a choice that can either read a token or end, and suppose that a derivation ends it there. The
//! token is then read by some symbol that follows the choice. If that symbol is itself optional or a loop,
//! and the choice can derive the phrase that it reads, then the phrase can be moved into the choice. That
//! gives a derivation of the same sentence in which the choice reads the token. So if this holds for every
//! symbol that can follow, always reading loses nothing. The dangling `else` is the classic case.

use rustc_hash::FxHashSet;

use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, Production, Role, RuleId, Sequence, Symbol, TerminalId};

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
    let mut needed = TokenSet::from_iter([TerminalId::END]).intersection(tokens);
    if tokens.is_empty() || !analysis.is_nullable(choice) {
        return Ok(needed);
    }
    let mut prover = Prover { grammar, analysis, choice, phrases: FxHashSet::default() };
    prover.phrases =
        productions(grammar, choice).iter().map(|symbols| prover.terms(round(symbols, choice))).collect();

    // Visit each symbol that can follow the choice, through the rules that can end in it.
    let (mut pending, mut seen) = (vec![choice], FxHashSet::from_iter([choice]));
    while let Some(rule) = pending.pop().filter(|_| needed != *tokens) {
        for &place in grammar.uses(rule.into()) {
            if analysis.is_reachable(choice) && !analysis.is_reachable(place.rule) {
                continue;
            }
            let rest = grammar.around(place).1;
            budget.spend(1 + rest.len())?;
            for &follower in analysis.left_corners(rest) {
                let at_stake = analysis.first_of(&[follower]).intersection(tokens).difference(&needed);
                if !at_stake.is_empty() {
                    needed.union_with(&prover.immovable(follower, &at_stake));
                }
            }
            if analysis.all_nullable(rest) && seen.insert(place.rule) {
                pending.push(place.rule);
            }
        }
    }
    Ok(needed)
}

/// Whether a choice repeats: an EBNF loop, or a tail rule such as `L -> x L | ε`.
pub fn is_loop(grammar: &Grammar, choice: RuleId) -> bool {
    let productions = productions(grammar, choice);
    productions.iter().all(|symbols| symbols.last().is_none_or(|&last| last == choice.into()))
}

struct Prover<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    choice: RuleId,
    /// What the choice can derive in one step, or in one round if it is a loop.
    phrases: FxHashSet<Sequence>,
}

impl Prover<'_> {
    /// Those of `tokens` that start a phrase of `follower` which cannot be moved into the choice.
    fn immovable(&self, follower: Symbol, tokens: &TokenSet) -> TokenSet {
        let Symbol::Nonterminal(follower) = follower else { return tokens.clone() };
        let mut immovable = TokenSet::default();
        for symbols in productions(self.grammar, follower) {
            let (phrase, at_stake) =
                (round(symbols, follower), self.analysis.first_of(symbols).intersection(tokens));
            // After the move, the follower must derive what is left: its later rounds, or ε.
            let can_give_up = phrase.len() < symbols.len() || self.analysis.is_nullable(follower);
            if can_give_up && !self.analysis.all_nullable(phrase) {
                immovable.union_with(&self.underivable(phrase, &at_stake, 0));
            } else {
                immovable.union_with(&at_stake);
            }
        }
        immovable
    }

    /// Those of `tokens` that start a sentence of `phrase` which the choice is not known to derive.
    fn underivable(&self, phrase: &[Symbol], tokens: &TokenSet, depth: usize) -> TokenSet {
        const MAX_DEPTH: usize = 4;
        let phrase = if is_loop(self.grammar, self.choice) { round(phrase, self.choice) } else { phrase };
        if tokens.is_empty() || phrase.is_empty() || self.phrases.contains(&self.terms(phrase)) {
            return TokenSet::default();
        }
        let &[Symbol::Nonterminal(rule)] = phrase else { return tokens.clone() };
        if depth == MAX_DEPTH {
            return tokens.clone();
        }
        let mut underivable = TokenSet::default();
        for symbols in self.grammar.productions(rule) {
            let at_stake = self.analysis.first_of(symbols).intersection(tokens);
            underivable.union_with(&self.underivable(symbols, &at_stake, depth + 1));
        }
        underivable
    }

    /// Equal groups are different helper rules, so phrases are compared as terms.
    fn terms(&self, symbols: &[Symbol]) -> Sequence {
        symbols.iter().map(|&symbol| self.grammar.term(symbol)).collect()
    }
}

/// The productions of a choice. For the choice that repeats a `+` loop, those of the loop.
fn productions(grammar: &Grammar, choice: RuleId) -> &[Production] {
    match (grammar.role(choice), grammar.productions(choice)) {
        (Role::Again, [again, _]) => again[0].nonterminal().map_or(&[], |body| grammar.productions(body)),
        (_, productions) => productions,
    }
}

/// A production of `rule` without its tail recursion.
fn round(symbols: &[Symbol], rule: RuleId) -> &[Symbol] {
    symbols.strip_suffix(&[rule.into()]).unwrap_or(symbols)
}
