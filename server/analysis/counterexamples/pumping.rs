//! Proofs that two productions share prefixes of any length, so that no k tells them apart.

use super::Excerpt;
use super::ambiguity_search::{Action, AmbiguitySearch};
use crate::common::{Budget, Exhausted};
use crate::grammar::RuleId;

/// `lead`, followed by any amount of `repeated`, predicts both productions in some context.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pump {
    pub productions: [usize; 2],
    /// As in [`super::Counterexample::start`].
    pub start: RuleId,
    pub lead: Excerpt,
    pub repeated: Repeated,
    /// Whether both productions read the same rule with an infinite language. Left factoring can extract such
    /// a rule. It does not terminate on two different rules that derive the same prefixes.
    pub shares_a_rule: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repeated {
    /// These tokens, any number of times.
    Tokens(Excerpt),
    /// A sentence of this rule, whose language is infinite.
    Rule(RuleId),
}

impl AmbiguitySearch<'_, '_> {
    /// The pump that the step at `last` completes, if any.
    pub fn pump_at(
        &self,
        last: usize,
        or_rule: bool,
        budget: &mut Budget,
    ) -> Result<Option<Pump>, Exhausted> {
        let (finder, step) = (self.finder, &self.steps[last]);
        let (Some(symbol), Some(previous)) = (step.read(), step.previous) else { return Ok(None) };
        if finder.shortest.length(symbol) == 0 {
            return Ok(None);
        }
        let read_by = |index| self.path(index).iter().filter_map(|step| step.read()).collect::<Vec<_>>();
        let (lead, repeated) = if let Some(earlier) = self.repeats_from(last, budget)? {
            let lead = read_by(earlier);
            let tokens = finder.input_from(&read_by(last)[lead.len()..], None, budget)?;
            (lead, Repeated::Tokens(tokens))
        } else if let Some(rule) = finder.metrics.unbounded(symbol).filter(|_| or_rule) {
            (read_by(previous), Repeated::Rule(rule))
        } else {
            return Ok(None);
        };
        let top = step.state.top;
        Ok(Some(Pump {
            productions: step.productions,
            start: finder.contexts.root(top),
            lead: finder.input_from(&lead, None, budget)?,
            repeated,
            shares_a_rule: false,
        }))
    }

    /// An earlier step from which the actions up to `last` can be repeated forever. They must end in the same
    /// context rule, and each stack must be unchanged or have back on top everything that they popped.
    fn repeats_from(&self, last: usize, budget: &mut Budget) -> Result<Option<usize>, Exhausted> {
        let end = &self.steps[last].state;
        // How many symbols at the bottom of each final stack were never popped, and how many of those were
        // added by extending the context.
        let (mut untouched, mut added) = ([usize::MAX; 2], 0);
        for (later, earlier) in self.ancestors(last).zip(self.ancestors(last).skip(1)) {
            budget.spend(1)?;
            let start = &self.steps[earlier].state;
            let touched = match self.steps[later].action {
                Action::Read(_) => 0..2,
                Action::Expand { side, .. } | Action::Skip { side } => side..side + 1,
                Action::Start | Action::Ascend(_) | Action::Repeat { .. } => {
                    added += self.steps[later].state.stacks[0].len() - start.stacks[0].len();
                    0..0
                }
            };
            for side in touched {
                untouched[side] = untouched[side].min(start.stacks[side].len() + added - 1);
            }
            let repeats = |side: usize| {
                let (before, after) = (&start.stacks[side], &end.stacks[side]);
                let taken = before.get(..before.len() + added - untouched[side]);
                before == after
                    || taken.is_some_and(|taken| after[..after.len() - untouched[side]].starts_with(taken))
            };
            if start.top == end.top && repeats(0) && repeats(1) {
                return Ok(Some(earlier));
            }
        }
        Ok(None)
    }
}
