//! Plain productions without names or directives. Both grammars live in one [`Cfg`], over one alphabet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use rustc_hash::FxHashMap;

use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, PerRule, RuleId, Symbol, TerminalId};

#[derive(Clone, Default)]
pub struct Cfg {
    pub productions: PerRule<Vec<Vec<Symbol>>>,
}

/// The weight of the lightest sentence of a language: its length, then a checksum of its tokens.
///
/// Equal languages have equal norms, and the norm of a concatenation is the sum of the norms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Norm {
    pub length: u32,
    checksum: u32,
}

/// For each productive nonterminal, its norm and the production that starts a sentence of that weight.
pub type Norms = PerRule<Option<(Norm, usize)>>;

impl Cfg {
    /// The productions of one grammar, under its own ids, with only the symbols to `keep`.
    pub fn of(grammar: &Grammar, keep: &dyn Fn(Symbol) -> bool) -> Self {
        let mut productions = PerRule::<Vec<_>>::new(grammar.rule_capacity());
        for rule in grammar.rules() {
            for symbols in grammar.productions(rule) {
                productions[rule].push(symbols.iter().copied().filter(|&symbol| keep(symbol)).collect());
            }
        }
        Self { productions }
    }

    pub fn add(&mut self, productions: Vec<Vec<Symbol>>) -> RuleId {
        let rule = RuleId::new(self.productions.len());
        self.productions.grow(rule.index() + 1);
        self.productions[rule] = productions;
        rule
    }

    /// Knuth's generalisation of Dijkstra's algorithm (1977).
    pub fn norms(&self) -> Norms {
        let mut norms = Norms::new(self.productions.len());
        let mut users = PerRule::<Vec<usize>>::new(self.productions.len());
        // For each production: its nonterminal, its index, and how many of its symbols have no norm yet.
        let mut waiting = Vec::new();
        let mut ready = BinaryHeap::new();
        for rule in self.productions.ids() {
            for (index, symbols) in self.productions[rule].iter().enumerate() {
                let mut unknown = 0;
                for used in symbols.iter().filter_map(|symbol| symbol.nonterminal()) {
                    users[used].push(waiting.len());
                    unknown += 1;
                }
                if unknown == 0 {
                    ready.push(Reverse((Norm::of(symbols, &norms), rule, index)));
                }
                waiting.push((rule, index, unknown));
            }
        }
        while let Some(Reverse((norm, rule, index))) = ready.pop() {
            if norms[rule].is_some() {
                continue;
            }
            norms[rule] = Some((norm, index));
            for &user in &users[rule] {
                let (rule, index, unknown) = &mut waiting[user];
                *unknown -= 1;
                if *unknown == 0 {
                    ready.push(Reverse((Norm::of(&self.productions[*rule][*index], &norms), *rule, *index)));
                }
            }
        }
        norms
    }

    /// Removes every production that derives no sentence.
    pub fn remove_unproductive(&mut self) {
        let norms = self.norms();
        let is_productive = |symbol: &Symbol| symbol.nonterminal().is_none_or(|rule| norms[rule].is_some());
        for rule in self.productions.ids() {
            self.productions[rule].retain(|symbols| symbols.iter().all(is_productive));
        }
    }

    /// Copies what `roots` reach, and returns the copy of each root. Each nonterminal in a production is
    /// first passed through `replace`, which may turn it into another symbol.
    pub fn extract(
        &self,
        roots: [RuleId; 2],
        mut replace: impl FnMut(RuleId) -> Symbol,
    ) -> (Self, [RuleId; 2]) {
        let mut ids = FxHashMap::default();
        let mut originals = Vec::new();
        let mut id_of = |rule: RuleId, originals: &mut Vec<RuleId>| {
            *ids.entry(rule).or_insert_with(|| {
                originals.push(rule);
                RuleId::new(originals.len() - 1)
            })
        };
        let roots = roots.map(|root| id_of(root, &mut originals));
        let mut copy = Self::default();
        while let Some(&rule) = originals.get(copy.productions.len()) {
            let mut productions = self.productions[rule].clone();
            for symbol in productions.iter_mut().flatten() {
                *symbol = match symbol.nonterminal().map_or(*symbol, &mut replace) {
                    Symbol::Nonterminal(used) => id_of(used, &mut originals).into(),
                    terminal => terminal,
                };
            }
            productions.sort_unstable();
            productions.dedup();
            copy.add(productions);
        }
        (copy, roots)
    }

    /// Merges the nonterminals that have the same productions up to renaming, by partition refinement
    /// (as in Moore's algorithm for DFAs). If the budget ends first, nothing is merged.
    pub fn merge_equal_rules(&self, roots: [RuleId; 2], budget: &mut Budget) -> (Self, [RuleId; 2]) {
        match self.representatives(budget) {
            Ok(merged) => {
                self.extract(roots.map(|root| merged[root.index()]), |rule| merged[rule.index()].into())
            }
            Err(Exhausted) => self.extract(roots, Symbol::from),
        }
    }

    pub fn size(&self) -> usize {
        self.productions.ids().flat_map(|rule| &self.productions[rule]).map(|symbols| 1 + symbols.len()).sum()
    }

    /// For each nonterminal, the first one of its class.
    fn representatives(&self, budget: &mut Budget) -> Result<Vec<RuleId>, Exhausted> {
        let (norms, size) = (self.norms(), self.size());
        let mut by_norm = FxHashMap::default();
        let initial = |rule| *by_norm.entry(norms[rule].map(|(norm, _)| norm)).or_insert(rule);
        let mut classes: Vec<_> = self.productions.ids().map(initial).collect();
        loop {
            budget.spend(size)?;
            let class_of =
                |&symbol: &Symbol| symbol.nonterminal().map_or(symbol, |rule| classes[rule.index()].into());
            let mut by_productions = FxHashMap::default();
            let refine = |rule: RuleId| {
                let mut productions: Vec<Vec<_>> = self.productions[rule]
                    .iter()
                    .map(|symbols| symbols.iter().map(class_of).collect())
                    .collect();
                productions.sort_unstable();
                productions.dedup();
                *by_productions.entry((classes[rule.index()], productions)).or_insert(rule)
            };
            let refined: Vec<_> = self.productions.ids().map(refine).collect();
            if refined == classes {
                return Ok(classes);
            }
            classes = refined;
        }
    }
}

impl Norm {
    /// Of the empty language.
    pub const INFINITE: Self = Self { length: u32::MAX, checksum: u32::MAX };

    pub fn of_terminal(terminal: TerminalId) -> Self {
        // Fibonacci hashing, to 12 bits.
        Self { length: 1, checksum: (terminal.index() as u32).wrapping_mul(0x9e37_79b9) >> 20 }
    }

    pub fn of(symbols: &[Symbol], norms: &Norms) -> Self {
        let of_symbol = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => Self::of_terminal(terminal),
            Symbol::Nonterminal(rule) => norms[rule].map_or(Self::INFINITE, |(norm, _)| norm),
        };
        symbols.iter().map(of_symbol).fold(Self::default(), Self::add)
    }

    pub fn is_nullable(self) -> bool {
        self.length == 0
    }
}

impl Add for Norm {
    type Output = Self;

    /// Saturates, since a shortest sentence can be exponentially long.
    fn add(self, other: Self) -> Self {
        match self.length.saturating_add(other.length) {
            u32::MAX => Self::INFINITE,
            length => Self { length, checksum: self.checksum.saturating_add(other.checksum) },
        }
    }
}
