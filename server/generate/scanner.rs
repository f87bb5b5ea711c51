//! The lexer of a generated parser: spellings by their first character, and patterns as transitions.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::names::{Name, Namer};
use crate::grammar::TerminalId;
use crate::run::lexicon::{Lexicon, PatternRule};

pub type Ranges = Vec<(char, char)>;

pub struct Scanner<'a> {
    /// Longest first.
    pub spellings: BTreeMap<char, Vec<(&'a str, TerminalId)>>,
    pub automata: Vec<Automaton<'a>>,
    /// The classes that are too long to write inline, such as all letters beyond ASCII.
    pub tables: Vec<(Name, Ranges)>,
}

pub struct Automaton<'a> {
    pub name: Name,
    pub rule: &'a PatternRule,
    pub matches: Vec<usize>,
    /// For each state, its transitions: a class of characters and the target state.
    pub states: Vec<Vec<(Class, usize)>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Class {
    Ranges(Ranges),
    /// An index in [`Scanner::tables`].
    Table(usize),
}

impl<'a> Scanner<'a> {
    pub fn new(lexicon: &'a Lexicon, token_names: &FxHashMap<TerminalId, Name>) -> Self {
        let mut scanner = Self { spellings: BTreeMap::new(), automata: Vec::new(), tables: Vec::new() };
        for (text, token) in lexicon.spellings.iter().rev() {
            if let Some(first) = text.chars().next() {
                scanner.spellings.entry(first).or_default().push((text, *token));
            }
        }
        let (mut namer, mut table_namer) = (Namer::default(), Namer::default());
        for rule in lexicon.patterns.iter().filter(|rule| !rule.pattern.states[0].edges.is_empty()) {
            let name = namer
                .name(&rule.terminal.map_or("skipped".into(), |token| token_names[&token].snake()), "token");
            let mut states = Vec::new();
            for state in &rule.pattern.states {
                let mut by_target = BTreeMap::<_, Ranges>::new();
                for edge in &state.edges {
                    by_target.entry(edge.target).or_default().push((edge.first, edge.last));
                }
                let transitions = by_target.into_iter().flat_map(|(target, ranges)| {
                    let table_name = || table_namer.name(&format!("characters_of_{}", name.snake()), "table");
                    scanner.classes(ranges, table_name).into_iter().map(move |class| (class, target))
                });
                states.push(transitions.collect());
            }
            let matches = (0..states.len()).filter(|&state| rule.pattern.states[state].is_match).collect();
            scanner.automata.push(Automaton { name, rule, matches, states });
        }
        scanner
    }

    /// The ASCII part of a long class stays inline, where it is quick to read and to run.
    fn classes(&mut self, mut ranges: Ranges, table_name: impl FnOnce() -> Name) -> Vec<Class> {
        const MAX_INLINE_RANGES: usize = 4;
        let ascii = ranges.partition_point(|(first, _)| first.is_ascii());
        if ranges.len() - ascii <= MAX_INLINE_RANGES {
            return vec![Class::Ranges(ranges)];
        }
        let others = ranges.split_off(ascii);
        let table = self.tables.iter().position(|(_, known)| *known == others).unwrap_or_else(|| {
            self.tables.push((table_name(), others));
            self.tables.len() - 1
        });
        if ranges.is_empty() {
            vec![Class::Table(table)]
        } else {
            vec![Class::Ranges(ranges), Class::Table(table)]
        }
    }
}
