//! Bison and yacc. The rules are plain BNF, so the work is in skipping code and resolving aliases.

mod aliases;
mod precedence;
mod read;
mod strings;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::draft::{END_OF_INPUT, Item, Name, Term};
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
    /// The tokens that have a value type or a translated alias.
    with_values: FxHashSet<String>,
    /// Where each `%prec` is, by the location of its rule and the number of its alternative.
    precedence_locations: BTreeMap<(Location, usize), Location>,
}

pub fn translate(files: &[&str], notes: &mut Notes) -> Result<Vec<Item>, Error> {
    let mut parsed = ParsedFile::default();
    for (file, text) in files.iter().enumerate() {
        read::read(text, file, &mut parsed, notes)?;
    }
    let ParsedFile { mut items, end_tokens, with_values, precedence_locations } = parsed;
    check_rule_names(&items)?;
    aliases::resolve(&mut items, &with_values, &end_tokens, notes);
    rename_end_tokens(&mut items, &end_tokens, notes);
    precedence::adapt(&mut items, &precedence_locations, notes);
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
            Item::Token(name, Matcher::Spelling(alias), _) if names.contains(name.text.as_str()) => {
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
                _ => false,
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
        Item::Token(name, ..) => known.insert(name.text.clone()),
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
                notes.add(name.location, "`error` becomes a keyword, without Bison's recovery: remove its alternatives if the language may use that word");
            }
            if (declares || name.text == "error") && known.insert(name.text.clone()) {
                implicit.push(name.clone());
            }
        });
    }
    declare(items, implicit);
}
