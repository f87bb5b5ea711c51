//! Builds the abstract syntax tree from a derivation, as its [`AstShape`] says.
//!
//! Finished subtrees wait on one stack. A rule that ends takes its own off the stack and puts back
//! one. A tail puts nothing back, so its parts join those of the rule that it continues.

use std::ops::Range;

use super::ast_inference::{AstShape, Mark, Precedence, Punctuation};
use super::tree::{Event, walk};
use super::{Action, Run};
use crate::grammar::{Node, RuleId, Symbol, TerminalId, Tree};

/// By the bits of [`Punctuation::bit`].
const BRACKETS: [&str; 8] = ["", "()", "[]", "()[]", "{}", "(){}", "[]{}", "()[]{}"];

pub(super) fn build(run: &Run, actions: &[Action]) -> Tree {
    let (grammar, shape) = (run.runner.grammar, run.runner.shape());
    let mut builder =
        Builder { shape, nodes: Vec::new(), parts: Vec::new(), operators: Vec::new(), frames: Vec::new() };
    // For each open rule, whether it has a frame.
    let mut framed = Vec::new();
    let mut is_left_recursion = false;
    walk(run, actions, |event| match event {
        Event::Enter { rule, .. } => {
            let continues_list =
                shape.is_list(rule) && builder.frames.last().is_some_and(|frame| frame.rule == rule);
            let joins = std::mem::take(&mut is_left_recursion) || continues_list || shape.is_tail(rule);
            framed.push(grammar.is_named(rule) && !joins);
            if framed.last() == Some(&true) {
                builder.open(rule);
            }
        }
        Event::Leave { .. } => {
            if framed.pop() == Some(true) {
                builder.close();
            }
        }
        Event::Token { terminal, span } => builder.token(terminal, span),
        Event::At { rule, production, position } => {
            for mark in shape.marks(rule, production, position) {
                match mark {
                    Mark::Operand => builder.open(builder.frames.last().map_or(rule, |frame| frame.rule)),
                    Mark::End => builder.close(),
                    Mark::Operator | Mark::Link => builder.operator(mark == Mark::Link),
                    Mark::LeftRecursion => is_left_recursion = true,
                }
            }
        }
    });
    while !builder.frames.is_empty() {
        builder.close();
    }
    builder.finish(run.start)
}

struct Builder<'a> {
    shape: &'a AstShape,
    /// Each with its children, and the bits of its brackets.
    nodes: Vec<(Symbol, Range<usize>, Vec<usize>, u8)>,
    parts: Vec<Part>,
    /// The indices in `parts` at which operations begin.
    operators: Vec<usize>,
    frames: Vec<Frame>,
}

#[derive(Clone)]
struct Part {
    /// None for punctuation.
    node: Option<usize>,
    /// With the punctuation that was dropped around the node.
    span: Range<usize>,
    punctuation: Option<Punctuation>,
    precedence: Option<Precedence>,
}

struct Frame {
    rule: RuleId,
    first_part: usize,
    first_operator: usize,
    is_linked: bool,
}

impl Builder<'_> {
    fn open(&mut self, rule: RuleId) {
        let (first_part, first_operator) = (self.parts.len(), self.operators.len());
        self.frames.push(Frame { rule, first_part, first_operator, is_linked: false });
    }

    fn token(&mut self, terminal: TerminalId, span: Range<usize>) {
        if !span.is_empty() {
            let punctuation = self.shape.punctuation(terminal);
            let node = punctuation.is_none().then(|| self.add(terminal.into(), span.clone(), Vec::new()));
            self.parts.push(Part { node, span, punctuation, precedence: self.shape.precedence(terminal) });
        }
    }

    /// All that the frame holds so far is the left operand of what comes next.
    fn operator(&mut self, is_link: bool) {
        let Some(frame) = self.frames.last_mut() else { return };
        frame.is_linked = is_link;
        if self.operators.len() == frame.first_operator {
            let (rule, first_part) = (frame.rule, frame.first_part);
            self.simplify(rule, first_part);
        }
        self.operators.push(self.parts.len());
    }

    fn close(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        if self.operators.len() == frame.first_operator {
            self.simplify(frame.rule, frame.first_part);
        } else if !self.frames.last().is_some_and(|parent| parent.is_linked && parent.rule == frame.rule) {
            self.fold(&frame);
        }
    }

    /// Makes one part of those from `first` on, with a new node only if it carries information.
    fn simplify(&mut self, rule: RuleId, first: usize) {
        let parts = self.parts.split_off(first);
        let kept: Vec<_> = parts.iter().filter(|part| part.node.is_some()).collect();
        let needs_node = |(index, part): (usize, &Part)| match part.punctuation {
            Some(Punctuation::Square | Punctuation::Curly) => true,
            Some(Punctuation::Parenthesis) => index > 0 || kept.is_empty(),
            Some(Punctuation::Plain) | None => false,
        };
        if kept.len() > 1 || parts.iter().enumerate().any(needs_node) {
            let joined = self.join(rule, &parts);
            self.parts.push(joined);
        } else if !parts.is_empty() {
            let (node, precedence) = kept.first().map_or((None, None), |only| (only.node, only.precedence));
            self.parts.push(Part { node, span: span_of(&parts), punctuation: None, precedence });
        }
    }

    /// Folds a run of operations to the left, except those that bind tighter than the one before.
    fn fold(&mut self, frame: &Frame) {
        let mut operations = Vec::new();
        for first in self.operators.split_off(frame.first_operator).into_iter().rev() {
            operations.push(self.parts.split_off(first));
        }
        let mut current = self.parts.split_off(frame.first_part);
        // Operations that wait for their right operand.
        let mut waiting: Vec<(Option<Precedence>, Vec<Part>)> = Vec::new();
        for operation in operations.into_iter().rev().filter(|parts| !parts.is_empty()) {
            let precedence = operation[0].precedence;
            let binds_tighter = |earlier| precedence.zip(earlier).is_some_and(|(a, b)| a.binds_tighter(b));
            while let Some((_, left)) = waiting.pop_if(|(earlier, _)| !binds_tighter(*earlier)) {
                current = vec![self.join(frame.rule, &[left, current].concat())];
            }
            let is_infix = operation.len() > 1 && operation.last().is_some_and(|last| last.node.is_some());
            current.extend(operation);
            if is_infix {
                let right = current.split_off(current.len() - 1);
                waiting.push((precedence, std::mem::replace(&mut current, right)));
            } else {
                current = vec![self.join(frame.rule, &current)];
            }
        }
        for (_, left) in waiting.into_iter().rev() {
            current = vec![self.join(frame.rule, &[left, current].concat())];
        }
        self.parts.extend(current);
    }

    fn join(&mut self, rule: RuleId, parts: &[Part]) -> Part {
        let node = self.add(rule.into(), span_of(parts), parts.iter().filter_map(|part| part.node).collect());
        self.nodes[node].3 =
            parts.iter().filter_map(|part| part.punctuation).fold(0, |bits, sign| bits | sign.bit());
        Part { node: Some(node), span: span_of(parts), punctuation: None, precedence: None }
    }

    fn add(&mut self, symbol: Symbol, span: Range<usize>, children: Vec<usize>) -> usize {
        self.nodes.push((symbol, span, children, 0));
        self.nodes.len() - 1
    }

    fn finish(mut self, start: RuleId) -> Tree {
        let parts = std::mem::take(&mut self.parts);
        let root = parts.first().and_then(|part| part.node).or_else(|| self.join(start, &parts).node);
        let mut pending = Vec::from_iter(root.map(|root| (root, 0)));
        let mut tree = Tree::default();
        while let Some((node, depth)) = pending.pop() {
            let (symbol, span, children, brackets) = &self.nodes[node];
            if *brackets != 0 {
                tree.brackets.insert(tree.nodes.len(), BRACKETS[usize::from(*brackets)]);
            }
            tree.nodes.push(Node::new(*symbol, depth, span.clone()));
            pending.extend(children.iter().rev().map(|&child| (child, depth + 1)));
        }
        tree
    }
}

fn span_of(parts: &[Part]) -> Range<usize> {
    parts.first().zip(parts.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end)
}
