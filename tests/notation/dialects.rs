//! Files in a dialect of their own. Each must read as its plain twin, before and after `fix --only reading`.

use llgram::document::Document;
use llgram::ide::diagnostics::{self, Summary};

use super::{check_dialect as check, check_reading, check_resolved, fixed, messages, reading, resolved};
use crate::support::command::{codes, llgram};
use crate::support::random::{pick, seeded};

const LIST: &str = "list -> item rest\nrest -> , item rest | ε\nitem -> id | ( list )";

/// [`LIST`] with each line put into `wrapper`.
fn wrapped(wrapper: &str) -> String {
    LIST.lines().map(|line| wrapper.replace("{}", line) + "\n").collect()
}

#[test]
fn the_arrow_is_whatever_follows_the_names() {
    for arrow in ["===>", "::==", ">", "::", "<-", "←", ":-", "~>", "\\to", "==", "≔", "-", "\t", ""] {
        check(&LIST.replace("->", arrow), LIST);
    }
    check("S-aSb|A\nA-b", "S -> a S b | A\nA -> b");
    check("top ::= a rest\nrest = b", "top -> a rest\nrest -> b");
}

#[test]
fn any_sign_or_word_that_ends_the_lists_is_empty() {
    let lists = "a -> x a | ε\nb -> y b | ε\ntop -> a b | ε";
    for empty in [
        "^",
        "@",
        "£",
        "¤",
        "lambda",
        "NOTHING",
        "null",
        "E",
        "$",
        "\\epsilon",
        "(empty)",
        "<vazio>",
        "tyhjyys",
    ] {
        check(&format!("%start top\n{}", lists.replace('ε', empty)), &format!("%start top\n{lists}"));
    }
    check("S -> a S b | # | @", "S -> a S b | '#' | ε");
}

#[test]
fn an_ordinary_base_case_is_not_empty() {
    for text in [
        "S -> a S b | c",
        "list -> item list | stop",
        "v -> true | null | [ v ]",
        "op -> + | ^ | @",
        "e -> e + e | id",
    ] {
        assert_eq!(messages(text, "reading"), [""; 0], "{text}");
    }
}

#[test]
fn prose_headers_and_trailers_are_skipped() {
    for around in [
        "Terminals: id , ( )\nNonterminals: list rest item\nStart: list\n\n{}",
        "V = {list, rest, item}\nP = {\n{}\n}",
        "Write each rule as left -> right, please.\n{}\nend",
        "{}\n\nTokens\nid , ( )\n\nThe parser of the next exercise uses this grammar.",
        "# Lists\n\nIt's simple.\n\n```bnf\n{}\n```\n\nAn example:\n\n```\nx = (a, b)\n```",
    ] {
        for arrow in ["->", ":", "="] {
            check(&around.replace("{}", &LIST.replace("->", arrow)), LIST);
        }
    }
    check(&LIST.replace('\n', "\n~~~~~~ more ~~~~~~\n"), LIST);
}

#[test]
fn what_wraps_every_line_is_skipped() {
    for wrapper in ["- `{}`", "> > {}", "{} \\\\", "* {}<br>", "{ {} }", "\"{}\",", "@ {}", "# {}", "R1: {}"]
    {
        check(&wrapped(wrapper), LIST);
    }
    check("\\begin{align}\nS &\\to \\texttt{a}\\ S \\mid \\varepsilon \\\\\n\\end{align}", "S -> a S | ε");
    check("| Rule | Body |\n|---|---|\n| S | a T \\| b |\n| T | S c |", "S -> a T | b\nT -> S c");
    check("P = { S -> aA, A -> b,\n      A -> S }", "S -> a A\nA -> b | S");
}

#[test]
fn comments_with_other_marks() {
    for comment in
        ["-- see the notes", "(* to do *)", "# one or several", "; as in the book", "!! not yet tested"]
    {
        check(&wrapped(&format!("{{}}    {comment}")), LIST);
    }
    check_reading("step -> id -- | -- id ; | a # b", "step -> id -- | -- id ; | a # b", 0);
}

#[test]
fn quotes_of_other_kinds_and_among_bare_signs() {
    for quotes in ["`x´", "`x'", "`x`", "«x»", "「x」", "**x**"] {
        let quoted = |sign: &str| quotes.replace('x', sign);
        check(&format!("s -> {} s {} | {}", quoted("("), quoted(")"), quoted("id")), "s -> ( s ) | id");
    }
    check("s -> id = e ;\ne -> e + e | ( e ) | 'nil'", "s -> id = e ;\ne -> e + e | ( e ) | nil");
    check("s -> <(> s <)> | <*> s | x", "s -> ( s ) | * s | x");
    check("r -> r \\| k | k", "r -> r '|' k | k");
    check("<s> ::= \" <c> \"\n<c> ::= a", "<s> -> '\"' <c> '\"'\n<c> -> a");
}

#[test]
fn brackets_are_judged_one_by_one_in_a_file_that_uses_ebnf() {
    check(
        "decl -> var id {, id} [: type] ;\ntype -> id [ num ] | struct { fields } | fn ( [type {, type}] )",
        "decl : var id {',' id} [':' type] ';' ;\ntype : id '[' num ']' | struct '{' fields '}' | fn '(' [type {',' type}] ')' ;",
    );
    check(
        "＜s＞ ::= ［＜t＞］｛，x｝｜y\n＜t＞ ::= z｛，z｝",
        "<s> : [<t>] {'，' x} | y ;\n<t> : z {'，' z} ;",
    );
    check("<p> ::= <n>?; <n> (, <n>)*;\n<n> ::= id", "<p> : <n>? ';' <n> (',' <n>)* ';' ;\n<n> : id ;");
    check(
        "list = \"(\" *item \")\" / 1*(\"x\" item)\nitem = \"y\" / list",
        "list : '(' item* ')' | ('x' item)+ ;\nitem : 'y' | list ;",
    );
}

#[test]
fn layouts_without_bars_and_with_too_many() {
    check(
        "sum:\n  term\n  sum + term\nterm:\n  id ( sumopt )\n  sign id\nsign: one of\n  + -",
        "sum : term | sum '+' term ;\nterm : id '(' sum? ')' | sign id ;\nsign : '+' | '-' ;",
    );
    check("S\n\ta T\n\tb\nT\n\tS c", "S -> a T | b\nT -> S c");
    check("s =\n  | s '+' t\n  | t ;\nt =\n  | 'x' ;", "s -> s + t | t\nt -> x");
    check("s = 'a' || 'b' ;", "s -> a | b");
    check("S -> a S / b", "S -> a S | b");
    check("S -> a ∣ b", "S -> a | b");
    // As in yacc: without their empty alternatives these rules would never end.
    check_reading("a :\n  | a 'x' b ;\nb :\n  | b 'y' ;", "a -> ε | a x b; b -> ε | b y", 0);
}

#[test]
fn names_with_spaces_and_signs() {
    assert_eq!(
        reading(&resolved("item list = item, [item list] ;\nitem = 'x' ;")),
        reading("<item list> : item [<item list>] ;\nitem : x ;")
    );
    check_resolved("X -> Y X*\nX* -> + Y X* | ε\nY -> n", "X -> Y <X*>\n<X*> -> + Y <X*> | ε\nY -> n");
    check_resolved("[S] ::= a [T]\n[T] ::= b", "<S> ::= a <T>\n<T> ::= b");
    check("P -> PPK | M", "P -> P P K | M");
    check("T -> y | λy.T", "T -> y | 'λ' y . T");
}

#[test]
fn ranges_are_choices_of_characters() {
    let digits = "d : ('1' | '2' | '3') ;";
    check_reading("d : '1'..'3' ;", &reading(digits), 0);
    for range in
        ["'1' | ... | '3'", "'1'-'3'", "[1-3]", "1..3", "'1' | '...' | '3'", "1 |\n ...\n 3", "%x31-33"]
    {
        check(&format!("d ::= {range}"), digits);
    }
}

#[test]
fn a_pattern_in_a_rule_is_a_token() {
    for pattern in ["[a-z]+ '!'?", "/[a-z]+!?/", "\"[a-z]+!?\"", "r\"[a-z]+!?\""] {
        let typed = format!("list ::= word | word , list\nword ::= {pattern}");
        for text in [resolved(&typed), typed] {
            let status = |input| llgram(&["parse", "-", "--quiet", "--input", input], text.as_bytes()).status;
            assert_eq!((status("ab, c!"), status("ab c")), (0, 1), "{text}");
        }
    }
    assert_eq!(
        messages("%notation ebnf\ns : /a(/ ;", "syntax"),
        ["this pattern is not a regular expression"]
    );
}

#[test]
fn descriptions_and_annotations() {
    for words in ["? any letter ?", "<any char but '\"'>", "any sequence of letters"] {
        let text = format!("s = '<' c '>' ;\nc = {words} ;");
        assert!(
            Summary::of(&Document::new(&resolved(&text))).unwrap().to_string().contains("3 terminals"),
            "{text}"
        );
    }
    for annotation in ["[0.5]", "{ $$ = $1; }", "{ s.val = t.val }", "  -> first"] {
        check(&format!("s ::= 'a' t {annotation}\nt ::= 'b'"), "s -> a t\nt -> b");
    }
}

#[test]
fn an_exception_is_spelled_out_where_it_can_be() {
    check_resolved(
        "s = { c - 'b' } ;\nc = 'a' | 'b' | 'c' ;",
        "s = { ('a' | 'c') } ;\nc = 'a' | 'b' | 'c' ;",
    );
    check_resolved("s = name - 'if' ;", "s = name /* - 'if' */ ;");
}

#[test]
fn lola_actions_over_lines_and_feature_sections() {
    check("s : A\n  @\n  act(x);\n  @\n{FAST\n  B\n}\n{NO_FAST\n  C\n}\n  ;", "s -> A B");
}

#[test]
fn a_grammar_written_bottom_up_starts_at_its_root() {
    let text = "a -> x\nb -> a\nc -> b\nd -> c\nf -> d\ntop -> f";
    assert_eq!(codes(text), ["reading"]);
    assert!(Summary::of(&Document::new(text)).unwrap().to_string().starts_with("start `top`"));
    assert_eq!(fixed(text, "reading"), [format!("%start top\n{text}"), format!("%start a\n{text}")]);
}

#[test]
fn prose_is_kept_as_comments() {
    check_resolved(
        "My grammar\n```\n- `S ===> a S   -- the long case`\n- `S ===> b`\n```\nend\n",
        "// My grammar\n// ```\nS -> a S   // the long case\nS -> b\n// ```\n// end\n",
    );
}

#[test]
fn a_notation_line_turns_inference_off() {
    check_reading("%notation textbook\nS -> a S | @\nend", "S -> a S | @ end", 0);
    assert!(diagnostics::resolve_doubts(&Document::new(LIST)).is_none());
}

#[test]
fn the_verdict_says_when_it_rests_on_a_guess() {
    let verdict = |text: &str| llgram(&["check", "-"], text.as_bytes()).stderr;
    let read = "read: start `S`, 1 rule, 1 terminal: a\n<stdin> is LL(1)";
    assert_eq!(verdict("S -> a S | @"), format!("{read}, if the `reading` notes guess right\n"));
    assert_eq!(verdict("S ===> a S | ε"), format!("{read}\n"));
}

#[test]
fn a_grammar_for_another_tool_gets_one_message() {
    for (format, text) in [
        ("Bison", "%token N\n%%\ns : s '+' N { $$ = $1; } | N ;\n%%\nint main() {}"),
        ("ANTLR", "grammar G;\ns : ID ;\nWS : [ \\t]+ -> skip ;"),
        ("W3C EBNF", "s ::= '<' (#x20 | [^<&])+"),
        ("Coco/R", "COMPILER G\nPRODUCTIONS\nG = \"a\" (. act(); .) .\nEND G."),
        ("JavaCC", "PARSER_BEGIN(G)\nclass G {}\nPARSER_END(G)\nvoid s() : {} { \"a\" }"),
        ("pest", "s = { \"a\" ~ s? }"),
        ("parol", "%start S\n%title \"g\"\n%%\nS : \"a\"^ ;"),
        ("lelwel", "token A='a';\nstart s;\ns : A @node;"),
        ("TatSu", "@@grammar::G\ns = 'a' ~ $ ;"),
        ("Grammatica", "%tokens%\nA = \"a\"\n%productions%\ns = A ;"),
        ("Lark", "?s : \"a\" -> one\n%ignore WS"),
    ] {
        let found = diagnostics::plain(&Document::new(text), usize::MAX).shown;
        assert!(matches!(&found[..], [only] if only.message.contains(format)), "{format}: {found:?}");
    }
    assert!(codes("%token N\n%%\ns : N ;").iter().all(|code| code == "reading"));
}

#[test]
fn any_text_is_kept_whole_and_its_doubts_can_be_resolved() {
    let pieces: Vec<&str> = "S|T|list|<a b>|x|\n|\n|\n|\n  |\r\n| | | -> | ::= |:| = |>|===>|\\to|\t|;|,|.|...|-|--|#|@|^|ε|'|\"|`|´|«|(|)|[|]|{|}|*|+|?|\\|/|//|(*|*)|/*|*/|```|$|%|1.|[a-z]|'a'|'z'|opt|end|＜|｜|é|one of".split('|').chain(["|", " | "]).collect();
    for seed in 0..400 {
        let mut rng = seeded(seed);
        let mut text =
            ["", "S -> a T\nT -> ", "list = 'x' ;\nS = ", "S:\n  a\nT:\n  "][seed as usize % 4].to_owned();
        text.extend((0..rng.usize(..24)).map(|_| pick(&mut rng, &pieces)));
        let document = Document::new(&text);
        let tokens = document
            .tree()
            .items()
            .flat_map(|item| item.item.tokens.iter().map(move |token| &item.item.text[token.span]));
        assert!(document.refusal().is_some() || tokens.collect::<String>() == text, "{text:?}");
        if let Some((result, _)) = diagnostics::resolve_doubts(&document) {
            assert_eq!(messages(&result.text(), "reading"), [""; 0], "{text:?} became {:?}", result.text());
        }
    }
}

#[test]
fn a_word_for_empty_needs_no_arrow_or_bar_before_it() {
    check(
        "sum term rest\nrest + term rest\nrest #\nterm n",
        "sum -> term rest\nrest -> + term rest | ε\nterm -> n",
    );
}

#[test]
fn one_tall_rule_of_ebnf_is_read_plainly() {
    let operators = "+-*/%^&=<>".chars().map(|sign| format!("  | e '{sign}' e\n")).collect::<String>();
    let text = format!("%left '+'\ne : ID\n{operators}  ;\n");
    assert_eq!(messages(&text, "reading"), [""; 0]);
}

#[test]
fn labels_are_no_description() {
    assert_eq!(messages("list : first=item (',' more=item)* ;\nitem : 'a' | 'b' ;", "reading"), [""; 0]);
}

#[test]
fn ranges_may_be_listed_or_quoted() {
    let plain = "word : char+ ;\nchar : 'a'..'f' | '0'..'7' ;";
    check("word = char+\nchar = \"a\", ..., \"f\", \"0\", ..., \"7\"", plain);
    check("word = char+ ;\nchar = \"a-f\" | \"0..7\" ;", plain);
}

#[test]
fn a_bare_pattern_may_have_anchors_and_start_with_a_sign() {
    assert!(resolved("s ::= word ;\nword ::= \"/[a-z]+/\" ;").contains("= /[a-z]+/ ;"));
    assert!(resolved("s -> word\nword -> ^[a-z][a-z0-9]*$").contains("/[a-z][a-z0-9]*/"));
    assert!(resolved("s -> real\nreal -> -?\\d+(\\.\\d+)?").contains(r"/\-?\d+(\.\d+)?/"));
}

#[test]
fn signs_that_look_like_notation_can_be_terminals() {
    check("<e> -> n <op> n\n<op> -> &\n<op> -> |", "<e> -> n <op> n\n<op> -> & | '|'");
    check("<e> ::= n <op> n\n<op> == | !=", "<e> -> n <op> n\n<op> -> == | !=");
    check("<e> ::= n | '<e>", "%notation textbook\n<e> -> n | \"'\" <e>");
    check("<n>|0 <n>|1\n<e>|<n> + <e>|<n>", "<n> -> 0 <n> | 1\n<e> -> <n> + <e> | <n>");
}

#[test]
fn boxes_bare_comment_marks_and_latex_environments_are_skipped() {
    let plain = "s : 'a' t ;\nt : 'b' | 'c' ;";
    check("s ::= 'a' t\n|*******|\n| Tails |\n|*******|\nt ::= 'b' | 'c'", plain);
    check("s ::= 'a' t ;; the whole input\nt ::= 'b' | 'c' ;;", plain);
    check(
        "\\begin{array}{l}\n%% lists\n[\\text{top}] &\\to \\text{a} [\\text{top}] \\mid \\text{b} \\\\\n\\end{array}",
        "top -> a top | b",
    );
}

#[test]
fn a_shorthand_gets_a_doubt_and_is_spelled_out() {
    check_resolved(
        "pin = 3 * digit, '#' ;\ndigit = '0' | '1' ;\n",
        "pin = digit, digit, digit, '#' ;\ndigit = '0' | '1' ;\n",
    );
    check_resolved("e : N '+ - *' N ;\n", "e : N ('+' | '-' | '*') N ;\n");
}

#[test]
fn a_line_among_alternatives_may_lack_its_bar() {
    let typed = "s ::= 'a' n |\n  'b' n |\n  'c' n\n  'd' n |\n  'e' n\n";
    assert_eq!(reading(&resolved(typed)), reading("s : 'a' n | 'b' n | 'c' n | 'd' n | 'e' n ;"));
}

#[test]
fn an_empty_alternative_that_is_the_only_base_case_stays() {
    assert_eq!(messages("<l> :\n  | <l> 'a'\n  | <l> 'b'\n", "reading"), [""; 0]);
}

#[test]
fn a_bold_epsilon_is_empty() {
    check("list -> x list | 𝛆", "list -> x list | ε");
}

#[test]
fn a_name_in_brackets_or_with_an_index_may_mean_its_rule() {
    check_resolved(
        "top -> <head> <tail>\nhead -> x\ntail -> y\n",
        "top -> head tail\nhead -> x\ntail -> y\n",
    );
    check_resolved("sum -> n tail\ntail -> + n tail-1 | ε\n", "sum -> n tail\ntail -> + n tail | ε\n");
    check_resolved("decl -> typeID = ID\ntype -> int\n", "decl -> type ID = ID\ntype -> int\n");
}

#[test]
fn a_rare_semicolon_may_be_a_terminal() {
    let rules = "s ::= a | b ';'\nb ::= 'x' c\nc ::= 'y'\n";
    check_resolved(&format!("{rules}a ::= 'z' c;\n"), &format!("{rules}a ::= 'z' c ';'\n"));
}

#[test]
fn a_leftover_rule_or_a_typo_does_not_move_the_start() {
    let leftover = "stmt -> expr ; | stop\nspare -> ε | expr\nexpr -> id | { stmt }\n";
    assert!(resolved(leftover).contains("%start stmt"), "{}", resolved(leftover));
    let typo = "top -> statement\nstatiment -> a\na -> b\nb -> c\nc -> d\nd -> x\n";
    assert_eq!(messages(typo, "reading"), [""; 0]);
}

#[test]
fn a_grammar_below_two_percent_signs_is_no_scanner() {
    check(
        "The format of the file.\n%%\ntop = entry*\nentry = 'a' 'b'\n",
        "top : entry* ;\nentry : 'a' 'b' ;",
    );
}

#[test]
fn capitals_stay_split_when_other_words_get_their_spaces() {
    check("S->aCa|b\nC->CDE|ε\nD->a", "S -> a C a | b\nC -> C D E | ε\nD -> a");
}
