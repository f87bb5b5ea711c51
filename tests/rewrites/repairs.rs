//! What `fix` writes is what the author would keep: own names, few rules, and comments in their place.

use super::fixed;
use crate::support::command::llgram;

#[test]
fn a_tail_is_named_after_its_own_rule_even_if_another_has_a_copy() {
    let result = fixed("stmt -> id = expr | expr\nexpr -> expr + term | term\nterm -> id | num\n", &[]);
    assert!(result.contains("expr  -> term expr'\n") && !result.contains("stmt''"), "{result}");
}

#[test]
fn after_two_primes_a_name_says_what_comes_before() {
    let result = fixed("stmt -> a x | a y | b x | b z | print x | print y z\n", &[]);
    assert!(result.contains("stmt_after_print -> x | y z"), "{result}");
}

#[test]
fn an_alternative_that_another_derives_is_dropped() {
    let rules = "M -> E in E\nE -> id | ( E )\n";
    assert_eq!(
        fixed(&format!("S -> has ( M ) | has ( id in id )\n{rules}"), &[]),
        format!("S -> has ( M )\n{rules}")
    );
}

#[test]
fn a_keyword_list_is_split_and_not_spelled_out() {
    let keywords: String = (0..12).map(|index| format!(" | 'k{index}'")).collect();
    let result = fixed(&format!("s : 'go' '!' | id '=' id ;\nid : ID | 'go'{keywords} ;\n"), &[]);
    assert!(result.matches("'k7'").count() == 1 && result.contains("id_other '=' id"), "{result}");
}

#[test]
fn a_conflict_between_characters_gets_the_advice_to_declare_tokens() {
    let digits: String = (1..10).map(|digit| format!(" | '{digit}'")).collect();
    let run = llgram(
        &["fix", "-"],
        format!("s : a | b ;\na : d a 'x' | 'p' ;\nb : d b 'y' | 'q' ;\nd : '0'{digits} ;\n"),
    );
    assert!(run.status == 1 && run.stderr.contains("%token"), "{}", run.stderr);
}

#[test]
fn factoring_alone_does_not_unroll_a_rule() {
    let result = fixed("W -> p W q | p W | p p q\n", &["--only", "left-factor"]);
    assert_eq!(result, "W   -> p W'\nW'  -> W W'' | p q\nW'' -> q | ε\n");
}

#[test]
fn a_prefix_is_factored_through_and_across_the_recursion() {
    assert_eq!(fixed("W -> p W q | p p\n", &[]), "W   -> p W'\nW'  -> p W''\nW'' -> W' q | ε\n");
    let xml = fixed("el : '<' ID '>' (el | TEXT)* '<' '/' ID '>' ;\n", &[]);
    assert!(xml.starts_with("el            : '<' el_after_less ;\n") && xml.lines().count() == 2, "{xml}");
}

#[test]
fn an_unfinished_fix_keeps_only_the_steps_that_remove_a_conflict() {
    let hopeless = "t : l | r | 'o' 'o' 'x' | 'o' 'o' 'y' ;\nl : 'o' l 'c' | 'm' ;\nr : 'o' r 'd' | 'n' ;\n";
    let run = llgram(&["fix", "-"], format!("s : 'a' t | 'a' ;\n{hopeless}"));
    assert_eq!((run.status, run.stdout), (1, format!("s : 'a' t? ;\n{hopeless}")));
    assert!(!run.stderr.contains("factor out") && run.stderr.contains("--keep-rules"), "{}", run.stderr);
}

#[test]
fn growth_by_half_and_a_change_of_trees_are_said() {
    let run = llgram(
        &["fix", "-"],
        "s : ID '=' e | e ;\ne : t ('+' t)* ;\nt : f ('*' f)* ;\nf : ID | N | '(' e ')' | '[' e ']' ;\n",
    );
    assert!(run.stderr.contains("but it grew from") && run.stderr.contains("--keep-rules"), "{}", run.stderr);
    let run = llgram(&["fix", "-"], "list : X (',' X)* ','? ;\n");
    assert!(run.stderr.contains("its trees nest to the right"), "{}", run.stderr);
}

#[test]
fn the_comment_of_a_dropped_rule_goes_to_its_user_and_one_that_spells_empty_goes_away() {
    let result = fixed("s : call | ID ;\nt : 'x' ;\n// with arguments\ncall : ID '(' t ')' ;\n", &[]);
    assert_eq!(result, "// call: with arguments\ns : ID ('(' t ')')? ;\nt : 'x' ;\n");
    assert_eq!(fixed("l : l 'x' | /* empty */ ;\n", &[]), "l : 'x'* ;\n");
}

#[test]
fn a_rule_with_labels_is_not_rewritten_to_keep_the_rules() {
    let text = "call : name=ID '(' arg=ID ')' | name=ID '(' ')' ;\n";
    assert_eq!(fixed(text, &["--keep-rules"]), format!("%lookahead 3\n{text}"));
}
