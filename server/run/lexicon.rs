//! What text each terminal stands for: the rules of the lexer, by mode and in order of priority.

use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::{UnicodeNormalization, is_nfd};

use super::Refusal;
use super::pattern::{Fragments, Pattern};
use crate::analysis::TokenSet;
use crate::grammar::{DEFAULT_MODE, Grammar, LexerRule, Matcher, ModeCommand, Output, Symbol, TerminalId};

/// Brackets, in lower case. Recovery skips a pair with all that it holds.
const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end")];

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// Of two rules that match the same length, the earlier wins. The spellings are first.
    pub rules: Vec<Rule>,
    /// The names of the modes. The lexer starts in the first.
    pub modes: Vec<String>,
    /// Each opening bracket, with its closing one.
    pub brackets: Vec<(TerminalId, TerminalId)>,
    /// The terminals that match the end of input where a rule has them: `$` and `EOF`.
    pub end_markers: Vec<TerminalId>,
    spelling_of: FxHashMap<TerminalId, String>,
    with_pattern: FxHashSet<TerminalId>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub text: Text,
    pub output: Output,
    /// Indices in [`Lexicon::modes`], as are the targets of the commands.
    pub modes: Vec<usize>,
    pub commands: Vec<ModeCommand<usize>>,
}

#[derive(Clone, Debug)]
pub enum Text {
    /// An empty one matches where nothing else does, and only serves to change the mode.
    Spelling(String),
    Pattern(Arc<Pattern>),
}

impl Rule {
    fn in_default_mode(text: Text, output: Output) -> Self {
        Self { text, output, modes: vec![0], commands: Vec::new() }
    }
}

impl Lexicon {
    pub fn new(grammar: &Grammar) -> Result<Self, Refusal> {
        let mut lexicon = Self::default();
        lexicon.add_declared(grammar)?;
        lexicon.add_undeclared(grammar);
        if !lexicon.rules.iter().any(|rule| rule.output == Output::Skip && rule.modes.contains(&0)) {
            // One character at a time, so that a terminal such as `'\n'` is not lost inside a run.
            static WHITE_SPACE: LazyLock<Text> = LazyLock::new(|| built_in(r"\s"));
            lexicon.add(Rule::in_default_mode(WHITE_SPACE.clone(), Output::Skip));
        }
        lexicon.rules.sort_by_key(|rule| matches!(rule.text, Text::Pattern(_)));
        lexicon.pair_brackets();
        Ok(lexicon)
    }

    /// The indices of the rules of each mode.
    pub fn rules_by_mode(&self) -> Vec<Vec<usize>> {
        let mut rules = vec![Vec::new(); self.modes.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            for &mode in &rule.modes {
                rules[mode].push(index);
            }
        }
        rules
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

    fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        self.spelling_of.get(&terminal).map(String::as_str)
    }

    /// The spelling of a terminal that matches nothing else: a keyword, an operator or punctuation.
    pub fn fixed_text(&self, terminal: TerminalId) -> Option<&str> {
        self.spelling(terminal).filter(|_| !self.with_pattern.contains(&terminal))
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
        let (directives, fragments) = (&grammar.directives.lexer, Fragments::of(grammar));
        for (_, source) in &directives.fragments {
            fragments.check(source).map_err(|error| Refusal::BadPattern { source: source.clone(), error })?;
        }
        let mut numbers = FxHashMap::default();
        for name in [DEFAULT_MODE].into_iter().chain(directives.modes.iter().map(String::as_str)) {
            numbers.entry(name).or_insert_with(|| {
                self.modes.push(name.into());
                self.modes.len() - 1
            });
        }
        let has_text: FxHashSet<_> =
            directives.rules.iter().filter(|rule| rule.matcher.is_some()).map(|rule| rule.output).collect();
        let mut by_name = Vec::new();
        for LexerRule { output, matcher, modes, commands } in &directives.rules {
            let mut targets = commands.iter().filter_map(ModeCommand::target);
            if let Some(name) = targets.find(|name| !numbers.contains_key(name.as_str())) {
                return Err(Refusal::UnknownMode { name: name.clone() });
            }
            let number = |name: &String| numbers[name.as_str()];
            let rule = |text| Rule {
                text,
                output: *output,
                modes: modes.iter().map(number).collect(),
                commands: commands.iter().map(|command| command.map(number)).collect(),
            };
            match (matcher, *output) {
                (Some(Matcher::Spelling(text)), _) => self.add(rule(Text::Spelling(text.clone()))),
                (Some(Matcher::Pattern(source)), _) => {
                    let compile = if *output == Output::Skip { Pattern::skip } else { Pattern::token };
                    let pattern = compile(source, &fragments)
                        .map_err(|error| Refusal::BadPattern { source: source.clone(), error })?;
                    self.add(rule(Text::Pattern(Arc::new(pattern))));
                }
                (None, Output::Token(token))
                    if !has_text.contains(output) && !is_end_marker(grammar, token) =>
                {
                    by_name.push(rule(Text::Spelling(grammar.terminal_name(token).text.to_string())));
                }
                (None, _) => {}
            }
        }
        // A declared spelling wins over the name of another token.
        for rule in by_name {
            self.add(rule);
        }
        Ok(())
    }

    fn add_undeclared(&mut self, grammar: &Grammar) {
        static WORD: LazyLock<Text> = LazyLock::new(|| built_in(r"[_\p{L}][_\p{L}\p{M}\p{Nd}]*"));
        static DIGITS: LazyLock<Text> = LazyLock::new(|| built_in("[0-9]+"));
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
            if self.is_end(terminal)
                || self.spelling(terminal).is_some()
                || self.with_pattern.contains(&terminal)
            {
                continue;
            }
            if is_end_marker(grammar, terminal) {
                self.end_markers.push(terminal);
                continue;
            }
            self.add(Rule::in_default_mode(Text::Spelling(name.text.to_string()), Output::Token(terminal)));
            let bare = name.text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
            let is_named = |(known, _): &(&str, _)| known.eq_ignore_ascii_case(bare.unwrap_or(&name.text));
            if !name.literal && !grammar.is_declared(terminal) {
                conventional
                    .extend(conventional_names.iter().position(is_named).map(|rank| (rank, terminal)));
            }
        }
        conventional.sort_by_key(|&(rank, _)| rank);
        for (rank, terminal) in conventional {
            self.add(Rule::in_default_mode(Text::clone(conventional_names[rank].1), Output::Token(terminal)));
        }
    }

    fn add(&mut self, rule: Rule) {
        match (&rule.text, rule.output) {
            (Text::Spelling(text), _) if text.is_empty() && rule.commands.is_empty() => return,
            (Text::Spelling(text), Output::Token(token)) => {
                self.spelling_of.entry(token).or_insert_with(|| text.clone());
            }
            (Text::Pattern(_), Output::Token(token)) => _ = self.with_pattern.insert(token),
            _ => {}
        }
        // The grammar is in Unicode NFC, but the input may be in NFD.
        if let Text::Spelling(text) = &rule.text
            && !is_nfd(text)
        {
            self.rules.push(Rule { text: Text::Spelling(text.nfd().collect()), ..rule.clone() });
        }
        self.rules.push(rule);
    }

    fn pair_brackets(&mut self) {
        let spelled = |wanted: &str| {
            let found = self.rules.iter().filter_map(|rule| match (&rule.text, rule.output) {
                (Text::Spelling(text), Output::Token(token)) if text.eq_ignore_ascii_case(wanted) => {
                    Some((text, token))
                }
                _ => None,
            });
            found.min_by_key(|&(text, _)| text).map(|(_, token)| token)
        };
        self.brackets =
            BRACKETS.iter().filter_map(|(open, close)| spelled(open).zip(spelled(close))).collect();
    }
}

fn is_end_marker(grammar: &Grammar, terminal: TerminalId) -> bool {
    let name = grammar.terminal_name(terminal);
    terminal == TerminalId::END || name.text == "EOF" && !name.literal
}

fn built_in(source: &str) -> Text {
    let pattern = Pattern::token(source, &Fragments::default()).expect("the built-in patterns are valid");
    Text::Pattern(Arc::new(pattern))
}
