//! Checks whether one token decides every choice of a right-hand side, without FOLLOW sets.
//!
//! FOLLOW-LAST of a term (Brüggemann-Klein and Wood, 1998) is the set of tokens on which it can continue
//! at a point where it can also end. A FIRST/FOLLOW conflict is a token in both FOLLOW-LAST of a term and
//! FIRST of what comes after it. The conflict is thus attributed to the rule that contains both, which is
//! the rule where it can be fixed.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::token_lists::is_token_list;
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

pub struct Ll1Checker {
    scope: Scope,
    preferred: FxHashMap<RuleId, TokenSet>,
    follow_lasts: FxHashMap<RuleId, TokenSet>,
    heights: FxHashMap<RuleId, Option<usize>>,
    /// Whether any rule may be inlined.
    inlines: bool,
    /// The tokens that `%prefer` resolves in the current rule.
    resolved: TokenSet,
    is_reachable: bool,
}

impl Ll1Checker {
    pub fn new(draft: &Draft, scope: Scope, inlines: bool) -> Self {
        let mut preferred = FxHashMap::<_, TokenSet>::default();
        for preference in &draft.source.grammar.directives.preferences {
            preferred.entry(preference.rule).or_default().insert(preference.token);
        }
        let (follow_lasts, heights) = Default::default();
        Self {
            scope,
            preferred,
            follow_lasts,
            heights,
            inlines,
            resolved: TokenSet::default(),
            is_reachable: true,
        }
    }

    /// Sets the rule that the next questions are about.
    pub fn enter(&mut self, draft: &Draft, rule: RuleId) {
        let origin = draft.origin(rule);
        let resolved = self.preferred.get(&origin).filter(|_| self.scope == Scope::AllConflicts);
        self.resolved = resolved.cloned().unwrap_or_default();
        self.is_reachable = draft.source.analysis.is_reachable(origin);
    }

    pub fn forget_follow_lasts(&mut self) {
        self.follow_lasts.clear();
    }

    /// Call it when the definition of `rule` has changed.
    pub fn forget(&mut self, rule: RuleId) {
        self.follow_lasts.remove(&rule);
        self.heights.remove(&rule);
    }

    pub fn is_decidable(&mut self, draft: &Draft, choice: &[Sequence]) -> bool {
        (choice.len() <= 1 || self.clusters_of(draft, choice).len() == choice.len())
            && choice.iter().all(|sequence| self.sequence_is_decidable(draft, sequence))
    }

    /// Whether no two alternatives can start with the same token, here or in a group.
    pub fn has_no_overlap(&mut self, draft: &Draft, choice: &[Sequence]) -> bool {
        let scope = std::mem::replace(&mut self.scope, Scope::Prefixes);
        let is_decidable = self.is_decidable(draft, choice);
        self.scope = scope;
        is_decidable
    }

    /// Whether the choices inside a term can be decided, whatever follows it.
    pub fn term_is_decidable(&mut self, draft: &Draft, term: &Term) -> bool {
        let Some(group) = group_of(term) else { return true };
        let body = &group.alternatives;
        if self.scope == Scope::AllConflicts && group.repetition != Repetition::Once {
            let has_conflict = is_loop(group.repetition) && {
                let follow_last = self.follow_last_of_choice(draft, body);
                self.conflict(&follow_last, &draft.first_of_choice(body))
            };
            if has_conflict || draft.choice_is_nullable(body) {
                return false;
            }
        }
        self.is_decidable(draft, body)
    }

    /// Whether the sets share a token that no `%prefer` resolves.
    pub fn conflict(&self, a: &TokenSet, b: &TokenSet) -> bool {
        a.intersects(b) && !a.intersection(b).is_subset(&self.resolved)
    }

    pub fn clusters_of(&self, draft: &Draft, choice: &[Sequence]) -> Vec<Vec<usize>> {
        let facts: Vec<_> =
            choice.iter().map(|sequence| (draft.first(sequence), draft.is_nullable(sequence))).collect();
        self.clusters(&facts, choice.iter().map(|sequence| sequence.first()), self.scope)
    }

    /// Partitions alternatives, given as FIRST and nullable, so that no two clusters overlap.
    pub fn clusters(
        &self,
        alternatives: &[(TokenSet, bool)],
        heads: impl Iterator<Item: Eq + Hash>,
        scope: Scope,
    ) -> Vec<Vec<usize>> {
        let mut clusters = Clusters::of(alternatives, &self.resolved, scope);
        if scope == Scope::Prefixes {
            // A prefix that derives only ε, or nothing, is in no FIRST set.
            let mut first_with = FxHashMap::default();
            for (index, head) in heads.enumerate() {
                clusters.join(*first_with.entry(head).or_insert(index), index);
            }
        }
        clusters.into_lists()
    }

    pub fn follow_last(&mut self, draft: &Draft, term: &Term) -> TokenSet {
        let mut end = RightEdge::default();
        end.add_term(draft, term);
        self.resolve(draft, end)
    }

    /// Whether FOLLOW-LAST of `after` has a token of `next` that FOLLOW-LAST of `before` lacks.
    pub fn gains_follow_conflict(
        &mut self,
        draft: &Draft,
        [before, after]: [&[Sequence]; 2],
        next: &TokenSet,
    ) -> bool {
        self.scope == Scope::AllConflicts && {
            let gained = self
                .follow_last_of_choice(draft, after)
                .difference(&self.follow_last_of_choice(draft, before));
            self.conflict(&gained, next)
        }
    }

    /// The length of the longest chain of left corners below a rule. A rule that must not be inlined has
    /// no height: it is left-recursive, pinned, a long list of tokens, or has a conflict that `%prefer`
    /// resolves by its name.
    pub fn height(&mut self, draft: &Draft, rule: RuleId) -> Option<usize> {
        if !self.inlines {
            return None;
        }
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
                || is_token_list(&draft.definition(first))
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
                let follow_last = self.follow_last(draft, term);
                if self.conflict(&follow_last, &following) {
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

    fn follow_last_of_choice(&mut self, draft: &Draft, choice: &[Sequence]) -> TokenSet {
        self.resolve(draft, RightEdge::of(draft, choice))
    }

    fn resolve(&mut self, draft: &Draft, RightEdge { mut own, rules }: RightEdge) -> TokenSet {
        for rule in rules {
            // What an unreachable rule puts after a reachable one is not in FOLLOW of the latter.
            if self.is_reachable || !draft.source.analysis.is_reachable(draft.origin(rule)) {
                own.union_with(self.follow_last_of_rule(draft, rule));
            }
        }
        own
    }

    fn follow_last_of_rule(&mut self, draft: &Draft, rule: RuleId) -> &TokenSet {
        if !self.follow_lasts.contains_key(&rule) {
            let end_of = |rule| RightEdge::of(draft, &draft.definition(rule));
            let unknown =
                |rule| end_of(rule).rules.into_iter().filter(|last| !self.follow_lasts.contains_key(last));
            let mut components = Vec::new();
            for_each_component([rule], unknown, |members| components.push(members.to_vec()));
            for members in components {
                let mut follow_last = TokenSet::default();
                for &member in &members {
                    let RightEdge { own, rules } = end_of(member);
                    let mut resolved = self.preferred.get(&draft.origin(member)).cloned().unwrap_or_default();
                    if let Some(operators) = draft.greedy.get(&member) {
                        resolved.union_with(operators);
                    }
                    follow_last.union_with(&own.difference(&resolved));
                    for set in rules.iter().filter_map(|last| self.follow_lasts.get(last)) {
                        follow_last.union_with(set);
                    }
                }
                self.follow_lasts.extend(members.into_iter().map(|member| (member, follow_last.clone())));
            }
        }
        &self.follow_lasts[&rule]
    }
}

/// The right edge of a right-hand side: its own part of FOLLOW-LAST, and the rules that can come last.
#[derive(Default)]
struct RightEdge {
    own: TokenSet,
    rules: Vec<RuleId>,
}

impl RightEdge {
    fn of(draft: &Draft, choice: &[Sequence]) -> Self {
        let mut end = Self::default();
        end.add_choice(draft, choice, false);
        end
    }

    fn add_choice(&mut self, draft: &Draft, choice: &[Sequence], has_exit: bool) {
        if has_exit || (choice.len() > 1 && draft.choice_is_nullable(choice)) {
            self.own.union_with(&draft.first_of_choice(choice));
        }
        for sequence in choice {
            let nonempty = sequence.iter().rposition(|term| !draft.term_is_nullable(term));
            for term in sequence[nonempty.unwrap_or(0)..].iter() {
                self.add_term(draft, term);
            }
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
    fn of(alternatives: &[(TokenSet, bool)], resolved: &TokenSet, scope: Scope) -> Self {
        /// Up to this size, a set is looked up token by token. Larger ones are compared whole.
        const MAX_SMALL: usize = 16;
        let contested =
            TokenSet::in_several(alternatives.iter().map(|(first, _)| first)).difference(resolved);
        let mut clusters = Self((0..alternatives.len()).collect());
        let mut first_with = FxHashMap::<Option<TerminalId>, usize>::default();
        // The unions of the large sets that overlap, each with one of its alternatives.
        let mut large = Vec::<(TokenSet, usize)>::new();
        for (index, (first, nullable)) in alternatives.iter().enumerate() {
            if *nullable && scope == Scope::AllConflicts {
                clusters.join(*first_with.entry(None).or_insert(index), index);
            }
            if !first.intersects(&contested) {
                continue;
            }
            let mut tokens = first.intersection(&contested);
            if tokens.len() <= MAX_SMALL {
                for token in tokens.iter() {
                    clusters.join(*first_with.entry(Some(token)).or_insert(index), index);
                }
                continue;
            }
            let own = tokens.clone();
            for (others, other) in large.extract_if(.., |(others, _)| others.intersects(&own)) {
                tokens.union_with(&others);
                clusters.join(other, index);
            }
            large.push((tokens, index));
        }
        for (token, index) in first_with.into_iter().filter_map(|(token, index)| Some((token?, index))) {
            if let Some(&(_, other)) = large.iter().find(|(tokens, _)| tokens.contains(token)) {
                clusters.join(other, index);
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
        for member in 0..self.0.len() {
            lists[self.root(member)].push(member);
        }
        lists.retain(|list| !list.is_empty());
        lists
    }
}
