//! Labels, `%as` names, precedence levels, modes and fragments: rename, navigation and completion.

use serde_json::json;

use super::client::{Editor, list, strings};

const LEXER: &str = "s : OPEN WORD CLOSE /#(?&DIGIT)/ ;\n%fragment DIGIT /[0-9]/\n%token WORD /[(?&WORD)](?&DIGIT)/i\n\
    %skip /\\/(?&WORD)/\n%token OPEN '<' -> push tag\n%mode tag default\n%token CLOSE '>' -> pop\n";
const OPERATORS: &str = "%left PLUS\n%right NEGATE\n\
    e : e PLUS e %as Sum | '-' e %prec NEGATE | '~' e %prec PLUS | ID ;\n";

/// Puts the cursor after the first `before`.
fn after(before: &str, text: &str) -> String {
    text.replacen(before, &format!("{before}‸"), 1)
}

fn renamed(text: &str, name: &str) -> String {
    let mut editor = Editor::with(text);
    let edit = editor.ask("rename", json!({ "newName": name }));
    editor.edited(&edit)
}

#[test]
fn rename_keeps_to_the_rule() {
    assert_eq!(
        renamed("s : ‸t=t | 'x' t=t %as t ;\nt : t='y' ;\ns : 'z' t=t ;\n", "body"),
        "s : body=t | 'x' body=t %as t ;\nt : t='y' ;\ns : 'z' body=t ;\n"
    );
    assert_eq!(renamed("s : 'x' %as ‸One | 'y' %as One ;\n", "Two"), "s : 'x' %as Two | 'y' %as Two ;\n");
}

#[test]
fn renaming_a_rule_leaves_a_label_and_a_node_of_its_name() {
    assert_eq!(renamed("s : t=‸t %as t ;\nt : 'y' ;\n", "u"), "s : t=u %as t ;\nu : 'y' ;\n");
}

#[test]
fn rename_refuses_to_merge_two_labels() {
    let mut editor = Editor::with("s : ‸a='x' b='y' ;\n");
    let error = editor.refusal("textDocument/rename", editor.here(json!({ "newName": "b" })));
    assert_eq!(error["message"], "this rule already uses the name `b`");
}

#[test]
fn completion_offers_the_labels_of_the_rule() {
    let mut editor = Editor::with("s : left=t '+' | lef‸ ;\nt : leftover='x' ;\n");
    let items = list(&editor.ask("completion", json!({}))["items"]);
    let labels: Vec<_> =
        items.iter().filter_map(|item| item["label"].as_str()).filter(|label| label.ends_with('=')).collect();
    assert_eq!(labels, ["left="]);
}

#[test]
fn rename_follows_modes_fragments_and_levels_from_any_of_their_places() {
    for (text, old, places) in [
        (LEXER, "tag", &["push ", "%mode "][..]),
        (LEXER, "DIGIT", &["%fragment ", "#(?&", "](?&"]),
        (OPERATORS, "NEGATE", &["%right ", "'-' e %prec "]),
        (OPERATORS, "PLUS", &["%left ", "'~' e %prec "]),
    ] {
        for place in places {
            assert_eq!(renamed(&after(place, text), "New"), text.replace(old, "New"), "after {place}");
        }
    }
}

#[test]
fn renaming_a_token_follows_it_into_patterns_but_not_into_a_class() {
    let expected = LEXER.replace("WORD", "NAME").replace("[(?&NAME)]", "[(?&WORD)]");
    assert_eq!(renamed(&after("%token ", LEXER), "NAME"), expected);
    assert_eq!(renamed(&after("\\/(?&", LEXER), "NAME"), expected);
}

#[test]
fn rename_refuses_a_name_that_would_change_the_meaning() {
    for (text, new) in [
        (after("push ", LEXER), "default"),
        (after("tag de", LEXER), "first"),
        (after("%fragment ", LEXER), "WORD"),
        (after("%token ", LEXER), "DIGIT"),
        (after("%right ", OPERATORS), "ID"),
    ] {
        let mut editor = Editor::with(&text);
        let error = editor.refusal("textDocument/rename", editor.here(json!({ "newName": new })));
        assert_eq!(error["code"], -32803, "{text}");
    }
}

#[test]
fn a_name_leads_to_its_definition_and_lists_its_uses() {
    for (text, line, uses) in [
        (after("push ", LEXER), 5, 1),
        (after("#(?&", LEXER), 1, 2),
        (after("\\/(?&", LEXER), 2, 2),
        (after("%prec ", OPERATORS), 1, 1),
    ] {
        let mut editor = Editor::with_capabilities(json!({}), &text);
        assert_eq!(editor.ask("definition", json!({}))[0]["range"]["start"]["line"], line, "{text}");
        let found = editor.ask("references", json!({ "context": { "includeDeclaration": false } }));
        assert_eq!(list(&found).len(), uses, "{text}");
    }
}

#[test]
fn completion_offers_levels_node_names_and_modes() {
    for (text, expected) in [
        (OPERATORS.replace("| ID", "| ID %prec ‸"), &["PLUS", "NEGATE"][..]),
        (OPERATORS.replace("| ID", "| ID %prec NE‸"), &["NEGATE"]),
        (OPERATORS.replace("| ID", "| ID %as S‸"), &["Sum"]),
        ("%left +\nE -> E + E | - E %prec ‸".into(), &["+"]),
        (format!("{LEXER}%mode ‸"), &["default", "tag"]),
        (format!("{LEXER}%skip 'x' -> switch t‸"), &["tag"]),
    ] {
        let found = Editor::with(&text).ask("completion", json!({}));
        assert_eq!(strings(&found["items"], "label"), expected, "{text}");
    }
}
