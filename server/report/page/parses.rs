//! A parse to step through: stack, input, the cell of the table in use, and the growing tree.
//!
//! The page holds the finished tree and a row for each step. The script only hides what comes later.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::findings::prose;
use super::markup::{Markup, escape, truncated};
use super::table::small_grid;
use super::tree::{self, Label, TreeNode};
use crate::analysis::lookahead::{TableCell, Word};
use crate::common::Cancellation;
use crate::common::english::{counted, number};
use crate::report::ParseTable;
use crate::report::listing::{Mark, Piece};
use crate::report::table::Row;
use crate::run::{Action, Engine, Options, Run, Runner, Step, Trace, print, sample};

pub struct Input {
    pub text: String,
    pub origin: Origin,
}

pub enum Origin {
    /// The n-th input that the user gave, from 0.
    Given(usize),
    /// A string of an `%accept` line.
    Accept(Range<usize>),
    /// Generated, because no input was given.
    Sample,
}

const MAX_STEPS_SHOWN: usize = 2_000;
const PARSING_STEPS: u64 = 5_000_000;

pub fn render(
    markup: &Markup<'_>,
    table: &ParseTable<'_>,
    inputs: &[Input],
    cancellation: &Cancellation,
) -> String {
    let mut html = String::new();
    if inputs.is_empty() {
        html += r#"<p class="lead">To step through a text of your own, add a line <code>%accept "…"</code> to the grammar, or pass <code>--input</code>.</p>"#;
        // A large page gets no sample, and its lexer is expensive to build.
        if markup.is_large() {
            return html;
        }
    }
    let runner = Runner::new(markup.listing.grammar, markup.listing.analysis, cancellation);
    let sample = runner.as_ref().ok().filter(|_| inputs.is_empty()).and_then(sample_input);
    for (index, input) in inputs.iter().chain(&sample).enumerate() {
        let options = Options { steps: Some(PARSING_STEPS), ..Options::default() };
        let run = runner
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|runner| runner.parse(runner.without_end_marker(&input.text), options));
        let (id, tag, source) = match &input.origin {
            Origin::Given(number) => (format!("input-{number}"), "input", String::new()),
            Origin::Accept(range) => (format!("parse-{index}"), "%accept", markup.source(range)),
            Origin::Sample => ("sample".into(), "sample", String::new()),
        };
        let (outcome, content) = match run {
            Ok(run) => (outcome(&run), ParseView { markup, table, run: &run, trace: run.trace() }.render()),
            Err(refusal) => (
                r#"<span class="verdict bad">not run</span>"#,
                format!("<p>{}</p>", prose(&refusal.to_string())),
            ),
        };
        html += &format!(
            "<article class=\"parse\" id=\"{id}\"><h3{source}><span class=\"tag\">{tag}</span> <code>{}</code> {outcome}</h3>{content}</article>\n",
            escape(&truncated(&input.text))
        );
    }
    html
}

/// A sentence that is long enough to show something, and short enough to read at a glance.
fn sample_input(runner: &Runner<'_>) -> Option<Input> {
    let sentences = sample::sample(runner, 12, 0).ok()?.sentences;
    let longest_within = |limit| sentences.iter().rfind(|sentence| runner.tokenize(sentence).len() <= limit);
    let longest = [10, 20, 60].into_iter().find_map(longest_within)?;
    Some(Input { text: longest.clone(), origin: Origin::Sample })
}

fn outcome(run: &Run<'_>) -> &'static str {
    match (run.is_accepted(), run.is_ambiguous()) {
        (true, false) => r#"<span class="verdict good">✓ accepted</span>"#,
        (true, true) => r#"<span class="verdict good">✓ accepted, in more than one way</span>"#,
        (false, _) => r#"<span class="verdict bad">✗ rejected</span>"#,
    }
}

struct ParseView<'a> {
    markup: &'a Markup<'a>,
    table: &'a ParseTable<'a>,
    run: &'a Run<'a>,
    trace: Trace,
}

impl ParseView<'_> {
    fn steps(&self) -> &[Step] {
        &self.trace.steps[..self.trace.steps.len().min(MAX_STEPS_SHOWN)]
    }

    fn render(&self) -> String {
        let last = self.steps().len() - 1;
        let button = |to: &str, name: &str, sign: &str| {
            format!(
                r#"<button type="button" data-go="{to}" aria-label="{name}" title="{name}">{sign}</button>"#
            )
        };
        let controls = [
            button("first", "First step", "«"),
            button("back", "Step back", "‹ Back"),
            button("forward", "Step forward", "Next ›"),
            button("last", "Last step", "»"),
        ];
        format!(
            "{}<div class=\"controls\">{}<input type=\"range\" min=\"0\" max=\"{last}\" value=\"0\" aria-label=\"Step\"><output></output></div>\
             <div class=\"stage\"><div class=\"machine\"><dl aria-live=\"polite\"><dt>Stack</dt><dd class=\"stack\"></dd>\
             <dt>Input</dt><dd class=\"tokens\">{}</dd><dt>Cell</dt><dd class=\"cell\"></dd><dt>Action</dt><dd class=\"action\"></dd></dl>\
             {}</div><div class=\"canvas\" tabindex=\"0\">{}</div></div>\
             <details><summary>All steps</summary><table class=\"trace\"><thead><tr><th>Step</th><th>Stack</th><th>Input</th>\
             <th>Cell</th><th>Action</th></tr></thead><tbody>{}</tbody></table></details>",
            self.remarks(),
            controls.concat(),
            self.tokens(),
            small_grid(self.markup, self.table).unwrap_or_default(),
            self.tree(),
            self.rows()
        )
    }

    fn remarks(&self) -> String {
        let mut remarks = Vec::new();
        if let Some(error) = self.run.errors.first() {
            remarks.push(format!("Line {}, column {}: {}.", error.line, error.column, prose(&error.message)));
        }
        if self.run.engine != Engine::Predictive {
            remarks.push("The table cannot decide every choice, so these are the steps of a parser that guesses right.".into());
        }
        if self.trace.steps.len() > MAX_STEPS_SHOWN {
            let (shown, all) = (number(MAX_STEPS_SHOWN), counted(self.trace.steps.len(), "step"));
            remarks.push(format!("These are the first {shown} of {all}; <code>llgram parse --show trace</code> prints them all."));
        }
        remarks.iter().map(|remark| format!(r#"<p class="lead">{remark}</p>"#)).collect()
    }

    fn tokens(&self) -> String {
        let tokens = self.run.tokens.iter().take(MAX_STEPS_SHOWN + 1);
        tokens.map(|token| format!("<kbd>{}</kbd> ", escape(&print::token_text(self.run, token)))).collect()
    }

    /// The finished tree. Each node records the step that creates it, and the node below it on the stack.
    fn tree(&self) -> String {
        let expands = |(_, step): &(usize, &Step)| matches!(step.action, Action::Expand { .. });
        let expansions = self.steps().iter().enumerate().filter(expands);
        let expansions: FxHashMap<_, _> =
            expansions.map(|(index, step)| (step.top, (index + 1, &step.children))).collect();
        let (mut nodes, mut pending) = (Vec::new(), vec![(0, 0, 0)]);
        while let Some((node, depth, from)) = pending.pop() {
            let traced = self.trace.nodes[node];
            let below = traced.below.map(|below| format!(r#" data-below="{below}""#)).unwrap_or_default();
            let attributes = format!(r#" data-node="{node}" data-from="{from}"{below}"#);
            nodes.push(TreeNode {
                attributes,
                ..TreeNode::new(Label::of(self.markup.listing, traced.symbol), depth)
            });
            let Some(&(from, children)) = expansions.get(&Some(node)) else { continue };
            if children.is_empty() {
                let attributes = format!(r#" data-from="{from}""#);
                nodes.push(TreeNode { attributes, ..TreeNode::new(Label::filler("ε"), depth + 1) });
            }
            pending.extend(children.clone().rev().map(|child| (child, depth + 1, from)));
        }
        tree::draw(&nodes)
    }

    fn rows(&self) -> String {
        let (markup, table) = (self.markup, self.table);
        let mut rows_of_nodes = FxHashMap::from_iter([(0, table.start_row(self.run.start))]);
        let mut known_cells = FxHashMap::default();
        let mut html = String::new();
        let texts = print::trace_rows(self.run, &self.trace);
        for (index, (step, [stack, input, action])) in self.steps().iter().zip(texts).enumerate() {
            let top = step.top.map(|top| format!(r#" data-top="{top}""#)).unwrap_or_default();
            let mut attributes = format!(r#" data-position="{}"{top}"#, step.position);
            let (mut cell, mut action) = (String::new(), prose(&action));
            if let Some(&row_index) = step.top.and_then(|top| rows_of_nodes.get(&top))
                && matches!(step.action, Action::Expand { .. } | Action::Report(_))
            {
                let row = &table.rows[row_index];
                let next = &self.run.tokens[step.position];
                let cells = known_cells.entry((row_index, next.terminal)).or_insert_with(|| {
                    let ends = next.is_end().then(|| self.run.runner.lexicon.ends());
                    table.cells_for(row, Some(&ends.unwrap_or_else(|| next.terminal.into_iter().collect())))
                });
                let found = self.cell_in_use(cells, step);
                let word = found.map(|cell| cell.word.clone()).or_else(|| self.lookahead(step));
                if let Some(column) = word.and_then(|word| table.find_column(&word)) {
                    attributes += &format!(r#" data-cell="{row_index} {column}""#);
                }
                cell = self.describe_cell(row, found, step);
                if let Action::Expand { rule, production } = step.action {
                    let production = production as usize;
                    let text = markup.phrase(&table.production(row, production));
                    action = markup.production_link(rule, production, &text);
                    let callees = step.children.clone().zip(table.callee_rows(row, production));
                    rows_of_nodes.extend(callees.filter_map(|(node, row)| Some((node, row?))));
                }
            }
            let (number, stack, input) = (index + 1, escape(&stack), escape(&input));
            html += &format!(
                "<tr{attributes}><th>{number}</th><td>{stack}</td><td>{input}</td><td>{cell}</td><td>{action}</td></tr>\n"
            );
        }
        html
    }

    /// `None` if the lookahead holds text that is not a token.
    fn lookahead(&self, step: &Step) -> Option<Word> {
        self.run.tokens[step.position..].iter().take(self.table.k).map(|token| token.terminal).collect()
    }

    /// At the end of input both `$` and `EOF` match, so pick the cell that holds the step's production.
    fn cell_in_use<'c>(&self, cells: &'c [TableCell], step: &Step) -> Option<&'c TableCell> {
        let (tokens, lexicon) = (&self.run.tokens, &self.run.runner.lexicon);
        let ahead = || (step.position..).map(|position| tokens[position.min(tokens.len() - 1)].terminal);
        let fits = |cell: &&TableCell| {
            cell.word.iter().zip(ahead()).all(|(&wanted, next)| next == Some(lexicon.token_for(wanted)))
        };
        cells.iter().filter(fits).find(|cell| match step.action {
            Action::Expand { production, .. } => cell.productions.contains(&(production as usize)),
            _ => true,
        })
    }

    fn describe_cell(&self, row: &Row, cell: Option<&TableCell>, step: &Step) -> String {
        let (markup, rule, row) = (self.markup, row.rule, self.markup.piece(&row.label()));
        let Some(cell) = cell else {
            let ahead = self.run.tokens[step.position..].iter().take(self.table.k);
            let ahead: Vec<_> = ahead.map(|token| print::token_text(self.run, token)).collect();
            return format!("[{row}, <kbd>{}</kbd>] is empty", escape(&ahead.join(" ")));
        };
        let remark = match markup.listing.mark(rule, cell.productions[0], cell.preferred, self.table.k) {
            _ if cell.productions.len() == 1 => "",
            Mark::Conflict => ", a conflict",
            Mark::Preferred | Mark::Overruled => ", resolved by %prefer",
            Mark::Later => ", decided by more lookahead",
        };
        format!("[{row}, {}]{remark}", markup.phrase(&Piece::word(&cell.word)))
    }
}
