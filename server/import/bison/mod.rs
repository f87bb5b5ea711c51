//! Bison and yacc. The rules are plain BNF, so the work is in skipping code and resolving aliases.

mod read;
mod strings;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{END_OF_INPUT, Item, Name, Term, literals};
use super::names::declare;
use super::notes::Notes;
use super::{Error, Location};
use crate::grammar::Matcher;

/// A file as read. A string in double quotes is a [`Term::Name`] that keeps its opening quote, since
/// only the whole file tells whether it is an alias.
#[derive(Default)]
struct ParsedFile {
    items: Vec<Item>,
    /// The tokens that were given the number 0.
    end_tokens: Vec<Name>,
}

pub fn translate(files: &[&str], notes: &mut Notes) -> Result<Vec<Item>, Error> {
    let mut parsed = ParsedFile::default();
    for (file, text) in files.iter().enumerate() {
        read::read(text, file, &mut parsed, notes)?;
    }
    let ParsedFile { mut items, end_tokens } = parsed;
    check_rule_names(&items)?;
    resolve_aliases(&mut items, notes);
    rename_end_tokens(&mut items, &end_tokens, notes);
    declare_each_token_once(&mut items, notes);
    Ok(items)
}

fn check_rule_names(items: &[Item]) -> Result<(), Error> {
    let (rules, tokens): (Vec<_>, Vec<_>) = items.iter().partition(|item| matches!(item, Item::Rule(_)));
    let rules: FxHashSet<_> =
        rules.iter().flat_map(|item| item.defined_names()).map(|name| &name.text).collect();
    for item in tokens {
        let mut declared: Vec<_> = item.defined_names().iter().collect();
        if let Item::Precedence(_, operators) = item {
            declared.extend(operators.iter().filter_map(Term::name));
        }
        if let Some(name) = declared.iter().find(|name| rules.contains(&name.text)) {
            return Err(name.error("is a token, but also has a rule"));
        }
        if let Item::Start(names) = item
            && let Some(name) = names.iter().find(|name| !rules.contains(&name.text))
        {
            return Err(Error::new(name.location, format!("the start symbol `{}` has no rule", name.text)));
        }
    }
    Ok(())
}

/// An alias becomes its token's spelling, unless that would make two of Bison's tokens one: `"+"` and
/// `'+'` differ there.
fn resolve_aliases(items: &mut [Item], notes: &mut Notes) {
    let characters = literals(items);
    let mut owners = FxHashMap::<String, String>::default();
    let mut spellings = FxHashMap::<String, String>::default();
    for item in items.iter_mut() {
        let Item::Token(name, Matcher::Spelling(alias)) = item else { continue };
        let owner = owners.entry(alias.clone()).or_insert_with(|| name.text.clone());
        let is_free = *owner == name.text && !characters.contains(alias) && !alias.is_empty();
        if !is_free || spellings.entry(name.text.clone()).or_insert_with(|| alias.clone()) != alias {
            notes.add(
                name.location,
                format!("the alias {alias:?} is left out: it cannot spell `{}`", name.text),
            );
            *item = Item::Tokens(vec![name.clone()]);
        }
    }
    for item in items {
        item.for_each_symbol(&mut |symbol| {
            let Term::Name(name) = symbol else { return };
            let Some(string) = name.text.strip_prefix('"') else { return };
            match owners.get(string) {
                Some(owner) if spellings.get(owner).is_none_or(|spelling| spelling != string) => {
                    name.text = owner.clone();
                }
                _ => {
                    if characters.contains(string) {
                        notes.add(
                            name.location,
                            format!("{string:?} and its character literal become one terminal"),
                        );
                    }
                    *symbol = Term::Literal(string.to_owned());
                }
            }
        });
    }
}

fn rename_end_tokens(items: &mut [Item], end_tokens: &[Name], notes: &mut Notes) {
    let mut names: FxHashSet<_> = end_tokens.iter().map(|name| name.text.as_str()).collect();
    names.insert("YYEOF");
    for name in end_tokens.iter().filter(|name| name.text != END_OF_INPUT) {
        notes.add(
            name.location,
            format!("`{}` is the end of input, so it is written `{END_OF_INPUT}`", name.text),
        );
    }
    let mut aliases = FxHashSet::default();
    for item in items.iter_mut() {
        match item {
            Item::Token(name, Matcher::Spelling(alias)) if names.contains(name.text.as_str()) => {
                aliases.insert(alias.clone());
                *item = Item::Tokens(Vec::new());
            }
            Item::Tokens(tokens) => tokens.retain(|name| !names.contains(name.text.as_str())),
            _ => {}
        }
    }
    for item in items {
        item.for_each_symbol(&mut |symbol| {
            let is_end = match symbol {
                Term::Name(name) => names.contains(name.text.as_str()),
                Term::Literal(text) => aliases.contains(text),
                Term::Group(..) | Term::Comment(_) => false,
            };
            if is_end {
                *symbol = Term::Name(Name::new(END_OF_INPUT, Location::default()));
            }
        });
    }
}

/// Bison lets a token be declared twice, or by a precedence line alone, or, for `error`, not at all.
fn declare_each_token_once(items: &mut Vec<Item>, notes: &mut Notes) {
    let mut known = FxHashSet::from_iter([END_OF_INPUT.to_owned()]);
    items.retain(|item| match item {
        Item::Token(name, _) => known.insert(name.text.clone()),
        Item::Rule(rule) => {
            known.insert(rule.name.text.clone());
            true
        }
        _ => true,
    });
    for item in items.iter_mut() {
        if let Item::Tokens(names) = item {
            names.retain(|name| known.insert(name.text.clone()));
        }
    }
    let mut implicit = Vec::new();
    for item in items.iter_mut() {
        let declares = matches!(item, Item::Precedence(..));
        item.for_each_symbol(&mut |symbol| {
            let Term::Name(name) = symbol else { return };
            if name.text == "error" {
                notes.add(name.location, "`error` becomes an ordinary token, without Bison's recovery");
            }
            if (declares || name.text == "error") && known.insert(name.text.clone()) {
                implicit.push(name.clone());
            }
        });
    }
    declare(items, implicit);
}
