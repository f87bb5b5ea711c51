//! Recognises an assignment in conflict with an expression, and spells the usual wider rule for it.
//!
//!     stmt : place '=' expr ';' | expr ';' ;      becomes      stmt : expr ('=' expr)? ';' ;

use super::description::ConflictDescriber;
use crate::analysis::TokenSet;
use crate::grammar::{Matcher, Symbol};
use crate::ide::wording;

const SIGNS: [&str; 4] = ["=", ":=", "<-", "←"];

/// The wider alternative in backticks, if one of the two productions assigns and the other is an expression.
pub fn wider_rule(describer: &ConflictDescriber<'_>, [ours, theirs]: [usize; 2]) -> Option<String> {
    merge(describer, ours, theirs).or_else(|| merge(describer, theirs, ours))
}

fn merge(describer: &ConflictDescriber<'_>, assignment: usize, expression: usize) -> Option<String> {
    let ConflictDescriber { grammar, document, conflict, source, .. } = describer;
    let written = |production| grammar.written_alternatives(conflict.rule).nth(production);
    let ((head, suffix), symbols) = (written(expression)?.split_first()?, written(assignment)?);
    let operand = head.nonterminal()?;
    let is_same = |&(&ours, &theirs): &(&Symbol, &Symbol)| grammar.term(ours) == grammar.term(theirs);
    let shared = symbols.iter().rev().zip(suffix.iter().rev()).take_while(is_same).count();
    let end = symbols.len() - shared;
    let first = |position: usize| document.analysis().first_of(&symbols[position..=position]);
    let sign = (1..end.saturating_sub(1)).find(|&position| has_sign(describer, &first(position)))?;
    // Every left side must at least start like an expression.
    if shared < suffix.len()
        || symbols[0] == operand.into()
        || !first(0).is_subset(document.analysis().first(operand))
    {
        return None;
    }
    let (assignment, expression) = (&source.productions[assignment], &source.productions[expression]);
    let tail = document.slice(assignment.symbols[sign].start..assignment.symbols[end - 1].end);
    let suffix = document.slice(expression.symbols[0].end..expression.range.end);
    Some(wording::code(&format!("{} ({tail})?{suffix}", document.slice(expression.symbols[0].clone()))))
}

fn has_sign(describer: &ConflictDescriber<'_>, tokens: &TokenSet) -> bool {
    let grammar = describer.grammar;
    let named = SIGNS.iter().filter_map(|sign| grammar.terminal_labelled(sign));
    let spelled = grammar.directives.tokens.iter().filter_map(|token| match &token.matcher {
        Some(Matcher::Spelling(text)) if SIGNS.contains(&text.as_str()) => Some(token.terminal),
        _ => None,
    });
    named.chain(spelled).any(|sign| tokens.contains(sign))
}
