//! Splits symbols that are run together, as in `E->TE'` and `S -> aAab`.

use unicode_normalization::char::is_combining_mark;

use super::reading::Vocabulary;
use super::{Guess, GuessKind, Reading};
use crate::syntax::outline::Draft;
use crate::syntax::spelling::{is_empty_sign, is_prime, normal_name};
use crate::syntax::{Span, Token, TokenKind, scan};

/// Words that are never split into letters. `docs/notation.md` lists them.
pub const USUAL_WORDS: &str = "and begin bool break case char class const digit div do elif else empty end eof eps epsilon \
    false float for id ident identifier if int integer lambda let letter main mod name nil not null num number of op or \
    other print read real repeat return skip str string struct switch then to true until var void while write";

pub fn is_usual_word(word: &str) -> bool {
    USUAL_WORDS.split_whitespace().any(|usual| usual.eq_ignore_ascii_case(word))
}

/// One capital, with any digits and primes.
pub fn is_capital_name(name: &str) -> bool {
    let rest = name.strip_prefix(char::is_uppercase);
    rest.is_some_and(|rest| rest.trim_start_matches(char::is_numeric).chars().all(is_prime))
}

pub fn splits_at_a_rule(draft: &Draft<'_>, vocabulary: &Vocabulary) -> bool {
    let words = draft
        .tokens
        .iter()
        .filter(|token| token.kind == TokenKind::Name)
        .map(|token| &draft.text[token.span]);
    words
        .filter(|word| word.contains(char::is_uppercase))
        .any(|word| pieces(word, vocabulary).is_some_and(|pieces| pieces.len() > 1))
}

pub fn split(draft: &mut Draft<'_>, reading: &Reading, guesses: &mut Vec<Guess>) {
    let Some(vocabulary) = reading.vocabulary.as_deref().filter(|_| reading.splits_letters) else { return };
    for token in std::mem::take(&mut draft.tokens) {
        let word = &draft.text[token.span];
        let lengths =
            if token.kind == TokenKind::Name { pieces(word, vocabulary) } else { Some(vec![word.len()]) };
        match lengths {
            Some(lengths) if lengths.len() > 1 => {
                guesses.push(Guess::new(GuessKind::RunTogether, token.span, &[token.span]));
                let mut start = token.span.start as usize;
                for length in lengths {
                    let span = Span::new(start, start + length);
                    draft.tokens.push(Token { kind: kind_of_piece(&draft.text[span]), span });
                    start += length;
                }
            }
            None if word.contains(char::is_lowercase) => {
                guesses.push(Guess::new(GuessKind::UnsplitWord, token.span, &[token.span]));
                draft.tokens.push(token);
            }
            _ => draft.tokens.push(token),
        }
    }
}

/// The lengths of the symbols in a word. `None` if it holds a capital that is no rule.
fn pieces(word: &str, vocabulary: &Vocabulary) -> Option<Vec<usize>> {
    let is_kept_whole = |run: &str| vocabulary.declared.contains(&*normal_name(run)) || is_usual_word(run);
    // `IF` is two rules where both exist, but `If` and `EPS` are words.
    let is_word =
        is_kept_whole(word) && (word.contains(char::is_lowercase) || vocabulary.declared.contains(word));
    // The `_` of `_A` is a letter like any other.
    let is_joined = word.trim_start_matches('_').contains('_')
        || word.starts_with('_') && word.contains(char::is_lowercase);
    if is_word || is_joined || word.contains(['<', '⟨']) || crate::syntax::spelling::is_empty_word(word) {
        return Some(vec![word.len()]);
    }
    let (mut lengths, mut rest) = (Vec::new(), word);
    while !rest.is_empty() {
        let run = scan::length_while(rest, |character| !character.is_uppercase() && character != '-');
        let before = lengths.len();
        match run {
            0 if rest.starts_with('-') => lengths.push(1),
            0 => lengths.push(longest_rule(rest, vocabulary)?),
            _ if is_kept_whole(&rest[..run]) => lengths.push(run),
            _ => lengths.extend(letters(&rest[..run])),
        }
        rest = &rest[lengths[before..].iter().sum()..];
    }
    Some(lengths)
}

fn longest_rule(text: &str, vocabulary: &Vocabulary) -> Option<usize> {
    const MAX_NAME_LENGTH: usize = 24;
    let ends =
        text.char_indices().map(|(offset, character)| offset + character.len_utf8()).take(MAX_NAME_LENGTH);
    let is_rule = |&end: &usize| {
        !text[end..].starts_with(is_accent_or_prime) && vocabulary.rules.contains(&*normal_name(&text[..end]))
    };
    ends.filter(is_rule).last()
}

/// Each letter with its accents and primes.
fn letters(mut run: &str) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let letter = run.chars().next()?.len_utf8();
        let length = letter + scan::length_while(&run[letter..], is_accent_or_prime);
        run = &run[length..];
        Some(length)
    })
}

fn is_accent_or_prime(character: char) -> bool {
    is_prime(character) || is_combining_mark(character)
}

fn kind_of_piece(piece: &str) -> TokenKind {
    match piece {
        "-" => TokenKind::Punctuation,
        _ if is_empty_sign(piece) => TokenKind::Empty,
        _ => TokenKind::Name,
    }
}
