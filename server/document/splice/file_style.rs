//! The style of a file: how its author spells the constructs that a rewrite may add.

use crate::document::Document;
use crate::syntax::spelling::is_prime;
use crate::syntax::{AlternativeNode, Bracket, ItemRef, Notation, Span, TermNode, TokenKind};

pub struct FileStyle<'a> {
    pub is_textbook: bool,
    pub empty: &'a str,
    pub prime: char,
    /// `[x]` rather than `x?`.
    pub brackets_options: bool,
    /// `{x}` rather than `x*`.
    pub braces_loops: bool,
    /// `( x )` rather than `(x)`.
    pub pads_brackets: bool,
    /// `a, b` as in ISO EBNF.
    pub has_commas: bool,
    /// The space before the terminator of a rule of one alternative, if that is on the same line.
    pub before_a_close_terminator: Option<&'a str>,
    has_plus: bool,
}

impl<'a> FileStyle<'a> {
    /// The first example of each construct decides.
    pub fn of(document: &'a Document) -> Self {
        const MAX_RULES: usize = 2000;
        let mut seen = Seen::default();
        for item in document.tree().items().take(MAX_RULES) {
            if let Some(rule) = item.item.rule() {
                seen.tokens(item);
                if let ([only], Some(terminator)) = (&rule.alternatives[..], rule.terminator) {
                    seen.before_terminator
                        .get_or_insert(&item.item.text[Span { start: only.span.end, end: terminator.start }]);
                }
                seen.empties(document, item, &rule.alternatives);
            }
        }
        let dialect = document.tree().dialect();
        let is_textbook = dialect.notation == Notation::Textbook;
        let is_wirth = !seen.has_operators
            && (dialect.arrow == "=" || seen.brackets_options.or(seen.braces_loops).is_some());
        Self {
            is_textbook,
            empty: seen.empty.unwrap_or("ε"),
            prime: seen.prime.unwrap_or('\''),
            brackets_options: !is_textbook && seen.brackets_options.unwrap_or(is_wirth),
            braces_loops: !is_textbook && seen.braces_loops.unwrap_or(is_wirth),
            pads_brackets: is_textbook || seen.pads_brackets.unwrap_or(is_wirth),
            has_commas: seen.has_commas,
            before_a_close_terminator: seen
                .before_terminator
                .or(Some(" "))
                .filter(|space| matches!(*space, "" | " ")),
            has_plus: seen.has_plus,
        }
    }

    pub fn writes_plus(&self) -> bool {
        self.has_plus || !self.braces_loops
    }
}

#[derive(Default)]
struct Seen<'a> {
    empty: Option<&'a str>,
    prime: Option<char>,
    before_terminator: Option<&'a str>,
    brackets_options: Option<bool>,
    braces_loops: Option<bool>,
    pads_brackets: Option<bool>,
    has_operators: bool,
    has_plus: bool,
    has_commas: bool,
}

impl<'a> Seen<'a> {
    fn tokens(&mut self, item: ItemRef<'a>) {
        for pair in item.tokens.windows(2) {
            let text = &item.text[pair[0].span];
            match pair[0].kind {
                TokenKind::Head => {
                    self.prime =
                        self.prime.or(text.chars().last().filter(|&last| is_prime(last) && last != '″'))
                }
                TokenKind::Comma => self.has_commas = true,
                TokenKind::Open(bracket) => {
                    self.pads_brackets.get_or_insert(pair[1].kind == TokenKind::Space);
                    self.brackets_options =
                        self.brackets_options.or((bracket == Bracket::Option).then_some(true));
                    self.braces_loops =
                        self.braces_loops.or((bracket == Bracket::Repetition).then_some(true));
                }
                _ => {}
            }
            if pair[1].kind == TokenKind::Operator {
                let operator = &item.text[pair[1].span];
                self.has_operators = true;
                self.has_plus |= operator == "+";
                self.brackets_options = self.brackets_options.or((operator == "?").then_some(false));
                self.braces_loops = self.braces_loops.or((operator == "*").then_some(false));
            }
        }
    }

    fn empties(&mut self, document: &'a Document, item: ItemRef<'a>, alternatives: &'a [AlternativeNode]) {
        for alternative in alternatives {
            if self.empty.is_some() {
                return;
            }
            if alternative.terms.len() <= 1 && document.meaningful_terms(item, alternative).is_empty() {
                self.empty = Some(&item.item.text[alternative.span])
                    .filter(|text| !text.contains(char::is_whitespace));
            }
            for term in &alternative.terms {
                if let TermNode::Group(group) = term {
                    self.empties(document, item, &group.alternatives);
                }
            }
        }
    }
}
