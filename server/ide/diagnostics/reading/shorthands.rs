//! Doubts about a few tokens that may be short for something else, each with the edit that spells that out.

use std::ops::Range;

use super::note::Note;
use crate::document::Document;
use crate::ide::wording;
use crate::syntax::infer::ALWAYS_INFERRED_UP_TO;
use crate::syntax::spelling::{is_name_character, quote};
use crate::syntax::{Bracket, ItemRef, Notation, TextEdit, Token, TokenKind};

/// Takes the tokens of a rule from some point on, and gives the edit that spells out a shorthand there.
type Expansion = fn(&Document, ItemRef<'_>, &[Token]) -> Option<TextEdit>;

pub fn notes(document: &Document) -> Vec<Note<'_>> {
    if document.rope().len_bytes() > ALWAYS_INFERRED_UP_TO {
        return Vec::new();
    }
    let kinds: [(Expansion, _, _); 13] = [
        (repeat_count, "a repeated number, not as a count", "Write the symbol that many times"),
        (bounds, "symbols in braces, not as a count", "Write the symbol that many times"),
        (braces_with_plus, "zero or more, since braces repeat by themselves", "Make it one or more"),
        (listed_terminals, "one terminal, not as a choice", "Make it a choice"),
        (signs_without_bars, "one sequence of signs, not as a choice", "Make it a choice"),
        (separated_list, "a repetition and then a comma, not as a list with commas", "Make it such a list"),
        (slashed_choice, "a sequence with the terminal `/`, not as a choice", "Make it a choice"),
        (
            quoted_names,
            "one terminal, though it holds the name of a rule",
            "Take the names out of the quotes",
        ),
        (quoted_wildcard, "just those characters, not as a pattern", "Make it a pattern"),
        (hash_among_signs, "empty, not as a terminal", "Quote it, as a terminal"),
        (bar_before_sign, "one terminal, not as a bar and a sign", "Put a space after the bar"),
        (margin_word, "a terminal, not as a note in the margin", "Make it a comment"),
        (list_macro, "a terminal and a group, not as a list with commas", "Make it such a list"),
    ];
    let note = |(expansion, reading, title): (Expansion, &str, &str)| {
        let edits = expansions(document, expansion);
        let range: Range<usize> = edits.first()?.range.clone();
        let message = format!("{} is read as {reading}", wording::excerpt(document, range.clone()));
        Some(Note::new(range, message).fix(title, || edits).accepting(document, "Keep it as it is"))
    };
    kinds.into_iter().filter_map(note).collect()
}

fn expansions(document: &Document, expansion: Expansion) -> Vec<TextEdit> {
    let mut edits: Vec<TextEdit> = Vec::new();
    for item in document.tree().items().filter(|item| item.rule().is_some()) {
        let tokens: Vec<_> = item.tokens.iter().copied().filter(|token| !token.kind.is_trivia()).collect();
        edits.extend((0..tokens.len()).filter_map(|start| expansion(document, item, &tokens[start..])));
    }
    edits.dedup_by(|next, previous| next.range.start < previous.range.end);
    edits
}

/// The `3 * digit` of ISO 14977, and the `2*digit` of ABNF, which means at least two.
fn repeat_count(_: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let [count, star, rest @ ..] = tokens else { return None };
    let is_star =
        matches!(star.kind, TokenKind::Operator | TokenKind::Prefix) && &item.text[star.span] == "*";
    (count.kind == TokenKind::Name && is_star).then_some(())?;
    let times = item.text[count.span].parse::<u8>().ok().filter(|&times| times > 1)?;
    let first =
        rest.first().filter(|first| first.kind.is_symbol() || matches!(first.kind, TokenKind::Open(_)))?;
    let last = rest[end_of_term(rest)?];
    let operand = &item.text[first.span.to(last.span)];
    let separator = if item.tokens.iter().any(|token| token.kind == TokenKind::Comma) { ", " } else { " " };
    let more = if star.kind == TokenKind::Prefix { format!(" *{operand}") } else { String::new() };
    Some(TextEdit::replace(
        item.range(count.span.to(last.span)),
        vec![operand; times.into()].join(separator) + &more,
    ))
}

/// The index of the last token of the symbol or the brackets that `tokens` start with.
fn end_of_term(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        depth += i32::from(matches!(token.kind, TokenKind::Open(_)))
            - i32::from(matches!(token.kind, TokenKind::Close(_)));
        depth == 0
    })
}

/// `{ item }+` in EBNF
fn braces_with_plus(_: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let opening = tokens.first().filter(|token| token.kind == TokenKind::Open(Bracket::Repetition))?;
    let [closing, plus, ..] = tokens[end_of_term(tokens)?..] else { return None };
    let inside = &item.text[opening.span.end as usize..closing.span.start as usize];
    (plus.kind == TokenKind::Operator && &item.text[plus.span] == "+")
        .then(|| TextEdit::replace(item.range(opening.span.to(plus.span)), format!("({inside})+")))
}

/// `digit{1,3}` and `hex{4}`
fn bounds(_: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    const MAX_COPIES: usize = 16;
    let operand =
        tokens.first().filter(|token| matches!(token.kind, TokenKind::Name | TokenKind::Literal))?;
    let (inside, _) = item.text[operand.span.end as usize..].strip_prefix('{')?.split_once('}')?;
    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
    let (least, most): (usize, usize) = (least.trim().parse().ok()?, most.trim().parse().ok()?);
    (least <= most && (2..=MAX_COPIES).contains(&most)).then_some(())?;
    let (symbol, range) = (&item.text[operand.span], item.range(operand.span));
    let copies: Vec<_> =
        (0..most).map(|count| format!("{symbol}{}", if count < least { "" } else { "?" })).collect();
    Some(TextEdit::replace(range.start..range.end + inside.len() + 2, copies.join(" ")))
}

/// `'+ - * /'` and `'true|false'`
fn listed_terminals(_: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let literal = tokens.first().filter(|token| token.kind == TokenKind::Literal)?;
    let value = item.value(*literal);
    let are_words = value.contains('|')
        && value.split('|').all(|word| !word.trim().is_empty() && word.trim().chars().all(is_name_character));
    let mut members: Vec<_> = value
        .split([' ', if are_words { '|' } else { ' ' }])
        .filter(|sign| !matches!(*sign, "" | "|"))
        .collect();
    members.dedup();
    let are_signs =
        members.len() > 2 && members.iter().all(|sign| sign.chars().all(|next| next.is_ascii_punctuation()));
    let choice =
        (are_words || are_signs).then(|| members.into_iter().map(quote).collect::<Vec<_>>().join(" | "))?;
    Some(TextEdit::replace(item.range(literal.span), format!("({choice})")))
}

/// `op -> + - *`
fn signs_without_bars(document: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let ([only], rule) = (&item.rule()?.alternatives[..], document.rule_of(item)?) else { return None };
    (tokens.first()?.span.start == only.span.start
        && only.terms.len() > 2
        && document.grammar().productions(rule).len() == 1)
        .then_some(())?;
    let signs: Vec<&str> = item.text[only.span].split_whitespace().collect();
    let is_operator =
        |sign: &&str| sign.trim_matches(['\'', '"']).chars().all(|next| "+-*/%^=!<>&|~".contains(next));
    let are_distinct = (1..signs.len()).all(|index| !signs[..index].contains(&signs[index]));
    (signs.len() > 2 && are_distinct && signs.iter().all(is_operator))
        .then(|| TextEdit::replace(item.range(only.span), signs.join(" | ")))
}

/// `arg+,`, for `arg (, arg)*`
fn separated_list(document: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let [name, plus, comma, ..] = tokens else { return None };
    let is_textbook = document.tree().dialect().notation == Notation::Textbook;
    (is_textbook
        && name.kind == TokenKind::Name
        && &item.text[plus.span.to(comma.span)] == "+,"
        && name.span.end == plus.span.start)
        .then_some(())?;
    let written = &item.text[name.span];
    Some(TextEdit::replace(item.range(name.span.to(comma.span)), format!("{written} (, {written})*")))
}

/// `(and/or)` and `(+/-)`, but not `(E/T)`.
fn slashed_choice(document: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let opening = tokens
        .first()
        .filter(|token| token.kind == TokenKind::Punctuation && &item.text[token.span] == "(")?;
    let (inside, _) = item.text[opening.span.end as usize..].split_once(')')?;
    let members: Vec<&str> = inside.split('/').collect();
    let is_terminal = |member: &&str| {
        let is_word = member.chars().all(is_name_character) && member.len() > 1;
        let is_sign = member.chars().all(|sign| "+-*^%=!<>&".contains(sign));
        !member.is_empty() && (is_word || is_sign) && document.grammar().rule_named(member).is_none()
    };
    let start = item.range(opening.span).end;
    (members.len() > 1 && members.iter().all(is_terminal)).then(|| {
        TextEdit::replace(start - 1..start + inside.len() + 1, format!("( {} )", members.join(" | ")))
    })
}

/// `"layer_<size>"`
fn quoted_names(document: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let literal = tokens.first().filter(|token| token.kind == TokenKind::Literal)?;
    let value = item.value(*literal);
    (!value.starts_with("? ")).then_some(())?;
    let (mut symbols, mut done) = (Vec::new(), 0);
    for (start, _) in value.match_indices('<') {
        let Some(name) = value[start..].split_inclusive('>').next().filter(|_| start >= done) else {
            continue;
        };
        // `<html> ::= "<html>" …` is a tag.
        if document.grammar().rule_named(name).is_some_and(|rule| Some(rule) != document.rule_of(item))
            && name != value
        {
            symbols.extend((done < start).then(|| quote(&value[done..start])));
            symbols.push(name.to_owned());
            done = start + name.len();
        }
    }
    (done > 0).then_some(())?;
    symbols.extend((done < value.len()).then(|| quote(&value[done..])));
    Some(TextEdit::replace(item.range(literal.span), symbols.join(" ")))
}

/// `".*"`, in a rule that quotes no other operator.
fn quoted_wildcard(_: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let literal = tokens.first().filter(|token| token.kind == TokenKind::Literal)?;
    let written = &item.text[literal.span];
    let is_alone = item.rule()?.alternatives.iter().any(|alternative| alternative.span == literal.span);
    let is_sign =
        |token: &&Token| token.kind == TokenKind::Literal && !item.value(**token).contains(is_name_character);
    (matches!(&*item.value(*literal), ".*" | ".+" | ".*?")
        && is_alone
        && written.is_ascii()
        && item.tokens.iter().filter(is_sign).count() == 1)
        .then_some(())?;
    Some(TextEdit::replace(item.range(literal.span), format!("/{written}/")))
}

/// The `#` of `relation -> = | # | <`, which is Wirth's sign for unequal.
fn hash_among_signs(_: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let hash = tokens.first().filter(|token| &item.text[token.span] == "#")?;
    let alternatives = &item.rule()?.alternatives;
    let is_sign = |written: &str| !written.is_empty() && !written.contains(is_name_character);
    let is_relation = |written: &str| matches!(written.trim_matches(['\'', '"']), "=" | "<" | ">");
    let written = || alternatives.iter().map(|alternative| &item.text[alternative.span]);
    (alternatives.iter().any(|alternative| alternative.span == hash.span)
        && written().all(is_sign)
        && written().any(is_relation))
    .then(|| TextEdit::replace(item.range(hash.span), "'#'"))
}

/// The `|>` of `rel -> < x |= x |> x |<= x`, in a rule whose bars touch the next symbol.
fn bar_before_sign(_: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let token = tokens.first().filter(|token| token.kind == TokenKind::Punctuation)?;
    let sign = item.text[token.span].strip_prefix('|').filter(|sign| matches!(*sign, ">" | "="))?;
    let touches_next = |bar: &&Token| !item.text[bar.span.end as usize..].starts_with(char::is_whitespace);
    let bars = || item.tokens.iter().filter(|token| token.kind == TokenKind::Bar);
    (bars().count() > 1 && bars().all(|bar| touches_next(&bar)))
        .then(|| TextEdit::replace(item.range(token.span), format!("| {sign}")))
}

/// `DONE` or `OK`, set off at the end of several lines and nowhere else.
fn margin_word(document: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    const MIN_USES: usize = 3;
    let is_in_margin = |item: ItemRef<'_>, token: Token| {
        let (before, after) =
            (&item.text[..token.span.start as usize], &item.text[token.span.end as usize..]);
        let last = before.trim_end_matches([' ', '\t']);
        let follows_symbol = item.rule().is_some_and(|rule| last.len() > rule.arrow.end as usize)
            && !last.ends_with(['|', '\n', '\r']);
        let is_last = after.lines().next().is_none_or(|rest| rest.trim().is_empty());
        token.kind == TokenKind::Name
            && (before.ends_with("  ") || before.ends_with('\t'))
            && follows_symbol
            && is_last
    };
    let word = *tokens.first().filter(|&&token| is_in_margin(item, token))?;
    let terminal = document.symbol(item, word).filter(|symbol| symbol.terminal().is_some())?;
    let uses = document.occurrences_of(terminal);
    let is_status = ["done", "ok", "todo", "tested", "check", "new", "added", "fixed", "changed"]
        .contains(&item.text[word.span].to_lowercase().as_str());
    (is_status && uses.len() >= MIN_USES && uses.iter().all(|found| is_in_margin(found.item, found.token)))
        .then(|| TextEdit::replace(item.range(word.span), format!("// {}", &item.text[word.span])))
}

/// `comma_sep(expr)` and `commaList(expr)`
fn list_macro(document: &Document, item: ItemRef<'_>, tokens: &[Token]) -> Option<TextEdit> {
    let [name, opening, argument, closing, ..] = tokens else { return None };
    let word = item.text[name.span].to_lowercase();
    (word.starts_with("comma") && word.len() > "comma".len() && name.span.end == opening.span.start)
        .then_some(())?;
    (matches!([opening.kind, closing.kind], [TokenKind::Open(_), TokenKind::Close(_)])
        && !word.starts_with("command")
        && document.symbol(item, *name)?.terminal().is_some())
    .then_some(())?;
    let element = &item.text[argument.span];
    Some(TextEdit::replace(item.range(name.span.to(closing.span)), format!("{element} (',' {element})*")))
}
