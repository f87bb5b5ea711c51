//! The result of `llgram compare` as text and as JSON. The first line of the text is the whole verdict.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::comparison_notes::{Grammars, MAX_NAMED};
use super::output::printable;
use crate::compare::{Comparison, Difference, Effort, Outcome, Sentence, spelling};
use crate::grammar::TerminalId;
use crate::ide::wording::{code, counted, listed};
use crate::run::{Run, print, sample};

const MAX_TREE_LINES: usize = 200;
/// The tokens that are shown on either side of the one at which a grammar stops.
const CONTEXT_TOKENS: usize = 12;

pub struct Presentation<'a> {
    grammars: Grammars<'a>,
    /// Whether a grammar could be read in another way.
    is_in_doubt: bool,
    comparison: &'a Comparison,
    difference: Option<(&'a Difference, Sentence)>,
}

impl<'a> Presentation<'a> {
    pub fn new(grammars: Grammars<'a>, is_in_doubt: bool, comparison: &'a Comparison) -> Self {
        let difference = match &comparison.outcome {
            Outcome::Different(found) => {
                Some((found, Sentence::new(grammars.runners, found.accepted_by, &found.sentence)))
            }
            Outcome::Equal(_) | Outcome::Unknown(_) => None,
        };
        Self { grammars, is_in_doubt, comparison, difference }
    }

    pub fn text(&self) -> String {
        let mut text = [vec![self.summary()], self.single_terminals(), self.grammars.notes(self.comparison)]
            .concat()
            .join("\n")
            + "\n";
        if let Some((found, sentence)) = &self.difference {
            let accepted_by = found.accepted_by;
            if code(&sentence.text).contains(" … ") {
                text += &format!("\nThe whole sentence:\n{}\n", sentence.text);
            }
            if let Some(input) = self.input().filter(|input| *input != sentence.text) {
                text += &format!("\nAs input for `llgram parse`:\n{input}\n");
            }
            if let Some(run) = self.run(accepted_by) {
                let outline = print::outline(&run, &run.tree(), MAX_TREE_LINES);
                text += &format!("\nIts tree in {}:\n{outline}\n", self.grammars.names[accepted_by]);
            }
            if let Some(stop) = self.run(1 - accepted_by).as_ref().and_then(excerpt) {
                text += &format!("\nWhere {} stops:\n{stop}\n", self.grammars.names[1 - accepted_by]);
            }
        }
        printable(&text)
    }

    pub fn json(&self) -> String {
        let mut tree = None;
        let mut record = match &self.comparison.outcome {
            Outcome::Different(found @ Difference { accepted_by, is_shortest, .. }) => {
                tree = self
                    .run(*accepted_by)
                    .map(|run| print::to_string(|out| print::write_json(out, &run, &run.tree())));
                json!({
                    "verdict": "different",
                    "sentence": self.labels(*accepted_by, found.terminals()),
                    "input": self.input(),
                    "accepted_by": (["first", "second"][*accepted_by]),
                    "shortest": is_shortest,
                    "stops": self.run(1 - accepted_by).as_ref().and_then(stop_record),
                })
            }
            Outcome::Equal(proof) => json!({"verdict": "equal", "proof": proof.method()}),
            Outcome::Unknown(effort) => {
                json!({"verdict": "unknown", "length": effort.length, "samples": effort.samples})
            }
        };
        for (side, key) in ["only_in_first", "only_in_second"].into_iter().enumerate() {
            record[key] = self.labels(side, self.comparison.terminals.only_in[side].iter().copied());
        }
        record["notes"] = self.grammars.notes(self.comparison).into();
        record["summary"] = self.summary().into();
        record["text"] = self.text().into();
        // The tree is added as text, since a `Value` of a deep tree would overflow the stack.
        let record = record.to_string();
        match (tree, record.strip_suffix('}')) {
            (Some(tree), Some(open)) => format!("{open},\"tree\":{tree}}}\n"),
            _ => record + "\n",
        }
    }

    fn summary(&self) -> String {
        self.verdict() + if self.is_in_doubt { ", if the reading notes guess right" } else { "" }
    }

    fn verdict(&self) -> String {
        let [first, second] = &self.grammars.names;
        match (&self.comparison.outcome, &self.difference) {
            (Outcome::Equal(_), _) => {
                format!("Equal: {first} and {second} accept the same sequences of tokens")
            }
            (Outcome::Unknown(Effort { length, samples, .. }), _) => {
                let samples = counted(*samples, "sample");
                match length.map(|length| counted(usize::try_from(length).unwrap_or(usize::MAX), "token")) {
                    Some(length) => format!(
                        "Unknown: no proof, and no difference in any sentence of up to {length} or in {samples}"
                    ),
                    None => format!("Unknown: no proof, and no difference in {samples}"),
                }
            }
            (Outcome::Different(Difference { accepted_by, .. }), found) => {
                let text = found
                    .as_ref()
                    .map(|(_, sentence)| sentence.text.as_str())
                    .filter(|text| !text.is_empty());
                format!(
                    "Different: only {} accepts {}",
                    self.grammars.names[*accepted_by],
                    text.map_or("the empty input".into(), code)
                )
            }
        }
    }

    fn single_terminals(&self) -> Vec<String> {
        let sides = self
            .comparison
            .terminals
            .only_in
            .iter()
            .enumerate()
            .filter(|(_, terminals)| !terminals.is_empty());
        let line = |(side, terminals): (usize, &Vec<TerminalId>)| {
            let names = terminals.iter().map(|&id| code(&spelling(self.grammars.runners[side], id)));
            format!(
                "Terminals that only {} uses: {}",
                self.grammars.names[side],
                listed(names, MAX_NAMED, "and")
            )
        };
        sides.map(line).collect()
    }

    /// `None` if the parse runs out of steps.
    fn run(&self, side: usize) -> Option<Run<'_>> {
        self.difference.as_ref()?.1.parse(side, self.grammars.runners[side], None).ok()
    }

    /// A text that the lexer of the accepting grammar reads as the sentence.
    fn input(&self) -> Option<String> {
        let (found, _) = self.difference.as_ref()?;
        sample::spell(self.grammars.runners[found.accepted_by], &Vec::from_iter(found.terminals()))
    }

    fn labels(&self, side: usize, terminals: impl Iterator<Item = TerminalId>) -> Value {
        terminals.map(|id| self.grammars.runners[side].grammar.terminal_label(id)).collect()
    }
}

/// The tokens around the first error, with a mark and the message below them.
fn excerpt(run: &Run) -> Option<String> {
    let error = run.errors.first()?;
    let (first, last) = (error.token.saturating_sub(CONTEXT_TOKENS), error.token + CONTEXT_TOKENS);
    let start = if first == 0 { 0 } else { run.tokens[first].span.start };
    let end = run.tokens.get(last).map_or(run.input.len(), |token| token.span.end);
    let (opening, closing) =
        (if start > 0 { "… " } else { "" }, if end < run.input.len() { " …" } else { "" });
    let gap = usize::from(error.span.is_empty() && error.span.start > 0);
    let indent = " ".repeat(opening.width() + run.input[start..error.span.start].width() + gap);
    let marks = "^".repeat(run.input[error.span.clone()].width().max(1));
    Some(format!("{opening}{}{closing}\n{indent}{marks} {}", &run.input[start..end], error.message))
}

fn stop_record(run: &Run) -> Option<Value> {
    let (error, grammar) = (run.errors.first()?, run.runner.grammar);
    let expected: Value =
        grammar.sorted(error.expected.iter()).into_iter().map(|id| grammar.terminal_label(id)).collect();
    Some(json!({"token": error.token, "expected": expected, "message": error.message}))
}
