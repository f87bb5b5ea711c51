//! Definition, references, rename, symbols and the call hierarchy.

use serde_json::{Value, json};

use super::client::{Editor, list, strings};

const SCATTERED: &str = "%start top\n%prefer item b\ntop -> ‸item end\nitem -> a\nitem -> b item\n";

fn renamed(text: &str, name: &str) -> String {
    let mut editor = Editor::with(text);
    let edit = editor.ask("rename", json!({ "newName": name }));
    assert_eq!(edit["documentChanges"][0]["textDocument"]["version"], 1);
    editor.edited(&edit)
}

fn refusal(text: &str, name: &str) -> String {
    let mut editor = Editor::with(text);
    let error = editor.refusal("textDocument/rename", editor.here(json!({ "newName": name })));
    error["message"].as_str().unwrap().into()
}

#[test]
fn definition_gives_every_rule_of_the_name_as_links_or_as_locations() {
    let wanted = "%start top\n%prefer item b\ntop -> item end\n«item» -> a\n«item» -> b item\n";
    let mut editor = Editor::with(SCATTERED);
    let links = editor.ask("definition", json!({}));
    assert_eq!(editor.marked(&links, "targetSelectionRange"), wanted);
    let locations = Editor::with_capabilities(json!({}), SCATTERED).ask("definition", json!({}));
    assert_eq!(editor.marked(&locations, "range"), wanted);
}

#[test]
fn a_spelling_leads_to_the_token_that_declares_it() {
    let mut editor = Editor::with("%token PLUS '+'\ntop : 'x' ‸'+' ;");
    let links = editor.ask("definition", json!({}));
    assert_eq!(editor.marked(&links, "targetSelectionRange"), "%token «PLUS» '+'\ntop : 'x' '+' ;");
}

#[test]
fn references_and_highlights_follow_directives() {
    let mut editor = Editor::with(SCATTERED);
    let uses = editor.ask("references", json!({ "context": { "includeDeclaration": false } }));
    assert_eq!(
        editor.marked(&uses, "range"),
        "%start top\n%prefer «item» b\ntop -> «item» end\nitem -> a\nitem -> b «item»\n"
    );
    let highlights = list(&editor.ask("documentHighlight", json!({})));
    assert_eq!(
        highlights.iter().map(|found| found["kind"].clone()).collect::<Value>(),
        json!([2, 2, 3, 3, 2])
    );
}

#[test]
fn rename_follows_directives_and_leaves_comments_and_literals() {
    assert_eq!(
        renamed("%start it\n%prefer it 'b'\n‸it : 'it' it? 'b' ; // it\n", "<a list>"),
        "%start <a list>\n%prefer <a list> 'b'\n<a list> : 'it' <a list>? 'b' ; // it\n"
    );
    assert_eq!(
        renamed("%token PLUS '+'\n%left PLUS\ntop : ‸PLUS '+' ;", "ADD"),
        "%token ADD '+'\n%left ADD\ntop : ADD '+' ;"
    );
    assert_eq!(renamed("E->T‸E'\nE'->+TE′|ε\nT->id\n", "R"), "E->TR\nR->+TR|ε\nT->id\n");
}

#[test]
fn rename_reaches_past_a_syntax_error() {
    assert_eq!(
        renamed("top : item = ( item 'a' ;\nnext : ) item ;\n‸item : 'x' ;\n", "thing"),
        "top : thing = ( thing 'a' ;\nnext : ) thing ;\nthing : 'x' ;\n"
    );
}

#[test]
fn rename_refuses_a_clash_and_a_name_that_changes_the_reading() {
    assert_eq!(refusal(SCATTERED, "top"), "there is already a rule `top`");
    assert_eq!(refusal(SCATTERED, "end"), "there is already a terminal `end`");
    for name in ["two words", "", "ε", "a|b", "'x'", "%start"] {
        assert!(refusal(SCATTERED, name).contains("is not a name"), "{name}");
    }
    assert!(refusal("E->‸TE'\nE'->+TE'|ε\nT->id\n", "Term").contains("run together"));
    assert!(refusal("top -> ‸tail\ntail -> x | eps\n", "eps").contains("would change how the file is read"));
}

#[test]
fn prepare_rename_gives_the_name_and_refuses_a_spelling() {
    let mut editor = Editor::with(SCATTERED);
    let range = editor.ask("prepareRename", json!({}));
    assert_eq!(editor.slice(&range), "item");
    editor.open("top : ‸'+' ;");
    let error = editor.refusal("textDocument/prepareRename", editor.here(json!({})));
    assert_eq!(error["message"], "`'+'` is the spelling of a terminal, not a name");
}

#[test]
fn the_call_hierarchy_goes_both_ways() {
    let mut editor = Editor::with("top -> list list\n‸list -> item list | ε\nitem -> x\n");
    let item = editor.ask("prepareCallHierarchy", json!({}))[0].take();
    let mut calls = |direction: &str, end: &str| {
        let calls =
            list(&editor.request(&format!("callHierarchy/{direction}Calls"), json!({ "item": item })));
        calls
            .iter()
            .map(|call| json!([call[end]["name"], list(&call["fromRanges"]).len()]))
            .collect::<Value>()
    };
    assert_eq!(calls("incoming", "from"), json!([["top", 2], ["list", 1]]));
    assert_eq!(calls("outgoing", "to"), json!([["item", 1], ["list", 1]]));
}

#[test]
fn document_symbols_are_the_rules_and_tokens_in_either_form() {
    let text = "%token ID /[a-z]+/\ntop : ID // one\n  | '!' ;\n";
    let symbols = Editor::with(text).ask("documentSymbol", json!({}));
    assert_eq!(strings(&symbols, "name"), ["ID", "top"]);
    assert_eq!(strings(&symbols, "detail"), ["/[a-z]+/", ": ID | '!' ;"]);
    let flat = Editor::with_capabilities(json!({}), text).ask("documentSymbol", json!({}));
    assert_eq!(flat[1]["location"]["range"], symbols[1]["range"]);
}

#[test]
fn workspace_symbols_come_from_saved_files_and_from_the_open_text() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("saved.ll"), "sub_expression -> x\nother -> y\n").unwrap();
    std::fs::write(folder.path().join("open.ll"), "expr_of_old -> x\n").unwrap();
    let root = tower_lsp::lsp_types::Url::from_directory_path(folder.path()).unwrap();
    let mut editor = Editor::start(json!({ "capabilities": {}, "rootUri": root }));
    editor.open_other(&format!("{root}open.ll"), "Expression -> expr\nexpr -> x\n");
    let found = editor.request("workspace/symbol", json!({ "query": "expr" }));
    assert_eq!(strings(&found, "name"), ["expr", "Expression", "sub_expression"]);
}
