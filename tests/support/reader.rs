//! The oracle's own reader, so that a fault in llgram's lowering cannot hide behind itself.
//!
//! It knows only what the random grammars and their rewrites use. Brackets are always EBNF there.
//! Groups expand as `grammar::Role` describes, to helper rules with llgram's names (`Rule.1`).

use std::iter::Peekable;
use std::slice::Iter;

use super::oracle::{Plain, Word};

const ARROWS: [&str; 4] = ["->", "→", "::=", ":"];
const EMPTY: [&str; 5] = ["ε", "λ", "eps", "%empty", "''"];

enum Term {
    Symbol(String),
    /// With `?`, `*`, `+` or no operator.
    Group(Vec<Vec<Term>>, &'static str),
}

impl Plain {
    pub fn read(text: &str) -> Self {
        let words = words(text);
        let heads: Vec<_> =
            (1..words.len()).filter(|&at| ARROWS.contains(&&*words[at])).map(|at| at - 1).collect();
        let names: Vec<_> = heads.iter().map(|&head| &*words[head]).collect();
        let mut plain = Self { rules: vec![(names[0].into(), Vec::new())] };
        for (index, &head) in heads.iter().enumerate() {
            let body = &words[head + 2..heads.get(index + 1).copied().unwrap_or(words.len())];
            let body: Vec<_> = body.iter().flat_map(|word| symbols_in(word, &names)).collect();
            let alternatives = alternatives(&mut body.iter().peekable());
            plain.define(names[index], names[index], &alternatives, None);
        }
        plain
    }

    fn define(&mut self, owner: &str, rule: &str, alternatives: &[Vec<Term>], last: Option<&str>) {
        for terms in alternatives {
            let mut symbols: Word = terms.iter().map(|term| self.expand(owner, term)).collect();
            symbols.extend(last.map(str::to_owned));
            self.add(rule, symbols);
        }
    }

    fn expand(&mut self, owner: &str, term: &Term) -> String {
        let (alternatives, operator) = match term {
            Term::Symbol(symbol) => return symbol.clone(),
            Term::Group(alternatives, operator) => (alternatives, *operator),
        };
        let helper = self.new_helper(owner);
        if operator == "+" {
            let again = self.new_helper(owner);
            self.define(owner, &helper, alternatives, Some(&again));
            self.add(&again, vec![helper.clone()]);
            self.add(&again, Vec::new());
        } else {
            self.define(owner, &helper, alternatives, (operator == "*").then_some(&helper));
            if !operator.is_empty() {
                self.add(&helper, Vec::new());
            }
        }
        helper
    }

    fn new_helper(&mut self, owner: &str) -> String {
        let prefix = format!("{owner}.");
        let count = self.rules.iter().filter(|(name, _)| name.starts_with(&prefix)).count();
        let name = format!("{prefix}{}", count + 1);
        self.rules.push((name.clone(), Vec::new()));
        name
    }
}

/// Names, quoted terminals, arrows and signs, without comments, directives and terminators.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let through = |end: &str| rest[1..].find(end).unwrap() + 1 + end.len();
        let name_length = |text: &str| {
            text.find(|next: char| !next.is_alphanumeric() && !"_'%".contains(next)).unwrap_or(text.len())
        };
        let (length, is_kept) = match first {
            _ if rest.starts_with("/*") => (through("*/"), false),
            _ if rest.starts_with("(*") => (through("*)"), false),
            '%' if rest.starts_with("%empty") => (name_length(rest), true),
            '/' | '#' | '%' => (rest.find(['\r', '\n']).unwrap_or(rest.len()), false),
            ';' => (1, false),
            '\'' => (through("'"), true),
            _ => match ARROWS.iter().find(|arrow| rest.starts_with(**arrow)) {
                Some(arrow) => (arrow.len(), true),
                None => (name_length(rest).max(first.len_utf8()), true),
            },
        };
        if is_kept {
            words.push(rest[..length].to_owned());
        }
        rest = rest[length..].trim_start();
    }
    words
}

/// Where the start rule is one letter, symbols may run together: rule names, and single letters.
fn symbols_in(word: &str, rules: &[&str]) -> Vec<String> {
    if EMPTY.contains(&word) {
        return Vec::new();
    }
    if let Some(quoted) = word.strip_prefix('\'') {
        return vec![quoted.trim_end_matches('\'').into()];
    }
    if rules[0].len() > 1 {
        return vec![word.into()];
    }
    let length =
        rules.iter().filter(|rule| word.starts_with(**rule)).map(|rule| rule.len()).max().unwrap_or(1);
    let (symbol, rest) = word.split_at(length);
    let mut symbols = vec![symbol.to_owned()];
    if !rest.is_empty() {
        symbols.extend(symbols_in(rest, rules));
    }
    symbols
}

/// Reads up to the closing bracket, or the end.
fn alternatives(words: &mut Peekable<Iter<String>>) -> Vec<Vec<Term>> {
    let mut read = vec![Vec::new()];
    while let Some(word) = words.next() {
        let mut term = match word.as_str() {
            ")" | "]" | "}" => break,
            "|" => {
                read.push(Vec::new());
                continue;
            }
            "(" => Term::Group(alternatives(words), ""),
            "[" => Term::Group(alternatives(words), "?"),
            "{" => Term::Group(alternatives(words), "*"),
            _ => Term::Symbol(word.clone()),
        };
        while let Some(operator) =
            ["?", "*", "+"].into_iter().find(|sign| words.next_if(|next| next == sign).is_some())
        {
            term = match term {
                Term::Group(alternatives, "") => Term::Group(alternatives, operator),
                Term::Group(alternatives, "*") if operator == "*" => Term::Group(alternatives, operator),
                inner => Term::Group(vec![vec![inner]], operator),
            };
        }
        read.last_mut().unwrap().push(term);
    }
    read
}
