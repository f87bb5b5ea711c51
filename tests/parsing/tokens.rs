//! How input is split into tokens.

use super::{check_language, parse};
use crate::support::command::{codes, llgram};
use crate::support::docs;

#[test]
fn a_keyword_beats_an_identifier_only_when_it_is_all_of_it() {
    check_language("S -> if id", &["if iffy", "if größe", "if 変数"], &["if if", "iffy"]);
}

#[test]
fn the_usual_names_match_words_and_digits_in_any_case_unless_declared() {
    check_language(
        "S -> ID Number <identifier>",
        &["a 1 <identifier>", "ID Number <identifier>"],
        &["1 1 a"],
    );
    check_language("S -> int id = num", &["int a = 1"], &["1 a = 1"]);
    check_language("%token id\nS -> id", &["id"], &["a"]);
}

#[test]
fn the_longest_match_wins_and_then_the_earlier_pattern() {
    let tokens = "%token A /a|ab/\n%token B /[a-c]+/\n";
    check_language(&format!("{tokens}S : A B '<=' '<' ;"), &["ab abc <=<"], &["ab ab <=<", "abc abc <=<"]);
}

#[test]
fn a_token_above_a_skip_line_wins_a_tie_with_it() {
    let (doc, comment) = ("%token DOC /#!.*/\n", "%skip /#.*/ /\\s/\n");
    check_language(&format!("{doc}{comment}S : DOC? 'a' ;"), &["#! x\n# y\na"], &["a #! x"]);
    check_language(&format!("{comment}{doc}S : DOC? 'a' ;"), &["a #! x"], &[]);
}

#[test]
fn a_lazy_pattern_ends_at_its_first_chance() {
    check_language(
        "%skip /\\/\\*.*?\\*\\// / /\nS : 'a' '/' ;",
        &["/* x */ a /* y */ /"],
        &["/* x */ /* y */"],
    );
}

#[test]
fn a_newline_token_is_not_lost_in_white_space() {
    check_language("S : 'a' '\\n' 'b' ;", &["a  \n  b"], &["a b"]);
}

#[test]
fn a_skip_line_replaces_white_space() {
    check_language("%skip /_/\nS -> a b", &["a__b"], &["a b"]);
}

#[test]
fn a_declared_spelling_stands_for_its_token() {
    check_language("%token PLUS '+'\nS : 'é' PLUS '+' ;", &["é++", "e\u{301}++"], &["é PLUS +"]);
}

#[test]
fn text_that_is_no_token_is_one_error() {
    let run = parse("S -> a b", "a @\u{7}@ b", &[]);
    assert!(
        run.stderr.starts_with("<input>:1:3: error: expected `b`, found `@\\u{7}@`, which is no token\n"),
        "{run:?}"
    );
    assert_eq!(run.stderr.matches("error").count(), 1);
}

#[test]
fn the_examples_of_the_docs_hold() {
    let examples: Vec<_> =
        docs::blocks("docs/tokens.md").into_iter().filter(|block| block.info == "ll").collect();
    assert_eq!(examples.len(), 5);
    for example in examples {
        assert_eq!(codes(&example.text), [""; 0], "{}", example.text);
    }
}

#[test]
fn the_flag_s_lets_a_dot_take_line_ends() {
    check_language(
        "%token A /a.b/s B /c.d/is C /e.f/\nS : A | B | C ;",
        &["a\nb", "C\nD"],
        &["e\nf", "A\nb"],
    );
}

#[test]
fn a_token_may_be_spelled_eof() {
    check_language("%token KW 'EOF'\nS : KW 'a' EOF ;", &["EOF a"], &["a", "EOF a EOF"]);
}

#[test]
fn a_mode_has_only_its_own_rules() {
    let grammar = "S : (OPEN (NAME | x)* CLOSE | 'b')* ;\n%token OPEN '<' -> push tag\n\
                   %mode tag\n%token NAME /[a-c]/\n%token x\n%token CLOSE '>' -> pop";
    check_language(grammar, &["b <abx> b <>"], &["<a b>", "a", "x"]);
}

#[test]
fn switch_forgets_the_mode_that_push_remembers() {
    let grammar = |command: &str| {
        format!(
            "S : (A | B | C | D)* ;\n%token A 'a' -> push one\n%mode one\n%token B 'b' -> {command} two\n\
             %mode two\n%token C 'c' -> pop\n%mode one two\n%token D 'd' -> pop, pop, pop"
        )
    };
    check_language(&grammar("push"), &["abcb", "abda", "ada"], &["abca"]);
    check_language(&grammar("switch"), &["abca"], &["abcb"]);
}

#[test]
fn more_text_belongs_to_the_next_token() {
    let grammar =
        "S : T ;\n%more '<' -> push in\n%mode in\n%more /[a-z]/\n%token T />/ -> pop\n%skip '!' -> pop";
    assert!(parse(grammar, "<x! <ab>", &[]).stdout.contains("T \"<ab>\""));
    assert!(parse(grammar, "<ab", &[]).stderr.contains("found `<ab`, which is no token"));
}

#[test]
fn an_empty_rule_changes_the_mode_where_nothing_matches_and_cannot_loop() {
    let grammar =
        "S : (ID END?)* ;\n%token ID /[a-z]/ -> switch after\n%mode after\n%token END /\\n/\n%skip '' -> pop";
    check_language(grammar, &["a\nb c"], &["a\n\nb"]);
    check_language("S : 'a' ;\n%skip '' -> push default", &["a"], &["b"]);
}

#[test]
fn fragments_have_their_own_flags_and_a_class_holds_no_reference() {
    let grammar = "%fragment K /k/i\n%fragment größe /[0-9]?/\n%token T /(?&K)x(?&größe){2}[(?&K)]/\nS : T ;";
    check_language(grammar, &["Kx12&", "kx("], &["kX(", "kx123("]);
}

#[test]
fn deep_nesting_is_matched_and_a_search_that_explodes_ends() {
    let grammar = "%fragment C /<((?&C)|.)*?>/\n%skip /(?&C)/\nS : 'a' ;";
    let status = |input: String| parse(grammar, &input, &["-q"]).status;
    assert_eq!(status(format!("{}{}a", "<".repeat(20_000), ">".repeat(20_000))), 0);
    assert_eq!(status(format!("a{}", "<".repeat(20_000))), 1);
}

#[test]
fn mistakes_in_the_lexer_are_located() {
    let doubling: String = (0..40).map(|n| format!("\n%fragment F{n} /(?&F{0})(?&F{0})/", n + 1)).collect();
    let doubling = format!("%token A /(?&F0)/{doubling}\n%fragment F40 /[ab]/");
    for (lines, place, words) in [
        ("%token A 'a' -> push tag", "2:22", "there is no mode `tag`"),
        ("%token A 'a' -> push", "2:17", "the name of a mode"),
        ("%token A 'a' -> skip", "2:17", "start the line with `%skip`"),
        ("%token A 'a' ->", "2:14", "expected `push MODE`"),
        ("%more ''", "2:7", "only for changing the mode"),
        ("%token A /a(?&B)/s", "2:12", "uses `B`, which is neither"),
        ("%token A /(?&A)a)/", "2:17", "unopened group"),
        ("%token A /b?(?&A)a|a/", "2:10", "`A` uses itself before"),
        ("%token A /a(?&A)/", "2:10", "matches no text"),
        ("%fragment F /(/", "2:14", "unclosed group"),
        (&doubling, "2:10", "too large"),
    ] {
        let grammar = format!("S : A ;\n{lines}");
        for run in [llgram(&["check", "-"], &grammar), parse(&grammar, "a", &[])] {
            let output = format!("{}{}", run.stdout, run.stderr);
            assert!(run.status > 0 && output.contains(place) && output.contains(words), "{lines}: {output}");
        }
    }
}
