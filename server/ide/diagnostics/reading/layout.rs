//! Doubts about which alternatives a rule has: a bar that may be missing, and one that may be too many.

use std::ops::Range;

use super::note::{Note, quote_all, replace_all};
use crate::document::Document;
use crate::grammar::{RuleId, Symbol};
use crate::ide::wording;
use crate::syntax::infer::ALWAYS_INFERRED_UP_TO;
use crate::syntax::spelling::is_line_end;
use crate::syntax::{AlternativeNode, ItemRef, TermNode, TextEdit, TokenKind};

pub fn notes(document: &Document) -> Vec<Note<'_>> {
    // These look at every rule, which only a short file can afford after each edit.
    if document.rope().len_bytes() > ALWAYS_INFERRED_UP_TO {
        return Vec::new();
    }
    let notes =
        [missing_bars(document), spare_bars(document), bar_for_operator(document), second_version(document)];
    notes.into_iter().flatten().collect()
}

/// An indented line that continues a rule, in a file where no line starts or ends in a bar, or in a rule
/// whose other alternatives start in that same column.
fn missing_bars(document: &Document) -> Option<Note<'_>> {
    const FULL_LINE: usize = 72;
    let text = document.text();
    let arrow = document.tree().dialect().arrow;
    let has_outer_bar = text
        .split(is_line_end)
        .map(str::trim)
        .any(|line| line.starts_with('|') || line.ends_with('|') || line.starts_with(arrow));
    let (mut starts, mut full_lines) = (Vec::new(), 0);
    for (item, _, alternative) in alternatives(document) {
        let rule = item.item.rule()?;
        let column = |offset: usize| document.line_and_column(offset).1;
        let starts_line = |offset: usize| text[..offset].trim_end_matches([' ', '\t']).ends_with(is_line_end);
        let is_among_alternatives = |offset: usize| {
            let starts = rule.alternatives.iter().map(|other| item.range(other.span).start);
            starts.filter(|&start| starts_line(start) && column(start) == column(offset)).nth(1).is_some()
        };
        for pair in alternative.terms.windows(2) {
            let (previous, next) = (item.range(pair[0].span()), item.range(pair[1].span()));
            let is_second_part = matches!(
                text[next.clone()].trim_matches(['\'', '"']).to_lowercase().as_str(),
                "else" | "then" | "do" | "end" | "}" | "{"
            );
            let is_unfinished = matches!(text[previous.clone()].trim_matches(['\'', '"']), "=" | "," | "(");
            let first = item.range(alternative.terms[0].span());
            let starts_alike =
                rule.alternatives.len() > 1 && starts_line(first.start) && text[first] == text[next.clone()];
            if text[previous.end..next.start].contains(is_line_end)
                && column(next.start) > 1
                && !is_second_part
                && !is_unfinished
                && (!has_outer_bar && rule.terminator.is_none()
                    || column(previous.end) <= FULL_LINE
                        && (starts_alike || is_among_alternatives(next.start)))
            {
                let is_group = matches!(pair[1], TermNode::Group(_));
                full_lines += usize::from(column(previous.end) > FULL_LINE || is_group);
                starts.push(next);
            }
        }
    }
    let note = Note::new(
        starts.first()?.clone(),
        "no `|` comes before this line, so it continues the alternative above",
    );
    let is_wrapped = 2 * full_lines > starts.len();
    let with_bars = move || starts.iter().map(|start| TextEdit::insert(start.start, "| ")).collect();
    Some(
        note.accepting(document, "Keep the lines together")
            .fix("Make each such line an alternative", with_bars)
            .last_is_likelier_if(!is_wrapped),
    )
}

/// An empty alternative with nothing written in it, where that looks like a matter of layout.
fn spare_bars(document: &Document) -> Option<Note<'_>> {
    const MIN_ALPHABET: usize = 8;
    let is_spelled = |(item, _, alternative): (ItemRef<'_>, usize, &AlternativeNode)| {
        !alternative.span.is_empty()
            && alternative.terms.len() <= 1
            && document.meaningful_terms(item, alternative).is_empty()
    };
    let spells_empty = alternatives(document).any(is_spelled);
    let (mut bars, mut gaps): (Vec<Range<usize>>, Vec<Range<usize>>) = Default::default();
    let mut is_layout = false;
    for (item, index, alternative) in
        alternatives(document).filter(|(_, _, alternative)| alternative.span.is_empty())
    {
        let siblings = &item.item.rule()?.alternatives;
        let next = siblings.get(index + 1).map(|next| next.separator);
        let end = next.map_or(item.text.len() as u32, |next| next.start);
        let inside = item
            .tokens
            .iter()
            .filter(|token| token.span.start >= alternative.span.end && token.span.end <= end);
        let (has_comment, has_line_end) = (
            inside.clone().any(|token| token.kind.is_comment()),
            inside.clone().any(|token| token.kind == TokenKind::Newline),
        );
        let bar =
            [Some(alternative.separator), next].into_iter().flatten().find(|&span| &item.text[span] == "|");
        let ends_line_of_symbols =
            index > 0 && !item.text[siblings[index - 1].span.to(alternative.separator)].contains(is_line_end);
        let is_between_lines =
            has_line_end && next.is_some() && (ends_line_of_symbols || index == 0 && siblings.len() > 2);
        let others = || siblings.iter().filter(|other| !other.span.is_empty());
        let is_character = |other: &AlternativeNode| item.text[other.span].chars().count() == 1;
        let is_in_alphabet = others().count() >= MIN_ALPHABET && others().all(is_character);
        let is_recursive = |other: &AlternativeNode| {
            let own = document.rule_of(item).map(Symbol::Nonterminal);
            other
                .terms
                .iter()
                .any(|term| matches!(term, TermNode::Symbol(token) if document.symbol(item, *token) == own))
        };
        let is_odd = (spells_empty || is_between_lines || is_in_alphabet) && !has_comment;
        // The only base case of a rule is meant, however it is laid out.
        if let Some(bar) = bar.filter(|_| is_odd && item.errors.is_empty() && !others().all(is_recursive)) {
            is_layout |= is_between_lines || is_in_alphabet || has_line_end && next.is_some();
            bars.push(item.range(bar));
            gaps.push(item.range(alternative.span));
        }
    }
    let note = Note::new(
        bars.first()?.clone(),
        "this bar adds an empty alternative, though nothing is written there",
    );
    bars.dedup();
    let note = note.fix("Write `ε` in each such alternative", || replace_all(gaps, " ε "));
    Some(note.fix("Remove each such bar", || replace_all(bars, " ")).last_is_likelier_if(is_layout))
}

/// `or -> or | and | and`, where the first bar is the operator that the rule is about.
fn bar_for_operator(document: &Document) -> Option<Note<'_>> {
    let mut bars = Vec::new();
    for item in document.tree().items() {
        let Some(rule) = item.item.rule().filter(|rule| item.text[rule.head.span].len() > 2) else {
            continue;
        };
        let texts: Vec<&str> =
            rule.alternatives.iter().map(|alternative| &item.text[alternative.span]).collect();
        let name = &item.text[rule.head.span];
        let is_operand = |text: &str| {
            text == name || !text.is_empty() && texts.iter().filter(|&&other| other == text).count() == 2
        };
        let joins = |[left, right]: [&str; 2]| left == name && is_operand(right);
        let operator = (1..texts.len()).find(|&index| joins([texts[index - 1], texts[index]]));
        let bar = operator.map(|index| rule.alternatives[index].separator);
        bars.extend(bar.filter(|&bar| &item.text[bar] == "|").map(|bar| item.range(bar)));
    }
    let note =
        Note::new(bars.first()?.clone(), "this bar parts two alternatives, one of which is the rule itself");
    let note = note.help("if it is an operator of your language, write `'|'`");
    Some(
        note.fix("Quote it, as a terminal", || quote_all(document, bars)).accepting(document, "Keep the bar"),
    )
}

/// A grammar that is written out twice, as before and after a rewrite.
fn second_version(document: &Document) -> Option<Note<'_>> {
    let mut rules: Vec<(ItemRef<'_>, RuleId)> =
        document.tree().items().filter_map(|item| Some((item, document.rule_of(item)?))).collect();
    rules.iter().any(|(item, _)| item.rule().is_some_and(|rule| rule.alternatives.len() > 1)).then_some(())?;
    rules.dedup_by_key(|(_, rule)| *rule);
    let start = *document.grammar().starts().first()?;
    let mut heads = (0..rules.len()).filter(|&index| rules[index].1 == start);
    let (first, second) = (heads.next()?, heads.next()?);
    let (earlier, later) = (&rules[first..second], &rules[second..]);
    let repeated = earlier.iter().filter(|(_, rule)| later.iter().any(|(_, other)| other == rule)).count();
    (repeated > 1 && 3 * repeated >= earlier.len() && earlier.len() > 2).then_some(())?;
    let message = format!(
        "{} and {} are defined above too, so each has the alternatives of both places",
        wording::code(document.grammar().name(start)),
        wording::counted(repeated - 1, "more rule"),
    );
    let head = later[0].0.range(later[0].0.rule()?.head.span);
    let note =
        Note::new(head, message).help("if these are two versions of a grammar, give each a file of its own");
    Some(note.accepting(document, "Keep them together"))
}

/// The outermost alternatives of all rules, each with its index in its item.
fn alternatives(document: &Document) -> impl Iterator<Item = (ItemRef<'_>, usize, &AlternativeNode)> {
    document.tree().items().flat_map(|item| {
        let alternatives = item.item.rule().into_iter().flat_map(|rule| &rule.alternatives);
        alternatives.enumerate().map(move |(index, alternative)| (item, index, alternative))
    })
}
