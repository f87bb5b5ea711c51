//! Finds text that the lexer reads as a given sequence of terminals.

use std::collections::VecDeque;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::is_nfc;

use super::words::{Charset, walk};
use crate::analysis::TokenSet;
use crate::grammar::{ModeCommand, Output, TerminalId};
use crate::run::Runner;
use crate::run::lexer::ModeStack;
use crate::run::lexicon::{Rule, Text};

pub struct Speller<'a> {
    runner: &'a Runner<'a>,
    /// By mode and output, the rules that win on some text, each with such a text. It has only the modes
    /// that can be entered.
    usable: FxHashMap<(usize, Output), Vec<(usize, String)>>,
}

impl<'a> Speller<'a> {
    pub fn new(runner: &'a Runner<'a>) -> Self {
        let mut speller = Self { runner, usable: FxHashMap::default() };
        let (rules, random) = (runner.lexicon.rules_by_mode(), &mut Rng::with_seed(0));
        let (mut pending, mut seen) = (vec![0], FxHashSet::from_iter([0]));
        while let Some(mode) = pending.pop() {
            for &index in &rules[mode] {
                let Some(word) = speller.word(mode, index, random) else { continue };
                let Rule { output, commands, .. } = speller.rule(index);
                pending.extend(
                    commands.iter().filter_map(ModeCommand::target).filter(|&&mode| seen.insert(mode)),
                );
                speller.usable.entry((mode, *output)).or_default().push((index, word));
            }
        }
        speller
    }

    /// The terminals for which no text was found, because other tokens take it or their mode is never entered.
    pub fn hidden_terminals(&self) -> TokenSet {
        let outputs: FxHashSet<_> = self.usable.keys().map(|&(_, output)| output).collect();
        let is_hidden = |&terminal: &TerminalId| {
            !self.runner.lexicon.is_end(terminal) && !outputs.contains(&Output::Token(terminal))
        };
        self.runner.grammar.terminals().filter(is_hidden).collect()
    }

    /// Two tokens are separated by one space, unless the lexer would not read them back that way.
    pub fn spell(&self, terminals: &[TerminalId], random: &mut Rng) -> Option<String> {
        let Runner { lexer, lexicon, .. } = self.runner;
        let (mut text, mut modes) = (String::new(), ModeStack::default());
        // Each token is lexed again together with the next one, from this offset and these modes.
        let mut previous = (0, ModeStack::default());
        for (index, &terminal) in terminals.iter().enumerate() {
            let piece = self.piece(&modes, terminal, random)?;
            let (pair, before) = (&terminals[index.saturating_sub(1)..=index], &text[previous.0..]);
            let skipped = self.usable(modes.current(), Output::Skip).iter().map(|(_, word)| word.as_str());
            let separators = [if index == 0 { "" } else { " " }, "", "\t"].into_iter().chain(skipped);
            let (addition, after) =
                separators.map(|separator| separator.to_owned() + &piece).find_map(|addition| {
                    let mut after = previous.1.clone();
                    let tokens = lexer.run(lexicon, &format!("{before}{addition}"), &mut after);
                    let reads_back =
                        tokens.iter().map(|token| token.terminal).eq(pair.iter().copied().map(Some));
                    (reads_back && (index == 0 || tokens[0].span.end == before.len()))
                        .then_some((addition, after))
                })?;
            previous = (text.len(), std::mem::replace(&mut modes, after));
            text.push_str(&addition);
        }
        // A long token may still swallow more than two.
        let tokens = lexer.run(lexicon, &text, &mut ModeStack::default());
        tokens.iter().map(|token| token.terminal).eq(terminals.iter().copied().map(Some)).then_some(text)
    }

    /// The text of a token, after that of the `%skip` and `%more` rules that lead to a mode which has it.
    /// This is a breadth-first search over mode stacks.
    fn piece(&self, modes: &ModeStack, terminal: TerminalId, random: &mut Rng) -> Option<String> {
        const MAX_STACKS: usize = 200;
        let (mut queue, mut seen) = (VecDeque::from([(modes.clone(), String::new())]), FxHashSet::default());
        while let Some((modes, text)) = queue.pop_front() {
            let mode = modes.current();
            if let Some(word) = self.any_word(mode, Output::Token(terminal), random) {
                return Some(text + &word);
            }
            for (rule, word) in
                [Output::Skip, Output::More].iter().flat_map(|&output| self.usable(mode, output))
            {
                let mut next = modes.clone();
                next.apply(&self.rule(*rule).commands);
                if next != modes && seen.len() < MAX_STACKS && seen.insert(next.clone()) {
                    queue.push_back((next, format!("{text}{word}")));
                }
            }
        }
        None
    }

    /// A spelling is preferred, so that an undeclared `id` is written `id`.
    fn any_word(&self, mode: usize, output: Output, random: &mut Rng) -> Option<String> {
        let rules = self.usable(mode, output);
        let spellings = rules.partition_point(|&(rule, _)| matches!(self.rule(rule).text, Text::Spelling(_)));
        let count = if spellings > 0 { spellings } else { rules.len() };
        let (rule, known) = rules.get(if count > 1 { random.u32(..count as u32) as usize } else { 0 })?;
        self.word(mode, *rule, random).or_else(|| Some(known.clone()))
    }

    /// A text on which the rule wins.
    fn word(&self, mode: usize, rule: usize, random: &mut Rng) -> Option<String> {
        const ATTEMPTS: usize = 40;
        let wins = |text: &String| self.runner.lexer.rule_for(&self.runner.lexicon, mode, text) == Some(rule);
        let pattern = match &self.rule(rule).text {
            Text::Spelling(text) => return (is_nfc(text) && wins(text)).then(|| text.clone()),
            Text::Pattern(pattern) => pattern,
        };
        // A keyword or an earlier pattern may take the text, so later attempts use more characters.
        let mut candidates = (0..3 * ATTEMPTS).filter_map(|attempt| {
            let charset = [Charset::Plain, Charset::Printable, Charset::Any][attempt / ATTEMPTS];
            walk(pattern, random.u32(1..6 + attempt as u32 % 8) as usize, charset, random)
        });
        candidates.find(wins)
    }

    fn usable(&self, mode: usize, output: Output) -> &[(usize, String)] {
        self.usable.get(&(mode, output)).map_or(&[], Vec::as_slice)
    }

    fn rule(&self, index: usize) -> &'a Rule {
        &self.runner.lexicon.rules[index]
    }
}
