//! Proofs that two productions share prefixes of any length, so that no k tells them apart.

use super::Excerpt;
use super::forks::{Action, Search};
use crate::analysis::{Budget, Exhausted};
use crate::grammar::{RuleId, Symbol};

/// In one context, both productions can start with `lead`, and then with as much of `repeated` as you like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pump {
    pub productions: [usize; 2],
    /// As in [`super::Example::start`].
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

    /// An earlier step from which the actions up to `last` can be done again and again: all that they
    /// took off each stack, they have put back on top of it.
    fn repeats_from(&self, last: usize, budget: &mut Budget) -> Result<Option<usize>, Exhausted> {
        let stacks = &self.steps[last].state.stacks;
        let mut untouched = [usize::MAX; 2];
        for (later, earlier) in self.ancestors(last).zip(self.ancestors(last).skip(1)) {
            budget.spend(1)?;
            let touched = match self.steps[later].action {
                Action::Read(_) => 0..2,
                Action::Expand { side, .. } | Action::Skip { side } => side..side + 1,
                Action::Part | Action::Climb(_) => break,
            };
            let before = &self.steps[earlier].state.stacks;
            for side in touched {
                untouched[side] = untouched[side].min(before[side].len() - 1);
            }
            let taken = |side: usize| -> &[Symbol] { &before[side][..before[side].len() - untouched[side]] };
            let put_back =
                |side: usize| -> &[Symbol] { &stacks[side][..stacks[side].len() - untouched[side]] };
            if (0..2).all(|side| put_back(side).starts_with(taken(side))) {
                return Ok(Some(earlier));
            }
        }
        Ok(None)
    }
}
