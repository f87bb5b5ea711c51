//! The LL(k) parse table as people read it: a column for each whole word of lookahead.

use std::collections::BTreeMap;

use super::prefixes::{Language, Phrase};
use super::{ContextId, Contexts, Lookahead, Word};
use crate::analysis::Analysis;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId};

/// A rule has one row, as in the strong table, unless its context decides an overlap in it or in a rule that
/// it uses. Then it has a row for each context.
#[derive(Clone, Debug)]
pub struct Table {
    /// By rule id, and then in the order of [`Contexts::of_rule`].
    pub rows: Vec<TableRow>,
    pub contexts: Contexts,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableRow {
    pub rule: RuleId,
    /// `None` for a rule that no start symbol reaches.
    pub context: Option<ContextId>,
    /// What follows the rule in this context, if the rule has several rows.
    pub follow: Option<Vec<Word>>,
    /// Those that are not empty, by terminal ids.
    pub cells: Vec<TableCell>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableCell {
    pub word: Word,
    /// Every production that the word predicts, in order.
    pub productions: Vec<usize>,
    /// The winner, if there are several and `%prefer` resolves the conflict.
    pub preferred: Option<usize>,
}

impl Table {
    pub fn new(
        grammar: &Grammar,
        analysis: &Analysis,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut lookahead = Lookahead::new(grammar, analysis);
        let contexts = Contexts::new(&mut lookahead, k, budget)?;
        let mut lookahead = lookahead.within(&contexts);
        let mut rows = Vec::new();
        for rule in grammar.rules() {
            if let several @ [_, _, ..] = contexts.of_rule(rule) {
                for &context in several {
                    let following = Language::FollowingIn(context);
                    let follow =
                        all_words(&mut lookahead, Phrase { symbols: &[], then: Some(following) }, k, budget)?;
                    let cells = cells(&mut lookahead, rule, following, k, budget)?;
                    rows.push(TableRow { rule, context: Some(context), follow: Some(follow), cells });
                }
            } else {
                let cells = cells(&mut lookahead, rule, Language::Following(rule), k, budget)?;
                let context = contexts.of_rule(rule).first().copied();
                rows.push(TableRow { rule, context, follow: None, cells });
            }
        }
        Ok(Self { rows, contexts })
    }
}

fn cells(
    lookahead: &mut Lookahead<'_>,
    rule: RuleId,
    following: Language,
    k: usize,
    budget: &mut Budget,
) -> Result<Vec<TableCell>, Exhausted> {
    let (grammar, analysis) = (lookahead.grammar, lookahead.analysis);
    let mut cells = BTreeMap::<Word, Vec<usize>>::new();
    for (production, symbols) in grammar.productions(rule).iter().enumerate() {
        for word in all_words(lookahead, Phrase { symbols, then: Some(following) }, k, budget)? {
            cells.entry(word).or_default().push(production);
        }
    }
    let cell = |(word, productions): (Word, Vec<usize>)| {
        let preferred = analysis.preferred(grammar, rule, word[0], &productions);
        TableCell { word, productions, preferred }
    };
    Ok(cells.into_iter().map(cell).collect())
}

fn all_words(
    lookahead: &mut Lookahead<'_>,
    phrase: Phrase<'_>,
    k: usize,
    budget: &mut Budget,
) -> Result<Vec<Word>, Exhausted> {
    let words = lookahead.words(phrase, k, budget);
    words.is_complete.then_some(words.words).ok_or(Exhausted)
}
