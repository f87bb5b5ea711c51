//! Inlay hints with the PREDICT set of each alternative, and the data for code lenses.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::{diagnostics, wording};
use crate::analysis::TokenSet;
use crate::analysis::lookahead::{Lookahead, Word};
use crate::common::{Budget, Cancellation};
use crate::document::Document;
use crate::grammar::{Grammar, PerRule, Symbol};
use crate::rewrite::growth;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: usize,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintFilter {
    /// Only the sets that cannot be read from the alternative itself, and are short enough to show whole.
    Informative,
    All,
}

/// The budget for all the hints of one request. It is small, because edits wait meanwhile.
const STEPS: u64 = 200_000;

/// For each alternative that ends in `range`, of a rule or of a group that has several. In order.
/// Under `%lookahead`, a choice that one token does not decide shows whole words while the budget lasts.
pub fn predictions(document: &Document, range: Range<usize>, filter: HintFilter) -> Vec<Hint> {
    if document.other_format().is_some() {
        return Vec::new();
    }
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let mut rules: Vec<_> =
        document.tree().items_in(range.clone()).filter_map(|item| document.rule_of(item)).collect();
    rules.sort_unstable();
    rules.dedup();

    let (k, mut lookahead) = (grammar.directives.lookahead, Lookahead::new(grammar, analysis));
    let (mut hints, mut budget) = (Vec::new(), Budget::new(STEPS, &Cancellation::default()));
    for choice in rules.into_iter().flat_map(|rule| document.source(rule).choices) {
        if !grammar.is_named(choice.rule) && grammar.written_alternatives(choice.rule).nth(1).is_none() {
            continue;
        }
        let needs_words = k > 1 && analysis.contested_tokens(choice.rule).is_some();
        for (source, symbols) in choice.productions.iter().zip(grammar.productions(choice.rule)) {
            let is_wanted =
                || filter == HintFilter::All || needs_words || !is_predict_evident(document, symbols);
            if source.is_written && (range.start..=range.end).contains(&source.range.end) && is_wanted() {
                let text = match needs_words.then(|| lookahead.predict(choice.rule, symbols, k, &mut budget))
                {
                    Some(found) if found.is_complete => words_hint(grammar, &found.words, filter),
                    _ => tokens_hint(grammar, &analysis.predict(choice.rule, symbols), filter),
                };
                hints.extend(text.map(|text| Hint { offset: source.range.end, text }));
            }
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// For each rule in file order, the name in its first head and all its uses.
pub fn uses_of_rules(document: &Document) -> Vec<(Range<usize>, Vec<Range<usize>>)> {
    let mut uses = PerRule::<Vec<_>>::new(document.grammar().rule_capacity());
    for found in document.tree().items().flat_map(|item| document.occurrences_in(item)) {
        if let Some(rule) = found.symbol.nonterminal().filter(|_| !found.is_definition) {
            uses[rule].push(found.range());
        }
    }
    let rules = document.rules_in_order().into_iter();
    rules.map(|rule| (document.name_range(rule), std::mem::take(&mut uses[rule]))).collect()
}

/// The lens of the rule whose name stands at `offset`. A start symbol needs no use.
pub fn title_of_uses(document: &Document, offset: usize, uses: usize) -> String {
    let rule = document.tree().item_at(offset).and_then(|item| document.rule_of(item));
    match rule {
        Some(rule) if uses == 0 && document.grammar().starts().contains(&rule) => "start symbol".into(),
        _ => wording::counted(uses, "use"),
    }
}

/// The name of the first rule with a conflict or left recursion. "Make LL(1)" is offered there.
pub fn first_rule_in_conflict(document: &Document) -> Option<Range<usize>> {
    /// Errors come first, so only a file full of syntax errors has its conflicts past this many.
    const MAX_DIAGNOSTICS: usize = 20;
    let found = diagnostics::plain(document, MAX_DIAGNOSTICS);
    let conflict = found.shown.iter().find(|diagnostic| diagnostic.code.is_conflict())?;
    Some(document.name_range(document.rule_of(document.tree().item_at(conflict.range.start)?)?))
}

/// Whether the rewritten text has no conflict, and has not grown so much that its author would object.
pub fn is_good_repair(original: &Document, rewritten: &str) -> bool {
    let rewritten = Document::new(rewritten);
    first_rule_in_conflict(&rewritten).is_none() && growth(original.grammar(), rewritten.grammar()).is_none()
}

/// Whether the text of a production shows its PREDICT set: it cannot be empty, and every symbol that it
/// can start with is a terminal, perhaps within groups.
fn is_predict_evident(document: &Document, production: &[Symbol]) -> bool {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let (mut pending, mut seen) = (vec![production], FxHashSet::default());
    while let Some(symbols) = pending.pop() {
        for rule in symbols.iter().map_while(|symbol| symbol.nonterminal()) {
            if grammar.is_named(rule) {
                return false;
            }
            if seen.insert(rule) {
                pending.extend(grammar.productions(rule).iter().map(|production| &production[..]));
            }
            if !analysis.is_nullable(rule) {
                break;
            }
        }
    }
    !production.iter().all(|&symbol| analysis.symbol_is_nullable(symbol))
}

fn tokens_hint(grammar: &Grammar, set: &TokenSet, filter: HintFilter) -> Option<String> {
    // Sorting a huge set for each of many alternatives would be quadratic.
    const MAX_SORTED: usize = 64;
    if set.len() > MAX_SORTED {
        return (filter == HintFilter::All).then(|| format!("‹{}›", wording::counted(set.len(), "token")));
    }
    let tokens = grammar.sorted(set.iter());
    bracketed(tokens.iter().map(|&token| grammar.terminal_label(token).into_owned()), " ", filter)
}

fn words_hint(grammar: &Grammar, words: &[Word], filter: HintFilter) -> Option<String> {
    bracketed(words.iter().map(|word| wording::word(grammar, word)), ", ", filter)
}

fn bracketed(
    members: impl ExactSizeIterator<Item = String>,
    separator: &str,
    filter: HintFilter,
) -> Option<String> {
    const MAX_COLUMNS: usize = 28;
    const MAX_MEMBERS: usize = 6;
    let text = match filter {
        // A part of a set would crowd the line and decide nothing. The hover has the rest.
        HintFilter::Informative => {
            let whole = members.take(MAX_COLUMNS).collect::<Vec<_>>().join(separator);
            Some(whole).filter(|whole| (1..=MAX_COLUMNS).contains(&whole.width()))?
        }
        HintFilter::All => {
            let more = members.len().saturating_sub(MAX_MEMBERS);
            let rest = (more > 0).then(|| format!("… {} more", wording::number(more)));
            members.take(MAX_MEMBERS).chain(rest).collect::<Vec<_>>().join(separator)
        }
    };
    Some(format!("‹{text}›"))
}
