//! ANTLR 4: a combined grammar, or a parser grammar with its lexer and the grammars that they import.

mod characters;
mod imports;
mod lexer;
mod precedence;
mod read;
mod rules;
mod tokens;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::draft::{Commands, END_OF_INPUT, Item, Name, Rule, insert_preamble};
use super::expression::Definition;
use super::names::FreshNames;
use super::notes::Notes;
use super::scanner::Scanner;
use super::{Error, Format, Location};
use crate::grammar::DEFAULT_MODE;
use lexer::Lexer;
use rules::Rules;
use tokens::Tokens;

struct File {
    header: Header,
    imports: Vec<Name>,
    /// The lexer that `tokenVocab` names.
    vocabulary: Option<Name>,
    /// The option `caseInsensitive`, and where it is set.
    ignores_case: Option<(bool, Location)>,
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
    Mode(String),
    ParserRule(ParserRule),
    LexerRule(LexerRule),
}

struct ParserRule {
    definition: Definition,
    /// Where each alternative starts.
    locations: Vec<Location>,
    /// The alternatives marked `<assoc = right>`.
    right_associative: FxHashSet<usize>,
    /// The `# Label` of each alternative that has one.
    labels: BTreeMap<usize, String>,
}

struct LexerRule {
    definition: Definition,
    role: Role,
    mode: String,
    commands: Commands,
    /// The rule's own option `caseInsensitive`.
    ignores_case: Option<bool>,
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
    More,
}

pub fn has_header(text: &str) -> bool {
    Scanner::new(text, 0, Format::Antlr).and_then(|mut scanner| read::header(&mut scanner)).is_ok()
}

/// The grammars that these files import or take their tokens from, and that are not among them.
pub fn missing_grammars(texts: &[&str]) -> Vec<(usize, String)> {
    let files = read_all(texts, &mut Notes::default()).unwrap_or_default();
    imports::missing(&files).map(|name| (name.location.file, name.text.clone())).collect()
}

pub fn translate(texts: &[&str], notes: &mut Notes) -> Result<Vec<Item>, Error> {
    let (entries, ignores_case) = imports::merge(read_all(texts, notes)?, notes)?;
    let definitions = || entries.iter().filter_map(Entry::definition);
    let used = definitions().flat_map(|definition| definition.references().chain([&*definition.name.text]));
    let declared = entries.iter().flat_map(Entry::declared).map(|name| name.text.as_str());
    let mut fresh = FreshNames::avoiding(used.chain(declared).chain([END_OF_INPUT]));
    let mut lexer = Lexer::new(&entries, notes);
    let mut tokens = Tokens::new(&entries, &mut lexer, ignores_case, &mut fresh);
    let mut levels = precedence::levels(&entries, &tokens, &mut fresh, notes);
    let mut preamble = Vec::from_iter(start_directive(&entries));
    preamble.append(&mut levels.lines);
    preamble.extend(tokens.preamble());
    preamble.extend(lexer.preamble());

    let mut items = Vec::new();
    let mut rules = Rules::new(fresh);
    for entry in &entries {
        match entry {
            Entry::Item(item) => items.push(item.clone()),
            Entry::Declared(names) => items.push(tokens.declare(names)),
            Entry::Mode(mode) => items.push(Item::Mode(mode.clone())),
            Entry::ParserRule(ParserRule { definition, labels, .. }) => {
                let precedences = levels.by_rule.remove(&*definition.name.text).unwrap_or_default();
                items.push(Item::Rule(Rule {
                    precedences,
                    node_names: labels.clone(),
                    ..rules.translate(definition, &tokens, notes)?
                }));
            }
            Entry::LexerRule(rule) => items.extend(lexer.translate(rule, notes)),
        }
    }
    items.extend(rules.into_helpers());
    items.extend(tokens.undeclared(notes));
    // Each file with modes ends by returning to the default mode, which the last one need not do.
    let last = items.iter().rposition(|item| !matches!(item, Item::BlankLine | Item::Rule(_)));
    if let Some(last) = last.filter(|&last| matches!(&items[last], Item::Mode(mode) if mode == DEFAULT_MODE))
    {
        items.remove(last);
    }
    insert_preamble(&mut items, preamble);
    Ok(items)
}

fn read_all(texts: &[&str], notes: &mut Notes) -> Result<Vec<File>, Error> {
    texts.iter().enumerate().map(|(file, text)| read::read(text, file, notes)).collect()
}

impl Entry {
    fn definition(&self) -> Option<&Definition> {
        match self {
            Self::ParserRule(ParserRule { definition, .. })
            | Self::LexerRule(LexerRule { definition, .. }) => Some(definition),
            Self::Item(_) | Self::Declared(_) | Self::Mode(_) => None,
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
