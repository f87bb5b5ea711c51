//! All that a generated parser is made of, with its names, before a language is chosen.

use rustc_hash::FxHashMap;

use super::code::{Block, MAX_LISTED_TOKENS, Statement, statements};
use super::descent::Descent;
use super::names::{Name, Namer};
use super::scanner::Scanner;
use super::schema::Schema;
use crate::analysis::TokenSet;
use crate::analysis::lookahead::ContextId;
use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::run::ast_inference::Precedence;
use crate::run::plan::{Plan, bit_words};
use crate::run::{Refusal, Runner};

pub struct Program<'a> {
    pub runner: &'a Runner<'a>,
    pub plan: &'a Plan,
    /// In the order of error messages, so the end of input is last.
    pub tokens: Vec<TerminalId>,
    /// The rules that a start symbol reaches, in file order.
    pub rules: Vec<RuleId>,
    pub functions: Vec<Function>,
    pub constants: Vec<(Name, TokenSet)>,
    pub scanner: Scanner<'a>,
    pub schema: Schema<'a>,
    token_numbers: FxHashMap<TerminalId, usize>,
    token_names: FxHashMap<TerminalId, Name>,
    rule_names: FxHashMap<RuleId, Name>,
    function_names: FxHashMap<ContextId, Name>,
}

pub struct Function {
    pub context: ContextId,
    pub rule: RuleId,
    pub comment: Vec<String>,
    pub body: Block,
    /// False where `%prefer` never takes the alternatives that would call it.
    pub is_called: bool,
}

impl<'a> Program<'a> {
    /// `definition` gives the lines of a rule as the user would write it.
    pub fn new(
        runner: &'a Runner<'a>,
        mut rules: Vec<RuleId>,
        definition: impl Fn(RuleId) -> Vec<String>,
    ) -> Result<Self, Refusal> {
        let (grammar, plan) = (runner.grammar, runner.plan()?);
        rules.retain(|&rule| runner.analysis.is_reachable(rule));
        if let Some(&rule) = rules.iter().find(|&&rule| !runner.analysis.is_productive(rule)) {
            return Err(Refusal::Unproductive { rule: grammar.name(rule).into() });
        }
        let is_token = |&terminal: &TerminalId| runner.lexicon.token_for(terminal) == terminal;
        let tokens = grammar.sorted(grammar.terminals().filter(is_token));
        let token_names = token_names(grammar, &tokens);

        let mut namer = Namer::default();
        let rule_names: FxHashMap<_, _> =
            rules.iter().map(|&rule| (rule, namer.name(grammar.name(rule), "rule"))).collect();
        let contexts: Vec<_> = rules.iter().flat_map(|&rule| plan.contexts.of_rule(rule)).copied().collect();
        let schema = Schema::new(runner, &rules, &token_names);
        let mut descent = Descent::new(runner, plan, &schema, &contexts);
        let (mut functions, mut function_names) = (Vec::new(), FxHashMap::default());
        for &context in &contexts {
            let rule = plan.contexts.rule(context);
            let (mut name, mut comment) = (rule_names[&rule].clone(), definition(rule));
            if context != plan.contexts.of_rule(rule)[0] {
                name = namer.name(grammar.name(rule), "rule");
                comment
                    .push("Again, for places where other tokens follow it and so decide otherwise.".into());
            }
            function_names.insert(context, name);
            let body = descent.body(context);
            functions.push(Function { context, rule, comment, body, is_called: false });
        }

        mark_called(&mut functions, plan.contexts.starts());

        let mut namer = Namer::default();
        let constants = descent.constants.iter().map(|(rule, tokens)| {
            let name = namer.name(&format!("set_in_{}", rule_names[rule].snake()), "set");
            (name, tokens.clone())
        });
        let (constants, scanner) = (constants.collect(), Scanner::new(&runner.lexicon));
        Ok(Self {
            runner,
            plan,
            token_numbers: tokens.iter().copied().zip(0..).collect(),
            tokens,
            rules,
            functions,
            constants,
            scanner,
            schema,
            token_names,
            rule_names,
            function_names,
        })
    }

    pub fn token(&self, terminal: TerminalId) -> &Name {
        &self.token_names[&terminal]
    }

    pub fn rule(&self, rule: RuleId) -> &Name {
        &self.rule_names[&rule]
    }

    /// The prefix keeps a rule's name clear of keywords and of the parser's own methods.
    pub fn function(&self, context: ContextId) -> String {
        format!("parse_{}", self.function_names[&context].snake())
    }

    /// A token's name in a tree, and in an error message.
    pub fn token_labels(&self, token: TerminalId) -> [String; 2] {
        let Runner { grammar, lexicon, .. } = self.runner;
        let written = if token == TerminalId::END { lexicon.end_marker() } else { token };
        [grammar.terminal_label(written).into(), lexicon.describe(grammar, token)]
    }

    pub fn first(&self, rule: RuleId) -> &TokenSet {
        &self.plan.choice(self.plan.contexts.of_rule(rule)[0]).first
    }

    /// The members of a set, unless it is so large that it is written as [`Self::words`].
    pub fn listed(&self, set: &TokenSet) -> Option<Vec<TerminalId>> {
        (set.len() <= MAX_LISTED_TOKENS).then(|| self.runner.grammar.sorted(set.iter()))
    }

    /// A set as bits, numbered as in [`Self::tokens`], with the lowest word first.
    pub fn words(&self, set: &TokenSet) -> Vec<u64> {
        bit_words(self.tokens.len(), set.iter().map(|token| self.token_numbers[&token]))
    }

    /// About how much source text the sets that are written as bits take. A chain of n rules can need n² bits.
    pub fn set_bytes(&self) -> usize {
        let named =
            self.rules.iter().map(|&rule| self.first(rule)).chain(self.constants.iter().map(|(_, set)| set));
        let in_network = self.plan.network.as_ref().map_or(0, |network| network.sets.len());
        (named.filter(|set| set.len() > MAX_LISTED_TOKENS).count() + in_network) * self.tokens.len() / 4
    }

    /// Whether the rule is left-recursive, and the AST reads a node and its left operand as one run.
    pub fn is_chain(&self, rule: RuleId) -> bool {
        self.plan.operators(rule).is_some_and(|operators| !operators.climbs)
    }

    /// The tokens that the AST drops.
    pub fn punctuation(&self) -> Vec<TerminalId> {
        self.tokens
            .iter()
            .copied()
            .filter(|&token| self.runner.shape().punctuation(token).is_some())
            .collect()
    }

    /// The opening brackets among them, each with its bit.
    pub fn openers(&self) -> impl Iterator<Item = (TerminalId, u8)> {
        let with_bit = |&token: &TerminalId| Some((token, self.runner.shape().punctuation(token)?.bit()));
        self.tokens.iter().filter_map(with_bit).filter(|&(_, bit)| bit != 0)
    }

    pub fn precedences(&self) -> impl Iterator<Item = (TerminalId, Precedence)> {
        self.tokens.iter().filter_map(|&token| Some((token, self.runner.shape().precedence(token)?)))
    }

    /// Each start symbol's own entry point, and the function that it runs.
    pub fn starts(&self) -> impl Iterator<Item = (String, RuleId, String)> {
        self.plan.contexts.starts().iter().map(|&context| {
            let rule = self.plan.contexts.rule(context);
            (format!("parse_{}", self.rule(rule).snake()), rule, self.function(context))
        })
    }
}

fn mark_called(functions: &mut [Function], starts: &[ContextId]) {
    let mut uncalled: FxHashMap<_, _> =
        functions.iter_mut().map(|function| (function.context, function)).collect();
    let mut callees = starts.to_vec();
    while let Some(callee) = callees.pop() {
        let Some(function) = uncalled.remove(&callee) else { continue };
        function.is_called = true;
        for statement in statements(&function.body) {
            if let Statement::Call(callee, ..) | Statement::TailCall(callee) = statement {
                callees.push(*callee);
            }
        }
    }
}

fn token_names(grammar: &Grammar, tokens: &[TerminalId]) -> FxHashMap<TerminalId, Name> {
    let mut namer = Namer::default();
    namer.name("unknown", "token");
    let mut names = FxHashMap::from_iter([(TerminalId::END, namer.name("end of input", "token"))]);
    for &token in tokens.iter().filter(|&&token| token != TerminalId::END) {
        names.insert(token, namer.name(&grammar.terminal_name(token).text, "token"));
    }
    names
}
