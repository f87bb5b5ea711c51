//! The names that are no symbols of the grammar: labels, `%as` names, precedence levels, modes and fragments.

use std::borrow::Cow;
use std::ops::Range;

use super::wording::code;
use crate::document::Document;
use crate::grammar::{DEFAULT_MODE, Symbol, TerminalName};
use crate::run::pattern::referenced_names;
use crate::syntax::spelling::normal_name;
use crate::syntax::{AnnotationKind, DirectiveKind, ItemRef, ModeCommand, Span, TextEdit, Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    /// The `left` of `left=expr`. It belongs to its rule.
    Label,
    /// The `Sum` of `%as Sum`. It belongs to its rule.
    Node,
    /// The `NEGATE` of `%right NEGATE` and `%prec NEGATE`, if it is no terminal.
    Level,
    Mode,
    /// The `DIGIT` of `%fragment DIGIT` and `(?&DIGIT)`. The latter may [name a token](Name::token).
    Fragment,
}

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub kind: NameKind,
    pub item: ItemRef<'a>,
    pub is_definition: bool,
    span: Span,
}

impl<'a> Name<'a> {
    pub fn range(&self) -> Range<usize> {
        self.item.range(self.span)
    }

    pub fn text(&self) -> Cow<'a, str> {
        normal_name(&self.item.item.text[self.span])
    }

    /// All the places with this name, in file order.
    pub fn mentions(&self, document: &'a Document) -> Vec<Name<'a>> {
        let mut names = names_in_scope(document, self.item, self.kind);
        names.retain(|name| name.text() == self.text());
        names
    }

    /// The token that a `(?&NAME)` uses, if no fragment has that name.
    pub fn token(&self, document: &Document) -> Option<Symbol> {
        let (grammar, text) = (document.grammar(), self.text());
        if self.kind != NameKind::Fragment || is_fragment(document, &text) {
            return None;
        }
        grammar.terminal_named(&TerminalName::bare(&*text)).map(Symbol::Terminal)
    }
}

/// The names in an item, apart from those within its patterns.
pub fn names_in<'a>(document: &Document, item: ItemRef<'a>) -> Vec<Name<'a>> {
    let mut names = Vec::new();
    let mut add = |kind, span, is_definition| names.push(Name { kind, item, is_definition, span });
    let is_level = |token: Token| token.kind == TokenKind::Name && document.symbol(item, token).is_none();
    if let Some(rule) = item.item.rule() {
        for field in item.item.tokens.iter().filter(|token| token.kind == TokenKind::Field) {
            add(NameKind::Label, Span { end: field.span.end - 1, ..field.span }, false);
        }
        for annotation in rule.alternatives.iter().flat_map(|alternative| &alternative.annotations) {
            if annotation.kind == AnnotationKind::Name {
                add(NameKind::Node, annotation.argument.span, false);
            } else if is_level(annotation.argument) {
                add(NameKind::Level, annotation.argument.span, false);
            }
        }
    } else if let Some(directive) = item.item.directive() {
        for &token in &directive.arguments {
            let kind = match directive.kind {
                Some(DirectiveKind::Precedence(_)) if is_level(token) => NameKind::Level,
                Some(DirectiveKind::Mode) => NameKind::Mode,
                Some(DirectiveKind::Fragment) if token.kind == TokenKind::Name => NameKind::Fragment,
                _ => continue,
            };
            add(kind, token.span, true);
        }
        for mode in item.item.mode_commands().iter().filter_map(ModeCommand::target) {
            add(NameKind::Mode, mode.span, false);
        }
    }
    names
}

pub fn name_at(document: &Document, offset: usize) -> Option<Name<'_>> {
    let item = document.tree().item_at(offset)?;
    let mut names = names_in(document, item).into_iter().chain(names_in_patterns(item));
    names.find(|name| name.range().start <= offset && offset <= name.range().end)
}

/// The names of one kind that can be used in `item`, in file order.
pub fn names_in_scope<'a>(document: &'a Document, item: ItemRef<'a>, kind: NameKind) -> Vec<Name<'a>> {
    let mut items = Vec::new();
    match kind {
        NameKind::Label | NameKind::Node => {
            items.extend(document.rule_of(item).into_iter().flat_map(|rule| document.definitions(rule)));
        }
        NameKind::Level => {
            let mut rules: Vec<_> = document.grammar().annotations().map(|(rule, ..)| rule).collect();
            rules.dedup();
            items.extend(rules.into_iter().flat_map(|rule| document.definitions(rule)));
            items.extend(document.tree().directives());
        }
        NameKind::Mode | NameKind::Fragment => items.extend(document.tree().directives()),
    }
    let mut names: Vec<_> = items.into_iter().flat_map(|item| names_in(document, item)).collect();
    names.retain(|name| name.kind == kind);
    if kind == NameKind::Fragment {
        names.extend(names_in_all_patterns(document));
    }
    names.sort_by_key(|name| name.range().start);
    names.dedup_by_key(|name| name.range().start);
    names
}

/// The `(?&NAME)` that use this symbol's pattern.
pub fn uses_in_patterns(document: &Document, symbol: Symbol) -> Vec<Name<'_>> {
    let Symbol::Terminal(terminal) = symbol else { return Vec::new() };
    let text = &document.grammar().terminal_name(terminal).text;
    let is_use = |name: &Name<'_>| name.text() == text.as_str() && name.token(document) == Some(symbol);
    names_in_all_patterns(document).filter(is_use).collect()
}

pub fn is_fragment(document: &Document, name: &str) -> bool {
    document.grammar().directives.lexer.fragments.iter().any(|(defined, _)| defined == name)
}

pub fn rename(document: &Document, old: Name<'_>, new: &str) -> Result<Vec<TextEdit>, String> {
    let is_name = new.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && new.chars().all(|character| character.is_alphanumeric() || character == '_')
        && document.tree().dialect().kind_of(new) == Some(TokenKind::Name);
    if !is_name {
        return Err(format!("{} is not a name: use letters, digits and `_`", code(new)));
    }
    if old.kind == NameKind::Mode && old.text() == DEFAULT_MODE {
        return Err(format!("the first mode is always called {}", code(DEFAULT_MODE)));
    }
    let normal = normal_name(new);
    if normal != old.text() && is_taken(document, old, &normal) {
        let scope = if matches!(old.kind, NameKind::Label | NameKind::Node) { "rule" } else { "file" };
        return Err(format!("this {scope} already uses the name {}", code(new)));
    }
    Ok(old.mentions(document).iter().map(|name| TextEdit::replace(name.range(), new)).collect())
}

fn is_taken(document: &Document, old: Name<'_>, new: &str) -> bool {
    let grammar = document.grammar();
    let is_reserved = match old.kind {
        NameKind::Level => {
            grammar.rule_named(new).is_some() || grammar.terminal_named(&TerminalName::bare(new)).is_some()
        }
        NameKind::Mode => new == DEFAULT_MODE,
        NameKind::Label | NameKind::Node | NameKind::Fragment => false,
    };
    is_reserved || names_in_scope(document, old.item, old.kind).iter().any(|name| name.text() == new)
}

fn names_in_all_patterns(document: &Document) -> impl Iterator<Item = Name<'_>> {
    let tree = document.tree();
    tree.directives().into_iter().chain(tree.items_with_patterns()).flat_map(names_in_patterns)
}

fn names_in_patterns(item: ItemRef<'_>) -> Vec<Name<'_>> {
    let mut names = Vec::new();
    for token in &item.item.tokens {
        if matches!(token.kind, TokenKind::Pattern | TokenKind::InlinePattern) {
            // The slashes and flags are literal text to the regex parser, so the token can be read whole.
            let start = token.span.start as usize;
            for found in referenced_names(&item.item.text[token.span]) {
                let span = Span::new(start + found.start, start + found.end);
                names.push(Name { kind: NameKind::Fragment, item, is_definition: false, span });
            }
        }
    }
    names
}
