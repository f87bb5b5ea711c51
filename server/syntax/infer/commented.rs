//! Finds a grammar that stands wholly in comments, as one does that was copied out of a program.

use std::ops::Range;

use super::convention::Convention;
use super::heads::{is_evident_arrow, vote};
use super::masked::Masked;
use crate::syntax::lexer::Lexer;
use crate::syntax::spelling::is_line_end;
use crate::syntax::{Dialect, TokenKind, scan};

const MIN_RULES: usize = 3;

/// Hides the marks of those comments, if the rest of the file has no rule with the same arrow.
pub fn uncover(masked: &mut Masked<'_>, plain: Dialect) {
    let source = masked.source;
    if !source.contains(['#', '/']) {
        return;
    }
    let (mut comments, mut outside) = (Vec::new(), String::new());
    for token in Lexer::new(source, plain) {
        match token.kind {
            TokenKind::Comment => comments.push(token.span.range()),
            _ => outside += &source[token.span],
        }
    }
    let lines_of = |comment: &Range<usize>| source[comment.clone()].split(is_line_end).map(str::trim);
    let rules: Vec<(&str, &str)> =
        comments.iter().flat_map(lines_of).filter_map(|line| Some((vote(line)?, line))).collect();
    let is_rule = |&&(arrow, line): &&(&str, &str)| is_evident_arrow(arrow) || line.contains(['|', '"']);
    let arrows: Vec<&str> = rules.iter().filter(is_rule).map(|(arrow, _)| *arrow).collect();
    let Some(&arrow) = arrows.get(arrows.len() / 2) else { return };
    let is_live = |line: &str| {
        vote(line.trim())
            .is_some_and(|other| other == arrow || is_evident_arrow(other) || other == plain.arrow)
    };
    if arrows.iter().filter(|&&other| other == arrow).count() < MIN_RULES
        || outside.split(is_line_end).any(is_live)
    {
        return;
    }
    let has_rule = |comment: &&Range<usize>| lines_of(comment).any(|line| vote(line) == Some(arrow));
    let marks: Vec<&str> =
        comments.iter().filter(has_rule).map(|comment| &source[comment.start..][..1]).collect();
    for comment in &comments {
        let (text, Range { start, end }) = (&source[comment.clone()], comment.clone());
        let starts_line = source[..start]
            .trim_end_matches([' ', '\t', '\u{feff}'])
            .chars()
            .next_back()
            .is_none_or(is_line_end);
        if text.ends_with("*/") && text.starts_with("/*") && has_rule(&comment) {
            masked.hide_as(Convention::Markup, start..start + 2);
            masked.hide_as(Convention::Markup, end - 2..end);
        } else if starts_line && !text.starts_with("/*") && marks.contains(&&text[..1]) {
            let length = scan::length_while(text, |sign| text.starts_with(sign));
            masked.hide_as(Convention::Markup, start..start + length);
        }
    }
}
