//! New text looks like the author's, and the author's text stays.

use super::check_assist;

const RECURSION: &str = "Remove the left recursion";

#[test]
fn keeps_the_comment_on_a_moved_alternative() {
    check_assist(
        RECURSION,
        "‸list -> list item // one more\n      | item\n",
        "list  -> item list'\nlist' -> item list' // one more\n       | ε\n",
    );
}

#[test]
fn each_comment_goes_with_its_own_alternative_into_a_loop() {
    check_assist(
        RECURSION,
        "// sums\n‸e : e '+' t // add\n  // take away\n  | e '-' t\n  | t /* just one */\n  ;\n",
        "// sums\ne : t ( '+' t // add\n      // take away\n      | '-' t )* /* just one */\n  ;\n",
    );
}

#[test]
fn a_comment_on_an_alternative_does_not_move_into_a_group() {
    check_assist(
        RECURSION,
        "‸e : ('-' | '!') e // unary\n  | e ('+' | '-') e // binary\n  | e '[' e ']'\n  | N\n  ;\n",
        "e : ( ('-' | '!') e // unary\n    | N )\n    ( ('+' | '-') e // binary\n    | '[' e ']' )*\n  ;\n",
    );
}

#[test]
fn a_comment_after_a_whole_line_stays_with_the_rule() {
    check_assist(RECURSION, "‸E -> E + T | T   // sums\n", "E -> T E'   // sums\nE' -> + T E' | ε\n");
}

#[test]
fn comments_follow_what_sets_a_factored_alternative_apart() {
    check_assist(
        "Left-factor",
        "‸S -> id := E // assignment\n   | id ( E ) // call\n   | skip     // nothing\n",
        "S -> id S'\n   | skip     // nothing\nS' -> := E // assignment\n    | ( E ) // call\n",
    );
}

#[test]
fn the_comments_of_a_rule_that_goes_are_kept() {
    check_assist(
        "Inline",
        "S -> a ‸B\n// about B\nB -> x // ex\n   | y\nC -> z\n",
        "// B: about B\nS -> a x // ex\n   | a y\nC -> z\n",
    );
    check_assist("Remove all", "S -> a\n‸Spare -> b // later\n", "S -> a\n// later\n");
    check_assist("duplicate", "‸S -> a // one\n   | b\n   | a // two\n", "// one\nS -> a // two\n   | b\n");
}

#[test]
fn arrow_empty_terminator_and_line_ends_are_the_files() {
    check_assist(
        RECURSION,
        "‸E → E + T | T ;\r\nT → x | λ ;\r\n",
        "E  → T E' ;\r\nE' → + T E' | λ ;\r\nT  → x | λ ;\r\n",
    );
    check_assist(
        RECURSION,
        "‸E ::= E + x | F′\rF′ ::= y | epsilon\r",
        "E ::= F′ E′\rE′ ::= + x E′ | epsilon\rF′ ::= y | epsilon\r",
    );
    check_assist(
        "with a tail",
        "‸e: e \"+\" t | t;\nt: 'x' | ;\n",
        "e: t e_tail;\ne_tail: \"+\" t e_tail |;\nt: 'x' | ;\n",
    );
}

#[test]
fn wirth_and_iso_files_get_their_own_brackets_and_commas() {
    check_assist(RECURSION, "‸list = list item | item .\n", "list = item { item } .\n");
    check_assist("Left-factor", "‸p = k, '=', v | k ;\n", "p = k, [ '=', v ] ;\n");
}

#[test]
fn symbols_stay_run_together_where_the_author_runs_them_together() {
    check_assist(RECURSION, "‸S->SA|b\nA->ab\n", "S->bS'\nS'->AS'|ε\nA->ab\n");
    check_assist(RECURSION, "‸E->E+T|T\nT->id\n", "E->T E'\nE'->+ T E'|ε\nT->id\n");
}

#[test]
fn a_rule_a_line_stays_a_rule_a_line() {
    check_assist(
        RECURSION,
        "‸E -> E + T\nE -> E - T\nE -> T\nT -> x\n",
        "E  -> T E'\nE' -> + T E'\nE' -> - T E'\nE' -> ε\nT  -> x\n",
    );
}

#[test]
fn untouched_alternatives_stay_as_typed() {
    check_assist(
        "Left-factor",
        "‸s\n    : 'k'   ( x|y )*   // as typed\n    | 'a' 'b'\n    | 'a'\n    ;\n",
        "s\n    : 'k'   ( x|y )*   // as typed\n    | 'a' 'b'?\n    ;\n",
    );
}

#[test]
fn a_new_rule_takes_the_layout_of_the_old() {
    check_assist(
        "with a tail",
        "‸e\n    : e '+' t\n    | t\n    ;\n\nt\n    : N\n    ;\n",
        "e\n    : t e_tail\n    ;\n\ne_tail\n    : '+' t e_tail\n    | ε\n    ;\n\nt\n    : N\n    ;\n",
    );
    check_assist(
        RECURSION,
        "  program -> list\n  ‸list    -> list x | x\n",
        "  program -> list\n  list    -> x list'\n  list'   -> x list' | ε\n",
    );
}

#[test]
fn brackets_that_are_terminals_do_not_become_a_group() {
    check_assist(
        "Left-factor",
        "‸S -> ( a ) | ( b ) | x )\n",
        "S  -> ( S'\nS  -> x )\nS' -> a )\nS' -> b )\n",
    );
}

#[test]
fn a_terminal_named_empty_does_not_become_empty() {
    check_assist(
        "Left-factor",
        "‸S -> is empty | is full\n",
        "%notation textbook\nS  -> is S'\nS' -> 'empty' | full\n",
    );
}

#[test]
fn a_rule_on_the_same_line_is_not_swallowed() {
    check_assist(
        "with a tail",
        "‸a : a 'x' | b ; b : 'y' ;\n",
        "a : b a_tail ;\na_tail : 'x' a_tail | ε ; b : 'y' ;\n",
    );
}

#[test]
fn only_in_a_formatted_file_do_the_neighbours_move() {
    check_assist(RECURSION, "‸L -> L x | y\nM -> z\n", "L  -> y L'\nL' -> x L' | ε\nM  -> z\n");
    check_assist(RECURSION, "‸L -> L x | y\nM ->  z\n", "L -> y L'\nL' -> x L' | ε\nM ->  z\n");
}

#[test]
fn a_long_new_alternative_is_wrapped_under_the_authors_indentation() {
    let [a, b] = ["a", "b"].map(|letter| letter.repeat(50));
    check_assist(
        "Left-factor",
        &format!("‸s\n    : 'x' {a}\n    | 'x' {b}\n    | 'y'\n    ;\n"),
        &format!("s\n    : 'x'\n      ( {a}\n      | {b} )\n    | 'y'\n    ;\n"),
    );
}

#[test]
fn a_range_stays_a_range() {
    check_assist(RECURSION, "‸n : n '.' '0'..'9' | '1'..'9' '_' ;\n", "n : '1'..'9' '_' ('.' '0'..'9')* ;\n");
}
