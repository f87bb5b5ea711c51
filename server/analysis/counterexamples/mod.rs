//! Counterexamples for conflicts, and proofs that no amount of lookahead decides a choice.
//!
//! The terms are those of Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015). A
//! *unifying* counterexample is one sentence with two trees. A *nonunifying* one is two sentences with a
//! common prefix.
//!
//! A counterexample is found as a few symbols, each of which stands for its shortest sentence. Its length is
//! known before any token is produced, so a very long one is cut without being built.

mod adaptive;
mod ambiguity_search;
mod classification;
mod derivation;
mod excerpt;
mod findings;
mod nonunifying;

mod pumping;
mod rule_metrics;
mod shortest_context;
mod shortest_sentence;
mod unifying;

pub use crate::grammar::Node;
pub use adaptive::{ChoiceKind, OpenChoice};
pub use classification::{Classification, ClassifiedChoice, Need};
pub use excerpt::Excerpt;
pub use findings::{Finding, RequiredLookahead};
pub use pumping::{Pump, Repeated};
pub use shortest_sentence::Shortest;

use std::sync::Arc;

use super::lookahead::{Lookahead, Word};
use super::{Analysis, TokenSet};
use crate::grammar::{Grammar, RuleId, Symbol, Tree};
use rule_metrics::RuleMetrics;
use shortest_context::ShortestContexts;

/// Finds counterexamples, with tables that all conflicts of a grammar share.
pub struct CounterexampleFinder<'a> {
    pub lookahead: Lookahead<'a>,
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    shortest: Arc<Shortest>,
    metrics: Arc<RuleMetrics>,
    contexts: Arc<ShortestContexts<'a>>,
}

/// An input that brings a parser to a choice at which two productions can both continue.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// The rule that derives the sentences: a start symbol, unless no sentence of one reaches the choice.
    pub start: RuleId,
    pub productions: [usize; 2],
    /// The input before the point of decision. If it is cut, its beginning is left out.
    pub prefix: Excerpt,
    /// What the parser sees there. It may end in `$`.
    pub lookahead: Word,
    /// The rest of a sentence for each production, from the point of decision. If one is cut, its end
    /// is left out. They are the same in an ambiguous example.
    pub continuations: [Excerpt; 2],
    pub ambiguity: Option<Ambiguity>,
}

/// Two parse trees of one sentence. They are rooted at the smallest part in which they differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    /// The sentence before the trees' leaves.
    pub before: Excerpt,
    /// One for each of [`Counterexample::productions`], with the helpers of EBNF groups.
    pub trees: [Tree; 2],
    /// The leaves of both trees: tokens, and rules whose shortest sentence is too large to show.
    pub leaves: Vec<Symbol>,
    pub after: Excerpt,
    /// Whether the choice is nested in one of its own alternatives, as in `a + b • + c`.
    pub is_nested: bool,
}

impl<'a> CounterexampleFinder<'a> {
    /// Takes time in proportion to the grammar, so make one only when there is a conflict.
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        let shortest = Shortest::new(grammar, TokenSet::default());
        let metrics = RuleMetrics::new(grammar, analysis, &shortest).into();
        let contexts = ShortestContexts::new(grammar, &shortest).into();
        let (lookahead, shortest) = (Lookahead::for_many_queries(grammar, analysis), shortest.into());
        Self { lookahead, grammar, analysis, shortest, metrics, contexts }
    }

    /// A finder for another thread. It shares the tables, and has no memoised answers.
    pub fn fork(&self) -> Self {
        Self {
            lookahead: self.lookahead.fork(),
            shortest: self.shortest.clone(),
            metrics: self.metrics.clone(),
            contexts: self.contexts.clone(),
            ..*self
        }
    }
}

impl Counterexample {
    pub fn is_cut(&self) -> bool {
        self.continuations.iter().chain([&self.prefix]).any(Excerpt::is_cut)
    }
}
