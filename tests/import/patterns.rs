//! A pattern must match the text that its lexical rule matched.

use std::collections::BTreeSet;

use fastrand::Rng;
use llgram::document::Document;
use llgram::grammar::Matcher;
use llgram::import::{Format, import};
use llgram::run::pattern::{Automaton, Fragments, Pattern};

use crate::support::random::{pick, seeded};

/// The length of the longest match of the first token, if it has a spelling or a pattern.
fn lexer(format: Format, text: &str) -> impl Fn(&str) -> Option<usize> + use<> {
    let document = Document::new(&import(format, &[text]).unwrap().text);
    let source = match document.grammar().directives.tokens[0].matcher.clone() {
        Some(Matcher::Pattern(source)) => source,
        Some(Matcher::Spelling(text)) => regex_syntax::escape(&text),
        None => r"[^\s\S]".into(),
    };
    let Automaton::Dfa(states) = Pattern::skip(&source, &Fragments::default()).unwrap().automaton else {
        panic!("/{source}/ is recursive");
    };
    move |input| {
        let (mut state, mut longest) = (0, None);
        for (offset, character) in input.char_indices() {
            let Some(next) = states[state].after(character) else { break };
            state = next;
            longest = states[state].is_match.then_some(offset + character.len_utf8()).or(longest);
        }
        longest
    }
}

/// In each case, `‸` marks where the token ends. A case without it has no match.
#[track_caller]
fn check_antlr(rules: &str, cases: &[&str]) {
    let longest = lexer(Format::Antlr, &format!("grammar G; s : T ; {rules}"));
    for case in cases {
        assert_eq!(longest(&case.replace('‸', "")), case.find('‸'), "{rules} on {case:?}");
    }
}

#[test]
fn a_non_greedy_loop_stops_where_antlr_stops() {
    check_antlr("T : '/*' .*? '*/' ;", &["/* a */‸ b */", "/***/‸*/", "/*\n*/‸", "/*/"]);
    check_antlr("T : '<' .+? '>' ;", &["<>>‸>", "<>"]);
    check_antlr(r#"T : '"' ('\\"' | .)*? '"' ;"#, &[r#""a\"b"‸c""#, r#""a\"‸b"#]);
    check_antlr(r#"T : '"' (. | '\\"')*? '"' ;"#, &[r#""a\"‸b""#]);
    check_antlr("T : 'a' 'b'?? ;", &["a‸b"]);
    check_antlr("T : F 'x' ; fragment F : '[' .*? ']' ;", &["[a]b]x‸]x"]);
    check_antlr("T : '/*' .*? ('*/' | EOF) ;", &["/* open *‸", "/* a */‸ b"]);
}

#[test]
fn a_greedy_alternative_beside_a_non_greedy_one_goes_on() {
    check_antlr("T : 'a' .*? 'b' | 'ab' 'c'+ ;", &["abcc‸b", "axb‸cb"]);
}

#[test]
fn negated_sets_match_line_ends_and_all_of_unicode() {
    check_antlr(r"T : ~('a' | 'x'..'z' | [\]\-\\])+ ;", &["b\n😀‸a", "b‸]", "b‸-", "b‸\\", "y"]);
}

#[test]
fn case_is_ignored_before_a_set_is_negated_and_only_for_letters() {
    let rule = |body: &str| format!("T options {{ caseInsensitive = true; }} : {body} ;");
    check_antlr(&rule("~[a-c]+"), &["xY‸B"]);
    check_antlr(&rule(r"~[\u0080-\uFFFF]+"), &["kKsS‸é"]);
    check_antlr(&rule("'é' [а-я]"), &["ÉЖ‸"]);
}

#[test]
fn signs_that_patterns_give_a_meaning_stay_text() {
    check_antlr(
        r"T : '/.*$^{1}(|)' [&&~~^[/:] '#'+ ;",
        &["/.*$^{1}(|)&#‸", "/.*$^{1}(|)[#‸", "/x*$^{1}(|)&#"],
    );
}

#[test]
fn surrogates_and_properties_name_the_right_characters() {
    check_antlr(r"T : '\uD83D\uDE00' [\u{1F600}\uD800-\uDBFF] ('\uD800'..'\uDBFF' | 'x') ;", &["😀😀x‸"]);
    check_antlr(r"T : [\p{Lu}] ~[\p{L}\P{Any}]* ;", &["Ж1-‸a", "ж"]);
    check_antlr(r"T : 'e\u0301' ;", &["e\u{301}‸", "é"]);
}

#[test]
fn recursion_at_either_end_is_a_loop() {
    check_antlr("T : 'a' T | 'b' ;", &["aab‸b", "aa"]);
    check_antlr("T : [0-9] T? ;", &["12‸x"]);
}

const LONGEST: usize = 5;
type Language = BTreeSet<String>;

fn concatenation(left: &Language, right: &Language) -> Language {
    let pairs = left.iter().flat_map(|left| right.iter().map(move |right| (left, right)));
    pairs
        .filter(|(left, right)| left.len() + right.len() <= LONGEST)
        .map(|(left, right)| [&**left, right].concat())
        .collect()
}

fn repeated(language: &Language) -> Language {
    (0..LONGEST).fold([String::new()].into(), |all, _| &all | &concatenation(&all, language))
}

/// A W3C expression over `a` and `b`, and its short sentences.
fn expression(rng: &mut Rng, depth: usize) -> (String, Language) {
    if depth == 0 {
        let text = pick(rng, &["'a'", "'b'", "'ab'", "[ab]", "[^a]", "''"]);
        let sentences = match text {
            "[ab]" => vec!["a", "b"],
            "[^a]" => vec!["b"],
            _ => vec![text.trim_matches('\'')],
        };
        return (text.into(), sentences.into_iter().map(String::from).collect());
    }
    let (left, first) = expression(rng, depth - 1);
    let other_depth = rng.usize(..depth);
    let (right, second) = expression(rng, other_depth);
    match rng.u8(..6) {
        0 => (format!("({left} | {right})"), &first | &second),
        1 => (format!("({left} {right})"), concatenation(&first, &second)),
        2 => (format!("({left} - {right})"), &first - &second),
        3 => (format!("{left}*"), repeated(&first)),
        4 => (format!("{left}+"), concatenation(&first, &repeated(&first))),
        _ => (format!("{left}?"), &first | &[String::new()].into()),
    }
}

#[test]
fn random_w3c_rules_match_their_sentences_and_no_others() {
    let mut rng = seeded(3);
    let inputs = repeated(&["a".into(), "b".into()].into());
    for _ in 0..400 {
        let (rule, sentences) = expression(&mut rng, 4);
        let longest = lexer(Format::W3c, &format!("s ::= T\n@terminals\nT ::= {rule}"));
        for input in inputs.iter().filter(|input| !input.is_empty()) {
            assert_eq!(longest(input) == Some(input.len()), sentences.contains(input), "{rule} on {input}");
        }
    }
}
