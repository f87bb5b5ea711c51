//! What a predictive parser does at each choice. The engine follows it and the generators print it.
//!
//! It is the full LL(k) decisions of the analysis, in the form that a parser tests them in: first the
//! tokens that the rule reads itself, and otherwise its empty production.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::lexicon::Lexicon;
use super::{Refusal, Runner};
use crate::analysis::lookahead::{Branch, ContextId, Contexts, Decision, Decisions};
use crate::analysis::{Analysis, TokenSet};
use crate::common::Budget;
use crate::grammar::{Grammar, Role, RuleId, Symbol, TerminalId};

#[derive(Clone, Debug)]
pub struct Plan {
    pub contexts: Contexts,
    choices: Vec<ChoicePlan>,
}

#[derive(Clone, Debug)]
pub struct ChoicePlan {
    /// The tokens of all the arms. The end of input is among them only if the rule must read it.
    pub first: TokenSet,
    pub arms: Vec<Arm>,
    /// The production for any other token, if the rule is nullable.
    pub otherwise: Option<usize>,
    arms_by_token: OnceLock<FxHashMap<TerminalId, usize>>,
}

/// On one of `tokens`, take the production of the first guard that holds, or else `production`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub tokens: TokenSet,
    pub guards: Vec<Guard>,
    pub production: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guard {
    /// What the second token must be, the third, and so on.
    pub ahead: Vec<TokenSet>,
    pub production: usize,
}

impl Plan {
    pub(super) fn new(runner: &Runner, budget: &mut Budget) -> Result<Self, Refusal> {
        let Runner { grammar, analysis, .. } = *runner;
        Refusal::check_left_recursion(grammar, analysis)?;
        let lookahead = grammar.directives.lookahead;
        let decisions = Decisions::new(grammar, analysis, lookahead, budget)
            .map_err(|_| Refusal::Undecided { lookahead })?;
        let builder = Builder { runner, grammar, analysis, ends: runner.lexicon.ends() };
        let rules = || decisions.contexts.ids().map(|context| (context, decisions.contexts.rule(context)));
        let conflict = |rule| Refusal::Conflict { rule: grammar.name(rule).into(), lookahead };

        let choice =
            |(context, rule)| builder.choice(rule, decisions.branches(context)).ok_or_else(|| conflict(rule));
        let choices: Vec<_> = rules().map(choice).collect::<Result<_, _>>()?;
        // A guard can make a body read nothing although the token is in its FIRST set.
        if choices.iter().flat_map(|choice| &choice.arms).any(|arm| !arm.guards.is_empty())
            && let Some((_, rule)) = rules().find(|&(_, rule)| builder.has_nullable_body(rule))
        {
            return Err(conflict(rule));
        }
        Ok(Self { contexts: decisions.contexts, choices })
    }

    pub fn choice(&self, context: ContextId) -> &ChoicePlan {
        &self.choices[context.index()]
    }

    /// FIRST of the symbols from `position` to the end of a production, and whether they are nullable.
    pub fn first_of_rest(
        &self,
        grammar: &Grammar,
        lexicon: &Lexicon,
        (context, production, position): (ContextId, usize, usize),
    ) -> (TokenSet, bool) {
        let symbols = &grammar.productions(self.contexts.rule(context))[production][position..];
        let mut first = TokenSet::default();
        for (&symbol, &callee) in symbols.iter().zip(&self.contexts.callees(context, production)[position..])
        {
            if let Symbol::Terminal(terminal) = symbol {
                first.insert(lexicon.token_for(terminal));
            }
            let Some(choice) = callee.map(|callee| self.choice(callee)) else { return (first, false) };
            first.union_with(&choice.first);
            if choice.otherwise.is_none() {
                return (first, false);
            }
        }
        (first, true)
    }
}

impl ChoicePlan {
    pub fn arm(&self, token: TerminalId) -> Option<&Arm> {
        const MAX_LINEAR_SEARCH: usize = 16;
        if self.arms.len() <= MAX_LINEAR_SEARCH {
            return self.arms.iter().find(|arm| arm.tokens.contains(token));
        }
        let index = self.arms_by_token.get_or_init(|| {
            let numbered = self.arms.iter().enumerate();
            numbered.flat_map(|(number, arm)| arm.tokens.iter().map(move |token| (token, number))).collect()
        });
        index.get(&token).map(|&number| &self.arms[number])
    }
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
        if self.has_nullable_body(rule) {
            arms = self.reading_arms(rule);
        }

        let productions = self.grammar.productions(rule);
        let otherwise = match self.grammar.role(rule) {
            Role::ZeroOrMore | Role::Again => Some(productions.len() - 1),
            _ => productions.iter().position(|symbols| self.analysis.all_nullable(symbols)),
        };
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
        Some(ChoicePlan { first, arms, otherwise, arms_by_token: OnceLock::new() })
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

    /// Whether the rule is a loop whose body can read nothing. Without `%prefer`, that is a conflict.
    fn has_nullable_body(&self, rule: RuleId) -> bool {
        matches!(self.grammar.role(rule), Role::ZeroOrMore | Role::OneOrMore)
            && self.grammar.written_alternatives(rule).any(|symbols| self.analysis.all_nullable(symbols))
    }

    /// The arms of such a loop. It repeats only by an alternative that reads the next token.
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
