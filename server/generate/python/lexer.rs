//! The lexer in Python: a table of spellings, and an automaton for each pattern.

use super::{Printer, code_point, literal};
use crate::generate::expressions::Expressions;
use crate::generate::scanner::{Class, Ranges};
use crate::generate::source::printable;

impl Printer<'_> {
    pub(super) fn lexer(&mut self) {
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
            self.source.line(format!("# /{}/", printable(&automaton.rule.pattern.source)));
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
