//! What text each terminal stands for.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Refusal;
use super::pattern::{Pattern, PatternError};
use crate::analysis::TokenSet;
use crate::grammar::{Grammar, Matcher, Symbol, TerminalId, TokenDeclaration};

/// Brackets, in lower case. Recovery skips a pair with all that it holds.
const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end")];

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// Each spelling appears once. A spelling wins over a pattern that matches the same length.
    pub spellings: Vec<(String, TerminalId)>,
    /// Of two patterns that match the same length, the earlier wins.
    pub patterns: Vec<PatternRule>,
    /// Each opening bracket, with its closing one.
    pub brackets: Vec<(TerminalId, TerminalId)>,
    /// The terminals that match the end of input where a rule has them: `$` and `EOF`.
    pub end_markers: Vec<TerminalId>,
    spelling_of: FxHashMap<TerminalId, String>,
    pattern_of: FxHashMap<TerminalId, usize>,
}

#[derive(Clone, Debug)]
pub struct PatternRule {
    /// None for text that is skipped.
    pub terminal: Option<TerminalId>,
    pub pattern: Arc<Pattern>,
}

impl Lexicon {
    pub fn new(grammar: &Grammar) -> Result<Self, Refusal> {
        let mut lexicon = Self::default();
        lexicon.add_declared(grammar)?;
        lexicon.add_undeclared(grammar);
        if grammar.directives.skips.is_empty() {
            // One character at a time, so that a terminal such as `'\n'` is not lost inside a run.
            static WHITE_SPACE: LazyLock<Arc<Pattern>> = LazyLock::new(|| built_in(r"\s"));
            lexicon.add_pattern(None, WHITE_SPACE.clone());
        }
        lexicon.spellings.sort_by(|a, b| a.0.cmp(&b.0));
        lexicon.spellings.dedup_by(|a, b| a.0 == b.0);
        lexicon.pair_brackets();
        Ok(lexicon)
    }

    pub fn is_end(&self, terminal: TerminalId) -> bool {
        terminal == TerminalId::END || self.end_markers.contains(&terminal)
    }

    /// The end of input, and each terminal that matches it.
    pub fn ends(&self) -> TokenSet {
        self.end_markers.iter().copied().chain([TerminalId::END]).collect()
    }

    /// The token that a terminal of the grammar matches.
    pub fn token_for(&self, terminal: TerminalId) -> TerminalId {
        if self.is_end(terminal) { TerminalId::END } else { terminal }
    }

    /// The name that a tree gives to the end of input.
    pub fn end_marker(&self) -> TerminalId {
        self.end_markers.last().copied().unwrap_or(TerminalId::END)
    }

    pub fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        self.spelling_of.get(&terminal).map(String::as_str)
    }

    pub fn pattern(&self, terminal: TerminalId) -> Option<&Pattern> {
        self.pattern_of.get(&terminal).map(|&index| &*self.patterns[index].pattern)
    }

    /// The spelling of a terminal that matches nothing else: a keyword, an operator or punctuation.
    pub fn fixed_text(&self, terminal: TerminalId) -> Option<&str> {
        self.spelling(terminal).filter(|_| !self.pattern_of.contains_key(&terminal))
    }

    /// How an error message names a token that could have come.
    pub fn describe(&self, grammar: &Grammar, terminal: TerminalId) -> String {
        match self.fixed_text(terminal) {
            _ if self.is_end(terminal) => super::errors::END_OF_INPUT.into(),
            Some(text) => super::errors::in_backticks(text),
            None => grammar.terminal_label(terminal).into(),
        }
    }

    fn add_declared(&mut self, grammar: &Grammar) -> Result<(), Refusal> {
        let checked = |source: &str, result: Result<Pattern, PatternError>| {
            result.map(Arc::new).map_err(|error| Refusal::BadPattern { source: source.into(), error })
        };
        let directives = &grammar.directives;
        let mut skips = directives.skips.iter().zip(&directives.skip_places).peekable();
        for index in 0..=directives.tokens.len() {
            while let Some((source, _)) = skips.next_if(|&(_, &tokens_above)| tokens_above <= index) {
                self.add_pattern(None, checked(source, Pattern::skip(source))?);
            }
            let Some(TokenDeclaration { terminal, matcher: Some(matcher) }) = directives.tokens.get(index)
            else {
                continue;
            };
            match matcher {
                Matcher::Spelling(text) => self.add_spelling(*terminal, text),
                Matcher::Pattern(source) => {
                    self.add_pattern(Some(*terminal), checked(source, Pattern::token(source))?)
                }
            }
        }
        Ok(())
    }

    fn add_undeclared(&mut self, grammar: &Grammar) {
        static WORD: LazyLock<Arc<Pattern>> = LazyLock::new(|| built_in(r"[_\p{L}][_\p{L}\p{M}\p{Nd}]*"));
        static DIGITS: LazyLock<Arc<Pattern>> = LazyLock::new(|| built_in("[0-9]+"));
        // `int` is last because it is a keyword in many a grammar that also has `num`.
        let conventional_names = [
            ("id", &WORD),
            ("ident", &WORD),
            ("identifier", &WORD),
            ("num", &DIGITS),
            ("number", &DIGITS),
            ("int", &DIGITS),
        ];
        if !grammar.uses(Symbol::Terminal(TerminalId::END)).is_empty() {
            self.end_markers.push(TerminalId::END);
        }
        let mut conventional = Vec::new();
        for terminal in grammar.sorted(grammar.terminals()) {
            let name = grammar.terminal_name(terminal);
            if self.is_end(terminal) || self.spelling(terminal).is_some() || self.pattern(terminal).is_some()
            {
                continue;
            }
            if name.text == "EOF" && !name.literal {
                self.end_markers.push(terminal);
                continue;
            }
            self.add_spelling(terminal, &name.text);
            let bare = name.text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
            let is_named = |(known, _): &(&str, _)| known.eq_ignore_ascii_case(bare.unwrap_or(&name.text));
            if !name.literal && !grammar.is_declared(terminal) {
                conventional
                    .extend(conventional_names.iter().position(is_named).map(|rank| (rank, terminal)));
            }
        }
        conventional.sort_by_key(|&(rank, _)| rank);
        for (rank, terminal) in conventional {
            self.add_pattern(Some(terminal), Arc::clone(conventional_names[rank].1));
        }
    }

    fn add_spelling(&mut self, terminal: TerminalId, text: &str) {
        if !text.is_empty() {
            // The grammar is in Unicode NFC, but the input may be in NFD.
            self.spellings.extend([(text.into(), terminal), (text.nfd().collect(), terminal)]);
            self.spelling_of.entry(terminal).or_insert_with(|| text.into());
        }
    }

    fn add_pattern(&mut self, terminal: Option<TerminalId>, pattern: Arc<Pattern>) {
        if let Some(terminal) = terminal {
            self.pattern_of.entry(terminal).or_insert(self.patterns.len());
        }
        self.patterns.push(PatternRule { terminal, pattern });
    }

    fn pair_brackets(&mut self) {
        let spelled = |wanted: &str| {
            let found = self.spellings.iter().find(|(text, _)| text.eq_ignore_ascii_case(wanted));
            found.map(|&(_, terminal)| terminal)
        };
        self.brackets =
            BRACKETS.iter().filter_map(|(open, close)| spelled(open).zip(spelled(close))).collect();
    }
}

fn built_in(source: &str) -> Arc<Pattern> {
    Arc::new(Pattern::token(source).expect("the built-in patterns are valid"))
}
