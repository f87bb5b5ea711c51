//! How much lookahead one choice needs under `%lookahead *`, for a hover.

use super::description::ConflictDescriber;
use super::vocabulary::Vocabulary;
use crate::analysis::Conflict;
use crate::analysis::counterexamples::{CounterexampleFinder, RequiredLookahead};
use crate::document::Document;
use crate::grammar::RuleId;
use crate::ide::diagnostics::Sources;
use crate::ide::diagnostics::lookahead::{USUAL_MAX_K, keystroke_budget};
use crate::ide::wording;

/// The tables for a counterexample take time in proportion to the grammar.
const MAX_RULES: usize = 10_000;

/// A sentence or two, with symbols in backticks. `None` without `%lookahead *`, and for a rule without a choice.
pub fn lookahead_needed(document: &Document, choice: RuleId) -> Option<String> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    if !grammar.directives.is_adaptive
        || grammar.productions(choice).len() < 2
        || analysis.has_forbidden_left_recursion(grammar, choice)
    {
        return None;
    }
    let is_loop = analysis.left_recursive_group(choice).is_some();
    let mut text = match analysis.conflicts_among(grammar, [choice].into_iter()).pop() {
        Some(conflict) => for_conflict(document, &conflict),
        None if !is_loop && analysis.contested_tokens(choice).is_some() => {
            "This choice looks ahead as far as the input needs, and `%prefer` breaks a tie.".into()
        }
        None if is_loop => "One token decides how this rule starts.".into(),
        None => "One token decides this choice.".into(),
    };
    if is_loop {
        let contested = grammar.sorted(analysis.contested_operators(grammar, choice).iter());
        let tokens = wording::listed(contested.iter().map(|&token| wording::token(grammar, token)), 3, "or");
        text += &match contested.is_empty() {
            true => " After an operand, one token decides whether it continues.".into(),
            false => format!(" After an operand, it looks further than one token on {tokens}."),
        };
    }
    Some(text)
}

fn for_conflict(document: &Document, conflict: &Conflict) -> String {
    let (grammar, sources) = (document.grammar(), Sources::new(document));
    let verdict = if grammar.rule_capacity() > MAX_RULES {
        RequiredLookahead::OutOfBudget
    } else {
        let mut finder = CounterexampleFinder::new(grammar, document.analysis());
        finder
            .findings(std::slice::from_ref(conflict), 1, USUAL_MAX_K, &mut keystroke_budget())
            .remove(0)
            .verdict
    };
    match verdict {
        RequiredLookahead::DecidedBy(k) => format!("At most {k} tokens decide this choice."),
        RequiredLookahead::Ambiguous => {
            "This choice is ambiguous, so no number of tokens always decides it.".into()
        }
        RequiredLookahead::OutOfBudget => "This choice needs more than one token.".into(),
        RequiredLookahead::Pumped(pump) => {
            let reason = ConflictDescriber::new(&sources, &Vocabulary::new(grammar), conflict).pump(&pump);
            format!("This choice can need any number of tokens: {reason}.")
        }
        RequiredLookahead::Beyond(_) => format!("This choice can need more than {USUAL_MAX_K} tokens."),
    }
}
