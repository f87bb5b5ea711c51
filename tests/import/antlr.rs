use super::{accepts, assert_notes, check, import};
use crate::support::command::{Run, llgram};

#[test]
fn literals_in_parser_rules_ignore_case_too() {
    let run = import(
        "grammar G; options { caseInsensitive = true; } s : 'go' ID '!' ; ID : [a-z]+ ; WS : ' ' -> skip ;",
    );
    assert!(accepts(&run.stdout, "gO Home!"));
    assert!(!accepts(&run.stdout, "go GO!"));
}

#[test]
fn a_lexer_that_skips_nothing_does_not_skip_white_space() {
    let run = import("grammar G; s : A A ; A : 'a' ;");
    assert!(accepts(&run.stdout, "aa") && !accepts(&run.stdout, "a a"));
}

#[test]
fn an_earlier_token_wins_a_tie_with_a_skip() {
    let run = import(r"grammar G; s : 'a' NL 'b' ; NL : '\r'? '\n' ; WS : [ \r\n]+ -> skip ;");
    assert!(accepts(&run.stdout, "a\nb") && !accepts(&run.stdout, "a \nb"));
}

#[test]
fn an_earlier_rule_wins_over_a_keyword() {
    let run = check(
        "grammar G; s : TYPE | 'void' 'void' | IF ;\nTYPE : 'int' | 'void' ;\nVOID : 'void' ;\nIF : 'if' ;",
        &[
            "// The lexer skips nothing, not even white space.",
            r"%skip /[^\s\S]/",
            "s : TYPE | VOID VOID | IF ;",
            "%token TYPE /int|void/",
            "%token VOID /void/",
            "%token IF   'if'",
        ],
    );
    assert_notes(&run, 3, "the earlier `TYPE` wins");
    assert!(accepts(&run.stdout, "void") && !accepts(&run.stdout, "voidvoid"));
}

#[test]
fn a_changed_type_keeps_its_place_in_ties() {
    let run = import("grammar G; s : N ; H : '#' [0-9a-f]+ ; N : [0-9]+ ; B : [0-9a-f]+ -> type(H) ;");
    assert!(accepts(&run.stdout, "12") && !accepts(&run.stdout, "1f"));
}

#[test]
fn a_keyword_may_be_spelled_eof() {
    let run = import("grammar G; s : KW 'a' EOF ; KW : 'EOF' ;");
    assert!(accepts(&run.stdout, "EOFa") && !accepts(&run.stdout, "a"));
}

#[test]
fn recursive_rules_become_fragments() {
    let run = import(
        "grammar G; s : (NEST | LONG)+ ; NEST : '(' NEST* ')' ; C : '/*' (C | .)*? ('*/' | EOF) -> skip ;
         LONG : '[' INNER ']' ; fragment INNER : '=' INNER '=' | '[' .*? ']' ;",
    );
    assert!(run.stdout.contains(r"%fragment NEST /\((?&NEST)*\)/"), "{run:?}");
    assert!(accepts(&run.stdout, "(()())/* a /* b */ c */[=[ ]] ]=]()"));
    assert!(!accepts(&run.stdout, "(()") && !accepts(&run.stdout, "[=[ ]]"));
}

#[test]
fn what_has_no_pattern_is_listed_with_its_line() {
    let run = import(
        "grammar G; s : A BLOCK ;\nA : B 'a' | 'a' ; fragment B : A 'b' ;\nBLOCK : [\\p{InNowhere}] ;",
    );
    assert_notes(&run, 2, "`A` is declared without a pattern: `A` is left-recursive");
    assert_notes(&run, 3, r"patterns have no `\p{InNowhere}`");
}

#[test]
fn modes_and_their_commands_carry_over() {
    let run = check(
        "grammar G; s : T ;\nQ : '\"' -> more, pushMode(S) ;\nW : ' ' -> skip, mode(NONE) ;\nmode S;\n\
         T : '\"' -> popMode ;\nM : [a-z] -> more ;\nOTHER : -> mode(DEFAULT_MODE), skip ;",
        &[
            "s : T ;",
            "%more '\"' -> push S",
            "%skip ' '",
            "%mode S",
            "%token T '\"' -> pop",
            "%more /[a-z]/",
            "%skip '' -> switch default",
        ],
    );
    assert_notes(&run, 3, "there is no mode `NONE`");
    assert!(accepts(&run.stdout, "\"ab\"") && !accepts(&run.stdout, "\"ab"));
}

#[test]
fn a_parser_without_its_lexer_declares_its_tokens_and_says_so() {
    let run = check(
        "parser grammar P;\noptions { tokenVocab = L; }\ntokens { B }\ns : A (B) (EMPTY | ) ;",
        &["%token B", "s : A B (EMPTY_ | ε) ;", "%token A EMPTY_"],
    );
    assert_notes(&run, 2, "give `L.g4` as well");
}

#[test]
fn a_parser_rule_is_never_declared_as_a_token() {
    assert_notes(&import("grammar G; s : A ;\nA : 'a' -> type(s) ;"), 2, "`type` is left out");
    assert_eq!(llgram(&["import", "-"], "grammar G; tokens { s } s : 'a' ;").status, 1);
}

#[test]
fn a_rule_overrides_the_one_that_it_imports() {
    let base = ("Base.g4", "parser grammar Base; b : 'old' ; c : 'c' ;");
    let run = import_files(&[base, ("Main.g4", "grammar Main; import Base; a : b c ; b : 'new' ;")], 2);
    assert_eq!(run.stdout, "%notation ebnf\n\na : b c ;\nb : 'new' ;\n\nc : 'c' ;\n");
    assert!(run.stderr.contains("Base.g4:1: note: `b` is left out"), "{run:?}");
}

#[test]
fn a_wildcard_is_any_token_however_it_is_written() {
    let run = import("grammar G; s : ~'+' . 'x' ; PLUS : '+' ; N : [0-9] ;");
    assert!(accepts(&run.stdout, "1+x") && accepts(&run.stdout, "xxx") && !accepts(&run.stdout, "+1x"));
}

/// Writes the files into one folder, and imports the first `given` of them.
fn import_files(files: &[(&str, &str)], given: usize) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> =
        files.iter().map(|(name, _)| folder.path().join(name).to_str().unwrap().to_owned()).collect();
    for (path, (_, text)) in paths.iter().zip(files) {
        std::fs::write(path, text).unwrap();
    }
    llgram(&["import"].into_iter().chain(paths[..given].iter().map(String::as_str)).collect::<Vec<_>>(), "")
}

#[test]
fn imports_follow_their_line_and_inherit_the_options_of_the_root() {
    let run = import_files(
        &[
            ("Second.g4", "grammar Second; x : 'b' ; ID : [a-z]+ ;"),
            ("Deep.g4", "lexer grammar Deep; KW : 'kw' ; mode Other; O : 'o' ;"),
            ("Top.g4", "grammar Top; options { caseInsensitive = true; } import First, Second; s : x EOF ;"),
            ("First.g4", "grammar First; import Deep; x : KW '.' ID ;"),
        ],
        4,
    );
    assert!(accepts(&run.stdout, "Kw.Name") && !accepts(&run.stdout, "b"), "{run:?}");
}

#[test]
fn operations_get_their_levels_from_tokens_or_from_prec() {
    check(
        "grammar G;\ne : e '(' e ')'\n | '-' e # UnaryMinus\n | e mul e\n | e ('+' | '-') e\n | e 'not' '-' e\n\
         | <assoc=right> e '?' e ':' e\n | 'n' ;\nmul : '*' | '/' ;\nf : f '*' f | f '+' f | 'n' ;\n\
         g : g '+' g | g '*' g | 'n' ;",
        &[
            "%right '?'",
            "%left 'not'",
            "%left '+' '-'",
            "%left '*' '/'",
            "%right UNARY_MINUS",
            "%left G_INFIX",
            "%left G_INFIX2",
            "e   : e '(' e ')'",
            "    | '-' e %prec UNARY_MINUS %as UnaryMinus",
            "    | e mul e %prec '*'",
            "    | e ('+' | '-') e",
            "    | e 'not' '-' e %prec 'not'",
            "    | e '?' e ':' e",
            "    | 'n'",
            "    ;",
            "mul : '*' | '/' ;",
            "f   : f '*' f | f '+' f | 'n' ;",
            "g   : g '+' g %prec G_INFIX2 | g '*' g %prec G_INFIX | 'n' ;",
        ],
    );
}

#[test]
fn a_misplaced_assoc_is_ignored_as_in_antlr() {
    let run = check("grammar G; e : e '^'<assoc=right> e | 'n' ;", &["%left '^'", "e : e '^' e | 'n' ;"]);
    assert_notes(&run, 1, "`<assoc=right>` is ignored here");
}

#[test]
fn the_grammars_that_a_file_names_are_read_from_its_folder() {
    let files = [
        ("P.g4", "parser grammar P; options { tokenVocab = L; } s : A B ;"),
        ("L.g4", "lexer grammar L; import More, Gone; A : 'a' ;"),
        ("More.g4", "lexer grammar More; import L; B : 'b' ;"),
    ];
    let run = import_files(&files, 1);
    assert!(accepts(&run.stdout, "ab"), "{run:?}");
    assert!(
        run.stderr.matches("also reading").count() == 2 && run.stderr.contains("give `Gone.g4`"),
        "{run:?}"
    );
}

#[test]
fn labels_carry_over() {
    check(
        "grammar G; s : key=A op=('=' | ':') (all+=A)+ rest+=A* # Pair | x=(y=A) z=() λ=(/* c */ A) # λ | # None ;",
        &[
            "s : key=A op=('=' | ':') all=A+ rest=A* %as Pair | y=A ε /* c */ λ_=A %as λ_ | ε %as None ;",
            "%token A",
        ],
    );
}
