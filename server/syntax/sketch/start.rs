//! Finds the rule that is meant as the start, where the first one is not.

use rustc_hash::FxHashSet;

use super::{Confidence, Sketch, Suspect};
use crate::syntax::typos::{folded, is_typo};
use crate::syntax::{DirectiveKind, TokenKind};

const MAX_CANDIDATES: usize = 32;

impl Sketch<'_> {
    /// The rule that reaches clearly more than the first one does, if there is no `%start` line.
    pub fn likely_start(mut self) -> Option<Suspect> {
        const MIN_RULES_TO_BE_SURE: usize = 6;
        let directives = self.tree.directives();
        let has = |kind| directives.iter().any(|item| !item.arguments_of(kind).is_empty());
        (!has(DirectiveKind::Start) && !self.rules.is_empty() && self.reached(0).contains(&false))
            .then_some(())?;
        self.forgive_typos();

        let from_first = self.reached(0);
        let mut candidates: Vec<usize> = (0..self.rules.len()).filter(|&rule| !from_first[rule]).collect();
        if self.is_bottom_up() {
            candidates.reverse();
        }
        candidates.sort_by_key(|&rule| (!self.rules[rule].users.is_empty(), !self.is_named_as_start(rule)));
        let count = |reached: &[bool]| reached.iter().filter(|&&is_reached| is_reached).count();
        let ranked = candidates.into_iter().take(MAX_CANDIDATES).map(|rule| (self.reached(rule), rule));
        // A name such as `program` outweighs half as many rules again.
        let weight = |rule: usize| {
            if self.is_named_as_start(rule) && self.rules[rule].users.is_empty() { 3 } else { 2 }
        };
        let (reached, start) = ranked.rev().max_by_key(|(reached, rule)| weight(*rule) * count(reached))?;

        let (all, first, best) = (self.rules.len(), count(&from_first), count(&reached));
        let is_named = self.is_named_as_start(start);
        let is_evident = 3 * first <= all && (3 * best >= 2 * all || is_named)
            || is_named && reached[0] && 5 * best >= 4 * all;
        let is_first_a_root = self.rules[0].users.is_empty() && first > 2 && 4 * first > best;
        let confidence = match () {
            _ if best <= first
                || all < 3
                || 2 * best <= all && !(is_named && 3 * best > all)
                || !reached[0] && best < 2 * first + 2 =>
            {
                return None;
            }
            _ if self.is_named_as_start(0) => (2 * first < all).then_some(Confidence::Possible)?,
            _ if is_first_a_root && !is_named => Confidence::Possible,
            // A cycle of rules that a misspelt name has cut off.
            _ if !is_named && !self.rules[start].users.is_empty() && 3 * first >= 2 * all => {
                Confidence::Possible
            }
            // Whoever wrote tests has seen where the grammar starts.
            _ if is_evident
                && (all >= MIN_RULES_TO_BE_SURE || is_named && self.name(start).len() > 3)
                && !has(DirectiveKind::Accept) =>
            {
                Confidence::Sure
            }
            // One unused rule among the others is more likely a leftover.
            _ if best == first + 1 && start + 1 < all && !is_named => Confidence::Possible,
            _ => Confidence::Likely,
        };
        let item = self.rules[start].items[0];
        let uses = vec![item.range(item.item.rule()?.head.span)];
        Some(Suspect { name: self.name(start).into(), uses, confidence })
    }

    fn is_named_as_start(&self, rule: usize) -> bool {
        let name = self.name(rule).to_lowercase();
        matches!(name.trim_matches(['<', '>']), "s" | "root" | "script" | "document" | "source")
            || ["prog", "start", "goal", "unit", "file", "module", "程序"]
                .iter()
                .any(|part| name.contains(part))
    }

    /// Counts a misspelt name as a use of the rule that nothing else uses, so that a typo does not move the start.
    fn forgive_typos(&mut self) {
        let is_unused = |&rule: &usize| self.rules[rule].users.is_empty() && !self.is_named_as_start(rule);
        let unused = (1..self.rules.len()).filter(is_unused).take(MAX_CANDIDATES);
        let unused: Vec<_> = unused.map(|rule| (rule, self.name(rule))).collect();
        for user in 0..self.rules.len() {
            let mut terminals = FxHashSet::default();
            for &item in &self.rules[user].items {
                let names = item.item.tokens.iter().filter(|token| token.kind == TokenKind::Name);
                terminals.extend(
                    names.map(|&token| item.value(token)).filter(|name| !self.index.contains_key(name)),
                );
            }
            for (rule, name) in unused.iter().filter(|(rule, _)| *rule != user) {
                let is_meant = |word: &str| {
                    word.len().abs_diff(name.len()) <= 3
                        && (name.len() > 3 && folded(word).eq(folded(name)) || is_typo(word, name))
                };
                if terminals.iter().any(|word| is_meant(word)) {
                    self.rules[user].uses.push(*rule);
                    self.rules[*rule].users.push(user);
                }
            }
        }
    }

    /// Whether most rules are defined above their uses.
    fn is_bottom_up(&self) -> bool {
        let uses = || {
            self.rules
                .iter()
                .enumerate()
                .flat_map(|(user, rule)| rule.uses.iter().map(move |&used| (user, used)))
        };
        uses().filter(|(user, used)| used < user).count()
            > 2 * uses().filter(|(user, used)| used > user).count()
    }

    fn reached(&self, start: usize) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.rules.len()], vec![start]);
        while let Some(rule) = pending.pop() {
            if !std::mem::replace(&mut reached[rule], true) {
                pending.extend(&self.rules[rule].uses);
            }
        }
        reached
    }
}
