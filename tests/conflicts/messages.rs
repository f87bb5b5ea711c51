//! What a conflict says: its example, its trees, and the advice.

use crate::support::command::{check, codes};

/// The notes of the first diagnostic that has any of this kind.
fn notes(text: &str, kind: &str) -> Vec<String> {
    let of_kind = |record: &serde_json::Value| -> Vec<String> {
        let notes = record["notes"].as_array().into_iter().flatten();
        notes
            .filter_map(|note| note.as_str()?.strip_prefix(kind)?.strip_prefix(": "))
            .map(String::from)
            .collect()
    };
    check(text).iter().map(of_kind).find(|notes| !notes.is_empty()).unwrap_or_default()
}

#[test]
fn trees_get_the_plainest_brackets_that_tell_them_apart() {
    let trees = |text| notes(text, "ambiguous").remove(0);
    assert_eq!(
        trees("S -> f ( A ) | f ( B )\nA -> n\nB -> n | s"),
        "• f ( n )\n  f ( A[ n ] )\n  f ( B[ n ] )"
    );
    assert_eq!(trees("L -> G w\nG -> T | P\nT -> t | ε\nP -> s | ε"), "• w\n  T[ ] w\n  P[ ] w");
    assert_eq!(trees("s : 'a'* 'a'? ;"), "• a\n  'a'*[ a ]\n  'a'?[ a ]");
    assert_eq!(trees("s : ('a' | 'a' 'a')+ ;"), "• a a\n  [ a ] [ a ]\n  [ a a ]");
    assert_eq!(trees("S -> a | a"), "• a\n  a   with alternative 1 of `S`\n  a   with alternative 2 of `S`");
}

#[test]
fn brackets_differ_from_those_of_the_grammar() {
    assert_eq!(
        notes("S -> A ] | [ B\nA -> [ x\nB -> x ]", "ambiguous"),
        ["• [ x ]\n  ⟦ [ x ⟧ ]\n  [ ⟦ x ] ⟧"]
    );
}

#[test]
fn an_example_reads_as_input_but_its_record_has_the_names() {
    let text = "%token SEMI ';'\ns : 'x' ';' | 'x' ';' 'y' ;";
    assert_eq!(notes(text, "example"), ["• x\n  • x ;     with `'x' ';'`\n  • x ; y   with `'x' ';' 'y'`"]);
    assert_eq!(check(text)[0]["example"]["sentences"][0], serde_json::json!(["x", "SEMI"]));
}

#[test]
fn an_example_says_where_it_starts_if_that_is_not_plain() {
    assert!(notes("S -> x\nU -> a b | a c", "example")[0].starts_with("• a   (from `U`)"));
    assert!(notes("%start S U\nS -> x\nU -> a b | a c", "example")[0].starts_with("• a   (from `U`)"));
}

#[test]
fn a_conflict_waits_while_it_depends_on_a_broken_or_unproductive_rule() {
    assert_eq!(codes("S -> a U | a b\nU -> u U"), ["unproductive"]);
    assert_eq!(codes("s : x | 'a' ;\nx : ( 'a' ;"), ["syntax"]);
    assert_eq!(codes("s : x ( 'a' ;\nx : 'a'? ;"), ["syntax"]);
    assert_eq!(codes("s : s ( 'a' | 'b' ;"), ["syntax"]);
    // These two hold whatever becomes of the other rule.
    assert_eq!(codes("S -> a c | a b | U\nU -> u U"), ["first-first", "unproductive"]);
    assert_eq!(codes("s : x 'b' | x 'c' ;\nx : ( 'a' ;"), ["first-first", "syntax"]);
}

#[test]
fn the_advice_names_the_left_recursion_that_blocks_inlining() {
    assert_eq!(
        notes("stmt : ID '=' expr | expr ;\nexpr : expr '+' ID | ID ;", "help")[0],
        "remove the left recursion of `expr`, inline `expr`, then factor out the common prefix"
    );
}

#[test]
fn an_assignment_against_an_expression_gets_the_wider_rule() {
    let text = "stmt : place '=' expr ';' | expr ';' ;\nplace : ID ('.' ID)* ;\nexpr : ID ('.' ID | '(' expr ')')* ;";
    let advice = notes(text, "help").join("\n");
    assert!(advice.contains("`expr ('=' expr)? ';'`") && advice.contains("accepts more"), "{advice}");
}

#[test]
fn a_conflict_without_another_remedy_is_sent_to_adaptive_lookahead() {
    let advice = notes("S -> A | B\nA -> o A c | m\nB -> o B d | n", "help");
    assert!(advice.last().unwrap().contains("add `%lookahead *`"), "{advice:?}");
}

#[test]
fn the_advice_fits_the_conflict() {
    for (text, advice) in [
        ("s : ('a' | 'b')+ 'x' | ('a' | 'b')+ 'y' ;", "factor out the common prefix `('a' | 'b')+`"),
        ("Cmd -> go | Trip\nTrip -> go far", "inline `Trip`, then factor out the common prefix"),
        ("S -> E | Call\nCall -> E ( )\nE -> n", "inline `Call`, then factor out the common prefix"),
        ("s : ('a' | 'b') 'x' | 'a' 'y' ;", "multiply out `('a' | 'b')`, then factor out the common prefix"),
        ("S -> A a\nA -> a | ε", "inline `A` where `a` follows it, then factor out the common prefix"),
        (
            "l : 'i' (',' 'i')* ','? ;",
            "join `(',' 'i')*` with what follows it, then factor out the common prefix",
        ),
        ("s : 'if' s ('else' s)? | 'x' ;", "to bind `else` to the nearest `if`, add `%prefer s 'else'`"),
        (
            "E -> n X\nX -> + E X | ε",
            "split `X` into precedence levels, so that `+` takes operands of the next level",
        ),
        (
            "S -> a S b S | b S a S | ε",
            "rewrite the rules so that this sentence has one tree; `%prefer` would make the parser reject `b a`",
        ),
        ("s : x* ;\nx : 'a' | ;", "make each round of `x*` read a token"),
        ("s : x? 'b' ;\nx : 'a' | ;", "`x?` can be empty anyway, so it need not be optional"),
        ("S -> a b | a b", "remove the second `a b`"),
        (
            "S -> A | B\nA -> o A c | m\nB -> o B d | n",
            "read what `A` and `B` share with one rule, and tell them apart after it",
        ),
    ] {
        assert_eq!(notes(text, "help")[0], advice, "{text}");
    }
}

#[test]
fn more_lookahead_is_advised_only_where_it_decides_the_choice() {
    assert_eq!(
        notes("S -> a b c | a b d", "help")[1],
        "or add `%lookahead 3`: 3 tokens of lookahead decide it"
    );
    assert_eq!(notes("S -> E + S | E\nE -> num | ( S )", "help"), ["factor out the common prefix `E`"]);
}

#[test]
fn a_left_recursive_operator_is_sent_to_precedence_levels() {
    assert!(
        notes("E -> E + E | n", "help")[1]
            .contains("as in `%left +`, and rewrite `E` into precedence levels")
    );
    assert_eq!(notes("E -> E + n | n", "help")[1], "or keep the rule and its trees, and add `%lookahead *`");
}
