//! Completion, folding, selection, colours, hints, lenses, formatting, and the settings for them.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, URI, chain, list, strings};

fn completions(text: &str) -> Vec<String> {
    strings(&Editor::with(text).ask("completion", json!({}))["items"], "label")
}

/// The text after taking the first completion.
fn completed(text: &str) -> String {
    let mut editor = Editor::with(text);
    let edit = editor.ask("completion", json!({}))["items"][0]["textEdit"].take();
    editor.edited(&json!([edit]))
}

fn hints(editor: &mut Editor) -> String {
    let hints = list(&editor.ask("inlayHint", json!({ "range": editor.range(0..editor.text.len()) })));
    let insertion = |hint: &Value| json!({ "range": { "start": hint["position"], "end": hint["position"] }, "newText": hint["label"] });
    editor.edited(&hints.iter().map(insertion).collect())
}

/// Each token as its text, its type and its modifiers.
fn colours(editor: &Editor, tokens: &Value) -> Vec<String> {
    let legend = &editor.offer["semanticTokensProvider"]["legend"];
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    let describe = |token: &[usize]| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let at = |column| json!({ "line": line, "character": column });
        let text = editor.slice(&json!({ "start": at(column), "end": at(column + token[2]) }));
        let modifiers =
            (0..3).filter(|bit| token[4] >> bit & 1 == 1).map(|bit| &legend["tokenModifiers"][bit]);
        let names =
            [&legend["tokenTypes"][token[3]]].into_iter().chain(modifiers).map(|name| name.as_str().unwrap());
        [text].into_iter().chain(names).collect::<Vec<_>>().join(" ")
    };
    numbers.chunks(5).map(describe).collect()
}

#[test]
fn completes_rules_terminals_and_epsilon_but_not_the_half_typed_word() {
    assert_eq!(completions("top : item '+' ‸ ;\nitem : ID ;"), ["item", "top", "'+'", "ID", "ε"]);
    assert_eq!(completions("top -> it‸\nitem -> digit\n"), ["item", "digit"]);
    assert_eq!(completed("top -> x | eps‸"), "top -> x | ε");
    assert_eq!(completed("top : 'while' | 'wh‸' ;"), "top : 'while' | 'while' ;");
    assert_eq!(completed("<top> ::= <a‸\n<a list> ::= x\n"), "<top> ::= <a list>\n<a list> ::= x\n");
}

#[test]
fn completes_directives_and_their_arguments() {
    assert_eq!(completed("%st‸\ntop -> x\n"), "%start\ntop -> x\n");
    assert_eq!(completions("top -> x\n%‸").len(), 12);
    assert_eq!(completions("%start ‸\ntop -> x\n"), ["top"]);
    assert_eq!(completions("%prefer top ‸\ntop -> x\n"), ["x"]);
    assert_eq!(completions("%notation ‸\ntop -> x\n"), ["textbook", "ebnf"]);
    assert_eq!(Editor::with("top -> x // t‸").ask("completion", json!({})), Value::Null);
}

#[test]
fn a_long_list_of_completions_is_cut_and_says_so() {
    let found = Editor::with(&format!("top -> r‸\n{}", chain(1_000))).ask("completion", json!({}));
    assert_eq!((list(&found["items"]).len(), &found["isIncomplete"]), (200, &json!(true)));
}

#[test]
fn folds_rules_groups_comments_and_runs_of_directives() {
    let text =
        "%token A\n%token B\n\n// one\n// two\ntop : A\n  | ( B\n    | 'c' ) ;\nshort : A ;\n/* a\nb */\n";
    let folds = list(&Editor::with(text).ask("foldingRange", json!({})));
    assert_eq!(
        folds.iter().map(|fold| json!([fold["startLine"], fold["endLine"], fold["kind"]])).collect::<Value>(),
        json!([[0, 1, null], [3, 4, "comment"], [5, 7, null], [6, 7, null], [9, 10, "comment"]])
    );
}

#[test]
fn a_selection_grows_from_the_symbol_to_the_file() {
    let mut editor = Editor::with("top : 'a' ('b' ‸c | 'd')* | 'e' ;\n");
    let found = editor.ask("selectionRange", json!({ "positions": [editor.position(editor.cursor)] }));
    let steps = std::iter::successors(Some(&found[0]), |step| step.get("parent"));
    assert_eq!(
        steps.map(|step| editor.slice(&step["range"])).collect::<Vec<_>>(),
        [
            "c",
            "'b' c",
            "'b' c | 'd'",
            "('b' c | 'd')*",
            "'a' ('b' c | 'd')*",
            "'a' ('b' c | 'd')* | 'e'",
            "top : 'a' ('b' c | 'd')* | 'e' ;",
            "top : 'a' ('b' c | 'd')* | 'e' ;\n",
        ]
    );
}

#[test]
fn colours_tell_rules_terminals_nullable_and_unused_apart() {
    let mut editor =
        Editor::with("%token N /1/\r\n/* 😀\r\nb */ top → '😀' tail\r\ntail → N | eps\rspare → N");
    let tokens = editor.ask("semanticTokens/full", json!({}));
    assert_eq!(
        colours(&editor, &tokens).join(", "),
        "%token keyword, N enumMember definition, /1/ regexp, /* 😀 comment, b */ comment, top function definition, \
         → operator, '😀' string, tail function nullable, tail function definition nullable, → operator, N enumMember, \
         | operator, eps keyword, spare function definition unused, → operator, N enumMember"
    );
    let last_line = editor.range(editor.text.find("spare").unwrap()..editor.text.len());
    let tokens = editor.ask("semanticTokens/range", json!({ "range": last_line }));
    assert_eq!(colours(&editor, &tokens), ["spare function definition unused", "→ operator", "N enumMember"]);
}

#[test]
fn hints_give_predict_for_each_alternative() {
    let mut editor = Editor::with("top : tail 'x'* ;\ntail : ('a' | 'b') 'c' | ;\n");
    assert_eq!(
        hints(&mut editor),
        "top : tail 'x'*‹a b x $› ;\ntail : ('a'‹a› | 'b'‹b›) 'c'‹a b› |‹x $› ;\n"
    );
}

#[test]
fn hints_follow_the_lookahead_where_one_token_is_not_enough() {
    let mut editor = Editor::with("%lookahead 2\nstmt -> id = value | id ( )\nvalue -> num | str\n");
    assert_eq!(
        hints(&mut editor),
        "%lookahead 2\nstmt -> id = value‹id =› | id ( )‹id (›\nvalue -> num‹num› | str‹str›\n"
    );
}

#[test]
fn lenses_count_uses_and_offer_the_repair_only_where_it_is_needed() {
    let mut editor = Editor::with(EXPRESSIONS);
    let titles =
        |lenses: Value| strings(&list(&lenses).iter().map(|lens| lens["command"].clone()).collect(), "title");
    assert_eq!(titles(editor.ask("codeLens", json!({}))), ["Make LL(1)", "2 uses", "3 uses"]);
    editor.set_text("top -> item\nitem -> x\nspare -> y\n");
    assert_eq!(titles(editor.ask("codeLens", json!({}))), ["start symbol", "1 use", "0 uses"]);
}

#[test]
fn the_lenses_of_a_long_file_are_resolved_one_by_one() {
    let mut editor = Editor::with(&chain(5_000));
    let lens = editor.ask("codeLens", json!({}))[1].take();
    assert!(lens.get("command").is_none());
    let command = editor.request("codeLens/resolve", lens)["command"].take();
    assert_eq!((&command["title"], &command["arguments"][0]), (&json!("1 use"), &json!(URI)));
    assert_eq!(editor.slice(&command["arguments"][2][0]["range"]), "r2");
}

#[test]
fn formatting_gives_what_the_command_line_does() {
    let text = "top->item   end\nlonger ->alpha\n  | beta\n";
    let mut editor = Editor::with(text);
    let edits = editor.ask("formatting", json!({ "options": { "tabSize": 4, "insertSpaces": true } }));
    assert_eq!(editor.edited(&edits), crate::support::command::llgram(&["fmt", "-"], text).stdout);
}

#[test]
fn settings_come_from_the_start_and_from_the_client_without_a_restart() {
    let workspace = json!({ "configuration": true, "inlayHint": { "refreshSupport": true } });
    let options = json!({ "codeLens": { "enable": false } });
    let mut editor = Editor::start(
        json!({ "capabilities": { "workspace": workspace }, "initializationOptions": options }),
    );
    editor.call("workspace/configuration");
    editor.open("top -> x");
    assert_eq!(hints(&mut editor), "top -> x‹x›");

    editor.settings =
        json!({ "inlayHints": { "enable": false }, "diagnostics": { "limit": "of the wrong type" } });
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    editor.call("workspace/inlayHint/refresh");
    assert_eq!(hints(&mut editor), "top -> x");
    assert_eq!(editor.ask("codeLens", json!({})), json!([]));
}

#[test]
fn every_feature_answers_at_every_stage_of_typing() {
    let text = "%token N /1/ // é\n%prefer e '+'\ne : e ('+' <t u>)+ | [N] ε ;\r\n/* 😀 */ <t u> : {'x'}? ;\n%accept \"1\"";
    let mut editor = Editor::with("");
    for (offset, character) in text.char_indices() {
        editor.edit(offset..offset, &character.to_string());
        editor.cursor =
            if offset % 3 == 0 && editor.is_position(offset / 2) { offset / 2 } else { editor.text.len() };
        let more = json!({
            "range": editor.range(editor.cursor..editor.text.len()),
            "positions": [editor.position(editor.cursor)],
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 4, "insertSpaces": true },
        });
        let methods = "hover completion definition references documentHighlight documentSymbol foldingRange \
            selectionRange semanticTokens/full inlayHint codeLens codeAction formatting prepareCallHierarchy";
        for method in methods.split_whitespace() {
            editor.ask(method, more.clone());
        }
    }
}

#[test]
fn the_view_is_of_the_newest_text_and_steps_through_its_inputs() {
    let mut editor = Editor::with("top -> old\n");
    editor.replace("old", "fresh");
    let page = editor.request("llgram/view", json!({ "textDocument": { "uri": URI }, "inputs": ["fresh"] }));
    let body = page["body"].as_str().unwrap();
    assert_eq!(page["version"], 2);
    assert!(body.contains("fresh") && body.contains("id=\"input-0\"") && body.contains("data-source="));
    assert!(page["script"].as_str().unwrap().contains("llgramView") && page["style"] != "");
}

#[test]
fn a_hint_cuts_a_long_set_and_only_counts_a_huge_one() {
    for (count, label) in [(8, "‹k0 k1 k2 k3 k4 k5 … 2 more›"), (70, "‹70 tokens›")] {
        let alternatives: Vec<_> = (0..count).map(|index| format!("k{index}")).collect();
        let mut editor = Editor::with(&format!("top -> word\nword -> {}", alternatives.join(" | ")));
        assert_eq!(editor.ask("inlayHint", json!({ "range": editor.range(0..12) }))[0]["label"], label);
    }
}
