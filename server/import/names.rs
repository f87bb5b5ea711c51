//! Declares and renames symbols, so that each name keeps its meaning in `.ll`.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::draft::{END_OF_INPUT, Item, Name, Rule, Term, for_each_symbol, literals};
use super::notes::Notes;
use crate::grammar::Matcher;
use crate::syntax::spelling::{is_empty_sign, is_empty_word};

/// Generates names that are not yet in use.
#[derive(Default)]
pub struct FreshNames {
    taken: FxHashSet<String>,
    last_suffixes: FxHashMap<String, usize>,
}

impl FreshNames {
    pub fn avoiding<'name>(taken: impl IntoIterator<Item = &'name str>) -> Self {
        Self { taken: taken.into_iter().map(str::to_owned).collect(), ..Self::default() }
    }

    pub fn take(&mut self, wanted: &str) -> String {
        let suffix = self.last_suffixes.entry(wanted.to_owned()).or_insert(1);
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            *suffix += 1;
            name = format!("{wanted}{suffix}");
        }
        name
    }
}

/// Declares as tokens the names that nothing defines, so that the result has no `undefined` warning.
pub fn declare_undefined(items: &mut Vec<Item>, notes: &mut Notes) {
    let mut known: FxHashSet<_> = defined(items).map(|name| name.text.clone()).collect();
    known.insert(END_OF_INPUT.to_owned());
    let mut undefined = Vec::new();
    for item in items.iter_mut() {
        item.for_each_symbol(&mut |symbol| match symbol {
            Term::Name(name) if known.insert(name.text.clone()) => undefined.push(name.clone()),
            _ => {}
        });
    }
    for name in &undefined {
        notes.add(name.location, format!("`{}` is not defined, so it is declared as a token", name.text));
    }
    declare(items, undefined);
}

/// Adds a `%token` line at the end, if there is anything to declare.
pub fn declare(items: &mut Vec<Item>, tokens: Vec<Name>) {
    if !tokens.is_empty() {
        items.extend([Item::BlankLine, Item::Tokens(tokens)]);
    }
}

/// Renames what `.ll` would read as several symbols, as ε, or as the same terminal as a literal.
pub fn make_safe(items: &mut [Item], notes: &mut Notes) {
    let renamings = choose_renamings(items, notes);
    let rename = |name: &mut Name| {
        if let Some(new) = renamings.get(&name.text) {
            name.text.clone_from(new);
        }
    };
    for item in items {
        let names = match item {
            Item::Rule(Rule { name, .. }) | Item::Token(name, ..) => std::slice::from_mut(name),
            Item::Tokens(names) | Item::Start(names) => names,
            _ => &mut [],
        };
        for name in names {
            rename(name);
        }
        item.for_each_symbol(&mut |symbol| {
            if let Term::Name(name) = symbol {
                rename(name);
            }
        });
    }
}

/// A name that only labels a precedence level, such as `UMINUS`, would be reported as an unused token.
pub fn undeclare_precedence_only_tokens(items: &mut [Item]) {
    let (mut ranked, mut used) = (FxHashSet::default(), FxHashSet::default());
    for item in items.iter_mut() {
        let name = |symbol: &Term| symbol.name().map(|name| name.text.clone());
        match item {
            Item::Precedence(_, symbols) => ranked.extend(symbols.iter().filter_map(name)),
            Item::Rule(rule) => {
                for_each_symbol(&mut rule.alternatives, &mut |symbol| used.extend(name(symbol)))
            }
            _ => {}
        }
    }
    for item in items {
        if let Item::Tokens(names) = item {
            names.retain(|name| used.contains(&name.text) || !ranked.contains(&name.text));
        }
    }
}

fn choose_renamings(items: &mut [Item], notes: &mut Notes) -> FxHashMap<String, String> {
    let mut literals = literals(items);
    for item in items.iter() {
        if let Item::Token(_, Matcher::Spelling(text), _) = item {
            literals.insert(text.clone());
        }
    }
    let names = defined(items).map(|name| name.text.as_str());
    let mut fresh = FreshNames::avoiding(names.chain(literals.iter().map(String::as_str)));
    let mut renamings = FxHashMap::default();
    for item in items.iter() {
        for Name { text, location } in item.defined_names() {
            let plain = plain_name(text);
            let (wanted, reason) = if plain != *text {
                (plain, "it is not a name in `.ll`")
            } else if reads_as_empty(text, item) {
                (format!("{text}_"), "it would read as the empty alternative")
            } else if matches!(item, Item::Tokens(_)) && literals.contains(text) {
                (format!("{text}_"), "it would be the same terminal as the literal with that text")
            } else {
                continue;
            };
            renamings.entry(text.clone()).or_insert_with(|| {
                let suffix = if reads_as_empty(&wanted, item) { "_" } else { "" };
                let new = fresh.take(&(wanted + suffix));
                notes.add(*location, format!("`{text}` is renamed `{new}`: {reason}"));
                new
            });
        }
    }
    renamings
}

fn defined(items: &[Item]) -> impl Iterator<Item = &Name> {
    items.iter().flat_map(Item::defined_names)
}

fn reads_as_empty(name: &str, definition: &Item) -> bool {
    is_empty_sign(name) || is_empty_word(name) && !matches!(definition, Item::Rule(_))
}

/// A name for a mode, a fragment or a label. These are not symbols, so they only have to be one word.
pub fn plain_word(name: &str) -> String {
    let plain = plain_name(name);
    if is_empty_sign(&plain) { plain + "_" } else { plain }
}

/// The name with `_` for each character that `.ll` does not allow at that position.
fn plain_name(name: &str) -> String {
    let characters: Vec<_> = name.nfc().collect();
    let is_letter = |index: usize| characters.get(index).is_some_and(|letter| letter.is_alphanumeric());
    let is_allowed = |index: usize| match characters[index] {
        '-' => index > 0 && is_letter(index - 1) && is_letter(index + 1),
        letter if index == 0 => unicode_ident::is_xid_start(letter),
        letter => letter.is_alphanumeric() && unicode_ident::is_xid_continue(letter),
    };
    (0..characters.len()).map(|index| if is_allowed(index) { characters[index] } else { '_' }).collect()
}
