//! Assist: make the whole grammar LL(1), or as near as the search gets.
//!
//!     E -> E + T | T              becomes      E  -> T E'
//!     T -> int | int * T                       E' -> + T E' | ε
//!                                              T  -> int T'
//!                                              T' -> * T | ε

use rustc_hash::FxHashSet;

use super::context::{AssistContext, expensive, notes, run};
use super::left_factor::any_overlap;
use crate::document::Document;
use crate::grammar::{Preference, RuleId};
use crate::ide::assist::{Assist, AssistKind, Outcome, Progress};
use crate::ide::diagnostics::Code;
use crate::ide::wording;
use crate::rewrite::Request;
use crate::syntax::TextEdit;

/// The edits, and notes with the steps and with what remains. An LL(1) grammar gets no edit.
pub fn make_ll1(document: &Document, progress: &mut Progress<'_>) -> Result<Outcome, String> {
    if document.tree().remarkable_items().any(|item| !item.errors.is_empty()) {
        return Err("the file has a syntax error; fix that first".into());
    }
    let splice = run(document, &Request::MakeLl1, progress).map_err(|refusal| refusal.to_string())?;
    let mut notes = notes(splice.rewrite.steps, &splice.rewrite.refusals);
    notes.push(match &splice.edits[..] {
        [] => summary(document),
        edits => summary(&Document::new(&TextEdit::apply_all(edits, &document.text()))),
    });
    Ok(Outcome { edits: splice.edits, notes })
}

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let document = context.document;
    let code = if context.is_left_recursive() {
        Some(Code::LeftRecursion).filter(|_| document.analysis().is_productive(context.rule))
    } else {
        first_open_choice(document, context.choices()).map(|choice| conflict_code(document, choice))
    };
    if let Some(code) = code {
        let fix = context.fix("Make the grammar LL(1) (trees may change)".into(), code, Request::MakeLl1);
        assists.push(expensive(Assist {
            kind: AssistKind::MakeLl1,
            work: Box::new(|progress| if_it_helps(document, progress)),
            ..fix
        }));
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

/// A choice with a conflict that no `%prefer` resolves. Listing all conflicts would visit the whole grammar.
fn first_open_choice(document: &Document, mut choices: impl Iterator<Item = RuleId>) -> Option<RuleId> {
    let grammar = document.grammar();
    let resolved: FxHashSet<_> = grammar.directives.preferences.iter().collect();
    choices.find(|&choice| {
        let is_open = |token| !resolved.contains(&Preference { rule: grammar.owner(choice), token });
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

fn summary(document: &Document) -> String {
    const MAX_RULES: usize = 5;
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
    format!("Conflicts remain in {}", wording::listed(names, MAX_RULES, "and"))
}
