//! Finds where the alternatives of a rule end, in a file that does not simply put `|` between them.

use super::convention::Convention;
use super::lines::Lines;
use super::masked::Masked;
use super::symbols::Statement;
use crate::syntax::spelling::{is_empty_word, is_line_end};
use crate::syntax::{Bracket, Span, Token, TokenKind};

/// Signs that may part alternatives in a file that has no `|`.
pub const OTHER_BARS: [&str; 6] = ["||", "/", ",", ";", "!", "or"];

/// `bar` is one of [`OTHER_BARS`], or empty.
pub fn read_bars(rules: &mut [&mut Statement], masked: &mut Masked<'_>, bar: &str) {
    let source = masked.source;
    let has_bar = rules.iter().any(|rule| rule.iter().any(|token| token.kind == TokenKind::Bar));
    let is_bare = |token: &Token| token.kind == TokenKind::Punctuation && &source[token.span] == "&&";
    let has_bare_and = rules.iter().any(|rule| rule.iter().any(is_bare));
    for rule in rules {
        let has_doubled_bar = bar == "||" && rule.iter().any(|token| &source[token.span] == bar);
        for token in &mut rule[2..] {
            if has_doubled_bar && token.kind == TokenKind::Bar {
                token.kind = TokenKind::Verbatim;
                continue;
            }
            let is_bar = match (token.kind, &source[token.span]) {
                (TokenKind::Punctuation, "｜" | "∣" | "│" | "¦") => true,
                (TokenKind::Verbatim, "|") => !has_bar && source[..token.span.start as usize].ends_with('\\'),
                (TokenKind::Punctuation | TokenKind::Name, written) => written == bar,
                _ => false,
            };
            if is_bar {
                token.kind = TokenKind::Bar;
                masked.note(Convention::Bar, token.span.range());
            }
        }
        // In EBNF the lexer takes `||` for two bars around an empty alternative.
        let is_last =
            |token: &Token| source[token.span.end as usize..].trim_start().starts_with(['|', ';', ')']);
        rule.dedup_by(|second, first| {
            let is_doubled = first.kind == TokenKind::Bar
                && second.kind == TokenKind::Bar
                && first.span.end == second.span.start
                && !is_last(second);
            if is_doubled {
                first.span.end = second.span.end;
                first.kind = if has_bare_and { TokenKind::Verbatim } else { TokenKind::Bar };
                masked.note(
                    if has_bare_and { Convention::BareSigns } else { Convention::Bar },
                    first.span.range(),
                );
            }
            is_doubled
        });
    }
}

/// Whether most rules that have a choice start it with a bar.
pub fn lead_with_bars(rules: &[&mut Statement], source: &str) -> bool {
    let bars = |rule: &Statement| rule.iter().filter(|token| token.kind == TokenKind::Bar).count();
    let leading = || rules.iter().filter(|rule| has_leading_bar(rule, source));
    let is_tall = |rule: &Statement| source[rule[0].span.to(rule[rule.len() - 1].span)].contains(is_line_end);
    let others =
        rules.iter().filter(|rule| bars(rule) > 0 && is_tall(rule) && !has_leading_bar(rule, source)).count();
    let is_on_own_line = |rule: &Statement| source[rule[1].span.to(rule[2].span)].contains(is_line_end);
    leading().filter(|rule| bars(rule) > 1 && is_on_own_line(rule)).count() >= 1
        && leading().count() >= 2.max(2 * others)
}

pub fn drop_leading_bars(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    for rule in rules.iter_mut().filter(|rule| has_leading_bar(rule, masked.source)) {
        masked.note(Convention::LeadingBar, rule.remove(2).span.range());
    }
}

/// A comment such as `/* empty */` before the bar says that an alternative is meant there.
fn has_leading_bar(rule: &Statement, source: &str) -> bool {
    let [_, arrow, bar, _, ..] = rule[..] else { return false };
    let says_empty = |word: &str| word != "#" && is_empty_word(word) || word == "nothing";
    bar.kind == TokenKind::Bar && !super::heads::words(&source[arrow.span.to(bar.span)]).any(says_empty)
}

/// Whether a line continues a rule with no bar, arrow or open bracket to join it to the line above.
pub fn has_loose_line(rule: &Statement, source: &str) -> bool {
    !loose_lines(rule, source).is_empty()
}

/// Puts an implied bar before each loose line, and between the symbols after `one of`.
pub fn split_at_lines(rules: &mut [&mut Statement], lines: &mut Lines<'_>) {
    let source = lines.masked.source;
    for rule in rules {
        let first_line = source[rule[1].span.end as usize..].lines().next().unwrap_or_default();
        let starts = if matches!(first_line.trim(), "one of" | "(one of)") {
            let end = rule[1].span.end as usize + first_line.len();
            lines.masked.hide_as(Convention::AlternativePerLine, rule[1].span.end as usize..end);
            rule.retain(|token| {
                matches!(token.kind, TokenKind::Head | TokenKind::Arrow) || token.span.start as usize >= end
            });
            for token in rule.iter_mut().filter(|token| token.kind == TokenKind::Bar) {
                token.kind = TokenKind::Verbatim;
            }
            rule.dedup_by(|second, first| {
                let touches = first.span.end == second.span.start && first.kind != TokenKind::Head;
                if touches {
                    *first = Token { kind: TokenKind::Verbatim, span: first.span.to(second.span) };
                }
                touches
            });
            (3..rule.len()).collect()
        } else {
            loose_lines(rule, source)
        };
        if let Some(&first) = starts.first() {
            lines.masked.note(Convention::AlternativePerLine, rule[first].span.range());
        }
        let mut starts = starts.into_iter().peekable();
        for (index, token) in std::mem::take(*rule).into_iter().enumerate() {
            if starts.next_if_eq(&index).is_some() {
                rule.push(Token { kind: TokenKind::Bar, span: Span { end: token.span.start, ..token.span } });
            }
            rule.push(token);
        }
    }
}

/// In the layout of the C standard a bar is a terminal, unless the file uses it often.
pub fn read_rare_bars_as_terminals(rules: &mut [&mut Statement]) {
    const RULES_PER_BAR: usize = 10;
    let is_bar = |token: &Token| token.kind == TokenKind::Bar;
    if RULES_PER_BAR * rules.iter().filter(|rule| rule.iter().any(is_bar)).count() <= rules.len() {
        for token in rules.iter_mut().flat_map(|rule| rule.iter_mut()).filter(|token| is_bar(token)) {
            token.kind = TokenKind::Verbatim;
        }
    }
}

/// In a file that gives each alternative a rule of its own, the `|` of `Op -> |` or `Tail -> | x Tail` is a terminal.
pub fn read_lone_bars_as_terminals(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    const MIN_RULES_PER_BAR: usize = 10;
    let source = masked.source;
    let bars = rules.iter().flat_map(|rule| rule.iter()).filter(|token| token.kind == TokenKind::Bar).count();
    let repeats_name = rules.windows(2).any(|pair| source[pair[0][0].span] == source[pair[1][0].span]);
    let leads = |rule: &Statement| {
        rule.get(2).is_some_and(|bar| {
            bar.kind == TokenKind::Bar && !source[rule[1].span.to(bar.span)].contains(is_line_end)
        })
    };
    let is_bar_alone = || rules.iter().filter(|rule| leads(rule)).all(|rule| rule.len() == 3);
    if repeats_name
        && (MIN_RULES_PER_BAR * bars <= rules.len() || is_bar_alone())
        && rules.iter().filter(|rule| leads(rule)).count() == bars
    {
        for rule in rules.iter_mut().filter(|rule| leads(rule)) {
            rule[2].kind = TokenKind::Verbatim;
            masked.note(Convention::BareSigns, rule[2].span.range());
        }
    }
}

/// The middle bar of `& | | | ^` is one of the signs, and so is the bar of `Or -> |` among rules such as `And -> &`.
pub fn read_listed_bars_as_terminals(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    let source = masked.source;
    let parts =
        |token: &Token| matches!(token.kind, TokenKind::Bar | TokenKind::Arrow | TokenKind::Terminator);
    let is_alone =
        |rule: &Statement, index: usize| parts(&rule[index - 1]) && rule.get(index + 1).is_none_or(parts);
    let is_sign = |token: Token| {
        matches!(token.kind, TokenKind::Punctuation | TokenKind::Verbatim) && &source[token.span] != "#"
    };
    let lists_sign =
        |rule: &Statement| (2..rule.len()).any(|index| is_sign(rule[index]) && is_alone(rule, index));
    let file_lists_sign = rules.iter().any(|rule| lists_sign(rule));
    for rule in rules.iter_mut().filter(|rule| lists_sign(rule) || file_lists_sign && rule.len() == 3) {
        for index in 2..rule.len() {
            let gap = &source[rule[index - 1].span.end as usize..rule[index].span.start as usize];
            if rule[index].kind == TokenKind::Bar
                && is_alone(rule, index)
                && !gap.is_empty()
                && !gap.contains(is_line_end)
            {
                rule[index].kind = TokenKind::Verbatim;
                masked.note(Convention::BareSigns, rule[index].span.range());
            }
        }
    }
}

/// The indices of the tokens that start a loose line.
fn loose_lines(rule: &Statement, source: &str) -> Vec<usize> {
    let (mut depth, mut starts) = (0_i32, Vec::new());
    for index in 3..rule.len() {
        let (previous, token) = (rule[index - 1], rule[index]);
        if !matches!(previous.kind, TokenKind::Literal | TokenKind::Verbatim) {
            depth += i32::from(Bracket::opened_by(&source[previous.span]).is_some());
            depth -= i32::from(Bracket::closed_by(&source[previous.span]).is_some() && depth > 0);
        }
        let joins = |token: Token| {
            matches!(token.kind, TokenKind::Bar | TokenKind::Arrow | TokenKind::Terminator | TokenKind::Comma)
        };
        let gap = &source[previous.span.end as usize..token.span.start as usize];
        if depth == 0 && !joins(previous) && !joins(token) && gap.contains(is_line_end) {
            starts.push(index);
        }
    }
    starts
}
