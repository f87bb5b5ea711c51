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

/// Runs a shell script in `folder`, with `llgram` as a function. Returns its status and its messages.
#[cfg(unix)]
fn shell(folder: &Path, script: &str) -> (i32, String) {
    let output = std::process::Command::new("sh")
        .args(["-c", &format!("llgram() {{ \"$0\" \"$@\"; }}; {script}"), env!("CARGO_BIN_EXE_llgram")])
        .current_dir(folder)
        .stdin(std::process::Stdio::null())
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn folder_with_a_grammar() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.ll"), "S -> a\n").unwrap();
    folder
}

#[cfg(unix)]
#[test]
fn a_stream_is_appended_to() {
    let folder = folder_with_a_grammar();
    let script = "{ echo one; llgram fix in.ll -o /dev/stdout; echo two; } > log; llgram fix in.ll -o /dev/fd/3 3>> log";
    assert_eq!(shell(folder.path(), script).0, 0);
    assert_eq!(fs::read_to_string(folder.path().join("log")).unwrap(), "one\nS -> a\ntwo\nS -> a\n");
}

#[cfg(unix)]
#[test]
fn the_input_is_refused_under_any_name() {
    let folder = folder_with_a_grammar();
    for script in ["llgram fix - -o in.ll < in.ll", "ln in.ll twin.ll; llgram fix in.ll -o twin.ll"] {
        let (status, messages) = shell(folder.path(), script);
        assert!(status == 2 && messages.contains("which is the input"), "{script}: {messages}");
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_no_new_file() {
    let folder = folder_with_a_grammar();
    let (status, messages) =
        shell(folder.path(), "trap '' XFSZ; ulimit -f 1; llgram report in.ll -o page.html");
    assert!(status == 2 && messages.contains("cannot write page.html"), "{messages}");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    let killed = shell(folder.path(), "ulimit -c 0; ulimit -f 1; llgram report in.ll -o page.html; exit $?");
    assert_ne!(killed.0, 0);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_new_file_follows_the_umask_and_a_dangling_link() {
    use std::os::unix::fs::PermissionsExt;
    let folder = folder_with_a_grammar();
    assert_eq!(shell(folder.path(), "umask 027; ln -s new.ll link.ll; llgram fix in.ll -o link.ll").0, 0);
    assert!(folder.path().join("link.ll").is_symlink());
    assert_eq!(folder.path().join("new.ll").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn hard_links_stay_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, twin) = (folder.path().join("list.ll"), folder.path().join("twin.ll"));
    fs::write(&path, BEFORE).unwrap();
    fs::hard_link(&path, &twin).unwrap();
    assert_eq!(fix(&path).status, 0);
    assert!(fs::read_to_string(&twin).unwrap().contains("liste'"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("list.ll");
    fs::write(&path, BEFORE).unwrap();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_eq!((fix(&path).status, fs::read_to_string(&path).unwrap()), (2, BEFORE.into()));
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let folder = folder_with_a_grammar();
    let path = |name| folder.path().join(name).to_str().unwrap().to_owned();
    let cases = [
        (&["report"][..], "out.PDF", "pdflatex"),
        (&["generate", "--lang", "rust"], "out.py", "out.rs"),
        (&["fix", "--diff"], "out.ll", "out.diff"),
        (&["fix"], "out.g4", "out.ll"),
    ];
    for (command, name, advice) in cases {
        let run = llgram(&[command, &[&path("in.ll"), "-o", &path(name)]].concat(), "");
        assert!(run.status == 2 && run.stderr.contains(advice), "{run:?}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
