//! The quick fixes for a conflict that change no rule: `%lookahead` and `%prefer`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::vocabulary::Vocabulary;
use crate::analysis::counterexamples::{CounterexampleFinder, RequiredLookahead};
use crate::analysis::lookahead::{Depth, Lookahead, Strength};
use crate::analysis::{Conflict, ConflictKind};
use crate::document::Document;
use crate::ide::diagnostics::lookahead::{deepen_quickly, keystroke_budget, max_k};
use crate::ide::diagnostics::{Diagnostic, Sources, add_directive, describe_conflict, touches};
use crate::ide::{Assist, wording};
use crate::run::lost_by_preference;
use crate::syntax::{DirectiveKind, TextEdit};

pub fn fixes(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let mut lookahead = Lookahead::new(grammar, analysis);
    let mut finder = None;
    let (mut assists, mut titles) = (Vec::new(), FxHashSet::default());
    let sources = Sources::new(document);
    for conflict in conflicts_at(&sources, &range) {
        let Diagnostic { code, range, .. } = describe_conflict(&sources, conflict.clone());
        let depth = lookahead.depth(&conflict, Strength::Full, max_k(grammar), &mut keystroke_budget());
        if let Ok(Depth::Exactly(k)) = depth {
            let title = format!("Check as LL({k}) with `%lookahead {k}`");
            assists.push(Assist::quick_fix(title, code, range.clone(), move || {
                vec![set_lookahead(document, k)]
            }));
        }
        if let Some(line) = preference(document, &conflict) {
            let (title, is_best) = describe_preference(document, &mut finder, &conflict, &line);
            let is_preferred = is_best && !matches!(depth, Ok(Depth::Exactly(_)));
            let assist = Assist::quick_fix(title, code, range, move || vec![add_directive(document, &line)]);
            assists.push(Assist { is_preferred, ..assist });
        }
    }
    assists.retain(|assist| titles.insert(assist.title.clone()));
    assists
}

/// The `%prefer` line that resolves all of a conflict. A left-recursive rule has none.
pub(super) fn preference(document: &Document, conflict: &Conflict) -> Option<String> {
    let grammar = document.grammar();
    if document.analysis().left_recursive_group(conflict.rule).is_some() {
        return None;
    }
    let tokens: Vec<_> =
        grammar.sorted(conflict.tokens.iter()).into_iter().map(|token| document.spelling(token)).collect();
    Some(format!("%prefer {} {}", grammar.name(conflict.rule), tokens.join(" ")))
}

/// The conflicts with an alternative that `range` touches, innermost first.
pub(super) fn conflicts_at(sources: &Sources<'_>, range: &Range<usize>) -> Vec<Conflict> {
    const MAX_CONFLICTS: usize = 4;
    let (document, grammar) = (sources.document, sources.document.grammar());
    let owners = [range.start, range.end].map(|offset| document.rule_of(document.tree().item_at(offset)?));
    let owners: FxHashSet<_> =
        owners.into_iter().flatten().filter(|&owner| !document.is_broken(owner)).collect();
    let choices = owners.into_iter().flat_map(|owner| grammar.with_helpers(owner));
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
    /// The tables for an example take time in proportion to the grammar.
    const MAX_RULES: usize = 10_000;
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let title = format!("Settle the conflict with {}", wording::code(line));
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

fn set_lookahead(document: &Document, k: usize) -> TextEdit {
    let directives = document.tree().directives().into_iter();
    let mut counts = directives
        .filter_map(|item| Some(item.range(item.arguments_of(DirectiveKind::Lookahead).first()?.span)));
    match counts.next_back() {
        Some(count) => TextEdit::replace(count, k.to_string()),
        None => add_directive(document, &format!("%lookahead {k}")),
    }
}
