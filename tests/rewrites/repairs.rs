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
    let result = fixed("s : call | ID ;\nt : 'x' ;\n// with arguments\ncall : ID ':' t ;\n", &[]);
    assert_eq!(result, "// call: with arguments\ns : ID (':' t)? ;\nt : 'x' ;\n");
    assert_eq!(fixed("l : l 'x' | /* empty */ ;\n", &[]), "l : 'x'* ;\n");
}

#[test]
fn a_rule_with_labels_is_not_rewritten_to_keep_the_rules() {
    let text = "call : name=ID '(' arg=ID ')' | name=ID '(' ')' ;\n";
    assert_eq!(fixed(text, &["--keep-rules"]), format!("%lookahead 3\n{text}"));
}

#[test]
fn an_inferred_start_survives_a_rewrite_and_a_directive() {
    let text = "e -> e y | z\np -> a\na -> b\nb -> c\nc -> d\nd -> k\n";
    assert!(fixed(text, &[]).starts_with("%start p\n"));
    assert!(llgram(&["check", "-"], format!("%lookahead *\n{text}")).stderr.contains("start `p`"));
}

#[test]
fn a_safe_preference_is_chosen_over_dissolving_rules() {
    let levels = "query : or+ ;\nor : and ('OR' and)* ;\nand : term ('AND' term)* ;\n";
    assert_eq!(
        fixed(&format!("{levels}term : ID | NUM | ID '~' NUM? ;\n"), &[]),
        format!("%prefer term NUM\n{levels}term : ID ('~' NUM?)? | NUM ;\n")
    );
}

#[test]
fn the_loss_of_several_rules_is_said() {
    let run =
        llgram(&["fix", "-"], "file : rule* ;\nrule : ID '=' alt ;\nalt : seq ('|' seq)* ;\nseq : ID+ ;\n");
    assert!(
        run.stderr.contains("but it lost 3 rules") && run.stderr.contains("--keep-rules"),
        "{}",
        run.stderr
    );
}

#[test]
fn an_unfinished_fix_inlines_nothing_and_leaves_an_adaptive_grammar_alone() {
    let text = "s : call | ID | l | r ;\ncall : ID '(' ')' ;\nl : 'o' l 'c' | 'm' ;\nr : 'o' r 'd' | 'n' ;\n";
    for text in [text.into(), format!("%lookahead *\n{text}e : e '+' N | N ;\n")] {
        let run = llgram(&["fix", "-"], &text);
        assert_eq!((run.status, run.stdout), (1, text));
    }
}

#[test]
fn a_closing_bracket_stays_with_its_opening_one() {
    let result = fixed("set : '{' X (',' X)* ','? '}' ;\n", &[]);
    assert!(result.lines().next().unwrap().ends_with(": '{' X set_tail '}' ;"), "{result}");
}

#[test]
fn an_equals_sign_assigns_in_a_grammar_that_compares_with_two() {
    let result = fixed("e : e '=' e | e '||' e | e '==' e | ID ;\n", &[]);
    assert!(result.lines().next().unwrap().ends_with(": e_or ('=' e)? ;"), "{result}");
}

#[test]
fn the_comments_of_infix_and_prefix_operators_stay_apart() {
    let result =
        fixed("e : e '+' e // add\n  | e '-' e // subtract\n  | '-' e // negate\n  | ID\n  ;\n", &[]);
    for line in ["'+' // add", "'-' // subtract", "'-' e_unary // negate"] {
        assert!(result.contains(line), "{result}");
    }
}

#[test]
fn an_alternative_that_only_moves_does_not_take_the_labels_of_others() {
    let result =
        fixed("e : f=e '(' (args=e (',' args=e)*)? ')' | l=e '+' r=e | '(' inner=e ')' | N ;\n", &[]);
    assert!(result.contains("(args=e (',' args=e)*)?") && result.contains("inner=e"), "{result}");
}

#[test]
fn the_lambda_calculus_is_repaired_as_typed() {
    let run = llgram(&["fix", "-", "--only", "left-recursion"], "T -> T T | λ id . T | id\n");
    assert!(run.status == 0 && run.stdout.contains("λ id . T T'"), "{run:?}");
}

#[test]
fn an_option_around_a_nullable_rule_is_dropped_and_nothing_is_inlined() {
    let rest = "init : 'initial' e ';' | ε ;\ne : ID ('+' ID)* ;\n";
    for flags in [&[][..], &["--keep-rules"]] {
        assert_eq!(
            fixed(&format!("s : init? e 'end' ;\n{rest}"), flags),
            format!("s : init e 'end' ;\n{rest}")
        );
    }
}

#[test]
fn an_infix_operator_in_one_group_with_a_postfix_one_keeps_its_level() {
    let result = fixed("%left '+'\n%left POST\ne : e ('^' e | '!') %prec POST | e '+' e | N ;\n", &[]);
    assert!(result.contains("N ('^' N | '!')*") && !result.contains("%prefer"), "{result}");
}

#[test]
fn prefix_operators_in_a_group_bind_as_they_do_outside_one() {
    let result = fixed("e : ('-' e | '!' e) | e '+' e | N ;\n", &[]);
    assert!(result.contains("e_unary ('+' e_unary)*") && !result.contains("%prefer"), "{result}");
}

#[test]
fn what_is_left_of_an_inlined_rule_keeps_a_rule_and_its_comment() {
    let source = "stmt : table | view ;\n// Tables.\ntable : 'create' 'table' ID body ;\n\
                  view : 'create' 'view' ID 'as' ID ;\nbody : '(' ID ')' ;\n";
    assert_eq!(
        fixed(source, &[]),
        "stmt : 'create' (table_rest | view_rest) ;\n// Tables.\ntable_rest : 'table' ID body ;\n\
         view_rest : 'view' ID 'as' ID ;\nbody : '(' ID ')' ;\n"
    );
}

#[test]
fn a_rule_that_is_inlined_and_still_used_shares_its_long_remainder() {
    let source = "s : call | ID '=' ID | 'do' call ;\ncall : ID '(' (ID (',' ID)*)? ')' ('as' ID)? ;\n";
    let result = fixed(source, &[]);
    assert!(result.contains("call : ID call_rest ;") && result.matches("'as'").count() == 1, "{result}");
}

#[test]
fn the_alternatives_that_inlining_leaves_alone_are_not_copied() {
    let source = "s : ID '=' atom | atom '!' ;\natom : ID | '(' s ')' | '[' s ']' | NUM | STRING ;\n";
    let result = fixed(source, &[]);
    assert!(result.contains("atom_other '!'") && result.matches("'['").count() == 1, "{result}");
}

#[test]
fn a_helper_that_repeats_is_a_tail() {
    let result = fixed("list : '[' ID (',' ID)* ','? ']' ;\n", &[]);
    assert!(result.contains("list_tail : (',' (ID list_tail)?)? ;"), "{result}");
}

#[test]
fn two_levels_of_one_family_are_named_by_their_operators() {
    let declarations = "%left '|'\n%left '^'\n%left '&'\n%left '<<'\n%left '>>'\n";
    let result =
        fixed(&format!("{declarations}e : e '|' e | e '^' e | e '&' e | e '<<' e | e '>>' e | ID ;\n"), &[]);
    assert!(result.contains("e_bit_xor") && result.contains("e_greater_greater"), "{result}");
}
