//! What was read, in one line, so that a misreading shows at a glance.

use std::fmt;

use super::reading::is_in_doubt;
use crate::document::Document;
use crate::grammar::TerminalId;
use crate::ide::wording;

const MAX_STARTS: usize = 3;
const MAX_TERMINALS: usize = 24;

/// Displays as "start `E`, 3 rules, 5 terminals: ( ) * + id".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    starts: String,
    rules: usize,
    /// The first few in sorted order, and how many there are.
    terminals: (Vec<String>, usize),
    /// Another reading of the file could give another verdict.
    pub is_in_doubt: bool,
}

impl Summary {
    /// `None` if no grammar was read.
    pub fn of(document: &Document) -> Option<Self> {
        let grammar = document.grammar();
        (!grammar.starts().is_empty() && document.other_format().is_none()).then_some(())?;
        let mut terminals: Vec<_> =
            grammar.terminals().filter(|&terminal| terminal != TerminalId::END).collect();
        let count = terminals.len();
        let by_name = |terminal: &TerminalId| {
            let name = grammar.terminal_name(*terminal);
            (name.text.as_str(), name.literal)
        };
        if count > MAX_TERMINALS {
            terminals.select_nth_unstable_by_key(MAX_TERMINALS, by_name);
            terminals.truncate(MAX_TERMINALS);
        }
        terminals.sort_unstable_by_key(by_name);
        let label = |terminal| wording::code(&grammar.terminal_label(terminal));
        let labels =
            terminals.into_iter().map(label).map(|label| label[1..label.len() - 1].to_owned()).collect();
        let starts = grammar.starts().iter().map(|&start| wording::code(grammar.name(start)));
        Some(Self {
            starts: wording::listed(starts, MAX_STARTS, "and"),
            rules: grammar.named_rule_count(),
            terminals: (labels, count),
            is_in_doubt: is_in_doubt(document),
        })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (labels, count) = &self.terminals;
        let (rules, terminals) = (wording::counted(self.rules, "rule"), wording::counted(*count, "terminal"));
        write!(formatter, "start {}, {rules}, {terminals}", self.starts)?;
        if !labels.is_empty() {
            write!(formatter, ": {}", labels.join(" "))?;
        }
        match count - labels.len() {
            0 => Ok(()),
            more => write!(formatter, " and {} more", wording::number(more)),
        }
    }
}
