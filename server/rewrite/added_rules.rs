//! Orders and names the rules that a rewrite has added.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::naming::{Names, Purpose};
use super::terms::{Alternatives, rules_in, symbols_in};
use crate::common::english;
use crate::grammar::{RuleId, Sequence, Symbol, Term};

#[derive(Clone, Debug)]
pub struct AddedRule {
    pub id: RuleId,
    pub name: String,
    /// The rule of the source that it belongs with.
    pub origin: RuleId,
    pub alternatives: Alternatives,
}

/// The added rules that the `changed` rules reach, in the order of their first use.
pub fn collect(draft: &Draft, changed: &[(RuleId, Alternatives)]) -> Vec<AddedRule> {
    let mut names = Names::new(draft.source.grammar, draft.source.naming);
    let mut pending: Vec<_> =
        changed.iter().flat_map(|(rule, choice)| uses_in(draft, *rule, choice)).rev().collect();
    // A helper of another rule is named when that rule is reached, so that levels keep their order.
    let mut waiting = VecDeque::new();
    let (mut added, mut indices) = (Vec::<AddedRule>::new(), FxHashMap::<RuleId, usize>::default());
    while let Some(place) = pending.pop().or_else(|| waiting.pop_front()) {
        let id = place.rule;
        if draft.origin(id) != draft.origin(place.user) {
            waiting.push_back(Use { user: id, ..place });
        } else if let Some(purpose) = draft.purpose(id).filter(|_| !indices.contains_key(&id)) {
            let level = draft.level(id).and_then(|level| indices.get(&level));
            let stem = level.map_or(draft.name(id), |&index| &added[index].name);
            let name = names.fresh(stem, purpose, &descriptions(draft, &place, purpose));
            let alternatives = draft.definition(id).to_vec();
            indices.insert(id, added.len());
            pending.extend(uses_in(draft, id, &alternatives).into_iter().rev());
            added.push(AddedRule { id, name, origin: draft.origin(id), alternatives });
        }
    }
    added
}

/// A place where an added rule is used.
struct Use {
    rule: RuleId,
    user: RuleId,
    /// The last two symbols of the source grammar before it in its alternative, the nearest first.
    after: [Option<Symbol>; 2],
}

/// A tail comes first, so that it gets the first prime. Levels come last, below the helpers of their user.
fn uses_in(draft: &Draft, user: RuleId, choice: &[Sequence]) -> Vec<Use> {
    let mut uses = Vec::new();
    collect_uses(draft, user, choice, [None; 2], &mut uses);
    uses.sort_by_key(|place| match draft.purpose(place.rule) {
        Some(Purpose::Tail) => 0,
        Some(Purpose::Level) => 2,
        _ => 1,
    });
    uses
}

fn collect_uses(
    draft: &Draft,
    user: RuleId,
    choice: &[Sequence],
    before: [Option<Symbol>; 2],
    uses: &mut Vec<Use>,
) {
    for sequence in choice {
        let mut after = before;
        for term in sequence {
            match *term {
                Term::Symbol(Symbol::Nonterminal(rule)) if draft.is_added(rule) => {
                    uses.push(Use { rule, user, after })
                }
                Term::Symbol(symbol) => after = [Some(symbol), after[0]],
                Term::Group(ref group) => collect_uses(draft, user, &group.alternatives, after, uses),
            }
        }
    }
}

/// Phrases that say what an added rule is, the best first. There is at least one.
fn descriptions(draft: &Draft, place: &Use, purpose: Purpose) -> Vec<String> {
    const MAX_WORDS: usize = 3;
    /// A longer name is not worth what it says.
    const MAX_LENGTH: usize = 36;
    let words = |symbol: Option<Symbol>| {
        let symbol = symbol.filter(|symbol| symbol.nonterminal().is_none_or(|rule| !draft.is_added(rule)))?;
        let words = match symbol {
            Symbol::Nonterminal(rule) => english::words(draft.name(rule)),
            Symbol::Terminal(token) => english::words(&draft.source.grammar.terminal_name(token).text),
        };
        (!words.is_empty()).then(|| words[words.len().saturating_sub(MAX_WORDS)..].join(" "))
    };
    if let Some(description) = draft.description(place.rule) {
        return vec![description.into()];
    }
    let (word, first) = (purpose.word(), words(symbols_in(&draft.definition(place.rule)).first().copied()));
    let by_first = first.map(|first| format!("{first} {word}"));
    let repeats = draft.rule_is_nullable(place.rule)
        && rules_in(&draft.definition(place.rule)).any(|used| used == place.rule);
    match (purpose, words(place.after[0])) {
        (Purpose::Rest, _) if repeats => [Purpose::Tail.word().into()].into_iter().chain(by_first).collect(),
        (Purpose::Rest, Some(last)) => {
            let longer = words(place.after[1]).map(|earlier| format!("after {earlier} {last}"));
            let mut phrases: Vec<_> =
                [format!("after {last}")].into_iter().chain(longer).chain(by_first).collect();
            if draft.name(place.rule).len() + phrases[0].len() > MAX_LENGTH {
                phrases.insert(0, word.into());
            }
            phrases
        }
        _ => [word.into()].into_iter().chain(by_first).collect(),
    }
}
