//! The least k for which a grammar is LL(k) and strong LL(k), or a proof that there is none.
//!
//! The grammar needs as much lookahead as its hardest choice, so only the choices with an LL(1) conflict are
//! examined. An overlap that `%prefer` resolves does not count.

use super::findings::{STEPS_FOR_A_DEPTH, STEPS_FOR_A_PROOF};
use super::{Counterexample, CounterexampleFinder, RequiredLookahead};
use crate::analysis::fair_budget::{divide, divide_and_retry};
use crate::analysis::lookahead::{Depth, Strength};
use crate::analysis::{Analysis, Conflict};
use crate::common::{Budget, Exhausted};
use crate::grammar::Grammar;

#[derive(Clone, Debug)]
pub struct Classification {
    pub is_left_recursive: bool,
    /// Those that one token does not decide, by rule id.
    pub choices: Vec<ClassifiedChoice>,
}

#[derive(Clone, Debug)]
pub struct ClassifiedChoice {
    pub conflict: Conflict,
    pub verdict: RequiredLookahead,
    /// The sentence with two trees, if the choice is ambiguous.
    pub witness: Option<Counterexample>,
    pub strong: Need,
    /// Whether a sentence of a start symbol proves that no k is enough.
    pub is_never: bool,
}

/// How many tokens of lookahead something needs. The greater of two needs is that of both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Tokens(usize),
    /// The budget ended.
    Unknown,
    /// More than the limit.
    More,
}

impl Classification {
    pub fn new(grammar: &Grammar, analysis: &Analysis, max_k: usize, budget: &mut Budget) -> Self {
        let is_left_recursive = !analysis.left_recursive_groups().is_empty();
        let conflicts = analysis.conflicts(grammar);
        if conflicts.is_empty() {
            return Self { is_left_recursive, choices: Vec::new() };
        }
        let mut finder = CounterexampleFinder::new(grammar, analysis);
        let mut measure = |conflict: &Conflict, strength, budget: &mut Budget| {
            finder.lookahead.depth(conflict, strength, max_k, budget)
        };
        let limit = 40 * STEPS_FOR_A_DEPTH;
        let full = budget.share(budget.remaining() / 2, |budget| {
            divide_and_retry(&conflicts, limit, budget, |conflict, budget| {
                measure(conflict, Strength::Full, budget)
            })
        });
        let measured: Vec<_> = conflicts.into_iter().zip(full).collect();
        let strong = budget.share(budget.remaining() / 2, |budget| {
            divide_and_retry(&measured, limit, budget, |(conflict, full), budget| match full {
                Ok(Depth::Exactly(_)) => measure(conflict, Strength::Strong, budget),
                not_even_full => not_even_full.clone(),
            })
        });
        let measured = measured.into_iter().zip(strong);
        let choices =
            divide(measured, 4 * STEPS_FOR_A_PROOF, budget, |((conflict, full), strong), budget| {
                let overlaps = finder.lookahead.sample_overlaps(&conflict, 1, budget).unwrap_or_default();
                let (verdict, witness) = budget.share(budget.remaining() / 4 * 3, |budget| {
                    finder.required_lookahead(&conflict, &overlaps, full, 1, budget)
                });
                let proved_from = match &verdict {
                    RequiredLookahead::Pumped(pump) => Some(pump.start),
                    // The overlap ends in `$`. A counterexample proves that both productions lead to a
                    // sentence.
                    RequiredLookahead::Beyond(overlap) if overlap.reaches_the_end() => {
                        let example = finder.example(conflict.rule, std::slice::from_ref(overlap), budget);
                        example.ok().flatten().map(|example| example.start)
                    }
                    _ => witness.as_ref().map(|witness| witness.start),
                };
                let is_never = proved_from.is_some_and(|rule| grammar.starts().contains(&rule));
                let strong = match strong {
                    Ok(Depth::Exactly(k)) => Need::Tokens(k),
                    Err(Exhausted) if proved_from.is_none() => Need::Unknown,
                    Ok(Depth::Beyond(_)) | Err(Exhausted) => Need::More,
                };
                ClassifiedChoice { conflict, verdict, witness, strong, is_never }
            });
        Self { is_left_recursive, choices }
    }

    pub fn full(&self) -> Need {
        self.greatest(ClassifiedChoice::full)
    }

    pub fn strong(&self) -> Need {
        self.greatest(|choice| choice.strong)
    }

    /// Whether it is proved that no k is enough.
    pub fn is_never(&self) -> bool {
        self.is_left_recursive || self.choices.iter().any(|choice| choice.is_never)
    }

    fn greatest(&self, need: impl Fn(&ClassifiedChoice) -> Need) -> Need {
        let least = if self.is_left_recursive { Need::More } else { Need::Tokens(1) };
        self.choices.iter().map(need).fold(least, Need::max)
    }
}

impl ClassifiedChoice {
    pub fn full(&self) -> Need {
        match self.verdict {
            RequiredLookahead::DecidedBy(k) => Need::Tokens(k),
            RequiredLookahead::OutOfBudget => Need::Unknown,
            _ => Need::More,
        }
    }
}

impl Need {
    pub fn tokens(self) -> Option<usize> {
        if let Self::Tokens(k) = self { Some(k) } else { None }
    }
}
