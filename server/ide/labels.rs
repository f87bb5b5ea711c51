//! The labels and the `%as` names in the text. Each belongs to its rule: two rules may use the same name.

use std::ops::Range;

use super::wording::code;
use crate::document::Document;
use crate::syntax::{AnnotationKind, ItemRef, Span, TextEdit, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    /// The `left` of `left=expr`.
    Label,
    /// The `Sum` of `%as Sum`.
    Node,
}

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub kind: NameKind,
    item: ItemRef<'a>,
    span: Span,
}

impl<'a> Name<'a> {
    pub fn range(&self) -> Range<usize> {
        self.item.range(self.span)
    }

    pub fn text(&self) -> &'a str {
        &self.item.item.text[self.span]
    }
}

/// The labels of an item in order, and then its `%as` names.
pub fn names_in(item: ItemRef<'_>) -> impl Iterator<Item = Name<'_>> {
    let rule = item.item.rule();
    let fields =
        item.item.tokens.iter().filter(move |token| token.kind == TokenKind::Field && rule.is_some());
    let labels = fields.map(|token| (NameKind::Label, Span { end: token.span.end - 1, ..token.span }));
    let annotations = rule.into_iter().flat_map(|rule| &rule.alternatives).flat_map(|node| &node.annotations);
    let nodes = annotations
        .filter(|annotation| annotation.kind == AnnotationKind::Name)
        .map(|annotation| (NameKind::Node, annotation.argument.span));
    labels.chain(nodes).map(move |(kind, span)| Name { kind, item, span })
}

pub fn name_at(document: &Document, offset: usize) -> Option<Name<'_>> {
    let item = document.tree().item_at(offset)?;
    names_in(item).find(|name| name.range().start <= offset && offset <= name.range().end)
}

/// The names of one kind in all definitions of the rule that `item` defines.
pub fn names_of_rule<'a>(document: &'a Document, item: ItemRef<'a>, kind: NameKind) -> Vec<Name<'a>> {
    let rule = item.rule_name().and_then(|name| document.grammar().rule_named(&name));
    let names = rule.into_iter().flat_map(|rule| document.definitions(rule)).flat_map(names_in);
    names.filter(|name| name.kind == kind).collect()
}

pub fn rename(document: &Document, old: Name<'_>, new: &str) -> Result<Vec<TextEdit>, String> {
    let is_name = new.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && new.chars().all(|character| character.is_alphanumeric() || character == '_')
        && document.tree().dialect().kind_of(new) == Some(TokenKind::Name);
    if !is_name {
        return Err(format!("{} is not a name: use letters, digits and `_`", code(new)));
    }
    let names = names_of_rule(document, old.item, old.kind);
    if new != old.text() && names.iter().any(|name| name.text() == new) {
        return Err(format!("this rule already uses the name {}", code(new)));
    }
    let same = names.iter().filter(|name| name.text() == old.text());
    Ok(same.map(|name| TextEdit::replace(name.range(), new)).collect())
}
