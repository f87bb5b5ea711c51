//! The choices that one token of lookahead cannot decide.

use rustc_hash::FxHashMap;

use super::{Analysis, TokenSet};
use crate::grammar::{Grammar, Production, RuleId, TerminalId};

/// All the overlaps of one choice, which is a named rule or a helper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub rule: RuleId,
    pub kind: ConflictKind,
    /// The tokens that predict two productions.
    pub tokens: TokenSet,
    /// The productions that one of those tokens predicts.
    pub productions: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ConflictKind {
    /// Two productions can start with the same token.
    FirstFirst,
    /// Every overlap involves a production that is predicted by FOLLOW.
    FirstFollow,
}

impl Analysis {
    /// No left recursion, and no conflict that `%prefer` leaves unresolved.
    pub fn is_ll1(&self, grammar: &Grammar) -> bool {
        self.left_recursive_groups().is_empty() && self.conflicts(grammar).is_empty()
    }

    /// The conflicts to report, by rule id. Those that left recursion causes or `%prefer` resolves are left
    /// out.
    pub fn conflicts(&self, grammar: &Grammar) -> Vec<Conflict> {
        self.conflicts_among(grammar, self.contested.keys().copied())
    }

    /// The same for just these choices.
    pub fn conflicts_among(&self, grammar: &Grammar, choices: impl Iterator<Item = RuleId>) -> Vec<Conflict> {
        let hiding_prefixes = self.hiding_prefixes(grammar);
        let preferred = preferred_tokens(grammar);
        let open = choices.filter(|rule| self.contested.contains_key(rule)).filter_map(|rule| {
            let resolved = preferred.get(&grammar.owner(rule)).cloned().unwrap_or_default();
            let with_follow = !hiding_prefixes.contains(&rule) && self.left_recursive_group(rule).is_none();
            self.conflict(grammar, rule, &resolved, with_follow)
        });
        let mut conflicts: Vec<_> = open.collect();
        conflicts.sort_unstable_by_key(|conflict| conflict.rule);
        conflicts
    }

    /// The tokens whose cells in the row of `rule` hold two productions, for whatever reason.
    pub fn contested_tokens(&self, rule: RuleId) -> Option<&TokenSet> {
        self.contested.get(&rule)
    }

    pub fn is_contested(&self, rule: RuleId, token: TerminalId) -> bool {
        self.contested.get(&rule).is_some_and(|tokens| tokens.contains(token))
    }

    pub(super) fn update_contested(&mut self, grammar: &Grammar, rule: RuleId) {
        let productions = grammar.productions(rule);
        let contested = match productions {
            [] | [_] => TokenSet::default(),
            _ => TokenSet::in_several(productions.iter().map(|symbols| self.predict(rule, symbols))),
        };
        if contested.is_empty() {
            self.contested.remove(&rule);
        } else {
            self.contested.insert(rule, contested);
        }
    }

    fn conflict(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        resolved: &TokenSet,
        with_follow: bool,
    ) -> Option<Conflict> {
        let candidates = || {
            let numbered = grammar.productions(rule).iter().enumerate();
            numbered.filter(|(_, symbols)| self.recursive_corner(rule, symbols).is_none())
        };
        let predict = |symbols: &Production| {
            if with_follow { self.predict(rule, symbols) } else { self.first_of(symbols) }
        };
        let predicted: Vec<_> = candidates().map(|(index, symbols)| (index, predict(symbols))).collect();
        let tokens = TokenSet::in_several(predicted.iter().map(|(_, set)| set)).difference(resolved);
        if tokens.is_empty() {
            return None;
        }
        let starts_twice =
            TokenSet::in_several(candidates().map(|(_, symbols)| self.first_of(symbols))).intersects(&tokens);
        let kind = if starts_twice { ConflictKind::FirstFirst } else { ConflictKind::FirstFollow };
        let productions =
            predicted.iter().filter(|(_, set)| set.intersects(&tokens)).map(|(index, _)| *index).collect();
        Some(Conflict { rule, kind, tokens, productions })
    }
}

fn preferred_tokens(grammar: &Grammar) -> FxHashMap<RuleId, TokenSet> {
    let mut preferred = FxHashMap::<_, TokenSet>::default();
    for preference in &grammar.directives.preferences {
        preferred.entry(preference.rule).or_default().insert(preference.token);
    }
    preferred
}
