//! Finds a new home for each comment whose alternative is gone: the new alternative most like it.
//!
//! Likeness is the symbols that the two share. A symbol counts for less the more alternatives have it,
//! so the operator tells `E + T` from `E - T`, and the prefix that was factored out tells nothing.

use rustc_hash::FxHashMap;

use crate::grammar::{RuleId, Sequence, Symbol, Term};
use crate::rewrite::terms::symbols_in;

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
    by_symbol: FxHashMap<(Option<RuleId>, Symbol), Vec<usize>>,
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
        self.homes.push(Home { sequence, symbols: Vec::new() });
        self.by_content.entry((family, sequence)).or_insert(index);
        self.first_of_family.entry(family).or_insert(index);
        if !is_as_typed {
            self.add_terms(family, rule, index, sequence);
            let symbols = &mut self.homes[index].symbols;
            symbols.sort_unstable();
            symbols.dedup();
            for key in symbols.iter().flat_map(|&symbol| [(None, symbol), (Some(family), symbol)]) {
                self.by_symbol.entry(key).or_default().push(index);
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
            match term {
                // The recursion of a tail rule is what became of that of its origin.
                Term::Symbol(Symbol::Rule(used)) if *used == rule => {
                    self.homes[index].symbols.push(family.into())
                }
                Term::Symbol(symbol) => self.homes[index].symbols.push(*symbol),
                Term::Group(group) => match &group.alternatives[..] {
                    [only] => self.add_terms(family, rule, index, only),
                    several => several.iter().for_each(|inner| self.add(family, rule, inner, false)),
                },
            }
        }
    }

    fn most_like(&self, family: Option<RuleId>, old: &Sequence) -> Option<usize> {
        const MOST_CANDIDATES: usize = 64;
        let mut symbols = symbols_in(std::slice::from_ref(old));
        symbols.sort_unstable();
        symbols.dedup();
        let mut holders: Vec<_> = symbols
            .iter()
            .filter_map(|&symbol| Some((symbol, self.by_symbol.get(&(family, symbol))?)))
            .collect();
        holders.sort_by_key(|(_, homes)| homes.len());
        let last = old.iter().rev().find_map(|term| symbols_in(&[vec![term.clone()]]).pop());
        let likeness = |&index: &usize| {
            let own = &self.homes[index].symbols;
            let shared = || holders.iter().filter(|(symbol, _)| own.binary_search(symbol).is_ok());
            // The end of an alternative is what sets it apart from those with its prefix.
            let weight: usize = shared()
                .map(|(symbol, homes)| (1000 + 500 * usize::from(Some(*symbol) == last)) / homes.len())
                .sum();
            (weight, std::cmp::Reverse((own.len() - shared().count(), index)))
        };
        holders.iter().flat_map(|(_, homes)| homes.iter().copied()).take(MOST_CANDIDATES).max_by_key(likeness)
    }
}

struct Home<'a> {
    sequence: &'a Sequence,
    /// Sorted. Those of a choice inside it belong to the alternatives of that choice.
    symbols: Vec<Symbol>,
}

fn runs_to_line_end(comment: &str) -> bool {
    comment.starts_with("//") || comment.starts_with('#')
}
