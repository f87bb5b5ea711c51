//! The shortest sentence of each rule, as the production that starts it.
//!
//! Knuth's generalisation of Dijkstra's algorithm. Lengths saturate, since 60 rules can make 2^60.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::analysis::TokenSet;
use crate::grammar::{Grammar, PerRule, RuleId, Symbol, TerminalId};

#[derive(Clone, Debug)]
pub struct Shortest {
    silent: TokenSet,
    sentences: PerRule<Option<Sentence>>,
    /// Whether each production derives any sentence.
    productive: PerRule<Box<[bool]>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Sentence {
    /// Expanding each rule by this production always terminates.
    pub production: usize,
    pub length: u64,
    /// The size of its tree, which breaks a tie.
    pub nodes: u64,
    pub first_token: Option<TerminalId>,
    /// The lowest symbol of the tree that spans all of the sentence.
    pub core: Symbol,
}

/// Length, tree size, production and rule, so that the heap yields the shortest first.
type Candidate = Reverse<(u64, u64, usize, RuleId)>;

impl Shortest {
    /// The `silent` terminals have length zero.
    pub fn new(grammar: &Grammar, silent: TokenSet) -> Self {
        Self::avoiding(grammar, silent, &TokenSet::default())
    }

    /// A production with one of the `avoided` terminals counts as unproductive.
    pub fn avoiding(grammar: &Grammar, silent: TokenSet, avoided: &TokenSet) -> Self {
        let capacity = grammar.rule_capacity();
        let mut shortest =
            Self { silent, sentences: PerRule::new(capacity), productive: PerRule::new(capacity) };
        shortest.find_sentences(grammar, avoided);
        shortest
    }

    /// `None` for an unproductive rule.
    pub fn sentence(&self, rule: RuleId) -> Option<Sentence> {
        self.sentences[rule]
    }

    /// `u64::MAX` for an unproductive rule.
    pub fn length(&self, symbol: Symbol) -> u64 {
        match symbol {
            Symbol::Nonterminal(rule) => self.sentences[rule].map_or(u64::MAX, |sentence| sentence.length),
            Symbol::Terminal(terminal) => (!self.silent.contains(terminal)).into(),
        }
    }

    pub fn length_of(&self, symbols: &[Symbol]) -> u64 {
        symbols.iter().fold(0, |sum, &symbol| sum.saturating_add(self.length(symbol)))
    }

    /// For each position, the length of the symbols after it.
    pub fn lengths_after(&self, symbols: &[Symbol]) -> Vec<u64> {
        let mut lengths = vec![0u64; symbols.len()];
        for position in (1..symbols.len()).rev() {
            lengths[position - 1] = lengths[position].saturating_add(self.length(symbols[position]));
        }
        lengths
    }

    pub fn first_token(&self, symbol: Symbol) -> Option<TerminalId> {
        symbol.terminal().or_else(|| self.sentences[symbol.nonterminal()?]?.first_token)
    }

    pub fn is_productive(&self, rule: RuleId, production: usize) -> bool {
        self.productive[rule][production]
    }

    /// The productions that derive a sentence, with their numbers.
    pub fn productions<'a>(
        &self,
        grammar: &'a Grammar,
        rule: RuleId,
    ) -> impl Iterator<Item = (usize, &'a [Symbol])> {
        let numbered = grammar.productions(rule).iter().map(|symbols| &**symbols).enumerate();
        numbered.filter(move |&(production, _)| self.is_productive(rule, production))
    }

    fn find_sentences(&mut self, grammar: &Grammar, avoided: &TokenSet) {
        // For each production, how many of its rules have no sentence yet.
        let mut waiting = PerRule::<Vec<usize>>::new(grammar.rule_capacity());
        let mut ready = BinaryHeap::new();
        for rule in grammar.rules() {
            for (production, symbols) in grammar.productions(rule).iter().enumerate() {
                let is_missing =
                    |symbol: &&Symbol| symbol.terminal().is_none_or(|terminal| avoided.contains(terminal));
                let count = symbols.iter().filter(is_missing).count();
                waiting[rule].push(count);
                if count == 0 {
                    ready.push(self.candidate(grammar, rule, production));
                }
            }
        }
        while let Some(Reverse((length, nodes, production, rule))) = ready.pop() {
            if self.sentences[rule].is_some() {
                continue;
            }
            let mut non_empty =
                grammar.productions(rule)[production].iter().filter(|&&symbol| self.length(symbol) > 0);
            let first = non_empty.next().copied();
            let core = match first.filter(|_| non_empty.next().is_none()) {
                Some(Symbol::Nonterminal(only)) => {
                    self.sentences[only].map_or(only.into(), |sentence| sentence.core)
                }
                Some(terminal) => terminal,
                None => rule.into(),
            };
            let first_token = first.and_then(|symbol| self.first_token(symbol));
            self.sentences[rule] = Some(Sentence { production, length, nodes, first_token, core });
            for site in grammar.uses(rule.into()) {
                let count = &mut waiting[site.rule][site.production()];
                *count -= 1;
                if *count == 0 {
                    ready.push(self.candidate(grammar, site.rule, site.production()));
                }
            }
        }
        for rule in grammar.rules() {
            self.productive[rule] = waiting[rule].iter().map(|&count| count == 0).collect();
        }
    }

    fn candidate(&self, grammar: &Grammar, rule: RuleId, production: usize) -> Candidate {
        let symbols = &grammar.productions(rule)[production];
        let size = |symbol: &Symbol| Some(self.sentences[symbol.nonterminal()?]?.nodes);
        let nodes = symbols.iter().map(|symbol| size(symbol).unwrap_or(1)).fold(1, u64::saturating_add);
        Reverse((self.length_of(symbols), nodes, production, rule))
    }
}
