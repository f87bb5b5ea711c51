//! Worked solutions: the rounds that compute the sets, and the grammar after each step of a rewrite.

use super::blocks::{Block, Field, Sheet};
use crate::analysis::TokenSet;
use crate::common::english::counted;
use crate::document::splice::StepText;
use crate::grammar::Symbol;
use crate::report::Listing;
use crate::report::listing::Piece;
use crate::report::rounds::{Cause, Gain, Iteration, Rounds};

/// A grammar of more lines is shown by what a step changed in it.
const MAX_WHOLE_LINES: usize = 60;
const MAX_CODE_LINES: usize = 2_000;
const MAX_LINE_LENGTH: usize = 1_000;
/// For a set in one row of the rounds. The result below them has every member.
const MAX_MEMBERS: usize = 24;

pub fn of_rounds<'a>(listing: &'a Listing<'a>, rounds: &'a Rounds) -> Vec<Block<'a>> {
    let mut blocks = Vec::new();
    for (name, iteration) in
        [("Nullable", &rounds.nullable), ("FIRST", &rounds.first), ("FOLLOW", &rounds.follow)]
    {
        blocks.push(Block::Heading(2, format!("{name}, round by round")));
        if !iteration.gains.is_empty() {
            let header = match name {
                "Nullable" => &["Round", "Production", "Nullable"][..],
                _ => &["Round", "Production", "Set", "Gains", "From", "Now"],
            };
            let rows = iteration.gains.iter().map(move |gain| row(listing, name, gain));
            blocks.push(Block::Sheet(Sheet::new(header, rows)));
        }
        let mut closing = conclusion(iteration);
        if name == "FIRST" && !rounds.nullable.gains.is_empty() {
            closing += " FIRST of a nullable rule also holds ε.";
        }
        if name == "FOLLOW" && listing.named_rules().any(|rule| !listing.analysis.is_reachable(rule)) {
            closing += " A rule that the start cannot reach adds nothing to the sets of those that it can.";
        }
        blocks.push(Block::Paragraph(closing));
    }
    blocks
}

/// `original` is the text before the first step.
pub fn of_rewrite(original: &str, steps: &[StepText]) -> Vec<Block<'static>> {
    let (mut blocks, mut previous, mut omitted) = (Vec::new(), original, 0);
    for (step, number) in steps.iter().zip(1..) {
        let Some(text) = &step.text else {
            omitted += 1;
            continue;
        };
        if omitted > 0 {
            blocks.push(Block::Paragraph(format!(
                "Then {}, not shown.",
                counted(std::mem::take(&mut omitted), "more step")
            )));
        }
        blocks.push(Block::Heading(2, format!("Step {number}")));
        blocks.push(Block::Paragraph(format!("{}.", step.description.trim_end_matches('.'))));
        blocks.extend(if text.lines().nth(MAX_WHOLE_LINES).is_none() {
            source(text)
        } else {
            source(&changes(previous, text))
        });
        previous = text;
    }
    blocks
}

/// The text of a grammar, cut with a count if it is long.
pub fn source(text: &str) -> Vec<Block<'static>> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<_> = text.trim_matches('\n').lines().collect();
    let shortened = |line: &&str| match line.char_indices().nth(MAX_LINE_LENGTH) {
        Some((cut, _)) => {
            format!("{} … {}", &line[..cut], counted(line[cut..].chars().count(), "more character"))
        }
        None => (*line).into(),
    };
    let mut blocks =
        vec![Block::Code(lines.iter().take(MAX_CODE_LINES).map(shortened).collect::<Vec<_>>().join("\n"))];
    if lines.len() > MAX_CODE_LINES {
        blocks.push(Block::Paragraph(format!("And {}.", counted(lines.len() - MAX_CODE_LINES, "more line"))));
    }
    blocks
}

/// The lines that went and came, with the others counted.
fn changes(before: &str, after: &str) -> String {
    let diff = similar::TextDiff::from_lines(before, after);
    let mut text = String::new();
    for operation in diff.ops() {
        if let similar::DiffOp::Equal { len, .. } = operation {
            text += &format!("  … {}\n", counted(*len, "unchanged line"));
            continue;
        }
        for change in diff.iter_changes(operation) {
            text += &format!("{} {}\n", change.tag(), change.value().trim_end());
        }
    }
    text
}

fn row(listing: &Listing<'_>, name: &'static str, gain: &Gain) -> Vec<Field> {
    let members = |set: &TokenSet| {
        let sorted = listing.grammar.sorted(set.iter());
        let mut shown: Vec<_> =
            sorted.iter().take(MAX_MEMBERS).map(|&token| vec![Piece::Terminal(token)]).collect();
        if sorted.len() > MAX_MEMBERS {
            shown.push(vec![Piece::prose(format!("… {} more", sorted.len() - MAX_MEMBERS))]);
        }
        Field::set(shown)
    };
    let production = gain.production.map(|(rule, index)| listing.production(rule, index));
    let mut fields =
        vec![Field::prose(&gain.round.to_string()), Field::Lines(production.into_iter().collect())];
    let cause = match gain.cause {
        Cause::Nullable => {
            fields.push(Field::line(vec![Piece::Rule(gain.rule, None)]));
            return fields;
        }
        Cause::Start => Piece::prose("start symbol"),
        Cause::First(Symbol::Terminal(terminal)) => Piece::Terminal(terminal),
        Cause::First(Symbol::Nonterminal(rule)) => Piece::Set("FIRST", rule),
        Cause::Follow(rule) => Piece::Set("FOLLOW", rule),
    };
    let set = Field::line(vec![Piece::Set(name, gain.rule)]);
    fields.extend([set, members(&gain.added), Field::line(vec![cause]), members(&gain.set)]);
    fields
}

fn conclusion(iteration: &Iteration) -> String {
    let omitted = if iteration.omitted > 0 {
        format!("And {}. ", counted(iteration.omitted, "more row"))
    } else {
        String::new()
    };
    match iteration.last_round {
        Some(round) => format!("{omitted}Round {round} adds nothing."),
        None => format!("{omitted}The later rounds are beyond the step budget."),
    }
}
