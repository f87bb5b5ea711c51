//! Carries labels, `%as` and `%prec` from the alternatives that a rewrite replaces to the new ones.
//!
//! The rewrites work on bare symbols, so the annotations are matched afterwards. A symbol of a new alternative
//! stands for the old occurrences of that symbol that have the same neighbours, and gets their label if they
//! agree on it:
//!
//!     sum : left=sum op='+' right=term | left=term ;      becomes      sum : left=term (op='+' right=term)* ;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::draft::Draft;
use super::naming::Purpose;
use super::outcome::Rewrite;
use super::terms::{is_loop, map_symbols, may_be_skipped, rule_of, symbols_in};
use crate::grammar::{Grammar, RuleId, Sequence, Symbol, Term, TerminalName};

/// What an alternative of a named rule says beside its symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Annotations {
    /// One for each symbol, in the order in which they are written.
    pub labels: Vec<Option<SmolStr>>,
    pub name: Option<SmolStr>,
    pub precedence: Option<TerminalName>,
}

/// The annotations of the new alternatives, by rule and index, and those that found no place.
#[derive(Clone, Debug, Default)]
pub struct Carried {
    pub annotations: BTreeMap<(RuleId, usize), Annotations>,
    /// Each as its rule and its text, such as `left=` or `%as Call`.
    pub lost_labels: Vec<(RuleId, String)>,
    /// The rules that have lost a `%prec`.
    pub lost_precedence: Vec<RuleId>,
}

impl Annotations {
    pub fn of(grammar: &Grammar, rule: RuleId, production: usize) -> Self {
        let mut labels = Vec::new();
        collect_labels(grammar, rule, production, &mut labels);
        let own = grammar.annotation(rule, production).cloned().unwrap_or_default();
        Self { labels, name: own.name, precedence: own.precedence }
    }

    pub fn is_empty(&self) -> bool {
        self.name.is_none() && self.precedence.is_none() && self.labels.iter().all(Option::is_none)
    }
}

pub fn carry(draft: &Draft, rewrite: &Rewrite) -> Carried {
    let mut carried = Carried::default();
    let grammar = draft.source.grammar;
    if grammar.annotations().next().is_none() {
        return carried;
    }
    let mut inlined = FxHashMap::<RuleId, Vec<RuleId>>::default();
    for &(rule, user) in &draft.inlinings {
        inlined.entry(draft.origin(user)).or_default().push(draft.origin(rule));
    }
    for group in &draft.mixed {
        // A ring, through which each member reaches all the others.
        for (&rule, &next) in group.iter().zip(group.iter().cycle().skip(1)) {
            inlined.entry(draft.origin(rule)).or_default().push(draft.origin(next));
        }
    }
    let mut families = BTreeMap::<RuleId, Vec<(RuleId, &[Sequence])>>::new();
    for (rule, choice) in rewrite.definitions() {
        families.entry(draft.origin(rule)).or_default().push((rule, choice));
    }

    let mut placed = FxHashSet::default();
    for (&origin, definitions) in &families {
        // A rule may have been inlined after others were inlined into it.
        let (mut sources, mut pending) = (BTreeSet::from([origin]), vec![origin]);
        while let Some(rule) = pending.pop() {
            pending.extend(inlined.get(&rule).into_iter().flatten().filter(|&&rule| sources.insert(rule)));
        }
        if sources.iter().any(|&rule| grammar.has_annotations(rule)) {
            Family::new(draft, origin, &sources, definitions).carry(definitions, &mut carried, &mut placed);
        }
    }

    let changed = rewrite.changed.iter().map(|(rule, choice)| (*rule, &choice[..]));
    for (rule, choice) in changed.chain(rewrite.removed.iter().map(|&rule| (rule, &[][..]))) {
        if grammar.has_annotations(rule) {
            carried.note_losses(draft, rule, choice, &placed);
        }
    }
    carried
}

impl Carried {
    fn note_losses(&mut self, draft: &Draft, rule: RuleId, choice: &[Sequence], placed: &FxHashSet<Placed>) {
        let mut lost = Vec::new();
        for (production, is_kept) in kept(&draft.original(rule), choice).into_iter().enumerate() {
            if is_kept {
                continue;
            }
            let Annotations { labels, name, precedence } =
                Annotations::of(draft.source.grammar, rule, production);
            let is_lost = |part| !placed.contains(&(rule, production, part));
            for label in labels.into_iter().flatten() {
                if is_lost(Part::Label(label.clone())) || !is_lost(Part::DisputedLabel(label.clone())) {
                    lost.push(format!("{label}="));
                }
            }
            if let Some(name) = name.filter(|_| is_lost(Part::Name)) {
                lost.push(format!("%as {name}"));
            }
            if precedence.is_some() && is_lost(Part::Precedence) && !draft.ranked.contains(&rule) {
                self.lost_precedence.push(rule);
            }
        }
        let mut seen = FxHashSet::default();
        self.lost_labels
            .extend(lost.into_iter().filter(|text| seen.insert(text.clone())).map(|text| (rule, text)));
    }
}

/// An annotation of an old alternative, by its rule and index, that a new alternative has.
type Placed = (RuleId, usize, Part);

#[derive(PartialEq, Eq, Hash)]
enum Part {
    Label(SmolStr),
    /// A new symbol lacks this label, because it also stands for one that had another.
    DisputedLabel(SmolStr),
    Name,
    Precedence,
}

/// The old alternatives from which one rule and its new helpers were made.
struct Family<'f, 'a> {
    draft: &'f Draft<'a>,
    origin: RuleId,
    old: Vec<OldAlternative>,
    /// Each place of a symbol, as an index of `old` and a position there.
    places: FxHashMap<Symbol, Vec<(usize, usize)>>,
    /// The symbols that can be compared as neighbours: they occur on both sides, and were not inlined.
    stable: FxHashSet<Symbol>,
}

struct OldAlternative {
    rule: RuleId,
    production: usize,
    sequence: Sequence,
    annotations: Annotations,
    occurrences: Vec<Occurrence>,
}

impl<'f, 'a> Family<'f, 'a> {
    fn new(
        draft: &'f Draft<'a>,
        origin: RuleId,
        sources: &BTreeSet<RuleId>,
        definitions: &[(RuleId, &[Sequence])],
    ) -> Self {
        let own = definitions.iter().find(|(rule, _)| *rule == origin).map_or(&[][..], |(_, choice)| choice);
        let (old, places, stable) = Default::default();
        let mut family = Self { draft, origin, old, places, stable };
        let new: FxHashSet<_> = definitions
            .iter()
            .flat_map(|(_, choice)| *choice)
            .map(|new| family.sequence_as_old(new))
            .collect();
        for &rule in sources {
            let original = draft.original(rule);
            let kept = kept(&original, if rule == origin { own } else { &[] });
            for (production, sequence) in original.into_iter().enumerate().filter(|(index, _)| !kept[*index])
            {
                let occurrences = occurrences(&sequence, rule == origin);
                // An alternative that has only moved is not the source of the others.
                let has_moved = rule == origin && sequence.len() > 1 && new.contains(&sequence);
                for (position, occurrence) in occurrences.iter().enumerate().filter(|_| !has_moved) {
                    family.places.entry(occurrence.symbol).or_default().push((family.old.len(), position));
                }
                let annotations = Annotations::of(draft.source.grammar, rule, production);
                family.old.push(OldAlternative { rule, production, sequence, annotations, occurrences });
            }
        }
        for symbol in definitions.iter().flat_map(|(_, choice)| symbols_in(choice)) {
            let symbol = family.as_old(symbol);
            let was_inlined =
                symbol.nonterminal().is_some_and(|rule| rule != origin && sources.contains(&rule));
            if family.places.contains_key(&symbol) && !was_inlined {
                family.stable.insert(symbol);
            }
        }
        family
    }

    fn carry(
        &self,
        definitions: &[(RuleId, &[Sequence])],
        carried: &mut Carried,
        placed: &mut FxHashSet<Placed>,
    ) {
        for &(rule, choice) in definitions {
            let is_unchanged = kept(choice, &self.draft.original(rule));
            for (index, sequence) in choice.iter().enumerate().filter(|(index, _)| !is_unchanged[*index]) {
                let annotations = self.annotate(rule, sequence, placed);
                if !annotations.is_empty() {
                    carried.annotations.insert((rule, index), annotations);
                }
            }
        }
    }

    fn annotate(&self, rule: RuleId, sequence: &Sequence, placed: &mut FxHashSet<Placed>) -> Annotations {
        let sequence = self.sequence_as_old(sequence);
        // An alternative that has only moved keeps everything.
        if let Some(old) = self.old.iter().find(|old| old.sequence == sequence && !sequence.is_empty()) {
            let mut annotations = old.annotations.clone();
            annotations.precedence.take_if(|_| self.draft.ranked.contains(&old.rule));
            let labels = annotations.labels.iter().flatten().cloned().map(Part::Label);
            placed.extend(
                labels.chain([Part::Name, Part::Precedence]).map(|part| (old.rule, old.production, part)),
            );
            return annotations;
        }

        let is_whole = self.as_old(rule.into()) == self.origin.into();
        let (mut labels, mut contributors) = (Vec::new(), BTreeSet::new());
        for occurrence in occurrences(&sequence, is_whole) {
            let places = self.most_similar(&occurrence);
            let label =
                unanimous(places.iter().map(|&(old, position)| &self.old[old].annotations.labels[position]));
            for &(old, position) in &places {
                contributors.insert(old);
                let OldAlternative { rule, production, annotations, .. } = &self.old[old];
                if let Some(own) = annotations.labels[position].clone() {
                    let part = if label.is_some() { Part::Label(own) } else { Part::DisputedLabel(own) };
                    placed.insert((*rule, *production, part));
                }
            }
            labels.push(label);
        }
        // A loop that replaces left recursion also derives the bare operand, which the name was not for.
        let contributors = || contributors.iter().map(|&old| &self.old[old]);
        let is_recursive = |old: &OldAlternative| old.sequence.first().and_then(rule_of) == Some(self.origin);
        let name = unanimous(contributors().map(|old| &old.annotations.name))
            .filter(|_| is_whole && !contributors().any(is_recursive));
        if name.is_some() {
            placed.extend(contributors().map(|old| (old.rule, old.production, Part::Name)));
        }
        Annotations { labels, name, precedence: None }
    }

    fn sequence_as_old(&self, sequence: &Sequence) -> Sequence {
        let as_old = &mut |symbol| Term::Symbol(self.as_old(symbol));
        map_symbols(std::slice::from_ref(sequence), as_old).swap_remove(0)
    }

    /// A precedence level, and the base cases of a recursion, take the place of the rule that they came from.
    fn as_old(&self, symbol: Symbol) -> Symbol {
        match symbol.nonterminal().map(|rule| (rule, self.draft.purpose(rule))) {
            Some((rule, Some(Purpose::Level | Purpose::Base))) => self.draft.origin(rule).into(),
            _ => symbol,
        }
    }

    /// The old places of a symbol whose neighbours fit best. What comes before it counts for more, since a loop
    /// changes what can follow.
    fn most_similar(&self, new: &Occurrence) -> Vec<(usize, usize)> {
        let fit = |&(old, position): &(usize, usize)| {
            let old = &self.old[old].occurrences[position];
            (self.may_meet(&old.before, &new.before), self.may_meet(&old.after, &new.after))
        };
        let places = self.places.get(&new.symbol).map_or(&[][..], Vec::as_slice);
        let best = places.iter().map(fit).max();
        places.iter().copied().filter(|place| Some(fit(place)) == best).collect()
    }

    fn may_meet(&self, old: &[Neighbour], new: &[Neighbour]) -> bool {
        let is_unknown = |neighbour: &Neighbour| match neighbour {
            Neighbour::Symbol(symbol) => !self.stable.contains(symbol),
            Neighbour::Edge => false,
            Neighbour::Unknown => true,
        };
        old.iter().chain(new).any(is_unknown) || old.iter().any(|neighbour| new.contains(neighbour))
    }
}

/// A symbol of an alternative, and what can stand right before and after it.
struct Occurrence {
    symbol: Symbol,
    before: Vec<Neighbour>,
    after: Vec<Neighbour>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Neighbour {
    Symbol(Symbol),
    /// The start or the end of the rule.
    Edge,
    Unknown,
}

/// The Glushkov automaton of an alternative. `is_whole` is false for one that is only a part of its rule.
fn occurrences(sequence: &[Term], is_whole: bool) -> Vec<Occurrence> {
    let mut found = Vec::new();
    let Ends { first, last, .. } = link_sequence(sequence, &mut found);
    let edge = if is_whole { Neighbour::Edge } else { Neighbour::Unknown };
    for position in first {
        found[position].before.push(edge);
    }
    for position in last {
        found[position].after.push(edge);
    }
    found
}

/// The positions at which a phrase can start and end.
#[derive(Default)]
struct Ends {
    first: Vec<usize>,
    last: Vec<usize>,
    nullable: bool,
}

fn link_sequence(sequence: &[Term], found: &mut Vec<Occurrence>) -> Ends {
    let mut ends = Ends { nullable: true, ..Ends::default() };
    for term in sequence {
        let next = link_term(term, found);
        link(&ends.last, &next.first, found);
        if ends.nullable {
            ends.first.extend(next.first);
        }
        if !next.nullable {
            (ends.last, ends.nullable) = (Vec::new(), false);
        }
        ends.last.extend(next.last);
    }
    ends
}

fn link_term(term: &Term, found: &mut Vec<Occurrence>) -> Ends {
    let group = match term {
        Term::Group(group) => group,
        &Term::Symbol(symbol) => {
            found.push(Occurrence { symbol, before: Vec::new(), after: Vec::new() });
            return Ends { first: vec![found.len() - 1], last: vec![found.len() - 1], nullable: false };
        }
    };
    let mut ends = Ends { nullable: may_be_skipped(group.repetition), ..Ends::default() };
    for sequence in &group.alternatives {
        let inner = link_sequence(sequence, found);
        ends.first.extend(inner.first);
        ends.last.extend(inner.last);
        ends.nullable |= inner.nullable;
    }
    if is_loop(group.repetition) {
        link(&ends.last, &ends.first, found);
    }
    ends
}

fn link(earlier: &[usize], later: &[usize], found: &mut [Occurrence]) {
    /// Keeps the work linear for a loop over a long list.
    const MAX_NEIGHBOURS: usize = 32;
    let neighbours = |positions: &[usize], found: &[Occurrence]| match positions.len() {
        ..=MAX_NEIGHBOURS => {
            positions.iter().map(|&position| Neighbour::Symbol(found[position].symbol)).collect()
        }
        _ => vec![Neighbour::Unknown],
    };
    let (before, after) = (neighbours(earlier, found), neighbours(later, found));
    for &position in earlier {
        found[position].after.extend(&after);
    }
    for &position in later {
        found[position].before.extend(&before);
    }
}

/// For each of `alternatives`, whether `others` has it too. Of equal ones, the first are matched.
fn kept(alternatives: &[Sequence], others: &[Sequence]) -> Vec<bool> {
    let mut counts = FxHashMap::<&Sequence, usize>::default();
    for sequence in others {
        *counts.entry(sequence).or_default() += 1;
    }
    let take =
        |sequence| counts.get_mut(sequence).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
    alternatives.iter().map(take).collect()
}

fn unanimous<'n>(mut names: impl Iterator<Item = &'n Option<SmolStr>>) -> Option<SmolStr> {
    let first = names.next()?;
    if names.all(|name| name == first) { first.clone() } else { None }
}

fn collect_labels(grammar: &Grammar, rule: RuleId, production: usize, labels: &mut Vec<Option<SmolStr>>) {
    let symbols = grammar.written_alternatives(rule).nth(production).unwrap_or_default();
    for (position, symbol) in symbols.iter().enumerate() {
        match symbol.nonterminal().filter(|&used| !grammar.is_named(used)) {
            Some(group) => {
                for inner in 0..grammar.written_alternatives(group).count() {
                    collect_labels(grammar, group, inner, labels);
                }
            }
            None => labels.push(grammar.field(rule, production, position).map(SmolStr::new)),
        }
    }
}
