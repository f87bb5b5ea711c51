//! A finished rewrite together with its draft, and the analysis by which a search judges it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Form;
use super::draft::Draft;
use super::operators::Family;
use super::outcome::{LookaheadSetting, Orphans, Rewrite, Shape};
use super::safe_preference::{dangles, is_loop, safe_tokens};
use super::terms::symbols_in;
use crate::analysis::{Analysis, Conflict, TokenSet};
use crate::common::{Budget, english};
use crate::grammar::{Grammar, Preference, RuleId, Term};

pub struct Solution<'a> {
    pub draft: Draft<'a>,
    pub rewrite: Rewrite,
    shape: Shape,
    /// How many steps change rules. The later ones add directives.
    rule_step_count: usize,
}

/// A solution with the grammar that it gives.
pub struct Candidate<'a> {
    pub solution: Solution<'a>,
    pub grammar: Grammar,
    pub analysis: Analysis,
    /// The conflicts that no `%prefer` resolves.
    pub conflicts: Vec<Conflict>,
    /// The id in the draft of each added rule of `grammar`.
    draft_ids: FxHashMap<RuleId, RuleId>,
}

/// Which conflicts may get a `%prefer`. It is added only where it provably loses no sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preferences {
    /// Those of greedy precedence levels.
    Operators,
    /// Also those of loops and options, which then read as much as they can. In textbook notation a
    /// dangling `else` stays a conflict, since that is the answer that a course expects.
    Repetitions,
    /// Any that has at most this many tokens.
    All { max_tokens: usize },
}

/// Left recursion comes first, since it hides conflicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Faults {
    pub left_recursive_groups: usize,
    pub conflicts: usize,
}

impl<'a> Solution<'a> {
    pub fn new(mut draft: Draft<'a>, shape: Shape, orphans: Orphans) -> Self {
        draft.merge_equal_steps();
        let rewrite = Rewrite::of(draft.clone(), shape, orphans);
        Self { rule_step_count: rewrite.steps.len(), draft, rewrite, shape }
    }

    /// The rewrite as far as its first `count` steps go.
    pub fn after_steps(&self, count: usize) -> Rewrite {
        let mut rewrite = self.rewrite.clone();
        if count < rewrite.steps.len() {
            rewrite.lookahead = None;
            if count <= self.rule_step_count {
                let mut draft = self.draft.clone();
                draft.forget_steps_of(&rewrite.removed);
                let is_all = count > draft.steps.len();
                let draft = draft.after_steps(count);
                rewrite =
                    Rewrite::of(draft, self.shape, if is_all { Orphans::Dropped } else { Orphans::Kept });
            }
        }
        rewrite
    }

    pub fn set_lookahead(&mut self, setting: LookaheadSetting, reason: &str) {
        self.rewrite.lookahead = Some(setting);
        self.rewrite.steps.push(format!("Added `%lookahead {setting}` {reason}"));
    }
}

impl<'a> Candidate<'a> {
    pub fn new(draft: Draft<'a>, orphans: Orphans) -> Self {
        let source = draft.source;
        let solution = Solution::new(draft, source.form.into(), orphans);
        let (grammar, ids) = solution.rewrite.applied_to(source.grammar);
        let analysis =
            if solution.rewrite.is_empty() { source.analysis.clone() } else { Analysis::new(&grammar) };
        let draft_ids = ids.into_iter().map(|(draft_id, id)| (id, draft_id)).collect();
        Self { conflicts: analysis.conflicts(&grammar), solution, grammar, analysis, draft_ids }
    }

    pub fn faults(&self) -> Faults {
        Faults {
            left_recursive_groups: self.analysis.left_recursive_groups().len(),
            conflicts: self.conflicts.len(),
        }
    }

    pub fn is_ll1(&self) -> bool {
        self.faults() == Faults::default()
    }

    /// The rule of the source that a choice of the result belongs with.
    pub fn origin(&self, choice: RuleId) -> RuleId {
        let owner = self.grammar.owner(choice);
        let added = self
            .draft_ids
            .get(&owner)
            .map(|id| self.solution.rewrite.added.iter().find(|rule| rule.id == *id));
        added.flatten().map_or(owner, |rule| rule.origin)
    }

    /// For each rule of the source, how many conflicts it and its helpers have that no safe `%prefer` resolves.
    pub fn hard_conflicts(&self, budget: &mut Budget) -> FxHashMap<RuleId, usize> {
        let mut counts = FxHashMap::default();
        for conflict in &self.conflicts {
            if !conflict.tokens.is_subset(&self.safe_tokens(conflict.rule, budget)) {
                *counts.entry(self.origin(conflict.rule)).or_default() += 1;
            }
        }
        counts
    }

    /// The preferences that `scope` allows, with ids of the result. They are not added yet.
    pub fn safe_preferences(&self, scope: Preferences, budget: &mut Budget) -> BTreeMap<RuleId, TokenSet> {
        let (draft, grammar) = (&self.solution.draft, &self.grammar);
        let mut operators = FxHashMap::<RuleId, TokenSet>::default();
        for (&rule, tokens) in &draft.greedy {
            operators.entry(draft.origin(rule)).or_default().union_with(tokens);
        }
        let mut wanted = BTreeMap::<RuleId, TokenSet>::new();
        for Conflict { rule, tokens, .. } in &self.conflicts {
            let tokens = match scope {
                Preferences::All { max_tokens } if tokens.len() <= max_tokens => tokens.clone(),
                Preferences::Repetitions
                    if draft.source.form == Form::Ebnf
                        || is_loop(grammar, *rule)
                        || !dangles(grammar, &self.analysis, *rule, budget) =>
                {
                    tokens.clone()
                }
                _ => operators
                    .get(&self.origin(*rule))
                    .map(|found| found.intersection(tokens))
                    .unwrap_or_default(),
            };
            if !tokens.is_empty() {
                wanted.entry(grammar.owner(*rule)).or_default().union_with(&tokens);
            }
        }
        // A preference holds for every choice of its rule, so it must be safe in each.
        for (&owner, tokens) in &mut wanted {
            for &choice in [owner].iter().chain(grammar.helpers(owner)) {
                if let Some(contested) =
                    self.analysis.contested_tokens(choice).filter(|set| set.intersects(tokens))
                {
                    *tokens = tokens.difference(&contested.difference(&self.safe_tokens(choice, budget)));
                }
            }
        }
        wanted.retain(|_, tokens| !tokens.is_empty());
        wanted
    }

    /// `base`, with the conflicts that `preferences` resolve in its rules marked as needing no repair.
    pub fn assuming(&self, mut base: Draft<'a>, preferences: &BTreeMap<RuleId, TokenSet>) -> Draft<'a> {
        for (rule, tokens) in preferences.iter().filter(|(rule, _)| !self.draft_ids.contains_key(rule)) {
            base.greedy.entry(*rule).or_default().union_with(tokens);
        }
        base
    }

    /// Whether `preferences` resolve every conflict.
    pub fn is_finished_by(&self, preferences: &BTreeMap<RuleId, TokenSet>) -> bool {
        let is_resolved = |conflict: &Conflict| {
            preferences
                .get(&self.grammar.owner(conflict.rule))
                .is_some_and(|tokens| conflict.tokens.is_subset(tokens))
        };
        self.faults().left_recursive_groups == 0 && self.conflicts.iter().all(is_resolved)
    }

    pub fn add_preferences(&mut self, preferences: BTreeMap<RuleId, TokenSet>) {
        const MAX_NAMES: usize = 6;
        if preferences.is_empty() {
            return;
        }
        let mut all = TokenSet::default();
        for (&rule, tokens) in &preferences {
            all.union_with(tokens);
            for token in self.grammar.sorted(tokens.iter()) {
                self.grammar.directives.preferences.push(Preference { rule, token });
                let rule = self.draft_ids.get(&rule).copied().unwrap_or(rule);
                self.solution.rewrite.added_preferences.push(Preference { rule, token });
            }
        }
        let tokens =
            self.grammar.sorted(all.iter()).into_iter().map(|token| self.grammar.terminal_label(token));
        let tokens = english::listed(tokens.map(|token| format!("`{token}`")), MAX_NAMES, "and");
        let rules: Vec<_> = preferences.keys().map(|&rule| self.grammar.name(rule)).collect();
        let has_operator = all.iter().any(|token| {
            // The levels of a split rule group as its step says.
            !self.solution.draft.greedy.values().any(|operators| operators.contains(token))
                && Family::of(&self.grammar, &[Term::Symbol(token.into())]).is_some()
        });
        let grouping = if has_operator { ", but check that operators group as you want" } else { "" };
        self.solution.rewrite.steps.push(format!(
            "Added `%prefer` to {}, so that the innermost phrase takes {tokens}; this loses no sentence{grouping}",
            super::listed(&rules)
        ));
        self.conflicts = self.analysis.conflicts(&self.grammar);
    }

    /// Names the rules of the source that still have conflicts.
    pub fn list_conflicts(&self) -> String {
        let mut seen = FxHashSet::default();
        let origins = self.conflicts.iter().map(|conflict| self.origin(conflict.rule));
        self.solution.draft.list(origins.filter(|&rule| seen.insert(rule)))
    }

    fn safe_tokens(&self, choice: RuleId, budget: &mut Budget) -> TokenSet {
        if self.analysis.left_recursive_group(choice).is_some() {
            return TokenSet::default();
        }
        safe_tokens(&self.grammar, &self.analysis, choice, budget).unwrap_or_default()
    }
}

/// The number of symbols in the right-hand sides of a grammar, as they are written.
pub fn symbol_count(grammar: &Grammar) -> usize {
    grammar.named_rules().map(|rule| symbols_in(&grammar.definition(rule)).len()).sum()
}
