//! Tells whether one token decides every choice of a right side, without FOLLOW sets.
//!
//! The *ending* of a rule is the set of tokens on which it could go on where it could also stop. A
//! FIRST/FOLLOW conflict is a token in the ending of a term and in FIRST of what comes after it. So
//! the conflict is laid at the door of the rule where the two meet, which is where it can be mended.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::analysis::{TokenSet, for_each_component};
use crate::grammar::{Repetition, RuleId, Sequence, Term, TerminalId};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{group_of, is_loop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Only alternatives that can start with the same token.
    Prefixes,
    AllConflicts,
}

pub struct Judge {
    scope: Scope,
    preferred: FxHashMap<RuleId, TokenSet>,
    endings: FxHashMap<RuleId, TokenSet>,
    heights: FxHashMap<RuleId, Option<usize>>,
    /// The tokens that `%prefer` settles in the current rule.
    settled: TokenSet,
    is_reachable: bool,
}

impl Judge {
    pub fn new(draft: &Draft, scope: Scope) -> Self {
        let mut preferred = FxHashMap::<_, TokenSet>::default();
        for preference in &draft.source.grammar.directives.preferences {
            preferred.entry(preference.rule).or_default().insert(preference.token);
        }
        let (endings, heights) = Default::default();
        Self { scope, preferred, endings, heights, settled: TokenSet::default(), is_reachable: true }
    }

    /// Sets the rule that the next questions are about.
    pub fn enter(&mut self, draft: &Draft, rule: RuleId) {
        let origin = draft.origin(rule);
        let settled = self.preferred.get(&origin).filter(|_| self.scope == Scope::AllConflicts);
        self.settled = settled.cloned().unwrap_or_default();
        self.is_reachable = draft.source.analysis.is_reachable(origin);
    }

    pub fn forget_endings(&mut self) {
        self.endings.clear();
    }

    pub fn forget_ending_of(&mut self, rule: RuleId) {
        self.endings.remove(&rule);
    }

    pub fn is_decidable(&mut self, draft: &Draft, choice: &[Sequence]) -> bool {
        (choice.len() <= 1 || self.clusters_of(draft, choice).len() == choice.len())
            && choice.iter().all(|sequence| self.sequence_is_decidable(draft, sequence))
    }

    /// Whether the choices inside a term can be decided, whatever follows it.
    pub fn term_is_decidable(&mut self, draft: &Draft, term: &Term) -> bool {
        let Some(group) = group_of(term) else { return true };
        let body = &group.alternatives;
        if self.scope == Scope::AllConflicts && group.repetition != Repetition::Once {
            let runs_on = is_loop(group.repetition) && {
                let ending = self.ending_of_choice(draft, body);
                self.clash(&ending, &draft.first_of_choice(body))
            };
            if runs_on || draft.choice_is_nullable(body) {
                return false;
            }
        }
        self.is_decidable(draft, body)
    }

    /// Whether the sets share a token that no `%prefer` settles.
    pub fn clash(&self, a: &TokenSet, b: &TokenSet) -> bool {
        a.intersects(b) && !a.intersection(b).is_subset(&self.settled)
    }

    pub fn clusters_of(&self, draft: &Draft, choice: &[Sequence]) -> Vec<Vec<usize>> {
        let facts: Vec<_> =
            choice.iter().map(|sequence| (draft.first(sequence), draft.is_nullable(sequence))).collect();
        self.clusters(&facts, choice.iter().map(|sequence| sequence.first()), self.scope)
    }

    /// Parts alternatives, given by FIRST and nullable, so that none clashes with one of another part.
    pub fn clusters(
        &self,
        alternatives: &[(TokenSet, bool)],
        heads: impl Iterator<Item: Eq + Hash>,
        scope: Scope,
    ) -> Vec<Vec<usize>> {
        let mut clusters = Clusters::of(alternatives, &self.settled, scope);
        if scope == Scope::Prefixes {
            // A prefix that derives only ε, or nothing, is in no FIRST set.
            let mut first_with = FxHashMap::default();
            for (index, head) in heads.enumerate() {
                clusters.join(*first_with.entry(head).or_insert(index), index);
            }
        }
        clusters.into_lists()
    }

    pub fn ending(&mut self, draft: &Draft, term: &Term) -> TokenSet {
        let mut end = End::default();
        end.add_term(draft, term);
        self.resolve(draft, end)
    }

    /// Whether `after` could go on, where it could also stop, with a token of `next` on which `before` could not.
    pub fn runs_further_into(
        &mut self,
        draft: &Draft,
        [before, after]: [&[Sequence]; 2],
        next: &TokenSet,
    ) -> bool {
        self.scope == Scope::AllConflicts && {
            let gained =
                self.ending_of_choice(draft, after).difference(&self.ending_of_choice(draft, before));
            self.clash(&gained, next)
        }
    }

    /// How far a rule is from its terminals by way of left corners. A rule that must not be inlined has
    /// no height: it is left-recursive, pinned, or has a conflict that `%prefer` settles by its name.
    pub fn height(&mut self, draft: &Draft, rule: RuleId) -> Option<usize> {
        if let Some(&height) = self.heights.get(&rule) {
            return height;
        }
        let mut components = Vec::new();
        let unknown =
            |rule| draft.corners(rule).into_iter().filter(|corner| !self.heights.contains_key(corner));
        for_each_component([rule], unknown, |members| components.push(members.to_vec()));
        for members in components {
            let (first, corners) = (members[0], draft.corners(members[0]));
            let is_closed = members.len() > 1
                || corners.contains(&first)
                || draft.is_pinned(first)
                || self.preferred.contains_key(&draft.origin(first));
            let below = corners.iter().filter_map(|corner| *self.heights.get(corner)?).max();
            let height = (!is_closed).then(|| below.map_or(0, |below| below + 1));
            self.heights.extend(members.into_iter().map(|member| (member, height)));
        }
        self.heights[&rule]
    }

    fn sequence_is_decidable(&mut self, draft: &Draft, sequence: &[Term]) -> bool {
        let mut following = TokenSet::default();
        for term in sequence.iter().rev() {
            if !self.term_is_decidable(draft, term) {
                return false;
            }
            if self.scope == Scope::Prefixes {
                continue;
            }
            if !following.is_empty() {
                let ending = self.ending(draft, term);
                if self.clash(&ending, &following) {
                    return false;
                }
            }
            if !draft.term_is_nullable(term) {
                following = TokenSet::default();
            }
            following.union_with(&draft.first(std::slice::from_ref(term)));
        }
        true
    }

    fn ending_of_choice(&mut self, draft: &Draft, choice: &[Sequence]) -> TokenSet {
        self.resolve(draft, End::of(draft, choice))
    }

    fn resolve(&mut self, draft: &Draft, End { mut own, rules }: End) -> TokenSet {
        for rule in rules {
            // What an unreachable rule puts after a reachable one is not in FOLLOW of the latter.
            if self.is_reachable || !draft.source.analysis.is_reachable(draft.origin(rule)) {
                own.union_with(self.ending_of_rule(draft, rule));
            }
        }
        own
    }

    fn ending_of_rule(&mut self, draft: &Draft, rule: RuleId) -> &TokenSet {
        if !self.endings.contains_key(&rule) {
            let end_of = |rule| End::of(draft, &draft.definition(rule));
            let unknown =
                |rule| end_of(rule).rules.into_iter().filter(|last| !self.endings.contains_key(last));
            let mut components = Vec::new();
            for_each_component([rule], unknown, |members| components.push(members.to_vec()));
            for members in components {
                let mut ending = TokenSet::default();
                for &member in &members {
                    let End { own, rules } = end_of(member);
                    let settled = self.preferred.get(&draft.origin(member)).cloned().unwrap_or_default();
                    ending.union_with(&own.difference(&settled));
                    rules
                        .iter()
                        .filter_map(|last| self.endings.get(last))
                        .for_each(|set| _ = ending.union_with(set));
                }
                self.endings.extend(members.into_iter().map(|member| (member, ending.clone())));
            }
        }
        &self.endings[&rule]
    }
}

/// The right edge of a right side: its own part of the ending, and the rules that can come last.
#[derive(Default)]
struct End {
    own: TokenSet,
    rules: Vec<RuleId>,
}

impl End {
    fn of(draft: &Draft, choice: &[Sequence]) -> Self {
        let mut end = Self::default();
        end.add_choice(draft, choice, false);
        end
    }

    fn add_choice(&mut self, draft: &Draft, choice: &[Sequence], has_way_out: bool) {
        if has_way_out || (choice.len() > 1 && draft.choice_is_nullable(choice)) {
            self.own.union_with(&draft.first_of_choice(choice));
        }
        for sequence in choice {
            let solid = sequence.iter().rposition(|term| !draft.term_is_nullable(term));
            sequence[solid.unwrap_or(0)..].iter().for_each(|term| self.add_term(draft, term));
        }
    }

    fn add_term(&mut self, draft: &Draft, term: &Term) {
        match term {
            Term::Symbol(symbol) => self.rules.extend(symbol.nonterminal()),
            Term::Group(group) => {
                self.add_choice(draft, &group.alternatives, group.repetition != Repetition::Once)
            }
        }
    }
}

/// A union-find forest over alternatives, in which the root of a tree is its earliest member.
struct Clusters(Vec<usize>);

impl Clusters {
    fn of(alternatives: &[(TokenSet, bool)], settled: &TokenSet, scope: Scope) -> Self {
        let (mut seen, mut contested) = (TokenSet::default(), TokenSet::default());
        for (first, _) in alternatives {
            if seen.intersects(first) {
                contested.union_with(&seen.intersection(first));
            }
            seen.union_with(first);
        }
        let contested = contested.difference(settled);
        let mut clusters = Self((0..alternatives.len()).collect());
        let mut first_with = FxHashMap::<Option<TerminalId>, usize>::default();
        let mut first_with_set = FxHashMap::<TokenSet, usize>::default();
        for (index, (first, nullable)) in alternatives.iter().enumerate() {
            if *nullable && scope == Scope::AllConflicts {
                clusters.join(*first_with.entry(None).or_insert(index), index);
            }
            if !first.intersects(&contested) {
                continue;
            }
            let tokens = first.intersection(&contested);
            match *first_with_set.entry(tokens.clone()).or_insert(index) {
                same if same != index => clusters.join(same, index),
                _ => tokens
                    .iter()
                    .for_each(|token| clusters.join(*first_with.entry(Some(token)).or_insert(index), index)),
            }
        }
        clusters
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }

    fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn into_lists(mut self) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.0.len()];
        (0..self.0.len()).for_each(|member| lists[self.root(member)].push(member));
        lists.retain(|list| !list.is_empty());
        lists
    }
}
