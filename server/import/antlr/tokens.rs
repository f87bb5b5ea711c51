//! The vocabulary of an ANTLR grammar, and the token that each literal in a parser rule stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Lexer;
use super::{Entry, Role, lexer_rules, parser_rules};
use crate::grammar::Matcher;
use crate::import::Location;
use crate::import::draft::{END_OF_INPUT, Item, Name, Term};
use crate::import::expression::Expression;
use crate::import::names::{FreshNames, declare};
use crate::import::notes::Notes;
use crate::import::pattern::Compiler;

#[derive(Default)]
pub struct Tokens {
    /// Every token that the parser can meet.
    vocabulary: Vec<Term>,
    names: FxHashSet<String>,
    /// The token that a literal stands for, where a lexer rule or ignoring case gives it one.
    literal_tokens: FxHashMap<String, LiteralToken>,
    /// The names in `tokens { … }` that no lexer rule produces, until they are declared.
    without_rule: FxHashSet<String>,
    /// Names in parser rules that only a missing lexer, or a rule that makes no token, would define.
    undefined: Vec<Name>,
    has_lexer: bool,
    preamble: Vec<Item>,
}

struct LiteralToken {
    name: Name,
    /// Whether `.ll` knows the literal as this token.
    is_spelled: bool,
}

impl Tokens {
    pub fn new(entries: &[Entry], lexer: &mut Lexer, ignores_case: bool, fresh: &mut FreshNames) -> Self {
        let mut tokens = Self { has_lexer: lexer_rules(entries).next().is_some(), ..Self::default() };
        tokens.add_lexer_rules(entries, lexer);
        for name in entries.iter().flat_map(Entry::declared) {
            if tokens.add(name) {
                tokens.without_rule.insert(name.text.clone());
            }
        }
        let mut seen = FxHashSet::default();
        for rule in parser_rules(entries).map(|rule| &rule.definition) {
            for expression in rule.expressions() {
                let name = match expression {
                    Expression::Literal(text) if seen.insert(text) => match tokens.literal_tokens.get(text) {
                        Some(token) => token.name.clone(),
                        None => {
                            let compiler = ignores_case.then_some(&mut lexer.compiler);
                            tokens.add_literal(text, rule.name.location, compiler, fresh);
                            continue;
                        }
                    },
                    Expression::Name(name) if name.text.starts_with(char::is_uppercase) => name.clone(),
                    _ => continue,
                };
                if tokens.add(&name) {
                    tokens.undefined.push(name);
                }
            }
        }
        tokens
    }

    /// The declarations that have no lexer rule. They go first, to win ties.
    pub fn preamble(&mut self) -> Vec<Item> {
        std::mem::take(&mut self.preamble)
    }

    pub fn vocabulary(&self) -> &[Term] {
        &self.vocabulary
    }

    /// A literal as a parser rule writes it.
    pub fn literal(&self, text: &str) -> Term {
        match self.literal_tokens.get(text) {
            Some(token) if !token.is_spelled => Term::Name(token.name.clone()),
            _ => Term::Literal(text.to_owned()),
        }
    }

    /// A key that is the same for a token's name and its literal.
    pub fn identity(&self, token: &Term) -> String {
        match token {
            Term::Literal(text) => {
                self.literal_tokens.get(text).map_or(format!("'{text}"), |token| token.name.text.clone())
            }
            _ => token.name().map(|name| name.text.clone()).unwrap_or_default(),
        }
    }

    /// The names of `tokens { … }` that no lexer rule gives any text.
    pub fn declare(&mut self, names: &[Name]) -> Item {
        Item::Tokens(names.iter().filter(|name| self.without_rule.remove(&name.text)).cloned().collect())
    }

    pub fn undeclared(self, notes: &mut Notes) -> Vec<Item> {
        for name in self.undefined.iter().filter(|_| self.has_lexer) {
            notes.add(
                name.location,
                format!("no lexer rule gives `{}` to the parser, so it has no pattern", name.text),
            );
        }
        let mut items = Vec::new();
        declare(&mut items, self.undefined);
        items
    }

    /// Whether the token is new.
    fn add(&mut self, name: &Name) -> bool {
        let is_new = name.text != END_OF_INPUT && self.names.insert(name.text.clone());
        if is_new {
            self.vocabulary.push(Term::Name(name.clone()));
        }
        is_new
    }

    /// In ANTLR a literal stands for the rule that is just that literal, even if its text is skipped. In
    /// `.ll` it stands for the first token with that spelling.
    fn add_lexer_rules(&mut self, entries: &[Entry], lexer: &Lexer) {
        let mut spelled = FxHashMap::default();
        let mut candidates = Vec::new();
        for rule in lexer_rules(entries).filter(|rule| rule.role != Role::Fragment) {
            let own = &rule.definition.name;
            let name = Name::new(rule.token().unwrap_or(&own.text), own.location);
            if rule.token().is_some() {
                self.add(&name);
            }
            if let Some(text) = lexer.spelling(rule) {
                spelled.entry(text).or_insert_with(|| name.text.clone());
            }
            if let Some(text) = rule.only_literal().or(lexer.spelling(rule)) {
                candidates.push(((rule.token().is_none(), rule.only_literal().is_none()), text, name));
            }
        }
        candidates.sort_by_key(|&(rank, ..)| rank);
        for (_, text, name) in candidates {
            let is_spelled = spelled.get(text) == Some(&name.text);
            self.literal_tokens.entry(text.into()).or_insert(LiteralToken { name, is_spelled });
        }
    }

    /// A literal is its own token. To match in any case, it needs a name and a pattern.
    fn add_literal(
        &mut self,
        text: &str,
        location: Location,
        any_case: Option<&mut Compiler>,
        fresh: &mut FreshNames,
    ) {
        let matcher = any_case.map(|compiler| {
            let pattern = compiler.expression(&Expression::Literal(text.to_owned()), true)?;
            compiler.matcher(&pattern)
        });
        let Some(Ok(matcher @ Matcher::Pattern(_))) = matcher else {
            return self.vocabulary.push(Term::Literal(text.to_owned()));
        };
        let letters: String =
            text.chars().filter(|letter| letter.is_alphanumeric() || *letter == '_').collect();
        let prefix = if letters.starts_with(char::is_alphabetic) { "" } else { "T_" };
        let name = Name::new(fresh.take(&format!("{prefix}{}", letters.to_uppercase())), location);
        self.vocabulary.push(Term::Name(name.clone()));
        self.preamble.push(Item::token(name.clone(), matcher));
        self.literal_tokens.insert(text.to_owned(), LiteralToken { name, is_spelled: false });
    }
}
