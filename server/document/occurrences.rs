//! From a token to its symbol, and from a symbol to all the tokens that name it.

use std::ops::Range;

use super::Document;
use super::directives::token_declarations;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::syntax::spelling::{is_empty_word, quote};
use crate::syntax::{
    AlternativeNode, AnnotationKind, DirectiveKind, ItemRef, Notation, TermNode, Token, TokenKind,
};

/// A token that names a symbol.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence<'a> {
    pub item: ItemRef<'a>,
    pub token: Token,
    pub symbol: Symbol,
    /// The head of a rule, or a name that `%token` declares.
    pub is_definition: bool,
}

impl Occurrence<'_> {
    pub fn range(&self) -> Range<usize> {
        self.item.range(self.token.span)
    }

    pub fn written(&self) -> &str {
        &self.item.text[self.token.span]
    }
}

impl Document {
    /// The symbols that an item names, in order. Words that spell empty are none.
    pub fn occurrences_in<'a>(&'a self, item: ItemRef<'a>) -> Vec<Occurrence<'a>> {
        let mut tokens = Vec::new();
        if let Some(rule) = item.item.rule() {
            tokens.push((rule.head, true));
            self.collect_symbols(&rule.alternatives, &item.text, &mut tokens);
        } else if let Some(directive) = item.item.directive() {
            match directive.kind {
                Some(DirectiveKind::Token) => {
                    tokens.extend(token_declarations(item.item).map(|(name, _)| (name, true)))
                }
                Some(DirectiveKind::Start | DirectiveKind::Prefer | DirectiveKind::Precedence(_)) => {
                    tokens.extend(directive.arguments.iter().map(|&token| (token, false)));
                }
                _ => {}
            }
        }
        let occurrence = |(token, is_definition)| {
            Some(Occurrence { item, token, symbol: self.symbol(item, token)?, is_definition })
        };
        tokens.into_iter().filter_map(occurrence).collect()
    }

    /// The symbol under a cursor, which may stand at either end of it.
    pub fn occurrence_at(&self, offset: usize) -> Option<Occurrence<'_>> {
        let item = self.tree.item_at(offset)?;
        let token = item.token_at(offset)?;
        // The argument of `%prec` lies within a longer token.
        let is_argument = |found: &Occurrence<'_>| {
            token.kind == TokenKind::Annotation && (found.range().start..=found.range().end).contains(&offset)
        };
        self.occurrences_in(item).into_iter().find(|found| found.token == token || is_argument(found))
    }

    /// Every token that names a terminal or a named rule, in file order, directives included.
    pub fn occurrences_of(&self, symbol: Symbol) -> Vec<Occurrence<'_>> {
        let mut items = self.items_using(symbol);
        items.extend(symbol.nonterminal().into_iter().flat_map(|rule| self.definitions(rule)));
        items.extend(self.tree.directives());
        items.sort_unstable_by_key(|item| item.start);
        items.dedup_by_key(|item| item.id);
        items
            .into_iter()
            .flat_map(|item| self.occurrences_in(item))
            .filter(|found| found.symbol == symbol)
            .collect()
    }

    /// All the items of the rules that use a symbol, in no set order.
    pub fn items_using(&self, symbol: Symbol) -> Vec<ItemRef<'_>> {
        let grammar = self.grammar();
        let mut users: Vec<RuleId> =
            grammar.uses(symbol).iter().map(|place| grammar.owner(place.rule)).collect();
        users.sort_unstable();
        users.dedup();
        users.into_iter().flat_map(|rule| self.definitions(rule)).collect()
    }

    /// The symbol that a token of this item would stand for in a rule, if the grammar has it.
    pub fn symbol(&self, item: ItemRef<'_>, token: Token) -> Option<Symbol> {
        self.lowering.declarations.symbol(token, &item.text, self.grammar())
    }

    /// The rule that an item defines.
    pub fn rule_of(&self, item: ItemRef<'_>) -> Option<RuleId> {
        self.grammar().rule_named(&item.rule_name()?)
    }

    /// The terms of an alternative that are in the grammar: all but the words that spell empty.
    pub fn meaningful_terms<'a>(
        &'a self,
        item: ItemRef<'a>,
        alternative: &'a AlternativeNode,
    ) -> Vec<&'a TermNode> {
        self.lowering.declarations.meaningful(alternative, &item.item.text, self.grammar())
    }

    /// A way to write a terminal in this file, for one whose own spelling is not at hand.
    pub fn spelling(&self, terminal: TerminalId) -> String {
        let (grammar, dialect) = (self.grammar(), self.tree.dialect());
        let name = grammar.terminal_name(terminal);
        let is_special =
            name.literal || is_empty_word(&name.text) || grammar.rule_named(&name.text).is_some();
        let can_be_bare = match dialect.kind_of(&name.text) {
            _ if terminal == TerminalId::END => true,
            Some(TokenKind::Name) => {
                let is_token = grammar.is_declared(terminal) || !name.text.contains(char::is_lowercase);
                !is_special && (dialect.notation == Notation::Textbook || is_token)
            }
            Some(TokenKind::InlinePattern) => grammar.is_declared(terminal),
            Some(TokenKind::Punctuation) => !is_special && dialect.notation == Notation::Textbook,
            _ => false,
        };
        if can_be_bare { name.text.to_string() } else { quote(&name.text) }
    }

    fn collect_symbols(&self, alternatives: &[AlternativeNode], text: &str, tokens: &mut Vec<(Token, bool)>) {
        for alternative in alternatives {
            for term in self.lowering.declarations.meaningful(alternative, text, self.grammar()) {
                match term {
                    TermNode::Symbol(Token { kind: TokenKind::Character(_), .. }) => {}
                    TermNode::Symbol(token) => tokens.push((*token, false)),
                    TermNode::Group(group) => self.collect_symbols(&group.alternatives, text, tokens),
                }
            }
            for annotation in &alternative.annotations {
                if annotation.kind == AnnotationKind::Precedence {
                    tokens.push((annotation.argument, false));
                }
            }
        }
    }
}
