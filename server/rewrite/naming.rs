//! Names for new rules. A name says what the rule is, in the style of the name that it is derived from.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Grammar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// `E'`, `E''` and `E1`, as in textbooks. A longer name gets two primes at most, and then words.
    Primes,
    /// `expr_tail`, `stmtAfterId` or `expr-product`.
    Words,
}

/// Why a rule was added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// What repeats.
    Tail,
    /// What comes after a prefix.
    Rest,
    /// What is left of a rule whose start was inlined.
    Remainder,
    /// A piece of a rule.
    Part,
    /// A rule's language without ε.
    Nonempty,
    /// The alternatives that are not left-recursive.
    Base,
    /// A precedence level, or the operands. Its own helpers are named after it.
    Level,
}

pub struct Names<'a> {
    naming: Naming,
    grammar: &'a Grammar,
    /// The separator that the grammar's names of several words have, for names of one word.
    usual_separator: Option<&'static str>,
    given: FxHashSet<String>,
    /// The last number that was tried after a name, so that many names from one stem take linear time.
    numbers: FxHashMap<String, usize>,
}

impl<'a> Names<'a> {
    pub fn new(grammar: &'a Grammar, naming: Naming) -> Self {
        const SAMPLE: usize = 200;
        let usual_separator =
            grammar.named_rules().take(SAMPLE).find_map(|rule| separator(grammar.name(rule)));
        Self { naming, grammar, usual_separator, given: FxHashSet::default(), numbers: FxHashMap::default() }
    }

    /// A name that no rule or terminal has. `descriptions` are phrases such as `after id`, the best first.
    pub fn fresh(&mut self, origin: &str, purpose: Purpose, descriptions: &[String]) -> String {
        let bracketed = origin.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let stem = bracketed.unwrap_or(origin).trim_end_matches('\'');
        let is_letter = stem.trim_end_matches(|last: char| last.is_ascii_digit()).chars().count() <= 1;
        let is_symbolic = self.naming == Naming::Primes && is_letter;

        let max_primes = match (self.naming, purpose) {
            (Naming::Words, _) | (_, Purpose::Level) => 0,
            (Naming::Primes, _) => 2 + usize::from(is_letter),
        };
        let mut candidates: Vec<_> =
            (1..=max_primes).map(|count| format!("{stem}{}", "'".repeat(count))).collect();
        let (base, first_number) = match purpose {
            Purpose::Level if is_symbolic => (stem.into(), 1),
            _ if is_symbolic => (stem.into(), max_primes + 1),
            _ => {
                candidates.extend(descriptions.iter().map(|words| self.compound(stem, words)));
                (self.compound(stem, &descriptions[0]), 2)
            }
        };
        let mut candidates = candidates.into_iter();
        loop {
            let name = candidates.next().unwrap_or_else(|| {
                let number = self.numbers.entry(base.clone()).or_default();
                *number = first_number.max(*number + 1);
                format!("{base}{number}")
            });
            let name = if bracketed.is_some() { format!("<{name}>") } else { name };
            let is_taken =
                self.grammar.rule_named(&name).is_some() || self.grammar.terminal_labelled(&name).is_some();
            if !is_taken && self.given.insert(name.clone()) {
                return name;
            }
        }
    }

    /// `stem` followed by `words`, which are separated by spaces.
    fn compound(&self, stem: &str, words: &str) -> String {
        // Importers write `file_` for a reserved word.
        let stem = Some(stem.trim_end_matches('_')).filter(|stem| !stem.is_empty()).unwrap_or(stem);
        let is_capitalised = stem.starts_with(char::is_uppercase);
        if is_capitalised && stem.chars().count() > 1 && !stem.contains(char::is_lowercase) {
            return format!("{stem}_{}", words.to_uppercase().replace(' ', "_"));
        }
        let usual = self.usual_separator.filter(|&usual| usual != " ");
        let default = if is_capitalised && stem.contains(char::is_lowercase) { "" } else { "_" };
        let separator = separator(stem).or(usual).unwrap_or(default);
        let mut name = String::from(stem);
        for word in words.split(' ') {
            let (initial, rest) = word.split_at(1);
            name += &if separator.is_empty() {
                initial.to_uppercase() + rest
            } else {
                format!("{separator}{word}")
            };
        }
        name
    }
}

impl Purpose {
    pub fn word(self) -> &'static str {
        match self {
            Self::Tail => "tail",
            Self::Rest | Self::Remainder => "rest",
            Self::Part => "part",
            Self::Nonempty => "nonempty",
            Self::Base => "base",
            Self::Level => "level",
        }
    }
}

/// The separator between the words of a name: empty in `camelCase`, and `None` for a single word.
fn separator(name: &str) -> Option<&'static str> {
    let name = name.trim_end_matches('_');
    let has_hump = name.chars().zip(name.chars().skip(1)).any(|(a, b)| a.is_lowercase() && b.is_uppercase());
    [" ", "_", "-"].into_iter().find(|separator| name.contains(separator)).or(has_hump.then_some(""))
}
