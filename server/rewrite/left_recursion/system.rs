//! A left-recursive group as a system of left-linear equations, with no hidden recursion.
//!
//! Each alternative either starts with a member of the group, or cannot begin with one at all. To get there,
//! EBNF groups at the left edge are expanded, and a nullable prefix is split into its non-empty and empty case.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::common::{Budget, Exhausted};
use crate::grammar::{Repetition, RuleId, Sequence, Term};
use crate::rewrite::draft::Draft;
use crate::rewrite::nonempty::NonEmptyRules;
use crate::rewrite::terms::{
    Alternatives, distinct, is_loop, joined, length, reference, repeat, rule_of, rules_in, size,
};

pub struct System {
    pub rows: Vec<Row>,
    /// The row of each member, and of each member's non-empty rule.
    pub row_of: FxHashMap<RuleId, usize>,
}

pub struct Row {
    /// The member.
    pub member: RuleId,
    /// What the equation defines: the member, or its non-empty rule.
    pub rule: RuleId,
    pub equation: Equation,
    /// Whether the member is used anywhere but at the left edge of the group.
    pub is_needed: bool,
}

/// For each row that alternatives start with, what follows it. `None` holds the base cases.
pub type Equation = BTreeMap<Option<usize>, Alternatives>;

impl System {
    pub fn new(
        draft: &mut Draft,
        nonempty_rules: &mut NonEmptyRules,
        group: &[RuleId],
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let row_of = group.iter().copied().zip(0..).collect();
        let mut exposer = Exposer { draft, nonempty_rules, row_of, budget, splits_members: false };
        let mut rows = exposer.rows(group)?;
        if exposer.hides_behind_a_member(&rows) {
            exposer.splits_members = true;
            rows = exposer.rows(group)?;
        }
        let mut system = Self { rows, row_of: exposer.row_of };
        system.row_of.extend(system.rows.iter().map(|row| row.rule).zip(0..));
        system.mark_needed(draft);
        Ok(system)
    }

    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| equation_size(&row.equation)).sum()
    }

    /// An equation as the alternatives of a rule.
    pub fn alternatives(&self, equation: &Equation) -> Alternatives {
        let mut choice = Alternatives::new();
        for (head, tails) in equation {
            let head: Sequence = head.iter().map(|&row| reference(self.rows[row].rule)).collect();
            choice.extend(tails.iter().map(|tail| joined(&head, tail)));
        }
        choice
    }

    fn mark_needed(&mut self, draft: &Draft) {
        let mut uses_within = vec![0; self.rows.len()];
        let mut is_in_a_tail = vec![false; self.rows.len()];
        for row in &self.rows {
            let members_in = |choice: &[Sequence]| rules_in(choice).filter_map(|rule| self.row_of.get(&rule));
            for &used in members_in(&draft.definition(row.member)) {
                uses_within[used] += 1;
            }
            for &used in row.equation.values().flat_map(|tails| members_in(tails)) {
                is_in_a_tail[used] = true;
            }
        }
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.is_needed |= is_in_a_tail[index]
                || draft.keeps_rules
                || draft.is_start(row.member)
                || draft.use_count(row.member) > uses_within[index];
        }
        if !self.rows.iter().any(|row| row.is_needed) {
            self.rows[0].is_needed = true;
        }
    }
}

pub fn equation_size(equation: &Equation) -> usize {
    equation.iter().map(|(head, tails)| size(tails) + usize::from(head.is_some())).sum()
}

struct Exposer<'e, 'a> {
    draft: &'e mut Draft<'a>,
    nonempty_rules: &'e mut NonEmptyRules,
    row_of: FxHashMap<RuleId, usize>,
    budget: &'e mut Budget,
    /// Whether the equations are about the members without ε.
    splits_members: bool,
}

type Exposed = Vec<(Option<usize>, Sequence)>;

impl Exposer<'_, '_> {
    fn rows(&mut self, group: &[RuleId]) -> Result<Vec<Row>, Exhausted> {
        let mut rows = Vec::new();
        for &member in group {
            let is_needed = self.nonempty_rules.has_rule(member);
            let is_split = self.splits_members && self.draft.rule_is_nullable(member);
            let rule = if is_split { self.nonempty_rules.rule(self.draft, member) } else { member };
            let mut equation = Equation::new();
            for sequence in self.draft.definition(member).iter() {
                for (head, tail) in self.sequence(sequence, is_split)? {
                    equation.entry(head).or_default().push(tail);
                }
            }
            for tails in equation.values_mut() {
                *tails = distinct(std::mem::take(tails));
            }
            rows.push(Row { member, rule, equation, is_needed });
        }
        Ok(rows)
    }

    /// As in `A -> A A x | ε`, where solving for the first `A` would expose the second.
    fn hides_behind_a_member(&self, rows: &[Row]) -> bool {
        rows.iter().flat_map(|row| &row.equation).any(|(head, tails)| {
            head.is_some_and(|head| self.draft.rule_is_nullable(rows[head].member))
                && tails.iter().any(|tail| self.begins_with_member(tail))
        })
    }

    fn sequence(&mut self, sequence: &[Term], without_empty: bool) -> Result<Exposed, Exhausted> {
        let mut exposed = Exposed::new();
        let mut rest = sequence;
        while self.begins_with_member(rest) {
            let (term, after) = (&rest[0], &rest[1..]);
            for (head, tail) in self.term(term)? {
                self.budget.spend(1 + length(&tail) + length(after))?;
                exposed.push((head, joined(&tail, after)));
            }
            let stands_for_empty_too = !self.splits_members && self.member(term).is_some();
            if stands_for_empty_too || !self.draft.term_is_nullable(term) {
                return Ok(exposed);
            }
            rest = after;
        }
        let mut bases = vec![rest.to_vec()];
        if without_empty {
            bases = self.nonempty_rules.choice(self.draft, &bases, self.budget)?;
        }
        exposed.extend(bases.into_iter().map(|base| (None, base)));
        Ok(exposed)
    }

    /// The non-empty derivations of a term, by the member that they start with.
    fn term(&mut self, term: &Term) -> Result<Exposed, Exhausted> {
        match term {
            _ if self.member(term).is_some() => Ok(vec![(self.member(term), Vec::new())]),
            Term::Group(group) if self.begins_with_member(std::slice::from_ref(term)) => {
                let mut again = Sequence::new();
                if is_loop(group.repetition) {
                    again = repeat(group.alternatives.clone(), Repetition::ZeroOrMore);
                }
                let mut exposed = Exposed::new();
                for sequence in &group.alternatives {
                    for (head, tail) in self.sequence(sequence, true)? {
                        self.budget.spend(length(&again))?;
                        exposed.push((head, joined(&tail, &again)));
                    }
                }
                Ok(exposed)
            }
            _ => Ok(self
                .nonempty_rules
                .term(self.draft, term, self.budget)?
                .map(|base| (None, base))
                .into_iter()
                .collect()),
        }
    }

    fn member(&self, term: &Term) -> Option<usize> {
        self.row_of.get(&rule_of(term)?).copied()
    }

    fn begins_with_member(&self, sequence: &[Term]) -> bool {
        let mut found = false;
        self.draft.for_each_corner(sequence, &mut |symbol| {
            found |= symbol.nonterminal().is_some_and(|rule| self.row_of.contains_key(&rule));
        });
        found
    }
}
