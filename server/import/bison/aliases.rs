//! In `%token NAME "alias"`, the alias is a second name for the token, and the one that messages show.
//! Often it is the token's text, as `"<="` is. Otherwise it is a description, as `"integer"` is.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Matcher;
use crate::import::draft::{Comment, Item, Name, Term, literals};
use crate::import::notes::Notes;

/// Words that name a class of tokens. Any of them is a keyword only if the token's name says so.
const CLASSES: [&str; 22] = [
    "character",
    "comment",
    "constant",
    "digit",
    "eof",
    "eol",
    "id",
    "ident",
    "identifier",
    "integer",
    "letter",
    "literal",
    "name",
    "newline",
    "num",
    "number",
    "numeral",
    "operator",
    "string",
    "symbol",
    "variable",
    "word",
];
/// Keywords of many languages, which also describe the literals of their type.
const TYPES: [&str; 7] = ["bool", "boolean", "char", "double", "float", "int", "real"];

/// Makes each alias a spelling or a comment, and replaces its uses by the literal or the token's name.
pub fn resolve(
    items: &mut Vec<Item>,
    with_values: &FxHashSet<String>,
    end_tokens: &[Name],
    notes: &mut Notes,
) {
    // A spelling must not make two of Bison's tokens one: `"+"` and `'+'` differ there.
    let characters = literals(items);
    let mut taken = characters.clone();
    let mut uses = FxHashMap::<String, Term>::default();
    let mut spellings = FxHashMap::<String, String>::default();
    for mut item in std::mem::take(items) {
        let Item::Token(name, Matcher::Spelling(alias), _) = &mut item else {
            items.push(item);
            continue;
        };
        let text = spelling(&name.text, alias, with_values.contains(&name.text)).map(str::to_owned);
        let is_new = |text: &String| !spellings.contains_key(&name.text) && taken.insert(text.clone());
        let is_repeated = text.is_some() && spellings.get(&name.text) == text.as_ref();
        if let Some(text) = if is_repeated { text.clone() } else { text.clone().filter(is_new) } {
            uses.entry(alias.clone()).or_insert_with(|| Term::Literal(text.clone()));
            spellings.insert(name.text.clone(), text.clone());
            *alias = text;
            items.push(item);
            continue;
        }
        uses.entry(alias.clone()).or_insert_with(|| Term::Name(name.clone()));
        items.push(Item::Tokens(vec![name.clone()]));
        if text.is_some() || alias.is_empty() {
            notes.add(
                name.location,
                format!("the alias {alias:?} is left out: it cannot spell `{}`", name.text),
            );
        } else if !end_tokens.iter().any(|end| end.text == name.text) {
            notes.add(
                name.location,
                "an alias that describes its token becomes a comment; give the token a pattern",
            );
            let text = format!("// {}", alias.replace(char::is_control, " ").trim());
            items.push(Item::Comment(Comment { text, starts_line: false }));
        }
    }
    for item in items {
        item.for_each_symbol(&mut |symbol| {
            let Term::Name(name) = symbol else { return };
            let Some(string) = name.text.strip_prefix('"') else { return };
            *symbol = uses.get(string).cloned().unwrap_or_else(|| {
                if taken.contains(string) {
                    let other = if characters.contains(string) {
                        "its character literal"
                    } else {
                        "the token with that text"
                    };
                    notes.add(name.location, format!("{string:?} and {other} become one terminal"));
                }
                Term::Literal(string.to_owned())
            });
        });
    }
}

/// The text of the token, if the alias gives it. `"'if'"` gives `if`.
fn spelling<'alias>(token: &str, alias: &'alias str, has_value: bool) -> Option<&'alias str> {
    let quotes = [('\'', '\''), ('`', '\''), ('`', '`'), ('"', '"'), ('‘', '’')];
    let quoted = quotes.iter().find_map(|&(open, close)| alias.strip_prefix(open)?.strip_suffix(close));
    if let Some(text) = quoted.filter(|text| !text.is_empty()) {
        return Some(text);
    } else if !alias.contains(char::is_alphabetic) {
        return (!alias.is_empty()).then_some(alias);
    }
    let (token, word) = (token.to_lowercase(), alias.to_lowercase());
    let parts = || token.split(['_', '-', '.']);
    let is_keyword = parts().any(|part| matches!(part, "k" | "kw" | "key" | "keyword" | "sym"));
    let is_literal = ["lit", "const", "num", "val"]
        .iter()
        .any(|mark| parts().any(|part| part.starts_with(mark) && part != word));
    // `T_ELSE_IF "else if"` is a spelling, and `T_EOL "end of line"` is not.
    let letters = |text: &str| text.replace(|character: char| !character.is_alphanumeric(), "");
    let is_named_so = letters(&token).contains(&letters(&word));
    let is_class = |part: &str| CLASSES.contains(&part);
    let is_description = if word.starts_with('<') && word.ends_with('>') {
        true
    } else if word.contains([' ', '-', '_']) && word.starts_with(char::is_alphabetic) {
        !is_keyword
            && (has_value
                || !is_named_so
                || word.split([' ', '-', '_']).any(|part| is_class(part) || part == "of"))
    } else if TYPES.contains(&word.as_str()) {
        !is_keyword && (has_value || is_literal || !is_named_so)
    } else {
        !is_keyword && (is_class(&word) || has_value && !is_named_so)
    };
    (!is_description).then_some(alias)
}
