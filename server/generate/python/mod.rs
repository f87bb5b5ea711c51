//! Prints a parser in Python. What is the same for every grammar is in `parser.py.in`.

mod functions;

use super::code::Set;
use super::expressions::Expressions;
use super::program::Program;
use super::scanner::{Class, Ranges};
use super::source::Source;
use crate::grammar::{RuleId, TerminalId};
use crate::run::ast_inference::Punctuation;

pub use functions::is_too_deep;

pub fn print(program: &Program, source: &mut Source) -> String {
    let mut printer = Printer { program, source };
    printer.entry_points();
    printer.tokens();
    printer.rules();
    printer.shape();
    printer.functions();
    printer.lexer();
    source.fill_template(include_str!("parser.py.in"))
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
    fn rule(&self, rule: RuleId) -> String {
        format!("Rule.{}", self.program.rule(rule).upper())
    }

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
        self.source.line(format!(
            "UNKNOWN = 1 << {}  # Text that is no token. It is never in a tree.",
            program.tokens.len()
        ));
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
            self.token_set(&format!("_{} = ", name.upper()), tokens, "");
        }
    }

    fn rules(&mut self) {
        let (program, runner) = (self.program, self.program.runner);
        self.source.part("rule_members", 1);
        for &rule in &program.rules {
            let before = format!("{} = {}, ", program.rule(rule).upper(), literal(runner.grammar.name(rule)));
            self.token_set(
                &before,
                &program.first(rule),
                if runner.analysis.is_nullable(rule) { ", True" } else { "" },
            );
        }
        for (part, name) in [("tail_rules", "_TAILS"), ("list_rules", "_LISTS")] {
            let holds = |rule| {
                if part == "tail_rules" { runner.shape().is_tail(rule) } else { runner.shape().is_list(rule) }
            };
            let rules: Vec<_> =
                program.rules.iter().filter(|&&rule| holds(rule)).map(|&rule| self.rule(rule)).collect();
            self.source.part(part, 0);
            match rules[..] {
                [] => self.source.line(format!("{name}: set[Rule] = set()")),
                _ => self.source.list(&format!("{name} = {{"), &rules, ',', "}"),
            }
        }
    }

    fn shape(&mut self) {
        let (program, shape) = (self.program, self.program.runner.shape());
        self.source.part("punctuation", 0);
        let names = ["_PUNCTUATION", "_PARENTHESIS", "_SQUARE_OR_CURLY"];
        for (name, kind) in
            names.into_iter().zip([None, Some(Punctuation::Parenthesis), Some(Punctuation::Bracket)])
        {
            self.token_set(&format!("{name} = "), &program.punctuation(kind), "");
        }
        self.source.part("precedence", 0);
        let entry = |&token: &TerminalId| {
            let precedence = shape.precedence(token)?;
            Some(format!(
                "{}: ({}, {})",
                self.token(token),
                precedence.level,
                if precedence.is_right { "True" } else { "False" }
            ))
        };
        let entries: Vec<_> = program.tokens.iter().filter_map(entry).collect();
        self.source.list("_PRECEDENCE: dict[int, tuple[int, bool]] = {", &entries, ',', "}");
    }

    fn lexer(&mut self) {
        let scanner = &self.program.scanner;
        self.source.part("spellings", 1);
        for (first, spellings) in &scanner.spellings {
            let pairs: Vec<_> = spellings
                .iter()
                .map(|&(text, token)| format!("({}, {})", literal(text), self.token(token)))
                .collect();
            self.source.list(&format!("{}: [", literal(&first.to_string())), &pairs, ',', "],");
        }
        self.source.part("patterns", 2);
        for automaton in &scanner.automata {
            let token = automaton.rule.terminal.map_or("None".into(), |token| self.token(token));
            let matches: Vec<_> = automaton.matches.iter().map(usize::to_string).collect();
            self.source.line(format!("# /{}/", super::source::printable(&automaton.rule.pattern.source)));
            self.source.open(format!("_Pattern({token}, {{{}}}, [", matches.join(", ")));
            for transitions in &automaton.states {
                let entry = |(class, target): &(Class, usize)| match class {
                    Class::Ranges(ranges) => format!("r\"{}\": {target}", class_text(ranges).concat()),
                    Class::Table(table) => format!("_{}: {target}", scanner.tables[*table].0.upper()),
                };
                self.source.list("{", &transitions.iter().map(entry).collect::<Vec<_>>(), ',', "},");
            }
            self.source.close("]),");
        }
        self.source.part("tables", 0);
        for (name, ranges) in &scanner.tables {
            const RANGES_ON_A_LINE: usize = 4;
            self.source.line("");
            self.source.open(format!("_{} = (", name.upper()));
            for line in class_text(ranges).chunks(RANGES_ON_A_LINE) {
                self.source.line(format!("r\"{}\"", line.concat()));
            }
            self.source.close(")");
        }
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

/// Each range as it stands between the brackets of a regular expression.
fn class_text(ranges: &Ranges) -> Vec<String> {
    let escape = |character: char| match character {
        '\\' | '[' | ']' | '^' | '-' | '"' | '&' | '~' | '|' => format!("\\{character}"),
        ' '..='~' | '\n' | '\r' | '\t' if character != '\'' => character.escape_default().to_string(),
        '\'' => character.into(),
        _ => code_point(character),
    };
    let range = |&(first, last)| {
        if first == last { escape(first) } else { format!("{}-{}", escape(first), escape(last)) }
    };
    ranges.iter().map(range).collect()
}

fn code_point(character: char) -> String {
    match character as u32 {
        code @ ..=0xff => format!("\\x{code:02x}"),
        code @ ..=0xffff => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    }
}
