//! The lexer in Rust: a `match` for the spellings, and one for each pattern.

use super::Printer;
use crate::generate::expressions::Expressions;
use crate::generate::scanner::{Automaton, Class};

impl Printer<'_> {
    pub(super) fn lexer(&mut self) {
        let scanner = &self.program.scanner;
        self.source.part("spellings", 2);
        for (&first, spellings) in &scanner.spellings {
            let pairs: Vec<_> =
                spellings.iter().map(|&(text, token)| format!("({text:?}, {})", self.token(token))).collect();
            self.source.list(&format!("{first:?} => &["), &pairs, ',', "],");
        }
        self.source.part("pattern_calls", 4);
        for automaton in &scanner.automata {
            let token =
                automaton.rule.terminal.map_or("None".into(), |token| format!("Some({})", self.token(token)));
            self.source.line(format!("({token}, self.scan_{}()),", automaton.name.snake()));
        }
        self.source.part("patterns", 1);
        for (number, automaton) in scanner.automata.iter().enumerate() {
            self.automaton(number, automaton);
        }
        self.source.part("tables", 0);
        for (name, ranges) in &scanner.tables {
            let pairs: Vec<_> = ranges
                .iter()
                .map(|&(first, last)| format!("({:#x}, {:#x})", first as u32, last as u32))
                .collect();
            self.source.line("");
            self.source.line("#[rustfmt::skip]");
            self.source.list(&format!("const {}: &[(u32, u32)] = &[", name.upper()), &pairs, ',', "];");
        }
    }

    fn automaton(&mut self, number: usize, automaton: &Automaton) {
        self.source.line("");
        self.comment(&format!("/{}/", automaton.rule.pattern.source));
        self.source.open(format!("fn scan_{}(&mut self) -> usize {{", automaton.name.snake()));
        let matches = &automaton.matches;
        self.source.open(format!(
            "self.longest_match({number}, &{matches:?}, |state, character| match (state, character) {{"
        ));
        for (state, transitions) in automaton.states.iter().enumerate() {
            for (class, target) in transitions {
                let closing = format!(") => Some({target}),");
                match class {
                    Class::Ranges(ranges) => {
                        let patterns: Vec<_> = ranges.iter().map(range_pattern).collect();
                        self.source.list(&format!("({state}, "), &patterns, '|', &closing);
                    }
                    Class::Table(table) => {
                        let table = self.program.scanner.tables[*table].0.upper();
                        self.source
                            .line(format!("({state}, '\\u{{80}}'..) if is_in({table}, character{closing}"));
                    }
                }
            }
        }
        self.source.line("_ => None,");
        self.source.close("})");
        self.source.close("}");
    }
}

fn range_pattern(&(first, last): &(char, char)) -> String {
    let literal = |character: char| match character {
        '"' => "'\"'".into(),
        _ => format!("'{}'", character.escape_default()),
    };
    if first == last { literal(first) } else { format!("{}..={}", literal(first), literal(last)) }
}
