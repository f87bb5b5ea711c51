//! The table-driven parser, with an explicit stack and panic-mode recovery (Wirth, 1976).
//!
//! Both the errors and the recovery use what follows *here*, read off the stack, and not all that can
//! follow a rule anywhere. So an error is found at the first choice that sees the wrong token, and
//! names exactly the tokens that could stand there. The generated parsers do the same, step for step.

use super::brackets::BracketPairs;
use super::errors::Failure;
use super::operations::Operations;
use super::plan::{Arm, ChoicePlan, Operators, Plan};
use super::predictor::Predictor;
use super::{Action, MAX_ACTIONS, Outcome, Runner, Token};
use crate::analysis::TokenSet;
use crate::analysis::lookahead::ContextId;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Role, Symbol, TerminalId};

/// Cascading errors are suppressed until this many tokens have matched.
pub const TOKENS_TO_RECOVER: usize = 2;

pub(super) fn parse(
    runner: &Runner,
    plan: &Plan,
    start: ContextId,
    tokens: &[Token],
    budget: &mut Budget,
) -> Result<Outcome, Exhausted> {
    let mut parser = Parser {
        runner,
        plan,
        tokens,
        position: 0,
        stack: Vec::new(),
        follows: Vec::new(),
        known_to_follow: None,
        missed_ahead: Failure::default(),
        error_position: 0,
        matches_owed: 0,
        pairs: None,
        predictor: runner.predictor(plan),
        operations: Operations::default(),
        budget,
        outcome: Outcome::default(),
    };
    parser.expand(start, false)?;
    // The caller refuses a derivation that has passed the limit.
    while let Some(frame) = parser.pop().filter(|_| parser.outcome.actions.len() <= MAX_ACTIONS) {
        parser.budget.spend(1)?;
        match frame {
            Frame::Production(production) => parser.read_symbol(production)?,
            Frame::Operators { context, operators, base } => {
                parser.read_operator(context, operators, base)?
            }
        }
    }
    if !parser.token(0).is_end() {
        parser.report(&[TerminalId::END].into_iter().collect());
    }
    let actions = parser.operations.merge_into(parser.outcome.actions);
    Ok(Outcome { actions, ..parser.outcome })
}

struct Parser<'a> {
    runner: &'a Runner<'a>,
    plan: &'a Plan,
    tokens: &'a [Token],
    position: usize,
    stack: Vec<Frame<'a>>,
    /// What follows each of the lowest frames, kept so that errors deep in a stack stay linear.
    follows: Vec<Follow>,
    /// The position of a token that the stack was found to read, so that it is searched only once.
    known_to_follow: Option<usize>,
    /// The furthest token on which a guard or a prediction failed.
    missed_ahead: Failure,
    /// The token of the last error. Only matches from there on count toward recovery.
    error_position: usize,
    /// How many more tokens must match before another error is reported.
    matches_owed: usize,
    /// Computed at the first error.
    pairs: Option<BracketPairs>,
    /// None if no choice needs adaptive prediction.
    predictor: Option<Predictor<'a>>,
    operations: Operations,
    budget: &'a mut Budget,
    outcome: Outcome,
}

#[derive(Clone, Copy)]
enum Frame<'a> {
    Production(Production<'a>),
    /// The loop of a left-recursive rule, whose operations begin at `base`.
    Operators {
        context: ContextId,
        operators: &'a Operators,
        base: usize,
    },
}

/// A production with symbols left to read.
#[derive(Clone, Copy)]
struct Production<'a> {
    context: ContextId,
    production: usize,
    position: usize,
    symbols: &'a [Symbol],
    callees: &'a [Option<ContextId>],
}

#[derive(Clone)]
struct Follow {
    /// The tokens that can come next.
    next: TokenSet,
    /// The tokens with which some open production can go on.
    stop: TokenSet,
    /// Those of them that come no later than the next closing bracket.
    near: TokenSet,
}

impl<'a> Parser<'a> {
    fn token(&self, distance: usize) -> &Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn pop(&mut self) -> Option<Frame<'a>> {
        if let Some(predictor) = &mut self.predictor {
            predictor.resume(self.stack.len());
        }
        self.follows.truncate(self.stack.len().checked_sub(1)?);
        self.stack.pop()
    }

    /// Pushes the symbols of a production from `position` on, if there are any.
    fn push(&mut self, context: ContextId, production: usize, position: usize) {
        let symbols = &self.runner.grammar.productions(self.plan.contexts.rule(context))[production];
        if position < symbols.len() {
            let callees = self.plan.contexts.callees(context, production);
            self.stack.push(Frame::Production(Production {
                context,
                production,
                position,
                symbols,
                callees,
            }));
        }
    }

    fn read_symbol(&mut self, frame: Production<'a>) -> Result<(), Exhausted> {
        let Production { context, production, position, symbols, callees } = frame;
        let is_last = position + 1 == symbols.len();
        if !is_last {
            self.stack.push(Frame::Production(Production { position: position + 1, ..frame }));
        }
        if let Symbol::Terminal(terminal) = symbols[position] {
            self.expect(terminal);
            return Ok(());
        }
        let rule = self.plan.contexts.rule(context);
        if let (Some(predictor), Some(state)) =
            (&mut self.predictor, self.plan.return_state((rule, production, position)))
        {
            predictor.call(state, self.stack.len());
        }
        let callee = callees[position].expect("every nonterminal has a context");
        self.expand(callee, is_last && self.plan.ends_in_operand(rule, production))
    }

    /// A right operand joins the operator loop that is already on the stack.
    fn expand(&mut self, context: ContextId, is_operand: bool) -> Result<(), Exhausted> {
        let (grammar, rule) = (self.runner.grammar, self.plan.contexts.rule(context));
        let choice = self.plan.choice(context);
        let production = match grammar.role(rule) {
            Role::Named => self.choose(choice)?,
            // A group that leaves nothing to decide does not look at the token.
            Role::Group if grammar.productions(rule).len() == 1 => Some(0),
            _ if choice.first.is_empty() => choice.otherwise,
            _ => self.choose(choice)?,
        };
        let Some(production) = production else {
            self.outcome.actions.push(Action::Abandon(rule.into()));
            return Ok(());
        };
        if let Some(operators) = self.plan.operators(rule) {
            if !is_operand {
                self.stack.push(Frame::Operators { context, operators, base: self.operations.depth() });
            }
            let level = operators.level(production, self.token(0).terminal);
            self.operations.begin_operand(self.outcome.actions.len(), level);
        }
        self.outcome.actions.push(Action::expand(rule, production));
        self.push(context, production, 0);
        Ok(())
    }

    fn read_operator(
        &mut self,
        context: ContextId,
        operators: &'a Operators,
        base: usize,
    ) -> Result<(), Exhausted> {
        let choice = &operators.choice;
        match self.choose(choice)?.filter(|&production| Some(production) != choice.otherwise) {
            Some(production) => {
                let expansion = Action::expand(self.plan.contexts.rule(context), production);
                self.operations.begin_operator(
                    base,
                    expansion,
                    operators.level(production, self.token(0).terminal),
                );
                self.stack.push(Frame::Operators { context, operators, base });
                self.push(context, production, 1);
            }
            None => self.operations.finish_rule(base),
        }
        Ok(())
    }

    fn choose(&mut self, choice: &ChoicePlan) -> Result<Option<usize>, Exhausted> {
        let is_nullable = choice.otherwise.is_some();
        if !(self.token(0).is_in(&choice.first) || is_nullable && self.stack_reads_token()) {
            self.recover(&choice.first, is_nullable);
        }
        let production = if let (Some(decision), Some(predictor)) = (choice.decision, &mut self.predictor) {
            predictor.predict(decision, (self.tokens, self.position), &mut self.missed_ahead, self.budget)?
        } else {
            self.token(0).terminal.and_then(|token| choice.arm(token)).map(|arm| self.look_ahead(arm))
        };
        Ok(production.or(choice.otherwise))
    }

    fn look_ahead(&mut self, arm: &Arm) -> usize {
        for guard in &arm.guards {
            self.known_to_follow = None;
            match (1..).zip(&guard.ahead).find(|(distance, set)| !self.token(*distance).is_in(set)) {
                Some((distance, set)) => self.missed_ahead.note(self.position + distance, set),
                None => return guard.production,
            }
        }
        arm.production
    }

    fn expect(&mut self, terminal: TerminalId) {
        let wanted = self.runner.lexicon.token_for(terminal);
        if !self.token(0).is(wanted) {
            self.report(&[wanted].into_iter().collect());
            if !self.token(1).is(wanted) {
                return self.outcome.actions.push(Action::Abandon(terminal.into()));
            }
            self.skip_to(self.position + 1);
        }
        self.outcome.actions.push(Action::Match(terminal));
        if wanted != TerminalId::END {
            if self.position >= self.error_position {
                self.matches_owed = self.matches_owed.saturating_sub(1);
            }
            self.position += 1;
        }
    }

    fn stack_reads_token(&mut self) -> bool {
        let reads = self.known_to_follow == Some(self.position) || self.search_stack(self.token(0));
        self.known_to_follow = reads.then_some(self.position);
        reads
    }

    fn search_stack(&self, token: &Token) -> bool {
        for (height, frame) in self.stack.iter().enumerate().rev() {
            if let Some(follow) = self.follows.get(height) {
                return token.is_in(&follow.next);
            }
            let frame = match frame {
                Frame::Production(production) => production,
                Frame::Operators { operators, .. } if token.is_in(&operators.choice.first) => return true,
                Frame::Operators { .. } => continue,
            };
            for (symbol, callee) in frame.symbols.iter().zip(frame.callees).skip(frame.position) {
                let Some(choice) = callee.map(|callee| self.plan.choice(callee)) else {
                    return token.terminal
                        == symbol.terminal().map(|next| self.runner.lexicon.token_for(next));
                };
                if token.is_in(&choice.first) || choice.otherwise.is_none() {
                    return token.is_in(&choice.first);
                }
            }
        }
        token.is_end()
    }

    /// Reports the token, and skips to one that starts the choice or that an open production reads.
    fn recover(&mut self, first: &TokenSet, is_nullable: bool) {
        let follow = self.follow();
        let mut expected = first.clone();
        if is_nullable {
            expected.union_with(&follow.next);
        }
        self.report(&expected);
        // An outer rule could go on with this token, but the next one fits here, so this one is extra.
        let is_for_outer = self.token(0).is_in(&follow.stop) && !self.token(0).is_in(&follow.next);
        if is_for_outer && !self.token(0).is_end() && self.token(1).is_in(&expected) {
            self.skip_to(self.position + 1);
        }
        let pairs =
            self.pairs.get_or_insert_with(|| BracketPairs::new(self.tokens, &self.runner.lexicon.brackets));
        let stop = if pairs.are_all_closed { &follow.near } else { &follow.stop };
        let is_stop = |token: &Token| token.is_in(first) || token.is_in(stop) || token.is_end();
        let mut position = self.position;
        while !is_stop(&self.tokens[position]) {
            position = pairs.partners[position] + 1;
        }
        self.skip_to(position);
    }

    fn follow(&mut self) -> Follow {
        let end = || TokenSet::from_iter([TerminalId::END]);
        let at_bottom = || Follow { next: end(), stop: end(), near: end() };
        let mut follow = self.follows.last().cloned().unwrap_or_else(at_bottom);
        for frame in &self.stack[self.follows.len()..] {
            let (first, is_nullable) = match *frame {
                Frame::Production(Production { context, production, position, .. }) => {
                    self.plan.first_of_rest(
                        self.runner.grammar,
                        &self.runner.lexicon,
                        (context, production, position),
                    )
                }
                Frame::Operators { operators, .. } => (operators.choice.first.clone(), true),
            };
            if !is_nullable {
                follow.next = TokenSet::default();
                if self.runner.lexicon.brackets.iter().any(|&(_, closer)| first.contains(closer)) {
                    follow.near = TokenSet::default();
                }
            }
            follow.next.union_with(&first);
            follow.stop.union_with(&first);
            follow.near.union_with(&first);
            self.follows.push(follow.clone());
        }
        follow
    }

    fn report(&mut self, expected: &TokenSet) {
        let mut failure = self.missed_ahead.clone();
        failure.note(self.position, expected);
        self.error_position = failure.token;
        if self.matches_owed == 0 {
            self.outcome.actions.push(Action::Report(self.outcome.failures.len() as u32));
            self.outcome.failures.push(failure);
        }
        self.matches_owed = TOKENS_TO_RECOVER;
    }

    fn skip_to(&mut self, position: usize) {
        self.outcome.actions.extend((self.position..position).map(|_| Action::Skip));
        self.position = position;
    }
}
