//! Folding, selection, colours, hints, lenses, formatting, and the settings for them.

use serde_json::{Value, json};

use super::client::{EXPRESSIONS, Editor, URI, chain, list, strings};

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
fn colours_know_labels_annotations_and_modes() {
    let mut editor = Editor::with("%right UP\n%mode m\ne : x=e %prec '-' %as Sum | '-' %prec UP | ID ;\n");
    let tokens = editor.ask("semanticTokens/full", json!({}));
    assert_eq!(
        colours(&editor, &tokens).join(", "),
        "%right keyword, UP enumMember definition, %mode keyword, m namespace definition, e function definition, \
         : operator, x property, = operator, e function, %prec keyword, '-' string, %as keyword, Sum type, | operator, \
         '-' string, %prec keyword, UP enumMember, | operator, ID enumMember, ; operator"
    );
}

#[test]
fn by_default_a_hint_is_only_where_the_alternative_does_not_show_its_predict_set() {
    let mut editor =
        Editor::with("top : tail 'x'* ;\ntail : ('a' | 'b') 'c' | 'd'? 'e' | 'f'? next | ;\nnext : 'n' ;\n");
    assert_eq!(
        hints(&mut editor),
        "top : tail 'x'*‹a b d e f n x $› ;\ntail : ('a' | 'b') 'c' | 'd'? 'e' | 'f'? next‹f n› |‹x $› ;\nnext : 'n' ;\n"
    );
}

#[test]
fn by_default_a_set_that_would_crowd_the_line_gets_no_hint() {
    let text = "top -> word\nword -> alpha | bravo | charlie | delta | echo | foxtrot | golf\n";
    assert_eq!(hints(&mut Editor::with(text)), text);
    let all = hints(&mut Editor::with_settings(json!({ "inlayHints": { "show": "all" } }), text));
    assert!(all.starts_with("top -> word‹alpha bravo charlie delta echo foxtrot … 1 more›"), "{all}");
}

#[test]
fn a_setting_gives_predict_for_each_alternative() {
    let mut editor = Editor::with_settings(
        json!({ "inlayHints": { "show": "all" } }),
        "top : tail 'x'* ;\ntail : ('a' | 'b') 'c' | ;\n",
    );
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
        "%lookahead 2\nstmt -> id = value‹id =› | id ( )‹id (›\nvalue -> num | str\n"
    );
}

fn lens_titles(editor: &mut Editor) -> Vec<String> {
    let lenses = list(&editor.ask("codeLens", json!({})));
    strings(&lenses.iter().map(|lens| lens["command"].clone()).collect(), "title")
}

#[test]
fn by_default_a_lens_is_only_where_there_is_something_to_do() {
    assert_eq!(lens_titles(&mut Editor::with(EXPRESSIONS)), ["Make LL(1)"]);
    assert!(lens_titles(&mut Editor::with("top -> item\nitem -> x\n")).is_empty());
    let dangling_else = lens_titles(&mut Editor::with("S -> if c S X | o\nX -> else S | ε\n"));
    assert_eq!(dangling_else, ["Make Parsable, Keeping the Rules"]);
    let partly = lens_titles(&mut Editor::with("S -> if E S X | o\nX -> else S | ε\nE -> E + c | c\n"));
    assert_eq!(partly, ["Make LL(1)", "Make Parsable, Keeping the Rules"]);
}

#[test]
fn a_client_without_a_status_bar_gets_the_verdict_as_one_lens() {
    let mut editor = Editor::with_capabilities(json!({}), "top -> item\nitem -> x\n");
    assert_eq!(lens_titles(&mut editor), ["LL(1): show what was read"]);
    let lens = editor.ask("codeLens", json!({}))[0].take();
    editor.execute(&lens["command"]);
    assert!(editor.call("window/showMessage")["message"].as_str().unwrap().contains("2 rules"));
}

#[test]
fn a_setting_adds_the_uses_of_every_rule() {
    let mut editor =
        Editor::with_settings(json!({ "codeLens.uses": true }), "top -> item\nitem -> x\nspare -> y\n");
    assert_eq!(lens_titles(&mut editor), ["start symbol", "1 use", "0 uses"]);
}

#[test]
fn the_lenses_of_a_long_file_are_resolved_one_by_one() {
    let mut editor = Editor::with_settings(json!({ "codeLens.uses": true }), &chain(5_000));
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
    let options = json!({ "codeLens": { "enable": false }, "inlayHints": { "show": "all" } });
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
    for (count, label) in [(10, "‹k0 k1 k2 k3 k4 k5 … 4 more›"), (70, "‹70 tokens›")] {
        let alternatives: Vec<_> = (0..count).map(|index| format!("k{index}")).collect();
        let text = format!("top -> word\nword -> {}", alternatives.join(" | "));
        let mut editor = Editor::with_settings(json!({ "inlayHints": { "show": "all" } }), &text);
        assert_eq!(editor.ask("inlayHint", json!({ "range": editor.range(0..12) }))[0]["label"], label);
    }
}
