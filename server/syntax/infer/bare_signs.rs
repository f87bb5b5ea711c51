//! Finds the terminals that a file in EBNF has left unquoted.

use super::convention::Convention;
use super::lines::Lines;
use super::masked::Masked;
use super::operators::Signs;
use super::symbols::Statement;
use crate::syntax::spelling::is_line_end;
use crate::syntax::{Bracket, Token, TokenKind};

/// A sign that is a whole alternative is a terminal, or the file's sign for empty. So is a comma that has
/// a symbol on one side only.
pub fn accept_lone(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    let has_iso_commas = has_iso_commas(rules);
    for rule in rules {
        for index in 2..rule.len() {
            let ends = |index: usize| {
                rule.get(index).is_none_or(|token| {
                    matches!(token.kind, TokenKind::Bar | TokenKind::Arrow | TokenKind::Terminator)
                })
            };
            let is_sign = rule[index].kind == TokenKind::Punctuation
                && !matches!(&masked.source[rule[index].span], "$" | "#");
            let is_at_bracket = matches!(rule[index - 1].kind, TokenKind::Open(_))
                || rule.get(index + 1).is_some_and(|next| matches!(next.kind, TokenKind::Close(_)));
            let is_outer_comma = &masked.source[rule[index].span] == ","
                && rule[index].kind == TokenKind::Comma
                && is_at_bracket
                && !has_iso_commas;
            if is_outer_comma || is_sign && ends(index - 1) && ends(index + 1) {
                rule[index].kind = TokenKind::Verbatim;
                masked.note(Convention::BareSigns, rule[index].span.range());
            }
        }
    }
}

/// Whether the bare brackets of a file are EBNF, whatever its other bare signs are.
pub fn has_ebnf_brackets(rules: &[&mut Statement], signs: &Signs<'_>) -> bool {
    let is_repeated =
        |pair: &&[Token]| matches!(pair[0].kind, TokenKind::Close(_)) && pair[1].kind == TokenKind::Operator;
    let repeated = rules.iter().flat_map(|rule| rule.windows(2)).filter(is_repeated).count();
    let is_idle = |rule: &&&mut Statement| {
        let has = |kind| rule.iter().any(|token| token.kind == kind);
        has(TokenKind::Open(Bracket::Group)) && !has(TokenKind::Operator)
    };
    let is_terminal = |tokens: &[Token]| {
        matches!(
            [tokens[0].kind, tokens[1].kind, tokens[2].kind],
            [TokenKind::Open(Bracket::Group), TokenKind::Name, TokenKind::Close(_)]
        ) && tokens.get(3).is_none_or(|next| next.kind != TokenKind::Operator)
    };
    let has_terminal_pair =
        rules.iter().any(|rule| (2..rule.len().saturating_sub(2)).any(|index| is_terminal(&rule[index..])));
    signs.quotes_punctuation() && (signs.is_quoted("(") || !has_terminal_pair)
        || repeated >= 2 && rules.iter().filter(is_idle).count() == 0
}

/// Each sign that has no meaning as an operator where it stands is a terminal.
pub fn accept_all(rules: &mut [&mut Statement], lines: &mut Lines<'_>, signs: &Signs<'_>) {
    let source = lines.masked.source;
    let is_spaced = |rule: &Statement, index: usize| rule[index - 1].span.end < rule[index].span.start;
    let spaces_operators = rules.iter().any(|rule| {
        (3..rule.len()).any(|index| {
            rule[index].kind == TokenKind::Operator
                && is_spaced(rule, index)
                && rule[index - 1].kind != TokenKind::Bar
                && !rule.get(index + 1).is_some_and(starts_term)
        })
    });
    let has_iso_commas = has_iso_commas(rules);
    for rule in rules {
        for index in 2..rule.len() {
            let (token, next) = (rule[index], rule.get(index + 1));
            let written = &source[token.span];
            let is_terminal = match token.kind {
                TokenKind::Punctuation => !matches!(written, "$" | "#"),
                TokenKind::Comma => !has_iso_commas,
                TokenKind::Operator => {
                    matches!(rule[index - 1].kind, TokenKind::Arrow | TokenKind::Bar | TokenKind::Open(_))
                        || !spaces_operators
                            && is_spaced(rule, index)
                            && next.is_some_and(starts_term)
                            && source[rule[index - 1].span].parse::<u8>().is_err()
                }
                TokenKind::Terminator => match next {
                    Some(next) => {
                        !source[token.span.to(next.span)].contains(is_line_end)
                            || starts_term(next)
                            || lines.terminator.is_none() && !signs.is_quoted(written)
                    }
                    None => lines.terminator.is_none() && !written.is_empty() && !signs.is_quoted(written),
                },
                _ => false,
            };
            if is_terminal {
                rule[index].kind = TokenKind::Verbatim;
                lines.masked.note(Convention::BareSigns, token.span.range());
            }
        }
    }
}

/// Whether commas part at least a third of the neighbouring symbols.
fn has_iso_commas(rules: &[&mut Statement]) -> bool {
    let pairs = || rules.iter().flat_map(|rule| rule.windows(2));
    let commas = pairs().filter(|pair| pair[1].kind == TokenKind::Comma).count();
    2 * commas >= pairs().filter(|pair| pair.iter().all(starts_term)).count()
}

fn starts_term(token: &Token) -> bool {
    token.kind.is_symbol() || matches!(token.kind, TokenKind::Open(_))
}
