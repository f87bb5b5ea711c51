//! Finds a sentence that a parser would reject if `%prefer` resolved a conflict.
//!
//! Whether there is one cannot be decided in general, so only the sentences of the conflict's examples
//! are tried. The general engine reads each with that one choice resolved and all others left open.

use super::Token;
use super::earley::{self, Language};
use crate::analysis::counterexamples::Finding;
use crate::analysis::{Analysis, Conflict, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::grammar::{Grammar, RuleId, TerminalId};

const STEPS_FOR_A_CONFLICT: u64 = 200_000;

/// None under `%lookahead`, where a preference resolves only some of the overlaps on a token.
pub fn lost_by_preference(
    grammar: &Grammar,
    analysis: &Analysis,
    conflict: &Conflict,
    finding: &Finding,
    budget: &mut Budget,
) -> Option<Vec<TerminalId>> {
    if grammar.directives.lookahead != 1 {
        return None;
    }
    let language =
        |resolved| Language { grammar, analysis, ends: TokenSet::from_iter([TerminalId::END]), resolved };
    let (open, resolved) = (language(None), language(Some(conflict)));
    let examples = finding.plain.as_deref().into_iter().chain(finding.example.iter().flatten());
    let sentences = examples.filter(|example| !example.is_cut()).flat_map(|example| {
        let whole = |rest: &[TerminalId]| (example.start, [&example.prefix.tokens, rest].concat());
        example.continuations.each_ref().map(|rest| whole(&rest.tokens))
    });
    let mut sentences: Vec<_> = sentences.collect();
    sentences.sort_by_key(|(_, sentence)| sentence.len());
    let lost = budget.share(STEPS_FOR_A_CONFLICT, |budget| {
        sentences.into_iter().find(|(start, sentence)| {
            accepts(&resolved, *start, sentence, budget) == Ok(false)
                && accepts(&open, *start, sentence, budget) == Ok(true)
        })
    });
    lost.map(|(_, sentence)| sentence)
}

/// Tries every start symbol, as a parser would. If `start` is not a start symbol, tries only that rule.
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
