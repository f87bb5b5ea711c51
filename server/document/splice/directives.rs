//! Adds `%` lines, and keeps the `%prefer` lines in step with the rules that now hold their conflicts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::Writer;
use crate::document::Document;
use crate::grammar::{Preference, RuleId, TerminalId};
use crate::rewrite::Rewrite;
use crate::syntax::{DirectiveKind, ItemRef, TextEdit, plain_name};

/// Adds a `%` line above the first rule and its comment: after the last directive there, if there is one.
pub fn add_directive(document: &Document, line: &str) -> TextEdit {
    let tree = document.tree();
    let header = tree.items().take_while(|item| item.rule().is_none());
    let last_above = header.filter(|item| item.directive().is_some()).last();
    let newline = document.line_ending();
    match (last_above, tree.first_rule()) {
        (Some(item), _) if !item.text.ends_with(['\n', '\r']) => {
            TextEdit::insert(item.end(), format!("{newline}{line}{newline}"))
        }
        (Some(item), _) => TextEdit::insert(item.end(), format!("{line}{newline}")),
        (None, first) => TextEdit::insert(first.map_or(0, after_last_blank_line), format!("{line}{newline}")),
    }
}

/// Changes the argument of the `%lookahead` line that counts, or adds such a line.
pub fn set_lookahead(document: &Document, argument: &str) -> TextEdit {
    let directives = document.tree().directives().into_iter();
    let mut arguments = directives
        .filter_map(|item| Some(item.range(item.arguments_of(DirectiveKind::Lookahead).first()?.span)));
    match arguments.next_back() {
        Some(range) => TextEdit::replace(range, argument),
        None => add_directive(document, &format!("%lookahead {argument}")),
    }
}

/// The `%start` line for a start rule that was inferred. The rewritten rules might suggest another.
pub fn inferred_start(document: &Document) -> Option<String> {
    Some(format!("%start {}", plain_name(document.tree().inferred()?.start.as_ref()?)))
}

/// A new preference goes beside the first old one on the same token, or takes its place. The others get a
/// line for each rule.
pub fn edits(document: &Document, rewrite: &Rewrite, writer: &Writer) -> Vec<TextEdit> {
    let removed: FxHashSet<_> = rewrite.removed_preferences.iter().collect();
    let mut added = FxHashMap::<TerminalId, Vec<RuleId>>::default();
    for new in rewrite.added_preferences.iter() {
        added.entry(new.token).or_default().push(new.rule);
    }

    let mut edits = Vec::from_iter(inferred_start(document).map(|line| add_directive(document, &line)));
    edits.extend(rewrite.lookahead.map(|setting| set_lookahead(document, &setting.to_string())));
    for item in document
        .tree()
        .directives()
        .into_iter()
        .filter(|item| !item.arguments_of(DirectiveKind::Prefer).is_empty())
    {
        let occurrences = document.occurrences_in(item);
        let Some((head, tokens)) = occurrences.split_first() else { continue };
        let Some(rule) = head.symbol.nonterminal() else { continue };
        let (mut kept, mut new_lines) = (Vec::new(), Vec::new());
        for occurrence in tokens {
            let Some(token) = occurrence.symbol.terminal() else { continue };
            if !removed.contains(&Preference { rule, token }) {
                kept.push(occurrence.written());
            }
            let successors = added.remove(&token).into_iter().flatten();
            new_lines.extend(
                successors
                    .map(|successor| format!("%prefer {} {}", writer.name(successor), occurrence.written())),
            );
        }
        let range = item.range(item.span());
        let own_line = match kept.len() {
            count if count == tokens.len() && new_lines.is_empty() => continue,
            0 => None,
            count if count == tokens.len() => Some(document.slice(range.clone())),
            _ => Some(format!("%prefer {} {}", head.written(), kept.join(" "))),
        };
        let lines: Vec<_> = own_line.into_iter().chain(new_lines).collect();
        let leaves_a_blank_line = lines.is_empty() && document.slice(range.end..item.end()).trim().is_empty();
        let end = if leaves_a_blank_line { item.end() } else { range.end };
        edits.push(TextEdit::replace(range.start..end, lines.join(document.line_ending())));
    }
    let unplaced: Vec<_> =
        rewrite.added_preferences.iter().filter(|new| added.contains_key(&new.token)).collect();
    let line = |same_rule: &[&Preference]| {
        let tokens: Vec<_> = same_rule.iter().map(|new| writer.token(new.token)).collect();
        format!("%prefer {} {}", writer.name(same_rule[0].rule), tokens.join(" "))
    };
    let lines: Vec<_> = unplaced.chunk_by(|a, b| a.rule == b.rule).map(line).collect();
    if !lines.is_empty() {
        edits.push(add_directive(document, &lines.join(document.line_ending())));
    }
    edits
}

/// Where the comment of a rule begins, below any comment that heads the file.
fn after_last_blank_line(item: ItemRef<'_>) -> usize {
    use crate::syntax::TokenKind::{Newline, Space};
    let trivia = item.tokens.iter().take_while(|token| token.kind.is_trivia());
    let leading: Vec<_> = trivia.filter(|token| token.kind != Space).collect();
    let blank = leading.windows(2).rfind(|pair| pair[0].kind == Newline && pair[1].kind == Newline);
    blank.map_or(item.start, |pair| item.range(pair[1].span).end)
}
