//! Classifies the lines of a file: each starts a rule, continues one, or is no grammar.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::convention::Convention;
use super::heads::{self, Head};
use super::masked::{Masked, trimmed};
use super::{comments, headers, markup, prose};
use crate::syntax::guess::quotes_a_terminal;
use crate::syntax::spelling::{ARROWS, is_name_character, is_space};
use crate::syntax::{Span, Token, TokenKind, scan};

/// A file under one arrow, with all that is no grammar hidden.
#[derive(Clone)]
pub struct Lines<'a> {
    pub masked: Masked<'a>,
    pub arrow: String,
    pub heads: Vec<Option<Head>>,
    /// The names of the rules, as they are written.
    pub names: FxHashSet<&'a str>,
    /// The `;` or `.` that most rules end in.
    pub terminator: Option<&'static str>,
    /// Names stand alone on their lines and no line has a bar at either end, as in the C standard.
    pub is_list_layout: bool,
    /// Some rule quotes a terminal that textbook notation could write bare.
    pub is_quoting: bool,
}

impl<'a> Lines<'a> {
    pub fn classify(mut masked: Masked<'a>, arrow: &str) -> Self {
        hide_labels_of_alternatives(&mut masked, arrow);
        let mut heads = heads::find(&masked, arrow);
        markup::keep_code_blocks(&mut masked, &mut heads);
        let mut lines = Self::new(masked, arrow, heads);
        headers::drop_false_heads(&mut lines);
        markup::hide_wrappers(&mut lines.masked, &mut lines.heads);
        lines.collect_names();
        lines.is_quoting = lines.quotes_terminals();
        comments::hide_trailing(&mut lines);
        lines.terminator = lines.usual_terminator();
        lines.find_list_layout();
        prose::hide(&mut lines);
        lines.hide_set_punctuation();
        // Quotes in comments and prose no longer count.
        lines.is_quoting = lines.quotes_terminals();
        lines
    }

    /// The part of a line after its head or the arrow of a head above it.
    pub fn body(&self, line: usize) -> Range<usize> {
        let range = self.masked.content_range(line);
        let above = self.heads[..=line].iter().rev().take(8).flatten().next();
        trimmed(
            &self.masked.text,
            above.map_or(0, |head| head.arrow.end).clamp(range.start, range.end)..range.end,
        )
    }

    pub fn body_text(&self, line: usize) -> &str {
        &self.masked.text[self.body(line)]
    }

    fn new(masked: Masked<'a>, arrow: &str, heads: Vec<Option<Head>>) -> Self {
        let mut lines = Self {
            masked,
            arrow: arrow.into(),
            heads,
            names: FxHashSet::default(),
            terminator: None,
            is_list_layout: false,
            is_quoting: false,
        };
        lines.collect_names();
        lines
    }

    fn collect_names(&mut self) {
        self.names = self.heads.iter().flatten().map(|head| &self.masked.source[head.name.clone()]).collect();
    }

    pub fn head_lines(&self) -> impl Iterator<Item = (usize, &Head)> + Clone {
        self.heads.iter().enumerate().filter_map(|(line, head)| Some((line, head.as_ref()?)))
    }

    /// Whether the lines with the arrow `:` only explain or introduce the rules, which have a real arrow.
    pub fn has_legend(&self) -> bool {
        let names = |is_real: bool| -> FxHashSet<&str> {
            let heads = self
                .head_lines()
                .filter(|(_, head)| ARROWS.contains(&&self.masked.source[head.arrow.clone()]) == is_real);
            heads.map(|(_, head)| &self.masked.source[head.name.clone()]).collect()
        };
        let (rules, others) = (names(true), names(false));
        self.arrow == ":"
            && rules.len() > 2
            && (5 * others.len() < rules.len() || 2 * others.intersection(&rules).count() > others.len())
    }

    fn quotes_terminals(&self) -> bool {
        let in_rules = (0..self.heads.len()).filter(|&line| {
            self.heads[line].is_some()
                || self.masked.indentation(line) > 0
                || self.masked.content(line).starts_with('|')
        });
        in_rules.filter(|&line| !self.masked.lines[line].is_directive).any(|line| {
            let (body, mut position) = (self.body_text(line), 0);
            let has_quote = !body.is_ascii() || body.contains(['"', '\'', '`']);
            while let Some(first) = body[position..].chars().next().filter(|_| has_quote) {
                let rest = &body[position..];
                let literal = scan::literal(rest).or_else(|| scan::unusual_literal(rest));
                let token = |length| Token { kind: TokenKind::Literal, span: Span::new(0, length) };
                if literal.is_some_and(|length| {
                    rest[..length].chars().nth(2).is_some()
                        && !is_spaced_out(&rest[..length])
                        && quotes_a_terminal(token(length), rest)
                }) {
                    return true;
                }
                position += literal.or_else(|| heads::name_length(rest)).unwrap_or(first.len_utf8());
            }
            false
        })
    }

    /// Whether a text has at least `min_words` words, few signs, and few names of rules.
    pub fn is_sentence(&self, text: &str, min_words: usize) -> bool {
        let is_plain = |chunk: &&str| {
            let word = chunk.trim_end_matches(['.', ',', ':', '?', '!', ')']).trim_start_matches('(');
            word.starts_with(char::is_alphanumeric)
                && !word.contains(['_', '<', '"', '|', '='])
                && (word.len() < 2
                    || word != word.to_uppercase()
                    || !word.contains(char::is_alphabetic)
                    || word == "TODO")
        };
        let chunks = text.split_whitespace();
        let plain = chunks.clone().filter(is_plain).filter(|word| !self.names.contains(word)).count();
        let ideographs = text.chars().filter(|character| matches!(character, '一'..='鿿')).count();
        let is_chinese =
            ideographs >= 3 * min_words && !text.starts_with(['<', '＜', '|']) && !text.contains('|');
        let has_long_word = chunks.clone().any(|word| word.len() > 2);
        is_chinese
            || (plain >= min_words
                && has_long_word
                && 3 * plain >= 2 * chunks.count()
                && !text.contains(" | "))
    }

    fn usual_terminator(&self) -> Option<&'static str> {
        let starts: Vec<usize> = self.head_lines().map(|(line, _)| line).chain([self.heads.len()]).collect();
        [";", "."].into_iter().find(|terminator| {
            let ends = |line: usize| self.masked.content(line).ends_with(terminator);
            let is_terminated = |lines: &&[usize]| {
                let block = (lines[0]..lines[1])
                    .take_while(|&line| !self.masked.is_blank(line) && !self.masked.lines[line].ends_rule);
                let filled = |line: &usize| {
                    !self.masked.content(*line).is_empty() && !self.masked.lines[*line].is_directive
                };
                block.filter(filled).last().is_some_and(ends)
                    || (lines[0]..lines[1]).rfind(filled).is_some_and(ends)
            };
            let count = starts.windows(2).filter(is_terminated).count();
            count > 0 && 5 * count >= 4 * (starts.len() - 1)
        })
    }

    fn find_list_layout(&mut self) {
        let is_alone = |line: usize| matches!(self.body_text(line), "" | "one of" | "(one of)");
        let alone: Vec<usize> =
            self.head_lines().map(|(line, _)| line).filter(|&line| is_alone(line)).collect();
        let has_outer_bar = |line: &usize| {
            self.masked.content(*line).starts_with(['|', '｜'])
                || self.masked.content(*line).ends_with(['|', '｜'])
        };
        let with_bars = (0..self.heads.len()).filter(has_outer_bar).count();
        let is_followed = |line: &&usize| {
            self.heads.get(**line + 1).is_some_and(Option::is_none)
                && !self.masked.content(**line + 1).is_empty()
        };
        let lists = alone.iter().filter(is_followed).count();
        let is_arrow_below =
            self.head_lines().any(|(line, head)| head.arrow.start > self.masked.lines[line].range.end);
        let is_list_layout = self.terminator.is_none()
            && !is_arrow_below
            && 3 * lists >= 2 * self.head_lines().count()
            && lists > 20 * with_bars;
        if is_list_layout {
            let is_inside_list = |line: usize| line > 0 && !self.masked.is_blank(line - 1) && line > alone[0];
            let false_heads: Vec<usize> = self
                .head_lines()
                .map(|(line, _)| line)
                .filter(|&line| !is_alone(line) && is_inside_list(line))
                .collect();
            for line in false_heads {
                self.heads[line] = None;
            }
            self.is_list_layout = true;
            self.collect_names();
        }
    }

    /// The commas and the closing brace of `P = { S -> a, A -> b }`.
    fn hide_set_punctuation(&mut self) {
        let lines: Vec<usize> = self.head_lines().map(|(line, _)| line).collect();
        let Some((&last, others)) = lines.split_last() else { return };
        let ends_in_comma = |line: &usize| {
            self.body_text(*line).ends_with(',') && self.heads.get(line + 1).is_some_and(Option::is_some)
        };
        let mut marks = if others.iter().all(ends_in_comma) { others.to_vec() } else { Vec::new() };
        let before = &self.masked.source[..self.masked.content_range(lines[0]).start];
        let body = self.body_text(last);
        let is_set_open = before.matches('{').count() > before.matches('}').count();
        if is_set_open && body.ends_with('}') && body.matches('}').count() > body.matches('{').count() {
            marks.push(last);
        }
        for line in marks {
            let end = self.body(line).end;
            self.masked.hide_as(Convention::Markup, end - 1..end);
        }
    }
}

/// The `2.` of `2. | b` and `2. -> b`
fn hide_labels_of_alternatives(masked: &mut Masked<'_>, arrow: &str) {
    for line in 0..masked.lines.len() {
        let (start, content) = (masked.content_range(line).start, masked.content(line));
        let Some(length) = scan::label(content) else { continue };
        let rest = content[length..].trim_start_matches(is_space);
        if rest.starts_with('|') || heads::arrow_at(rest, arrow).is_some_and(|(_, is_main)| is_main) {
            masked.hide(start..start + length, TokenKind::Label);
        }
    }
}

/// `' id '`, whose quotes may be terminals themselves.
pub fn is_spaced_out(literal: &str) -> bool {
    let inside = literal.trim_matches(['\'', '"']);
    inside.starts_with(is_space)
        && inside.ends_with(is_space)
        && inside.contains(|next| is_name_character(next) || next == '|')
}
