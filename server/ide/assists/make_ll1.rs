//! Assist: make the whole grammar LL(1), or as near as the search gets.
//!
//!     E -> E + T | T              becomes      E  -> T E'
//!     T -> int | int * T                       E' -> + T E' | ε
//!                                              T  -> int T'
//!                                              T' -> * T | ε

use super::{Assist, AssistKind, Code, Outcome, Place, Progress, dear, notes, run, wording};
use crate::analysis::ConflictKind;
use crate::document::Document;
use crate::grammar::RuleId;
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
    let conflict = || {
        let is_contested =
            place.choices().any(|choice| document.analysis().contested_tokens(choice).is_some());
        let conflicts = is_contested.then(|| document.analysis().conflicts(document.grammar()))?;
        conflicts.into_iter().find(|conflict| document.grammar().owner(conflict.rule) == place.rule)
    };
    let code = match place.is_left_recursive() {
        true => Some(Code::LeftRecursion).filter(|_| document.analysis().is_productive(place.rule)),
        false => conflict().map(|conflict| match conflict.kind {
            ConflictKind::FirstFirst => Code::FirstFirst,
            ConflictKind::FirstFollow => Code::FirstFollow,
        }),
    };
    if let Some(code) = code {
        let fix = place.fix("Make the grammar LL(1) (trees may change)".into(), code, Request::MakeLl1);
        assists.push(dear(Assist { work: Box::new(|progress| if_it_helps(document, progress)), ..fix }));
    }
}

/// A file that asks for more lookahead is not rewritten unasked, as on save.
pub(super) fn fix_all(document: &Document) -> Option<Assist<'_>> {
    let grammar = document.grammar();
    (grammar.directives.lookahead == 1 && !document.analysis().is_ll1(grammar)).then(|| Assist {
        title: "Make LL(1)".into(),
        kind: AssistKind::FixAll,
        is_preferred: false,
        mends: None,
        is_dear: true,
        work: Box::new(|progress| if_it_helps(document, progress)),
    })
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
