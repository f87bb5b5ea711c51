//! The sets, the table and the decisions for k tokens, against the oracle.

use std::collections::{BTreeMap, BTreeSet};

use llgram::analysis::lookahead::{self, Branch, Decision, Decisions, Lookahead, Table};
use llgram::common::{Budget, Cancellation};
use llgram::document::Document;
use llgram::grammar::{Symbol, TerminalId};

use super::theory::{Case, cases, conflicting, full_conflicts, labels};
use crate::support::oracle::{Word, Words, concat, first_of};

const FULL_BUT_NOT_STRONG: &str = "S -> a A a b | b A b b\nA -> ε | a\n";

fn ample() -> Budget {
    Budget::new(100_000_000, &Cancellation::default())
}

#[test]
fn first_follow_and_predict_are_those_of_the_oracle() {
    for (Case { text, plain }, k) in cases(1).take(80).zip([1, 2, 3].into_iter().cycle()) {
        let document = Document::new(&text);
        let grammar = document.grammar();
        let mut lookahead = Lookahead::new(grammar, document.analysis());
        let read =
            |set: lookahead::Words| set.words.iter().map(|word| labels(grammar, word)).collect::<Words>();
        let (first, follow) = (plain.first(k), plain.follow(k));
        for rule in grammar.rules() {
            let name = &*grammar.rule_label(rule);
            assert_eq!(
                read(lookahead.first(&[rule.into()], k, &mut ample())),
                first[name],
                "FIRST_{k}({name}) in\n{text}"
            );
            assert_eq!(
                read(lookahead.follow(rule, k, &mut ample())),
                follow[name],
                "FOLLOW_{k}({name}) in\n{text}"
            );
            for (ours, theirs) in grammar.productions(rule).iter().zip(plain.alternatives(name).unwrap()) {
                let wanted = concat(&first_of(theirs, &first, k), &follow[name], k);
                assert_eq!(
                    read(lookahead.predict(rule, ours, k, &mut ample())),
                    wanted,
                    "PREDICT_{k} in\n{text}"
                );
            }
        }
    }
}

#[test]
fn a_question_that_ran_out_of_budget_spoils_no_later_answer() {
    let document = Document::new("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | n\n");
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let rule = grammar.rule_named("F").unwrap();
    let whole = Lookahead::new(grammar, analysis).follow(rule, 3, &mut ample());
    for steps in 0..400 {
        let mut lookahead = Lookahead::new(grammar, analysis);
        let part = lookahead.follow(rule, 3, &mut Budget::new(steps, &Cancellation::default()));
        assert!(!part.is_complete && whole.words.starts_with(&part.words));
        assert_eq!(lookahead.follow(rule, 3, &mut ample()), whole, "after {steps} steps");
    }
}

#[test]
fn the_table_has_the_overlaps_of_full_ll_k() {
    for (Case { text, plain }, k) in conflicting(2).take(60).zip([2, 2, 3].into_iter().cycle()) {
        let document = Document::new(&text);
        let grammar = document.grammar();
        let mut overlaps = BTreeMap::<String, Words>::new();
        for row in Table::new(grammar, document.analysis(), k, &mut ample()).unwrap().rows {
            for cell in row.cells.iter().filter(|cell| cell.productions.len() > 1) {
                overlaps
                    .entry(grammar.rule_label(row.rule).into())
                    .or_default()
                    .insert(labels(grammar, &cell.word));
            }
        }
        assert_eq!(overlaps, full_conflicts(&plain, k), "at {k} in\n{text}");
    }
}

#[test]
fn only_a_rule_that_needs_its_context_has_several_rows() {
    let document = Document::new(FULL_BUT_NOT_STRONG);
    let grammar = document.grammar();
    let rows = |k| -> Vec<String> {
        let table = Table::new(grammar, document.analysis(), k, &mut ample()).unwrap();
        let follow =
            |words: &Vec<lookahead::Word>| words.iter().map(|word| labels(grammar, word).concat()).collect();
        let rows = table.rows.iter().map(|row| (grammar.name(row.rule), row.follow.as_ref()));
        rows.map(|(name, words)| format!("{name}{}", words.map_or(String::new(), follow))).collect()
    };
    assert_eq!(rows(1), ["S", "A"]);
    assert_eq!(rows(2), ["S", "Aab", "Abb"]);
    assert_eq!(rows(3), ["S", "A"]);
}

/// Runs the table-driven parser that the decisions describe.
fn accepts(document: &Document, decisions: &Decisions, input: &[String]) -> bool {
    let grammar = document.grammar();
    let Some(tokens) = input.iter().map(|label| grammar.terminal_labelled(label)).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let start = decisions.contexts.starts()[0];
    let (mut stack, mut position) =
        (vec![(Symbol::Nonterminal(decisions.contexts.rule(start)), Some(start))], 0);
    while let Some((symbol, context)) = stack.pop() {
        let peek = |distance: usize| tokens.get(position + distance).copied().unwrap_or(TerminalId::END);
        match (symbol, context) {
            (Symbol::Nonterminal(rule), Some(context)) => {
                let Some(production) = choose(decisions.branches(context), peek) else { return false };
                let callees = decisions.contexts.callees(context, production).iter().copied();
                stack.extend(grammar.productions(rule)[production].iter().copied().zip(callees).rev());
            }
            _ if symbol == peek(0).into() => position += 1,
            _ => return false,
        }
    }
    position == tokens.len()
}

fn words_up_to(length: usize, tokens: &[&str]) -> BTreeSet<Word> {
    let mut words = BTreeSet::from([Word::new()]);
    for _ in 0..length {
        let longer = words
            .iter()
            .flat_map(|word| tokens.iter().map(|token| [&word[..], &[token.to_string()]].concat()));
        words.extend(longer.collect::<Vec<_>>());
    }
    words
}

#[test]
fn the_decisions_of_an_ll_k_grammar_accept_exactly_its_language() {
    let (inputs, mut deterministic) = (words_up_to(5, &["x", "y", "z"]), 0);
    for Case { text, plain } in conflicting(3).take(80) {
        let document = Document::new(&text);
        let decisions = Decisions::new(document.grammar(), document.analysis(), 3, &mut ample()).unwrap();
        assert_eq!(is_deterministic(&decisions), full_conflicts(&plain, 3).is_empty(), "{text}");
        if is_deterministic(&decisions) {
            let accepted: Words =
                inputs.iter().filter(|input| accepts(&document, &decisions, input)).cloned().collect();
            assert_eq!(accepted, plain.languages(5)[plain.start()], "{text}");
            deterministic += 1;
        }
    }
    assert!(deterministic >= 10, "only {deterministic} grammars were LL(3)");
}

#[test]
fn a_context_is_carried_down_through_the_rules_between() {
    let document = Document::new("S -> a M a b | b M b b\nM -> m N\nN -> A\nA -> ε | a\n");
    let decisions = Decisions::new(document.grammar(), document.analysis(), 2, &mut ample()).unwrap();
    let accepted: Vec<_> = words_up_to(5, &["a", "b", "m"])
        .into_iter()
        .filter(|input| accepts(&document, &decisions, input))
        .collect();
    assert_eq!(
        accepted.iter().map(|word| word.concat()).collect::<Vec<_>>(),
        ["amaab", "amab", "bmabb", "bmbb"]
    );
}

#[test]
fn a_preference_resolves_only_what_the_lookahead_leaves() {
    let document = Document::new("%prefer S a\nS -> a b | a c | a c d e\n");
    let decisions = Decisions::new(document.grammar(), document.analysis(), 2, &mut ample()).unwrap();
    let accepts =
        |input: &str| accepts(&document, &decisions, &input.chars().map(String::from).collect::<Vec<_>>());
    assert!(is_deterministic(&decisions) && accepts("ab") && accepts("ac") && !accepts("acde"));
}

/// The production to take, where `peek(0)` is the next token.
fn choose(mut branches: &[Branch], mut peek: impl FnMut(usize) -> TerminalId) -> Option<usize> {
    let mut distance = 0;
    loop {
        let token = peek(distance);
        match &branches.iter().find(|branch| branch.tokens.contains(token))?.then {
            Decision::Take(production) => return Some(*production),
            Decision::LookFurther(further) => (distance, branches) = (distance + 1, further),
            Decision::Conflict(_) => return None,
        }
    }
}

fn is_deterministic(decisions: &Decisions) -> bool {
    fn decides(branch: &Branch) -> bool {
        match &branch.then {
            Decision::Take(_) => true,
            Decision::LookFurther(branches) => branches.iter().all(decides),
            Decision::Conflict(_) => false,
        }
    }
    decisions.contexts.ids().flat_map(|context| decisions.branches(context)).all(decides)
}
