//! Nullable, FIRST and the corners of a draft's terms.
//!
//! A rule never changes its language, so the source's nullable and FIRST stay valid. They are computed
//! only for the rules that a rewrite adds.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Draft;
use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, Sequence, Symbol, Term, TerminalName};
use crate::rewrite::terms::{map_symbols, may_be_skipped, optional, reference, size};

impl Draft<'_> {
    /// Sets FIRST of an added rule that is not nullable, and is used before it is defined.
    pub fn promise_first(&mut self, rule: RuleId, first: TokenSet) {
        if let Some(index) = self.added_index(rule) {
            self.added[index].first = first;
        }
    }

    /// Computes nullable and FIRST of the rules that were added since the last call.
    ///
    /// They are analysed as a small grammar of their own. In it, each symbol whose sets are known is
    /// replaced by a placeholder terminal, which is optional if the symbol is nullable.
    pub fn analyse_added_rules(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut grammar = Grammar::default();
        let mut edit = grammar.edit();
        let mut ids = BTreeMap::new();
        for rule in self.added_rules().skip(self.analysed_count) {
            if self.first_of_rule(rule).is_empty() {
                ids.insert(rule, edit.rule(&rule.index().to_string()));
            }
        }
        self.analysed_count = self.added.len();
        if ids.is_empty() {
            return Ok(());
        }
        let (mut placeholders, mut firsts) = (FxHashMap::default(), FxHashMap::default());
        for (&rule, &id) in &ids {
            let choice = self.definition(rule);
            budget.spend(size(&choice))?;
            let choice = map_symbols(&choice, &mut |symbol| {
                if let Some(&id) = symbol.nonterminal().and_then(|rule| ids.get(&rule)) {
                    return reference(id);
                }
                let known = [Term::Symbol(symbol)];
                let terminal = *placeholders.entry(symbol).or_insert_with(|| {
                    let terminal = edit.terminal(TerminalName::bare(firsts.len().to_string()));
                    firsts.insert(terminal, self.first(&known));
                    terminal
                });
                let placeholder = Term::Symbol(terminal.into());
                if self.is_nullable(&known) { optional(placeholder) } else { placeholder }
            });
            edit.define(id, &choice);
        }
        edit.finish();
        let analysis = Analysis::new(&grammar);
        for (rule, id) in ids {
            let added = &mut self.added[rule.index() - self.source.grammar.rule_capacity()];
            added.nullable = analysis.is_nullable(id);
            for placeholder in analysis.first(id).iter() {
                added.first.union_with(&firsts[&placeholder]);
            }
        }
        Ok(())
    }

    pub fn rule_is_nullable(&self, rule: RuleId) -> bool {
        match self.added_index(rule) {
            Some(index) => self.added[index].nullable,
            None => self.source.analysis.is_nullable(rule),
        }
    }

    pub fn term_is_nullable(&self, term: &Term) -> bool {
        match term {
            Term::Symbol(symbol) => symbol.nonterminal().is_some_and(|rule| self.rule_is_nullable(rule)),
            Term::Group(group) => {
                may_be_skipped(group.repetition) || self.choice_is_nullable(&group.alternatives)
            }
        }
    }

    pub fn is_nullable(&self, sequence: &[Term]) -> bool {
        sequence.iter().all(|term| self.term_is_nullable(term))
    }

    pub fn choice_is_nullable(&self, choice: &[Sequence]) -> bool {
        choice.iter().any(|sequence| self.is_nullable(sequence))
    }

    pub fn first_of_rule(&self, rule: RuleId) -> &TokenSet {
        match self.added_index(rule) {
            Some(index) => &self.added[index].first,
            None => self.source.analysis.first(rule),
        }
    }

    pub fn first(&self, sequence: &[Term]) -> TokenSet {
        let mut first = TokenSet::default();
        self.for_each_corner(sequence, &mut |symbol| match symbol {
            Symbol::Nonterminal(rule) => _ = first.union_with(self.first_of_rule(rule)),
            Symbol::Terminal(terminal) => first.insert(terminal),
        });
        first
    }

    pub fn first_of_choice(&self, choice: &[Sequence]) -> TokenSet {
        let mut first = TokenSet::default();
        for sequence in choice.iter() {
            first.union_with(&self.first(sequence));
        }
        first
    }

    /// Visits the symbols that a sequence can begin with, and tells whether it is nullable.
    pub fn for_each_corner(&self, sequence: &[Term], visit: &mut impl FnMut(Symbol)) -> bool {
        sequence.iter().all(|term| match term {
            Term::Symbol(symbol) => {
                visit(*symbol);
                self.term_is_nullable(term)
            }
            Term::Group(group) => {
                let alternatives = group.alternatives.iter();
                let nullable = alternatives.filter(|inner| self.for_each_corner(inner, visit)).count();
                nullable > 0 || may_be_skipped(group.repetition)
            }
        })
    }

    /// The left corners of a rule: the rules that it can begin with.
    pub fn corners(&self, rule: RuleId) -> Vec<RuleId> {
        let mut corners = Vec::new();
        for sequence in self.definition(rule).iter() {
            self.for_each_corner(sequence, &mut |symbol| corners.extend(symbol.nonterminal()));
        }
        corners
    }

    /// The right corners of a rule: the rules that it can end with.
    pub fn right_corners(&self, rule: RuleId) -> Vec<RuleId> {
        let mut corners = Vec::new();
        self.collect_right_corners(&self.definition(rule), &mut corners);
        corners
    }

    fn collect_right_corners(&self, choice: &[Sequence], corners: &mut Vec<RuleId>) {
        for sequence in choice {
            let last_nonempty = sequence.iter().rposition(|term| !self.term_is_nullable(term));
            for term in &sequence[last_nonempty.unwrap_or(0)..] {
                match term {
                    Term::Symbol(symbol) => corners.extend(symbol.nonterminal()),
                    Term::Group(group) => self.collect_right_corners(&group.alternatives, corners),
                }
            }
        }
    }
}
