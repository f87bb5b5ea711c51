//! `first-first`, `first-follow` and `duplicate`: what is wrong within one choice.

use rustc_hash::FxHashMap;

use super::sources::place_of;
use super::{Code, Diagnostic, Findings, Related, Sources};
use crate::analysis::{Conflict, ConflictKind, TokenSet};
use crate::document::{ChoiceSource, Document};
use crate::grammar::{Role, RuleId, TerminalId};
use crate::ide::{explain, wording};

const MOST_TOKENS: usize = 3;

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    let mut is_broken = FxHashMap::default();
    for conflict in explain::open_conflicts(document) {
        let owner = document.grammar().owner(conflict.rule);
        if !*is_broken.entry(owner).or_insert_with(|| document.is_broken(owner)) {
            findings.add(code(&conflict), place_of(document, conflict.rule), |sources| {
                describe_conflict(sources, conflict)
            });
        }
    }
    for owner in document.rules_with_duplicates().filter(|&rule| !document.is_broken(rule)) {
        for &rule in [owner].iter().chain(document.grammar().helpers(owner)) {
            check_duplicates(document, rule, findings);
        }
    }
}

/// The diagnostic is on the first alternative that reads a clashing token, with the rest as related locations.
pub fn describe_conflict(sources: &Sources<'_>, conflict: Conflict) -> Diagnostic {
    let (grammar, source) = (sources.document.grammar(), sources.choice(conflict.rule));
    let choice = Choice { document: sources.document, source: &source, clashing: &conflict.tokens };
    let tokens = grammar.sorted(conflict.tokens.iter());
    let reader =
        conflict.productions.iter().copied().find(|&production| !choice.read_by(production).is_empty());
    let primary = reader.unwrap_or(conflict.productions[0]);

    let despite = match grammar.directives.lookahead {
        1 => String::new(),
        k => format!(", even with {k} tokens of lookahead"),
    };
    let message = format!(
        "on {}, {}{despite}",
        choice.tokens(&tokens),
        choice.dilemma(&conflict, reader.is_some(), tokens.len())
    );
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
        ..Diagnostic::new(code(&conflict), source.productions[primary].range.clone(), message)
    }
    .in_rule(grammar.name(conflict.rule))
    .with_related(related)
}

fn code(conflict: &Conflict) -> Code {
    match conflict.kind {
        ConflictKind::FirstFirst => Code::FirstFirst,
        ConflictKind::FirstFollow => Code::FirstFollow,
    }
}

struct Choice<'a> {
    document: &'a Document,
    source: &'a ChoiceSource,
    clashing: &'a TokenSet,
}

impl Choice<'_> {
    fn dilemma(&self, conflict: &Conflict, can_read: bool, token_count: usize) -> String {
        let (grammar, rule) = (self.document.grammar(), self.source.rule);
        let name = wording::code(grammar.name(rule));
        let subject = if grammar.is_named(rule) { name } else { format!("{} in {name}", self.subject()) };
        let it = if token_count == 1 { "it" } else { "the token" };
        let written = conflict
            .productions
            .iter()
            .filter(|&&production| self.source.productions[production].is_written)
            .count();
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

    /// What a production does on the clashing tokens.
    fn action(&self, production: usize) -> String {
        let (grammar, analysis, rule) = (self.document.grammar(), self.document.analysis(), self.source.rule);
        let read = self.read_by(production);
        if !read.is_empty() {
            return format!("reads {}", self.tokens(&grammar.sorted(read.iter())));
        }
        let following =
            self.tokens(&grammar.sorted(analysis.follow(rule).intersection(self.clashing).iter()));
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
        self.document.analysis().first_of(symbols).intersection(self.clashing)
    }

    fn subject(&self) -> String {
        wording::excerpt(self.document, self.source.range.clone())
    }

    fn tokens(&self, tokens: &[TerminalId]) -> String {
        wording::listed(
            tokens.iter().map(|&token| wording::token(self.document.grammar(), token)),
            MOST_TOKENS,
            "or",
        )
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
