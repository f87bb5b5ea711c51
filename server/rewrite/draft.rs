//! A grammar in the middle of a rewrite: the changed rules, laid over the source.
//!
//! A rule never changes its language, so what the source's analysis says of nullable and FIRST stays
//! true. Only the rules that a rewrite adds need those facts worked out.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::Purpose;
use super::terms::{Alternatives, may_be_skipped, rules_in, size};
use super::{Refusal, Source};
use crate::analysis::{TokenSet, for_each_component};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Sequence, Symbol, Term};

#[derive(Clone)]
pub struct Draft<'a> {
    pub source: Source<'a>,
    /// What was done, for the user.
    pub steps: Vec<String>,
    /// What had to be left undone.
    pub refusals: Vec<Refusal>,
    /// A rule, and one that took in its alternatives with their conflicts.
    pub inlinings: Vec<(RuleId, RuleId)>,
    /// Rules that go, though the source could not reach them either.
    pub removed: BTreeSet<RuleId>,
    definitions: BTreeMap<RuleId, Rc<[Sequence]>>,
    added: Vec<Added>,
    /// How many of the added rules have their facts.
    settled: usize,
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
            settled: 0,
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

    /// What the source says. For an added rule, nothing.
    pub fn original(&self, rule: RuleId) -> Alternatives {
        if self.is_added(rule) { Vec::new() } else { self.source.grammar.definition(rule) }
    }

    pub fn define(&mut self, rule: RuleId, choice: Alternatives) {
        for (choice, change) in [(&self.definition(rule)[..], -1), (&choice[..], 1)] {
            rules_in(choice).for_each(|used| *self.use_changes.entry(used).or_default() += change);
        }
        self.definitions.insert(rule, choice.into());
    }

    /// A new rule that belongs with `parent`. It has no facts until it is defined and settled.
    pub fn add(&mut self, parent: RuleId, purpose: Purpose) -> RuleId {
        let rule = self.upcoming(0);
        let (origin, first) = (self.origin(parent), TokenSet::default());
        let is_level = self.purpose(parent).is_some_and(Purpose::is_level);
        let level = if is_level { Some(parent) } else { self.level(parent) }.filter(|_| !purpose.is_level());
        self.added.push(Added { origin, level, purpose, first, nullable: false });
        rule
    }

    /// Rules are worked on from the leaves up, but a reader goes through the file from the top.
    pub fn tell_in_file_order(&mut self, mut steps: Vec<(RuleId, String)>) {
        steps.sort_by_key(|(rule, _)| self.origin(*rule));
        self.steps.extend(steps.into_iter().map(|(_, step)| step));
    }

    /// The id that [`Self::add`] will give after `skipped` others.
    pub fn upcoming(&self, skipped: usize) -> RuleId {
        self.added_id(self.added.len() + skipped)
    }

    /// Gives FIRST to an added rule that is used before it is defined.
    pub fn promise_first(&mut self, rule: RuleId, first: TokenSet) {
        if let Some(index) = self.added_index(rule) {
            self.added[index].first = first;
        }
    }

    /// Works out nullable and FIRST of the rules that were added since the last call.
    pub fn settle(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let fresh: Vec<_> = (self.settled..self.added.len()).map(|index| self.added_id(index)).collect();
        let mut users = FxHashMap::<RuleId, Vec<RuleId>>::default();
        for &rule in &fresh {
            rules_in(&self.definition(rule)).for_each(|used| users.entry(used).or_default().push(rule));
        }
        let mut waiting: FxHashSet<_> = fresh.iter().copied().collect();
        let mut queue = std::collections::VecDeque::new();
        let fresh_in = |rule| rules_in(&self.definition(rule)).filter(|used| waiting.contains(used));
        for_each_component(fresh, fresh_in, |members| queue.extend(members.iter().rev()));
        while let Some(rule) = queue.pop_front() {
            waiting.remove(&rule);
            let choice = self.definition(rule);
            budget.spend(size(&choice))?;
            let (first, nullable) = (self.first_of_choice(&choice), self.choice_is_nullable(&choice));
            let index = rule.index() - self.source.grammar.rule_capacity();
            let facts = &mut self.added[index];
            let grew = facts.first.union_with(&first) || (nullable && !facts.nullable);
            facts.nullable |= nullable;
            if grew {
                queue.extend(users.get(&rule).into_iter().flatten().filter(|&&user| waiting.insert(user)));
            }
        }
        self.settled = self.added.len();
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

    /// The name that a step uses. Added rules are named last of all, so they go by their origin.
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

    /// The pinned rule behind a term that derives only ε, and so is there only for that rule's action.
    pub fn action_marker(&self, term: &Term) -> Option<RuleId> {
        const MOST_RULES: usize = 64;
        let alone = [vec![term.clone()]];
        if !self.term_is_nullable(term) || !self.first(&alone[0]).is_empty() {
            return None;
        }
        let mut rules: Vec<_> = rules_in(&alone).collect();
        for index in 0..MOST_RULES {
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
        choice.iter().for_each(|sequence| _ = first.union_with(&self.first(sequence)));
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

    /// The rules that a rule can begin with.
    pub fn corners(&self, rule: RuleId) -> Vec<RuleId> {
        let mut corners = Vec::new();
        for sequence in self.definition(rule).iter() {
            self.for_each_corner(sequence, &mut |symbol| corners.extend(symbol.nonterminal()));
        }
        corners
    }

    fn added_id(&self, index: usize) -> RuleId {
        RuleId::new(self.source.grammar.rule_capacity() + index)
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
