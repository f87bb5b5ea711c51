//! Assists: make the whole grammar LL(1), or as near as the search gets; or make it parsable and keep its rules.
//!
//!     E -> E + T | T              becomes      E  -> T E'
//!     T -> int | int * T                       E' -> + T E' | ε
//!                                              T  -> int T'
//!                                              T' -> * T | ε

use rustc_hash::FxHashSet;

use super::context::{AssistContext, expensive, is_large, notes, run};
use super::left_factor::any_overlap;
use super::summary::{drawback, lookahead_class, remaining_rules};
use crate::document::Document;
use crate::grammar::{Preference, RuleId};
use crate::ide::assist::{Assist, AssistKind, Outcome, Progress};
use crate::ide::diagnostics::Code;
use crate::ide::wording;
use crate::rewrite::{Request, Rewrite};
use crate::syntax::TextEdit;

/// The edits, and notes with the steps and then the outcome. An LL(1) grammar gets no edit.
pub fn make_ll1(document: &Document, progress: &mut Progress<'_>) -> Result<Outcome, String> {
    rewrite_all(document, &Request::MakeLl1, progress, |result, rewrite| {
        let drawback = drawback(document.grammar(), result.grammar(), rewrite);
        match (remaining_rules(result), drawback) {
            (None, None) => "The grammar is LL(1)".into(),
            (None, Some(drawback)) => {
                format!("The grammar is LL(1), but {drawback}; “{KEEP_RULES}” changes less")
            }
            (Some(rules), drawback) => format!(
                "Conflicts remain in {rules}{}. The language may have no LL(1) grammar; “{KEEP_RULES}” needs none",
                drawback.map(|drawback| format!(", and {drawback}")).unwrap_or_default()
            ),
        }
    })
}

/// The same for the mildest changes that give a predictive parser.
pub fn keep_rules(document: &Document, progress: &mut Progress<'_>) -> Result<Outcome, String> {
    rewrite_all(document, &Request::KeepRules, progress, |result, _| {
        match result.analysis().forbidden_left_recursion(result.grammar()).first() {
            Some(group) => {
                format!("Left recursion remains in {}", wording::code(result.grammar().name(group[0])))
            }
            None => format!("The grammar {}, and has all its rules", lookahead_class(result)),
        }
    })
}

const KEEP_RULES: &str = "Make the grammar parsable, keeping its rules";

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let (document, is_adaptive) = (context.document, context.document.grammar().directives.is_adaptive);
    let code = if context.is_left_recursive() {
        Some(Code::LeftRecursion).filter(|_| document.analysis().is_productive(context.rule))
    } else {
        first_open_choice(document, context.choices()).map(|choice| conflict_code(document, choice))
    };
    let Some(code) = code else { return };
    let whole_grammar = |title: &str, kind, work: Repair| {
        let fix = context.fix(title.into(), code, Request::MakeLl1);
        expensive(Assist {
            kind,
            work: Box::new(move |progress| if_it_helps(work(document, progress)?)),
            ..fix
        })
    };
    assists.push(whole_grammar("Make the grammar LL(1) (trees may change)", AssistKind::MakeLl1, make_ll1));
    if is_adaptive && !document.analysis().has_forbidden_left_recursion(document.grammar(), context.rule) {
        return;
    }
    let make_ll1_will_do = !is_large(document) && document.make_ll1_will_do();
    // A small fix of just this rule is still the first thing to try.
    let is_preferred =
        !make_ll1_will_do && !assists.iter().any(|other| other.is_preferred && !other.is_expensive);
    if is_preferred {
        for other in assists.iter_mut() {
            other.is_preferred = false;
        }
    }
    assists.push(Assist { is_preferred, ..whole_grammar(KEEP_RULES, AssistKind::KeepRules, keep_rules) });
}

/// A file that asks for more lookahead is not rewritten unasked, as on save.
pub(super) fn fix_all(document: &Document) -> Option<Assist<'_>> {
    let grammar = document.grammar();
    let has_faults = || {
        first_open_choice(document, grammar.rules()).is_some()
            || !document.analysis().left_recursive_groups().is_empty()
    };
    (grammar.directives.lookahead == 1 && !grammar.directives.is_adaptive && has_faults()).then(|| Assist {
        title: "Make LL(1)".into(),
        kind: AssistKind::FixAll,
        is_preferred: false,
        fixes: None,
        is_expensive: true,
        work: Box::new(|progress| if_it_helps(make_ll1(document, progress)?)),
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

type Repair = fn(&Document, &mut Progress<'_>) -> Result<Outcome, String>;

/// The last note is the outcome in one line, which `summary` gives for the rewritten document.
fn rewrite_all(
    document: &Document,
    request: &Request,
    progress: &mut Progress<'_>,
    summary: impl Fn(&Document, &Rewrite) -> String,
) -> Result<Outcome, String> {
    if document.tree().remarkable_items().any(|item| !item.errors.is_empty()) {
        return Err("the file has a syntax error; fix that first".into());
    }
    let splice = run(document, request, progress).map_err(|refusal| refusal.to_string())?;
    let mut notes = notes(splice.rewrite.steps.clone(), &splice.rewrite.refusals);
    notes.push(match &splice.edits[..] {
        [] => summary(document, &splice.rewrite),
        edits => summary(&Document::new(&TextEdit::apply_all(edits, &document.text())), &splice.rewrite),
    });
    Ok(Outcome { edits: splice.edits, notes })
}

fn if_it_helps(outcome: Outcome) -> Result<Outcome, String> {
    if outcome.edits.is_empty() {
        Err(format!("no rewrite helps. {}", outcome.notes.join(". ")))
    } else {
        Ok(outcome)
    }
}
