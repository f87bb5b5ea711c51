//! `--write` changes the text and nothing else about a file, and `-o` never changes an input.

use std::fs;
use std::path::Path;

use crate::support::command::{Run, llgram};

const BEFORE: &str = "liste -> liste é | é\r\n";

fn fix(path: &Path) -> Run {
    llgram(&["fix", path.to_str().unwrap(), "--write"], "")
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("list.ll");
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    fs::write(&path, utf16(BEFORE)).unwrap();
    assert_eq!(fix(&path).status, 0);
    assert_eq!(fs::read(&path).unwrap(), utf16("liste  -> é liste'\r\nliste' -> é liste' | ε\r\n"));

    let windows = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<_>>();
    fs::write(&path, windows(BEFORE)).unwrap();
    assert_eq!(fix(&path).status, 0);
    assert_eq!(fs::read(&path).unwrap(), windows("liste  -> é liste'\r\nliste' -> é liste' | %empty\r\n"));
}

#[test]
fn the_output_goes_to_any_file_but_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name).to_str().unwrap().to_owned();
    fs::write(path("in.ll"), "S -> a\n").unwrap();
    for command in [&["fix"][..], &["report"], &["generate", "--lang", "rust"]] {
        let run = |output| llgram(&[command, &[&path("in.ll"), "-o", &path(output)]].concat(), "");
        assert_eq!(run("./in.ll").status, 2, "{command:?}");
        assert_eq!(fs::read_to_string(path("in.ll")).unwrap(), "S -> a\n");
        assert_eq!((run("out").status, run("out").stdout), (0, String::new()));
        assert_eq!(fs::read_to_string(path("out")).unwrap(), run_to_stdout(command, &path("in.ll")));
    }
}

fn run_to_stdout(command: &[&str], path: &str) -> String {
    llgram(&[command, &[path]].concat(), "").stdout
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_the_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("list.ll"), folder.path().join("link.ll"));
    fs::write(&target, BEFORE).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    assert_eq!(fix(&link).status, 0);
    assert!(link.is_symlink() && fs::read_to_string(&target).unwrap().contains("liste'"));
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_original_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("list.ll"), format!("{BEFORE}{}", "// filler\r\n".repeat(1000)));
    fs::write(&path, &text).unwrap();
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" fix \"$1\" --write";
    let output = std::process::Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_llgram")])
        .arg(&path)
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("cannot write"),
        "{output:?}"
    );
    assert_eq!((fs::read_to_string(&path).unwrap(), fs::read_dir(&folder).unwrap().count()), (text, 1));
}
