//! Worked solutions, and parses and whole documents as Markdown and LaTeX. `tests/report/latex/run`
//! compiles the LaTeX.

use std::collections::BTreeSet;

use serde_json::json;

use super::{assert_holds, print};
use crate::support::command::llgram;
use crate::support::random::plain_grammars;

const SUMS: &str = "E -> E + T | T\nT -> id\n";
const TAILS: &str = "E -> T E'\nE' -> + T E' | ε\nT -> id\n";

#[test]
fn the_rounds_add_up_to_the_sets() {
    for plain in plain_grammars(5).take(30) {
        let sets = llgram(&["sets", "-", "--steps", "--format", "json"], plain.to_string()).json();
        for (rule, expected) in sets["rules"].as_object().unwrap() {
            let gains = |key: &str| {
                sets["steps"][key]["gains"].as_array().unwrap().iter().filter(|gain| gain["rule"] == **rule)
            };
            assert_eq!(gains("nullable").count(), usize::from(expected["nullable"] == true), "{plain}");
            for key in ["first", "follow"] {
                let added: Vec<_> = gains(key)
                    .flat_map(|gain| gain["added"].as_array().unwrap())
                    .map(|token| token.as_str())
                    .collect();
                let members = expected[key].as_array().unwrap().iter().map(|token| token.as_str());
                assert_eq!(added.len(), members.len(), "{key} of {rule} in {plain}");
                assert_eq!(BTreeSet::from_iter(added), members.collect(), "{key} of {rule} in {plain}");
            }
        }
    }
}

#[test]
fn each_gain_names_its_round_production_and_source() {
    let steps = &llgram(&["sets", "-", "--steps", "--format", "json"], TAILS).json()["steps"];
    let last = json!({"round": 2, "rule": "E", "production": 1, "from": {"first": "T"}, "added": ["id"]});
    assert_eq!((&steps["first"]["rounds"], &steps["first"]["gains"][2]), (&json!(3), &last));
    assert_eq!(
        steps["follow"]["gains"][0],
        json!({"round": 0, "rule": "E", "production": null, "from": null, "added": ["$"]})
    );
}

#[test]
fn many_rounds_are_cut_with_a_count() {
    let chain: String = (0..600).map(|index| format!("Link{index} -> Link{}\n", index + 1)).collect();
    assert_holds(&print("sets", &chain, &["--steps"]), &["And 100 more rows. Round 601 adds nothing."]);
}

#[test]
fn a_parse_comes_as_markdown() {
    let show = |what| print("parse", TAILS, &["--input", "id", "--show", what, "--format", "markdown"]);
    assert_holds(&show("trace"), &["| ---: | ---: | --- |", "| E' `$` | `$` | E' → ε |"]);
    assert_eq!(show("derivation"), "E<br>\n⇒ T E'<br>\n⇒ `id` E'<br>\n⇒ `id`\n");
    assert_eq!(show("tree"), "```text\nE\n├── T\n│   └── id\n└── E'\n    └── ε\n```\n");
}

#[test]
fn a_parse_as_latex_is_ascii() {
    for (what, wanted) in [
        ("trace", r"$\varepsilon$"),
        ("derivation", r"$\Rightarrow$"),
        ("tree", "{picture}"),
        ("ast", "{picture}"),
    ] {
        let latex = print("parse", TAILS, &["--input", "id + id", "--show", what, "--format", "latex"]);
        assert!(latex.is_ascii() && latex.contains(wanted), "{latex}");
    }
}

#[test]
fn a_tree_too_wide_to_draw_is_an_outline() {
    let latex = print("parse", "s : 'x'* ;\n", &["--input", &"x ".repeat(100), "--format", "latex"]);
    assert!(
        latex.is_ascii() && !latex.contains("picture") && latex.matches(r"\par").count() > 100,
        "{latex}"
    );
}

#[test]
fn a_document_is_about_the_rewritten_grammar_unless_told_otherwise() {
    let document = |flags: &[&str]| {
        print("report", SUMS, &[&["--format", "markdown", "--input", "id + id $"], flags].concat())
    };
    let rewritten = document(&[]);
    let sections: Vec<_> = rewritten.lines().filter_map(|line| line.strip_prefix("## ")).collect();
    assert_eq!(sections, ["Grammar", "Rewrites", "Sets", "Parse table", "Parse of `id + id $`"]);
    assert_holds(&rewritten, &[SUMS, "LL(1): no cell has a conflict.", "Accepted."]);
    let typed = document(&["--as-typed", "--steps"]);
    assert_holds(&typed, &["E is left-recursive", "### FOLLOW, round by round"]);
    assert!(!typed.contains("Rewrites"));
}

#[test]
fn the_extension_picks_the_format() {
    let folder = tempfile::tempdir().unwrap();
    for (name, opening) in [("a.tex", r"\documentclass"), ("a.md", "# Grammar"), ("a.html", "<!doctype")] {
        let path = folder.path().join(name);
        print("report", SUMS, &["-o", path.to_str().unwrap()]);
        assert!(std::fs::read_to_string(path).unwrap().starts_with(opening), "{name}");
    }
}

#[test]
fn the_users_text_cannot_leave_a_markdown_fence() {
    let document = print(
        "report",
        "/*\n```\n<b>\n*/\ns : '|' ;\n",
        &["--format", "markdown", "--title", "<i>", "--input", "|"],
    );
    assert_holds(&document, &["# &lt;i&gt;\n", "````text\n/*\n```\n<b>", "⇒ `|`\n", "match `\\|` |"]);
}

#[test]
fn the_page_has_the_grammar_as_typed_and_folds_the_steps() {
    let page = print("report", &format!("// <sums>\n{SUMS}"), &[]);
    let wanted = [
        "// &lt;sums&gt;\nE -&gt; E + T",
        r#"<section id="rewrites">"#,
        "<h3>Step 1</h3>",
        "<summary>Round by round</summary>",
    ];
    assert_holds(&page, &wanted);
    assert!(!print("report", TAILS, &[]).contains(r#"id="rewrites""#));
}
