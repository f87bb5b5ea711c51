//! `check` under `%lookahead *`, and `%prec`.

use llgram::document::Document;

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
