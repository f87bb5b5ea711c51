//! What a context-free rule cannot say: the exceptions of ISO EBNF, negation, and the predicates of PEG.

use super::convention::Convention;
use super::masked::Masked;
use super::symbols::Statement;
use crate::syntax::spelling::is_line_end;
use crate::syntax::{Token, TokenKind};

/// `~'"'` is one terminal. The `!'"'` of `!'"' .` is a predicate, as is any `!x` or `&x` in a PEG, and is skipped.
pub fn read_negations(rules: &mut [&mut Statement], masked: &mut Masked<'_>, is_peg: bool) {
    let source = masked.source;
    for rule in rules {
        for index in (2..rule.len().saturating_sub(1)).rev() {
            let (sign, Some(&operand)) = (rule[index], rule.get(index + 1)) else { continue };
            let is_first =
                matches!(rule[index - 1].kind, TokenKind::Arrow | TokenKind::Bar | TokenKind::Open(_));
            let is_negation = sign.kind == TokenKind::Punctuation
                && match &source[sign.span] {
                    "~" | "!" | "¬" => true,
                    "^" | "-" => is_first,
                    "&" => is_peg,
                    _ => false,
                };
            let last = match operand.kind {
                _ if !is_negation || !is_peg && sign.span.end < operand.span.start => None,
                TokenKind::Literal | TokenKind::Range | TokenKind::InlinePattern => Some(index + 1),
                TokenKind::Name => is_peg.then_some(index + 1),
                TokenKind::Open(_) => closing_bracket(rule, index + 1),
                _ => None,
            };
            let Some(last) =
                last.filter(|&last| !source[sign.span.to(rule[last].span)].contains(is_line_end))
            else {
                continue;
            };
            let span = sign.span.to(rule[last].span);
            let guards_any = rule.get(last + 1).is_some_and(|next| next.kind == TokenKind::InlinePattern);
            masked.findings.retain(|finding| !span.range().contains(&finding.range.start));
            rule.drain(index..=last);
            if is_peg || guards_any {
                masked.hide_as(Convention::Predicate, span.range());
            } else {
                rule.insert(index, Token { kind: TokenKind::Verbatim, span });
                masked.note(Convention::Description, span.range());
            }
        }
    }
}

/// Skips the `- "b"` of `letter - "b"`. A context-free grammar cannot say that, so the rule accepts more.
pub fn skip_exceptions(rules: &mut [&mut Statement], masked: &mut Masked<'_>, is_minus_quoted: bool) {
    let source = masked.source;
    for rule in rules {
        let mut index = 3;
        while index + 1 < rule.len() {
            let is_minus = rule[index].kind == TokenKind::Punctuation && &source[rule[index].span] == "-";
            let has_operand = matches!(
                rule[index - 1].kind,
                TokenKind::Name
                    | TokenKind::Close(_)
                    | TokenKind::Verbatim
                    | TokenKind::Range
                    | TokenKind::Operator
            );
            let last = match rule[index + 1].kind {
                _ if !is_minus || !has_operand => None,
                TokenKind::Literal | TokenKind::Range => Some(index + 1),
                TokenKind::Name => {
                    let touches = |left: usize| rule[left].span.end == rule[left + 1].span.start;
                    (is_minus_quoted && touches(index - 1) == touches(index)).then_some(index + 1)
                }
                TokenKind::Open(_) => closing_bracket(rule, index + 1),
                _ => None,
            };
            let span = last.map(|last| (last, rule[index].span.to(rule[last].span)));
            if let Some((last, span)) = span.filter(|(_, span)| !source[*span].contains(is_line_end)) {
                // A description is one terminal, with its exceptions or without.
                let is_description = rule[index - 1].kind == TokenKind::Verbatim;
                masked.hide_as(
                    if is_description { Convention::Annotation } else { Convention::Exception },
                    span.range(),
                );
                rule.drain(index..=last);
            } else {
                index += 1;
            }
        }
    }
}

fn closing_bracket(rule: &Statement, opening: usize) -> Option<usize> {
    let mut depth = 0;
    (opening..rule.len()).find(|&index| {
        depth += i32::from(matches!(rule[index].kind, TokenKind::Open(_)))
            - i32::from(matches!(rule[index].kind, TokenKind::Close(_)));
        depth == 0
    })
}
