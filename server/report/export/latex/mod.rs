//! Blocks as LaTeX to paste into a document. Only a table longer than a page needs a package, `longtable`.

mod escape;
mod phrase;
mod sheet;
mod tree;

use std::io::{Result, Write};

use super::blocks::{Block, SheetKind};
use crate::report::Listing;
pub use escape::unprintable;
use escape::{CHARACTER_MACRO, code_line, escaped};
use phrase::Typesetter;
pub(super) use sheet::grid_width;

/// For the `article` class, in a footnote-sized typewriter font.
pub(super) const CHARACTERS_IN_A_LINE: usize = 81;

const CENTRED: &str = r"\begin{center}\footnotesize\setlength{\tabcolsep}{3pt}";

/// A line has room for this many `characters`.
pub(super) fn write(
    out: &mut dyn Write,
    listing: &Listing<'_>,
    blocks: Vec<Block<'_>>,
    characters: usize,
) -> Result<()> {
    let grammar = listing.grammar;
    let terminals = grammar.terminals().map(|terminal| grammar.terminal_label(terminal));
    let mut labels = terminals.chain(listing.named_rules().map(|rule| grammar.rule_label(rule)));
    let mut has_macro = labels.any(|label| escaped(&label).contains(r"\llgramchar"));
    if has_macro {
        writeln!(out, "{CHARACTER_MACRO}")?;
    }
    for block in blocks {
        let mut text = Vec::new();
        match block {
            // Only a trace holds text that is not from the grammar. Other sheets can be huge, and are streamed.
            Block::Sheet(sheet) if sheet.kind != SheetKind::Trace => {
                sheet::write(out, listing, sheet, characters)?
            }
            block => write_block(&mut text, listing, block, characters)?,
        }
        if !has_macro && String::from_utf8_lossy(&text).contains(r"\llgramchar") {
            writeln!(out, "{CHARACTER_MACRO}")?;
            has_macro = true;
        }
        out.write_all(&text)?;
    }
    Ok(())
}

fn write_block(
    out: &mut dyn Write,
    listing: &Listing<'_>,
    block: Block<'_>,
    characters: usize,
) -> Result<()> {
    let typesetter = Typesetter { listing, max_unbroken: Some(characters / 2) };
    match block {
        Block::Heading(0, text) => writeln!(out, r"{{\LARGE\bfseries {}\par}}", escaped(&text)),
        Block::Heading(level, text) => {
            writeln!(out, "\n\\{}section*{{{}}}", "sub".repeat(level - 1), typesetter.message(&text))
        }
        Block::Paragraph(text) => writeln!(out, "\n{}\n", typesetter.message(&text)),
        Block::Code(text) => write_lines(out, r"\ttfamily", text.lines().map(code_line)),
        Block::Sheet(sheet) => sheet::write(out, listing, sheet, characters),
        Block::Note(lines) => {
            writeln!(out, "{CENTRED}\n{}\n\\end{{center}}", typesetter.phrases(&lines).join("\\qquad\n"))
        }
        Block::Derivation(forms) => {
            let arrows =
                std::iter::once(r"\phantom{$\Rightarrow$}").chain(std::iter::repeat(r"$\Rightarrow$"));
            write_lines(
                out,
                "",
                arrows.zip(typesetter.phrases(&forms)).map(|(arrow, form)| format!(r"{arrow}\ {form}")),
            )
        }
        Block::Tree { nodes, .. } => match tree::draw(&typesetter, &nodes, characters) {
            Some(picture) => writeln!(out, "\\begin{{center}}{picture}\n\\end{{center}}"),
            None => write_lines(out, "", tree::outline(&typesetter, &nodes, characters)),
        },
    }
}

/// Each line is a paragraph, so that a page can break between two. A line that is too long hangs.
fn write_lines(out: &mut dyn Write, font: &str, lines: impl Iterator<Item = String>) -> Result<()> {
    writeln!(out, r"\begin{{flushleft}}\small{font}\setlength{{\parskip}}{{0pt}}")?;
    for line in lines {
        writeln!(out, r"\mbox{{}}\hangindent2em\relax {line}\par")?;
    }
    writeln!(out, r"\end{{flushleft}}")
}
