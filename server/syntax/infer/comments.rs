//! Finds comments with a mark of their own: a sign after white space, and then words that are no symbols.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::convention::Convention;
use super::heads::{arrow_at, head_at, words};
use super::lines::Lines;
use crate::syntax::spelling::{is_name_character, is_space};
use crate::syntax::{TokenKind, scan};

pub fn hide_trailing(lines: &mut Lines<'_>) {
    let mut marks = FxHashSet::default();
    for line in 0..lines.heads.len() {
        let Some(comment) = trailing(lines, line, &marks).filter(|_| !lines.masked.lines[line].is_directive)
        else {
            continue;
        };
        let mark = mark_at(&lines.masked.source[comment.clone()]);
        if lines.is_quoting && mark.len() > 1 {
            marks.insert(mark);
        }
        if lines.is_quoting && lines.masked.text[comment.clone()].starts_with('#') {
            // That is llgram's own comment in EBNF.
            lines.masked.hide(comment, TokenKind::Comment);
        } else {
            lines.masked.hide_as(Convention::Comment, comment);
        }
    }
}

/// `marks` have started comments above, and need no words after them.
fn trailing(lines: &Lines<'_>, line: usize, marks: &FxHashSet<&str>) -> Option<Range<usize>> {
    let (text, body) = (&lines.masked.text, lines.body(line));
    let mut position = body.start;
    while let Some(first) = text[position..body.end].chars().next() {
        let before = &text[lines.masked.lines[line].range.start..position];
        let is_set_off = before.is_empty() || before.ends_with(is_space);
        let rest = &text[position..body.end];
        if position > body.start && (is_leader(rest) || is_far(before) && is_equation(lines, rest)) {
            return Some(position..body.end);
        }
        if is_set_off
            && !is_name_character(first)
            && !is_space(first)
            && (marks.contains(mark_at(&text[position..body.end]))
                || is_comment(lines, before, position..body.end))
        {
            return Some(position..body.end);
        }
        let literal =
            scan::literal(&text[position..body.end]).filter(|_| !before.ends_with(is_name_character));
        position += literal.unwrap_or(first.len_utf8());
    }
    None
}

/// The dashes that lead the eye to a remark in the margin.
fn is_leader(text: &str) -> bool {
    ["-----", "=====", "—————"].iter().any(|leader| text.starts_with(leader))
}

/// `E.value = T.value`, in the column of an attribute grammar.
fn is_equation(lines: &Lines<'_>, text: &str) -> bool {
    let Some((left, right)) = text.split_once('=') else { return false };
    let is_attribute = |word: &str| {
        word.split_once('.').is_some_and(|(rule, attribute)| {
            lines.names.contains(rule.trim_end_matches(char::is_numeric))
                && attribute.starts_with(char::is_alphabetic)
                && !lines.names.contains(attribute)
        })
    };
    let target = left.trim_end_matches([' ', ':']);
    text.starts_with(char::is_alphabetic)
        && !target.contains(is_space)
        && (is_attribute(target) || right.split_whitespace().next().is_some_and(is_attribute))
}

fn is_far(before: &str) -> bool {
    before.ends_with("  ") || before.ends_with('\t')
}

fn mark_at(text: &str) -> &str {
    &text[..scan::length_while(text, |next| !is_space(next) && !is_name_character(next))]
}

/// The less usual the mark, the more words it takes. `before` is the start of the line.
fn is_comment(lines: &Lines<'_>, before: &str, range: Range<usize>) -> bool {
    let rest = &lines.masked.text[range.clone()];
    let mark = mark_at(rest);
    let text = rest[mark.len()..].trim_start();
    let starts_line = before.trim().is_empty();
    let is_far = starts_line || is_far(before);
    let starts_with_word = text.starts_with(char::is_alphanumeric)
        && words(text).next().is_some_and(|first| !lines.names.contains(first));
    let min_words = match mark {
        // A file that quotes its terminals would quote these too.
        "--" | "---" | "##" | ";;" | "%%"
            if lines.is_quoting
                && (starts_with_word || is_far && !text.is_empty() && !text.starts_with('|')) =>
        {
            return true;
        }
        ";" if lines.is_quoting
            && starts_line
            && text.contains(' ')
            && lines.arrow == "="
            && !text.contains(" = ") =>
        {
            return true;
        }
        "--" | "#" | "##" | ";;" if lines.is_quoting => 1,
        "--" | "#" | "##" | ";;" => 3 - usize::from(is_far),
        ";" if text.ends_with(';')
            || head_at(&lines.masked.text, range, &lines.arrow).is_some_and(|head| head.is_main)
                && !starts_line =>
        {
            return false;
        }
        ";" | "%" | "!" if lines.is_quoting && rest[1..].starts_with(is_space) => {
            1 + usize::from(mark == ";" && !is_far)
        }
        _ if mark.contains(['|', '(', '[', '{', '<', '?', '"', '\'', '`', ',', '.']) => return false,
        _ if !is_far || arrow_at(mark, &lines.arrow).is_some_and(|(_, is_main)| is_main) => return false,
        // The first symbol of a rule may be far from its arrow.
        _ if arrow_at(before.split_whitespace().next_back().unwrap_or_default(), &lines.arrow).is_some()
            && !matches!(mark, ";" | "%" | "!") =>
        {
            return false;
        }
        _ => 3,
    };
    lines.is_sentence(text, min_words)
}
