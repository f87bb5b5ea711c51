//! Legal grammars of extreme shape. They are big enough to overflow a recursion, or to hang a
//! quadratic walk, in a debug build.

use crate::support::command::{check, codes};

const COUNT: usize = 20_000;

fn joined(separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..COUNT).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_long_chain_with_a_terminal_for_each_rule() {
    assert!(codes(joined("\n", |index| format!("r{index} -> k{index} | r{}", index + 1))).is_empty());
}

#[test]
fn a_left_recursive_ring_is_one_short_message() {
    let found = check(joined("\n", |index| format!("r{index} -> r{} x | y", (index + 1) % COUNT)));
    assert_eq!(found.len(), 1);
    assert!(found[0]["message"].as_str().unwrap().ends_with("`r6` → (19,993 more) → `r0`"), "{}", found[0]);
    assert_eq!(found[0]["related"].as_array().unwrap().len(), 8);
}

#[test]
fn alternatives_in_conflict_are_cut_with_a_count() {
    let found = check(format!("top -> {}", joined(" | ", |index| format!("x k{index}"))));
    assert_eq!(found[0]["message"], "on `x`, `top` has 20,000 alternatives to choose from");
    assert_eq!(found[0]["related"][7]["message"], "or reads `x` (and 19,991 more)");
}

#[test]
fn a_long_run_of_options() {
    assert!(codes(format!("top : {} ;", joined(" ", |index| format!("'k{index}'?")))).is_empty());
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    let nested =
        |depth: usize| format!("%notation ebnf\ntop : {}'x'*{} ;", "('y' ".repeat(depth), ")".repeat(depth));
    assert!(codes(nested(256)).is_empty());
    assert_eq!(codes(nested(257)), ["limit"]);
    assert_eq!(codes(nested(COUNT)), ["limit"]);
    assert_eq!(codes(format!("top : 'x'{} ;", "?".repeat(COUNT))), ["limit"]);
}

#[test]
fn a_file_past_the_limit_is_not_read() {
    assert_eq!(codes(format!("top -> x\n{}", "// filler\n".repeat(3_400_000))), ["limit"]);
}
