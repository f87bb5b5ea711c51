//! The outcome of a whole-grammar rewrite in one line, and what to do if it is not what was hoped for.

use crate::document::Document;
use crate::grammar::{Grammar, RuleId};
use crate::ide::wording;
use crate::rewrite::{Rewrite, growth};

/// What a predictive parser needs for a grammar that has no error left.
pub fn lookahead_class(document: &Document) -> String {
    let grammar = document.grammar();
    match &*grammar.directives.lookahead_label() {
        _ if document.analysis().is_ll1(grammar) => "is LL(1)".into(),
        "*" => "runs with `%lookahead *`".into(),
        k => format!("is LL({k})"),
    }
}

/// Says so if a grammar has grown by half, or has lost several rules.
pub fn drawback(before: &Grammar, after: &Grammar, rewrite: &Rewrite) -> Option<String> {
    const MIN_LOST_RULES: usize = 2;
    if let Some([before, after]) = growth(before, after).map(|sizes| sizes.map(wording::number)) {
        return Some(format!("it grew from {before} to {after} symbols"));
    }
    let lost = rewrite.lost_count;
    (lost >= MIN_LOST_RULES).then(|| format!("it lost {}", wording::counted(lost, "rule")))
}

/// The rules that still have a conflict or left recursion, if there are any.
pub fn remaining_rules(document: &Document) -> Option<String> {
    const MAX_RULES: usize = 5;
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let recursive = analysis.left_recursive_groups().into_iter().flatten().copied();
    let conflicts = analysis.conflicts(grammar);
    let mut rules: Vec<RuleId> = recursive
        .chain(conflicts.iter().map(|conflict| conflict.rule))
        .map(|rule| grammar.owner(rule))
        .collect();
    rules.sort_by_cached_key(|&rule| document.name_range(rule).start);
    rules.dedup();
    let names = rules.into_iter().map(|rule| wording::code(grammar.name(rule)));
    (names.len() > 0).then(|| wording::listed(names, MAX_RULES, "and"))
}

/// Advises `%token` if a conflict is between many single letters or digits, which is a job for the lexer.
pub fn token_advice(document: &Document) -> Option<String> {
    const MIN_CHARACTERS: usize = 8;
    let grammar = document.grammar();
    let is_character = |&token: &_| {
        let text = &grammar.terminal_name(token).text;
        text.len() == 1 && text.starts_with(char::is_alphanumeric)
    };
    let conflicts = document.analysis().conflicts(grammar);
    let conflict = conflicts
        .iter()
        .find(|conflict| conflict.tokens.iter().filter(is_character).count() >= MIN_CHARACTERS)?;
    Some(format!(
        "The conflict in {} is on single characters. Declare words and numbers as tokens, as in `%token NUMBER /[0-9]+/`",
        wording::code(grammar.name(conflict.rule))
    ))
}
