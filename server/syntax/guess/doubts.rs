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
            "λ" if rest.first().is_some_and(|next| next.kind.is_symbol()) => {
                doubt(GuessKind::LambdaAmongSymbols)
            }
            "(" if dialect.notation == Notation::Ebnf => idle_brackets(token, rest),
            sign if is_textbook_sign && ARROWS.iter().any(|arrow| sign.starts_with(arrow)) => {
                doubt(GuessKind::SecondArrow)
            }
            sign if is_textbook_sign && opens_comment(sign, token, rest, text) => {
                doubt(GuessKind::CommentAsSymbols)
            }
            "[" | "{" if is_textbook_sign => option_as_symbols(token, rest, text),
            _ if dialect.notation == Notation::Textbook && may_lack_arrow(previous, token, text) => {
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
    const LONGEST: usize = 12;
    let [first, second, ..] = rest else { return None };
    let is_suspect =
        matches!(&*text[first.span].to_lowercase(), "else" | ",") && second.kind == TokenKind::Name;
    let mut inside = rest.iter().take(LONGEST).take_while(|token| is_suspect && token.kind.is_symbol());
    let closing = inside
        .find(|token| Bracket::closed_by(&text[token.span]) == Bracket::opened_by(&text[opening.span]))?;
    Some(Guess::new(GuessKind::OptionAsSymbols, opening.span.to(closing.span), &[opening.span, closing.span]))
}

fn may_lack_arrow(previous: Token, token: Token, text: &str) -> bool {
    let ends_alternative = previous.kind.is_symbol() || previous.kind == TokenKind::Empty;
    ends_alternative
        && token.kind == TokenKind::Name
        && text[..token.span.start as usize].ends_with(is_line_end)
}

fn opens_comment(sign: &str, token: Token, rest: &[Token], text: &str) -> bool {
    const FEWEST_WORDS: usize = 3;
    match sign {
        "(" => text[token.span.start as usize..].starts_with("(* "),
        "#" => rest.get(..FEWEST_WORDS).is_some_and(|words| {
            words.iter().all(|word| word.kind == TokenKind::Name)
                && !text[token.span.to(words[FEWEST_WORDS - 1].span)].contains(is_line_end)
        }),
        _ => false,
    }
}
