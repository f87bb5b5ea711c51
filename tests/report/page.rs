//! What the page holds, read as text.

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::ide::view::{self, Host};

use super::{DANGLING_ELSE, assert_holds, print};
use crate::support::command::example_grammars;

fn body(document: &Document, inputs: &[&str]) -> String {
    let inputs: Vec<_> = inputs.iter().map(|&input| input.to_owned()).collect();
    view::render(document, Host::Editor, &inputs, &Cancellation::default())
}

/// The text between each `opening` and the next `closing`.
fn between<'a>(html: &'a str, opening: &str, closing: &str) -> Vec<&'a str> {
    html.split(opening).skip(1).map(|rest| rest.split_once(closing).unwrap().0).collect()
}

fn section<'a>(html: &'a str, id: &str) -> &'a str {
    between(html, &format!("<section id=\"{id}\">"), "</section>")[0]
}

#[test]
fn an_ambiguous_conflict_comes_with_two_different_trees() {
    let page = print("report", DANGLING_ELSE, &[]);
    assert_holds(&page, &["Not LL(1): 1 conflict", "%prefer tail else"]);
    let trees = between(section(&page, "findings"), "<svg", "</svg>");
    assert_eq!(trees.len(), 2);
    assert_ne!(trees[0], trees[1]);
}

#[test]
fn a_conflict_without_ambiguity_comes_with_two_sentences() {
    let page = print("report", "S -> go a b | go a c\n", &[]);
    let sentences = between(section(&page, "findings"), "<p class=\"sentence\">", "</p>");
    assert_eq!(sentences.len(), 2);
    assert!(
        sentences[0].ends_with("<kbd>b</kbd>") && sentences[1].ends_with("<kbd>c</kbd>"),
        "{sentences:?}"
    );
}

#[test]
fn only_the_branches_in_conflict_are_marked() {
    let marks =
        |grammar| section(&print("report", grammar, &[]), "diagrams").matches("mark conflict").count();
    assert_eq!(marks("s : 'a' 'b' | 'a' 'c' | 'd' ;\n"), 2);
    assert_eq!(marks("s : 'a'* 'a' ;\n"), 2);
    assert_eq!(marks("s : 'a'+ 'a' ;\n"), 2);
    assert_eq!(marks("s : 'a'? 'b'+ ;\n"), 0);
}

#[test]
fn every_link_leads_somewhere_and_every_id_is_unique() {
    let awkward = "<a b> : a-20-b E' ( 'x' | E' )* ;\na-20-b : 'y' ;\nE' : 'z' ;\n".to_owned();
    let examples = example_grammars().into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    for grammar in examples.chain([awkward]) {
        let page = body(&Document::new(&grammar), &["x"]);
        let mut ids = between(&page, " id=\"", "\"");
        ids.sort_unstable();
        assert!(ids.windows(2).all(|pair| pair[0] != pair[1]), "{grammar}");
        for target in between(&page, " href=\"#", "\"") {
            assert!(ids.binary_search(&target).is_ok(), "no {target} for {grammar}");
        }
    }
}

#[test]
fn the_users_text_never_becomes_markup() {
    let grammar = "<img src> : '<img>' | '<img>' | '\"><img>' ;\n%accept \"<img>\"\n";
    let page = body(&Document::new(grammar), &["</code><img>"]);
    assert!(!page.contains("<img") && page.contains("&lt;img&gt;"));
    assert!(!page.contains("<script") && !page.contains("style="));
}

#[test]
fn sources_count_utf16_units() {
    let text = "// 😀 →\nÄ -> x | 𝑦 z\n";
    let units: Vec<_> = text.encode_utf16().collect();
    let source = |range: &str| {
        let (start, end) = range.split_once(':').unwrap();
        String::from_utf16(&units[start.parse().unwrap()..end.parse().unwrap()]).unwrap()
    };
    let page = body(&Document::new(text), &[]);
    let sources: Vec<_> = between(&page, "data-source=\"", "\"").into_iter().map(source).collect();
    assert_eq!(sources, ["Ä", "x", "𝑦 z", "Ä"]);
}

#[test]
fn an_edited_document_gives_the_page_of_a_fresh_one() {
    let mut document = Document::new("S -> A z | y\nA -> b | c\n");
    document.edit(5..5, "new B | ");
    document.edit(0..0, "B -> q S | ε\n");
    assert_eq!(body(&document, &["q y"]), body(&Document::new(&document.text()), &["q y"]));
}

#[test]
fn an_editor_gets_a_page_for_a_file_without_rules() {
    assert_holds(&body(&Document::new(""), &["x"]), &["0 rules"]);
}

#[test]
fn each_input_and_each_accepted_example_is_parsed() {
    let page = print("report", "S -> - S | x\n%accept \"x\" \"- x\"\n%reject \"-\"\n", &["--input", "- -"]);
    let headings = between(section(&page, "parses"), "<h3", "</h3>");
    assert_eq!(headings.len(), 3);
    assert_holds(headings[0], &["- -", "rejected"]);
    assert_holds(headings[2], &["- x", "accepted"]);
    assert_holds(&page, &["[<var>S</var>, <kbd>$</kbd>] is empty"]);
}

#[test]
fn what_is_cut_from_a_page_is_counted() {
    let page = print("report", "S -> x S | ε\n", &["--input", &"x ".repeat(1500)]);
    assert_holds(&page, &["the first 2,000 of 3,002 steps"]);
    let alternatives: Vec<_> = (0..1500).map(|index| format!("t{index}")).collect();
    let page = print("report", &format!("S -> {}\n", alternatives.join(" | ")), &[]);
    assert_holds(section(&page, "diagrams"), &["… 500 more"]);
    assert_holds(section(&page, "sets"), &["1,492 more"]);
}
