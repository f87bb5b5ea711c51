//! From a finished draft to a [`Rewrite`]: drops what is no longer used, shapes the rest for the
//! notation, names the new rules, and moves each `%prefer` to where its conflict went.

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::added_rules::{self, AddedRule};
use super::annotations::{self, Annotations, Carried};
use super::draft::Draft;
use super::naming::Purpose;
use super::plain::Flattener;
use super::terms::{
    Alternatives, for_each_term, group_of, reference, rules_in, sequence_of, size, substituted,
    with_plus_loops,
};
use super::{Form, Refusal};
use crate::analysis::Analysis;
use crate::common::english;
use crate::grammar::{Grammar, PerRule, Preference, RuleId, Sequence};

/// The difference between a grammar and its rewritten form. Ids are those of the source, and the ids
/// of added rules lie beyond them.
#[derive(Clone, Debug, Default)]
pub struct Rewrite {
    pub changed: Vec<(RuleId, Alternatives)>,
    /// In the order in which they should stand.
    pub added: Vec<AddedRule>,
    pub removed: Vec<RuleId>,
    /// How many of those have no remainder that keeps a rule.
    pub lost_count: usize,
    /// Those of the new alternatives, by rule and index. An unchanged alternative keeps its own.
    pub annotations: BTreeMap<(RuleId, usize), Annotations>,
    /// Whether a label or a `%as` is gone.
    pub loses_labels: bool,
    pub added_preferences: Vec<Preference>,
    pub removed_preferences: Vec<Preference>,
    pub lookahead: Option<LookaheadSetting>,
    /// What was done, a sentence each.
    pub steps: Vec<String>,
    /// What could not be done.
    pub refusals: Vec<Refusal>,
}

/// The argument of a new `%lookahead` line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookaheadSetting {
    Tokens(usize),
    Adaptive,
}

impl fmt::Display for LookaheadSetting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tokens(count) => count.fmt(formatter),
            Self::Adaptive => formatter.write_str("*"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A changed alternative has no groups.
    Plain,
    /// A changed alternative has only the groups that the author wrote.
    TailRules,
    Ebnf,
    AsItIs,
}

/// What happens to the rules that the start symbols no longer reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Orphans {
    Kept,
    Dropped,
    /// Only those that were left-recursive go.
    DroppedFromCycles,
    /// Those that were unreachable before go too.
    DroppedWithAllUnreachable,
}

impl From<Form> for Shape {
    fn from(form: Form) -> Self {
        match form {
            Form::Plain => Self::Plain,
            Form::Ebnf => Self::Ebnf,
        }
    }
}

impl Rewrite {
    pub fn is_empty(&self) -> bool {
        self.changed.is_empty()
            && self.removed.is_empty()
            && self.added_preferences.is_empty()
            && self.lookahead.is_none()
    }

    /// The rewritten grammar, and the id that each added rule has in it.
    pub fn applied_to(&self, source: &Grammar) -> (Grammar, FxHashMap<RuleId, RuleId>) {
        let mut grammar = source.clone();
        let mut edit = grammar.edit();
        let ids: FxHashMap<_, _> = self.added.iter().map(|rule| (rule.id, edit.rule(&rule.name))).collect();
        let new_id = |rule| ids.get(&rule).copied().unwrap_or(rule);
        let renamed =
            |sequence: &Sequence| substituted(sequence, &|rule| Some(vec![reference(*ids.get(&rule)?)]));
        for (rule, choice) in self.definitions() {
            edit.define(new_id(rule), &choice.iter().map(renamed).collect::<Alternatives>());
        }
        for &rule in self.removed.iter() {
            edit.remove(rule);
        }
        edit.finish();
        let preferences = &mut grammar.directives.preferences;
        let removed: FxHashSet<_> = self.removed_preferences.iter().collect();
        preferences.retain(|preference| !removed.contains(preference));
        preferences
            .extend(self.added_preferences.iter().map(|&old| Preference { rule: new_id(old.rule), ..old }));
        (grammar, ids)
    }

    /// The changed rules, then the added ones.
    pub fn definitions(&self) -> impl Iterator<Item = (RuleId, &Alternatives)> {
        let changed = self.changed.iter().map(|(rule, choice)| (*rule, choice));
        changed.chain(self.added.iter().map(|rule| (rule.id, &rule.alternatives)))
    }

    pub(super) fn of(mut draft: Draft, shape: Shape, orphans: Orphans) -> Self {
        let is_live = live_rules(&draft, orphans);
        let grammar = draft.source.grammar;
        let removed: Vec<_> = grammar.named_rules().filter(|&rule| !is_live[rule]).collect();
        let mut live = draft.defined_rules();
        live.retain(|&rule| is_live[rule]);
        reshape(&mut draft, &live, shape);

        let mut rewrite = Self::default();
        for rule in live.into_iter().filter(|&rule| !draft.is_added(rule)) {
            let choice = draft.definition(rule).to_vec();
            if choice != draft.original(rule) {
                rewrite.changed.push((rule, choice));
            }
        }
        rewrite.added = added_rules::collect(&draft, &rewrite.changed);
        draft.forget_steps_of(&removed);
        rewrite.steps = draft.steps.iter().map(|step| step.text.clone()).collect();
        let remainders =
            rewrite.added.iter().filter(|rule| draft.purpose(rule.id) == Some(Purpose::Remainder));
        let with_remainder: FxHashSet<_> = remainders.map(|rule| rule.origin).collect();
        let (shortened, lost): (Vec<_>, Vec<_>) =
            removed.iter().partition(|rule| with_remainder.contains(rule));
        rewrite.lost_count = lost.len();
        if !removed.is_empty() {
            rewrite.steps.push(describe_removal(&draft, lost, shortened));
        }
        rewrite.removed = removed;
        rewrite.carry_annotations(&draft);
        rewrite.move_preferences(&draft);
        Self { refusals: draft.refusals, ..rewrite }
    }

    fn carry_annotations(&mut self, draft: &Draft) {
        const MAX_SHOWN: usize = 6;
        let Carried { annotations, lost_labels, lost_precedence } = annotations::carry(draft, self);
        self.annotations = annotations;
        if !lost_precedence.is_empty() {
            let rules = draft.list(lost_precedence);
            self.steps.push(format!(
                "Dropped the `%prec` of rewritten alternatives in {rules}; check how they group"
            ));
        }
        if !lost_labels.is_empty() {
            let rules = draft.list(lost_labels.iter().map(|(rule, _)| *rule));
            let labels =
                english::listed(lost_labels.iter().map(|(_, text)| format!("`{text}`")), MAX_SHOWN, "and");
            self.steps.push(format!(
                "Dropped {labels} from {rules}, since the new alternatives have no place for that"
            ));
            self.loses_labels = true;
        }
    }

    fn move_preferences(&mut self, draft: &Draft) {
        let source = draft.source;
        let mut successors = FxHashMap::<RuleId, Vec<RuleId>>::default();
        for rule in self.added.iter() {
            successors.entry(rule.origin).or_default().push(rule.id);
        }
        for &(inlined, user) in &draft.inlinings {
            let with_helpers = [&[user][..], successors.get(&user).map_or(&[][..], Vec::as_slice)].concat();
            successors.entry(inlined).or_default().extend(with_helpers);
        }
        let removed: FxHashSet<_> = self.removed.iter().copied().collect();
        let changed: FxHashSet<_> = self.changed.iter().map(|(rule, _)| *rule).collect();
        let mut affected = source.grammar.directives.preferences.clone();
        let mut known: FxHashSet<_> = affected.iter().copied().collect();
        affected.retain(|Preference { rule, .. }| {
            removed.contains(rule) || changed.contains(rule) || successors.contains_key(rule)
        });
        if affected.is_empty() {
            return;
        }

        self.removed_preferences =
            affected.iter().copied().filter(|old| removed.contains(&old.rule)).collect();
        let (grammar, ids) = self.applied_to(source.grammar);
        let analysis = Analysis::new(&grammar);
        for old in affected {
            let is_needed = |rule: RuleId| {
                let rule = ids.get(&rule).copied().unwrap_or(rule);
                !removed.contains(&rule)
                    && resolves_a_conflict(&grammar, &analysis, Preference { rule, ..old })
            };
            let needed: Vec<_> = successors
                .get(&old.rule)
                .into_iter()
                .flatten()
                .copied()
                .filter(|&successor| is_needed(successor))
                .collect();
            let was_needed = !needed.is_empty() || resolves_a_conflict(source.grammar, source.analysis, old);
            if was_needed && !is_needed(old.rule) && !removed.contains(&old.rule) {
                self.removed_preferences.push(old);
            }
            let moved = needed.into_iter().map(|rule| Preference { rule, ..old });
            self.added_preferences.extend(moved.filter(|&new| known.insert(new)));
        }
    }
}

fn describe_removal(draft: &Draft, lost: Vec<RuleId>, shortened: Vec<RuleId>) -> String {
    let mut sentences = Vec::new();
    if !lost.is_empty() {
        let verb = if lost.len() == 1 { "is" } else { "are" };
        sentences.push(format!("Dropped {}, which {verb} not needed", draft.list(lost)));
    }
    if !shortened.is_empty() {
        sentences
            .push(format!("Of {}, only the part that was not inlined keeps a rule", draft.list(shortened)));
    }
    sentences.join(". ")
}

fn resolves_a_conflict(
    grammar: &Grammar,
    analysis: &Analysis,
    Preference { rule, token }: Preference,
) -> bool {
    let mut choices = std::iter::once(&rule).chain(grammar.helpers(rule));
    choices.any(|&choice| analysis.contested_tokens(choice).is_some_and(|tokens| tokens.contains(token)))
}

pub fn live_rules(draft: &Draft, orphans: Orphans) -> PerRule<bool> {
    let (grammar, analysis) = (draft.source.grammar, draft.source.analysis);
    let mut is_live = PerRule::<bool>::new(draft.upcoming(0).index());
    let mark = |is_live: &mut PerRule<bool>, mut pending: Vec<RuleId>| {
        while let Some(rule) = pending.pop() {
            if std::mem::replace(&mut is_live[rule], true) {
                continue;
            }
            if draft.is_defined(rule) || draft.is_added(rule) {
                pending.extend(rules_in(&draft.definition(rule)));
            } else {
                pending.extend(grammar.rules_in(rule));
            }
        }
    };
    mark(&mut is_live, grammar.starts().to_vec());
    let stays = |&rule: &RuleId| {
        let is_spared = match orphans {
            Orphans::Kept => true,
            Orphans::Dropped => !analysis.is_reachable(rule),
            Orphans::DroppedFromCycles => {
                !analysis.is_reachable(rule) || analysis.left_recursive_group(rule).is_none()
            }
            Orphans::DroppedWithAllUnreachable => false,
        };
        !draft.removed.contains(&rule) && (is_spared || draft.is_pinned(rule))
    };
    let spared = grammar.named_rules().filter(|&rule| !is_live[rule]).filter(stays).collect();
    mark(&mut is_live, spared);
    is_live
}

fn reshape(draft: &mut Draft, rules: &[RuleId], shape: Shape) {
    let originals: Vec<_> = rules.iter().map(|&rule| draft.original(rule)).collect();
    match shape {
        Shape::Plain | Shape::TailRules => {
            let mut spared = FxHashSet::default();
            for original in originals.iter().filter(|_| shape == Shape::TailRules) {
                for_each_term(original, &mut |term| spared.extend(group_of(term).cloned()));
            }
            // A group that was copied by inlining is named after the first rule that has it. That must be the
            // rule that it came from, which is smaller than any rule with a copy.
            let mut by_size: Vec<_> = rules.iter().zip(&originals).collect();
            by_size.sort_by_cached_key(|&(&rule, _)| size(&draft.definition(rule)));
            let mut flattener = Flattener::new(draft, spared);
            for (&rule, original) in by_size {
                flattener.flatten(rule, original);
            }
        }
        Shape::Ebnf => {
            for (&rule, original) in rules.iter().zip(&originals) {
                draft.define(rule, idiomatic(&draft.definition(rule), original, draft.source.writes_plus));
            }
        }
        Shape::AsItIs => {}
    }
}

/// New alternatives get `x+` for `x x*`, and a new ε makes an option of the rule.
fn idiomatic(choice: &[Sequence], original: &[Sequence], writes_plus: bool) -> Alternatives {
    let kept: FxHashSet<_> = original.iter().collect();
    let tidy = |sequence: &Sequence| {
        if kept.contains(sequence) || !writes_plus { sequence.clone() } else { with_plus_loops(sequence) }
    };
    let choice: Alternatives = choice.iter().map(tidy).collect();
    let is_all_new = !choice.iter().any(|sequence| kept.contains(sequence));
    if is_all_new && choice.iter().any(Vec::is_empty) { vec![sequence_of(choice)] } else { choice }
}
