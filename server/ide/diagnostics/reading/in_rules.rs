//! The note for each kind of guess or doubt that `syntax::guess` records in a rule.

use std::collections::BTreeMap;
use std::ops::Range;

use super::note::{Note, Scope, quote_all, replace_all};
use crate::document::Document;
use crate::grammar::TerminalName;
use crate::ide::wording;
use crate::syntax::guess::{Guess, GuessKind};
use crate::syntax::{ItemRef, TextEdit, TokenKind};

/// One note for each kind, at its first place.
pub fn notes(document: &Document) -> Vec<Note<'_>> {
    let is_accepted = document.tree().declared_notation().is_some();
    let mut firsts = BTreeMap::<GuessKind, (ItemRef<'_>, &Guess)>::new();
    for (item, guess) in
        all_guesses(document).filter(|(_, guess)| !is_accepted || guess.kind == GuessKind::InvisibleSpace)
    {
        let first = firsts.entry(guess.kind).or_insert((item, guess));
        if item.range(guess.span).start < first.0.range(first.1.span).start {
            *first = (item, guess);
        }
    }
    firsts.into_values().filter_map(|(item, guess)| note_on(document, item, guess)).collect()
}

fn note_on<'a>(document: &'a Document, item: ItemRef<'a>, guess: &'a Guess) -> Option<Note<'a>> {
    let (kind, range) = (guess.kind, item.range(guess.span));
    let written = wording::excerpt(document, range.clone());
    let note = |message: String| Note::new(range.clone(), message);
    let marks = move || marks_of(document, kind);
    let as_sugar = |reading: &str, keep: &str, other: &str| {
        let help = "`%notation textbook` accepts this; quote a sign there to make it a terminal";
        note(format!("{written} is read as {reading}"))
            .help(help)
            .accepting(document, keep)
            .quoting(document, other, marks)
    };
    let each =
        move |edit: fn(&Document, ItemRef<'_>, &Guess) -> TextEdit| move || edits_for(document, kind, edit);
    Some(match kind {
        GuessKind::Operator => {
            let meaning = match item.text[guess.span].chars().next_back() {
                Some('?') => "an option: `?` is an operator here, not a terminal",
                Some('*') => "a repetition, zero or more times: `*` is an operator here, not a terminal",
                _ => "a repetition, one or more times: `+` is an operator here, not a terminal",
            };
            as_sugar(meaning, "Keep the operators", "Quote the operators and their brackets, as terminals")
        }
        GuessKind::Repetition => as_sugar(
            "a repetition, zero or more times: the braces are not terminals",
            "Keep the repetitions",
            "Quote the braces, as terminals",
        ),
        GuessKind::Group => {
            let meaning = match item.text[guess.span].chars().next() {
                Some('[') => "an optional choice: the brackets are not terminals",
                Some('{') => "a repeated choice: the braces are not terminals",
                _ => "a group of alternatives: the brackets are not terminals",
            };
            as_sugar(meaning, "Keep the groups", "Quote the brackets, as terminals")
        }
        GuessKind::Terminator => as_sugar(
            "the end of the rule, not as a terminal",
            "Keep the terminators",
            "Quote the terminators, as terminals",
        ),
        GuessKind::RunTogether => note(format!(
            "symbols are run together in this file: {written} is read as {}",
            wording::code(&spaced(item, guess))
        ))
        .help("put spaces between the symbols, or add `%notation textbook`")
        // Inference relies on the missing spaces, so its findings must be spelled out first.
        .fix_with_scope(
            if document.tree().inferred().is_some() { Scope::Dialect } else { Scope::OneDoubt },
            "Put spaces between the symbols",
            each(|_, item, guess| TextEdit::replace(item.range(guess.span), spaced(item, guess))),
        )
        .quoting(document, "Quote the words, each as one terminal", marks),
        // A file that quotes `(` elsewhere means its bare brackets as groups.
        GuessKind::IdleBrackets if document.grammar().terminal_named(&TerminalName::bare("(")).is_some() => {
            return None;
        }
        GuessKind::IdleBrackets => {
            note(format!("{written} is read as a group of one symbol: the brackets are not terminals"))
                .help("in EBNF a terminal is quoted, as in `'(' E ')'`")
                .fix("Quote the brackets, as terminals", move || quote_all(document, marks()))
                .fix("Remove the brackets", move || replace_all(marks(), " "))
        }
        GuessKind::SecondArrow => {
            note(format!("{written} is read as a terminal: a rule can only begin at the start of a line"))
                .fix("Quote the arrow, as a terminal", move || quote_all(document, marks()))
                .fix("Start a new rule here", each(line_break_before_name))
        }
        GuessKind::UnsplitWord => {
            let is_capitalised = !item.text[guess.span].chars().skip(1).any(char::is_uppercase)
                && guess.span.range().len() > 2;
            note(format!(
                "{written} is read as one terminal: it is not split, since a capital in it has no rule"
            ))
            .accepting(document, "Keep it whole")
            .fix("Put spaces between the letters", each(spaces_between_letters))
            .last_is_likelier_if(!is_capitalised)
        }
        GuessKind::LambdaAmongSymbols => note("`λ` is read as empty, not as a terminal".into())
            .help("if it is a terminal, write `'λ'`")
            .accepting(document, "Keep it empty")
            .fix("Quote it, as a terminal", move || quote_all(document, marks())),
        GuessKind::CommentAsSymbols => {
            note(format!("{written} and the words after it are read as terminals"))
                .help("in textbook notation a comment is `// …` or `/* … */`")
                .accepting(document, "Keep the terminals")
                .fix("Make it a comment", each(comment_out))
        }
        GuessKind::BarLookalike => {
            note(format!("{written} is read as a terminal: it only looks like the bar `|`"))
                .fix("Replace it by `|`", move || replace_all(marks(), "|"))
                .accepting(document, "Keep the terminal")
        }
        GuessKind::Decoration => note(format!("{written} is read as part of the rule, not skipped"))
            .help("if it is no terminal, put `//` before it")
            .fix("Make it a comment", each(comment_out))
            .accepting(document, "Keep the terminals"),
        GuessKind::CharacterClass => {
            let class = &item.text[guess.span];
            note(format!("{written} is read as a name in brackets, not as a class of characters"))
                .help(&format!("a token can match characters: `%token NAME /{class}/`"))
                .accepting(document, "Keep the name")
        }
        GuessKind::OptionAsSymbols => {
            let meant = if item.text[guess.span].starts_with('[') { "an option" } else { "a repetition" };
            let with_operator = each(|_, item, guess| {
                TextEdit::insert(
                    item.range(guess.span).end,
                    if item.text[guess.span].starts_with('[') { "?" } else { "*" },
                )
            });
            note(format!("the brackets of {written} are read as terminals, not as {meant}"))
                .fix(format!("Make it {meant}: add its operator"), with_operator)
                .accepting(document, "Keep the terminals")
        }
        GuessKind::MissingArrow => {
            let name = item
                .tokens
                .iter()
                .find(|token| token.span == guess.span)
                .and_then(|&token| document.symbol(item, token));
            let style = |name: &str| (name.starts_with('<'), name.starts_with(char::is_uppercase));
            let is_wanted = name
                .is_some_and(|name| name.terminal().is_some() && document.grammar().uses(name).len() > 1)
                && item.rule_name().is_some_and(|above| style(&above) == style(&item.text[guess.span]));
            let add_arrow = each(|document, item, guess| {
                TextEdit::insert(item.range(guess.span).end, format!(" {}", document.tree().dialect().arrow))
            });
            note(format!(
                "the line that starts with {written} holds no arrow, so it continues the rule above"
            ))
            .fix(
                "Indent each such line",
                each(|_, item, guess| TextEdit::insert(item.range(guess.span).start, "    ")),
            )
            .fix(
                "Make each such line an alternative",
                each(|_, item, guess| TextEdit::insert(item.range(guess.span).start, "  | ")),
            )
            .fix("Make each such line a rule: add an arrow", add_arrow)
            .last_is_likelier_if(is_wanted)
        }
        GuessKind::InvisibleSpace => note(format!(
            "{} is read as two symbols: there is a zero-width space between them",
            wording::code(&spaced(item, guess))
        ))
        .fix("Put a visible space there", move || replace_all(marks(), " "))
        .fix("Join them into one name", move || replace_all(marks(), "")),
        GuessKind::MixedArrows => mixed_arrows(document)?,
    })
}

fn mixed_arrows(document: &Document) -> Option<Note<'_>> {
    let first = document.tree().first_rule()?;
    let (grammar, rule) = (document.grammar(), document.rule_of(first)?);
    (grammar.uses(rule.into()).is_empty() && grammar.rules_in(rule).next().is_none()).then_some(())?;
    let (range, arrow) = (first.range(first.span()), document.tree().dialect().arrow);
    let message =
        format!("this is read as the first rule, and `{arrow}` as an arrow, though later rules use another");
    let note = Note::new(document.name_range(rule), message).help("if it is a title, make it a comment");
    Some(
        note.accepting(document, "Keep it as a rule")
            .fix("Make it a comment", move || vec![TextEdit::insert(range.start, "// ")]),
    )
}

/// The symbols under a guess, with a space between them.
fn spaced(item: ItemRef<'_>, guess: &Guess) -> String {
    let first = item.tokens.partition_point(|token| token.span.start < guess.span.start);
    let within = item.tokens[first..].iter().take_while(|token| token.span.end <= guess.span.end);
    within
        .filter(|token| !token.kind.is_trivia())
        .map(|token| &item.text[token.span])
        .collect::<Vec<_>>()
        .join(" ")
}

fn line_break_before_name(document: &Document, item: ItemRef<'_>, guess: &Guess) -> TextEdit {
    let before = &item.tokens[..item.tokens.partition_point(|token| token.span.start < guess.span.start)];
    let name =
        before.iter().rfind(|token| !token.kind.is_trivia()).filter(|token| token.kind == TokenKind::Name);
    TextEdit::insert(item.range(name.map_or(guess.span, |name| name.span)).start, document.line_ending())
}

fn spaces_between_letters(_: &Document, item: ItemRef<'_>, guess: &Guess) -> TextEdit {
    let spaced = |letter: char| if letter.is_alphabetic() { format!(" {letter}") } else { letter.into() };
    let letters: String = item.text[guess.span].chars().map(spaced).collect();
    TextEdit::replace(item.range(guess.span), letters.trim_start())
}

fn comment_out(_: &Document, item: ItemRef<'_>, guess: &Guess) -> TextEdit {
    TextEdit::insert(item.range(guess.span).start, "// ")
}

fn all_guesses(document: &Document) -> impl Iterator<Item = (ItemRef<'_>, &Guess)> {
    document
        .tree()
        .remarkable_items()
        .flat_map(|item| item.item.guesses.iter().map(move |guess| (item, guess)))
}

/// One edit for each guess of a kind, in file order.
fn edits_for(
    document: &Document,
    kind: GuessKind,
    edit: fn(&Document, ItemRef<'_>, &Guess) -> TextEdit,
) -> Vec<TextEdit> {
    let guesses = all_guesses(document).filter(|(_, guess)| guess.kind == kind);
    let mut edits: Vec<_> = guesses.map(|(item, guess)| edit(document, item, guess)).collect();
    edits.sort_by_key(|edit| edit.range.start);
    edits
}

/// The marks of all guesses of a kind, in file order.
fn marks_of(document: &Document, kind: GuessKind) -> Vec<Range<usize>> {
    let guesses = all_guesses(document).filter(|(_, guess)| guess.kind == kind);
    let mut marks: Vec<_> =
        guesses.flat_map(|(item, guess)| guess.marks.iter().map(move |&mark| item.range(mark))).collect();
    marks.sort_by_key(|mark| mark.start);
    marks
}
