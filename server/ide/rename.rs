//! Renames a rule or a named terminal, in rules and directives alike, or one of the other [`names`].
//!
//! How a file is read can depend on its names, as in `E->TE'`. So the result is read again, and the
//! rename is refused unless it is the same grammar.

use std::ops::Range;

use super::names;
use super::wording::code;
use crate::document::{Document, Occurrence};
use crate::grammar::{Directives, Grammar, Symbol, TerminalId, TerminalName};
use crate::syntax::spelling::{normal_name, quote};
use crate::syntax::{TextEdit, TokenKind};

/// The name at `offset`, or why the symbol there cannot be renamed. `None` if no symbol is there.
pub fn prepare(document: &Document, offset: usize) -> Option<Result<Range<usize>, String>> {
    if let Some(name) = names::name_at(document, offset) {
        return Some(Ok(name.range()));
    }
    Some(renamable(document, document.occurrence_at(offset)?).map(|found| found.range()))
}

/// `document` must be unedited, since its ids are compared with those of the result.
pub fn rename(document: &Document, offset: usize, written: &str) -> Result<Vec<TextEdit>, String> {
    let (grammar, written) = (document.grammar(), written.trim());
    let symbol = match names::name_at(document, offset) {
        Some(name) => match name.token(document) {
            Some(token) => token,
            None => return names::rename(document, name, written),
        },
        None => renamable(document, document.occurrence_at(offset).ok_or("there is no name here")?)?.symbol,
    };
    let (old, new) = (name(grammar, symbol), normal_name(written));
    if document.tree().dialect().kind_of(written) != Some(TokenKind::Name) {
        let hint = "use letters, digits, `_`, an inner `-` and trailing primes, or `<any words>`";
        return Err(format!("{} is not a name: {hint}", code(written)));
    }
    if new != old && grammar.rule_named(&new).is_some() {
        return Err(format!("there is already a rule {}", code(&new)));
    }

    let in_patterns = names::uses_in_patterns(document, symbol);
    if !in_patterns.is_empty() && names::is_fragment(document, &new) {
        return Err(format!("there is already a fragment {}", code(&new)));
    }

    let replacement = |found: Occurrence<'_>| {
        let text = if found.token.kind == TokenKind::Literal { quote(&new) } else { written.into() };
        (found.item.value(found.token) == old).then(|| TextEdit::replace(found.range(), text))
    };
    let mut edits: Vec<_> = document.occurrences_of(symbol).into_iter().filter_map(replacement).collect();
    let renamed = Document::new(&TextEdit::apply_all(&edits, &document.text()));
    if renamed.tree().dialect() == document.tree().dialect()
        && is_equal_up_to_names(grammar, renamed.grammar())
    {
        // These come after the comparison, for which a pattern must stay the same text.
        edits.extend(in_patterns.iter().map(|name| TextEdit::replace(name.range(), written)));
        edits.sort_by_key(|edit| edit.range.start);
        Ok(edits)
    } else if grammar.terminal_named(&TerminalName::bare(&*new)).is_some() {
        Err(format!("there is already a terminal {}", code(&new)))
    } else if document.tree().runs_together() {
        let hint = "its symbols are run together, so put spaces between them first";
        Err(format!("the name {} would change how the file is read: {hint}", code(&new)))
    } else {
        Err(format!("the name {} would change how the file is read", code(&new)))
    }
}

fn renamable<'a>(document: &Document, found: Occurrence<'a>) -> Result<Occurrence<'a>, String> {
    let is_name = matches!(found.token.kind, TokenKind::Head | TokenKind::Name);
    if found.symbol == TerminalId::END.into() {
        Err("the end of input cannot be renamed".into())
    } else if is_name && found.item.value(found.token) == name(document.grammar(), found.symbol) {
        Ok(found)
    } else {
        Err(format!("{} is the spelling of a terminal, not a name", code(found.written())))
    }
}

fn name(grammar: &Grammar, symbol: Symbol) -> &str {
    match symbol {
        Symbol::Nonterminal(rule) => grammar.name(rule),
        Symbol::Terminal(terminal) => &grammar.terminal_name(terminal).text,
    }
}

fn is_equal_up_to_names(old: &Grammar, new: &Grammar) -> bool {
    let is_equal = |rule| old.role(rule) == new.role(rule) && old.productions(rule) == new.productions(rule);
    let has_equal_ids = old.rules().eq(new.rules()) && old.terminals().eq(new.terminals());
    directives_without_names(old) == directives_without_names(new)
        && has_equal_ids
        && old.rules().all(is_equal)
        && old
            .annotations()
            .all(|(rule, index, _)| old.prec_level(rule, index) == new.prec_level(rule, index))
}

fn directives_without_names(grammar: &Grammar) -> Directives {
    let mut directives = grammar.directives.clone();
    for level in &mut directives.precedence {
        level.names.clear();
    }
    directives
}
