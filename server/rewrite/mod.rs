//! Grammar transformations. Every rule that keeps its name keeps its language.
//!
//! A [`Request`] works on a draft in EBNF, whatever the file's notation. The last step converts the draft
//! to that notation and returns a [`Rewrite`]: the changed, added and removed rules.

mod added_rules;
mod annotations;
mod choices;
mod cleanup;
mod draft;
mod factor;
mod fold;
mod forecast;
mod inclusion;
mod keep_rules;
mod left_recursion;
mod make_ll1;
mod naming;
mod nonempty;
mod operators;
mod outcome;
mod plain;
mod refactor;
mod refusal;
mod remainders;
mod safe_preference;
mod solution;
pub mod terms;

pub use added_rules::AddedRule;
pub use annotations::Annotations;
pub use choices::shares_a_prefix;
pub use forecast::{Forecast, make_ll1_will_do};
pub use make_ll1::growth;
pub use naming::Naming;
pub use operators::{Operators, Recursion};
pub use outcome::Rewrite;
pub use refactor::{Selection, is_list_or_option};
pub use refusal::{Pin, Refusal};

use crate::analysis::Analysis;
use crate::common::{Budget, Cancellation, english};
use crate::grammar::{Grammar, RuleId};
use draft::Draft;
use make_ll1::proof_budget;
use outcome::{Orphans, Shape};
use solution::{Candidate, Preferences, Solution};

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
pub enum Target {
    Rule(RuleId),
    Everything,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    /// With tail rules in plain form, and with loops in EBNF.
    RemoveLeftRecursion(Target, Form),
    /// The textbook's substitution in this order, with every rule kept.
    RemoveLeftRecursionInOrder(Vec<RuleId>),
    Factor(Target, Prefixes),
    MakeLl1,
    /// Any means to a predictive parser that keep every named rule, `%prefer` and `%lookahead` included.
    KeepRules,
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

impl Request {
    pub fn run(
        &self,
        source: Source,
        cancellation: &Cancellation,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Rewrite, Refusal> {
        Ok(self.solve(source, cancellation, progress)?.rewrite)
    }

    /// The whole rewrite, and the rewrite up to each earlier step, for at most `max_steps` of them.
    pub fn run_in_steps(
        &self,
        source: Source,
        cancellation: &Cancellation,
        max_steps: usize,
    ) -> Result<(Rewrite, Vec<Rewrite>), Refusal> {
        let solution = self.solve(source, cancellation, &mut |_| {})?;
        let counts = (1..solution.rewrite.steps.len()).take(max_steps);
        let earlier = counts.map(|count| solution.after_steps(count)).collect();
        Ok((solution.rewrite, earlier))
    }

    fn solve<'a>(
        &self,
        source: Source<'a>,
        cancellation: &Cancellation,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Solution<'a>, Refusal> {
        const STEPS: u64 = 10_000_000;
        const STEPS_PER_RULE: u64 = 100;
        let budget =
            &mut Budget::new(STEPS + STEPS_PER_RULE * source.grammar.rule_capacity() as u64, cancellation);
        let solution = self.dispatch(source, budget, progress)?;
        if cancellation.is_cancelled() { Err(Refusal::Exhausted) } else { Ok(solution) }
    }

    fn dispatch<'a>(
        &self,
        source: Source<'a>,
        budget: &mut Budget,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Solution<'a>, Refusal> {
        let mut draft = Draft::new(source);
        let (mut shape, mut orphans) = (Shape::from(source.form), Orphans::Dropped);
        match *self {
            Self::MakeLl1 | Self::KeepRules if source.analysis.is_ll1(source.grammar) => {
                orphans = Orphans::Kept
            }
            Self::MakeLl1 => return Ok(make_ll1::search(source, budget, progress).solution),
            Self::KeepRules => return Ok(keep_rules::search(source, budget, progress)),
            Self::Factor(target, prefixes) => return factor::run(source, target, prefixes, budget, progress),
            Self::RemoveLeftRecursion(target, wanted) => {
                let rules = target.rules(&draft);
                left_recursion::remove(&mut draft, &rules, budget, progress)?;
                orphans = Orphans::DroppedFromCycles;
                shape = if wanted != source.form { Shape::TailRules } else { shape };
            }
            Self::RemoveLeftRecursionInOrder(ref order) => {
                left_recursion::remove_in_order(&mut draft, order, budget)?;
                (shape, orphans) = (Shape::AsItIs, Orphans::Kept);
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
                let operators = Operators::of(source.grammar, rule).ok_or(Refusal::NotApplicable)?;
                make_ll1::check_grouping(source, &operators, budget)?;
                operators.apply(&mut draft, recursion, budget)?;
                if operators.is_greedy() {
                    let mut levels = Candidate::new(draft, orphans);
                    levels.add_preferences(
                        levels.safe_preferences(Preferences::Operators, &mut proof_budget(budget)),
                    );
                    return Ok(levels.solution);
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
        }
        Ok(Solution::new(draft, shape, orphans))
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

/// "`a`, `b` and `c`", cut with a count when there are many.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    english::listed(names.iter().map(|name| format!("`{}`", name.as_ref())), 6, "and")
}
