//! Matches the brackets of an input. Error recovery skips a matched pair with all that it holds.

use super::Token;
use crate::grammar::TerminalId;

pub(super) struct BracketPairs {
    /// For each opening bracket, the position of its closing one. Any other token is its own partner.
    pub partners: Vec<usize>,
    /// Whether every opening bracket is closed. If so, recovery never assumes that a closing one is missing.
    pub are_all_closed: bool,
}

impl BracketPairs {
    pub fn new(tokens: &[Token], brackets: &[(TerminalId, TerminalId)]) -> Self {
        let mut partners: Vec<_> = (0..tokens.len()).collect();
        let mut open: Vec<(usize, TerminalId)> = Vec::new();
        for (position, token) in tokens.iter().enumerate() {
            if let Some((opener, _)) = open.pop_if(|(_, closer)| token.is(*closer)) {
                partners[opener] = position;
            } else if let Some(&(_, closer)) = brackets.iter().find(|(opener, _)| token.is(*opener)) {
                open.push((position, closer));
            }
        }
        Self { partners, are_all_closed: open.is_empty() }
    }
}
