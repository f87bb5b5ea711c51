//! Finds a sentence that a parser would reject if `%prefer` settled a conflict.
//!
//! Whether there is one cannot be decided in general, so only the sentences of the conflict's examples
//! are tried. The general engine reads each with that one choice settled and all others left open.

use super::Token;
use super::earley::{self, Language};
use crate::analysis::counterexamples::Finding;
use crate::analysis::{Analysis, Conflict};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, TerminalId};

const STEPS_FOR_A_CONFLICT: u64 = 200_000;

/// Nothing under `%lookahead`, where a preference settles less than all of a token's overlaps.
pub fn lost_by_preference(
    grammar: &Grammar,
    analysis: &Analysis,
    conflict: &Conflict,
    finding: &Finding,
    budget: &mut Budget,
) -> Option<Vec<TerminalId>> {
    (grammar.directives.lookahead == 1).then_some(())?;
    let [open, settled] = [None, Some(conflict)].map(|settled| Language {
        grammar,
        analysis,
        ends: [TerminalId::END].into_iter().collect(),
        settled,
    });
    let examples = finding.plain.as_deref().into_iter().chain(finding.example.iter().flatten());
    let sentences = examples.filter(|example| !example.is_cut()).flat_map(|example| {
        let whole = |rest: &[TerminalId]| (example.start, [&example.prefix.tokens, rest].concat());
        example.continuations.each_ref().map(|rest| whole(&rest.tokens))
    });
    let mut sentences: Vec<_> = sentences.collect();
    sentences.sort_by_key(|(_, sentence)| sentence.len());
    let lost = budget.share(STEPS_FOR_A_CONFLICT, |budget| {
        sentences.into_iter().find(|(start, sentence)| {
            accepts(&settled, *start, sentence, budget) == Ok(false)
                && accepts(&open, *start, sentence, budget) == Ok(true)
        })
    });
    lost.map(|(_, sentence)| sentence)
}

/// From any start symbol, as a parser would try them, unless `start` is none of those.
fn accepts(
    language: &Language,
    start: RuleId,
    sentence: &[TerminalId],
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let token = |&terminal| Token { terminal: Some(terminal), span: 0..0 };
    let tokens: Vec<_> = sentence.iter().chain([&TerminalId::END]).map(token).collect();
    let starts = Some(language.grammar.starts()).filter(|starts| starts.contains(&start));
    for &start in starts.unwrap_or(&[start]) {
        if earley::parse(language, start, &tokens, budget)?.failures.is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}
