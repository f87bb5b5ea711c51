//! `llgram sets`, `table` and `report`, from outside. The page's behaviour in a browser is tested in
//! `editors/page`.

mod exports;
mod lookahead;
mod page;
mod steps;

use crate::support::command::llgram;

const DANGLING_ELSE: &str = "stmt -> if c stmt tail | x\ntail -> else stmt | ε\n";
/// LL(2), but strong only at 3.
const CONTEXTUAL: &str = "S -> a A a b | b A b b\nA -> ε | a\n";

/// The output of a command that must succeed on a grammar from standard input.
fn print(command: &str, grammar: &str, flags: &[&str]) -> String {
    let run = llgram(&[&[command, "-"], flags].concat(), grammar);
    assert_eq!(run.status, 0, "{run:?}");
    run.stdout
}

#[track_caller]
fn assert_holds(output: &str, wanted: &[&str]) {
    for part in wanted {
        assert!(output.contains(part), "no {part:?} in:\n{output}");
    }
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let blocks = crate::support::docs::blocks("docs/report.md");
    let sessions: Vec<_> = blocks.iter().filter(|block| block.info == "console").collect();
    assert!(!sessions.is_empty());
    for session in sessions {
        let (command, shown) = session.text.split_once('\n').unwrap();
        let arguments: Vec<_> = command.strip_prefix("$ llgram ").unwrap().split(' ').collect();
        let earlier = blocks.iter().find(|block| block.info == "ll" && block.heading == session.heading);
        assert_eq!(llgram(&arguments, earlier.map_or("", |block| &block.text)).stdout, shown, "{command}");
    }
}
