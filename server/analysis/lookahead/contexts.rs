//! The contexts that a full LL(k) parser must tell apart, and no others.
//!
//! Aho and Ullman give a rule one table for each set of words that can follow it. Most of those
//! differ in nothing that a choice depends on. Here each clash of the strong table raises
//! *questions* about its rule, "can this word come next?", and a rule passes on to its users the
//! questions that their own symbols cannot answer. A context is a rule with the answers to its
//! questions, so a rule without questions has just one.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Lookahead, Overlap, Progress, Word};
use crate::common::{Budget, Exhausted};
use crate::grammar::{PerRule, RuleId, Symbol, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ContextId(u32);

/// Every rule that a start symbol reaches has at least one context, and no other rule has any.
#[derive(Clone, Debug)]
pub struct Contexts {
    contexts: Vec<Context>,
    starts: Vec<ContextId>,
    by_rule: PerRule<Vec<ContextId>>,
}

/// A place where a context stands in a production of another.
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
        let questions = questions(lookahead, k, budget)?;
        let mut contexts =
            Self { contexts: Vec::new(), starts: Vec::new(), by_rule: PerRule::new(grammar.rule_capacity()) };
        let mut known = Known::default();
        for &start in grammar.starts() {
            let at_the_end = questions[start].iter().filter(|word| word[0] == TerminalId::END);
            let context = contexts.intern(start, at_the_end.cloned().collect(), &mut known);
            contexts.starts.push(context);
        }
        let mut next = 0;
        while next < contexts.contexts.len() {
            contexts.link(ContextId(next as u32), &questions, &mut known, lookahead, budget)?;
            next += 1;
        }
        Ok(contexts)
    }

    pub(super) fn calls_of(&self, context: ContextId) -> &[Call] {
        &self.contexts[context.index()].calls
    }

    /// Whether the context can read the part of `word` that `progress` leaves.
    pub(super) fn goes_on(&self, context: ContextId, progress: Progress, word: &[TerminalId]) -> bool {
        let followers = &self.contexts[context.index()].followers;
        progress.reads_all || progress.stops.iter().any(|stop| followers.contains(&word[stop..]))
    }

    fn link(
        &mut self,
        caller: ContextId,
        questions: &Questions,
        known: &mut Known,
        lookahead: &mut Lookahead<'_>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        for (production, symbols) in lookahead.grammar.productions(self.rule(caller)).iter().enumerate() {
            budget.spend(1 + symbols.len())?;
            let mut callees = vec![None; symbols.len()];
            for (position, &symbol) in symbols.iter().enumerate() {
                let Symbol::Nonterminal(rule) = symbol else { continue };
                let mut followers = BTreeSet::new();
                for word in &questions[rule] {
                    budget.spend(2)?;
                    if self.goes_on(caller, lookahead.progress(&symbols[position + 1..], word, budget)?, word)
                    {
                        followers.insert(word.clone());
                    }
                }
                let callee = self.intern(rule, followers, known);
                self.contexts[callee.index()].calls.push(Call { caller, production, position });
                callees[position] = Some(callee);
            }
            self.contexts[caller.index()].callees.push(callees.into());
        }
        Ok(())
    }

    fn intern(&mut self, rule: RuleId, followers: BTreeSet<Word>, known: &mut Known) -> ContextId {
        *known.entry((rule, followers)).or_insert_with_key(|(_, followers)| {
            let context = ContextId(self.contexts.len() as u32);
            let followers = followers.clone();
            self.contexts.push(Context { rule, followers, callees: Vec::new(), calls: Vec::new() });
            self.by_rule[rule].push(context);
            context
        })
    }
}

/// Whether the contexts of a rule can differ in what they decide. On one token they cannot, and
/// nothing helps a left-recursive rule.
pub(super) fn may_depend_on_context(lookahead: &Lookahead<'_>, rule: RuleId, k: usize) -> bool {
    k > 1 && lookahead.analysis.is_reachable(rule) && lookahead.analysis.left_recursive_group(rule).is_none()
}

/// The production of a clash that `%prefer` picks in every context, if there is one.
pub(super) fn winner_everywhere(
    lookahead: &mut Lookahead<'_>,
    rule: RuleId,
    clash: &Overlap,
    budget: &mut Budget,
) -> Result<Option<usize>, Exhausted> {
    let grammar = lookahead.grammar;
    let Some(winner) = lookahead.analysis.preferred(grammar, rule, clash.word[0], &clash.productions) else {
        return Ok(None);
    };
    Ok(lookahead
        .progress(&grammar.productions(rule)[winner], &clash.word, budget)?
        .reads_all
        .then_some(winner))
}

#[derive(Clone, Debug)]
struct Context {
    rule: RuleId,
    /// The questions whose answer is yes.
    followers: BTreeSet<Word>,
    callees: Vec<Box<[Option<ContextId>]>>,
    calls: Vec<Call>,
}

type Questions = PerRule<BTreeSet<Word>>;
type Known = FxHashMap<(RuleId, BTreeSet<Word>), ContextId>;

fn questions(lookahead: &mut Lookahead<'_>, k: usize, budget: &mut Budget) -> Result<Questions, Exhausted> {
    let grammar = lookahead.grammar;
    // Each entry asks whether what follows the rule can finish a word that the symbols begin.
    let mut pending: Vec<(RuleId, &[Symbol], Word)> = Vec::new();
    for rule in grammar.rules() {
        if !may_depend_on_context(lookahead, rule, k) {
            continue;
        }
        for clash in lookahead.strong_clashes(rule, k, budget)? {
            if winner_everywhere(lookahead, rule, &clash, budget)?.is_none() {
                let rivals = clash.productions.iter().map(|&rival| &*grammar.productions(rule)[rival]);
                pending.extend(rivals.map(|symbols| (rule, symbols, clash.word.clone())));
            }
        }
    }
    let mut questions = Questions::new(grammar.rule_capacity());
    while let Some((rule, symbols, word)) = pending.pop() {
        budget.spend(2)?;
        let progress = lookahead.progress(symbols, &word, budget)?;
        for stop in progress.stops.iter().filter(|_| !progress.reads_all) {
            let rest = &word[stop..];
            if lookahead.can_follow(rule, rest, budget)? && questions[rule].insert(rest.into()) {
                let uses = lookahead.analysis.followed_uses(grammar, rule);
                pending.extend(uses.map(|place| (place.rule, grammar.around(place).1, rest.into())));
            }
        }
    }
    Ok(questions)
}
