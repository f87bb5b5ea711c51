//! Keeps the `%prefer` lines in step with the rules that now hold their conflicts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::Writer;
use crate::document::Document;
use crate::grammar::{Preference, RuleId, TerminalId};
use crate::rewrite::Rewrite;
use crate::syntax::{DirectiveKind, TextEdit};

/// A new preference goes beside the first old one on the same token, or takes its place.
pub fn edits(document: &Document, rewrite: &Rewrite, writer: &Writer) -> Vec<TextEdit> {
    let removed: FxHashSet<_> = rewrite.removed_preferences.iter().collect();
    let mut added = FxHashMap::<TerminalId, Vec<RuleId>>::default();
    for new in rewrite.added_preferences.iter() {
        added.entry(new.token).or_default().push(new.rule);
    }

    let mut edits = Vec::new();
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
    edits
}
