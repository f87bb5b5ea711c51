//! Proofs that two productions share prefixes of any length, so that no k tells them apart.

use super::Excerpt;
use super::forks::{Action, Search};
use crate::common::{Budget, Exhausted};
use crate::grammar::RuleId;

/// However much of `repeated` comes after `lead`, there is a context in which that predicts both productions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pump {
    pub productions: [usize; 2],
    /// As in [`super::Counterexample::start`].
    pub start: RuleId,
    pub lead: Excerpt,
    pub repeated: Repeated,
    /// Whether both were seen to read one rule that has no longest sentence. Factoring can take such
    /// a rule out, but it never gets to the end of two rules that only run alike.
    pub shares_a_rule: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repeated {
    /// These tokens, any number of times.
    Tokens(Excerpt),
    /// A sentence of this rule, which has no longest one.
    Rule(RuleId),
}

impl Search<'_, '_> {
    /// The pump that the step at `last` completes, if any.
    pub fn pump_at(
        &self,
        last: usize,
        or_rule: bool,
        budget: &mut Budget,
    ) -> Result<Option<Pump>, Exhausted> {
        let (examples, step) = (self.examples, &self.steps[last]);
        let (Some(symbol), Some(previous)) = (step.read(), step.previous) else { return Ok(None) };
        if examples.shortest.length(symbol) == 0 {
            return Ok(None);
        }
        let read_by = |index| self.path(index).iter().filter_map(|step| step.read()).collect::<Vec<_>>();
        let (lead, repeated) = if let Some(earlier) = self.repeats_from(last, budget)? {
            let lead = read_by(earlier);
            let tokens = examples.input_from(&read_by(last)[lead.len()..], None, budget)?;
            (lead, Repeated::Tokens(tokens))
        } else if let Some(rule) = examples.shapes.unbounded(symbol).filter(|_| or_rule) {
            (read_by(previous), Repeated::Rule(rule))
        } else {
            return Ok(None);
        };
        let top = step.state.top;
        Ok(Some(Pump {
            productions: step.productions,
            start: examples.ways.to(top).map_or(top, |way| way.root),
            lead: examples.input_from(&lead, None, budget)?,
            repeated,
            shares_a_rule: false,
        }))
    }

    /// An earlier step from which the actions up to `last` can be done again and again. They end in
    /// the same context rule, and each stack is as it was, or has on top again all that they took off it.
    fn repeats_from(&self, last: usize, budget: &mut Budget) -> Result<Option<usize>, Exhausted> {
        let end = &self.steps[last].state;
        // How many symbols at the bottom of each final stack no action took off, and how many of
        // them the climbs put there.
        let (mut untouched, mut added) = ([usize::MAX; 2], 0);
        for (later, earlier) in self.ancestors(last).zip(self.ancestors(last).skip(1)) {
            budget.spend(1)?;
            let start = &self.steps[earlier].state;
            let touched = match self.steps[later].action {
                Action::Read(_) => 0..2,
                Action::Expand { side, .. } | Action::Skip { side } => side..side + 1,
                Action::Part | Action::Climb(_) => {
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
