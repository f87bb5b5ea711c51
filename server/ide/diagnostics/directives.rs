//! Directives that name something which is not there, or that have no effect.

use super::diagnostic::{Code, Diagnostic};
use super::findings::Findings;
use super::lookahead::{keystroke_budget, needless_preferences};
use crate::document::Document;
pub use crate::document::splice::add_directive;
use crate::grammar::{RuleId, Symbol};
use crate::ide::wording;
use crate::syntax::{AnnotationKind, DirectiveKind, ItemRef, Token};

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    for item in document.tree().directives() {
        for &start in item.arguments_of(DirectiveKind::Start) {
            named_rule(document, item, start, findings);
        }
        if let [rule, tokens @ ..] = item.arguments_of(DirectiveKind::Prefer)
            && let Some(rule) = named_rule(document, item, *rule, findings)
        {
            for &token in tokens {
                check_preference(document, item, rule, token, findings);
            }
        }
    }
    check_precedence_names(document, findings);
    for warning in needless_preferences(document, &mut keystroke_budget()) {
        findings.add_described(warning);
    }
}

/// Warns of each `%prec` whose name has no level.
fn check_precedence_names(document: &Document, findings: &mut Findings<'_>) {
    let grammar = document.grammar();
    for (rule, production, annotation) in grammar.annotations() {
        if annotation.precedence.is_none() || grammar.prec_level(rule, production).is_some() {
            continue;
        }
        let mut alternatives = document.definitions(rule).flat_map(|item| {
            item.item.rule().into_iter().flat_map(|node| &node.alternatives).map(move |node| (item, node))
        });
        let Some((item, node)) = alternatives.nth(production) else { continue };
        for name in node.annotations.iter().filter(|node| node.kind == AnnotationKind::Precedence) {
            let (written, range) = (&item.text[name.argument.span], item.range(name.argument.span));
            let message =
                format!("{} has no precedence level, so this `%prec` has no effect", wording::code(written));
            let help = format!("declare it, as in {}", wording::code(&format!("%right {written}")));
            findings.add_described(
                Diagnostic::new(Code::Undefined, range, message).in_rule(grammar.name(rule)).with_help(help),
            );
        }
    }
}

fn named_rule(
    document: &Document,
    item: ItemRef<'_>,
    token: Token,
    findings: &mut Findings<'_>,
) -> Option<RuleId> {
    let rule = document.symbol(item, token).and_then(Symbol::nonterminal);
    if rule.is_none() {
        let message = format!("there is no rule {}", wording::code(&item.text[token.span]));
        findings.add_described(Diagnostic::new(Code::Undefined, item.range(token.span), message));
    }
    rule
}

fn check_preference(
    document: &Document,
    item: ItemRef<'_>,
    rule: RuleId,
    token: Token,
    findings: &mut Findings<'_>,
) {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let terminal = document.symbol(item, token).and_then(Symbol::terminal);
    let is_contested = |&choice: &RuleId| terminal.is_some_and(|token| analysis.is_contested(choice, token));
    let contested: Vec<_> = grammar.with_helpers(rule).filter(is_contested).collect();
    let is_operator = grammar.directives.is_adaptive
        && analysis.is_directly_left_recursive(grammar, rule)
        && terminal.is_some_and(|token| analysis.follow(rule).contains(token));
    if is_operator || contested.iter().any(|&choice| !analysis.has_forbidden_left_recursion(grammar, choice))
    {
        return;
    }
    let (name, written) = (wording::code(grammar.name(rule)), wording::code(&item.text[token.span]));
    let reason = match contested[..] {
        [] => format!("{name} has no conflict on {written}"),
        _ => format!("{name} is left-recursive, and no preference can fix that"),
    };
    let message = format!("this `%prefer` has no effect: {reason}");
    findings.add_described(
        Diagnostic::new(Code::UnusedPrefer, item.range(token.span), message).in_rule(grammar.name(rule)),
    );
}
