//! Proves that one sentential form derives no sentence beyond those of some others.
//!
//! Inclusion of context-free languages is undecidable, so the proof is sound but may fail. It is a
//! simulation: the first symbol of the left form is matched against every right form that can start with
//! it, and expanded if that leads nowhere. A goal that comes up again is assumed. That is an induction on
//! the size of the left derivation, which each step makes smaller.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, Symbol};

/// A sentential form, as an interned linked list.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form(usize);

pub struct InclusionProver<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    cells: Vec<Cell>,
    forms: FxHashMap<(Symbol, Form), Form>,
    /// The goals that are being proved, and those that were proved by assuming them.
    assumed: Vec<Goal>,
    failed: FxHashSet<Goal>,
}

struct Cell {
    parts: Option<(Symbol, Form)>,
    first: TokenSet,
    nullable: bool,
}

/// The left form, and the right forms in order.
type Goal = (Form, Vec<Form>);

impl Form {
    pub const EMPTY: Self = Self(0);
}

impl<'a> InclusionProver<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        let cells = vec![Cell { parts: None, first: TokenSet::default(), nullable: true }];
        let (forms, assumed, failed) = Default::default();
        Self { grammar, analysis, cells, forms, assumed, failed }
    }

    /// The form that is `symbols` followed by `rest`.
    pub fn prepend(&mut self, symbols: &[Symbol], mut rest: Form) -> Form {
        for &head in symbols.iter().rev() {
            let next = Form(self.cells.len());
            let form = *self.forms.entry((head, rest)).or_insert(next);
            if form == next {
                let (mut first, mut nullable) = (self.analysis.first_of(&[head]), false);
                if self.analysis.symbol_is_nullable(head) {
                    first.union_with(&self.cells[rest.0].first);
                    nullable = self.cells[rest.0].nullable;
                }
                self.cells.push(Cell { parts: Some((head, rest)), first, nullable });
            }
            rest = form;
        }
        rest
    }

    /// Those of `tokens` that may start a sentence of `left` which no form of `right` derives.
    pub fn unproved(
        &mut self,
        left: Form,
        right: &[Form],
        tokens: &TokenSet,
        budget: &mut Budget,
    ) -> TokenSet {
        let mut right = right.to_vec();
        right.sort_unstable();
        let (mut unproved, mut pending, mut seen) = (TokenSet::default(), vec![left], FxHashSet::default());
        while let Some(form) = pending.pop() {
            let Cell { parts: Some((head, rest)), first, nullable } = &self.cells[form.0] else { continue };
            let (head, rest, at_stake) = (*head, *rest, first.intersection(tokens).difference(&unproved));
            if at_stake.is_empty() || !seen.insert(form) {
                continue;
            }
            // A form that also starts with other tokens is expanded, since those need no proof.
            let is_all_at_stake = !nullable && first.is_subset(tokens);
            let is_proved = if is_all_at_stake {
                self.prove(form, &right, 0, budget)
            } else {
                budget.spend(1).map(|()| false)
            };
            match (is_proved, head) {
                (Ok(true), _) => {}
                (Ok(false), Symbol::Nonterminal(rule))
                    if self.analysis.left_recursive_group(rule).is_none() =>
                {
                    for symbols in self.grammar.productions(rule) {
                        pending.push(self.prepend(symbols, rest));
                    }
                }
                _ => _ = unproved.union_with(&at_stake),
            }
        }
        unproved
    }

    fn prove(
        &mut self,
        left: Form,
        right: &[Form],
        depth: usize,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        const MAX_DEPTH: usize = 60;
        budget.spend(1 + right.len() + self.assumed.len() / 16)?;
        let is_known = |form: &Form| right.binary_search(form).is_ok();
        if is_known(&left)
            || self.assumed.iter().any(|(form, forms)| *form == left && forms.iter().all(is_known))
        {
            return Ok(true);
        }
        if !self.may_include(left, right) {
            return Ok(false);
        }
        let Some((head, rest)) = self.cells[left.0].parts else { return Ok(true) };
        let goal = (left, right.to_vec());
        if depth == MAX_DEPTH || self.failed.contains(&goal) {
            return Ok(false);
        }
        let assumed_before = self.assumed.len();
        self.assumed.push(goal.clone());
        let outcome = self.match_or_expand(head, rest, right, depth + 1, budget);
        if outcome != Ok(true) {
            self.assumed.truncate(assumed_before);
            self.failed.insert(goal);
        }
        outcome
    }

    fn match_or_expand(
        &mut self,
        head: Symbol,
        rest: Form,
        right: &[Form],
        depth: usize,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let after = self.derivatives(right, head, budget)?;
        if !after.is_empty() && self.prove(rest, &after, depth, budget)? {
            return Ok(true);
        }
        let Symbol::Nonterminal(rule) = head else { return Ok(false) };
        for symbols in self.grammar.productions(rule) {
            let left = self.prepend(symbols, rest);
            if !self.prove(left, right, depth, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares nullable and FIRST.
    fn may_include(&self, left: Form, right: &[Form]) -> bool {
        let (mut first, mut nullable) = (TokenSet::default(), false);
        for form in right {
            first.union_with(&self.cells[form.0].first);
            nullable |= self.cells[form.0].nullable;
        }
        let left = &self.cells[left.0];
        left.first.is_subset(&first) && (nullable || !left.nullable)
    }

    /// What can remain of `forms` once a leftmost derivation has brought out `wanted`, in order.
    fn derivatives(
        &mut self,
        forms: &[Form],
        wanted: Symbol,
        budget: &mut Budget,
    ) -> Result<Vec<Form>, Exhausted> {
        let tokens = self.analysis.first_of(&[wanted]);
        let (mut found, mut pending) = (Vec::new(), forms.to_vec());
        let (mut seen, mut unrolled) = (FxHashSet::default(), FxHashMap::<RuleId, usize>::default());
        while let Some(form) = pending.pop() {
            let Some((head, rest)) = self.cells[form.0].parts.filter(|_| seen.insert(form)) else { continue };
            if head == wanted {
                found.push(rest);
            }
            let Symbol::Nonterminal(rule) = head else { continue };
            if self.analysis.is_nullable(rule) {
                pending.push(rest);
            }
            if !tokens.is_subset(self.analysis.first(rule)) {
                continue;
            }
            // Left recursion has derivatives without end. Leaving some out only weakens the proof.
            if self.analysis.left_recursive_group(rule).is_some() {
                let count = unrolled.entry(rule).or_default();
                *count += 1;
                if *count > forms.len() {
                    continue;
                }
            }
            budget.spend(self.grammar.productions(rule).len())?;
            for symbols in self.grammar.productions(rule) {
                if self.analysis.begins_with_any(symbols, &tokens) {
                    pending.push(self.prepend(symbols, rest));
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }
}
