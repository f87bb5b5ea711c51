//! A grammar in the middle of a rewrite: an overlay of changed and added rules on the source grammar.

mod sets;
mod steps;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::Purpose;
use super::terms::{Alternatives, rules_in};
use super::{Refusal, Source};
use crate::analysis::TokenSet;
use crate::grammar::{RuleId, Sequence, Term};
use steps::Step;

#[derive(Clone)]
pub struct Draft<'a> {
    pub source: Source<'a>,
    /// What was done, in the order in which it is reported.
    pub steps: Vec<Step>,
    /// What had to be left undone.
    pub refusals: Vec<Refusal>,
    /// Pairs of an inlined rule and the rule that received its alternatives, and so its conflicts.
    pub inlinings: Vec<(RuleId, RuleId)>,
    /// The left-recursive groups that were solved. Each rule of one may now hold alternatives of the others.
    pub mixed: Vec<Vec<RuleId>>,
    /// Rules to delete even if they were already unreachable in the source.
    pub removed: BTreeSet<RuleId>,
    /// For each greedy precedence level, the operators that it takes wherever it can.
    pub greedy: BTreeMap<RuleId, TokenSet>,
    /// The rules whose `%prec` annotations were turned into levels.
    pub ranked: BTreeSet<RuleId>,
    /// Whether every rule of the source must keep a definition, even if nothing uses it any more.
    pub keeps_rules: bool,
    definitions: BTreeMap<RuleId, Rc<[Sequence]>>,
    /// The rules that were defined since the last step.
    unrecorded: BTreeSet<RuleId>,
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
            mixed: Vec::new(),
            removed: BTreeSet::new(),
            greedy: BTreeMap::new(),
            ranked: BTreeSet::new(),
            keeps_rules: false,
            definitions: BTreeMap::new(),
            unrecorded: BTreeSet::new(),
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
        self.unrecorded.insert(rule);
    }

    /// Adds a helper rule for `parent`. Define it, then call [`Self::analyse_added_rules`].
    pub fn add(&mut self, parent: RuleId, purpose: Purpose) -> RuleId {
        let rule = self.upcoming(0);
        let (origin, first) = (self.origin(parent), TokenSet::default());
        let level =
            if self.purpose(parent) == Some(Purpose::Level) { Some(parent) } else { self.level(parent) };
        let level = level.filter(|_| purpose != Purpose::Level);
        self.added.push(Added { origin, level, purpose, description: None, first, nullable: false });
        rule
    }

    /// The same, with the lower-case words that its name should end in.
    pub fn add_named(&mut self, parent: RuleId, purpose: Purpose, description: String) -> RuleId {
        let rule = self.add(parent, purpose);
        if let Some(added) = self.added.last_mut().filter(|_| !description.is_empty()) {
            added.description = Some(description.into());
        }
        rule
    }

    /// The id that [`Self::add`] will give after `skipped` others.
    pub fn upcoming(&self, skipped: usize) -> RuleId {
        RuleId::new(self.source.grammar.rule_capacity() + self.added.len() + skipped)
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

    /// The words that [`Self::add_named`] gave a rule.
    pub fn description(&self, rule: RuleId) -> Option<&str> {
        self.added[self.added_index(rule)?].description.as_deref()
    }

    /// The name to use in a step. Added rules are named at the very end, so their origin's name is used.
    pub fn name(&self, rule: RuleId) -> &'a str {
        self.source.grammar.name(self.origin(rule))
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

    fn added_index(&self, rule: RuleId) -> Option<usize> {
        rule.index().checked_sub(self.source.grammar.rule_capacity())
    }
}

#[derive(Clone)]
struct Added {
    origin: RuleId,
    level: Option<RuleId>,
    purpose: Purpose,
    description: Option<Rc<str>>,
    first: TokenSet,
    nullable: bool,
}
