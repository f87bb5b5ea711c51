//! `syntax`, `limit` and `not-a-grammar`: the text cannot be taken as it is.

use std::ops::Range;

use super::diagnostic::{Code, Diagnostic};
use super::findings::Findings;
use super::sources::touches;
use crate::document::{Document, MAX_FILE_LENGTH, Refusal};
use crate::ide::Assist;
use crate::syntax::encoding::Undecodable;
use crate::syntax::foreign::Format;
use crate::syntax::spelling::quote;
use crate::syntax::{ErrorKind, ItemKind, ItemRef, TextEdit, TokenKind};

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    if let Some(refusal) = document.refusal() {
        return findings.add_described(Diagnostic::refusal(refusal));
    }
    if let Some(format) = document.other_format() {
        return findings.add_described(other_format(document, format));
    }
    let first_rule = document.tree().first_rule();
    let before = findings.0.len();
    for item in document.tree().remarkable_items() {
        for (index, error) in item.item.errors.iter().enumerate() {
            let code = if error.kind == ErrorKind::Limit { Code::Limit } else { Code::Syntax };
            let range = item.range(error.span);
            findings.add(code, (range.start, index), move |_| Diagnostic {
                rule: item.rule_name().map(String::from),
                ..Diagnostic::new(code, range, &error.message)
            });
        }
        if let ItemKind::Stray { span, .. } = item.kind
            && !is_title(item, first_rule)
        {
            let range = item.range(span);
            findings.add(Code::Syntax, (range.start, 0), move |_| {
                Diagnostic::new(Code::Syntax, range, expected_a_rule(document, item))
            });
        }
    }
    if first_rule.is_none() && findings.0.len() == before {
        let range = document
            .tree()
            .items()
            .next()
            .filter(|item| item.directive().is_none())
            .map(|item| item.range(item.span()));
        let message =
            "there is no rule in this file: expected a name, an arrow and symbols, as in `S -> a S | b`";
        findings.add_described(Diagnostic::new(Code::Syntax, range.unwrap_or_default(), message));
    }
}

pub(super) fn fixes<'a>(document: &'a Document, selection: &Range<usize>) -> Vec<Assist<'a>> {
    const MAX_FIXES: usize = 4;
    let around = selection.start.saturating_sub(1)..selection.end + 1;
    let errors = document
        .tree()
        .items_in(around)
        .filter(|_| document.other_format().is_none())
        .flat_map(|item| item.item.errors.iter().map(move |error| (item, error)));
    let fixable = errors.filter(|(item, error)| {
        error.kind == ErrorKind::NeedsQuotes && touches(selection, &item.range(error.span))
    });
    let fix = |(item, error): (ItemRef<'_>, &crate::syntax::SyntaxError)| {
        let (range, written) = (item.range(error.span), &item.text[error.span]);
        let edit = quoting(document, range.clone());
        let title = format!("Quote `{written}` to make it a terminal");
        let assist = Assist::quick_fix(title, Code::Syntax, range, || vec![edit]);
        // A bracket that is not closed more likely lacks its partner.
        Assist { is_preferred: !matches!(written, "(" | "[" | "{"), ..assist }
    };
    let mut fixes: Vec<_> = fixable.take(MAX_FIXES).map(fix).collect();
    fixes.dedup_by(|a, b| a.title == b.title);
    fixes
}

/// The bare signs in EBNF that can hardly be anything but terminals, in file order.
pub(super) fn signs_to_quote(document: &Document) -> Vec<Range<usize>> {
    const OPERATORS_ELSEWHERE: [&str; 11] = ["!", "&", "~", "^", "-", "/", "@", "\\", "..", "...", "…"];
    let mut signs = Vec::new();
    // After a quote that is not closed, what looks bare may be the inside of a literal.
    let is_paired = |item: &ItemRef<'_>| item.tokens.iter().all(|token| token.kind != TokenKind::Invalid);
    for item in
        document.tree().remarkable_items().filter(|item| document.other_format().is_none() && is_paired(item))
    {
        let is_sign =
            |span| item.tokens.iter().any(|token| token.span == span && token.kind == TokenKind::Punctuation);
        let errors =
            item.errors.iter().filter(|error| error.kind == ErrorKind::NeedsQuotes && is_sign(error.span));
        signs.extend(
            errors
                .filter(|error| !OPERATORS_ELSEWHERE.contains(&&item.text[error.span]))
                .map(|error| item.range(error.span)),
        );
    }
    signs.sort_by_key(|sign| sign.start);
    signs
}

/// One message in place of all the errors that a grammar for another tool would get.
fn other_format(document: &Document, format: Format) -> Diagnostic {
    let first_line =
        document.rope().line(0).chars().take_while(|&character| character != '\n' && character != '\r');
    let range = 0..first_line.take(80).map(char::len_utf8).sum();
    let (advice, help) = match format.is_importable() {
        true => (
            "import it with `llgram import`",
            "`llgram import FILE -o grammar.ll` converts it, and says what it leaves out",
        ),
        false => (
            "llgram does not read that format",
            "keep only the rules, with quoted terminals and without code, and declare tokens with `%token`",
        ),
    };
    Diagnostic::new(
        Code::Syntax,
        range,
        format!("this is a grammar in the format of {}: {advice}", format.name()),
    )
    .with_help(help)
}

/// Whether a stray line is skipped with a note, and not an error.
pub(super) fn is_title(item: ItemRef<'_>, first_rule: Option<ItemRef<'_>>) -> bool {
    matches!(item.kind, ItemKind::Stray { has_arrow: false, .. })
        && first_rule.is_none_or(|rule| item.start < rule.start)
}

/// Quotes the text at `range`, set off from its neighbours so that no quote is taken for a prime.
pub(super) fn quoting(document: &Document, range: Range<usize>) -> TextEdit {
    let rope = document.rope();
    let gap = |byte: Option<u8>| if byte.is_none_or(|byte| byte.is_ascii_whitespace()) { "" } else { " " };
    let (before, after) =
        (range.start.checked_sub(1).and_then(|offset| rope.get_byte(offset)), rope.get_byte(range.end));
    let quoted = quote(&document.slice(range.clone()));
    TextEdit::replace(range, format!("{}{quoted}{}", gap(before), gap(after)))
}

impl Diagnostic {
    pub fn refusal(refusal: Refusal) -> Self {
        let (code, message) = match refusal {
            Refusal::TooLong => (
                Code::Limit,
                format!(
                    "this file is longer than the limit of {} MiB, so it is not read",
                    MAX_FILE_LENGTH >> 20
                ),
            ),
            Refusal::Binary => (Code::Syntax, Undecodable::Binary.to_string()),
            Refusal::Foreign(foreign) => (
                Code::NotAGrammar,
                format!("this file is {}, not a grammar, so it is left alone", foreign.name()),
            ),
        };
        Self::new(code, 0..0, message)
    }
}

fn expected_a_rule(document: &Document, item: ItemRef<'_>) -> String {
    let arrow = document.tree().dialect().arrow;
    let mut tokens = item.tokens.iter().filter(|token| !token.kind.is_trivia());
    let (first, has_arrow) = (tokens.next(), matches!(item.kind, ItemKind::Stray { has_arrow: true, .. }));
    match first.map(|token| (token.kind, &item.text[token.span])) {
        Some((TokenKind::Arrow | TokenKind::Bar, sign)) => {
            format!("expected the name of a rule before `{sign}`")
        }
        Some((TokenKind::Name, _)) if has_arrow => {
            "expected one name before the arrow; a name of several words is written `<like this>`".into()
        }
        Some((TokenKind::Name, name)) => {
            format!("expected `{arrow}` after {}, to start a rule", crate::ide::wording::code(name))
        }
        _ => format!("expected a rule: a name, then `{arrow}`"),
    }
}
