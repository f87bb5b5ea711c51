//! What can be known of a grammar: nullable, FIRST, FOLLOW, the table, conflicts, and why.
//!
//! [`Analysis`] holds the cheap facts and keeps them true across edits. Analysing from scratch is the
//! same code with every rule marked as changed. The dear questions are functions in the submodules,
//! and take a `Budget`.

mod components;
mod conflicts;
pub mod counterexamples;
mod derivable;
mod inclusions;
mod left_recursion;
pub mod lookahead;
pub mod provenance;
mod reachable;
mod sets;
mod table;
mod token_set;

pub use components::for_each_component;
pub use conflicts::{Conflict, ConflictKind};
pub use left_recursion::Corner;
pub use table::Cell;
pub use token_set::TokenSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{Changes, Grammar, RuleId};
use derivable::{Derivable, Goal};
use inclusions::Inclusions;
use left_recursion::LeftRecursion;
use reachable::Reachable;
use sets::Rests;

#[derive(Clone, Debug)]
pub struct Analysis {
    nullable: Derivable,
    productive: Derivable,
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
        let mut analysis = Self {
            nullable: Derivable::new(Goal::Empty),
            productive: Derivable::new(Goal::AnySentence),
            reachable: Reachable::default(),
            first: Inclusions::default(),
            follow: Inclusions::default(),
            left_recursion: LeftRecursion::default(),
            contested: FxHashMap::default(),
            unproductive: FxHashSet::default(),
            unreachable: FxHashSet::default(),
        };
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

    /// Never holds ε: [`Self::is_nullable`] says that.
    pub fn first(&self, rule: RuleId) -> &TokenSet {
        self.first.set(rule)
    }

    pub fn follow(&self, rule: RuleId) -> &TokenSet {
        self.follow.set(rule)
    }

    /// The named rules that derive no sentence, in no set order.
    pub fn unproductive_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.unproductive.iter().copied()
    }

    /// The named rules that no start symbol reaches, in no set order.
    pub fn unreachable_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.unreachable.iter().copied()
    }

    /// Follows an edit of the grammar, and any change of its start symbols. Each fact is worked out
    /// again only for the rules where something that it rests on came out different.
    pub fn update(&mut self, grammar: &Grammar, changes: &Changes) {
        let changed = &changes.rules[..];
        let users = |rules: &[RuleId]| distinct(rules.iter().flat_map(|&rule| users_of(grammar, rule)));

        let moved_starts = self.reachable.set_starts(grammar);
        let new_reach = self.reachable.update(grammar, changes, &moved_starts);
        let new_productive = self.productive.update(grammar, changed);
        for &rule in changed.iter().chain(&new_reach).chain(&new_productive) {
            self.check_usefulness(grammar, rule);
        }

        let new_nullable = self.nullable.update(grammar, changed);
        let new_corners = distinct(changed.iter().copied().chain(users(&new_nullable)));
        let mut first = std::mem::take(&mut self.first);
        let new_first =
            first.update(grammar.rule_capacity(), &new_corners, |rule| self.first_equation(grammar, rule));
        self.left_recursion.update(grammar, &first, &new_corners);
        self.first = first;

        let new_neighbours = distinct([&new_corners[..], &new_reach, &users(&new_first)].concat());
        let followed = new_neighbours.iter().flat_map(|&rule| grammar.rules_in(rule));
        let followed = distinct(followed.chain([&changes.released[..], &new_reach, &moved_starts].concat()));
        let (mut follow, mut rests) = (std::mem::take(&mut self.follow), Rests::default());
        let new_follow = follow.update(grammar.rule_capacity(), &followed, |rule| {
            self.follow_equation(grammar, rule, &mut rests)
        });
        self.follow = follow;

        let new_predictions = new_first.iter().flat_map(|&rule| self.first.dependents(rule));
        let new_endings = new_follow.iter().filter(|&&rule| self.is_nullable(rule));
        for rule in distinct(new_corners.iter().chain(new_predictions).chain(new_endings).copied()) {
            self.check_choice(grammar, rule);
        }
    }

    fn check_usefulness(&mut self, grammar: &Grammar, rule: RuleId) {
        let verdicts = [
            (self.productive.holds(rule), &mut self.unproductive),
            (self.reachable.holds(rule), &mut self.unreachable),
        ];
        for (holds, failures) in verdicts {
            if holds || !grammar.is_named(rule) {
                failures.remove(&rule);
            } else {
                failures.insert(rule);
            }
        }
    }
}

fn users_of(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = RuleId> + '_ {
    grammar.uses(rule.into()).iter().map(|place| place.rule)
}

fn distinct(rules: impl IntoIterator<Item = RuleId>) -> Vec<RuleId> {
    let mut rules: Vec<_> = rules.into_iter().collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}
