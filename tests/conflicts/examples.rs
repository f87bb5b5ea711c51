//! Every example of a random conflict is true, and as short as can be.

use std::collections::{BTreeSet, VecDeque};

use llgram::analysis::Conflict;
use llgram::analysis::counterexamples::CounterexampleFinder;
use llgram::common::Budget;
use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::grammar::{Grammar, Symbol, Tree};
use llgram::ide::diagnostics::Diagnostic;
use llgram::ide::full_diagnostics;

use super::theory::{Case, cases, conflicting, full_conflicts};
use crate::support::oracle::{Plain, Word, Words, concat, first_of};
use crate::support::random::case_count;

fn conflicts_of(document: &Document) -> Vec<(Conflict, Diagnostic)> {
    let all = full_diagnostics(document, usize::MAX, &Cancellation::default()).shown;
    all.into_iter().filter_map(|diagnostic| Some((diagnostic.conflict.clone()?, diagnostic))).collect()
}

fn check_example(plain: &Plain, diagnostic: &Diagnostic, k: usize, text: &str) {
    let example = diagnostic.example.as_ref().unwrap_or_else(|| panic!("no example in\n{text}"));
    let head = [&example.prefix[..], &example.lookahead].concat();
    assert!(diagnostic.tokens.contains(&example.lookahead[0]), "{example:?} in\n{text}");
    assert!(example.lookahead.len() == k || head.last().unwrap() == "$", "{example:?} in\n{text}");
    assert_eq!(example.sentences.len(), if example.ambiguous { 1 } else { 2 });
    assert!(example.ambiguous || example.sentences[0] != example.sentences[1], "{example:?} in\n{text}");
    for sentence in &example.sentences {
        assert!([&sentence[..], &["$".into()]].concat().starts_with(&head), "{example:?} in\n{text}");
        assert!(plain.count_trees(sentence) > usize::from(example.ambiguous), "{example:?} in\n{text}");
    }
}

#[test]
fn each_sentence_has_a_tree_and_an_ambiguous_one_has_two() {
    for Case { text, plain } in cases(4).take(case_count(100)) {
        for (_, diagnostic) in conflicts_of(&Document::new(&text)) {
            check_example(&plain, &diagnostic, 1, &text);
        }
    }
}

#[test]
fn under_lookahead_the_conflicts_are_those_of_full_ll_k() {
    for (Case { text, plain }, k) in conflicting(5).take(case_count(60)).zip([2, 3, 2].into_iter().cycle()) {
        let text = format!("%lookahead {k}\n{text}");
        let document = Document::new(&text);
        let (wanted, mut found) = (full_conflicts(&plain, k), BTreeSet::new());
        for (conflict, diagnostic) in conflicts_of(&document) {
            let rule = document.grammar().rule_label(conflict.rule).into_owned();
            check_example(&plain, &diagnostic, k, &text);
            assert!(wanted[&rule].contains(&diagnostic.example.unwrap().lookahead), "{text}");
            found.extend(diagnostic.tokens.into_iter().map(|token| (rule.clone(), token)));
        }
        let wanted =
            wanted.iter().flat_map(|(rule, words)| words.iter().map(|word| (rule.clone(), word[0].clone())));
        assert_eq!(found, wanted.collect(), "{text}");
    }
}

/// The fewest tokens that a parser reads before `rule` is on top of its stack with an overlap ahead.
fn shortest_prefix(plain: &Plain, rule: &str, limit: usize) -> Option<usize> {
    const MAX_DEPTH: usize = 12;
    let first = plain.first(1);
    let (mut queue, mut seen) = (VecDeque::from([(0, vec![plain.start().to_owned()])]), BTreeSet::new());
    while let Some((read, stack)) = queue.pop_front() {
        if read > limit || stack.is_empty() || stack.len() > MAX_DEPTH || !seen.insert(stack.clone()) {
            continue;
        }
        let Some(alternatives) = plain.alternatives(&stack[0]) else {
            queue.push_back((read + 1, stack[1..].to_vec()));
            continue;
        };
        let stacks: Vec<Word> =
            alternatives.iter().map(|symbols| [&symbols[..], &stack[1..]].concat()).collect();
        let end = Words::from([vec!["$".to_owned()]]);
        let predicted: Vec<Word> =
            stacks.iter().flat_map(|stack| concat(&first_of(stack, &first, 1), &end, 1)).collect();
        if stack[0] == rule && predicted.iter().collect::<BTreeSet<_>>().len() < predicted.len() {
            return Some(read);
        }
        for stack in stacks {
            queue.push_front((read, stack));
        }
    }
    None
}

#[test]
fn no_shorter_input_reaches_the_choice() {
    for Case { text, plain } in conflicting(6).take(case_count(60)) {
        let document = Document::new(&text);
        for (conflict, diagnostic) in conflicts_of(&document) {
            let example = diagnostic.example.unwrap();
            let rule = document.grammar().rule_label(conflict.rule);
            let shorter = diagnostic
                .notes
                .iter()
                .find_map(|note| note.strip_prefix("note: the shortest input that reaches the choice is `"));
            let length = shorter
                .map_or(example.prefix.len(), |input| input.split(' ').position(|word| word == "•").unwrap());
            assert_eq!(shortest_prefix(&plain, &rule, length), Some(length), "{rule} in\n{text}");
        }
    }
}

#[test]
fn a_short_ambiguous_sentence_is_not_missed() {
    for Case { text, plain } in conflicting(7).take(case_count(50)) {
        let is_found = conflicts_of(&Document::new(&text))
            .into_iter()
            .any(|(_, found)| found.example.unwrap().ambiguous);
        let sentences = plain.languages(4).remove(plain.start()).unwrap();
        assert!(is_found || sentences.iter().all(|sentence| plain.count_trees(sentence) < 2), "{text}");
    }
}

fn check_tree(grammar: &Grammar, tree: &Tree, leaves: &[Symbol]) {
    for (index, node) in tree.nodes.iter().enumerate() {
        let below = tree.nodes[index + 1..].iter().take_while(|below| below.depth > node.depth);
        let children: Vec<_> =
            below.filter(|child| child.depth == node.depth + 1).map(|child| child.symbol).collect();
        match node.symbol {
            Symbol::Nonterminal(rule) => {
                assert_eq!(children, &*grammar.productions(rule)[node.production.unwrap() as usize])
            }
            terminal => assert_eq!(leaves[node.span.clone()], [terminal]),
        }
    }
    let shown = tree.without_helpers(grammar);
    assert!(shown.iter().filter_map(|node| node.symbol.nonterminal()).all(|rule| grammar.is_named(rule)));
    assert_eq!(shown.iter().filter(|node| node.symbol.terminal().is_some()).count(), leaves.len());
}

#[test]
fn the_two_trees_are_derivations_of_the_same_leaves() {
    let mut checked = 0;
    for Case { text, .. } in cases(8).take(100) {
        let document = Document::new(&text);
        let (grammar, analysis) = (document.grammar(), document.analysis());
        let mut budget = Budget::new(1_000_000, &Cancellation::default());
        let findings = CounterexampleFinder::new(grammar, analysis).findings(
            &analysis.conflicts(grammar),
            1,
            2,
            &mut budget,
        );
        for ambiguity in findings.into_iter().filter_map(|finding| finding.example.ok()??.ambiguity) {
            let [ours, theirs] = &ambiguity.trees;
            assert!(ours != theirs, "{text}");
            check_tree(grammar, ours, &ambiguity.leaves);
            check_tree(grammar, theirs, &ambiguity.leaves);
            checked += 1;
        }
    }
    assert!(checked >= 30, "only {checked} ambiguities");
}

#[test]
fn no_note_names_a_helper_rule_or_shows_one_tree_twice() {
    let unreachable_duplicates = "top : 'x' ;\nspare : 'y' | 'y' ;".to_owned();
    for text in crate::support::random::ebnf_grammars(9).take(case_count(25)).chain([unreachable_duplicates])
    {
        for note in
            conflicts_of(&Document::new(&text)).into_iter().flat_map(|(_, diagnostic)| diagnostic.notes)
        {
            let names_a_helper =
                note.as_bytes().windows(2).any(|pair| pair[0] == b'.' && pair[1].is_ascii_digit());
            let lines: Vec<_> = note.lines().collect();
            assert!(!names_a_helper && (lines.len() == 1 || lines[1] != lines[2]), "{note}\nin\n{text}");
        }
    }
}
