//! One file: its text, tree, grammar and analysis, kept in step, and the map from grammar back to text.

mod annotations;
mod directives;
mod lexer;
mod lowering;
mod occurrences;
mod source_map;
pub mod splice;
mod typos;

pub use occurrences::Occurrence;
pub use source_map::ChoiceSource;

use std::ops::Range;
use std::sync::OnceLock;

use ropey::Rope;

use crate::analysis::Analysis;
use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::syntax::encoding::{Encoding, is_binary};
use crate::syntax::foreign::{Foreign, Format, SAMPLE_LENGTH};
use crate::syntax::format::format;
use crate::syntax::{ItemRef, SyntaxTree, TextEdit};
use lowering::{Lowering, Update};
use typos::Typos;

pub const MAX_FILE_LENGTH: usize = 32 << 20;

#[derive(Clone, Debug)]
pub struct Document {
    rope: Rope,
    encoding: Encoding,
    refusal: Option<Refusal>,
    tree: SyntaxTree,
    lowering: Lowering,
    analysis: Analysis,
    typos: Typos,
    revision: u64,
    /// Kept until the next edit, because editors ask for it whenever the cursor moves.
    make_ll1_will_do: OnceLock<bool>,
}

/// Why a text is not read at all. Its tree and its grammar are then empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    TooLong,
    Binary,
    Foreign(Foreign),
}

/// The work that an edit caused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Work {
    pub bytes_parsed: usize,
    /// The rules, helpers included, that the analysis was told about.
    pub rules_changed: usize,
}

impl Document {
    /// In a new document, ids count up in file order and results depend on the text alone.
    pub fn new(text: &str) -> Self {
        Self::read(Rope::from_str(text), Some(text))
    }

    /// For work on another thread: a rope is cheap to clone.
    pub fn from_rope(rope: Rope) -> Self {
        Self::read(rope, None)
    }

    /// Records how the file was saved.
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Replaces the bytes at `range`, which must lie on character boundaries.
    pub fn edit(&mut self, range: Range<usize>, text: &str) -> Work {
        let characters = self.rope.byte_to_char(range.start)..self.rope.byte_to_char(range.end);
        self.rope.remove(characters.clone());
        self.rope.insert(characters.start, text);
        self.make_ll1_will_do.take();

        let may_be_refused = range.start < SAMPLE_LENGTH || self.rope.len_bytes() > MAX_FILE_LENGTH;
        let is_refused = self.refusal.is_some() || (may_be_refused && refusal(&self.rope).is_some());
        let Some(reparse) = (!is_refused).then(|| self.tree.edit(range, text)).flatten() else {
            // The old state goes first, so that the two are never in memory together.
            let old = std::mem::replace(self, Self::new(""));
            let (rope, encoding, revision) = (old.rope.clone(), old.encoding, old.revision + 1);
            drop(old);
            *self = Self { encoding, revision, ..Self::from_rope(rope) };
            let rules_changed = self.grammar().rule_capacity();
            return Work { bytes_parsed: self.rope.len_bytes(), rules_changed };
        };

        let rules_changed = match self.lowering.update(&self.tree, &reparse) {
            Update::Nothing => return Work { bytes_parsed: reparse.parsed, rules_changed: 0 },
            Update::Changed(changes) => {
                self.analysis.update(&self.lowering.grammar, &changes);
                self.typos.update(&self.lowering.grammar, &changes);
                changes.rules.len()
            }
            Update::StartOver => {
                self.lowering = Lowering::new(&self.tree);
                self.analysis = Analysis::new(self.grammar());
                self.typos = Typos::new(self.grammar());
                self.grammar().rule_capacity()
            }
        };
        self.revision += 1;
        Work { bytes_parsed: reparse.parsed, rules_changed }
    }

    pub fn rope(&self) -> &Rope {
        &self.rope
    }

    pub fn text(&self) -> String {
        String::from(&self.rope)
    }

    pub fn slice(&self, range: Range<usize>) -> String {
        self.rope.byte_slice(range).into()
    }

    /// The line and the column of an offset, in characters, both from 1.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let line = self.rope.byte_to_line(offset);
        (line + 1, self.rope.byte_to_char(offset) - self.rope.line_to_char(line) + 1)
    }

    /// The line end that the first line has.
    pub fn line_ending(&self) -> &'static str {
        let first = self.rope.line(0);
        let mut backwards = first.bytes_at(first.len_bytes()).reversed();
        match (backwards.next(), backwards.next()) {
            (Some(b'\n'), Some(b'\r')) => "\r\n",
            (Some(b'\r'), _) => "\r",
            _ => "\n",
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn refusal(&self) -> Option<Refusal> {
        self.refusal
    }

    /// The tool that the file is written for, if it does not read as llgram's notation.
    pub fn other_format(&self) -> Option<Format> {
        (self.tree.error_count() > 0 && self.tree.declared_notation().is_none())
            .then(|| Format::recognise(&sample(&self.rope)))?
    }

    /// The edits that lay out the file. A grammar for another tool is left as it is.
    pub fn format(&self, width: usize) -> Vec<TextEdit> {
        if self.other_format().is_some() { Vec::new() } else { format(&self.tree, width) }
    }

    pub fn tree(&self) -> &SyntaxTree {
        &self.tree
    }

    pub fn grammar(&self) -> &Grammar {
        &self.lowering.grammar
    }

    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// Stays the same across edits that change neither the productions nor a directive.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The items that define a named rule, or the owner of a helper, in file order.
    pub fn definitions(
        &self,
        rule: RuleId,
    ) -> impl DoubleEndedIterator<Item = ItemRef<'_>> + ExactSizeIterator {
        self.lowering.definitions[self.grammar().owner(rule)].iter().map(|&id| self.tree.item(id))
    }

    /// Whether a syntax error leaves the meaning of this rule in doubt.
    pub fn is_broken(&self, rule: RuleId) -> bool {
        self.definitions(rule).any(|item| !item.errors.is_empty())
    }

    /// The named rules with a choice that lists one alternative twice, in no set order.
    pub fn rules_with_duplicates(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.lowering.with_duplicates.iter().copied()
    }

    /// Whether the file has a `%token` line that names a token.
    pub fn declares_tokens(&self) -> bool {
        self.lowering.declarations.has_token_line
    }

    /// False only if no rule writes this terminal as a bare name.
    pub fn may_stand_bare(&self, terminal: TerminalId) -> bool {
        self.lowering.bare_terminals.contains(&terminal)
    }

    /// The terminals that are one typo away from a rule's name, each with those rules, in no set order.
    pub fn typos(&self) -> &[(TerminalId, Vec<RuleId>)] {
        self.typos.found()
    }

    fn read(rope: Rope, text: Option<&str>) -> Self {
        let refusal = refusal(&rope);
        let tree = match text {
            _ if refusal.is_some() => SyntaxTree::parse(""),
            Some(text) => SyntaxTree::parse(text),
            None => SyntaxTree::parse(&String::from(&rope)),
        };
        let lowering = Lowering::new(&tree);
        let (analysis, typos) = (Analysis::new(&lowering.grammar), Typos::new(&lowering.grammar));
        let (encoding, revision, make_ll1_will_do) = Default::default();
        Self { rope, encoding, refusal, tree, lowering, analysis, typos, revision, make_ll1_will_do }
    }
}

fn sample(rope: &Rope) -> String {
    String::from(rope.slice(..rope.byte_to_char(rope.len_bytes().min(SAMPLE_LENGTH))))
}

fn refusal(rope: &Rope) -> Option<Refusal> {
    let sample = sample(rope);
    let foreign = Foreign::recognise(&sample).map(Refusal::Foreign);
    let too_long = (rope.len_bytes() > MAX_FILE_LENGTH).then_some(Refusal::TooLong);
    is_binary(&sample).then_some(Refusal::Binary).or(foreign).or(too_long)
}
