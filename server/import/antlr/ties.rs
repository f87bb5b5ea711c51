//! When two lexer rules match the same text, ANTLR takes the earlier. `.ll` takes a spelling, then a
//! skip, and only then the earlier pattern.

use rustc_hash::FxHashMap;

use super::{LexerRule, Role};
use crate::grammar::Matcher;
use crate::import::notes::Notes;
use crate::import::pattern::{Compiler, Obstacle, Pattern};

/// What each skipped rule matches, less the text that an earlier token takes from it. A spelling that
/// wins where it lost in ANTLR gets a note.
pub fn skips(
    rules: &[&LexerRule],
    compiler: &mut Compiler,
    notes: &mut Notes,
) -> FxHashMap<String, Result<Matcher, Obstacle>> {
    let mut skips = FxHashMap::default();
    for mode in rules.chunk_by(|first, second| first.mode == second.mode) {
        let mut earlier: Vec<(&LexerRule, Pattern)> = Vec::new();
        for &rule in mode.iter().filter(|rule| rule.role == Role::Skipped || rule.token().is_some()) {
            let name = &rule.definition.name;
            let pattern = compiler.pattern(&name.text).and_then(|pattern| compiler.token_pattern(&pattern));
            if rule.role == Role::Skipped {
                let rest = pattern.clone().map(|pattern| {
                    without_earlier_tokens(&pattern, &earlier, compiler).unwrap_or_else(|_| {
                        notes.add(
                            name.place,
                            format!("`{}` is skipped even where an earlier token matches it", name.text),
                        );
                        pattern
                    })
                });
                skips.insert(name.text.clone(), rest.and_then(|rest| compiler.matcher(&[rest])));
            }
            let Ok(pattern) = pattern else { continue };
            if rule.role == Role::Skipped || pattern.spelling().is_none() {
                earlier.push((rule, pattern));
            } else if let Some(winner) = first_overlap(&pattern, &earlier, compiler) {
                let winner = &winner.definition.name.text;
                notes.add(
                    name.place,
                    format!("`{}` now wins over `{winner}`, which hid it in ANTLR", name.text),
                );
            }
        }
    }
    skips
}

fn without_earlier_tokens(
    skip: &Pattern,
    earlier: &[(&LexerRule, Pattern)],
    compiler: &mut Compiler,
) -> Result<Pattern, Obstacle> {
    let mut rest = skip.clone();
    for (rule, token) in earlier {
        if compiler.overlap(&rest, token)? && rule.role != Role::Skipped {
            rest = compiler.difference(&rest, token)?;
        }
    }
    Ok(rest)
}

fn first_overlap<'rule>(
    pattern: &Pattern,
    earlier: &[(&'rule LexerRule, Pattern)],
    compiler: &mut Compiler,
) -> Option<&'rule LexerRule> {
    for (rule, other) in earlier {
        if compiler.overlap(pattern, other).ok()? {
            return Some(rule);
        }
    }
    None
}
