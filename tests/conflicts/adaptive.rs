//! `check` under `%lookahead *`, and `%prec`.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::ide::diagnostics::Code;
use llgram::ide::{explain, full_diagnostics};

use super::theory::{Case, cases};
use crate::support::command::{check, codes, llgram};

fn adaptive_codes(text: &str) -> Vec<String> {
    codes(format!("%lookahead *\n{text}"))
}

#[test]
fn conflicts_and_direct_left_recursion_are_no_errors() {
    for text in ["S -> a b | a c", "E -> E + n | n", "L -> L x | ε", "s : 'a'* 'x' | 'a'* 'y' ;"] {
        assert_eq!(adaptive_codes(text), [""; 0], "{text}");
    }
}

#[test]
fn other_left_recursion_is_still_an_error() {
    for text in [
        "A -> B x | y\nB -> A z",
        "A -> N A x | y\nN -> n | ε",
        "a : a 'x'? | 'y' ;",
        "A -> A A x | ε",
        "a : (a ',')? 'x' ;",
    ] {
        assert_eq!(adaptive_codes(text), ["left-recursion"], "{text}");
    }
    let found = check("%lookahead *\nA -> A x | B\nB -> A y | z");
    assert_eq!(found[0]["message"], "`A` is left-recursive: `A` → `B` → `A`");
}

/// The sentence and the two trees of the only warning, the winner first.
fn trees(text: &str) -> Vec<String> {
    let found = check(format!("%lookahead *\n{text}"));
    assert!(found.len() == 1 && found[0]["code"] == "ambiguous", "{found:?}");
    found[0]["notes"][0].as_str().unwrap().lines().map(|line| line.trim().to_owned()).collect()
}

#[test]
fn an_ambiguity_shows_the_winning_tree_first() {
    assert_eq!(trees("s : 'if' s ('else' s)? | 'x' ;")[1..], ["if [ if x else x ]", "if [ if x ] else x"]);
    assert_eq!(trees("E -> E + E | n"), ["ambiguous: n + n • + n", "n + [ n + n ]", "[ n + n ] + n"]);
}

#[test]
fn precedence_silences_only_what_it_resolves() {
    for text in [
        "%left +\n%left *\nE -> E + E | E * E | ( E ) | n",
        "%left '+' '-'\n%right NEG\ne : e ('+' | '-') e | '-' e %prec NEG | 'n' ;",
        "%left '+' '*'\ne : e op e | 'n' ;\nop : '+' | '*' ;",
        "%prefer E +\nE -> E + E | n",
    ] {
        assert_eq!(adaptive_codes(text), [""; 0], "{text}");
    }
    for text in [
        "%left +\nE -> E + E | E * E | n",
        "%left +\nE -> E + E | - E | n",
        "%left '-'\ns : e* ;\ne : e '-' e | '-' e | 'n' ;",
        "%left '+' 'fn'\ne : e '+' e | lambda | 'n' ;\nlambda : 'fn' e ;",
        "L -> L x | L x x | y",
    ] {
        assert!(adaptive_codes(text).contains(&"ambiguous".into()), "{text}");
    }
}

#[test]
fn the_warning_is_true_and_misses_no_short_ambiguity() {
    let mut checked = 0;
    for Case { text, plain } in cases(13).take(70) {
        let document = Document::new(&format!("%lookahead *\n{text}"));
        let found = full_diagnostics(&document, usize::MAX, &Cancellation::default());
        if found.count(|code| code == Code::LeftRecursion) > 0 {
            continue;
        }
        let examples: Vec<_> = found.shown.into_iter().filter_map(|warning| warning.example).collect();
        assert!(examples.iter().all(|example| plain.count_trees(&example.sentences[0]) > 1), "{text}");
        let sentences = plain.languages(3).remove(plain.start()).unwrap();
        assert!(
            !examples.is_empty() || sentences.iter().all(|sentence| plain.count_trees(sentence) < 2),
            "{text}"
        );
        checked += examples.len();
    }
    assert!(checked >= 10, "only {checked} warnings");
}

#[test]
fn a_hover_tells_how_much_lookahead_a_choice_needs() {
    let needed = |text: &str| {
        let document = Document::new(&format!("%lookahead *\n{text}"));
        explain::lookahead_needed(&document, document.grammar().starts()[0]).unwrap()
    };
    assert_eq!(needed("S -> a | b"), "One token decides this choice.");
    assert_eq!(needed("S -> a b c | a b d"), "At most 3 tokens decide this choice.");
    assert!(needed("s : 'a'* 'x' | 'a'* 'y' ;").starts_with("This choice can need any number of tokens"));
    assert!(needed("E -> E + n | E + + | n").ends_with("further than one token on `+`."));
}

#[test]
fn prec_gives_an_alternative_the_level_of_a_name_or_a_token() {
    let ranks = |text: &str| {
        let document = Document::new(text);
        let (grammar, rule) = (document.grammar(), document.grammar().starts()[0]);
        Vec::from_iter((0..3).map(|index| grammar.production_level(rule, index).map(|level| level.rank)))
    };
    for text in [
        "%left '-'\n%right NEG\ne : e '-' e | '-' e %prec NEG | 'n' ;",
        "%left '-'\n%right NEG\ne : e '-' e\n  | '-' e\n    %prec NEG\n  | 'n' ;",
        "%token HAT '^'\n%left '-'\n%right HAT\ne : e '-' e | '-' e %prec '^' | 'n' ;",
        "%left -\n%right neg\nE -> E-E | -E %prec neg | n",
        "%left -\n%right ^\nE -> E - E | - E %prec ^\n   | n",
    ] {
        assert_eq!(ranks(text), [Some(0), Some(1), None], "{text}");
        assert_eq!(ranks(&llgram(&["fmt", "-"], text).stdout), ranks(text), "{text}");
    }
}

#[test]
fn a_misplaced_or_undeclared_prec_is_reported() {
    assert_eq!(codes("%right NEG\ne : '-' e %prec NEG | 'n' ;"), [""; 0]);
    assert_eq!(codes("e : '-' e %prec NEG | 'n' ;"), ["undefined"]);
    for alternative in ["'-' e %prec", "'-' %prec A e", "('-' e %prec A)", "'-' e %prec A %prec A"] {
        assert_eq!(codes(format!("%left A\ne : {alternative} | 'n' ;")), ["syntax"], "{alternative}");
    }
}

#[test]
fn a_percent_sign_in_a_textbook_rule_is_still_a_terminal() {
    let document = Document::new("S -> a %prec b c | a % prec b");
    assert!(
        document
            .grammar()
            .productions(document.grammar().starts()[0])
            .iter()
            .all(|symbols| symbols[1] == document.grammar().terminal_labelled("%").unwrap().into())
    );
}

#[test]
fn editing_only_a_prec_changes_the_level() {
    let text = "%left A\n%left B\ne : '-' e %prec A | 'n' ;";
    let (mut document, offset) = (Document::new(text), text.rfind('A').unwrap());
    document.edit(offset..offset + 1, "B");
    let (grammar, rule) = (document.grammar(), document.grammar().starts()[0]);
    assert_eq!((grammar.prec_level(rule, 0).unwrap().rank, grammar.uses(rule.into()).len()), (1, 1));
}
