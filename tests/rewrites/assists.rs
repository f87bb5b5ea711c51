//! What each assist makes of a grammar, and when it is on offer. `docs.rs` has the plainest cases.

use llgram::document::Document;
use llgram::ide::assists::list;

use super::{apply, check_not_offered, titles};

const RECURSION: &str = "Remove the left recursion";

/// Compares without the spaces that align arrows, which `layout.rs` is about.
#[track_caller]
fn check_assist(title: &str, before: &str, after: &str) {
    assert_eq!(unaligned(&apply(title, before).unwrap()), unaligned(after), "from\n{before}");
}

fn unaligned(text: &str) -> String {
    text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn preferred(text: &str) -> Vec<String> {
    let document = Document::new(text);
    list(&document, 0..0)
        .into_iter()
        .filter(|assist| assist.is_preferred)
        .map(|assist| assist.title)
        .collect()
}

#[test]
fn one_fix_is_preferred_and_its_title_says_what_becomes_of_trees() {
    assert_eq!(
        preferred("E -> E + T | T"),
        ["Remove the left recursion of `E` with a tail rule (trees nest to the right)"]
    );
    assert_eq!(
        preferred("e : e '+' t | t ;"),
        ["Remove the left recursion of `e` with a loop (trees become flat)"]
    );
    assert_eq!(preferred("T -> int | int * T"), ["Left-factor `T`"]);
    assert_eq!(
        preferred("e : e '+' e | '-' e | N ;\n%left '+'"),
        ["Split `e` into precedence levels by `%left` and `%right`"]
    );
}

#[test]
fn a_list_with_an_empty_base_needs_no_tail() {
    check_assist(RECURSION, "‸Row -> Row cell | ε\n", "Row -> cell Row | ε\n");
}

#[test]
fn a_rule_that_is_its_own_alternative_just_loses_it() {
    check_assist(RECURSION, "‸A -> a | A | b c\n", "A -> a | b c\n");
}

#[test]
fn recursion_inside_an_option_or_a_group_is_found() {
    check_assist(RECURSION, "‸list : (list ',')? item ;\n", "list : item (',' item)* ;\n");
    check_assist(RECURSION, "‸e : (e '+' | '-') t | t ;\n", "e : '-'? t ('+' t)* ;\n");
}

#[test]
fn the_tail_rule_in_ebnf_keeps_the_authors_groups() {
    check_assist(
        "with a tail rule",
        "‸e : e ('+' | '-') t | t ;\n",
        "e : t e_tail ;\ne_tail : ('+' | '-') t e_tail | ε ;\n",
    );
}

#[test]
fn only_the_cycle_under_the_cursor_is_touched() {
    check_assist(
        RECURSION,
        "E -> E + T | T\n‸T -> T * x | x\n",
        "E -> E + T | T\nT  -> x T'\nT' -> * x T' | ε\n",
    );
}

#[test]
fn a_member_of_the_cycle_that_is_used_elsewhere_keeps_its_text() {
    check_assist(
        RECURSION,
        "‸S -> A a | ( A ) | c\nA  ->  S b\n",
        "S  -> ( A ) S' | c S'\nS' -> b a S' | ε\nA  ->  S b\n",
    );
}

#[test]
fn the_dragon_books_example_keeps_both_of_its_rules() {
    check_assist(
        RECURSION,
        "‸S -> A a | b\nA -> A c | S d | ε\n",
        "S -> A a | b\nA  -> b d A' | A'\nA' -> c A' | a d A' | ε\n",
    );
}

#[test]
fn a_rule_that_is_only_an_action_is_never_left_out() {
    let hidden = "‸s : mark s 'x' | 'y' ;\nmark : @act@ ;\n";
    assert!(apply(RECURSION, hidden).unwrap_err().contains("`mark` holds an action"));
    assert!(apply("Make LL(1)", "s : 'a' (',' mark 'a')* ','? ;\nmark : @act@ ;\n").is_err());
}

#[test]
fn a_rule_without_a_base_case_gets_no_rewrite() {
    assert_eq!(titles("‸Chain -> Chain x | Chain y\n"), ["Make LL(1)"]);
    assert!(apply("Make LL(1)", "Chain -> Chain x\n").unwrap_err().contains("no base case for `Chain`"));
}

#[test]
fn a_new_name_is_none_that_a_rule_or_a_terminal_has() {
    check_assist(
        RECURSION,
        "‸E -> E x | E' E''\nE' -> y\n",
        "E    -> E' E'' E'''\nE''' -> x E''' | ε\nE' -> y\n",
    );
    check_assist(
        "with a tail rule",
        "‸e : e 'x' | e_tail ;\n",
        "e : e_tail e_x_tail ;\ne_x_tail : 'x' e_x_tail | ε ;\n",
    );
}

#[test]
fn a_new_name_follows_the_style_of_the_old() {
    let tail = |name: &str| {
        let after = apply("with a tail rule", &format!("‸{name} : {name} 'x' | 'y' ;\n")).unwrap();
        after.lines().nth(1).unwrap().split(" :").next().unwrap().to_owned()
    };
    let tails = ["argList", "arg-list", "ARGS", "Args", "<arg list>"].map(tail);
    assert_eq!(tails, ["argListTail", "arg-list-tail", "ARGS_TAIL", "ArgsTail", "<arg list tail>"]);
    check_assist(RECURSION, "‸<e> ::= <e> x | y\n", "<e>  ::= y <e'>\n<e'> ::= x <e'> | ε\n");
}

#[test]
fn factoring_nests_and_takes_several_groups_at_once() {
    check_assist(
        "Left-factor",
        "‸s : 'a' 'b' 'c' | 'x' 'y' | 'a' 'b' 'd' | 'k' | 'a' 'e' | 'x' ;\n",
        "s : 'a' ('b' ('c' | 'd') | 'e') | 'x' 'y'? | 'k' ;\n",
    );
}

#[test]
fn plain_factoring_leaves_a_hidden_prefix_to_its_own_assist() {
    check_assist(
        "Left-factor",
        "‸s : 'a' | 'a' 'b' | 'g' | t ;\nt : 'g' 'h' ;\n",
        "s : 'a' 'b'? | 'g' | t ;\nt : 'g' 'h' ;\n",
    );
}

#[test]
fn a_hidden_prefix_is_inlined_no_deeper_than_it_hides() {
    check_assist(
        "inlining",
        "‸s : call | var '=' var ;\ncall : var '(' ')' ;\nvar : ID ('.' ID)* ;\n",
        "s : var ('(' ')' | '=' var) ;\nvar : ID ('.' ID)* ;\n",
    );
}

#[test]
fn operators_of_one_family_share_a_level_and_antlrs_order_is_recognised() {
    let before = "‸e : e '*' e | e '/' e | e '+' e | e '-' e | '-' e | N ;\n";
    assert!(titles(before)[0].ends_with("by the order of the alternatives, the first tightest"));
    check_assist(
        "precedence levels",
        before,
        "e : e_product (('+' | '-') e_product)* ;\n\
         e_product : e_unary (('*' | '/') e_unary)* ;\n\
         e_unary : '-' e_unary | N ;\n",
    );
}

#[test]
fn a_power_binds_tighter_than_an_undeclared_sign_and_needs_no_preference() {
    let rule = "‸e : e '+' e | e '^' e | '-' e | '!' e | N ;\n";
    check_assist(
        "precedence levels",
        &format!("%left '+'\n%right '^'\n{rule}"),
        "%left '+'\n%right '^'\ne : e_power ('+' e_power)* ;\n\
         e_power : '-' e_power | '!' e_power | N ('^' e_power)? ;\n",
    );
    let tight = apply("precedence levels", &format!("%left '+'\n%right '^'\n%right '!'\n{rule}")).unwrap();
    assert!(tight.ends_with("e_unary : '-' e_power | '!' e_unary | N ;\n"), "{tight}");
}

#[test]
fn factoring_first_removes_the_left_recursion_that_is_in_its_way() {
    check_assist(
        "inlining",
        "stmt : ID '=' expr | expr ;\nexpr : expr '+' ID | ID ;\n",
        "stmt : ID ('=' expr | ('+' ID)*) ;\nexpr : ID ('+' ID)* ;\n",
    );
}

#[test]
fn a_refusal_gives_the_reason_and_the_way_out() {
    let reason = apply("inlining", "T -> L | R\nL -> o L c | m\nR -> o R d | n\n").unwrap_err();
    assert!(reason.contains("no common prefix") && reason.contains("%lookahead *"), "{reason}");
}

#[test]
fn levels_keep_their_order_when_an_earlier_rule_takes_one_in() {
    let text =
        "%left '+'\n%left '*'\n%left '^'\ns : ID '=' e | e ;\ne : e '+' e | e '*' e | e '^' e | ID | N ;\n";
    let fixed = crate::support::command::llgram(&["fix", "-"], text).stdout;
    assert!(
        unaligned(&fixed)
            .contains("e : e_product ('+' e_product)* ;\ne_product : e_power ('*' e_power)* ;\n"),
        "{fixed}"
    );
}

#[test]
fn the_preferred_levels_in_a_textbook_file_come_without_left_recursion() {
    check_assist(
        "with tail rules",
        "‸E -> E + E | E * E | ( E ) | id\n",
        "E   -> E1 E'\nE'  -> + E1 E' | ε\nE1  -> E2 E1'\nE1' -> * E2 E1' | ε\nE2  -> ( E ) | id\n",
    );
}

#[test]
fn inlining_into_one_rule_keeps_a_rule_that_others_use() {
    check_assist(
        "Inline `b` into",
        "s : 'a' ‸b t ;\nt : b ;\nb : 'x' | 'y' ;\n",
        "s : 'a' ('x' | 'y') t ;\nt : b ;\nb : 'x' | 'y' ;\n",
    );
    check_not_offered("everywhere", "s : l ;\n‸l : 'x' l | 'y' ;\n");
}

#[test]
fn extraction_takes_whole_terms_or_alternatives_at_any_depth() {
    check_assist(
        "Extract",
        "s : 'a' ('b' | «'c' | 'd' 'e'»)* ;\n",
        "s : 'a' ('b' | s_part)* ;\ns_part : 'c' | 'd' 'e' ;\n",
    );
    check_assist("Extract", "s : 'a' «('b' | 'c')» ;\n", "s : 'a' s_part ;\ns_part : 'b' | 'c' ;\n");
    check_assist("Extract", "S -> a\nS -> b «c d» e\n", "S -> a\nS -> b S' e\nS' -> c d\n");
    check_not_offered("Extract", "s : 'a' «'b' | 'c'» 'd' ;\n");
    check_not_offered("Extract", "s : «'a' ('b'» 'c')* ;\n");
}

#[test]
fn a_separated_list_becomes_the_loop_that_is_ll1() {
    check_assist("with `*`", "‸args : arg ',' args | arg ;\n", "args : arg (',' arg)* ;\n");
    check_assist("with `*`", "‸items : item | items item ;\n", "items : item+ ;\n");
}

#[test]
fn a_loop_in_a_textbook_file_is_no_guess() {
    check_assist("with `*`", "E -> T E'\n‸E' -> + T E' | ε\n", "%notation textbook\nE -> T ( + T )*\n");
}

#[test]
fn no_rewrite_moves_an_action() {
    assert_eq!(titles("‸list : list NAME @push@ | NAME ;\n"), ["Make LL(1)"]);
    check_not_offered(RECURSION, "‸a : b 'x' | 'y' ;\nb : a @act@ ;\n");
    check_not_offered("Inline", "a : ‸b 'x' ;\nb : 'y' @act@ ;\n");
    check_assist(RECURSION, "‸a : a b | b ;\nb : 'y' @act@ ;\n", "a : b+ ;\nb : 'y' @act@ ;\n");
}

#[test]
fn a_broken_rule_gets_no_rewrite_but_its_neighbour_does() {
    check_not_offered(RECURSION, "‸a : a ( 'x' | 'y' ;\n");
    check_assist(
        RECURSION,
        "top : ( 'a' list ;\n‸list : list 'x' | 'x' ;\n",
        "top : ( 'a' list ;\nlist : 'x'+ ;\n",
    );
}

#[test]
fn a_preference_follows_its_conflict() {
    check_assist(
        "Left-factor",
        "%prefer S else // nearest\n‸S -> if c S | if c S else S | x\n",
        "%prefer S' else // nearest\nS  -> if c S S' | x\nS' -> else S | ε\n",
    );
    check_assist(
        "Inline",
        "%prefer tail 'else'\ns : 'if' s ‸tail | 'x' ;\ntail : 'else' s | ;\n",
        "%prefer s 'else'\ns : 'if' s ('else' s)? | 'x' ;\n",
    );
}

#[test]
fn make_ll1_leaves_a_resolved_conflict_resolved() {
    check_assist(
        "Make LL(1)",
        "%prefer tail else\nS -> if E S tail | x\ntail -> else S | ε\nE -> E + c | c\n",
        "%prefer tail else\nS -> if E S tail | x\ntail -> else S | ε\nE  -> c E'\nE' -> + c E' | ε\n",
    );
}

#[test]
fn make_ll1_uses_a_rule_where_its_alternatives_were_spelled_out() {
    check_assist(
        "Make LL(1)",
        "S -> ( a S ) | ( b ) | ! B\nB -> a S | b\n",
        "S -> ( B ) | ! B\nB -> a S | b\n",
    );
}

#[test]
fn make_ll1_finds_the_textbooks_grammar_of_balanced_brackets() {
    check_assist("Make LL(1)", "S -> S S | ( S ) | ε\n", "S -> ( S ) S | ε\n");
}

#[test]
fn every_start_symbol_survives() {
    check_assist(
        "Make LL(1)",
        "%start S A\nS -> A | x y\nA -> x\n",
        "%start S A\nS  -> x S'\nS' -> y | ε\nA -> x\n",
    );
}

#[test]
fn a_file_that_asks_for_more_lookahead_is_not_fixed_on_save() {
    check_not_offered("Make LL(1)", "%lookahead 2\nS -> a b | a c\n");
}
