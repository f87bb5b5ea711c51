//! Assist: make the whole grammar LL(1), or as near as the search gets.
//!
//!     E -> E + T | T              becomes      E  -> T E'
//!     T -> int | int * T                       E' -> + T E' | ε
//!                                              T  -> int T'
//!                                              T' -> * T | ε

use rustc_hash::FxHashSet;

use super::left_factor::any_overlap;
use super::{Assist, AssistKind, Code, Outcome, Place, Progress, dear, notes, run, wording};
use crate::document::Document;
use crate::grammar::{Preference, RuleId};
use crate::rewrite::Request;
use crate::syntax::TextEdit;

/// The edits, and notes with the steps and with what remains. An LL(1) grammar gets no edit.
pub fn make_ll1(document: &Document, progress: &mut Progress<'_>) -> Result<Outcome, String> {
    if document.tree().remarkable_items().any(|item| !item.errors.is_empty()) {
        return Err("the file has a syntax error; mend that first".into());
    }
    let splice = run(document, &Request::MakeLl1, progress).map_err(|refusal| refusal.to_string())?;
    let mut notes = notes(splice.rewrite.steps, &splice.rewrite.refusals);
    notes.push(match &splice.edits[..] {
        [] => verdict(document),
        edits => verdict(&Document::new(&TextEdit::apply_all(edits, &document.text()))),
    });
    Ok(Outcome { edits: splice.edits, notes })
}

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let document = place.document;
    let code = if place.is_left_recursive() {
        Some(Code::LeftRecursion).filter(|_| document.analysis().is_productive(place.rule))
    } else {
        first_open_choice(document, place.choices()).map(|choice| conflict_code(document, choice))
    };
    if let Some(code) = code {
        let fix = place.fix("Make the grammar LL(1) (trees may change)".into(), code, Request::MakeLl1);
        assists.push(dear(Assist { work: Box::new(|progress| if_it_helps(document, progress)), ..fix }));
    }
}

/// A file that asks for more lookahead is not rewritten unasked, as on save.
pub(super) fn fix_all(document: &Document) -> Option<Assist<'_>> {
    let grammar = document.grammar();
    let has_faults = || {
        first_open_choice(document, grammar.rules()).is_some()
            || !document.analysis().left_recursive_groups().is_empty()
    };
    (grammar.directives.lookahead == 1 && has_faults()).then(|| Assist {
        title: "Make LL(1)".into(),
        kind: AssistKind::FixAll,
        is_preferred: false,
        fixes: None,
        is_expensive: true,
        work: Box::new(|progress| if_it_helps(document, progress)),
    })
}

/// A choice with a clash that no `%prefer` settles. Listing all conflicts would cost the whole grammar.
fn first_open_choice(document: &Document, mut choices: impl Iterator<Item = RuleId>) -> Option<RuleId> {
    let grammar = document.grammar();
    let settled: FxHashSet<_> = grammar.directives.preferences.iter().collect();
    choices.find(|&choice| {
        let is_open = |token| !settled.contains(&Preference { rule: grammar.owner(choice), token });
        document.analysis().contested_tokens(choice).is_some_and(|tokens| tokens.iter().any(is_open))
    })
}

fn conflict_code(document: &Document, choice: RuleId) -> Code {
    let firsts =
        document.grammar().productions(choice).iter().map(|symbols| document.analysis().first_of(symbols));
    if any_overlap(firsts) { Code::FirstFirst } else { Code::FirstFollow }
}

fn if_it_helps(document: &Document, progress: &mut Progress) -> Result<Outcome, String> {
    let outcome = make_ll1(document, progress)?;
    if outcome.edits.is_empty() {
        Err(format!("no rewrite helps. {}", outcome.notes.join(". ")))
    } else {
        Ok(outcome)
    }
}

fn verdict(document: &Document) -> String {
    const MOST_RULES: usize = 5;
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let recursive = analysis.left_recursive_groups().into_iter().flatten().copied();
    let mut rules: Vec<RuleId> = recursive
        .chain(analysis.conflicts(grammar).iter().map(|conflict| conflict.rule))
        .map(|rule| grammar.owner(rule))
        .collect();
    rules.sort_by_cached_key(|&rule| document.name_range(rule).start);
    rules.dedup();
    if rules.is_empty() {
        return "The grammar is LL(1)".into();
    }
    let names = rules.into_iter().map(|rule| wording::code(grammar.name(rule)));
    format!("Conflicts remain in {}", wording::listed(names, MOST_RULES, "and"))
}
