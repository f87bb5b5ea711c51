use super::{fixed, messages};

#[test]
fn a_typo_says_what_may_have_been_meant() {
    for (typo, rule) in [
        ("expr", "Expr"),
        ("exrp", "expr"),
        ("stmts", "stmt"),
        ("exp", "expr"),
        ("arg_list", "argList"),
        ("expr", "<expr>"),
    ] {
        let expected = format!("`{typo}` has no rule, so it is read as a terminal: did you mean `{rule}`?");
        assert_eq!(messages(&format!("top -> {rule} , {typo}\n{rule} -> x"), "undefined"), [expected]);
    }
    assert_eq!(messages("Expr -> x | ( expr )", "undefined").len(), 1);
}

#[test]
fn a_name_that_must_be_a_rule_is_reported_without_a_near_one() {
    assert_eq!(
        messages("<top> ::= <missing>", "undefined"),
        ["`<missing>` has no rule, so it is read as a terminal"]
    );
    assert_eq!(messages("E -> x E'", "undefined").len(), 1);
}

#[test]
fn a_file_that_declares_tokens_declares_them_all() {
    assert_eq!(messages("%token ID\ntop : ID NUMBER 'if' EOF ;", "undefined").len(), 1);
}

#[test]
fn correct_files_get_no_warning() {
    for text in [
        "Stmt -> While | skip\nWhile -> while id do Stmt",
        "S -> a A\nA -> s",
        "number -> sign NUMBER\nsign -> -",
        "digits -> digit digits | digit",
        "top : expr 'exrp' ;\nexpr : 'Expr' ;",
        "rule1 -> rule2 rule3\nrule2 -> x",
        "top -> if x then when\nwhen -> y",
    ] {
        assert_eq!(messages(text, "undefined"), [""; 0], "{text}");
    }
}

#[test]
fn the_fixes_correct_the_name_or_create_the_rule() {
    let fixes = fixed("top : Expr expr ;\r\nExpr : X ;", "undefined");
    assert_eq!(
        fixes,
        ["top : Expr Expr ;\r\nExpr : X ;", "top : Expr expr ;\r\nexpr : %empty ;\r\nExpr : X ;"]
    );
    assert_eq!(
        fixed("%token ID\ntop : ID NUM ;\n", "undefined")[0],
        "%token ID\n%token NUM\ntop : ID NUM ;\n"
    );
}

#[test]
fn a_name_is_reported_once_and_corrected_everywhere() {
    let text = "top -> exrp , exrp | expr\nexpr -> ( exrp )";
    assert_eq!(
        messages(text, "undefined"),
        ["`exrp` has no rule, so it is read as a terminal, here and in 2 more places: did you mean `expr`?"]
    );
    assert_eq!(fixed(text, "undefined")[0], text.replace("exrp", "expr"));
}
