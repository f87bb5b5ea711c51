//! Converts a DFA to a pattern by state elimination (Brzozowski and McCluskey, 1963). Eliminating the
//! state that adds the least text first keeps the pattern readable.

use std::collections::{BTreeMap, BTreeSet};

use super::Pattern;
use super::dfa::Dfa;
use crate::common::{Budget, Exhausted};
use crate::grammar::Repetition;
use crate::import::expression::Greed;

impl Dfa {
    pub fn into_pattern(self, max_depth: usize, budget: &mut Budget) -> Result<Pattern, Exhausted> {
        let (entry, exit) = (self.states.len(), self.states.len() + 1);
        let mut graph =
            Graph { edges: vec![BTreeMap::new(); exit + 1], sources: vec![BTreeSet::new(); exit + 1] };
        graph.connect(entry, 0, Pattern::empty());
        for (source, state) in self.states.iter().enumerate() {
            for (letter, &target) in self.letters.iter().zip(&state.targets) {
                budget.spend(graph.connect(source, target, letter.clone()).size)?;
            }
            if state.accepts {
                graph.connect(source, exit, Pattern::empty());
            }
        }

        // From the back, so that a tie goes to the state furthest from the start.
        let mut remaining: Vec<_> = (0..entry).rev().collect();
        while let Some(index) = (0..remaining.len()).min_by_key(|&index| graph.cost(remaining[index])) {
            budget.spend(remaining.iter().map(|&state| graph.edges[state].len() + 1).sum())?;
            graph.eliminate(remaining.remove(index), max_depth, budget)?;
        }
        Ok(graph.edges[entry].remove(&exit).unwrap_or_else(Pattern::nothing))
    }
}

struct Graph {
    /// For each state, the text that leads to each of its targets.
    edges: Vec<BTreeMap<usize, Pattern>>,
    /// For each state, the other states with an edge to it.
    sources: Vec<BTreeSet<usize>>,
}

impl Graph {
    fn connect(&mut self, source: usize, target: usize, text: Pattern) -> &Pattern {
        if source != target {
            self.sources[target].insert(source);
        }
        let edge = self.edges[source].entry(target).or_insert_with(Pattern::nothing);
        // The empty text goes last, where it turns into `?`.
        let branches = if edge.is_empty() { [text, edge.clone()] } else { [edge.clone(), text] };
        *edge = Pattern::alternation(branches);
        edge
    }

    /// How much the edges grow when the state is eliminated.
    fn cost(&self, state: usize) -> usize {
        let (sources, edges) = (&self.sources[state], &self.edges[state]);
        let looped = edges.get(&state).map_or(0, |text| text.size);
        let targets = edges.len() - usize::from(looped > 0);
        let incoming: usize = sources.iter().map(|&source| self.edges[source][&state].size).sum();
        let outgoing = edges.values().map(|text| text.size).sum::<usize>() - looped;
        let after = incoming * targets + outgoing * sources.len() + looped * sources.len() * targets;
        after.saturating_sub(incoming + outgoing + looped)
    }

    fn eliminate(&mut self, state: usize, max_depth: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut outgoing = std::mem::take(&mut self.edges[state]);
        let looped = outgoing.remove(&state).unwrap_or_else(Pattern::nothing);
        let looped = looped.repeat(Repetition::ZeroOrMore, Greed::Greedy);
        for &target in outgoing.keys() {
            self.sources[target].remove(&state);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let Some(incoming) = self.edges[source].remove(&state) else { continue };
            for (&target, text) in &outgoing {
                let through = Pattern::sequence([incoming.clone(), looped.clone(), text.clone()]);
                let edge = self.connect(source, target, through);
                budget.spend(edge.size)?;
                if edge.depth > max_depth {
                    return Err(Exhausted);
                }
            }
        }
        Ok(())
    }
}
