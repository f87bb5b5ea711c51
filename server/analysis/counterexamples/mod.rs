//! Inputs that show a conflict, and proofs that no lookahead settles it.
//!
//! An example is worked out as a few symbols, each of which stands for its shortest sentence. Lengths
//! are known before any token is written, so one that is too long is cut without being built.

mod classification;
mod excerpt;
mod findings;
mod forks;
mod pumping;
mod sentences;
mod shapes;
mod shares;
mod shortest;
mod tree;
mod ways;
mod witness;

pub use classification::{Classification, ClassifiedChoice, Need};
pub use excerpt::Excerpt;
pub use findings::{Finding, RequiredLookahead};
pub use pumping::{Pump, Repeated};
pub use shares::share_out_twice;
pub use shortest::{Sentence, Shortest};
pub use tree::{Node, Tree};

use super::lookahead::{Lookahead, Word};
use super::{Analysis, TokenSet};
use crate::grammar::{Grammar, RuleId};
use shapes::Shapes;
use ways::Ways;

/// The tables that all examples of a grammar share.
pub struct CounterexampleFinder<'a> {
    pub lookahead: Lookahead<'a>,
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    shortest: Shortest,
    shapes: Shapes,
    ways: Ways<'a>,
}

/// An input that brings a parser to a choice, with two productions that can both go on from there.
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
    /// One for each of [`Counterexample::productions`]. They have the same leaves.
    pub trees: [Tree; 2],
    pub after: Excerpt,
    /// Whether the choice stands within one of its own alternatives, as in `a + b • + c`.
    pub is_nested: bool,
}

impl<'a> CounterexampleFinder<'a> {
    /// Takes time in proportion to the grammar, so make one only when there is a conflict.
    pub fn new(grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        let shortest = Shortest::new(grammar, TokenSet::default());
        let shapes = Shapes::new(grammar, analysis, &shortest);
        let ways = Ways::new(grammar, &shortest);
        Self { lookahead: Lookahead::new(grammar, analysis), grammar, analysis, shortest, shapes, ways }
    }
}

impl Counterexample {
    pub fn is_cut(&self) -> bool {
        self.continuations.iter().chain([&self.prefix]).any(Excerpt::is_cut)
    }
}
