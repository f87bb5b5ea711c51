//! A tree as an outline, on one line, as JSON and as a Graphviz graph.

use std::io::{Result, Write};

use crate::grammar::Symbol;
use crate::run::errors::escape_controls;
use crate::run::{Run, Tree};

/// Deeper than this, an outline prints the depth as a number instead of indenting.
pub const MAX_INDENT: usize = 64;

pub fn write_text(out: &mut dyn Write, run: &Run, tree: &Tree) -> Result<()> {
    let siblings = tree.next_siblings();
    // For each ancestor below the root, whether its parent has more children.
    let mut rails: Vec<bool> = Vec::new();
    for (index, node) in tree.nodes.iter().enumerate() {
        rails.truncate(node.depth.saturating_sub(1));
        if node.depth > 0 {
            rails.push(siblings[index].is_some());
        }
        write_line(out, &rails, &caption(run, tree, index, " "))?;
        if is_empty_rule(tree, index) {
            rails.push(false);
            write_line(out, &rails, "ε")?;
        }
    }
    Ok(())
}

/// The text of the tokens, with brackets around each node but the root: `(1 - 2) - 3`.
pub fn write_brackets(out: &mut dyn Write, run: &Run, tree: &Tree) -> Result<()> {
    let (mut open, mut space) = (0, "");
    for node in tree.nodes.iter().filter(|node| node.depth > 0 || node.symbol.terminal().is_some()) {
        while open > 0 && open >= node.depth {
            write!(out, ")")?;
            (open, space) = (open - 1, " ");
        }
        let text = &run.input[node.span.clone()];
        match node.symbol {
            Symbol::Nonterminal(_) => {
                write!(out, "{space}(")?;
                (open, space) = (open + 1, "");
                continue;
            }
            Symbol::Terminal(_) if text.is_empty() => write!(out, "{space}$")?,
            Symbol::Terminal(_) if matches!(text, "(" | ")") => write!(out, "{space}'{text}'")?,
            Symbol::Terminal(_) => write!(out, "{space}{}", escape_controls(text))?,
        }
        space = " ";
    }
    writeln!(out, "{}", ")".repeat(open))
}

/// No line break follows.
pub fn write_json(out: &mut dyn Write, run: &Run, tree: &Tree) -> Result<()> {
    let (mut open, mut comma) = (0, "");
    for (index, node) in tree.nodes.iter().enumerate() {
        while open > node.depth {
            write!(out, "]}}")?;
            (open, comma) = (open - 1, ",");
        }
        write!(out, "{comma}{{\"{}\":", if node.symbol.nonterminal().is_some() { "rule" } else { "token" })?;
        serde_json::to_writer(&mut *out, &run.runner.grammar.label(node.symbol))?;
        for (key, names) in [("as", &tree.names), ("label", &tree.labels)] {
            if let Some(name) = names.get(&index) {
                write!(out, ",\"{key}\":")?;
                serde_json::to_writer(&mut *out, name.as_str())?;
            }
        }
        if let Some(brackets) = tree.brackets.get(&index) {
            write!(out, ",\"brackets\":\"{brackets}\"")?;
        }
        write!(out, ",\"span\":[{},{}],", node.span.start, node.span.end)?;
        if node.symbol.nonterminal().is_some() {
            write!(out, "\"children\":[")?;
            (open, comma) = (open + 1, "");
        } else {
            write!(out, "\"text\":")?;
            serde_json::to_writer(&mut *out, &run.input[node.span.clone()])?;
            write!(out, "}}")?;
            comma = ",";
        }
    }
    write!(out, "{}", "]}".repeat(open))
}

/// One graph, with the trees side by side.
pub fn write_dot(out: &mut dyn Write, run: &Run, trees: &[Tree]) -> Result<()> {
    writeln!(out, "digraph tree {{\n  ordering=out;\n  node [shape=plaintext];\n  edge [arrowhead=none];")?;
    let mut number = 0;
    for tree in trees {
        let mut path = Vec::new();
        for (index, node) in tree.nodes.iter().enumerate() {
            let escaped = caption(run, tree, index, "\n").replace('\\', "\\\\").replace('"', "\\\"");
            let label = escaped.replace('\n', "\\n").replace('&', "&amp;");
            let shape = if node.symbol.terminal().is_some() { ", shape=box" } else { "" };
            writeln!(out, "  n{number} [label=\"{label}\"{shape}];")?;
            path.truncate(node.depth);
            if let Some(parent) = path.last() {
                writeln!(out, "  n{parent} -> n{number};")?;
            }
            if is_empty_rule(tree, index) {
                writeln!(out, "  e{number} [label=\"ε\"];\n  n{number} -> e{number};")?;
            }
            path.push(number);
            number += 1;
        }
    }
    writeln!(out, "}}")
}

/// The node's label, the name of its symbol, and then its `%as` name or a token's text if that is different.
pub fn caption(run: &Run, tree: &Tree, index: usize, separator: &str) -> String {
    let node = &tree.nodes[index];
    let (symbol, text) = (run.runner.grammar.label(node.symbol), &run.input[node.span.clone()]);
    let label = tree.labels.get(&index).map(|label| format!("{label}=")).unwrap_or_default();
    match tree.names.get(&index) {
        Some(name) => format!("{label}{symbol}{separator}as {name}"),
        None if node.symbol.nonterminal().is_some() || text.is_empty() || text == symbol => label + &symbol,
        None => {
            let quoted = text.replace('\\', "\\\\").replace('"', "\\\"");
            format!("{label}{symbol}{separator}\"{}\"", escape_controls(&quoted))
        }
    }
}

pub fn is_empty_rule(tree: &Tree, index: usize) -> bool {
    let node = &tree.nodes[index];
    node.symbol.nonterminal().is_some() && node.span.is_empty() && !tree.has_children(index)
}

fn write_line(out: &mut dyn Write, rails: &[bool], caption: &str) -> Result<()> {
    if rails.len() > MAX_INDENT {
        return writeln!(out, "[depth {}] {caption}", rails.len());
    }
    if let Some((&has_more, ancestors)) = rails.split_last() {
        for &rail in ancestors {
            out.write_all(if rail { "│   " } else { "    " }.as_bytes())?;
        }
        out.write_all(if has_more { "├── " } else { "└── " }.as_bytes())?;
    }
    writeln!(out, "{caption}")
}
