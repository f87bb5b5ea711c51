//! A parse step by step: the table of stack, input and action, and the leftmost derivation.

use std::borrow::Cow;
use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use super::token_text;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::run::{Action, Engine, Run, Step, Trace, Tree};

/// The most symbols that are shown of a stack, of the input, or of either side of a sentential form.
const MAX_SHOWN: usize = 24;

/// Stack, input and action. The top of the stack is on the left.
pub fn trace_rows<'a>(run: &'a Run, trace: &'a Trace) -> impl Iterator<Item = [String; 3]> + 'a {
    trace.steps.iter().map(move |step| {
        let stack = trace.stack(step).map(|symbol| run.runner.grammar.label(symbol));
        let input =
            run.tokens[step.position..run.tokens.len() - 1].iter().map(|token| token_text(run, token));
        let with_end = |words: Vec<Cow<str>>| [words, vec!["$".into()]].concat().join(" ");
        [with_end(abridged(stack)), with_end(abridged(input)), describe_action(run, trace, step)]
    })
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

fn describe_action(run: &Run, trace: &Trace, step: &Step) -> String {
    let grammar = run.runner.grammar;
    let token = token_text(run, &run.tokens[step.position]);
    let top = |step: &Step| trace.stack(step).next().map_or("$".into(), |symbol| grammar.label(symbol));
    match step.action {
        Action::Expand { rule, production } => {
            let verb = if run.engine == Engine::Backtracking { "try " } else { "" };
            format!("{verb}{}", production_text(grammar, rule, production as usize))
        }
        Action::Match(terminal) => format!("match {}", grammar.terminal_label(terminal)),
        Action::Report(error) => format!("error: {}", run.errors[error as usize].message),
        Action::Skip => format!("skip {token}"),
        Action::Abandon(symbol) => format!("pop {}", grammar.label(symbol)),
        Action::Retreat(to) => {
            format!("{token} is not {}: back up to {}", top(step), top(&trace.steps[to as usize]))
        }
        Action::Accept => "accept".into(),
        Action::Reject => "reject".into(),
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
    let siblings = tree.next_siblings();
    let label = move |&node: &usize| run.runner.grammar.label(tree.nodes[node].symbol);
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
        Some(or_epsilon(&words))
    })
}

fn production_text(grammar: &Grammar, rule: RuleId, production: usize) -> String {
    let labels = grammar.productions(rule)[production].iter().map(|&symbol| grammar.label(symbol));
    format!("{} -> {}", grammar.rule_label(rule), or_epsilon(&abridged(labels)))
}

fn or_epsilon(words: &[Cow<str>]) -> String {
    if words.is_empty() { "ε".into() } else { words.join(" ") }
}

fn abridged<'a>(mut words: impl Iterator<Item = Cow<'a, str>>) -> Vec<Cow<'a, str>> {
    let mut shown: Vec<_> = words.by_ref().take(MAX_SHOWN).collect();
    if words.next().is_some() {
        shown.push("…".into());
    }
    shown
}
