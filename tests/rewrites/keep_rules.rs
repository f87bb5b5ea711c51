//! `fix --keep-rules` takes the mildest means, and its `%prefer` lines lose no sentence.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::ide::assists::list;
use llgram::rewrite::Request;
use llgram::syntax::TextEdit;

use super::fixed;
use crate::support::command::llgram;
use crate::support::oracle::Plain;
use crate::support::random::plain_grammars;

fn kept(text: &str) -> String {
    fixed(text, &["--keep-rules"])
}

#[test]
fn a_small_rewrite_comes_first() {
    assert_eq!(kept("s : 'a' e | 'a' ;\ne : e '+' N | N ;\n"), "s : 'a' e? ;\ne : N ('+' N)* ;\n");
}

#[test]
fn a_preference_is_taken_only_where_it_loses_nothing() {
    let dangling = "stmt : 'if' C stmt ('else' stmt)? | X ;\n";
    assert_eq!(kept(dangling), format!("%prefer stmt 'else'\n{dangling}"));
    let lossy = "S -> A a\nA -> a | ε\n";
    assert_eq!(kept(lossy), format!("%lookahead 2\n{lossy}"));
}

#[test]
fn the_least_lookahead_is_taken_and_an_old_line_is_changed() {
    let rules = "s : a | b ;\na : X Y Z ;\nb : X Y W ;\n";
    assert_eq!(kept(rules), format!("%lookahead 3\n{rules}"));
    assert_eq!(kept(&format!("%lookahead 2\n{rules}")), format!("%lookahead 3\n{rules}"));
    assert_eq!(kept(&format!("%lookahead 4\n{rules}")), format!("%lookahead 4\n{rules}"));
}

#[test]
fn under_adaptive_lookahead_no_rule_changes_that_need_not() {
    let rules = "s : e '=' e | p ;\np : e ';' | 'a' 'b' | 'a' ;\ne : e '+' N | N ;\n";
    assert_eq!(kept(rules), format!("%lookahead *\n{rules}"));
    let operators = "%left '+'\n%right NEG\ne : e '+' e | '-' e %prec NEG | N ;\n";
    assert_eq!(kept(operators), operators.replace("e : ", "%lookahead *\ne : "));
}

#[test]
fn indirect_left_recursion_goes_and_its_rules_stay() {
    let result = kept("Ref -> Sel | ( Ref )\nSel -> Ref . id | id\n");
    let document = Document::new(&result);
    assert!(document.analysis().left_recursive_groups().is_empty(), "{result}");
    assert!(["Ref", "Sel"].iter().all(|name| document.grammar().rule_named(name).is_some()), "{result}");
}

#[test]
fn an_unproductive_rule_is_reported() {
    let run = llgram(&["fix", "-", "--keep-rules"], "S -> a | L\nL -> b L\n");
    assert!(run.status == 1 && run.stderr.contains("unproductive"), "{run:?}");
}

#[test]
fn it_is_the_preferred_action_only_where_make_ll1_will_not_do() {
    let preferred = |text: &str| {
        let document = Document::new(text);
        list(&document, 0..0).into_iter().find(|assist| assist.is_preferred).unwrap().title
    };
    assert!(
        preferred("Top -> Left | Right\nLeft -> o Left c | m\nRight -> o Right d | n\n")
            .contains("keeping its rules")
    );
    assert!(preferred("Cmd -> go | Trip\nTrip -> go far\n").starts_with("Left-factor"));
}

#[test]
fn on_random_grammars_every_rule_stays_and_the_parser_takes_every_sentence() {
    let mut with_preferences = 0;
    for plain in plain_grammars(3).filter(Plain::is_reduced).take(150) {
        let text = plain.to_string();
        let document = Document::new(&text);
        let splice = document.rewrite(&Request::KeepRules, &Cancellation::default(), &mut |_| {}).unwrap();
        assert!(splice.rewrite.removed.is_empty() && splice.rewrite.refusals.is_empty(), "{text}");
        if splice.rewrite.added_preferences.is_empty() {
            continue;
        }
        with_preferences += 1;
        // The `%accept` lines are run by the predictive engine, which follows `%prefer`.
        let mut result = TextEdit::apply_all(&splice.edits, &text);
        for sentence in plain.languages(5)[plain.start()].iter().rev().take(40) {
            result += &format!("%accept \"{}\"\n", sentence.join(" "));
        }
        let run = llgram(&["check", "-"], &result);
        assert_eq!(run.status, 0, "{result}\n{}{}", run.stdout, run.stderr);
    }
    assert!(with_preferences >= 3, "only {with_preferences} got a preference");
}

#[test]
fn a_preference_on_an_operator_asks_to_check_the_grouping() {
    let steps = |source| crate::support::command::llgram(&["fix", "--keep-rules", "-"], source).stderr;
    assert!(steps("e : N ('-' e)* ;\n").contains("check that operators group as you want"));
    assert!(!steps("s : 'do' s ('else' s)? | N ;\n").contains("operators"));
}
