//! Tells operators from terminals in a file that leaves some punctuation bare.
//!
//! A sign that the file also writes in quotes is an operator where it stands bare. Brackets that are
//! never quoted are judged pair by pair, once the file has shown that it uses EBNF.

use rustc_hash::FxHashSet;

use super::convention::Convention;
use super::masked::Masked;
use super::symbols::Statement;
use crate::syntax::spelling::{narrow, unquote};
use crate::syntax::{Bracket, Token, TokenKind};

pub struct Signs<'a> {
    source: &'a str,
    quoted: FxHashSet<String>,
}

/// Two brackets that match, as indices in their rule.
#[derive(Clone, Copy)]
struct Pair {
    opening: usize,
    closing: usize,
    bracket: Bracket,
    holds_bar: bool,
}

impl<'a> Signs<'a> {
    pub fn of(rules: &[&mut Statement], source: &'a str) -> Self {
        let literals =
            rules.iter().flat_map(|rule| rule.iter()).filter(|token| token.kind == TokenKind::Literal);
        Self { source, quoted: literals.map(|token| unquote(&source[token.span]).into_owned()).collect() }
    }

    pub fn is_quoted(&self, sign: &str) -> bool {
        self.quoted.contains(sign)
    }

    pub fn quotes_punctuation(&self) -> bool {
        self.quoted.iter().filter(|text| text.starts_with(|first: char| first.is_ascii_punctuation())).count()
            >= 3
    }

    /// Retags the punctuation of textbook rules that is meant as EBNF, except what [`crate::syntax::guess`]
    /// finds in any file.
    pub fn read_operators(&self, rules: &mut [&mut Statement], masked: &mut Masked<'_>, is_assumed: bool) {
        self.read_commas(rules, masked);
        let pairs: Vec<Vec<Pair>> = rules.iter().map(|rule| self.pairs(rule)).collect();
        let all_pairs =
            rules.iter().zip(&pairs).flat_map(|(rule, pairs)| pairs.iter().map(move |&pair| (rule, pair)));
        let evidence = all_pairs
            .filter(|(rule, pair)| {
                self.is_evident_operator(rule, *pair) || self.is_likely_option(rule, *pair)
            })
            .count();
        let spells_out_signs =
            self.spells_out_signs(rules, evidence > 0 && pairs.iter().flatten().count() > 1);
        let uses_ebnf = is_assumed || evidence >= 2 || self.quotes_punctuation();
        let has_repeated_group = rules
            .iter()
            .zip(&pairs)
            .any(|(rule, pairs)| pairs.iter().any(|pair| self.is_postfix(rule, pair.closing + 1)));
        let groups_freely = has_repeated_group && !self.has_other_signs(rules);
        let names: FxHashSet<&str> = rules.iter().map(|rule| &self.source[rule[0].span]).collect();
        for (rule, pairs) in rules.iter_mut().zip(pairs) {
            for pair in pairs {
                let has_operator = self.is_postfix(rule, pair.closing + 1);
                let is_operator = pair.closing > pair.opening + 1
                    && (has_operator
                        || pair.holds_bar
                        || spells_out_signs
                        || groups_freely && pair.closing > pair.opening + 2
                        || self.is_quoted(pair.bracket.pair().0) && self.is_quoted(pair.bracket.pair().1)
                        || uses_ebnf && !self.is_likely_terminal(rule, pair));
                if is_operator && !self.is_guessed_anyway(rule, pair) {
                    let bracket = if has_operator { Bracket::Group } else { pair.bracket };
                    rule[pair.opening].kind = TokenKind::Open(bracket);
                    rule[pair.closing].kind = TokenKind::Close(bracket);
                    masked.note(
                        Convention::Operators,
                        rule[pair.opening].span.to(rule[pair.closing].span).range(),
                    );
                }
            }
            for index in 3..rule.len() {
                let (operand, text) = (rule[index - 1], &self.source[rule[index - 1].span]);
                let is_operand = match operand.kind {
                    TokenKind::Close(_)
                    | TokenKind::Range
                    | TokenKind::Literal
                    | TokenKind::InlinePattern => true,
                    TokenKind::Name => {
                        let is_rule = names.contains(text) && (text.len() > 1 || uses_ebnf)
                            || text.ends_with(['>', '＞']);
                        let is_before_sign = rule.get(index + 1).is_some_and(|next| {
                            next.span.start == rule[index].span.end && next.kind != TokenKind::Bar
                        });
                        self.is_quoted(self.sign(rule, index))
                            || is_rule && (is_before_sign || text.len() == 1)
                    }
                    _ => false,
                };
                // Where signs have names, a spaced one is an operator too, unless it stands between two symbols.
                let is_spaced_operator = spells_out_signs
                    && matches!(self.sign(rule, index), "*" | "+" | "?")
                    && operand.span.end < rule[index].span.start
                    && (names.contains(text) || matches!(operand.kind, TokenKind::Close(_)))
                    && rule.get(index + 1).is_none_or(|next| next.kind != TokenKind::Name);
                if is_spaced_operator || is_operand && self.is_postfix(rule, index) {
                    rule[index].kind = TokenKind::Operator;
                    masked.note(Convention::Operators, operand.span.to(rule[index].span).range());
                }
            }
        }
    }

    /// Whether the file names its signs, as in `LPAREN expr RPAREN`, and has none bare but those of EBNF.
    fn spells_out_signs(&self, rules: &[&mut Statement], has_operators: bool) -> bool {
        let tokens = || rules.iter().flat_map(|rule| &rule[2..]);
        let names_bracket = |token: &Token| {
            let word = self.source[token.span].to_lowercase();
            token.kind == TokenKind::Name
                && ["paren", "brace", "brack"].iter().any(|part| word.contains(part))
                && ["l", "r", "open", "close"]
                    .iter()
                    .any(|side| word.trim_start_matches(['<', 't', '_']).starts_with(side))
        };
        let has_parentheses = tokens().any(|token| &self.source[token.span] == "(");
        !self.has_other_signs(rules) && (tokens().any(names_bracket) || has_operators && !has_parentheses)
    }

    /// Whether any bare sign is not one of EBNF's.
    fn has_other_signs(&self, rules: &[&mut Statement]) -> bool {
        rules.iter().flat_map(|rule| &rule[2..]).any(|token| {
            token.kind == TokenKind::Punctuation
                && !self.source[token.span].starts_with(|sign| "()[]{}*+?.".contains(sign))
        })
    }

    /// ISO 14977 puts a comma between any two symbols.
    fn read_commas(&self, rules: &mut [&mut Statement], masked: &mut Masked<'_>) {
        let is_word = |token: &Token| matches!(token.kind, TokenKind::Name | TokenKind::Literal);
        let is_comma =
            |token: &Token| token.kind == TokenKind::Punctuation && &self.source[token.span] == ",";
        let commas = rules.iter().flat_map(|rule| rule.iter()).filter(|token| is_comma(token)).count();
        let without =
            rules.iter().flat_map(|rule| rule.windows(2)).filter(|pair| pair.iter().all(is_word)).count();
        if commas >= if self.quoted.is_empty() { 8 + 8 * without } else { 3 + 2 * without } {
            for token in rules.iter_mut().flat_map(|rule| rule.iter_mut()).filter(|token| is_comma(token)) {
                token.kind = TokenKind::Comma;
                masked.note(Convention::Commas, token.span.range());
            }
        }
    }

    fn pairs(&self, rule: &Statement) -> Vec<Pair> {
        let (mut pairs, mut open) = (Vec::new(), Vec::<Pair>::new());
        for index in 2..rule.len() {
            let sign = self.sign(rule, index);
            if let Some(bracket) = Bracket::opened_by(sign) {
                open.push(Pair { opening: index, closing: index, bracket, holds_bar: false });
            } else if let Some(bracket) = Bracket::closed_by(sign) {
                pairs.extend(
                    open.pop_if(|pair| pair.bracket == bracket).map(|pair| Pair { closing: index, ..pair }),
                );
            } else if rule[index].kind == TokenKind::Arrow || rule[index].span.is_empty() {
                open.clear();
            } else if rule[index].kind == TokenKind::Bar
                && let Some(pair) = open.last_mut()
            {
                let is_symbol =
                    |index: usize| rule.get(index).is_some_and(|token| token.kind != TokenKind::Bar);
                let closes = Bracket::closed_by(self.sign(rule, index + 1)).is_some();
                pair.holds_bar |= is_symbol(pair.opening + 1)
                    && index > pair.opening + 1
                    && is_symbol(index + 1)
                    && !closes;
            }
        }
        pairs
    }

    /// No language has `{ , x }`, `[ else x ]` or `x { + x }`.
    fn is_evident_operator(&self, rule: &Statement, pair: Pair) -> bool {
        let first = narrow(&self.source[rule[pair.opening + 1].span]).to_lowercase();
        let starts_like_tail =
            matches!(first.trim_matches(['"', '\'']), "," | ";" | "else") && pair.closing > pair.opening + 2;
        pair.bracket != Bracket::Group && (starts_like_tail || pair.holds_bar || self.repeats(rule, pair))
    }

    /// `f([args])`, and square brackets that open with a keyword in capitals. An index has neither shape.
    fn is_likely_option(&self, rule: &Statement, pair: Pair) -> bool {
        let first = &self.source[rule[pair.opening + 1].span];
        let is_keyword = first.len() > 2 && first.bytes().all(|byte| byte.is_ascii_uppercase());
        let fills_parentheses =
            self.sign(rule, pair.opening - 1) == "(" && self.sign(rule, pair.closing + 1) == ")";
        let is_before_name = rule.get(pair.closing + 1).is_some_and(|next| next.kind == TokenKind::Name);
        let is_first = matches!(rule[pair.opening - 1].kind, TokenKind::Arrow | TokenKind::Bar);
        let holds_phrase = self.source[rule[pair.closing - 1].span].starts_with('<');
        pair.bracket == Bracket::Option
            && (fills_parentheses || is_keyword && (holds_phrase || is_first && is_before_name))
    }

    fn repeats(&self, rule: &Statement, pair: Pair) -> bool {
        let (before, last) = (rule[pair.opening - 1], rule[pair.closing - 1]);
        pair.bracket == Bracket::Repetition
            && before.kind == TokenKind::Name
            && self.source[before.span] == self.source[last.span]
    }

    /// Parentheses, an index, and the braces of a block.
    fn is_likely_terminal(&self, rule: &Statement, pair: Pair) -> bool {
        let lower = |index: usize| self.source[rule[index].span].to_lowercase();
        let has = |index: usize, parts: &[&str]| parts.iter().any(|part| lower(index).contains(part));
        let ends = |index: usize| {
            rule.get(index).is_none_or(|token| {
                matches!(token.kind, TokenKind::Bar | TokenKind::Arrow | TokenKind::Terminator)
            })
        };
        let is_whole = ends(pair.opening - 1) && ends(pair.closing + 1);
        let (before, first) = (pair.opening - 1, pair.opening + 1);
        if self.is_evident_operator(rule, pair) {
            return false;
        }
        match pair.bracket {
            Bracket::Group => true,
            Bracket::Option => {
                let is_index = pair.closing == first + 1
                    && (has(first, &["exp", "num", "index", "int", "size", "表达式", "整数"])
                        || lower(first) == "e");
                let follows_name = !ends(before)
                    && (rule[before].kind == TokenKind::Name
                        && !has(before, &["return", "print", "yield", "break"])
                        || lower(before) == "]");
                let is_among_alternatives = is_whole && rule.iter().any(|token| token.kind == TokenKind::Bar);
                is_index && (follows_name || is_among_alternatives)
                    || is_whole && has(0, &["array", "list", "index"]) && !has(0, &["arg", "param"])
            }
            Bracket::Repetition => {
                let holds_list = has(first, &["list", "seq", "body", "block", "序列"])
                    || lower(first).trim_end_matches('>').ends_with('s');
                holds_list
                    || lower(before) == ")" && lower(first) != "("
                    || has(0, &["block", "compound", "object"]) && is_whole
            }
        }
    }

    /// Whether [`crate::syntax::guess`] reads the pair as an operator without help.
    fn is_guessed_anyway(&self, rule: &Statement, pair: Pair) -> bool {
        let touches_next = |index: usize| {
            rule.get(index + 1)
                .is_some_and(|next| next.span.start == rule[index].span.end && next.kind != TokenKind::Bar)
        };
        let is_ascii = self.source[rule[pair.opening].span].is_ascii()
            && self.source[rule[pair.closing].span].is_ascii();
        match self.is_postfix(rule, pair.closing + 1) {
            true => is_ascii && touches_next(pair.closing) && !touches_next(pair.closing + 1),
            false => is_ascii && (pair.holds_bar || self.repeats(rule, pair)),
        }
    }

    /// `*`, `+` or `?` that touches its operand and no symbol after it, or that the file also quotes.
    fn is_postfix(&self, rule: &Statement, index: usize) -> bool {
        let sign = self.sign(rule, index);
        let touches =
            |left: usize| rule.get(left + 1).is_some_and(|next| next.span.start == rule[left].span.end);
        let is_infix = touches(index)
            && !matches!(self.sign(rule, index + 1), ";" | "," | "." | ")" | "]" | "}")
            && !matches!(rule[index + 1].kind, TokenKind::Bar | TokenKind::Terminator | TokenKind::Close(_));
        let is_between_words = [index - 1, index + 1]
            .iter()
            .all(|&side| rule.get(side).is_some_and(|token| token.kind == TokenKind::Name));
        matches!(sign, "*" | "+" | "?")
            && (touches(index - 1) && !is_infix || self.is_quoted(sign) && !is_between_words)
    }

    /// The token at `index` in its ASCII form, if it is punctuation.
    fn sign(&self, rule: &Statement, index: usize) -> &'a str {
        const WIDE: [(&str, &str); 8] = [
            ("（", "("),
            ("）", ")"),
            ("［", "["),
            ("］", "]"),
            ("｛", "{"),
            ("｝", "}"),
            ("，", ","),
            ("；", ";"),
        ];
        let token = rule.get(index).filter(|token| token.kind == TokenKind::Punctuation);
        let written = token.map_or("", |token| &self.source[token.span]);
        WIDE.iter().find(|(wide, _)| *wide == written).map_or(written, |(_, ascii)| ascii)
    }

    /// How much of a file read as EBNF suggests that its bare signs are terminals after all.
    pub fn count_odd_operators(&self, rules: &[&mut Statement], has_iso_arrow: bool) -> usize {
        let is_odd = |tokens: &&[Token]| {
            let sign = &self.source[tokens[1].span];
            let is_spaced = tokens[0].span.end < tokens[1].span.start;
            let is_word = |token: Token| matches!(token.kind, TokenKind::Name | TokenKind::Literal);
            match (tokens[0].kind, tokens[1].kind, tokens[2].kind) {
                // `E + T`
                (_, TokenKind::Operator, _) => {
                    is_spaced
                        && is_word(tokens[2])
                        && !self.is_quoted(sign)
                        && self.source[tokens[0].span].parse::<u8>().is_err()
                }
                // `( E )`
                (TokenKind::Open(Bracket::Group), TokenKind::Name, TokenKind::Close(_)) => {
                    !self.is_quoted("(")
                        && !self.source[tokens[2].span.end as usize..]
                            .trim_start()
                            .starts_with(['*', '+', '?'])
                }
                // `| , x`
                (TokenKind::Bar | TokenKind::Arrow | TokenKind::Open(_), TokenKind::Comma, _) => true,
                _ => false,
            }
        };
        let ends_in =
            |rule: &&&mut Statement| rule.last().is_some_and(|last| last.kind == TokenKind::Terminator);
        let terminated = rules.iter().filter(ends_in).count();
        let stray_terminators =
            if 2 * terminated < rules.len() && !self.is_quoted(";") && !self.is_quoted(".") {
                terminated
            } else {
                0
            };
        let count = |wanted: fn(&[Token]) -> bool| {
            rules.iter().flat_map(|rule| rule.windows(2)).filter(|pair| wanted(pair)).count()
        };
        let commas = count(|pair| pair[1].kind == TokenKind::Comma);
        let without = count(|pair| pair[0].kind.is_symbol() && pair[1].kind.is_symbol());
        let before_brackets = count(|pair| {
            pair[0].kind == TokenKind::Comma
                && matches!(pair[1].kind, TokenKind::Open(Bracket::Option | Bracket::Repetition))
        });
        let are_iso = 2 * commas >= without && (commas >= 3 || has_iso_arrow || before_brackets > 0);
        let stray_commas = if are_iso || self.is_quoted(",") { 0 } else { commas };
        rules.iter().flat_map(|rule| rule.windows(3)).filter(is_odd).count()
            + stray_terminators
            + stray_commas
    }

    /// The brackets of textbook rules that have no partner, bare or quoted, and are no alternative of their own.
    pub fn count_unbalanced(&self, rules: &[&mut Statement]) -> usize {
        let is_unbalanced = |rule: &&&mut Statement| {
            let count = |sign: &str, quoted: bool| {
                let is_it = |token: &&Token| {
                    if token.kind == TokenKind::Literal {
                        quoted && unquote(&self.source[token.span]) == sign
                    } else {
                        narrow(&self.source[token.span]) == sign
                    }
                };
                rule.iter().filter(is_it).count()
            };
            let is_off = |&(opening, closing): &(&str, &str)| {
                [false, true].iter().all(|&quoted| count(opening, quoted) != count(closing, quoted))
            };
            rule.len() > 3 && [("(", ")"), ("[", "]"), ("{", "}")].iter().any(is_off)
        };
        rules.iter().filter(is_unbalanced).count()
    }
}
