//! Nullable, FIRST and FOLLOW as a lecture computes them: by going through the productions in file order,
//! round after round, until a round adds nothing. A new member counts at once, within its round.
//!
//! The analysis gets the same sets in a faster way, which has no rounds to show.

use super::Listing;
use crate::analysis::TokenSet;
use crate::common::{Budget, Cancellation, Exhausted};
use crate::grammar::{PerRule, RuleId, Symbol, TerminalId};

pub struct Rounds {
    pub nullable: Iteration,
    pub first: Iteration,
    pub follow: Iteration,
}

/// How one kind of set grew.
#[derive(Default)]
pub struct Iteration {
    pub gains: Vec<Gain>,
    /// The number of gains after those.
    pub omitted: usize,
    /// The round that added nothing. `None` if the budget ended first.
    pub last_round: Option<usize>,
}

pub struct Gain {
    /// From 1. The end of input joins FOLLOW of a start symbol in round 0.
    pub round: usize,
    pub rule: RuleId,
    /// The production that was being read, as its nonterminal and its index there.
    pub production: Option<(RuleId, usize)>,
    pub cause: Cause,
    /// The new members, and the whole set with them. Both are empty for nullable.
    pub added: TokenSet,
    pub set: TokenSet,
}

#[derive(Clone, Copy)]
pub enum Cause {
    /// Every symbol of the production is nullable.
    Nullable,
    Start,
    First(Symbol),
    Follow(RuleId),
}

const MAX_GAINS: usize = 500;
const STEPS: u64 = 20_000_000;

impl Rounds {
    pub fn new(listing: &Listing<'_>, cancellation: &Cancellation) -> Self {
        let budget = || Budget::new(STEPS, cancellation);
        Self {
            nullable: nullable(listing, &mut budget()),
            first: first(listing, &mut budget()),
            follow: follow(listing, &mut budget()),
        }
    }
}

fn nullable(listing: &Listing<'_>, budget: &mut Budget) -> Iteration {
    let mut is_nullable = PerRule::<bool>::new(listing.grammar.rule_capacity());
    Solver::new(listing).run(budget, &mut |solver, rule, symbols, _| {
        if !is_nullable[rule]
            && symbols.iter().all(|symbol| symbol.nonterminal().is_some_and(|used| is_nullable[used]))
        {
            is_nullable[rule] = true;
            solver.record(rule, Cause::Nullable, TokenSet::default());
        }
        Ok(())
    })
}

fn first(listing: &Listing<'_>, budget: &mut Budget) -> Iteration {
    Solver::new(listing).run(budget, &mut |solver, rule, symbols, _| {
        for &symbol in leading(listing, symbols) {
            let tokens = symbol
                .nonterminal()
                .map_or_else(|| first_of(listing, symbol), |used| solver.sets[used].clone());
            solver.add(rule, &tokens, Cause::First(symbol));
        }
        Ok(())
    })
}

fn follow(listing: &Listing<'_>, budget: &mut Budget) -> Iteration {
    let (analysis, mut solver) = (listing.analysis, Solver::new(listing));
    for &start in listing.grammar.starts() {
        solver.add(start, &TokenSet::from_iter([TerminalId::END]), Cause::Start);
    }
    solver.run(budget, &mut |solver, rule, symbols, budget| {
        for (position, symbol) in symbols.iter().enumerate() {
            // An unreachable rule adds nothing to FOLLOW of a reachable one.
            let counts = |&used: &RuleId| analysis.is_reachable(rule) || !analysis.is_reachable(used);
            let Some(used) = symbol.nonterminal().filter(counts) else { continue };
            let next = leading(listing, &symbols[position + 1..]);
            budget.spend(next.len())?;
            for &symbol in next {
                solver.add(used, &first_of(listing, symbol), Cause::First(symbol));
            }
            if next.last().is_none_or(|&last| is_nullable(listing, last)) {
                solver.add(used, &solver.sets[rule].clone(), Cause::Follow(rule));
            }
        }
        Ok(())
    })
}

struct Solver<'a> {
    listing: &'a Listing<'a>,
    sets: PerRule<TokenSet>,
    iteration: Iteration,
    round: usize,
    production: Option<(RuleId, usize)>,
}

type Visit<'a> = &'a mut dyn FnMut(&mut Solver<'_>, RuleId, &[Symbol], &mut Budget) -> Result<(), Exhausted>;

impl<'a> Solver<'a> {
    fn new(listing: &'a Listing<'a>) -> Self {
        let sets = PerRule::new(listing.grammar.rule_capacity());
        Self { listing, sets, iteration: Iteration::default(), round: 0, production: None }
    }

    fn run(mut self, budget: &mut Budget, visit: Visit) -> Iteration {
        let listing = self.listing;
        loop {
            self.round += 1;
            let before = self.count();
            for &(rule, index) in &listing.productions {
                let symbols = &listing.grammar.productions(rule)[index];
                self.production = Some((rule, index));
                if budget
                    .spend(1 + symbols.len())
                    .and_then(|()| visit(&mut self, rule, symbols, budget))
                    .is_err()
                {
                    return self.iteration;
                }
            }
            if self.count() == before {
                return Iteration { last_round: Some(self.round), ..self.iteration };
            }
        }
    }

    fn add(&mut self, rule: RuleId, tokens: &TokenSet, cause: Cause) {
        if !tokens.is_subset(&self.sets[rule]) {
            let added = tokens.difference(&self.sets[rule]);
            self.sets[rule].union_with(&added);
            self.record(rule, cause, added);
        }
    }

    fn record(&mut self, rule: RuleId, cause: Cause, added: TokenSet) {
        if self.iteration.gains.len() == MAX_GAINS {
            self.iteration.omitted += 1;
            return;
        }
        let (round, production, set) = (self.round, self.production, self.sets[rule].clone());
        self.iteration.gains.push(Gain { round, rule, production, cause, added, set });
    }

    fn count(&self) -> usize {
        self.iteration.gains.len() + self.iteration.omitted
    }
}

/// The symbols up to and including the first that is not nullable.
fn leading<'a>(listing: &Listing<'_>, symbols: &'a [Symbol]) -> &'a [Symbol] {
    symbols.iter().position(|&symbol| !is_nullable(listing, symbol)).map_or(symbols, |last| &symbols[..=last])
}

fn is_nullable(listing: &Listing<'_>, symbol: Symbol) -> bool {
    symbol.nonterminal().is_some_and(|rule| listing.analysis.is_nullable(rule))
}

fn first_of(listing: &Listing<'_>, symbol: Symbol) -> TokenSet {
    listing.analysis.first_of(&[symbol])
}
