//! The ambiguities of a grammar under `%lookahead *`.
//!
//! Adaptive prediction decides every choice that is not ambiguous. It runs a directly left-recursive rule
//! as a loop, so such a rule has a second choice: whether to continue after an operand.

use super::ambiguity_search::{AmbiguitySearch, Goal};
use super::findings::{STEPS_FOR_A_PROOF, steps_for_proofs};
use super::{Counterexample, CounterexampleFinder};
use crate::analysis::fair_budget::divide;
use crate::analysis::{Analysis, Conflict, ConflictKind, TokenSet};
use crate::common::Budget;
use crate::grammar::{Grammar, RuleId};

/// A choice that one token does not decide, and that no `%prefer` resolves.
#[derive(Clone, Debug)]
pub struct OpenChoice {
    pub conflict: Conflict,
    pub kind: ChoiceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    Alternatives,
    /// The loop of a left-recursive rule. The conflict holds its left-recursive productions and their operators.
    Loop,
}

impl OpenChoice {
    /// The open choices of these named rules and helpers, by rule id.
    pub fn among(grammar: &Grammar, analysis: &Analysis, rules: impl Iterator<Item = RuleId>) -> Vec<Self> {
        let rules: Vec<_> = rules
            .filter(|&rule| !analysis.has_forbidden_left_recursion(grammar, grammar.owner(rule)))
            .collect();
        let conflicts = analysis.conflicts_among(grammar, rules.iter().copied());
        let mut choices: Vec<_> =
            conflicts.into_iter().map(|conflict| Self { conflict, kind: ChoiceKind::Alternatives }).collect();
        for rule in rules.into_iter().filter(|&rule| analysis.left_recursive_group(rule).is_some()) {
            let is_recursive = |&index: &usize| grammar.productions(rule)[index].starts_with(&[rule.into()]);
            let productions: Vec<_> = (0..grammar.productions(rule).len()).filter(is_recursive).collect();
            let mut tokens = TokenSet::default();
            for &production in &productions {
                tokens.union_with(&analysis.operator_tokens(grammar, rule, production));
            }
            let preferences =
                grammar.directives.preferences.iter().filter(|preference| preference.rule == rule);
            let tokens = tokens.difference(&preferences.map(|preference| preference.token).collect());
            let conflict = Conflict { rule, kind: ConflictKind::FirstFollow, tokens, productions };
            choices.push(Self { conflict, kind: ChoiceKind::Loop });
        }
        choices.sort_by_key(|choice| choice.conflict.rule);
        choices
    }
}

impl CounterexampleFinder<'_> {
    /// For each choice, a sentence with two trees if the search finds one. The parser builds the first tree.
    pub fn ambiguities(
        &mut self,
        choices: &[OpenChoice],
        budget: &mut Budget,
    ) -> Vec<Option<Counterexample>> {
        budget.share(steps_for_proofs(choices.len()), |budget| {
            divide(choices, STEPS_FOR_A_PROOF, budget, |OpenChoice { conflict, kind }, budget| {
                self.contexts.of(conflict.rule)?;
                if *kind == ChoiceKind::Loop {
                    return self.ambiguity_of_loop(conflict, budget);
                }
                let overlaps = self.lookahead.sample_overlaps(conflict, 1, budget).ok()?;
                let pairs = overlaps.iter().flat_map(|overlap| self.pairs(conflict.rule, overlap));
                AmbiguitySearch::new(self, conflict, Goal::Ambiguity).find(pairs, None, 1, budget)
            })
        })
    }

    /// Declared precedence resolves the choice between two operations only if both have a level.
    fn ambiguity_of_loop(&self, conflict: &Conflict, budget: &mut Budget) -> Option<Counterexample> {
        let (grammar, analysis, rule) = (self.grammar, self.analysis, conflict.rule);
        let (mut with_level, mut undeclared) = (Vec::new(), TokenSet::default());
        for production in 0..grammar.productions(rule).len() {
            let tokens = analysis.operators_without_level(grammar, rule, production);
            if tokens.is_empty() {
                with_level.push(production);
            } else if conflict.productions.contains(&production) {
                undeclared.union_with(&tokens);
            }
        }

        // A production that is not left-recursive stands for leaving the loop.
        let exit = self.shortest.sentence(rule)?.production;
        let productive =
            conflict.productions.iter().filter(|&&index| self.shortest.is_productive(rule, index));
        let operators: Vec<_> =
            productive.map(|&index| (index, analysis.operator_tokens(grammar, rule, index))).collect();
        let mut pairs = Vec::new();
        for (position, (production, tokens)) in operators.iter().enumerate() {
            budget.spend(position / 4).ok()?;
            let earlier = operators[..position].iter().filter(|(_, others)| others.intersects(tokens));
            pairs.extend(earlier.map(|&(earlier, _)| [earlier, *production]));
            pairs.push([*production, exit]);
        }

        let cases = [
            (conflict.tokens.intersection(&undeclared), &[][..]),
            (conflict.tokens.difference(&undeclared), &with_level),
        ];
        cases.into_iter().filter(|(tokens, _)| !tokens.is_empty()).find_map(|(tokens, resolved)| {
            let conflict = Conflict { tokens, ..conflict.clone() };
            let mut search = AmbiguitySearch::new(self, &conflict, Goal::Loop { resolved });
            budget.share(budget.remaining() / 2, |budget| search.find(pairs.iter().copied(), None, 1, budget))
        })
    }
}
