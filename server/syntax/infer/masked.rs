//! A copy of the file in which each stage blanks out what it has found to be no grammar.
//!
//! Offsets stay those of the file. What is blanked comes back as trivia, so the tree loses nothing.

use std::cmp::Reverse;
use std::ops::Range;

use super::convention::{Convention, Finding};
use crate::syntax::spelling::{is_line_end, is_space};
use crate::syntax::{Span, Token, TokenKind, scan};

#[derive(Clone)]
pub struct Masked<'a> {
    pub source: &'a str,
    pub text: String,
    pub lines: Vec<Line>,
    pub findings: Vec<Finding>,
    trivia: Vec<Token>,
}

#[derive(Clone, Default)]
pub struct Line {
    /// Without the line end.
    pub range: Range<usize>,
    /// The number of the Markdown code block that holds it.
    pub code_block: Option<usize>,
    pub is_directive: bool,
    pub has_block_comment: bool,
    /// Prose, a ruler or a fence: no rule continues past it, except with a bar.
    pub ends_rule: bool,
}

impl<'a> Masked<'a> {
    pub fn new(source: &'a str) -> Self {
        let (mut lines, mut start) = (Vec::new(), 0);
        while start < source.len() {
            let end = start + scan::rest_of_line(&source[start..]);
            lines.push(Line { range: start..end, ..Line::default() });
            start = end + if source[end..].starts_with("\r\n") { 2 } else { 1 };
        }
        Self { source, text: source.into(), lines, findings: Vec::new(), trivia: Vec::new() }
    }

    /// What is left of a line, without the white space around it.
    pub fn content_range(&self, line: usize) -> Range<usize> {
        trimmed(&self.text, self.lines[line].range.clone())
    }

    pub fn content(&self, line: usize) -> &str {
        &self.text[self.content_range(line)]
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.range.start <= offset) - 1
    }

    /// Whether the line is blank in the file, and not just blanked.
    pub fn is_blank(&self, line: usize) -> bool {
        self.source[self.lines[line].range.clone()].trim_matches(|c| is_space(c) || c == '>').is_empty()
    }

    /// The column at which the content of a line starts.
    pub fn indentation(&self, line: usize) -> usize {
        const TAB_WIDTH: usize = 4;
        let before = &self.source[self.lines[line].range.start..self.content_range(line).start];
        before.chars().map(|character| if character == '\t' { TAB_WIDTH } else { 1 }).sum()
    }

    pub fn note(&mut self, convention: Convention, range: Range<usize>) {
        self.findings.push(Finding { convention, range });
    }

    /// Turns text into trivia of this kind.
    pub fn hide(&mut self, range: Range<usize>, kind: TokenKind) {
        let blank = |byte| if is_line_end(char::from(byte)) { char::from(byte) } else { ' ' };
        let blanks: String = self.text[range.clone()].bytes().map(blank).collect();
        self.text.replace_range(range.clone(), &blanks);
        self.trivia.push(Token { kind, span: Span::new(range.start, range.end) });
    }

    pub fn hide_as(&mut self, convention: Convention, range: Range<usize>) {
        let range = trimmed(&self.text, range);
        if !range.is_empty() {
            let kind = if convention == Convention::Markup { TokenKind::Label } else { TokenKind::Comment };
            self.hide(range.clone(), kind);
            self.note(convention, range);
        }
    }

    /// Makes a comment of a whole line.
    pub fn hide_line(&mut self, convention: Convention, line: usize) {
        self.lines[line].ends_rule |= matches!(convention, Convention::Prose | Convention::Markup);
        if !self.content(line).is_empty() {
            let Line { range, has_block_comment, .. } = self.lines[line].clone();
            let range = trimmed(if has_block_comment { &self.text } else { self.source }, range);
            self.hide(range.clone(), TokenKind::Comment);
            self.note(convention, range);
        }
    }

    /// The tokens of the whole file: `significant`, with trivia in all the gaps.
    pub fn with_trivia(&self, significant: Vec<Token>) -> Vec<Token> {
        let mut planned: Vec<Token> = significant.into_iter().chain(self.trivia.iter().copied()).collect();
        // An implied token has no length, and goes first. Of two others, the outer one wins.
        planned.sort_by_key(|token| (token.span.start, !token.span.is_empty(), Reverse(token.span.end)));
        let (mut tokens, mut done) = (Vec::with_capacity(2 * planned.len()), 0);
        for token in planned {
            if token.span.start as usize >= done {
                self.fill(done..token.span.start as usize, &mut tokens);
                tokens.push(token);
                done = token.span.end as usize;
            }
        }
        self.fill(done..self.source.len(), &mut tokens);
        tokens
    }

    /// Visible text in a gap is a sign that a pass has dropped, such as the `\` of `\+`.
    fn fill(&self, mut gap: Range<usize>, tokens: &mut Vec<Token>) {
        while let Some(first) = self.source[gap.clone()].chars().next() {
            let rest = &self.source[gap.clone()];
            let (kind, length) = match first {
                '\r' | '\n' => (TokenKind::Newline, 1 + usize::from(rest.starts_with("\r\n"))),
                _ if is_space(first) => (TokenKind::Space, scan::length_while(rest, is_space)),
                _ => (TokenKind::Label, scan::length_while(rest, |c| !is_space(c) && !is_line_end(c))),
            };
            tokens.push(Token { kind, span: Span::new(gap.start, gap.start + length) });
            gap.start += length;
        }
    }
}

/// `range` without the white space at its ends.
pub fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_start_matches(is_space).len();
    start..start + text[start..range.end].trim_end_matches(is_space).len()
}
