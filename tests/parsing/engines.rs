//! The three engines, against the oracle and against each other.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::run::{Engine, Options, Runner};

use super::{check_language, parse};
use crate::support::command::llgram;
use crate::support::oracle::{Plain, Word};
use crate::support::random::{ebnf_grammars, plain_grammars};

#[test]
fn agree_with_the_oracle_on_plain_grammars() {
    for plain in plain_grammars(1).filter(Plain::is_reduced).take(40) {
        check_engines(&plain.to_string());
    }
}

#[test]
fn agree_with_the_oracle_on_ebnf_grammars() {
    let grammars = ebnf_grammars(1).filter(|text| text.len() < 70 && Plain::read(text).is_reduced());
    for text in grammars.take(25) {
        check_engines(&text);
    }
}

#[test]
fn agree_with_the_oracle_on_grammars_that_need_one_two_or_three_tokens() {
    let is_ll = |text: &String, k| {
        let document = Document::new(&format!("%lookahead {k}\n{text}"));
        Runner::new(document.grammar(), document.analysis(), &Cancellation::default()).unwrap().plan().is_ok()
    };
    for k in 1..=3 {
        let grammars = plain_grammars(k)
            .filter(|plain| plain.rules.len() > 1 && plain.is_reduced())
            .map(|plain| plain.to_string());
        let needing_k = grammars.filter(|text| is_ll(text, k) && (k == 1 || !is_ll(text, k - 1)));
        for text in needing_k.take(12) {
            check_engines(&format!("%lookahead {k}\n{text}"));
        }
    }
}

#[test]
fn agree_with_the_oracle_on_grammars_that_need_adaptive_lookahead() {
    let is_adaptive = |text: &String| {
        let document = Document::new(text);
        let runner = Runner::new(document.grammar(), document.analysis(), &Cancellation::default()).unwrap();
        runner.plan().is_ok_and(|plan| plan.network.is_some()) && Plain::read(text).is_reduced()
    };
    let with_star = |text| format!("%lookahead *\n{text}");
    let plain = plain_grammars(4).map(|plain| with_star(plain.to_string())).filter(is_adaptive);
    let ebnf = ebnf_grammars(4).filter(|text| text.len() < 70).map(with_star).filter(is_adaptive);
    for text in plain.take(25).chain(ebnf.take(15)) {
        check_engines(&text);
    }
}

/// On every short input: acceptance, ambiguity, the one tree, and the place and tokens of the first error.
fn check_engines(text: &str) {
    let (document, plain) = (Document::new(text), Plain::read(text));
    let runner = Runner::new(document.grammar(), document.analysis(), &Cancellation::default()).unwrap();
    let mut words: Vec<Word> = vec![Vec::new()];
    for index in 0..13 {
        words.extend(["x", "y", "z"].map(|token| [&words[index][..], &[token.into()]].concat()));
    }
    words.extend(plain.languages(5)[plain.start()].iter().rev().take(4).cloned());
    for word in words {
        let (input, trees) = (word.join(" "), plain.count_trees(&word));
        let run = |engine| runner.parse(&input, Options { engine: Some(engine), ..Options::default() });
        let general = run(Engine::General).unwrap();
        let context = format!("{text}on {input:?}");
        assert_eq!((general.is_accepted(), general.is_ambiguous()), (trees > 0, trees > 1), "{context}");
        if let [first, second] = &general.trees()[..] {
            assert!(first != second || text.contains(':'), "two equal trees: {context}");
        }
        assert_eq!(run(Engine::Backtracking).is_ok(), document.analysis().left_recursive_groups().is_empty());
        for other in [run(Engine::Backtracking), run(Engine::Predictive)].into_iter().flatten() {
            assert_eq!(other.is_accepted(), trees > 0, "{:?}: {context}", other.engine);
            if trees == 1 {
                assert_eq!((other.tree(), other.asts()), (general.tree(), general.asts()), "{context}");
            }
            if other.engine == Engine::Backtracking || document.grammar().directives.lookahead == 1 {
                assert_eq!(other.errors.first(), general.errors.first(), "{:?}: {context}", other.engine);
            }
        }
    }
}

#[test]
fn the_default_is_predictive_where_the_grammar_allows() {
    let engine = |grammar| parse(grammar, "a", &["--format", "json"]).json()["engine"].clone();
    assert_eq!(engine("S -> a | b"), "predictive");
    assert_eq!(engine("S -> a | a b"), "general");
    assert_eq!(engine("%lookahead 2\nS -> a | a b"), "predictive");
    assert_eq!(engine("S -> a\nUnused -> Unused b | c | c d"), "predictive");
}

#[test]
fn backtracking_goes_back_into_a_rule_that_has_succeeded() {
    let run = parse("E -> T ;\nT -> int | int * T", "int * int ;", &["--engine", "backtracking"]);
    assert_eq!(run.status, 0, "{run:?}");
}

#[test]
fn backtracking_refuses_left_recursion_with_the_reason() {
    let run = parse("A -> B x | y\nB -> A z", "y", &["--engine", "backtracking"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("`A` is left-recursive (A → B → A)"), "{run:?}");
}

#[test]
fn backtracking_says_when_its_budget_ends() {
    let run = parse(
        "S -> a S b | a S c | d",
        &"a ".repeat(60),
        &["--engine", "backtracking", "--max-steps", "100000"],
    );
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("gave up after 100000 steps"), "{run:?}");
}

#[test]
fn predictive_refuses_a_conflict() {
    let run = parse("S -> a | a b", "a", &["--engine", "predictive"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("not LL(1): `S` has a conflict"), "{run:?}");
}

#[test]
fn general_shows_two_trees_even_of_infinitely_many() {
    let run = parse("E -> E - E | num", "1-2-3", &["--show", "ast", "--format", "brackets"]);
    assert_eq!((run.status, &*run.stdout), (0, "(1 - 2) - 3\n1 - (2 - 3)\n"));
    assert!(run.stderr.contains("ambiguous"));
    assert_eq!(parse("S -> S | a", "a", &["--format", "brackets"]).stdout, "a\n(a)\n");
}

#[test]
fn two_trees_that_differ_only_in_their_loops_show_them() {
    let run = parse("S : 'a'* 'a'* ;", "a", &["--format", "brackets"]);
    assert_eq!(
        run.stdout.lines().collect::<std::collections::BTreeSet<_>>(),
        ["() (a ())", "(a ()) ()"].into()
    );
}

#[test]
fn prefer_binds_else_to_the_nearest_if() {
    let grammar = "%prefer tail else\nstmt -> if stmt tail | x\ntail -> else stmt | ε";
    assert_eq!(
        parse(grammar, "if if x else x", &["--show", "ast", "--format", "brackets"]).stdout,
        "if (if x else x)\n"
    );
}

#[test]
fn a_loop_with_a_nullable_body_terminates() {
    check_language("%prefer S 'a' 'b' 'c'\nS : ('a'? | 'b')* 'c' ;", &["c", "b a b c"], &["b", "c c"]);
}

#[test]
fn lookahead_depends_on_the_context() {
    let grammar = "%lookahead 2\nS -> a A a b | b A b b\nA -> ε | a";
    check_language(grammar, &["a a b", "a a a b", "b b b", "b a b b"], &["a b", "b a b", "b a a b"]);
}

#[test]
fn eof_and_dollar_match_the_end_of_input() {
    check_language("S -> A $\nA -> a A | ε", &["", "a a"], &["$ a"]);
    check_language("file : line* EOF ; line : 'x' (';' | EOF) ;", &["", "x ; x", "x ;"], &["x x", "EOF"]);
    check_language("S : EOF S | 'a' ;", &["a"], &[""]);
}

#[test]
fn a_final_dollar_in_the_input_option_is_the_end_unless_it_is_a_token() {
    check_language("S -> a S | ε", &["a a $", "a$ ", "$"], &["a $ $"]);
    check_language("S : 'a' '$' ;", &["a $"], &["a"]);
    check_language("%token ID /[a-z]+\\$/\nS : ID ;", &["a$", "a$ $"], &["a"]);
}

#[test]
fn any_start_symbol_may_accept_and_start_picks_one() {
    let grammar = "%start A B\nA -> a c\nB -> b c C\nC -> c";
    check_language(grammar, &["a c", "b c c"], &["c"]);
    assert!(parse(grammar, "b c", &[]).stderr.contains("1:4: error: expected `c`"));
    assert_eq!(parse(grammar, "a c", &["--start", "B"]).status, 1);
    assert_eq!(parse(grammar, "c", &["--start", "C"]).status, 0);
    assert_eq!(parse(grammar, "c", &["--start", "D"]).status, 2);
}

#[test]
fn json_and_pl0_parse_real_programs() {
    for (grammar, program) in [("json.ll", "timetable.json"), ("pl0.ll", "primes.pl0")] {
        let paths = [format!("grammars/{grammar}"), format!("grammars/programs/{program}")];
        let runs =
            super::ENGINES.map(|engine| llgram(&["parse", &paths[0], &paths[1], "--engine", engine], ""));
        for run in &runs {
            assert_eq!((run.status, &*run.stderr, &run.stdout), (0, "", &runs[0].stdout));
        }
    }
}
