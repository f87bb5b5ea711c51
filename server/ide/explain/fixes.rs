//! The quick fixes for a conflict or an ambiguity that change no rule: `%lookahead`, `%prefer` and `%left`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::ambiguity::{self, spelled};
use super::vocabulary::Vocabulary;
use crate::analysis::counterexamples::{CounterexampleFinder, RequiredLookahead};
use crate::analysis::lookahead::{Depth, Lookahead, Strength};
use crate::analysis::{Conflict, ConflictKind};
use crate::document::Document;
use crate::document::splice::set_lookahead;
use crate::grammar::{Production, RuleId};
use crate::ide::diagnostics::lookahead::{deepen_quickly, keystroke_budget, max_k};
use crate::ide::diagnostics::{
    Code, Diagnostic, Sources, add_directive, describe_conflict, retain_certain, touches,
};
use crate::ide::{Assist, wording};
use crate::run::lost_by_preference;

/// The tables for a counterexample take time in proportion to the grammar.
const MAX_RULES: usize = 10_000;

pub fn fixes(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    if grammar.directives.is_adaptive {
        return for_ambiguities(document, &range);
    }
    let mut lookahead = Lookahead::new(grammar, analysis);
    let mut finder = None;
    let (mut assists, mut titles) = (Vec::new(), FxHashSet::default());
    let sources = Sources::new(document);
    let adaptive = |aim: &str, code, range| {
        Assist::quick_fix(format!("{aim} with `%lookahead *`"), code, range, || {
            vec![set_lookahead(document, "*")]
        })
    };
    for conflict in conflicts_at(&sources, &range) {
        let Diagnostic { code, range, .. } = describe_conflict(&sources, conflict.clone());
        let depth = lookahead.depth(&conflict, Strength::Full, max_k(grammar), &mut keystroke_budget());
        if let Ok(Depth::Exactly(k)) = depth {
            let title = format!("Check as LL({k}) with `%lookahead {k}`");
            assists.push(Assist::quick_fix(title, code, range.clone(), move || {
                vec![set_lookahead(document, &k.to_string())]
            }));
        }
        if let Some(line) = preference(document, &conflict) {
            let (title, is_best) = describe_preference(document, &mut finder, &conflict, &line);
            let is_preferred = is_best && !matches!(depth, Ok(Depth::Exactly(_)));
            let assist =
                Assist::quick_fix(title, code, range.clone(), move || vec![add_directive(document, &line)]);
            assists.push(Assist { is_preferred, ..assist });
        }
        if !matches!(depth, Ok(Depth::Exactly(_))) {
            assists.push(adaptive("Look as far ahead as needed", code, range));
        }
    }
    for rule in rules_at(document, &range) {
        if analysis.is_directly_left_recursive(grammar, rule) && analysis.is_productive(rule) {
            let source = sources.choice(rule);
            let is_recursive = |(symbols, _): &(&Production, _)| symbols.starts_with(&[rule.into()]);
            let first = grammar.productions(rule).iter().zip(&source.productions).find(is_recursive);
            assists.extend(first.map(|(_, first)| {
                adaptive("Keep the left recursion", Code::LeftRecursion, first.range.clone())
            }));
        }
    }
    assists.retain(|assist| titles.insert(assist.title.clone()));
    assists
}

fn for_ambiguities<'a>(document: &'a Document, range: &Range<usize>) -> Vec<Assist<'a>> {
    let (grammar, sources, mut assists) = (document.grammar(), Sources::new(document), Vec::<Assist>::new());
    if grammar.rule_capacity() > MAX_RULES {
        return assists;
    }
    let choices = rules_at(document, range).into_iter().flat_map(|rule| grammar.with_helpers(rule));
    let is_touched = |&choice: &RuleId| {
        sources.choice(choice).productions.iter().any(|production| touches(range, &production.range))
    };
    for found in ambiguity::find(document, choices.filter(is_touched), &mut keystroke_budget()) {
        let target =
            &sources.choice(found.choice.conflict.rule).productions[found.example.productions[0]].range;
        let precedence = found.precedence(document).map(|line| ("Declare the precedence", line));
        let lines = precedence.into_iter().chain([("Resolve the ambiguity", found.preference(document))]);
        for (index, (aim, line)) in lines.enumerate() {
            let title = format!("{aim} with {}", wording::code(&line));
            if assists.iter().all(|other| other.title != title) {
                let assist = Assist::quick_fix(title, Code::Ambiguous, target.clone(), move || {
                    vec![add_directive(document, &line)]
                });
                assists.push(Assist { is_preferred: index == 0, ..assist });
            }
        }
    }
    assists
}

/// The named rules at either end of `range`, unless they have a syntax error.
fn rules_at(document: &Document, range: &Range<usize>) -> Vec<RuleId> {
    let rules = [range.start, range.end].map(|offset| document.rule_of(document.tree().item_at(offset)?));
    let mut rules: Vec<_> = rules.into_iter().flatten().filter(|&rule| !document.is_broken(rule)).collect();
    rules.dedup();
    rules
}

/// The `%prefer` line that resolves all of a conflict. A left-recursive rule has none.
pub(super) fn preference(document: &Document, conflict: &Conflict) -> Option<String> {
    let grammar = document.grammar();
    if document.analysis().left_recursive_group(conflict.rule).is_some() {
        return None;
    }
    Some(format!("%prefer {} {}", grammar.name(conflict.rule), spelled(document, &conflict.tokens)))
}

/// The conflicts with an alternative that `range` touches, innermost first.
pub(super) fn conflicts_at(sources: &Sources<'_>, range: &Range<usize>) -> Vec<Conflict> {
    const MAX_CONFLICTS: usize = 4;
    let (document, grammar) = (sources.document, sources.document.grammar());
    let choices = rules_at(document, range).into_iter().flat_map(|rule| grammar.with_helpers(rule));
    let contested: Vec<_> =
        choices.filter(|&choice| document.analysis().contested_tokens(choice).is_some()).collect();
    if contested.is_empty() || grammar.directives.is_adaptive {
        return Vec::new();
    }
    let mut conflicts = document.analysis().conflicts_among(grammar, contested.into_iter());
    conflicts.retain(|conflict| {
        let source = sources.choice(conflict.rule);
        let mut targets =
            conflict.productions.iter().map(|&production| &source.productions[production].range);
        targets.any(|target| touches(range, target))
    });
    retain_certain(document, &mut conflicts, |conflict| conflict.rule);
    conflicts.sort_by_key(|conflict| std::cmp::Reverse(sources.choice(conflict.rule).range.start));
    conflicts.truncate(MAX_CONFLICTS);
    if grammar.directives.lookahead > 1 {
        conflicts = deepen_quickly(document, &conflicts).into_iter().flatten().flatten().collect();
    }
    conflicts
}

/// The title of the `%prefer` fix, which names a sentence that it would lose, and whether it is the preferred
/// fix. It is preferred for an ambiguity between reading on and ending, since reading on is nearly always
/// meant.
fn describe_preference<'a>(
    document: &'a Document,
    finder: &mut Option<CounterexampleFinder<'a>>,
    conflict: &Conflict,
    line: &str,
) -> (String, bool) {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let title = format!("Resolve the conflict with {}", wording::code(line));
    if grammar.rule_capacity() > MAX_RULES {
        return (title, false);
    }
    let finder = finder.get_or_insert_with(|| CounterexampleFinder::new(grammar, analysis));
    let k = grammar.directives.lookahead;
    let finding = finder.findings(std::slice::from_ref(conflict), k, k, &mut keystroke_budget()).remove(0);
    let is_ambiguous = finding.verdict == RequiredLookahead::Ambiguous;
    match lost_by_preference(grammar, analysis, conflict, &finding, &mut keystroke_budget()) {
        Some(lost) => (format!("{title}, which rejects {}", Vocabulary::new(grammar).input(&lost)), false),
        None => (title, conflict.kind == ConflictKind::FirstFollow && is_ambiguous),
    }
}
