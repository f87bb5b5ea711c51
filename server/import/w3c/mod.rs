//! W3C EBNF, which describes a language down to its characters. The lexical rules that the syntax uses
//! become tokens, and those that only they use are spelled out in their patterns.

mod lexical;
mod read;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Error;
use super::draft::{END_OF_INPUT, Item, Name, Term, insert_preamble};
use super::expression::{Definition, Expression};
use super::names::FreshNames;
use super::notes::Notes;
use super::pattern::{CompileError, Compiler, NOTHING, Pattern};
use crate::grammar::{Matcher, Repetition};

/// A class of up to this many characters reads better as a choice of literals than as a token.
const MAX_LISTED_CHARACTERS: usize = 4;

enum Entry {
    /// A comment or a blank line.
    Item(Item),
    Rule(Definition),
    TerminalHeading,
    /// `@pass`: the text between tokens.
    Pass(Definition),
}

pub fn translate(files: &[&str], notes: &mut Notes) -> Result<Vec<Item>, Error> {
    let mut entries = Vec::new();
    let mut below_heading = FxHashSet::default();
    for (file, text) in files.iter().enumerate() {
        let read = read::read(text, file, notes)?;
        let terminals = read.iter().skip_while(|entry| !matches!(entry, Entry::TerminalHeading));
        below_heading.extend(terminals.filter_map(Entry::rule).map(|rule| rule.name.text.clone()));
        entries.extend(read);
    }
    let rules: Vec<_> = entries.iter().filter_map(Entry::rule).collect();
    let mut names = FxHashSet::default();
    if let Some(repeated) = rules.iter().find(|rule| !names.insert(&rule.name.text)) {
        return Err(repeated.name.error("is defined twice"));
    }

    let placeholders = undefined_fragments(&rules, &below_heading, notes);
    let compiler = Compiler::new(&rules.iter().copied().chain(&placeholders).collect::<Vec<_>>());
    let is_guess = below_heading.is_empty();
    let lexical = if is_guess {
        lexical::guess(&rules, &compiler)
    } else {
        below_heading.iter().map(String::as_str).collect()
    };
    let mut translator = Translator::new(&entries, &lexical, compiler);
    let mut items = Vec::new();
    for entry in &entries {
        match entry {
            Entry::Item(item) => items.push(item.clone()),
            Entry::TerminalHeading => items.push(Item::BlankLine),
            Entry::Pass(pass) => items.extend(translator.pass(pass, notes).with_comments(pass.comments())),
            Entry::Rule(rule) if translator.syntax.contains(rule.name.text.as_str()) => {
                items.push(translator.syntax_rule(rule, notes)?);
            }
            Entry::Rule(rule) => {
                let item = translator.lexical_rule(rule, notes);
                if is_guess && matches!(item, Item::Token(..)) {
                    notes.add(
                        rule.name.location,
                        "a rule is read as a token; an `@terminals` line would say which are",
                    );
                }
                items.extend(item.with_comments(rule.comments()));
            }
        }
    }
    insert_preamble(&mut items, Vec::from_iter(translator.start_directive(&rules, notes)));
    items.push(Item::BlankLine);
    items.extend(rules.iter().filter_map(|rule| translator.compiler.fragment(&rule.name.text)));
    items.extend(translator.added);
    if translator.reads_space && !entries.iter().any(|entry| matches!(entry, Entry::Pass(_))) {
        let comment = Item::comment_line("The rules say where white space may stand, so none is skipped.");
        items.extend([Item::BlankLine, comment, Item::skip(NOTHING)]);
    }
    Ok(items)
}

/// Rules that match nothing, for the names that terminals use and nothing defines. A specification may
/// define one in prose, and the rest of the terminal is still worth having.
fn undefined_fragments(
    rules: &[&Definition],
    terminals: &FxHashSet<String>,
    notes: &mut Notes,
) -> Vec<Definition> {
    let mut known: FxHashSet<_> = rules.iter().map(|rule| rule.name.text.as_str()).collect();
    let mut placeholders = Vec::new();
    for rule in rules.iter().filter(|rule| terminals.contains(&rule.name.text)) {
        for name in rule.references().filter(|name| *name != END_OF_INPUT && known.insert(name)) {
            notes.add(
                rule.name.location,
                format!("`{name}` is not defined, so it matches nothing in a pattern"),
            );
            let name = Name::new(name, rule.name.location);
            placeholders.push(Definition { name, ..Definition::default() });
        }
    }
    placeholders
}

impl Entry {
    fn rule(&self) -> Option<&Definition> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }
}

struct Translator<'rules> {
    compiler: Compiler<'rules>,
    /// The rules that stay rules.
    syntax: FxHashSet<&'rules str>,
    /// The names that those rules use.
    symbols: FxHashSet<&'rules str>,
    /// The names that any other rule uses.
    used: FxHashSet<&'rules str>,
    /// Tokens for the classes and differences that appear in syntax rules.
    added: Vec<Item>,
    added_names: FxHashMap<String, Name>,
    spellings: FxHashSet<String>,
    fresh: FreshNames,
    reads_space: bool,
}

impl<'rules> Translator<'rules> {
    fn new(entries: &'rules [Entry], lexical: &FxHashSet<&str>, compiler: Compiler<'rules>) -> Self {
        let rules: FxHashMap<_, _> =
            entries.iter().filter_map(Entry::rule).map(|rule| (rule.name.text.as_str(), rule)).collect();
        let mut used = FxHashSet::default();
        for entry in entries {
            if let Entry::Rule(rule) | Entry::Pass(rule) = entry {
                used.extend(rule.references().filter(|&name| name != rule.name.text));
            }
        }
        // A rule that only tokens use is not part of the syntax, even if it was not classified as lexical.
        let first = entries.iter().find_map(Entry::rule).map(|rule| rule.name.text.as_str());
        let is_root =
            |name: &&str| !used.contains(name) || Some(*name) == first || compiler.is_recursive(name);
        let mut syntax: FxHashSet<_> =
            rules.keys().copied().filter(|name| !lexical.contains(name)).filter(is_root).collect();
        let mut symbols = FxHashSet::default();
        let mut pending: Vec<_> = syntax.iter().copied().collect();
        while let Some(name) = pending.pop() {
            for symbol in rules[name].references() {
                symbols.insert(symbol);
                if rules.contains_key(symbol) && !lexical.contains(symbol) && syntax.insert(symbol) {
                    pending.push(symbol);
                }
            }
        }
        let fresh = FreshNames::avoiding(rules.keys().chain(&used).copied());
        let (added, added_names, spellings) = Default::default();
        Self { compiler, syntax, symbols, used, added, added_names, spellings, fresh, reads_space: false }
    }

    /// The first rule, and every rule that no other uses.
    fn start_directive(&self, rules: &[&Definition], notes: &mut Notes) -> Option<Item> {
        let mut names =
            rules.iter().map(|rule| &rule.name).filter(|name| self.syntax.contains(name.text.as_str()));
        let first = names.next();
        let unused = names.filter(|name| !self.used.contains(name.text.as_str()));
        let starts: Vec<_> = first.into_iter().chain(unused).cloned().collect();
        for start in starts.iter().skip(1) {
            notes.add(start.location, format!("no rule uses `{}`, so it becomes a start symbol", start.text));
        }
        (starts.len() > 1).then_some(Item::Start(starts))
    }

    fn pass(&mut self, pass: &Definition, notes: &mut Notes) -> Item {
        let pattern = self.compiler.expression(&Expression::Group(pass.alternatives.clone()), false);
        match pattern.and_then(|pattern| self.compiler.matcher(&pattern)) {
            Ok(matcher) => Item::skip(Compiler::pattern_text(matcher)),
            Err(error) => {
                notes.add(pass.name.location, format!("`@pass` is left out: {error}"));
                Item::left_out(&pass.name.text)
            }
        }
    }

    fn lexical_rule(&mut self, rule: &Definition, notes: &mut Notes) -> Item {
        let Name { text: name, location } = &rule.name;
        let is_token = self.symbols.contains(name.as_str());
        if !is_token && self.used.contains(name.as_str()) {
            return Item::inlined(name);
        }
        let matcher = self.compiler.pattern(name).and_then(|pattern| {
            self.reads_space |= is_token && pattern.is_white_space();
            self.compiler.matcher(&pattern)
        });
        match matcher {
            Ok(Matcher::Spelling(text)) if is_token && self.spellings.insert(text.clone()) => {
                Item::token(rule.name.clone(), Matcher::Spelling(text))
            }
            Ok(matcher) if is_token => {
                Item::token(rule.name.clone(), Matcher::Pattern(Compiler::pattern_text(matcher)))
            }
            // If it were declared, it would take text away from the tokens that are used.
            Ok(matcher) => {
                notes.add(*location, format!("no rule uses `{name}`, so it becomes a comment"));
                Item::comment_line(&format!("%token {name} /{}/", Compiler::pattern_text(matcher)))
            }
            Err(error) => {
                notes.add(*location, format!("`{name}` is declared without a pattern: {error}"));
                Item::Tokens(vec![rule.name.clone()])
            }
        }
    }

    fn syntax_rule(&mut self, rule: &Definition, notes: &mut Notes) -> Result<Item, Error> {
        rule.translate(&mut |expression| self.leaf(expression, &rule.name, notes)).map(Item::Rule)
    }

    fn leaf(&mut self, expression: &Expression, rule: &Name, notes: &mut Notes) -> Result<Term, Error> {
        match expression {
            Expression::Literal(text) => {
                self.reads_space |= text.trim().is_empty();
                Ok(Term::Literal(text.clone()))
            }
            Expression::Name(name) if self.syntax.contains(name.text.as_str()) => {
                Ok(Term::Name(name.clone()))
            }
            Expression::Name(name) => {
                Ok(token_use(name.clone(), self.compiler.pattern(&name.text).ok().as_ref()))
            }
            _ => match (self.anonymous_token(expression, rule), expression) {
                (Ok(term), _) => Ok(term),
                (Err(error), Expression::Difference(kept, _, location)) => {
                    notes.add(*location, format!("what follows `-` is not excluded: {error}"));
                    kept.translate(&mut |expression| self.leaf(expression, rule, notes))
                }
                (Err(error), _) => {
                    Err(Error::new(rule.location, format!("a class in `{}` is no token: {error}", rule.text)))
                }
            },
        }
    }

    /// A class or a difference that appears in a syntax rule.
    fn anonymous_token(&mut self, expression: &Expression, rule: &Name) -> Result<Term, CompileError> {
        let pattern = self.compiler.expression(expression, false)?;
        self.reads_space |= pattern.is_white_space();
        if let Some(class) = pattern.class() {
            let characters = class.iter().flat_map(|range| range.start()..=range.end());
            let literals: Vec<_> = characters
                .take(MAX_LISTED_CHARACTERS + 1)
                .map(|only| vec![Term::Literal(only.into())])
                .collect();
            match literals.len() {
                1 => return Ok(literals[0][0].clone()),
                2..=MAX_LISTED_CHARACTERS => return Ok(Term::Group(literals, Repetition::Once)),
                _ => {}
            }
        }
        let text = Compiler::pattern_text(self.compiler.matcher(&pattern)?);
        let name = self.added_names.entry(text).or_insert_with_key(|text| {
            let name = Name::new(self.fresh.take(&format!("{}_text", rule.text)), rule.location);
            self.added.push(Item::token(name.clone(), Matcher::Pattern(text.clone())));
            name
        });
        Ok(token_use(name.clone(), Some(&pattern)))
    }
}

/// A token is never empty, so one whose rule can be becomes optional.
fn token_use(name: Name, pattern: Option<&Pattern>) -> Term {
    let (term, is_nullable) = (Term::Name(name), pattern.is_some_and(|pattern| pattern.is_nullable));
    if is_nullable { term.repeated(Repetition::Optional) } else { term }
}
