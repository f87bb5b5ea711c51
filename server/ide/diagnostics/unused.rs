//! `unproductive` and `unreachable`: rules and tokens that take part in no sentence.

use super::diagnostic::{Code, Diagnostic};
use super::findings::Findings;
use super::reading::likely_start;
use super::sources::place_of;
use crate::document::Document;
use crate::grammar::{RuleId, Symbol};
use crate::ide::wording;
use crate::syntax::DirectiveKind;

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    for rule in document.analysis().unproductive_rules().filter(|&rule| !document.is_broken(rule)) {
        findings.add(Code::Unproductive, place_of(document, rule), move |_| unproductive(document, rule));
    }
    // Where many are likely due to a wrong start, its `reading` note stands for them. Where they are due to a
    // typo, the rules that nothing uses do.
    const MAX_BESIDE_CAUSE: usize = 3;
    let analysis = document.analysis();
    let is_flood = analysis.unreachable_rules().nth(MAX_BESIDE_CAUSE).is_some();
    if !(is_flood && likely_start(document).is_some()) {
        let mut meant = document.typos().iter().flat_map(|(_, rules)| rules);
        let has_typo =
            is_flood && meant.any(|&rule| !analysis.is_reachable(rule) && is_never_used(document, rule));
        for rule in analysis.unreachable_rules().filter(|&rule| !has_typo || is_never_used(document, rule)) {
            findings.add(Code::Unreachable, place_of(document, rule), move |_| unreachable(document, rule));
        }
    }
    check_tokens(document, findings);
}

fn unproductive(document: &Document, rule: RuleId) -> Diagnostic {
    let grammar = document.grammar();
    let within = [rule]
        .into_iter()
        .chain(grammar.helpers(rule).iter().copied())
        .flat_map(|part| grammar.rules_in(part));
    let blocking =
        within.filter(|&needed| grammar.is_named(needed) && !document.analysis().is_productive(needed));
    let mut names: Vec<_> = blocking.map(|needed| grammar.name(needed)).collect();
    names.sort_unstable();
    names.dedup();

    let name = wording::code(grammar.name(rule));
    let needed = wording::listed(names.iter().map(|name| wording::code(name)), 3, "or");
    let diagnostic = if names == [grammar.name(rule)] {
        let message = format!("{name} derives no sentence: every alternative needs {name} again");
        Diagnostic::new(Code::Unproductive, document.name_range(rule), message)
            .with_help("add an alternative that ends the recursion")
    } else {
        let message =
            format!("{name} derives no sentence: every alternative needs {needed}, which can never finish");
        Diagnostic::new(Code::Unproductive, document.name_range(rule), message)
    };
    diagnostic.in_rule(grammar.name(rule))
}

fn unreachable(document: &Document, rule: RuleId) -> Diagnostic {
    let grammar = document.grammar();
    let name = wording::code(grammar.name(rule));
    let starts =
        wording::listed(grammar.starts().iter().map(|&start| wording::code(grammar.name(start))), 3, "or");
    let diagnostic = |message| {
        Diagnostic::new(Code::Unreachable, document.name_range(rule), message).in_rule(grammar.name(rule))
    };
    if is_never_used(document, rule) {
        diagnostic(format!("{name} is never used, so {starts} cannot reach it"))
            .with_help("if it is a start symbol, name it on a `%start` line")
    } else {
        diagnostic(format!("{name} is used only by rules that {starts} cannot reach"))
    }
}

fn is_never_used(document: &Document, rule: RuleId) -> bool {
    let grammar = document.grammar();
    grammar.uses(rule.into()).iter().all(|place| grammar.owner(place.rule) == rule)
}

fn check_tokens<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    let grammar = document.grammar();
    let is_unused = |symbol: Symbol| symbol.terminal().is_some() && grammar.uses(symbol).is_empty();
    if !grammar.directives.tokens.iter().any(|token| is_unused(token.terminal.into())) {
        return;
    }
    let directives = document.tree().directives().into_iter();
    for item in directives.filter(|item| !item.arguments_of(DirectiveKind::Token).is_empty()) {
        for declared in document.occurrences_in(item) {
            let (code, message) = match declared.symbol {
                Symbol::Nonterminal(_) => {
                    (Code::Duplicate, "is declared as a token, but it has a rule, which wins")
                }
                symbol if is_unused(symbol) => {
                    (Code::Unreachable, "is declared as a token, but no rule uses it")
                }
                Symbol::Terminal(_) => continue,
            };
            findings.add(code, (declared.range().start, 0), move |_| {
                let message = format!("{} {message}", wording::code(declared.written()));
                Diagnostic::new(code, declared.range(), message)
            });
        }
    }
}
