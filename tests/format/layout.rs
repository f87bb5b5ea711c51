use llgram::syntax::format::{DEFAULT_WIDTH, format};
use llgram::syntax::{SyntaxTree, TextEdit};

use super::formatted;
use crate::support::docs;

#[track_caller]
fn check_at(width: usize, before: &str, after: &str) {
    assert_eq!(formatted(before, width), after);
    assert_eq!(formatted(after, width), after, "the second time");
}

#[track_caller]
fn check(before: &str, after: &str) {
    check_at(DEFAULT_WIDTH, before, after);
}

#[test]
fn the_example_in_the_docs_holds() {
    let blocks = docs::blocks("docs/formatting.md");
    let block = |info: &str| &blocks.iter().find(|block| block.info == info).unwrap().text;
    check(block("ll before"), block("ll after"));
}

#[test]
fn aligns_arrows_within_a_block() {
    check(
        "E->T E'\n// the tail\nE'   ->  + T E'|ε\n\n\n\nterm -> id",
        "E  -> T E'\n// the tail\nE' -> + T E' | ε\n\nterm -> id\n",
    );
}

#[test]
fn measures_names_by_their_columns() {
    check("式 -> a\ne\u{301}t -> b\nabc -> c\n", "式  -> a\ne\u{301}t  -> b\nabc -> c\n");
}

#[test]
fn one_long_name_does_not_push_its_neighbours() {
    check_at(30, "a -> x\nbb -> y\nrather_long_name -> z\n", "a  -> x\nbb -> y\nrather_long_name -> z\n");
}

#[test]
fn a_break_at_one_bar_spreads_the_whole_rule() {
    check("list -> a | b |\n c", "list -> a\n      | b\n      | c\n");
    check("list\n  : 'a'\n  | 'b' | 'c'\n  ;\n", "list : 'a'\n     | 'b'\n     | 'c'\n     ;\n");
}

#[test]
fn breaks_a_long_rule_into_one_alternative_a_line() {
    check_at(24, "stmt ::= if c | while c | do c", "stmt ::= if c\n       | while c\n       | do c\n");
    check_at(30, "stmt ::= if c | while c | do c", "stmt ::= if c | while c | do c\n");
}

#[test]
fn wraps_a_long_alternative_and_spreads_a_long_group() {
    check_at(
        26,
        "s : 'one' 'two' 'three' 'four' ('alpha' | 'beta' | 'gamma')* x ;",
        "s : 'one' 'two' 'three'\n    'four'\n    ( 'alpha'\n    | 'beta'\n    | 'gamma' )* x ;\n",
    );
}

#[test]
fn keeps_the_line_breaks_inside_an_alternative() {
    check(
        "block = [ \"CONST\" c ]\n  [ \"VAR\" v]\n\t\tstatement.",
        "block = [ \"CONST\" c ]\n        [ \"VAR\" v ]\n        statement .\n",
    );
}

#[test]
fn keeps_the_authors_notation() {
    check("<a b>::=“x”  ,{<a b>}|%empty", "<a b> ::= “x”, {<a b>} | %empty\n");
    check("S→aSb|(S)|λ\n", "S → aSb | (S) | λ\n");
    check("args -> expr  ( ,  expr )*  tail?", "args -> expr ( , expr )* tail?\n");
}

#[test]
fn aligns_labels_and_repeated_arrows() {
    check(
        "9. E -> a\n10. Tail -> b\n11. -> c\n12. | d\n",
        "9.  E    -> a\n10. Tail -> b\n11.      -> c\n12.       | d\n",
    );
}

#[test]
fn keeps_each_comment_with_its_alternative() {
    check(
        "  # head\nlist -> list item // more  \n// or\n| item /* last */\n",
        "# head\nlist -> list item // more\n      // or\n      | item /* last */\n",
    );
    check("a -> b | // of b\n c\n", "a -> b | // of b\n     c\n");
}

#[test]
fn leaves_the_inside_of_a_tall_comment_alone() {
    check("  /* one\n   * two */\na->b\n", "  /* one\n   * two */\na -> b\n");
}

#[test]
fn parts_rules_that_share_a_line() {
    check("a : 'x' b; b : 'y';", "a : 'x' b ;\nb : 'y' ;\n");
}

#[test]
fn leaves_a_rule_with_a_syntax_error_and_a_title() {
    check(
        "My   grammar\na:'x'  b;\nb  :  ( 'y'|  ;\nc:'z';",
        "My   grammar\na : 'x' b ;\nb  :  ( 'y'|  ;\nc : 'z' ;\n",
    );
}

#[test]
fn does_not_turn_the_empty_hash_into_a_comment() {
    check("a : # | 'x'\n| 'y' ;", "a : # | 'x'\n  | 'y' ;\n");
}

#[test]
fn leaves_a_rule_whose_punctuation_a_space_would_join() {
    check("a->x ||=|y\nb->c\n", "a->x ||=|y\nb -> c\n");
}

#[test]
fn does_not_shrink_a_file_until_its_control_characters_make_it_binary() {
    let text = format!("a ->{}b // \u{2}\u{2}\u{2}\n", " ".repeat(60));
    check(&text, &text);
}

#[test]
fn keeps_line_ends_and_a_byte_order_mark() {
    check("\u{feff}a->b|\r\nc\r\n\r\n\r\nd->e", "\u{feff}a -> b\r\n   | c\r\n\r\nd -> e\r\n");
    check("a->b|\rc", "a -> b\r   | c\r");
}

#[test]
fn edits_only_the_white_space_that_is_wrong() {
    let edits = format(&SyntaxTree::parse("a  -> b\nbb ->   c\r\n\t| d\n"), DEFAULT_WIDTH);
    assert_eq!(edits, [TextEdit::replace(14..16, ""), TextEdit::replace(19..20, "    ")]);
}

#[test]
fn a_choice_far_to_the_right_is_not_indented_without_bound() {
    let text = format!("s -> {}( {} )*\n", "word ".repeat(2_000), ["item"; 2_000].join(" | "));
    assert!(formatted(&text, DEFAULT_WIDTH).len() < 2_000 * 2 * DEFAULT_WIDTH);
}
