//! The inverse of inlining: `A -> x b y | x c y` becomes `A -> x R y` where `R -> b | c`.
//!
//! A fold is made only after a prefix that is not nullable. `R` then derives a shorter sentence than `A`,
//! so folding cannot make the two definitions circular.

use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::shares_a_prefix;
use super::draft::Draft;
use super::operators::Operators;
use super::terms::{Alternatives, reference, rule_of, size};
use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Sequence, Term};

/// Folds wherever it can. When the budget ends, the draft holds the folds made until then.
pub fn fold_inlined_rules(draft: &mut Draft, budget: &mut Budget) -> Result<(), Exhausted> {
    let (analysis, mut rules) = (draft.source.analysis, draft.rules());
    rules.retain(|&rule| analysis.is_reachable(rule) && !draft.is_pinned(rule));
    let mut patterns = Patterns::default();
    for &rule in rules.iter() {
        patterns.learn(draft, rule, &draft.definition(rule));
    }
    // A fold would hide the operators of a rule, and with them their precedence.
    let grammar = draft.source.grammar;
    let has_operators =
        |rule| analysis.left_recursive_group(rule).is_some() && Operators::of(grammar, rule).is_some();
    rules.retain(|&rule| {
        analysis.contested_tokens(rule).is_some() && !grammar.has_annotations(rule) && !has_operators(rule)
    });
    // A rule may have been inlined before or after something was inlined into it.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &rule in &rules {
            let mut choice = draft.definition(rule).to_vec();
            let mut used = Vec::new();
            while let Some((inner, shorter)) = patterns.fold(draft, rule, &choice, budget)? {
                used.push(inner);
                choice = shorter;
                patterns.learn(draft, rule, &choice);
            }
            if !used.is_empty() {
                let (name, used) = (draft.name(rule), draft.list(used));
                draft.define(rule, choice);
                draft.record(
                    rule,
                    format!("Used {used} in `{name}`, in place of alternatives that spelled it out"),
                );
                changed = true;
            }
        }
    }
    Ok(())
}

/// The definitions of two alternatives or more, by their first term.
#[derive(Default)]
struct Patterns(FxHashMap<Term, Vec<(RuleId, Alternatives)>>);

/// The alternatives `prefix body suffix`, for each body, are `prefix rule suffix`.
struct Fold<'f> {
    prefix: &'f [Term],
    rule: RuleId,
    bodies: Alternatives,
    suffix: &'f [Term],
}

impl Patterns {
    fn learn(&mut self, draft: &Draft, rule: RuleId, choice: &[Sequence]) {
        if choice.len() < 2 || draft.rule_is_nullable(rule) {
            return;
        }
        let mut views = vec![choice.to_vec(), with_aliases_inlined(draft, rule, choice)];
        views.dedup();
        for view in views.into_iter().filter(|view| view.iter().any(|sequence| *sequence != view[0])) {
            self.0.entry(view[0][0].clone()).or_default().push((rule, view));
        }
    }

    /// Makes the first possible fold. Returns the rule that it uses, and the new alternatives.
    fn fold(
        &self,
        draft: &Draft,
        rule: RuleId,
        choice: &[Sequence],
        budget: &mut Budget,
    ) -> Result<Option<(RuleId, Alternatives)>, Exhausted> {
        budget.spend(size(choice))?;
        let mut views = vec![choice.to_vec(), with_aliases_inlined(draft, rule, choice)];
        views.dedup();
        for view in views.iter().filter(|view| shares_a_prefix(view)) {
            let Some(fold) = self.find(draft, rule, view, budget)? else { continue };
            let gone: FxHashSet<_> = fold.spelled_out().collect();
            let mut folded = Some(fold.folded());
            let kept = |(seen, written): (_, &Sequence)| {
                if gone.contains(seen) { folded.take() } else { Some(written.clone()) }
            };
            return Ok(Some((fold.rule, view.iter().zip(choice).filter_map(kept).collect())));
        }
        Ok(None)
    }

    fn find<'f>(
        &self,
        draft: &Draft,
        own: RuleId,
        choice: &'f [Sequence],
        budget: &mut Budget,
    ) -> Result<Option<Fold<'f>>, Exhausted> {
        let present: FxHashSet<_> = choice.iter().collect();
        for sequence in choice {
            let nonempty = sequence.iter().position(|term| !draft.term_is_nullable(term));
            for start in nonempty.map_or(0..0, |nonempty| nonempty + 1..sequence.len()) {
                let (prefix, rest) = sequence.split_at(start);
                for (rule, bodies) in self.0.get(&rest[0]).into_iter().flatten() {
                    budget.spend(bodies[0].len())?;
                    let Some(suffix) = rest.strip_prefix(&bodies[0][..]) else { continue };
                    let is_present = |body: &&Sequence| present.contains(&[prefix, body, suffix].concat());
                    let found = bodies.iter().take_while(is_present).count();
                    budget.spend((found + 1) * sequence.len())?;
                    if found == bodies.len() {
                        return Ok(Some(Fold { prefix, rule: *rule, bodies: bodies.clone(), suffix }));
                    }
                }
                if let Some(fold) = fold_of_itself(own, choice, prefix, rest, budget)? {
                    return Ok(Some(fold));
                }
            }
        }
        Ok(None)
    }
}

impl Fold<'_> {
    fn spelled_out(&self) -> impl Iterator<Item = Sequence> {
        self.bodies.iter().map(|body| [self.prefix, body, self.suffix].concat())
    }

    fn folded(&self) -> Sequence {
        [self.prefix, &[reference(self.rule)], self.suffix].concat()
    }
}

/// Inlining `A` into its own alternative `p A s` gives `p p A s s`. Folding that back is valid if the
/// alternatives that remain equal those found between `p` and `s`.
fn fold_of_itself<'f>(
    rule: RuleId,
    choice: &[Sequence],
    prefix: &'f [Term],
    rest: &'f [Term],
    budget: &mut Budget,
) -> Result<Option<Fold<'f>>, Exhausted> {
    if rest.get(prefix.len()).and_then(rule_of) != Some(rule) || !rest.starts_with(prefix) {
        return Ok(None);
    }
    budget.spend(size(choice))?;
    let suffixes = &rest[prefix.len() + 1..];
    let suffix = &suffixes[suffixes.len() / 2..];
    let body = |sequence: &Sequence| Some(sequence.strip_prefix(prefix)?.strip_suffix(suffix)?.to_vec());
    let fold = Fold { prefix, rule, bodies: choice.iter().filter_map(body).collect(), suffix };
    let left: FxHashSet<_> =
        choice.iter().filter(|sequence| body(sequence).is_none()).cloned().chain([fold.folded()]).collect();
    Ok((fold.bodies.len() > 1 && left == fold.bodies.iter().cloned().collect()).then_some(fold))
}

/// The alternatives with aliases (short rules of one alternative) inlined, up to a small depth.
fn with_aliases_inlined(draft: &Draft, own: RuleId, choice: &[Sequence]) -> Alternatives {
    const MAX_STEPS: usize = 8;
    let alias = |term: &Term| {
        let rule = rule_of(term).filter(|&rule| rule != own && !draft.is_pinned(rule))?;
        let is_short = matches!(draft.source.grammar.productions(rule), [only] if only.len() <= 16);
        let is_plain = draft.source.grammar.helpers(rule).is_empty() && !draft.rule_is_nullable(rule);
        (is_short && is_plain).then(|| draft.definition(rule)[0].clone())
    };
    let opened = |sequence: &Sequence| {
        let (mut pending, mut result): (Sequence, _) =
            (sequence.iter().rev().cloned().collect(), Sequence::new());
        let mut steps = 0..MAX_STEPS;
        while let Some(term) = pending.pop() {
            match alias(&term).filter(|_| steps.next().is_some()) {
                Some(body) => pending.extend(body.into_iter().rev()),
                None => result.push(term),
            }
        }
        result
    };
    choice.iter().map(opened).collect()
}
