use std::process::Stdio;

use crate::support::command::{command, llgram};

/// Each subcommand that reads a grammar, with the flags that it cannot do without.
const READERS: [&[&str]; 10] = [
    &["check"],
    &["sets"],
    &["table"],
    &["fix"],
    &["fmt"],
    &["classify"],
    &["parse", "--input", "null"],
    &["sample"],
    &["generate", "--lang", "rust"],
    &["report"],
];

fn with_file<'a>(reader: &[&'a str], file: &'a str) -> Vec<&'a str> {
    [&reader[..1], &[file], &reader[1..]].concat()
}

#[test]
fn every_help_shows_an_example() {
    assert!(llgram(&["--help"], "").stdout.contains("Examples:"));
    for name in READERS.map(|reader| reader[0]).into_iter().chain(["compare", "import", "lsp", "completions"])
    {
        let help = llgram(&[name, "--help"], "").stdout;
        assert!(
            help.split("Example").nth(1).is_some_and(|rest| rest.contains(&format!("llgram {name}"))),
            "{help}"
        );
    }
}

#[test]
fn the_version_is_the_packages() {
    assert_eq!(llgram(&["--version"], "").stdout, format!("llgram {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_missing_file_is_one_line_and_status_2() {
    for reader in READERS {
        let run = llgram(&with_file(reader, "missing.ll"), "");
        assert_eq!(
            (run.status, run.stderr.as_str()),
            (2, "llgram: cannot read missing.ll: no such file or directory\n"),
            "{reader:?}"
        );
    }
}

#[test]
fn a_bison_file_is_sent_to_import() {
    for reader in READERS {
        let run = llgram(&with_file(reader, "c.y"), "");
        assert!(run.status == 2 && run.stderr.contains("llgram import c.y"), "{reader:?}: {run:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for reader in READERS.into_iter().chain([&["completions", "bash"][..]]) {
        let (reading_end, writing_end) = std::io::pipe().unwrap();
        drop(reading_end);
        let arguments =
            if reader[0] == "completions" { reader.to_vec() } else { with_file(reader, "grammars/json.ll") };
        let output = command().args(arguments).stdout(writing_end).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success(), "{reader:?}: {output:?}");
    }
}

#[test]
fn no_color_turns_colour_off() {
    let has_colour = |no_color: &str| {
        let output = command()
            .args(["check", "grammars/indirect.ll"])
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output();
        output.unwrap().stdout.contains(&0x1b)
    };
    assert!(has_colour("") && !has_colour("1"));
}

#[test]
fn completions_know_the_subcommands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(llgram(&["completions", shell], "").stdout.contains("classify"), "{shell}");
    }
}
