//! The notes about the file as a whole.

use std::ops::Range;

use super::note::{Note, replace_all};
use crate::document::Document;
use crate::grammar::{Symbol, TerminalName};
use crate::ide::diagnostics::directives::add_directive;
use crate::ide::diagnostics::syntax::is_title;
use crate::ide::wording;
use crate::syntax::encoding::Charset;
use crate::syntax::infer::ALWAYS_INFERRED_UP_TO;
use crate::syntax::sketch::{Confidence, Sketch, Suspect};
use crate::syntax::{Notation, TextEdit, TokenKind, plain_name};

/// A sketch costs as much as a parse, so it is made of a file up to this length, and only with cause.
const MAX_SKETCHED_LENGTH: usize = 64 << 10;

pub fn title(document: &Document) -> Option<Note<'_>> {
    let (tree, first_rule) = (document.tree(), document.tree().first_rule()?);
    let titles = tree.remarkable_items().filter(|&item| is_title(item, Some(first_rule)));
    let lines: Vec<_> = titles.map(|item| item.range(item.span())).collect();
    let range = lines.iter().min_by_key(|line| line.start)?.clone();
    let message = match lines.len() - 1 {
        0 => "this line holds no arrow, so it is skipped as a title".into(),
        more => format!(
            "this line and {} more hold no arrow, so they are skipped as a title",
            wording::number(more)
        ),
    };
    // A label is trivia, but it too must end up inside the comment.
    let line_start = move |offset| document.rope().line_to_byte(document.rope().byte_to_line(offset));
    let comment_out =
        move || lines.iter().map(|line| TextEdit::insert(line_start(line.start), "// ")).collect();
    Some(Note::new(range, message).doubt_if(false).fix("Make the title a comment", comment_out))
}

pub fn encoding(document: &Document) -> Option<Note<'_>> {
    let charset @ Charset::Legacy(_) = document.encoding().charset else { return None };
    let rope = document.rope();
    let start = rope.chars().position(|character| !character.is_ascii())?;
    let sample: String =
        rope.chars_at(start).take_while(|character| !character.is_ascii()).take(12).collect();
    let message =
        format!("this file is not UTF-8, so it is read as {}, where this is `{sample}`", charset.name());
    let start = rope.char_to_byte(start);
    Some(
        Note::new(start..start + sample.len(), message)
            .doubt_if(false)
            .help("if that is wrong, save it as UTF-8"),
    )
}

/// What looks odd in the grammar that was read, whatever the cause.
pub fn odd_symbols(document: &Document) -> Vec<Note<'_>> {
    let notes = [
        word_for_empty(document),
        names_run_together(document),
        start(document),
        slash_for_bar(document),
        ellipsis(document),
        label_for_symbol(document),
    ];
    notes.into_iter().flatten().collect()
}

/// The rule that is more likely the start than the first one is.
pub fn likely_start(document: &Document) -> Option<Suspect> {
    let (tree, length) = (document.tree(), document.rope().len_bytes());
    (length <= 8 * MAX_SKETCHED_LENGTH && tree.declared_notation().is_none()).then_some(())?;
    let unreachable = document.analysis().unreachable_rules().count();
    let has_cause = unreachable
        > if length <= MAX_SKETCHED_LENGTH { 0 } else { document.grammar().named_rule_count() / 2 };
    let is_inferred = tree.inferred().is_some_and(|inferred| inferred.start.is_some());
    (has_cause && !is_inferred).then(|| Sketch::of(tree).likely_start())?
}

fn start(document: &Document) -> Option<Note<'_>> {
    let Suspect { name, confidence, .. } = likely_start(document)?;
    let first = *document.grammar().starts().first()?;
    let (first_name, unreachable) =
        (document.grammar().name(first), document.analysis().unreachable_rules().count());
    let message = format!(
        "{} is read as the start rule, since it is the first, but it cannot reach {}: did you mean to start at {}?",
        wording::code(first_name),
        wording::counted(unreachable, "rule"),
        wording::code(&name)
    );
    let [kept, changed] = [first_name, &name].map(|name| format!("%start {}", plain_name(name)));
    let note = Note::new(document.name_range(first), message).help(&format!("if so, add `{changed}`"));
    let note =
        note.fix(format!("Keep the start: add `{kept}`"), move || vec![add_directive(document, &kept)]);
    let note = note.fix(format!("Add `{changed}`"), move || vec![add_directive(document, &changed)]);
    Some(note.last_is_likelier_if(confidence > Confidence::Possible))
}

fn word_for_empty(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    let is_only_alone = |terminal| {
        let uses = grammar.uses(Symbol::Terminal(terminal));
        uses.iter().any(|&used| grammar.is_named(used.rule) && grammar.around(used) == (&[], &[]))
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

/// A terminal such as `TE'` or `exprtail`, which holds the name of a rule that nothing uses.
fn names_run_together(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    (document.rope().len_bytes() <= MAX_SKETCHED_LENGTH).then_some(())?;
    let is_unused =
        |name: &str| grammar.rule_named(name).is_some_and(|rule| !document.analysis().is_reachable(rule));
    document.analysis().unreachable_rules().next()?;
    let (mut edits, mut has_unused): (Vec<TextEdit>, bool) = (Vec::new(), false);
    for terminal in grammar
        .terminals()
        .filter(|&terminal| document.may_stand_bare(terminal) && !grammar.is_declared(terminal))
    {
        let Some(pieces) = split_at_rules(document, &grammar.terminal_name(terminal).text) else { continue };
        has_unused |= pieces.iter().any(|piece| is_unused(piece));
        let uses = document
            .occurrences_of(terminal.into())
            .into_iter()
            .filter(|found| found.token.kind == TokenKind::Name);
        edits.extend(uses.map(|found| TextEdit::replace(found.range(), pieces.join(" "))));
    }
    edits.sort_by_key(|edit| edit.range.start);
    let first = edits.first().filter(|_| has_unused)?;
    let (word, pieces) = (wording::code(&document.slice(first.range.clone())), wording::code(&first.text));
    let note = Note::new(first.range.clone(), format!("{word} is read as one terminal, not as {pieces}"));
    Some(note.fix("Put spaces between the symbols", || edits).accepting(document, "Keep the terminals"))
}

/// A word as names of rules, with single small letters and digits between those of one or two characters.
fn split_at_rules<'a>(document: &Document, word: &'a str) -> Option<Vec<&'a str>> {
    const MAX_WORD_LENGTH: usize = 64;
    let is_rule = |name: &str| document.grammar().rule_named(name).is_some();
    let (mut pieces, mut rest) =
        (Vec::new(), Some(word).filter(|word| word.len() <= MAX_WORD_LENGTH && !word.contains(['_', '<']))?);
    while let Some(first) = rest.chars().next() {
        let longest = (1..=rest.len()).rev().find(|&end| rest.is_char_boundary(end) && is_rule(&rest[..end]));
        let length = longest.or((first.is_lowercase() || first.is_numeric()).then_some(first.len_utf8()))?;
        pieces.push(&rest[..length]);
        rest = &rest[length..];
    }
    let is_short = |piece: &&str| {
        piece.trim_end_matches('\'').chars().count() <= 2
            && (!is_rule(piece) || piece.starts_with(char::is_uppercase))
    };
    let is_capitalised = word.len() > 2 && !word.chars().skip(1).any(char::is_uppercase);
    let are_letters =
        pieces.iter().all(is_short) && pieces.iter().any(|piece| is_rule(piece)) && !is_capitalised;
    (pieces.len() > 1 && (are_letters || pieces.iter().all(|piece| is_rule(piece)))).then_some(pieces)
}

/// `...` as an alternative, where no range could be made of it.
fn ellipsis(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    let symbol = ["...", "…", "etc"]
        .iter()
        .find_map(|&dots| grammar.terminal_named(&TerminalName::bare(dots)))?
        .into();
    // As a terminal, it ends a list of parameters or stands before a name.
    let is_odd = |(before, after): (&[Symbol], &[Symbol])| match (before.last(), after.first()) {
        (None, None) => true,
        (None, Some(next)) => next.terminal().is_some_and(|next| grammar.terminal_name(next).text.len() == 1),
        (previous, next) => previous == next,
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
