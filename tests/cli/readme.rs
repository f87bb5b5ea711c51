//! Checks the README against the product, and the links between all pages.

use std::fs;

use crate::support::command::{llgram, root};
use crate::support::docs::blocks;

#[test]
fn the_grammar_is_fixed_as_shown() {
    let blocks = blocks("README.md");
    let [before, after] =
        ["ll", "ll fixed"].map(|info| &blocks.iter().find(|block| block.info == info).unwrap().text);
    assert_eq!(&llgram(&["fix", "-"], before).stdout, after);
}

#[test]
fn the_session_prints_what_is_shown() {
    let session = blocks("README.md").into_iter().find(|block| block.info == "console").unwrap().text;
    let (command, output) = session.strip_prefix("$ llgram ").unwrap().split_once('\n').unwrap();
    assert_eq!(llgram(&Vec::from_iter(command.split(' ')), "").stdout.trim_end(), output.trim_end());
}

#[test]
fn every_command_succeeds() {
    let scripts: String =
        blocks("README.md").into_iter().filter(|block| block.info == "sh").map(|block| block.text).collect();
    let commands: Vec<_> = scripts
        .lines()
        .filter_map(|line| line.strip_prefix("llgram ").or(line.strip_prefix("cargo run -- ")))
        .collect();
    assert!(commands.len() > 1);
    for command in commands {
        let command = command.split(" #").next().unwrap().split(" -o ").next().unwrap();
        // Every second piece is in quotes.
        let pieces = command.split('\'').enumerate();
        let arguments: Vec<_> = pieces
            .flat_map(
                |(index, piece)| {
                    if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }
                },
            )
            .collect();
        let run = llgram(&arguments, "");
        assert!(run.status == 0 && !run.stdout.is_empty(), "{command}: {run:?}");
    }
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    for page in docs.chain(["README.md", "CONTRIBUTING.md"].map(|name| root().join(name))) {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| target.ends_with(".md") || target.ends_with(".png")) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
