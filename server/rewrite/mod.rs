//! Grammar transformations. Every rule that keeps its name keeps its language.
//!
//! A [`Request`] works on a draft in EBNF, whatever the file's notation. The last step converts the draft
//! to that notation and returns a [`Rewrite`]: the changed, added and removed rules.

mod choices;
mod cleanup;
mod draft;
mod fold;
mod left_recursion;
mod make_ll1;
mod naming;
mod nonempty;
mod outcome;
mod plain;
mod precedence;
mod refactor;
pub mod terms;

pub use choices::shares_a_prefix;
pub use naming::Naming;
pub use outcome::{AddedRule, Rewrite};
pub use precedence::Operators;
pub use refactor::{Selection, is_list_or_option};

use std::fmt;

use crate::analysis::Analysis;
use crate::common::{Budget, Cancellation, Exhausted, english};
use crate::grammar::{Grammar, RuleId};
use choices::{Inlining, Scope};
use draft::Draft;
use outcome::{Orphans, Shape};

/// The grammar to rewrite, and what its text allows.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    pub form: Form,
    pub naming: Naming,
    /// Whether `x x*` may become `x+`.
    pub writes_plus: bool,
    /// Why a rule must be neither changed nor copied, if so.
    pub pin: &'a dyn Fn(RuleId) -> Option<Pin>,
}

/// Whether a result may have new groups, options and loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Plain,
    Ebnf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    Action,
    SyntaxError,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Rule(RuleId),
    Everything,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    /// With tail rules in plain form, and with loops in EBNF.
    RemoveLeftRecursion(Target, Form),
    Factor(Target, Prefixes),
    MakeLl1,
    Inline {
        rule: RuleId,
        into: Target,
    },
    Extract(RuleId, Selection),
    ToPlainRules(Target),
    ToLoop(RuleId),
    ToLevels(RuleId, Recursion),
    RemoveEmptyAlternatives,
    RemoveUnitAlternatives(RuleId),
    RemoveDuplicates(RuleId),
    RemoveUselessRules,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefixes {
    /// No other rule is touched.
    Written,
    AlsoHidden,
}

/// Whether precedence levels in plain form stay left-recursive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    Kept,
    Removed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: Stage,
    pub done: usize,
    pub total: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    LeftRecursion,
    Factoring,
    Writing,
}

/// Why a rewrite, or a part of one, was not made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Holds a list of rules.
    NoBaseCase(String),
    /// Holds a list of rules.
    TooLarge(String),
    Pinned(String, Pin),
    /// The budget ended, or the work was cancelled.
    Exhausted,
    NotApplicable,
    /// The result would be read as another grammar, or with a new guess.
    Unwritable,
}

impl Request {
    pub fn run(
        &self,
        source: Source,
        cancellation: &Cancellation,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Rewrite, Refusal> {
        const STEPS: u64 = 10_000_000;
        const STEPS_PER_RULE: u64 = 100;
        let budget =
            &mut Budget::new(STEPS + STEPS_PER_RULE * source.grammar.rule_capacity() as u64, cancellation);
        let rewrite = match self {
            Self::MakeLl1 => make_ll1::search(source, budget, progress),
            _ => self.run_alone(Draft::new(source), budget, progress)?,
        };
        if cancellation.is_cancelled() { Err(Refusal::Exhausted) } else { Ok(rewrite) }
    }

    fn run_alone(
        &self,
        mut draft: Draft,
        budget: &mut Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Rewrite, Refusal> {
        let form = draft.source.form;
        let (mut shape, mut orphans) = (Shape::from(form), Orphans::Dropped);
        match *self {
            Self::RemoveLeftRecursion(target, wanted) => {
                let rules = target.rules(&draft);
                left_recursion::remove(&mut draft, &rules, budget, progress)?;
                orphans = Orphans::DroppedFromCycles;
                shape = if wanted != form { Shape::TailRules } else { shape };
            }
            Self::Factor(target, prefixes) => {
                let inlining = match (prefixes, target) {
                    (Prefixes::Written, _) => Inlining::None,
                    (Prefixes::AlsoHidden, Target::Everything) => Inlining::Modest,
                    (Prefixes::AlsoHidden, Target::Rule(_)) => Inlining::Generous,
                };
                let options =
                    choices::Options { scope: Scope::Prefixes, inlining, keeps_partial_repairs: true };
                let rules = target.rules(&draft);
                let outcome = choices::repair(&mut draft, &rules, options, budget, progress);
                draft.refusals.extend(outcome.err().map(Refusal::from));
            }
            Self::Inline { rule, into } => refactor::inline(&mut draft, rule, into, budget)?,
            Self::Extract(rule, ref selection) => {
                refactor::extract(&mut draft, rule, selection)?;
                shape = Shape::AsItIs;
            }
            Self::ToPlainRules(target) => {
                refactor::to_plain_rules(&mut draft, target);
                shape = Shape::AsItIs;
            }
            Self::ToLoop(rule) => {
                refactor::to_loop(&mut draft, rule)?;
                shape = Shape::Ebnf;
            }
            Self::ToLevels(rule, recursion) => {
                let operators = Operators::of(draft.source.grammar, rule, &draft.definition(rule));
                operators.ok_or(Refusal::NotApplicable)?.apply(&mut draft, form, budget)?;
                if recursion == Recursion::Removed {
                    let levels = draft.defined_rules();
                    left_recursion::remove(&mut draft, &levels, budget, progress)?;
                }
            }
            Self::RemoveEmptyAlternatives => cleanup::remove_empty_alternatives(&mut draft, budget)?,
            Self::RemoveUnitAlternatives(rule) => {
                cleanup::remove_unit_alternatives(&mut draft, rule, budget)?
            }
            Self::RemoveDuplicates(rule) => {
                cleanup::remove_duplicates(&mut draft, rule)?;
                shape = Shape::AsItIs;
            }
            Self::RemoveUselessRules => {
                cleanup::remove_unproductive_rules(&mut draft)?;
                (shape, orphans) = (Shape::AsItIs, Orphans::DroppedWithAllUnreachable);
            }
            Self::MakeLl1 => return Err(Refusal::NotApplicable),
        }
        Ok(Rewrite::of(draft, shape, orphans))
    }
}

impl Stage {
    pub fn describe(self) -> &'static str {
        match self {
            Self::LeftRecursion => "Removing left recursion",
            Self::Factoring => "Factoring",
            Self::Writing => "Writing the result",
        }
    }
}

impl Target {
    fn rules(self, draft: &Draft) -> Vec<RuleId> {
        match self {
            Self::Rule(rule) => vec![rule],
            Self::Everything => draft.rules(),
        }
    }
}

impl From<Exhausted> for Refusal {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoBaseCase(rules) => write!(
                formatter,
                "there is no base case for {rules}: no derivation ever ends. Add an alternative that does not lead back"
            ),
            Self::TooLarge(rules) => {
                write!(formatter, "without left recursion, {rules} would be too large for the step budget")
            }
            Self::Pinned(rule, Pin::Action) => {
                write!(formatter, "`{rule}` holds an action, which a rewrite would move")
            }
            Self::Pinned(rule, Pin::SyntaxError) => {
                write!(formatter, "`{rule}` has a syntax error; fix that first")
            }
            Self::Exhausted => formatter.write_str("the step budget ended before the rewrite was finished"),
            Self::NotApplicable => formatter.write_str("this rewrite changes nothing here"),
            Self::Unwritable => formatter.write_str(
                "the result would not read back as the same grammar in this file's notation; \
                 space the symbols and add a `%notation` line first",
            ),
        }
    }
}

/// "`a`, `b` and `c`", cut with a count when there are many.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    english::listed(names.iter().map(|name| format!("`{}`", name.as_ref())), 6, "and")
}
