//! Writes rules in the author's spelling, with the separators of a model rule.
//!
//! It breaks a line only where the model or a comment does. The formatter wraps and indents the result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::WritingMode;
use super::annotations::AnnotationTexts;
use super::comments::{CommentTargets, Comments};
use super::file_style::FileStyle;
use super::written::{Gap, WrittenAlternative, WrittenRule};
use crate::document::Document;
use crate::grammar::{Group, Repetition, RuleId, Sequence, Symbol, Term, TerminalId};
use crate::rewrite::Rewrite;
use crate::rewrite::terms::symbols_in;
use crate::syntax::format::UNPLACED;
use crate::syntax::spelling::{is_empty_word, quote};
use crate::syntax::{AlternativeNode, ItemRef, TermNode, TokenKind};

pub struct Writer<'a> {
    pub targets: CommentTargets<'a>,
    style: &'a FileStyle<'a>,
    mode: WritingMode,
    line_ending: &'static str,
    spellings: FxHashMap<Symbol, String>,
    /// The groups that the author typed as a range, such as `'a'..'z'`.
    ranges: FxHashMap<Group, &'a str>,
    annotations: AnnotationTexts,
}

/// An alternative to write, and how it was typed if it did not change.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub sequence: &'a Sequence,
    pub typed: Option<&'a WrittenAlternative<'a>>,
}

/// One head and its alternatives.
pub struct Block<'b, 'a> {
    pub model: &'a WrittenRule<'a>,
    /// The name, the arrow, and what is between them.
    pub opening: String,
    pub entries: &'b [Entry<'a>],
    /// Whether this takes the place of the model, and so keeps its own comments.
    pub replaces_model: bool,
    /// Whether its arrow is in the same column as the model's, so that the model's indentation fits.
    pub is_aligned: bool,
}

impl<'a> Writer<'a> {
    pub fn new(
        document: &'a Document,
        rewrite: &Rewrite,
        style: &'a FileStyle<'a>,
        mode: WritingMode,
    ) -> Self {
        let spellings = spellings(document, rewrite, style, mode);
        Self {
            targets: CommentTargets::default(),
            style,
            mode,
            line_ending: document.line_ending(),
            spellings,
            ranges: ranges(document),
            annotations: AnnotationTexts::new(rewrite),
        }
    }

    pub fn name(&self, rule: RuleId) -> &str {
        &self.spellings[&rule.into()]
    }

    pub fn token(&self, token: TerminalId) -> &str {
        &self.spellings[&token.into()]
    }

    /// The text from the head on. Its first line is taken to follow the model's indent.
    pub fn block(&self, block: &Block<'_, 'a>) -> String {
        let Block { model, entries, .. } = *block;
        let mut output = Output { text: model.indent.clone(), line_ending: self.line_ending };
        let (none, comments_of) = (Comments::default(), |entry: &Entry| self.targets.of(entry.sequence));
        let own = |comments| if block.replaces_model { comments } else { &none };

        let gaps = self.gaps(block);
        let mut previous = own(&model.after_arrow);
        for (index, entry) in entries.iter().enumerate() {
            let comments = comments_of(entry).unwrap_or(&none);
            let mut above = &comments.above[..];
            let gap = &gaps[index];
            if index == 0 {
                if gap.next_line.is_none() {
                    for comment in std::mem::take(&mut above).iter() {
                        output.comment_line(comment, &model.indent);
                    }
                }
                output.text.push_str(&block.opening);
            }
            output.gap(previous, gap, above);
            match entry.typed {
                Some(typed) => output.text.push_str(typed.text),
                None => {
                    self.sequence(&mut output, entry.sequence);
                    output.text += self.annotations.after(entry.sequence);
                }
            }
            let is_blank =
                entry.typed.map_or(entry.sequence.is_empty() && self.style.empty.is_empty(), |typed| {
                    typed.text.is_empty()
                });
            if is_blank && output.text.ends_with(' ') {
                output.text.pop();
            }
            previous = comments;
        }
        let mut last = previous.clone();
        let closing = own(&model.closing_comments);
        let after = Comments { above: Vec::new(), after: closing.after.clone() };
        last.above.clear();
        last.absorb(&after);
        output.close(&last, &gaps[entries.len()], &closing.above, &model.indent);
        output.text.split_off(model.indent.len())
    }

    /// The gap before each alternative, and the one before the terminator.
    fn gaps(&self, &Block { model, entries, is_aligned, .. }: &Block<'_, 'a>) -> Vec<Gap> {
        let needs_a_break = |(index, entry): (usize, &Entry)| {
            self.targets.of(entry.sequence).is_some_and(|comments| {
                (index > 0 && !comments.above.is_empty())
                    || (index + 1 < entries.len() && comments.ends_the_line())
            })
        };
        let must_stack = entries.iter().enumerate().any(needs_a_break);
        let later = &model.alternatives[1..];
        let stacks =
            must_stack || later.iter().map(|typed| &typed.gap).chain([&model.closing]).any(Gap::breaks);
        let usual = match later.iter().find(|typed| typed.gap.breaks() == stacks) {
            Some(typed) => Gap { has_blank_line: false, ..typed.gap.clone() },
            None if stacks => Gap { next_line: Some(format!("{UNPLACED}| ")), ..Gap::default() },
            None if model.before_arrow.is_empty() && model.alternatives[0].gap.same_line.is_empty() => {
                Gap::beside("|")
            }
            None => Gap::beside(" | "),
        };
        let mut gaps = vec![model.alternatives[0].gap.clone()];
        for entry in &entries[1..] {
            let typed =
                entry.typed.filter(|&typed| later.as_ptr_range().contains(&std::ptr::from_ref(typed)));
            gaps.push(
                typed
                    .map(|typed| &typed.gap)
                    .filter(|gap| gap.breaks() || !must_stack)
                    .unwrap_or(&usual)
                    .clone(),
            );
        }
        let is_one_line =
            matches!(entries, [only] if !only.sequence.iter().any(|term| self.targets.any_within(term)));
        gaps.push(match (self.style.before_a_close_terminator, &model.closing.next_line) {
            (Some(space), Some(terminator))
                if is_one_line && !model.arrow_gap.breaks() && model.closing_comments.above.is_empty() =>
            {
                Gap::beside(&format!("{space}{}", terminator.trim_start()))
            }
            _ => model.closing.clone(),
        });
        for line in gaps.iter_mut().filter_map(|gap| gap.next_line.as_mut()).filter(|_| !is_aligned) {
            *line = format!("{UNPLACED}{}", line.trim_start());
        }
        gaps
    }

    fn sequence(&self, output: &mut Output, sequence: &[Term]) {
        if !sequence.iter().any(|term| self.targets.any_within(term)) {
            return output.text.push_str(&self.flat(sequence));
        }
        for (index, term) in sequence.iter().enumerate() {
            if index > 0 {
                output.text += if self.style.has_commas { ", " } else { " " };
                if sequence[index - 1..=index].iter().all(|term| self.targets.any_within(term)) {
                    output.text.pop();
                    output.text.extend([self.line_ending, UNPLACED]);
                }
            }
            match term {
                Term::Group(group) if self.targets.any_within(term) => {
                    output.text += self.annotations.before(term);
                    self.commented_group(output, group);
                }
                _ => output.text += &self.flat_term(term),
            }
        }
    }

    /// A line for each alternative, so that each has room for its comments.
    fn commented_group(&self, output: &mut Output, group: &Group) {
        let ((opening, closing), none) = (self.brackets(group.repetition), Comments::default());
        let mut previous = &none;
        for (index, sequence) in group.alternatives.iter().enumerate() {
            let comments = self.targets.of(sequence).unwrap_or(&none);
            if index == 0 && comments.above.is_empty() {
                output.text += opening;
            } else {
                output.text.truncate(output.text.trim_end_matches(' ').len());
                let sign = if index == 0 { opening } else { "| " };
                output.gap(
                    previous,
                    &Gap { next_line: Some(format!("{UNPLACED}{sign}")), ..Gap::default() },
                    &comments.above,
                );
            }
            self.sequence(output, sequence);
            previous = comments;
        }
        output.comments_after(previous);
        if previous.ends_the_line() {
            output.text.extend([self.line_ending, UNPLACED]);
        }
        output.text += closing;
    }

    fn flat(&self, sequence: &[Term]) -> String {
        let separator = match self.mode {
            WritingMode::RunTogether => "",
            _ if self.style.has_commas => ", ",
            _ => " ",
        };
        match sequence {
            [] => self.style.empty.into(),
            [term @ Term::Symbol(symbol @ Symbol::Terminal(_))] if is_empty_word(&self.spellings[symbol]) => {
                format!("{}{}", self.annotations.before(term), quote(&self.spellings[symbol]))
            }
            _ => sequence.iter().map(|term| self.flat_term(term)).collect::<Vec<_>>().join(separator),
        }
    }

    fn flat_term(&self, term: &Term) -> String {
        format!("{}{}", self.annotations.before(term), self.unlabelled_term(term))
    }

    fn unlabelled_term(&self, term: &Term) -> String {
        let group = match term {
            Term::Symbol(symbol) => return self.spellings[symbol].clone(),
            Term::Group(group) => group,
        };
        if let Some(&range) = self.ranges.get(group) {
            return range.into();
        }
        let (opening, closing) = self.brackets(group.repetition);
        let body =
            group.alternatives.iter().map(|sequence| self.flat(sequence)).collect::<Vec<_>>().join(" | ");
        let is_one_symbol =
            matches!(&group.alternatives[..], [only] if matches!(only[..], [Term::Symbol(_)]));
        let takes_an_operator = !self.style.is_textbook
            || (body.len() > 1 && body.chars().all(|letter| letter.is_ascii_alphabetic()));
        if is_one_symbol && takes_an_operator && closing.len() > 1 {
            return body + group.repetition.operator();
        }
        let padding = if self.style.pads_brackets { " " } else { "" };
        format!("{opening}{padding}{body}{padding}{closing}")
    }

    fn brackets(&self, repetition: Repetition) -> (&'static str, &'static str) {
        match repetition {
            Repetition::Optional if self.style.brackets_options => ("[", "]"),
            Repetition::ZeroOrMore if self.style.braces_loops => ("{", "}"),
            Repetition::Once => ("(", ")"),
            Repetition::Optional => ("(", ")?"),
            Repetition::ZeroOrMore => ("(", ")*"),
            Repetition::OneOrMore => ("(", ")+"),
        }
    }
}

struct Output {
    text: String,
    line_ending: &'static str,
}

impl Output {
    fn comment_line(&mut self, comment: &str, margin: &str) {
        self.text.extend([comment, self.line_ending, margin]);
    }

    fn comments_after(&mut self, comments: &Comments) {
        self.text.extend(comments.after.iter().flat_map(|&(space, comment)| [space, comment]));
    }

    fn gap(&mut self, previous: &Comments, gap: &Gap, above: &[&str]) {
        let Some(next_line) = &gap.next_line else {
            self.comments_after(previous);
            return self.text.push_str(&gap.same_line);
        };
        self.text.push_str(&gap.same_line);
        self.comments_after(previous);
        let (margin, signs) = next_line.split_at(next_line.len() - next_line.trim_start().len());
        self.text.push_str(self.line_ending);
        if gap.has_blank_line {
            self.text.push_str(self.line_ending);
        }
        self.text.push_str(margin);
        for comment in above.iter() {
            self.comment_line(comment, margin);
        }
        self.text.push_str(signs);
    }

    /// `last.above` holds the comments for which the last line had no room.
    fn close(&mut self, last: &Comments, closing: &Gap, above: &[&str], indent: &str) {
        if closing.next_line.is_some() {
            return self.gap(last, closing, &[&last.above, above].concat());
        }
        self.text.push_str(&closing.same_line);
        self.comments_after(last);
        for comment in &last.above {
            self.text.extend([self.line_ending, indent, comment]);
        }
    }
}

/// Each symbol of a rewrite as it is typed in the changed rules, or else somewhere in the file.
fn spellings(
    document: &Document,
    rewrite: &Rewrite,
    style: &FileStyle,
    mode: WritingMode,
) -> FxHashMap<Symbol, String> {
    let grammar = document.grammar();
    let primed = |name: &str| name.replace('\'', style.prime.encode_utf8(&mut [0; 4]));
    let mut spellings: FxHashMap<Symbol, _> =
        rewrite.added.iter().map(|rule| (rule.id.into(), primed(&rule.name))).collect();
    let mut read = FxHashSet::default();
    let mut learn = |spellings: &mut FxHashMap<_, String>, rule| {
        let items = read.insert(rule).then(|| document.definitions(rule)).into_iter().flatten();
        for occurrence in items.flat_map(|item| document.occurrences_in(item)) {
            spellings.entry(occurrence.symbol).or_insert_with(|| occurrence.written().into());
        }
    };
    for (rule, _) in rewrite.changed.iter() {
        learn(&mut spellings, *rule);
    }
    let preferred = rewrite.added_preferences.iter().flat_map(|new| [new.rule.into(), new.token.into()]);
    for symbol in rewrite.definitions().flat_map(|(_, choice)| symbols_in(choice)).chain(preferred) {
        if !spellings.contains_key(&symbol) {
            let user = grammar.uses(symbol).iter().map(|place| grammar.owner(place.rule)).min();
            if let Some(rule) = symbol.nonterminal().or(user) {
                learn(&mut spellings, rule);
            }
            let unwritten = || {
                symbol
                    .terminal()
                    .map_or_else(|| grammar.label(symbol).into(), |token| document.spelling(token))
            };
            spellings.entry(symbol).or_insert_with(unwritten);
        }
    }
    if mode == WritingMode::Quoted {
        let is_sign = |spelling: &&mut String| {
            matches!(spelling.as_str(), "(" | ")" | "[" | "]" | "{" | "}" | ";" | ".")
        };
        for spelling in spellings.values_mut().filter(is_sign) {
            *spelling = quote(spelling);
        }
    }
    spellings
}

fn ranges(document: &Document) -> FxHashMap<Group, &str> {
    let mut ranges = FxHashMap::default();
    for item in
        document.tree().items().filter(|item| item.tokens.iter().any(|token| token.kind == TokenKind::Range))
    {
        let mut pending: Vec<_> = item.item.rule().into_iter().flat_map(|rule| &rule.alternatives).collect();
        while let Some(alternative) = pending.pop() {
            for term in &alternative.terms {
                let TermNode::Group(group) = term else { continue };
                match group.alternatives.iter().map(|member| range_member(document, item, member)).collect() {
                    Some(alternatives) => {
                        ranges.insert(
                            Group { alternatives, repetition: group.repetition },
                            &item.item.text[group.span],
                        );
                    }
                    None => pending.extend(&group.alternatives),
                }
            }
        }
    }
    ranges
}

fn range_member(document: &Document, item: ItemRef, member: &AlternativeNode) -> Option<Sequence> {
    let [TermNode::Symbol(token)] = member.terms[..] else { return None };
    let symbol = document.symbol(item, token).filter(|_| matches!(token.kind, TokenKind::Character(_)))?;
    Some(vec![Term::Symbol(symbol)])
}
