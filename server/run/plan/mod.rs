//! What a predictive parser does at each choice. The engine follows it and the generators print it.
//!
//! A parser first tests the tokens that the rule reads itself, and otherwise takes its empty production.
//! [`fixed`] makes the plan from LL(k) decisions, and [`adaptive`] for `%lookahead *`.

mod adaptive;
mod atn;
mod fixed;

pub use atn::{Network, bit_words};

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::Lexicon;
use super::{Refusal, Runner};
use crate::analysis::TokenSet;
use crate::analysis::lookahead::{ContextId, Contexts};
use crate::common::Budget;
use crate::grammar::{self, Associativity, Grammar, Role, RuleId, Symbol, TerminalId};

/// For the LL(k) decisions, and again for the adaptive ones.
const PLANNING_STEPS: u64 = 50_000_000;

/// A rule, one of its productions, and a position in that.
pub type Point = (RuleId, usize, usize);

#[derive(Clone, Debug)]
pub struct Plan {
    pub contexts: Contexts,
    /// None if no choice needs adaptive prediction.
    pub network: Option<Network>,
    choices: Vec<ChoicePlan>,
    operators: FxHashMap<RuleId, Operators>,
    /// The productions whose last symbol is a right operand of a left-recursive rule.
    operands: FxHashSet<(RuleId, usize)>,
}

#[derive(Clone, Debug)]
pub struct ChoicePlan {
    /// FIRST of the rule. The end of input is in it only if the rule must read it.
    pub first: TokenSet,
    pub arms: Vec<Arm>,
    /// The production for any other token, if the rule is nullable.
    pub otherwise: Option<usize>,
    /// The decision in [`Plan::network`] that picks an arm, if their tokens do not.
    pub decision: Option<u32>,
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

/// A directly left-recursive rule is parsed by operator precedence (Floyd, 1963). The rule's own choice
/// picks a production that is not left-recursive, and then a loop reads operators.
#[derive(Clone, Debug)]
pub struct Operators {
    /// Among the left-recursive productions. Its `otherwise` is no production, and ends the loop.
    pub choice: ChoicePlan,
    /// For each production, its level by its first token past the left operand. Empty where none matters.
    pub levels: Vec<Vec<(TokenSet, Level)>>,
    /// Whether some production has a right operand, so that the levels shape the tree.
    pub climbs: bool,
}

/// How tightly an operation binds: 0 if that is not declared, and odd if it groups to the right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub usize);

impl Plan {
    pub(super) fn new(runner: &Runner) -> Result<Self, Refusal> {
        let Runner { grammar, analysis, .. } = *runner;
        Refusal::check_left_recursion(grammar, analysis, analysis.forbidden_left_recursion(grammar))?;
        let budget = || Budget::new(PLANNING_STEPS, &runner.cancellation);
        if !grammar.directives.is_adaptive
            && let Some(plan) = fixed::plan(runner, &mut budget())?
        {
            return Ok(plan);
        }
        adaptive::plan(runner, &mut budget()).map_err(|_| Refusal::TooLarge)
    }

    /// For a left-recursive rule, the choice among its other productions.
    pub fn choice(&self, context: ContextId) -> &ChoicePlan {
        &self.choices[context.index()]
    }

    pub fn operators(&self, rule: RuleId) -> Option<&Operators> {
        self.operators.get(&rule)
    }

    /// Whether the last symbol of a production, perhaps of a group, is the right operand of an operation.
    pub fn ends_in_operand(&self, rule: RuleId, production: usize) -> bool {
        self.operands.contains(&(rule, production))
    }

    /// The state that prediction returns to after the call at this point, if it needs one.
    pub fn return_state(&self, point: Point) -> Option<u32> {
        self.network.as_ref()?.return_states.get(&point).copied()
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
    fn new(first: TokenSet, arms: Vec<Arm>, otherwise: Option<usize>) -> Self {
        Self { first, arms, otherwise, decision: None, arms_by_token: OnceLock::new() }
    }

    /// Whether more than the next token can matter.
    pub fn looks_ahead(&self) -> bool {
        self.decision.is_some() || self.arms.iter().any(|arm| !arm.guards.is_empty())
    }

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

impl Operators {
    pub fn level(&self, production: usize, token: Option<TerminalId>) -> Level {
        let mut levels = self.levels[production].iter();
        let found = levels.find(|(tokens, _)| token.is_some_and(|token| tokens.contains(token)));
        found.map_or(Level::default(), |&(_, level)| level)
    }
}

impl Level {
    fn new(level: Option<grammar::Level>) -> Self {
        let number = |level: grammar::Level| {
            2 * level.rank + 2 + usize::from(level.associativity == Associativity::Right)
        };
        Self(level.map_or(0, number))
    }

    /// Whether an operation at this level must be finished before an operator at `next` is read.
    pub fn finishes_before(self, next: Self) -> bool {
        next.0 != 0 && (self.0 > next.0 || (self == next && self.0.is_multiple_of(2)))
    }
}

pub fn is_left_recursive(rule: RuleId, symbols: &[Symbol]) -> bool {
    symbols.first() == Some(&rule.into())
}

/// The production that a nullable rule takes to read nothing.
fn otherwise(runner: &Runner, rule: RuleId) -> Option<usize> {
    let productions = runner.grammar.productions(rule);
    match runner.grammar.role(rule) {
        Role::ZeroOrMore | Role::Again => Some(productions.len() - 1),
        _ => productions.iter().position(|symbols| runner.analysis.all_nullable(symbols)),
    }
}

/// Whether the rule is a loop whose body can read nothing.
fn has_nullable_body(runner: &Runner, rule: RuleId) -> bool {
    matches!(runner.grammar.role(rule), Role::ZeroOrMore | Role::OneOrMore)
        && runner.grammar.written_alternatives(rule).any(|symbols| runner.analysis.all_nullable(symbols))
}
