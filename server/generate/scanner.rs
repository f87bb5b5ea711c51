//! The lexer of a generated parser, as tables that are the same for every language.
//!
//! The spellings and regular patterns of a mode are merged into one DFA by the product construction, so a
//! token costs one pass over its text. Where the product would be far larger than its parts, the mode gets
//! several DFAs. Recursive patterns keep their networks.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::source::Source;
use crate::common::dfa::States;
use crate::grammar::Output;
use crate::run::lexicon::{Lexicon, Rule, Text};
use crate::run::pattern::{self, Alphabet, Automaton, Network, Ranges};
use crate::run::{MAX_EMPTY_MATCHES, MAX_RECURSION_STEPS, RECURSION_STEPS_PER_BYTE};

pub struct Scanner<'a> {
    pub rules: &'a [Rule],
    pub modes: Vec<Mode<'a>>,
    /// Of all the DFAs. The first is the dead state.
    pub states: Vec<State>,
    /// Of all the networks.
    pub instructions: Vec<Instruction>,
    /// The classes of characters beyond ASCII.
    pub tables: Vec<Ranges>,
}

pub struct Mode<'a> {
    pub name: &'a str,
    /// The start state of each DFA.
    pub starts: Vec<usize>,
    pub recursive: Vec<Recursive>,
}

#[derive(Default)]
pub struct State {
    /// The first rule that accepts here.
    pub rule: Option<usize>,
    pub edges: Vec<(Class, usize)>,
}

#[derive(Clone)]
pub struct Class {
    pub ascii: Ranges,
    /// An index in [`Scanner::tables`].
    pub table: Option<usize>,
}

#[derive(Clone)]
pub struct Recursive {
    pub rule: usize,
    pub first: Class,
    pub entry: usize,
    pub is_lazy: bool,
}

/// A [`pattern::Instruction`] whose targets are indices in [`Scanner::instructions`].
pub enum Instruction {
    Read(Class, usize),
    Split(usize, usize),
    Call(usize, usize),
    Return,
}

impl<'a> Scanner<'a> {
    pub fn new(lexicon: &'a Lexicon) -> Self {
        let (modes, instructions, tables) = Default::default();
        let mut scanner =
            Self { rules: &lexicon.rules, modes, states: vec![State::default()], instructions, tables };
        let mut networks = FxHashMap::default();
        for (name, rules) in lexicon.modes.iter().zip(lexicon.rules_by_mode()) {
            let (mut mode, mut regular) =
                (Mode { name, starts: Vec::new(), recursive: Vec::new() }, Vec::new());
            for rule in rules {
                match &lexicon.rules[rule].text {
                    Text::Spelling(text) => regular.push((rule, Factor::Spelling(text))),
                    Text::Pattern(pattern) => match &pattern.automaton {
                        Automaton::Dfa(states) => regular.push((rule, Factor::Dfa(states))),
                        Automaton::Recursive(network) => {
                            let recursive =
                                networks.entry(rule).or_insert_with(|| scanner.add_network(rule, network));
                            mode.recursive.push(recursive.clone());
                        }
                    },
                }
            }
            scanner.add_dfas(&regular, &mut mode.starts);
            scanner.modes.push(mode);
        }
        scanner
    }

    /// Whether the lexer keeps a stack of modes, and the start of a token apart from that of a match.
    pub fn has_modes(&self) -> bool {
        self.modes.len() > 1
            || self.rules.iter().any(|rule| rule.output == Output::More || !rule.commands.is_empty())
    }

    /// Sets the features and values that the templates of the lexer test.
    pub fn configure(&self, source: &mut Source) {
        source.uses_if("modes", self.has_modes());
        source.uses_if("recursive_tokens", !self.instructions.is_empty());
        source.uses_if("tables", !self.tables.is_empty());
        source.value("max_empty_matches", MAX_EMPTY_MATCHES);
        source.value("max_recursion_steps", MAX_RECURSION_STEPS);
        source.value("recursion_steps_per_byte", RECURSION_STEPS_PER_BYTE);
    }

    fn add_dfas(&mut self, factors: &[(usize, Factor)], starts: &mut Vec<usize>) {
        let alphabet = Alphabet::new(&factors.iter().flat_map(|(_, factor)| factor.classes()).collect());
        let Some(rows) = product(factors, &alphabet) else {
            let (first, second) = factors.split_at(factors.len() / 2);
            self.add_dfas(first, starts);
            return self.add_dfas(second, starts);
        };
        let (start, mut classes) = (self.states.len(), FxHashMap::default());
        starts.push(start);
        for Row { rule, letters } in rows {
            let mut edges = Vec::new();
            for (target, letters) in letters {
                let class = classes.entry(letters).or_insert_with_key(|letters: &Vec<usize>| {
                    let intervals =
                        alphabet.intervals.iter().filter(|it| letters.binary_search(&it.target).is_ok());
                    self.class(intervals.map(|interval| (interval.first, interval.last)))
                });
                edges.push((class.clone(), start + target));
            }
            self.states.push(State { rule, edges });
        }
    }

    fn add_network(&mut self, rule: usize, network: &Network) -> Recursive {
        let base = self.instructions.len();
        for instruction in &network.instructions {
            let instruction = match *instruction {
                pattern::Instruction::Read(ref class, next) => {
                    Instruction::Read(self.class(class.iter().copied()), base + next)
                }
                pattern::Instruction::Split(first, second) => Instruction::Split(base + first, base + second),
                pattern::Instruction::Call(entry, next) => Instruction::Call(base + entry, base + next),
                pattern::Instruction::Return => Instruction::Return,
            };
            self.instructions.push(instruction);
        }
        let first = self.class(network.first.iter().copied());
        Recursive { rule, first, entry: base + network.entry, is_lazy: network.is_lazy }
    }

    /// Merges adjacent ranges, and moves those beyond ASCII to a table that equal classes share.
    fn class(&mut self, ranges: impl Iterator<Item = (char, char)>) -> Class {
        let (mut ascii, mut others) = (Ranges::new(), Ranges::new());
        for (first, last) in ranges {
            for (part, first, last) in
                [(&mut ascii, first, last.min('\x7f')), (&mut others, first.max('\u{80}'), last)]
            {
                match part.last_mut() {
                    _ if first > last => {}
                    Some(previous) if (previous.1..).nth(1) == Some(first) => previous.1 = last,
                    _ => part.push((first, last)),
                }
            }
        }
        let table = (!others.is_empty()).then(|| {
            self.tables.iter().position(|known| *known == others).unwrap_or_else(|| {
                self.tables.push(others);
                self.tables.len() - 1
            })
        });
        Class { ascii, table }
    }
}

/// One rule in a product of DFAs.
enum Factor<'a> {
    /// Its states are the offsets in the text.
    Spelling(&'a str),
    Dfa(&'a [pattern::State]),
}

impl Factor<'_> {
    fn size(&self) -> usize {
        match self {
            Self::Spelling(text) => text.len() + 1,
            Self::Dfa(states) => states.len(),
        }
    }

    fn accepts(&self, state: usize) -> bool {
        match self {
            Self::Spelling(text) => state == text.len(),
            Self::Dfa(states) => states[state].is_match,
        }
    }

    fn after(&self, state: usize, character: char) -> Option<usize> {
        match self {
            Self::Spelling(text) => {
                text[state..].starts_with(character).then(|| state + character.len_utf8())
            }
            Self::Dfa(states) => states[state].after(character),
        }
    }

    /// The sets of characters that its transitions read.
    fn classes(&self) -> BTreeSet<Ranges> {
        let states = match self {
            Self::Spelling(text) => return text.chars().map(|only| vec![(only, only)]).collect(),
            Self::Dfa(states) => states,
        };
        let mut classes = FxHashMap::<_, Ranges>::default();
        for (source, state) in states.iter().enumerate() {
            for edge in &state.edges {
                classes.entry((source, edge.target)).or_default().push((edge.first, edge.last));
            }
        }
        classes.into_values().collect()
    }
}

struct Row {
    rule: Option<usize>,
    /// For each target, the classes of the alphabet that lead there.
    letters: BTreeMap<usize, Vec<usize>>,
}

/// A state of the product lists the factors that can still match, each with its own state. `None` if there
/// are too many states, which cannot happen with a single factor.
fn product(factors: &[(usize, Factor)], alphabet: &Alphabet) -> Option<Vec<Row>> {
    let max_states = 1_000 + 4 * factors.iter().map(|(_, factor)| factor.size()).sum::<usize>();
    // The flag tells the start from a later state with the same factors: no pattern may accept the empty text.
    let start = (true, (0..factors.len()).map(|factor| (factor, 0)).collect::<Vec<_>>());
    let rows = States::new([start], Clone::clone).explore(|(is_start, live), states| {
        let mut letters = BTreeMap::<_, Vec<_>>::new();
        for (letter, &character) in alphabet.representatives.iter().enumerate() {
            let advance = |&(factor, state): &(usize, usize)| {
                Some((factor, factors[factor].1.after(state, character)?))
            };
            let next: Vec<_> = live.iter().filter_map(advance).collect();
            if !next.is_empty() {
                letters.entry(states.number((false, next))).or_default().push(letter);
            }
        }
        if letters.keys().any(|&target| target >= max_states) {
            return Err(());
        }
        let rule = live.iter().find_map(|&(factor, state)| {
            let (rule, factor) = &factors[factor];
            (factor.accepts(state) && !(*is_start && matches!(factor, Factor::Dfa(_)))).then_some(*rule)
        });
        Ok(Row { rule, letters })
    });
    rows.ok()
}

/// The comment on a rule in the generated table.
pub fn describe(rule: &Rule) -> String {
    match &rule.text {
        Text::Spelling(text) => crate::syntax::spelling::quote(text),
        Text::Pattern(pattern) => format!("/{}/", pattern.source),
    }
}
