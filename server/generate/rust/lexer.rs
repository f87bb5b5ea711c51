//! Prints the tables of the lexer in Rust.

use super::Printer;
use crate::generate::expressions::Expressions;
use crate::generate::scanner::{Class, Instruction, Recursive, describe};
use crate::generate::source::printable;
use crate::grammar::{ModeCommand, Output};
use crate::run::lexicon::Rule;

impl Printer<'_> {
    pub(super) fn lexer(&mut self) {
        let scanner = &self.program.scanner;
        scanner.configure(self.source);
        let fits_16_bits = scanner.states.len().max(scanner.rules.len()) < usize::from(u16::MAX);
        self.source.value("lexer_index", if fits_16_bits { "u16" } else { "u32" });

        self.source.part("lexer_rules", 1);
        for (number, rule) in scanner.rules.iter().enumerate() {
            self.source.line(format!(
                "{}, // {number}: {}",
                self.lexer_rule(rule),
                printable(&describe(rule))
            ));
        }
        self.source.part("lexer_modes", 1);
        for (number, mode) in scanner.modes.iter().enumerate() {
            self.source.line(format!("&{:?}, // {number}: {}", mode.starts, printable(mode.name)));
        }
        self.source.part("lexer_states", 1);
        for (number, state) in scanner.states.iter().enumerate() {
            let rule = state.rule.map_or("NO_RULE".into(), |rule| rule.to_string());
            let edges: Vec<_> =
                state.edges.iter().map(|(read, target)| format!("({}, {target})", class(read))).collect();
            self.source.list(&format!("/* {number} */ ({rule}, &["), &edges, ',', "]),");
        }
        self.recursive_patterns();
        self.source.part("tables", 0);
        for (number, ranges) in scanner.tables.iter().enumerate() {
            let pair = |&(first, last): &(char, char)| format!("({:#x}, {:#x})", first as u32, last as u32);
            let pairs: Vec<_> = ranges.iter().map(pair).collect();
            self.source.line("");
            self.source.line("#[rustfmt::skip]");
            self.source.list(&format!("static WIDE_{number}: &[(u32, u32)] = &["), &pairs, ',', "];");
        }
    }

    fn lexer_rule(&self, rule: &Rule) -> String {
        let output = match rule.output {
            Output::Token(token) => format!("Output::Token({})", self.token(token)),
            Output::Skip => "Output::Skip".into(),
            Output::More => "Output::More".into(),
        };
        if !self.program.scanner.has_modes() {
            return output;
        }
        let command = |command: &ModeCommand<usize>| format!("Command::{command:?}");
        format!("({output}, &[{}])", rule.commands.iter().map(command).collect::<Vec<_>>().join(", "))
    }

    fn recursive_patterns(&mut self) {
        let scanner = &self.program.scanner;
        self.source.part("recursive_patterns", 1);
        for mode in &scanner.modes {
            let pattern = |Recursive { rule, first, entry, is_lazy }: &Recursive| {
                format!("({rule}, {}, {entry}, {is_lazy})", class(first))
            };
            self.source.list("&[", &mode.recursive.iter().map(pattern).collect::<Vec<_>>(), ',', "],");
        }
        self.source.part("instructions", 1);
        for (number, instruction) in scanner.instructions.iter().enumerate() {
            let text = match instruction {
                Instruction::Read(read, next) => format!("Read({}, {next})", class(read)),
                Instruction::Split(first, second) => format!("Split({first}, {second})"),
                Instruction::Call(entry, next) => format!("Call({entry}, {next})"),
                Instruction::Return => "Return".into(),
            };
            self.source.line(format!("/* {number} */ Instruction::{text},"));
        }
    }
}

/// The two arguments that the template's functions take for a class.
fn class(class: &Class) -> String {
    // A range that starts with a hyphen goes first, where it cannot look like the middle of another.
    let mut ranges = class.ascii.clone();
    ranges.sort_by_key(|&(first, _)| first != '-');
    let range =
        |(first, last): (char, char)| if first == last { first.into() } else { format!("{first}-{last}") };
    let ascii: String = ranges.into_iter().map(range).collect();
    let wide = class.table.map_or("&[]".into(), |table| format!("WIDE_{table}"));
    format!("b\"{}\", {wide}", ascii.as_bytes().escape_ascii())
}
