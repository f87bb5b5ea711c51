//! Doubts about terminals that look odd in the grammar that was read.

use std::ops::Range;

use super::note::{Note, replace_all};
use super::whole_file::{self, MAX_SKETCHED_LENGTH};
use crate::document::Document;
use crate::grammar::{Symbol, TerminalName};
use crate::ide::wording;
use crate::syntax::infer::ALWAYS_INFERRED_UP_TO;
use crate::syntax::sketch::{Confidence, Sketch, Suspect};
use crate::syntax::spelling::is_empty_word;
use crate::syntax::{Notation, TokenKind};

pub fn notes(document: &Document) -> Vec<Note<'_>> {
    let notes = [
        word_for_empty(document),
        whole_file::start(document),
        slash_for_bar(document),
        ellipsis(document),
        rare_terminators(document),
        label_for_symbol(document),
    ];
    notes.into_iter().flatten().collect()
}

fn word_for_empty(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    let is_only_alone = |terminal| {
        let uses = grammar.uses(Symbol::Terminal(terminal));
        is_empty_word(&grammar.terminal_name(terminal).text)
            || uses.iter().any(|&used| grammar.around(used) == (&[], &[]))
    };
    let length = document.rope().len_bytes();
    let has_cause = || {
        length <= MAX_SKETCHED_LENGTH / 4
            || !grammar.rules().any(|rule| document.analysis().is_nullable(rule))
    };
    (length <= MAX_SKETCHED_LENGTH && has_cause() && grammar.terminals().any(is_only_alone)).then_some(())?;
    let Suspect { name, uses, confidence } = Sketch::of(document.tree()).likely_empty().into_iter().next()?;
    let (word, reading) = (wording::code(&name), if name == "$" { "the end of input" } else { "a terminal" });
    let note = Note::new(uses[0].clone(), format!("{word} is read as {reading}, not as empty"))
        .help("if it means empty, write `ε`");
    let note = note
        .accepting(document, "Keep it as it is")
        .fix(format!("Replace {word} by `ε`"), || replace_all(uses, "ε"));
    Some(note.last_is_likelier_if(confidence > Confidence::Possible))
}

/// The `;` of a few rules, in a file that has it as a terminal elsewhere and ends its other rules without it.
fn rare_terminators(document: &Document) -> Option<Note<'_>> {
    const RULES_PER_TERMINATOR: usize = 4;
    (document.rope().len_bytes() <= ALWAYS_INFERRED_UP_TO).then_some(())?;
    let (grammar, semicolon) = (document.grammar(), document.grammar().terminal_labelled(";")?);
    let ends_statement = |&used| matches!(grammar.around(used), ([_, ..], []));
    let is_likely = grammar.uses(semicolon.into()).iter().any(ends_statement);
    let rules = || document.tree().items().filter_map(|item| Some((item, item.item.rule()?)));
    let mut signs: Vec<_> = rules().filter_map(|(item, rule)| Some(item.range(rule.terminator?))).collect();
    signs.retain(|sign| document.slice(sign.clone()) == ";");
    let first = signs.first().filter(|_| RULES_PER_TERMINATOR * signs.len() <= rules().count())?;
    let note = Note::new(first.clone(), "`;` is read as the end of the rule, though most rules have none");
    let note =
        note.accepting(document, "Keep it").fix("Quote it, as a terminal", || replace_all(signs, " ';'"));
    Some(note.last_is_likelier_if(is_likely))
}

/// `...` as an alternative, where no range could be made of it.
fn ellipsis(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    let symbol = ["...", "…", "..", "....", "etc"]
        .iter()
        .find_map(|&dots| grammar.terminal_named(&TerminalName::bare(dots)))?
        .into();
    // As a terminal, it ends a list of parameters or stands before a name.
    let is_odd = |(before, after): (&[Symbol], &[Symbol])| match (before.last(), after.first()) {
        (None, None) => true,
        (None, Some(next)) => next.terminal().is_some_and(|next| grammar.terminal_name(next).text.len() == 1),
        (previous, Some(next)) => {
            previous == Some(next)
                || before.len() > 2 && before.iter().filter(|&symbol| symbol == next).count() > 1
        }
        (Some(_), None) => false,
    };
    grammar.uses(symbol).iter().find(|&&used| is_odd(grammar.around(used)))?;
    let found =
        document.occurrences_of(symbol).into_iter().find(|found| found.token.kind != TokenKind::Literal)?;
    let message =
        format!("{} is read as a terminal, not as further alternatives", wording::code(found.written()));
    Some(
        Note::new(found.range(), message)
            .help("if it stands for more, list them")
            .accepting(document, "Keep the terminal"),
    )
}

/// The `id=` of `stmt -> id=expr`, which may as well be a symbol and a terminal.
fn label_for_symbol(document: &Document) -> Option<Note<'_>> {
    (document.rope().len_bytes() <= ALWAYS_INFERRED_UP_TO).then_some(())?;
    let grammar = document.grammar();
    let mut labels = Vec::new();
    for item in document.tree().items() {
        for token in item.item.tokens.iter().filter(|token| token.kind == TokenKind::Field) {
            labels.push((item.item.text[token.span].trim_end_matches('='), item.range(token.span)));
        }
    }
    let is_terminal = |name: &str| {
        let terminal = grammar.terminal_named(&TerminalName::bare(name));
        terminal.is_some_and(|terminal| {
            document.occurrences_of(terminal.into()).iter().any(|found| found.token.kind == TokenKind::Name)
        })
    };
    // Among other labels, one that is named like a rule is a label too.
    let is_like_symbol = |name: &str| {
        grammar.rule_named(name).is_some()
            || name.starts_with(char::is_uppercase)
            || matches!(name, "id" | "ident" | "identifier" | "var")
    };
    let are_all_symbols = labels.iter().all(|(name, _)| is_like_symbol(name) || is_terminal(name));
    labels.retain(|(name, _)| are_all_symbols || is_terminal(name));
    let (name, range) = labels.first()?.clone();
    let message =
        format!("`{name}=` is read as a label, not as {} and the terminal `=`", wording::code(name));
    let signs = labels.into_iter().map(|(_, range)| range.end - 1..range.end).collect();
    Some(
        Note::new(range, message)
            .help("if it is a terminal, write `'='`")
            .accepting(document, "Keep the label")
            .fix("Quote `=`, as a terminal", || replace_all(signs, " '=' "))
            .last_is_likelier_if(are_all_symbols),
    )
}

/// `S -> a S / b`, in a file that has no choice at all unless its slashes are bars.
fn slash_for_bar(document: &Document) -> Option<Note<'_>> {
    (document.tree().dialect().notation == Notation::Textbook).then_some(())?;
    let grammar = document.grammar();
    let slash = Symbol::Terminal(grammar.terminal_named(&TerminalName::bare("/"))?);
    let is_suspect =
        grammar.uses(slash).len() > 1 || document.analysis().unproductive_rules().next().is_some();
    (is_suspect && grammar.rules().all(|rule| grammar.productions(rule).len() <= 1)).then_some(())?;
    let in_rules = document.occurrences_of(slash).into_iter().filter(|found| found.item.rule().is_some());
    let slashes: Vec<Range<usize>> = in_rules.map(|found| found.range()).collect();
    let note = Note::new(slashes.first()?.clone(), "`/` is read as a terminal, so no rule has a choice");
    Some(
        note.help("if it parts alternatives, write `|`")
            .accepting(document, "Keep the terminal")
            .fix("Replace each `/` by `|`", || replace_all(slashes, "|")),
    )
}
