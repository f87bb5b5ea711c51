//! Sentences too long to list: random derivations, and a recogniser to try them on another grammar.

use fastrand::Rng;

use super::oracle::{Plain, Word};

/// The positions of a sentence fit the bits of a `u32`.
const MAX_LENGTH: usize = 24;

/// A rule by its index, or a terminal.
type Symbol<'a> = Result<usize, &'a String>;

impl Plain {
    /// The sentences of those among `tries` random derivations that end within the limit.
    pub fn random_sentences(&self, tries: usize, rng: &mut Rng) -> Vec<Word> {
        let mut derive = || {
            let (mut pending, mut sentence) = (vec![self.start()], Word::new());
            for _ in 0..8 * MAX_LENGTH {
                let Some(symbol) = pending.pop() else { return Some(sentence) };
                match self.alternatives(symbol) {
                    Some(alternatives) => {
                        pending.extend(rng.choice(alternatives)?.iter().rev().map(String::as_str))
                    }
                    None if sentence.len() < MAX_LENGTH => sentence.push(symbol.into()),
                    None => break,
                }
            }
            None
        };
        (0..tries).filter_map(|_| derive()).collect()
    }

    pub fn accepts(&self, tokens: &[String]) -> bool {
        let index = |symbol| self.rules.iter().position(|(name, _)| name == symbol).ok_or(symbol);
        let productions: Vec<(usize, Vec<Symbol>)> = self
            .productions()
            .map(|(rule, symbols)| (index(rule).unwrap(), symbols.iter().map(index).collect()))
            .collect();
        // Bit `end` of `ends[rule][start]` says that the rule derives the tokens from `start` to `end`.
        let mut ends = vec![vec![0u32; tokens.len() + 1]; self.rules.len()];
        for start in (0..=tokens.len()).rev() {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for (rule, symbols) in &productions {
                    let found =
                        symbols.iter().fold(1 << start, |from, symbol| advance(from, symbol, tokens, &ends));
                    has_grown |= found & !ends[*rule][start] != 0;
                    ends[*rule][start] |= found;
                }
            }
        }
        ends[0][0] >> tokens.len() == 1
    }
}

/// The positions at which `symbol` can end, if it starts at one of `from`.
fn advance(mut from: u32, symbol: &Symbol, tokens: &[String], ends: &[Vec<u32>]) -> u32 {
    let mut reached = 0;
    while from != 0 {
        let at = from.trailing_zeros() as usize;
        from &= from - 1;
        reached |= match symbol {
            Ok(rule) => ends[*rule][at],
            Err(terminal) => u32::from(tokens.get(at) == Some(terminal)) << (at + 1),
        };
    }
    reached
}
