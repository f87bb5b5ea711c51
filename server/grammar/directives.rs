//! What the `%` lines of a file say about its grammar.

use super::{Associativity, RuleId, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Directives {
    /// Empty only in a grammar without rules.
    pub starts: Vec<RuleId>,
    /// In file order, which breaks a tie between two patterns.
    pub tokens: Vec<TokenDeclaration>,
    /// The patterns of `%skip`.
    pub skips: Vec<String>,
    /// For each of `skips`, how many of `tokens` are declared above it, since those win a tie.
    pub skip_places: Vec<usize>,
    pub lookahead: usize,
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
}

impl Default for Directives {
    fn default() -> Self {
        Self {
            starts: Vec::new(),
            tokens: Vec::new(),
            skips: Vec::new(),
            skip_places: Vec::new(),
            lookahead: 1,
            preferences: Vec::new(),
            precedence: Vec::new(),
        }
    }
}
