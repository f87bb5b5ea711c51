//! Why a rewrite, or a part of one, was not made. Each message gives the reason and what to do instead.

use std::fmt;

use crate::common::Exhausted;

/// Why a rule must be neither changed nor copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    Action,
    SyntaxError,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Holds a list of rules.
    NoBaseCase(String),
    /// Holds a list of rules.
    TooLarge(String),
    Pinned(String, Pin),
    /// The precedence levels of the rule need a `%prefer` on the token, which might lose a sentence.
    UnsafeGrouping {
        rule: String,
        token: String,
    },
    /// The left recursion of these rules must go, but their labels must stay.
    LosesLabels(String),
    /// No inlining of a reasonable size brings out a common prefix in this rule.
    NotFactorable(String),
    /// The budget ended, or the work was cancelled.
    Exhausted,
    NotApplicable,
    /// The result would be read as another grammar, or with a new guess.
    Unwritable,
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
            Self::TooLarge(rules) => write!(
                formatter,
                "without left recursion, {rules} would be too large for the step budget. Break the cycle by hand first"
            ),
            Self::Pinned(rule, Pin::Action) => {
                write!(
                    formatter,
                    "`{rule}` holds an action, which a rewrite would move. Rewrite that rule by hand"
                )
            }
            Self::Pinned(rule, Pin::SyntaxError) => {
                write!(formatter, "`{rule}` has a syntax error; fix that first")
            }
            Self::UnsafeGrouping { rule, token } => write!(
                formatter,
                "the precedence levels of `{rule}` would need a `%prefer` on `{token}`, which could reject sentences, \
                 because `{token}` has another use too. `%lookahead *` runs the rule as it is"
            ),
            Self::LosesLabels(rules) => write!(
                formatter,
                "without indirect or hidden left recursion, {rules} would lose labels. Start each recursive alternative \
                 with the rule's own name, or let `llgram fix --only left-recursion` drop those labels"
            ),
            Self::NotFactorable(rule) => write!(
                formatter,
                "inlining brings out no common prefix in `{rule}`, or only by copying much of the grammar. \
                 More lookahead can decide it: `%lookahead *` always does"
            ),
            Self::Exhausted => formatter.write_str(
                "the step budget ended before the rewrite was finished. Try it on one rule at a time",
            ),
            Self::NotApplicable => formatter.write_str("this rewrite changes nothing here"),
            Self::Unwritable => formatter.write_str(
                "the result would not read back as the same grammar in this file's notation; \
                 run `llgram fix --only reading` first, or space the symbols and add a `%notation` line",
            ),
        }
    }
}
