//! What a full LL(k) parser does at each choice: a tree of tests on the tokens ahead.
//!
//! A decision looks at no more tokens than it needs. So it may take a production on input that is
//! wrong further on, and the parser then finds the error when it gets there.

use rustc_hash::FxHashMap;

use super::contexts::{may_depend_on_context, winner_everywhere};
use super::overlaps::Extensions;
use super::{ContextId, Contexts, Lookahead, Overlap, is_complete_word};
use crate::analysis::{Analysis, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, TerminalId};

#[derive(Clone, Debug)]
pub struct Decisions {
    pub contexts: Contexts,
    decisions: Vec<Vec<Branch>>,
}

/// The branches of one test share no token. Any other token is a syntax error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub tokens: TokenSet,
    pub then: Decision,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Take(usize),
    /// Test the token after this one. It never comes after `$`.
    LookFurther(Vec<Branch>),
    /// Neither the lookahead nor `%prefer` decides between these productions.
    Conflict(Vec<usize>),
}

impl Decisions {
    pub fn new(
        grammar: &Grammar,
        analysis: &Analysis,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut lookahead = Lookahead::new(grammar, analysis);
        let contexts = Contexts::new(&mut lookahead, k, budget)?;
        let mut builder = Builder { lookahead, contexts: &contexts, k, budget };
        let decisions =
            contexts.ids().map(|context| builder.first_test(context)).collect::<Result<_, _>>()?;
        Ok(Self { contexts, decisions })
    }

    /// The test on the first token ahead.
    pub fn branches(&self, context: ContextId) -> &[Branch] {
        &self.decisions[context.index()]
    }
}

struct Builder<'a> {
    lookahead: Lookahead<'a>,
    contexts: &'a Contexts,
    k: usize,
    budget: &'a mut Budget,
}

impl Builder<'_> {
    fn first_test(&mut self, context: ContextId) -> Result<Vec<Branch>, Exhausted> {
        let (rule, analysis) = (self.contexts.rule(context), self.lookahead.analysis);
        if analysis.contested_tokens(rule).is_some() {
            return self.test(context, &self.lookahead.all_productions(rule), &[]);
        }
        let branches =
            self.lookahead.grammar.productions(rule).iter().enumerate().map(|(production, symbols)| Branch {
                tokens: analysis.predict(rule, symbols),
                then: Decision::Take(production),
            });
        Ok(branches.filter(|branch| !branch.tokens.is_empty()).collect())
    }

    fn test(
        &mut self,
        context: ContextId,
        candidates: &[usize],
        word: &[TerminalId],
    ) -> Result<Vec<Branch>, Exhausted> {
        let next = self.lookahead.next_tokens(self.contexts.rule(context), candidates, word, self.budget)?;
        let mut tokens = TokenSet::default();
        for reading in &next {
            tokens.union_with(&reading.next);
        }
        let prefix = Overlap { word: word.into(), productions: candidates.into() };
        let (mut branches, mut indices) = (Vec::new(), FxHashMap::default());
        for overlap in Extensions::new(self.lookahead.grammar, &prefix, &next, &tokens, self.budget)? {
            self.budget.spend(1)?;
            let token = overlap.word[word.len()];
            let Some(decision) = self.decide(context, overlap)? else { continue };
            let index = *indices.entry(decision).or_insert_with_key(|decision| {
                branches.push(Branch { tokens: TokenSet::default(), then: decision.clone() });
                branches.len() - 1
            });
            branches[index].tokens.insert(token);
        }
        branches.sort_by_key(|branch| {
            if let Decision::Take(production) = branch.then { production } else { usize::MAX }
        });
        Ok(branches)
    }

    /// `None` if the word cannot occur in this context.
    fn decide(&mut self, context: ContextId, mut overlap: Overlap) -> Result<Option<Decision>, Exhausted> {
        let rule = self.contexts.rule(context);
        let (grammar, analysis) = (self.lookahead.grammar, self.lookahead.analysis);
        if overlap.productions.len() > 1 && may_depend_on_context(&self.lookahead, rule, self.k) {
            if !is_complete_word(&overlap.word, self.k) {
                let branches = self.test(context, &overlap.productions, &overlap.word)?;
                return Ok(match &branches[..] {
                    [] => None,
                    [Branch { then: Decision::Take(production), .. }] => Some(Decision::Take(*production)),
                    _ => Some(Decision::LookFurther(branches)),
                });
            }
            overlap.productions = self.candidates_in_context(context, &overlap)?;
        }
        Ok(match overlap.productions[..] {
            [] => None,
            [only] => Some(Decision::Take(only)),
            _ => Some(match analysis.preferred(grammar, rule, overlap.word[0], &overlap.productions) {
                Some(winner) => Decision::Take(winner),
                None => Decision::Conflict(overlap.productions),
            }),
        })
    }

    fn candidates_in_context(
        &mut self,
        context: ContextId,
        overlap: &Overlap,
    ) -> Result<Vec<usize>, Exhausted> {
        let rule = self.contexts.rule(context);
        if let Some(winner) = winner_everywhere(&mut self.lookahead, rule, overlap, self.budget)? {
            return Ok(vec![winner]);
        }
        let mut candidates = Vec::new();
        for &candidate in &overlap.productions {
            let symbols = &self.lookahead.grammar.productions(rule)[candidate];
            let progress = self.lookahead.progress(symbols, &overlap.word, self.budget)?;
            if self.contexts.can_continue(context, progress, &overlap.word) {
                candidates.push(candidate);
            }
        }
        Ok(candidates)
    }
}
