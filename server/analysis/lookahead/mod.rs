//! More than one token of lookahead: FIRST_k and FOLLOW_k, strong and full LL(k).
//!
//! The sets for k tokens grow as a power of k, so none is ever stored. [`Lookahead`] answers one
//! question, "which tokens can come after this word?", and remembers the answers. Everything else
//! walks only the words that it cares about: a conflict is deepened along the prefixes that clash.
//!
//! *Strong* LL(k) decides by all that can follow a rule anywhere. *Full* LL(k) decides by what
//! follows it where it stands, which is its *context*.

mod contexts;
mod decisions;
mod overlaps;
mod prefixes;
mod table;
mod words;

pub use crate::syntax::MAX_LOOKAHEAD;
pub use contexts::{ContextId, Contexts};
pub use decisions::{Branch, Decision, Decisions};
pub use overlaps::{DeepConflict, Depth, Overlap, Strength};
pub use prefixes::{Lookahead, Positions, Progress};
pub use table::{Table, TableCell, TableRow};
pub use words::Words;

use smallvec::SmallVec;

use crate::grammar::TerminalId;

/// Tokens of lookahead. Nothing comes after the end of input, so a word that holds `$` ends there.
pub type Word = SmallVec<[TerminalId; 4]>;

/// Whether a parser with `k` tokens of lookahead sees no further than this.
fn is_whole(word: &[TerminalId], k: usize) -> bool {
    word.len() >= k.min(MAX_LOOKAHEAD) || word.last() == Some(&TerminalId::END)
}

fn extended(word: &[TerminalId], token: TerminalId) -> Word {
    word.iter().copied().chain([token]).collect()
}
