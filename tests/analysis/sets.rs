use std::collections::{BTreeMap, BTreeSet};

use llgram::analysis::TokenSet;
use llgram::document::Document;
use llgram::grammar::TerminalId;

use crate::support::oracle::{Plain, Words};
use crate::support::random::{case_count, ebnf_grammars, plain_grammars, seeded};

fn labels(document: &Document, tokens: &TokenSet) -> BTreeSet<String> {
    tokens.iter().map(|token| document.grammar().terminal_label(token).into_owned()).collect()
}

fn tokens(words: &Words) -> BTreeSet<String> {
    words.iter().flatten().cloned().collect()
}

fn follow(text: &str, rule: &str) -> String {
    let document = Document::new(text);
    let rule = document.grammar().rule_named(rule).unwrap();
    Vec::from_iter(labels(&document, document.analysis().follow(rule))).join(" ")
}

#[track_caller]
fn check_against_oracle(text: &str, plain: &Plain) {
    let document = Document::new(text);
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let (first, follow, conflicts) = (plain.first(1), plain.follow(1), plain.strong_conflicts(1));
    let (productive, reachable) = (plain.productive(), plain.reachable());
    for rule in grammar.rules() {
        let name = &*grammar.rule_label(rule);
        assert_eq!(
            analysis.is_nullable(rule),
            first[name].contains(&Vec::new()),
            "nullable {name} in\n{text}"
        );
        assert_eq!(analysis.is_productive(rule), productive.contains(name), "productive {name} in\n{text}");
        assert_eq!(analysis.is_reachable(rule), reachable.contains(name), "reachable {name} in\n{text}");
        assert_eq!(labels(&document, analysis.first(rule)), tokens(&first[name]), "FIRST {name} in\n{text}");
        if productive.len() == plain.rules.len() && reachable.contains(name) {
            assert_eq!(
                labels(&document, analysis.follow(rule)),
                tokens(&follow[name]),
                "FOLLOW {name} in\n{text}"
            );
            let contested = analysis.contested_tokens(rule).map(|tokens| labels(&document, tokens));
            assert_eq!(contested, conflicts.get(name).map(tokens), "conflicts of {name} in\n{text}");
        }
    }
}

#[test]
fn plain_grammars_agree_with_the_oracle() {
    for plain in plain_grammars(1).take(case_count(600)) {
        let text = plain.to_string();
        check_against_oracle(&text, &plain);
        let document = Document::new(&text);
        let groups = document.analysis().left_recursive_groups().concat();
        let recursive: BTreeSet<_> =
            groups.into_iter().map(|rule| document.grammar().name(rule).to_owned()).collect();
        assert_eq!(recursive, plain.left_recursive(), "left recursion in\n{text}");
    }
}

#[test]
fn ebnf_grammars_agree_with_the_oracle_on_their_expansion() {
    for text in ebnf_grammars(2).take(case_count(200)) {
        check_against_oracle(&text, &Plain::read(&text));
    }
}

#[test]
fn each_operator_expands_to_its_language() {
    let sentences = |body: &str| {
        let language = Plain::read(&format!("top : {body} ;")).languages(2).remove("top").unwrap();
        language.into_iter().map(|sentence| sentence.concat()).collect::<Vec<_>>().join(",")
    };
    assert_eq!(sentences("('a' | 'b')"), "a,b");
    assert_eq!(sentences("['a' | 'b']"), ",a,b");
    assert_eq!(sentences("{'a'}"), ",a,aa");
    assert_eq!(sentences("('a' | 'b')+"), "a,aa,ab,b,ba,bb");
    assert_eq!(sentences("'a'? 'b'*"), ",a,ab,b,bb");
}

#[test]
fn each_start_symbol_is_followed_by_the_end() {
    let text = "%start one two\none -> two x\ntwo -> three\nthree -> y";
    assert_eq!(follow(text, "three"), "$ x");
}

#[test]
fn an_unreachable_rule_adds_only_to_other_unreachable_rules() {
    let text = "top -> opt x\nopt -> y | ε\nspare -> opt y lone z\nlone -> w";
    assert_eq!(follow(text, "opt"), "x");
    assert_eq!(follow(text, "lone"), "z");
}

#[test]
fn follow_sees_through_a_long_run_of_nullable_rules() {
    let options: String = (0..12).map(|index| format!(" 'k{index:02}'?")).collect();
    let expected: Vec<_> = (0..12).map(|index| format!("k{index:02}")).collect();
    assert_eq!(
        follow(&format!("top : head {options} 'z' 'never' ;\nhead : 'h' ;"), "head"),
        expected.join(" ") + " z"
    );
}

#[test]
fn token_sets_behave_as_ordered_sets() {
    let mut rng = seeded(3);
    for _ in 0..300 {
        let range = [8, 600, 100_000][rng.usize(..3)];
        let mut random =
            || (0..rng.usize(..40)).map(|_| TerminalId::new(rng.usize(..range))).collect::<BTreeSet<_>>();
        let (a, b) = (random(), random());
        let [ours, theirs] = [&a, &b].map(|members| members.iter().copied().collect::<TokenSet>());
        let mut union = ours.clone();
        assert_eq!(union.union_with(&theirs), !b.is_subset(&a));
        let results = BTreeMap::from([
            ("union", (union, &a | &b)),
            ("intersection", (ours.intersection(&theirs), &a & &b)),
            ("difference", (ours.difference(&theirs), &a - &b)),
        ]);
        for (name, (set, expected)) in results {
            assert_eq!(Vec::from_iter(set.iter()), Vec::from_iter(expected.iter().copied()), "{name}");
            assert_eq!((set.len(), &set), (expected.len(), &expected.into_iter().collect()), "{name}");
        }
        assert_eq!(ours.intersects(&theirs), !a.is_disjoint(&b));
        assert!(b.iter().all(|&member| ours.contains(member) == a.contains(&member)));
    }
}
