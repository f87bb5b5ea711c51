//! The tokens that can come after a word, as the solver reads and collects them.

use super::KeywordLists;
use crate::analysis::TokenSet;
use crate::grammar::TerminalId;

/// A set that is compact if there are `lists`.
#[derive(Clone, Copy)]
pub struct NextTokens<'a> {
    pub set: &'a TokenSet,
    pub lists: Option<&'a KeywordLists>,
}

impl NextTokens<'_> {
    pub fn contains(self, token: TerminalId) -> bool {
        let lists = || self.lists.map_or(&[][..], |lists| lists.lists_of(token));
        self.set.contains(token) || lists().iter().any(|&list| self.set.contains(list))
    }
}

/// Collects the tokens that can come after a word.
pub enum Next<'a> {
    All(&'a mut TokenSet),
    /// Only whether this token is among them, which needs no set.
    Only(TerminalId, bool),
}

impl Next<'_> {
    pub fn add(&mut self, token: TerminalId) {
        match self {
            Self::All(all) if !all.contains(token) => all.insert(token),
            Self::All(_) => {}
            Self::Only(wanted, is_found) => *is_found |= token == *wanted,
        }
    }

    pub fn add_all(&mut self, tokens: NextTokens<'_>) {
        match self {
            Self::All(all) => _ = all.union_with(tokens.set),
            Self::Only(wanted, is_found) => *is_found |= tokens.contains(*wanted),
        }
    }
}
