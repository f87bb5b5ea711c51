//! Hover, as the reader sees it.

use serde_json::{Value, json};

use super::client::Editor;

/// In Markdown, without the blank lines.
fn hover(text: &str) -> String {
    let shown = Editor::with(text).ask("hover", json!({}));
    shown["contents"]["value"].as_str().unwrap_or_default().replace("\n\n", "\n")
}

#[test]
fn a_rule_shows_its_text_its_comment_and_its_sets() {
    assert_eq!(
        hover("top -> list end\n// Not this.\n\n// Any number\n// of *items*.\n‸list -> item list | ε\n"),
        "```llgram\nlist -> item list | ε\n```\nAny number of \\*items\\*.\n\
         **nullable**: yes\n**FIRST**: `item`\n**FOLLOW**: `end`"
    );
    assert!(hover("‸top -> x // beside it\n").contains("```\nbeside it\n"));
    assert!(hover("/** one\n * two */\n‸top -> x\n").contains("```\none two\n"));
}

#[test]
fn an_example_that_holds_shows_its_tree_or_where_it_is_rejected() {
    assert_eq!(hover("top -> a b\n%accept \"a ‸b\"\n"), "Accepted:\n```text\ntop\n├── a\n└── b\n```");
    assert!(hover("top -> a b\n%reject \"a ‸a\"\n").contains("1:3: expected `b`, found `a`"));
}

#[test]
fn a_terminal_shows_what_follows_it_and_what_it_can_start() {
    assert_eq!(
        hover("%token NUM /[0-9]+/\nsum : term ('+' term)* ;\nterm : ‸NUM ;\n"),
        "terminal `NUM`, which matches `/[0-9]+/`\n**FOLLOW**: `+`, `$`\n**can start**: `sum`, `term`\n\
         **PREDICT** of `NUM`: `NUM`"
    );
}

#[test]
fn a_bar_an_arrow_and_an_empty_alternative_show_predict() {
    let rest = "top -> list end\n";
    assert_eq!(hover(&format!("{rest}list ‸-> a list | b | ε")), "**PREDICT** of `a list`: `a`");
    assert_eq!(hover(&format!("{rest}list -> a list ‸| b | ε")), "**PREDICT** of `b`: `b`");
    assert_eq!(hover(&format!("{rest}list -> a list | b | ‸ε")), "**PREDICT** of `ε`: `end`");
    assert_eq!(hover(&format!("{rest}list -> a list ‸| | b")), "**PREDICT** of `ε`: `end`");
}

#[test]
fn an_operator_shows_predict_for_each_branch() {
    assert_eq!(
        hover("top : ('a' | 'b')‸* 'c' ;"),
        "```llgram\n('a' | 'b')*\n```\n**PREDICT** of `'a'`: `a`\n**PREDICT** of `'b'`: `b`\n\
         **PREDICT** of ending the loop: `c`"
    );
    assert!(
        hover("top : 'a'‸+ 'c' ;").ends_with("of another round: `a`\n**PREDICT** of ending the loop: `c`")
    );
    assert!(hover("top : ‸['a'] 'c' ;").ends_with("of leaving it out: `c`"));
    assert!(hover("top : (‸['a'] 'b')+ 'c' ;").ends_with("of leaving it out: `b`"));
}

#[test]
fn a_long_set_is_cut_with_a_count() {
    let alternatives: Vec<_> = (0..2_000).map(|index| format!("k{index:04}")).collect();
    let shown = hover(&format!("‸top -> {}", alternatives.join("\n | ")));
    assert!(shown.contains("`k0023` and 1,976 more") && shown.contains("and 1,988 more lines"), "{shown}");
    assert!(shown.len() < 1_000);
}

#[test]
fn sets_have_as_many_tokens_as_the_lookahead() {
    let shown = hover("%lookahead 2\ntop -> pair end\n‸pair -> a b | a c\n");
    assert!(shown.ends_with("**FIRST(2)**: `a b`, `a c`\n**FOLLOW(2)**: `end $`"), "{shown}");
}

#[test]
fn a_conflict_shows_why_its_token_is_there() {
    let shown = hover("stmt -> if c stmt tail | x\ntail -> else stmt | ‸ε\n");
    assert!(
        shown.contains("**conflict**: `tail` can be empty, and `else` is in FOLLOW(`tail`)\n- line 1: "),
        "{shown}"
    );
}

#[test]
fn the_users_text_stays_text() {
    let shown = hover("// # <b>[link](x)\n‸top : '```' | '<img>' ;");
    assert!(shown.starts_with("````llgram\n") && shown.contains("\n\\# \\<b>\\[link\\](x)\n"), "{shown}");
    assert!(shown.contains("`<img>`, ```` ``` ````"), "{shown}");
}

#[test]
fn a_client_without_markdown_gets_plain_text() {
    let shown = Editor::with_capabilities(json!({}), "‸top -> a | b").ask("hover", json!({}));
    let value = "top -> a | b\n\nnullable: no\n\nFIRST: a, b\n\nFOLLOW: $";
    assert_eq!(shown["contents"], json!({ "kind": "plaintext", "value": value }));
}

#[test]
fn a_comment_and_an_empty_file_show_nothing() {
    for text in ["", "top -> x // com‸ment"] {
        assert_eq!(Editor::with(text).ask("hover", json!({})), Value::Null);
    }
}

#[test]
fn an_example_shows_its_tree_and_a_directive_its_purpose() {
    let shown = hover("top -> a rest\nrest -> b\n%accept \"a‸ b\"\n");
    assert!(
        shown.starts_with("Accepted") && shown.contains("```text\ntop") && shown.contains("rest"),
        "{shown}"
    );
    assert!(hover("top -> a b\n%reject \"a‸\"\n").starts_with("Rejected"));
    assert_eq!(hover("top -> a\n%acc‸ept \"a\"\n"), "Gives an input that the grammar must accept.");
}

#[test]
fn under_adaptive_lookahead_a_choice_tells_how_many_tokens_decide_it() {
    let shown = hover("%lookahead *\n‸top : 'a' 'b' | 'a' 'c' ;");
    assert!(shown.contains("**lookahead**: At most 2 tokens"), "{shown}");
    let shown = hover("%lookahead *\ntop : ‸('a' | 'b') 'c' ;");
    assert!(shown.contains("**lookahead**: One token"), "{shown}");
    assert!(!hover("‸top : 'a' | 'b' ;").contains("lookahead"));
}
