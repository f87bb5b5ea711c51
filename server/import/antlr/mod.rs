//! ANTLR 4: a combined grammar, or a parser grammar with its lexer and the grammars that they import.

mod characters;
mod precedence;
mod read;
mod rules;
mod ties;
mod tokens;

use rustc_hash::FxHashSet;

use super::draft::{END_OF_INPUT, Item, Name, insert_preamble};
use super::expression::Definition;
use super::names::FreshNames;
use super::notes::Notes;
use super::scanner::Scanner;
use super::{Error, Format, Location};
use rules::Rules;
use tokens::Tokens;

struct File {
    header: Header,
    /// What `import` and `tokenVocab` name.
    dependencies: Vec<Name>,
    ignores_case: bool,
    entries: Vec<Entry>,
}

struct Header {
    name: String,
    is_lexer: bool,
}

enum Entry {
    /// A comment, a blank line or the like, which needs no translation.
    Item(Item),
    /// `tokens { A, B }`
    Declared(Vec<Name>),
    ParserRule(ParserRule),
    LexerRule(LexerRule),
}

struct ParserRule {
    definition: Definition,
    /// Where each alternative starts.
    locations: Vec<Location>,
    /// The alternatives marked `<assoc = right>`.
    right_associative: FxHashSet<usize>,
}

struct LexerRule {
    definition: Definition,
    role: Role,
    /// Empty for the default mode.
    mode: String,
}

/// What the lexer does with the text that a rule matches.
#[derive(PartialEq)]
enum Role {
    Token,
    Fragment,
    /// `-> skip`, or a channel that the parser does not read.
    Skipped,
    /// `-> type(OTHER)`
    Retyped(String),
    /// `-> more`
    Continued,
}

pub fn has_header(text: &str) -> bool {
    Scanner::new(text, 0, Format::Antlr).and_then(|mut scanner| read::header(&mut scanner)).is_ok()
}

pub fn translate(texts: &[&str], notes: &mut Notes) -> Result<Vec<Item>, Error> {
    let read = |(file, text): (usize, &&str)| read::read(text, file, notes);
    let mut files = texts.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
    put_in_order(&mut files, notes);
    let ignores_case = files.first().is_some_and(|file| file.ignores_case);
    let entries = merge(files, notes)?;

    let definitions = || entries.iter().filter_map(Entry::definition);
    let used = definitions().flat_map(|definition| definition.references().chain([&*definition.name.text]));
    let declared = entries.iter().flat_map(Entry::declared).map(|name| name.text.as_str());
    let mut fresh = FreshNames::avoiding(used.chain(declared).chain([END_OF_INPUT]));
    let mut tokens = Tokens::new(&entries, ignores_case, &mut fresh, notes);
    let mut preamble = Vec::from_iter(start_directive(&entries));
    preamble.extend(precedence::levels(&entries, &tokens, notes));
    preamble.extend(tokens.preamble());

    let mut items = Vec::new();
    let mut rules = Rules::new(fresh);
    for entry in &entries {
        match entry {
            Entry::Item(item) => items.push(item.clone()),
            Entry::Declared(names) => items.push(tokens.declare(names)),
            Entry::ParserRule(rule) => items.push(rules.translate(&rule.definition, &tokens, notes)?),
            Entry::LexerRule(rule) => items.extend(tokens.translate(rule, notes)),
        }
    }
    items.extend(rules.into_helpers());
    items.extend(tokens.undeclared(notes));
    insert_preamble(&mut items, preamble);
    Ok(items)
}

impl Entry {
    fn definition(&self) -> Option<&Definition> {
        match self {
            Self::ParserRule(ParserRule { definition, .. })
            | Self::LexerRule(LexerRule { definition, .. }) => Some(definition),
            Self::Item(_) | Self::Declared(_) => None,
        }
    }

    fn declared(&self) -> &[Name] {
        if let Self::Declared(names) = self { names } else { &[] }
    }
}

fn parser_rules(entries: &[Entry]) -> impl Iterator<Item = &ParserRule> {
    entries.iter().filter_map(|entry| if let Entry::ParserRule(rule) = entry { Some(rule) } else { None })
}

fn lexer_rules(entries: &[Entry]) -> impl Iterator<Item = &LexerRule> {
    entries.iter().filter_map(|entry| if let Entry::LexerRule(rule) = entry { Some(rule) } else { None })
}

/// Parsers before lexers, and a grammar before those that it imports, whatever order they were given in.
fn put_in_order(files: &mut [File], notes: &mut Notes) {
    let mut needed = FxHashSet::default();
    for dependency in files.iter().flat_map(|file| &file.dependencies) {
        let name = &dependency.text;
        if !files.iter().any(|file| file.header.name == *name) {
            notes.add(
                dependency.location,
                format!("the rules of `{name}` are missing: give `{name}.g4` as well"),
            );
        }
        needed.insert(name.clone());
    }
    files.sort_by_key(|file| {
        (file.header.is_lexer, needed.contains(&file.header.name), file.dependencies.is_empty())
    });
}

/// As in ANTLR, a rule overrides the one of its name in an imported grammar.
fn merge(files: Vec<File>, notes: &mut Notes) -> Result<Vec<Entry>, Error> {
    let mut entries = Vec::new();
    let mut earlier = FxHashSet::default();
    for file in files {
        let mut own = FxHashSet::default();
        for entry in file.entries {
            if let Some(Definition { name, .. }) = entry.definition() {
                if !own.insert(name.text.clone()) {
                    return Err(name.error("is defined twice"));
                } else if name.text == END_OF_INPUT {
                    return Err(name.error("is built in, and cannot have a rule"));
                } else if earlier.contains(&name.text) {
                    notes.add(
                        name.location,
                        format!("`{}` is left out: another file overrides it", name.text),
                    );
                    continue;
                }
            }
            entries.push(entry);
        }
        entries.push(Entry::Item(Item::BlankLine));
        earlier.extend(own);
    }
    Ok(entries)
}

/// ANTLR can start at any rule. By convention, a start symbol is a rule that reads `EOF` and that no other rule uses.
fn start_directive(entries: &[Entry]) -> Option<Item> {
    let rules: Vec<_> = parser_rules(entries).map(|rule| &rule.definition).collect();
    let used: FxHashSet<_> =
        rules.iter().flat_map(|rule| rule.references().filter(|&name| name != rule.name.text)).collect();
    let first = &rules.first()?.name.text;
    let is_start = |rule: &&&Definition| {
        !used.contains(rule.name.text.as_str())
            && (rule.name.text == *first || rule.references().any(|name| name == END_OF_INPUT))
    };
    let starts: Vec<_> = rules.iter().filter(is_start).map(|rule| rule.name.clone()).collect();
    starts.iter().any(|start| start.text != *first).then_some(Item::Start(starts))
}
