//! One run of the predictive engine reports each real error once.

use serde_json::json;

use super::parse;

const JSON: &str = include_str!("../../grammars/json.ll");
const PL0: &str = include_str!("../../grammars/pl0.ll");
const STATEMENTS: &str = "\
P  -> S P | ε
S  -> id = E ; | print E ; | { P }
E  -> T E'
E' -> + T E' | ε
T  -> num | id | ( E )";

/// Each `‸` stands before a token that must be reported.
#[track_caller]
fn check(grammar: &str, marked: &str) {
    let input = marked.replace('‸', "");
    let errors = parse(grammar, &input, &["--format", "json"]).json()["errors"].clone();
    let mut found = input.clone();
    for error in errors.as_array().unwrap().iter().rev() {
        found.insert(error["span"][0].as_u64().unwrap() as usize, '‸');
    }
    assert_eq!(found, marked);
}

#[test]
fn in_statements() {
    check(STATEMENTS, "a = ‸; b = 1; c ‸2; print (1 + 2‸; d = 4;");
    check(STATEMENTS, "a = 1 ‸b = 2; c = 3 + ‸+ 4; ‸) e = 5;");
    check(STATEMENTS, "{ a = 1 ‸} b = 2; ‸} c = ‸@; d ‸1 = 2;");
    check(STATEMENTS, "a = ‸; b = ‸; c = (1 + 2 ‸; + 3); d = 1 ‸e + 2; ‸= 3;");
    check(STATEMENTS, "a = 1 ‸2 3 4; b = (1 ‸2) + 3; { print 1;‸");
}

#[test]
fn in_json() {
    check(JSON, r#"{"a": 1 ‸"b": {"c": [1, 2]}, "d": [1, ‸, 2], "e" ‸3, "f": ‸tru}"#);
    check(JSON, r#"[[1, 2,‸], {‸a: 1}, {"b": 2,‸}, 3 ‸[4], 5]"#);
    check(JSON, "[1] ‸2 3");
}

#[test]
fn in_pl0() {
    check(PL0, "var a ‸b; begin a ‸= 1; b := 2 ‸while a < b do begin a := 1; b := 2 end; b := (a + ‸) end.");
    check(PL0, "const a = 1 ‸var b; begin if a > b ‸call f; b := ‸* 2 end‸");
}

#[test]
fn where_several_alternatives_fail_on_one_token() {
    let pebble = include_str!("../../grammars/pebble.ll");
    check(pebble, "fn f() { g(a.b) ‸} x.y ‸z; let ‸= 2; h(1 ‸2); a[1] = ‸;");
    check(pebble, "a.b(c) ‸let x = 1; f((a, b) ‸a + b); while a { b[0] = 1 ‸} c = ‸* 2;");
}

#[test]
fn a_bracket_that_is_closed_later_is_not_taken_as_missing() {
    check(PL0, "procedure p; begin a := 1 ‸while a > 0 do a := a - 1 end; begin call p; b ‸= 2 end.");
    check(PL0, "procedure p; begin a := (1) ‸b := 2 end; call p.");
    check(JSON, r#"{"a": {‸: true, "b": []}, "c" ‸3}"#);
}

#[test]
fn an_error_names_the_tokens_that_could_stand_there_and_no_others() {
    let expected =
        |input| parse(STATEMENTS, input, &["--format", "json"]).json()["errors"][0]["expected"].clone();
    assert_eq!(expected("a = 1 )"), json!(["+", ";"]));
    assert_eq!(expected("a = (1 ;"), json!([")", "+"]));
    assert_eq!(expected("a = 1; 2"), json!(["id", "print", "{", "$"]));
}

#[test]
fn with_more_lookahead_the_error_is_still_at_the_wrong_token() {
    let grammar = "%lookahead 3\nP : S* ; S : id '=' num ';' | id '(' ')' ';' | id '(' num ')' ';' ;";
    check(grammar, "a ‸1; f(‸=); b = 2;");
    let errors = parse(grammar, "a 1; f(); g(=);", &["--format", "json"]).json()["errors"].clone();
    assert_eq!([&errors[0]["expected"], &errors[1]["expected"]], [&json!(["(", "="]), &json!([")", "num"])]);
}

#[test]
fn lines_and_columns_count_characters_whatever_the_line_ends() {
    let run = parse(STATEMENTS, "a = 1;\r\nb = 2;\rc = 3;\n日本 = ;", &[]);
    let message = "<input>:4:6: error: expected `(`, id or num, found `;`\n    日本 = ;\n           ^\n";
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (1, "", message));
}
