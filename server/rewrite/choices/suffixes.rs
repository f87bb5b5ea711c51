//! Sequences as shared linked lists, so that the automaton compares, extends and asks about them in
//! constant time.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::analysis::TokenSet;
use crate::grammar::{Repetition, Term};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{length, rule_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SuffixId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct HeadId(usize);

pub struct Suffixes {
    /// Terms that derive only ε are left out. Whether one of them was there for its action.
    pub lost_an_action: bool,
    suffixes: Vec<Suffix>,
    suffix_ids: FxHashMap<(HeadId, SuffixId), SuffixId>,
    heads: Vec<Head>,
    head_ids: FxHashMap<Term, HeadId>,
}

pub struct Suffix {
    /// The first term and the rest, unless the suffix is empty.
    pub parts: Option<(HeadId, SuffixId)>,
    pub first: TokenSet,
    pub nullable: bool,
    pub length: usize,
}

pub struct Head {
    pub term: Term,
    pub first: TokenSet,
    pub nullable: bool,
    pub size: usize,
    /// Whether `t t` derives the same language as `t`, as with a `*` loop.
    absorbs_itself: bool,
}

impl SuffixId {
    pub const EMPTY: Self = Self(0);
}

impl Suffixes {
    pub fn new() -> Self {
        let empty = Suffix { parts: None, first: TokenSet::default(), nullable: true, length: 0 };
        let (suffix_ids, head_ids) = Default::default();
        Self { lost_an_action: false, suffixes: vec![empty], suffix_ids, heads: Vec::new(), head_ids }
    }

    pub fn prepend(&mut self, draft: &Draft, sequence: &[Term], rest: SuffixId) -> SuffixId {
        sequence.iter().rev().fold(rest, |rest, term| {
            let head = self.head_id(draft, term);
            self.push(head, rest)
        })
    }

    fn push(&mut self, id: HeadId, rest_id: SuffixId) -> SuffixId {
        let (head, rest) = (&self.heads[id.0], &self.suffixes[rest_id.0]);
        let is_repeated = head.absorbs_itself && rest.parts.is_some_and(|(next, _)| next == id);
        if is_repeated || (head.nullable && head.first.is_empty()) {
            return rest_id;
        }
        let next = SuffixId(self.suffixes.len());
        let suffix = *self.suffix_ids.entry((id, rest_id)).or_insert(next);
        if suffix == next {
            let mut first = head.first.clone();
            if head.nullable {
                first.union_with(&rest.first);
            }
            let (nullable, length) = (head.nullable && rest.nullable, rest.length + 1);
            self.suffixes.push(Suffix { parts: Some((id, rest_id)), first, nullable, length });
        }
        suffix
    }

    fn head_id(&mut self, draft: &Draft, term: &Term) -> HeadId {
        if let Some(&id) = self.head_ids.get(term) {
            return id;
        }
        let (id, alone) = (HeadId(self.heads.len()), std::slice::from_ref(term));
        let nullable = draft.term_is_nullable(term);
        self.lost_an_action |= draft.action_marker(term).is_some();
        let absorbs_itself = nullable && is_star(draft, term);
        self.heads.push(Head {
            term: term.clone(),
            first: draft.first(alone),
            nullable,
            size: length(alone),
            absorbs_itself,
        });
        self.head_ids.insert(term.clone(), id);
        id
    }
}

impl Index<SuffixId> for Suffixes {
    type Output = Suffix;

    fn index(&self, id: SuffixId) -> &Suffix {
        &self.suffixes[id.0]
    }
}

impl Index<HeadId> for Suffixes {
    type Output = Head;

    fn index(&self, id: HeadId) -> &Head {
        &self.heads[id.0]
    }
}

/// A `*` loop, or a nullable rule that spells one out: `A -> α A | ε` or `A -> α*`.
fn is_star(draft: &Draft, term: &Term) -> bool {
    let is_star_group =
        |term: &Term| matches!(term, Term::Group(group) if group.repetition == Repetition::ZeroOrMore);
    let Some(rule) = rule_of(term) else { return is_star_group(term) };
    match &draft.definition(rule)[..] {
        [only] => matches!(&only[..], [term] if is_star_group(term)),
        choice => choice.iter().all(|sequence| sequence.last().is_none_or(|last| last == term)),
    }
}
