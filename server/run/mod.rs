//! Runs a grammar on input.
//!
//! Each of the three engines gives the same thing: the [`Action`]s of a leftmost derivation. The trace,
//! the tree and the AST are made from those, so they do not depend on the engine. Nothing here recurses
//! over the depth of the input.

mod ast;
pub mod ast_inference;
mod backtracking;
mod brackets;
mod earley;
mod errors;
mod lexer;
pub mod lexicon;
mod lost_sentences;
mod operations;
pub mod pattern;
pub mod plan;
pub mod prediction;
mod predictive;
mod predictor;
pub mod print;
mod refusal;
pub mod sample;
mod trace;
mod tree;

pub use crate::grammar::Tree;
pub use errors::{MAX_NAMED_TOKENS, SyntaxError};
pub use lexer::{MAX_EMPTY_MATCHES, MAX_RECURSION_STEPS, RECURSION_STEPS_PER_BYTE, Token};
pub use lost_sentences::lost_by_preference;
pub use predictive::TOKENS_TO_RECOVER;
pub use refusal::Refusal;
pub use trace::{Step, Trace};

use std::sync::OnceLock;

use crate::analysis::Analysis;
use crate::analysis::counterexamples::Shortest;
use crate::common::{Budget, Cancellation, Exhausted};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use ast_inference::AstShape;
use errors::Failure;
use lexer::Lexer;
use lexicon::Lexicon;
use plan::Plan;
use predictor::{PredictionTables, Predictor};
use tree::Groups;

/// A parse may take this many steps, and [`STEPS_PER_TOKEN`] more for each token.
pub const BASE_STEPS: u64 = 30_000_000;
pub const STEPS_PER_TOKEN: u64 = 200;
/// The general and backtracking engines keep most of their steps in memory.
const MAX_SEARCH_STEPS: u64 = 60_000_000;
/// These two bound the memory of a run and its trees. `docs/parsing.md` has the figures.
const MAX_TOKENS: usize = 5_000_000;
const MAX_ACTIONS: usize = 16_000_000;

/// A grammar made ready to run on any number of inputs.
pub struct Runner<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    pub lexicon: Lexicon,
    cancellation: Cancellation,
    lexer: Lexer,
    /// The shortest sentence of each rule. `$` and `EOF` have length 0.
    shortest: Shortest,
    plan: OnceLock<Result<Plan, Refusal>>,
    prediction_tables: OnceLock<PredictionTables>,
    shape: OnceLock<AstShape>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Predictive,
    Backtracking,
    General,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// By default predictive where the grammar allows, and otherwise general.
    pub engine: Option<Engine>,
    /// The step budget. The default covers any predictive parse, and a few seconds of the other engines.
    pub steps: Option<u64>,
    /// Whether the trace of the backtracking engine will be asked for.
    pub keeps_attempts: bool,
}

/// A finished parse, accepted or not.
pub struct Run<'a> {
    pub runner: &'a Runner<'a>,
    pub input: &'a str,
    pub engine: Engine,
    /// The first start symbol that accepts the input, or else the one that read furthest.
    pub start: RuleId,
    /// The last is the end of input.
    pub tokens: Vec<Token>,
    /// Only the predictive engine finds more than one.
    pub errors: Vec<SyntaxError>,
    actions: Vec<Action>,
    attempts: Option<Vec<Action>>,
    second: Option<Vec<Action>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Replace the rule on top of the stack by a production.
    Expand {
        rule: RuleId,
        production: u32,
    },
    Match(TerminalId),
    /// Report the error with this index in [`Run::errors`].
    Report(u32),
    /// Recover by skipping the next token.
    Skip,
    /// Recover by popping the top of the stack.
    Abandon(Symbol),
    /// Backtrack to the state before the step with this index.
    Retreat(u32),
    Accept,
    Reject,
}

impl<'a> Runner<'a> {
    pub fn new(
        grammar: &'a Grammar,
        analysis: &'a Analysis,
        cancellation: &Cancellation,
    ) -> Result<Self, Refusal> {
        if grammar.starts().is_empty() {
            return Err(Refusal::NoRules);
        }
        let lexicon = Lexicon::new(grammar)?;
        let (lexer, shortest) = (Lexer::new(&lexicon), Shortest::new(grammar, lexicon.ends()));
        let ((plan, prediction_tables, shape), cancellation) = (Default::default(), cancellation.clone());
        Ok(Self { grammar, analysis, lexicon, cancellation, lexer, shortest, plan, prediction_tables, shape })
    }

    /// The decisions of a predictive parser, or why there is none.
    pub fn plan(&self) -> Result<&Plan, Refusal> {
        self.plan.get_or_init(|| Plan::new(self)).as_ref().map_err(Refusal::clone)
    }

    pub fn shape(&self) -> &AstShape {
        self.shape.get_or_init(|| AstShape::new(self))
    }

    pub fn tokenize(&self, input: &str) -> Vec<Token> {
        self.lexer.tokenize(&self.lexicon, input)
    }

    /// A sentence as typed from a textbook, without its final `$`, unless that is a token of the grammar.
    pub fn without_end_marker<'t>(&self, sentence: &'t str) -> &'t str {
        let Some(before) = sentence.trim_end().strip_suffix('$') else { return sentence };
        let is_unknown = |token: &Token| token.terminal.is_none() && token.span.contains(&before.len());
        if self.tokenize(sentence).iter().any(is_unknown) { before.trim_end() } else { sentence }
    }

    pub fn parse(&'a self, input: &'a str, options: Options) -> Result<Run<'a>, Refusal> {
        self.parse_tokens(input, self.tokenize(input), options)
    }

    /// The last token must be the end of input.
    pub fn parse_tokens(
        &'a self,
        input: &'a str,
        tokens: Vec<Token>,
        options: Options,
    ) -> Result<Run<'a>, Refusal> {
        let by_default = || if self.plan().is_ok() { Engine::Predictive } else { Engine::General };
        let engine = options.engine.unwrap_or_else(by_default);
        if engine == Engine::Backtracking {
            Refusal::check_left_recursion(
                self.grammar,
                self.analysis,
                self.analysis.left_recursive_groups(),
            )?;
        }
        let plan = (engine == Engine::Predictive).then(|| self.plan()).transpose()?;
        if tokens.len() > MAX_TOKENS {
            return Err(Refusal::TooManyTokens);
        }
        let limit = if plan.is_some() { u64::MAX } else { MAX_SEARCH_STEPS };
        let steps = options.steps.unwrap_or(limit.min(BASE_STEPS + STEPS_PER_TOKEN * tokens.len() as u64));
        let budget = &mut Budget::new(steps, &self.cancellation);
        let Self { grammar, analysis, .. } = self;
        let language = earley::Language { grammar, analysis, ends: self.lexicon.ends(), resolved: None };

        let mut best: Option<(RuleId, Outcome)> = None;
        for (index, &start) in self.grammar.starts().iter().enumerate() {
            let outcome = match plan {
                Some(plan) => predictive::parse(self, plan, plan.contexts.starts()[index], &tokens, budget),
                None if engine == Engine::General => earley::parse(&language, start, &tokens, budget),
                None => backtracking::parse(self, start, &tokens, options.keeps_attempts, budget),
            };
            let outcome = outcome.map_err(|Exhausted| Refusal::OutOfSteps { steps })?;
            if outcome.actions.len() > MAX_ACTIONS {
                return Err(Refusal::TreeTooLarge);
            }
            let is_accepted = outcome.failures.is_empty();
            if best.as_ref().is_none_or(|(_, best)| outcome.tokens_read() > best.tokens_read()) {
                best = Some((start, outcome));
            }
            if is_accepted {
                break;
            }
        }
        let (start, Outcome { actions, attempts, second, failures }) = best.ok_or(Refusal::NoRules)?;
        let errors = errors::explain(self, input, &tokens, failures);
        Ok(Run { runner: self, input, engine, start, tokens, errors, actions, attempts, second })
    }

    fn predictor(&'a self, plan: &'a Plan) -> Option<Predictor<'a>> {
        let network = plan.network.as_ref()?;
        Some(Predictor::new(
            network,
            self.prediction_tables.get_or_init(|| PredictionTables::new(self.grammar, network)),
        ))
    }

    /// The production that finishes a rule when no input is left. Expanding by it always terminates.
    fn production_at_end(&self, rule: RuleId) -> Option<usize> {
        let shortest = self.shortest.sentence(rule)?;
        (shortest.length == 0).then_some(shortest.production)
    }
}

impl Run<'_> {
    pub fn is_accepted(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether the input has several trees. Only the general engine can tell.
    pub fn is_ambiguous(&self) -> bool {
        self.second.is_some()
    }

    /// The parse tree. After an error it holds what could be read.
    pub fn tree(&self) -> Tree {
        tree::build(self, &self.actions, Groups::Hidden)
    }

    /// The tree, and a second one if the input is ambiguous. Groups get nodes if nothing else differs.
    pub fn trees(&self) -> Vec<Tree> {
        let both =
            |groups| self.derivations().map(|actions| tree::build(self, actions, groups)).collect::<Vec<_>>();
        let trees = both(Groups::Hidden);
        if trees.first() == trees.get(1) { both(Groups::Shown) } else { trees }
    }

    /// The abstract syntax tree of each of [`Self::trees`].
    pub fn asts(&self) -> Vec<Tree> {
        self.derivations().map(|actions| ast::build(self, actions)).collect()
    }

    /// For the general engine, the steps that a top-down parser takes if it always guesses right.
    pub fn trace(&self) -> Trace {
        Trace::new(self)
    }

    fn derivations(&self) -> impl Iterator<Item = &Vec<Action>> {
        [&self.actions].into_iter().chain(&self.second)
    }
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::Predictive => "predictive",
            Self::Backtracking => "backtracking",
            Self::General => "general",
        }
    }
}

impl Action {
    fn expand(rule: RuleId, production: usize) -> Self {
        Self::Expand { rule, production: production as u32 }
    }
}

/// What an engine found from one start symbol.
#[derive(Default)]
struct Outcome {
    actions: Vec<Action>,
    /// The actions, including those that backtracking undid.
    attempts: Option<Vec<Action>>,
    /// A second derivation, if the input is ambiguous.
    second: Option<Vec<Action>>,
    failures: Vec<Failure>,
}

impl Outcome {
    fn tokens_read(&self) -> usize {
        self.failures.first().map_or(usize::MAX, |failure| failure.token)
    }
}
