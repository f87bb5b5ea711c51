//! Finds a new home for each comment whose alternative is gone: the new alternative most like it.
//!
//! Likeness is the symbols and groups that the two share. Each counts for less the more alternatives have it,
//! so the operator tells `E + T` from `E - T`, and the prefix that was factored out tells nothing.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::grammar::{RuleId, Sequence, Symbol, Term};
use crate::rewrite::terms::{group_of, rule_of};

#[derive(Clone, Debug, Default)]
pub struct Comments<'a> {
    /// On lines of their own.
    pub above: Vec<&'a str>,
    /// On the same line, each after its white space.
    pub after: Vec<(&'a str, &'a str)>,
}

/// The alternatives of a rewrite, at any depth, and the comments that they were given.
#[derive(Default)]
pub struct Homes<'a> {
    homes: Vec<Home<'a>>,
    by_mark: FxHashMap<(Option<RuleId>, Mark), Vec<usize>>,
    by_content: FxHashMap<(RuleId, &'a Sequence), usize>,
    first_of_family: FxHashMap<RuleId, usize>,
    /// By address: equal alternatives in two places are two homes.
    comments: FxHashMap<*const Sequence, Comments<'a>>,
}

impl<'a> Comments<'a> {
    pub fn is_empty(&self) -> bool {
        self.above.is_empty() && self.after.is_empty()
    }

    /// Whether nothing can follow on the same line.
    pub fn ends_the_line(&self) -> bool {
        self.after.last().is_some_and(|(_, comment)| runs_to_line_end(comment))
    }

    pub fn texts(&self) -> impl Iterator<Item = &'a str> {
        self.above.iter().copied().chain(self.after.iter().map(|(_, comment)| *comment))
    }

    /// A line has room for one comment that runs to its end, so a second goes above.
    pub fn absorb(&mut self, other: &Self) {
        self.above.extend(&other.above);
        for &comment in &other.after {
            if self.ends_the_line() {
                self.above.extend(self.after.pop().map(|(_, earlier)| earlier));
            }
            self.after.push(comment);
        }
    }
}

impl<'a> Homes<'a> {
    /// Adds an alternative of `rule`, which belongs with `family`. One that stays as it was typed takes
    /// only the comments of its duplicates.
    pub fn add(&mut self, family: RuleId, rule: RuleId, sequence: &'a Sequence, is_as_typed: bool) {
        let index = self.homes.len();
        self.homes.push(Home { sequence, marks: Vec::new() });
        self.by_content.entry((family, sequence)).or_insert(index);
        self.first_of_family.entry(family).or_insert(index);
        if !is_as_typed {
            self.add_terms(family, rule, index, sequence);
            let marks = &mut self.homes[index].marks;
            marks.sort_unstable();
            marks.dedup();
            for key in marks.iter().flat_map(|&mark| [(None, mark), (Some(family), mark)]) {
                self.by_mark.entry(key).or_default().push(index);
            }
        }
    }

    pub fn give(&mut self, home: &Sequence, comments: &Comments<'a>) {
        if !comments.is_empty() {
            self.comments.entry(home).or_default().absorb(comments);
        }
    }

    /// Rehouses the comments of an old alternative. False if its rule is gone and nothing is like it.
    pub fn rehouse(&mut self, family: RuleId, old: &Sequence, comments: &Comments<'a>) -> bool {
        if comments.is_empty() {
            return true;
        }
        let first = self.first_of_family.get(&family).copied();
        let same = self.by_content.get(&(family, old)).copied();
        let home = same.or_else(|| self.most_like(first.map(|_| family), old)).or(first);
        home.inspect(|&home| self.give(self.homes[home].sequence, comments)).is_some()
    }

    pub fn of(&self, home: &Sequence) -> Option<&Comments<'a>> {
        self.comments.get(&std::ptr::from_ref(home))
    }

    /// Whether an alternative inside this term has a comment.
    pub fn any_within(&self, term: &Term) -> bool {
        let Term::Group(group) = term else { return false };
        let has_any =
            |inner: &Sequence| self.of(inner).is_some() || inner.iter().any(|term| self.any_within(term));
        !self.comments.is_empty() && group.alternatives.iter().any(has_any)
    }

    fn add_terms(&mut self, family: RuleId, rule: RuleId, index: usize, sequence: &'a Sequence) {
        for term in sequence {
            // The recursion of a tail rule is what became of that of its origin.
            let mark = if rule_of(term) == Some(rule) { Mark::Symbol(family.into()) } else { Mark::of(term) };
            self.homes[index].marks.push(mark);
            match group_of(term).map(|group| &group.alternatives[..]) {
                Some([only]) => self.add_terms(family, rule, index, only),
                several => {
                    several.into_iter().flatten().for_each(|inner| self.add(family, rule, inner, false))
                }
            }
        }
    }

    /// The marks of an old alternative that a home has. A group that none has whole is opened.
    fn known_marks(&self, family: Option<RuleId>, old: &[Term], marks: &mut Vec<Mark>) {
        for term in old {
            let mark = Mark::of(term);
            if self.by_mark.contains_key(&(family, mark)) {
                marks.push(mark);
            } else if let Term::Group(group) = term {
                group.alternatives.iter().for_each(|inner| self.known_marks(family, inner, marks));
            }
        }
    }

    fn most_like(&self, family: Option<RuleId>, old: &Sequence) -> Option<usize> {
        const MOST_CANDIDATES: usize = 64;
        let mut marks = Vec::new();
        self.known_marks(family, old, &mut marks);
        let last = marks.last().copied();
        marks.sort_unstable();
        marks.dedup();
        let mut holders: Vec<_> =
            marks.into_iter().map(|mark| (mark, &self.by_mark[&(family, mark)])).collect();
        holders.sort_by_key(|(_, homes)| homes.len());
        let likeness = |&index: &usize| {
            let own = &self.homes[index].marks;
            let shared = || holders.iter().filter(|(mark, _)| own.binary_search(mark).is_ok());
            // The end of an alternative is what sets it apart from those with its prefix.
            let weight = |(mark, homes): &(Mark, &Vec<usize>)| if Some(*mark) == last { 1500 } else { 1000 } / homes.len();
            (shared().map(weight).sum::<usize>(), Reverse((own.len() - shared().count(), index)))
        };
        holders.iter().flat_map(|(_, homes)| homes.iter().copied()).take(MOST_CANDIDATES).max_by_key(likeness)
    }
}

struct Home<'a> {
    sequence: &'a Sequence,
    /// Sorted. What is inside a choice marks the alternatives of that choice instead.
    marks: Vec<Mark>,
}

/// What an alternative is known by.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Mark {
    Symbol(Symbol),
    /// By its hash.
    Group(u64),
}

impl Mark {
    fn of(term: &Term) -> Self {
        match term {
            Term::Symbol(symbol) => Self::Symbol(*symbol),
            Term::Group(group) => Self::Group(FxBuildHasher.hash_one(group)),
        }
    }
}

fn runs_to_line_end(comment: &str) -> bool {
    comment.starts_with("//") || comment.starts_with('#')
}
