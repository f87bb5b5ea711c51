//! Finds an alternative that another alternative derives, and that therefore adds no sentence.
//!
//! The special alternative is parsed as a sentential form of the general one, top-down and with a memo
//! table. The test is sound but not complete: a group of the special one only matches an equal group.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Sequence, Term};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{is_loop, may_be_skipped};

/// The index of an alternative of `rule` that another one derives, and the index of that other one.
pub fn find(draft: &Draft, rule: RuleId, choice: &[Sequence], budget: &mut Budget) -> Option<(usize, usize)> {
    const MAX_ALTERNATIVES: usize = 64;
    const STEPS: u64 = 4000;
    if choice.len() < 2 || choice.len() > MAX_ALTERNATIVES {
        return None;
    }
    // A phrase of the rule inside the general alternative is shorter than the whole, so by induction it does not
    // need the special one. Only left recursion could make it as long.
    let closed = is_left_recursive(draft, rule).then_some(rule);
    let firsts: Vec<_> = choice.iter().map(|sequence| draft.first(sequence)).collect();
    budget.share(STEPS, |budget| {
        for (special, input) in choice.iter().enumerate().rev().filter(|(_, input)| !input.is_empty()) {
            let mut parser = Parser { draft, closed, input, memo: FxHashMap::default(), depth: 0, budget };
            for (general, sequence) in choice.iter().enumerate() {
                if general != special
                    && firsts[special].is_subset(&firsts[general])
                    && parser.sequence(sequence, 0).ok()?.contains(&input.len())
                {
                    return Some((special, general));
                }
            }
        }
        None
    })
}

fn is_left_recursive(draft: &Draft, rule: RuleId) -> bool {
    if draft.source.analysis.left_recursive_group(draft.origin(rule)).is_none() {
        return false;
    }
    let (mut pending, mut seen) = (vec![rule], FxHashSet::default());
    while let Some(next) = pending.pop() {
        pending.extend(draft.corners(next).into_iter().filter(|&corner| seen.insert(corner)));
    }
    seen.contains(&rule)
}

/// The positions in the input at which a match can end.
type Ends = BTreeSet<usize>;

struct Parser<'p, 'a> {
    draft: &'p Draft<'a>,
    /// A rule that is never expanded.
    closed: Option<RuleId>,
    input: &'p [Term],
    memo: FxHashMap<(RuleId, usize), Ends>,
    depth: usize,
    budget: &'p mut Budget,
}

impl Parser<'_, '_> {
    fn choice(&mut self, choice: &[Sequence], start: usize) -> Result<Ends, Exhausted> {
        let mut ends = Ends::new();
        for sequence in choice {
            ends.extend(self.sequence(sequence, start)?);
        }
        Ok(ends)
    }

    fn sequence(&mut self, sequence: &[Term], start: usize) -> Result<Ends, Exhausted> {
        let mut ends = Ends::from([start]);
        for term in sequence {
            for start in std::mem::take(&mut ends) {
                ends.extend(self.term(term, start)?);
            }
        }
        Ok(ends)
    }

    fn term(&mut self, term: &Term, start: usize) -> Result<Ends, Exhausted> {
        const MAX_DEPTH: usize = 64;
        self.budget.spend(1)?;
        let mut ends = Ends::new();
        if self.input.get(start) == Some(term) {
            ends.insert(start + 1);
        }
        if self.depth == MAX_DEPTH {
            return Ok(ends);
        }
        self.depth += 1;
        match term {
            Term::Symbol(symbol) => {
                if let Some(rule) = symbol.nonterminal().filter(|&rule| self.may_expand(rule, start)) {
                    ends.extend(self.rule(rule, start)?);
                }
            }
            Term::Group(group) => {
                let mut pending = vec![start];
                let mut rounds = Ends::new();
                while let Some(from) = pending.pop() {
                    for end in self.choice(&group.alternatives, from)? {
                        if rounds.insert(end) && is_loop(group.repetition) {
                            pending.push(end);
                        }
                    }
                }
                ends.extend(rounds);
                if may_be_skipped(group.repetition) {
                    ends.insert(start);
                }
            }
        }
        self.depth -= 1;
        Ok(ends)
    }

    fn may_expand(&self, rule: RuleId, start: usize) -> bool {
        let can_start = || self.draft.first(&self.input[start..]).intersects(self.draft.first_of_rule(rule));
        Some(rule) != self.closed && (self.draft.rule_is_nullable(rule) || can_start())
    }

    fn rule(&mut self, rule: RuleId, start: usize) -> Result<Ends, Exhausted> {
        if let Some(ends) = self.memo.get(&(rule, start)) {
            return Ok(ends.clone());
        }
        // The empty entry cuts off left recursion.
        self.memo.insert((rule, start), Ends::new());
        let ends = self.choice(&self.draft.definition(rule), start)?;
        self.memo.insert((rule, start), ends.clone());
        Ok(ends)
    }
}
