//! Two facts that guide the ambiguity search: whether a rule's language is infinite, and its height in the
//! left-corner graph.

use super::Shortest;
use crate::analysis::{Analysis, for_each_component};
use crate::grammar::{Grammar, PerRule, RuleId, Symbol};

pub struct RuleMetrics {
    growth: PerRule<Growth>,
    heights: PerRule<usize>,
}

impl RuleMetrics {
    pub fn new(grammar: &Grammar, analysis: &Analysis, shortest: &Shortest) -> Self {
        Self { growth: growth(grammar, shortest), heights: heights(grammar, analysis) }
    }

    /// The symbol, if it is a nonterminal with an infinite language.
    pub fn unbounded(&self, symbol: Symbol) -> Option<RuleId> {
        symbol.nonterminal().filter(|&rule| self.growth[rule] == Growth::Unbounded)
    }

    /// A rule is higher than its left corners, except those in its own cycle.
    pub fn height(&self, symbol: Symbol) -> usize {
        symbol.nonterminal().map_or(0, |rule| self.heights[rule])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Growth {
    /// In the component that is being evaluated.
    #[default]
    Unknown,
    OnlyEmpty,
    Bounded,
    Unbounded,
}

/// A recursive component is unbounded if one of its recursive productions can also derive a token.
fn growth(grammar: &Grammar, shortest: &Shortest) -> PerRule<Growth> {
    let mut growth = PerRule::<Growth>::new(grammar.rule_capacity());
    let bodies = |rule| shortest.productions(grammar, rule).map(|(_, symbols)| symbols);
    let children = |rule| bodies(rule).flatten().filter_map(|symbol| symbol.nonterminal());
    for_each_component(grammar.rules(), children, |members| {
        let of = |symbol: &Symbol| symbol.nonterminal().map_or(Growth::Bounded, |rule| growth[rule]);
        let bodies = || members.iter().flat_map(|&member| bodies(member));
        let outside = bodies().flatten().map(of).fold(Growth::OnlyEmpty, Growth::max);
        let grows = |symbols: &[Symbol]| {
            let inside = symbols.iter().filter(|symbol| of(symbol) == Growth::Unknown).count();
            inside > 1 || (inside == 1 && symbols.iter().any(|symbol| of(symbol) >= Growth::Bounded))
        };
        let found =
            if outside == Growth::Bounded && bodies().any(grows) { Growth::Unbounded } else { outside };
        for &member in members {
            growth[member] = found;
        }
    });
    growth
}

fn heights(grammar: &Grammar, analysis: &Analysis) -> PerRule<usize> {
    let corners = |rule| {
        let symbols = grammar.productions(rule).iter().flat_map(|symbols| analysis.left_corners(symbols));
        symbols.filter_map(|symbol| symbol.nonterminal())
    };
    let (mut heights, mut height) = (PerRule::new(grammar.rule_capacity()), 0);
    for_each_component(grammar.rules(), corners, |members| {
        height += 1;
        for &member in members {
            heights[member] = height;
        }
    });
    heights
}
