//! Recursive descent that tries alternatives in order and backs up fully.
//!
//! A rule that has succeeded is still tried again when something after it fails. So there is no
//! recursion: the symbols that remain to be read are a linked list, and each choice point saves that list.

use super::errors::Failure;
use super::{Action, Outcome, Runner, Token};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Role, RuleId, Symbol, TerminalId};

pub(super) fn parse(
    runner: &Runner,
    start: RuleId,
    tokens: &[Token],
    keeps_attempts: bool,
    budget: &mut Budget,
) -> Result<Outcome, Exhausted> {
    let mut parser = Parser {
        runner,
        tokens,
        position: 0,
        goals: vec![Goal { symbol: start.into(), next: None, round_began: None }],
        goal: Some(0),
        choices: Vec::new(),
        actions: Vec::new(),
        attempts: keeps_attempts.then(Vec::new),
        furthest: Failure::default(),
    };
    while parser.goal.is_some() || !tokens[parser.position].is_end() {
        let goals_before = parser.goals.len();
        if !parser.advance() && !parser.retreat() {
            let (attempts, failures) = (parser.attempts, vec![parser.furthest]);
            return Ok(Outcome { attempts, failures, ..Outcome::default() });
        }
        budget.spend(1 + 2 * parser.goals.len().saturating_sub(goals_before))?;
    }
    Ok(Outcome { actions: parser.actions, attempts: parser.attempts, ..Outcome::default() })
}

struct Parser<'a> {
    runner: &'a Runner<'a>,
    tokens: &'a [Token],
    position: usize,
    goals: Vec<Goal>,
    goal: Option<usize>,
    choices: Vec<ChoicePoint>,
    actions: Vec<Action>,
    attempts: Option<Vec<Action>>,
    furthest: Failure,
}

#[derive(Clone, Copy)]
struct Goal {
    symbol: Symbol,
    next: Option<usize>,
    /// For the symbol that repeats a loop, the position at which this round began.
    round_began: Option<usize>,
}

/// A rule with productions still to try, and the state to try them in.
struct ChoicePoint {
    rule: RuleId,
    production: usize,
    goal: usize,
    position: usize,
    goals: usize,
    actions: usize,
    attempt: usize,
}

impl Parser<'_> {
    /// Works on the first goal, and tells whether that could be done.
    fn advance(&mut self) -> bool {
        let Some(goal) = self.goal else { return self.miss(TerminalId::END) };
        match self.goals[goal].symbol {
            Symbol::Terminal(terminal) => self.expect(goal, terminal),
            Symbol::Nonterminal(rule) => self.enter(goal, rule),
        }
    }

    fn expect(&mut self, goal: usize, terminal: TerminalId) -> bool {
        let token = &self.tokens[self.position];
        if !token.is(self.runner.lexicon.token_for(terminal)) {
            return self.miss(terminal);
        }
        self.position += usize::from(!token.is_end());
        self.goal = self.goals[goal].next;
        self.record(Action::Match(terminal));
        true
    }

    fn miss(&mut self, terminal: TerminalId) -> bool {
        if self.position >= self.furthest.token {
            self.furthest.note(self.position, &[terminal].into_iter().collect());
        }
        false
    }

    fn enter(&mut self, goal: usize, rule: RuleId) -> bool {
        let runner = self.runner;
        let count = runner.grammar.productions(rule).len();
        // `EOF` and an empty round read nothing, so trying every production there would never end.
        if self.tokens[self.position].is_end() && !runner.lexicon.end_markers.is_empty() {
            self.furthest.note(self.position, runner.analysis.first(rule));
            let Some(production) = runner.production_at_end(rule) else { return false };
            self.expand(goal, rule, production);
        } else if self.goals[goal].round_began == Some(self.position) {
            self.expand(goal, rule, count - 1);
        } else if count > 0 {
            self.try_production(goal, rule, 0);
        }
        count > 0
    }

    fn try_production(&mut self, goal: usize, rule: RuleId, production: usize) {
        if production + 1 < self.runner.grammar.productions(rule).len() {
            self.choices.push(ChoicePoint {
                rule,
                production: production + 1,
                goal,
                position: self.position,
                goals: self.goals.len(),
                actions: self.actions.len(),
                attempt: self.attempts.as_ref().map_or(0, Vec::len),
            });
        }
        self.expand(goal, rule, production);
    }

    fn expand(&mut self, goal: usize, rule: RuleId, production: usize) {
        let grammar = self.runner.grammar;
        let is_loop = matches!(grammar.role(rule), Role::ZeroOrMore | Role::OneOrMore);
        let mut round_began = is_loop.then_some(self.position);
        self.goal = self.goals[goal].next;
        for &symbol in grammar.productions(rule)[production].iter().rev() {
            self.goals.push(Goal { symbol, next: self.goal, round_began: round_began.take() });
            self.goal = Some(self.goals.len() - 1);
        }
        self.record(Action::expand(rule, production));
    }

    /// Goes back to the latest choice that has a production left, if there is one.
    fn retreat(&mut self) -> bool {
        let Some(choice) = self.choices.pop() else { return false };
        if let Some(attempts) = &mut self.attempts {
            attempts.push(Action::Retreat(choice.attempt as u32));
        }
        self.position = choice.position;
        self.goals.truncate(choice.goals);
        self.actions.truncate(choice.actions);
        self.try_production(choice.goal, choice.rule, choice.production);
        true
    }

    fn record(&mut self, action: Action) {
        self.actions.push(action);
        if let Some(attempts) = &mut self.attempts {
            attempts.push(action);
        }
    }
}
