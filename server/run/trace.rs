//! A parse as the textbooks' rows of stack, input and action, in plain data.
//!
//! Each symbol that was ever on the stack is a node of the growing tree, and knows the one below it.
//! So a step names its whole stack by the top, and a trace is linear in the number of steps.

use std::ops::Range;

use super::{Action, Run};
use crate::grammar::Symbol;

#[derive(Clone, Debug)]
pub struct Trace {
    pub steps: Vec<Step>,
    /// The first is the start symbol. Helper rules are here, as they are in the table.
    pub nodes: Vec<TraceNode>,
}

/// An action, and the state just before it.
#[derive(Clone, Debug)]
pub struct Step {
    /// The node on top of the stack. None if only `$` is left.
    pub top: Option<usize>,
    /// The index of the next token in [`Run::tokens`].
    pub position: usize,
    pub action: Action,
    /// The nodes that an expansion adds under `top`, from left to right.
    pub children: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct TraceNode {
    pub symbol: Symbol,
    pub below: Option<usize>,
}

impl Trace {
    /// The last step is [`Action::Accept`] or [`Action::Reject`].
    pub fn new(run: &Run) -> Self {
        let mut nodes = vec![TraceNode { symbol: run.start.into(), below: None }];
        let mut steps: Vec<Step> = Vec::new();
        let (mut top, mut position) = (Some(0), 0);
        let last = if run.is_accepted() { Action::Accept } else { Action::Reject };
        for &action in run.attempts.as_ref().unwrap_or(&run.actions).iter().chain([&last]) {
            let mut step = Step { top, position, action, children: nodes.len()..nodes.len() };
            let below = top.and_then(|top| nodes[top].below);
            match action {
                Action::Expand { rule, production } => {
                    let symbols = &run.runner.grammar.productions(rule)[production as usize];
                    step.children.end += symbols.len();
                    let at = |node: usize| step.children.contains(&node).then_some(node).or(below);
                    let numbered = step.children.clone().zip(symbols);
                    nodes.extend(numbered.map(|(node, &symbol)| TraceNode { symbol, below: at(node + 1) }));
                    top = at(step.children.start);
                }
                Action::Match(_) => {
                    top = below;
                    position += usize::from(!run.tokens[position].is_end());
                }
                Action::Abandon(_) => top = below,
                Action::Skip => position += 1,
                Action::Retreat(to) => {
                    (top, position) = (steps[to as usize].top, steps[to as usize].position)
                }
                Action::Report(_) | Action::Accept | Action::Reject => {}
            }
            steps.push(step);
        }
        Self { steps, nodes }
    }

    /// The stack before a step, top first, without the `$` at its bottom.
    pub fn stack(&self, step: &Step) -> impl Iterator<Item = Symbol> + '_ {
        std::iter::successors(step.top, |&node| self.nodes[node].below).map(|node| self.nodes[node].symbol)
    }
}
