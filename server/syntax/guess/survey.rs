//! Picks the dialect of a file, reading no more of it than it must.

use super::Evidence;
use crate::syntax::lexer::{Lexer, breaks_line};
use crate::syntax::spelling::{ARROWS, FIRST_RULE_ARROWS, is_empty_sign, is_line_end, unquote};
use crate::syntax::{Dialect, Notation, Token, TokenKind, scan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Survey {
    pub dialect: Dialect,
    /// Text after this offset matters only if it quotes a terminal.
    pub horizon: usize,
    /// A `%notation` line below the first rule, or inference, chose otherwise. Such a file is always parsed whole.
    pub is_overruled: bool,
    rests_on_no_quotes: bool,
}

impl Survey {
    pub fn of(text: &str) -> Self {
        let (declared, arrow, arrow_horizon) = first_arrow(text);
        let (terminator, terminator_horizon) = first_terminator(text, Dialect { arrow, ..NEUTRAL });
        let textbook = Dialect { notation: Notation::Textbook, arrow, terminator };
        let mut horizon = arrow_horizon.max(terminator_horizon);

        let by_form = (matches!(arrow, ":" | "=") && terminator.is_some()).then_some(Notation::Ebnf);
        let decided = declared.or(by_form).or_else(|| {
            horizon = horizon.max(first_quoted_terminal(text, textbook)?);
            Some(Notation::Ebnf)
        });
        let dialect = Dialect { notation: decided.unwrap_or(Notation::Textbook), ..textbook };
        // Whether a quote is closed depends on the rest of its line.
        horizon += scan::rest_of_line(&text[horizon..]);
        Self { dialect, horizon, is_overruled: false, rests_on_no_quotes: decided.is_none() }
    }

    /// For a tree whose dialect does not come from a survey.
    pub fn given(dialect: Dialect) -> Self {
        Self { dialect, horizon: 0, is_overruled: true, rests_on_no_quotes: false }
    }

    pub fn overruled(self, notation: Notation) -> Self {
        Self { dialect: Dialect { notation, ..self.dialect }, is_overruled: true, ..self }
    }

    pub fn agrees_with(self, tally: Evidence) -> bool {
        !(self.rests_on_no_quotes && tally.quotes_a_terminal())
    }
}

/// Whether these quotes are a sign of EBNF. They are none around what textbook notation cannot write bare.
pub fn quotes_a_terminal(token: Token, text: &str) -> bool {
    token.kind == TokenKind::Literal && {
        let terminal = &*unquote(&text[token.span]);
        let needs_quotes = matches!(terminal, "|" | "#" | "//" | "/*" | "$" | "'" | "\"");
        !(needs_quotes || ARROWS.contains(&terminal) || is_empty_sign(terminal))
    }
}

/// EBNF has every comment that textbook notation has, so it is the one to look for the first rule in.
const NEUTRAL: Dialect = Dialect { notation: Notation::Ebnf, arrow: ARROWS[0], terminator: None };

/// The notation that is declared above the first rule, the arrow of that rule, and how far was read.
fn first_arrow(text: &str) -> (Option<Notation>, &'static str, usize) {
    let mut tokens =
        Lexer::new(text, NEUTRAL).with_every_arrow().filter(|token| !token.kind.is_trivia()).peekable();
    let (mut declared, mut above) = (None, None);
    while let Some(token) = tokens.next() {
        if token.kind == TokenKind::Directive && &text[token.span] == "%notation" && declared.is_none() {
            let on_its_line = |next: &&Token| !text[token.span.to(next.span)].contains(['\n', '\r']);
            declared = tokens.peek().filter(on_its_line).and_then(|next| Notation::named(&text[next.span]));
        }
        if token.kind != TokenKind::Head {
            continue;
        }
        let written = tokens.next().map_or("", |arrow| &text[arrow.span]);
        let arrow =
            ARROWS.into_iter().chain(FIRST_RULE_ARROWS).find(|&arrow| arrow == written).unwrap_or(ARROWS[0]);
        // `Grammar:` alone above a rule with another arrow is a title.
        let may_be_title = arrow == ":" && above.is_none();
        match tokens.peek() {
            Some(next) if may_be_title && next.kind == TokenKind::Head => above = Some(arrow),
            next => return (declared, arrow, next.map_or(text.len(), |next| next.span.end as usize)),
        }
    }
    (declared, above.unwrap_or(ARROWS[0]), text.len())
}

/// The `;` or `.` that the line or lines of the first rule end in, and how far was read.
fn first_terminator(text: &str, dialect: Dialect) -> (Option<&'static str>, usize) {
    let mut tokens = Lexer::new(text, dialect).skip_while(|token| token.kind != TokenKind::Head).skip(1);
    let (mut terminator, mut on_new_line) = (None, false);
    while let Some(token) = tokens.next() {
        match token.kind {
            TokenKind::Directive => return (terminator, token.span.end as usize),
            TokenKind::Head if on_new_line => {
                let arrow = tokens.find(|token| token.kind == TokenKind::Arrow);
                return (terminator, arrow.map_or(text.len(), |arrow| arrow.span.end as usize));
            }
            kind if kind.is_trivia() => on_new_line |= breaks_line(kind, &text[token.span]),
            // The name of a rule that is being typed below must not change how the whole file is read.
            TokenKind::Name
                if terminator.is_some() && text[..token.span.start as usize].ends_with(is_line_end) =>
            {
                return (terminator, token.span.end as usize);
            }
            _ => {
                (terminator, on_new_line) =
                    ([";", "."].into_iter().find(|&mark| mark == &text[token.span]), false)
            }
        }
    }
    (terminator, text.len())
}

fn first_quoted_terminal(text: &str, textbook: Dialect) -> Option<usize> {
    let mut in_rule = false;
    let mut is_witness = |token: &Token| {
        in_rule = token.kind == TokenKind::Head || (in_rule && token.kind != TokenKind::Directive);
        in_rule && quotes_a_terminal(*token, text)
    };
    Lexer::new(text, textbook).find(|token| is_witness(token)).map(|token| token.span.end as usize)
}
