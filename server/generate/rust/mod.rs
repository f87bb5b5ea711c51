//! Prints a parser in Rust. What is the same for every grammar is in the `.rs.in` templates.

mod functions;
mod lexer;
mod network;
mod typed;

use super::code::Set;
use super::expressions::Expressions;
use super::program::Program;
use super::source::{Source, printable};
use crate::analysis::TokenSet;
use crate::grammar::{RuleId, TerminalId};

const TEMPLATES: &[&str] = &[
    include_str!("grammar.rs.in"),
    include_str!("lexer.rs.in"),
    include_str!("tree.rs.in"),
    include_str!("typed.rs.in"),
    include_str!("reader.rs.in"),
    include_str!("operators.rs.in"),
    include_str!("ast.rs.in"),
    include_str!("main.rs.in"),
    include_str!("prediction.rs.in"),
    include_str!("lexer_tables.rs.in"),
];

pub fn print(program: &Program, source: &mut Source) -> String {
    let mut printer = Printer { program, source };
    printer.entry_points();
    printer.tokens();
    printer.rules();
    printer.shape();
    printer.functions();
    printer.typed_nodes();
    printer.lexer();
    if let Some(network) = &program.plan.network {
        printer.network(network);
    }
    source.fill_templates(TEMPLATES)
}

struct Printer<'a> {
    program: &'a Program<'a>,
    source: &'a mut Source,
}

impl Expressions for Printer<'_> {
    const AND: &'static str = " && ";

    fn token(&self, token: TerminalId) -> String {
        format!("Token::{}", self.program.token(token).camel())
    }

    fn rule(&self, rule: RuleId) -> String {
        format!("Rule::{}", self.program.rule(rule).camel())
    }

    fn first_of(&self, rule: RuleId) -> String {
        format!("{}.first()", self.rule(rule))
    }

    fn constant(&self, index: usize) -> String {
        self.program.constants[index].0.upper()
    }

    fn next_is(&self, set: &Set) -> String {
        match set {
            Set::Tokens(tokens) if tokens.len() == 1 => format!("self.peek() == {}", self.set(set)),
            Set::Tokens(_) => format!("matches!(self.peek(), {})", self.set(set)),
            Set::First(_) | Set::Constant(_) => format!("{}.contains(self.peek())", self.set(set)),
        }
    }
}

impl Printer<'_> {
    fn entry_points(&mut self) {
        let starts: Vec<_> = self.program.starts().collect();
        let run = |(_, rule, function): &(String, RuleId, String)| {
            format!("Parser::run(text, {}, Parser::{function})", self.rule(*rule))
        };
        let bodies: Vec<_> = starts.iter().map(run).collect();
        self.source.part("start", 1);
        self.source.line(&bodies[0]);
        self.source.part("starts", 1);
        let names: Vec<_> = starts.iter().map(|(name, ..)| name.clone()).collect();
        self.source.list("let others = [", &names[1..], ',', "];");
        self.source.line(format!("let mut best = {}(text);", names[0]));
        self.source.part("entry_points", 0);
        for (name, body) in names.iter().zip(bodies) {
            self.source.line("");
            self.source.open(format!("pub fn {name}(text: &str) -> Parse<'_> {{"));
            self.source.line(body);
            self.source.close("}");
        }
    }

    fn tokens(&mut self) {
        let program = self.program;
        self.source.part("token_variants", 1);
        for &token in &program.tokens {
            self.source.line(format!("{},", program.token(token).camel()));
        }
        self.source.part("token_table", 1);
        for &token in &program.tokens {
            let [name, description] = program.token_labels(token);
            self.source.line(format!("({}, {name:?}, {description:?}),", self.token(token)));
        }
        self.source.part("brackets", 0);
        let brackets = program.runner.lexicon.brackets.iter();
        let pairs: Vec<_> =
            brackets.map(|&(open, close)| format!("({}, {})", self.token(open), self.token(close))).collect();
        self.source.list("const BRACKETS: &[(Token, Token)] = &[", &pairs, ',', "];");
        self.source.part("constants", 0);
        for (name, tokens) in &program.constants {
            self.token_set(&format!("const {}: TokenSet = ", name.upper()), tokens, ";");
        }
    }

    fn token_set(&mut self, before: &str, set: &TokenSet, after: &str) {
        let (opening, items) = match self.program.listed(set) {
            Some(tokens) => ("TokenSet::of(&[", self.token_list(&tokens)),
            None => ("TokenSet([", self.program.words(set).into_iter().map(word).collect()),
        };
        self.source.list(&format!("{before}{opening}"), &items, ',', &format!("]){after}"));
    }

    fn rules(&mut self) {
        let (program, runner) = (self.program, self.program.runner);
        for &rule in &program.rules {
            self.source.part("rule_variants", 1);
            self.source.line(format!("{},", program.rule(rule).camel()));
            self.source.part("rule_names", 3);
            self.source.line(format!("{} => {:?},", self.rule(rule), runner.grammar.name(rule)));
            self.source.part("first_sets", 3);
            self.token_set(&format!("{} => const {{ ", self.rule(rule)), program.first(rule), " },");
        }
        self.rule_test("nullable_rules", |rule| runner.analysis.is_nullable(rule));
        self.rule_test("tail_rules", |rule| runner.shape().is_tail(rule));
        self.rule_test("chain_rules", |rule| program.is_chain(rule));
        self.rule_test("list_rules", |rule| runner.shape().is_list(rule));
    }

    fn rule_test(&mut self, part: &'static str, holds: impl Fn(RuleId) -> bool) {
        self.source.part(part, 2);
        self.membership(&self.rule_list(&self.program.rules, holds), self.program.rules.len());
    }

    fn membership(&mut self, members: &[String], out_of: usize) {
        match members.len() {
            0 => self.source.line("false"),
            count if count == out_of => self.source.line("true"),
            _ => {
                let whole = format!("matches!(self, {})", members.join(" | "));
                if self.source.fits(&whole) {
                    return self.source.line(whole);
                }
                self.source.open("matches!(");
                self.source.line("self,");
                self.source.fill(members, '|');
                self.source.close(")");
            }
        }
    }

    fn shape(&mut self) {
        let program = self.program;
        self.source.part("punctuation", 2);
        self.membership(&self.token_list(&program.punctuation()), program.tokens.len());
        self.source.part("openers", 0);
        let openers: Vec<_> =
            program.openers().map(|(token, bit)| format!("({}, {bit})", self.token(token))).collect();
        self.source.list("const OPENERS: &[(Token, u8)] = &[", &openers, ',', "];");
        self.source.part("precedence", 0);
        let entries: Vec<_> = program
            .precedences()
            .map(|(token, rank)| format!("({}, {}, {})", self.token(token), rank.level, rank.is_right))
            .collect();
        self.source.list("const PRECEDENCE: &[(Token, usize, bool)] = &[", &entries, ',', "];");
    }

    fn comment(&mut self, text: &str) {
        self.source.line(format!("// {}", printable(text)).trim_end());
    }
}

fn word(bits: u64) -> String {
    if bits == 0 { "0".into() } else { format!("{bits:#x}") }
}
