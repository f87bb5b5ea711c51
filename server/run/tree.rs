//! Builds the parse tree of a run. Its spans are bytes of the input, each within the span of its parent.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Action, Run};
use crate::grammar::{Node, RuleId, TerminalId, Tree};

/// Whether the groups, options and loops of EBNF get nodes of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Groups {
    Hidden,
    Shown,
}

pub(super) fn build(run: &Run, actions: &[Action], groups: Groups) -> Tree {
    let grammar = run.runner.grammar;
    let has_annotations = grammar.annotations().next().is_some();
    let is_shown = |rule| groups == Groups::Shown || grammar.is_named(rule);
    let mut nodes: Vec<Node> = Vec::new();
    let (mut open, mut last_end) = (Vec::new(), 0);
    let (mut labels, mut names) = (BTreeMap::new(), BTreeMap::new());
    walk(run, actions, |event| match event {
        Event::At { rule, production, position } if has_annotations => {
            if let Some(name) = grammar.node_name(rule, production).filter(|_| position == 0) {
                names.insert(nodes.len() - 1, name.into());
            }
            // It is for the next node. If recovery gives that symbol up, the next position takes it back.
            match grammar.field(rule, production, position) {
                Some(label) => labels.insert(nodes.len(), label.into()),
                None => labels.remove(&nodes.len()),
            };
        }
        Event::Enter { rule, start } if is_shown(rule) => {
            nodes.push(Node::new(rule.into(), open.len(), start..start));
            open.push(nodes.len() - 1);
        }
        Event::Leave { rule } if is_shown(rule) => {
            if let Some(node) = open.pop() {
                nodes[node].span = nodes[node].span.start.min(last_end)..last_end;
            }
        }
        Event::Token { terminal, span } if span.is_empty() => {
            nodes.push(Node::new(terminal.into(), open.len(), last_end..last_end));
        }
        Event::Token { terminal, span } => {
            last_end = span.end;
            nodes.push(Node::new(terminal.into(), open.len(), span));
        }
        Event::Enter { .. } | Event::Leave { .. } | Event::At { .. } => {}
    });
    if nodes.is_empty() {
        nodes.push(Node::new(run.start.into(), 0, 0..0));
    }
    // An empty node stands after the token before it, unless its parent starts later.
    let mut starts = vec![0];
    for node in &mut nodes {
        starts.truncate(node.depth + 1);
        node.span = node.span.start.max(starts[node.depth])..node.span.end.max(starts[node.depth]);
        starts.push(node.span.start);
    }
    Tree { nodes, labels, names, ..Tree::default() }
}

pub(super) enum Event {
    /// `start` is the offset of the next token.
    Enter {
        rule: RuleId,
        start: usize,
    },
    /// Before each symbol of a production, and after the last.
    At {
        rule: RuleId,
        production: usize,
        position: usize,
    },
    Token {
        terminal: TerminalId,
        span: Range<usize>,
    },
    Leave {
        rule: RuleId,
    },
}

/// Replays a derivation. What recovery skipped or gave up leaves no event, and every rule is left.
pub(super) fn walk(run: &Run, actions: &[Action], mut visit: impl FnMut(Event)) {
    let (grammar, lexicon) = (run.runner.grammar, &run.runner.lexicon);
    let mut open: Vec<(RuleId, usize, Range<usize>)> = Vec::new();
    let mut next = 0;
    for &action in actions {
        let token = &run.tokens[next];
        match action {
            Action::Expand { rule, production } => {
                visit(Event::Enter { rule, start: token.span.start });
                let length = grammar.productions(rule)[production as usize].len();
                open.push((rule, production as usize, 0..length + 1));
            }
            Action::Match(_) if token.is_end() => {
                visit(Event::Token { terminal: lexicon.end_marker(), span: token.span.clone() });
            }
            Action::Match(terminal) => {
                visit(Event::Token { terminal, span: token.span.clone() });
                next += 1;
            }
            Action::Abandon(_) => {}
            Action::Skip => {
                next += 1;
                continue;
            }
            Action::Report(_) | Action::Retreat(_) | Action::Accept | Action::Reject => continue,
        }
        while let Some(&mut (rule, production, ref mut positions)) = open.last_mut() {
            if let Some(position) = positions.next() {
                visit(Event::At { rule, production, position });
            }
            if positions.start < positions.end {
                break;
            }
            visit(Event::Leave { rule });
            open.pop();
        }
    }
    for (rule, ..) in open.into_iter().rev() {
        visit(Event::Leave { rule });
    }
}
