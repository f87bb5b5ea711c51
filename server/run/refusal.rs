//! Why a grammar could not be run, which is not the same as input that it rejects.

use std::fmt;

use super::pattern::PatternError;
use super::{MAX_ACTIONS, MAX_TOKENS};
use crate::analysis::Analysis;
use crate::common::english;
use crate::grammar::{Grammar, RuleId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    NoRules,
    BadPattern {
        source: String,
        error: PatternError,
    },
    UnknownMode {
        name: String,
    },
    /// The names of the rules around a cycle.
    LeftRecursion {
        cycle: Vec<String>,
    },
    Conflict {
        rule: String,
        lookahead: usize,
    },
    /// The tables of the predictive engine would pass their limit.
    TooLarge,
    TooManyTokens,
    TreeTooLarge,
    Unproductive {
        rule: String,
    },
    /// The budget ended, or the work was cancelled.
    OutOfSteps {
        steps: u64,
    },
}

impl Refusal {
    /// Whether a limit was passed, and nothing is wrong with the grammar.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::OutOfSteps { .. } | Self::TooLarge | Self::TooManyTokens | Self::TreeTooLarge)
    }

    /// The reason without its explanation.
    pub fn in_short(&self) -> String {
        match self {
            Self::LeftRecursion { cycle } => {
                format!("`{}` is left-recursive", cycle.first().map_or("", String::as_str))
            }
            other => other.to_string(),
        }
    }

    /// Left recursion matters only in rules that a start symbol reaches.
    pub(super) fn check_left_recursion(
        grammar: &Grammar,
        analysis: &Analysis,
        groups: Vec<&[RuleId]>,
    ) -> Result<(), Self> {
        let mut members = groups.into_iter().flatten();
        let Some(&rule) = members.find(|&&rule| grammar.is_named(rule) && analysis.is_reachable(rule)) else {
            return Ok(());
        };
        let corners =
            analysis.left_cycle(grammar, rule).into_iter().filter(|corner| grammar.is_named(corner.rule));
        Err(Self::LeftRecursion { cycle: corners.map(|corner| grammar.name(corner.rule).into()).collect() })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoRules => write!(formatter, "the grammar has no rules"),
            Self::BadPattern { source, error } => write!(formatter, "the pattern /{source}/ {error}"),
            Self::UnknownMode { name } => write!(formatter, "there is no mode `{name}`"),
            Self::LeftRecursion { cycle } => {
                const MAX_NAMED: usize = 8;
                let rule = cycle.first().map_or("", String::as_str);
                let mut path: Vec<_> = cycle.iter().take(MAX_NAMED).map(String::as_str).collect();
                if cycle.len() > MAX_NAMED {
                    path.push("…");
                }
                write!(
                    formatter,
                    "`{rule}` is left-recursive ({} → {rule}), so a top-down parser would call it forever \
                     without reading a token",
                    path.join(" → ")
                )
            }
            Self::Conflict { rule, lookahead } => {
                write!(formatter, "the grammar is not LL({lookahead}): `{rule}` has a conflict")
            }
            Self::TooLarge => write!(formatter, "the grammar is too large for a predictive parser's tables"),
            Self::TooManyTokens => write!(
                formatter,
                "the input has over {} tokens, the limit of llgram's engines; a generated parser has none",
                english::number(MAX_TOKENS)
            ),
            Self::TreeTooLarge => write!(
                formatter,
                "the derivation has over {} steps, the limit of llgram's engines; a generated parser has none",
                english::number(MAX_ACTIONS)
            ),
            Self::Unproductive { rule } => write!(formatter, "`{rule}` derives no sentence"),
            Self::OutOfSteps { steps } => write!(formatter, "gave up after {steps} steps"),
        }
    }
}
