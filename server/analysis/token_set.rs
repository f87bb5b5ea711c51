//! Sets of terminals: bitsets that share what they have in common.
//!
//! A set is a binary tree of 512-bit blocks, numbered as in a heap. Most grammars need the root
//! alone. With 100,000 terminals, flat bitsets would take gigabytes; here a set that adds one
//! terminal to another costs one path of the tree, and a clone costs nothing.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use crate::grammar::TerminalId;

const WORDS: usize = 8;
const BLOCK: usize = WORDS * 64;

/// An empty subtree is always `None`, so equal sets have equal trees.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct TokenSet(Option<Arc<Node>>);

impl TokenSet {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn len(&self) -> usize {
        let Some(node) = &self.0 else { return 0 };
        let own: u32 = node.words.iter().map(|word| word.count_ones()).sum();
        own as usize + node.children.iter().map(Self::len).sum::<usize>()
    }

    #[inline]
    pub fn contains(&self, terminal: TerminalId) -> bool {
        let mut node = self.0.as_deref();
        for side in path(terminal) {
            node = node.and_then(|node| node.children[side].0.as_deref());
        }
        let (word, mask) = bit(terminal);
        node.is_some_and(|node| node.words[word] & mask != 0)
    }

    pub fn insert(&mut self, terminal: TerminalId) {
        let mut node = Arc::make_mut(self.0.get_or_insert_default());
        for side in path(terminal) {
            node = Arc::make_mut(node.children[side].0.get_or_insert_default());
        }
        let (word, mask) = bit(terminal);
        node.words[word] |= mask;
    }

    /// Adds `other`, and returns whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        if other.is_subset(self) {
            return false;
        }
        if self.is_subset(other) {
            self.clone_from(other);
        } else if let (Some(ours), Some(theirs)) = (&mut self.0, &other.0) {
            let ours = Arc::make_mut(ours);
            for (word, added) in ours.words.iter_mut().zip(theirs.words) {
                *word |= added;
            }
            for (child, added) in ours.children.iter_mut().zip(&theirs.children) {
                child.union_with(added);
            }
        }
        true
    }

    pub fn intersection(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(ours), Some(theirs)) if Arc::ptr_eq(ours, theirs) => self.clone(),
            (Some(ours), Some(theirs)) => Self::combine(ours, theirs, |a, b| a & b, Self::intersection),
            _ => Self::default(),
        }
    }

    pub fn difference(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(ours), Some(theirs)) if Arc::ptr_eq(ours, theirs) => Self::default(),
            (Some(ours), Some(theirs)) => Self::combine(ours, theirs, |a, b| a & !b, Self::difference),
            _ => self.clone(),
        }
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else { return self.is_empty() };
        Arc::ptr_eq(ours, theirs)
            || ((0..WORDS).fold(0, |extra, index| extra | ours.words[index] & !theirs.words[index]) == 0
                && ours.children[0].is_subset(&theirs.children[0])
                && ours.children[1].is_subset(&theirs.children[1]))
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else { return false };
        (0..WORDS).fold(0, |common, index| common | ours.words[index] & theirs.words[index]) != 0
            || ours.children[0].intersects(&theirs.children[0])
            || ours.children[1].intersects(&theirs.children[1])
    }

    /// The terminals that are in at least two of the sets.
    pub fn in_several(sets: impl IntoIterator<Item: Borrow<Self>>) -> Self {
        let (mut once, mut twice) = (Self::default(), Self::default());
        let mut sets = sets.into_iter().peekable();
        while let Some(set) = sets.next() {
            let set = set.borrow();
            if once.intersects(set) {
                twice.union_with(&once.intersection(set));
            }
            if sets.peek().is_some() {
                once.union_with(set);
            }
        }
        twice
    }

    /// The members, in order of id.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + use<> {
        let mut members = Vec::with_capacity(self.len());
        let mut blocks = std::collections::VecDeque::from([(1, self)]);
        while let Some((number, set)) = blocks.pop_front() {
            let Some(node) = &set.0 else { continue };
            for (index, mut word) in node.words.into_iter().enumerate() {
                while word != 0 {
                    let offset = index * 64 + word.trailing_zeros() as usize;
                    members.push(TerminalId::new((number - 1) * BLOCK + offset));
                    word &= word - 1;
                }
            }
            blocks.extend([(2 * number, &node.children[0]), (2 * number + 1, &node.children[1])]);
        }
        members.into_iter()
    }

    fn combine(a: &Node, b: &Node, words: fn(u64, u64) -> u64, children: fn(&Self, &Self) -> Self) -> Self {
        let node = Node {
            words: std::array::from_fn(|index| words(a.words[index], b.words[index])),
            children: std::array::from_fn(|side| children(&a.children[side], &b.children[side])),
        };
        Self((node != Node::default()).then(|| Arc::new(node)))
    }
}

impl FromIterator<TerminalId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TerminalId>>(terminals: I) -> Self {
        let mut set = Self::default();
        for terminal in terminals {
            set.insert(terminal);
        }
        set
    }
}

impl fmt::Debug for TokenSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter().map(TerminalId::index)).finish()
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Node {
    words: [u64; WORDS],
    children: [TokenSet; 2],
}

/// The turns from the root to a terminal's block: the binary digits of its number, after the first.
fn path(terminal: TerminalId) -> impl Iterator<Item = usize> {
    let number = terminal.index() / BLOCK + 1;
    (0..number.ilog2()).rev().map(move |digit| (number >> digit) & 1)
}

fn bit(terminal: TerminalId) -> (usize, u64) {
    (terminal.index() % BLOCK / 64, 1 << (terminal.index() % 64))
}
