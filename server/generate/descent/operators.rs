//! A directly left-recursive rule as a loop over its operands and operators.

use super::{Descent, Site, routes, tested};
use crate::analysis::lookahead::ContextId;
use crate::generate::code::{Block, Condition, Rest, Route, Statement, branch, repetition};
use crate::run::plan::{Level, Operators, is_left_recursive};

impl Descent<'_> {
    pub(super) fn operator_loop(&mut self, context: ContextId, operators: &Operators) -> Block {
        let choice = self.plan.choice(context);
        let first = self.set(self.rule(context), &operators.choice.first);
        let follow = vec![Rest { first: first.clone(), is_nullable: true }];
        let site = Site { follow, is_tested: choice.otherwise.is_none(), is_last: false };
        let operand = self.select(context, choice, &routes(choice), &site, &[]);

        let suffixes = &operators.choice;
        let operator = self.select(context, suffixes, &routes(suffixes), &tested(&site), &[Statement::Break]);
        let at_operator = vec![Condition::At(first, Vec::new())];
        if !operators.climbs {
            return [operand, repetition(at_operator, operator)].concat();
        }
        // A right operand takes another round of the loop and no call, so a chain may have any length.
        let otherwise = branch(at_operator, operator, vec![Statement::Break]);
        let round = vec![Statement::If(vec![Condition::Operand], operand, otherwise)];
        vec![Statement::BeginOperators, Statement::While(Vec::new(), round)]
    }

    /// What a production of such a rule does before it reads its first token.
    pub(super) fn begin_operation(&mut self, context: ContextId, production: usize) -> Block {
        let rule = self.rule(context);
        let Some(operators) = self.plan.operators(rule) else { return Vec::new() };
        let is_suffix = is_left_recursive(rule, &self.grammar().productions(rule)[production]);
        let begin =
            |level| vec![if is_suffix { Statement::Operator(level) } else { Statement::Prefix(level) }];
        let Some(((_, last), others)) = operators.levels[production].split_last() else {
            return if is_suffix { begin(Level::default()) } else { Vec::new() };
        };
        let route =
            |(tokens, _): &(_, _)| Route { tokens: Clone::clone(tokens), ahead: Vec::new(), production };
        let routes: Vec<_> = others.iter().map(route).collect();
        let cases = routes.iter().zip(others.iter().map(|&(_, level)| begin(level))).collect();
        self.dispatch(rule, cases, begin(*last), None)
    }
}
