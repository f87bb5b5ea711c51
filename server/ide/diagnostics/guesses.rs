//! `reading`: one note for each kind of guess in a file, with fixes that spell out either reading.

use std::collections::BTreeMap;
use std::ops::Range;

use super::syntax::{is_title, quoting};
use super::{Code, Diagnostic, Findings, add_directive, touches};
use crate::document::Document;
use crate::grammar::{Symbol, TerminalName};
use crate::ide::{Assist, wording};
use crate::syntax::encoding::Charset;
use crate::syntax::guess::{Guess, GuessKind};
use crate::syntax::{ItemRef, Notation, TextEdit, TokenKind};

pub(super) fn check(document: &Document, findings: &mut Findings<'_>) {
    notes(document).into_iter().for_each(|note| findings.add_described(note.diagnostic));
}

pub(super) fn fixes<'a>(document: &'a Document, selection: &Range<usize>) -> Vec<Assist<'a>> {
    let mut assists = Vec::new();
    for Note { diagnostic, fixes } in
        notes(document).into_iter().filter(|note| touches(selection, &note.diagnostic.range))
    {
        for (index, (title, edits)) in fixes.into_iter().enumerate() {
            let assist = Assist::quick_fix(title, Code::Reading, diagnostic.range.clone(), edits);
            assists.push(Assist { is_preferred: index == 0, ..assist });
        }
    }
    assists
}

struct Note<'a> {
    diagnostic: Diagnostic,
    /// The first keeps the reading that was taken.
    fixes: Vec<(String, Edits<'a>)>,
}

type Edits<'a> = Box<dyn FnOnce() -> Vec<TextEdit> + 'a>;

impl<'a> Note<'a> {
    fn new(range: Range<usize>, message: String) -> Self {
        Self { diagnostic: Diagnostic::new(Code::Reading, range, message), fixes: Vec::new() }
    }

    fn help(self, help: &str) -> Self {
        Self { diagnostic: self.diagnostic.with_help(help), ..self }
    }

    fn fix(mut self, title: impl Into<String>, edits: impl FnOnce() -> Vec<TextEdit> + 'a) -> Self {
        self.fixes.push((title.into(), Box::new(edits)));
        self
    }

    /// `%notation` accepts the reading as it is.
    fn accepting(self, document: &'a Document, reading: &str) -> Self {
        let title = format!("{reading}: add `{}`", notation_line(document));
        self.fix(title, move || vec![add_directive(document, notation_line(document))])
    }
}

fn notes(document: &Document) -> Vec<Note<'_>> {
    let tree = document.tree();
    let is_accepted = tree.declared_notation().is_some();
    let mut firsts = BTreeMap::<GuessKind, (ItemRef<'_>, &Guess)>::new();
    for (item, guess) in
        all_guesses(document).filter(|(_, guess)| !is_accepted || guess.kind == GuessKind::InvisibleSpace)
    {
        let first = firsts.entry(guess.kind).or_insert((item, guess));
        if item.range(guess.span).start < first.0.range(first.1.span).start {
            *first = (item, guess);
        }
    }
    let mut notes: Vec<_> =
        firsts.into_values().map(|(item, guess)| note_on(document, item, guess)).collect();
    notes.extend(title(document));
    notes.extend(encoding(document));
    notes.extend(word_for_empty(document).filter(|_| !is_accepted));
    notes
}

fn note_on<'a>(document: &'a Document, item: ItemRef<'a>, guess: &'a Guess) -> Note<'a> {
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

fn title(document: &Document) -> Option<Note<'_>> {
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
    Some(Note::new(range, message).fix("Make the title a comment", comment_out))
}

fn encoding(document: &Document) -> Option<Note<'_>> {
    (document.encoding().charset == Charset::Windows1252).then_some(())?;
    let rope = document.rope();
    let index = rope.chars().position(|character| !character.is_ascii())?;
    let message = format!(
        "this file is not UTF-8, so it is read as Windows-1252, where this is `{}`",
        rope.char(index)
    );
    Some(
        Note::new(rope.char_to_byte(index)..rope.char_to_byte(index + 1), message)
            .help("if that is wrong, save it as UTF-8"),
    )
}

/// `null` and the like as a whole alternative of several rules, in a file with no other empty.
fn word_for_empty(document: &Document) -> Option<Note<'_>> {
    let grammar = document.grammar();
    (document.tree().dialect().notation == Notation::Textbook).then_some(())?;
    const WORDS: [&str; 5] = ["null", "e", "$", "~", "lambda"];
    // These look so much like `ε` that one rule is enough.
    const LOOKALIKES: [&str; 5] = ["∈", "∊", "€", "Є", "є"];
    let (word, range) = WORDS.into_iter().chain(LOOKALIKES).find_map(|word| {
        let symbol = Symbol::Terminal(grammar.terminal_named(&TerminalName::bare(word))?);
        let whole = grammar
            .uses(symbol)
            .iter()
            .filter(|&&place| grammar.is_named(place.rule) && grammar.around(place) == (&[], &[]));
        let first =
            whole.clone().min_by_key(|place| (document.name_range(place.rule).start, place.production()))?;
        whole.clone().find(|place| place.rule != first.rule || LOOKALIKES.contains(&word))?;
        Some((word, document.source(first.rule).choices[0].productions[first.production()].range.clone()))
    })?;
    if grammar.rules().any(|rule| grammar.written_alternatives(rule).any(<[_]>::is_empty)) {
        return None;
    }
    let reading = if word == "$" { "the end of input" } else { "a terminal" };
    let note = Note::new(range, format!("`{word}` is read as {reading}, not as empty"))
        .help(&format!("if it means empty, add `%epsilon {word}`"));
    let as_empty = move || vec![add_directive(document, &format!("%epsilon {word}"))];
    Some(
        note.fix(format!("Read `{word}` as empty: add `%epsilon {word}`"), as_empty)
            .accepting(document, "Keep it as it is"),
    )
}

fn all_guesses(document: &Document) -> impl Iterator<Item = (ItemRef<'_>, &Guess)> {
    document
        .tree()
        .remarkable_items()
        .flat_map(|item| item.item.guesses.iter().map(move |guess| (item, guess)))
}

fn guess_edits(
    document: &Document,
    kind: GuessKind,
    edits: impl Fn(ItemRef<'_>, &Guess) -> Vec<TextEdit>,
) -> Vec<TextEdit> {
    let mut all: Vec<_> = all_guesses(document)
        .filter(|(_, guess)| guess.kind == kind)
        .flat_map(|(item, guess)| edits(item, guess))
        .collect();
    all.sort_by_key(|edit| edit.range.start);
    all
}

fn mark_edits(
    document: &Document,
    kind: GuessKind,
    edit: impl Fn(Range<usize>) -> TextEdit,
) -> Vec<TextEdit> {
    let mut edits = guess_edits(document, kind, |item, guess| {
        guess.marks.iter().map(|&mark| edit(item.range(mark))).collect()
    });
    for index in 1..edits.len() {
        if edits[index - 1].range.end == edits[index].range.start && edits[index - 1].text.ends_with(' ') {
            edits[index - 1].text.pop();
        }
    }
    edits
}

/// Quotes would turn the file into EBNF, so the notation is pinned with them.
fn quote_marks(document: &Document, kind: GuessKind) -> Vec<TextEdit> {
    let mut edits = vec![add_directive(document, notation_line(document))];
    edits.extend(mark_edits(document, kind, |range| quoting(document, range)));
    edits
}

fn notation_line(document: &Document) -> &'static str {
    match document.tree().dialect().notation {
        Notation::Textbook => "%notation textbook",
        Notation::Ebnf => "%notation ebnf",
    }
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
