//! For each conflict, a counterexample and the lookahead that it requires, within one budget.
//!
//! The work goes in rounds, the cheapest and most useful first. So in a file with thousands of conflicts,
//! each gets a counterexample before any gets an ambiguity search.

use super::ambiguity_search::Proof;
use super::{Counterexample, CounterexampleFinder, Pump};
use crate::analysis::Conflict;
use crate::analysis::fair_budget::{divide, divide_and_retry};
use crate::analysis::lookahead::{Depth, Overlap, Strength};
use crate::common::{Budget, Exhausted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// `None` if unproductive rules leave fewer than two sentences.
    pub example: Result<Option<Counterexample>, Exhausted>,
    pub verdict: RequiredLookahead,
    /// The shortest example, where `example` is an ambiguous one.
    pub plain: Option<Box<Counterexample>>,
}

impl Finding {
    /// The nonunifying counterexample, if it has a shorter prefix than the unifying one.
    pub fn shorter(&self) -> Option<&Counterexample> {
        let witness = self.example.as_ref().ok()?.as_ref()?;
        self.plain.as_deref().filter(|plain| plain.prefix.length < witness.prefix.length)
    }
}

/// How much lookahead decides a choice, under full LL(k).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RequiredLookahead {
    DecidedBy(usize),
    /// No k decides it: the counterexample has two trees.
    Ambiguous,
    /// No k decides it: two productions share prefixes of any length.
    Pumped(Pump),
    /// No k up to the limit decides it, and nothing is proved about a greater k.
    Beyond(Overlap),
    OutOfBudget,
}

/// The step limits of one choice, for each analysis.
const STEPS_FOR_AN_EXAMPLE: u64 = 4_000_000;
pub(super) const STEPS_FOR_A_DEPTH: u64 = 1_000_000;
pub(super) const STEPS_FOR_A_PROOF: u64 = 300_000;

/// The budget for the proofs of `count` choices. A search that succeeds is nearly always short, and one that
/// fails uses all that it is given.
pub(super) fn steps_for_proofs(count: usize) -> u64 {
    STEPS_FOR_A_PROOF + 16_000 * count as u64
}

impl CounterexampleFinder<'_> {
    /// `conflicts` are those of a parser with `k` tokens of lookahead, and up to `max_k` are tried.
    pub fn findings(
        &mut self,
        conflicts: &[Conflict],
        k: usize,
        max_k: usize,
        budget: &mut Budget,
    ) -> Vec<Finding> {
        let cases = budget.share(budget.remaining() / 2, |budget| {
            divide_and_retry(conflicts, STEPS_FOR_AN_EXAMPLE, budget, |conflict, budget| {
                let overlaps = self.lookahead.sample_overlaps(conflict, k, budget)?;
                Ok((self.example(conflict.rule, &overlaps, budget)?, overlaps))
            })
        });

        let depths = budget.share(budget.remaining() / 2, |budget| {
            divide_and_retry(conflicts, STEPS_FOR_A_DEPTH, budget, |conflict, budget| {
                self.lookahead.depth(conflict, Strength::Full, max_k, budget)
            })
        });
        let (mut findings, mut open) = (Vec::new(), Vec::new());
        for ((conflict, case), depth) in conflicts.iter().zip(cases).zip(depths) {
            let (example, overlaps) =
                case.map_or((Err(Exhausted), Vec::new()), |(example, overlaps)| (Ok(example), overlaps));
            let verdict = match depth {
                Ok(Depth::Exactly(k)) => RequiredLookahead::DecidedBy(k),
                _ => {
                    open.push((findings.len(), conflict, overlaps, depth));
                    RequiredLookahead::OutOfBudget
                }
            };
            findings.push(Finding { example, verdict, plain: None });
        }
        budget.share(steps_for_proofs(open.len()), |budget| {
            divide(open, STEPS_FOR_A_PROOF, budget, |(index, conflict, overlaps, depth), budget| {
                let finding = &mut findings[index];
                let witness;
                (finding.verdict, witness) = self.required_lookahead(conflict, &overlaps, depth, k, budget);
                let Some(witness) = witness else { return };
                let plain = std::mem::replace(&mut finding.example, Ok(Some(witness)));
                finding.plain = plain.ok().flatten().map(Box::new);
                if let Some(length) = finding.shorter().map(|shorter| shorter.prefix.length)
                    && let Some(Proof::Ambiguous(nearer)) =
                        self.prove(conflict, &overlaps, k, Some(length), budget)
                {
                    finding.example = Ok(Some(*nearer));
                }
            })
        });
        findings
    }

    /// The required lookahead, and the counterexample if that is [`RequiredLookahead::Ambiguous`].
    pub(super) fn required_lookahead(
        &self,
        conflict: &Conflict,
        overlaps: &[Overlap],
        depth: Result<Depth, Exhausted>,
        k: usize,
        budget: &mut Budget,
    ) -> (RequiredLookahead, Option<Counterexample>) {
        let (deepest, unproved) = match depth {
            Ok(Depth::Exactly(k)) => return (RequiredLookahead::DecidedBy(k), None),
            Ok(Depth::Beyond(overlap)) => (Some(overlap.clone()), RequiredLookahead::Beyond(overlap)),
            Err(Exhausted) => (None, RequiredLookahead::OutOfBudget),
        };
        let overlaps: Vec<_> = overlaps.iter().cloned().chain(deepest).collect();
        match self.prove(conflict, &overlaps, k, None, budget) {
            Some(Proof::Ambiguous(witness)) => (RequiredLookahead::Ambiguous, Some(*witness)),
            Some(Proof::Pumped(pump)) => (RequiredLookahead::Pumped(pump), None),
            None => (unproved, None),
        }
    }
}
