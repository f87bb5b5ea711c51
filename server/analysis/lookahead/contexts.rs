//! The contexts that a full LL(k) parser must distinguish, and no others.
//!
//! Aho and Ullman's construction gives a rule one table for each set of words that can follow it. Most of
//! those tables make the same decisions. Here each overlap of the strong table yields *queries* about its
//! rule, of the form "can this word come next?". A rule passes a query on to its users if their own symbols
//! cannot answer it. A context is a rule with the answers to its queries, so a rule without queries has one
//! context.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Lookahead, Overlap, Progress, Word};
use crate::analysis::Analysis;
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, PerRule, RuleId, Symbol, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ContextId(u32);

/// Every rule that a start symbol reaches has at least one context, and no other rule has any.
#[derive(Clone, Debug)]
pub struct Contexts {
    contexts: Vec<Context>,
    starts: Vec<ContextId>,
    by_rule: PerRule<Vec<ContextId>>,
}

/// An occurrence of a context in a production of another context.
#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub caller: ContextId,
    pub production: usize,
    pub position: usize,
}

impl ContextId {
    /// Counts from 0, without gaps.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Contexts {
    /// One context for each reachable rule, as for one token of lookahead.
    pub fn one_per_rule(
        grammar: &Grammar,
        analysis: &Analysis,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        Self::new(&mut Lookahead::new(grammar, analysis), 1, budget)
    }

    pub fn ids(&self) -> impl Iterator<Item = ContextId> + use<> {
        (0..self.contexts.len() as u32).map(ContextId)
    }

    /// One for each start symbol, in the grammar's order.
    pub fn starts(&self) -> &[ContextId] {
        &self.starts
    }

    pub fn rule(&self, context: ContextId) -> RuleId {
        self.contexts[context.index()].rule
    }

    pub fn of_rule(&self, rule: RuleId) -> &[ContextId] {
        &self.by_rule[rule]
    }

    /// For each symbol of a production, its context if it is a rule.
    pub fn callees(&self, context: ContextId, production: usize) -> &[Option<ContextId>] {
        &self.contexts[context.index()].callees[production]
    }

    pub(super) fn new(
        lookahead: &mut Lookahead<'_>,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let grammar = lookahead.grammar;
        let queries = queries(lookahead, k, budget)?;
        let mut contexts =
            Self { contexts: Vec::new(), starts: Vec::new(), by_rule: PerRule::new(grammar.rule_capacity()) };
        let mut interner = Interner::default();
        for &start in grammar.starts() {
            let at_the_end = queries[start].iter().filter(|word| word[0] == TerminalId::END);
            let context = contexts.intern(start, at_the_end.cloned().collect(), &mut interner);
            contexts.starts.push(context);
        }
        let mut next = 0;
        while next < contexts.contexts.len() {
            contexts.link(ContextId(next as u32), &queries, &mut interner, lookahead, budget)?;
            next += 1;
        }
        Ok(contexts)
    }

    pub(super) fn calls_of(&self, context: ContextId) -> &[Call] {
        &self.contexts[context.index()].calls
    }

    /// Whether the context can read the part of `word` that `progress` leaves.
    pub(super) fn can_continue(&self, context: ContextId, progress: Progress, word: &[TerminalId]) -> bool {
        let followers = &self.contexts[context.index()].followers;
        progress.reads_all || progress.stops.iter().any(|stop| followers.contains(&word[stop..]))
    }

    fn link(
        &mut self,
        caller: ContextId,
        queries: &Queries,
        interner: &mut Interner,
        lookahead: &mut Lookahead<'_>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        for (production, symbols) in lookahead.grammar.productions(self.rule(caller)).iter().enumerate() {
            budget.spend(1 + symbols.len())?;
            let mut callees = vec![None; symbols.len()];
            for (position, &symbol) in symbols.iter().enumerate() {
                let Symbol::Nonterminal(rule) = symbol else { continue };
                let mut followers = BTreeSet::new();
                for word in &queries[rule] {
                    budget.spend(2)?;
                    if self.can_continue(
                        caller,
                        lookahead.progress(&symbols[position + 1..], word, budget)?,
                        word,
                    ) {
                        followers.insert(word.clone());
                    }
                }
                let callee = self.intern(rule, followers, interner);
                self.contexts[callee.index()].calls.push(Call { caller, production, position });
                callees[position] = Some(callee);
            }
            self.contexts[caller.index()].callees.push(callees.into());
        }
        Ok(())
    }

    fn intern(&mut self, rule: RuleId, followers: BTreeSet<Word>, interner: &mut Interner) -> ContextId {
        *interner.entry((rule, followers)).or_insert_with_key(|(_, followers)| {
            let context = ContextId(self.contexts.len() as u32);
            let followers = followers.clone();
            self.contexts.push(Context { rule, followers, callees: Vec::new(), calls: Vec::new() });
            self.by_rule[rule].push(context);
            context
        })
    }
}

/// Whether the contexts of a rule can decide differently. With one token they cannot, and no context helps a
/// left-recursive rule.
pub(super) fn may_depend_on_context(lookahead: &Lookahead<'_>, rule: RuleId, k: usize) -> bool {
    k > 1 && lookahead.analysis.is_reachable(rule) && lookahead.analysis.left_recursive_group(rule).is_none()
}

/// The production of an overlap that `%prefer` picks in every context, if there is one.
pub(super) fn winner_everywhere(
    lookahead: &mut Lookahead<'_>,
    rule: RuleId,
    overlap: &Overlap,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    let Lookahead { grammar, analysis, .. } = *lookahead;
    let Some(winner) = analysis.preferred(grammar, rule, overlap.word[0], &overlap.productions) else {
        return Ok(None);
    };
    let progress = lookahead.progress(&grammar.productions(rule)[winner], &overlap.word, budget)?;
    Ok(progress.reads_all.then_some(winner))
}

#[derive(Clone, Debug)]
struct Context {
    rule: RuleId,
    /// The queries whose answer is yes.
    followers: BTreeSet<Word>,
    callees: Vec<Box<[Option<ContextId>]>>,
    calls: Vec<Call>,
}

type Queries = PerRule<BTreeSet<Word>>;
type Interner = FxHashMap<(RuleId, BTreeSet<Word>), ContextId>;

fn queries(lookahead: &mut Lookahead<'_>, k: usize, budget: &mut Budget) -> Result<Queries, Exhausted> {
    let grammar = lookahead.grammar;
    // Each entry asks whether what follows the rule can finish a word that the symbols begin.
    let mut pending: Vec<(RuleId, &[Symbol], Word)> = Vec::new();
    for rule in grammar.rules() {
        if !may_depend_on_context(lookahead, rule, k) {
            continue;
        }
        for overlap in lookahead.strong_overlaps(rule, k, budget)? {
            if winner_everywhere(lookahead, rule, &overlap, budget)?.is_none() {
                let candidates =
                    overlap.productions.iter().map(|&candidate| &*grammar.productions(rule)[candidate]);
                pending.extend(candidates.map(|symbols| (rule, symbols, overlap.word.clone())));
            }
        }
    }
    let mut queries = Queries::new(grammar.rule_capacity());
    while let Some((rule, symbols, word)) = pending.pop() {
        budget.spend(2)?;
        let progress = lookahead.progress(symbols, &word, budget)?;
        for stop in progress.stops.iter().filter(|_| !progress.reads_all) {
            let rest = &word[stop..];
            if lookahead.can_follow(rule, rest, budget)? && queries[rule].insert(rest.into()) {
                let uses = lookahead.analysis.followed_uses(grammar, rule);
                pending.extend(uses.map(|site| (site.rule, grammar.around(site).1, rest.into())));
            }
        }
    }
    Ok(queries)
}
