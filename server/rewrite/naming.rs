//! Names for new rules, in the style of the name that they are derived from.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Grammar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// `E'`, `E''`, `E1`, as in textbooks.
    Primes,
    /// `expr_tail`, `exprTail` or `expr-tail`.
    Words,
}

/// Why a rule was added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// What repeats.
    Tail,
    /// What comes after a common prefix.
    Rest,
    /// A piece of a rule.
    Part,
    /// A rule's language without ε.
    Nonempty,
    /// The alternatives that are not left-recursive.
    Base,
    /// A precedence level.
    Level,
    /// What the operators apply to.
    Operand,
}

pub struct Names<'a> {
    naming: Naming,
    grammar: &'a Grammar,
    /// The separator that the grammar's names of several words have, for names of one word.
    usual_separator: Option<&'static str>,
    given: FxHashSet<String>,
    /// How many candidates are known to be taken, so that many names from one stem take linear time.
    tried: FxHashMap<(String, Purpose), usize>,
}

impl<'a> Names<'a> {
    pub fn new(grammar: &'a Grammar, naming: Naming) -> Self {
        const SAMPLE: usize = 200;
        let usual_separator =
            grammar.named_rules().take(SAMPLE).find_map(|rule| separator(grammar.name(rule)));
        Self { naming, grammar, usual_separator, given: FxHashSet::default(), tried: FxHashMap::default() }
    }

    /// A name that no rule or terminal has.
    pub fn fresh(&mut self, origin: &str, purpose: Purpose) -> String {
        loop {
            let tried = self.tried.entry((origin.into(), purpose)).or_default();
            *tried += 1;
            let attempt = *tried;
            let name = self.candidate(origin, purpose, attempt);
            let is_taken =
                self.grammar.rule_named(&name).is_some() || self.grammar.terminal_labelled(&name).is_some();
            if !is_taken && self.given.insert(name.clone()) {
                return name;
            }
        }
    }

    fn candidate(&self, origin: &str, purpose: Purpose, attempt: usize) -> String {
        const MAX_PRIMES: usize = 3;
        let bracketed = origin.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let stem = bracketed.unwrap_or(origin).trim_end_matches('\'');
        let name = match (self.naming, purpose) {
            (Naming::Primes, _) if purpose.is_level() => format!("{stem}{attempt}"),
            (Naming::Primes, _) if attempt <= MAX_PRIMES => format!("{stem}{}", "'".repeat(attempt)),
            (Naming::Primes, _) => format!("{stem}{attempt}"),
            (Naming::Words, Purpose::Level) => format!("{}{}", self.compound(stem, "level"), attempt + 1),
            (Naming::Words, _) if attempt == 1 => self.compound(stem, purpose.word()),
            (Naming::Words, _) => format!("{}{attempt}", self.compound(stem, purpose.word())),
        };
        if bracketed.is_some() { format!("<{name}>") } else { name }
    }

    fn compound(&self, stem: &str, word: &str) -> String {
        let is_capitalised = stem.starts_with(char::is_uppercase);
        if is_capitalised && stem.chars().count() > 1 && !stem.contains(char::is_lowercase) {
            return format!("{stem}_{}", word.to_uppercase());
        }
        let usual_separator = self.usual_separator.filter(|&usual_separator| usual_separator != " ");
        let usual = if is_capitalised && stem.contains(char::is_lowercase) { "" } else { "_" };
        match separator(stem).or(usual_separator).unwrap_or(usual) {
            "" => format!("{stem}{}{}", word[..1].to_uppercase(), &word[1..]),
            separator => format!("{stem}{separator}{word}"),
        }
    }
}

impl Purpose {
    /// Whether the rule is a precedence level, whose helpers are named after it.
    pub fn is_level(self) -> bool {
        matches!(self, Self::Level | Self::Operand)
    }

    fn word(self) -> &'static str {
        match self {
            Self::Tail => "tail",
            Self::Rest => "rest",
            Self::Part => "part",
            Self::Nonempty => "nonempty",
            Self::Base => "base",
            Self::Level => "level",
            Self::Operand => "operand",
        }
    }
}

/// The separator between the words of a name: empty in `camelCase`, and `None` for a single word.
fn separator(name: &str) -> Option<&'static str> {
    let has_hump = name.chars().zip(name.chars().skip(1)).any(|(a, b)| a.is_lowercase() && b.is_uppercase());
    [" ", "_", "-"].into_iter().find(|separator| name.contains(separator)).or(has_hump.then_some(""))
}
