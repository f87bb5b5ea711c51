//! The groups, options and loops of EBNF as statements inside their rule's function.

use super::{Descent, Site, routes, tested};
use crate::analysis::lookahead::ContextId;
use crate::generate::code::{Block, Condition, Route, Statement, branch, repetition};
use crate::grammar::Role;

impl Descent<'_> {
    pub(super) fn group(&mut self, context: ContextId, site: &Site) -> Block {
        let (rule, choice) = (self.rule(context), self.plan.choice(context));
        match self.grammar().role(rule) {
            Role::Group if self.grammar().productions(rule).len() == 1 => self.sequence(context, 0, site),
            Role::ZeroOrMore if choice.first.is_empty() => Vec::new(),
            Role::ZeroOrMore => self.zero_or_more(context, site),
            Role::OneOrMore => self.one_or_more(context, site),
            _ => self.once(context, site),
        }
    }

    fn once(&mut self, context: ContextId, site: &Site) -> Block {
        let (rule, choice) = (self.rule(context), self.plan.choice(context));
        if site.is_tested || choice.first.is_empty() {
            return self.select(context, choice, &routes(choice), site, &[]);
        }
        let test = if choice.otherwise.is_some() { Condition::At } else { Condition::Require };
        let test = vec![test(self.set(rule, &choice.first), site.follow.clone())];
        if choice.otherwise.is_none_or(|production| self.grammar().productions(rule)[production].is_empty()) {
            return branch(
                test,
                self.select(context, choice, &routes(choice), &tested(site), &[]),
                Vec::new(),
            );
        }
        [vec![Statement::Check(test)], self.select(context, choice, &routes(choice), site, &[])].concat()
    }

    fn zero_or_more(&mut self, context: ContextId, site: &Site) -> Block {
        let choice = self.plan.choice(context);
        let inside = Site { is_last: false, ..tested(site) };
        let round = self.select(context, choice, &routes(choice), &inside, &[Statement::Break]);
        repetition(vec![Condition::At(self.set(self.rule(context), &choice.first), inside.follow)], round)
    }

    fn one_or_more(&mut self, context: ContextId, site: &Site) -> Block {
        let (rule, choice) = (self.rule(context), self.plan.choice(context));
        let Some(&Some(again)) = self.plan.contexts.callees(context, 0).last() else { return Vec::new() };
        let again = self.plan.choice(again);
        let (first, more) = (&again.first, routes(again));
        let site = Site { is_last: false, ..site.clone() };
        if choice.otherwise.is_none() && *first == choice.first && !again.looks_ahead() {
            let require = vec![Condition::Require(self.set(rule, first), site.follow.clone())];
            let round = self.select(context, choice, &routes(choice), &tested(&site), &[]);
            let rounds = repetition(vec![Condition::At(self.set(rule, first), site.follow.clone())], round);
            return if site.is_tested { rounds } else { branch(require, rounds, Vec::new()) };
        }
        let mut round = self.once(context, &site);
        if more.is_empty() {
            return round;
        }
        let go_on = |route: &Route| Vec::from_iter((route.production == 0).then_some(Statement::Continue));
        let cases = more.iter().map(|route| (route, go_on(route))).collect();
        let decision = self.decide(rule, again, cases, Vec::new(), true);
        round.extend(branch(vec![Condition::At(self.set(rule, first), site.follow)], decision, Vec::new()));
        round.push(Statement::Break);
        repetition(Vec::new(), round)
    }
}
