//! One item of a rule as it was typed: its alternatives, the white space between them, its comments.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::comments::Comments;
use crate::document::Document;
use crate::grammar::{RuleId, Sequence, Term};
use crate::syntax::spelling::is_line_end;
use crate::syntax::{AlternativeNode, ItemRef, Span, TermNode, Token, TokenKind};

pub struct WrittenRule<'a> {
    pub item: ItemRef<'a>,
    /// From the head to the last token or comment.
    pub range: Range<usize>,
    /// White space as wide as what stands before the head on its line.
    pub indent: String,
    pub head: &'a str,
    /// Between the head and the arrow, comments included.
    pub before_arrow: &'a str,
    /// The same without its comments.
    pub arrow_gap: Gap,
    pub arrow: &'a str,
    /// The comments after the arrow, if the first alternative is on a later line.
    pub after_arrow: Comments<'a>,
    pub alternatives: Vec<WrittenAlternative<'a>>,
    /// From the last alternative to the terminator, if there is one.
    pub closing: Gap,
    /// The comments that belong to no one alternative.
    pub closing_comments: Comments<'a>,
}

pub struct WrittenAlternative<'a> {
    pub sequence: Sequence,
    pub text: &'a str,
    /// What leads up to it, with the bar.
    pub gap: Gap,
    pub comments: Comments<'a>,
    /// The comments within `text`, each with the innermost alternative that it is about.
    pub inner_comments: Vec<(Sequence, Comments<'a>)>,
}

/// White space and signs, without comments.
#[derive(Clone, Debug, Default)]
pub struct Gap {
    pub same_line: String,
    /// What opens the next line, if the gap holds a line break.
    pub next_line: Option<String>,
    pub has_blank_line: bool,
}

/// The items of a rule, in file order.
pub fn items_of(document: &Document, rule: RuleId) -> Vec<WrittenRule<'_>> {
    let mut sequences = document.grammar().definition(rule).into_iter();
    document.definitions(rule).filter_map(|item| WrittenRule::read(document, item, &mut sequences)).collect()
}

/// White space that takes the room of `text`.
fn blanked(text: &str) -> String {
    let blank = |character: char| {
        if character == '\t' { "\t".into() } else { " ".repeat(character.width().unwrap_or(0)) }
    };
    text.chars().map(blank).collect()
}

impl Gap {
    pub fn beside(text: &str) -> Self {
        Self { same_line: text.into(), ..Self::default() }
    }

    pub fn breaks(&self) -> bool {
        self.next_line.is_some()
    }
}

impl<'a> WrittenRule<'a> {
    /// Whether the rule is on one line, from its first alternative on.
    pub fn is_one_line(&self) -> bool {
        let gaps = self.alternatives[1..].iter().map(|alternative| &alternative.gap);
        !gaps.chain([&self.closing]).any(Gap::breaks)
            && !self.alternatives.iter().any(|alternative| alternative.text.contains(is_line_end))
    }

    /// The comments right above the rule, and where in the item the first of their lines starts. A comment at
    /// the top of the file is about the file.
    pub fn leading_comments(&self) -> (usize, Vec<&'a str>) {
        let (item, mut start) = (self.item.item, self.text_above().len());
        let (mut comments, mut line) = (Vec::new(), Vec::new());
        let above =
            item.tokens.iter().take_while(|token| (token.span.end as usize) < self.text_above().len());
        for token in above.collect::<Vec<_>>().into_iter().rev() {
            match token.kind {
                TokenKind::Newline if line.is_empty() => break,
                TokenKind::Newline => {
                    comments.append(&mut line);
                    start = token.span.end as usize;
                }
                TokenKind::Comment => line.push(&item.text[token.span]),
                _ => {}
            }
        }
        if !line.is_empty() {
            if self.item.start == 0 {
                return (self.text_above().len(), Vec::new());
            }
            comments.append(&mut line);
            start = 0;
        }
        comments.reverse();
        (start, comments)
    }

    /// The text of the item above the line of its head.
    pub fn text_above(&self) -> &'a str {
        let before = &self.item.item.text[..self.range.start - self.item.start];
        &before[..before.rfind(is_line_end).map_or(0, |end| end + 1)]
    }

    fn read(
        document: &'a Document,
        item: ItemRef<'a>,
        sequences: &mut impl Iterator<Item = Sequence>,
    ) -> Option<Self> {
        let (node, reader) = (item.item.rule()?, Reader { document, item });
        let text = &*item.item.text;
        let last = item.tokens.iter().rfind(|token| !token.kind.is_trivia() || token.kind.is_comment())?;
        let range = item.range(node.head.span.to(last.span));

        let mut alternatives: Vec<WrittenAlternative> = Vec::new();
        let mut after_arrow = Comments::default();
        let mut done = node.arrow.end;
        for (alternative, sequence) in node.alternatives.iter().zip(sequences) {
            let span = reader.with_leading_comments(alternative);
            let span = alternative.annotations.last().map_or(span, |last| span.to(last.span()));
            let (mut gap, Comments { above, after }) = reader.gap(Span { start: done, end: span.start });
            if span.is_empty() {
                // So that the gap can lead up to something.
                gap.next_line.as_mut().unwrap_or(&mut gap.same_line).push(' ');
            }
            alternatives.last_mut().map_or(&mut after_arrow, |last| &mut last.comments).after = after;
            let inner_comments = reader.inner_comments(alternative, &sequence, span);
            let comments = Comments { above, after: Vec::new() };
            alternatives.push(WrittenAlternative {
                sequence,
                text: &text[span],
                gap,
                comments,
                inner_comments,
            });
            done = span.end;
        }
        let (mut closing, closing_comments) = reader.gap(Span { start: done, end: last.span.end });
        closing.same_line.truncate(closing.same_line.trim_end().len());
        for line in closing.next_line.iter_mut() {
            line.truncate(line.trim_end().len());
        }

        let between = Span { start: node.head.span.end, end: node.arrow.start };
        let mut rule = Self {
            item,
            indent: reader.indent(range.start),
            range,
            head: &text[node.head.span],
            before_arrow: &text[between],
            arrow_gap: reader.gap(between).0,
            arrow: &text[node.arrow],
            after_arrow,
            alternatives,
            closing,
            closing_comments,
        };
        // At the end of one line of several alternatives, a comment is about them all.
        let has_other_comments =
            || rule.alternatives.iter().any(|alternative| !alternative.comments.after.is_empty());
        let ends_blank = rule.alternatives.last()?.text.is_empty();
        if rule.alternatives.len() == 1 || ends_blank || !rule.is_one_line() || has_other_comments() {
            rule.alternatives.last_mut()?.comments.after = std::mem::take(&mut rule.closing_comments.after);
        }
        Some(rule)
    }
}

struct Reader<'a> {
    document: &'a Document,
    item: ItemRef<'a>,
}

impl<'a> Reader<'a> {
    fn tokens(&self, span: Span) -> &'a [Token] {
        let index = |offset| self.item.tokens.partition_point(|token| token.span.start < offset);
        &self.item.item.tokens[index(span.start)..index(span.end)]
    }

    fn text(&self, token: &Token) -> &'a str {
        &self.item.item.text[token.span]
    }

    fn indent(&self, offset: usize) -> String {
        const MAX_WIDTH: usize = 80;
        let rope = self.document.rope();
        let line_start = rope.line_to_byte(rope.byte_to_line(offset));
        let is_near = offset - line_start <= MAX_WIDTH && line_start >= self.item.start;
        if is_near { blanked(&self.document.slice(line_start..offset)) } else { String::new() }
    }

    /// `| /* like this */ x`
    fn with_leading_comments(&self, alternative: &AlternativeNode) -> Span {
        let before = self.tokens(Span { start: alternative.separator.end, end: alternative.span.start });
        let on_its_line = before.iter().rev().take_while(|token| token.kind != TokenKind::Newline);
        on_its_line
            .filter(|token| token.kind.is_comment())
            .last()
            .map_or(alternative.span, |first| first.span.to(alternative.span))
    }

    /// Comments on the first line come after what precedes the gap, and the others above what follows.
    fn gap(&self, span: Span) -> (Gap, Comments<'a>) {
        let (mut gap, mut comments) = (Gap::default(), Comments::default());
        let tokens = self.tokens(span);
        let mut line_is_blank = false;
        for (index, token) in tokens.iter().enumerate() {
            let is_on_first_line = gap.next_line.is_none();
            let line = gap.next_line.as_mut().unwrap_or(&mut gap.same_line);
            match token.kind {
                TokenKind::Newline => {
                    line.truncate(line.trim_end().len());
                    // A sign on a line of its own moves up, so that it is not lost.
                    let signs = gap.next_line.replace(String::new()).unwrap_or_default();
                    if !signs.is_empty() {
                        gap.same_line.push_str(&format!(" {}", signs.trim_start()));
                    }
                    gap.has_blank_line |= std::mem::replace(&mut line_is_blank, true);
                }
                kind if kind.is_comment() => {
                    line_is_blank = false;
                    let space = tokens[..index]
                        .last()
                        .filter(|space| space.kind == TokenKind::Space)
                        .map(|space| self.text(space));
                    line.truncate(
                        line.len() - space.filter(|space| line.ends_with(space)).map_or(0, str::len),
                    );
                    if is_on_first_line || !line.is_empty() {
                        comments.after.push((space.unwrap_or(" "), self.text(token)));
                    } else {
                        comments.above.push(self.text(token));
                    }
                }
                TokenKind::Label => line.push_str(&blanked(self.text(token))),
                kind => {
                    line_is_blank &= kind == TokenKind::Space;
                    line.push_str(self.text(token));
                }
            }
        }
        (gap, comments)
    }

    fn inner_comments(
        &self,
        node: &'a AlternativeNode,
        sequence: &Sequence,
        span: Span,
    ) -> Vec<(Sequence, Comments<'a>)> {
        let tokens = self.tokens(span);
        if !tokens.iter().any(|token| token.kind.is_comment()) {
            return Vec::new();
        }
        let mut owners = Vec::new();
        self.collect_owners(node, sequence, sequence, &mut owners);
        let (mut found, mut starts_line) = (Vec::new(), false);
        for token in tokens {
            if token.kind.is_comment() {
                let next = owners.partition_point(|(start, _)| *start < token.span.start);
                let owner =
                    owners.get(if starts_line { next } else { next.saturating_sub(1) }).or(owners.last());
                let mut comments = Comments::default();
                match starts_line {
                    true => comments.above.push(self.text(token)),
                    false => comments.after.push((" ", self.text(token))),
                }
                found.push((owner.map_or(sequence, |(_, owner)| owner).clone(), comments));
            } else if token.kind != TokenKind::Space {
                starts_line = token.kind == TokenKind::Newline;
            }
        }
        found
    }

    /// Where each symbol starts, and the innermost alternative of a real choice that holds it.
    fn collect_owners<'s>(
        &self,
        node: &'a AlternativeNode,
        sequence: &'s Sequence,
        owner: &'s Sequence,
        owners: &mut Vec<(u32, &'s Sequence)>,
    ) {
        for pair in self.document.meaningful_terms(self.item, node).into_iter().zip(sequence) {
            let (TermNode::Group(written), Term::Group(group)) = pair else {
                owners.push((pair.0.span().start, owner));
                continue;
            };
            for (node, inner) in written.alternatives.iter().zip(&group.alternatives) {
                self.collect_owners(
                    node,
                    inner,
                    if group.alternatives.len() > 1 { inner } else { owner },
                    owners,
                );
            }
        }
    }
}
