//! The LL(1) parse table, one sparse row at a time.

use super::lookahead::{TableCell, Word};
use super::{Analysis, TokenSet};
use crate::grammar::{Grammar, Preference, RuleId, TerminalId};

impl Analysis {
    /// The cells of a rule that are not empty, by terminal id, for all tokens or `only` some.
    pub fn row(&self, grammar: &Grammar, rule: RuleId, only: Option<&TokenSet>) -> Vec<TableCell> {
        let mut entries = Vec::new();
        for (production, symbols) in grammar.productions(rule).iter().enumerate() {
            let predict = self.predict(rule, symbols);
            let tokens = only.map(|only| predict.intersection(only)).unwrap_or(predict);
            entries.extend(tokens.iter().map(|token| (token, production)));
        }
        entries.sort_unstable();
        let cell = |entries: &[(TerminalId, usize)]| {
            let token = entries[0].0;
            let productions: Vec<_> = entries.iter().map(|&(_, production)| production).collect();
            let preferred = self.preferred(grammar, rule, token, &productions);
            TableCell { word: Word::from_slice(&[token]), productions, preferred }
        };
        entries.chunk_by(|a, b| a.0 == b.0).map(cell).collect()
    }

    /// Which of the `candidates` wins on `token`, if a `%prefer` applies. None applies to forbidden left
    /// recursion.
    pub fn preferred(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        token: TerminalId,
        candidates: &[usize],
    ) -> Option<usize> {
        let is_resolved = candidates.len() > 1
            && grammar.directives.preferences.contains(&Preference { rule: grammar.owner(rule), token })
            && !self.has_forbidden_left_recursion(grammar, rule);
        is_resolved.then(|| self.winner(grammar, rule, token, candidates))
    }

    /// The candidate that `%prefer` would choose: the earliest that can start with the token, else the
    /// earliest.
    pub fn winner(&self, grammar: &Grammar, rule: RuleId, token: TerminalId, candidates: &[usize]) -> usize {
        let reads = |&candidate: &usize| self.begins_with(&grammar.productions(rule)[candidate], token);
        candidates.iter().copied().find(reads).unwrap_or(candidates[0])
    }
}
