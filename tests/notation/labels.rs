//! `label=symbol` and `%as Name`: what they mean, where they show, and how a misuse is reported.

use serde_json::{Value, json};

use super::{messages, reading};
use crate::support::command::llgram;

const EXPRESSIONS: &str = "%lookahead *\n%token N /[0-9]+/\n%left '+' '-'\n\
    e : left=e op=('+' | '-') right=e %as Binary\n  \
      | callee=e '(' (args=e (',' args=e)*)? ')' %as Call\n  \
      | value=N %as Number ;\n";

fn tree(grammar: &str, input: &str) -> Value {
    llgram(&["parse", "-", "--input", input, "--format", "json"], grammar).json()["trees"][0].take()
}

fn labels(node: &Value) -> Value {
    node["children"].as_array().unwrap().iter().map(|child| child["label"].clone()).collect()
}

#[test]
fn change_no_production() {
    let labelled = "s : a=t b=('x' | 'y')* c=['z'] d=t+ %as Top | e='x' ;\nt : 'w' ;";
    assert_eq!(reading(labelled), reading("s : t ('x' | 'y')* ['z'] t+ | 'x' ;\nt : 'w' ;"));
    assert_eq!([messages(labelled, "syntax"), messages(labelled, "reading")].concat(), [""; 0]);
}

#[test]
fn parse_gives_them_as_json_keys() {
    let sum = tree(EXPRESSIONS, "1 - 2");
    assert_eq!((&sum["as"], labels(&sum)), (&json!("Binary"), json!(["left", "op", "right"])));
    assert_eq!(sum["children"][0]["as"], "Number");
    assert_eq!(labels(&tree(EXPRESSIONS, "1(2, 3)")), json!(["callee", null, "args", null, "args", null]));
}

#[test]
fn parse_shows_them_in_the_outline() {
    let outline = llgram(&["parse", "-", "--input", "7"], EXPRESSIONS).stdout;
    assert_eq!(outline, "e as Number\n└── value=N \"7\"\n");
}

#[test]
fn a_group_passes_its_label_to_the_symbols_without_one() {
    let grammar = "s : all=('a' own='b' ('c')+) rest='d'* 'e' ;";
    assert_eq!(
        labels(&tree(grammar, "a b c c d d e")),
        json!(["all", "own", "all", "all", "rest", "rest", null])
    );
    assert_eq!(labels(&tree(grammar, "a b c e")), json!(["all", "own", "all", null]));
}

#[test]
fn a_misuse_is_a_syntax_error() {
    for (text, expected) in [
        ("s : a=b='x' ;", "`a=` is followed by another label"),
        ("s : 'x' | a=ε ;", "`a=` cannot label empty"),
        ("s : 'x' %as ;", "expected a name after `%as`"),
        ("s : 'x' %as 'X' ;", "expected a name after `%as`"),
        ("s : ('x' %as X) ;", "not inside a group"),
        ("s : 'x' %as X y='y' ;", "belongs at the end"),
        ("s : 'x' %as X %as Y ;", "is already given"),
    ] {
        let found = messages(&format!("%notation ebnf\n{text}"), "syntax");
        assert!(matches!(&found[..], [message] if message.contains(expected)), "{text}: {found:?}");
    }
}

#[test]
fn textbook_notation_has_none() {
    assert_eq!(reading("stmt -> id=num | num %as rest"), "stmt -> id = num | num % as rest");
}

#[test]
fn the_formatter_keeps_a_label_on_its_symbol() {
    let formatted = llgram(&["fmt", "-"], "s:a='x'   b=(t|'y')*   %as Top;\nt:'z';\n").stdout;
    assert_eq!(formatted, "s : a='x' b=(t | 'y')* %as Top ;\nt : 'z' ;\n");
}

#[test]
fn the_diagrams_show_them() {
    let page = llgram(&["report", "-"], EXPRESSIONS).stdout;
    for caption in ["left", "op", "%as Binary"] {
        assert!(page.contains(&format!(">{caption}</text>")), "{caption}");
    }
}
