//! Full LL(k) as the textbook has it, with every context listed, and the grammars to try it on.

use std::collections::BTreeSet;

use llgram::grammar::{Grammar, TerminalId};

use crate::support::oracle::{Plain, Word, Words, WordsByRule, concat, first_of};
use crate::support::random::{ebnf_grammars, plain_grammars};

/// A text, and the productions that it stands for.
pub struct Case {
    pub text: String,
    pub plain: Plain,
}

/// Reduced grammars, plain and EBNF in turn.
pub fn cases(seed: u64) -> impl Iterator<Item = Case> {
    let plain =
        plain_grammars(seed).filter(Plain::is_reduced).map(|plain| Case { text: plain.to_string(), plain });
    let ebnf = ebnf_grammars(seed).map(|text| Case { plain: Plain::read(&text), text });
    let ebnf = ebnf.filter(|case| case.plain.rules.len() <= 7 && case.plain.is_reduced());
    plain.zip(ebnf).flat_map(|(plain, ebnf)| [plain, ebnf])
}

/// Those with a conflict, and without left recursion in a named rule.
pub fn conflicting(seed: u64) -> impl Iterator<Item = Case> {
    cases(seed).filter(|case| {
        case.plain.left_recursive().iter().all(|rule| rule.contains('.'))
            && !case.plain.strong_conflicts(1).is_empty()
    })
}

/// Each rule with each set of words that follows it somewhere.
pub fn contexts(plain: &Plain, first: &WordsByRule, k: usize) -> BTreeSet<(String, Words)> {
    let mut pending = vec![(plain.start().to_owned(), Words::from([vec!["$".to_owned()]]))];
    let mut found = BTreeSet::new();
    while let Some((rule, follow)) = pending.pop() {
        if !found.insert((rule.clone(), follow.clone())) {
            continue;
        }
        for symbols in plain.alternatives(&rule).unwrap() {
            for (position, symbol) in
                symbols.iter().enumerate().filter(|(_, symbol)| first.contains_key(*symbol))
            {
                pending.push((
                    symbol.clone(),
                    concat(&first_of(&symbols[position + 1..], first, k), &follow, k),
                ));
            }
        }
    }
    found
}

/// For each rule that has any, the words that predict two of its alternatives within one context.
pub fn full_conflicts(plain: &Plain, k: usize) -> WordsByRule {
    let (first, mut conflicts) = (plain.first(k), WordsByRule::new());
    for (rule, follow) in contexts(plain, &first, k) {
        let mut seen = Words::new();
        for symbols in plain.alternatives(&rule).unwrap() {
            for word in concat(&first_of(symbols, &first, k), &follow, k) {
                if !seen.insert(word.clone()) {
                    conflicts.entry(rule.clone()).or_default().insert(word);
                }
            }
        }
    }
    conflicts
}

pub fn labels(grammar: &Grammar, tokens: &[TerminalId]) -> Word {
    tokens.iter().map(|&token| grammar.terminal_label(token).into_owned()).collect()
}
