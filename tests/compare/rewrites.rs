//! The rewrites against `compare`, which sees sentences of any length, and `compare` against the rewrites.

use llgram::common::Cancellation;
use llgram::compare::Proof;
use llgram::document::Document;
use llgram::rewrite::{Request, Target};
use llgram::syntax::TextEdit;

use super::{Answer, answer};
use crate::support::command::example_grammars;
use crate::support::random::{case_count, ebnf_grammars, plain_grammars};

fn rewritten(document: &Document, request: &Request) -> Option<String> {
    let splice = document.rewrite(request, &Cancellation::default(), &mut |_| {}).ok()?;
    (!splice.edits.is_empty()).then(|| TextEdit::apply_all(&splice.edits, &document.text()))
}

#[test]
fn a_grammar_that_the_rewrites_make_ll1_is_proved_equal_to_the_result() {
    let plain = plain_grammars(6).filter(|plain| plain.is_reduced()).map(|plain| plain.to_string());
    let mut proved = 0;
    for text in plain.take(case_count(25)).chain(ebnf_grammars(6).take(case_count(15))) {
        let Some(after) = rewritten(&Document::new(&text), &Request::MakeLl1) else { continue };
        let result = Document::new(&after);
        let is_ll1 = result.analysis().is_ll1(result.grammar()) && !after.contains("%prefer");
        match answer([&text, &after], if is_ll1 { 1_000_000 } else { 50_000 }) {
            Answer::Equal(_) => proved += 1,
            Answer::Unknown if !is_ll1 => {}
            found => panic!("{found:?}:\n{text}\nbecame\n{after}"),
        }
    }
    assert!(proved >= case_count(5), "{proved}");
}

#[test]
fn the_rewrites_of_the_examples_are_proved_without_trusting_them() {
    let mut proved = 0;
    for path in example_grammars() {
        let text = std::fs::read_to_string(&path).unwrap();
        let document = Document::new(&text);
        let requests = [
            Request::RemoveLeftRecursion(Target::Everything, document.form()),
            Request::ToPlainRules(Target::Everything),
        ];
        for after in requests.iter().filter_map(|request| rewritten(&document, request)) {
            let found = answer([&text, &after], 20_000_000);
            assert!(
                matches!(found, Answer::Equal(proof) if proof != Proof::BisimulationAfterRewriting),
                "{found:?}: {after}"
            );
            proved += 1;
        }
    }
    assert!(proved >= 4, "{proved}");
}
