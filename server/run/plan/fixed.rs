//! The plan for a fixed lookahead: the full LL(k) decisions of the analysis, as lists of tests.

use super::{Arm, ChoicePlan, Guard, Plan, has_nullable_body};
use crate::analysis::lookahead::{Branch, Decision, Decisions};
use crate::analysis::{Analysis, TokenSet};
use crate::common::Budget;
use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::run::{Refusal, Runner};

/// Past this many tests of later tokens, adaptive prediction gives a smaller parser.
const MAX_GUARDS: usize = 20_000;

/// None if the decisions are too large, or cannot be written as tests. Adaptive prediction can take over.
pub(super) fn plan(runner: &Runner, budget: &mut Budget) -> Result<Option<Plan>, Refusal> {
    let Runner { grammar, analysis, .. } = *runner;
    let lookahead = grammar.directives.lookahead;
    let Ok(decisions) = Decisions::new(grammar, analysis, lookahead, budget) else { return Ok(None) };
    let builder = Builder { runner, grammar, analysis, ends: runner.lexicon.ends() };
    let rules = || decisions.contexts.ids().map(|context| (context, decisions.contexts.rule(context)));
    let conflict = |rule| Refusal::Conflict { rule: grammar.name(rule).into(), lookahead };

    let choice =
        |(context, rule)| builder.choice(rule, decisions.branches(context)).ok_or_else(|| conflict(rule));
    let choices: Vec<_> = rules().map(choice).collect::<Result<_, _>>()?;
    let guards: usize = choices.iter().flat_map(|choice| &choice.arms).map(|arm| arm.guards.len()).sum();
    // A guard can make the body of a loop read nothing although the token is in its FIRST set.
    if guards > MAX_GUARDS || (guards > 0 && rules().any(|(_, rule)| has_nullable_body(runner, rule))) {
        return Ok(None);
    }
    let (operators, operands) = Default::default();
    Ok(Some(Plan { contexts: decisions.contexts, network: None, choices, operators, operands }))
}

struct Builder<'a> {
    runner: &'a Runner<'a>,
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    ends: TokenSet,
}

impl Builder<'_> {
    /// None if the rule has an unresolved conflict.
    fn choice(&self, rule: RuleId, branches: &[Branch]) -> Option<ChoicePlan> {
        let mut first = self.analysis.first(rule).difference(&self.ends);
        let mut arms = Vec::new();
        for branch in branches {
            let mut guards = Vec::new();
            self.flatten(&branch.then, &mut Vec::new(), &mut guards)?;
            let production = guards.pop()?.production;
            arms.push(Arm { tokens: branch.tokens.intersection(&first), guards, production });
        }
        if has_nullable_body(self.runner, rule) {
            arms = self.reading_arms(rule);
        }

        let otherwise = super::otherwise(self.runner, rule);
        if let (None, Some(production)) = (otherwise, self.runner.production_at_end(rule)) {
            first.insert(TerminalId::END);
            let tokens = TokenSet::from_iter([TerminalId::END]);
            match arms.iter_mut().find(|arm| arm.production == production && arm.guards.is_empty()) {
                Some(arm) => arm.tokens.insert(TerminalId::END),
                None => arms.push(Arm { tokens, guards: Vec::new(), production }),
            }
        }
        arms.retain(|arm| !arm.tokens.is_empty());
        arms.sort_by_key(|arm| arm.guards.first().map_or(arm.production, |guard| guard.production));
        Some(ChoicePlan::new(first, arms, otherwise))
    }

    /// Turns a tree of tests into a list. The last branch of each test is not tested: if the token is
    /// wrong, that production reports the error. The depth is at most the lookahead.
    fn flatten(&self, decision: &Decision, ahead: &mut Vec<TokenSet>, guards: &mut Vec<Guard>) -> Option<()> {
        match decision {
            &Decision::Take(production) => guards.push(Guard { ahead: ahead.clone(), production }),
            Decision::Conflict(_) => return None,
            Decision::LookFurther(branches) => {
                let mut branches: Vec<_> = branches.iter().collect();
                branches.sort_by_key(|branch| match branch.then {
                    Decision::Take(production) => Some(production),
                    Decision::LookFurther(_) | Decision::Conflict(_) => None,
                });
                for (index, branch) in branches.iter().enumerate() {
                    if index + 1 == branches.len() && matches!(branch.then, Decision::Take(_)) {
                        return self.flatten(&branch.then, ahead, guards);
                    }
                    let mut tokens = branch.tokens.difference(&self.ends);
                    if tokens != branch.tokens {
                        tokens.insert(TerminalId::END);
                    }
                    ahead.push(tokens);
                    self.flatten(&branch.then, ahead, guards)?;
                    ahead.pop();
                }
            }
        }
        Some(())
    }

    /// The arms of a loop with a nullable body, which `%prefer` allows. It repeats only by an alternative
    /// that reads the next token.
    fn reading_arms(&self, rule: RuleId) -> Vec<Arm> {
        let mut taken = self.ends.clone();
        let arm = |(production, symbols)| {
            let tokens = self.analysis.first_of(symbols).difference(&taken);
            taken.union_with(&tokens);
            Arm { tokens, guards: Vec::new(), production }
        };
        self.grammar.written_alternatives(rule).enumerate().map(arm).collect()
    }
}
