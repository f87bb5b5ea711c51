use llgram::document::{Document, Refusal, Work};

/// Too long for one error to be a cause for inference.
fn chain() -> String {
    (0..1600).map(|index| format!("r{index} : 'a' r{} ('b' 'c')? ; // about r{index}\n", index + 1)).collect()
}

fn edit(text: &str, old: &str, new: &str) -> Work {
    let start = text.find(old).unwrap();
    Document::new(text).edit(start..start + old.len(), new)
}

#[test]
fn an_edit_inside_a_rule_reparses_its_neighbourhood_and_changes_one_rule() {
    let work = edit(&chain(), "'a' r250 ", "'z' r250 ");
    assert!(work.bytes_parsed < 150, "{work:?}");
    assert_eq!(work.rules_changed, 1);
}

#[test]
fn an_edit_of_the_first_rule_is_as_local_as_any() {
    assert!(edit(&chain(), "'a' r1 ", "'z' r1 ").bytes_parsed < 150);
}

#[test]
fn a_new_rule_and_a_half_typed_one_are_local() {
    for typed in ["fresh : 'x' ;\n", "fresh\n", "fresh : ( 'x\n"] {
        let work = edit(&chain(), "r250 :", &format!("{typed}r250 :"));
        assert!(work.bytes_parsed < 200 && work.rules_changed <= 2, "{typed:?}: {work:?}");
    }
}

#[test]
fn a_token_line_changes_only_the_rules_that_it_reaches() {
    let text = format!("%token ID /[a-z]+/\n{}last : 'if' ID ;\n", chain());
    assert_eq!(edit(&text, "a-z", "a-z_").rules_changed, 0);
    assert_eq!(edit(&text, "/\n", "/ IF 'if'\n").rules_changed, 1);
}

#[test]
fn a_comment_or_white_space_does_no_analysis() {
    let text = format!("%start r0 // where to begin\n{}", chain());
    let mut document = Document::new(&text);
    for (anchor, new) in [("about r250", "all "), ("r100 :", "\n\n"), ("r99 (", "   "), ("where to", "or ")] {
        let start = text.find(anchor).unwrap();
        assert_eq!(document.edit(start..start, new).rules_changed, 0);
    }
    assert_eq!(document.revision(), 0);
}

#[test]
fn an_opened_comment_is_parsed_to_its_end_and_not_much_further() {
    let text = chain().replace("// about r260\n", "/* about r260 */\n");
    let work = edit(&text, "r250 :", "/* r250 :");
    assert!((450..1500).contains(&work.bytes_parsed), "{work:?}");
}

#[test]
fn names_that_are_typed_and_deleted_leave_nothing_behind() {
    let mut document = Document::new("top -> a0000\nb0000 -> x\n");
    for count in 1..1000 {
        document.edit(8..12, &format!("{count:04}"));
        document.edit(14..18, &format!("{count:04}"));
    }
    assert!(document.grammar().terminal_capacity() <= 4 && document.grammar().rule_capacity() <= 3);
}

#[test]
fn a_document_recovers_once_it_is_a_grammar_again() {
    let mut document = Document::new("top -> x\n");
    document.edit(0..0, "; ModuleID = 'm'\n");
    assert!(matches!(document.refusal(), Some(Refusal::Foreign(_))));
    document.edit(0..17, "");
    assert_eq!((document.refusal(), document.grammar().named_rule_count()), (None, 1));
}
