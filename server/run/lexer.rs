//! Splits input into tokens by the longest match, in linear time.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::Lexicon;
use crate::analysis::TokenSet;
use crate::grammar::TerminalId;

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

/// The spellings of a lexicon as a trie.
#[derive(Clone, Debug)]
pub(super) struct Lexer {
    edges: FxHashMap<(usize, u8), usize>,
    terminals: Vec<Option<TerminalId>>,
}

impl Lexer {
    pub fn new(lexicon: &Lexicon) -> Self {
        let mut lexer = Self { edges: FxHashMap::default(), terminals: vec![None] };
        for (text, terminal) in &lexicon.spellings {
            let mut node = 0;
            for byte in text.bytes() {
                node = *lexer.edges.entry((node, byte)).or_insert_with(|| {
                    lexer.terminals.push(None);
                    lexer.terminals.len() - 1
                });
            }
            lexer.terminals[node] = Some(*terminal);
        }
        lexer
    }

    /// The last token is the end of input. It is placed right after the token before it, which is where
    /// an error about missing input should point.
    pub fn tokenize(&self, lexicon: &Lexicon, input: &str) -> Vec<Token> {
        let mut scanner = Scanner { lexicon, input, visited: FxHashSet::default() };
        let mut tokens: Vec<Token> = Vec::new();
        let mut start = 0;
        while let Some(character) = input[start..].chars().next() {
            let (mut end, mut terminal) = self.longest_spelling(input, start);
            for (index, rule) in lexicon.patterns.iter().enumerate() {
                let pattern_end = scanner.longest_match(index, start);
                if pattern_end > end {
                    (end, terminal) = (pattern_end, rule.terminal);
                }
            }
            if end == start {
                end += character.len_utf8();
                match tokens.last_mut() {
                    Some(last) if last.terminal.is_none() && last.span.end == start => last.span.end = end,
                    _ => tokens.push(Token { terminal: None, span: start..end }),
                }
            } else if terminal.is_some() {
                tokens.push(Token { terminal, span: start..end });
            }
            start = end;
        }
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token { terminal: Some(TerminalId::END), span: end..end });
        tokens
    }

    fn longest_spelling(&self, input: &str, start: usize) -> (usize, Option<TerminalId>) {
        let (mut node, mut longest) = (0, (start, None));
        for (end, &byte) in (start + 1..).zip(&input.as_bytes()[start..]) {
            let Some(&next) = self.edges.get(&(node, byte)) else { break };
            node = next;
            if self.terminals[node].is_some() {
                longest = (end, self.terminals[node]);
            }
        }
        longest
    }
}

struct Scanner<'a> {
    lexicon: &'a Lexicon,
    input: &'a str,
    /// Pattern, state and offset. A scan that reaches the same triple as an earlier scan cannot match,
    /// because the earlier one would have consumed this text. Stopping there keeps `/* /* /* …` linear (Reps, 1998).
    visited: FxHashSet<(usize, usize, usize)>,
}

impl Scanner<'_> {
    fn longest_match(&mut self, pattern: usize, start: usize) -> usize {
        const BYTES_BETWEEN_CHECKS: usize = 64;
        let states = &self.lexicon.patterns[pattern].pattern.states;
        let (mut state, mut offset, mut end) = (0, start, start);
        for character in self.input[start..].chars() {
            let Some(next) = states[state].after(character) else { break };
            (state, offset) = (next, offset + character.len_utf8());
            let is_checked = offset % BYTES_BETWEEN_CHECKS < character.len_utf8();
            if is_checked && !self.visited.insert((pattern, state, offset)) {
                break;
            }
            if states[state].is_match {
                end = offset;
            }
        }
        end
    }
}
