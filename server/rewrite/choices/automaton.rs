//! The subset construction (Rabin and Scott) over alternatives, with whole terms as letters.
//!
//! A state is the set of suffixes that remain to be read. A term stays a letter if one token tells it from
//! the other first terms of the state, and tells where it ends. Otherwise it is expanded, the highest rule
//! first, so that as little as possible is inlined. The construction need not terminate: see [`Failure`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::ll1_checker::{Ll1Checker, Scope};
use super::suffixes::{HeadId, SuffixId, Suffixes};
use super::token_lists;
use crate::analysis::TokenSet;
use crate::common::dfa::{self, States};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Repetition, RuleId, Sequence, Term};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{is_loop, may_be_skipped, repeat, rule_of, size};

pub struct Automaton {
    pub graph: Graph,
    pub expanded: Expanded,
}

/// The edges of each state. One token decides between the edges of a state.
pub type Graph = Vec<Vec<Edge>>;

/// The state without edges, in which the right side ends.
pub const EXIT: usize = 0;
pub const START: usize = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub label: Sequence,
    pub to: usize,
}

/// Why a choice could not be determinised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The budget ended, or the work was cancelled.
    Exhausted,
    /// The suffixes or the nesting of the result grow without bound.
    Diverges,
    /// The overlapping terms are terminals, or rules that must not be inlined.
    NotInlinable,
    /// These tokens of a long list of tokens overlap with other terms.
    InTokenList(RuleId, TokenSet),
    /// A term that derives only ε would be dropped, and its action with it.
    LosesAction,
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

/// What had to be expanded.
#[derive(Clone, Default)]
pub struct Expanded {
    /// One automaton lists each rule once.
    pub rules: Vec<RuleId>,
    /// Whether a term was expanded because of a FIRST/FOLLOW conflict with what follows it.
    pub for_what_follows: bool,
}

impl Expanded {
    pub fn absorb(&mut self, other: Self) {
        self.rules.extend(other.rules);
        self.for_what_follows |= other.for_what_follows;
    }
}

impl Automaton {
    pub fn new(
        draft: &Draft,
        checker: &mut Ll1Checker,
        choice: &[Sequence],
        scope: Scope,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        /// A suffix that outgrows the longest alternative by this much is assumed to grow without bound.
        const MAX_GROWTH: usize = 48;
        let longest = choice.iter().map(Vec::len).max().unwrap_or(0) + MAX_GROWTH;
        let (follow_lasts, opened_rules, expanded) = Default::default();
        let suffixes = Suffixes::new();
        let mut builder = Builder {
            draft,
            checker,
            scope,
            budget,
            suffixes,
            longest,
            follow_lasts,
            opened_rules,
            expanded,
        };
        let start = choice
            .iter()
            .map(|sequence| builder.suffixes.prepend(draft, sequence, SuffixId::EMPTY))
            .collect();
        let states = builder.explore(start)?;
        if builder.suffixes.lost_an_action {
            return Err(Failure::LosesAction);
        }
        let graph = minimised(&states, &builder.suffixes, builder.budget)?;
        Ok(Self { graph, expanded: builder.expanded })
    }
}

/// A letter, or ε, and the state that it leads to.
type Move = (Option<HeadId>, usize);

/// A [`Move`] whose state has no number yet.
type Transition = (Option<HeadId>, Vec<SuffixId>);

struct Builder<'b, 'a> {
    draft: &'b Draft<'a>,
    checker: &'b mut Ll1Checker,
    scope: Scope,
    budget: &'b mut Budget,
    suffixes: Suffixes,
    longest: usize,
    /// FOLLOW-LAST of each head, or `None` if the head has a conflict inside it.
    follow_lasts: FxHashMap<HeadId, Option<TokenSet>>,
    opened_rules: FxHashSet<RuleId>,
    expanded: Expanded,
}

impl Builder<'_, '_> {
    fn explore(&mut self, start: Vec<SuffixId>) -> Result<Vec<Vec<Move>>, Failure> {
        let key = |state: &Vec<SuffixId>| {
            let mut key = state.to_vec();
            key.sort_unstable();
            key.dedup();
            key
        };
        let mut is_exit = true;
        States::new([vec![SuffixId::EMPTY], start], key).explore(|state, states| {
            let transitions =
                if std::mem::take(&mut is_exit) { Vec::new() } else { self.transitions(state)? };
            Ok(transitions.into_iter().map(|(head, next)| (head, states.number(next))).collect())
        })
    }

    fn transitions(&mut self, state: &[SuffixId]) -> Result<Vec<Transition>, Failure> {
        let mut transitions = Vec::new();
        let mut must_accept = state.iter().any(|&suffix| self.suffixes[suffix].nullable);
        let mut seen = FxHashSet::from_iter([SuffixId::EMPTY]);
        let mut pending =
            self.clusters(state.iter().copied().filter(|&suffix| seen.insert(suffix)).collect());
        while let Some(cluster) = pending.pop() {
            self.budget.spend(cluster.len())?;
            let parts: Vec<_> = cluster.iter().filter_map(|&suffix| self.suffixes[suffix].parts).collect();
            let (head, rests): (_, Vec<_>) = (parts[0].0, parts.iter().map(|(_, rest)| *rest).collect());
            // A cluster with a single head that is a letter becomes one transition.
            let has_one_head = parts.iter().all(|(other, _)| *other == head);
            if has_one_head && self.is_a_letter(head, &rests) {
                must_accept &= !cluster.iter().any(|&suffix| self.suffixes[suffix].nullable);
                transitions.push((Some(head), rests));
                continue;
            }
            // The heads overlap: expand those of the highest rank, and partition the suffixes again.
            let ranks: Vec<_> = parts.iter().map(|&(head, _)| self.rank(head)).collect();
            let highest = ranks.iter().copied().max().flatten().ok_or_else(|| self.obstacle(&parts))?;
            let mut opened = Vec::new();
            for ((suffix, (head, rest)), rank) in cluster.into_iter().zip(parts).zip(ranks) {
                if rank == Some(highest) {
                    opened.extend(self.open(head, rest)?.into_iter().filter(|&suffix| seen.insert(suffix)));
                } else {
                    opened.push(suffix);
                }
            }
            pending.extend(self.clusters(opened));
        }
        if must_accept {
            transitions.push((None, vec![SuffixId::EMPTY]));
        }
        Ok(transitions)
    }

    /// Why none of the overlapping heads can be expanded.
    fn obstacle(&self, parts: &[(HeadId, SuffixId)]) -> Failure {
        let as_list = |&(head, _): &(HeadId, _)| {
            let rule = rule_of(&self.suffixes[head].term)?;
            (token_lists::is_token_list(&self.draft.definition(rule)) && !self.draft.is_pinned(rule))
                .then_some((head, rule))
        };
        let Some((list, rule)) = parts.iter().find_map(as_list) else { return Failure::NotInlinable };
        let mut others = TokenSet::default();
        for &(head, _) in parts.iter().filter(|(head, _)| *head != list) {
            others.union_with(&self.suffixes[head].first);
        }
        Failure::InTokenList(rule, others.intersection(&self.suffixes[list].first))
    }

    /// The last cluster first, for a stack.
    fn clusters(&self, suffixes: Vec<SuffixId>) -> Vec<Vec<SuffixId>> {
        if suffixes.len() == 1 {
            return vec![suffixes];
        }
        let facts =
            |&suffix: &SuffixId| (self.suffixes[suffix].first.clone(), self.suffixes[suffix].nullable);
        let heads = suffixes.iter().map(|&suffix| self.suffixes[suffix].parts.map(|(head, _)| head));
        let clusters =
            self.checker.clusters(&suffixes.iter().map(facts).collect::<Vec<_>>(), heads, self.scope);
        clusters
            .into_iter()
            .rev()
            .map(|members| members.into_iter().map(|index| suffixes[index]).collect())
            .collect()
    }

    fn is_a_letter(&mut self, id: HeadId, rests: &[SuffixId]) -> bool {
        if self.scope == Scope::Prefixes && rests.len() == 1 {
            return true;
        }
        let head = &self.suffixes[id];
        let mut following = TokenSet::default();
        for &rest in rests.iter() {
            following.union_with(&self.suffixes[rest].first);
        }
        // This ignores `%prefer`, so that every cycle of the automaton consumes a token.
        let may_read_nothing_twice = head.nullable && head.first.intersects(&following);
        if self.scope == Scope::Prefixes {
            return !may_read_nothing_twice;
        }
        let follow_last = self.follow_lasts.entry(id).or_insert_with(|| {
            let is_decidable = self.checker.term_is_decidable(self.draft, &head.term);
            is_decidable.then(|| self.checker.follow_last(self.draft, &head.term))
        });
        let Some(follow_last) = follow_last else { return false };
        let has_conflict = may_read_nothing_twice || self.checker.conflict(follow_last, &following);
        self.expanded.for_what_follows |= has_conflict;
        !has_conflict
    }

    /// The order of expansion: groups first, then rules by height. Terminals are never expanded.
    fn rank(&mut self, head: HeadId) -> Option<usize> {
        match &self.suffixes[head].term {
            Term::Group(_) => Some(usize::MAX),
            Term::Symbol(symbol) => self.checker.height(self.draft, symbol.nonterminal()?),
        }
    }

    fn open(&mut self, head: HeadId, rest: SuffixId) -> Result<Vec<SuffixId>, Failure> {
        self.budget.spend(self.suffixes[head].size)?;
        let (choice, after, exit) = match self.suffixes[head].term.clone() {
            Term::Symbol(symbol) => {
                let rule = symbol.nonterminal().ok_or(Failure::NotInlinable)?;
                if self.opened_rules.insert(rule) {
                    self.expanded.rules.push(rule);
                }
                let choice = self.draft.definition(rule);
                self.budget.spend(size(&choice))?;
                (choice, rest, None)
            }
            Term::Group(group) => {
                let mut after = rest;
                if is_loop(group.repetition) {
                    let again = repeat(group.alternatives.clone(), Repetition::ZeroOrMore);
                    after = self.suffixes.prepend(self.draft, &again, rest);
                }
                (group.alternatives.into(), after, may_be_skipped(group.repetition).then_some(rest))
            }
        };
        let opened = choice.iter().map(|sequence| self.suffixes.prepend(self.draft, sequence, after));
        let opened: Vec<_> = opened.chain(exit).collect();
        if opened.iter().any(|&suffix| self.suffixes[suffix].length > self.longest) {
            return Err(Failure::Diverges);
        }
        Ok(opened)
    }
}

/// Merges the states that read the same letters into the same states (Moore's algorithm).
fn minimised(states: &[Vec<Move>], suffixes: &Suffixes, budget: &mut Budget) -> Result<Graph, Exhausted> {
    // The exit is told apart by its number, since a state that derives nothing has no moves either.
    let rows: Vec<_> = states.iter().enumerate().collect();
    let signature = |&(state, moves): &(usize, &Vec<Move>), blocks: &[usize]| {
        let mut moves: Vec<_> = moves.iter().map(|&(head, to)| (head, blocks[to])).collect();
        moves.sort_unstable();
        (state == EXIT, moves)
    };
    let (firsts, blocks) = dfa::minimize(&rows, signature, || budget.spend(states.len() / 4))?;
    let edge = |&(head, to): &Move| Edge {
        label: head.map(|head| suffixes[head].term.clone()).into_iter().collect(),
        to: blocks[to],
    };
    Ok(firsts.into_iter().map(|first| states[first].iter().map(edge).collect()).collect())
}
