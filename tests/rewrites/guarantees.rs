//! The guarantees of every rewrite, on random grammars in both notations, against the oracle.

use std::collections::BTreeSet;

use fastrand::Rng;
use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::ide::assists::list;
use llgram::ide::diagnostics::{self, Code};
use llgram::rewrite::{Prefixes, Request, Target};
use llgram::syntax::TextEdit;
use llgram::syntax::format::{DEFAULT_WIDTH, format};

use crate::support::assists::run_assist;
use crate::support::oracle::{Plain, WordsByRule};
use crate::support::random::{case_count, ebnf_grammars, pick, plain_grammars, seeded};

/// In some author's style, with numbered comments wherever that style has room for them.
fn typed(plain: &Plain, rng: &mut Rng) -> String {
    let (arrow, empty) = (pick(rng, &["->", "→", "::="]), pick(rng, &["ε", "λ", "eps", ""]));
    let (style, runs_together) = (rng.usize(..4), rng.usize(..4) == 0);
    let mut count = 0;
    let mut comment = |rng: &mut Rng, form: &str| {
        count += 1;
        if rng.usize(..3) == 0 { form.replace('N', &format!("note{count}.")) } else { String::new() }
    };
    let spell = |symbol: &String| if runs_together { symbol[..1].to_owned() } else { symbol.clone() };
    let mut text = String::new();
    for (rule, alternatives) in &plain.rules {
        text += &format!("{}{} {arrow} ", comment(rng, "\n// N\n"), spell(rule));
        for (index, alternative) in alternatives.iter().enumerate() {
            text += &match (index, style) {
                (0, _) => String::new(),
                (_, 0) => format!("{} | ", comment(rng, " /* N */")),
                (_, 1) => format!("{}\n{}    | ", comment(rng, " // N"), comment(rng, "# N\n")),
                (_, 2) => format!(" |{}\n    ", comment(rng, " // N")),
                _ => format!("{}\n{} {arrow} ", comment(rng, " // N"), spell(rule)),
            };
            let symbols: Vec<_> = alternative.iter().map(spell).collect();
            text += &if symbols.is_empty() {
                empty.into()
            } else {
                symbols.join(if runs_together { "" } else { " " })
            };
        }
        text += &format!("{}\n", comment(rng, " // N"));
    }
    text.replace('\n', pick(rng, &["\n", "\n", "\r\n", "\r"]))
}

/// With comments after some of its tokens, and perhaps a preference.
fn annotated(ebnf: &str, rng: &mut Rng) -> String {
    let mut text = String::new();
    if ebnf.contains("'x'") && rng.usize(..3) == 0 {
        text += "%prefer Alpha 'x'\n";
    }
    for (index, word) in ebnf.split(' ').enumerate() {
        text += word;
        text += &pick(
            rng,
            &[" (* N *) ", " // N\n  ", "\n  # N\n  ", " ", " ", " ", " ", " ", " ", " ", " ", " ", " ", " "],
        )
        .replace('N', &format!("note{index}."));
    }
    text
}

fn texts(count: usize) -> Vec<String> {
    let mut rng = seeded(1);
    let mut texts: Vec<_> = plain_grammars(1).take(count).map(|plain| typed(&plain, &mut rng)).collect();
    texts.extend(ebnf_grammars(1).take(count).map(|ebnf| annotated(&ebnf, &mut rng)));
    texts
}

fn codes(document: &Document) -> Vec<Code> {
    diagnostics::plain(document, usize::MAX).shown.iter().map(|found| found.code).collect()
}

/// A text, and what is to stay true of it.
struct Before<'a> {
    text: &'a str,
    document: Document,
    plain: Plain,
    languages: WordsByRule,
}

/// Every sentence up to this length is compared, for each rule. Longer ones are sampled.
const SENTENCE_LENGTH: usize = 4;

impl<'a> Before<'a> {
    fn new(text: &'a str) -> Self {
        let plain = Plain::read(text);
        Self { text, document: Document::new(text), languages: plain.languages(SENTENCE_LENGTH), plain }
    }
}

#[track_caller]
fn check_guarantees(what: &str, before: &Before, after: &str) {
    let Before { text: before, document: old, plain: old_plain, languages: old_languages } = before;
    if after == *before {
        return;
    }
    let story = format!("{what}\n{before}\nbecame\n{after}").replace('\r', "␍\n");
    let (new, new_plain) = (Document::new(after), Plain::read(after));

    assert_eq!(old_plain.start(), new_plain.start(), "{story}");
    let new_languages = new_plain.languages(SENTENCE_LENGTH);
    let names = old.grammar().named_rules().map(|rule| old.grammar().name(rule));
    for name in names.filter(|name| new_languages.contains_key(*name)) {
        assert!(old_languages[name] == new_languages[name], "{name} has another language: {story}");
    }

    let mut rng = seeded(2);
    for (own, other) in [(old_plain, &new_plain), (&new_plain, old_plain)] {
        let sentences: BTreeSet<_> = own.random_sentences(60, &mut rng).into_iter().collect();
        for sentence in sentences.iter().filter(|sentence| sentence.len() > SENTENCE_LENGTH).take(12) {
            assert!(other.accepts(sentence), "only one of them accepts {sentence:?}: {story}");
        }
    }

    let comments = |text: &str| {
        text.split("note")
            .skip(1)
            .map(|rest| rest.split('.').next().unwrap().to_owned())
            .collect::<BTreeSet<_>>()
    };
    assert!(comments(before) == comments(after), "a comment was lost: {story}");
    assert!(old.tree().dialect().notation == new.tree().dialect().notation, "another notation: {story}");
    // The doubt about the start rule depends on how many rules are unreachable, helpers included.
    let count = |document: &Document, code| {
        let shown = diagnostics::plain(document, usize::MAX).shown;
        shown.iter().filter(|found| found.code == code && !found.message.contains("start rule")).count()
    };
    for code in [Code::Syntax, Code::Reading, Code::Undefined] {
        assert!(count(&new, code) <= count(old, code), "a new {code:?}: {story}");
    }
    assert!(before.contains('\n') || !after.contains('\n'), "another line end: {story}");

    // Only in a formatted file may white space move in the other rules.
    let is_formatted = |document: &Document| format(document.tree(), DEFAULT_WIDTH).is_empty();
    if is_formatted(old) {
        return assert!(is_formatted(&new), "no longer formatted: {story}");
    }
    for rule in old.grammar().named_rules() {
        let written = |document: &Document, rule| -> Vec<Vec<String>> {
            let grammar = document.grammar();
            let choices = std::iter::once(&rule).chain(grammar.helpers(rule));
            let productions = choices.flat_map(|&choice| grammar.productions(choice));
            productions
                .map(|symbols| symbols.iter().map(|&symbol| grammar.label(symbol).into()).collect())
                .collect()
        };
        let same = new
            .grammar()
            .rule_named(old.grammar().name(rule))
            .filter(|&same| written(old, rule) == written(&new, same));
        for item in old.definitions(rule).filter(|_| same.is_some() && !what.starts_with("Merge")) {
            assert!(after.contains(item.text.trim()), "the text of an unchanged rule changed: {story}");
        }
    }
}

/// Each of `texts(count)`, and what the request makes of it.
fn rewritten(count: usize, request: impl Fn(&Document) -> Request) -> Vec<(String, String)> {
    let rewrite = |text: String| {
        let document = Document::new(&text);
        match document.rewrite(&request(&document), &Cancellation::default(), &mut |_| {}) {
            Ok(splice) => Some((text.clone(), TextEdit::apply_all(&splice.edits, &text))),
            Err(refusal) if would_stop_splitting(&document, &refusal.to_string()) => None,
            Err(refusal) => panic!("{refusal}:\n{text}"),
        }
    };
    let pairs: Vec<_> = texts(count).into_iter().filter_map(rewrite).collect();
    assert!(pairs.len() > count, "too many were refused");
    pairs
}

/// Without the last word that holds a rule's name, `ab` would no longer be two letters.
fn would_stop_splitting(document: &Document, reason: &str) -> bool {
    document.tree().runs_together() && reason.contains("read back")
}

#[test]
fn every_assist_on_offer_keeps_every_guarantee() {
    let mut kinds = BTreeSet::new();
    for text in texts(case_count(15)) {
        let document = Document::new(&text);
        let symbols = document.tree().items().flat_map(|item| document.occurrences_in(item));
        let before = Before::new(&text);
        let mut tried = BTreeSet::new();
        for assist in symbols.flat_map(|symbol| list(&document, symbol.range())) {
            let title = assist.title.clone();
            if assist.kind.is_whole_grammar() || !tried.insert(title.clone()) {
                continue;
            }
            match run_assist(assist) {
                Ok(outcome) => check_guarantees(&title, &before, &TextEdit::apply_all(&outcome.edits, &text)),
                Err(reason) if reason.contains("no base case") => {
                    assert!(
                        document.analysis().unproductive_rules().next().is_some(),
                        "{title}: {reason}\n{text}"
                    );
                }
                Err(reason) if would_stop_splitting(&document, &reason) => {}
                Err(reason) if reason.contains("changes nothing") => {}
                // Inlining can expose a prefix again at every level.
                Err(reason) if title.contains("inlining") && reason.contains("no common prefix") => {}
                Err(reason) if reason.contains("would need a `%prefer`") => assert!(title.contains("levels")),
                Err(reason) => panic!("{title}: {reason}\n{text}"),
            }
            kinds.insert(title.split('`').next().unwrap().to_owned());
        }
    }
    assert!(kinds.len() >= case_count(10), "too few kinds were on offer: {kinds:?}");
}

#[test]
fn left_recursion_of_every_kind_goes() {
    for (text, after) in rewritten(case_count(80), |document| {
        Request::RemoveLeftRecursion(Target::Everything, document.form())
    }) {
        let before = Plain::read(&text);
        check_guarantees("left recursion", &Before::new(&text), &after);
        if before.productive().len() == before.rules.len() {
            // A loop over a nullable body is recursive only in its expansion, as `Alpha.1`.
            let recursive = Plain::read(&after).left_recursive();
            assert!(
                recursive.iter().all(|rule| rule.contains('.')),
                "{recursive:?}:\n{text}\nbecame\n{after}"
            );
        }
    }
}

#[test]
fn the_left_corner_transform_keeps_every_language() {
    let mut rng = seeded(1);
    let mut transformed = 0;
    for _ in 0..12 {
        let rule = |index: usize| {
            let mut alternatives: Vec<_> = (0..5)
                .map(|_| {
                    format!(
                        "R{} {}",
                        rng.usize(..9),
                        pick(&mut rng, &["x", "y", "y x", "x R0", "x", "y", ""])
                    )
                })
                .collect();
            alternatives.push(pick(&mut rng, &["z", "z", "z", "z y", "z R0", "ε"]).into());
            format!("R{index} -> {}\n", alternatives.join(" | "))
        };
        let text: String = (0..9).map(rule).collect();
        let document = Document::new(&text);
        let request = Request::RemoveLeftRecursion(Target::Everything, document.form());
        let splice = document.rewrite(&request, &Cancellation::default(), &mut |_| {}).unwrap();
        transformed += usize::from(splice.rewrite.steps.iter().any(|step| step.contains("left-corner")));
        let after = TextEdit::apply_all(&splice.edits, &text);
        check_guarantees("left corners", &Before::new(&text), &after);
        assert!(Plain::read(&after).left_recursive().is_empty(), "{text}\nbecame\n{after}");
    }
    assert!(transformed >= 6, "only {transformed} needed the transform");
}

#[test]
fn factoring_leaves_no_common_prefix() {
    for (text, after) in
        rewritten(case_count(25), |_| Request::Factor(Target::Everything, Prefixes::AlsoHidden))
    {
        check_guarantees("factoring", &Before::new(&text), &after);
        for (rule, alternatives) in Plain::read(&after).rules {
            let heads: Vec<_> = alternatives.iter().filter_map(|alternative| alternative.first()).collect();
            assert!(
                heads.iter().collect::<BTreeSet<_>>().len() == heads.len(),
                "{rule}:\n{text}\nbecame\n{after}"
            );
        }
    }
}

#[test]
fn make_ll1_leaves_no_grammar_worse_and_an_ll1_grammar_as_it_is() {
    let faults = |text: &str| {
        let codes = codes(&Document::new(text));
        let count = |is_wanted: fn(Code) -> bool| codes.iter().filter(|&&code| is_wanted(code)).count();
        (count(|code| code == Code::LeftRecursion), count(Code::is_conflict))
    };
    let mut repaired = 0;
    for (text, after) in rewritten(case_count(12), |_| Request::MakeLl1) {
        check_guarantees("make LL(1)", &Before::new(&text), &after);
        assert!(faults(&after) <= faults(&text), "worse:\n{text}\nbecame\n{after}");
        assert!(faults(&text) != (0, 0) || after == text, "changed:\n{text}\nbecame\n{after}");
        let plain = Plain::read(&after);
        if faults(&after) == (0, 0) && after != text && !after.contains("%prefer") && plain.is_reduced() {
            assert!(plain.strong_conflicts(1).is_empty(), "not LL(1):\n{after}");
            repaired += 1;
        }
    }
    assert!(repaired > 0);
}
