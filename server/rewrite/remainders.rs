//! Gives the text of an inlined rule a name again, as far as it has come through unchanged.
//!
//!     stmt  : table | view ;                      stmt       : 'create' (table_rest | view_rest) ;
//!     table : 'create' 'table' ID body ;    =>    table_rest : 'table' ID body ;
//!     view  : 'create' 'view' ID query ;          view_rest  : 'view' ID query ;
//!
//! Naming a piece of a rule changes no decision of an LL(1) parser, so this can follow any repair. If the inlined
//! rule is still used, it shares the new rule, and its text stands only once.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::Draft;
use super::naming::{Naming, Purpose};
use super::outcome::{Orphans, live_rules};
use super::terms::{
    Alternatives, choice_of, for_each_term, group_of, length, reference, regrouped, sequence_of, size,
};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Sequence, Term};

/// A smaller piece reads better in place.
const MIN_SIZE: usize = 3;
/// A rule that is still used is cut in two only to spare a copy of this size.
const MIN_SHARED_SIZE: usize = 7;
/// Bounds the search, which is quadratic.
const MAX_RULE_SIZE: usize = 400;

/// Names the remainders of the rules in `draft.inlinings` from `first_inlining` on.
pub fn name(draft: &mut Draft, first_inlining: usize, budget: &mut Budget) -> Result<(), Exhausted> {
    // A textbook's `A'` would say less than the text itself.
    if draft.source.naming == Naming::Primes || draft.inlinings.len() == first_inlining {
        return Ok(());
    }
    let (mut order, mut users) = (Vec::new(), BTreeMap::<RuleId, BTreeSet<RuleId>>::new());
    for &(inlined, user) in &draft.inlinings[first_inlining..] {
        if !draft.is_added(inlined) && draft.origin(user) != inlined {
            if !users.contains_key(&inlined) {
                order.push(inlined);
            }
            users.entry(inlined).or_default().insert(draft.origin(user));
        }
    }
    let mut families = BTreeMap::<RuleId, Vec<RuleId>>::new();
    for rule in draft.defined_rules().into_iter().filter(|rule| !draft.greedy.contains_key(rule)) {
        families.entry(draft.origin(rule)).or_default().push(rule);
    }
    let is_live = live_rules(draft, Orphans::Dropped);
    for rule in order {
        // Labels are matched to the new alternatives of their own rule, and would not find a remainder.
        if draft.source.grammar.has_annotations(rule) || size(&draft.definition(rule)) > MAX_RULE_SIZE {
            continue;
        }
        let hosts: Vec<_> =
            reached(&users, rule).iter().filter_map(|user| families.get(user)).flatten().copied().collect();
        let size_of_hosts: usize = hosts.iter().map(|&host| size(&draft.definition(host))).sum();
        budget.spend(size_of_hosts * draft.definition(rule).len())?;
        let first_added = draft.upcoming(0).index();
        let min_size = if is_live[rule] { MIN_SHARED_SIZE } else { MIN_SIZE };
        Remainders { draft, rule, hosts, min_size }.name_all();
        families.entry(rule).or_default().extend((first_added..draft.upcoming(0).index()).map(RuleId::new));
    }
    draft.analyse_added_rules(budget)
}

/// The rules that `rule` was inlined into, directly or as a part of another.
fn reached(users: &BTreeMap<RuleId, BTreeSet<RuleId>>, rule: RuleId) -> BTreeSet<RuleId> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![rule]);
    while let Some(inlined) = pending.pop() {
        let direct = users.get(&inlined).into_iter().flatten();
        pending.extend(direct.filter(|&&user| user != rule && reached.insert(user)));
    }
    reached
}

struct Remainders<'r, 'a> {
    draft: &'r mut Draft<'a>,
    /// The inlined rule.
    rule: RuleId,
    /// The rules that may hold copies of its text.
    hosts: Vec<RuleId>,
    min_size: usize,
}

impl Remainders<'_, '_> {
    fn name_all(&mut self) {
        let whole: Alternatives =
            self.draft.definition(self.rule).iter().cloned().flat_map(choice_of).collect();
        let named = self.name_alternatives(&whole, "other");
        for sequence in whole.iter().filter(|sequence| !named.contains(sequence)) {
            if !self.name_suffix(sequence)
                && let [_, .., Term::Group(last)] = &sequence[..]
            {
                self.name_alternatives(&last.alternatives, "rest");
            }
        }
    }

    /// Names the longest proper suffix of `sequence` that a host has.
    fn name_suffix(&mut self, sequence: &[Term]) -> bool {
        let copies = self.choices_of_hosts().concat();
        let is_copied = |suffix: &&[Term]| copies.iter().any(|copy| position(copy, suffix).is_some());
        let suffixes = (1..sequence.len()).map(|start| &sequence[start..]);
        let Some(suffix) = suffixes.take_while(|suffix| length(suffix) >= self.min_size).find(is_copied)
        else {
            return false;
        };
        let added = self.add(choice_of(suffix.to_vec()), "rest");
        self.replace(&|mut choice| {
            for sequence in &mut choice {
                while let Some(start) = position(sequence, suffix) {
                    sequence.splice(start..start + suffix.len(), [reference(added)]);
                }
            }
            choice
        });
        true
    }

    /// Names the most alternatives of `own` that stand together in a host, and returns them.
    fn name_alternatives(&mut self, own: &[Sequence], word: &str) -> Alternatives {
        let shared_with = |copy: &Alternatives| -> Alternatives {
            own.iter().filter(|sequence| !sequence.is_empty() && copy.contains(sequence)).cloned().collect()
        };
        let largest = self.choices_of_hosts().iter().map(shared_with).max_by_key(|shared| size(shared));
        let Some(shared) = largest.filter(|shared| shared.len() > 1 && size(shared) > self.min_size) else {
            return Alternatives::new();
        };
        let added = self.add(shared.clone(), word);
        self.replace(&|mut choice| {
            if shared.iter().all(|sequence| choice.contains(sequence))
                && let Some(first) = choice.iter().position(|sequence| shared.contains(sequence))
            {
                choice.retain(|sequence| !shared.contains(sequence));
                choice.insert(first, vec![reference(added)]);
            }
            choice
        });
        shared
    }

    fn add(&mut self, choice: Alternatives, word: &str) -> RuleId {
        let added = self.draft.add_named(self.rule, Purpose::Remainder, word.into());
        let choice = if choice.iter().any(Vec::is_empty) { vec![sequence_of(choice)] } else { choice };
        self.draft.define(added, choice);
        added
    }

    /// The definitions of the hosts, and the bodies of their groups.
    fn choices_of_hosts(&self) -> Vec<Alternatives> {
        let mut choices = Vec::new();
        for &host in &self.hosts {
            let definition = self.draft.definition(host);
            choices.push(definition.to_vec());
            for_each_term(&definition, &mut |term| {
                choices.extend(group_of(term).map(|group| group.alternatives.clone()));
            });
        }
        choices
    }

    /// Applies `edit` to every choice of the hosts and of the inlined rule.
    fn replace(&mut self, edit: &dyn Fn(Alternatives) -> Alternatives) {
        for &rule in self.hosts.iter().chain([&self.rule]) {
            let before = self.draft.definition(rule);
            let after = edited(&before, edit);
            if after[..] != before[..] {
                self.draft.define(rule, after);
            }
        }
    }
}

fn edited(choice: &[Sequence], edit: &dyn Fn(Alternatives) -> Alternatives) -> Alternatives {
    let inner = |term: &Term| match term {
        Term::Group(group) => regrouped(group, edited(&group.alternatives, edit)),
        Term::Symbol(_) => vec![term.clone()],
    };
    edit(choice.to_vec()).iter().map(|sequence| sequence.iter().flat_map(inner).collect()).collect()
}

fn position(sequence: &[Term], piece: &[Term]) -> Option<usize> {
    sequence.windows(piece.len()).position(|window| window == piece)
}
