//! Proves that the `%prefer` lines of a grammar lose no sentence.
//!
//! A predictive parser never takes the productions that `%prefer` overrules, so it may accept less than
//! the rules derive. It loses nothing if, on each such token, the winner can derive whatever a loser can:
//!
//! - What a loser derives after the token, the winner derives too.
//! - If a loser is empty, the token is read by something that follows the rule. Whatever that derives
//!   after the token, the winner can derive in its place. This is the case of the dangling `else`.

use rustc_hash::FxHashSet;

use super::bisimulation::{self, Equality};
use super::cfg::Cfg;
use super::forms::{Form, Forms};
use crate::analysis::TokenSet;
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, TerminalId};
use crate::run::Runner;

/// False only if the parser is sure to accept exactly what the rules derive.
pub fn may_lose_sentences(runner: &Runner, budget: &mut Budget) -> bool {
    is_applied(runner) && loses_nothing(runner, budget) != Ok(true)
}

/// Only the predictive engine follows `%prefer`. Under `%lookahead *` it only picks among trees.
pub fn is_applied(runner: &Runner) -> bool {
    let directives = &runner.grammar.directives;
    !directives.preferences.is_empty() && !directives.is_adaptive && runner.plan().is_ok()
}

/// The tokens that `%prefer` names for a rule or the rule that owns it.
pub fn preferred_tokens(runner: &Runner, rule: RuleId) -> TokenSet {
    let (preferences, owner) = (runner.grammar.directives.preferences.iter(), runner.grammar.owner(rule));
    preferences.filter(|preference| preference.rule == owner).map(|preference| preference.token).collect()
}

fn loses_nothing(runner: &Runner, budget: &mut Budget) -> Result<bool, Exhausted> {
    let Runner { grammar, analysis, .. } = runner;
    let rules: Vec<_> = grammar.rules().filter(|&rule| analysis.is_reachable(rule)).collect();
    if rules.iter().any(|&rule| !analysis.is_productive(rule)) {
        return Ok(false);
    }
    let mut cfg = Cfg::of(grammar, &|_| true);
    cfg.remove_unproductive();
    let mut checker = Checker { runner, forms: Forms::new(cfg, budget)?, budget };
    for rule in rules {
        checker.budget.spend(grammar.directives.preferences.len())?;
        for cell in analysis.row(grammar, rule, Some(&preferred_tokens(runner, rule))) {
            if let Some(winner) = cell.preferred
                && !checker.winner_covers(rule, cell.word[0], winner, &cell.productions)?
            {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

struct Checker<'a> {
    runner: &'a Runner<'a>,
    forms: Forms,
    budget: &'a mut Budget,
}

impl Checker<'_> {
    fn winner_covers(
        &mut self,
        rule: RuleId,
        token: TerminalId,
        winner: usize,
        overlapping: &[usize],
    ) -> Result<bool, Exhausted> {
        let Runner { grammar, analysis, lexicon, .. } = self.runner;
        if lexicon.is_end(token) {
            // Without markers, all these productions are nullable, and it does not matter which one is taken.
            return Ok(lexicon.ends().iter().all(|end| grammar.uses(end.into()).is_empty()));
        }
        let winner = self.forms.of_symbols(&grammar.productions(rule)[winner]);
        let kept = self.forms.derivative(winner, token, self.budget)?;
        for &production in overlapping {
            let loser = self.forms.of_symbols(&grammar.productions(rule)[production]);
            if !self.includes(kept, loser, token)? {
                return Ok(false);
            }
        }
        if !analysis.is_nullable(rule) || self.forms.is_nullable(winner) {
            return Ok(true);
        }

        // Visit each rest of a production that can come next after the rule.
        let (mut pending, mut seen) = (vec![rule], FxHashSet::from_iter([rule]));
        while let Some(rule) = pending.pop() {
            for &used in grammar.uses(rule.into()).iter().filter(|used| analysis.is_reachable(used.rule)) {
                let rest = self.forms.of_symbols(grammar.around(used).1);
                let instead = self.forms.concat(kept, rest);
                if !self.includes(instead, rest, token)? {
                    return Ok(false);
                }
                if self.forms.is_nullable(rest) && seen.insert(used.rule) {
                    pending.push(used.rule);
                }
            }
        }
        Ok(true)
    }

    /// Whether `larger` provably derives all that `form` derives after `token`.
    fn includes(&mut self, larger: Form, form: Form, token: TerminalId) -> Result<bool, Exhausted> {
        let smaller = self.forms.derivative(form, token, self.budget)?;
        let union = self.forms.union(vec![smaller, larger], self.budget)?;
        Ok(matches!(bisimulation::prove(&mut self.forms, [union, larger], self.budget)?, Equality::Proved))
    }
}
