//! Text that is read as it stands, but may have been meant otherwise.

use super::{Guess, GuessKind};
use crate::syntax::outline::Draft;
use crate::syntax::spelling::{ARROWS, is_line_end};
use crate::syntax::{Bracket, Dialect, Notation, Span, Token, TokenKind};

pub fn raise(draft: &Draft<'_>, dialect: Dialect, guesses: &mut Vec<Guess>) {
    let (text, tokens) = (draft.text, draft.significant().collect::<Vec<_>>());
    let arrow = tokens[1].span;
    if !ARROWS.contains(&dialect.arrow) && ARROWS.contains(&&text[arrow]) {
        guesses.push(Guess::new(GuessKind::MixedArrows, arrow, &[]));
    }
    for index in 2..tokens.len() {
        let (previous, token, rest) = (tokens[index - 1], tokens[index], &tokens[index + 1..]);
        let gap = Span { start: previous.span.end, end: token.span.start };
        if &text[gap] == "\u{200b}" && previous.kind == TokenKind::Name && token.kind == TokenKind::Name {
            guesses.push(Guess::new(GuessKind::InvisibleSpace, previous.span.to(token.span), &[gap]));
        }
        let doubt = |kind| Some(Guess::new(kind, token.span, &[token.span]));
        let is_textbook_sign = dialect.notation == Notation::Textbook && token.kind == TokenKind::Punctuation;
        guesses.extend(match &text[token.span] {
            "λ" if token.kind == TokenKind::Empty
                && rest.first().is_some_and(|next| next.kind.is_symbol()) =>
            {
                doubt(GuessKind::LambdaAmongSymbols)
            }
            "(" if dialect.notation == Notation::Ebnf => idle_brackets(token, rest),
            sign if is_textbook_sign && ARROWS.iter().any(|arrow| sign.starts_with(arrow)) => {
                doubt(GuessKind::SecondArrow)
            }
            sign if is_textbook_sign && opens_comment(sign, token, rest, text) => {
                doubt(GuessKind::CommentAsSymbols)
            }
            "∣" | "│" | "｜" | "¦" if is_textbook_sign => doubt(GuessKind::BarLookalike),
            _ if is_textbook_sign && let Some(span) = decoration(token, rest, &text[gap], text) => {
                Some(Guess::new(GuessKind::Decoration, span, &[span]))
            }
            "[" if let Some(span) = character_class(token, rest, text) => {
                Some(Guess::new(GuessKind::CharacterClass, span, &[]))
            }
            "[" | "{" if is_textbook_sign => option_as_symbols(token, rest, text),
            name if (dialect.notation == Notation::Textbook
                || dialect.terminator.is_none() && name.starts_with('<'))
                && may_lack_arrow(previous, token, text) =>
            {
                doubt(GuessKind::MissingArrow)
            }
            _ => None,
        });
    }
}

fn idle_brackets(opening: Token, rest: &[Token]) -> Option<Guess> {
    let [symbol, closing, after @ ..] = rest else { return None };
    let is_idle = symbol.kind.is_symbol()
        && closing.kind == TokenKind::Close(Bracket::Group)
        && after.first().is_none_or(|next| next.kind != TokenKind::Operator);
    is_idle.then(|| {
        Guess::new(GuessKind::IdleBrackets, opening.span.to(closing.span), &[opening.span, closing.span])
    })
}

/// No language opens its brackets with `else` or a comma, but many an option or a list tail does.
fn option_as_symbols(opening: Token, rest: &[Token], text: &str) -> Option<Guess> {
    const MAX_SYMBOLS: usize = 12;
    let [first, second, ..] = rest else { return None };
    let is_suspect =
        matches!(&*text[first.span].to_lowercase(), "else" | ",") && second.kind == TokenKind::Name;
    let mut inside = rest.iter().take(MAX_SYMBOLS).take_while(|token| is_suspect && token.kind.is_symbol());
    let closing = inside
        .find(|token| Bracket::closed_by(&text[token.span]) == Bracket::opened_by(&text[opening.span]))?;
    Some(Guess::new(GuessKind::OptionAsSymbols, opening.span.to(closing.span), &[opening.span, closing.span]))
}

/// A number in the right margin, or a line of its own that closes a listing. `gap` is the space before it.
fn decoration(first: Token, rest: &[Token], gap: &str, text: &str) -> Option<Span> {
    let is_number = |token: &Token| text[token.span].bytes().all(|byte| byte.is_ascii_digit());
    let is_ruler =
        |sign: &str| ["```", "~~~", "---", "===", "%%"].iter().any(|start| sign.starts_with(start));
    let (span, next) = match (&text[first.span], rest) {
        ("(", [number, closing, after @ ..])
            if is_number(number) && &text[closing.span] == ")" && first.span.end == number.span.start =>
        {
            (gap.ends_with("  ") || gap.ends_with('\t'))
                .then_some((first.span.to(closing.span), after.first()))?
        }
        (sign, _) => (is_ruler(sign) && gap.ends_with(is_line_end)).then_some((first.span, rest.first()))?,
    };
    next.is_none_or(|next| text[span.to(next.span)].contains(is_line_end)).then_some(span)
}

/// `[a-zA-Z_]` is a class, and `[else-part]` is not.
fn character_class(opening: Token, rest: &[Token], text: &str) -> Option<Span> {
    let [name, closing, ..] = rest else { return None };
    let span = opening.span.to(closing.span);
    let ranges = text[span].strip_prefix('[')?.strip_suffix(']')?.trim_matches('_').as_bytes();
    let is_range = |range: &[u8]| matches!(range, [low, b'-', high] if low < high);
    (name.kind == TokenKind::Name && ranges.len() > 2 && ranges.chunks(3).all(is_range)).then_some(span)
}

fn may_lack_arrow(previous: Token, token: Token, text: &str) -> bool {
    let ends_alternative = previous.kind.is_symbol() || previous.kind == TokenKind::Empty;
    ends_alternative
        && token.kind == TokenKind::Name
        && text[..token.span.start as usize].ends_with(is_line_end)
}

fn opens_comment(sign: &str, token: Token, rest: &[Token], text: &str) -> bool {
    const MIN_WORDS: usize = 3;
    match sign {
        "(" => text[token.span.start as usize..].starts_with("(* "),
        "#" | "--" => rest.get(..MIN_WORDS).is_some_and(|words| {
            words.iter().all(|word| word.kind == TokenKind::Name)
                && !text[token.span.to(words[MIN_WORDS - 1].span)].contains(is_line_end)
        }),
        _ => false,
    }
}
