//! FIRST_k, FOLLOW_k and PREDICT_k, listed on demand.

use super::prefixes::{Language, Phrase};
use super::{Lookahead, Word, extended, is_complete_word};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId};

/// A set of words in dictionary order, by the text of their tokens, with `$` last.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Words {
    pub words: Vec<Word>,
    /// False if the budget ended: `words` is then the beginning of the set.
    pub is_complete: bool,
}

impl Lookahead<'_> {
    /// The first `k` tokens of all that `symbols` derives. A shorter word is a whole sentence, and
    /// the empty word is among them if `symbols` is nullable.
    pub fn first(&mut self, symbols: &[Symbol], k: usize, budget: &mut Budget) -> Words {
        self.words(Phrase { symbols, then: None }, k, budget)
    }

    /// Each word has `k` tokens, or ends in `$`.
    pub fn follow(&mut self, rule: RuleId, k: usize, budget: &mut Budget) -> Words {
        self.predict(rule, &[], k, budget)
    }

    /// The words on which a strong LL(k) parser takes this production of `rule`.
    pub fn predict(&mut self, rule: RuleId, production: &[Symbol], k: usize, budget: &mut Budget) -> Words {
        self.words(Phrase { symbols: production, then: Some(Language::Following(rule)) }, k, budget)
    }

    pub(super) fn words(&mut self, phrase: Phrase<'_>, k: usize, budget: &mut Budget) -> Words {
        let mut words = Vec::new();
        let is_complete = self.list(phrase, &[], k, &mut words, budget).is_ok();
        Words { words, is_complete }
    }

    fn list(
        &mut self,
        phrase: Phrase<'_>,
        word: &[TerminalId],
        k: usize,
        words: &mut Vec<Word>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        const STEPS_PER_WORD: usize = 4;
        if is_complete_word(word, k) {
            budget.spend(STEPS_PER_WORD)?;
            words.push(word.into());
            return Ok(());
        }
        let reading = self.read(phrase, word, budget)?;
        if reading.stops.contains(word.len()) {
            words.push(word.into());
        }
        for token in self.grammar.sorted(reading.next.iter()) {
            self.list(phrase, &extended(word, token), k, words, budget)?;
        }
        Ok(())
    }
}
