//! `left-recursion`: one diagnostic for each group of rules that can start with each other.

use super::diagnostic::{Code, Diagnostic, Related};
use super::findings::Findings;
use super::sources::{Order, Sources, place_of};
use crate::document::Document;
use crate::grammar::{RuleId, Use};
use crate::ide::wording;

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    for group in document.analysis().forbidden_left_recursion(document.grammar()) {
        // A cycle through text that was recovered from a syntax error may not be what the user means.
        if let Some((order, first)) = first_rule(document, group)
            && !group.iter().any(|&rule| document.grammar().is_named(rule) && document.is_broken(rule))
        {
            findings.add(Code::LeftRecursion, order, move |sources| describe(sources, first, group));
        }
    }
}

/// A diagnostic for each group, including those that `%lookahead *` allows.
pub fn all(sources: &Sources<'_>) -> Vec<Diagnostic> {
    let groups = sources.document.analysis().left_recursive_groups().into_iter();
    groups
        .filter_map(|group| Some(describe(sources, first_rule(sources.document, group)?.1, group)))
        .collect()
}

/// The named rule of the group that comes first in the file.
fn first_rule(document: &Document, group: &[RuleId]) -> Option<(Order, RuleId)> {
    let named = group.iter().copied().filter(|&rule| document.grammar().is_named(rule));
    named.map(|rule| (place_of(document, rule), rule)).min()
}

fn describe(sources: &Sources<'_>, first: RuleId, group: &[RuleId]) -> Diagnostic {
    let (document, grammar) = (sources.document, sources.document.grammar());
    let cycle = document.analysis().left_cycle(grammar, first);
    // Users do not see helper rules, so only the steps that reach a named rule count.
    let steps: Vec<Use> =
        cycle.iter().copied().filter(|&corner| grammar.is_named(target(document, corner))).collect();
    let range = |corner: Use| sources.choice(corner.rule).productions[corner.production()].range.clone();
    let name = |rule| wording::code(grammar.name(rule));

    let mut message = format!("{} is left-recursive: {}", name(first), path(document, first, &steps));
    if let Some(&hidden) = cycle.iter().find(|corner| corner.position() > 0) {
        let symbols = &sources.choice(hidden.rule).productions[hidden.production()].symbols;
        let prefix = wording::excerpt(document, symbols[0].start..symbols[hidden.position() - 1].end);
        message += &format!(", since {prefix} can be empty");
    }

    let others = other_corners(document, &steps, group);
    let related = steps[1..].iter().chain(&others).collect::<Vec<_>>().into_iter().map(|&corner| Related {
        range: range(corner),
        message: format!("{} can start with {}", name(corner.rule), name(target(document, corner))),
    });
    let pinned = group.iter().find(|&&rule| grammar.is_named(rule) && document.pin(rule).is_some());
    let remedy = match pinned {
        Some(&rule) => {
            format!("rewrite it by hand, since llgram does not change {}, which holds an action", name(rule))
        }
        None => "the quick fix or `llgram fix` rewrites it".into(),
    };
    let help = if !document.analysis().is_productive(first) {
        format!("{} also needs an alternative that does not lead back to it", name(first))
    } else if grammar.directives.is_adaptive {
        format!(
            "`%lookahead *` allows only an alternative that starts with its own rule and then reads a token; {remedy}"
        )
    } else {
        format!("a top-down parser would enter {} again without reading a token; {remedy}", name(first))
    };
    let label = Some(format!("can start with {}", name(target(document, steps[0]))));
    let diagnostic = Diagnostic { label, ..Diagnostic::new(Code::LeftRecursion, range(steps[0]), message) };
    diagnostic.in_rule(grammar.name(first)).with_related(related).with_help(help)
}

/// The left-recursive alternatives of the group that are not on the path, in file order.
fn other_corners(document: &Document, steps: &[Use], group: &[RuleId]) -> Vec<Use> {
    let on_path: rustc_hash::FxHashSet<_> = steps.iter().map(|step| (step.rule, step.production())).collect();
    let mut corners = Vec::new();
    for &rule in group {
        for (production, symbols) in document.grammar().productions(rule).iter().enumerate() {
            let position = document.analysis().recursive_corner(rule, symbols);
            corners.extend(position.map(|position| Use::new(rule, production, position)));
        }
    }
    corners.retain(|corner| !on_path.contains(&(corner.rule, corner.production())));
    corners.retain(|&corner| document.grammar().is_named(target(document, corner)));
    corners.sort_by_cached_key(|corner| (place_of(document, corner.rule), corner.production()));
    corners
}

fn target(document: &Document, corner: Use) -> RuleId {
    let symbol = document.grammar().productions(corner.rule)[corner.production()][corner.position()];
    symbol.nonterminal().unwrap_or(corner.rule)
}

/// `A → B → A`, with the middle of a long one counted.
fn path(document: &Document, first: RuleId, steps: &[Use]) -> String {
    const MAX_SHOWN: usize = 6;
    let name = |rule| wording::code(document.grammar().name(rule));
    let mut names = vec![name(first)];
    let shown = if steps.len() > MAX_SHOWN + 2 { MAX_SHOWN } else { steps.len() - 1 };
    names.extend(steps[..shown].iter().map(|&step| name(target(document, step))));
    if shown + 1 < steps.len() {
        names.push(format!("({} more)", wording::number(steps.len() - 1 - shown)));
    }
    names.push(name(first));
    names.join(" → ")
}
