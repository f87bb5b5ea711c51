//! The shortest input that reaches a choice with a clashing word ahead, and a sentence for each side.
//!
//! A production that ends before the word does needs a context that reads the rest. So the search
//! climbs from the choice through the uses of each rule, by A*, until both sides have read the word.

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
        const TRIED_FOR_SHORT_SENTENCES: usize = 16;
        let Some(way) = self.ways.to(rule) else { return Ok(None) };
        let (mut best, mut tried) = (None::<Counterexample>, 0);
        for clash in overlaps {
            for productions in self.pairs(rule, clash) {
                let found = match self.example_of(rule, productions, &clash.word, budget) {
                    Ok(found) => found,
                    Err(exhausted) => return best.map(Some).ok_or(exhausted),
                };
                best = best.into_iter().chain(found).min_by_key(|example| {
                    let [ours, theirs] = &example.continuations;
                    (example.prefix.length, ours.length.saturating_add(theirs.length))
                });
                tried += 1;
                let is_shortest =
                    best.as_ref().is_some_and(|example| example.prefix.length == way.length_before);
                if is_shortest && tried >= TRIED_FOR_SHORT_SENTENCES {
                    return Ok(best);
                }
            }
        }
        Ok(best)
    }

    /// Pairs of productive productions of a clash, those that read its first token first.
    pub(super) fn pairs(&self, rule: RuleId, clash: &Overlap) -> Vec<[usize; 2]> {
        const MOST_RIVALS: usize = 8;
        let mut rivals = Vec::new();
        for production in self.lookahead.readers(rule, clash).chain(clash.productions.iter().copied()) {
            if rivals.len() == MOST_RIVALS {
                break;
            }
            if self.shortest.is_productive(rule, production) && !rivals.contains(&production) {
                rivals.push(production);
            }
        }
        let with_earlier = |(index, &later): (usize, &usize)| {
            rivals[..index].iter().map(move |&earlier| [earlier.min(later), earlier.max(later)])
        };
        rivals.iter().enumerate().flat_map(with_earlier).collect()
    }

    /// The uses of `rule` that stand in a sentence of the kind that `rule` does.
    pub(super) fn climbs(&self, rule: RuleId) -> impl Iterator<Item = Use> {
        let is_from_start = |rule| self.ways.to(rule).map(|way| way.is_from_start);
        self.grammar.uses(rule.into()).iter().copied().filter(move |place| {
            self.shortest.is_productive(place.rule, place.production())
                && is_from_start(place.rule) == is_from_start(rule)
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
        let climb: Vec<_> = levels.iter().filter_map(|level| level.place).collect();
        let top = climb.last().map_or(rule, |place| place.rule);
        let mut continuations = <[_; 2]>::default();
        for (side, continuation) in continuations.iter_mut().enumerate() {
            let mut symbols: Vec<Symbol> = word.iter().map(|&token| token.into()).collect();
            let mut position = Some(0);
            for level in &levels {
                let part = level.place.map_or(bodies[side], |place| self.grammar.around(place).1);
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
            start: self.ways.to(top).map_or(top, |way| way.root),
            productions,
            prefix: self.input_before(&climb, top, budget)?,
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
            levels.push(Level { rule, place: None, positions, below: None, lengths: [0; 2] });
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
                let outwards =
                    std::iter::successors(Some(level), |level| level.below.map(|below| levels[below]));
                return Ok(Some(outwards.collect::<Vec<_>>().into_iter().rev().collect()));
            }
            for place in self.climbs(level.rule).collect::<Vec<_>>() {
                let (before, after) = self.grammar.around(place);
                budget.spend(2 + before.len() + after.len())?;
                let Some(way) = self.ways.to(place.rule) else { continue };
                let lengths = [
                    level.lengths[0].saturating_add(self.shortest.length_of(before)),
                    level.lengths[1].saturating_add(self.shortest.length_of(after)),
                ];
                for positions in self.advance_both(place.rule, [after; 2], level.positions, word, budget)? {
                    let whole = (
                        lengths[0].saturating_add(way.length_before),
                        lengths[1].saturating_add(way.length_after),
                    );
                    queue.push(Reverse((whole.0, whole.1, levels.len())));
                    levels.push(Level {
                        rule: place.rule,
                        place: Some(place),
                        positions,
                        below: Some(index),
                        lengths,
                    });
                }
            }
        }
        Ok(None)
    }

    /// Where the two sides can stand in the word after these symbols, which end `rule`.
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
            reached.extend(progress.reads_all.then_some(None));
            for stop in progress.stops.iter().map(|stop| from + stop) {
                reached.extend(self.lookahead.can_follow(rule, &word[stop..], budget)?.then_some(Some(stop)));
            }
        }
        let [ours, theirs] = &reached;
        Ok(ours.iter().flat_map(|&ours| theirs.iter().map(move |&theirs| [ours, theirs])).collect())
    }

    /// The symbols that are left when `symbols` has read `word`, in the way that leaves the fewest tokens.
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
            bodies = self.shortest.productions(self.grammar, rule).map(|(_, body)| body).collect();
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
                finishers.extend(progress.reads_all.then_some((index, position)));
                progress.stops.iter().for_each(|stop| positions.insert(position + stop));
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
    /// Where the level below stands in this one.
    place: Option<Use>,
    /// How much of the word each side has read when the rule ends. Nothing once it has read all.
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
