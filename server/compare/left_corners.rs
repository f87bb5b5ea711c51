//! Describes each nonterminal by its left corners, in a way that has no left recursion.
//!
//! A corner `(X, ρ)` of `A` says that `A` derives `X ρ`. Together the corners give every non-empty
//! sentence of `A` as a non-empty sentence of some `X`, followed by a sentence of its `ρ`.
//!
//! A left-recursive component is solved with the left-corner transform (Rosenkrantz and Lewis, 1970).
//! For each pair of its members there is a new nonterminal `A/B`, which derives what can follow a `B`
//! at the left edge of an `A`:
//!
//!     E -> E + T | T      gives `E` the corner (T, E/E), where      E/E -> + T E/E | ε

use rustc_hash::{FxHashMap, FxHashSet};

use super::cfg::{Cfg, Norm, Norms};
use crate::analysis::for_each_component;
use crate::common::{Budget, Exhausted};
use crate::grammar::{PerRule, RuleId, Symbol};

pub struct LeftCorners {
    /// The given grammar, with the nonterminals `A/B` added.
    pub cfg: Cfg,
    pub norms: Norms,
    /// No nonterminal is a corner of itself, directly or indirectly.
    pub corners: PerRule<Vec<Corner>>,
    /// For `A/B`, the nonterminal `A/A`. Appending that does not change its language.
    pub absorbs: PerRule<Option<RuleId>>,
}

/// The symbol at `position` of a production. It is followed by the rest of the production and by `tail`.
#[derive(Clone, Copy)]
pub struct Corner {
    pub rule: RuleId,
    pub production: usize,
    pub position: usize,
    pub tail: Option<RuleId>,
}

impl LeftCorners {
    pub fn new(mut cfg: Cfg, budget: &mut Budget) -> Result<Self, Exhausted> {
        budget.spend(cfg.size())?;
        let (originals, norms) = (cfg.productions.len(), cfg.norms());
        let mut corners = PerRule::<Vec<Corner>>::new(originals);
        for rule in cfg.productions.ids() {
            corners[rule] = direct_corners(&cfg, &norms, rule);
        }
        let mut recursive = Vec::new();
        let edges = |rule| corners[rule].iter().filter_map(|corner| corner.symbol(&cfg).nonterminal());
        for_each_component(cfg.productions.ids(), edges, |members| {
            if members.len() > 1 || edges(members[0]).any(|corner| corner == members[0]) {
                recursive.push(members.to_vec());
            }
        });

        let mut absorbs = PerRule::default();
        for members in recursive {
            solve(&members, &mut cfg, &mut corners, &mut absorbs, budget)?;
        }
        let norms = cfg.norms();
        corners.grow(cfg.productions.len());
        absorbs.grow(cfg.productions.len());
        for tail in cfg.productions.ids().skip(originals) {
            corners[tail] = corners_of_tail(&cfg, &norms, tail, budget)?;
        }
        Ok(Self { cfg, norms, corners, absorbs })
    }
}

impl Corner {
    pub fn symbol(&self, cfg: &Cfg) -> Symbol {
        cfg.productions[self.rule][self.production][self.position]
    }

    pub fn rest<'a>(&self, cfg: &'a Cfg) -> &'a [Symbol] {
        &cfg.productions[self.rule][self.production][self.position + 1..]
    }
}

/// Each symbol that has only nullable symbols before it.
fn direct_corners(cfg: &Cfg, norms: &Norms, rule: RuleId) -> Vec<Corner> {
    let mut corners = Vec::new();
    for (production, symbols) in cfg.productions[rule].iter().enumerate() {
        for (position, &symbol) in symbols.iter().enumerate() {
            corners.push(Corner { rule, production, position, tail: None });
            if !Norm::of(&[symbol], norms).is_nullable() {
                break;
            }
        }
    }
    corners
}

/// Adds `A/B` for all members `A` and `B` of one component, and replaces the corners of each `A`.
fn solve(
    members: &[RuleId],
    cfg: &mut Cfg,
    corners: &mut PerRule<Vec<Corner>>,
    absorbs: &mut PerRule<Option<RuleId>>,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let all: Vec<_> = members.iter().flat_map(|&member| std::mem::take(&mut corners[member])).collect();
    for &goal in members {
        let tails: FxHashMap<_, _> = members.iter().map(|&member| (member, cfg.add(Vec::new()))).collect();
        absorbs.grow(cfg.productions.len());
        for &tail in tails.values() {
            absorbs[tail] = Some(tails[&goal]);
        }
        cfg.productions[tails[&goal]].push(Vec::new());
        for corner in &all {
            budget.spend(8 * (1 + corner.rest(cfg).len()))?;
            let tail = tails[&corner.rule];
            match corner.symbol(cfg).nonterminal().and_then(|member| tails.get(&member)) {
                // C -> B ρ gives A/B -> ρ A/C.
                Some(&inner) => {
                    let symbols = [corner.rest(cfg), &[tail.into()]].concat();
                    cfg.productions[inner].push(symbols);
                }
                // C -> X ρ, with X outside the component, gives A the corner (X, ρ A/C).
                None => corners[goal].push(Corner { tail: Some(tail), ..*corner }),
            }
        }
    }
    Ok(())
}

/// In `A/B -> ρ A/C` with a nullable `ρ`, the corner `A/C` could close a cycle. It is replaced by its own
/// corners, which is exact because nothing follows it.
fn corners_of_tail(
    cfg: &Cfg,
    norms: &Norms,
    tail: RuleId,
    budget: &mut Budget,
) -> Result<Vec<Corner>, Exhausted> {
    let (mut corners, mut pending, mut seen) = (Vec::new(), vec![tail], FxHashSet::from_iter([tail]));
    while let Some(rule) = pending.pop() {
        for corner in direct_corners(cfg, norms, rule) {
            budget.spend(4)?;
            match corner.symbol(cfg) {
                Symbol::Nonterminal(next) if corner.rest(cfg).is_empty() => {
                    if seen.insert(next) {
                        pending.push(next);
                    }
                }
                _ => corners.push(corner),
            }
        }
    }
    Ok(corners)
}
