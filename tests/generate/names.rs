//! No name in a generated parser has two meanings, whatever the grammar's names are.

use std::collections::BTreeSet;

use super::drivers::{Case, check_agreement};
use crate::support::command::llgram;

const EVERYTHING: &str = include_str!("grammars/everything.ll");

fn source(grammar: &str, language: &str) -> String {
    llgram(&["generate", "-", "--lang", language, "--main"], grammar).stdout
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
        .filter(|word| !word.is_empty())
}

/// Rust refuses a second definition, but Python takes it in silence.
#[test]
fn python_defines_each_global_once() {
    let (source, mut defined) = (source(EVERYTHING, "python"), BTreeSet::new());
    for line in source.lines().filter(|line| !line.starts_with([' ', '#', '`'])) {
        let names = match line.strip_prefix("def ").or(line.strip_prefix("class ")) {
            Some(rest) => rest.split(['(', ':']).next(),
            None => line.split_once(" = ").and_then(|(targets, _)| targets.split(':').next()),
        };
        for name in names.into_iter().flat_map(words) {
            assert!(defined.insert(name), "`{name}` is defined twice");
        }
    }
    assert!(defined.contains("_RECURSE") && defined.contains("Visitor"));
}

#[test]
fn a_node_or_a_label_may_have_any_name_that_the_runtime_uses() {
    let runtime = source(EVERYTHING, "rust") + &source(EVERYTHING, "python");
    let is_type = |word: &&str| word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
    let types: BTreeSet<_> = words(&runtime).filter(is_type).collect();
    let typed = include_str!("../../server/generate/rust/typed.rs.in").to_owned()
        + include_str!("../../server/generate/python/typed.py.in");
    let members: BTreeSet<_> = words(&typed).filter(|word| word.starts_with(char::is_lowercase)).collect();

    let alternatives: Vec<_> = types.iter().map(|name| format!("'{name}' %as {name}")).collect();
    let fields: Vec<_> = members.iter().map(|name| format!("{name}=NAME?")).collect();
    let rules =
        format!("any : {} | fields ;\nfields : '!' {} ;\n", alternatives.join(" | "), fields.join(" "));
    let grammar = EVERYTHING.replace("| 'skip' ;\n", &format!("| 'skip' any ;\n{rules}"));
    let inputs = ["when a : skip Node", "when a : skip ! b c", "when a : skip"].map(String::from).into();
    check_agreement("reserved", &[Case { grammar, inputs }]);
}
