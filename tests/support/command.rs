//! Runs the built binary.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_llgram"));
    command.current_dir(root()).env_remove("CLICOLOR_FORCE");
    command
}

/// Runs `llgram` in the project's root, with `input` as its standard input. A crash fails the test.
pub fn llgram(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut command = command();
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let run = Run {
        status: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    };
    assert!(
        (0..=2).contains(&run.status) && !run.stderr.contains("panicked"),
        "llgram {arguments:?} crashed: {run:?}"
    );
    run
}

/// The records of `check --format json`.
pub fn check(grammar: impl AsRef<[u8]>) -> Vec<Value> {
    llgram(&["check", "-", "--format", "json"], grammar).json().as_array().unwrap().clone()
}

/// The codes that `check` reports, in order.
pub fn codes(grammar: impl AsRef<[u8]>) -> Vec<String> {
    check(grammar).iter().map(|record| record["code"].as_str().unwrap().to_owned()).collect()
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in `grammars/`, sorted.
pub fn example_grammars() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join("grammars")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|extension| extension == "ll")).collect();
    paths.sort();
    paths
}
