//! Random text that a pattern matches.

use fastrand::Rng;

use crate::run::pattern::{Automaton, Instruction, Network, Pattern, State, contains};

/// Which characters are taken where a pattern leaves a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    Plain,
    Printable,
    Any,
}

/// A random walk of `length` characters through the automaton, followed by a shortest path to a match.
pub fn walk(pattern: &Pattern, length: usize, charset: Charset, random: &mut Rng) -> Option<String> {
    match &pattern.automaton {
        Automaton::Dfa(states) => walk_dfa(states, length, charset, random),
        Automaton::Recursive(network) => walk_network(network, length, charset, random),
    }
}

fn walk_dfa(states: &[State], length: usize, charset: Charset, random: &mut Rng) -> Option<String> {
    let (mut state, mut text) = (&states[0], String::new());
    for count in 0.. {
        if state.is_match && count > 0 && (count >= length || state.edges.is_empty()) {
            break;
        }
        let is_allowed =
            |target: usize| count < length || state.is_match || states[target].distance < state.distance;
        let edges = state.edges.iter().filter(|edge| is_allowed(edge.target));
        let character =
            pick(&edges.map(|edge| (edge.first, edge.last)).collect::<Vec<_>>(), charset, random)?;
        // A pattern such as `/\n+/` should not take more lines than it must.
        if state.is_match && count > 0 && character.is_whitespace() {
            break;
        }
        text.push(character);
        state = &states[state.after(character)?];
    }
    Some(text)
}

fn walk_network(network: &Network, length: usize, charset: Charset, random: &mut Rng) -> Option<String> {
    const MAX_STEPS: usize = 10_000;
    let (mut stack, mut text, mut choices) = (vec![network.entry], String::new(), 2 * length);
    for _ in 0..MAX_STEPS {
        let Some(at) = stack.pop() else { return Some(text) };
        match network.instructions[at] {
            Instruction::Read(ref class, next) => {
                text.push(pick(class, charset, random)?);
                stack.push(next);
            }
            Instruction::Split(first, second) => {
                let takes_first = match (network.distances[first], network.distances[second]) {
                    (Some(_), Some(_)) if choices > 0 => random.bool(),
                    (Some(first), Some(second)) => first <= second,
                    (first, _) => first.is_some(),
                };
                choices = choices.saturating_sub(1);
                stack.push(if takes_first { first } else { second });
            }
            Instruction::Call(entry, next) => stack.extend([next, entry]),
            Instruction::Return => {}
        }
    }
    None
}

fn pick(class: &[(char, char)], charset: Charset, random: &mut Rng) -> Option<char> {
    let tiers: [fn(&char) -> bool; 4] = [
        |character| character.is_ascii_lowercase() || character.is_ascii_digit(),
        char::is_ascii_alphanumeric,
        char::is_ascii_graphic,
        |&character| character == ' ',
    ];
    let tiers = match charset {
        Charset::Plain => &tiers[..],
        Charset::Printable => &tiers[2..],
        Charset::Any => &[],
    };
    let ascii: Vec<_> = (' '..='~').filter(|&character| contains(class, character)).collect();
    let mut choices = tiers.iter().map(|tier| ascii.iter().copied().filter(tier).collect::<Vec<_>>());
    let characters = choices.find(|characters| !characters.is_empty()).unwrap_or_else(|| {
        const FIRST_FEW: usize = 26;
        class.iter().flat_map(|&(first, last)| (first..=last).take(FIRST_FEW)).collect()
    });
    characters.get(random.u32(..characters.len().max(1) as u32) as usize).copied()
}
