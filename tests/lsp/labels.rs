//! Rename, completion and highlighting of `label=` and `%as`.

use serde_json::json;

use super::client::{Editor, list};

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
