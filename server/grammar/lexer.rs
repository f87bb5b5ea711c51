//! What the `%token`, `%skip`, `%more`, `%mode` and `%fragment` lines of a file say about its lexer.

use super::{Matcher, ModeCommand, TerminalId};

/// The mode that the lexer starts in, and that of the lines above the first `%mode`.
pub const DEFAULT_MODE: &str = "default";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LexerDirectives {
    /// In file order, which breaks a tie between two patterns.
    pub rules: Vec<LexerRule>,
    /// The names on the `%mode` lines.
    pub modes: Vec<String>,
    /// The name and the pattern of each `%fragment`.
    pub fragments: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexerRule {
    pub output: Output,
    /// `None` for a token that is declared by its name alone.
    pub matcher: Option<Matcher>,
    /// The modes in which the rule applies.
    pub modes: Vec<String>,
    pub commands: Vec<ModeCommand<String>>,
}

/// What becomes of the text that a rule matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    Token(TerminalId),
    Skip,
    /// The text becomes the start of the next match.
    More,
}

impl LexerDirectives {
    pub fn has_mode(&self, name: &str) -> bool {
        name == DEFAULT_MODE || self.modes.iter().any(|mode| mode == name)
    }
}
