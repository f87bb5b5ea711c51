//! Prints the tables of the lexer in Python.

use super::{Printer, code_point};
use crate::generate::expressions::Expressions;
use crate::generate::scanner::{Class, Instruction, Recursive, describe};
use crate::generate::source::printable;
use crate::grammar::{ModeCommand, Output};
use crate::run::lexicon::Rule;
use crate::run::pattern::Ranges;

impl Printer<'_> {
    pub(super) fn lexer(&mut self) {
        let scanner = &self.program.scanner;
        scanner.configure(self.source);
        self.source.part("tables", 0);
        for (number, ranges) in scanner.tables.iter().enumerate() {
            const RANGES_ON_A_LINE: usize = 4;
            self.source.line("");
            self.source.open(format!("_WIDE_{number} = ("));
            for line in class_text(ranges).chunks(RANGES_ON_A_LINE) {
                self.source.line(format!("r\"{}\"", line.concat()));
            }
            self.source.close(")");
        }
        self.source.part("lexer_rules", 1);
        for (number, rule) in scanner.rules.iter().enumerate() {
            self.source.line(format!(
                "{},  # {number}: {}",
                self.lexer_rule(rule),
                printable(&describe(rule))
            ));
        }
        self.source.part("lexer_modes", 1);
        for (number, mode) in scanner.modes.iter().enumerate() {
            self.source.line(format!("{:?},  # {number}: {}", mode.starts, printable(mode.name)));
        }
        self.source.part("lexer_states", 1);
        for (number, state) in scanner.states.iter().enumerate() {
            let rule = state.rule.map_or("_NO_RULE".into(), |rule| rule.to_string());
            let edges: Vec<_> =
                state.edges.iter().map(|(read, target)| format!("{}: {target}", class(read))).collect();
            self.source.list(&format!("_State({rule}, {{"), &edges, ',', &format!("}}),  # {number}"));
        }
        self.recursive_patterns();
    }

    fn lexer_rule(&self, rule: &Rule) -> String {
        let token = if let Output::Token(token) = rule.output { self.token(token) } else { "None".into() };
        if !self.program.scanner.has_modes() {
            return token;
        }
        // A switch is a pop and a push.
        let command = |command: &ModeCommand<usize>| match command {
            ModeCommand::Push(mode) => mode.to_string(),
            ModeCommand::Pop => "_POP".into(),
            ModeCommand::Switch(mode) => format!("_POP, {mode}"),
        };
        let commands: Vec<_> = rule.commands.iter().map(command).collect();
        format!("({token}, {}, [{}])", boolean(rule.output == Output::More), commands.join(", "))
    }

    fn recursive_patterns(&mut self) {
        let scanner = &self.program.scanner;
        self.source.part("recursive_patterns", 1);
        for mode in &scanner.modes {
            let pattern = |Recursive { rule, first, entry, is_lazy }: &Recursive| {
                format!("({rule}, _State(0, {{{}: 1}}), {entry}, {})", class(first), boolean(*is_lazy))
            };
            self.source.list("[", &mode.recursive.iter().map(pattern).collect::<Vec<_>>(), ',', "],");
        }
        self.source.part("instructions", 1);
        for (number, instruction) in scanner.instructions.iter().enumerate() {
            let text = match instruction {
                Instruction::Read(read, next) => format!("_State(0, {{{}: 1}}), {next}, 0", class(read)),
                Instruction::Split(first, second) => format!("_SPLIT, {first}, {second}"),
                Instruction::Call(entry, next) => format!("_RECURSE, {entry}, {next}"),
                Instruction::Return => "_RETURN, 0, 0".into(),
            };
            self.source.line(format!("({text}),  # {number}"));
        }
    }
}

fn boolean(value: bool) -> &'static str {
    if value { "True" } else { "False" }
}

/// An expression for the text between the brackets of a regular expression.
fn class(class: &Class) -> String {
    let ascii = format!("r\"{}\"", class_text(&class.ascii).concat());
    match class.table {
        Some(table) if class.ascii.is_empty() => format!("_WIDE_{table}"),
        Some(table) => format!("{ascii} + _WIDE_{table}"),
        None => ascii,
    }
}

/// Each range as it appears between the brackets of a regular expression.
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
