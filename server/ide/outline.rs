//! The structure of a file: what it defines, what can be folded, and how a selection grows.

use std::ops::Range;

use super::navigation::Target;
use crate::document::Document;
use crate::syntax::spelling::is_line_end;
use crate::syntax::{AlternativeNode, ItemRef, Span, TermNode, TokenKind};

/// A rule, or a token that `%token` declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    pub is_rule: bool,
    pub target: Target,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: Range<usize>,
    pub is_comment: bool,
}

pub fn entries(document: &Document) -> Vec<Entry> {
    let mut entries = Vec::new();
    for item in document.tree().items() {
        if let Some((name, target)) = item.rule_name().zip(Target::of_rule(item)) {
            entries.push(Entry { name: name.into(), is_rule: true, target });
            continue;
        }
        let declared: Vec<_> =
            document.occurrences_in(item).into_iter().filter(|found| found.is_definition).collect();
        for found in &declared {
            let whole = if declared.len() == 1 { item.range(item.span()) } else { found.range() };
            let target = Target { whole, name: found.range() };
            entries.push(Entry { name: found.written().into(), is_rule: false, target });
        }
    }
    entries
}

/// What follows the name, in short.
pub fn detail(document: &Document, entry: &Entry) -> String {
    symbols(document, entry.target.name.end..entry.target.whole.end)
}

/// The start of what is written at `range` within one item, on one line and without comments.
pub fn symbols(document: &Document, range: Range<usize>) -> String {
    const MAX_CHARACTERS: usize = 60;
    let Some(item) = document.tree().item_at(range.start) else { return String::new() };
    let first = item.tokens.partition_point(|token| item.range(token.span).end <= range.start);
    let mut text = String::new();
    for token in item.tokens[first..].iter().take_while(|token| item.range(token.span).end <= range.end) {
        if text.len() > MAX_CHARACTERS * char::MAX.len_utf8() {
            break;
        } else if !token.kind.is_trivia() {
            text.push_str(&item.text[token.span]);
        } else if !text.ends_with(' ') {
            text.push(' ');
        }
    }
    truncate(text.trim(), MAX_CHARACTERS)
}

pub fn truncate(text: &str, max_characters: usize) -> String {
    match text.char_indices().nth(max_characters) {
        Some((end, _)) => format!("{} …", text[..end].trim_end()),
        None => text.into(),
    }
}

/// Rules, groups, comments and runs of directives that span lines: by their start, the outer first.
pub fn folds(document: &Document) -> Vec<Fold> {
    let (mut folds, mut directives) = (Vec::new(), None::<Range<usize>>);
    let code = |range| Fold { range, is_comment: false };
    for item in document.tree().items() {
        let whole = item.range(item.span());
        if item.directive().is_some() && whole.start == item.start && directives.is_some() {
            directives = directives.map(|run| run.start..whole.end);
        } else {
            folds.extend(directives.map(code));
            directives = item.directive().map(|_| whole.clone());
        }
        folds.extend(
            comment_blocks(item).into_iter().map(|span| Fold { range: item.range(span), is_comment: true }),
        );
        if let Some(rule) = item.rule().filter(|_| item.text[item.span()].contains(is_line_end)) {
            let mut spans = vec![item.span()];
            collect_groups(&rule.alternatives, &mut spans);
            folds.extend(spans.into_iter().map(|span| code(item.range(span))));
        }
    }
    folds.extend(directives.map(code));
    folds.sort_by_key(|fold| fold.range.start);
    folds
}

/// The ranges around `offset`, each within the one before: the file, the rule, down to the token.
pub fn selections(document: &Document, offset: usize) -> Vec<Range<usize>> {
    let whole_file = 0..document.rope().len_bytes();
    let Some(item) = document.tree().item_at(offset) else { return vec![whole_file] };
    let token =
        item.token_at(offset).filter(|token| !matches!(token.kind, TokenKind::Space | TokenKind::Newline));
    let contains_cursor = |span: Span| {
        (item.range(span).start..=item.range(span).end).contains(&offset)
            && token.is_none_or(|token| token.span.end <= span.end && span.start <= token.span.start)
    };

    let mut spans = vec![item.span()];
    let mut alternatives = item.rule().map_or(&[][..], |rule| &rule.alternatives);
    while let Some((first, last)) = alternatives.first().zip(alternatives.last()) {
        spans.push(first.span.to(last.span));
        let Some(alternative) = alternatives.iter().find(|alternative| contains_cursor(alternative.span))
        else {
            break;
        };
        spans.push(alternative.span);
        let term = alternative.terms.iter().find(|term| contains_cursor(term.span()));
        let Some(TermNode::Group(group)) = term else { break };
        spans.push(group.span);
        alternatives = &group.alternatives;
    }
    spans.extend(token.map(|token| token.span));

    let within = spans
        .into_iter()
        .filter(|&span| !span.is_empty() && contains_cursor(span))
        .map(|span| item.range(span));
    let mut ranges: Vec<_> = [whole_file].into_iter().chain(within).collect();
    ranges.dedup();
    ranges
}

/// Comments that start their lines, with no blank line between them.
fn comment_blocks(item: ItemRef<'_>) -> Vec<Span> {
    let (mut blocks, mut line_ends, mut is_open) = (Vec::<Span>::new(), 1, false);
    for token in &item.tokens {
        match (token.kind, blocks.last_mut()) {
            (TokenKind::Space, _) => continue,
            (TokenKind::Newline, _) => {
                line_ends += 1;
                continue;
            }
            (kind, Some(block)) if kind.is_comment() && is_open && line_ends <= 1 => {
                *block = block.to(token.span)
            }
            (kind, _) if kind.is_comment() => {
                blocks.push(token.span);
                is_open = line_ends > 0;
            }
            _ => is_open = false,
        }
        line_ends = 0;
    }
    blocks
}

fn collect_groups(alternatives: &[AlternativeNode], spans: &mut Vec<Span>) {
    for term in alternatives.iter().flat_map(|alternative| &alternative.terms) {
        if let TermNode::Group(group) = term {
            spans.push(group.span);
            collect_groups(&group.alternatives, spans);
        }
    }
}
