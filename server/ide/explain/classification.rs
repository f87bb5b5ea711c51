//! The answer to "is it LL(k)?" in words, with what each choice needs and the proof of a "never".

use std::ops::Range;

use super::description::ConflictDescriber;
use super::vocabulary::Vocabulary;
use crate::analysis::counterexamples::{Classification, ClassifiedChoice, Need, RequiredLookahead};
use crate::analysis::lookahead::Lookahead;
use crate::common::{Budget, Cancellation};
use crate::document::Document;
use crate::ide::diagnostics::{Code, Sources, left_recursion};

#[derive(Clone, Debug)]
pub struct Class {
    /// The predicate of a sentence about the grammar: "is LL(2) and strong LL(3)".
    pub summary: String,
    pub full: Need,
    pub strong: Need,
    pub is_never: bool,
    /// Whether a `%prefer` resolves a conflict, so that the answer holds only with the preferences.
    pub relies_on_prefer: bool,
    /// Each left recursion and each choice that one token does not decide, in file order.
    pub choices: Vec<ClassOfChoice>,
}

#[derive(Clone, Debug)]
pub struct ClassOfChoice {
    pub rule: String,
    pub range: Range<usize>,
    pub full: Need,
    pub strong: Need,
    /// The kind of proof that no k is enough: `left-recursion`, `ambiguity`, `common-prefix`, or
    /// `same-input` where two alternatives overlap on all the rest of an input.
    pub proof: Option<&'static str>,
    /// It may run over lines.
    pub message: String,
}

const STEPS: u64 = 100_000_000;

pub fn classify(document: &Document, max_k: usize, cancellation: &Cancellation) -> Class {
    let (grammar, analysis, sources) = (document.grammar(), document.analysis(), Sources::new(document));
    let found = Classification::new(grammar, analysis, max_k, &mut Budget::new(STEPS, cancellation));
    let vocabulary = Vocabulary::new(grammar);
    let mut choices: Vec<_> = found
        .choices
        .iter()
        .map(|choice| {
            describe(&ConflictDescriber::new(&sources, &vocabulary, &choice.conflict), choice, max_k)
        })
        .collect();
    if found.is_left_recursive {
        choices.extend(left_recursions(document));
    }
    choices.sort_by_key(|choice| choice.range.start);

    let (mut lookahead, mut budget) = (Lookahead::new(grammar, analysis), Budget::new(STEPS, cancellation));
    let mut preferences = grammar.directives.preferences.iter();
    let relies_on_prefer =
        preferences.any(|&preference| lookahead.needs(preference, 1, &mut budget) != Ok(false));
    let (full, strong, is_never) = (found.full(), found.strong(), found.is_never());
    let mut summary = match (full, strong) {
        _ if is_never => "is not LL(k) for any k".into(),
        (Need::Tokens(1), _) => "is LL(1)".into(),
        (Need::Tokens(k), Need::Tokens(strong)) => format!("is LL({k}) and strong LL({strong})"),
        (Need::Tokens(k), Need::More) => format!("is LL({k}), but not strong LL(k) for any k up to {max_k}"),
        (Need::Tokens(k), Need::Unknown) => {
            format!("is LL({k}); the search for a strong k ran out of budget")
        }
        (Need::More, _) => format!("is not LL(k) for any k up to {max_k}; a greater k may do"),
        (Need::Unknown, _) => "is not LL(1); the search for a greater k ran out of budget".into(),
    };
    if relies_on_prefer && full.tokens().is_some() {
        summary += ", given what `%prefer` resolves";
    }
    if grammar.directives.is_adaptive && full != Need::Tokens(1) {
        summary += match analysis.forbidden_left_recursion(grammar).is_empty() {
            true => "; it runs under its `%lookahead *`",
            false => "; `%lookahead *` does not allow its left recursion either",
        };
    }
    Class { summary, full, strong, is_never, relies_on_prefer, choices }
}

fn describe(describer: &ConflictDescriber<'_>, choice: &ClassifiedChoice, max_k: usize) -> ClassOfChoice {
    let (grammar, rule) = (describer.grammar, choice.conflict.rule);
    let subject = describer.subject_with_rule();
    let message = match (&choice.verdict, &choice.witness) {
        (&RequiredLookahead::DecidedBy(k), _) => {
            let without_context = match choice.strong {
                Need::Tokens(strong) if strong == k => String::new(),
                Need::Tokens(strong) => format!(", or {strong} without its context"),
                Need::More => format!(", or more than {max_k} without its context"),
                Need::Unknown => "; without its context the search ran out of budget".into(),
            };
            format!("{subject} needs {k} tokens{without_context}")
        }
        (_, Some(witness)) => format!("{subject} is {}", describer.example(witness)),
        (verdict, None) => format!("in {subject}, {}", describer.verdict(verdict)),
    };
    let proof = match choice.verdict {
        RequiredLookahead::Ambiguous => "ambiguity",
        RequiredLookahead::Pumped(_) => "common-prefix",
        _ => "same-input",
    };
    ClassOfChoice {
        rule: grammar.name(rule).into(),
        range: describer.source.range.clone(),
        full: choice.full(),
        strong: choice.strong,
        proof: choice.is_never.then_some(proof),
        message,
    }
}

fn left_recursions(document: &Document) -> impl Iterator<Item = ClassOfChoice> {
    left_recursion::all(&Sources::new(document)).into_iter().map(|diagnostic| ClassOfChoice {
        rule: diagnostic.rule.unwrap_or_default(),
        range: diagnostic.range,
        full: Need::More,
        strong: Need::More,
        proof: Some(Code::LeftRecursion.name()),
        message: diagnostic.message,
    })
}
