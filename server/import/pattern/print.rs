//! Prints a pattern as it appears between the slashes of `%token`.

use std::collections::BTreeMap;

use regex_syntax::hir::ClassUnicode;

use super::characters::{complement, without};
use super::{NOTHING, Node, Pattern};
use crate::common::{Budget, Exhausted};
use crate::import::expression::Greed;

/// A class of more ranges than this may be shorter as Unicode properties.
const FEW_RANGES: usize = 6;
/// From this many in a row, a part is written once, as in `[0-9]{3}`.
const MIN_COUNTED: usize = 3;

/// The pattern must not read the end of input. `fragments` has the `.ll` name of each rule that it calls.
pub fn print(
    pattern: &Pattern,
    properties: &BTreeMap<String, ClassUnicode>,
    fragments: &BTreeMap<String, String>,
    budget: &mut Budget,
) -> Result<String, Exhausted> {
    if let Some(word) = word_in_any_case(pattern) {
        return Ok(format!("(?i){}", literal(&word)));
    }
    let mut printer = Printer { text: String::new(), properties, fragments, budget };
    printer.pattern(pattern, Context::Alternation)?;
    Ok(printer.text)
}

pub fn literal(text: &str) -> String {
    text.chars().map(|character| escaped(character, r"\/.+*?()|[]{}^$")).collect()
}

/// The enclosing operator, from the loosest binding to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    Alternation,
    Sequence,
    Repeat,
}

struct Printer<'compiler> {
    text: String,
    properties: &'compiler BTreeMap<String, ClassUnicode>,
    fragments: &'compiler BTreeMap<String, String>,
    budget: &'compiler mut Budget,
}

impl Printer<'_> {
    fn pattern(&mut self, pattern: &Pattern, context: Context) -> Result<(), Exhausted> {
        let needs_brackets = match &*pattern.node {
            Node::Character(_) | Node::Call(_) => false,
            Node::Alternation(_) => context > Context::Alternation,
            Node::Sequence(_) | Node::Repeat(..) | Node::EndOfInput => context == Context::Repeat,
        };
        if needs_brackets {
            self.text.push('(');
        }
        match &*pattern.node {
            Node::Character(class) => {
                let class = self.class(class)?;
                self.text.push_str(&class);
            }
            Node::EndOfInput => {}
            Node::Call(rule) => self.text.push_str(&format!("(?&{})", self.fragments[rule])),
            Node::Sequence(parts) => {
                for run in parts.chunk_by(|left, right| left == right && left.spelling().is_none()) {
                    if run.len() >= MIN_COUNTED {
                        self.pattern(&run[0], Context::Repeat)?;
                        self.text.push_str(&format!("{{{}}}", run.len()));
                    } else {
                        for part in run {
                            self.pattern(part, Context::Sequence)?;
                        }
                    }
                }
            }
            Node::Alternation(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    if index > 0 {
                        self.text.push('|');
                    }
                    self.pattern(branch, Context::Alternation)?;
                }
            }
            Node::Repeat(inner, repetition, greed) => {
                self.pattern(inner, Context::Repeat)?;
                self.text.push_str(repetition.operator());
                if *greed == Greed::Lazy {
                    self.text.push('?');
                }
            }
        }
        if needs_brackets {
            self.text.push(')');
        }
        Ok(())
    }

    fn class(&mut self, class: &ClassUnicode) -> Result<String, Exhausted> {
        let others = complement(class);
        Ok(match class.ranges() {
            [] => NOTHING.to_owned(),
            [only] if only.start() == only.end() => literal(&only.start().to_string()),
            _ if others.ranges().is_empty() => r"[\s\S]".to_owned(),
            [.., last] if last.end() == char::MAX => format!("[^{}]", self.members(&others)?),
            _ => format!("[{}]", self.members(class)?),
        })
    }

    fn members(&mut self, class: &ClassUnicode) -> Result<String, Exhausted> {
        let mut text = String::new();
        let mut rest = class.clone();
        for (written, property) in self.properties {
            if rest.ranges().len() <= FEW_RANGES {
                break;
            }
            self.budget.spend((class.ranges().len() + property.ranges().len()) / 8)?;
            let smaller = without(&rest, property);
            if smaller.ranges().len() < rest.ranges().len() && without(property, class).ranges().is_empty() {
                text.push_str(written);
                rest = smaller;
            }
        }
        for range in rest.iter() {
            // `&&` and `~~` are operators in a class, but no character is written twice.
            let member = |character| escaped(character, r"\/[]^-");
            text.push_str(&member(range.start()));
            if range.len() > 2 {
                text.push('-');
            }
            if range.len() > 1 {
                text.push_str(&member(range.end()));
            }
        }
        Ok(text)
    }
}

/// The word of a pattern such as `[Ii][Ff]`.
fn word_in_any_case(pattern: &Pattern) -> Option<String> {
    let Node::Sequence(parts) = &*pattern.node else { return None };
    let letter = |part: &Pattern| {
        let members: Vec<_> =
            part.class()?.iter().flat_map(|range| range.start()..=range.end()).take(3).collect();
        match members[..] {
            [upper, lower] if upper.is_ascii_uppercase() && upper.to_ascii_lowercase() == lower => {
                Some(lower)
            }
            [other] if other.is_ascii() && !other.is_ascii_alphabetic() => Some(other),
            _ => None,
        }
    };
    parts.iter().map(letter).collect()
}

fn escaped(character: char, special: &str) -> String {
    match character {
        '\n' | '\r' | '\t' => character.escape_default().to_string(),
        _ if special.contains(character) => format!(r"\{character}"),
        ' '..='~' => character.to_string(),
        '\0'..='\u{ff}' => format!(r"\x{:02X}", u32::from(character)),
        _ => format!(r"\u{{{:X}}}", u32::from(character)),
    }
}
