//! Prints a parser in Python. What is the same for every grammar is in the `.py.in` templates.

mod functions;
mod lexer;
mod network;
mod typed;

use super::Obstacle;
use super::code::Set;
use super::expressions::Expressions;
use super::program::Program;
use super::source::Source;
use crate::analysis::TokenSet;
use crate::grammar::{RuleId, TerminalId};
use crate::run::ast_inference::Precedence;

const TEMPLATES: &[&str] = &[
    include_str!("grammar.py.in"),
    include_str!("tree.py.in"),
    include_str!("typed.py.in"),
    include_str!("reader.py.in"),
    include_str!("operators.py.in"),
    include_str!("rules.py.in"),
    include_str!("lexer.py.in"),
    include_str!("ast.py.in"),
    include_str!("lexer_tables.py.in"),
    include_str!("prediction.py.in"),
    include_str!("main.py.in"),
];

pub fn print(program: &Program, source: &mut Source) -> Result<String, Obstacle> {
    if let Some(function) = program.functions.iter().find(|function| functions::is_too_deep(&function.body)) {
        return Err(Obstacle::TooDeepForPython { rule: program.runner.grammar.name(function.rule).into() });
    }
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
    Ok(source.fill_templates(TEMPLATES))
}

struct Printer<'a> {
    program: &'a Program<'a>,
    source: &'a mut Source,
}

impl Expressions for Printer<'_> {
    const AND: &'static str = " and ";

    fn token(&self, token: TerminalId) -> String {
        format!("Token.{}", self.program.token(token).upper())
    }

    fn rule(&self, rule: RuleId) -> String {
        format!("Rule.{}", self.program.rule(rule).upper())
    }

    fn first_of(&self, rule: RuleId) -> String {
        format!("{}.first", self.rule(rule))
    }

    fn constant(&self, index: usize) -> String {
        format!("_{}", self.program.constants[index].0.upper())
    }

    fn next_is(&self, set: &Set) -> String {
        match set {
            Set::Tokens(tokens) if tokens.len() == 1 => format!("self.peek() is {}", self.set(set)),
            Set::Tokens(tokens) => format!("self.peek() in ({})", self.token_list(tokens).join(", ")),
            Set::First(_) | Set::Constant(_) => format!("self.peek() & {}", self.set(set)),
        }
    }
}

impl Printer<'_> {
    /// A line that holds a set of tokens, in brackets if it needs more lines.
    fn token_set(&mut self, before: &str, tokens: &[TerminalId], after: &str) {
        let tokens = if tokens.is_empty() { vec!["0".into()] } else { self.token_list(tokens) };
        let whole = format!("{before}{}{after}", tokens.join(" | "));
        if self.source.fits(&whole) {
            self.source.line(whole);
        } else {
            self.source.list(&format!("{before}("), &tokens, '|', &format!("){after}"));
        }
    }

    fn set_of_any_size(&mut self, before: &str, set: &TokenSet, after: &str) {
        match self.program.listed(set) {
            Some(tokens) => self.token_set(before, &tokens, after),
            None => self.source.line(format!("{before}{}{after}", self.bits(set))),
        }
    }

    fn bits(&self, set: &TokenSet) -> String {
        let digits: String =
            self.program.words(set).iter().rev().map(|word| format!("{word:016x}")).collect();
        format!("0x{:0>1}", digits.trim_start_matches('0'))
    }

    fn entry_points(&mut self) {
        let starts: Vec<_> = self.program.starts().collect();
        let run = |(_, rule, function): &(String, RuleId, String)| {
            format!("return _Parser(text).run({}, _Parser.{function})", self.rule(*rule))
        };
        let bodies: Vec<_> = starts.iter().map(run).collect();
        self.source.part("start", 1);
        self.source.line(&bodies[0]);
        self.source.part("starts", 1);
        let names: Vec<_> = starts.iter().map(|(name, ..)| name.clone()).collect();
        self.source.list("for start in [", &names, ',', "]:");
        self.source.part("entry_points", 0);
        for (name, body) in names.iter().zip(bodies) {
            self.source.line("\n");
            self.source.open(format!("def {name}(text: str) -> Parse:"));
            self.source.line(body);
            self.source.dedent();
        }
    }

    fn tokens(&mut self) {
        let program = self.program;
        self.source.part("token_members", 1);
        for (bit, &token) in program.tokens.iter().enumerate() {
            self.source.line(format!("{} = 1 << {bit}", program.token(token).upper()));
        }
        let bit = program.tokens.len();
        self.source.line(format!("UNKNOWN = 1 << {bit}  # Text that is no token. It is never in a tree."));
        self.source.part("token_table", 1);
        for &token in &program.tokens {
            let [name, description] = program.token_labels(token).map(|label| literal(&label));
            self.source.line(format!("{}: ({name}, {description}),", self.token(token)));
        }
        self.source.part("brackets", 0);
        let brackets = program.runner.lexicon.brackets.iter();
        let pairs: Vec<_> =
            brackets.map(|&(open, close)| format!("{}: {}", self.token(open), self.token(close))).collect();
        self.source.list("_BRACKETS: dict[Token, Token] = {", &pairs, ',', "}");
        self.source.part("constants", 0);
        for (name, tokens) in &program.constants {
            self.set_of_any_size(&format!("_{} = ", name.upper()), tokens, "");
        }
    }

    fn rules(&mut self) {
        let (program, runner) = (self.program, self.program.runner);
        self.source.part("rule_members", 1);
        for &rule in &program.rules {
            let before = format!("{} = {}, ", program.rule(rule).upper(), literal(runner.grammar.name(rule)));
            let after = if runner.analysis.is_nullable(rule) { ", True" } else { "" };
            self.set_of_any_size(&before, program.first(rule), after);
        }
        self.rule_set("tail_rules", "_TAILS", |rule| runner.shape().is_tail(rule));
        self.rule_set("chain_rules", "_CHAINS", |rule| program.is_chain(rule));
        self.rule_set("list_rules", "_LISTS", |rule| runner.shape().is_list(rule));
    }

    fn rule_set(&mut self, part: &'static str, name: &str, holds: impl Fn(RuleId) -> bool) {
        self.source.part(part, 0);
        match &self.rule_list(&self.program.rules, holds)[..] {
            [] => self.source.line(format!("{name}: set[Rule] = set()")),
            rules => self.source.list(&format!("{name} = {{"), rules, ',', "}"),
        }
    }

    fn shape(&mut self) {
        let program = self.program;
        self.source.part("punctuation", 0);
        self.token_set("_PUNCTUATION = ", &program.punctuation(), "");
        self.source.part("openers", 0);
        let openers: Vec<_> =
            program.openers().map(|(token, bit)| format!("{}: {bit}", self.token(token))).collect();
        self.source.list("_OPENERS: dict[int, int] = {", &openers, ',', "}");
        self.source.part("precedence", 0);
        let entry = |(token, Precedence { level, is_right })| {
            format!("{}: ({level}, {})", self.token(token), if is_right { "True" } else { "False" })
        };
        let entries: Vec<_> = program.precedences().map(entry).collect();
        self.source.list("_PRECEDENCE: dict[int, tuple[int, bool]] = {", &entries, ',', "}");
    }
}

fn literal(text: &str) -> String {
    format!("\"{}\"", escaped(text).replace('"', "\\\""))
}

/// For the inside of a string, but with its quotes as they are.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '\\' | '\n' | '\r' | '\t' => character.escape_default().to_string(),
        _ if character.is_ascii_graphic() || character.escape_debug().len() == 1 => character.into(),
        _ => code_point(character),
    };
    text.chars().map(escape).collect()
}

fn code_point(character: char) -> String {
    match character as u32 {
        code @ ..=0xff => format!("\\x{code:02x}"),
        code @ ..=0xffff => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    }
}
