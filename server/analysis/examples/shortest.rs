//! The shortest sentence of each rule, as the production that starts it, and whether there is a longest.
//!
//! Knuth's generalisation of Dijkstra's algorithm. Lengths saturate, since 60 rules can make 2^60.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::analysis::{Analysis, for_each_component};
use crate::grammar::{Grammar, PerRule, RuleId, Symbol, TerminalId};

pub struct Shortest<'a> {
    grammar: &'a Grammar,
    sentences: PerRule<Option<Sentence>>,
    /// Whether each production derives any sentence.
    productive: PerRule<Box<[bool]>>,
    growth: PerRule<Growth>,
    heights: PerRule<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Sentence {
    pub production: usize,
    pub length: u64,
    /// The size of its tree, which breaks a tie.
    pub nodes: u64,
    pub first_token: Option<TerminalId>,
    /// The lowest symbol of the tree that spans all of the sentence.
    pub core: Symbol,
}

impl<'a> Shortest<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &Analysis) -> Self {
        let capacity = grammar.rule_capacity();
        let mut shortest = Self {
            grammar,
            sentences: PerRule::new(capacity),
            productive: PerRule::new(capacity),
            growth: PerRule::new(capacity),
            heights: PerRule::new(capacity),
        };
        shortest.find_sentences();
        shortest.find_growth();
        shortest.find_heights(analysis);
        shortest
    }

    /// Nothing for an unproductive rule.
    pub fn sentence(&self, rule: RuleId) -> Option<Sentence> {
        self.sentences[rule]
    }

    pub fn length(&self, symbol: Symbol) -> u64 {
        symbol.rule().map_or(1, |rule| self.sentences[rule].map_or(u64::MAX, |sentence| sentence.length))
    }

    pub fn length_of(&self, symbols: &[Symbol]) -> u64 {
        symbols.iter().fold(0, |sum, &symbol| sum.saturating_add(self.length(symbol)))
    }

    pub fn first_token(&self, symbol: Symbol) -> Option<TerminalId> {
        symbol.terminal().or_else(|| self.sentences[symbol.rule()?]?.first_token)
    }

    pub fn is_productive(&self, rule: RuleId, production: usize) -> bool {
        self.productive[rule][production]
    }

    /// The productions that derive a sentence, with their numbers.
    pub fn productions(&self, rule: RuleId) -> impl Iterator<Item = (usize, &'a [Symbol])> {
        let numbered = self.grammar.productions(rule).iter().map(|symbols| &**symbols).enumerate();
        numbered.filter(move |&(production, _)| self.is_productive(rule, production))
    }

    /// Whether the rule has sentences longer than any bound.
    pub fn is_unbounded(&self, rule: RuleId) -> bool {
        self.growth[rule] == Growth::Unbounded
    }

    /// A rule is higher than its left corners, but for those that lead back to it.
    pub fn height(&self, symbol: Symbol) -> usize {
        symbol.rule().map_or(0, |rule| self.heights[rule])
    }

    fn find_sentences(&mut self) {
        let grammar = self.grammar;
        // For each production, how many of its rules have no sentence yet.
        let mut waiting = PerRule::<Vec<usize>>::new(grammar.rule_capacity());
        let mut ready = BinaryHeap::new();
        for rule in grammar.rules() {
            for (production, symbols) in grammar.productions(rule).iter().enumerate() {
                let count = symbols.iter().filter(|symbol| symbol.rule().is_some()).count();
                waiting[rule].push(count);
                ready.extend((count == 0).then(|| self.candidate(rule, production)));
            }
        }
        while let Some(Reverse((length, nodes, production, rule))) = ready.pop() {
            if self.sentences[rule].is_some() {
                continue;
            }
            let mut solid =
                grammar.productions(rule)[production].iter().filter(|&&symbol| self.length(symbol) > 0);
            let first = solid.next().copied();
            let core = match first.filter(|_| solid.next().is_none()) {
                Some(Symbol::Rule(only)) => {
                    self.sentences[only].map_or(only.into(), |sentence| sentence.core)
                }
                Some(terminal) => terminal,
                None => rule.into(),
            };
            let first_token = first.and_then(|symbol| self.first_token(symbol));
            self.sentences[rule] = Some(Sentence { production, length, nodes, first_token, core });
            for place in grammar.uses(rule.into()) {
                let count = &mut waiting[place.rule][place.production()];
                *count -= 1;
                ready.extend((*count == 0).then(|| self.candidate(place.rule, place.production())));
            }
        }
        for rule in grammar.rules() {
            self.productive[rule] = waiting[rule].iter().map(|&count| count == 0).collect();
        }
    }

    fn candidate(&self, rule: RuleId, production: usize) -> Reverse<(u64, u64, usize, RuleId)> {
        let symbols = &self.grammar.productions(rule)[production];
        let size =
            |symbol: &Symbol| symbol.rule().and_then(|rule| self.sentences[rule]).map_or(1, |it| it.nodes);
        let nodes = symbols.iter().map(size).fold(1, u64::saturating_add);
        Reverse((self.length_of(symbols), nodes, production, rule))
    }

    /// A cycle makes sentences of any length if a token can stand beside one of its steps.
    fn find_growth(&mut self) {
        let mut growth = PerRule::<Growth>::new(self.grammar.rule_capacity());
        let bodies = |rule| self.productions(rule).map(|(_, symbols)| symbols);
        let children = |rule| bodies(rule).flatten().filter_map(|symbol| symbol.rule());
        for_each_component(self.grammar.rules(), children, |members| {
            let of = |symbol: &Symbol| symbol.rule().map_or(Growth::Bounded, |rule| growth[rule]);
            let bodies = || members.iter().flat_map(|&member| bodies(member));
            let outside = bodies().flatten().map(of).fold(Growth::OnlyEmpty, Growth::max);
            let grows = |symbols: &[Symbol]| {
                let inside = symbols.iter().filter(|symbol| of(symbol) == Growth::Unknown).count();
                inside > 1 || (inside == 1 && symbols.iter().any(|symbol| of(symbol) >= Growth::Bounded))
            };
            let found =
                if outside == Growth::Bounded && bodies().any(grows) { Growth::Unbounded } else { outside };
            members.iter().for_each(|&member| growth[member] = found);
        });
        self.growth = growth;
    }

    fn find_heights(&mut self, analysis: &Analysis) {
        let grammar = self.grammar;
        let corners = |rule| {
            let symbols = grammar.productions(rule).iter().flat_map(|symbols| analysis.left_corners(symbols));
            symbols.filter_map(|symbol| symbol.rule())
        };
        let mut height = 0;
        for_each_component(grammar.rules(), corners, |members| {
            height += 1;
            members.iter().for_each(|&member| self.heights[member] = height);
        });
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Growth {
    /// In the component at hand.
    #[default]
    Unknown,
    OnlyEmpty,
    Bounded,
    Unbounded,
}
