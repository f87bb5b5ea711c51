//! The general engine: Earley's algorithm (1970), which parses with any context-free grammar.
//!
//! Each item keeps the first link by which it was reached. That link uses only older items, so following
//! links gives a finite tree even in a cyclic grammar. A second link, anywhere in that tree, is an ambiguity.
//!
//! One token of lookahead prunes predictions and completions, which keeps right-recursive lists linear.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::errors::Failure;
use super::{Action, Outcome, Token};
use crate::analysis::{Analysis, Conflict, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};

/// An item is kept to the end, so it costs more than a step that only takes time.
const STEPS_PER_ITEM: usize = 3;

pub(super) struct Language<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    /// The terminals that match the end of input.
    pub ends: TokenSet,
    /// A conflict in which only the winner by `%prefer` may be taken.
    pub resolved: Option<&'a Conflict>,
}

pub(super) fn parse(
    language: &Language,
    start: RuleId,
    tokens: &[Token],
    budget: &mut Budget,
) -> Result<Outcome, Exhausted> {
    let mut parser = Parser { language, start, budget, chart: Chart::default(), set: Set::default() };
    let mut scanned = Vec::new();
    for (position, token) in (0..).zip(tokens) {
        let first = parser.chart.items.len();
        let lookahead = if token.is_end() { Lookahead::End } else { Lookahead::Token(token.terminal) };
        parser.fill(position, &scanned, lookahead)?;
        if let Some(&root) = parser.set.completed.get(&(start, 0)).filter(|_| token.is_end()) {
            return parser.accept(root);
        }
        if parser.set.scanned.is_empty() {
            // Fill the set again without pruning, to learn which tokens were expected.
            parser.chart.items.truncate(first);
            parser.fill(position, &scanned, if token.is_end() { Lookahead::End } else { Lookahead::Any })?;
            return parser.reject(first);
        }
        scanned = std::mem::take(&mut parser.set.scanned);
        let waiting = parser.set.waiting.drain().map(|(rule, items)| ((rule, position), items));
        parser.chart.waiting.extend(waiting);
    }
    unreachable!("nothing is scanned past the end of input")
}

impl Language<'_> {
    fn viable(&self, rule: RuleId, token: TerminalId) -> Vec<usize> {
        let Self { grammar, analysis, resolved, .. } = self;
        let productions = grammar.productions(rule);
        let predicts = |&production: &usize| analysis.predicts(rule, &productions[production], token);
        let candidates: Vec<_> = (0..productions.len()).filter(predicts).collect();
        match resolved {
            Some(conflict) if conflict.rule == rule && conflict.tokens.contains(token) => {
                vec![analysis.winner(grammar, rule, token, &candidates)]
            }
            _ => candidates,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ItemId(u32);

/// A production, how far it has been read, and the position at which it began.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    rule: RuleId,
    production: u32,
    dot: u32,
    origin: u32,
}

/// How an item was reached: from the one before it, by reading `child`.
#[derive(Clone, Copy)]
struct Link {
    previous: ItemId,
    child: Child,
}

#[derive(Clone, Copy)]
enum Child {
    Token(TerminalId),
    /// The first item that completed the rule over this stretch of input.
    Rule(ItemId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lookahead {
    Token(Option<TerminalId>),
    End,
    /// Nothing is pruned, so that the set shows every token that could come.
    Any,
}

type Waiting = SmallVec<[ItemId; 4]>;

#[derive(Default)]
struct Chart {
    items: Vec<(Item, Option<Link>)>,
    /// The items of finished sets whose next symbol is a rule, by that rule and their position.
    waiting: FxHashMap<(RuleId, u32), Waiting>,
    second_links: FxHashMap<ItemId, Link>,
    second_completions: FxHashMap<ItemId, ItemId>,
    predictions: FxHashMap<(RuleId, Option<TerminalId>), Rc<[u32]>>,
}

/// The items at one position, while they are being found.
#[derive(Default)]
struct Set {
    position: u32,
    known: FxHashMap<Item, ItemId>,
    waiting: FxHashMap<RuleId, Waiting>,
    completed: FxHashMap<(RuleId, u32), ItemId>,
    scanned: Vec<Link>,
}

struct Parser<'a> {
    language: &'a Language<'a>,
    start: RuleId,
    budget: &'a mut Budget,
    chart: Chart,
    set: Set,
}

impl Parser<'_> {
    fn item(&self, id: ItemId) -> Item {
        self.chart.items[id.0 as usize].0
    }

    fn next_symbol(&self, item: Item) -> Option<Symbol> {
        self.language.grammar.productions(item.rule)[item.production as usize].get(item.dot as usize).copied()
    }

    /// Builds the set at `position`: advances the scanned items, then predicts and completes to a fixed point.
    fn fill(&mut self, position: u32, scanned: &[Link], lookahead: Lookahead) -> Result<(), Exhausted> {
        self.set = Set { position, ..Set::default() };
        let mut next = self.chart.items.len();
        scanned.iter().try_for_each(|&link| self.advance(link))?;
        if position == 0 {
            self.set.waiting.insert(self.start, Waiting::new());
            self.predict(self.start, lookahead)?;
        }
        while let Some(&(item, _)) = self.chart.items.get(next) {
            let id = ItemId(next as u32);
            next += 1;
            self.budget.spend(STEPS_PER_ITEM)?;
            match self.next_symbol(item) {
                Some(Symbol::Nonterminal(rule)) => self.wait(id, rule, lookahead)?,
                Some(Symbol::Terminal(terminal)) => self.scan(id, terminal, lookahead)?,
                None => self.complete(id, lookahead)?,
            }
        }
        Ok(())
    }

    /// Predicts `rule` for an item. If the rule has already completed here as empty, the item advances at once.
    fn wait(&mut self, id: ItemId, rule: RuleId, lookahead: Lookahead) -> Result<(), Exhausted> {
        if !self.set.waiting.contains_key(&rule) {
            self.predict(rule, lookahead)?;
        }
        self.set.waiting.entry(rule).or_default().push(id);
        match self.set.completed.get(&(rule, self.set.position)) {
            Some(&empty) => self.advance(Link { previous: id, child: Child::Rule(empty) }),
            None => Ok(()),
        }
    }

    fn predict(&mut self, rule: RuleId, lookahead: Lookahead) -> Result<(), Exhausted> {
        let count = self.language.grammar.productions(rule).len();
        let viable = match lookahead {
            Lookahead::End | Lookahead::Any => (0..count as u32).collect(),
            Lookahead::Token(token) => match self.chart.predictions.entry((rule, token)) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(unknown) => {
                    self.budget.spend(count)?;
                    let viable = token.into_iter().flat_map(|token| self.language.viable(rule, token));
                    unknown.insert(viable.map(|production| production as u32).collect()).clone()
                }
            },
        };
        let origin = self.set.position;
        let items = viable.iter().map(|&production| (Item { rule, production, dot: 0, origin }, None));
        self.chart.items.extend(items);
        Ok(())
    }

    fn scan(&mut self, id: ItemId, terminal: TerminalId, lookahead: Lookahead) -> Result<(), Exhausted> {
        let link = Link { previous: id, child: Child::Token(terminal) };
        if lookahead == Lookahead::Token(Some(terminal)) {
            self.set.scanned.push(link);
        } else if lookahead == Lookahead::End && self.language.ends.contains(terminal) {
            self.advance(link)?;
        }
        Ok(())
    }

    /// Advances the items that wait for a finished rule. A second completion is only recorded.
    fn complete(&mut self, id: ItemId, lookahead: Lookahead) -> Result<(), Exhausted> {
        let Item { rule, origin, .. } = self.item(id);
        if let Lookahead::Token(token) = lookahead
            && !token.is_some_and(|token| self.language.analysis.follow(rule).contains(token))
        {
            return Ok(());
        }
        let first = *self.set.completed.entry((rule, origin)).or_insert(id);
        if first != id {
            self.chart.second_completions.entry(first).or_insert(id);
            return Ok(());
        }
        let waiting = if origin == self.set.position {
            self.set.waiting.get(&rule)
        } else {
            self.chart.waiting.get(&(rule, origin))
        };
        let mut waiting = waiting.cloned().into_iter().flatten();
        waiting.try_for_each(|previous| self.advance(Link { previous, child: Child::Rule(id) }))
    }

    fn advance(&mut self, link: Link) -> Result<(), Exhausted> {
        let mut item = self.item(link.previous);
        item.dot += 1;
        match self.set.known.entry(item) {
            Entry::Occupied(known) => _ = self.chart.second_links.entry(*known.get()).or_insert(link),
            Entry::Vacant(unknown) => {
                unknown.insert(ItemId(self.chart.items.len() as u32));
                self.chart.items.push((item, Some(link)));
            }
        }
        self.budget.spend(1)
    }

    fn accept(&mut self, root: ItemId) -> Result<Outcome, Exhausted> {
        let actions = self.derive(vec![Child::Rule(root)], &mut false)?;
        let mut may_diverge = true;
        let second = self.derive(vec![Child::Rule(root)], &mut may_diverge)?;
        Ok(Outcome { actions, second: (!may_diverge).then_some(second), ..Outcome::default() })
    }

    /// `first` is the index of the first item of the set where the input failed.
    fn reject(&mut self, first: usize) -> Result<Outcome, Exhausted> {
        let next_terminals =
            self.chart.items[first..].iter().filter_map(|&(item, _)| self.next_symbol(item)?.terminal());
        let mut expected: TokenSet = next_terminals.collect();
        if self.set.completed.contains_key(&(self.start, 0)) {
            expected.insert(TerminalId::END);
        }
        // The first item read the last good token. The items that predicted it lead back to the start.
        let caller = |&child: &ItemId| {
            let Item { rule, origin, .. } = self.item(child);
            let callers =
                self.chart.waiting.get(&(rule, origin)).filter(|_| (rule, origin) != (self.start, 0));
            callers?.first().copied()
        };
        let innermost = (self.set.position > 0).then_some(ItemId(first as u32));
        let open = std::iter::successors(innermost, caller).map(Child::Rule).collect();
        let mut actions = self.derive(open, &mut false)?;
        actions.push(Action::Report(0));
        let failures = vec![Failure { token: self.set.position as usize, expected }];
        Ok(Outcome { actions, failures, ..Outcome::default() })
    }

    /// The leftmost derivation of `pending`, last first. While `may_diverge` holds, it takes a second
    /// link if it meets one, and clears the flag.
    fn derive(&mut self, mut pending: Vec<Child>, may_diverge: &mut bool) -> Result<Vec<Action>, Exhausted> {
        let chart = &self.chart;
        let mut actions = Vec::new();
        while let Some(child) = pending.pop() {
            self.budget.spend(1)?;
            match child {
                Child::Token(terminal) => actions.push(Action::Match(terminal)),
                Child::Rule(first) => {
                    let mut id = diverge(chart.second_completions.get(&first), may_diverge).unwrap_or(first);
                    let (Item { rule, production, .. }, _) = chart.items[id.0 as usize];
                    actions.push(Action::Expand { rule, production });
                    while let Some(link) =
                        diverge(chart.second_links.get(&id), may_diverge).or(chart.items[id.0 as usize].1)
                    {
                        pending.push(link.child);
                        id = link.previous;
                    }
                }
            }
        }
        Ok(actions)
    }
}

fn diverge<T: Copy>(second: Option<&T>, may_diverge: &mut bool) -> Option<T> {
    second.copied().filter(|_| std::mem::take(may_diverge))
}
