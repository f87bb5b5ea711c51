//! Finds the terminals that are meant as empty.
//!
//! Such a terminal is only ever a whole alternative, typically the one that ends a list. How much of that
//! evidence is needed depends on how likely its spelling is to mean empty.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::{Confidence, Sketch, Suspect};
use crate::syntax::guess::is_usual_word;
use crate::syntax::spelling::{is_empty_sign, is_empty_word};
use crate::syntax::{AlternativeNode, DirectiveKind, ItemRef, TermNode, Token, TokenKind};

/// Words and signs that have no other use in a grammar. The last is the `ε` of the font Symbol.
const EMPTY_WORDS: &str = "lambda lamda nothing empty_string emptystring empty-string vazio vazia vacio vacío vacia vacía \
    vide vuoto leeg tom tyhjä pusty puste пусто пустой kosong nada 空 空串 空字 \\l \\e ∈ ∊ € є ɛ λ 𝜆 ∅ ø φ ϕ ξ £ § \u{f065}";
/// Words and signs that often mean empty, but are also terminals in many a grammar.
const AMBIGUOUS_WORDS: &str = "null nil none void nul nulo nill leer blank e ep $ _ % ! ? 0";

/// How a terminal is used.
#[derive(Default)]
struct Usage {
    /// Where it is a whole alternative.
    alone: Vec<Range<usize>>,
    /// Where it stands beside other symbols.
    among_symbols: Vec<Range<usize>>,
    is_quoted: bool,
    /// The rules where it is an alternative beside a longer one, and those of them that end in themselves.
    rules: usize,
    lists: usize,
    recursive: usize,
    /// Those of them that have just one other alternative.
    options: usize,
    /// The rules where it is one of a list of values or signs.
    listed: usize,
    /// It is a word such as `epsilon`, and some alternative of just that word is read as empty.
    spells_empty: bool,
}

impl<'a> Sketch<'a> {
    /// The terminals that may be meant as empty, in file order.
    pub fn likely_empty(&self) -> Vec<Suspect> {
        let (usages, empties) = self.usages();
        let directives = self.tree.directives();
        let is_declared = |name: &str| {
            let declares = |item: &ItemRef<'_>| {
                [DirectiveKind::Token, DirectiveKind::Epsilon]
                    .iter()
                    .any(|&kind| item.arguments_of(kind).iter().any(|&token| item.value(token) == name))
            };
            directives.iter().any(declares)
        };
        let declares_empty =
            directives.iter().any(|item| !item.arguments_of(DirectiveKind::Epsilon).is_empty());
        let is_upper_case = |name: &str| name.len() > 1 && name.chars().all(char::is_uppercase);
        let capitals = usages.keys().filter(|name| is_upper_case(name)).count();
        let mut suspects = Vec::new();
        for (name, usage) in usages.iter().filter(|(name, usage)| usage.may_be_empty(name)) {
            let stands_out = is_upper_case(name) && capitals == 1 && usages.len() > 1;
            let is_in_alphabet = name == "e" && usages.contains_key("d");
            // A stray empty alternative does not outweigh many uses.
            let has_empty = declares_empty || empties > usage.alone.len();
            let confidence = usage.confidence(name, has_empty, stands_out).filter(|_| !is_declared(name));
            if let Some(mut confidence) = confidence {
                if is_in_alphabet && usage.rules < 2 && usage.recursive == 0 {
                    continue;
                }
                if is_in_alphabet {
                    confidence = Confidence::Possible;
                }
                let mut uses = usage.alone.clone();
                if is_empty_anywhere(name) || usage.spells_empty {
                    uses.extend_from_slice(&usage.among_symbols);
                }
                uses.sort_by_key(|range| range.start);
                suspects.push(Suspect { name: name.to_string(), uses, confidence });
            }
        }
        // A file has one sign for empty, so a sure one clears the others.
        let best = suspects.iter().map(|suspect| suspect.confidence).max();
        suspects.retain(|suspect| Some(suspect.confidence) == best);
        suspects.sort_by_key(|suspect| suspect.uses[0].start);
        suspects
    }

    /// The usage of each terminal, and the weight of the alternatives that are read as empty.
    fn usages(&self) -> (BTreeMap<Cow<'a, str>, Usage>, usize) {
        /// An alternative with nothing in it weighs one, since it may be a slip.
        const SPELLED: usize = 4;
        let (mut usages, mut empties) = (BTreeMap::<Cow<'a, str>, Usage>::new(), 0);
        for rule in 0..self.rules.len() {
            let lone = |item: ItemRef<'a>, alternative: &AlternativeNode| match alternative.terms[..] {
                [TermNode::Symbol(only)] if self.rule_at(item, only).is_none() => Some(only),
                _ => None,
            };
            let ends_in_itself = |(item, alternative): (ItemRef<'a>, &AlternativeNode)| matches!(alternative.terms[..], [_, .., TermNode::Symbol(last)] if self.rule_at(item, last) == Some(rule));
            let is_truth = |item: ItemRef<'a>, token: Token| item.value(token).eq_ignore_ascii_case("true");
            let lone_terminals = self
                .alternatives(rule)
                .filter(|&(item, alternative)| lone(item, alternative).is_some())
                .count();
            let lists_values = lone_terminals > 4 && 3 * lone_terminals > 2 * self.alternatives(rule).count()
                || self.alternatives(rule).any(|(item, alternative)| {
                    lone(item, alternative).is_some_and(|only| is_truth(item, only))
                });
            let is_evidence = !lists_values
                && self.alternatives(rule).any(|(item, alternative)| lone(item, alternative).is_none());
            let (is_list, is_recursive) =
                (self.alternatives(rule).any(ends_in_itself), self.rules[rule].uses.contains(&rule));
            let is_option = self.alternatives(rule).count() == 2;
            for (item, alternative) in self.alternatives(rule) {
                if alternative.terms.is_empty() {
                    empties += if alternative.span.is_empty() { 1 } else { SPELLED };
                }
                let Some(only) = lone(item, alternative) else {
                    mark_symbols(item, alternative, &mut usages);
                    continue;
                };
                let name = item.value(only);
                if only.kind != TokenKind::Literal && is_empty_word(&name) {
                    if name != "#" {
                        empties += SPELLED;
                        usages.entry(name).or_default().spells_empty = true;
                    }
                    continue;
                }
                let usage = usages.entry(name).or_default();
                usage.alone.push(item.range(only.span));
                usage.is_quoted |= only.kind == TokenKind::Literal;
                usage.listed += usize::from(lists_values);
                usage.rules += usize::from(is_evidence);
                usage.lists += usize::from(is_evidence && is_list);
                usage.recursive += usize::from(is_evidence && is_recursive);
                usage.options += usize::from(is_evidence && is_option);
            }
        }
        (usages, empties)
    }
}

/// Whether the name, if it means empty, does so beside other symbols too.
fn is_empty_anywhere(name: &str) -> bool {
    name.starts_with('<') || is_empty_sign(name)
}

fn is_usual_spelling(name: &str) -> bool {
    let word = name.to_lowercase();
    EMPTY_WORDS.split_whitespace().chain(["null", "none"]).any(|known| known == word)
}

fn mark_symbols<'a>(
    item: ItemRef<'a>,
    alternative: &AlternativeNode,
    usages: &mut BTreeMap<Cow<'a, str>, Usage>,
) {
    for term in &alternative.terms {
        match term {
            TermNode::Symbol(Token { kind: TokenKind::Character(_), .. }) => {}
            TermNode::Symbol(token) => {
                let usage = usages.entry(item.value(*token)).or_default();
                usage.among_symbols.push(item.range(token.span));
                usage.is_quoted |= token.kind == TokenKind::Literal;
            }
            TermNode::Group(group) => {
                let is_option = group.alternatives.len() == 2
                    && group.alternatives.iter().any(|inner| {
                        inner.terms.len() > 1 || matches!(inner.terms[..], [TermNode::Group(_)])
                    });
                for inner in &group.alternatives {
                    match inner.terms[..] {
                        [TermNode::Symbol(only)]
                            if group.alternatives.len() > 1
                                && only.kind != TokenKind::Literal
                                && is_usual_spelling(&item.value(only)) =>
                        {
                            let usage = usages.entry(item.value(only)).or_default();
                            usage.alone.push(item.range(only.span));
                            usage.rules += usize::from(is_option);
                            usage.options += usize::from(is_option);
                        }
                        [TermNode::Symbol(only)] if is_empty_word(&item.value(only)) => {}
                        _ => mark_symbols(item, inner, usages),
                    }
                }
            }
        }
    }
}

impl Usage {
    /// A cheap test that clears most terminals.
    fn may_be_empty(&self, name: &str) -> bool {
        if self.among_symbols.is_empty() {
            return !self.alone.is_empty();
        }
        self.spells_empty
            || !self.alone.is_empty() && (self.lists > 0 && self.rules > 1 || is_empty_anywhere(name))
    }

    /// `stands_out`: it is the only terminal in capitals.
    fn confidence(&self, name: &str, has_empty: bool, stands_out: bool) -> Option<Confidence> {
        let word =
            name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(name).to_lowercase();
        // A word processor may set `ε` in a bold or italic alphabet.
        let word = if word.nfkc().eq(['ε']) { "ε".into() } else { word };
        let is_in = |list: &str| list.split_whitespace().any(|known| known == word);
        let is_misspelt = word.len() > 3 && "epsilon".starts_with(&word)
            || word.len() > 5
                && ["epsilon", "epsylon"].iter().any(|right| strsim::osa_distance(right, &word) <= 2);
        let means_empty = word == " "
            || is_in(EMPTY_WORDS)
            || is_misspelt
            || is_empty_sign(&word)
            || is_empty_word(&word) && word != "#";
        let is_sign = word.chars().nth(1).is_none()
            && (matches!(&*word, "^" | "@" | "~" | "&")
                || !word.is_ascii() && !word.starts_with(char::is_alphanumeric));
        let is_ambiguous = is_in(AMBIGUOUS_WORDS);
        let is_other_word = word.chars().nth(1).is_some()
            && word.starts_with(char::is_alphabetic)
            && !is_usual_word(&word)
            && !name.starts_with('<');
        let Self { rules, lists, recursive, .. } = *self;
        let is_among_symbols = !self.among_symbols.is_empty();
        Some(match () {
            // A list may end with the bracket that another rule has opened.
            _ if matches!(name, ")" | "]" | "}" | ";" | "end") => return None,
            _ if self.spells_empty => (!self.is_quoted).then_some(Confidence::Likely)?,
            _ if self.is_quoted && is_among_symbols && is_empty_sign(name) => {
                (rules > 0).then_some(Confidence::Likely)?
            }
            // Quotes are the way to say that such a word is a terminal.
            _ if self.is_quoted
                && (means_empty || is_ambiguous || is_sign)
                && !has_empty
                && !is_among_symbols
                && rules > 2
                && (lists > 1 || means_empty && recursive > 1) =>
            {
                Confidence::Sure
            }
            _ if self.is_quoted => {
                (means_empty && !has_empty && !is_among_symbols && (recursive > 0 || rules > 1))
                    .then_some(Confidence::Likely)?
            }
            _ if name.starts_with('<')
                && (means_empty
                    || matches!(&*word, "null" | "nil" | "none")
                        && self.listed == 0
                        && self.alone.len() > 1) =>
            {
                Confidence::Sure
            }
            _ if is_among_symbols => {
                ((means_empty || is_sign || is_ambiguous) && !has_empty && rules > 1 && lists > 0)
                    .then_some(())?;
                if rules > 3 * self.among_symbols.len() { Confidence::Likely } else { Confidence::Possible }
            }
            _ if means_empty && rules > 0 && (!has_empty || recursive > 0) => Confidence::Sure,
            _ if means_empty => (rules > 0 || !has_empty && word.len() > 2 && self.listed == 0)
                .then_some(Confidence::Likely)?,
            _ if has_empty => return None,
            _ if is_sign && (rules > 1 || recursive > 0) => Confidence::Sure,
            _ if is_sign && rules > 0 => Confidence::Likely,
            _ if is_ambiguous && word == "0" => (lists > 1).then_some(Confidence::Possible)?,
            _ if is_ambiguous && rules > 1 && (recursive > 0 || self.options > 2) => Confidence::Sure,
            _ if word == "e" && self.alone.len() > self.listed + 1 => Confidence::Likely,
            _ if is_ambiguous && (rules > 1 || recursive > 0) => Confidence::Likely,
            _ if matches!(&*word, "e" | "$") && rules > 0 => Confidence::Likely,
            _ if matches!(&*word, "null" | "none" | "_") && self.options > 0 => Confidence::Likely,
            _ if is_ambiguous && self.alone.len() > self.listed + 1 => Confidence::Possible,
            _ if is_other_word && rules > 2 && lists > 1 => Confidence::Sure,
            // Whatever its spelling, no real terminal ends so many lists and stands nowhere else.
            _ if rules > 4 && lists > 2 => Confidence::Sure,
            _ if is_other_word && (lists > 1 || lists > 0 && stands_out) => Confidence::Likely,
            _ if is_other_word && rules > 1 && lists > 0 => Confidence::Possible,
            _ if !word.contains(char::is_alphanumeric) && rules > 1 && lists > 0 => Confidence::Likely,
            _ if rules > 2
                && self.options > 1
                && word.len() > 1
                && !is_usual_word(&word)
                && !name.starts_with('<') =>
            {
                Confidence::Possible
            }
            _ => return None,
        })
    }
}
