//! Sentences of a grammar: random ones, or a set that uses every alternative.
//!
//! A derivation has an allowance: a number of tokens beyond the minimum, and a number of random choices.
//! When that is used up it takes the shortest productions, so it always terminates.

mod cover;
mod spelling;
mod words;

pub use cover::cover;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::{Options, Refusal, Runner};
use crate::analysis::counterexamples::Shortest;
use crate::common::{Budget, Exhausted};
use crate::grammar::{PerRule, RuleId, Symbol, TerminalId};
use spelling::Speller;

const STEPS: u64 = 100_000_000;
const STEPS_PER_TOKEN: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct Samples {
    /// Shortest first. No two have the same tokens.
    pub sentences: Vec<String>,
    /// Whether the budget ended the search.
    pub is_cut_short: bool,
    /// The terminals that the rules use and no sentence has, because no text was found for them.
    pub hidden: Vec<TerminalId>,
}

/// At most `count` sentences, the first of them as short as any.
pub fn sample(runner: &Runner, count: usize, seed: u64) -> Result<Samples, Refusal> {
    const MAX_FAILURES: u32 = 400;
    const MAX_SPARE_TOKENS: u64 = 10_000;
    let mut sampler = Sampler::new(runner, seed)?;
    let Some(&(shortest, _)) = sampler.starts.first() else { return Ok(sampler.finish(false)) };
    let (mut usual_spare, mut failures) = (0, 0);
    while sampler.found.len() < count && failures < MAX_FAILURES {
        // Repeated failures mean that the short sentences are used up, so they widen the search.
        let spare =
            (usual_spare + u64::from(failures / 4) + (1 << (failures / 24)) - 1).min(MAX_SPARE_TOKENS);
        let (extra, start) = sampler.pick_start(spare);
        match sampler.attempt(start, &[], spare - extra) {
            Ok(Attempt::New { length }) => (usual_spare, failures) = (usual_spare.max(length - shortest), 0),
            // A long derivation counts for more, so that a few long sentences do not use up the budget.
            Ok(Attempt::Known | Attempt::Rejected) => failures += 1 + (sampler.used.len() / 4_096) as u32,
            Err(Exhausted) => return Ok(sampler.finish(true)),
        }
    }
    Ok(sampler.finish(false))
}

/// A text that the lexer reads as `terminals`, if one is found.
pub fn spell(runner: &Runner, terminals: &[TerminalId]) -> Option<String> {
    Speller::new(runner).spell(terminals, &mut Rng::with_seed(0))
}

struct Sampler<'a> {
    runner: &'a Runner<'a>,
    speller: Speller<'a>,
    /// Without the hidden terminals.
    shortest: Shortest,
    random: Rng,
    budget: Budget,
    /// The productive start symbols, by the length of their shortest sentence.
    starts: Vec<(u64, RuleId)>,
    /// The productive productions, by how many tokens they need beyond the fewest for the rule.
    options: PerRule<Vec<(u64, usize)>>,
    seen: FxHashSet<Vec<TerminalId>>,
    found: Vec<(usize, String)>,
    /// The productions of the latest derivation.
    used: Vec<(RuleId, usize)>,
}

enum Attempt {
    New {
        length: u64,
    },
    Known,
    /// The parser would not read it back, because of how its tokens are spelled or of `%prefer`.
    Rejected,
}

/// A step of the path from the start symbol to a production that a derivation must use.
#[derive(Clone, Copy)]
struct PathStep {
    production: usize,
    /// The position of the nonterminal that the next step expands.
    position: usize,
}

impl<'a> Sampler<'a> {
    fn new(runner: &'a Runner<'a>, seed: u64) -> Result<Self, Refusal> {
        let (grammar, speller) = (runner.grammar, Speller::new(runner));
        if grammar.starts().iter().all(|&start| runner.shortest.sentence(start).is_none()) {
            return Err(Refusal::Unproductive { rule: grammar.name(grammar.starts()[0]).into() });
        }
        let shortest = Shortest::avoiding(grammar, runner.lexicon.ends(), &speller.hidden_terminals());
        let with_length = |&start: &RuleId| Some((shortest.sentence(start)?.length, start));
        let mut starts: Vec<_> = grammar.starts().iter().filter_map(with_length).collect();
        starts.sort_by_key(|&(length, _)| length);
        let mut options = PerRule::<Vec<_>>::new(grammar.rule_capacity());
        for (rule, fewest) in grammar.rules().filter_map(|rule| Some((rule, shortest.sentence(rule)?))) {
            for (production, symbols) in grammar.productions(rule).iter().enumerate() {
                if shortest.is_productive(rule, production) {
                    options[rule].push((shortest.length_of(symbols) - fewest.length, production));
                }
            }
            options[rule].sort_unstable();
        }
        Ok(Self {
            runner,
            speller,
            shortest,
            random: Rng::with_seed(seed),
            budget: Budget::new(STEPS, &runner.cancellation),
            starts,
            options,
            seen: FxHashSet::default(),
            found: Vec::new(),
            used: Vec::new(),
        })
    }

    /// A start symbol, and how many of the spare tokens it needs.
    fn pick_start(&mut self, spare: u64) -> (u64, RuleId) {
        let shortest = self.starts[0].0;
        let affordable = self.starts.partition_point(|&(length, _)| length - shortest <= spare);
        let (length, start) = self.starts[self.random.u32(..affordable as u32) as usize];
        (length - shortest, start)
    }

    fn attempt(&mut self, start: RuleId, path: &[PathStep], spare: u64) -> Result<Attempt, Exhausted> {
        let mut terminals = self.derive(start, path, spare)?;
        while terminals.pop_if(|last| self.runner.lexicon.is_end(*last)).is_some() {}
        if self.seen.contains(&terminals) {
            return Ok(Attempt::Known);
        }
        let Some(text) = self.speller.spell(&terminals, &mut self.random) else {
            return Ok(Attempt::Rejected);
        };
        let may_be_refused =
            !self.runner.grammar.directives.preferences.is_empty() && self.runner.plan().is_ok();
        if may_be_refused && !self.runner.parse(&text, Options::default()).is_ok_and(|run| run.is_accepted())
        {
            return Ok(Attempt::Rejected);
        }
        let length = terminals.len();
        self.seen.insert(terminals);
        self.found.push((length, text));
        Ok(Attempt::New { length: length as u64 })
    }

    fn derive(&mut self, start: RuleId, path: &[PathStep], spare: u64) -> Result<Vec<TerminalId>, Exhausted> {
        // A uniform choice rarely makes a long list, so some derivations prefer longer productions.
        let growth_bias = [0.0, 0.5, 0.9, 1.0][self.random.u32(..4) as usize];
        let mut allowance =
            Allowance { tokens: self.random.u64(spare / 2..=spare), choices: 100 + 20 * spare, growth_bias };
        let mut terminals = Vec::new();
        let mut pending = vec![(Symbol::Nonterminal(start), path)];
        self.used.clear();
        while let Some((symbol, path)) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => {
                    self.budget.spend(STEPS_PER_TOKEN)?;
                    terminals.push(terminal);
                }
                Symbol::Nonterminal(rule) => {
                    if self.shortest.length(symbol) > self.budget.remaining() / STEPS_PER_TOKEN as u64 {
                        return Err(Exhausted);
                    }
                    self.budget.spend(4)?;
                    let step = path.split_first();
                    let production =
                        step.map_or_else(|| self.choose(rule, &mut allowance), |(step, _)| step.production);
                    self.used.push((rule, production));
                    for (position, &symbol) in
                        self.runner.grammar.productions(rule)[production].iter().enumerate().rev()
                    {
                        let onward = step.filter(|(step, _)| step.position == position);
                        pending.push((symbol, onward.map_or(&[], |(_, rest)| rest)));
                    }
                }
            }
        }
        Ok(terminals)
    }

    fn choose(&mut self, rule: RuleId, allowance: &mut Allowance) -> usize {
        let options = &self.options[rule];
        let affordable = options.partition_point(|&(extra, _)| extra <= allowance.tokens);
        if affordable == 1 || allowance.choices == 0 {
            return self.shortest.sentence(rule).map_or(0, |shortest| shortest.production);
        }
        let free = options.partition_point(|&(extra, _)| extra == 0);
        let first = if free < affordable && self.random.f64() < allowance.growth_bias { free } else { 0 };
        // Not `usize`, whose random numbers differ between machines.
        let (extra, production) = options[self.random.u32(first as u32..affordable as u32) as usize];
        allowance.tokens -= extra;
        allowance.choices -= 1;
        production
    }

    fn finish(mut self, is_cut_short: bool) -> Samples {
        self.found.sort_by_key(|&(length, _)| length);
        let (grammar, hidden) = (self.runner.grammar, self.speller.hidden_terminals());
        let hidden =
            grammar.sorted(hidden.iter().filter(|&terminal| !grammar.uses(terminal.into()).is_empty()));
        Samples { sentences: self.found.into_iter().map(|(_, text)| text).collect(), is_cut_short, hidden }
    }
}

struct Allowance {
    tokens: u64,
    choices: u64,
    growth_bias: f64,
}
