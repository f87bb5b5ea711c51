//! Which rules are nullable, and which are productive: one fixed point with two goals.
//!
//! Each rule that holds keeps the production that proves it, and a rank above those of the rules in
//! that production, so no proof is circular. An edit takes back only the proofs that it broke.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, PerRule, RuleId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Empty,
    AnySentence,
}

#[derive(Clone, Debug)]
pub struct Derivable {
    goal: Goal,
    proofs: PerRule<Option<Proof>>,
    next_rank: u64,
}

impl Derivable {
    pub fn new(goal: Goal) -> Self {
        Self { goal, proofs: PerRule::default(), next_rank: 0 }
    }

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
            retracted.extend(production.is_none().then_some(rule));
        }
        let mut next = 0;
        while let Some(&rule) = retracted.get(next) {
            next += 1;
            for place in grammar.uses(rule.into()) {
                let rests_on_it = |proof: &mut Proof| proof.production as usize == place.production();
                if self.proofs[place.rule].take_if(rests_on_it).is_some() {
                    retracted.push(place.rule);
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
            for place in grammar.uses(rule.into()) {
                self.attempt(grammar, place.rule, place.production(), &mut attempts);
            }
        }
        attempts.proved
    }

    fn attempt(&mut self, grammar: &Grammar, rule: RuleId, production: usize, attempts: &mut Attempts) {
        const WORTH_REMEMBERING: usize = 16;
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
        } else if more >= WORTH_REMEMBERING {
            attempts.progress.insert((rule, production), known + more);
        }
    }

    fn holds_below(&self, symbol: Symbol, rank: u64) -> bool {
        match symbol {
            Symbol::Nonterminal(rule) => self.proofs[rule].is_some_and(|proof| proof.rank < rank),
            Symbol::Terminal(_) => self.goal == Goal::AnySentence,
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
