//! Which tokens can come after a word, either in what a rule derives or in what follows a rule.
//!
//! What follows a rule is itself a context-free language: each use `B -> α A β` gives the production
//! `Following(A) -> β Following(B)`. So one memoised solver serves both. The answer for a word depends on the
//! answers for shorter words, and on those of the left corners for the same word. Only the first kind of
//! dependency recurses, so the depth is bounded by k.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::next_tokens::{Next, NextTokens};
use super::{ContextId, Contexts, KeywordLists, Positions, Word};
use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, Use};

/// Answers queries about lookahead words. Reuse one for many queries, since it memoises.
pub struct Lookahead<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    contexts: Option<&'a Contexts>,
    /// If present, the memoised sets are compact.
    pub(super) lists: Option<Arc<KeywordLists>>,
    answers: FxHashMap<Word, FxHashMap<Language, Answer>>,
    equations: FxHashMap<Language, Equation<'a>>,
}

/// How far a string of symbols can get through a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Progress {
    /// It derives something that starts with the whole word.
    pub reads_all: bool,
    /// The lengths of the proper prefixes of the word that it derives.
    pub stops: Positions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Language {
    Derived(RuleId),
    Following(RuleId),
    FollowingIn(ContextId),
}

/// A string of symbols, optionally continued by what follows a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Phrase<'a> {
    pub symbols: &'a [Symbol],
    pub then: Option<Language>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Reading {
    /// The lengths of the prefixes of the word that the phrase derives.
    pub stops: Positions,
    /// The tokens that can come after the whole word.
    pub next: TokenSet,
    /// The same, with a single terminal for each list of keywords.
    pub compact: TokenSet,
}

impl<'a> Lookahead<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        let (answers, equations) = Default::default();
        Self { grammar, analysis, contexts: None, lists: None, answers, equations }
    }

    /// Much faster on grammars with long lists of keywords, but takes time in proportion to the grammar.
    pub fn for_many_queries(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        Self { lists: KeywordLists::new(grammar).map(Arc::new), ..Self::new(grammar, analysis) }
    }

    /// A copy for another thread, without the memoised answers.
    pub fn fork(&self) -> Self {
        Self { lists: self.lists.clone(), ..Self::new(self.grammar, self.analysis) }
    }

    /// How far `symbols` can get through `word`, which is not empty.
    pub fn progress(
        &mut self,
        symbols: &[Symbol],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Progress, Exhausted> {
        let (head, last) = word.split_at(word.len() - 1);
        let mut next = Next::Only(last[0], false);
        let stops = self.scan(Phrase { symbols, then: None }, head, &mut next, budget)?;
        Ok(Progress { reads_all: matches!(next, Next::Only(_, true)), stops })
    }

    /// Whether `word` can come straight after `rule` somewhere.
    pub fn can_follow(
        &mut self,
        rule: RuleId,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        self.can_start(Language::Following(rule), word, budget)
    }

    /// Keeps the memoised answers, and enables queries about [`Language::FollowingIn`].
    pub(super) fn within(self, contexts: &'a Contexts) -> Self {
        Self { contexts: Some(contexts), ..self }
    }

    pub(super) fn read(
        &mut self,
        phrase: Phrase<'_>,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Reading, Exhausted> {
        let mut compact = TokenSet::default();
        let stops = self.scan(phrase, word, &mut Next::All(&mut compact), budget)?;
        let next = self.lists.as_ref().map_or_else(|| compact.clone(), |lists| lists.expand(&compact));
        Ok(Reading { stops, next, compact })
    }

    /// Returns the lengths of the prefixes of `word` that the phrase derives, and adds to `next` the tokens
    /// that can come after the whole word.
    fn scan(
        &mut self,
        phrase: Phrase<'_>,
        word: &[TerminalId],
        next: &mut Next<'_>,
        budget: &mut Budget,
    ) -> Result<Positions, Exhausted> {
        let mut stops = Positions::only(0);
        for &symbol in phrase.symbols {
            stops = match symbol {
                Symbol::Terminal(terminal) => pass_terminal(stops, terminal, word, next),
                Symbol::Nonterminal(rule) => self.pass(stops, Language::Derived(rule), word, next, budget)?,
            };
            budget.spend(1)?;
            if stops.is_empty() {
                return Ok(stops);
            }
        }
        phrase.then.map_or(Ok(stops), |language| self.pass(stops, language, word, next, budget))
    }

    /// The positions at which a sentence of `language` can end, if it starts at one of `starts`.
    fn pass(
        &mut self,
        starts: Positions,
        language: Language,
        word: &[TerminalId],
        next: &mut Next<'_>,
        budget: &mut Budget,
    ) -> Result<Positions, Exhausted> {
        let mut stops = Positions::default();
        for start in starts.iter() {
            for end in start..=word.len() {
                let continues = self.answer(language, &word[start..end], budget, |is_sentence, tokens| {
                    if is_sentence {
                        stops.insert(end);
                    }
                    if end == word.len() {
                        next.add_all(tokens);
                    }
                    word.get(end).is_some_and(|&token| tokens.contains(token))
                })?;
                if !continues {
                    break;
                }
            }
        }
        Ok(stops)
    }

    fn can_start(
        &mut self,
        language: Language,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        for (length, &token) in word.iter().enumerate() {
            if !self.answer(language, &word[..length], budget, |_, next| next.contains(token))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Passes to `read` whether `word` is a sentence of the language, and the tokens that can come after it.
    fn answer<T>(
        &mut self,
        language: Language,
        word: &[TerminalId],
        budget: &mut Budget,
        read: impl FnOnce(bool, NextTokens<'_>) -> T,
    ) -> Result<T, Exhausted> {
        budget.spend(1)?;
        if let Some((is_sentence, next)) = self.known(language, word) {
            return Ok(read(is_sentence, NextTokens { set: next, lists: self.lists.as_deref() }));
        }
        let mut opened = Vec::new();
        if let Err(exhausted) = self.solve(language, word, &mut opened, budget) {
            // A later query must not mistake a partial answer for a complete one.
            let answers = self.answers_for(word);
            for language in &opened {
                answers.remove(language);
            }
            return Err(exhausted);
        }
        let nothing = TokenSet::default();
        let (is_sentence, next) = self.known(language, word).unwrap_or((false, &nothing));
        Ok(read(is_sentence, NextTokens { set: next, lists: self.lists.as_deref() }))
    }

    fn known(&self, language: Language, word: &[TerminalId]) -> Option<(bool, &TokenSet)> {
        let analysis = self.lists.as_ref().map_or(self.analysis, |lists| &lists.analysis);
        match (language, word) {
            (Language::Derived(rule), []) => Some((analysis.is_nullable(rule), analysis.first(rule))),
            (Language::Following(rule), []) => Some((false, analysis.follow(rule))),
            _ => self.answers.get(word)?.get(&language).map(|answer| (answer.is_sentence, &answer.next)),
        }
    }

    /// Computes the answers for `root` and its left corners, as a least fixed point.
    fn solve(
        &mut self,
        root: Language,
        word: &[TerminalId],
        opened: &mut Vec<Language>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        /// Charged for each memoised answer, so that the budget also bounds memory.
        const STEPS_PER_ANSWER: usize = 8;
        let mut visits = FxHashMap::<Language, Visit>::default();
        let mut pending = vec![(root, Visit::Entered)];
        let (mut order, mut relevant, mut has_cycle) = (Vec::new(), Vec::new(), false);
        // Order the unanswered left corners in postorder, by depth-first search.
        while let Some((language, visit)) = pending.pop() {
            if visit == Visit::Left {
                visits.insert(language, visit);
                order.push((language, relevant.pop().unwrap_or_default()));
            } else if let Some(&earlier) = visits.get(&language) {
                has_cycle |= earlier == Visit::Entered;
            } else if self.known(language, word).is_none() && self.can_start(language, word, budget)? {
                budget.spend(STEPS_PER_ANSWER)?;
                visits.insert(language, visit);
                opened.push(language);
                self.answers_for(word).insert(language, Answer::default());
                pending.push((language, Visit::Left));
                let analysis = self.analysis;
                let phrases = self.equation(language, budget)?.phrases_for(word, analysis, budget)?;
                let before = pending.len();
                pending.extend(
                    phrases
                        .iter()
                        .flat_map(|&phrase| self.corners(phrase))
                        .map(|corner| (corner, Visit::Entered)),
                );
                budget.spend(pending.len() - before)?;
                relevant.push(phrases);
            }
        }
        // Iterate until the answers converge. Without a cycle, one round is enough.
        loop {
            let mut grew = false;
            for (language, phrases) in &order {
                grew |= self.evaluate(*language, phrases, word, budget)?;
            }
            if !(grew && has_cycle) {
                return Ok(());
            }
        }
    }

    /// Returns whether the answer changed.
    fn evaluate(
        &mut self,
        language: Language,
        phrases: &[Phrase<'_>],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut answer = Answer::default();
        for &phrase in phrases {
            let stops = self.scan(phrase, word, &mut Next::All(&mut answer.next), budget)?;
            answer.is_sentence |= stops.contains(word.len());
        }
        let known = self.answers_for(word).entry(language).or_default();
        let has_changed = *known != answer;
        *known = answer;
        Ok(has_changed)
    }

    fn corners(&self, phrase: Phrase<'a>) -> impl Iterator<Item = Language> + use<'a> {
        let rules =
            self.analysis.left_corners(phrase.symbols).iter().filter_map(|symbol| symbol.nonterminal());
        rules.map(Language::Derived).chain(phrase.then.filter(|_| self.analysis.all_nullable(phrase.symbols)))
    }

    fn answers_for(&mut self, word: &[TerminalId]) -> &mut FxHashMap<Language, Answer> {
        self.answers.entry(Word::from_slice(word)).or_default()
    }

    fn equation(&mut self, language: Language, budget: &mut Budget) -> Result<&Equation<'a>, Exhausted> {
        if !self.equations.contains_key(&language) {
            let phrases = self.phrases(language);
            budget.spend(phrases.len())?;
            self.equations.insert(language, Equation::new(phrases));
        }
        Ok(&self.equations[&language])
    }

    fn phrases(&self, language: Language) -> Vec<Phrase<'a>> {
        const END: Phrase = Phrase { symbols: &[Symbol::Terminal(TerminalId::END)], then: None };
        let grammar = self.grammar;
        match language {
            Language::Derived(rule) => {
                grammar.productions(rule).iter().map(|symbols| Phrase { symbols, then: None }).collect()
            }
            // The `$` after a start symbol is in FOLLOW, and no longer word goes on from it.
            Language::Following(rule) => {
                let rest = |site: Use| Phrase {
                    symbols: grammar.around(site).1,
                    then: Some(Language::Following(site.rule)),
                };
                self.analysis.followed_uses(grammar, rule).map(rest).collect()
            }
            Language::FollowingIn(context) => {
                let contexts = self.contexts.expect("only a table asks what follows in a context");
                let rests = contexts.calls_of(context).iter().map(|call| {
                    let production = &grammar.productions(contexts.rule(call.caller))[call.production];
                    let then = Some(Language::FollowingIn(call.caller));
                    Phrase { symbols: &production[call.position + 1..], then }
                });
                rests.chain(contexts.starts().contains(&context).then_some(END)).collect()
            }
        }
    }
}

fn pass_terminal(
    starts: Positions,
    terminal: TerminalId,
    word: &[TerminalId],
    next: &mut Next<'_>,
) -> Positions {
    let mut stops = Positions::default();
    for position in starts.iter() {
        match word.get(position) {
            Some(&token) if token == terminal => stops.insert(position + 1),
            Some(_) => {}
            None => next.add(terminal),
        }
    }
    stops
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Answer {
    is_sentence: bool,
    next: TokenSet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Entered,
    Left,
}

/// The phrases of a language.
struct Equation<'a> {
    /// Those that start with a terminal, sorted by it.
    indexed: Vec<Phrase<'a>>,
    others: Vec<Phrase<'a>>,
}

impl<'a> Equation<'a> {
    fn new(phrases: Vec<Phrase<'a>>) -> Self {
        let starts_with_terminal = |phrase: &Phrase| matches!(phrase.symbols, [Symbol::Terminal(_), ..]);
        let (mut indexed, others): (Vec<_>, _) = phrases.into_iter().partition(starts_with_terminal);
        indexed.sort_by_key(|phrase| phrase.symbols[0]);
        Self { indexed, others }
    }

    /// The phrases that may start with `word`.
    fn phrases_for(
        &self,
        word: &[TerminalId],
        analysis: &Analysis,
        budget: &mut Budget,
    ) -> Result<Phrases<'a>, Exhausted> {
        budget.spend(1 + self.others.len() / 4)?;
        let Some(&token) = word.first() else {
            return Ok(self.indexed.iter().chain(&self.others).copied().collect());
        };
        let from = self.indexed.partition_point(|phrase| phrase.symbols[0] < token.into());
        let indexed = self.indexed[from..].iter().take_while(|phrase| phrase.symbols[0] == token.into());
        let may_start = |phrase: &&Phrase| {
            analysis.begins_with(phrase.symbols, token) || analysis.all_nullable(phrase.symbols)
        };
        Ok(indexed.chain(self.others.iter().filter(may_start)).copied().collect())
    }
}

type Phrases<'a> = SmallVec<[Phrase<'a>; 2]>;
