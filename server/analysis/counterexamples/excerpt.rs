//! Expands symbols to tokens, each rule to its shortest sentence, and cuts what is too long.

use super::CounterexampleFinder;
use crate::analysis::lookahead::MAX_LOOKAHEAD;
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId, Use};

/// A string of tokens, perhaps without the end that is far from the point of decision.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Excerpt {
    pub tokens: Vec<TerminalId>,
    /// How many tokens the whole has. It stops at `u64::MAX`.
    pub length: u64,
}

impl Excerpt {
    pub fn is_cut(&self) -> bool {
        self.length > self.tokens.len() as u64
    }
}

/// A string of up to this many tokens is given whole.
const MAX_UNCUT: u64 = 500;
/// What is kept of a longer one. It holds any lookahead.
const KEPT: usize = MAX_LOOKAHEAD;

impl CounterexampleFinder<'_> {
    /// The input before a choice that is reached from `top` through the uses in `ancestry`, innermost first.
    pub(super) fn input_before(
        &self,
        ancestry: &[Use],
        top: RuleId,
        budget: &mut Budget,
    ) -> Result<Excerpt, Exhausted> {
        let befores = ancestry.iter().map(|&site| self.grammar.around(site).0);
        let outer = self.contexts.of(top).map_or(0, |context| context.length_before);
        let length =
            befores.clone().map(|symbols| self.shortest.length_of(symbols)).fold(outer, u64::saturating_add);
        let symbols =
            befores.flat_map(|symbols| symbols.iter().rev().copied()).chain(self.contexts.before(top));
        let mut excerpt = self.expand(symbols, length, Direction::Backward, budget)?;
        excerpt.tokens.reverse();
        Ok(excerpt)
    }

    /// `symbols`, and then the input after `top`, if there is one.
    pub(super) fn input_from(
        &self,
        symbols: &[Symbol],
        top: Option<RuleId>,
        budget: &mut Budget,
    ) -> Result<Excerpt, Exhausted> {
        let outer = top.and_then(|top| self.contexts.of(top)).map_or(0, |context| context.length_after);
        let length = self.shortest.length_of(symbols).saturating_add(outer);
        let symbols = symbols.iter().copied().chain(top.into_iter().flat_map(|top| self.contexts.after(top)));
        self.expand(symbols, length, Direction::Forward, budget)
    }

    fn expand(
        &self,
        mut symbols: impl Iterator<Item = Symbol>,
        length: u64,
        direction: Direction,
        budget: &mut Budget,
    ) -> Result<Excerpt, Exhausted> {
        /// The nearest token of a long sentence may lie 100,000 rules down.
        const MAX_DESCENTS: usize = 4 * MAX_UNCUT as usize;
        let wanted = if length <= MAX_UNCUT { length as usize } else { KEPT };
        let (mut tokens, mut pending, mut descents) = (Vec::new(), Vec::new(), 0);
        while tokens.len() < wanted
            && let Some(symbol) = pending.pop().or_else(|| symbols.next())
        {
            budget.spend(1)?;
            let Symbol::Nonterminal(rule) = symbol else {
                tokens.extend(symbol.terminal());
                continue;
            };
            let Some(sentence) = self.shortest.sentence(rule).filter(|sentence| sentence.length > 0) else {
                continue;
            };
            descents += 1;
            if descents > MAX_DESCENTS {
                if direction == Direction::Forward {
                    tokens.extend(sentence.first_token);
                }
                break;
            }
            let body = &self.grammar.productions(rule)[sentence.production];
            match direction {
                _ if sentence.core != symbol => pending.push(sentence.core),
                Direction::Forward => pending.extend(body.iter().rev()),
                Direction::Backward => pending.extend(body.iter()),
            }
            budget.spend(body.len())?;
        }
        Ok(Excerpt { tokens, length })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
}
