//! More than one token of lookahead: FIRST_k and FOLLOW_k, strong and full LL(k).
//!
//! These sets grow exponentially in k, so they are never stored. [`Lookahead`] answers one query, "which
//! tokens can come after this word?", and memoises the answers. Two productions *overlap* on a word that
//! predicts both. A conflict is examined only along the words on which its productions overlap.
//!
//! *Strong* LL(k) decides by everything that can follow a rule anywhere. *Full* LL(k) decides by what follows
//! it in the current derivation, which is its *context*.

mod contexts;
mod decisions;
mod declared;
mod keyword_lists;
mod next_tokens;
mod overlaps;
mod positions;
mod prefixes;
mod table;
mod words;

pub use crate::syntax::MAX_LOOKAHEAD;
pub use contexts::{ContextId, Contexts};
pub use decisions::{Branch, Decision, Decisions};

pub use declared::{STEPS_FOR_DECLARED_LOOKAHEAD, decided_choices, deepen_all};
pub use overlaps::{DeepConflict, Depth, Overlap, Strength};
pub use positions::Positions;
pub use prefixes::{Lookahead, Progress};
pub use table::{Table, TableCell};
pub use words::Words;

use smallvec::SmallVec;

use crate::grammar::TerminalId;
use keyword_lists::KeywordLists;

/// Tokens of lookahead. Nothing comes after the end of input, so a word that holds `$` ends there.
pub type Word = SmallVec<[TerminalId; 4]>;

/// Whether the word has `k` tokens or ends in `$`, so that a parser cannot extend it.
fn is_complete_word(word: &[TerminalId], k: usize) -> bool {
    word.len() >= k.min(MAX_LOOKAHEAD) || word.last() == Some(&TerminalId::END)
}

fn extended(word: &[TerminalId], token: TerminalId) -> Word {
    word.iter().copied().chain([token]).collect()
}
