//! Converts an automaton back to a right-hand side by state elimination, keeping every choice LL(1).
//!
//! Parallel edges become a group, a self-loop becomes a loop, and edges in series become a sequence. A
//! state that still has two incoming edges then becomes a rule, because not every DFA has a deterministic
//! regular expression (Brüggemann-Klein and Wood, 1998).

use rustc_hash::FxHashMap;

use super::automaton::{EXIT, Edge, Failure, Graph, START};
use crate::common::Budget;
use crate::grammar::{Repetition, RuleId};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{
    Alternatives, choice_of, depth, joined, length, reference, repeat, sequence_of, size, with_common_suffix,
};

pub struct Expression {
    pub choice: Alternatives,
    /// The definitions of the next rules that the draft adds.
    pub rules: Vec<Alternatives>,
}

impl Expression {
    pub fn size(&self) -> usize {
        const RULE_COST: usize = 3;
        size(&self.choice) + self.rules.iter().map(|choice| RULE_COST + size(choice)).sum::<usize>()
    }
}

/// The smallest of a few equivalent expressions. `own_name` is set if the automaton is a whole rule.
pub fn of(
    graph: &Graph,
    draft: &Draft,
    own_name: Option<RuleId>,
    budget: &mut Budget,
) -> Result<Expression, Failure> {
    const MAX_STATES_TO_COMPARE: usize = 200;
    let mut best = Reducer::new(graph.clone(), None).finish(draft, own_name, budget)?;
    if graph.len() > MAX_STATES_TO_COMPARE || best.rules.is_empty() {
        return Ok(best);
    }
    let kept = own_name.map(|_| START);
    let variants: [&dyn Fn(usize) -> bool; 3] =
        [&|state| state == START, &|state| state == START || graph[state].len() > 1, &|_| true];
    for is_shared in variants {
        let candidate =
            Reducer::new(with_shared_edges(graph, is_shared), kept).finish(draft, own_name, budget);
        best = candidate.ok().filter(|candidate| candidate.size() < best.size()).unwrap_or(best);
    }
    Ok(best)
}

/// If a state has all the edges of another state, replaces them by an ε-edge to that state.
fn with_shared_edges(graph: &Graph, is_shared: &dyn Fn(usize) -> bool) -> Graph {
    let share = |edges: &Vec<Edge>| {
        let is_part = |&other: &usize| {
            is_shared(other)
                && graph[other].len() < edges.len()
                && graph[other].iter().all(|edge| edges.contains(edge))
        };
        let reads_something = |&other: &usize| graph[other].iter().any(|edge| !edge.label.is_empty());
        let parts = (START..graph.len()).filter(is_part).filter(reads_something);
        let Some(part) = parts.max_by_key(|&other| graph[other].len()) else { return edges.clone() };
        let mut jump = Some(Edge { label: Vec::new(), to: part });
        edges
            .iter()
            .filter_map(|edge| if graph[part].contains(edge) { jump.take() } else { Some(edge.clone()) })
            .collect()
    };
    graph.iter().map(share).collect()
}

struct Reducer {
    graph: Graph,
    /// A state before the start, which nothing enters.
    entry: usize,
    /// A state whose edges are not to be copied, because it has a name already.
    kept: Option<usize>,
    in_degrees: Vec<usize>,
}

impl Reducer {
    fn new(mut graph: Graph, kept: Option<usize>) -> Self {
        graph.push(vec![Edge { label: Vec::new(), to: START }]);
        Self { entry: graph.len() - 1, graph, kept, in_degrees: Vec::new() }
    }

    fn finish(
        mut self,
        draft: &Draft,
        own_name: Option<RuleId>,
        budget: &mut Budget,
    ) -> Result<Expression, Failure> {
        const MAX_DEPTH: usize = 24;
        loop {
            let live = self.count_in_degrees();
            budget.spend(live.len() / 4)?;
            let mut changed = false;
            for &state in &live {
                changed |= self.merge_parallel_edges(state);
                if self.graph[state].iter().any(|edge| depth(std::slice::from_ref(&edge.label)) > MAX_DEPTH) {
                    return Err(Failure::Diverges);
                }
            }
            let live = self.count_in_degrees();
            changed |= live.iter().filter(|&&state| self.join_series(state)).count() > 0;
            // Loops come last, so that each one holds as many of its alternatives as possible.
            changed = changed || live.iter().filter(|&&state| self.fold_loop(state)).count() > 0;
            if !changed && !self.copy_a_short_edge(&live) {
                return Ok(self.write(draft, own_name));
            }
        }
    }

    /// Returns the states that can be reached, the entry first.
    fn count_in_degrees(&mut self) -> Vec<usize> {
        self.in_degrees = vec![0; self.graph.len()];
        let mut live = vec![self.entry];
        let mut next = 0;
        while let Some(&state) = live.get(next) {
            next += 1;
            for edge in &self.graph[state] {
                self.in_degrees[edge.to] += 1;
                if self.in_degrees[edge.to] == 1 {
                    live.push(edge.to);
                }
            }
        }
        live
    }

    fn merge_parallel_edges(&mut self, state: usize) -> bool {
        let count = self.graph[state].len();
        if count < 2 {
            return false;
        }
        let mut bundles: Vec<(usize, Alternatives)> = Vec::new();
        let mut bundle_of = FxHashMap::default();
        for Edge { label, to } in std::mem::take(&mut self.graph[state]) {
            let index = *bundle_of.entry(to).or_insert(bundles.len());
            bundles.resize_with(bundles.len().max(index + 1), || (to, Alternatives::new()));
            bundles[index].1.push(label);
        }
        let merged = |(to, mut labels): (usize, Alternatives)| Edge {
            label: if labels.len() == 1 {
                labels.swap_remove(0)
            } else {
                sequence_of(with_common_suffix(labels))
            },
            to,
        };
        self.graph[state] = bundles.into_iter().map(merged).collect();
        self.graph[state].len() < count
    }

    fn fold_loop(&mut self, state: usize) -> bool {
        let edges = &mut self.graph[state];
        let Some(position) = edges.iter().position(|edge| edge.to == state).filter(|_| edges.len() > 1)
        else {
            return false;
        };
        let label = repeat(vec![edges.remove(position).label], Repetition::ZeroOrMore);
        let exit = std::mem::take(edges);
        self.graph[state] = vec![Edge { label, to: self.graph.len() }];
        self.graph.push(exit);
        true
    }

    fn join_series(&mut self, state: usize) -> bool {
        let mut edges = std::mem::take(&mut self.graph[state]);
        let mut changed = false;
        for edge in &mut edges {
            while self.in_degrees[edge.to] == 1 && self.graph[edge.to].len() == 1 {
                let next = self.graph[edge.to].swap_remove(0);
                edge.label.extend(next.label);
                edge.to = next.to;
                changed = true;
            }
        }
        self.graph[state] = edges;
        changed
    }

    /// Eliminates a state with one outgoing edge by copying that edge, if that is smaller than a rule.
    fn copy_a_short_edge(&mut self, live: &[usize]) -> bool {
        const MAX_ADDED: usize = 5;
        let added = |&state: &usize| match &self.graph[state][..] {
            [edge] if edge.to != state && state != self.entry && Some(state) != self.kept => {
                Some((length(&edge.label) * (self.in_degrees[state] - 1), state))
            }
            _ => None,
        };
        let is_small = |&(added, state): &(usize, usize)| added <= MAX_ADDED.max(self.in_degrees[state]);
        let Some((_, state)) = live.iter().filter_map(added).filter(is_small).min() else { return false };
        let next = self.graph[state].swap_remove(0);
        for edge in self.graph.iter_mut().flatten().filter(|edge| edge.to == state) {
            *edge = Edge { label: joined(&edge.label, &next.label), to: next.to };
        }
        true
    }

    fn write(&self, draft: &Draft, own_name: Option<RuleId>) -> Expression {
        let mut writer = Writer { reducer: self, draft, names: FxHashMap::default(), named: Vec::new() };
        let mut root = self.entry;
        if let ([edge], Some(rule)) = (&self.graph[root][..], own_name)
            && edge.label.is_empty()
            && edge.to != EXIT
        {
            root = edge.to;
            writer.names.insert(root, rule);
        }
        let choice = writer.choice(root, 0);
        let mut rules = Vec::new();
        while let Some(&state) = writer.named.get(rules.len()) {
            rules.push(writer.choice(state, 0));
        }
        Expression { choice, rules }
    }
}

struct Writer<'w, 'a> {
    reducer: &'w Reducer,
    draft: &'w Draft<'a>,
    names: FxHashMap<usize, RuleId>,
    /// The states that get new rules, in the order of those.
    named: Vec<usize>,
}

impl Writer<'_, '_> {
    fn choice(&mut self, state: usize, depth: usize) -> Alternatives {
        const MAX_DEPTH: usize = 6;
        let mut choice = Alternatives::new();
        for Edge { label, to } in &self.reducer.graph[state] {
            let rest = match *to {
                EXIT => Vec::new(),
                to if self.reducer.in_degrees[to] == 1 && depth < MAX_DEPTH => {
                    sequence_of(self.choice(to, depth + 1))
                }
                to => vec![reference(self.name(to))],
            };
            choice.extend(choice_of(joined(label, &rest)));
        }
        choice.sort_by_key(Vec::is_empty);
        with_common_suffix(choice)
    }

    fn name(&mut self, state: usize) -> RuleId {
        *self.names.entry(state).or_insert_with(|| {
            self.named.push(state);
            self.draft.upcoming(self.named.len() - 1)
        })
    }
}
