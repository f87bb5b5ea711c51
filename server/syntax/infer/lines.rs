//! Classifies the lines of a file: each starts a rule, continues one, or is no grammar.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::convention::Convention;
use super::heads::{self, Head, NO_ARROW, contains_word, is_evident_arrow, words};
use super::markup;
use super::masked::{Masked, trimmed};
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
        let unwrapped = {
            let mut trial = Self::new(masked, arrow, heads);
            trial.drop_false_heads();
            markup::hide_wrappers(&mut trial.masked, &mut trial.heads);
            trial
        };
        let mut lines = Self::new(unwrapped.masked, arrow, unwrapped.heads);
        lines.is_quoting = lines.quotes_terminals();
        lines.hide_trailing_comments();
        lines.terminator = lines.usual_terminator();
        lines.find_list_layout();
        lines.hide_prose();
        lines.hide_set_punctuation();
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

    fn head_lines(&self) -> impl Iterator<Item = (usize, &Head)> + Clone {
        self.heads.iter().enumerate().filter_map(|(line, head)| Some((line, head.as_ref()?)))
    }

    /// Drops the heads of lines such as `Terminals: a b` and `Start = S`, and those of continuation lines.
    fn drop_false_heads(&mut self) {
        let text = &self.masked.text;
        let bodies = heads::bodies(&self.masked, &self.heads);
        let used: FxHashSet<&str> = words(&bodies).collect();
        let main_names: FxHashSet<&str> = self
            .head_lines()
            .filter(|(_, head)| head.is_main)
            .map(|(_, head)| &text[head.name.clone()])
            .collect();
        let has_header = self
            .head_lines()
            .any(|(line, head)| !used.contains(&text[head.name.clone()]) && self.lists_symbols(line, head));
        let angled = self.names.iter().filter(|name| name.starts_with('<')).count();
        let last_main = self.head_lines().filter(|(_, head)| head.is_main).last().map_or(0, |(line, _)| line);
        let (mut continuations, mut prose) = (Vec::new(), Vec::new());
        let mut above: Option<usize> = None;
        for (line, head) in self.head_lines() {
            let (name, body) = (&text[head.name.clone()], self.body_text(line));
            let is_used =
                used.contains(name) || scan::name(name) != Some(name.len()) && contains_word(&bodies, name);
            let uses_rule = words(body).any(|word| self.names.contains(word));
            let previous =
                (0..line).rev().map(|line| self.masked.content(line)).find(|content| !content.is_empty());
            let is_continuation = above.is_some_and(|above| {
                let is_indented = self.masked.indentation(line) > self.masked.indentation(above)
                    && !self.masked.is_blank(line - 1);
                is_indented
                    || previous
                        .is_some_and(|previous| previous.ends_with('|') && !self.masked.is_blank(line - 1))
            });
            let is_rule = if head.is_main {
                let is_header = (!is_used || self.arrow == NO_ARROW) && self.lists_symbols(line, head);
                let names_start = has_header && self.names.contains(body.trim_matches(['{', '}', ' ']));
                let next = (line + 1..self.heads.len()).find(|&next| !self.masked.content(next).is_empty());
                let is_title = matches!(body, "" | "{")
                    && next.is_some_and(|next| self.heads[next].as_ref().is_some_and(|next| next.is_main))
                    && above.is_none();
                let is_sentence = self.is_sentence(body, 5) && !uses_rule && !name.starts_with('<');
                let is_idle = self.arrow == NO_ARROW && !uses_rule;
                let is_odd_one =
                    self.arrow == NO_ARROW && !name.starts_with('<') && 10 * angled >= 9 * self.names.len();
                let is_weak = !ARROWS.contains(&&text[head.arrow.clone()]);
                !(is_weak
                    && (is_header
                        || is_odd_one
                        || (!is_used && (names_start || is_title || is_sentence || is_idle))))
            } else {
                let is_like_rule = body.contains(['|', '"']) && uses_rule
                    || name.starts_with(['<', '＜'])
                    || is_evident_arrow(&text[head.arrow.clone()]) && uses_rule && !main_names.contains(name);
                let is_set = body.starts_with('{') && body.contains(',') && !body.contains(['"', '\'']);
                let is_among_rules = above.is_some()
                    && line < last_main
                    && uses_rule
                    && words(body).nth(1).is_some()
                    && !self.is_sentence(body, 3)
                    && !main_names.contains(name);
                !is_continuation
                    && !is_set
                    && (is_like_rule
                        || is_among_rules
                        || is_used && !main_names.contains(name) && name.len() > 1)
            };
            match is_rule {
                true => above = Some(line),
                false if is_continuation && !head.is_main => continuations.push(line),
                false => prose.push(line),
            }
        }
        for &line in continuations.iter().chain(&prose) {
            self.heads[line] = None;
        }
        // In the layout of the C standard, `default : statement` is an alternative.
        let has_lone_heads = 2 * self.head_lines().filter(|&(line, _)| self.body(line).is_empty()).count()
            > self.head_lines().count();
        for line in prose {
            if !has_lone_heads
                || above.is_none_or(|last| line > last)
                || self.heads[..line].iter().rev().all(Option::is_none)
            {
                self.masked.hide_line(Convention::Prose, line);
            }
        }
    }

    /// Whether the line is a header that lists the terminals or the nonterminals.
    fn lists_symbols(&self, line: usize, head: &Head) -> bool {
        const TITLES: [&str; 9] =
            ["terminal", "termina", "variab", "variav", "alphabet", "alfabet", "tokens", "symbols", "终结"];
        let (name, body) = (self.masked.text[head.name.clone()].to_lowercase(), self.body_text(line));
        let has_title = TITLES.iter().any(|title| name.contains(title))
            && (name.ends_with(['s', 't', 'o', 'i']) || !name.is_ascii())
            && !name.contains("list");
        let is_set = body.starts_with('{')
            && body.ends_with('}')
            && body.contains(',')
            && !body.contains(['"', '\''])
            && name.chars().count() <= 2;
        let listed = || words(body).filter(|word| self.names.contains(word)).collect::<FxHashSet<_>>().len();
        let lists_all = self.arrow == NO_ARROW
            && self.names.len() > 3
            && listed() + 2 >= self.names.len()
            && listed() == words(body).count();
        (has_title && !body.contains(" | ") && !body.is_empty() && !body.ends_with(['*', '+']) || is_set)
            || lists_all
    }

    fn quotes_terminals(&self) -> bool {
        let in_rules = (0..self.heads.len()).filter(|&line| {
            self.heads[line].is_some()
                || self.masked.indentation(line) > 0
                || self.masked.content(line).starts_with('|')
        });
        in_rules.filter(|&line| !self.masked.lines[line].is_directive).any(|line| {
            let (body, mut position) = (self.body_text(line), 0);
            while let Some(first) = body[position..].chars().next() {
                let rest = &body[position..];
                let literal = scan::literal(rest).or_else(|| scan::unusual_literal(rest));
                let token = |length| Token { kind: TokenKind::Literal, span: Span::new(0, length) };
                if literal.is_some_and(|length| {
                    rest[..length].chars().nth(2).is_some() && quotes_a_terminal(token(length), rest)
                }) {
                    return true;
                }
                position += literal.or_else(|| heads::name_length(rest)).unwrap_or(first.len_utf8());
            }
            false
        })
    }

    /// A sign after white space starts a comment if the rest of its line reads as words, not as symbols.
    fn hide_trailing_comments(&mut self) {
        for line in 0..self.heads.len() {
            if !self.masked.lines[line].is_directive
                && let Some(comment) = self.trailing_comment(line, self.is_quoting)
            {
                match self.masked.text[comment.clone()].starts_with('#') && self.is_quoting {
                    true => self.masked.hide(comment, TokenKind::Comment),
                    false => self.masked.hide_as(Convention::Comment, comment),
                }
            }
        }
    }

    fn trailing_comment(&self, line: usize, is_quoting: bool) -> Option<Range<usize>> {
        let (text, body) = (&self.masked.text, self.body(line));
        let mut position = body.start;
        while position < body.end {
            let rest = &text[position..body.end];
            let first = rest.chars().next()?;
            let before = &text[self.masked.lines[line].range.start..position];
            let is_set_off = before.is_empty() || before.ends_with(is_space);
            if is_set_off && !is_name_character(first) && !is_space(first) {
                let sign =
                    &rest[..scan::length_while(rest, |next| !is_space(next) && !is_name_character(next))];
                let after = rest[sign.len()..].trim_start();
                let starts_line = before.trim().is_empty();
                let is_far = starts_line || before.ends_with("  ") || before.ends_with('\t');
                let is_comment = match sign {
                    "--" | "---" | "##" | ";;" | "%%" if is_quoting => true,
                    "--" | "#" | "##" | ";;" => {
                        self.is_sentence(after, if is_far { 2 } else { 3 })
                            || is_quoting && self.is_sentence(after, 1)
                    }
                    ";" | "%" | "!" if is_quoting => {
                        self.is_sentence(after, if is_far || sign != ";" { 1 } else { 2 })
                            && heads::head_at(text, position..body.end, &self.arrow).is_none()
                            && !after.ends_with(';')
                            && rest[1..].starts_with(is_space)
                    }
                    _ => {
                        is_far
                            && !sign.contains(['|', '(', '[', '{', '<', '?', '"', '\'', '`', ',', '.'])
                            && heads::arrow_at(sign, &self.arrow).is_none_or(|(_, is_main)| !is_main)
                            && (starts_line || position > body.start || matches!(sign, ";" | "%" | "!"))
                            && self.is_sentence(after, 3)
                    }
                };
                if is_comment {
                    return Some(position..body.end);
                }
            }
            position += scan::literal(rest)
                .filter(|_| !before.ends_with(is_name_character))
                .unwrap_or(first.len_utf8());
        }
        None
    }

    /// Whether a text has at least `min_words` words, few signs, and few names of rules.
    pub fn is_sentence(&self, text: &str, min_words: usize) -> bool {
        let is_plain = |chunk: &&str| {
            let word = chunk.trim_end_matches(['.', ',', ':', '?', '!', ')']).trim_start_matches('(');
            word.starts_with(char::is_alphanumeric)
                && !word.contains(['_', '<', '"', '|'])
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

    fn hide_prose(&mut self) {
        let last_head = self.heads.iter().rposition(Option::is_some).unwrap_or(0);
        // The head of the rule that may go on, and its last line so far.
        let mut open: Option<(usize, usize)> = None;
        let (mut has_rule, mut is_after_blank) = (false, false);
        for line in 0..self.heads.len() {
            if self.masked.lines[line].ends_rule || self.masked.lines[line].is_directive {
                open = None;
            }
            if self.masked.content(line).is_empty() || self.masked.lines[line].is_directive {
                is_after_blank |= self.masked.is_blank(line);
                continue;
            }
            let content = self.masked.content(line);
            let is_table_row = open.is_none() && content.len() > 1 && content.ends_with('|');
            let adds_alternative = content.starts_with(['|', '｜']) && !is_table_row
                || heads::arrow_at(content, &self.arrow).is_some_and(|(_, is_main)| {
                    is_main && (open.is_some() || !has_rule) && self.arrow != ">" && self.arrow != "-"
                });
            if self.heads[line].is_some() {
                (open, has_rule) = (Some((line, line)), true);
            } else if adds_alternative
                || open.is_some_and(|(head, last)| {
                    self.continues(line, head, last, is_after_blank, line > last_head)
                })
            {
                open = Some((open.map_or(line, |(head, _)| head), line));
            } else if !self.is_broken_rule(content) {
                self.masked.hide_line(Convention::Prose, line);
                open = None;
            }
            is_after_blank = false;
        }
    }

    /// Whether `line` belongs to the rule that runs from the line `head` to the line `last`.
    fn continues(
        &self,
        line: usize,
        head: usize,
        last: usize,
        is_after_blank: bool,
        is_trailer: bool,
    ) -> bool {
        let (content, above) = (self.masked.content(line), self.body_text(last));
        let is_indented = self.masked.indentation(line) > self.masked.indentation(head);
        let has_symbols = content.contains(['|', '"', '\'', '<', '＜'])
            || words(content).any(|word| self.names.contains(word));
        if let Some(terminator) = self.terminator {
            if above.ends_with(terminator) && !above.ends_with("..") {
                return is_indented && !is_after_blank && has_symbols && !self.is_sentence(content, 3);
            }
            if !is_after_blank || content.ends_with(terminator) && !self.is_sentence(content, 4) {
                return true;
            }
        }
        if is_after_blank {
            return (is_indented || above.is_empty() || above.ends_with('|'))
                && has_symbols
                && !self.is_sentence(content, 3);
        }
        if above.is_empty()
            || above.ends_with(['|', '｜', '(', '['])
                && (is_indented
                    || has_symbols
                    || !content.eq_ignore_ascii_case("end") && !self.is_sentence(content, 3))
        {
            return true;
        }
        if self.is_list_layout {
            return self.masked.indentation(line) >= self.masked.indentation(last);
        }
        if is_indented {
            return !self.is_sentence(content, 6);
        }
        let is_closing = content.split_whitespace().nth(1).is_none()
            && is_trailer
            && !content.starts_with([';', '.', ')', ']']);
        let lacks_arrow = words(content).next().is_some_and(|first| {
            content.starts_with(first)
                && content.len() > first.len()
                && contains_word(above, first)
                && !self.is_sentence(content, 4)
        });
        !is_closing
            && (lacks_arrow
                || content.len() == 1
                || has_symbols && !self.is_sentence(content, 3) && !content.contains(','))
    }

    /// Whether a line outside any rule was meant as one, so that skipping it would hide a mistake.
    fn is_broken_rule(&self, content: &str) -> bool {
        let arrow = ARROWS.iter().filter_map(|arrow| content.find(arrow)).min();
        let has_short_left = arrow.is_some_and(|arrow| {
            content[..arrow].split_whitespace().count() <= 2
                && content[..arrow].chars().all(|c| is_name_character(c) || is_space(c) || "<>'".contains(c))
        });
        let starts_with_name = heads::name_length(content).is_some();
        let is_terminated =
            self.terminator == Some(";") && content.ends_with(';') && content.contains(['\'', '"', '|']);
        (has_short_left && ARROWS.contains(&self.arrow.as_str()) && !self.is_sentence(content, 5))
            || (starts_with_name && is_terminated)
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
