//! Describes the counterexample and the required lookahead of a conflict in the user's own symbols.

use std::rc::Rc;

use super::brackets;
use super::vocabulary::{ELLIPSIS, Vocabulary, subject};
use crate::analysis::Conflict;
use crate::analysis::counterexamples::{
    Ambiguity, Counterexample, Excerpt, Finding, Pump, Repeated, RequiredLookahead,
};
use crate::document::{ChoiceSource, Document};
use crate::grammar::{Grammar, Role, TerminalId};
use crate::ide::diagnostics::{self, Sources};
use crate::ide::wording;

pub struct ConflictDescriber<'a> {
    pub sources: &'a Sources<'a>,
    pub document: &'a Document,
    pub grammar: &'a Grammar,
    pub conflict: &'a Conflict,
    pub source: Rc<ChoiceSource>,
    vocabulary: &'a Vocabulary<'a>,
}

/// How many tokens a message shows on each side of the point of decision.
const MAX_SHOWN: usize = 24;

impl<'a> ConflictDescriber<'a> {
    pub fn new(sources: &'a Sources<'a>, vocabulary: &'a Vocabulary<'a>, conflict: &'a Conflict) -> Self {
        let (document, source) = (sources.document, sources.choice(conflict.rule));
        Self { sources, document, grammar: document.grammar(), conflict, vocabulary, source }
    }

    /// The counterexample for JSON output.
    pub fn record(&self, example: &Counterexample) -> diagnostics::Example {
        let labels = |tokens: &[TerminalId]| -> Vec<String> {
            tokens.iter().map(|&token| self.grammar.terminal_label(token).into_owned()).collect()
        };
        let cut = |excerpt: &Excerpt| Vec::from_iter(excerpt.is_cut().then(|| ELLIPSIS.to_owned()));
        let prefix = [cut(&example.prefix), labels(&example.prefix.tokens)].concat();
        let count = if example.ambiguity.is_some() { 1 } else { 2 };
        let sentence = |rest: &Excerpt| [prefix.clone(), labels(&rest.tokens), cut(rest)].concat();
        diagnostics::Example {
            sentences: example.continuations[..count].iter().map(sentence).collect(),
            prefix,
            lookahead: labels(&example.lookahead),
            ambiguous: example.ambiguity.is_some(),
            cut: example.is_cut(),
        }
    }

    /// The notes on the counterexample, and on lookahead unless more of it would help, which is advice.
    pub fn notes(&self, finding: &Finding) -> Vec<String> {
        let example = match &finding.example {
            Ok(example) => example.as_ref().map(|example| self.example(example)),
            Err(_) => Some("note: the search for an example ran out of budget".into()),
        };
        let verdict = match &finding.verdict {
            RequiredLookahead::DecidedBy(_) | RequiredLookahead::Ambiguous => None,
            RequiredLookahead::OutOfBudget if finding.example.is_err() => None,
            verdict => Some(format!("note: {}", self.verdict(verdict))),
        };
        let shorter = finding.shorter().map(|shorter| {
            let input = self.decision(shorter, self.labels(&shorter.lookahead));
            format!("note: the shortest input that reaches the choice is `{input}`")
        });
        example.into_iter().chain(shorter).chain(verdict).collect()
    }

    pub fn verdict(&self, verdict: &RequiredLookahead) -> String {
        match verdict {
            RequiredLookahead::DecidedBy(k) => format!("{k} tokens of lookahead decide it"),
            RequiredLookahead::Ambiguous => "no lookahead is enough: one sentence has two trees".into(),
            RequiredLookahead::Pumped(pump) => format!("no lookahead is enough: {}", self.pump(pump)),
            RequiredLookahead::Beyond(overlap) if overlap.reaches_the_end() => {
                format!("no lookahead is enough: {} fits two ways to the end", self.word(&overlap.word))
            }
            RequiredLookahead::Beyond(overlap) => {
                let (count, word) = (wording::counted(overlap.word.len(), "token"), self.word(&overlap.word));
                format!("a lookahead of {count} is not enough: {word} fits two ways")
            }
            RequiredLookahead::OutOfBudget => {
                "the search for the lookahead that decides it ran out of budget".into()
            }
        }
    }

    /// The point of decision, and under it a line for each of the two productions.
    pub fn example(&self, example: &Counterexample) -> String {
        let around_decision = |rest| self.decision(example, rest);
        let sentences = example.continuations.each_ref().map(|rest| around_decision(self.first_words(rest)));
        let (kind, head, lines) = match &example.ambiguity {
            Some(ambiguity) => ("ambiguous", sentences[0].clone(), self.trees(example, ambiguity)),
            None => {
                let width = sentences.iter().map(|sentence| sentence.chars().count()).max().unwrap_or(0);
                let mut branches = example.productions.map(|production| self.branch(production));
                if branches[0] == branches[1] {
                    branches = example.productions.map(|production| self.numbered_branch(production));
                }
                let line = |side: usize| format!("{:width$}   with {}", sentences[side], branches[side]);
                ("example", around_decision(self.labels(&example.lookahead)), [line(0), line(1)])
            }
        };
        let mut remarks = String::new();
        if self.grammar.starts() != [example.start] {
            remarks += &format!("   (from {})", wording::code(self.grammar.name(example.start)));
        }
        if example.prefix.is_cut() {
            remarks += &format!("   (after {})", token_count(example.prefix.length));
        }
        format!("{kind}: {head}{remarks}\n  {}\n  {}", lines[0], lines[1])
    }

    /// A named rule by its name, and a group as it is written, in backticks.
    pub fn subject(&self) -> String {
        subject(self.sources, self.conflict.rule)
    }

    /// The same, with the rule that contains a group.
    pub fn subject_with_rule(&self) -> String {
        match self.grammar.is_named(self.conflict.rule) {
            true => self.subject(),
            false => {
                format!("{} in {}", self.subject(), wording::code(self.grammar.name(self.conflict.rule)))
            }
        }
    }

    pub fn alternative(&self, production: usize) -> String {
        wording::excerpt(self.document, self.source.productions[production].range.clone())
    }

    /// The prefix of an example, the point of decision, and `rest`.
    fn decision(&self, example: &Counterexample, rest: Vec<String>) -> String {
        [self.last_words(&example.prefix), vec!["•".into()], rest].concat().join(" ")
    }

    /// How a message refers to a production, including one that EBNF expansion added.
    fn branch(&self, production: usize) -> String {
        let source = &self.source.productions[production];
        match (self.grammar.role(self.conflict.rule), source.is_written) {
            (_, true) if source.symbols.is_empty() => "the empty alternative".into(),
            (_, true) => self.alternative(production),
            (Role::Optional, false) => "the option left out".into(),
            (Role::Again, false) if production == 0 => "another round".into(),
            (_, false) => "the end of the loop".into(),
        }
    }

    /// For where the text of two alternatives does not tell them apart.
    fn numbered_branch(&self, production: usize) -> String {
        match self.source.productions[production].is_written {
            true => format!("alternative {} of {}", production + 1, self.subject()),
            false => self.branch(production),
        }
    }

    fn trees(&self, example: &Counterexample, ambiguity: &Ambiguity) -> [String; 2] {
        let (before, after) = (self.last_words(&ambiguity.before), self.first_words(&ambiguity.after));
        let lines = brackets::contrast(self.sources, self.vocabulary, ambiguity).map(|middle| {
            let line = [&before[..], &middle, &after].concat().join(" ");
            if line.is_empty() { "ε".into() } else { line }
        });
        if lines[0] != lines[1] {
            return lines;
        }
        [0, 1]
            .map(|side| format!("{}   with {}", lines[side], self.numbered_branch(example.productions[side])))
    }

    pub fn pump(&self, pump: &Pump) -> String {
        const ROUNDS: usize = 3;
        let [ours, theirs] = pump.productions.map(|production| self.branch(production));
        let lead = self.first_words(&pump.lead);
        match &pump.repeated {
            Repeated::Tokens(tokens) => {
                let round = self.first_words(tokens).join(" ");
                let words = [lead, vec![round.clone(); ROUNDS], vec![ELLIPSIS.into()]].concat().join(" ");
                format!("`{words}` fits both {ours} and {theirs}, with any number of `{round}`")
            }
            Repeated::Rule(rule) => {
                let lead =
                    if lead.is_empty() { String::new() } else { format!("`{}` and then ", lead.join(" ")) };
                let rule = subject(self.sources, *rule);
                format!("{lead}{rule} fits both {ours} and {theirs}, and {rule} can be of any length")
            }
        }
    }

    fn word(&self, word: &[TerminalId]) -> String {
        format!("`{}`", self.labels(word).join(" "))
    }

    fn labels(&self, tokens: &[TerminalId]) -> Vec<String> {
        tokens.iter().map(|&token| self.vocabulary.word(token.into())).collect()
    }

    fn first_words(&self, excerpt: &Excerpt) -> Vec<String> {
        let mut labels = self.labels(&excerpt.tokens[..excerpt.tokens.len().min(MAX_SHOWN)]);
        if excerpt.length > labels.len() as u64 {
            labels.push(ELLIPSIS.into());
        }
        labels
    }

    fn last_words(&self, excerpt: &Excerpt) -> Vec<String> {
        let labels = self.labels(&excerpt.tokens[excerpt.tokens.len().saturating_sub(MAX_SHOWN)..]);
        let cut = (excerpt.length > labels.len() as u64).then(|| ELLIPSIS.into());
        cut.into_iter().chain(labels).collect()
    }
}

fn token_count(length: u64) -> String {
    match usize::try_from(length) {
        Ok(length) if length < usize::MAX => wording::counted(length, "token"),
        _ => "more tokens than can be counted".into(),
    }
}
