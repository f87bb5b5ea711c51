//! The equations of FIRST and FOLLOW, and the sets of a string of symbols.

use rustc_hash::FxHashMap;

use super::inclusions::Equation;
use super::{Analysis, TokenSet};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, Use};

impl Analysis {
    pub fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.symbol_is_nullable(symbol))
    }

    pub fn symbol_is_nullable(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|rule| self.is_nullable(rule))
    }

    /// The symbols that can come first: the nullable ones at the start, and the one after them.
    pub fn left_corners<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&symbol| !self.symbol_is_nullable(symbol));
        &symbols[..solid.map_or(symbols.len(), |position| position + 1)]
    }

    /// FIRST of a string of symbols. It never holds ε: [`Self::all_nullable`] says that.
    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut first = TokenSet::default();
        self.left_corners(symbols).iter().for_each(|&symbol| self.add_first(symbol, &mut first));
        first
    }

    /// The tokens on which the parser takes this production of `rule`.
    pub fn predict(&self, rule: RuleId, production: &[Symbol]) -> TokenSet {
        let mut predict = self.first_of(production);
        if self.all_nullable(production) {
            predict.union_with(self.follow(rule));
        }
        predict
    }

    /// FOLLOW of a terminal, by the same definition as that of a rule.
    pub fn follow_of_terminal(&self, grammar: &Grammar, terminal: TerminalId) -> TokenSet {
        let uses = grammar.uses(terminal.into());
        let is_reachable = uses.iter().any(|place| self.is_reachable(place.rule));
        let Equation { mut own, sources } =
            self.what_follows(grammar, uses, is_reachable, &mut Rests::default());
        for rule in sources {
            own.union_with(self.follow(rule));
        }
        own
    }

    pub(super) fn first_equation(&self, grammar: &Grammar, rule: RuleId) -> Equation {
        let mut equation = Equation::default();
        for &symbol in grammar.productions(rule).iter().flat_map(|symbols| self.left_corners(symbols)) {
            match symbol {
                Symbol::Nonterminal(corner) => equation.sources.push(corner),
                Symbol::Terminal(terminal) => equation.own.insert(terminal),
            }
        }
        equation
    }

    pub(super) fn follow_equation(&self, grammar: &Grammar, rule: RuleId, rests: &mut Rests) -> Equation {
        let mut equation =
            self.what_follows(grammar, grammar.uses(rule.into()), self.is_reachable(rule), rests);
        if self.reachable.is_start(rule) {
            equation.own.insert(TerminalId::END);
        }
        equation
    }

    /// A rule that no start symbol reaches says nothing about a symbol that one does.
    fn what_follows(
        &self,
        grammar: &Grammar,
        uses: &[Use],
        is_reachable: bool,
        rests: &mut Rests,
    ) -> Equation {
        let mut equation = Equation::default();
        for &place in uses.iter().filter(|place| !is_reachable || self.is_reachable(place.rule)) {
            if self.add_first_of_rest(grammar, place, &mut equation.own, rests) {
                equation.sources.push(place.rule);
            }
        }
        equation
    }

    /// Adds FIRST of what comes after `place`, and tells whether all of that is nullable.
    fn add_first_of_rest(
        &self,
        grammar: &Grammar,
        place: Use,
        set: &mut TokenSet,
        rests: &mut Rests,
    ) -> bool {
        const SHORT_RUN: usize = 8;
        let rest = grammar.around(place).1;
        if rest.len() <= SHORT_RUN || !self.all_nullable(&rest[..SHORT_RUN]) {
            self.left_corners(rest).iter().for_each(|&symbol| self.add_first(symbol, set));
            return self.all_nullable(rest);
        }
        let suffixes = rests
            .0
            .entry((place.rule, place.production()))
            .or_insert_with(|| self.suffixes(&grammar.productions(place.rule)[place.production()]));
        let (first, nullable) = &suffixes[rest.len()];
        set.union_with(first);
        *nullable
    }

    /// FIRST and nullable of each suffix, by its length.
    fn suffixes(&self, symbols: &[Symbol]) -> Vec<(TokenSet, bool)> {
        let mut suffix = (TokenSet::default(), true);
        let mut suffixes = vec![suffix.clone()];
        for &symbol in symbols.iter().rev() {
            if !self.symbol_is_nullable(symbol) {
                suffix = (TokenSet::default(), false);
            }
            self.add_first(symbol, &mut suffix.0);
            suffixes.push(suffix.clone());
        }
        suffixes
    }

    fn add_first(&self, symbol: Symbol, set: &mut TokenSet) {
        match symbol {
            Symbol::Nonterminal(rule) => _ = set.union_with(self.first(rule)),
            Symbol::Terminal(terminal) => set.insert(terminal),
        }
    }
}

/// The suffixes of productions with long runs of nullable symbols, which would cost the square of
/// their length if each use read its own.
#[derive(Default)]
pub(super) struct Rests(FxHashMap<(RuleId, usize), Vec<(TokenSet, bool)>>);
