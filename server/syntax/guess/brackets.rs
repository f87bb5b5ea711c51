//! Finds the brackets and the `* + ?` of a textbook rule that are meant as EBNF.

use super::{Guess, GuessKind};
use crate::syntax::outline::Draft;
use crate::syntax::{Bracket, Span, Token, TokenKind};

pub fn interpret(draft: &mut Draft<'_>, guesses: &mut Vec<Guess>) {
    let text = draft.text;
    let is_candidate = |token: &Token| {
        token.kind == TokenKind::Punctuation && text[token.span].ends_with([')', ']', '}', '*', '+', '?'])
    };
    if !draft.tokens.iter().any(is_candidate) {
        return;
    }
    let mut rule =
        Rule { text, tokens: draft.tokens.iter_mut().filter(|token| !token.kind.is_trivia()).collect() };
    let pairs = rule.pairs();
    // Backwards, since whether a symbol is stuck after an operator depends on what that symbol is.
    for index in (1..rule.tokens.len()).rev() {
        let operator = Some(index + 1).filter(|&next| rule.is_stuck_operator(next));
        guesses.extend(match (pairs[index], operator) {
            (Some(pair), _) => rule.read_pair(pair, index, operator),
            (None, Some(operator)) if rule.is_long_name(index) => Some(rule.read_operator(index, operator)),
            (None, _) => None,
        });
    }
}

/// The tokens of a rule, without trivia.
struct Rule<'a> {
    text: &'a str,
    tokens: Vec<&'a mut Token>,
}

#[derive(Clone, Copy)]
struct Pair {
    opening: usize,
    bracket: Bracket,
    /// Holds a bar with symbols on both sides.
    holds_choice: bool,
}

impl Rule<'_> {
    /// For each closing bracket that matches one, its pair.
    fn pairs(&self) -> Vec<Option<Pair>> {
        let mut pairs = vec![None; self.tokens.len()];
        let mut open: Vec<Pair> = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let sign = self.sign(index);
            if let Some(bracket) = Bracket::opened_by(sign) {
                open.push(Pair { opening: index, bracket, holds_choice: false });
            } else if let Some(bracket) = Bracket::closed_by(sign) {
                pairs[index] = open.pop_if(|pair| pair.bracket == bracket);
            } else if token.kind == TokenKind::Arrow {
                open.clear();
            } else if let Some(pair) = open.last_mut().filter(|_| token.kind == TokenKind::Bar) {
                let is_symbol =
                    |index: usize| self.tokens.get(index).is_some_and(|token| token.kind != TokenKind::Bar);
                let closes = Bracket::closed_by(self.sign(index + 1)).is_some();
                pair.holds_choice |=
                    is_symbol(pair.opening + 1) && is_symbol(index - 1) && is_symbol(index + 1) && !closes;
            }
        }
        pairs
    }

    fn read_pair(&mut self, pair: Pair, closing: usize, operator: Option<usize>) -> Option<Guess> {
        let (before, last) = (pair.opening - 1, closing - 1);
        let repeats = pair.bracket == Bracket::Repetition
            && self.tokens[before].kind == TokenKind::Name
            && self.tokens[before].value(self.text) == self.tokens[last].value(self.text);
        let (kind, bracket) = match operator {
            _ if last == pair.opening => return None,
            Some(_) => (GuessKind::Operator, Bracket::Group),
            None if repeats => (GuessKind::Repetition, pair.bracket),
            None if pair.holds_choice => (GuessKind::Group, pair.bracket),
            None => return None,
        };
        let mut marks = vec![
            self.retag(pair.opening, TokenKind::Open(bracket)),
            self.retag(closing, TokenKind::Close(bracket)),
        ];
        marks.extend(operator.map(|operator| self.retag(operator, TokenKind::Operator)));
        Some(Guess::new(kind, marks[0].to(marks[marks.len() - 1]), &marks))
    }

    fn read_operator(&mut self, name: usize, operator: usize) -> Guess {
        let operator = self.retag(operator, TokenKind::Operator);
        Guess::new(GuessKind::Operator, self.tokens[name].span.to(operator), &[operator])
    }

    fn is_stuck_operator(&self, index: usize) -> bool {
        let touches_next = |index: usize| {
            self.tokens.get(index + 1).filter(|next| next.span.start == self.tokens[index].span.end)
        };
        matches!(self.sign(index), "*" | "+" | "?")
            && touches_next(index - 1).is_some()
            && !touches_next(index)
                .is_some_and(|next| next.kind.is_symbol() || matches!(next.kind, TokenKind::Open(_)))
    }

    fn is_long_name(&self, index: usize) -> bool {
        let token = &self.tokens[index];
        token.kind == TokenKind::Name
            && token.value(self.text).chars().filter(|character| character.is_alphabetic()).nth(1).is_some()
    }

    /// The text of the token at `index`, if it is punctuation.
    fn sign(&self, index: usize) -> &str {
        let token = self.tokens.get(index).filter(|token| token.kind == TokenKind::Punctuation);
        token.map_or("", |token| &self.text[token.span])
    }

    fn retag(&mut self, index: usize, kind: TokenKind) -> Span {
        self.tokens[index].kind = kind;
        self.tokens[index].span
    }
}
