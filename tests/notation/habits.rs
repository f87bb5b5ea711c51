//! What authors do beyond their dialect: rules in comments, signs that are also notation, and shorthands.

use llgram::document::Document;
use llgram::ide::diagnostics::Summary;

use super::{check_dialect as check, check_resolved, messages, reading, resolved};
use crate::support::command::codes;

const SUM: &str = "sum -> term rest\nrest -> + term rest | ε\nterm -> id | ( sum )";

/// The text has a doubt, and its likelier reading is `plain`.
#[track_caller]
fn check_doubt(typed: &str, plain: &str) {
    assert_ne!(reading(typed), reading(plain), "{typed}");
    assert_eq!(reading(&resolved(typed)), reading(plain), "{}", resolved(typed));
}

fn start(text: &str) -> String {
    Summary::of(&Document::new(text)).unwrap().to_string().split('`').nth(1).unwrap().to_owned()
}

#[test]
fn a_grammar_that_stands_wholly_in_comments_is_read() {
    for mark in ["//", "// ", "### "] {
        check(&SUM.lines().map(|line| format!("{mark}{line}\n")).collect::<String>(), SUM);
    }
    check(&format!("/*\n * {}\n */", SUM.replace('\n', "\n * ")), SUM);
    check(
        "# <s> ::= <a>\n   | x >= y\n# <a> ::= <b>\n# <b> ::= z",
        "<s> -> <a> | x >= y\n<a> -> <b>\n<b> -> z",
    );
}

#[test]
fn an_old_version_in_comments_stays_a_comment() {
    for mark in ["//", "#"] {
        let old: String = SUM.lines().map(|line| format!("{mark} {line}\n")).collect();
        assert_eq!(messages(&format!("{old}sum -> id"), "reading"), [""; 0]);
    }
    assert_eq!(codes("// Name: a\n// Date: b\n// Class: c\n"), ["syntax"]);
}

#[test]
fn most_rules_behind_hashes_are_a_doubt() {
    check_doubt(
        "# top -> a b\n# a -> x\n# b -> leaf\nleaf -> y\n",
        "top -> a b\na -> x\nb -> leaf\nleaf -> y",
    );
}

#[test]
fn a_rule_of_only_a_comment_is_a_doubt_unless_it_says_empty() {
    check_doubt("s = c ;\nc = (* any letter *) ;", "s : c ;\nc : 'any letter' ;");
    assert_eq!(messages("s : c ;\nc : /* always empty */ ;", "reading"), [""; 0]);
}

#[test]
fn a_keyword_may_have_the_name_of_its_rule() {
    check("s -> while | x\nwhile -> while x do s", "s : while | x ;\nwhile : 'while' x do s ;");
    assert_eq!(codes("list -> list item"), ["unproductive", "left-recursion"]);
}

#[test]
fn a_bar_may_be_an_operator_of_the_language() {
    check("op -> & | | | ^", "op -> & | '|' | ^");
    check("e ::= t || e | t\nt ::= '(' e ')' && t | 'x'", "e : t '||' e | t ;\nt : '(' e ')' '&&' t | 'x' ;");
    check(
        "re -> re | cat || cat\ncat -> a || b\nb -> x || y\nx -> 0 || 1",
        "re -> re '|' cat | cat\ncat -> a | b\nb -> x | y\nx -> 0 | 1",
    );
    check_resolved("bits -> bits & n | bits | n | n", "bits -> bits & n | bits '|' n | n");
}

#[test]
fn signs_may_have_rules_of_their_own() {
    check(
        "s = Open 'x' Dot Close Semi\nOpen = (\nClose = )\nDot = .\nSemi = ;\n",
        "s : Open 'x' Dot Close Semi ;\nOpen : '(' ;\nClose : ')' ;\nDot : '.' ;\nSemi : ';' ;",
    );
}

#[test]
fn a_slash_and_a_star_among_operators_open_no_comment() {
    assert_eq!(messages("e -> e (+/-/*) t | t\nt -> (*/) x", "syntax"), [""; 0]);
    assert!(reading("e -> e (+/-/*) t | t\nt -> (*/) x").contains("; t -> "));
}

#[test]
fn a_sign_between_all_symbols_joins_them() {
    let plain = "s : 'if' c 'then' s 'else' s | 'do' s 'od' | 'x' ;";
    for sign in ["+", ".", "&"] {
        check(&"s ::= 'if' _ c _ 'then' _ s _ 'else' _ s | 'do' _ s _ 'od' | 'x'".replace('_', sign), plain);
    }
}

#[test]
fn the_margin_may_hold_remarks_and_equations() {
    check("s ::= 'a' t -------- b c\nt ::= 'b'", "s -> a t\nt -> b");
    check("E -> E + T    E.val = E1.val + T.val\n   | T    E.val = T.val\nT -> n", "E -> E + T | T\nT -> n");
}

#[test]
fn legends_and_remarks_with_a_colon_are_prose() {
    check(&format!("sum: an addition\nrest: its tail\nterm: an operand\n\n{SUM}"), SUM);
    check(&format!("sum - an addition\nrest - its tail\nterm - an operand\n\n{SUM}"), SUM);
    check("TODO: more operators\ns : t x\nt : y", "s -> t x\nt -> y");
}

#[test]
fn labels_may_stand_before_names_and_symbols() {
    check(
        "Top. s ::= 'a' t ;\nrules t ::= 'b' u ;\nLeaf. u ::= s | 'c' ;\nMore. u ::= t ;",
        "s -> a t\nt -> b u\nu -> s | c | t",
    );
    check("s = left:t '+' right:t\nt = 'x'", "s -> t + t\nt -> x");
    check(
        "1 S NP VP\n0.5 NP Det-s N\n1 VP V-t NP\n1 V-t sees",
        "S -> NP VP\nNP -> Det-s N\nVP -> V-t NP\nV-t -> sees",
    );
}

#[test]
fn a_comma_or_the_first_bar_may_be_the_arrow() {
    check("S, AB\nA, a\nB, b\nB, SA", "S -> A B\nA -> a\nB -> b | S A");
    check("s\n  : t 'x'\n  ;\n\nt\n  | 'y'\n  | 'z'\n  ;", "s -> t x\nt -> y | z");
}

#[test]
fn markup_around_names() {
    check("\\<s> ::= \\<t> x\n\\<t> ::= y \\<s> | z", "<s> -> <t> x\n<t> -> y <s> | z");
    check("s -> \"let\" *ID* \"=\" *NUM* | $\\lambda$", "s -> let ID = NUM | ε");
    check("s -> <a> <b> <c>\na -> x\nb -> y\nc -> z", "s -> a b c\na -> x\nb -> y\nc -> z");
}

#[test]
fn operators_in_other_forms() {
    let plain = "s : 'a' t+ t* ;\nt : 'b' ;";
    check("s ::= 'a' t... t*\nt ::= 'b'", plain);
    check("s ::= 'a' t^+ t^*\nt ::= 'b'", plain);
    check("<s> ::= '(' ［<t>］ '[' ']' ｛<t>｝\n<t> ::= b", "<s> : '(' [<t>] '[' ']' {<t>} ;\n<t> : b ;");
    check("s : LPAREN u\nt : x\nu : t *", "s : LPAREN u ;\nt : x ;\nu : t* ;");
    check("e -> f [(+|-) e]\nf -> g [* f]\ng -> n", "e : f [('+' | '-') e] ;\nf : g ['*' f] ;\ng : n ;");
}

#[test]
fn a_yacc_layout_with_bare_operators_is_textbook_notation() {
    check(
        "e : e + t | t ;\nt : t * f | f ;\nf : ( e ) | i ;",
        "e -> e + t | t\nt -> t * f | f\nf -> ( e ) | i",
    );
}

#[test]
fn lines_are_alternatives_where_nothing_else_lets_the_rules_end() {
    check(
        "list:\n  item\n  list item\n  ;\nitem:\n  'x'\n  '(' list ')'\n  ;",
        "list -> item | list item\nitem -> x | ( list )",
    );
}

#[test]
fn classes_in_other_forms() {
    for range in ["a | .. | Z", "\"a-z|A-Z\"", "[a-Z]"] {
        check_resolved(&format!("c ::= {range}"), "c ::= ('A'..'Z' | 'a'..'z')");
    }
    check("d ::= 1 | . . . | 3", "d : '1'..'3' ;");
    check("d ::= [0..7]", "d : '0'..'7' ;");
    check("e ::= t {['+', '-'] t}", "e : t {('+' | '-') t} ;");
    check("w ::= {'a'-'c' '_'}", "w : {'a'..'c' | '_'} ;");
    check_resolved("s ::= 'a' q\nq ::= \"[^\"]*\"", "s ::= 'a' q\nq ::= /\"[^\"]*\"/");
    check_resolved("s ::= 'a' q\nq ::= \\p{Letter}", "s ::= 'a' q\nq ::= /\\p{Letter}/");
    check_resolved("q ::= ([^x] | '\\r' | '\\t')*", "%notation ebnf\nq ::= /([^x]|\\r|\\t)*/");
}

#[test]
fn quotes_may_be_terminals() {
    check("c -> ' id ' | n = c", "%notation textbook\nc -> \"'\" id \"'\" | n = c");
    check("<c> ::= '<l>' | '(' <c>\n<l> ::= a", "<c> : \"'\" <l> \"'\" | '(' <c> ;\n<l> : a ;");
    check("s = 'a' t {, t}\nt = 'b' 'c' 'd' 'e'", "s : 'a' t {',' t} ;\nt : 'b' 'c' 'd' 'e' ;");
    check("rate -> 0.1 | 0.25", "rate : '0.1' | '0.25' ;");
}

#[test]
fn shorthands_are_doubts() {
    check_doubt("s : 'x' hex{1,2} ;", "s : 'x' hex hex? ;");
    check_doubt("s = 2*(\"a\" t) *t\nt = *\"b\"", "s : ('a' t) ('a' t) ('a' t)* t* ;\nt : 'b'* ;");
    check_doubt("b : 'true|false' ;", "b : ('true' | 'false') ;");
    check_doubt("op -> + - *", "op -> + | - | *");
    check_doubt("e -> t (and/or) t", "e : t (and | or) t ;");
    check_doubt("call -> id ( arg+, )", "call : id '(' arg (',' arg)* ')' ;");
    check_doubt("<l> ::= \"dense_<n>\"\n<n> ::= '8'", "<l> : 'dense_' <n> ;\n<n> : '8' ;");
    check_resolved("v : \".*\" | 'nil' ;", "v : /\".*\"/ | 'nil' ;");
    assert_eq!(messages("op : '.*' | './' ;\n", "reading"), [""; 0]);
}

#[test]
fn more_ways_to_write_empty() {
    check(
        "a -> x a\na -> ' '\nb -> y b\nb -> ' '\nc -> a b\nc -> ' '\n%start c",
        "%start c\na -> x a | ε\nb -> y b | ε\nc -> a b | ε",
    );
    check_doubt("s = 'x' (Null | ',' s)", "s : 'x' ( | ',' s) ;");
    check_doubt("opt -> list | empty\nlist -> empty x y", "opt -> list | ε\nlist -> x y");
    let lists = "top -> a b c d | R\na -> x a | R\nb -> y b | R\nc -> z c | R\nd -> w w | R";
    for empty in ["r", "epsi", "<null>"] {
        check(&lists.replace('R', empty), &lists.replace('R', "ε"));
    }
    assert_eq!(messages("op -> + | - | * | % | ^ | < <", "reading"), [""; 0]);
}

#[test]
fn names_that_differ_in_case_or_brackets_may_mean_their_rules() {
    check_resolved("top -> HEAD TAIL\nhead -> x\ntail -> y\n", "top -> head tail\nhead -> x\ntail -> y\n");
    check_resolved(
        "<top> ::= head tail\n<head> ::= x\n<tail> ::= y\n",
        "<top> ::= <head> <tail>\n<head> ::= x\n<tail> ::= y\n",
    );
    assert_eq!(messages("top -> x\nname -> NAME\nnumber -> NUMBER\n", "reading"), [""; 0]);
}

#[test]
fn a_second_version_of_the_grammar_is_a_doubt() {
    let text = format!("sum -> sum + term | term\nterm -> id | atom\natom -> n\n\n{SUM}");
    assert!(messages(&text, "reading")[0].contains("are defined above too"));
}

#[test]
fn the_start_is_found_by_its_name_and_despite_typos() {
    assert_eq!(start("id -> x\nstmt -> id = id\nprogram -> stmt"), "program");
    let typo = "top -> Statement\nstatement -> a\na -> b\nb -> c\nc -> d\nd -> x\n";
    assert_eq!(start(typo), "top");
    assert_eq!(codes(typo), ["undefined", "unreachable"]);
}

#[test]
fn a_hash_among_relations_is_a_doubt() {
    check_doubt("c -> x r x | ε\nr -> = | # | < | >", "c -> x r x | ε\nr -> = | '#' | < | >");
    assert_eq!(messages("s -> o x\no -> + | - | #", "reading"), [""; 0]);
}

#[test]
fn a_bar_that_touches_a_sign_like_its_neighbours_is_a_doubt() {
    check_doubt("r -> = x |< x |> x |<= x", "r -> = x | < x | > x | <= x");
    assert_eq!(messages("e -> x |> e | y | z", "reading"), [""; 0]);
}

#[test]
fn a_status_in_the_margin_is_a_doubt() {
    check_doubt("s -> a t\tDONE\n  | b\tDONE\nt -> c s  DONE", "s -> a t | b\nt -> c s");
}

#[test]
fn a_macro_for_a_list_is_a_doubt() {
    check_doubt("e ::= '(' comma_sep(e) ')' | 'x'", "e ::= '(' e (',' e)* ')' | 'x'");
}

#[test]
fn an_option_with_quoted_terminals_is_no_class() {
    let rules = "s: word [('&'|';'|'\\n') ('\\n')*]\nword: [a-c]";
    check(rules, "s : word (('&' | ';' | '\\n') '\\n'*)? ;\nword : ('a' | 'b' | 'c') ;");
}

#[test]
fn options_show_in_parentheses_and_before_keywords() {
    check(
        "<s> ::= CALL id([<s>]) | WHEN <c> <s> [OTHERWISE <s>]\n<c> ::= [NOT] id",
        "<s> : CALL id '(' <s>? ')' | WHEN <c> <s> (OTHERWISE <s>)? ;\n<c> : NOT? id ;",
    );
}

#[test]
fn a_misspelt_name_in_square_brackets_is_one_name() {
    let text = "[Prog] -> [Stmt] [Prog] | end\n[Stmt] -> let [Var_List]\n[VarList] -> id";
    assert_eq!(messages(text, "undefined").len(), 1);
}

#[test]
fn a_comma_before_a_closing_bracket_is_a_terminal() {
    check(
        "f ::= 'fn' ID '(' ( ID , )* ')' b\nb ::= '{' f '}' | ';'",
        "f : 'fn' ID '(' (ID ',')* ')' b ;\nb : '{' f '}' | ';' ;",
    );
}

#[test]
fn braces_with_a_plus_are_a_doubt() {
    check_doubt("s : 'a' { 'b' s }+ | 'c' ;", "s : 'a' ('b' s)+ | 'c' ;");
}

#[test]
fn a_colon_before_each_terminal_is_part_of_it() {
    check(
        "s -> :open s :close | num\nnum -> :num | :minus num",
        "s : ':open' s ':close' | num ;\nnum : ':num' | ':minus' num ;",
    );
}

#[test]
fn a_probability_at_the_end_of_most_rules_is_skipped() {
    check("S -> NP VP 0.8\nS -> VP 0.2\nNP -> we 1.0\nVP -> go 1.0", "S -> NP VP | VP\nNP -> we\nVP -> go");
}

#[test]
fn an_arrow_may_stand_before_each_alternative_below_a_name() {
    check("sum:\n  -> term rest\nrest:\n  -> + term rest\n  -> ε\nterm:\n  -> id\n  -> ( sum )", SUM);
}

#[test]
fn a_closing_bracket_that_ends_every_list_is_not_empty() {
    let lists: String = (1..=5).map(|n| format!("list{n} -> , id list{n} | )\n")).collect();
    let text = format!("call -> f ( list1 | g ( list2 | h ( list3 | i ( list4 | j ( list5\n{lists}");
    assert_eq!(messages(&text, "reading"), [""; 0]);
}

#[test]
fn a_remark_after_empty_is_skipped() {
    check(&SUM.replace('ε', "ε (for now)"), SUM);
}

#[test]
fn a_table_under_a_title_is_prose_and_a_rule_above_a_bar_is_not() {
    let rules = "list : sum\n  | sum list\nsum : term\n  | term PLUS sum\nterm : ID\n  | OPEN sum CLOSE\n";
    check(&format!("Tokens:\n  PLUS '+'\n  ID\n\n{rules}"), rules);
    assert_eq!(reading(&format!("{rules}nme: ID\n  | WORD")), reading(&format!("{rules}nme : ID | WORD")));
}

#[test]
fn a_rule_of_one_symbol_is_not_lost_above_sample_code() {
    let rules = "Block = '{' { Stmt } '}'\nStmt = ID '=' ID ';' | Block\nProgram = Block\n";
    let text = format!("Key:\n  [] optional\n\n{rules}\n-----\n\nwhile (i) {{\n  i = i + 1;\n}}\n");
    assert!(reading(&text).contains("Program -> Block"), "{}", reading(&text));
}

#[test]
fn a_pattern_of_one_sign_is_a_pattern_among_others() {
    let text = "s -> ID END s | SUB | EQ\nID -> /[a-z]+/\nNUM -> /\\d+/\nEND -> /;/\nSUB -> /-/\nEQ -> /=/";
    assert!(reading(text).contains("END -> /;/"), "{}", reading(text));
}

#[test]
fn a_bar_in_a_banner_does_not_join_the_lines_of_a_rule() {
    check(
        "| Sums |\n\nsum : term\n      sum PLUS term\nterm : ID\n       term TIMES ID",
        "sum -> term | sum PLUS term\nterm -> ID | term TIMES ID",
    );
}

#[test]
fn a_jison_file_is_named() {
    let text = "%lex\n%%\n\\d+ return 'N'\n/lex\n%%\ne : N { $$ = $1; } ;\n";
    assert!(crate::support::command::llgram(&["check", "-"], text).stdout.contains("Jison"));
}

#[test]
fn a_few_rules_that_a_wrong_name_cuts_off_do_not_take_the_start() {
    let text = "expr -> term + expr | term\nterm -> atom * term | atom\natom -> num | ( expr ) | conditional\n\
                num -> 0 | 1\nbranch -> if expr block\nblock -> { branch } | expr";
    assert_eq!(start(&resolved(text)), "expr");
}

#[test]
fn a_line_break_is_no_bar_in_a_file_with_bars_and_terminators() {
    let text = "a : d+ ;\nb : 'z' | a 'z' ;\nd : b? 'x'\n  d | 'y' d ;";
    assert_eq!(reading(text), reading(&text.replace("\n  ", " ")));
}
