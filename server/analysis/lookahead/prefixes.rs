//! Which tokens can come after a word, either in what a rule derives or in what follows a rule.
//!
//! What follows a rule is itself a context-free language: each use `B -> α A β` gives the production
//! `Following(A) -> β Following(B)`. So one memoised solver serves both. The answer for a word depends on the
//! answers for shorter words, and on those of the left corners for the same word. Only the first kind of
//! dependency recurses, so the depth is bounded by k.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{ContextId, Contexts, Word};
use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, Use};

/// Answers queries about lookahead words. Reuse one for many queries, since it memoises.
pub struct Lookahead<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    contexts: Option<&'a Contexts>,
    answers: FxHashMap<Word, FxHashMap<Language, Answer>>,
    equations: FxHashMap<Language, Rc<Equation<'a>>>,
}

/// How far a string of symbols can get through a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Progress {
    /// It derives something that starts with the whole word.
    pub reads_all: bool,
    /// The lengths of the proper prefixes of the word that it derives.
    pub stops: Positions,
}

/// A set of positions in a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Positions(u64);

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
}

impl<'a> Lookahead<'a> {
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        let (answers, equations) = Default::default();
        Self { grammar, analysis, contexts: None, answers, equations }
    }

    /// How far `symbols` can get through `word`, which is not empty.
    pub fn progress(
        &mut self,
        symbols: &[Symbol],
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Progress, Exhausted> {
        let (head, last) = word.split_at(word.len() - 1);
        let Reading { stops, next } = self.read(Phrase { symbols, then: None }, head, budget)?;
        Ok(Progress { reads_all: next.contains(last[0]), stops })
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
        let mut reading = Reading { stops: Positions::only(0), next: TokenSet::default() };
        for &symbol in phrase.symbols {
            match symbol {
                Symbol::Terminal(terminal) => reading.pass_terminal(terminal, word),
                Symbol::Nonterminal(rule) => {
                    self.pass(&mut reading, Language::Derived(rule), word, budget)?
                }
            }
            budget.spend(1)?;
            if reading.stops.is_empty() {
                return Ok(reading);
            }
        }
        if let Some(language) = phrase.then {
            self.pass(&mut reading, language, word, budget)?;
        }
        Ok(reading)
    }

    fn pass(
        &mut self,
        reading: &mut Reading,
        language: Language,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        for start in std::mem::take(&mut reading.stops).iter() {
            for end in start..=word.len() {
                let answer = self.answer(language, &word[start..end], budget)?;
                if answer.is_sentence {
                    reading.stops.insert(end);
                }
                match word.get(end) {
                    Some(&token) if answer.next.contains(token) => {}
                    Some(_) => break,
                    None => _ = reading.next.union_with(&answer.next),
                }
            }
        }
        Ok(())
    }

    fn can_start(
        &mut self,
        language: Language,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        for (length, &token) in word.iter().enumerate() {
            if !self.answer(language, &word[..length], budget)?.next.contains(token) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn answer(
        &mut self,
        language: Language,
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<Answer, Exhausted> {
        budget.spend(1)?;
        if let Some(answer) = self.known(language, word) {
            return Ok(answer);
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
        Ok(self.known(language, word).unwrap_or_default())
    }

    fn known(&self, language: Language, word: &[TerminalId]) -> Option<Answer> {
        let answer = |is_sentence, next: &TokenSet| Some(Answer { is_sentence, next: next.clone() });
        match (language, word) {
            (Language::Derived(rule), []) => {
                answer(self.analysis.is_nullable(rule), self.analysis.first(rule))
            }
            (Language::Following(rule), []) => answer(false, self.analysis.follow(rule)),
            _ => self.answers.get(word)?.get(&language).cloned(),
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
        let (mut order, mut has_cycle) = (Vec::new(), false);
        // Order the unanswered left corners in postorder, by depth-first search.
        while let Some((language, visit)) = pending.pop() {
            if visit == Visit::Left {
                visits.insert(language, visit);
                order.push(language);
            } else if let Some(&earlier) = visits.get(&language) {
                has_cycle |= earlier == Visit::Entered;
            } else if self.known(language, word).is_none() && self.can_start(language, word, budget)? {
                budget.spend(STEPS_PER_ANSWER)?;
                visits.insert(language, visit);
                opened.push(language);
                self.answers_for(word).insert(language, Answer::default());
                pending.push((language, Visit::Left));
                for phrase in self.equation(language, budget)?.phrases_for(word) {
                    let before = pending.len();
                    pending.extend(self.corners(phrase).map(|corner| (corner, Visit::Entered)));
                    budget.spend(1 + pending.len() - before)?;
                }
            }
        }
        // Iterate until the answers converge. Without a cycle, one round is enough.
        loop {
            let mut grew = false;
            for &language in &order {
                grew |= self.evaluate(language, word, budget)?;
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
        word: &[TerminalId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut answer = Answer::default();
        for phrase in self.equation(language, budget)?.phrases_for(word) {
            let reading = self.read(phrase, word, budget)?;
            answer.is_sentence |= reading.stops.contains(word.len());
            answer.next.union_with(&reading.next);
        }
        Ok(self.answers_for(word).insert(language, answer.clone()) != Some(answer))
    }

    fn corners(&self, phrase: Phrase<'a>) -> impl Iterator<Item = Language> + use<'a> {
        let rules =
            self.analysis.left_corners(phrase.symbols).iter().filter_map(|symbol| symbol.nonterminal());
        rules.map(Language::Derived).chain(phrase.then.filter(|_| self.analysis.all_nullable(phrase.symbols)))
    }

    fn answers_for(&mut self, word: &[TerminalId]) -> &mut FxHashMap<Language, Answer> {
        self.answers.entry(Word::from_slice(word)).or_default()
    }

    fn equation(&mut self, language: Language, budget: &mut Budget) -> Result<Rc<Equation<'a>>, Exhausted> {
        if let Some(equation) = self.equations.get(&language) {
            return Ok(equation.clone());
        }
        let equation = Rc::new(Equation::new(self.phrases(language), self.analysis, budget)?);
        self.equations.insert(language, equation.clone());
        Ok(equation)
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

impl Positions {
    pub fn only(position: usize) -> Self {
        Self(1 << position)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, position: usize) -> bool {
        self.0 & (1 << position) != 0
    }

    pub fn insert(&mut self, position: usize) {
        self.0 |= 1 << position;
    }

    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let end = (u64::BITS - self.0.leading_zeros()) as usize;
        (0..end).filter(move |&position| self.contains(position))
    }
}

impl Reading {
    fn pass_terminal(&mut self, terminal: TerminalId, word: &[TerminalId]) {
        for position in std::mem::take(&mut self.stops).iter() {
            match word.get(position) {
                Some(&token) if token == terminal => self.stops.insert(position + 1),
                Some(_) => {}
                None => self.next.insert(terminal),
            }
        }
    }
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

/// The phrases of a language. A long list is indexed by first token.
struct Equation<'a> {
    indexed: FxHashMap<TerminalId, Vec<Phrase<'a>>>,
    others: Vec<Phrase<'a>>,
}

impl<'a> Equation<'a> {
    fn new(phrases: Vec<Phrase<'a>>, analysis: &Analysis, budget: &mut Budget) -> Result<Self, Exhausted> {
        const MIN_INDEXED: usize = 16;
        budget.spend(phrases.len())?;
        if phrases.len() < MIN_INDEXED {
            return Ok(Self { indexed: FxHashMap::default(), others: phrases });
        }
        let mut equation = Self { indexed: FxHashMap::default(), others: Vec::new() };
        for phrase in phrases {
            budget.spend(analysis.left_corners(phrase.symbols).len())?;
            if analysis.all_nullable(phrase.symbols) {
                equation.others.push(phrase);
                continue;
            }
            for token in analysis.first_of(phrase.symbols).iter() {
                budget.spend(1)?;
                equation.indexed.entry(token).or_default().push(phrase);
            }
        }
        Ok(equation)
    }

    /// The phrases that may start with `word`. For the empty word, some come more than once.
    fn phrases_for(&self, word: &[TerminalId]) -> Vec<Phrase<'a>> {
        let mut phrases = self.others.clone();
        match word.first() {
            Some(token) => phrases.extend(self.indexed.get(token).into_iter().flatten()),
            None => phrases.extend(self.indexed.values().flatten()),
        }
        phrases
    }
}
