//! Splits input into tokens by the longest match, in linear time.
//!
//! The generated lexers have ports of [`Lexer::run`].

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::{Lexicon, Text};
use super::pattern::{Automaton, State, contains};
use crate::analysis::TokenSet;
use crate::common::Exhausted;
use crate::grammar::{ModeCommand, Output, TerminalId};

/// Recursive patterns may take this many steps, and each byte that is read gives some of them back.
pub const MAX_RECURSION_STEPS: usize = 5_000_000;
pub const RECURSION_STEPS_PER_BYTE: usize = 50;
/// Empty rules can change the mode in a cycle. After this many in a row, the character is no token.
pub const MAX_EMPTY_MATCHES: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    /// None for text that no terminal matches.
    pub terminal: Option<TerminalId>,
    /// In bytes of the input.
    pub span: Range<usize>,
}

impl Token {
    pub fn is(&self, terminal: TerminalId) -> bool {
        self.terminal == Some(terminal)
    }

    pub fn is_end(&self) -> bool {
        self.is(TerminalId::END)
    }

    pub fn is_in(&self, set: &TokenSet) -> bool {
        self.terminal.is_some_and(|terminal| set.contains(terminal))
    }
}

/// The current mode, on top of those that `push` has left. The default mode is below them all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct ModeStack(Vec<usize>);

impl ModeStack {
    pub fn current(&self) -> usize {
        self.0.last().copied().unwrap_or(0)
    }

    pub fn apply(&mut self, commands: &[ModeCommand<usize>]) {
        for command in commands {
            if !matches!(command, ModeCommand::Push(_)) {
                self.0.pop();
            }
            self.0.extend(command.target());
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Lexer {
    /// The spellings as a trie. The root for each mode has the number of that mode.
    edges: FxHashMap<(usize, u8), usize>,
    /// For each node of the trie, the rule whose spelling ends there.
    spelled: Vec<Option<usize>>,
    /// For each mode and first character, the patterns to try. All beyond ASCII share the last entry.
    candidates: Vec<[Vec<usize>; 129]>,
}

impl Lexer {
    pub fn new(lexicon: &Lexicon) -> Self {
        let modes = lexicon.modes.len();
        let candidates = vec![[const { Vec::new() }; 129]; modes];
        let mut lexer = Self { edges: FxHashMap::default(), spelled: vec![None; modes], candidates };
        for (index, rule) in lexicon.rules.iter().enumerate() {
            for &mode in &rule.modes {
                match &rule.text {
                    Text::Spelling(text) => lexer.add_spelling(mode, text, index),
                    Text::Pattern(pattern) => {
                        let entries = pattern
                            .first_characters()
                            .into_iter()
                            .flat_map(|(first, last)| (first as usize).min(128)..=(last as usize).min(128));
                        for entry in entries.collect::<FxHashSet<_>>() {
                            lexer.candidates[mode][entry].push(index);
                        }
                    }
                }
            }
        }
        lexer
    }

    /// The last token is the end of input. It is placed right after the token before it, which is where
    /// an error about missing input should point.
    pub fn tokenize(&self, lexicon: &Lexicon, input: &str) -> Vec<Token> {
        let mut tokens = self.run(lexicon, input, &mut ModeStack::default());
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token { terminal: Some(TerminalId::END), span: end..end });
        tokens
    }

    /// The tokens without the end of input, starting from the given modes.
    pub fn run(&self, lexicon: &Lexicon, input: &str, modes: &mut ModeStack) -> Vec<Token> {
        let (mut scanner, mut tokens) = (Scanner::new(self, lexicon, input), Vec::new());
        // `start` stays behind `offset` after a `%more` rule.
        let (mut start, mut offset, mut empty_matches) = (0, 0, 0);
        while let Some(character) = input[offset..].chars().next() {
            let (output, end) = match scanner.longest_match(modes.current(), offset) {
                Ok(Some((end, rule))) if end > offset || empty_matches < MAX_EMPTY_MATCHES => {
                    modes.apply(&lexicon.rules[rule].commands);
                    (Some(lexicon.rules[rule].output), end)
                }
                Ok(_) => (None, offset + character.len_utf8()),
                Err(Exhausted) => (None, input.len()),
            };
            empty_matches = if end == offset { empty_matches + 1 } else { 0 };
            scanner.steps =
                MAX_RECURSION_STEPS.min(scanner.steps + RECURSION_STEPS_PER_BYTE * (end - offset));
            offset = end;
            match output {
                Some(Output::More) => continue,
                Some(Output::Skip) => {}
                Some(Output::Token(terminal)) => {
                    tokens.push(Token { terminal: Some(terminal), span: start..end })
                }
                None => push_unknown(&mut tokens, start..end),
            }
            start = end;
        }
        if start < offset {
            push_unknown(&mut tokens, start..offset);
        }
        tokens
    }

    /// The rule that wins in this mode if `text` is the whole input, provided that it takes all of it.
    pub fn rule_for(&self, lexicon: &Lexicon, mode: usize, text: &str) -> Option<usize> {
        let (end, rule) = Scanner::new(self, lexicon, text).longest_match(mode, 0).ok()??;
        (end == text.len()).then_some(rule)
    }

    fn add_spelling(&mut self, mode: usize, text: &str, rule: usize) {
        let mut node = mode;
        for byte in text.bytes() {
            node = *self.edges.entry((node, byte)).or_insert_with(|| {
                self.spelled.push(None);
                self.spelled.len() - 1
            });
        }
        self.spelled[node].get_or_insert(rule);
    }
}

/// Adjacent text that is no token is one error.
fn push_unknown(tokens: &mut Vec<Token>, span: Range<usize>) {
    match tokens.last_mut() {
        Some(last) if last.terminal.is_none() && last.span.end == span.start => last.span.end = span.end,
        _ => tokens.push(Token { terminal: None, span }),
    }
}

/// The state of matching in one input.
struct Scanner<'a> {
    lexer: &'a Lexer,
    lexicon: &'a Lexicon,
    input: &'a str,
    /// Rule, state and offset. A scan that reaches the same triple as an earlier scan cannot match,
    /// because the earlier one would have consumed this text. Stopping there keeps `/* /* /* …` linear
    /// (Reps, 1998).
    visited: FxHashSet<(usize, usize, usize)>,
    /// What is left for recursive patterns.
    steps: usize,
}

impl<'a> Scanner<'a> {
    fn new(lexer: &'a Lexer, lexicon: &'a Lexicon, input: &'a str) -> Self {
        Self { lexer, lexicon, input, visited: FxHashSet::default(), steps: MAX_RECURSION_STEPS }
    }

    /// The end of the longest match, and the earliest rule that has it.
    fn longest_match(&mut self, mode: usize, start: usize) -> Result<Option<(usize, usize)>, Exhausted> {
        let mut best = self.longest_spelling(mode, start);
        let Some(first) = self.input[start..].chars().next() else { return Ok(best) };
        for &rule in &self.lexer.candidates[mode][(first as usize).min(128)] {
            let Text::Pattern(pattern) = &self.lexicon.rules[rule].text else { continue };
            let end = match &pattern.automaton {
                Automaton::Dfa(states) => self.run_dfa(rule, states, start),
                Automaton::Recursive(network) if contains(&network.first, first) => {
                    network.run(self.input, start, &mut self.steps)?
                }
                Automaton::Recursive(_) => start,
            };
            if end > best.map_or(start, |(longest, _)| longest) {
                best = Some((end, rule));
            }
        }
        Ok(best)
    }

    fn longest_spelling(&self, mode: usize, start: usize) -> Option<(usize, usize)> {
        let Lexer { edges, spelled, .. } = self.lexer;
        let (mut node, mut longest) = (mode, spelled[mode].map(|rule| (start, rule)));
        for (end, &byte) in (start + 1..).zip(&self.input.as_bytes()[start..]) {
            let Some(&next) = edges.get(&(node, byte)) else { break };
            node = next;
            longest = spelled[node].map(|rule| (end, rule)).or(longest);
        }
        longest
    }

    fn run_dfa(&mut self, rule: usize, states: &[State], start: usize) -> usize {
        const BYTES_BETWEEN_CHECKS: usize = 64;
        let (mut state, mut offset, mut end) = (0, start, start);
        for character in self.input[start..].chars() {
            let Some(next) = states[state].after(character) else { break };
            (state, offset) = (next, offset + character.len_utf8());
            let is_checked = offset % BYTES_BETWEEN_CHECKS < character.len_utf8();
            if is_checked && !self.visited.insert((rule, state, offset)) {
                break;
            }
            if states[state].is_match {
                end = offset;
            }
        }
        end
    }
}
