//! Lexical rules as patterns that match the same text under longest match.
//!
//! Most rules map to a pattern piece by piece. A non-greedy loop and a difference have no such
//! counterpart, so they are converted to a DFA and back. A recursive rule becomes a `%fragment`.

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

/// A set of offsets in a short text, as bits.
type Offsets = u128;

/// A regular expression. Its parts are shared, so it can be measured before it is spelled out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    node: Rc<Node>,
    /// The ranges and operators in it, counting a shared part once for each use.
    size: usize,
    depth: usize,
    pub is_nullable: bool,
    pub has_lazy_loop: bool,
    pub reads_end: bool,
    pub has_call: bool,
}

#[derive(Debug, PartialEq, Eq)]
enum Node {
    Character(ClassUnicode),
    EndOfInput,
    /// A use of the recursive rule with this name.
    Call(String),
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
            Node::Call(_) => false,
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

    /// Whether it may match the text. The answer is exact for a short text and a pattern without calls or
    /// lazy loops, and otherwise errs towards `true`.
    pub fn may_match(&self, text: &[char], budget: &mut Budget) -> bool {
        text.len() >= Offsets::BITS as usize - 1
            || self.ends(text, 1, budget).map_or(true, |ends| ends >> text.len() & 1 == 1)
    }

    /// Where a match in `text` can end, if it starts at one of `starts`.
    fn ends(&self, text: &[char], starts: Offsets, budget: &mut Budget) -> Result<Offsets, Exhausted> {
        budget.spend(1)?;
        Ok(match &*self.node {
            _ if starts == 0 => 0,
            Node::Character(class) => {
                let reads =
                    |&offset: &usize| starts >> offset & 1 == 1 && characters::contains(class, text[offset]);
                (0..text.len()).filter(reads).fold(0, |ends, offset| ends | 2 << offset)
            }
            Node::EndOfInput => starts,
            Node::Call(_) => Offsets::MAX << starts.trailing_zeros(),
            Node::Sequence(parts) => {
                parts.iter().try_fold(starts, |starts, part| part.ends(text, starts, budget))?
            }
            Node::Alternation(branches) => {
                branches.iter().try_fold(0, |ends, branch| Ok(ends | branch.ends(text, starts, budget)?))?
            }
            Node::Repeat(inner, repetition, _) => {
                let mut ends = inner.ends(text, starts, budget)?;
                let mut new = if *repetition == Repetition::Optional { 0 } else { ends };
                while new != 0 {
                    new = inner.ends(text, new, budget)? & !ends;
                    ends |= new;
                }
                if *repetition == Repetition::OneOrMore { ends } else { ends | starts }
            }
        })
    }

    /// Its branches, if they must be separate lines. A pattern with a lazy loop takes its first match, but
    /// ANTLR goes on with the other alternatives of a rule.
    pub fn lines(&self) -> &[Self] {
        match &*self.node {
            Node::Alternation(branches) if self.has_lazy_loop => branches,
            _ => std::slice::from_ref(self),
        }
    }

    /// The recursive rules that it calls directly.
    fn callees(&self) -> Vec<&str> {
        match &*self.node {
            Node::Call(name) => vec![name],
            Node::Sequence(parts) | Node::Alternation(parts) if self.has_call => {
                parts.iter().flat_map(Self::callees).collect()
            }
            Node::Repeat(inner, ..) => inner.callees(),
            _ => Vec::new(),
        }
    }

    /// A `.ll` pattern cannot match the end of input, so `EOF` becomes ε. The result differs only where
    /// the token could neither continue nor end, which the usual `('\n' | EOF)` rules out.
    fn without_end(&self) -> Self {
        // A lazy loop that is printed as it is would stop at once before an ε, so there the branch goes.
        self.replace_end(&if self.has_lazy_loop { Self::nothing() } else { Self::empty() })
    }

    fn replace_end(&self, new: &Self) -> Self {
        let replace = |part: &Self| part.replace_end(new);
        match &*self.node {
            Node::EndOfInput => new.clone(),
            Node::Sequence(parts) if self.reads_end => Self::sequence(parts.iter().map(replace)),
            Node::Alternation(parts) if self.reads_end => Self::alternation(parts.iter().map(replace)),
            Node::Repeat(inner, repetition, greed) => replace(inner).repeat(*repetition, *greed),
            _ => self.clone(),
        }
    }

    fn new(node: Node) -> Self {
        let (parts, is_nullable) = match &node {
            Node::Character(_) | Node::EndOfInput | Node::Call(_) => (&[][..], false),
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
            has_call: matches!(node, Node::Call(_)) || parts.iter().any(|part| part.has_call),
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
