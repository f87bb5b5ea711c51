//! Decides whether two grammars accept the same sequences of tokens.
//!
//! That is undecidable in general, so there are three outcomes: a sentence that only one grammar accepts,
//! a proof that there is none, or neither within the budget. Searches and proofs take turns, cheapest first.
//!
//! A grammar accepts what `llgram parse` accepts: the sentences of any of its start symbols, less those
//! that its `%prefer` lines make a predictive parser reject.

mod alphabet;
mod bisimulation;
mod cfg;
mod forms;
mod isomorphism;
mod joint;
mod left_corners;
mod preferences;
mod rule_by_rule;
mod sampling;
mod shortest;
mod stages;

pub use alphabet::TerminalDifferences;

use crate::common::Budget;
use crate::document::Document;
use crate::grammar::TerminalId;
use crate::run::{Engine, Options, Refusal, Run, Runner, Token};
use alphabet::Alphabet;
use stages::Differences;

/// Some seconds of work.
pub const DEFAULT_STEPS: u64 = 100_000_000;

#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub document: &'a Document,
    /// For the document's grammar, which may have been given other start symbols.
    pub runner: &'a Runner<'a>,
}

pub struct Comparison {
    pub outcome: Outcome,
    pub terminals: TerminalDifferences,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Different(Difference),
    Equal(Proof),
    Unknown(Effort),
}

#[derive(Clone, Debug)]
pub struct Difference {
    /// 0 for the first grammar, and 1 for the second.
    pub accepted_by: usize,
    /// For each token, its terminal in each grammar that has it.
    pub sentence: Vec<[Option<TerminalId>; 2]>,
    /// Whether it is known that no shorter sentence is a difference.
    pub is_shortest: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    SameRules,
    Bisimulation,
    RuleByRule,
    Exhaustive,
    BisimulationAfterRewriting,
}

/// What was tried without a result.
#[derive(Clone, Debug)]
pub struct Effort {
    /// No sentence up to this length is a difference. `None` if not even ε could be tried.
    pub length: Option<u64>,
    /// The number of further sentences that were tried.
    pub samples: usize,
    /// For each grammar, whether a proof is ruled out because its `%prefer` lines may lose sentences.
    pub may_lose_sentences: [bool; 2],
    /// Whether the grammars are proved equal if `%prefer` is ignored.
    pub are_rules_equal: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub activity: &'static str,
    /// In stages.
    pub done: usize,
    pub total: usize,
}

/// The result does not depend on the machine. If the work is cancelled, it is `Unknown` or still right.
pub fn compare(sides: [Side; 2], budget: &mut Budget, progress: &mut dyn FnMut(Progress)) -> Comparison {
    let runners = sides.map(|side| side.runner);
    let alphabet = Alphabet::new(runners);
    let mut outcome = if isomorphism::are_isomorphic(runners, &alphabet) {
        Outcome::Equal(Proof::SameRules)
    } else {
        stages::run(sides, &alphabet, Differences::OfTokens, budget, progress)
    };
    // One lexer may read a keyword of the other as a name. A sentence that `parse` confirms is more use.
    if let Outcome::Different(found) = &mut outcome
        && alphabet.differences.keywords.iter().any(|keywords| !keywords.is_empty())
        && Sentence::is_text_of_both(runners, &found.sentence)
        && let Outcome::Different(better) = budget.share(budget.remaining() / 4, |budget| {
            stages::run(sides, &alphabet, Differences::AlsoOfText, budget, progress)
        })
    {
        let is_shortest = found.is_shortest && better.sentence.len() == found.sentence.len();
        *found = Difference { is_shortest, ..better };
    }
    Comparison { outcome, terminals: alphabet.differences }
}

impl Difference {
    /// The sentence in the terminals of the grammar that accepts it.
    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.sentence.iter().filter_map(|ids| ids[self.accepted_by])
    }
}

impl Proof {
    /// Completes "proved by".
    pub fn method(self) -> &'static str {
        match self {
            Self::SameRules => "renaming: the rules are the same up to names and order",
            Self::Bisimulation => "bisimulation of sentential forms",
            Self::RuleByRule => "bisimulation rule by rule, pairing the rules that have the same name",
            Self::Exhaustive => "exhaustive search of the states that the two parsers can reach",
            Self::BisimulationAfterRewriting => {
                "bisimulation of sentential forms, after the rewrites of `llgram fix`"
            }
        }
    }
}

/// A sequence of tokens, ready to be parsed by either grammar without a lexer.
pub struct Sentence {
    /// The tokens with spaces between them, each spelled out if it has a fixed spelling.
    pub text: String,
    tokens: [Vec<Token>; 2],
}

impl Sentence {
    /// `speller` is the side whose spellings and names are used where possible.
    pub fn new(runners: [&Runner; 2], speller: usize, terminals: &[[Option<TerminalId>; 2]]) -> Self {
        let (mut text, mut tokens) = (String::new(), [Vec::new(), Vec::new()]);
        for ids in terminals {
            if !text.is_empty() {
                text.push(' ');
            }
            let start = text.len();
            if let Some((side, id)) =
                [speller, 1 - speller].into_iter().find_map(|side| Some((side, ids[side]?)))
            {
                text += &spelling(runners[side], id);
            }
            for (tokens, &terminal) in tokens.iter_mut().zip(ids) {
                tokens.push(Token { terminal, span: start..text.len() });
            }
        }
        for tokens in &mut tokens {
            tokens.push(Token { terminal: Some(TerminalId::END), span: text.len()..text.len() });
        }
        Self { text, tokens }
    }

    /// Whether both grammars accept the sentence when their own lexers read it.
    fn is_text_of_both(runners: [&Runner; 2], terminals: &[[Option<TerminalId>; 2]]) -> bool {
        let text = Self::new(runners, 0, terminals).text;
        runners
            .iter()
            .all(|runner| runner.parse(&text, Options::default()).is_ok_and(|run| run.is_accepted()))
    }

    /// `runner` must be that of `side`.
    pub fn parse<'a>(
        &'a self,
        side: usize,
        runner: &'a Runner<'a>,
        engine: Option<Engine>,
    ) -> Result<Run<'a>, Refusal> {
        runner.parse_tokens(&self.text, self.tokens[side].clone(), Options { engine, ..Options::default() })
    }
}

/// The fixed spelling of a terminal, or else its name.
pub fn spelling(runner: &Runner, terminal: TerminalId) -> String {
    match runner.lexicon.fixed_text(terminal) {
        Some(text)
            if !text.contains(|character: char| character.is_control() || character.is_whitespace()) =>
        {
            text.into()
        }
        _ => runner.grammar.terminal_label(terminal).into(),
    }
}
