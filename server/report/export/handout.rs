//! A whole document to hand in: the grammar as typed, its rewrites, and the sets, the table and the parses.

use std::io::{Result, Write};

use super::blocks::Block;
use super::{Format, fitting_layout, latex, parses, sheets, steps, write};
use crate::common::Cancellation;
use crate::document::Document;
use crate::document::splice::StepText;
use crate::report::{Listing, Rounds, sets_and_table};
use crate::run::{Engine, Options, Runner};

pub struct Handout<'a> {
    pub title: &'a str,
    pub typed: &'a Document,
    /// If there are any, everything after them is about the grammar of the last.
    pub rewrites: &'a [StepText],
    pub inputs: &'a [String],
    /// Whether to show the rounds that compute the sets.
    pub with_rounds: bool,
}

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{\medskipamount}
\begin{document}\raggedright";
/// What fits between the margins of [`PREAMBLE`].
const CHARACTERS_IN_A_LINE: usize = 106;

impl Handout<'_> {
    pub fn write(&self, out: &mut dyn Write, format: Format, cancellation: &Cancellation) -> Result<()> {
        let rewritten = self.rewrites.last().and_then(|step| step.text.as_deref()).map(Document::new);
        let listing = Listing::as_declared(rewritten.as_ref().unwrap_or(self.typed), cancellation);
        let (sets, table) = sets_and_table(&listing, cancellation);
        let rounds = self.with_rounds.then(|| Rounds::new(&listing, cancellation));
        let section = |title: &str| Block::Heading(1, title.into());

        let text = self.typed.text();
        let mut blocks = vec![Block::Heading(0, self.title.into()), section("Grammar")];
        blocks.extend(steps::source(&text));
        if rewritten.is_some() {
            blocks.push(section("Rewrites"));
            blocks.extend(steps::of_rewrite(&text, self.rewrites));
            blocks.push(Block::Paragraph(
                "The rest of this document is about the grammar after the last step.".into(),
            ));
        }
        blocks.push(section("Sets"));
        if table.k < listing.grammar.directives.lookahead {
            let notice = "The sets for the declared lookahead are too large to list, so those for one token are shown.";
            blocks.push(Block::Paragraph(notice.into()));
        }
        if let Some(rounds) = &rounds {
            blocks.extend(steps::of_rounds(&listing, rounds));
            blocks.push(Block::Heading(2, "Result".into()));
        }
        blocks.extend(sheets::of_sets(&sets));
        blocks.push(section("Parse table"));
        blocks.extend(sheets::of_table(&table, fitting_layout(&table, format, CHARACTERS_IN_A_LINE)));
        let runner = Runner::new(listing.grammar, listing.analysis, cancellation);
        for input in self.inputs {
            blocks.extend(parse(runner.as_ref().map_err(ToString::to_string), input));
        }

        if format != Format::Latex {
            return write(out, &listing, blocks, format);
        }
        writeln!(out, "{PREAMBLE}")?;
        latex::write(out, &listing, blocks, CHARACTERS_IN_A_LINE)?;
        writeln!(out, r"\end{{document}}")
    }
}

fn parse(runner: std::result::Result<&Runner, String>, input: &str) -> Vec<Block<'static>> {
    const MAX_IN_A_HEADING: usize = 50;
    let fits =
        input.chars().count() <= MAX_IN_A_HEADING && !input.contains(|c: char| c.is_control() || c == '`');
    let mut blocks = vec![Block::Heading(
        1,
        match input.trim() {
            "" => "Parse of the empty input".into(),
            text if fits => format!("Parse of `{text}`"),
            _ => "Parse".into(),
        },
    )];
    if !fits {
        blocks.extend(steps::source(input));
    }
    let run = runner.and_then(|runner| {
        runner
            .parse(runner.without_end_marker(input), Options::default())
            .map_err(|refusal| refusal.to_string())
    });
    let run = match run {
        Ok(run) => run,
        Err(reason) => {
            blocks.push(Block::Paragraph(format!("Not run: {reason}.")));
            return blocks;
        }
    };

    let mut outcome = match run.errors.first() {
        Some(error) => {
            format!("Rejected at line {}, column {}: {}.", error.line, error.column, error.message)
        }
        None if run.is_ambiguous() => "Accepted, with more than one tree.".into(),
        None => "Accepted.".into(),
    };
    if run.engine != Engine::Predictive {
        outcome +=
            " The table cannot decide every choice, so these are the steps of a parser that guesses right.";
    }
    blocks.extend([Block::Paragraph(outcome), Block::Heading(2, "Trace".into())]);
    blocks.extend(parses::trace(&run));
    for (index, tree) in run.trees().iter().enumerate().filter(|_| run.is_accepted()) {
        let [derivation, drawing] =
            [["Leftmost derivation", "Parse tree"], ["Another derivation", "Another tree"]][index.min(1)];
        blocks.push(Block::Heading(2, derivation.into()));
        blocks.extend(parses::derivation(tree));
        blocks.push(Block::Heading(2, drawing.into()));
        blocks.extend(parses::tree(&run, tree));
    }
    blocks
}
