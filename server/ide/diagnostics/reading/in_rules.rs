//! The note for each kind of guess or doubt that `syntax::guess` records in a rule.

use super::{Note, guess_edits, mark_edits, notation_line, quote_marks};
use crate::document::Document;
use crate::ide::diagnostics::add_directive;
use crate::ide::diagnostics::syntax::quoting;
use crate::ide::wording;
use crate::syntax::guess::{Guess, GuessKind};
use crate::syntax::{ItemRef, TextEdit, TokenKind};

pub fn note_on<'a>(document: &'a Document, item: ItemRef<'a>, guess: &'a Guess) -> Note<'a> {
    let (kind, range) = (guess.kind, item.range(guess.span));
    let written = wording::excerpt(document, range.clone());
    let note = |message: String| Note::new(range.clone(), message);
    let quoted = move || quote_marks(document, kind);
    let as_sugar = |reading: &str, keep: &str, other: &str| {
        let help = "`%notation textbook` accepts this; quote a sign there to make it a terminal";
        note(format!("{written} is read as {reading}"))
            .help(help)
            .accepting(document, keep)
            .fix(other, quoted)
    };
    match kind {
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
        .fix("Put spaces between the symbols", move || {
            guess_edits(document, kind, |item, guess| {
                vec![TextEdit::replace(item.range(guess.span), spaced(item, guess))]
            })
        })
        .fix("Quote the words, each as one terminal", quoted),
        GuessKind::IdleBrackets => {
            note(format!("{written} is read as a group of one symbol: the brackets are not terminals"))
                .help("in EBNF a terminal is quoted, as in `'(' E ')'`")
                .fix("Quote the brackets, as terminals", move || {
                    mark_edits(document, kind, |range| quoting(document, range))
                })
                .fix("Remove the brackets", move || {
                    mark_edits(document, kind, |range| TextEdit::replace(range, " "))
                })
        }
        GuessKind::SecondArrow => {
            note(format!("{written} is read as a terminal: a rule can only begin at the start of a line"))
                .fix("Quote the arrow, as a terminal", quoted)
                .fix("Start a new rule here", move || {
                    guess_edits(document, kind, |item, guess| line_break_before_name(document, item, guess))
                })
        }
        GuessKind::UnsplitWord => note(format!(
            "{written} is read as one terminal: it is not split, since a capital in it has no rule"
        ))
        .accepting(document, "Keep it whole"),
        GuessKind::LambdaAmongSymbols => note("`λ` is read as empty, not as a terminal".into())
            .help("if it is a terminal, write `'λ'`")
            .accepting(document, "Keep it empty")
            .fix("Quote it, as a terminal", move || {
                mark_edits(document, kind, |range| quoting(document, range))
            }),
        GuessKind::CommentAsSymbols => {
            note(format!("{written} and the words after it are read as terminals"))
                .help("in textbook notation a comment is `// …` or `/* … */`")
                .accepting(document, "Keep the terminals")
        }
        GuessKind::BarLookalike => {
            note(format!("{written} is read as a terminal: it only looks like the bar `|`"))
                .accepting(document, "Keep the terminal")
                .fix("Replace it by `|`", move || {
                    mark_edits(document, kind, |range| TextEdit::replace(range, "|"))
                })
        }
        GuessKind::Decoration => note(format!("{written} is read as part of the rule, not skipped"))
            .help("if it is no terminal, put `//` before it")
            .accepting(document, "Keep the terminals")
            .fix("Make it a comment", move || {
                mark_edits(document, kind, |range| TextEdit::insert(range.start, "// "))
            }),
        GuessKind::CharacterClass => {
            let class = &item.text[guess.span];
            note(format!("{written} is read as a name in brackets, not as a class of characters"))
                .help(&format!("a token can match characters: `%token NAME /{class}/`"))
                .accepting(document, "Keep the name")
        }
        GuessKind::OptionAsSymbols => {
            let (meant, operator) = if item.text[guess.span].starts_with('[') {
                ("an option", "?")
            } else {
                ("a repetition", "*")
            };
            let with_operator = move || {
                vec![
                    add_directive(document, notation_line(document)),
                    TextEdit::insert(item.range(guess.span).end, operator),
                ]
            };
            note(format!("the brackets of {written} are read as terminals, not as {meant}"))
                .accepting(document, "Keep the terminals")
                .fix(format!("Make it {meant}: add `{operator}`"), with_operator)
        }
        GuessKind::MissingArrow => {
            let arrow = format!(" {}", document.tree().dialect().arrow);
            note(format!(
                "the line that starts with {written} holds no arrow, so it continues the rule above"
            ))
            .fix("Indent the line", move || vec![TextEdit::insert(item.range(guess.span).start, "    ")])
            .fix("Make it a rule: add an arrow", move || {
                vec![TextEdit::insert(item.range(guess.span).end, arrow)]
            })
        }
        GuessKind::InvisibleSpace => note(format!(
            "{} is read as two symbols: there is a zero-width space between them",
            wording::code(&spaced(item, guess))
        ))
        .fix("Put a visible space there", move || {
            mark_edits(document, kind, |range| TextEdit::replace(range, " "))
        })
        .fix("Join them into one name", move || {
            mark_edits(document, kind, |range| TextEdit::replace(range, ""))
        }),
        GuessKind::MixedArrows => {
            mixed_arrows(document).unwrap_or_else(|| note(format!("{written} is read as an arrow")))
        }
    }
}

fn mixed_arrows(document: &Document) -> Option<Note<'_>> {
    let first = document.tree().first_rule()?;
    let (range, arrow) = (first.range(first.span()), document.tree().dialect().arrow);
    let message =
        format!("this is read as the first rule, and `{arrow}` as an arrow, though later rules use another");
    let note = Note::new(document.name_range(document.rule_of(first)?), message)
        .help("if it is a title, make it a comment");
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

fn line_break_before_name(document: &Document, item: ItemRef<'_>, guess: &Guess) -> Vec<TextEdit> {
    let before = &item.tokens[..item.tokens.partition_point(|token| token.span.start < guess.span.start)];
    let name =
        before.iter().rfind(|token| !token.kind.is_trivia()).filter(|token| token.kind == TokenKind::Name);
    vec![TextEdit::insert(
        item.range(name.map_or(guess.span, |name| name.span)).start,
        document.line_ending(),
    )]
}
