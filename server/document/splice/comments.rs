//! Moves each comment of a rewritten alternative to the new alternative that is most similar to it.
//!
//! Similarity is the weighted number of shared symbols and groups. A feature weighs less the more alternatives
//! have it, so the operator tells `E + T` from `E - T`, and a factored prefix counts for little.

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
pub struct CommentTargets<'a> {
    targets: Vec<Target<'a>>,
    by_feature: FxHashMap<(Option<RuleId>, Feature), Vec<usize>>,
    by_content: FxHashMap<(RuleId, &'a Sequence), usize>,
    /// Of equal new alternatives, the last. An operator that looser levels repeat is at home in its own.
    last_equal: FxHashMap<(RuleId, &'a Sequence), usize>,
    first_of_family: FxHashMap<RuleId, usize>,
    /// By address: equal alternatives in two places are two targets.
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

impl<'a> CommentTargets<'a> {
    /// Adds an alternative of `rule`, which belongs with `family`. One that stays as it was typed takes
    /// only the comments of its duplicates.
    pub fn add(&mut self, family: RuleId, rule: RuleId, sequence: &'a Sequence, is_as_typed: bool) {
        let index = self.targets.len();
        self.targets.push(Target { sequence, features: Vec::new() });
        self.by_content.entry((family, sequence)).or_insert(index);
        self.first_of_family.entry(family).or_insert(index);
        if !is_as_typed {
            self.last_equal.insert((family, sequence), index);
            self.add_terms(family, rule, index, sequence);
            let features = &mut self.targets[index].features;
            features.extend(Feature::of_prefix(sequence));
            features.sort_unstable();
            features.dedup();
            for key in features.iter().flat_map(|&feature| [(None, feature), (Some(family), feature)]) {
                self.by_feature.entry(key).or_default().push(index);
            }
        }
    }

    pub fn give(&mut self, target: &Sequence, comments: &Comments<'a>) {
        if !comments.is_empty() {
            self.comments.entry(target).or_default().absorb(comments);
        }
    }

    /// Moves the comments of an old alternative. False if its rule is gone and nothing is similar to it.
    pub fn relocate(&mut self, family: RuleId, old: &Sequence, comments: &Comments<'a>) -> bool {
        if comments.is_empty() {
            return true;
        }
        let first = self.first_of_family.get(&family).copied();
        let same = self.by_content.get(&(family, old)).copied();
        if same.is_none() && old.is_empty() && comments.texts().all(spells_empty) {
            return true;
        }
        let at_home = |index: usize| {
            self.last_equal.get(&(family, self.targets[index].sequence)).copied().unwrap_or(index)
        };
        let target = same.or_else(|| self.most_similar(first.map(|_| family), old).map(at_home)).or(first);
        target.inspect(|&target| self.give(self.targets[target].sequence, comments)).is_some()
    }

    pub fn of(&self, target: &Sequence) -> Option<&Comments<'a>> {
        self.comments.get(&std::ptr::from_ref(target))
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
            // A tail rule's recursion corresponds to the recursion of its origin.
            let feature =
                if rule_of(term) == Some(rule) { Feature::Symbol(family.into()) } else { Feature::of(term) };
            self.targets[index].features.push(feature);
            match group_of(term).map(|group| &group.alternatives[..]) {
                Some([only]) => self.add_terms(family, rule, index, only),
                several => {
                    for inner in several.into_iter().flatten() {
                        self.add(family, rule, inner, false);
                    }
                }
            }
        }
    }

    /// The features of an old alternative that some target has. A group that none has is searched inside.
    fn known_features(&self, family: Option<RuleId>, old: &[Term], features: &mut Vec<Feature>) {
        for term in old {
            let feature = Feature::of(term);
            if self.by_feature.contains_key(&(family, feature)) {
                features.push(feature);
            } else if let Term::Group(group) = term {
                for inner in group.alternatives.iter() {
                    self.known_features(family, inner, features);
                }
            }
        }
    }

    fn most_similar(&self, family: Option<RuleId>, old: &Sequence) -> Option<usize> {
        const MAX_CANDIDATES: usize = 64;
        let mut features = Vec::new();
        self.known_features(family, old, &mut features);
        // Nearly every operator has the rule itself as an operand, so that says little where anything else does.
        let own = family.map(|family| Feature::Symbol(family.into()));
        if features.iter().any(|&feature| Some(feature) != own) {
            features.retain(|&feature| Some(feature) != own);
        }
        let last = features.last().copied();
        features.extend(
            Feature::of_prefix(old).filter(|&feature| self.by_feature.contains_key(&(family, feature))),
        );
        features.sort_unstable();
        features.dedup();
        let mut holders: Vec<_> =
            features.into_iter().map(|feature| (feature, &self.by_feature[&(family, feature)])).collect();
        holders.sort_by_key(|(_, targets)| targets.len());
        let similarity = |&index: &usize| {
            let own = &self.targets[index].features;
            let shared = || holders.iter().filter(|(feature, _)| own.binary_search(feature).is_ok());
            // The end of an alternative is what sets it apart from those with its prefix.
            let weight = |(feature, targets): &(Feature, &Vec<usize>)| if Some(*feature) == last { 1500 } else { 1000 } / targets.len();
            // A target that has a comment already is taken only if it is clearly the best.
            let penalty = if self.of(self.targets[index].sequence).is_some() { 2 } else { 1 };
            (shared().map(weight).sum::<usize>() / penalty, Reverse((own.len() - shared().count(), index)))
        };
        holders
            .iter()
            .flat_map(|(_, targets)| targets.iter().copied())
            .take(MAX_CANDIDATES)
            .max_by_key(similarity)
    }
}

struct Target<'a> {
    sequence: &'a Sequence,
    /// Sorted. The contents of a nested choice belong to its alternatives instead.
    features: Vec<Feature>,
}

/// A term by which an alternative is recognised.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Feature {
    Symbol(Symbol),
    /// By its hash.
    Group(u64),
    /// The sign of `- E`, which tells it from `E - E`.
    Prefix(Symbol),
}

impl Feature {
    fn of_prefix(sequence: &[Term]) -> Option<Self> {
        let [Term::Symbol(sign @ Symbol::Terminal(_)), operand] = sequence else { return None };
        rule_of(operand).map(|_| Self::Prefix(*sign))
    }

    fn of(term: &Term) -> Self {
        match term {
            Term::Symbol(symbol) => Self::Symbol(*symbol),
            Term::Group(group) => Self::Group(FxBuildHasher.hash_one(group)),
        }
    }
}

/// Whether a comment such as `/* empty */` only stands for ε, and so goes when its alternative does.
pub fn spells_empty(comment: &str) -> bool {
    const WORDS: [&str; 7] = ["empty", "none", "nothing", "null", "nil", "epsilon", "ε"];
    let word = comment.trim_matches(|character: char| !character.is_alphanumeric());
    WORDS.iter().any(|known| word.eq_ignore_ascii_case(known))
}

/// The comment of a dropped rule, with the name of that rule put in front of its text.
pub fn labelled(comment: &str, rule: &str) -> String {
    let (opener, text) = comment.split_at(comment.find(char::is_alphanumeric).unwrap_or(comment.len()));
    if text.is_empty() || text.starts_with(rule) { comment.into() } else { format!("{opener}{rule}: {text}") }
}

fn runs_to_line_end(comment: &str) -> bool {
    comment.starts_with("//") || comment.starts_with('#')
}
