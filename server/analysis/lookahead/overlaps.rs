//! Extends the overlaps of a conflict token by token, to find how much lookahead decides it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::prefixes::{Language, Phrase, Reading};
use super::{Lookahead, Positions, Progress, Word, extended, is_complete_word};
use crate::analysis::{Conflict, ConflictKind, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, Preference, RuleId, TerminalId};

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
    /// More than the limit, as this overlap shows.
    Beyond(Overlap),
}

/// What is left of a conflict under full LL(k).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeepConflict {
    /// Its tokens are those that start an overlap.
    pub conflict: Conflict,
    /// Enough overlaps to cover each token and each production.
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
        let mut search =
            OverlapSearch { skips_first_tokens: true, ..OverlapSearch::of(conflict, strength, max_k) };
        Ok(match search.next_complete(self, |_| true, budget)? {
            Some(overlap) => Depth::Beyond(overlap),
            None => Depth::Exactly(search.longest + 1),
        })
    }

    /// `None` if `k` tokens decide the choice. If the budget ends after the first overlap, the result holds
    /// those found so far.
    pub fn deepen(
        &mut self,
        conflict: &Conflict,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Option<DeepConflict>, Exhausted> {
        self.collect_overlaps(conflict, OverlapSearch::of(conflict, Strength::Full, k), budget)
    }

    /// Overlaps of `k` tokens to build counterexamples from. Equivalent keywords give only one.
    pub fn sample_overlaps(
        &mut self,
        conflict: &Conflict,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Overlap>, Exhausted> {
        let search =
            OverlapSearch { skips_first_tokens: true, ..OverlapSearch::of(conflict, Strength::Full, k) };
        Ok(self.collect_overlaps(conflict, search, budget)?.map(|deep| deep.overlaps).unwrap_or_default())
    }

    fn collect_overlaps(
        &mut self,
        conflict: &Conflict,
        mut search: OverlapSearch,
        budget: &mut Budget,
    ) -> Result<Option<DeepConflict>, Exhausted> {
        let (mut tokens, mut productions) = (TokenSet::default(), BTreeSet::new());
        let mut overlaps = Vec::new();
        loop {
            let is_new = |overlap: &Overlap| {
                !tokens.contains(overlap.word[0])
                    || overlap.productions.iter().any(|production| !productions.contains(production))
            };
            match search.next_complete(self, is_new, budget) {
                Ok(Some(overlap)) => {
                    tokens.insert(overlap.word[0]);
                    productions.extend(&overlap.productions);
                    overlaps.push(overlap);
                }
                Err(exhausted) if overlaps.is_empty() => return Err(exhausted),
                Ok(None) | Err(Exhausted) => break,
            }
        }
        let starts_twice =
            overlaps.iter().any(|overlap| self.readers(conflict.rule, overlap).nth(1).is_some());
        let kind = if starts_twice { ConflictKind::FirstFirst } else { ConflictKind::FirstFollow };
        let productions = productions.into_iter().collect();
        let conflict = Conflict { rule: conflict.rule, kind, tokens, productions };
        Ok((!overlaps.is_empty()).then_some(DeepConflict { conflict, overlaps }))
    }

    /// Whether full LL(k) leaves an overlap for this `%prefer` to resolve.
    pub fn needs(
        &mut self,
        preference: Preference,
        k: usize,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let (grammar, analysis) = (self.grammar, self.analysis);
        for rule in grammar.with_helpers(preference.rule) {
            if analysis.is_contested(rule, preference.token) && analysis.left_recursive_group(rule).is_none()
            {
                let tokens = [preference.token].into_iter().collect();
                let mut search =
                    OverlapSearch::new(rule, &tokens, &self.all_productions(rule), Strength::Full, k);
                if search.next_complete(self, |_| true, budget)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The productions of an overlap that have its first token in FIRST.
    pub fn readers(&self, rule: RuleId, overlap: &Overlap) -> impl Iterator<Item = usize> {
        let productions = self.grammar.productions(rule);
        overlap
            .productions
            .iter()
            .copied()
            .filter(|&index| self.analysis.begins_with(&productions[index], overlap.word[0]))
    }

    /// Every overlap in the row of `rule` in the strong LL(k) table.
    pub(super) fn strong_overlaps(
        &mut self,
        rule: RuleId,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Overlap>, Exhausted> {
        let Some(tokens) = self.analysis.contested_tokens(rule) else { return Ok(Vec::new()) };
        let mut search = OverlapSearch::new(rule, tokens, &self.all_productions(rule), Strength::Strong, k);
        std::iter::from_fn(|| search.next_complete(self, |_| true, budget).transpose()).collect()
    }

    /// For each of the `candidates`, the tokens that can come after `word` in its PREDICT set.
    pub(super) fn next_tokens(
        &mut self,
        rule: RuleId,
        candidates: &[usize],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Vec<Reading>, Exhausted> {
        let (productions, then) = (self.grammar.productions(rule), Some(Language::Following(rule)));
        let next = |&index: &usize| self.read(Phrase { symbols: &productions[index], then }, word, budget);
        candidates.iter().map(next).collect()
    }

    pub(super) fn all_productions(&self, rule: RuleId) -> Vec<usize> {
        (0..self.grammar.productions(rule).len()).collect()
    }

    /// The productions of a strong LL(k) overlap that also overlap within a single context.
    fn overlap_in_context(
        &mut self,
        rule: RuleId,
        overlap: &Overlap,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        // Productions that get equally far through the word overlap in the same contexts.
        let mut alike = BTreeMap::<Progress, Vec<usize>>::new();
        for &production in &overlap.productions {
            let progress =
                self.progress(&self.grammar.productions(rule)[production], &overlap.word, budget)?;
            if progress.reads_all {
                return Ok(overlap.productions.clone());
            }
            alike.entry(progress).or_default().push(production);
        }
        let mut candidates = Vec::new();
        for (ours, productions) in &alike {
            let mut meets = productions.len() > 1;
            for theirs in alike.keys().filter(|&theirs| theirs != ours) {
                meets =
                    meets || self.share_a_context(rule, &overlap.word, [ours.stops, theirs.stops], budget)?;
            }
            if meets {
                candidates.extend(productions);
            }
        }
        candidates.sort_unstable();
        Ok(candidates)
    }

    /// Whether a single context of `rule` can continue `word` from a position in each of the two sets.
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
        // Go up through the uses of the rule, advancing both positions, until one use completes both.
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
            for site in self.analysis.followed_uses(self.grammar, rule) {
                let after = self.grammar.around(site).1;
                let progress =
                    [self.progress(after, rests[0], budget)?, self.progress(after, rests[1], budget)?];
                for (side, other) in [(0, 1), (1, 0)] {
                    if progress[side].reads_all
                        && self.can_continue(site.rule, progress[other], rests[other], budget)?
                    {
                        return Ok(true);
                    }
                }
                let further = pairs(progress.map(|progress| progress.stops));
                pending.extend(further.map(|[a, b]| (site.rule, [positions[0] + a, positions[1] + b])));
            }
        }
        Ok(false)
    }

    /// Whether what follows `rule` somewhere can read the part of `word` that `progress` leaves.
    fn can_continue(
        &mut self,
        rule: RuleId,
        progress: Progress,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut can_continue = progress.reads_all;
        for stop in progress.stops.iter() {
            can_continue = can_continue || self.can_follow(rule, &word[stop..], budget)?;
        }
        Ok(can_continue)
    }
}

/// The words that are one token longer than a given word, each with the productions that it predicts.
pub(super) struct Extensions {
    word: Word,
    /// The tokens that are still to come, in reverse order of name.
    tokens: Vec<TerminalId>,
    /// Each token with each production that it predicts, sorted.
    predictions: Vec<(TerminalId, usize)>,
}

impl Extensions {
    /// `next` is the result of [`Lookahead::next_tokens`] for the productions of `prefix`.
    pub fn new(
        grammar: &Grammar,
        prefix: &Overlap,
        next: &[Reading],
        tokens: &TokenSet,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut predictions = Vec::new();
        for (&production, Reading { next, .. }) in prefix.productions.iter().zip(next) {
            if next.intersects(tokens) {
                predictions.extend(next.intersection(tokens).iter().map(|token| (token, production)));
            }
        }
        budget.spend(1 + predictions.len() / 2)?;
        predictions.sort();
        let mut tokens = grammar.sorted(tokens.iter());
        tokens.reverse();
        Ok(Self { word: prefix.word.clone(), tokens, predictions })
    }
}

impl Iterator for Extensions {
    type Item = Overlap;

    fn next(&mut self) -> Option<Overlap> {
        let token = self.tokens.pop()?;
        let from = self.predictions.partition_point(|&(other, _)| other < token);
        let predicted = self.predictions[from..].iter().take_while(|&&(other, _)| other == token);
        let productions = predicted.map(|&(_, production)| production).collect();
        Some(Overlap { word: extended(&self.word, token), productions })
    }
}

/// A depth-first search over overlapping words. Every prefix of an overlap is an overlap, so it misses none.
struct OverlapSearch {
    rule: RuleId,
    first_tokens: TokenSet,
    strength: Strength,
    k: usize,
    /// Whether equivalent keywords are skipped as the first token too. Later ones always are.
    skips_first_tokens: bool,
    /// The empty word, until the search starts.
    root: Option<Overlap>,
    path: Vec<Extensions>,
    longest: usize,
}

impl OverlapSearch {
    fn new(rule: RuleId, tokens: &TokenSet, productions: &[usize], strength: Strength, k: usize) -> Self {
        let root = Some(Overlap { word: Word::new(), productions: productions.into() });
        Self {
            rule,
            first_tokens: tokens.clone(),
            strength,
            k: k.max(1),
            skips_first_tokens: false,
            root,
            path: Vec::new(),
            longest: 0,
        }
    }

    fn of(conflict: &Conflict, strength: Strength, k: usize) -> Self {
        Self::new(conflict.rule, &conflict.tokens, &conflict.productions, strength, k)
    }

    /// The next overlap of full length. The search skips the extensions of a prefix that is not `wanted`.
    fn next_complete(
        &mut self,
        lookahead: &mut Lookahead<'_>,
        wanted: impl Fn(&Overlap) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Overlap>, Exhausted> {
        while let Some(mut overlap) = self.advance() {
            budget.spend(overlap.productions.len())?;
            // On one token, strong and full agree.
            if self.strength == Strength::Full && overlap.word.len() > 1 && wanted(&overlap) {
                overlap.productions = lookahead.overlap_in_context(self.rule, &overlap, budget)?;
            }
            if overlap.productions.is_empty() || !(overlap.word.is_empty() || wanted(&overlap)) {
                continue;
            }
            self.longest = self.longest.max(overlap.word.len());
            if is_complete_word(&overlap.word, self.k) {
                return Ok(Some(overlap));
            }
            let next = lookahead.next_tokens(self.rule, &overlap.productions, &overlap.word, budget)?;
            let mut shared = TokenSet::in_several(next.iter().map(|reading| &reading.next));
            if overlap.word.is_empty() {
                shared = shared.intersection(&self.first_tokens);
            }
            if let Some(lists) = &lookahead.lists
                && (self.skips_first_tokens || !overlap.word.is_empty())
            {
                shared = lists.representatives(&shared, next.iter().map(|reading| &reading.compact));
            }
            if !shared.is_empty() {
                self.path.push(Extensions::new(lookahead.grammar, &overlap, &next, &shared, budget)?);
            }
        }
        Ok(None)
    }

    fn advance(&mut self) -> Option<Overlap> {
        while let Some(extensions) = self.path.last_mut() {
            if let Some(overlap) = extensions.next() {
                return Some(overlap);
            }
            self.path.pop();
        }
        self.root.take()
    }
}
