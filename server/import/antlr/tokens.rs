//! The vocabulary of an ANTLR grammar: lexer rules as `%token` and `%skip`, and the token that each
//! literal in a parser rule stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, LexerRule, Role, lexer_rules, parser_rules, ties};
use crate::grammar::Matcher;
use crate::import::Location;
use crate::import::draft::{END_OF_INPUT, Item, Name, Term};
use crate::import::expression::{Expression, without_comments};
use crate::import::names::{FreshNames, declare};
use crate::import::notes::Notes;
use crate::import::pattern::{CompileError, Compiled, Compiler, NOTHING};

#[derive(Default)]
pub struct Tokens {
    /// What each token matches. An entry is taken out when its declaration is written.
    undeclared: FxHashMap<String, Compiled<Matcher>>,
    skips: FxHashMap<String, Compiled<Matcher>>,
    /// The token that a literal stands for, where a lexer rule or ignoring case gives it one.
    literal_tokens: FxHashMap<String, LiteralToken>,
    /// Every token that the parser can meet.
    vocabulary: Vec<Term>,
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
    pub fn new(entries: &[Entry], ignores_case: bool, fresh: &mut FreshNames, notes: &mut Notes) -> Self {
        let rules: Vec<_> = lexer_rules(entries).collect();
        let mut compiler = Compiler::new(&rules.iter().map(|rule| &rule.definition).collect::<Vec<_>>());
        let mut tokens = Self { has_lexer: !rules.is_empty(), ..Self::default() };
        tokens.add_lexer_rules(&rules, &mut compiler, notes);
        ties::note_hidden_spellings(&rules, &mut compiler, notes);
        for name in entries.iter().flat_map(Entry::declared) {
            tokens.add(name, Err(CompileError::NoText));
        }
        let mut seen = FxHashSet::default();
        for rule in parser_rules(entries).map(|rule| &rule.definition) {
            for expression in rule.expressions() {
                match expression {
                    Expression::Literal(text)
                        if !tokens.literal_tokens.contains_key(text) && seen.insert(text) =>
                    {
                        let compiler = ignores_case.then_some(&mut compiler);
                        tokens.add_literal(text, rule.name.location, compiler, fresh);
                    }
                    Expression::Name(name) if name.text.starts_with(char::is_uppercase) => {
                        if tokens.add(name, Err(CompileError::NoText)) {
                            tokens.undefined.push(name.clone());
                        }
                    }
                    _ => {}
                }
            }
        }
        if tokens.has_lexer && tokens.skips.is_empty() {
            let comment = Item::comment_line("The lexer skips nothing, not even white space.");
            tokens.preamble.extend([Item::BlankLine, comment, Item::Skip(NOTHING.to_owned())]);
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
            Some(owner) if !owner.is_spelled => Term::Name(owner.name.clone()),
            _ => Term::Literal(text.to_owned()),
        }
    }

    /// A key that is the same for a token's name and its literal.
    pub fn identity(&self, token: &Term) -> String {
        match token {
            Term::Literal(text) => {
                self.literal_tokens.get(text).map_or(format!("'{text}"), |owner| owner.name.text.clone())
            }
            _ => token.name().map(|name| name.text.clone()).unwrap_or_default(),
        }
    }

    /// The names of `tokens { … }` that no lexer rule gives any text.
    pub fn declare(&mut self, names: &[Name]) -> Item {
        let mut bare = Vec::new();
        for name in names {
            if self.undeclared.get(&name.text) == Some(&Err(CompileError::NoText)) {
                self.undeclared.remove(&name.text);
                bare.push(name.clone());
            }
        }
        Item::Tokens(bare)
    }

    pub fn translate(&mut self, rule: &LexerRule, notes: &mut Notes) -> Vec<Item> {
        let Name { text: name, location } = &rule.definition.name;
        let item = match &rule.role {
            Role::Fragment => Item::fragment(name),
            Role::Continued => {
                notes.add(*location, format!("`{name}` is left out: `more` has no counterpart"));
                Item::left_out(name)
            }
            Role::Skipped => match self.skips.remove(name).unwrap_or(Err(CompileError::NoText)) {
                Ok(matcher) => Item::Skip(Compiler::pattern_text(matcher)),
                Err(error) => {
                    notes.add(*location, format!("the text of `{name}` is not skipped: {error}"));
                    Item::left_out(name)
                }
            },
            Role::Token | Role::Retyped(_) => {
                let token = rule.token().unwrap_or(name);
                match self.undeclared.remove(token) {
                    Some(Ok(matcher)) => Item::Token(Name::new(token, *location), matcher),
                    Some(Err(error)) => {
                        notes.add(*location, format!("`{token}` is declared without a pattern: {error}"));
                        Item::Tokens(vec![Name::new(token, *location)])
                    }
                    None => Item::Omitted(format!("{name} is part of {token}")),
                }
            }
        };
        item.with_comments(rule.definition.comments())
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
    fn add(&mut self, name: &Name, matcher: Compiled<Matcher>) -> bool {
        let is_new = name.text != END_OF_INPUT && !self.undeclared.contains_key(&name.text);
        if is_new {
            self.undeclared.insert(name.text.clone(), matcher);
            self.vocabulary.push(Term::Name(name.clone()));
        }
        is_new
    }

    fn add_lexer_rules(&mut self, rules: &[&LexerRule], compiler: &mut Compiler, notes: &mut Notes) {
        let mut sources = FxHashMap::<&str, Vec<&str>>::default();
        for rule in rules {
            if let Some(token) = rule.token() {
                sources.entry(token).or_default().push(&rule.definition.name.text);
            }
        }
        for rule in rules.iter().filter(|rule| rule.role != Role::Fragment) {
            let Name { text: name, location } = &rule.definition.name;
            if compiler.pattern(name).is_ok_and(|pattern| pattern.reads_end) {
                notes
                    .add(*location, format!("`EOF` is left out of `{name}`, which may end there without it"));
            }
        }
        let mut matcher_of = |sources: &[&str]| {
            let patterns: Result<Vec<_>, _> = sources.iter().map(|name| compiler.pattern(name)).collect();
            compiler.matcher(&patterns?)
        };
        let mut spellings = FxHashSet::default();
        for rule in rules {
            let name = &rule.definition.name;

            if rule.role == Role::Skipped {
                self.skips.insert(name.text.clone(), matcher_of(&[&name.text]));
            }
            let Some(token) = rule.token() else { continue };
            let token = Name::new(token, name.location);
            if let Some(sources) = sources.remove(token.text.as_str()) {
                let matcher = matcher_of(&sources).map(|matcher| match matcher {
                    Matcher::Spelling(text) if !spellings.insert(text.clone()) => {
                        notes.add(
                            name.location,
                            format!("`{}` has the text of an earlier token, which wins", token.text),
                        );
                        Matcher::Pattern(Compiler::pattern_text(Matcher::Spelling(text)))
                    }
                    matcher => matcher,
                });
                self.add(&token, matcher);
            }
            let spelling = match self.undeclared.get(&token.text) {
                Some(Ok(Matcher::Spelling(text))) => Some(text),
                _ => None,
            };
            if let Some(text) = spelling.or(rule.only_literal()) {
                self.literal_tokens
                    .entry(text.clone())
                    .or_insert(LiteralToken { name: token, is_spelled: spelling.is_some() });
            }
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
            compiler.matcher(&[pattern])
        });
        let Some(Ok(matcher @ Matcher::Pattern(_))) = matcher else {
            return self.vocabulary.push(Term::Literal(text.to_owned()));
        };
        let letters: String =
            text.chars().filter(|letter| letter.is_alphanumeric() || *letter == '_').collect();
        let prefix = if letters.starts_with(char::is_alphabetic) { "" } else { "T_" };
        let name = Name::new(fresh.take(&format!("{prefix}{}", letters.to_uppercase())), location);
        self.vocabulary.push(Term::Name(name.clone()));
        self.preamble.push(Item::Token(name.clone(), matcher));
        self.literal_tokens.insert(text.to_owned(), LiteralToken { name, is_spelled: false });
    }
}

impl LexerRule {
    /// The token that the parser gets from this rule.
    pub fn token(&self) -> Option<&str> {
        match &self.role {
            Role::Token => Some(&self.definition.name.text),
            Role::Retyped(token) => Some(token),
            Role::Fragment | Role::Skipped | Role::Continued => None,
        }
    }

    fn only_literal(&self) -> Option<&String> {
        let [sequence] = &self.definition.alternatives[..] else { return None };
        if let [Expression::Literal(text)] = without_comments(sequence)[..] { Some(text) } else { None }
    }
}
