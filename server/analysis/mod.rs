//! Grammar analysis: nullable, FIRST, FOLLOW, the parse table and conflicts.
//!
//! [`Analysis`] holds the cheap facts and updates them incrementally. Analysing from scratch is the same code
//! with every rule marked as changed. The expensive analyses are in the submodules, and take a `Budget`.

mod components;
mod conflicts;
pub mod counterexamples;
mod derivable;
pub mod fair_budget;
mod inclusions;
mod left_recursion;
pub mod lookahead;
mod operators;
pub mod provenance;
mod reachable;
mod sets;
mod table;
mod token_set;

pub use components::for_each_component;
pub use conflicts::{Conflict, ConflictKind};

pub use token_set::TokenSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Changes, Grammar, RuleId};
use derivable::Derivable;
use inclusions::Inclusions;
use left_recursion::LeftRecursion;
use reachable::Reachable;
use sets::SuffixCache;

#[derive(Clone, Debug, Default)]
pub struct Analysis {
    nullable: Derivable<false>,
    productive: Derivable<true>,
    reachable: Reachable,
    first: Inclusions,
    follow: Inclusions,
    left_recursion: LeftRecursion,
    /// For each rule that has any, the tokens that predict two of its productions.
    contested: FxHashMap<RuleId, TokenSet>,
    unproductive: FxHashSet<RuleId>,
    unreachable: FxHashSet<RuleId>,
}

impl Analysis {
    pub fn new(grammar: &Grammar) -> Self {
        let mut analysis = Self::default();
        analysis.update(grammar, &Changes { rules: grammar.rules().collect(), ..Changes::default() });
        analysis
    }

    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.nullable.holds(rule)
    }

    pub fn is_productive(&self, rule: RuleId) -> bool {
        self.productive.holds(rule)
    }

    pub fn is_reachable(&self, rule: RuleId) -> bool {
        self.reachable.holds(rule)
    }

    /// FIRST without ε. See [`Self::is_nullable`].
    pub fn first(&self, rule: RuleId) -> &TokenSet {
        self.first.set(rule)
    }

    pub fn follow(&self, rule: RuleId) -> &TokenSet {
        self.follow.set(rule)
    }

    /// The named rules that derive no sentence, in no particular order.
    pub fn unproductive_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.unproductive.iter().copied()
    }

    /// The named rules that no start symbol reaches, in no particular order.
    pub fn unreachable_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.unreachable.iter().copied()
    }

    /// Updates the analysis after an edit, including a change of start symbols. Each fact is recomputed only
    /// for the rules where one of its inputs changed.
    pub fn update(&mut self, grammar: &Grammar, changes: &Changes) {
        let changed = &changes.rules[..];
        let users = |rules: &[RuleId]| distinct(rules.iter().flat_map(|&rule| users_of(grammar, rule)));

        // Reachable and productive rules.
        let moved_starts = self.reachable.set_starts(grammar);
        let new_reach = self.reachable.update(grammar, changes, &moved_starts);
        let new_productive = self.productive.update(grammar, changed);
        for &rule in changed.iter().chain(&new_reach).chain(&new_productive) {
            self.update_useless(grammar, rule);
        }

        // Nullable decides the left corners, which decide FIRST and left recursion.
        let new_nullable = self.nullable.update(grammar, changed);
        let new_corners = distinct(changed.iter().copied().chain(users(&new_nullable)));
        let mut first = std::mem::take(&mut self.first);
        let new_first =
            first.update(grammar.rule_capacity(), &new_corners, |rule| self.first_equation(grammar, rule));
        self.left_recursion.update(grammar, &first, &new_corners);
        self.first = first;

        // FOLLOW changes for the symbols of productions where FIRST or nullable changed.
        let new_neighbours = distinct([&new_corners[..], &new_reach, &users(&new_first)].concat());
        let followed = new_neighbours.iter().flat_map(|&rule| grammar.rules_in(rule));
        let followed = distinct(followed.chain([&changes.released[..], &new_reach, &moved_starts].concat()));
        let (mut follow, mut suffixes) = (std::mem::take(&mut self.follow), SuffixCache::default());
        let new_follow = follow.update(grammar.rule_capacity(), &followed, |rule| {
            self.follow_equation(grammar, rule, &mut suffixes)
        });
        self.follow = follow;

        // Conflicts change where a PREDICT set did.
        let new_predictions = new_first.iter().flat_map(|&rule| self.first.dependents(rule));
        let new_nullable_follows = new_follow.iter().filter(|&&rule| self.is_nullable(rule));
        for rule in distinct(new_corners.iter().chain(new_predictions).chain(new_nullable_follows).copied()) {
            self.update_contested(grammar, rule);
        }
    }

    fn update_useless(&mut self, grammar: &Grammar, rule: RuleId) {
        let properties = [
            (self.productive.holds(rule), &mut self.unproductive),
            (self.reachable.holds(rule), &mut self.unreachable),
        ];
        for (holds, failures) in properties {
            if holds || !grammar.is_named(rule) {
                failures.remove(&rule);
            } else {
                failures.insert(rule);
            }
        }
    }
}

fn users_of(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = RuleId> + '_ {
    grammar.uses(rule.into()).iter().map(|site| site.rule)
}

fn distinct(rules: impl IntoIterator<Item = RuleId>) -> Vec<RuleId> {
    let mut rules: Vec<_> = rules.into_iter().collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}
