//! Deepens a conflict along the prefixes that clash, to learn how much lookahead settles it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::prefixes::{Language, Phrase};
use super::{Lookahead, Positions, Progress, Word, extended, is_whole};
use crate::analysis::{Conflict, ConflictKind, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Preference, RuleId, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Strong,
    Full,
}

/// A word that predicts two or more productions of a choice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overlap {
    pub word: Word,
    pub productions: Vec<usize>,
}

/// How much lookahead a choice needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Depth {
    /// This many tokens, and no fewer.
    Exactly(usize),
    /// More than was tried, as this clash shows.
    Beyond(Overlap),
}

/// What is left of a conflict under full LL(k).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeepConflict {
    /// Its tokens are those that start a clash.
    pub conflict: Conflict,
    /// Enough clashes to show each token and each production.
    pub overlaps: Vec<Overlap>,
}

impl Overlap {
    /// Whether the word is all the rest of the input, so that no more lookahead can help.
    pub fn reaches_the_end(&self) -> bool {
        self.word.last() == Some(&TerminalId::END)
    }
}

impl Lookahead<'_> {
    pub fn depth(
        &mut self,
        conflict: &Conflict,
        strength: Strength,
        max_k: usize,
        budget: &mut Budget,
    ) -> Result<Depth, Exhausted> {
        let mut walk = Walk::new(conflict, strength, max_k);
        Ok(match walk.next_whole(self, |_| true, budget)? {
            Some(clash) => Depth::Beyond(clash),
            None => Depth::Exactly(walk.longest + 1),
        })
    }

    /// Nothing if `k` tokens settle the conflict. Once one clash is known, the end of the budget
    /// only stops the search for more.
    pub fn deepen(
        &mut self,
        conflict: &Conflict,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Option<DeepConflict>, Exhausted> {
        let mut walk = Walk::new(conflict, Strength::Full, k);
        let (mut tokens, mut productions) = (TokenSet::default(), BTreeSet::new());
        let mut overlaps = Vec::new();
        loop {
            let is_news = |clash: &Overlap| {
                !tokens.contains(clash.word[0])
                    || clash.productions.iter().any(|production| !productions.contains(production))
            };
            match walk.next_whole(self, is_news, budget) {
                Ok(Some(clash)) => {
                    tokens.insert(clash.word[0]);
                    productions.extend(&clash.productions);
                    overlaps.push(clash);
                }
                Err(exhausted) if overlaps.is_empty() => return Err(exhausted),
                Ok(None) | Err(Exhausted) => break,
            }
        }
        let starts_twice = overlaps.iter().any(|clash| self.readers(conflict.rule, clash).nth(1).is_some());
        let kind = if starts_twice { ConflictKind::FirstFirst } else { ConflictKind::FirstFollow };
        let productions = productions.into_iter().collect();
        let conflict = Conflict { rule: conflict.rule, kind, tokens, productions };
        Ok((!overlaps.is_empty()).then_some(DeepConflict { conflict, overlaps }))
    }

    /// Whether full LL(k) leaves a clash for this `%prefer` to settle.
    pub fn needs(
        &mut self,
        preference: Preference,
        k: usize,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let (grammar, analysis) = (self.grammar, self.analysis);
        for &rule in [preference.rule].iter().chain(grammar.helpers(preference.rule)) {
            let is_contested =
                analysis.contested_tokens(rule).is_some_and(|set| set.contains(preference.token));
            if is_contested && analysis.left_recursive_group(rule).is_none() {
                let tokens = [preference.token].into_iter().collect();
                let mut walk = Walk::from_tokens(rule, tokens, self.all_of(rule), Strength::Full, k);
                if walk.next_whole(self, |_| true, budget)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The productions of a clash that can read its first token themselves.
    pub fn readers(&self, rule: RuleId, clash: &Overlap) -> impl Iterator<Item = usize> {
        clash.productions.iter().copied().filter(move |&production| {
            self.analysis.first_of(&self.grammar.productions(rule)[production]).contains(clash.word[0])
        })
    }

    /// Every clash of the strong table for `k` in the row of `rule`.
    pub(super) fn strong_clashes(
        &mut self,
        rule: RuleId,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Overlap>, Exhausted> {
        let Some(tokens) = self.analysis.contested_tokens(rule) else { return Ok(Vec::new()) };
        let mut walk = Walk::from_tokens(rule, tokens.clone(), self.all_of(rule), Strength::Strong, k);
        std::iter::from_fn(|| walk.next_whole(self, |_| true, budget).transpose()).collect()
    }

    /// For each token that can come after `word`, those of the `rivals` that the longer word predicts.
    pub(super) fn branches(
        &mut self,
        rule: RuleId,
        rivals: &[usize],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<FxHashMap<TerminalId, Vec<usize>>, Exhausted> {
        let mut branches = FxHashMap::<_, Vec<_>>::default();
        for &rival in rivals {
            let symbols = &self.grammar.productions(rule)[rival];
            let phrase = Phrase { symbols, then: Some(Language::Following(rule)) };
            let next = self.read(phrase, word, budget)?.next;
            budget.spend(next.len())?;
            next.iter().for_each(|token| branches.entry(token).or_default().push(rival));
        }
        Ok(branches)
    }

    pub(super) fn all_of(&self, rule: RuleId) -> Vec<usize> {
        (0..self.grammar.productions(rule).len()).collect()
    }

    /// Those productions of a strong clash that meet another one within a single context.
    fn rivals_in_context(
        &mut self,
        rule: RuleId,
        clash: &Overlap,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        let mut alike = BTreeMap::<Progress, Vec<usize>>::new();
        for &production in &clash.productions {
            let progress = self.progress(&self.grammar.productions(rule)[production], &clash.word, budget)?;
            if progress.reads_all {
                return Ok(clash.productions.clone());
            }
            alike.entry(progress).or_default().push(production);
        }
        let mut rivals = Vec::new();
        for (ours, productions) in &alike {
            let mut meets = productions.len() > 1;
            for theirs in alike.keys().filter(|&theirs| theirs != ours) {
                meets =
                    meets || self.share_a_context(rule, &clash.word, [ours.stops, theirs.stops], budget)?;
            }
            rivals.extend(productions.iter().filter(|_| meets));
        }
        rivals.sort_unstable();
        Ok(rivals)
    }

    /// Whether one context of `rule` can go on with `word` from a position of each of the two sets.
    fn share_a_context(
        &mut self,
        rule: RuleId,
        word: &[TerminalId],
        stops: [Positions; 2],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let pairs = |[ours, theirs]: [Positions; 2]| {
            ours.iter().flat_map(move |ours| theirs.iter().map(move |theirs| [ours, theirs]))
        };
        let mut pending: Vec<_> = pairs(stops).map(|positions| (rule, positions)).collect();
        let mut seen = FxHashSet::default();
        while let Some((rule, positions)) = pending.pop() {
            budget.spend(1)?;
            let rests = positions.map(|position| &word[position..]);
            if !seen.insert((rule, positions))
                || !self.can_follow(rule, rests[0], budget)?
                || !self.can_follow(rule, rests[1], budget)?
            {
                continue;
            }
            if positions[0] == positions[1] {
                return Ok(true);
            }
            for place in self.analysis.followed_uses(self.grammar, rule) {
                let after = self.grammar.around(place).1;
                let progress =
                    [self.progress(after, rests[0], budget)?, self.progress(after, rests[1], budget)?];
                for (side, other) in [(0, 1), (1, 0)] {
                    if progress[side].reads_all
                        && self.goes_on(place.rule, progress[other], rests[other], budget)?
                    {
                        return Ok(true);
                    }
                }
                let further = pairs(progress.map(|progress| progress.stops));
                pending.extend(further.map(|[a, b]| (place.rule, [positions[0] + a, positions[1] + b])));
            }
        }
        Ok(false)
    }

    /// Whether what follows `rule` somewhere can read the part of `word` that `progress` leaves.
    fn goes_on(
        &mut self,
        rule: RuleId,
        progress: Progress,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut goes_on = progress.reads_all;
        for stop in progress.stops.iter() {
            goes_on = goes_on || self.can_follow(rule, &word[stop..], budget)?;
        }
        Ok(goes_on)
    }
}

/// A depth-first walk over the words that clash. Every prefix of a clash is one, so it misses none.
struct Walk {
    rule: RuleId,
    first_tokens: TokenSet,
    strength: Strength,
    k: usize,
    pending: Vec<Overlap>,
    longest: usize,
}

impl Walk {
    fn new(conflict: &Conflict, strength: Strength, k: usize) -> Self {
        Self::from_tokens(conflict.rule, conflict.tokens.clone(), conflict.productions.clone(), strength, k)
    }

    fn from_tokens(
        rule: RuleId,
        first_tokens: TokenSet,
        productions: Vec<usize>,
        strength: Strength,
        k: usize,
    ) -> Self {
        let pending = vec![Overlap { word: Word::new(), productions }];
        Self { rule, first_tokens, strength, k: k.max(1), pending, longest: 0 }
    }

    /// The next clash that more tokens cannot lengthen. A prefix that is not `wanted` is left alone.
    fn next_whole(
        &mut self,
        lookahead: &mut Lookahead<'_>,
        wanted: impl Fn(&Overlap) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Overlap>, Exhausted> {
        while let Some(mut clash) = self.pending.pop() {
            budget.spend(clash.productions.len())?;
            // On one token, strong and full agree.
            if self.strength == Strength::Full && clash.word.len() > 1 && wanted(&clash) {
                clash.productions = lookahead.rivals_in_context(self.rule, &clash, budget)?;
            }
            if clash.productions.is_empty() || !(clash.word.is_empty() || wanted(&clash)) {
                continue;
            }
            self.longest = self.longest.max(clash.word.len());
            if is_whole(&clash.word, self.k) {
                return Ok(Some(clash));
            }
            let mut branches = lookahead.branches(self.rule, &clash.productions, &clash.word, budget)?;
            branches.retain(|&token, rivals| {
                rivals.len() > 1 && (!clash.word.is_empty() || self.first_tokens.contains(token))
            });
            for token in lookahead.grammar.sorted(branches.keys().copied()).into_iter().rev() {
                let productions = branches.remove(&token).unwrap_or_default();
                self.pending.push(Overlap { word: extended(&clash.word, token), productions });
            }
        }
        Ok(None)
    }
}
