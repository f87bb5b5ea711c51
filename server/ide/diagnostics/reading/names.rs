//! Doubts about terminals that hold the name of a rule.

use rustc_hash::FxHashMap;

use super::note::Note;
use super::whole_file::MAX_SKETCHED_LENGTH;
use crate::document::Document;
use crate::grammar::{RuleId, TerminalId, TerminalName};
use crate::ide::wording;
use crate::syntax::infer::ALWAYS_INFERRED_UP_TO;
use crate::syntax::typos::folded;
use crate::syntax::{TextEdit, TokenKind};

pub fn notes(document: &Document) -> Vec<Note<'_>> {
    names_run_together(document).into_iter().chain(decorated_names(document)).collect()
}

/// The terminals that are written as a bare name and not declared, with that name.
fn bare_words(document: &Document) -> impl Iterator<Item = (TerminalId, &str)> {
    let grammar = document.grammar();
    let bare = grammar
        .terminals()
        .filter(|&terminal| document.may_stand_bare(terminal) && !grammar.is_declared(terminal));
    bare.map(|terminal| (terminal, &*grammar.terminal_name(terminal).text))
}

fn replace_uses(document: &Document, terminal: TerminalId, text: &str) -> Vec<TextEdit> {
    let uses = document
        .occurrences_of(terminal.into())
        .into_iter()
        .filter(|found| found.token.kind == TokenKind::Name);
    uses.map(|found| TextEdit::replace(found.range(), text)).collect()
}

/// A terminal such as `TE'` or `exprtail`, which holds the name of a rule that nothing uses.
fn names_run_together(document: &Document) -> Option<Note<'_>> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    (document.rope().len_bytes() <= MAX_SKETCHED_LENGTH).then_some(())?;
    analysis.unreachable_rules().next()?;
    let is_unused = |name: &&str| grammar.rule_named(name).is_some_and(|rule| !analysis.is_reachable(rule));
    let is_short = |&rule: &RuleId| grammar.name(rule).trim_end_matches('\'').chars().count() <= 2;
    let has_short_names = 2 * grammar.named_rules().filter(is_short).count() > grammar.named_rule_count();
    let (mut edits, mut words, mut has_unused) = (Vec::new(), Vec::new(), false);
    for (terminal, word) in bare_words(document) {
        let Some(pieces) = split_at_rules(document, word) else { continue };
        has_unused |= pieces.iter().any(is_unused);
        if has_short_names || pieces.iter().any(is_unused) {
            edits.extend(replace_uses(document, terminal, &pieces.join(" ")));
            words.push(pieces);
        }
    }
    edits.sort_by_key(|edit| edit.range.start);
    let first = edits.first().filter(|_| has_unused)?;
    let (word, pieces) = (wording::code(&document.slice(first.range.clone())), wording::code(&first.text));
    let note = Note::new(first.range.clone(), format!("{word} is read as one terminal, not as {pieces}"));
    // One word that is a rule's name and one more letter is as likely a typo.
    let is_typo = match &words[..] {
        [pieces] if pieces.len() == 2 && pieces.iter().any(|piece| piece.len() == 1) => {
            pieces.concat().trim_end_matches('\'').len() > 2
                || grammar.named_rule_count() > 10
                    && !has_short_names
                    && pieces.iter().any(|piece| grammar.rule_named(piece).is_none())
        }
        _ => false,
    };
    let note = note.fix("Put spaces between the symbols", || edits).accepting(document, "Keep the terminals");
    Some(note.last_is_likelier_if(is_typo))
}

/// A word as names of rules and tokens, with single small letters and digits between those of one or two characters.
fn split_at_rules<'a>(document: &Document, word: &'a str) -> Option<Vec<&'a str>> {
    const MAX_WORD_LENGTH: usize = 64;
    let is_rule = |name: &str| document.grammar().rule_named(name).is_some();
    let is_token = |name: &str| {
        name.len() > 1
            && name != word
            && name.chars().all(char::is_uppercase)
            && document.grammar().terminal_named(&TerminalName::bare(name)).is_some()
    };
    let is_symbol = |name: &str| is_rule(name) || is_token(name);
    let (mut pieces, mut rest) =
        (Vec::new(), Some(word).filter(|word| word.len() <= MAX_WORD_LENGTH && !word.contains(['_', '<']))?);
    while let Some(first) = rest.chars().next() {
        let longest =
            (1..=rest.len()).rev().find(|&end| rest.is_char_boundary(end) && is_symbol(&rest[..end]));
        let length = longest.or((first.is_lowercase() || first.is_numeric()).then_some(first.len_utf8()))?;
        pieces.push(&rest[..length]);
        rest = &rest[length..];
    }
    let is_short = |piece: &&str| {
        piece.trim_end_matches('\'').chars().count() <= 2
            && (!is_rule(piece) || piece.starts_with(char::is_uppercase))
    };
    let is_capitalised = word.len() > 2 && !word.chars().skip(1).any(char::is_uppercase);
    let are_letters =
        pieces.iter().all(is_short) && pieces.iter().any(|piece| is_rule(piece)) && !is_capitalised;
    (pieces.len() > 1 && (are_letters || pieces.iter().all(|piece| is_symbol(piece)))).then_some(pieces)
}

/// `<expr>`, `expr_1` and `EXPR`, in a file whose rule is named `expr`.
fn decorated_names(document: &Document) -> Option<Note<'_>> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    (document.rope().len_bytes() <= ALWAYS_INFERRED_UP_TO).then_some(())?;
    let by_folded_name: FxHashMap<String, RuleId> =
        grammar.named_rules().map(|rule| (folded(grammar.name(rule)).collect(), rule)).collect();
    let (mut edits, mut variants, mut indexed) = (Vec::new(), 0, 0);
    for (terminal, name) in bare_words(document) {
        let stem = name.rsplit_once(['-', '_']).filter(|(_, index)| matches!(*index, "1" | "2" | "3"));
        // `digit -> digit_1 | digit_2` lists its members.
        let is_member =
            |rule: RuleId| grammar.productions(rule).iter().any(|symbols| symbols[..] == [terminal.into()]);
        if let Some(rule) =
            stem.and_then(|(stem, _)| grammar.rule_named(stem)).filter(|&rule| !is_member(rule))
        {
            indexed += 1;
            edits.extend(replace_uses(document, terminal, grammar.name(rule)));
        } else if let Some(&rule) = by_folded_name.get(&folded(name).collect::<String>()) {
            // `num -> <num>` and `If -> if E then S` are built from the terminal.
            let is_in_own_rule = grammar.uses(terminal.into()).iter().any(|place| {
                grammar.owner(place.rule) == rule && (place.position() == 0 || !name.starts_with('<'))
            });
            let is_wanted = name.starts_with('<') || name.chars().count() > 2 && !analysis.is_reachable(rule);
            if is_wanted && !is_in_own_rule {
                variants += 1;
                edits.extend(replace_uses(document, terminal, &document.slice(document.name_range(rule))));
            }
        }
    }
    edits.sort_by_key(|edit| edit.range.start);
    // One such name is a slip, which `undefined` reports.
    let first = edits.first().filter(|_| variants > 1 || indexed > 0)?;
    let (word, rule) = (wording::code(&document.slice(first.range.clone())), wording::code(&first.text));
    let note =
        Note::new(first.range.clone(), format!("{word} is read as a terminal, not as the rule {rule}"));
    Some(note.fix("Write the names of the rules", || edits).accepting(document, "Keep the terminals"))
}
