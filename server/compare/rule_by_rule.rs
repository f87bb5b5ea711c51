//! Proves two grammars equal one rule at a time, which suits two versions of a large grammar.
//!
//! Rules with the same name are assumed to be equal. To prove one pair, the other pairs are made opaque:
//! each is replaced by a terminal of its own. If both rules then derive the same sequences, and the same
//! holds for every pair that was opaque, all of them are equal. The proof is by induction on the size of
//! a parse tree, cut at its topmost opaque nodes.
//!
//! A pair that hides the reason for an equality is unfolded again. A pair with no proof is never opaque.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::bisimulation::{self, Equality};
use super::cfg::Cfg;
use super::forms::Forms;
use super::joint::Joint;
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, TerminalId};

/// The index of a pair of rules. The roots are the first.
type PairId = usize;

/// Whether there is a proof. One attempt on one pair may take a twentieth of the budget.
pub fn prove(joint: &Joint, budget: &mut Budget) -> Result<bool, Exhausted> {
    budget.spend(joint.cfg.size())?;
    let norms = joint.cfg.norms();
    let is_plausible = |pair: &[RuleId; 2]| {
        let [first, second] = pair.map(|rule| norms[rule].map(|(norm, _)| norm));
        first == second && (0..2).all(|side| pair[side] != joint.roots[side])
    };
    let pairs: Vec<_> =
        [joint.roots].into_iter().chain(joint.namesakes().into_iter().filter(is_plausible)).collect();
    let assumed = pairs.iter().zip(0..).flat_map(|(pair, id)| pair.map(|rule| (rule, id))).collect();
    let mut prover = Prover { joint, pairs, assumed, steps_per_attempt: budget.remaining() / 20 };

    let mut users = vec![Vec::new(); prover.pairs.len()];
    let (mut queue, mut is_queued_or_proved) = (VecDeque::from([0]), FxHashSet::from_iter([0]));
    while let Some(pair) = queue.pop_front() {
        match prover.prove_pair(pair, budget)? {
            Some(assumptions) => {
                for assumption in assumptions {
                    users[assumption].push(pair);
                    if is_queued_or_proved.insert(assumption) {
                        queue.push_back(assumption);
                    }
                }
            }
            None if pair == 0 => return Ok(false),
            // The proofs that assumed this pair must be made again without it.
            None => {
                for rule in prover.pairs[pair] {
                    prover.assumed.remove(&rule);
                }
                for user in std::mem::take(&mut users[pair]) {
                    if prover.assumed.contains_key(&prover.pairs[user][0]) && !queue.contains(&user) {
                        queue.push_back(user);
                    }
                }
            }
        }
    }
    Ok(true)
}

struct Prover<'a> {
    joint: &'a Joint,
    pairs: Vec<[RuleId; 2]>,
    /// The pair of each rule, until its proof fails.
    assumed: FxHashMap<RuleId, PairId>,
    steps_per_attempt: u64,
}

impl Prover<'_> {
    /// The pairs that the proof assumes, if there is one.
    fn prove_pair(&self, pair: PairId, budget: &mut Budget) -> Result<Option<Vec<PairId>>, Exhausted> {
        let mut unfolded = FxHashSet::default();
        loop {
            // For each opaque pair, the sides that use it.
            let mut opaque = BTreeMap::<PairId, [bool; 2]>::new();
            let (cfg, roots) = self.joint.cfg.extract(self.pairs[pair], |rule| {
                let Some(&id) = self.assumed.get(&rule).filter(|id| !unfolded.contains(*id)) else {
                    return rule.into();
                };
                opaque.entry(id).or_default()[self.joint.side_of(rule)] = true;
                TerminalId::new(self.joint.terminal_capacity + id).into()
            });
            budget.spend(4 * cfg.size())?;

            let mut to_unfold: Vec<_> =
                opaque.iter().filter(|(_, sides)| sides[0] != sides[1]).map(|(&id, _)| id).collect();
            if to_unfold.is_empty() {
                let attempt =
                    budget.share(self.steps_per_attempt, |budget| self.attempt(&cfg, roots, budget));
                to_unfold = match attempt {
                    Ok(None) => return Ok(Some(opaque.into_keys().collect())),
                    // The recursion of the rule itself is the likeliest thing to have changed.
                    _ if opaque.contains_key(&pair) => vec![pair],
                    Ok(Some(suspects)) if !suspects.is_empty() => suspects,
                    _ => return Ok(None),
                };
            }
            unfolded.extend(to_unfold);
        }
    }

    /// `None` for a proof, or else the opaque pairs near a difference.
    fn attempt(
        &self,
        cfg: &Cfg,
        roots: [RuleId; 2],
        budget: &mut Budget,
    ) -> Result<Option<Vec<PairId>>, Exhausted> {
        let (cfg, roots) =
            budget.share(budget.remaining() / 2, |budget| cfg.merge_equal_rules(roots, budget));
        if roots[0] == roots[1] {
            return Ok(None);
        }
        let mut forms = Forms::new(cfg, budget)?;
        let mut pair = roots.map(|root| forms.of_rule(root));
        let Equality::Refuted(sentence) = bisimulation::prove(&mut forms, pair, budget)? else {
            return Ok(None);
        };

        // Follow the sentence to where the two sides first expect different opaque pairs.
        let opaque = |terminal: TerminalId| terminal.index().checked_sub(self.joint.terminal_capacity);
        for position in 0..=sentence.len() {
            let [left, right] = pair.map(|form| forms.first(form));
            let differing = left.difference(&right).iter().chain(right.difference(&left).iter());
            let suspects: Vec<_> = differing.filter_map(opaque).collect();
            if !suspects.is_empty() {
                return Ok(Some(suspects));
            }
            for form in &mut pair {
                *form = forms.derivative_by_all(
                    *form,
                    sentence.get(position..=position).unwrap_or(&[]),
                    budget,
                )?;
            }
        }
        Ok(Some(sentence.into_iter().filter_map(opaque).collect()))
    }
}
