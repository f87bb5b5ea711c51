//! `first-first`, `first-follow` and `duplicate`: what is wrong within one choice.

use rustc_hash::FxHashMap;

use super::diagnostic::{Code, Diagnostic, Related};
use super::findings::{Diagnostics, Findings};
use super::lookahead::{
    deepen_quickly, keystroke_budget, ll1_conflicts, needless_preferences, open_conflicts,
};
use super::sources::{Sources, place_of};

use crate::analysis::lookahead::deepen_all;
use crate::analysis::{Conflict, ConflictKind, TokenSet};
use crate::common::{Budget, Exhausted};
use crate::document::{ChoiceSource, Document};
use crate::grammar::{Role, RuleId, TerminalId};
use crate::ide::wording;

const MAX_TOKENS: usize = 3;

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    for conflict in open_conflicts(document) {
        let order = place_of(document, conflict.rule);
        findings.add(conflict_code(&conflict), order, |sources| describe_conflict(sources, conflict));
    }
    for owner in document.rules_with_duplicates().filter(|&rule| !document.is_broken(rule)) {
        for rule in document.grammar().with_helpers(owner) {
            check_duplicates(document, rule, findings);
        }
    }
}

/// Adds the LL(k) conflicts and needless preferences that exceeded the keystroke budget.
pub fn add_deferred(sources: &Sources<'_>, diagnostics: &mut Diagnostics, budget: &mut Budget) {
    let (document, grammar) = (sources.document, sources.document.grammar());
    let k = grammar.directives.lookahead;
    if k == 1 {
        return;
    }
    let mut conflicts = ll1_conflicts(document);
    let mut quick = deepen_quickly(document, &conflicts).into_iter();
    conflicts.retain(|_| quick.next() == Some(Err(Exhausted)));

    let mut more = budget.share(budget.remaining() / 8, |budget| needless_preferences(document, budget));
    let reported = needless_preferences(document, &mut keystroke_budget());
    more.retain(|late| reported.iter().all(|early| early.range != late.range));
    let outcomes = deepen_all(grammar, document.analysis(), &conflicts, budget);
    for (conflict, outcome) in conflicts.iter().zip(outcomes) {
        if let Ok(left) = outcome {
            more.extend(left.map(|deep| describe_conflict(sources, deep.conflict)));
            continue;
        }
        let name = grammar.name(conflict.rule);
        let message = format!(
            "the alternatives of {} share too many words to check it as LL({k})",
            wording::code(name)
        );
        let limit = Diagnostic::new(Code::Limit, sources.choice(conflict.rule).range.clone(), message);
        more.push(limit.in_rule(name).with_help(
            "factor out what its alternatives share, lower `%lookahead`, or write `%lookahead *`",
        ));
    }
    diagnostics.merge(more, usize::MAX);
}

/// The diagnostic is on the first alternative that can start with a conflicting token. The others are related
/// locations.
pub fn describe_conflict(sources: &Sources<'_>, conflict: Conflict) -> Diagnostic {
    let (grammar, source) = (sources.document.grammar(), sources.choice(conflict.rule));
    let choice =
        ConflictMessage { document: sources.document, source: &source, conflicting: &conflict.tokens };
    let tokens = grammar.sorted(conflict.tokens.iter());
    let reader =
        conflict.productions.iter().copied().find(|&production| !choice.read_by(production).is_empty());
    let primary = reader.unwrap_or(conflict.productions[0]);

    let despite = match grammar.directives.lookahead {
        1 => String::new(),
        k => format!(", even with {k} tokens of lookahead"),
    };
    let summary = choice.summary(&conflict, reader.is_some(), tokens.len());
    let message = format!("on {}, {summary}{despite}", choice.tokens(&tokens));
    let others: Vec<_> =
        conflict.productions.iter().copied().filter(|&production| production != primary).collect();
    let related = others.into_iter().map(|production| Related {
        range: source.productions[production].range.clone(),
        message: format!("or {}", choice.action(production)),
    });
    Diagnostic {
        label: Some(choice.action(primary)),
        tokens: tokens.iter().map(|&token| grammar.terminal_label(token).into_owned()).collect(),
        conflict: Some(conflict.clone()),
        ..Diagnostic::new(conflict_code(&conflict), source.productions[primary].range.clone(), message)
    }
    .in_rule(grammar.name(conflict.rule))
    .with_related(related)
}

fn conflict_code(conflict: &Conflict) -> Code {
    match conflict.kind {
        ConflictKind::FirstFirst => Code::FirstFirst,
        ConflictKind::FirstFollow => Code::FirstFollow,
    }
}

struct ConflictMessage<'a> {
    document: &'a Document,
    source: &'a ChoiceSource,
    conflicting: &'a TokenSet,
}

impl ConflictMessage<'_> {
    fn summary(&self, conflict: &Conflict, can_read: bool, token_count: usize) -> String {
        let (grammar, rule) = (self.document.grammar(), self.source.rule);
        let name = wording::code(grammar.name(rule));
        let group = || wording::excerpt(self.document, self.source.range.clone());
        let subject = if grammar.is_named(rule) { name } else { format!("{} in {name}", group()) };
        let it = if token_count == 1 { "it" } else { "the token" };
        let is_written = |&&production: &&usize| self.source.productions[production].is_written;
        let written = conflict.productions.iter().filter(is_written).count();
        match (conflict.kind, grammar.role(rule)) {
            (ConflictKind::FirstFirst, Role::ZeroOrMore | Role::Again) if written < 2 => {
                format!("{subject} can go round in two ways")
            }
            (ConflictKind::FirstFirst, _) if written == 2 => {
                format!("{subject} has two alternatives to choose from")
            }
            (ConflictKind::FirstFirst, _) => {
                format!("{subject} has {} alternatives to choose from", wording::number(written))
            }
            (_, Role::ZeroOrMore | Role::Again) if can_read => {
                format!("{subject} can either go round again or end")
            }
            (_, Role::Optional) if can_read => format!("{subject} can either read {it} or be left out"),
            _ if can_read => format!("{subject} can either read {it} or end"),
            _ => format!("{subject} can be empty in more than one way"),
        }
    }

    /// What a production does on the conflicting tokens.
    fn action(&self, production: usize) -> String {
        let (grammar, analysis, rule) = (self.document.grammar(), self.document.analysis(), self.source.rule);
        let read = self.read_by(production);
        if !read.is_empty() {
            return format!("reads {}", self.tokens(&grammar.sorted(read.iter())));
        }
        let following =
            self.tokens(&grammar.sorted(analysis.follow(rule).intersection(self.conflicting).iter()));
        let (verb, subject) = match grammar.role(rule) {
            Role::Named => ("ends", wording::code(grammar.name(rule))),
            _ if self.source.productions[production].is_written
                || !grammar.productions(rule)[production].is_empty() =>
            {
                ("is empty", "the group".into())
            }
            Role::Optional => ("is left out", "it".into()),
            _ => ("ends", "the loop".into()),
        };
        format!("{verb}, since {following} can follow {subject}")
    }

    fn read_by(&self, production: usize) -> TokenSet {
        let symbols = &self.document.grammar().productions(self.source.rule)[production];
        self.document.analysis().first_of(symbols).intersection(self.conflicting)
    }

    fn tokens(&self, tokens: &[TerminalId]) -> String {
        let names = tokens.iter().map(|&token| wording::token(self.document.grammar(), token));
        wording::listed(names, MAX_TOKENS, "or")
    }
}

fn check_duplicates<'a>(document: &'a Document, rule: RuleId, findings: &mut Findings<'a>) {
    let grammar = document.grammar();
    if grammar.written_alternatives(rule).nth(1).is_none() {
        return;
    }
    let (start, choice) = place_of(document, rule);
    let mut firsts = FxHashMap::default();
    for (index, alternative) in grammar.definition(rule).into_iter().enumerate() {
        let first = *firsts.entry(alternative).or_insert(index);
        if first == index {
            continue;
        }
        findings.add(Code::Duplicate, (start + index, choice), move |sources| {
            let source = sources.choice(rule);
            let range = |index: usize| source.productions[index].range.clone();
            let is_empty = grammar.written_alternatives(rule).nth(index).is_some_and(<[_]>::is_empty);
            let what = if is_empty {
                "an empty alternative".into()
            } else {
                format!("the alternative {}", wording::excerpt(document, range(index)))
            };
            let message = format!("{} already has {what}", wording::code(grammar.name(rule)));
            let related = Related { range: range(first), message: "it first stands here".into() };
            Diagnostic::new(Code::Duplicate, range(index), message)
                .in_rule(grammar.name(rule))
                .with_related([related].into_iter())
        });
    }
}
