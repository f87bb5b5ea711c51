//! Turns indirect left recursion into direct recursion, which `%lookahead *` allows. The trees still nest to
//! the left, and every symbol keeps its place in its alternative.
//!
//!     ref : sel | ID ;            becomes      ref : ref '.' ID | ID ;
//!     sel : ref '.' ID ;                       sel : ref '.' ID ;

use rustc_hash::FxHashSet;

use crate::common::Budget;
use crate::grammar::{RuleId, Sequence, Term};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{Alternatives, distinct, joined, rule_of, size};

/// Inlines the other rules of a left-recursive group at the left edge of one rule. False, with the draft
/// unchanged, if no one rule is on every cycle, or if the recursion is hidden.
pub fn make_direct(draft: &mut Draft, group: &[RuleId], budget: &mut Budget) -> bool {
    const MAX_RULES: usize = 100;
    if group.len() < 2 || group.len() > MAX_RULES || group.iter().any(|&rule| draft.is_pinned(rule)) {
        return false;
    }
    let members: FxHashSet<_> = group.iter().copied().collect();
    let limit = 2 * group.iter().map(|&rule| size(&draft.definition(rule))).sum::<usize>() + 20;
    let mut best: Option<(_, _, _, _)> = None;
    for &hub in group {
        let mut expansion = Expansion { draft, members: &members, path: vec![hub], inlined: Vec::new() };
        let Some(choice) = budget.share(20 * limit as u64, |budget| expansion.choice(hub, budget)) else {
            continue;
        };
        // The rule that the rest of the grammar uses should stay the one that holds the alternatives.
        let grammar = draft.source.grammar;
        let is_entry = draft.is_start(hub)
            || grammar.uses(hub.into()).iter().any(|place| !members.contains(&grammar.owner(place.rule)));
        let cost = (!is_entry, size(&choice));
        if cost.1 <= limit && best.as_ref().is_none_or(|(least, ..)| cost < *least) {
            best = Some((cost, hub, choice, expansion.inlined));
        }
    }
    let Some((_, hub, choice, inlined)) = best else { return false };
    draft.define(hub, distinct(choice));
    draft.inlinings.extend(inlined.iter().map(|&rule| (rule, hub)));
    let (inlined, name) = (draft.list(inlined), draft.name(hub));
    let step = format!(
        "Inlined {inlined} at the start of `{name}`, so that its left recursion is direct; trees lose those nodes"
    );
    draft.record(hub, step);
    true
}

struct Expansion<'e, 'a> {
    draft: &'e Draft<'a>,
    members: &'e FxHashSet<RuleId>,
    /// The rules that are being expanded, from the hub on.
    path: Vec<RuleId>,
    inlined: Vec<RuleId>,
}

impl Expansion<'_, '_> {
    /// The alternatives of `rule`, such that only the hub starts one of them.
    fn choice(&mut self, rule: RuleId, budget: &mut Budget) -> Option<Alternatives> {
        let mut choice = Alternatives::new();
        for sequence in self.draft.definition(rule).iter() {
            match sequence.first().and_then(rule_of).filter(|head| self.members.contains(head)) {
                Some(head) if head != self.path[0] => {
                    if self.path.contains(&head) {
                        return None;
                    }
                    self.inlined.push(head);
                    self.path.push(head);
                    for beginning in self.choice(head, budget)? {
                        budget.spend(beginning.len() + sequence.len()).ok()?;
                        choice.push(joined(&beginning, &sequence[1..]));
                    }
                    self.path.pop();
                }
                _ => choice.push(sequence.clone()),
            }
        }
        (rule != self.path[0] || choice.iter().all(|sequence| self.is_allowed(sequence))).then_some(choice)
    }

    /// Whether an alternative is a base case, or starts with the hub and then reads a token.
    fn is_allowed(&self, sequence: &Sequence) -> bool {
        let hub = self.path[0];
        match sequence.split_first() {
            Some((head, rest)) if rule_of(head) == Some(hub) => {
                let hides_recursion = self.draft.rule_is_nullable(hub) && self.begins_with_member(rest);
                !self.draft.is_nullable(rest) && !hides_recursion
            }
            _ => !self.begins_with_member(sequence),
        }
    }

    fn begins_with_member(&self, sequence: &[Term]) -> bool {
        let mut found = false;
        self.draft.for_each_corner(sequence, &mut |symbol| {
            found |= symbol.nonterminal().is_some_and(|rule| self.members.contains(&rule));
        });
        found
    }
}
