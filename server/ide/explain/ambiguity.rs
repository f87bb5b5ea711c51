//! `ambiguous`: the warning under `%lookahead *`, with both trees and the directive that silences it.

use super::description::ConflictDescriber;
use super::vocabulary::Vocabulary;
use crate::analysis::counterexamples::{ChoiceKind, Counterexample, CounterexampleFinder, OpenChoice};
use crate::analysis::fair_budget::in_parallel;
use crate::analysis::{Conflict, TokenSet};
use crate::common::Budget;
use crate::document::Document;
use crate::grammar::RuleId;

use crate::ide::diagnostics::{Code, Diagnostic, Related, Sources, retain_certain};
use crate::ide::wording;

pub struct Ambiguous {
    pub choice: OpenChoice,
    /// The parser builds its first tree.
    pub example: Counterexample,
}

/// The ambiguities that a bounded search proves in these named rules and helpers.
pub fn find(document: &Document, rules: impl Iterator<Item = RuleId>, budget: &mut Budget) -> Vec<Ambiguous> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let mut choices = OpenChoice::among(grammar, analysis, rules);
    retain_certain(document, &mut choices, |choice| choice.conflict.rule);
    if choices.is_empty() {
        return Vec::new();
    }
    let finder = CounterexampleFinder::new(grammar, analysis);
    let examples =
        in_parallel(&choices, budget, |choices, budget| finder.fork().ambiguities(choices, budget));
    choices
        .into_iter()
        .zip(examples)
        .filter_map(|(choice, example)| Some(Ambiguous { choice, example: example? }))
        .collect()
}

impl Ambiguous {
    pub fn diagnostic(&self, sources: &Sources<'_>, vocabulary: &Vocabulary<'_>) -> Diagnostic {
        let (document, conflict) = (sources.document, &self.choice.conflict);
        let describer = ConflictDescriber::new(sources, vocabulary, conflict);
        let (grammar, token) = (document.grammar(), self.example.lookahead[0]);
        let [winner, loser] = self.example.productions;
        let range = |production: usize| describer.source.productions[production].range.clone();

        let message =
            format!("on {}, {} is ambiguous", wording::token(grammar, token), describer.subject_with_rule());
        let (label, related, reason) = if self.leaves_the_loop(document) {
            let name = wording::code(grammar.name(conflict.rule));
            (
                format!("continues the nearest {name}"),
                None,
                format!("the nearest {name} reads as much as it can"),
            )
        } else {
            let reason = match describer.source.productions[loser].is_written {
                true => "the earlier alternative wins",
                false => "loops and options read as much as they can",
            };
            (
                "this wins".into(),
                Some(Related { range: range(loser), message: "over this".into() }),
                reason.into(),
            )
        };
        let mut notes = vec![
            describer.example(&self.example),
            format!("note: the parser builds the first tree, since {reason}"),
        ];
        let prefer = wording::code(&self.preference(document));
        match self.precedence(document) {
            Some(line) => notes.extend([
                format!("help: declare how the operators group, as in {}", wording::code(&line)),
                format!("help: or, to keep the first tree, add {prefer}"),
            ]),
            None if self.preference_changes_the_winner(document) => {
                notes.push(format!("help: to get the second tree, add {prefer}"))
            }
            None => notes.push(format!("help: if that is meant, add {prefer}")),
        }
        Diagnostic {
            label: Some(label),
            related: related.into_iter().collect(),
            notes,
            tokens: vec![grammar.terminal_label(token).into_owned()],
            example: Some(describer.record(&self.example)),
            evidence: Some(Box::new(self.example.clone())),
            conflict: Some(conflict.clone()),
            ..Diagnostic::new(Code::Ambiguous, range(winner), message)
        }
        .in_rule(grammar.name(conflict.rule))
    }

    /// The `%prefer` line for the tokens that both productions of the example share.
    pub fn preference(&self, document: &Document) -> String {
        let (grammar, analysis) = (document.grammar(), document.analysis());
        let Conflict { rule, ref tokens, .. } = self.choice.conflict;
        let predict = |production: usize| analysis.predict(rule, &grammar.productions(rule)[production]);
        let [winner, loser] = self.example.productions;
        let shared = match self.choice.kind {
            ChoiceKind::Alternatives => predict(winner).intersection(&predict(loser)),
            ChoiceKind::Loop => analysis.operator_tokens(grammar, rule, winner),
        };
        format!("%prefer {} {}", grammar.name(rule), spelled(document, &shared.intersection(tokens)))
    }

    /// If two operators of one rule can group in two ways, a line that gives one of them its missing level.
    pub fn precedence(&self, document: &Document) -> Option<String> {
        let (grammar, analysis, rule) = (document.grammar(), document.analysis(), self.choice.conflict.rule);
        let outer = &self.example.ambiguity.as_ref()?.trees[0].nodes[0];
        let outer =
            outer.production.filter(|_| outer.symbol == rule.into() && self.leaves_the_loop(document))?
                as usize;
        // Levels do not reach an operand inside another rule.
        if !self.example.ambiguity.as_ref()?.is_nested {
            return None;
        }
        [self.example.productions[0], outer].into_iter().find_map(|production| {
            let tokens = analysis.operators_without_level(grammar, rule, production);
            let is_prefix = !self.choice.conflict.productions.contains(&production);
            let directive = if is_prefix { "%right" } else { "%left" };
            (!tokens.is_empty()).then(|| format!("{directive} {}", spelled(document, &tokens)))
        })
    }

    /// Whether the second tree ends a left-recursive rule where the first continues it.
    fn leaves_the_loop(&self, document: &Document) -> bool {
        let rule = self.choice.conflict.rule;
        let loser = &document.grammar().productions(rule)[self.example.productions[1]];
        self.choice.kind == ChoiceKind::Loop && !loser.starts_with(&[rule.into()])
    }

    /// `%prefer` picks an alternative that reads the token over an earlier one that is empty.
    fn preference_changes_the_winner(&self, document: &Document) -> bool {
        let (productions, token) = (&self.example.productions, self.example.lookahead[0]);
        self.choice.kind == ChoiceKind::Alternatives
            && document.analysis().winner(document.grammar(), self.choice.conflict.rule, token, productions)
                != productions[0]
    }
}

/// The tokens as a directive takes them.
pub fn spelled(document: &Document, tokens: &TokenSet) -> String {
    let sorted = document.grammar().sorted(tokens.iter());
    sorted.into_iter().map(|token| document.spelling(token)).collect::<Vec<_>>().join(" ")
}
