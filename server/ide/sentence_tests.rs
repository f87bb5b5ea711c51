//! Runs the `%accept` and `%reject` lines, and checks the token patterns that they need.

use std::ops::Range;

use super::diagnostics::{self, Code, Diagnostic};
use super::hover::Hover;
use super::lexer_errors;
use super::rich_text::{Block, Piece};
use super::wording;
use crate::common::Cancellation;
use crate::document::Document;
use crate::run::{Options, Refusal, Run, Runner, print};
use crate::syntax::spelling::literal_characters;
use crate::syntax::{DirectiveKind, ItemRef};

const MAX_TREE_LINES: usize = 80;

/// The budget for one example. It is enough for thousands of tokens, unless the grammar is very ambiguous.
const STEPS: u64 = 5_000_000;

pub fn check(document: &Document, cancellation: &Cancellation) -> Vec<Diagnostic> {
    let examples: Vec<_> = document.tree().directives().into_iter().flat_map(examples_in).collect();
    let runner = if examples.is_empty() { None } else { runner(document, cancellation) };
    let Some(runner) = runner else { return lexer_errors::check(document) };
    let wanted = examples.iter().take_while(|_| !cancellation.is_cancelled());
    wanted.filter_map(|example| example.failure(&runner)).collect()
}

/// For the example at `offset`, or the first of its line, if it passes: its tree, or why it is rejected.
pub fn hover(document: &Document, offset: usize, cancellation: &Cancellation) -> Option<Hover> {
    let item = document.tree().item_at(offset).filter(|item| item.range(item.item.span()).start <= offset)?;
    let example = examples_in(item).find(|example| offset <= example.range.end)?;
    let runner = runner(document, cancellation)?;
    let run = example.run(&runner).ok().filter(|run| run.is_accepted() == example.is_sentence)?;
    let (verdict, details) = match run.errors.first() {
        Some(error) => {
            let reason = format!("{}:{}: {}", error.line, error.column, error.message);
            ("Rejected, as it should be:", vec![reason])
        }
        None => {
            let verdict =
                if run.is_ambiguous() { "Accepted, but ambiguous. Two of its trees:" } else { "Accepted:" };
            (verdict, run.trees().iter().map(|tree| print::outline(&run, tree, MAX_TREE_LINES)).collect())
        }
    };
    let verdict = Block::Paragraph(vec![Piece::Text(verdict.into())]);
    let blocks = [verdict].into_iter().chain(details.into_iter().map(Block::Preformatted)).collect();
    Some(Hover { range: example.range.clone(), blocks })
}

/// None while a syntax error or a bad pattern makes the language uncertain.
fn runner<'a>(document: &'a Document, cancellation: &Cancellation) -> Option<Runner<'a>> {
    diagnostics::unreadable(document, 1).shown.is_empty().then_some(())?;
    Runner::new(document.grammar(), document.analysis(), cancellation).ok()
}

struct Example {
    is_sentence: bool,
    /// With the quotes.
    range: Range<usize>,
    text: String,
    /// For each byte of `text`, and for its end, where it is written in the file.
    offsets: Vec<usize>,
}

fn examples_in(item: ItemRef<'_>) -> impl Iterator<Item = Example> {
    let of_kind =
        |kind| item.item.arguments_of(kind).iter().map(move |token| (token, kind == DirectiveKind::Accept));
    of_kind(DirectiveKind::Accept).chain(of_kind(DirectiveKind::Reject)).map(move |(token, is_sentence)| {
        let (range, literal) = (item.range(token.span), &item.item.text[token.span]);
        let (mut text, mut offsets) = (String::new(), Vec::new());
        for (offset, character) in literal_characters(literal) {
            text.push(character);
            offsets.resize(text.len(), range.start + offset);
        }
        offsets.push(range.end - literal.chars().next_back().map_or(0, char::len_utf8));
        Example { is_sentence, range, text, offsets }
    })
}

impl Example {
    fn run<'a>(&'a self, runner: &'a Runner) -> Result<Run<'a>, Refusal> {
        runner.parse(&self.text, Options { steps: Some(STEPS), ..Options::default() })
    }

    fn failure(&self, runner: &Runner) -> Option<Diagnostic> {
        let run = match self.run(runner) {
            Ok(run) => run,
            Err(refusal) => {
                let message = format!("this example could not be checked: the parser {refusal}");
                let diagnostic = Diagnostic::new(Code::Limit, self.range.clone(), message);
                return Some(diagnostic.with_help("shorten it, or try it with `llgram parse`"));
            }
        };
        match (run.errors.first(), self.is_sentence) {
            (Some(error), true) => {
                // For the end of input, the closing quote.
                let range = match error.span.is_empty() {
                    true => self.offsets[self.text.len()]..self.range.end,
                    false => self.offsets[error.span.start]..self.offsets[error.span.end],
                };
                let grammar = runner.grammar;
                let expected = grammar.sorted(error.expected.iter());
                let tokens = expected.iter().map(|&token| grammar.terminal_label(token).into()).collect();
                let message = format!("this example is rejected: {}", error.message);
                Some(Diagnostic { tokens, ..Diagnostic::new(Code::Example, range, message) })
            }
            (None, false) => {
                let start = wording::code(runner.grammar.name(run.start));
                let message = format!("this example should be rejected, but {start} accepts it");
                let mut diagnostic = Diagnostic::new(Code::Example, self.range.clone(), message);
                diagnostic.notes.push(format!(
                    "note: its tree is\n{}",
                    print::outline(&run, &run.tree(), MAX_TREE_LINES)
                ));
                Some(diagnostic)
            }
            (Some(_), false) | (None, true) => None,
        }
    }
}
