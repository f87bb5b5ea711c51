//! The rules and numbered productions of a document, and a format-independent way to display them.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::analysis::lookahead::{STEPS_FOR_DECLARED_LOOKAHEAD, decided_choices};
use crate::common::{Budget, Cancellation};
use crate::document::Document;
use crate::grammar::{Grammar, PerRule, Role, RuleId, Symbol, TerminalId};
use crate::syntax::spelling;

pub struct Listing<'a> {
    pub document: &'a Document,
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    /// In file order, each named rule before its helpers.
    pub rules: Vec<RuleId>,
    /// Each production as its nonterminal and its index there. Numbering starts at 1.
    pub productions: Vec<(RuleId, usize)>,
    numbers: PerRule<Vec<usize>>,
    /// The choices with an LL(1) conflict that the file's `%lookahead N` is known to decide.
    decided: FxHashSet<RuleId>,
}

/// Pieces are shown with a space between them.
pub type Phrase = Vec<Piece>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// With the number of its context, if the rule has several rows in the table.
    Rule(RuleId, Option<usize>),
    Terminal(TerminalId),
    Empty,
    Arrow,
    Mark(Mark),
    /// `FIRST(E)`
    Set(&'static str, RuleId),
    /// Text of an input.
    Code(String),
    /// A sentence in which backticks stand around code.
    Message(String),
    /// Text that llgram supplies, as opposed to a symbol of the grammar.
    Prose(Cow<'static, str>),
}

/// The status of a production that overlaps with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mark {
    Conflict,
    Preferred,
    Overruled,
    /// The file's `%lookahead` decides by tokens that the table or the set does not show.
    Later,
}

impl<'a> Listing<'a> {
    pub fn new(document: &'a Document) -> Self {
        let grammar = document.grammar();
        let with_helpers = |rule| std::iter::once(rule).chain(grammar.helpers(rule).iter().copied());
        let rules = document.rules_in_order().into_iter().flat_map(with_helpers).collect();
        let productions = document.productions_in_order();
        let mut numbers = PerRule::<Vec<usize>>::new(grammar.rule_capacity());
        for (&(rule, _), number) in productions.iter().zip(1..) {
            numbers[rule].push(number);
        }
        Self {
            document,
            grammar,
            analysis: document.analysis(),
            rules,
            productions,
            numbers,
            decided: FxHashSet::default(),
        }
    }

    /// A listing that marks no conflict where the file's `%lookahead N` has none.
    pub fn as_declared(document: &'a Document, cancellation: &Cancellation) -> Self {
        let (grammar, analysis) = (document.grammar(), document.analysis());
        let decided =
            decided_choices(grammar, analysis, &mut Budget::new(STEPS_FOR_DECLARED_LOOKAHEAD, cancellation));
        Self { decided, ..Self::new(document) }
    }

    /// The mark of a production that overlaps with another on `k` tokens. `preferred` is the one that `%prefer` picks there, if any.
    pub fn mark(&self, rule: RuleId, production: usize, preferred: Option<usize>, k: usize) -> Mark {
        let directives = &self.grammar.directives;
        let is_decided = match directives.is_adaptive {
            true => !self.analysis.has_forbidden_left_recursion(self.grammar, rule),
            false => self.decided.contains(&rule) && (preferred.is_none() || k < directives.lookahead),
        };
        match preferred {
            _ if is_decided => Mark::Later,
            None => Mark::Conflict,
            Some(winner) if winner == production => Mark::Preferred,
            Some(_) => Mark::Overruled,
        }
    }

    pub fn named_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.rules.iter().copied().filter(|&rule| self.grammar.is_named(rule))
    }

    /// The number of each production of a rule.
    pub fn numbers(&self, rule: RuleId) -> &[usize] {
        &self.numbers[rule]
    }

    /// `E → T E'`
    pub fn production(&self, rule: RuleId, index: usize) -> Phrase {
        let body = self.grammar.productions(rule)[index].iter().map(|&symbol| symbol.into());
        Piece::production(Piece::Rule(rule, None), body)
    }

    /// What a helper stands for, such as `( ',' member )*`. Nested groups are shown by their labels.
    pub fn meaning(&self, helper: RuleId) -> Phrase {
        let closing = match self.grammar.role(helper) {
            Role::Named | Role::Group => ")",
            Role::Optional | Role::Again => ")?",
            Role::ZeroOrMore => ")*",
            Role::OneOrMore => ")+",
        };
        let mut phrase = Vec::new();
        for symbols in self.grammar.written_alternatives(helper) {
            phrase.push(Piece::prose(if phrase.is_empty() { "(" } else { "|" }));
            phrase.extend(Piece::or_empty(symbols.iter().map(|&symbol| symbol.into())));
        }
        phrase.push(Piece::prose(closing));
        phrase
    }

    /// A piece as plain text, not yet escaped for any format.
    pub fn text<'p>(&'p self, piece: &'p Piece) -> Cow<'p, str> {
        match *piece {
            Piece::Rule(rule, None) => self.grammar.rule_label(rule),
            Piece::Rule(rule, Some(context)) => {
                format!("{}[{context}]", self.grammar.rule_label(rule)).into()
            }
            Piece::Terminal(terminal) => {
                self.quoted_if(terminal, |text| text == "ε" || text.contains(spelling::is_space))
            }
            Piece::Empty => "ε".into(),
            Piece::Arrow => "→".into(),
            Piece::Mark(mark) => mark.sign().into(),
            Piece::Set(name, rule) => format!("{name}({})", self.grammar.rule_label(rule)).into(),
            Piece::Code(ref text) | Piece::Message(ref text) => text.as_str().into(),
            Piece::Prose(ref text) => text.as_ref().into(),
        }
    }

    pub fn word_text(&self, word: &[TerminalId]) -> String {
        Piece::word(word).iter().map(|piece| self.text(piece)).collect::<Vec<_>>().join(" ")
    }

    /// Like [`Self::text`], but quotes a terminal that equals one of the `punctuation` marks around it.
    pub fn text_among<'p>(&'p self, piece: &'p Piece, punctuation: &[&str]) -> Cow<'p, str> {
        let text = self.text(piece);
        match *piece {
            Piece::Terminal(terminal) if punctuation.contains(&&*text) => self.quoted_if(terminal, |_| true),
            _ => text,
        }
    }

    fn quoted_if(&self, terminal: TerminalId, needs_quotes: impl Fn(&str) -> bool) -> Cow<'_, str> {
        let label = self.grammar.terminal_label(terminal);
        let is_bare = label == self.grammar.terminal_name(terminal).text.as_str();
        if is_bare && needs_quotes(&label) { spelling::quote(&label).into() } else { label }
    }
}

impl Piece {
    /// Whether it is set in a fixed-width font.
    pub fn is_code(&self) -> bool {
        matches!(self, Self::Terminal(_) | Self::Code(_))
    }

    pub fn prose(text: impl Into<Cow<'static, str>>) -> Self {
        Self::Prose(text.into())
    }

    pub fn production(head: Self, body: impl Iterator<Item = Self>) -> Phrase {
        [vec![head, Self::Arrow], Self::or_empty(body)].concat()
    }

    pub fn word(word: &[TerminalId]) -> Phrase {
        Self::or_empty(word.iter().copied().map(Self::Terminal))
    }

    fn or_empty(pieces: impl Iterator<Item = Self>) -> Phrase {
        let phrase: Phrase = pieces.collect();
        if phrase.is_empty() { vec![Self::Empty] } else { phrase }
    }
}

impl From<Symbol> for Piece {
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Nonterminal(rule) => Self::Rule(rule, None),
            Symbol::Terminal(terminal) => Self::Terminal(terminal),
        }
    }
}

impl Mark {
    pub const ALL: [Self; 4] = [Self::Conflict, Self::Preferred, Self::Overruled, Self::Later];

    pub fn sign(self) -> &'static str {
        match self {
            Self::Conflict => "!",
            Self::Preferred => "✓",
            Self::Overruled => "✗",
            Self::Later => "»",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Conflict => "in conflict",
            Self::Preferred => "chosen by %prefer",
            Self::Overruled => "overruled by %prefer",
            Self::Later => "decided by more lookahead",
        }
    }
}
