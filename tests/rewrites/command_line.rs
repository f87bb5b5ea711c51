//! `llgram fix` from outside.

use crate::support::command::{example_grammars, llgram};

const SUMS: &str = "E -> E + T | T\nT -> int | int * T\n";

#[test]
fn prints_the_grammar_and_lists_the_steps_apart_from_it() {
    let run = llgram(&["fix", "-"], SUMS);
    assert_eq!(
        (run.status, &*run.stdout),
        (0, "E  -> T E'\nE' -> + T E' | ε\nT  -> int T'\nT' -> * T | ε\n")
    );
    assert_eq!(
        run.stderr,
        "1. Removed the left recursion of `E`; trees no longer nest to the left\n\
         2. Factored the common prefixes of `T`; what follows a prefix gets a node\n\
         The grammar is LL(1) now\n"
    );
}

#[test]
fn steps_of_one_kind_are_in_file_order() {
    let run = llgram(&["fix", "-"], "E -> E + T | T\nT -> T * x | x\n");
    assert!(run.stderr.starts_with("1. Removed the left recursion of `E`"), "{}", run.stderr);
}

#[test]
fn only_makes_one_kind_of_rewrite_and_the_other_faults_do_not_fail_it() {
    let run = llgram(&["fix", "-", "--only", "left-recursion"], SUMS);
    assert_eq!((run.status, &*run.stdout), (0, "E  -> T E'\nE' -> + T E' | ε\nT  -> int | int * T\n"));
    let run = llgram(&["fix", "-", "--only", "left-factor"], SUMS);
    assert_eq!((run.status, &*run.stdout), (0, "E  -> E + T | T\nT  -> int T'\nT' -> * T | ε\n"));
}

#[test]
fn diff_is_unified_and_empty_when_nothing_changes() {
    let run = llgram(&["fix", "-", "--diff"], "S -> L end\nL -> L x | ε\n");
    assert_eq!(
        run.stdout,
        "--- <stdin>\n+++ <stdin>\n@@ -1,2 +1,2 @@\n S -> L end\n-L -> L x | ε\n+L -> x L | ε\n"
    );
    assert_eq!(llgram(&["fix", "-", "--diff"], "S -> a\n").stdout, "");
}

#[test]
fn write_keeps_the_encoding_and_the_line_ends() {
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("list.ll");
    std::fs::write(&path, utf16("L -> L é | é\r\n")).unwrap();
    let run = llgram(&["fix", path.to_str().unwrap(), "--write"], "");
    assert_eq!((run.status, &*run.stdout), (0, ""));
    assert_eq!(std::fs::read(&path).unwrap(), utf16("L  -> é L'\r\nL' -> é L' | ε\r\n"));
    assert_eq!(llgram(&["fix", "-", "--write"], "S -> a\n").status, 2);
}

#[test]
fn what_cannot_be_finished_is_named_and_the_best_is_still_printed() {
    let run = llgram(&["fix", "-"], "S -> if c S | if c S else S | x\n");
    assert_eq!((run.status, &*run.stdout), (1, "S  -> if c S S' | x\nS' -> else S | ε\n"));
    assert!(
        run.stderr.contains("error[first-follow]: on `else`, `S'`") && run.stderr.contains("<result>:2:"),
        "{run:?}"
    );
}

#[test]
fn factoring_that_never_ends_changes_nothing() {
    let text = "Top -> Left | Right\nLeft -> o Left c | m\nRight -> o Right d | n\n";
    let run = llgram(&["fix", "-"], text);
    assert_eq!((run.status, &*run.stdout), (1, text));
}

#[test]
fn a_repair_that_would_only_move_its_conflict_is_not_made() {
    let level = |n: usize| format!("e{n} : e{0} (('a{n}' | 'b{n}') e{0})* ;\n", n + 1);
    let text = format!(
        "stmt : 'o' stmt 'x' | 'o' 'o' stmt 'y' | set ';' ;\nset : (call '.')? ID '=' set | e1 ;\n{}e9 : '-' e9 | call ;\n\
         call : atom ('(' set? ')' | '.' ID)* ;\natom : ID | NUM | STR | 'nil' | '(' set ')' ;\n",
        String::from_iter((1..9).map(level))
    );
    let run = llgram(&["fix", "-"], &text);
    assert_eq!((run.status, run.stdout), (1, text));
}

#[test]
fn no_step_tells_of_work_on_a_rule_that_is_dropped() {
    let run = llgram(&["fix", "-"], "S -> V | id x\nV -> id | id y\n");
    assert_eq!(
        run.stderr,
        "1. Inlined `V` into `S` and factored it; trees lose those nodes\n\
         2. Dropped `V`, which is not needed\n\
         The grammar is LL(1) now\n"
    );
}

#[test]
fn a_rule_that_must_stay_is_explained_and_the_others_are_rewritten() {
    let text = "s : a b c ;\na : a 'x' ;\nb : b 'y' @act@ | 'y' ;\nc : c 'z' | 'z' ;\n";
    let run = llgram(&["fix", "-", "--only", "left-recursion"], text);
    assert_eq!((run.status, run.stdout), (1, text.replace("c 'z' | 'z'", "'z'+")));
    assert!(
        run.stderr.contains("no base case for `a`") && run.stderr.contains("`b` holds an action"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_file_with_a_syntax_error_is_left_as_it_is() {
    let text = "top : ( 'a' list ;\nlist : list 'x' | 'x' ;\n";
    let run = llgram(&["fix", "-"], text);
    assert_eq!((run.status, &*run.stdout), (1, text));
}

#[test]
fn an_example_that_passes_check_comes_back_byte_for_byte() {
    for path in example_grammars() {
        let text = std::fs::read_to_string(&path).unwrap();
        let run = llgram(&["fix", "-"], &text);
        if llgram(&["check", "-"], &text).status == 0 && !text.contains("%lookahead") {
            assert_eq!((run.status, run.stdout), (0, text), "{path:?}");
        } else if run.status == 0 {
            assert_eq!(llgram(&["check", "-"], &run.stdout).status, 0, "{path:?}");
        }
    }
}
