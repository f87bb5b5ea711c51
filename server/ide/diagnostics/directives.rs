//! Directives that name something which is not there, or that have no effect.

use super::{Code, Diagnostic, Findings};
use crate::document::Document;
use crate::grammar::{RuleId, Symbol};
use crate::ide::{explain, wording};
use crate::syntax::{DirectiveKind, ItemRef, TextEdit, Token};

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    for item in document.tree().directives() {
        for &start in item.arguments_of(DirectiveKind::Start) {
            named_rule(document, item, start, findings);
        }
        if let [rule, tokens @ ..] = item.arguments_of(DirectiveKind::Prefer)
            && let Some(rule) = named_rule(document, item, *rule, findings)
        {
            tokens.iter().for_each(|&token| check_preference(document, item, rule, token, findings));
        }
    }
    explain::needless_preferences(document).into_iter().for_each(|warning| findings.add_described(warning));
}

/// Adds a `%` line above the first rule and its comment: after the last directive there, if there is one.
pub fn add_directive(document: &Document, line: &str) -> TextEdit {
    let tree = document.tree();
    let last_above = tree
        .items()
        .take_while(|item| item.rule().is_none())
        .filter(|item| item.directive().is_some())
        .last();
    let ending = document.line_ending();
    match (last_above, tree.first_rule()) {
        (Some(item), _) if !item.text.ends_with(['\n', '\r']) => {
            TextEdit::insert(item.end(), format!("{ending}{line}{ending}"))
        }
        (Some(item), _) => TextEdit::insert(item.end(), format!("{line}{ending}")),
        (None, first) => TextEdit::insert(first.map_or(0, after_last_blank_line), format!("{line}{ending}")),
    }
}

/// Where the comment that belongs to a rule begins, below any that heads the file.
fn after_last_blank_line(item: ItemRef<'_>) -> usize {
    use crate::syntax::TokenKind::{Newline, Space};
    let leading: Vec<_> = item
        .tokens
        .iter()
        .take_while(|token| token.kind.is_trivia())
        .filter(|token| token.kind != Space)
        .collect();
    let blank = leading.windows(2).rfind(|pair| pair[0].kind == Newline && pair[1].kind == Newline);
    blank.map_or(item.start, |pair| item.range(pair[1].span).end)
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
    let is_contested = |choice: &RuleId| {
        analysis
            .contested_tokens(*choice)
            .zip(terminal)
            .is_some_and(|(tokens, terminal)| tokens.contains(terminal))
    };
    let contested: Vec<_> =
        [rule].into_iter().chain(grammar.helpers(rule).iter().copied()).filter(is_contested).collect();
    if contested.iter().any(|&choice| analysis.left_recursive_group(choice).is_none()) {
        return;
    }
    let (name, written) = (wording::code(grammar.name(rule)), wording::code(&item.text[token.span]));
    let reason = match contested[..] {
        [] => format!("{name} has no conflict on {written}"),
        _ => format!("{name} is left-recursive, and no preference can mend that"),
    };
    let message = format!("this `%prefer` settles nothing: {reason}");
    findings.add_described(
        Diagnostic::new(Code::UnusedPrefer, item.range(token.span), message).in_rule(grammar.name(rule)),
    );
}
