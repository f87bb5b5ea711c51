//! Turns groups, options and loops into plain rules.
//!
//! Rewrites work in EBNF whatever the notation, and this is their last step for a textbook file. It adds
//! no conflict: each new rule makes the same choice as its group. Equal groups share a rule, which is
//! safe because a choice that one token decides in each of two contexts is decided in their union.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::naming::Purpose;
use super::terms::{Alternatives, choice_of, distinct, group_of, is_loop, joined, reference};
use crate::grammar::{Group, Repetition, RuleId, Sequence, Term};

pub struct Flattener<'d, 'a> {
    draft: &'d mut Draft<'a>,
    /// Groups that stay as they are.
    spared: FxHashSet<Group>,
    rules: FxHashMap<Group, RuleId>,
}

impl<'d, 'a> Flattener<'d, 'a> {
    pub fn new(draft: &'d mut Draft<'a>, spared: FxHashSet<Group>) -> Self {
        Self { draft, spared, rules: FxHashMap::default() }
    }

    /// Flattens the alternatives of a rule, except those in `kept`.
    pub fn flatten(&mut self, rule: RuleId, kept: &[Sequence]) {
        let definition = self.draft.definition(rule);
        let kept: FxHashSet<_> = kept.iter().collect();
        let flat = match &definition[..] {
            [sequence] if !kept.contains(sequence) => match &sequence[..] {
                [Term::Group(group)]
                    if group.repetition == Repetition::ZeroOrMore && self.must_flatten(group) =>
                {
                    self.rules.entry(group.clone()).or_insert(rule);
                    self.body(rule, group)
                }
                _ => self.choice(rule, &definition, &kept),
            },
            _ => self.choice(rule, &definition, &kept),
        };
        self.draft.define(rule, flat);
    }

    fn choice(&mut self, parent: RuleId, choice: &[Sequence], kept: &FxHashSet<&Sequence>) -> Alternatives {
        let mut heads: FxHashSet<Term> =
            choice.iter().filter_map(|sequence| sequence.first().cloned()).collect();
        let mut flat = Alternatives::new();
        for sequence in choice {
            if kept.contains(sequence) {
                flat.push(sequence.clone());
            } else if let Some(spread) = self.spread(sequence, &mut heads) {
                flat.extend(self.choice(parent, &spread, kept));
            } else {
                flat.push(self.sequence(parent, sequence));
            }
        }
        distinct(flat)
    }

    /// Distributes `(a | b) c` to `a c | b c`, if that is no longer than a rule for the group and creates
    /// no common prefix.
    fn spread(&self, sequence: &[Term], heads: &mut FxHashSet<Term>) -> Option<Alternatives> {
        let (head, rest) = sequence.split_first()?;
        let group = group_of(head).filter(|group| self.must_flatten(group) && !is_loop(group.repetition))?;
        let beginnings = choice_of(vec![head.clone()]);
        let is_short = rest.len() <= 1 || (beginnings.len() - 1) * rest.len() <= 4;
        let spread: Alternatives = beginnings.iter().map(|beginning| joined(beginning, rest)).collect();
        let new_heads = || spread.iter().filter_map(|sequence| sequence.first());
        let repeats_a_head = group.repetition == Repetition::Optional
            && new_heads().filter(|&head| Some(head) == rest.first()).count() > 1;
        if !is_short || repeats_a_head || new_heads().any(|head| heads.contains(head)) {
            return None;
        }
        heads.extend(new_heads().cloned());
        Some(spread)
    }

    fn sequence(&mut self, parent: RuleId, sequence: &[Term]) -> Sequence {
        let mut flat = Sequence::new();
        for term in sequence {
            match group_of(term).filter(|group| self.must_flatten(group)) {
                Some(group) => flat.extend(self.group(parent, group)),
                None => flat.push(term.clone()),
            }
        }
        flat
    }

    fn group(&mut self, parent: RuleId, group: &Group) -> Sequence {
        let with = |repetition| Group { alternatives: group.alternatives.clone(), repetition };
        match (group.repetition, &group.alternatives[..]) {
            (Repetition::Once, [only]) => self.sequence(parent, only),
            (Repetition::OneOrMore, _) => {
                let once = self.group(parent, &with(Repetition::Once));
                joined(&once, &self.group(parent, &with(Repetition::ZeroOrMore)))
            }
            _ => vec![reference(self.rule_for(parent, group))],
        }
    }

    fn rule_for(&mut self, parent: RuleId, group: &Group) -> RuleId {
        if let Some(&rule) = self.rules.get(group) {
            return rule;
        }
        let purpose = if is_loop(group.repetition) { Purpose::Tail } else { Purpose::Rest };
        let rule = self.draft.add(parent, purpose);
        self.rules.insert(group.clone(), rule);
        let body = self.body(rule, group);
        self.draft.define(rule, body);
        rule
    }

    /// The alternatives of the rule that stands for a group, an option or a `*` loop.
    fn body(&mut self, rule: RuleId, group: &Group) -> Alternatives {
        let again: Sequence = is_loop(group.repetition).then(|| reference(rule)).into_iter().collect();
        let rounds = group.alternatives.iter().filter(|sequence| again.is_empty() || !sequence.is_empty());
        let exit = (group.repetition != Repetition::Once).then(Vec::new);
        let choice: Alternatives = rounds.map(|sequence| joined(sequence, &again)).chain(exit).collect();
        self.choice(rule, &choice, &FxHashSet::default())
    }

    fn must_flatten(&self, group: &Group) -> bool {
        !self.spared.contains(group)
    }
}
