//! Checks a file as full LL(N) under `%lookahead N`.
//!
//! A keystroke gets a small budget, which is enough for any ordinary grammar. A choice that needs more is
//! reported only by the background analysis, so a correct grammar never shows an error for a moment.

use super::certain::retain_certain;
use super::diagnostic::{Code, Diagnostic};
use crate::analysis::Conflict;
use crate::analysis::fair_budget::divide_and_retry;
use crate::analysis::lookahead::{Lookahead, MAX_LOOKAHEAD};
use crate::common::{Budget, Cancellation, Exhausted};
use crate::document::Document;
use crate::grammar::{Grammar, Preference, Symbol};
use crate::ide::wording;
use crate::syntax::DirectiveKind;

/// How many tokens of lookahead are tried, unless the user says otherwise.
pub const USUAL_MAX_K: usize = 5;

/// A few milliseconds.
const STEPS_FOR_A_KEYSTROKE: u64 = 300_000;

/// The conflicts to report at the file's `%lookahead`. This runs on every edit, so it must be cheap.
pub fn open_conflicts(document: &Document) -> Vec<Conflict> {
    if document.grammar().directives.is_adaptive {
        return Vec::new();
    }
    let conflicts = ll1_conflicts(document);
    if document.grammar().directives.lookahead == 1 {
        return conflicts;
    }
    deepen_quickly(document, &conflicts).into_iter().flatten().flatten().collect()
}

pub(super) fn ll1_conflicts(document: &Document) -> Vec<Conflict> {
    let mut conflicts = document.analysis().conflicts(document.grammar());
    retain_certain(document, &mut conflicts, |conflict| conflict.rule);
    conflicts
}

/// The greatest k that advice tries for a conflict.
pub fn max_k(grammar: &Grammar) -> usize {
    (grammar.directives.lookahead + 2).clamp(USUAL_MAX_K, MAX_LOOKAHEAD)
}

pub fn keystroke_budget() -> Budget {
    Budget::new(STEPS_FOR_A_KEYSTROKE, &Cancellation::default())
}

/// What remains of each conflict at the file's `%lookahead`, if the keystroke budget finds all of it.
pub fn deepen_quickly(
    document: &Document,
    conflicts: &[Conflict],
) -> Vec<Result<Option<Conflict>, Exhausted>> {
    let mut lookahead = Lookahead::new(document.grammar(), document.analysis());
    let k = document.grammar().directives.lookahead;
    divide_and_retry(conflicts, u64::MAX, &mut keystroke_budget(), |conflict, budget| {
        let left = lookahead.deepen(conflict, k, budget)?;
        // Fail if the budget ended: a partial conflict would change on screen when the rest arrives.
        budget.spend(1)?;
        Ok(left.map(|deep| deep.conflict))
    })
}

/// Warnings for each `%prefer` on a choice that the file's `%lookahead` already decides.
pub(super) fn needless_preferences(document: &Document, budget: &mut Budget) -> Vec<Diagnostic> {
    let (grammar, k) = (document.grammar(), document.grammar().directives.lookahead);
    if k == 1 {
        return Vec::new();
    }
    let mut written = Vec::new();
    for item in document.tree().directives() {
        let [rule, tokens @ ..] = item.arguments_of(DirectiveKind::Prefer) else { continue };
        let Some(Symbol::Nonterminal(rule)) = document.symbol(item, *rule) else { continue };
        for &word in tokens {
            let token = document.symbol(item, word).and_then(Symbol::terminal);
            written.extend(token.map(|token| (Preference { rule, token }, item.range(word.span))));
        }
    }
    let mut lookahead = Lookahead::new(grammar, document.analysis());
    // A preference without even an LL(1) conflict already has a warning.
    let is_needless = divide_and_retry(&written, u64::MAX, budget, |&(preference, _), budget| {
        Ok(lookahead.needs(preference, 1, budget)? && !lookahead.needs(preference, k, budget)?)
    });
    let needless = written.into_iter().zip(is_needless).filter(|(_, is_needless)| *is_needless == Ok(true));
    let warn = |((Preference { rule, token }, range), _)| {
        let (name, token) = (wording::code(grammar.name(rule)), wording::token(grammar, token));
        let message =
            format!("this `%prefer` has no effect: {k} tokens of lookahead decide {name} on {token}");
        Diagnostic::new(Code::UnusedPrefer, range, message).in_rule(grammar.name(rule))
    };
    needless.map(warn).collect()
}
