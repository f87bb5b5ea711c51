//! Decides which rules describe tokens. The notation does not say, unless the file has a heading
//! above its terminals.

use rustc_hash::FxHashSet;

use crate::import::expression::{Definition, Expression, for_each_recursive_group};
use crate::import::pattern::{CompileError, Compiler};

/// A rule other than the first is lexical if it is regular, and either
/// - holds a character class, a `#xN` or a difference,
/// - is made only of literals and rules for single characters, with at least one of the latter, or
/// - is named in capitals, unlike the first, and is made only of literals and lexical rules.
pub fn guess<'rules>(rules: &[&'rules Definition], compiler: &Compiler) -> FxHashSet<&'rules str> {
    let in_capitals = |rule: &Definition| !rule.name.text.contains(char::is_lowercase);

    let mut lexical = FxHashSet::default();
    for_each_recursive_group(rules, |group| {
        let rule = group[0];
        let name = rule.name.text.as_str();
        let is_regular = !compiler.is_recursive(name)
            && matches!(compiler.pattern(name), Ok(_) | Err(CompileError::TooLarge));
        let others = || rule.references().filter(|&other| other != name);
        let is_character = |other| {
            lexical.contains(other) && compiler.pattern(other).is_ok_and(|pattern| pattern.class().is_some())
        };
        let looks_lexical = rule.expressions().any(describes_characters)
            || others().next().is_some() && others().all(is_character)
            || in_capitals(rule) && !in_capitals(rules[0]) && others().all(|other| lexical.contains(other));
        if is_regular && looks_lexical && name != rules[0].name.text {
            lexical.insert(name);
        }
    });
    lexical
}

fn describes_characters(expression: &Expression) -> bool {
    matches!(expression, Expression::Set(_) | Expression::Difference(..))
}
