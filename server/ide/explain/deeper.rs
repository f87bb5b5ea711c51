//! Checks a file as full LL(N) under `%lookahead N`.
//!
//! A keystroke gets a small budget, which settles any ordinary grammar. A choice that it leaves open
//! is not reported until the background work has looked, so a sound grammar never flashes an error.

use crate::analysis::Conflict;
use crate::analysis::counterexamples::share_out_twice;
use crate::analysis::lookahead::Lookahead;
use crate::common::{Budget, Cancellation, Exhausted};
use crate::document::Document;
use crate::grammar::{Preference, Symbol};
use crate::ide::diagnostics::{Code, Diagnostic, Diagnostics, Sources, describe_conflict};
use crate::ide::wording;
use crate::syntax::DirectiveKind;

/// A few milliseconds.
const STEPS_FOR_A_KEYSTROKE: u64 = 300_000;

/// The conflicts to report at the file's `%lookahead`. This runs on every edit, so it must be cheap.
pub fn open_conflicts(document: &Document) -> Vec<Conflict> {
    let conflicts = document.analysis().conflicts(document.grammar());
    if document.grammar().directives.lookahead == 1 {
        return conflicts;
    }
    deepen_quickly(document, &conflicts).into_iter().flatten().flatten().collect()
}

/// Warnings for each `%prefer` whose conflict the file's `%lookahead` has settled already. Cheap.
pub fn needless_preferences(document: &Document) -> Vec<Diagnostic> {
    check_preferences(document, &mut keystroke_budget())
}

/// Adds what the two functions above had no time for.
pub(super) fn complete(sources: &Sources<'_>, diagnostics: &mut Diagnostics, budget: &mut Budget) {
    let document = sources.document;
    let k = document.grammar().directives.lookahead;
    if k == 1 {
        return;
    }
    let conflicts = document.analysis().conflicts(document.grammar());
    let quick = deepen_quickly(document, &conflicts);
    let undecided = conflicts.into_iter().zip(quick).filter(|(_, quick)| quick.is_err());
    let undecided: Vec<_> = undecided
        .map(|(conflict, _)| conflict)
        .filter(|conflict| !document.is_broken(conflict.rule))
        .collect();

    let mut more = budget.share(budget.remaining() / 8, |budget| check_preferences(document, budget));
    let quick = needless_preferences(document);
    more.retain(|late| quick.iter().all(|early| early.range != late.range));
    let mut lookahead = Lookahead::new(document.grammar(), document.analysis());
    let outcomes = share_out_twice(&undecided, u64::MAX, budget, |conflict, budget| {
        lookahead.deepen(conflict, k, budget)
    });
    for (conflict, outcome) in undecided.iter().zip(outcomes) {
        match outcome {
            Ok(left) => more.extend(left.map(|deep| describe_conflict(sources, deep.conflict))),
            Err(Exhausted) => more.push(out_of_budget(sources, conflict, k)),
        }
    }
    diagnostics.merge(more, usize::MAX);
}

pub(super) fn keystroke_budget() -> Budget {
    Budget::new(STEPS_FOR_A_KEYSTROKE, &Cancellation::default())
}

/// What the file's `%lookahead` leaves of each conflict, where a keystroke is enough to know all of it.
pub(super) fn deepen_quickly(
    document: &Document,
    conflicts: &[Conflict],
) -> Vec<Result<Option<Conflict>, Exhausted>> {
    let mut lookahead = Lookahead::new(document.grammar(), document.analysis());
    let k = document.grammar().directives.lookahead;
    share_out_twice(conflicts, u64::MAX, &mut keystroke_budget(), |conflict, budget| {
        let left = lookahead.deepen(conflict, k, budget)?;
        // Part of a conflict would change on the screen when the rest arrives.
        budget.spend(1)?;
        Ok(left.map(|deep| deep.conflict))
    })
}

fn out_of_budget(sources: &Sources<'_>, conflict: &Conflict, k: usize) -> Diagnostic {
    let name = sources.document.grammar().name(conflict.rule);
    let message = format!("too many words clash in {} to check it as LL({k})", wording::code(name));
    Diagnostic::new(Code::Limit, sources.choice(conflict.rule).range.clone(), message)
        .in_rule(name)
        .with_help("factor out what its alternatives share, or lower `%lookahead`")
}

fn check_preferences(document: &Document, budget: &mut Budget) -> Vec<Diagnostic> {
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
    // One that settles nothing even on one token has its warning already.
    let is_needless = share_out_twice(&written, u64::MAX, budget, |&(preference, _), budget| {
        Ok(lookahead.needs(preference, 1, budget)? && !lookahead.needs(preference, k, budget)?)
    });
    let needless = written.into_iter().zip(is_needless).filter(|(_, is_needless)| *is_needless == Ok(true));
    let warn = |((Preference { rule, token }, range), _)| {
        let (name, token) = (wording::code(grammar.name(rule)), wording::token(grammar, token));
        let message =
            format!("this `%prefer` settles nothing: {k} tokens of lookahead decide {name} on {token}");
        Diagnostic::new(Code::UnusedPrefer, range, message).in_rule(grammar.name(rule))
    };
    needless.map(warn).collect()
}
