//! Conventions for single terms of a rule: `opt`, capitals run together, and square brackets.

use rustc_hash::FxHashSet;

use super::convention::Convention;
use super::masked::Masked;
use super::symbols::Statement;
use crate::syntax::guess::{is_capital_name, is_usual_word};
use crate::syntax::spelling::{is_empty_word, is_name_character, is_prime};
use crate::syntax::{Bracket, Span, Token, TokenKind};

/// `expropt` and `expr_opt` are `expr?`, in a file where that leaves the name of a rule at least once.
pub fn split_opt(rules: &mut [&mut Statement], masked: &mut Masked<'_>, is_list_layout: bool) {
    let source = masked.source;
    let names: FxHashSet<&str> = rules.iter().map(|rule| &source[rule[0].span]).collect();
    let stem = |token: &Token| {
        let word = Some(&source[token.span])
            .filter(|word| token.kind == TokenKind::Name && !names.contains(word))?;
        let stem = word.strip_suffix("opt").or_else(|| word.strip_suffix("ₒₚₜ"))?;
        Some(stem.trim_end_matches(['_', '-']))
    };
    let mut stems = rules.iter().flat_map(|rule| rule.iter()).filter_map(stem);
    if !is_list_layout || !stems.any(|stem| names.contains(stem)) {
        return;
    }
    for rule in rules {
        for token in std::mem::take(*rule) {
            let Some(stem) = stem(&token) else {
                rule.push(token);
                continue;
            };
            let cut = token.span.start + stem.len() as u32;
            if !stem.is_empty() {
                rule.push(Token { span: Span { end: cut, ..token.span }, ..token });
            }
            rule.push(Token { kind: TokenKind::Operator, span: Span { start: cut, ..token.span } });
            masked.note(Convention::OptSuffix, token.span.range());
        }
    }
}

/// Where commas part the symbols, words without one between them are one name.
pub fn join_words(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    let source = masked.source;
    let has_words =
        |rule: &&mut Statement| source[rule[0].span].contains(' ') && !source[rule[0].span].contains('<');
    let pairs = || rules.iter().flat_map(|rule| rule.windows(2));
    let commas = pairs().filter(|pair| pair[1].kind == TokenKind::Comma).count();
    let without = pairs().filter(|pair| pair[0].kind.is_symbol() && pair[1].kind.is_symbol()).count();
    let has_long_names = rules.iter().any(has_words);
    if commas <= if has_long_names { 2 * without } else { 20 + 8 * without } {
        return;
    }
    let names: FxHashSet<&str> = rules.iter().map(|rule| &source[rule[0].span]).collect();
    for rule in rules {
        rule.dedup_by(|second, first| {
            let is_one = [*first, *second].iter().all(|word| word.kind == TokenKind::Name)
                && second.span.start == first.span.end + 1
                && {
                    let are_rules = [*first, *second].map(|word| names.contains(&source[word.span]));
                    are_rules != [true; 2]
                        && (has_long_names || are_rules == [false; 2] || source[first.span].contains(' '))
                }
                && source[first.span.to(second.span)]
                    .chars()
                    .all(|next| is_name_character(next) || next == ' ');
            if is_one {
                first.span.end = second.span.end;
                masked.note(Convention::Name, first.span.range());
            }
            is_one
        });
    }
}

/// In a file that names its rules by capitals and puts no space between symbols, `PPK` is three symbols
/// though `K` has no rule.
pub fn split_capitals(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    let source = masked.source;
    let names: FxHashSet<&str> = rules.iter().map(|rule| &source[rule[0].span]).collect();
    let is_spaced = |pair: &[Token]| {
        pair.iter().all(|token| token.kind.is_symbol()) && pair[0].span.end < pair[1].span.start
    };
    if !names.iter().all(|name| is_capital_name(name) && !name.contains(char::is_numeric))
        || rules.iter().any(|rule| rule.windows(2).any(is_spaced))
    {
        return;
    }
    for rule in rules {
        for token in std::mem::take(*rule) {
            let word = &source[token.span];
            let starts: Vec<usize> = word
                .char_indices()
                .filter(|&(_, letter)| !is_prime(letter))
                .map(|(at, _)| at)
                .chain([word.len()])
                .collect();
            let pieces = || starts.windows(2).map(|ends| &word[ends[0]..ends[1]]);
            let is_word = token.kind != TokenKind::Name
                || is_usual_word(word)
                || is_empty_word(word)
                || word.contains(['_', '<', '-'])
                || word.len() > 2 && word[word.ceil_char_boundary(1)..].chars().all(char::is_lowercase);
            let lacks_rule = |piece: &str| piece.starts_with(char::is_uppercase) && !names.contains(piece);
            let is_mostly_unknown = pieces().filter(|piece| lacks_rule(piece)).count() > 2;
            if is_word
                || is_mostly_unknown
                || !pieces().any(|piece| names.contains(piece))
                || !pieces().any(lacks_rule)
            {
                rule.push(token);
                continue;
            }
            let start = token.span.start as usize;
            rule.extend(
                starts
                    .windows(2)
                    .map(|ends| Token { span: Span::new(start + ends[0], start + ends[1]), ..token }),
            );
            masked.note(Convention::Capitals, token.span.range());
        }
    }
}

/// `['a'-'z', '_']` and `['+', '-']` are classes of characters, not options, and `{'a'-'z' '_'}` repeats one.
pub fn read_bracketed_classes(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    let source = masked.source;
    let pairs = || rules.iter().flat_map(|rule| rule.windows(2));
    let has_iso_commas =
        pairs().any(|pair| pair[0].kind == TokenKind::Name && pair[1].kind == TokenKind::Comma);
    let is_character =
        |token: &Token| token.kind == TokenKind::Literal && token.value(source).chars().count() == 1;
    let is_dashed = |token: &Token| {
        token.kind == TokenKind::Range
            && source[token.span].starts_with(['\'', '"'])
            && source[token.span].contains('-')
    };
    for rule in rules {
        for opening in (2..rule.len()).rev() {
            let TokenKind::Open(bracket @ (Bracket::Option | Bracket::Repetition)) = rule[opening].kind
            else {
                continue;
            };
            let is_member = |token: &&Token| {
                is_character(token)
                    || matches!(token.kind, TokenKind::Range | TokenKind::Comma | TokenKind::Bar)
            };
            let closing = opening + 1 + rule[opening + 1..].iter().take_while(is_member).count();
            let members = &rule[opening + 1..closing];
            let is_list = bracket == Bracket::Option
                && !has_iso_commas
                && members.iter().any(|token| token.kind == TokenKind::Comma);
            if rule.get(closing).is_none_or(|token| token.kind != TokenKind::Close(bracket))
                || !is_list && !members.iter().any(is_dashed)
            {
                continue;
            }
            if bracket == Bracket::Option {
                (rule[opening].kind, rule[closing].kind) =
                    (TokenKind::Open(Bracket::Group), TokenKind::Close(Bracket::Group));
            }
            masked.note(Convention::Range, rule[opening].span.to(rule[closing].span).range());
            for index in (opening + 1..closing).rev() {
                let parts = |token: Token| {
                    matches!(token.kind, TokenKind::Comma | TokenKind::Bar | TokenKind::Open(_))
                };
                if rule[index].kind == TokenKind::Comma {
                    rule[index].kind = TokenKind::Bar;
                } else if !parts(rule[index]) && !parts(rule[index - 1]) {
                    let start = rule[index].span.start;
                    rule.insert(index, Token { kind: TokenKind::Bar, span: Span { start, end: start } });
                }
            }
        }
    }
}

/// A sign between nearly all neighbours, as in `"if" + test + "then"`, joins them as the comma of ISO EBNF does.
pub fn read_separators(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    const MIN_USES: usize = 6;
    let source = masked.source;
    let is_word = |token: Token| token.kind.is_symbol() && token.kind != TokenKind::Punctuation;
    let ends_term = |token: Token| is_word(token) || matches!(token.kind, TokenKind::Close(_));
    let starts_term = |token: Token| is_word(token) || matches!(token.kind, TokenKind::Open(_));
    let joins = |tokens: &[Token], sign: &str| {
        let is_spaced = tokens[0].span.end < tokens[1].span.start;
        &source[tokens[1].span] == sign
            && is_spaced
            && (ends_term(tokens[0]) || tokens[0].kind == TokenKind::Operator)
            && starts_term(tokens[2])
    };
    let unjoined = rules
        .iter()
        .flat_map(|rule| rule.windows(2))
        .filter(|pair| ends_term(pair[0]) && starts_term(pair[1]))
        .count();
    let uses =
        |sign| rules.iter().flat_map(|rule| rule.windows(3)).filter(|tokens| joins(tokens, sign)).count();
    let Some(sign) = ["+", ".", "&", "·"].into_iter().find(|sign| uses(sign) >= MIN_USES.max(4 * unjoined))
    else {
        return;
    };
    for rule in rules {
        for index in 3..rule.len().saturating_sub(1) {
            let opens_group = matches!(rule[index - 1].kind, TokenKind::Open(_))
                && &source[rule[index].span] == sign
                && starts_term(rule[index + 1]);
            if opens_group || joins(&rule[index - 1..], sign) {
                rule[index].kind = TokenKind::Comma;
                masked.note(Convention::Commas, rule[index].span.range());
            }
        }
    }
}

/// In `while -> while test do body`, the rule could never end unless its second `while` is the keyword.
pub fn read_keywords(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    const KEYWORDS: &str = "assert break case class const continue def do else enum for foreach function if import input let \
        loop main print println printf read repeat return scanf struct switch throw try var while write";
    let source = masked.source;
    let name = |rule: &Statement| &source[rule[0].span];
    let is_keyword = |name: &&str| KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(name));
    let candidates: FxHashSet<&str> = rules.iter().map(|rule| name(rule)).filter(is_keyword).collect();
    for keyword in candidates {
        let is_itself = |token: &Token| token.kind == TokenKind::Name && &source[token.span] == keyword;
        let starts_with_itself = |rule: &Statement| {
            let mut depth = 0;
            let mut alternatives = rule[2..].split(|token| {
                depth += i32::from(matches!(token.kind, TokenKind::Open(_)))
                    - i32::from(matches!(token.kind, TokenKind::Close(_)));
                depth == 0 && matches!(token.kind, TokenKind::Bar | TokenKind::Arrow)
            });
            alternatives.all(|symbols| symbols.first().is_some_and(is_itself))
        };
        if rules.iter().filter(|rule| name(rule) == keyword).all(|rule| starts_with_itself(rule)) {
            let own = rules.iter_mut().filter(|rule| name(rule) == keyword);
            for token in own.flat_map(|rule| rule.iter_mut()).filter(|token| is_itself(token)) {
                token.kind = TokenKind::Verbatim;
                masked.note(Convention::Keyword, token.span.range());
            }
        }
    }
}

/// A file that writes `[ x ]*` more than once, and has `?` for its options, groups with square brackets.
pub fn read_repeated_options_as_groups(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    let pairs = || rules.iter().flat_map(|rule| rule.windows(2));
    let is_repeated = |pair: &&[Token]| {
        pair[0].kind == TokenKind::Close(Bracket::Option) && pair[1].kind == TokenKind::Operator
    };
    let has_question_mark =
        pairs().any(|pair| pair[1].kind == TokenKind::Operator && &masked.source[pair[1].span] == "?");
    let has_braces = pairs().any(|pair| pair[1].kind == TokenKind::Open(Bracket::Repetition));
    if pairs().filter(is_repeated).count() < 2 || !has_question_mark || has_braces {
        return;
    }
    for token in rules.iter_mut().flat_map(|rule| rule.iter_mut()) {
        token.kind = match token.kind {
            TokenKind::Open(Bracket::Option) => TokenKind::Open(Bracket::Group),
            TokenKind::Close(Bracket::Option) => TokenKind::Close(Bracket::Group),
            _ => continue,
        };
        masked.note(Convention::Groups, token.span.range());
    }
}

/// In `"a", ..., "z", "_"` the comma lists members, as it does within the range.
pub fn read_listed_ranges(rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
    let source = masked.source;
    let is_comma = |token: &Token| &source[token.span] == ",";
    let is_listed = |token: &Token| token.kind == TokenKind::Range && source[token.span].contains(", ");
    let is_member = |token: &Token| {
        matches!(token.kind, TokenKind::Range | TokenKind::Literal | TokenKind::Terminator) || is_comma(token)
    };
    for rule in rules.iter_mut().filter(|rule| rule.iter().any(is_listed) && rule[2..].iter().all(is_member))
    {
        for token in rule.iter_mut().filter(|token| is_comma(token)) {
            token.kind = TokenKind::Bar;
            masked.note(Convention::Bar, token.span.range());
        }
    }
}
