//! A rough grammar, read straight off the tree, by which to judge whether a reading is what the author meant.
//!
//! It is cheaper than lowering and analysis, and needs no declarations. It answers three questions: how
//! plausible the grammar is, which rule is meant as the start, and which terminal is meant as empty.

mod empty;
mod start;

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::guess::GuessKind;
use super::{AlternativeNode, ItemKind, ItemRef, Repetition, SyntaxTree, TermNode, Token, TokenKind};

pub struct Sketch<'a> {
    tree: &'a SyntaxTree,
    /// In the order of their first heads.
    rules: Vec<Rule<'a>>,
    index: FxHashMap<Cow<'a, str>, usize>,
}

#[derive(Default)]
struct Rule<'a> {
    items: Vec<ItemRef<'a>>,
    /// The rules that it names, and the other rules that name it.
    uses: Vec<usize>,
    users: Vec<usize>,
}

/// A symbol that seems to have another role than the one it is read in.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub name: String,
    /// Where it stands in that role, in file order. Never empty.
    pub uses: Vec<Range<usize>>,
    pub confidence: Confidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Confidence {
    /// Worth a note.
    Possible,
    /// Likelier than the plain reading.
    Likely,
    /// The plain reading cannot be what the author meant.
    Sure,
}

impl<'a> Sketch<'a> {
    pub fn of(tree: &'a SyntaxTree) -> Self {
        let mut sketch = Self { tree, rules: Vec::new(), index: FxHashMap::default() };
        for item in tree.items() {
            if let Some(name) = item.item.rule_name() {
                let rule = *sketch.index.entry(name).or_insert(sketch.rules.len());
                sketch.rules.resize_with(sketch.rules.len().max(rule + 1), Rule::default);
                sketch.rules[rule].items.push(item);
            }
        }
        for user in 0..sketch.rules.len() {
            let items = sketch.rules[user].items.iter();
            let mut uses: Vec<_> = items
                .flat_map(|&item| item.item.tokens.iter().map(move |&token| (item, token)))
                .filter_map(|(item, token)| sketch.rule_at(item, token))
                .collect();
            uses.sort_unstable();
            uses.dedup();
            for &used in uses.iter().filter(|&&used| used != user) {
                sketch.rules[used].users.push(user);
            }
            sketch.rules[user].uses = uses;
        }
        sketch
    }

    /// Rewards rules that are used, and punishes errors and rules that are unproductive or lead nowhere.
    pub fn plausibility(&self) -> isize {
        let is_stray = |item: &ItemRef<'_>| matches!(item.kind, ItemKind::Stray { .. });
        let errors: usize =
            self.tree.remarkable_items().map(|item| item.errors.len() + usize::from(is_stray(&item))).sum();
        let is_itself = |rule: usize, item, alternative: &AlternativeNode| matches!(&alternative.terms[..], [TermNode::Symbol(only)] if self.rule_at(item, *only) == Some(rule));
        let cycles = (0..self.rules.len())
            .filter(|&rule| {
                self.alternatives(rule).any(|(item, alternative)| is_itself(rule, item, alternative))
            })
            .count();
        let items: usize = self.rules.iter().map(|rule| rule.items.len()).sum();
        let guesses = self.tree.remarkable_items().flat_map(|item| &item.item.guesses);
        let stray_arrows = guesses.filter(|guess| guess.kind == GuessKind::SecondArrow).count();
        let reward = items + 3 * self.used_count();
        reward as isize
            - (4 * (errors + cycles) + 3 * self.unproductive_count() + 2 * self.unused_count() + stray_arrows)
                as isize
    }

    /// Whether at least half of the rules are used, by themselves or by others.
    pub fn is_connected(&self) -> bool {
        2 * self.used_count() >= self.rules.len().max(1)
    }

    /// The rules that no other rule uses, besides one start rule.
    pub fn unused_count(&self) -> usize {
        self.rules.iter().filter(|rule| rule.users.is_empty()).count().saturating_sub(1)
    }

    fn used_count(&self) -> usize {
        self.rules
            .iter()
            .enumerate()
            .filter(|(index, rule)| !rule.users.is_empty() || rule.uses.contains(index))
            .count()
    }

    pub fn unproductive_count(&self) -> usize {
        let mut is_productive = vec![false; self.rules.len()];
        let mut pending: Vec<usize> = (0..self.rules.len()).collect();
        while let Some(rule) = pending.pop() {
            if !is_productive[rule]
                && self
                    .alternatives(rule)
                    .any(|(item, alternative)| self.can_finish(item, alternative, &is_productive))
            {
                is_productive[rule] = true;
                pending.extend(&self.rules[rule].users);
            }
        }
        is_productive.into_iter().filter(|is_productive| !is_productive).count()
    }

    fn can_finish(&self, item: ItemRef<'a>, alternative: &AlternativeNode, is_productive: &[bool]) -> bool {
        alternative.terms.iter().all(|term| match term {
            TermNode::Symbol(token) => self.rule_at(item, *token).is_none_or(|rule| is_productive[rule]),
            TermNode::Group(group) => {
                matches!(group.repetition, Repetition::Optional | Repetition::ZeroOrMore)
                    || group.alternatives.iter().any(|inner| self.can_finish(item, inner, is_productive))
            }
        })
    }

    fn alternatives(&self, rule: usize) -> impl Iterator<Item = (ItemRef<'a>, &'a AlternativeNode)> {
        self.rules[rule].items.iter().flat_map(|&item| {
            item.item
                .rule()
                .into_iter()
                .flat_map(|node| &node.alternatives)
                .map(move |alternative| (item, alternative))
        })
    }

    fn rule_at(&self, item: ItemRef<'a>, token: Token) -> Option<usize> {
        (token.kind == TokenKind::Name).then(|| self.index.get(&item.value(token)).copied())?
    }

    fn name(&self, rule: usize) -> Cow<'a, str> {
        self.rules[rule].items[0].item.rule_name().unwrap_or_default()
    }
}
