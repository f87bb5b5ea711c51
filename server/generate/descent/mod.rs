//! Writes the plan of the predictive engine as recursive descent.
//!
//! The code tests tokens and recovers at exactly the points where the engine does, which is why the two
//! report the same errors. Recursion here follows the nesting of brackets in the grammar, which is capped.

mod groups;
mod operators;

use rustc_hash::FxHashMap;

use super::code::{
    Block, Case, Condition, Follow, MAX_LISTED_TOKENS, Rest, Route, Set, Statement, branch, repetition,
};
use super::schema::Schema;
use crate::analysis::lookahead::ContextId;
use crate::analysis::{TokenSet, for_each_component};
use crate::grammar::{Grammar, Role, RuleId, Symbol};
use crate::run::Runner;
use crate::run::plan::{ChoicePlan, Plan, is_left_recursive};

pub struct Descent<'a> {
    /// The sets that are too long to write inline, each with the rule that first needed it.
    pub constants: Vec<(RuleId, TokenSet)>,
    runner: &'a Runner<'a>,
    plan: &'a Plan,
    schema: &'a Schema<'a>,
    known_sets: FxHashMap<TokenSet, Set>,
    /// For each rule, the representative of its strongly connected component of tail calls.
    tail_call_components: FxHashMap<RuleId, RuleId>,
}

/// What is known at the point where a piece of code stands.
#[derive(Clone)]
struct Site {
    follow: Follow,
    /// Whether the next token is known to be one that the piece starts with.
    is_tested: bool,
    /// Whether the function ends with the piece.
    is_last: bool,
}

impl<'a> Descent<'a> {
    /// `functions` are the contexts of the named rules.
    pub fn new(
        runner: &'a Runner<'a>,
        plan: &'a Plan,
        schema: &'a Schema<'a>,
        functions: &[ContextId],
    ) -> Self {
        let grammar = runner.grammar;
        let mut known_sets = FxHashMap::default();
        for &context in functions {
            known_sets.insert(plan.choice(context).first.clone(), Set::First(plan.contexts.rule(context)));
        }
        let mut tail_call_components = FxHashMap::default();
        let last_rules =
            |rule| grammar.productions(rule).iter().filter_map(|symbols| symbols.last()?.nonterminal());
        for_each_component(grammar.rules(), last_rules, |members| {
            tail_call_components.extend(members.iter().map(|&member| (member, members[0])));
        });
        Self { constants: Vec::new(), runner, plan, schema, known_sets, tail_call_components }
    }

    /// What a function does between entering its rule and leaving it.
    pub fn body(&mut self, context: ContextId) -> Block {
        let (rule, choice) = (self.rule(context), self.plan.choice(context));
        if let Some(operators) = self.plan.operators(rule) {
            return self.operator_loop(context, operators);
        }
        let site = Site { follow: Vec::new(), is_tested: choice.otherwise.is_none(), is_last: true };
        let routes = routes(choice);
        let is_round = |route: &Route| self.is_round(context, route.production);
        if !routes.iter().any(is_round) {
            return self.select(context, choice, &routes, &site, &[]);
        }
        let untested = Site { is_tested: false, ..site.clone() };
        if choice.looks_ahead() {
            return repetition(
                Vec::new(),
                self.select(context, choice, &routes, &untested, &[Statement::Break]),
            );
        }
        let (rounds, exits): (Vec<_>, Vec<_>) = routes.into_iter().partition(is_round);
        let tokens = rounds.iter().flat_map(|route| route.tokens.iter()).collect();
        let cases = rounds
            .iter()
            .map(|route| (route, self.sequence(context, route.production, &tested(&site))))
            .collect();
        let round = self.dispatch(rule, cases, Vec::new(), Some(&tokens));
        let mut body = repetition(vec![Condition::Is(self.set(rule, &tokens))], round);
        body.extend(self.select(context, choice, &exits, &untested, &[]));
        body
    }

    fn grammar(&self) -> &'a Grammar {
        self.runner.grammar
    }

    fn rule(&self, context: ContextId) -> RuleId {
        self.plan.contexts.rule(context)
    }

    /// Whether a production of a tail or a list ends in its own rule.
    fn is_round(&self, context: ContextId, production: usize) -> bool {
        let (rule, shape) = (self.rule(context), self.runner.shape());
        let callees = self.plan.contexts.callees(context, production);
        self.grammar().is_named(rule)
            && self.plan.operators(rule).is_none()
            && (shape.is_tail(rule) || shape.is_list(rule) || self.runner.analysis.is_nullable(rule))
            && callees.last() == Some(&Some(context))
            && shape.marks(rule, production, callees.len()).next().is_none()
    }

    /// The code for the symbols of a production, without the one that repeats an EBNF loop.
    fn sequence(&mut self, context: ContextId, production: usize, site: &Site) -> Block {
        let (grammar, shape, rule) = (self.grammar(), self.runner.shape(), self.rule(context));
        let symbols = &grammar.productions(rule)[production];
        let is_loop = matches!(grammar.role(rule), Role::ZeroOrMore | Role::OneOrMore);
        let length = symbols.len().saturating_sub(is_loop.into());
        let marks = |position| shape.marks(rule, production, position).map(Statement::Mark);
        let (callees, start) =
            (self.plan.contexts.callees(context, production), is_left_recursive(rule, symbols).into());
        let label =
            |position| grammar.field(rule, production, position).map(|label| Statement::Label(label.into()));
        // The label of a left operand comes first, since the operation takes that operand in.
        let mut block: Block = (0..start).filter_map(label).collect();
        block.extend(self.begin_operation(context, production));
        if let variant @ 1.. = self.schema.variant(rule, production) {
            block.push(Statement::Variant(variant));
        }
        for (position, &callee) in callees[..length].iter().enumerate().skip(start) {
            block.extend(marks(position));
            if callee.is_none_or(|callee| grammar.is_named(self.rule(callee))) {
                block.extend(label(position));
            }
            let is_tested = site.is_tested && position == start;
            let is_last = site.is_last && position + 1 == symbols.len() && marks(length).next().is_none();
            let Some(callee) = callee else {
                let terminal = symbols[position].terminal().expect("every nonterminal has a context");
                let token = self.runner.lexicon.token_for(terminal);
                let is_plain = is_tested && grammar.productions(rule).len() > 1;
                block.push(if is_plain { Statement::Advance } else { Statement::Expect(token) });
                continue;
            };
            let follow = self.follow(site, (context, production, position + 1));
            if !grammar.is_named(self.rule(callee)) {
                let is_tested = is_tested && self.plan.choice(callee).otherwise.is_none();
                block.extend(self.group(callee, &Site { follow, is_tested, is_last }));
            } else if position + 1 == length && self.plan.ends_in_operand(rule, production) {
                block.push(Statement::Operand(follow));
            } else if position + 1 == length && self.is_round(context, production) {
                block.push(Statement::Repeat);
            } else if is_last
                && self.tail_call_components[&rule] == self.tail_call_components[&self.rule(callee)]
            {
                block.push(Statement::TailCall(callee));
            } else {
                block.push(Statement::Call(
                    callee,
                    follow,
                    self.plan.return_state((rule, production, position)),
                ));
            }
        }
        block.extend(marks(length));
        block
    }

    fn follow(
        &mut self,
        site: &Site,
        rest @ (context, production, position): (ContextId, usize, usize),
    ) -> Follow {
        let (tokens, is_nullable) = self.plan.first_of_rest(self.grammar(), &self.runner.lexicon, rest);
        let mut follow = site.follow.clone();
        if !(tokens.is_empty() && is_nullable) {
            let next = self.grammar().productions(self.rule(context))[production][position];
            let first = match (self.set(self.rule(context), &tokens), next) {
                (Set::First(_), Symbol::Nonterminal(rule))
                    if self.grammar().is_named(rule) && self.first(rule) == &tokens =>
                {
                    Set::First(rule)
                }
                (set, _) => set,
            };
            follow.push(Rest { first, is_nullable });
        }
        follow
    }

    fn first(&self, rule: RuleId) -> &TokenSet {
        &self.plan.choice(self.plan.contexts.of_rule(rule)[0]).first
    }

    /// Picks one of the routes. `exit` ends each branch that leaves a loop.
    fn select(
        &mut self,
        context: ContextId,
        choice: &ChoicePlan,
        routes: &[Route],
        site: &Site,
        exit: &[Statement],
    ) -> Block {
        let rule = self.rule(context);
        let mut cases = Vec::new();
        for route in routes {
            let is_empty = Some(route.production) == choice.otherwise;
            let mut body =
                self.sequence(context, route.production, &Site { is_tested: !is_empty, ..site.clone() });
            let goes_round = if self.grammar().is_named(rule) && self.plan.operators(rule).is_none() {
                self.is_round(context, route.production)
            } else {
                !is_empty
            };
            if !goes_round {
                body.extend_from_slice(exit);
            }
            cases.push((route, body));
        }
        // The loop of a left-recursive rule ends by no production.
        let empty =
            choice.otherwise.filter(|&production| production < self.grammar().productions(rule).len());
        let untested = Site { is_tested: false, ..site.clone() };
        let mut otherwise =
            empty.map_or(Vec::new(), |production| self.sequence(context, production, &untested));
        otherwise.extend_from_slice(exit);
        self.decide(rule, choice, cases, otherwise, site.is_tested)
    }

    /// Tells the cases of a choice apart, by adaptive prediction if their tokens do not.
    fn decide(
        &mut self,
        rule: RuleId,
        choice: &ChoicePlan,
        cases: Vec<(&Route, Block)>,
        mut otherwise: Block,
        is_tested: bool,
    ) -> Block {
        let Some(decision) = choice.decision else {
            return self.dispatch(rule, cases, otherwise, is_tested.then_some(&choice.first));
        };
        let (mut merged, mut by_body) = (Vec::<(Vec<_>, _)>::new(), FxHashMap::default());
        for (route, body) in cases {
            let index = *by_body.entry(body.clone()).or_insert(merged.len());
            match merged.get_mut(index) {
                Some((productions, _)) => productions.push(route.production),
                None => merged.push((vec![route.production], body)),
            }
        }
        if is_tested && choice.otherwise.is_none() {
            otherwise = merged.pop().map_or(Vec::new(), |(_, body)| body);
        }
        match &merged[..] {
            // The prediction also finds the tokens that an error further on names.
            [] => [vec![Statement::Check(vec![Condition::Predicts(decision, 0)])], otherwise].concat(),
            [(productions, body)] if productions.len() == 1 => {
                branch(vec![Condition::Predicts(decision, productions[0])], body.clone(), otherwise)
            }
            _ => vec![Statement::Predict(decision, merged, otherwise)],
        }
    }

    /// The plainest statement that tells the cases apart, where the next token is among `known`.
    fn dispatch(
        &mut self,
        rule: RuleId,
        cases: Vec<(&Route, Block)>,
        mut otherwise: Block,
        known: Option<&TokenSet>,
    ) -> Block {
        let mut merged: Vec<(TokenSet, &[TokenSet], Block)> = Vec::new();
        let (mut by_body, mut unguarded) = (FxHashMap::default(), TokenSet::default());
        for (route, body) in cases {
            if route.ahead.is_empty() {
                unguarded.union_with(&route.tokens);
                let index = *by_body.entry(body.clone()).or_insert(merged.len());
                if let Some((tokens, ..)) = merged.get_mut(index) {
                    tokens.union_with(&route.tokens);
                    continue;
                }
            }
            merged.push((route.tokens.clone(), &route.ahead, body));
        }
        if known == Some(&unguarded) {
            otherwise =
                merged.pop_if(|(tokens, ..)| *tokens == unguarded).map_or(Vec::new(), |(.., body)| body);
        }
        let mut cases = Vec::new();
        for (tokens, ahead, body) in &merged {
            let ahead: Vec<_> = ahead.iter().map(|tokens| self.set(rule, tokens)).collect();
            if merged.len() == 1 {
                let is = (known != Some(tokens)).then(|| Condition::Is(self.set(rule, tokens)));
                let conditions = is.into_iter().chain((!ahead.is_empty()).then_some(Condition::Ahead(ahead)));
                return branch(conditions.collect(), body.clone(), otherwise);
            }
            let tokens = if tokens.len() > MAX_LISTED_TOKENS {
                self.set(rule, tokens)
            } else {
                Set::Tokens(self.grammar().sorted(tokens.iter()))
            };
            cases.push(Case { tokens, ahead, body: body.clone() });
        }
        if cases.is_empty() { otherwise } else { vec![Statement::Match(cases, otherwise)] }
    }

    fn set(&mut self, rule: RuleId, tokens: &TokenSet) -> Set {
        const MAX_INLINE: usize = 2;
        if (1..=MAX_INLINE).contains(&tokens.len()) {
            return Set::Tokens(self.grammar().sorted(tokens.iter()));
        }
        let constant = || {
            self.constants.push((self.runner.grammar.owner(rule), tokens.clone()));
            Set::Constant(self.constants.len() - 1)
        };
        self.known_sets.entry(tokens.clone()).or_insert_with(constant).clone()
    }
}

fn tested(site: &Site) -> Site {
    Site { is_tested: true, ..site.clone() }
}

/// The guarded routes in the order of their tests, and then the others. What would only lead to the
/// production for any other token is left out.
fn routes(choice: &ChoicePlan) -> Vec<Route> {
    let (mut guarded, mut plain) = (Vec::new(), Vec::new());
    for arm in &choice.arms {
        let route = |ahead, production| Route { tokens: arm.tokens.clone(), ahead, production };
        guarded.extend(arm.guards.iter().map(|guard| route(guard.ahead.clone(), guard.production)));
        if Some(arm.production) != choice.otherwise {
            plain.push(route(Vec::new(), arm.production));
        }
    }
    plain.sort_by_key(|route| route.production);
    guarded.into_iter().chain(plain).collect()
}
