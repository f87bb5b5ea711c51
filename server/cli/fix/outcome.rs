//! The last words of `llgram fix`: whether it finished, what remains, and what to do then.

use crate::cli::output::{self, Status};
use crate::cli::source::Source;
use crate::common::Cancellation;
use crate::ide::assists::summary;
use crate::ide::diagnostics::{Code, Diagnostic};
use crate::ide::{self, wording};
use crate::rewrite::{Refusal, Request, Rewrite};

const KEEP_RULES: &str = "`llgram fix --keep-rules`";

/// `drawback` says if the grammar grew much, or lost several rules.
pub fn report(result: &Source, request: &Request, rewrite: &Rewrite, drawback: Option<String>) -> Status {
    let (grammar, analysis) = (result.document.grammar(), result.document.analysis());
    let is_productive = analysis.unproductive_rules().next().is_none();
    let when = if rewrite.is_empty() { "already" } else { "now" };
    let (is_finished, outcome) = match request {
        Request::MakeLl1 => {
            (is_productive && analysis.is_ll1(grammar), format!("The grammar is LL(1) {when}"))
        }
        Request::KeepRules => (
            is_productive
                && rewrite.refusals.is_empty()
                && analysis.forbidden_left_recursion(grammar).is_empty(),
            format!("The grammar {} {when}", summary::lookahead_class(&result.document)),
        ),
        Request::Factor(..) => (rewrite.refusals.is_empty(), "Found no common prefix to factor".into()),
        _ => (analysis.left_recursive_groups().is_empty(), "The grammar has no left recursion".into()),
    };
    let is_search = matches!(request, Request::MakeLl1 | Request::KeepRules);
    match drawback {
        Some(drawback) if is_finished && *request == Request::MakeLl1 => {
            output::note(format!(
                "{outcome}, but {drawback}. {KEEP_RULES} gives a parser with fewer changes"
            ));
        }
        _ => {
            if is_finished && (is_search || rewrite.is_empty()) {
                output::note(outcome);
            }
            if let Some(drawback) = drawback {
                output::note(format!("Note that {}", drawback.replacen("it", "the grammar", 1)));
            }
        }
    }
    if is_finished {
        return Status::Fine;
    }
    if is_search {
        report_errors(
            result,
            *request == Request::MakeLl1 && is_productive && !rewrite.refusals.contains(&Refusal::Unwritable),
        );
    } else if matches!(request, Request::RemoveLeftRecursionInOrder(_)) && rewrite.refusals.is_empty() {
        output::note(
            "Left recursion remains, hidden behind ε or in a group, where the textbook's method misses it.",
        );
        output::note("Without --order, it is removed there too");
    }
    Status::Faulty
}

fn report_errors(result: &Source, advises_keep_rules: bool) {
    const MAX_SHOWN: usize = 10;
    let mut remaining = ide::full_diagnostics(&result.document, MAX_SHOWN, &Cancellation::default());
    let is_wanted =
        |code: Code| code.is_conflict() || matches!(code, Code::LeftRecursion | Code::Unproductive);
    remaining.shown.retain(|diagnostic| is_wanted(diagnostic.code));
    remaining.omitted.retain(|&code, _| is_wanted(code));
    let count = remaining.count(is_wanted);
    if count == 0 {
        let class = summary::lookahead_class(&result.document);
        return output::note(format!("Could not make the grammar LL(1); it {class}, as it declares"));
    }
    output::note(format!("Could not finish: {} left\n", wording::counted(count, "error")));
    for diagnostic in &mut remaining.shown {
        drop_advice_to_factor(diagnostic);
    }
    result.report(&remaining);
    if advises_keep_rules {
        if let Some(advice) = summary::token_advice(&result.document) {
            output::note(format!("{advice}."));
        }
        output::note(format!(
            "The language may have no LL(1) grammar. {KEEP_RULES} gives a parser anyway, with `%prefer` or more lookahead."
        ));
    }
}

/// Factoring is what has just failed.
fn drop_advice_to_factor(diagnostic: &mut Diagnostic) {
    diagnostic.notes.retain(|note| !(note.starts_with("help:") && note.contains("factor out")));
    if let Some(first) = diagnostic.notes.iter_mut().find(|note| note.starts_with("help:")) {
        *first = first.replacen("help: or, ", "help: ", 1).replacen("help: or ", "help: ", 1);
    }
}
