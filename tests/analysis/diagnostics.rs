use llgram::document::Document;
use llgram::ide::diagnostics::{self, Code};

/// Each diagnostic as `code «marked text» «related text»…`.
fn marks(text: &str) -> Vec<String> {
    let found = diagnostics::plain(&Document::new(text), usize::MAX).shown;
    let describe = |diagnostic: diagnostics::Diagnostic| {
        let ranges =
            [diagnostic.range].into_iter().chain(diagnostic.related.into_iter().map(|related| related.range));
        ranges.fold(diagnostic.code.name().to_owned(), |line, range| format!("{line} «{}»", &text[range]))
    };
    found.into_iter().map(describe).collect()
}

fn message(text: &str) -> String {
    diagnostics::plain(&Document::new(text), usize::MAX).shown.remove(0).message
}

#[test]
fn left_recursion_stands_in_for_the_conflicts_that_it_causes() {
    assert_eq!(marks("E -> E + T | E - T | T\nT -> id"), ["left-recursion «E + T» «E - T»"]);
    assert_eq!(marks("Row -> Row cell | ε"), ["left-recursion «Row cell»"]);
}

#[test]
fn a_conflict_beside_left_recursion_is_still_reported() {
    assert_eq!(marks("E -> E + id | id | id !"), ["left-recursion «E + id»", "first-first «id» «id !»"]);
}

#[test]
fn indirect_left_recursion_is_one_diagnostic_with_its_path() {
    let text = "S -> A a | d\nA -> B b\nB -> S c";
    assert_eq!(marks(text), ["left-recursion «A a» «B b» «S c»"]);
    assert_eq!(message(text), "`S` is left-recursive: `S` → `A` → `B` → `S`");
}

#[test]
fn hidden_left_recursion_names_what_hides_it() {
    let text = "Item -> Pad Item ! | w\nPad -> Gap\nGap -> sp | ε";
    assert_eq!(marks(text), ["left-recursion «Pad Item !»"]);
    assert_eq!(message(text), "`Item` is left-recursive: `Item` → `Item`, since `Pad` can be empty");
}

#[test]
fn left_recursion_in_a_group_points_into_the_group() {
    assert_eq!(marks("list : (list ',')? 'x' ;"), ["left-recursion «list ','»"]);
}

#[test]
fn a_conflict_lists_every_alternative_involved_and_no_other() {
    assert_eq!(marks("top -> a b | c | a d | part\npart -> a"), ["first-first «a b» «a d» «part»"]);
}

#[test]
fn a_first_follow_conflict_is_on_the_alternative_that_reads_the_token() {
    let text = "stmt -> if c stmt tail | x\ntail -> ε | else stmt";
    assert_eq!(marks(text), ["first-follow «else stmt» «ε»"]);
    assert_eq!(message(text), "on `else`, `tail` can either read it or end");
}

#[test]
fn a_conflict_in_a_loop_names_the_loop_and_no_helper() {
    let text = "list : 'x' (',' 'x')* ','? ;";
    assert_eq!(marks(text), ["first-follow «',' 'x'» «*»"]);
    assert_eq!(message(text), "on `,`, `(',' 'x')*` in `list` can either go round again or end");
    assert_eq!(marks("list : 'x'+ 'x' ;"), ["first-follow «'x'+» «+»"]);
}

#[test]
fn a_loop_over_a_nullable_body_is_no_left_recursion() {
    assert_eq!(marks("bag : bit* ;\nbit : 'z' | ;"), ["first-follow «bit» «*»", "first-follow «'z'» «|»"]);
}

#[test]
fn prefer_resolves_a_conflict_but_never_left_recursion() {
    assert!(marks("%prefer tail else\nstmt -> if c stmt tail | x\ntail -> else stmt | ε").is_empty());
    assert_eq!(marks("%prefer E id\nE -> E + id | id"), ["unused-prefer «id»", "left-recursion «E + id»"]);
    assert_eq!(marks("%prefer top b\ntop -> a | b"), ["unused-prefer «b»"]);
}

#[test]
fn useless_rules_and_tokens_are_marked_on_their_names() {
    assert_eq!(
        marks("top -> a | loop\nloop -> b loop\nspare -> c"),
        ["unproductive «loop»", "unreachable «spare»"]
    );
    assert_eq!(marks("%token USED SPARE\ntop : USED ;"), ["unreachable «SPARE»"]);
}

#[test]
fn a_duplicate_is_found_across_rules_of_one_name_and_inside_groups() {
    assert!(marks("top -> a b\ntop -> c | a  b").contains(&"duplicate «a  b» «a b»".into()));
    assert!(marks("top : ('a' | \"a\")* ;").contains(&"duplicate «\"a\"» «'a'»".into()));
}

#[test]
fn a_token_and_its_spelling_are_one_terminal() {
    assert_eq!(marks("%token PLUS '+'\ntop : PLUS 'a' | '+' 'b' ;"), ["first-first «PLUS 'a'» «'+' 'b'»"]);
}

#[test]
fn a_keyword_is_not_the_pattern_token_of_that_name() {
    assert!(marks("%token ID /[a-z]+/\ntop : ID | 'ID' ;").is_empty());
}

#[test]
fn a_broken_rule_hides_nothing_in_the_others() {
    assert_eq!(
        marks("top : ( 'a' list ;\nlist : list 'x' | 'x' ;"),
        ["syntax «(»", "left-recursion «list 'x'»"]
    );
}

#[test]
fn a_start_symbol_without_a_rule_is_reported() {
    assert_eq!(marks("%start main\ntop -> a"), ["undefined «main»"]);
}

#[test]
fn errors_are_the_last_to_go_over_the_limit() {
    let unused: String = (0..10).map(|index| format!("spare{index} -> x\n")).collect();
    let found = diagnostics::plain(&Document::new(&format!("top -> x\n{unused}last -> last x | y")), 3);
    let codes: Vec<_> = found.shown.iter().map(|diagnostic| diagnostic.code).collect();
    assert_eq!(codes, [Code::Unreachable, Code::Unreachable, Code::LeftRecursion]);
    assert_eq!(found.omitted[&Code::Unreachable], 9);
}
