//! What the `%` lines of a file say about its grammar.

use super::{Associativity, LexerDirectives, RuleId, TerminalId, TerminalName};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Directives {
    /// Empty only in a grammar without rules.
    pub starts: Vec<RuleId>,
    /// In file order.
    pub tokens: Vec<TokenDeclaration>,
    pub lexer: LexerDirectives,
    /// The N of `%lookahead N`. It is 1 under `%lookahead *`.
    pub lookahead: usize,
    /// `%lookahead *`: a choice that one token does not decide looks as far ahead as the input needs.
    pub is_adaptive: bool,
    pub preferences: Vec<Preference>,
    /// Lowest first.
    pub precedence: Vec<PrecedenceLevel>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenDeclaration {
    pub terminal: TerminalId,
    pub matcher: Option<Matcher>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Matcher {
    Spelling(String),
    /// The text between the slashes, not yet checked.
    Pattern(String),
}

/// `%prefer rule token`. It also applies to the groups inside the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Preference {
    pub rule: RuleId,
    pub token: TerminalId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrecedenceLevel {
    pub associativity: Associativity,
    pub operators: Vec<TerminalId>,
    /// Every word of the line without its quotes, including names that only `%prec` uses.
    pub names: Vec<TerminalName>,
}

impl Directives {
    /// The argument of `%lookahead`: `1`, `3` or `*`.
    pub fn lookahead_label(&self) -> String {
        if self.is_adaptive { "*".into() } else { self.lookahead.to_string() }
    }
}

impl Default for Directives {
    fn default() -> Self {
        Self {
            starts: Vec::new(),
            tokens: Vec::new(),
            lexer: LexerDirectives::default(),
            lookahead: 1,
            is_adaptive: false,
            preferences: Vec::new(),
            precedence: Vec::new(),
        }
    }
}
