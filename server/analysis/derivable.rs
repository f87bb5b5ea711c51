//! Nullable and productive rules: one least fixed point, with or without terminals.
//!
//! Each rule that has the property records the production that proves it, and a rank above the ranks of the
//! rules in that production, so no proof is circular. An edit retracts the proofs that it broke and then
//! derives again, as in the DRed algorithm of Gupta, Mumick and Subrahmanian.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, PerRule, RuleId, Symbol};

/// The rules that derive some sentence if `TERMINALS` is true, and those that derive ε if not.
#[derive(Clone, Debug, Default)]
pub struct Derivable<const TERMINALS: bool> {
    proofs: PerRule<Option<Proof>>,
    next_rank: u64,
}

impl<const TERMINALS: bool> Derivable<TERMINALS> {
    pub fn holds(&self, rule: RuleId) -> bool {
        self.proofs[rule].is_some()
    }

    /// Returns the rules whose answer changed.
    pub fn update(&mut self, grammar: &Grammar, changed: &[RuleId]) -> Vec<RuleId> {
        self.proofs.grow(grammar.rule_capacity());
        let mut retracted = self.retract(grammar, changed);
        let mut flipped = self.prove(grammar, changed.iter().chain(&retracted));
        retracted.sort_unstable();
        flipped.retain(|rule| retracted.binary_search(rule).is_err());
        flipped.extend(retracted.into_iter().filter(|&rule| !self.holds(rule)));
        flipped
    }

    fn retract(&mut self, grammar: &Grammar, changed: &[RuleId]) -> Vec<RuleId> {
        let mut retracted = Vec::new();
        for &rule in changed {
            let Some(Proof { rank, .. }) = self.proofs[rule] else { continue };
            let proves = |symbols: &[Symbol]| symbols.iter().all(|&symbol| self.holds_below(symbol, rank));
            let production = grammar.productions(rule).iter().position(|symbols| proves(symbols));
            self.proofs[rule] = production.map(|production| Proof { rank, production: production as u32 });
            if production.is_none() {
                retracted.push(rule);
            }
        }
        let mut next = 0;
        while let Some(&rule) = retracted.get(next) {
            next += 1;
            for site in grammar.uses(rule.into()) {
                let depends_on_it = |proof: &mut Proof| proof.production as usize == site.production();
                if self.proofs[site.rule].take_if(depends_on_it).is_some() {
                    retracted.push(site.rule);
                }
            }
        }
        retracted
    }

    fn prove<'a>(&mut self, grammar: &Grammar, candidates: impl Iterator<Item = &'a RuleId>) -> Vec<RuleId> {
        let mut attempts = Attempts::default();
        for &rule in candidates {
            for production in 0..grammar.productions(rule).len() {
                self.attempt(grammar, rule, production, &mut attempts);
            }
        }
        let mut next = 0;
        while let Some(&rule) = attempts.proved.get(next) {
            next += 1;
            for site in grammar.uses(rule.into()) {
                self.attempt(grammar, site.rule, site.production(), &mut attempts);
            }
        }
        attempts.proved
    }

    fn attempt(&mut self, grammar: &Grammar, rule: RuleId, production: usize, attempts: &mut Attempts) {
        const MIN_CACHED_PREFIX: usize = 16;
        if self.holds(rule) {
            return;
        }
        let symbols = &grammar.productions(rule)[production];
        let known = attempts.progress.get(&(rule, production)).copied().unwrap_or(0);
        let more = symbols[known..].iter().take_while(|&&symbol| self.holds_below(symbol, u64::MAX)).count();
        if known + more == symbols.len() {
            self.proofs[rule] = Some(Proof { rank: self.next_rank, production: production as u32 });
            self.next_rank += 1;
            attempts.proved.push(rule);
        } else if more >= MIN_CACHED_PREFIX {
            attempts.progress.insert((rule, production), known + more);
        }
    }

    fn holds_below(&self, symbol: Symbol, rank: u64) -> bool {
        match symbol {
            Symbol::Nonterminal(rule) => self.proofs[rule].is_some_and(|proof| proof.rank < rank),
            Symbol::Terminal(_) => TERMINALS,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Proof {
    rank: u64,
    production: u32,
}

#[derive(Default)]
struct Attempts {
    proved: Vec<RuleId>,
    /// How much of a long production is known to hold, so that it is read only once.
    progress: FxHashMap<(RuleId, usize), usize>,
}
