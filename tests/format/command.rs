use std::fs;

use crate::support::command::llgram;

const LLVM: &str = "; ModuleID = 'a.c'\ndefine i32 @main() {\n  ret   i32 0\n}\n";

#[test]
fn prints_the_result_and_leaves_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ll");
    fs::write(&path, "a->b").unwrap();
    let run = llgram(&["fmt", path.to_str().unwrap()], "");
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, "a -> b\n", ""));
    assert_eq!(fs::read_to_string(&path).unwrap(), "a->b");
}

#[test]
fn check_names_the_files_that_write_then_fixes() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().to_str().unwrap();
    for (name, text) in [("messy.ll", "a -> b\nb->c\n"), ("neat.ll", "a -> b\n"), ("llvm.ll", LLVM)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = llgram(&["fmt", "--check", root], "");
    assert_eq!(run.status, 1);
    assert!(
        run.stdout.ends_with("messy.ll:2:2: not formatted\n") && run.stdout.lines().count() == 1,
        "{run:?}"
    );

    assert_eq!(llgram(&["fmt", "--write", root], "").status, 0);
    assert_eq!(llgram(&["fmt", "--check", root], "").status, 0);
    assert_eq!(fs::read_to_string(folder.path().join("messy.ll")).unwrap(), "a -> b\nb -> c\n");
    assert_eq!(fs::read_to_string(folder.path().join("llvm.ll")).unwrap(), LLVM);
}

#[test]
fn write_keeps_encoding_and_line_ends() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ll");
    for (before, after) in [
        (utf16("\u{feff}é->b|\r\nc"), utf16("\u{feff}é -> b\r\n   | c\r\n")),
        (b"\xe9->b\r".to_vec(), b"\xe9 -> b\r".to_vec()),
    ] {
        fs::write(&path, before).unwrap();
        assert_eq!(llgram(&["fmt", "--write", path.to_str().unwrap()], "").status, 0);
        assert_eq!(fs::read(&path).unwrap(), after);
    }
}

#[test]
fn a_syntax_error_is_reported_and_the_other_rules_are_formatted() {
    let run = llgram(&["fmt", "-"], "a:'x';\nb:('y';\n");
    assert_eq!((run.status, &*run.stdout), (1, "a : 'x' ;\nb:('y';\n"));
    assert!(run.stderr.contains("<stdin>:2:3"), "{run:?}");
}

#[test]
fn takes_a_width() {
    let run = llgram(&["fmt", "-", "--width", "20"], "list -> first | second | third");
    assert_eq!(run.stdout, "list -> first\n      | second\n      | third\n");
}
