//! Writes a recursive-descent parser as one file of Rust or Python.
//!
//! [`descent`] turns the predictive engine's plan into statements, once for both languages. Each language
//! prints those, and the tables of the grammar, into its templates.

mod code;
mod descent;
mod expressions;
mod names;
mod program;
mod python;
mod rust;
mod scanner;
mod schema;
mod source;

use std::fmt;

use crate::common::english;
use crate::document::Document;
use crate::grammar::RuleId;
use crate::run::print::MAX_INDENT;
use crate::run::{BASE_STEPS, MAX_NAMED_TOKENS, Refusal, Runner, STEPS_PER_TOKEN, TOKENS_TO_RECOVER};
use code::{Block, Condition, Follow, Statement};
use program::Program;
use source::Source;

/// How many rule functions of a generated parser may be running at once.
pub const MAX_DEPTH: usize = 1_000;
/// In place of [`BASE_STEPS`]. A step takes Python over twenty times as long, and bad input must not seem to hang.
const PYTHON_BASE_STEPS: u64 = 3_000_000;
const MAX_SET_BYTES: usize = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Rust,
    Python,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Grammar(Refusal),
    TooLarge,
    TooDeepForPython { rule: String },
}

/// `runner` is that of the document's grammar. With `has_main`, the file is a whole program.
pub fn generate(
    document: &Document,
    runner: &Runner,
    language: Language,
    has_main: bool,
) -> Result<String, Obstacle> {
    let program = Program::new(runner, document.rules_in_order(), |rule| definition(document, rule))
        .map_err(Obstacle::Grammar)?;
    if program.set_bytes() > MAX_SET_BYTES {
        return Err(Obstacle::TooLarge);
    }
    let mut source = Source::default();
    source.uses_if("main", has_main);
    source.uses_if("several_starts", runner.grammar.starts().len() > 1);
    source.uses_if("constants", !program.constants.is_empty());
    for function in &program.functions {
        note_helpers(&function.body, &mut source);
    }
    source.uses_if("predict", program.plan.network.is_some());
    source.uses_if("chains", program.rules.iter().any(|&rule| program.is_chain(rule)));
    source.uses_if("labels", !program.schema.labels.is_empty());
    source.uses_if("many_tokens", program.tokens.len() > MAX_NAMED_TOKENS);
    source.value("max_named", MAX_NAMED_TOKENS);
    source.value("version", env!("CARGO_PKG_VERSION"));
    source.value("lookahead", runner.grammar.directives.lookahead_label());
    let base_steps = if language == Language::Python { PYTHON_BASE_STEPS } else { BASE_STEPS };
    source.value("base_steps", english::number(base_steps as usize).replace(',', "_"));
    source.value("steps_per_token", STEPS_PER_TOKEN);
    source.value("max_depth", MAX_DEPTH);
    source.value("max_indent", MAX_INDENT);
    source.value("tokens_to_recover", TOKENS_TO_RECOVER);

    match language {
        Language::Rust => Ok(rust::print(&program, &mut source)),
        Language::Python => python::print(&program, &mut source),
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grammar(refusal) => refusal.fmt(formatter),
            Self::TooLarge => write!(
                formatter,
                "the parser would be too large: its token sets would take over {} MB",
                MAX_SET_BYTES / 1_000_000
            ),
            Self::TooDeepForPython { rule } => {
                write!(
                    formatter,
                    "the groups in `{rule}` nest deeper than Python's blocks can; give some of them a rule"
                )
            }
        }
    }
}

/// The lines of a rule as the user wrote them.
fn definition(document: &Document, rule: RuleId) -> Vec<String> {
    let mut lines = Vec::new();
    for item in document.definitions(rule) {
        let text =
            item.item.text[item.item.span()].split(['\n', '\r']).filter(|line| !line.trim().is_empty());
        lines.extend(text.map(|line| line.trim_end().replace('\t', "    ")));
    }
    lines
}

/// A template holds only the helpers that the grammar needs, since Rust warns of the others.
fn note_helpers(block: &Block, source: &mut Source) {
    let has_required = |follow: &Follow| follow.iter().any(|rest| !rest.is_nullable);
    for statement in code::statements(block) {
        source.uses_if("advance", matches!(statement, Statement::Advance | Statement::Expect(_)));
        source.uses_if("expect", matches!(statement, Statement::Expect(_)));
        source.uses_if("end_with", matches!(statement, Statement::TailCall(_)));
        source.uses_if("operations", matches!(statement, Statement::Mark(_)));
        source.uses_if("after", matches!(statement, Statement::Call(_, follow, _) if has_required(follow)));
        source.uses_if("call", matches!(statement, Statement::Call(.., Some(_))));
        source.uses_if(
            "left_recursion",
            matches!(statement, Statement::Operator(_) | Statement::BeginOperators),
        );
        source.uses_if("variants", matches!(statement, Statement::Variant(_)));
        source.uses_if("climbs", matches!(statement, Statement::BeginOperators));
        if let Statement::Match(cases, _) = statement {
            source.uses_if("ahead", cases.iter().any(|case| !case.ahead.is_empty()));
        }
        let (Statement::Check(conditions) | Statement::If(conditions, ..) | Statement::While(conditions, _)) =
            statement
        else {
            continue;
        };
        for condition in conditions {
            source.uses_if("ahead", matches!(condition, Condition::Ahead(_)));
            source.uses_if("at", matches!(condition, Condition::At(..)));
            source.uses_if("require", matches!(condition, Condition::Require(..)));
            if let Condition::At(_, follow) | Condition::Require(_, follow) = condition {
                source.uses_if("after", has_required(follow));
            }
        }
    }
}
