//! Lowers the `%` lines. `%token` and `%epsilon` change what names mean, so they are read before any
//! rule; the others name rules and terminals, so they are resolved after all of them.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::lowering::directive_words;
use crate::grammar::{
    Directives, Edit, Grammar, Matcher, PrecedenceLevel, Preference, Symbol, TerminalId, TerminalName,
    TokenDeclaration,
};
use crate::syntax::spelling::{self, is_empty_word};
use crate::syntax::{DirectiveKind, Item, SyntaxTree, Token, TokenKind};

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// Whether a `%start` line names a rule that exists.
    pub has_start: bool,
    pub has_token_line: bool,
    /// Each declared name, and whether it has a pattern or a spelling.
    tokens: FxHashMap<SmolStr, bool>,
    spellings: FxHashMap<SmolStr, TerminalId>,
    empty_words: FxHashSet<SmolStr>,
}

impl Declarations {
    pub fn read(tree: &SyntaxTree, edit: &mut Edit<'_>) -> (Self, Vec<TokenDeclaration>) {
        let (mut declarations, mut tokens) = (Self::default(), Vec::new());
        for item in tree.directives() {
            let empty_words = item.arguments_of(DirectiveKind::Epsilon).iter();
            declarations.empty_words.extend(empty_words.map(|&word| SmolStr::from(item.value(word))));
            for (name, matcher) in token_declarations(item.item) {
                let text = SmolStr::from(item.value(name));
                let literal = text == "$";
                let terminal = edit.declared_terminal(TerminalName { text: text.clone(), literal });
                let matcher = matcher.map(|token| match token.kind {
                    TokenKind::Pattern => Matcher::Pattern(item.value(token).into_owned()),
                    _ => Matcher::Spelling(item.value(token).into_owned()),
                });
                if let Some(Matcher::Spelling(spelling)) = &matcher {
                    declarations.spellings.entry(spelling.into()).or_insert(terminal);
                }
                *declarations.tokens.entry(text).or_default() |=
                    matcher.is_some() && name.kind == TokenKind::Name;
                tokens.push(TokenDeclaration { terminal, matcher });
            }
        }
        declarations.has_token_line = !tokens.is_empty();
        // A pattern in a rule declares itself, below all the `%token` lines.
        for item in tree.items_with_patterns() {
            for text in item.inline_patterns().map(|token| SmolStr::from(item.value(token))) {
                if declarations.tokens.insert(text.clone(), false).is_none() {
                    let matcher = Some(Matcher::Pattern(spelling::pattern(&text).into_owned()));
                    tokens.push(TokenDeclaration {
                        terminal: edit.declared_terminal(TerminalName::bare(text)),
                        matcher,
                    });
                }
            }
        }
        (declarations, tokens)
    }

    /// Whether two runs of items declare the same.
    pub fn are_alike<'a>(
        old: impl Iterator<Item = &'a Item> + Clone,
        new: impl Iterator<Item = &'a Item> + Clone,
    ) -> bool {
        let declares = |item: &&Item| {
            item.directive()
                .is_some_and(|node| matches!(node.kind, Some(DirectiveKind::Token | DirectiveKind::Epsilon)))
        };
        let patterns = |item: &'a Item| item.inline_patterns().map(|token| &item.text[token.span]);
        old.clone().flat_map(patterns).eq(new.clone().flat_map(patterns))
            && directive_words(old.filter(declares)).eq(directive_words(new.filter(declares)))
    }

    /// Reads the declarations again. Returns them with the terminals whose uses may now stand for
    /// another symbol, or `None` if a word became or ceased to be empty, since its uses are not recorded.
    pub fn reread(
        &mut self,
        tree: &SyntaxTree,
        edit: &mut Edit<'_>,
    ) -> Option<(Vec<TokenDeclaration>, Vec<TerminalId>)> {
        let (new, tokens) = Self::read(tree, edit);
        let old = std::mem::replace(self, new);
        let differs = |word: &&SmolStr| {
            old.tokens.get(*word) != self.tokens.get(*word) || old.spelled(word) != self.spelled(word)
        };
        let words = [&old, self].into_iter().flat_map(|side| side.tokens.keys().chain(side.spellings.keys()));
        let words: Vec<_> = words.filter(differs).collect();
        if old.empty_words != self.empty_words || words.iter().any(|word| is_empty_word(word)) {
            return None;
        }

        let mut affected = Vec::new();
        for word in words {
            let named = [false, true]
                .map(|literal| edit.grammar().terminal_named(&TerminalName { text: word.clone(), literal }));
            affected.extend(named.into_iter().chain([old.spelled(word)]).flatten());
        }
        let still_declared: FxHashSet<_> = tokens.iter().map(|token| token.terminal).collect();
        for &terminal in affected.iter().filter(|terminal| !still_declared.contains(terminal)) {
            edit.undeclare(terminal);
        }
        Some((tokens, affected))
    }

    pub fn resolve_directives(&mut self, tree: &SyntaxTree, grammar: &mut Grammar) {
        let tokens = std::mem::take(&mut grammar.directives.tokens);
        let mut directives =
            Directives { lexer: super::lexer::read(tree, &tokens), tokens, ..Directives::default() };
        let mut starts = FxHashSet::default();
        for item in tree.directives() {
            let Some((kind, arguments)) =
                item.directive().and_then(|node| Some((node.kind?, &node.arguments[..])))
            else {
                continue;
            };
            let symbol = |&token: &Token| self.symbol(token, &item.text, grammar);
            let terminals = |tokens: &[Token]| {
                tokens.iter().filter_map(|token| symbol(token)?.terminal()).collect::<Vec<_>>()
            };
            match (kind, arguments) {
                (DirectiveKind::Start, _) => {
                    let rules = arguments.iter().filter_map(|token| symbol(token)?.nonterminal());
                    directives.starts.extend(rules.filter(|&rule| starts.insert(rule)));
                }
                (DirectiveKind::Lookahead, &[count]) => {
                    directives.lookahead = item.value(count).parse().unwrap_or(1);
                    directives.is_adaptive = item.value(count) == "*";
                }
                (DirectiveKind::Prefer, [rule, tokens @ ..]) => {
                    if let Some(Symbol::Nonterminal(rule)) = symbol(rule) {
                        directives
                            .preferences
                            .extend(terminals(tokens).into_iter().map(|token| Preference { rule, token }));
                    }
                }
                (DirectiveKind::Precedence(associativity), _) => {
                    let names =
                        arguments.iter().map(|&token| TerminalName::bare(item.value(token))).collect();
                    directives.precedence.push(PrecedenceLevel {
                        associativity,
                        operators: terminals(arguments),
                        names,
                    });
                }
                _ => {}
            }
        }
        self.has_start = !starts.is_empty();
        if !self.has_start {
            let first = tree.default_start().and_then(|name| grammar.rule_named(&name));
            directives.starts.extend(first);
        }
        grammar.directives = directives;
    }

    pub fn is_token(&self, name: &str) -> bool {
        self.tokens.contains_key(name)
    }

    pub fn has_matcher(&self, name: &str) -> bool {
        self.tokens.get(name) == Some(&true)
    }

    /// The token that is declared with this spelling.
    pub fn spelled(&self, text: &str) -> Option<TerminalId> {
        self.spellings.get(text).copied()
    }

    pub fn has_empty_words(&self) -> bool {
        !self.empty_words.is_empty()
    }

    pub fn spells_empty(&self, word: &str) -> bool {
        self.empty_words.contains(word)
    }

    /// Whether, without a rule, this name is just the terminal of that name.
    pub fn is_plain_name(&self, name: &str) -> bool {
        !is_empty_word(name) && !self.spells_empty(name) && self.spelled(name).is_none()
    }
}

/// The names on a `%token` line, each with the pattern or the spelling that follows it.
pub fn token_declarations(item: &Item) -> impl Iterator<Item = (Token, Option<Token>)> + '_ {
    let mut arguments = item.arguments_of(DirectiveKind::Token).iter().copied().peekable();
    std::iter::from_fn(move || {
        let name = arguments.find(|token| token.kind != TokenKind::Pattern)?;
        let is_matcher = |next: &Token| {
            next.kind == TokenKind::Pattern
                || (next.kind == TokenKind::Literal && name.kind == TokenKind::Name)
        };
        Some((name, arguments.next_if(is_matcher)))
    })
}
