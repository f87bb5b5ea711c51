//! A grammar in the middle of a rewrite: an overlay of changed and added rules on the source grammar.
//!
//! A rule never changes its language, so the source's nullable and FIRST stay valid. They are computed
//! only for the rules that a rewrite adds.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::Purpose;
use super::terms::{Alternatives, map_symbols, may_be_skipped, optional, reference, rules_in, size};
use super::{Refusal, Source};
use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, Sequence, Symbol, Term, TerminalName};

#[derive(Clone)]
pub struct Draft<'a> {
    pub source: Source<'a>,
    /// What was done, for the user.
    pub steps: Vec<String>,
    /// What had to be left undone.
    pub refusals: Vec<Refusal>,
    /// Pairs of an inlined rule and the rule that received its alternatives, and so its conflicts.
    pub inlinings: Vec<(RuleId, RuleId)>,
    /// Rules to delete even if they were already unreachable in the source.
    pub removed: BTreeSet<RuleId>,
    definitions: BTreeMap<RuleId, Rc<[Sequence]>>,
    added: Vec<Added>,
    /// How many of the added rules have their nullable and FIRST computed.
    analysed_count: usize,
    use_changes: FxHashMap<RuleId, isize>,
    starts: Rc<FxHashSet<RuleId>>,
}

impl<'a> Draft<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Self {
            source,
            steps: Vec::new(),
            refusals: Vec::new(),
            inlinings: Vec::new(),
            removed: BTreeSet::new(),
            definitions: BTreeMap::new(),
            added: Vec::new(),
            analysed_count: 0,
            use_changes: FxHashMap::default(),
            starts: Rc::new(source.grammar.starts().iter().copied().collect()),
        }
    }

    pub fn definition(&self, rule: RuleId) -> Rc<[Sequence]> {
        match self.definitions.get(&rule) {
            Some(definition) => definition.clone(),
            None => self.original(rule).into(),
        }
    }

    /// The definition in the source grammar. It is empty for an added rule.
    pub fn original(&self, rule: RuleId) -> Alternatives {
        if self.is_added(rule) { Vec::new() } else { self.source.grammar.definition(rule) }
    }

    pub fn define(&mut self, rule: RuleId, choice: Alternatives) {
        for (choice, change) in [(&self.definition(rule)[..], -1), (&choice[..], 1)] {
            for used in rules_in(choice) {
                *self.use_changes.entry(used).or_default() += change;
            }
        }
        self.definitions.insert(rule, choice.into());
    }

    /// Adds a helper rule for `parent`. Define it, then call [`Self::analyse_added_rules`].
    pub fn add(&mut self, parent: RuleId, purpose: Purpose) -> RuleId {
        let rule = self.upcoming(0);
        let (origin, first) = (self.origin(parent), TokenSet::default());
        let is_level = self.purpose(parent).is_some_and(Purpose::is_level);
        let level = if is_level { Some(parent) } else { self.level(parent) }.filter(|_| !purpose.is_level());
        self.added.push(Added { origin, level, purpose, first, nullable: false });
        rule
    }

    /// Rules are rewritten bottom-up, but their steps are reported in file order.
    pub fn report_in_file_order(&mut self, mut steps: Vec<(RuleId, String)>) {
        steps.sort_by_key(|(rule, _)| self.origin(*rule));
        self.steps.extend(steps.into_iter().map(|(_, step)| step));
    }

    /// The id that [`Self::add`] will give after `skipped` others.
    pub fn upcoming(&self, skipped: usize) -> RuleId {
        RuleId::new(self.source.grammar.rule_capacity() + self.added.len() + skipped)
    }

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

    /// The named rules of the source, then the added ones.
    pub fn rules(&self) -> Vec<RuleId> {
        let all = self.source.grammar.named_rules().chain(self.added_rules());
        all.filter(|rule| !self.removed.contains(rule)).collect()
    }

    pub fn added_rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        (self.source.grammar.rule_capacity()..self.upcoming(0).index()).map(RuleId::new)
    }

    /// The rules that were given a definition: those of the source, then the added ones.
    pub fn defined_rules(&self) -> Vec<RuleId> {
        self.definitions.keys().copied().collect()
    }

    pub fn is_defined(&self, rule: RuleId) -> bool {
        self.definitions.contains_key(&rule)
    }

    pub fn is_added(&self, rule: RuleId) -> bool {
        self.added_index(rule).is_some()
    }

    pub fn is_start(&self, rule: RuleId) -> bool {
        self.starts.contains(&rule)
    }

    /// The rule of the source that an added rule belongs with. Any other is its own origin.
    pub fn origin(&self, rule: RuleId) -> RuleId {
        self.added_index(rule).map_or(rule, |index| self.added[index].origin)
    }

    /// The added precedence level that a rule is a helper of.
    pub fn level(&self, rule: RuleId) -> Option<RuleId> {
        self.added[self.added_index(rule)?].level
    }

    pub fn purpose(&self, rule: RuleId) -> Option<Purpose> {
        self.added_index(rule).map(|index| self.added[index].purpose)
    }

    /// The name to use in a step. Added rules are named at the very end, so their origin's name is used.
    pub fn name(&self, rule: RuleId) -> &'a str {
        self.source.grammar.name(self.origin(rule))
    }

    /// "`a`, `b` and `c`", cut with a count when there are many.
    pub fn list(&self, rules: impl IntoIterator<Item = RuleId>) -> String {
        let mut seen = FxHashSet::default();
        let names = rules.into_iter().map(|rule| self.name(rule)).filter(|&name| seen.insert(name));
        super::listed(&names.collect::<Vec<_>>())
    }

    pub fn use_count(&self, rule: RuleId) -> usize {
        let before = if self.is_added(rule) { 0 } else { self.source.grammar.uses(rule.into()).len() };
        before.saturating_add_signed(self.use_changes.get(&rule).copied().unwrap_or(0))
    }

    pub fn is_pinned(&self, rule: RuleId) -> bool {
        self.check_movable(rule).is_err()
    }

    pub fn check_movable(&self, rule: RuleId) -> Result<(), Refusal> {
        match (!self.is_added(rule)).then(|| (self.source.pin)(rule)).flatten() {
            Some(pin) => Err(Refusal::Pinned(self.name(rule).into(), pin)),
            None => Ok(()),
        }
    }

    /// If a term derives only ε and exists only to run an action, the rule that holds the action.
    pub fn action_marker(&self, term: &Term) -> Option<RuleId> {
        const MAX_RULES: usize = 64;
        let alone = [vec![term.clone()]];
        if !self.term_is_nullable(term) || !self.first(&alone[0]).is_empty() {
            return None;
        }
        let mut rules: Vec<_> = rules_in(&alone).collect();
        for index in 0..MAX_RULES {
            let rule = *rules.get(index)?;
            if self.is_pinned(rule) {
                return Some(rule);
            }
            rules.extend(rules_in(&self.definition(rule)));
        }
        None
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

    fn added_index(&self, rule: RuleId) -> Option<usize> {
        rule.index().checked_sub(self.source.grammar.rule_capacity())
    }
}

#[derive(Clone)]
struct Added {
    origin: RuleId,
    level: Option<RuleId>,
    purpose: Purpose,
    first: TokenSet,
    nullable: bool,
}
