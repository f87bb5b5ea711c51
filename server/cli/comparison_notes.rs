//! The notes below the verdict of `llgram compare`: what it rests on, and what it does not cover.

use crate::compare::{Comparison, Difference, Effort, Outcome, Sentence, TerminalDifferences, spelling};
use crate::grammar::{Associativity, TerminalId};
use crate::ide::wording::{code, listed};
use crate::run::{Engine, Runner};

pub const MAX_NAMED: usize = 12;

/// The two grammars, with the names by which the user knows them.
pub struct Grammars<'a> {
    pub names: [String; 2],
    pub runners: [&'a Runner<'a>; 2],
}

impl Grammars<'_> {
    pub fn notes(&self, comparison: &Comparison) -> Vec<String> {
        let mut notes = match &comparison.outcome {
            Outcome::Equal(proof) => vec![format!("Proved by {}.", proof.method())],
            Outcome::Different(difference) => self.of_difference(difference),
            Outcome::Unknown(effort) => self.of_effort(effort),
        };
        for (name, runner) in self.names.iter().zip(self.runners) {
            if !runner.grammar.starts().iter().any(|&start| runner.analysis.is_productive(start)) {
                notes.push(format!(
                    "No derivation ends in {name}, so it accepts nothing; `llgram check` says why."
                ));
            }
        }
        if comparison.terminals.has_other_precedence && !matches!(comparison.outcome, Outcome::Different(_)) {
            notes.push("The declared precedence differs, so the trees may differ.".into());
        }
        notes.extend(self.of_lexers(&comparison.terminals));
        notes
    }

    fn of_difference(&self, difference: &Difference) -> Vec<String> {
        let (accepting, rejecting) = (difference.accepted_by, 1 - difference.accepted_by);
        let mut notes = Vec::new();
        if difference.is_shortest && !difference.sentence.is_empty() {
            notes.push("No shorter sentence tells them apart.".into());
        }
        if self.is_lost_by_preference(difference) {
            let name = &self.names[rejecting];
            notes.push(format!("The rules of {name} derive it, but `%prefer` makes its parser reject it."));
        }
        if self.chains_nonassociative_operators(difference) {
            let name = &self.names[accepting];
            notes.push(format!("`%nonassoc` in {name} rejects no sentence, although it would in Bison."));
        }
        notes.extend(self.of_start_rules());
        notes
    }

    fn is_lost_by_preference(&self, difference: &Difference) -> bool {
        let side = 1 - difference.accepted_by;
        let runner = self.runners[side];
        let sentence = Sentence::new(self.runners, difference.accepted_by, &difference.sentence);
        !runner.grammar.directives.preferences.is_empty()
            && sentence.parse(side, runner, Some(Engine::General)).is_ok_and(|run| run.is_accepted())
    }

    fn chains_nonassociative_operators(&self, difference: &Difference) -> bool {
        let levels = &self.runners[difference.accepted_by].grammar.directives.precedence;
        levels
            .iter()
            .filter(|level| level.associativity == Associativity::None)
            .any(|level| difference.terminals().filter(|id| level.operators.contains(id)).count() > 1)
    }

    /// Two versions of a grammar may differ only in which rule comes first.
    fn of_start_rules(&self) -> Option<String> {
        let grammars = self.runners.map(|runner| runner.grammar);
        let starts = grammars.map(|grammar| grammar.name(grammar.starts()[0]));
        let has_rule = |side: usize, name: &str| {
            grammars[side].named_rules().any(|rule| grammars[side].name(rule) == name)
        };
        if starts[0] == starts[1] {
            return None;
        }
        let shared = (0..2).find(|&side| has_rule(1 - side, starts[side]))?;
        let ([first, second], [first_start, second_start]) = (&self.names, starts.map(code));
        Some(format!(
            "{first} starts at {first_start}, and {second} at {second_start}; {} compares the same rule of each.",
            code(&format!("--start {}", starts[shared]))
        ))
    }

    fn of_effort(&self, effort: &Effort) -> Vec<String> {
        let mut notes = Vec::new();
        if effort.are_rules_equal {
            notes.push("The rules derive the same sentences.".into());
        }
        for (name, may_lose) in self.names.iter().zip(effort.may_lose_sentences) {
            if may_lose {
                notes.push(format!(
                    "`%prefer` in {name} may make its parser reject sentences that its rules derive."
                ));
            }
        }
        notes.push("`--max-steps` searches further, and `--start` compares a smaller part.".into());
        notes
    }

    fn of_lexers(&self, terminals: &TerminalDifferences) -> Vec<String> {
        let label = |side: usize, id: TerminalId| code(&self.runners[side].grammar.terminal_label(id));
        let mut notes = Vec::new();
        if !terminals.renamed.is_empty() {
            let pairs = terminals
                .renamed
                .iter()
                .map(|pair| format!("{} as {}", label(0, pair[0]), label(1, pair[1])));
            notes.push(format!(
                "Tokens with the same pattern count as one: {}.",
                listed(pairs, MAX_NAMED, "and")
            ));
        }
        for (side, keywords) in terminals.keywords.iter().enumerate().filter(|(_, found)| !found.is_empty()) {
            let readings = keywords.iter().map(|&(keyword, read_as)| {
                format!("{} as {}", code(&spelling(self.runners[side], keyword)), label(1 - side, read_as))
            });
            notes.push(format!(
                "The lexer of {} reads {}. Only tokens were compared.",
                self.names[1 - side],
                listed(readings, MAX_NAMED, "and")
            ));
        }
        let differing = if !terminals.other_patterns.is_empty() {
            let names = terminals.other_patterns.iter().map(|pair| label(0, pair[0]));
            format!("The patterns of {} differ", listed(names, MAX_NAMED, "and"))
        } else if terminals.has_other_lexer {
            "The skipped text or the order of the patterns differs".into()
        } else {
            return notes;
        };
        notes.push(format!(
            "{differing}, so the same text may give different tokens. Only tokens were compared."
        ));
        notes
    }
}
