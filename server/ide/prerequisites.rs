//! Retries a fix for a conflict after removing the left recursion that blocks it.
//!
//!     stmt : ID '=' expr | expr ;      `expr` cannot be inlined into `stmt` while it
//!     expr : expr '+' ID | ID ;        starts with itself, so it is rewritten first.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::assist::{Assist, Outcome, Progress};
use super::diagnostics::Code;
use super::queries::assists_at;
use crate::document::Document;
use crate::grammar::RuleId;
use crate::syntax::TextEdit;

const MAX_PREREQUISITES: usize = 4;

/// Runs the assist called `title` in the rule at `offset`, after as few left recursions as it needs are
/// removed. Returns all the steps as one outcome, and the rules that had to go first.
pub fn retry(
    document: &Document,
    offset: usize,
    title: &str,
    progress: &mut Progress<'_>,
) -> Option<(Outcome, Vec<String>)> {
    let name = document.grammar().name(document.rule_of(document.tree().item_at(offset)?)?);
    let (mut rewritten, mut notes, mut prepared) = (None, Vec::new(), Vec::new());
    for _ in 0..MAX_PREREQUISITES {
        let current = rewritten.as_ref().unwrap_or(document);
        let blocker = left_recursive_corner(current, current.grammar().rule_named(name)?)?;
        let removes_recursion = |assist: &Assist<'_>| {
            assist.is_preferred && matches!(assist.fixes, Some((Code::LeftRecursion, _)))
        };
        let step = run_in_rule(current, blocker, &removes_recursion, progress)?;
        prepared.push(current.grammar().name(blocker).to_owned());
        notes.extend(step.notes);

        let next = Document::new(&TextEdit::apply_all(&step.edits, &current.text()));
        let rule = next.grammar().rule_named(name)?;
        if let Some(last) = run_in_rule(&next, rule, &|assist| assist.title == title, progress) {
            notes.extend(last.notes);
            let edit =
                TextEdit::minimal(0, &document.text(), &TextEdit::apply_all(&last.edits, &next.text()));
            return Some((Outcome { edits: vec![edit], notes }, prepared));
        }
        rewritten = Some(next);
    }
    None
}

fn run_in_rule(
    document: &Document,
    rule: RuleId,
    is_wanted: &dyn Fn(&Assist<'_>) -> bool,
    progress: &mut Progress<'_>,
) -> Option<Outcome> {
    let assist = assists_at(document, document.name_range(rule)).into_iter().find(is_wanted)?;
    (assist.work)(progress).ok().filter(|outcome| !outcome.edits.is_empty())
}

/// The nearest left-recursive rule among the left corners of `rule`, by breadth-first search.
fn left_recursive_corner(document: &Document, rule: RuleId) -> Option<RuleId> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let mut queue: VecDeque<_> = grammar.with_helpers(rule).collect();
    let mut seen: FxHashSet<_> = queue.iter().copied().collect();
    while let Some(corner) = queue.pop_front() {
        if analysis.left_recursive_group(corner).is_some() {
            return Some(grammar.owner(corner));
        }
        for production in grammar.productions(corner) {
            for next in production.iter().map_while(|symbol| symbol.nonterminal()) {
                if seen.insert(next) {
                    queue.push_back(next);
                }
                if !analysis.is_nullable(next) {
                    break;
                }
            }
        }
    }
    None
}
