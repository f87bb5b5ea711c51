//! Interned symbols, and a table with one entry for each rule.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TerminalId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Nonterminal(RuleId),
    Terminal(TerminalId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PerRule<T>(Vec<T>);

impl RuleId {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl TerminalId {
    /// The end of input, `$`. The user may write it in a production.
    pub const END: Self = Self(0);

    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Symbol {
    #[inline]
    pub fn nonterminal(self) -> Option<RuleId> {
        match self {
            Self::Nonterminal(rule) => Some(rule),
            Self::Terminal(_) => None,
        }
    }

    #[inline]
    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Nonterminal(_) => None,
            Self::Terminal(terminal) => Some(terminal),
        }
    }
}

impl From<RuleId> for Symbol {
    fn from(rule: RuleId) -> Self {
        Self::Nonterminal(rule)
    }
}

impl From<TerminalId> for Symbol {
    fn from(terminal: TerminalId) -> Self {
        Self::Terminal(terminal)
    }
}

impl<T> PerRule<T> {
    /// Default entries for the ids below `capacity`.
    pub fn new(capacity: usize) -> Self
    where
        T: Default,
    {
        let mut table = Self::default();
        table.grow(capacity);
        table
    }

    pub fn grow(&mut self, capacity: usize)
    where
        T: Default,
    {
        if capacity > self.0.len() {
            self.0.resize_with(capacity, T::default);
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<T> {
        (0..self.0.len()).map(RuleId::new)
    }
}

impl<T> Default for PerRule<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Index<RuleId> for PerRule<T> {
    type Output = T;

    fn index(&self, rule: RuleId) -> &T {
        &self.0[rule.index()]
    }
}

impl<T> IndexMut<RuleId> for PerRule<T> {
    fn index_mut(&mut self, rule: RuleId) -> &mut T {
        &mut self.0[rule.index()]
    }
}
