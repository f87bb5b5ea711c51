//! The steps of a draft: what each did in words, and the definitions that it left.
//!
//! Every definition of a rule has the same language. So the definitions of any set of steps make a grammar
//! of the source's language, and a step can be shown out of order or taken back.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Draft;
use crate::grammar::{Repetition, RuleId, Sequence, Symbol, Term};
use crate::rewrite::listed;

#[derive(Clone)]
pub struct Step {
    /// The rule of the source that it is about.
    pub rule: RuleId,
    pub text: String,
    /// Whether it is not worth reporting if its rule is dropped in the end.
    pub is_local: bool,
    versions: Vec<Version>,
}

#[derive(Clone)]
struct Version {
    rule: RuleId,
    /// How many steps had been taken before.
    time: usize,
    choice: Rc<[Sequence]>,
}

impl Draft<'_> {
    /// Ends a step. It consists of all definitions since the last one.
    pub fn record(&mut self, rule: RuleId, text: String) {
        let versions = self.take_versions();
        self.steps.push(Step { rule: self.origin(rule), text, is_local: false, versions });
    }

    /// Makes the definitions since the last step part of the steps from `first` on.
    pub fn amend_steps(&mut self, first: usize) {
        let versions = self.take_versions();
        let mut step_of = FxHashMap::default();
        for (index, step) in self.steps.iter().enumerate().skip(first) {
            step_of.extend(step.versions.iter().map(|version| (version.rule, index)));
        }
        for version in versions {
            if let Some(step) = self.steps.get_mut(step_of.get(&version.rule).copied().unwrap_or(first)) {
                step.versions.push(version);
            }
        }
    }

    /// Rules are rewritten bottom-up, but the steps from `first` on are reported in file order.
    pub fn sort_steps(&mut self, first: usize) {
        self.steps[first..].sort_by_key(|step| step.rule);
    }

    /// Forgets the local steps of the `dropped` rules, which are in order.
    pub fn forget_steps_of(&mut self, dropped: &[RuleId]) {
        self.steps.retain(|step| !step.is_local || dropped.binary_search(&step.rule).is_err());
    }

    pub fn merge_equal_steps(&mut self) {
        let mut indices = FxHashMap::default();
        for step in std::mem::take(&mut self.steps) {
            let index = *indices.entry(step.text.clone()).or_insert(self.steps.len());
            match self.steps.get_mut(index) {
                Some(earlier) => earlier.versions.extend(step.versions),
                None => self.steps.push(step),
            }
        }
    }

    /// Takes back what was done since `base` to the rules of the source that `is_unwanted` picks.
    pub fn restore(&mut self, base: &Self, is_unwanted: impl Fn(RuleId) -> bool) {
        let later = self.steps.split_off(base.steps.len());
        self.steps.extend(later.into_iter().filter(|step| !is_unwanted(step.rule)));
        for rule in self.defined_rules() {
            // A small non-empty rule may have been inlined everywhere, and is needed again.
            let is_emptied = self.definition(rule).is_empty();
            if rule < base.upcoming(0) && (is_unwanted(self.origin(rule)) || is_emptied) {
                self.define(rule, base.definition(rule).to_vec());
            }
        }
    }

    /// The draft with the definitions of only the first `count` steps.
    pub fn after_steps(&self, count: usize) -> Self {
        let mut draft = self.clone();
        if count > self.steps.len() {
            return draft;
        }
        draft.definitions.retain(|&rule, _| self.is_added(rule));
        draft.removed.clear();
        draft.steps.truncate(count);
        // An added rule that a later step defines starts with its earliest definition.
        let (shown, hidden) = self.steps.split_at(count);
        let mut hidden: Vec<_> = hidden.iter().flat_map(|step| &step.versions).collect();
        hidden.retain(|version| self.is_added(version.rule));
        hidden.sort_by_key(|version| std::cmp::Reverse(version.time));
        let mut shown: Vec<_> = shown.iter().flat_map(|step| &step.versions).collect();
        shown.sort_by_key(|version| version.time);
        // A rule that the left-corner transform has emptied is still shown until it is dropped.
        for version in hidden.into_iter().chain(shown).filter(|version| !version.choice.is_empty()) {
            draft.definitions.insert(version.rule, version.choice.clone());
        }
        draft
    }

    /// "`a`, `b` and `c`", cut with a count when there are many.
    pub fn list(&self, rules: impl IntoIterator<Item = RuleId>) -> String {
        let mut seen = FxHashSet::default();
        let names = rules.into_iter().map(|rule| self.name(rule)).filter(|&name| seen.insert(name));
        listed(&names.collect::<Vec<_>>())
    }

    /// A sequence for a step's text, cut if it is long.
    pub fn spell(&self, sequence: &[Term]) -> String {
        const MAX_TERMS: usize = 8;
        let spell_term = |term: &Term| match term {
            Term::Symbol(Symbol::Nonterminal(rule)) => self.name(*rule).into(),
            Term::Symbol(Symbol::Terminal(token)) => self.source.grammar.terminal_label(*token).into(),
            Term::Group(group) => {
                let mut shown: Vec<_> =
                    group.alternatives.iter().take(4).map(|inner| self.spell(inner)).collect();
                if shown.len() < group.alternatives.len() {
                    shown.push("…".into());
                }
                match group.repetition {
                    Repetition::Once if sequence.len() == 1 => shown.join(" | "),
                    repetition => format!("({}){}", shown.join(" | "), repetition.operator()),
                }
            }
        };
        let mut words: Vec<String> = sequence.iter().take(MAX_TERMS).map(spell_term).collect();
        if sequence.len() > MAX_TERMS {
            words.push("…".into());
        }
        if words.is_empty() { "ε".into() } else { words.join(" ") }
    }

    fn take_versions(&mut self) -> Vec<Version> {
        let time = self.steps.len();
        let rules = std::mem::take(&mut self.unrecorded).into_iter();
        rules.map(|rule| Version { rule, time, choice: self.definition(rule) }).collect()
    }
}
