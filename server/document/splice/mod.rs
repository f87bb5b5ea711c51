//! A rewritten grammar as edits of the text.
//!
//! Alternatives that did not change stay as they were typed. New text takes the style of the file, each
//! comment goes with its alternative, and the formatter places the new text. The result is read back
//! before it is handed out: a text that would mean something else is never returned.

mod annotations;
mod comments;
mod directives;
mod edits;
mod file_style;
mod placement;
mod read_back;
mod writer;
mod written;

pub use directives::{add_directive, set_lookahead};

use super::Document;
use crate::common::{Budget, Cancellation, parallel};
use crate::grammar::RuleId;
use crate::rewrite::{
    Forecast, Form, Naming, Pin, Progress, Refusal, Request, Rewrite, Source, Stage, make_ll1_will_do,
};
use crate::syntax::{Notation, SyntaxTree, TextEdit, TokenKind};
use file_style::FileStyle;

/// A rewrite, and the edits that make it.
#[derive(Clone, Debug, Default)]
pub struct Splice {
    pub edits: Vec<TextEdit>,
    pub rewrite: Rewrite,
}

/// One step of a rewrite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepText {
    pub description: String,
    /// The whole file after the step. Of a long rewrite, only the first steps and the last one have it.
    pub text: Option<String>,
}

impl Document {
    pub fn rewrite(
        &self,
        request: &Request,
        cancellation: &Cancellation,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Splice, Refusal> {
        let rewrite = self.with_source(|source| request.run(source, cancellation, progress))?;
        progress(Progress { stage: Stage::Writing, done: 0, total: 1 });
        self.splice(rewrite, Items::Kept)
    }

    /// [`Self::rewrite`], and its steps, each with the file as it is after that step.
    pub fn rewrite_steps(
        &self,
        request: &Request,
        cancellation: &Cancellation,
    ) -> Result<(Splice, Vec<StepText>), Refusal> {
        const MAX_TEXTS: usize = 30;
        let (rewrite, earlier) =
            self.with_source(|source| request.run_in_steps(source, cancellation, MAX_TEXTS))?;
        let Splice { edits, rewrite } = self.splice(rewrite, Items::Kept)?;
        let (old, count) = (self.text(), rewrite.steps.len());
        let text_of =
            |partial| Some(TextEdit::apply_all(&self.splice(partial, Items::Kept).ok()?.edits, &old));
        let mut earlier = parallel::map(earlier, text_of).into_iter();
        let step = |(description, number)| {
            let whole =
                || (number == count || number <= MAX_TEXTS).then(|| TextEdit::apply_all(&edits, &old));
            StepText { description, text: earlier.next().unwrap_or_else(whole) }
        };
        let steps = rewrite.steps.iter().cloned().zip(1..).map(step).collect();
        Ok((Splice { edits, rewrite }, steps))
    }

    /// Whether [`Request::MakeLl1`] finishes quickly, and grows the grammar by less than half.
    pub fn make_ll1_will_do(&self) -> bool {
        /// Enough for a grammar of a few hundred rules, and a few milliseconds.
        const STEPS: u64 = 100_000;
        *self.make_ll1_will_do.get_or_init(|| {
            let mut budget = Budget::new(STEPS, &Cancellation::default());
            self.with_source(|source| make_ll1_will_do(source, &mut budget))
        })
    }

    pub fn forecast(&self, budget: &mut Budget) -> Forecast {
        self.with_source(|source| Forecast::new(source, budget))
    }

    /// Gathers the scattered rules of one name into the first of them.
    pub fn merge(&self, rule: RuleId) -> Result<Splice, Refusal> {
        if let Some(pin) = self.pin(rule) {
            return Err(Refusal::Pinned(self.grammar().name(rule).into(), pin));
        }
        let changed = vec![(rule, self.grammar().definition(rule))];
        self.splice(Rewrite { changed, ..Rewrite::default() }, Items::Merged)
    }

    /// What new rules look like in this file's notation.
    pub fn form(&self) -> Form {
        match self.tree.dialect().notation {
            Notation::Textbook => Form::Plain,
            Notation::Ebnf => Form::Ebnf,
        }
    }

    /// Why no rewrite may touch a rule, if so.
    pub fn pin(&self, rule: RuleId) -> Option<Pin> {
        let mut tokens = self
            .definitions(rule)
            .flat_map(|item| item.item.tokens.iter().skip_while(|token| token.kind != TokenKind::Head));
        let has_action = tokens.any(|token| token.kind == TokenKind::Action);
        self.is_broken(rule).then_some(Pin::SyntaxError).or(has_action.then_some(Pin::Action))
    }

    fn with_source<T>(&self, work: impl FnOnce(Source) -> T) -> T {
        work(Source {
            grammar: self.grammar(),
            analysis: self.analysis(),
            form: self.form(),
            naming: if self.form() == Form::Plain { Naming::Primes } else { Naming::Words },
            writes_plus: FileStyle::of(self).writes_plus(),
            pin: &|rule| self.pin(rule),
        })
    }

    fn splice(&self, mut rewrite: Rewrite, items: Items) -> Result<Splice, Refusal> {
        if rewrite.is_empty() {
            return Ok(Splice { edits: Vec::new(), rewrite });
        }
        if let Some(line) = directives::inferred_start(self) {
            rewrite.steps.push(format!("Added `{line}`, so that the start rule stays"));
        }
        let (text, style) = (self.text(), FileStyle::of(self));
        for mode in WritingMode::ALL.into_iter().filter(|mode| mode.suits(self)) {
            let mut edits = edits::of(self, &rewrite, &style, mode, items);
            if mode.declares_notation() && self.tree.declared_notation().is_none() {
                let notation = if self.form() == Form::Plain { "textbook" } else { "ebnf" };
                edits.insert(0, TextEdit::insert(0, format!("%notation {notation}{}", self.line_ending())));
                rewrite.steps.push(format!(
                    "Added `%notation {notation}`, so that the new text is read as it is meant"
                ));
            }
            let tree = SyntaxTree::parse(&TextEdit::apply_all(&edits, &text));
            if read_back::agrees(self, &rewrite, &tree) {
                return Ok(Splice { edits: placement::place(self, &rewrite, &edits, &tree), rewrite });
            }
            rewrite.steps.pop_if(|_| mode.declares_notation() && self.tree.declared_notation().is_none());
        }
        Err(Refusal::Unwritable)
    }
}

/// What happens to several items that define the same name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Items {
    Kept,
    Merged,
}

/// How to write the result. They are tried in order, from closest to the author's style to least ambiguous.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WritingMode {
    /// `TE'`, in a file that runs its symbols together.
    RunTogether,
    Spaced,
    /// A rule for each alternative, so that no pair of brackets holds a bar.
    LineByLine,
    /// Under a `%notation` line.
    Declared,
    /// Under a `%notation` line, with brackets and terminators quoted.
    Quoted,
}

impl WritingMode {
    const ALL: [Self; 5] = [Self::RunTogether, Self::Spaced, Self::LineByLine, Self::Declared, Self::Quoted];

    fn suits(self, document: &Document) -> bool {
        match self {
            Self::RunTogether => document.tree.runs_together(),
            Self::Spaced => true,
            Self::Declared => document.tree.declared_notation().is_none(),
            Self::LineByLine | Self::Quoted => document.form() == Form::Plain,
        }
    }

    fn declares_notation(self) -> bool {
        matches!(self, Self::Declared | Self::Quoted)
    }
}
