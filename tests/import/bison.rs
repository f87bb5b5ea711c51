use super::{assert_notes, check, import};

#[test]
fn brackets_in_c_text_do_not_end_an_action() {
    for code in [
        r#"s = "\"}"; t = "\\";"#,
        r"c = '}'; d = '\''; e = '{';",
        "/* } */ // }\n",
        "if (a) { n = 1'000; } c = '}';",
        r#"s = R"x(}")x";"#,
        "\n#error don't\n",
        "s = \"a\\\n}\";",
    ] {
        check(&format!("%%\na : 'x' {{ {code} }} 'y' ;"), &["a : 'x' 'y' ;"]);
    }
}

#[test]
fn a_rule_needs_no_semicolon_and_may_go_on_after_one() {
    check("%%\na : b\nb[out] /* c */ : 'x' ; | 'y' ;;\n", &["a : b ;", "b : /* c */ 'x' | 'y' ;"]);
}

#[test]
fn a_comment_of_several_lines_keeps_its_shape() {
    check(
        "%%\nab : 'x'\n\t\t/* one\n\t\t * two */\n\t| 'y'",
        &["ab : 'x'", "   /* one", "    * two */", "   | 'y'", "   ;"],
    );
}

#[test]
fn declarations_may_stand_between_rules() {
    check("%%\na : X;\n%token X;\n%start b;\nb : a", &["a : X ;", "%token X", "%start b", "b : a ;"]);
}

#[test]
fn types_numbers_and_translated_aliases_are_skipped() {
    check(
        "%token <std::vector<a->b>> A 0x102 _(\"list\") B, C 300\n%%\ns : \"list\" B C",
        &["%token A // list", "%token B C", "s : A B C ;"],
    );
}

#[test]
fn escapes_keep_their_characters() {
    check(
        r#"%%
s : '\'' '\\' '\101' '\x7f' '"' "a\tb""#,
        &[r#"s : "'" '\\' 'A' '\u{7f}' '"' 'a\tb' ;"#],
    );
}

#[test]
fn a_token_that_would_read_as_empty_is_renamed() {
    let run = check(
        "%token EMPTY EMPTY_ epsilon\n%%\ns : EMPTY | EMPTY_ | epsilon | eps ;\neps : 'x' ;",
        &["%token EMPTY_2 EMPTY_ epsilon_", "s   : EMPTY_2 | EMPTY_ | epsilon_ | eps ;", "eps : 'x' ;"],
    );
    assert_notes(&run, 1, "`EMPTY` is renamed `EMPTY_2`");
}

#[test]
fn dots_in_names_do_not_end_a_rule() {
    check("%%\nopt.list : opt_list ;\nopt_list : 'x' ;", &["opt_list2 : opt_list ;", "opt_list  : 'x' ;"]);
}

#[test]
fn terminals_that_differ_in_bison_stay_apart() {
    check("%token x\n%%\ns : x 'x' ;", &["%token x_", "s : x_ 'x' ;"]);
    check("%token ADD \"+\"\n%%\ns : \"+\" '+' ;", &["%token ADD", "s : ADD '+' ;"]);
    check("%token N \"no\" no\n%%\ns : N no ;", &["%token N 'no'", "%token no_", "s : N no_ ;"]);
}

#[test]
fn the_token_with_number_zero_is_the_end_of_input() {
    check(
        "%token END 0 \"the end\"\n%%\ns : 'a' END | 'b' \"the end\" | YYEOF",
        &["s : 'a' EOF | 'b' EOF | EOF ;"],
    );
}

#[test]
fn an_undefined_name_is_declared_and_listed() {
    let run = check("%%\ns : 'a'\n  missing ;", &["s : 'a' missing ;", "%token missing"]);
    assert_notes(&run, 3, "`missing` is not defined");
}

#[test]
fn an_alias_is_a_description_where_it_is_no_spelling() {
    check(
        "%token IF \"'if'\" N \"integer\" EOL \"end of line\" T_INT \"int\" KW_STRING \"string\" AND \"and\"\n\
         %token <x> F \"float\" WHILE \"while\"\n%%\ns : \"'if'\" \"integer\" \"float\" \"int\" EOL ;",
        &[
            "%token IF 'if'",
            "%token N   // integer",
            "%token EOL // end of line",
            "%token T_INT     'int'",
            "%token KW_STRING 'string'",
            "%token AND       'and'",
            "%token F // float",
            "%token WHILE 'while'",
            "s : 'if' N F 'int' EOL ;",
        ],
    );
}

#[test]
fn prec_carries_over_and_what_differs_is_listed() {
    let run = check(
        "%nonassoc '<'\n%right ':'\n%left '?' 'f'\n%left NEG\n%%\ne : '-' e %prec NEG /* c */ | 'f' e ':' e\n\
         | e '?' e ':' e\n| e '<' e %prec NONE\n| 'n' %prec NEG ;",
        &[
            "%nonassoc '<'",
            "%right ':'",
            "%left '?' 'f'",
            "%left NEG",
            "e : '-' e %prec NEG /* c */",
            "  | 'f' e ':' e %prec ':'",
            "  | e '?' e ':' e",
            "  | e '<' e",
            "  | 'n' %prec NEG",
            "  ;",
        ],
    );
    for (line, words) in
        [(1, "groups to the left"), (6, "in Bison two"), (8, "has no precedence"), (9, "no effect")]
    {
        assert_notes(&run, line, words);
    }
}

#[test]
fn named_references_become_labels() {
    check(
        "%%\ne[sum] : e[left.side] '+'[op] { f(); }[mid] 'n' | 'n' ;",
        &["e : left_side=e op='+' 'n' | 'n' ;"],
    );
}

#[test]
fn a_prefix_operator_outside_the_rule_of_its_operand_gets_a_note() {
    let run = import("%token N\n%left '+'\n%right '!'\n%%\ne : e '+' e | t ;\nt : '!' e | N ;\n");
    assert_notes(&run, 6, "takes all the operators after it");
}
