//! A parse step by step: the table of stack, input and action, and the leftmost derivation.

use std::borrow::Cow;
use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use super::token_text;
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::run::{Action, Engine, Run, Step, Trace, Tree};

/// The most symbols that are shown of a stack, of the input, or of either side of a sentential form.
const MAX_SHOWN: usize = 24;
const END: Symbol = Symbol::Terminal(TerminalId::END);

/// A part of a row of a trace or of a sentential form. Words are shown with a space between them.
pub enum Word<'a> {
    Symbol(Symbol),
    /// The text of a token of the input.
    Token(Cow<'a, str>),
    Text(&'static str),
    /// A sentence in which backticks stand around code.
    Message(String),
    Arrow,
    Empty,
}

/// Stack, input and action. The top of the stack is on the left.
pub fn trace_words<'a>(run: &'a Run, trace: &'a Trace) -> impl Iterator<Item = [Vec<Word<'a>>; 3]> + 'a {
    trace.steps.iter().map(move |step| {
        let input = run.tokens[step.position..run.tokens.len() - 1].iter();
        let mut stack = abridged(trace.stack(step).map(Word::Symbol));
        let mut input = abridged(input.map(|token| Word::Token(token_text(run, token))));
        stack.push(Word::Symbol(END));
        input.push(Word::Symbol(END));
        [stack, input, describe_action(run, trace, step)]
    })
}

pub fn trace_rows<'a>(run: &'a Run, trace: &'a Trace) -> impl Iterator<Item = [String; 3]> + 'a {
    trace_words(run, trace).map(|row| row.map(|words| plain(run.runner.grammar, &words)))
}

pub fn write_trace(out: &mut dyn Write, run: &Run, trace: &Trace) -> Result<()> {
    let rows = || [["Stack", "Input", "Action"].map(String::from)].into_iter().chain(trace_rows(run, trace));
    let widths =
        rows().fold([0, 0], |widths, row| [0, 1].map(|column| widths[column].max(row[column].width())));
    for [stack, input, action] in rows() {
        let (before, between) = (widths[0] - stack.width(), widths[1] - input.width());
        writeln!(out, "{}{stack}  {}{input}  {action}", " ".repeat(before), " ".repeat(between))?;
    }
    Ok(())
}

fn describe_action<'a>(run: &'a Run, trace: &Trace, step: &Step) -> Vec<Word<'a>> {
    let token = || Word::Token(token_text(run, &run.tokens[step.position]));
    let top = |step: &Step| trace.stack(step).next().unwrap_or(END);
    match step.action {
        Action::Expand { rule, production } => {
            let mut words =
                if run.engine == Engine::Backtracking { vec![Word::Text("try")] } else { Vec::new() };
            let symbols = run.runner.grammar.productions(rule)[production as usize].iter();
            words.extend([Word::Symbol(rule.into()), Word::Arrow]);
            words.extend(or_epsilon(abridged(symbols.copied().map(Word::Symbol))));
            words
        }
        Action::Match(terminal) => vec![Word::Text("match"), Word::Symbol(terminal.into())],
        Action::Report(error) => {
            vec![Word::Text("error:"), Word::Message(run.errors[error as usize].message.clone())]
        }
        Action::Skip => vec![Word::Text("skip"), token()],
        Action::Abandon(symbol) => vec![Word::Text("pop"), Word::Symbol(symbol)],
        Action::Retreat(to) => {
            let wanted = Word::Message(format!("is not {}: back up to", run.runner.grammar.label(top(step))));
            vec![token(), wanted, Word::Symbol(top(&trace.steps[to as usize]))]
        }
        Action::Accept => vec![Word::Text("accept")],
        Action::Reject => vec![Word::Text("reject")],
    }
}

pub fn write_derivation(out: &mut dyn Write, run: &Run, tree: &Tree) -> Result<()> {
    for (index, form) in derivation(run, tree).enumerate() {
        writeln!(out, "{} {form}", if index == 0 { "  " } else { "=>" })?;
    }
    Ok(())
}

/// The sentential forms of the leftmost derivation of a tree, from its root to its tokens.
pub fn derivation<'a>(run: &'a Run, tree: &'a Tree) -> impl Iterator<Item = String> + 'a {
    derivation_words(tree).map(|words| plain(run.runner.grammar, &words))
}

pub fn derivation_words(tree: &Tree) -> impl Iterator<Item = Vec<Word<'static>>> + '_ {
    let siblings = tree.next_siblings();
    let label = move |&node: &usize| Word::Symbol(tree.nodes[node].symbol);
    let mut read: Vec<usize> = Vec::new();
    let (mut pending, mut is_finished) = (vec![0], false);
    std::iter::from_fn(move || {
        if is_finished {
            return None;
        }
        while let Some(token) = pending.pop_if(|node| matches!(tree.nodes[*node].symbol, Symbol::Terminal(_)))
        {
            read.push(token);
        }
        let mut words = abridged(read.iter().rev().map(label));
        words.reverse();
        words.extend(abridged(pending.iter().rev().map(label)));
        match pending.pop() {
            Some(rule) => {
                let first = tree.has_children(rule).then_some(rule + 1);
                let children: Vec<_> = std::iter::successors(first, |&child| siblings[child]).collect();
                pending.extend(children.into_iter().rev());
            }
            None => is_finished = true,
        }
        Some(or_epsilon(words))
    })
}

fn plain(grammar: &Grammar, words: &[Word]) -> String {
    let mut text = String::new();
    for (index, word) in words.iter().enumerate() {
        if index > 0 {
            text.push(' ');
        }
        match word {
            Word::Symbol(symbol) => text += &grammar.label(*symbol),
            Word::Token(token) => text += token,
            Word::Text(words) => text += words,
            Word::Message(message) => text += message,
            Word::Arrow => text += "->",
            Word::Empty => text += "ε",
        }
    }
    text
}

fn or_epsilon(words: Vec<Word>) -> Vec<Word> {
    if words.is_empty() { vec![Word::Empty] } else { words }
}

fn abridged<'a>(mut words: impl Iterator<Item = Word<'a>>) -> Vec<Word<'a>> {
    let mut shown: Vec<_> = words.by_ref().take(MAX_SHOWN).collect();
    if words.next().is_some() {
        shown.push(Word::Text("…"));
    }
    shown
}
