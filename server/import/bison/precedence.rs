//! Bison gives an alternative the level of its `%prec` or of its last token, and compares that with the level
//! of the next token in the input. In `.ll` an operation has one level: that of its `%prec`, or else that of
//! the first token of its operator.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Matcher;
use crate::import::Location;
use crate::import::draft::{Item, Rule, Term};
use crate::import::notes::Notes;

/// Adds the `%prec` that Bison implies, and notes what still differs.
pub fn adapt(items: &mut [Item], locations: &BTreeMap<(Location, usize), Location>, notes: &mut Notes) {
    let levels = Levels::new(items);
    let is_left_recursive =
        |rule: &&Rule| rule.alternatives.iter().any(|terms| is_operand(symbols(terms).first(), rule));
    let left_recursive: FxHashSet<_> =
        rules(items).filter(is_left_recursive).map(|rule| rule.name.text.clone()).collect();
    let operands = operands(items, &left_recursive);
    for item in items {
        let Item::Rule(rule) = item else { continue };
        for index in 0..rule.alternatives.len() {
            let location = locations.get(&(rule.name.location, index)).copied().unwrap_or(rule.name.location);
            if rule.precedences.get(&index).is_some_and(|symbol| levels.of(symbol).is_none()) {
                notes.add(location, "`%prec` is left out: its token has no precedence");
                rule.precedences.remove(&index);
            }
            let symbols = symbols(&rule.alternatives[index]);
            let has_operands = left_recursive.contains(&rule.name.text);
            let (has_left, has_right) =
                (is_operand(symbols.first(), rule), has_operands && is_operand(symbols.last(), rule));
            let first = symbols.get(usize::from(has_left)).and_then(|symbol| levels.of(symbol));
            let last = symbols.iter().copied().rfind(|symbol| levels.of(symbol).is_some());
            let declared = rule.precedences.get(&index);
            let differs = first.is_some() && declared.or(last).and_then(|symbol| levels.of(symbol)) != first;
            let ends_in_operation = symbols
                .last()
                .and_then(|symbol| symbol.name())
                .is_some_and(|name| operands.contains(&(name.text.clone(), rule.name.text.clone())));
            match (has_left, has_right) {
                (true, true) if differs => notes.add(
                    location,
                    format!(
                        "an operator of `{}` has one level on both sides, and in Bison two",
                        rule.name.text
                    ),
                ),
                (true, false) if differs && declared.is_some() => {
                    notes.add(
                        location,
                        "`%prec` is left out: in Bison the token decides for a postfix operator",
                    );
                    rule.precedences.remove(&index);
                }
                (false, true) if differs && declared.is_none() => {
                    rule.precedences.extend(last.map(|last| (index, last.clone())))
                }
                (false, false) if declared.is_some() => {
                    notes.add(
                        location,
                        "`%prec` has no effect here: it ranks only the operations of a left-recursive rule",
                    );
                }
                (false, false) if ends_in_operation && last.is_some() => notes.add(
                    location,
                    format!(
                        "a prefix operator of `{}` has no level outside the rule of its operand, and takes all the operators after it",
                        rule.name.text
                    ),
                ),
                _ => {}
            }
        }
    }
}

/// Each left-recursive rule, paired with each rule that is a whole alternative of it.
fn operands(items: &[Item], left_recursive: &FxHashSet<String>) -> FxHashSet<(String, String)> {
    let mut pairs = FxHashSet::default();
    for rule in rules(items).filter(|rule| left_recursive.contains(&rule.name.text)) {
        for terms in &rule.alternatives {
            if let [only] = symbols(terms)[..] {
                pairs.extend(only.name().map(|name| (rule.name.text.clone(), name.text.clone())));
            }
        }
    }
    pairs
}

struct Levels {
    /// The name of the token for each spelling.
    names: FxHashMap<String, String>,
    ranks: FxHashMap<String, usize>,
}

impl Levels {
    fn new(items: &[Item]) -> Self {
        let mut levels = Self { names: FxHashMap::default(), ranks: FxHashMap::default() };
        for item in items {
            if let Item::Token(name, Matcher::Spelling(text), _) = item {
                levels.names.insert(text.clone(), name.text.clone());
            }
        }
        for (rank, item) in items.iter().enumerate() {
            if let Item::Precedence(_, symbols) = item {
                for symbol in symbols {
                    levels.ranks.insert(levels.identity(symbol), rank);
                }
            }
        }
        levels
    }

    fn of(&self, symbol: &Term) -> Option<usize> {
        self.ranks.get(&self.identity(symbol)).copied()
    }

    fn identity(&self, symbol: &Term) -> String {
        match symbol {
            Term::Literal(text) => self.names.get(text).cloned().unwrap_or_else(|| format!("'{text}")),
            _ => symbol.name().map(|name| name.text.clone()).unwrap_or_default(),
        }
    }
}

fn rules(items: &[Item]) -> impl Iterator<Item = &Rule> {
    items.iter().filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None })
}

fn symbols(terms: &[Term]) -> Vec<&Term> {
    terms.iter().filter(|term| term.is_grammar()).collect()
}

fn is_operand(symbol: Option<&&Term>, rule: &Rule) -> bool {
    symbol.and_then(|symbol| symbol.name()).is_some_and(|name| name.text == rule.name.text)
}
