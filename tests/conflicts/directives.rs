//! `%lookahead` and `%prefer`, their quick fixes, and what the editor sees before the examples arrive.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::ide::diagnostics::{self, Diagnostics};
use llgram::ide::{explain, full_diagnostics};
use llgram::syntax::TextEdit;

use super::theory::{Case, conflicting};
use crate::support::assists::run_assist;
use crate::support::command::{check, codes};
use crate::support::random::case_count;

const DANGLING: &str = "stmt -> if c stmt tail | x\ntail -> else stmt | ε\n";

/// Each fix at `‸`, with the text that it leaves.
fn fixes(marked: &str) -> Vec<(String, String)> {
    let (offset, text) = (marked.find('‸').unwrap(), marked.replace('‸', ""));
    let document = Document::new(&text);
    let apply = |fix: llgram::ide::Assist| {
        (fix.title.clone(), TextEdit::apply_all(&run_assist(fix).unwrap().edits, &text))
    };
    explain::fixes(&document, offset..offset).into_iter().map(apply).collect()
}

fn preference_fix(marked: &str) -> (String, String) {
    fixes(marked).into_iter().find(|(title, _)| title.contains("%prefer")).unwrap()
}

#[test]
fn direct_left_recursion_can_be_kept_with_adaptive_lookahead() {
    assert_eq!(fixes("%lookahead 2\nE -> ‸E + n | n\n")[0].1, "%lookahead *\nE -> E + n | n\n");
    assert_eq!(fixes("A -> ‸B x | n\nB -> A y\n"), []);
}

#[test]
fn each_fix_for_an_ambiguity_silences_it() {
    for rules in ["E -> ‸E + E | n\n", "s : 'if' s (‸'else' s)? | 'x' ;\n", "S -> ‸A | a\nA -> a\n"] {
        let offered = fixes(&format!("%lookahead *\n{rules}"));
        assert!(!offered.is_empty(), "{rules}");
        for (_, fixed) in offered {
            assert_eq!(codes(&fixed), [""; 0], "{fixed}");
        }
    }
}

#[test]
fn the_dangling_else_is_fixed_from_either_alternative() {
    let fixed = [
        (
            "Resolve the conflict with `%prefer tail else`".to_owned(),
            format!("%prefer tail else\n{DANGLING}"),
        ),
        ("Look as far ahead as needed with `%lookahead *`".to_owned(), format!("%lookahead *\n{DANGLING}")),
    ];
    assert_eq!(fixes(&DANGLING.replace("else", "‸else")), fixed);
    assert_eq!(fixes(&DANGLING.replace('ε', "ε‸")), fixed);
    assert_eq!(fixes(&format!("‸{DANGLING}")), []);
    assert_eq!(codes(&fixed[0].1), [""; 0]);
}

#[test]
fn a_preference_is_the_preferred_fix_only_for_an_ambiguity() {
    let is_preferred = |text: &str| {
        let (document, offset) = (Document::new(text), text.find("'else'").unwrap());
        explain::fixes(&document, offset..offset).iter().any(|fix| fix.is_preferred)
    };
    assert!(is_preferred("s : 'if' s ('else' s)? | 'x' ;"));
    assert!(!is_preferred("s : ('else' s 'if' s | 'if' s 'else' s)? ;"));
    assert!(!is_preferred("list : (s 'else')* s ;\ns : 'if' s | 'x' ;"));
}

#[test]
fn the_prefer_fix_names_a_sentence_that_it_would_lose() {
    let title = |marked| preference_fix(marked).0;
    assert_eq!(
        title("S -> A a\nA -> ‸a | ε\n"),
        "Resolve the conflict with `%prefer A a`, which rejects `a`"
    );
    assert_eq!(title("S -> ‸a b | a c\n"), "Resolve the conflict with `%prefer S a`, which rejects `a c`");
    // Another start symbol still accepts it.
    assert_eq!(title("%start S T\nS -> ‸a b | a c\nT -> a c\n"), "Resolve the conflict with `%prefer S a`");
}

#[test]
fn the_lookahead_fix_adds_the_line_or_raises_its_number() {
    assert_eq!(fixes("S -> ‸a b | a c\n")[0].1, "%lookahead 2\nS -> a b | a c\n");
    assert_eq!(
        fixes("%lookahead 2 // two\nS -> ‸a b c | a b d\n")[0].1,
        "%lookahead 3 // two\nS -> a b c | a b d\n"
    );
    assert_eq!(fixes("%lookahead 2\nS -> ‸a b | a c\n"), []);
}

#[test]
fn the_prefer_fix_spells_any_token() {
    for text in [
        "S -> ‸A | ε\nA -> a | ε\n",
        "S -> ‸'|' a | '|' b\n",
        "s : ‸'s' | 's' ',' | \"'\" | \"'\" ;\n",
        "<a b> ::= ‸, | , ;x\n",
    ] {
        let (_, fixed) = preference_fix(text);
        let left: Vec<_> = codes(&fixed)
            .into_iter()
            .filter(|code| !["duplicate", "reading"].contains(&code.as_str()))
            .collect();
        assert_eq!(left, [""; 0], "{fixed}");
    }
}

#[test]
fn every_fix_removes_its_conflict() {
    for Case { text, .. } in conflicting(11).take(case_count(60)) {
        let document = Document::new(&text);
        let conflicts = |document: &Document| diagnostics::lookahead::open_conflicts(document).len();
        for diagnostic in
            diagnostics::plain(&document, usize::MAX).shown.iter().filter(|found| found.conflict.is_some())
        {
            let offered = explain::fixes(&document, diagnostic.range.clone());
            assert!(!offered.is_empty(), "{text}");
            for fix in offered {
                let fixed = TextEdit::apply_all(&run_assist(fix).unwrap().edits, &text);
                assert!(conflicts(&Document::new(&fixed)) < conflicts(&document), "{fixed}");
            }
        }
    }
}

#[test]
fn no_preference_hides_left_recursion() {
    assert_eq!(
        fixes("E -> E + n | ‸n | n x\n").iter().filter(|(title, _)| title.contains("%prefer")).count(),
        0
    );
    assert_eq!(codes("%prefer E n\nE -> E + n | n\n"), ["unused-prefer", "left-recursion"]);
    assert_eq!(codes("%lookahead 2\n%prefer E n\nE -> E + n | n\n"), ["unused-prefer", "left-recursion"]);
}

#[test]
fn a_preference_that_the_lookahead_makes_needless_gets_a_warning() {
    let found = check("%lookahead 2\n%prefer S a\nS -> a b | a c\n");
    assert_eq!(found.len(), 1);
    assert_eq!(found[0]["message"], "this `%prefer` has no effect: 2 tokens of lookahead decide `S` on `a`");
    assert_eq!(codes(format!("%lookahead 3\n%prefer tail else\n{DANGLING}")), [""; 0]);
}

#[test]
fn under_lookahead_only_the_alternatives_that_still_overlap_are_named() {
    let found = check("%lookahead 2\nS -> a x | a b c | a b d | e f | e g\n");
    assert_eq!(
        (found.len(), &found[0]["column"], &found[0]["tokens"]),
        (1, &12.into(), &serde_json::json!(["a"]))
    );
    assert_eq!(found[0]["related"].as_array().unwrap().len(), 1);
}

fn outline(diagnostics: Diagnostics) -> Vec<impl PartialEq + std::fmt::Debug> {
    diagnostics
        .shown
        .into_iter()
        .map(|found| (found.code, found.range, found.message, found.related))
        .collect()
}

#[test]
fn the_background_work_changes_no_message_and_no_range() {
    for (Case { text, .. }, k) in conflicting(12).take(case_count(40)).zip([1, 2].into_iter().cycle()) {
        let document = Document::new(&format!("%lookahead {k}\n{text}"));
        let full = full_diagnostics(&document, 200, &Cancellation::default());
        assert_eq!(outline(full), outline(diagnostics::plain(&document, 200)), "{text}");
    }
}

#[test]
fn cancelled_work_adds_nothing() {
    let (document, cancellation) =
        (Document::new(&format!("%lookahead 2\n{DANGLING}")), Cancellation::default());
    cancellation.cancel();
    let mut found = diagnostics::plain(&document, 200);
    explain::enrich(&document, &mut found, &cancellation);
    assert!(found.shown.len() == 1 && found.shown[0].notes.is_empty());
}

#[test]
fn a_conflict_too_expensive_for_a_keystroke_is_found_later() {
    let keywords: Vec<_> = (0..40).map(|number| format!("k{number}")).collect();
    let text =
        format!("%lookahead 4\nS -> K K K x | K K K y | k9 k9 k9 y z\nK -> {}\n", keywords.join(" | "));
    assert_eq!(diagnostics::plain(&Document::new(&text), 200).shown.len(), 0);
    assert_eq!(codes(text), ["first-first"]);
}
