//! Nonunifying counterexamples: the shortest input that reaches a choice with an overlap ahead, and a
//! sentence for each of two productions.
//!
//! A production that ends before the overlapping word does needs a context that reads the rest. So an A*
//! search goes up from the choice through the uses of each rule, until both sides have read the word.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Counterexample, CounterexampleFinder};
use crate::analysis::lookahead::{Overlap, Positions};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol, TerminalId, Use};

impl<'a> CounterexampleFinder<'a> {
    /// The example with the shortest prefix among these overlaps of `rule`. There is none where
    /// unproductive rules leave no two sentences.
    pub fn example(
        &mut self,
        rule: RuleId,
        overlaps: &[Overlap],
        budget: &mut Budget,
    ) -> Result<Option<Counterexample>, Exhausted> {
        const MIN_PAIRS_TRIED: usize = 16;
        let Some(context) = self.contexts.of(rule) else { return Ok(None) };
        let (mut best, mut tried) = (None::<Counterexample>, 0);
        for overlap in overlaps {
            for productions in self.pairs(rule, overlap) {
                let found = match self.example_of(rule, productions, &overlap.word, budget) {
                    Ok(found) => found,
                    Err(exhausted) => return best.map(Some).ok_or(exhausted),
                };
                best = best.into_iter().chain(found).min_by_key(|example| {
                    let [ours, theirs] = &example.continuations;
                    (example.prefix.length, ours.length.saturating_add(theirs.length))
                });
                tried += 1;
                let is_shortest =
                    best.as_ref().is_some_and(|example| example.prefix.length == context.length_before);
                if is_shortest && tried >= MIN_PAIRS_TRIED {
                    return Ok(best);
                }
            }
        }
        Ok(best)
    }

    /// Pairs of productive productions of an overlap. Those that can start with its first token come first.
    pub(super) fn pairs(&self, rule: RuleId, overlap: &Overlap) -> Vec<[usize; 2]> {
        const MAX_CANDIDATES: usize = 8;
        let mut seen = FxHashSet::default();
        let ordered = self.lookahead.readers(rule, overlap).chain(overlap.productions.iter().copied());
        let productive =
            ordered.filter(|&index| self.shortest.is_productive(rule, index) && seen.insert(index));
        let candidates: Vec<_> = productive.take(MAX_CANDIDATES).collect();
        let with_earlier = |(index, &later): (usize, &usize)| {
            candidates[..index].iter().map(move |&earlier| [earlier.min(later), earlier.max(later)])
        };
        candidates.iter().enumerate().flat_map(with_earlier).collect()
    }

    /// The uses of `rule` that occur in some sentence. If a start symbol reaches `rule`, only in its
    /// sentences.
    pub(super) fn productive_uses(&self, rule: RuleId) -> impl Iterator<Item = Use> {
        let is_from_start = |rule| self.contexts.of(rule).map(|context| context.is_from_start);
        self.grammar.uses(rule.into()).iter().copied().filter(move |site| {
            self.shortest.is_productive(site.rule, site.production())
                && is_from_start(site.rule) == is_from_start(rule)
        })
    }

    fn example_of(
        &mut self,
        rule: RuleId,
        productions: [usize; 2],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Option<Counterexample>, Exhausted> {
        let bodies = productions.map(|production| &*self.grammar.productions(rule)[production]);
        let Some(levels) = self.find_context(rule, bodies, word, budget)? else { return Ok(None) };
        let ancestry: Vec<_> = levels.iter().filter_map(|level| level.site).collect();
        let top = ancestry.last().map_or(rule, |site| site.rule);
        let mut continuations = <[_; 2]>::default();
        for (side, continuation) in continuations.iter_mut().enumerate() {
            let mut symbols: Vec<Symbol> = word.iter().map(|&token| token.into()).collect();
            let mut position = Some(0);
            for level in &levels {
                let part = level.site.map_or(bodies[side], |site| self.grammar.around(site).1);
                match (position, level.positions[side]) {
                    (None, _) => symbols.extend(part),
                    (Some(from), None) => match self.rest_after(part, &word[from..], budget)? {
                        Some(rest) => symbols.extend(rest),
                        None => return Ok(None),
                    },
                    (Some(_), Some(_)) => {}
                }
                position = level.positions[side];
            }
            // A side that never finished the word has only its `$` left, which is no token.
            symbols.truncate(position.unwrap_or(symbols.len()));
            *continuation = self.input_from(&symbols, Some(top), budget)?;
        }
        Ok(Some(Counterexample {
            start: self.contexts.root(top),
            productions,
            prefix: self.input_before(&ancestry, top, budget)?,
            lookahead: word.into(),
            continuations,
            ambiguity: None,
        }))
    }

    /// The levels from the choice outwards.
    fn find_context(
        &mut self,
        rule: RuleId,
        bodies: [&[Symbol]; 2],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Level>>, Exhausted> {
        let (mut levels, mut queue, mut seen) = (Vec::new(), BinaryHeap::new(), FxHashSet::default());
        for positions in self.advance_both(rule, bodies, [Some(0); 2], word, budget)? {
            queue.push(Reverse((0, 0, levels.len())));
            levels.push(Level { rule, site: None, positions, below: None, lengths: [0; 2] });
        }
        while let Some(Reverse((_, _, index))) = queue.pop() {
            let level: Level = levels[index];
            if !seen.insert((level.rule, level.positions)) {
                continue;
            }
            let is_at_end = |&position: &usize| {
                word[position] == TerminalId::END && self.grammar.starts().contains(&level.rule)
            };
            if level.positions.iter().flatten().all(is_at_end) {
                let inwards = std::iter::successors(Some(level), |level| Some(levels[level.below?]));
                return Ok(Some(Vec::from_iter(inwards).into_iter().rev().collect()));
            }
            for site in self.productive_uses(level.rule).collect::<Vec<_>>() {
                let (before, after) = self.grammar.around(site);
                budget.spend(2 + before.len() + after.len())?;
                let Some(context) = self.contexts.of(site.rule) else { continue };
                let lengths = [
                    level.lengths[0].saturating_add(self.shortest.length_of(before)),
                    level.lengths[1].saturating_add(self.shortest.length_of(after)),
                ];
                let total_before = lengths[0].saturating_add(context.length_before);
                let (total_after, below) = (lengths[1].saturating_add(context.length_after), Some(index));
                for positions in self.advance_both(site.rule, [after; 2], level.positions, word, budget)? {
                    queue.push(Reverse((total_before, total_after, levels.len())));
                    levels.push(Level { rule: site.rule, site: Some(site), positions, below, lengths });
                }
            }
        }
        Ok(None)
    }

    /// The positions in the word that the two sides can reach after these symbols, which end `rule`.
    fn advance_both(
        &mut self,
        rule: RuleId,
        symbols: [&[Symbol]; 2],
        positions: [Option<usize>; 2],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Vec<[Option<usize>; 2]>, Exhausted> {
        let mut reached = <[SmallVec<[Option<usize>; 4]>; 2]>::default();
        for (side, reached) in reached.iter_mut().enumerate() {
            let Some(from) = positions[side] else {
                reached.push(None);
                continue;
            };
            let progress = self.lookahead.progress(symbols[side], &word[from..], budget)?;
            if progress.reads_all {
                reached.push(None);
            }
            for stop in progress.stops.iter().map(|stop| from + stop) {
                if self.lookahead.can_follow(rule, &word[stop..], budget)? {
                    reached.push(Some(stop));
                }
            }
        }
        let [ours, theirs] = &reached;
        Ok(ours.iter().flat_map(|&ours| theirs.iter().map(move |&theirs| [ours, theirs])).collect())
    }

    /// The symbols that remain after `symbols` has read `word`, in the derivation that leaves the fewest
    /// tokens.
    fn rest_after(
        &mut self,
        symbols: &'a [Symbol],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Symbol>>, Exhausted> {
        let (mut descents, mut queue, mut seen) = (Vec::new(), BinaryHeap::new(), FxHashSet::default());
        let (mut bodies, mut above, mut from, mut left) = (vec![symbols], None, 0, 0u64);
        loop {
            for body in bodies {
                let finishers = self.finishers(body, word, from, budget)?;
                if finishers.is_empty() {
                    continue;
                }
                budget.spend(body.len())?;
                let lengths_after = self.shortest.lengths_after(body);
                for (index, position) in finishers {
                    let rest = &body[index + 1..];
                    let is_rule = body[index].nonterminal().is_some();
                    queue.push(Reverse((left.saturating_add(lengths_after[index]), is_rule, descents.len())));
                    descents.push(Descent { symbol: body[index], position, rest, above });
                }
            }
            let is_new = |&Reverse((_, _, index)): &Reverse<(u64, bool, usize)>| {
                let descent: &Descent = &descents[index];
                seen.insert((descent.symbol, descent.position))
            };
            let Some(Reverse((length, _, index))) = std::iter::from_fn(|| queue.pop()).find(is_new) else {
                return Ok(None);
            };
            let Symbol::Nonterminal(rule) = descents[index].symbol else {
                let outwards = std::iter::successors(Some(index), |&index| descents[index].above);
                return Ok(Some(outwards.flat_map(|index| descents[index].rest).copied().collect()));
            };
            let first = word[descents[index].position];
            let all = self.shortest.productions(self.grammar, rule).map(|(_, body)| body);
            budget.spend(self.grammar.productions(rule).len() / 8)?;
            bodies = all.filter(|body| self.analysis.begins_with(body, first)).collect();
            (above, from, left) = (Some(index), descents[index].position, length);
        }
    }

    /// The symbols of `body` that can read the last token of the word, each with the position in the
    /// word at which it then starts.
    fn finishers(
        &mut self,
        body: &[Symbol],
        word: &[TerminalId],
        from: usize,
        budget: &mut Budget,
    ) -> Result<Vec<(usize, usize)>, Exhausted> {
        let (mut finishers, mut positions) = (Vec::new(), Positions::only(from));
        for (index, &symbol) in body.iter().enumerate() {
            for position in std::mem::take(&mut positions).iter() {
                let progress = self.lookahead.progress(&[symbol], &word[position..], budget)?;
                if progress.reads_all {
                    finishers.push((index, position));
                }
                for stop in progress.stops.iter() {
                    positions.insert(position + stop);
                }
            }
            if positions.is_empty() {
                break;
            }
        }
        Ok(finishers)
    }
}

/// A rule around the choice, or the choice itself.
#[derive(Clone, Copy)]
struct Level {
    rule: RuleId,
    /// The use of the level below in this rule.
    site: Option<Use>,
    /// How much of the word each side has read when the rule ends. `None` once it has read all.
    positions: [Option<usize>; 2],
    below: Option<usize>,
    /// The fewest tokens within the rule before the choice, and after it.
    lengths: [u64; 2],
}

/// A symbol that reads the word from `position` to its end.
struct Descent<'a> {
    symbol: Symbol,
    position: usize,
    rest: &'a [Symbol],
    above: Option<usize>,
}
