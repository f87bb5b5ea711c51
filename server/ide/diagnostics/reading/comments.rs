//! Doubts about comments that may be part of the grammar.

use std::ops::Range;

use super::note::Note;
use crate::document::Document;
use crate::grammar::TerminalName;
use crate::ide::wording;
use crate::syntax::infer::ALWAYS_INFERRED_UP_TO;
use crate::syntax::spelling::{is_empty_sign, is_empty_word, is_name_character, quote};
use crate::syntax::{ItemRef, SyntaxTree, TextEdit, TokenKind};

pub fn notes(document: &Document) -> Vec<Note<'_>> {
    if document.rope().len_bytes() > ALWAYS_INFERRED_UP_TO {
        return Vec::new();
    }
    rules_behind_hashes(document).into_iter().chain(comment_for_body(document)).collect()
}

/// Markdown's headings and some courses put `#` before a rule. It is more likely a comment on an old
/// version if the file defines the same name again.
fn rules_behind_hashes(document: &Document) -> Option<Note<'_>> {
    let (grammar, arrow) = (document.grammar(), document.tree().dialect().arrow);
    let (mut marks, mut rules): (Vec<Range<usize>>, String) = Default::default();
    for item in document.tree().items() {
        for token in item.tokens.iter().filter(|token| token.kind == TokenKind::Comment) {
            let comment = &item.text[token.span];
            let rule = comment.trim_start_matches(['#', ' ', '\t']);
            if comment.starts_with('#')
                && rule.split_once(arrow).is_some_and(|(name, _)| !name.trim().contains(' '))
            {
                let start = item.range(token.span).start;
                marks.push(start..start + comment.len() - rule.len());
                rules += &format!("{rule}\n");
            }
        }
    }
    (marks.len() > grammar.named_rule_count().max(2)).then_some(())?;
    let hidden = SyntaxTree::parse(&rules);
    let mut names = hidden.items().filter_map(|item| item.item.rule_name());
    names.all(|name| grammar.rule_named(&name).is_none()).then_some(())?;
    let uses_rule = |item: ItemRef<'_>| {
        item.tokens
            .iter()
            .any(|&token| token.kind == TokenKind::Name && grammar.rule_named(&item.value(token)).is_some())
    };
    let is_used = |name: &str| grammar.terminal_named(&TerminalName::bare(name)).is_some();
    hidden
        .items()
        .any(|item| uses_rule(item) || item.rule_name().is_some_and(|name| is_used(&name)))
        .then_some(())?;
    let message = format!("`#` makes a comment of this rule and {} more", wording::number(marks.len() - 1));
    let note = Note::new(marks[0].clone(), message);
    let uncomment = || marks.into_iter().map(|mark| TextEdit::replace(mark, "")).collect();
    Some(note.fix("Remove the `#` before each rule", uncomment).accepting(document, "Keep the comments"))
}

/// `char = (* any character *) ;`
fn comment_for_body(document: &Document) -> Option<Note<'_>> {
    const SAYING_EMPTY: [&str; 8] =
        ["nothing", "none", "null", "blank", "optional", "marker", "action", "lambda"];
    let mut edits = Vec::new();
    for item in document.tree().items() {
        let Some(rule) =
            item.rule().filter(|rule| matches!(&rule.alternatives[..], [only] if only.span.is_empty()))
        else {
            continue;
        };
        let mut rest = item
            .tokens
            .iter()
            .filter(|token| token.span.start >= rule.arrow.end && token.kind != TokenKind::Space);
        let Some(comment) = rest.next().filter(|token| token.kind == TokenKind::Comment) else { continue };
        let text = item.text[comment.span].trim_matches(['/', '*', '#', '(', ')', ' ', '\t']);
        let words: Vec<String> = text
            .split(|next| !is_name_character(next))
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase)
            .collect();
        let says_empty = |word: &String| {
            is_empty_word(word) || is_empty_sign(word) || SAYING_EMPTY.contains(&word.as_str())
        };
        let is_only_definition =
            document.rule_of(item).is_some_and(|rule| document.grammar().productions(rule).len() == 1);
        if words.len() > 1 && !words.iter().any(says_empty) && !text.contains('\n') && is_only_definition {
            edits.push(TextEdit::replace(item.range(comment.span), quote(text)));
        }
    }
    let note =
        Note::new(edits.first()?.range.clone(), "this rule holds only a comment, so it is read as empty");
    Some(note.fix("Make each such comment a terminal", || edits).accepting(document, "Keep the rule empty"))
}
