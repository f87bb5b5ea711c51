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
        let non_nullable = symbols.iter().position(|&symbol| !self.symbol_is_nullable(symbol));
        &symbols[..non_nullable.map_or(symbols.len(), |position| position + 1)]
    }

    /// FIRST of a string of symbols, without ε. See [`Self::all_nullable`].
    pub fn first_of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut first = TokenSet::default();
        self.add_first(symbols, &mut first);
        first
    }

    /// PREDICT: the tokens on which the parser takes this production of `rule`.
    pub fn predict(&self, rule: RuleId, production: &[Symbol]) -> TokenSet {
        let mut predict = self.first_of(production);
        if self.all_nullable(production) {
            predict.union_with(self.follow(rule));
        }
        predict
    }

    /// Whether FIRST of `symbols` has one of `tokens`. Unlike [`Self::first_of`], this builds no set.
    pub fn begins_with_any(&self, symbols: &[Symbol], tokens: &TokenSet) -> bool {
        self.left_corners(symbols).iter().any(|&symbol| match symbol {
            Symbol::Nonterminal(rule) => self.first(rule).intersects(tokens),
            Symbol::Terminal(terminal) => tokens.contains(terminal),
        })
    }

    /// Whether `token` is in [`Self::predict`].
    pub fn predicts(&self, rule: RuleId, production: &[Symbol], token: TerminalId) -> bool {
        self.begins_with(production, token)
            || (self.all_nullable(production) && self.follow(rule).contains(token))
    }

    /// FOLLOW of a terminal, by the same definition as that of a rule.
    pub fn follow_of_terminal(&self, grammar: &Grammar, terminal: TerminalId) -> TokenSet {
        let uses = grammar.uses(terminal.into());
        let is_reachable = uses.iter().any(|site| self.is_reachable(site.rule));
        let Equation { mut own, sources } =
            self.follow_of_uses(grammar, uses, is_reachable, &mut SuffixCache::default());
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

    pub(super) fn follow_equation(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        cache: &mut SuffixCache,
    ) -> Equation {
        let mut equation =
            self.follow_of_uses(grammar, grammar.uses(rule.into()), self.is_reachable(rule), cache);
        if self.reachable.is_start(rule) {
            equation.own.insert(TerminalId::END);
        }
        equation
    }

    /// Unreachable rules do not contribute to the FOLLOW set of a reachable symbol.
    fn follow_of_uses(
        &self,
        grammar: &Grammar,
        uses: &[Use],
        is_reachable: bool,
        cache: &mut SuffixCache,
    ) -> Equation {
        let mut equation = Equation::default();
        for &site in uses.iter().filter(|site| !is_reachable || self.is_reachable(site.rule)) {
            if self.add_first_of_rest(grammar, site, &mut equation.own, cache) {
                equation.sources.push(site.rule);
            }
        }
        equation
    }

    /// Adds FIRST of the symbols after `site`, and returns whether they are all nullable.
    fn add_first_of_rest(
        &self,
        grammar: &Grammar,
        site: Use,
        set: &mut TokenSet,
        cache: &mut SuffixCache,
    ) -> bool {
        const SHORT_RUN: usize = 8;
        let rest = grammar.around(site).1;
        if rest.len() <= SHORT_RUN || !self.all_nullable(&rest[..SHORT_RUN]) {
            self.add_first(rest, set);
            return self.all_nullable(rest);
        }
        let suffixes = cache
            .0
            .entry((site.rule, site.production()))
            .or_insert_with(|| self.suffixes(&grammar.productions(site.rule)[site.production()]));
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
            self.add_first(&[symbol], &mut suffix.0);
            suffixes.push(suffix.clone());
        }
        suffixes
    }

    fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) {
        for &symbol in self.left_corners(symbols) {
            match symbol {
                Symbol::Nonterminal(rule) => _ = set.union_with(self.first(rule)),
                Symbol::Terminal(terminal) => set.insert(terminal),
            }
        }
    }
}

/// FIRST and nullable of the suffixes of productions with long runs of nullable symbols. Without this cache,
/// FOLLOW would take time quadratic in the length of the run.
#[derive(Default)]
pub(super) struct SuffixCache(FxHashMap<(RuleId, usize), Vec<(TokenSet, bool)>>);
