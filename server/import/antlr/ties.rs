//! When two lexer rules match the same text, ANTLR takes the earlier. So does `.ll`, except that a
//! spelling beats any pattern.

use super::{LexerRule, Role};
use crate::import::notes::Notes;
use crate::import::pattern::{Compiler, Pattern};

/// Notes each spelling that wins where it lost in ANTLR.
pub fn note_hidden_spellings(rules: &[&LexerRule], compiler: &mut Compiler, notes: &mut Notes) {
    for mode in rules.chunk_by(|first, second| first.mode == second.mode) {
        let mut earlier: Vec<(&str, Pattern)> = Vec::new();
        for rule in mode.iter().filter(|rule| rule.role == Role::Skipped || rule.token().is_some()) {
            let name = &rule.definition.name;
            let pattern = compiler.pattern(&name.text).and_then(|pattern| compiler.token_pattern(&pattern));
            let Ok(pattern) = pattern else { continue };
            if rule.role == Role::Skipped || pattern.spelling().is_none() {
                earlier.push((&name.text, pattern));
            } else if let Some(winner) = first_overlap(&pattern, &earlier, compiler) {
                notes.add(
                    name.location,
                    format!("`{}` now wins over `{winner}`, which hid it in ANTLR", name.text),
                );
            }
        }
    }
}

fn first_overlap<'name>(
    pattern: &Pattern,
    earlier: &[(&'name str, Pattern)],
    compiler: &mut Compiler,
) -> Option<&'name str> {
    for (name, other) in earlier {
        if compiler.overlap(pattern, other).ok()? {
            return Some(name);
        }
    }
    None
}
