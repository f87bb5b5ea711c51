//! Finds text that the lexer reads as a given sequence of terminals.

use fastrand::Rng;

use crate::grammar::TerminalId;
use crate::run::Runner;
use crate::run::pattern::{Pattern, State};

/// The tokens are separated by one space, unless the grammar does not skip spaces.
pub fn spell(runner: &Runner, terminals: &[TerminalId], random: &mut Rng) -> Option<String> {
    let words: Vec<_> =
        terminals.iter().map(|&terminal| word(runner, terminal, random)).collect::<Option<_>>()?;
    let skips = runner.lexicon.patterns.iter().filter(|rule| rule.terminal.is_none());
    let skipped = skips.filter_map(|rule| walk(&rule.pattern, 0, Charset::Plain, random));
    let separators = [" ", "", "\t"].map(String::from).into_iter().chain(skipped);
    separators.map(|separator| words.join(&separator)).find(|text| reads_as(runner, text, terminals))
}

fn word(runner: &Runner, terminal: TerminalId, random: &mut Rng) -> Option<String> {
    const ATTEMPTS: usize = 40;
    if let Some(spelling) = runner.lexicon.spelling(terminal) {
        return Some(spelling.into());
    }
    // A keyword or an earlier pattern may take the text, so later attempts use more characters.
    let pattern = runner.lexicon.pattern(terminal)?;
    let mut candidates = (0..3 * ATTEMPTS).filter_map(|attempt| {
        let charset = [Charset::Plain, Charset::Printable, Charset::Any][attempt / ATTEMPTS];
        walk(pattern, random.u32(1..6 + attempt as u32 % 8) as usize, charset, random)
    });
    candidates.find(|text| reads_as(runner, text, &[terminal]))
}

fn reads_as(runner: &Runner, text: &str, terminals: &[TerminalId]) -> bool {
    let wanted = terminals.iter().copied().chain([TerminalId::END]).map(Some);
    runner.tokenize(text).iter().map(|token| token.terminal).eq(wanted)
}

/// Which characters are taken where a pattern leaves a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Charset {
    Plain,
    Printable,
    Any,
}

/// A random walk of `length` characters through the DFA, followed by a shortest path to a match.
fn walk(pattern: &Pattern, length: usize, charset: Charset, random: &mut Rng) -> Option<String> {
    let (mut state, mut text) = (&pattern.states[0], String::new());
    for count in 0.. {
        if state.is_match && count > 0 && (count >= length || state.edges.is_empty()) {
            break;
        }
        let is_allowed = |target: usize| {
            count < length || state.is_match || pattern.states[target].distance < state.distance
        };
        let character = pick(state, is_allowed, charset, random)?;
        // A pattern such as `/\n+/` should not take more lines than it must.
        if state.is_match && count > 0 && character.is_whitespace() {
            break;
        }
        text.push(character);
        state = &pattern.states[state.after(character)?];
    }
    Some(text)
}

fn pick(
    state: &State,
    is_allowed: impl Fn(usize) -> bool,
    charset: Charset,
    random: &mut Rng,
) -> Option<char> {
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
    let ascii: Vec<_> =
        (' '..='~').filter(|&character| state.after(character).is_some_and(&is_allowed)).collect();
    let mut choices = tiers.iter().map(|tier| ascii.iter().copied().filter(tier).collect::<Vec<_>>());
    let characters = choices.find(|characters| !characters.is_empty()).unwrap_or_else(|| {
        const FIRST_FEW: usize = 26;
        let edges = state.edges.iter().filter(|edge| is_allowed(edge.target));
        edges.flat_map(|edge| (edge.first..=edge.last).take(FIRST_FEW)).collect()
    });
    characters.get(random.u32(..characters.len().max(1) as u32) as usize).copied()
}
