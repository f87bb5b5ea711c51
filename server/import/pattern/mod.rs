//! Lexical rules as patterns that match the same text under longest match.
//!
//! Most rules map to a pattern piece by piece. A non-greedy loop and a difference have no such
//! counterpart, so they are converted to a DFA and back.

mod characters;
mod compile;
mod dfa;
mod print;
mod state_elimination;

use std::rc::Rc;

pub use compile::{CompileError, Compiled, Compiler};
use regex_syntax::hir::ClassUnicode;

use super::draft::combined;
use super::expression::Greed;
use crate::common::{Budget, Exhausted};
use crate::grammar::Repetition;

/// Matches nothing: as a `%skip`, it keeps `.ll` from skipping white space.
pub const NOTHING: &str = r"[^\s\S]";

/// Longer lists are shared rather than copied into their parent, which keeps construction cheap.
const MAX_COPIED: usize = 64;

/// A regular expression. Its parts are shared, so it can be measured before it is spelled out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    node: Rc<Node>,
    /// The ranges and operators in it, counting a shared part once for each use.
    size: usize,
    depth: usize,
    pub is_nullable: bool,
    has_lazy_loop: bool,
    pub reads_end: bool,
}

#[derive(Debug, PartialEq, Eq)]
enum Node {
    Character(ClassUnicode),
    EndOfInput,
    Sequence(Vec<Pattern>),
    /// In order of priority, which matters only beside a lazy loop.
    Alternation(Vec<Pattern>),
    Repeat(Pattern, Repetition, Greed),
}

impl Pattern {
    /// The characters that it matches, if it always matches one.
    pub fn class(&self) -> Option<&ClassUnicode> {
        if let Node::Character(class) = &*self.node { Some(class) } else { None }
    }

    /// Whether it is made of spaces, tabs and line ends alone.
    pub fn is_white_space(&self) -> bool {
        match &*self.node {
            Node::Character(class) => class.iter().all(|range| range.end() <= ' '),
            Node::EndOfInput => true,
            Node::Sequence(parts) | Node::Alternation(parts) => parts.iter().all(Self::is_white_space),
            Node::Repeat(inner, ..) => inner.is_white_space(),
        }
    }

    /// The text that it matches, if there is just one.
    pub fn spelling(&self) -> Option<String> {
        match &*self.node {
            Node::Character(class) => String::from_utf8(class.literal()?).ok(),
            Node::Sequence(parts) => parts.iter().map(Self::spelling).collect(),
            _ => None,
        }
    }

    fn first_characters(&self, budget: &mut Budget) -> Result<ClassUnicode, Exhausted> {
        let parts = match &*self.node {
            Node::Character(class) => return budget.spend(self.size).map(|()| class.clone()),
            Node::EndOfInput => &[],
            Node::Sequence(parts) => parts.split_inclusive(|part| !part.is_nullable).next().unwrap_or(&[]),
            Node::Alternation(branches) => &branches[..],
            Node::Repeat(inner, ..) => std::slice::from_ref(inner),
        };
        let classes: Result<Vec<_>, _> = parts.iter().map(|part| part.first_characters(budget)).collect();
        Ok(characters::union(&classes?))
    }

    /// A `.ll` pattern cannot match the end of input, so `EOF` becomes ε. The result differs only where
    /// the token could neither continue nor end, which the usual `('\n' | EOF)` rules out.
    fn without_end(&self) -> Self {
        match &*self.node {
            Node::EndOfInput => Self::empty(),
            Node::Sequence(parts) if self.reads_end => Self::sequence(parts.iter().map(Self::without_end)),
            Node::Alternation(parts) if self.reads_end => {
                Self::alternation(parts.iter().map(Self::without_end))
            }
            Node::Repeat(inner, repetition, greed) => inner.without_end().repeat(*repetition, *greed),
            _ => self.clone(),
        }
    }

    fn new(node: Node) -> Self {
        let (parts, is_nullable) = match &node {
            Node::Character(_) | Node::EndOfInput => (&[][..], false),
            Node::Sequence(parts) => (&parts[..], parts.iter().all(|part| part.is_nullable)),
            Node::Alternation(parts) => (&parts[..], parts.iter().any(|part| part.is_nullable)),
            Node::Repeat(inner, repetition, _) => {
                (std::slice::from_ref(inner), inner.is_nullable || *repetition != Repetition::OneOrMore)
            }
        };
        let own_size = if let Node::Character(class) = &node { class.ranges().len().max(1) } else { 1 };
        Self {
            size: parts.iter().fold(own_size, |size, part| size.saturating_add(part.size)),
            depth: parts.iter().map(|part| part.depth + 1).max().unwrap_or(0),
            is_nullable,
            has_lazy_loop: matches!(node, Node::Repeat(_, _, Greed::Lazy))
                || parts.iter().any(|part| part.has_lazy_loop),
            reads_end: node == Node::EndOfInput || parts.iter().any(|part| part.reads_end),
            node: Rc::new(node),
        }
    }

    fn character(class: ClassUnicode) -> Self {
        Self::new(Node::Character(class))
    }

    fn nothing() -> Self {
        Self::character(ClassUnicode::empty())
    }

    fn empty() -> Self {
        Self::new(Node::Sequence(Vec::new()))
    }

    fn is_nothing(&self) -> bool {
        self.class().is_some_and(|class| class.ranges().is_empty())
    }

    fn is_empty(&self) -> bool {
        matches!(&*self.node, Node::Sequence(parts) if parts.is_empty())
    }

    fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat: Vec<Self> = Vec::new();
        for part in parts {
            if part.is_nothing() {
                return part;
            }
            let pieces = match &*part.node {
                Node::Sequence(pieces) if pieces.len() <= MAX_COPIED => &pieces[..],
                _ => std::slice::from_ref(&part),
            };
            for piece in pieces {
                match (flat.last_mut(), &*piece.node) {
                    (Some(last), Node::Repeat(inner, Repetition::ZeroOrMore, Greed::Greedy))
                        if last.class().is_some() && last.class() == inner.class() =>
                    {
                        *last = inner.clone().repeat(Repetition::OneOrMore, Greed::Greedy);
                    }
                    _ => flat.push(piece.clone()),
                }
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::new(Node::Sequence(flat)) }
    }

    fn alternation(branches: impl IntoIterator<Item = Self>) -> Self {
        let mut flat: Vec<Self> = Vec::new();
        for branch in branches.into_iter().filter(|branch| !branch.is_nothing()) {
            match &*branch.node {
                Node::Alternation(inner) if inner.len() <= MAX_COPIED => flat.extend(inner.iter().cloned()),
                _ => flat.push(branch),
            }
        }
        let mut merged = Vec::new();
        for run in flat.chunk_by(|left, right| left.class().is_some() && right.class().is_some()) {
            merged.push(match run {
                [only] => only.clone(),
                _ => Self::character(characters::union(run.iter().filter_map(Self::class))),
            });
        }
        let is_optional = merged.len() > 1 && merged.pop_if(|last| last.is_empty()).is_some();
        let alternation = match merged.len() {
            0 => Self::nothing(),
            1 => merged.remove(0),
            _ => Self::new(Node::Alternation(merged)),
        };
        if is_optional { alternation.repeat(Repetition::Optional, Greed::Greedy) } else { alternation }
    }

    fn repeat(self, repetition: Repetition, greed: Greed) -> Self {
        match &*self.node {
            _ if self.is_nothing() && repetition != Repetition::OneOrMore => Self::empty(),
            _ if self.is_nothing() || self.is_empty() || repetition == Repetition::Once => self,
            Node::Repeat(inner, first, Greed::Greedy) if greed == Greed::Greedy && !self.has_lazy_loop => {
                Self::new(Node::Repeat(inner.clone(), combined(*first, repetition), greed))
            }
            _ => Self::new(Node::Repeat(self, repetition, greed)),
        }
    }
}
