use super::check_reading;

#[test]
fn every_arrow() {
    for arrow in ["->", "-->", "→", "::=", "⟶", "–>", "➔", "\u{f0e0}", ":", ":=", "=", "=>", "⇒"] {
        check_reading(
            &format!("top {arrow} a rest\nrest{arrow}b\n {arrow} c"),
            "top -> a rest; rest -> b | c",
            0,
        );
    }
}

#[test]
fn a_weak_arrow_is_a_terminal_where_the_first_rule_has_another() {
    check_reading("stmt ::= skip |\n  id = exp |\n  id := exp", "stmt -> skip | id = exp | id := exp", 0);
    check_reading("stmt : skip |\n  id := exp", "stmt -> skip | id := exp", 0);
}

#[test]
fn every_prime_is_the_same() {
    check_reading("top -> top′ top″\ntop’ -> a\ntop'' -> b", "top -> top' top''; top' -> a; top'' -> b", 0);
}

#[test]
fn every_spelling_of_empty() {
    for empty in ["", "ε", "ϵ", "𝜖", "λ", "%empty", "''", "\"\"", "“”", "#", "eps", "EPSILON", "<Empty>"]
    {
        check_reading(&format!("top -> a | {empty}"), "top -> a | ε", 0);
        check_reading(&format!("top : {empty} | 'a' ;"), "top -> ε | a", 0);
    }
    check_reading("%epsilon null\ntop -> a | null", "top -> a | ε", 0);
}

#[test]
fn a_word_for_empty_is_a_symbol_among_others_or_with_a_rule_or_in_quotes() {
    check_reading("top -> empty list | a # b", "top -> empty list | a # b", 0);
    check_reading("top -> eps\neps -> a", "top -> eps; eps -> a", 0);
    check_reading("top : 'empty' | 'ε' 'a' ;", "top -> empty | ε a", 0);
}

#[test]
fn labels_are_skipped() {
    check_reading(
        "1. top -> a\n(2) top -> b\n[3] top -> c\n4) top -> d\n5.  | e\n6 top -> f\n• top -> g",
        "top -> a | b | c | d | e | f | g",
        0,
    );
}

#[test]
fn comments_hide_rules_and_quotes() {
    check_reading("# it's \"x\"\ntop -> a // b -> 'c'\n/* d -> e\nf -> g */ | h", "top -> a | h", 0);
    check_reading("(* first:\n a = b ; *)\ntop = 'a' # it's\n | 'b' (* c *) ;", "top -> a | b", 0);
}

#[test]
fn names_in_angle_brackets_need_no_spaces_and_leave_comparisons_alone() {
    check_reading(
        "<a  list> ::= <x>+<a list> | n < m > k\n⟨x⟩ ::= <=",
        "<a list> -> <x> + <a list> | n < m > k; <x> -> <=",
        0,
    );
}

#[test]
fn punctuation_runs_together_but_bars_and_brackets_do_not() {
    check_reading("op -> +|-|<=|>|(a)|a||b | x |= y", "op -> + | - | <= | > | ( a ) | a || b | x |= y", 0);
}

#[test]
fn quotes_that_textbook_notation_needs_do_not_make_ebnf() {
    check_reading("top -> ( a '|' b ) '->' '#' '//' '$' $", "top -> ( a | b ) -> # // '$' $", 0);
}

#[test]
fn escapes_and_curly_quotes() {
    check_reading(
        r#"top : '\'' "\"" '\\' '\' 'a\u{e9}' ‘+’ “-” '\d' ''' ;"#,
        r#"top -> ' " \ \ aé + - \d '"#,
        0,
    );
}

#[test]
fn a_quote_stuck_to_a_name_is_no_prime_in_ebnf() {
    check_reading(
        "atom : '('atom')' | 'if'atom'then' | atom' ;\natom' : 'x' ;",
        "atom -> ( atom ) | if atom then | atom'; atom' -> x",
        0,
    );
}

#[test]
fn a_literal_that_reads_as_a_rule_keeps_its_quotes() {
    check_reading("top : 'top' 'a' ;", "top -> 'top' a", 0);
}

#[test]
fn rules_may_share_a_line_or_put_the_name_above_the_arrow() {
    check_reading(
        "top : one two ; one : A ; two // why\n  : B\n  |\n  ;",
        "top -> one two; one -> A; two -> B | ε",
        0,
    );
}

#[test]
fn lola_actions_are_like_comments() {
    check_reading("list : NAME @push@ list\n | @{\n x = ';';\n }@\n ;", "list -> NAME list | ε", 0);
}

#[test]
fn a_late_notation_line_still_decides() {
    check_reading("top -> ( 'a' )\n%notation textbook", "top -> ( a )", 0);
}

#[test]
fn a_quoted_eof_is_a_word() {
    check_reading("top : 'EOF' EOF ;", "top -> 'EOF' EOF", 0);
}
