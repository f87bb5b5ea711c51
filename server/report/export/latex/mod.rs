//! Blocks as LaTeX to paste into a document. Only a table longer than a page needs a package, `longtable`.

mod escape;
mod tree;

use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use super::blocks::{Block, Field, Sheet, SheetKind};
use crate::report::listing::{Mark, Phrase, Piece};
use crate::report::{Listing, backticks};
use escape::{CHARACTER_MACRO, code_line, escaped};

/// For the `article` class, in a footnote-sized typewriter font.
pub(super) const CHARACTERS_IN_A_LINE: usize = 81;
const LINES_ON_A_PAGE: usize = 48;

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
                write_sheet(out, listing, sheet, characters)?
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
    match block {
        Block::Heading(0, text) => writeln!(out, r"{{\LARGE\bfseries {}\par}}", escaped(&text)),
        Block::Heading(level, text) => {
            writeln!(out, "\n\\{}section*{{{}}}", "sub".repeat(level - 1), message(&text))
        }
        Block::Paragraph(text) => writeln!(out, "\n{}\n", message(&text)),
        Block::Code(text) => write_lines(out, r"\ttfamily", text.lines().map(code_line)),
        Block::Sheet(sheet) => write_sheet(out, listing, sheet, characters),
        Block::Note(lines) => {
            writeln!(out, "{CENTRED}\n{}\n\\end{{center}}", phrase_texts(listing, &lines).join("\\qquad\n"))
        }
        Block::Derivation(forms) => {
            let arrows =
                std::iter::once(r"\phantom{$\Rightarrow$}").chain(std::iter::repeat(r"$\Rightarrow$"));
            write_lines(
                out,
                "",
                arrows.zip(phrase_texts(listing, &forms)).map(|(arrow, form)| format!(r"{arrow}\ {form}")),
            )
        }
        Block::Tree { nodes, outline } => match tree::draw(listing, &nodes, characters) {
            Some(picture) => writeln!(out, "\\begin{{center}}{picture}\n\\end{{center}}"),
            None => {
                let ascii = outline.replace(['│', '├'], "|").replace('└', "+").replace('─', "-");
                write_block(out, listing, Block::Code(ascii), characters)
            }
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

fn write_sheet(
    out: &mut dyn Write,
    listing: &Listing<'_>,
    mut sheet: Sheet<'_>,
    characters: usize,
) -> Result<()> {
    const ROWS_MEASURED: usize = 5_000;
    let first_rows: Vec<_> = sheet.rows.by_ref().take(ROWS_MEASURED).collect();
    let is_long =
        first_rows.iter().map(|row| estimated_height(listing, row)).sum::<usize>() > LINES_ON_A_PAGE;
    let environment = if is_long { "longtable" } else { "tabular" };
    let is_grid = sheet.kind == SheetKind::Grid;
    let longest = |column: usize| {
        let rows = first_rows.iter().chain([&sheet.header]);
        rows.flat_map(|row| line_lengths(listing, &row[column])).max().unwrap_or(0)
    };
    let lengths: Vec<_> = (0..sheet.header.len()).map(longest).collect();
    let mut columns =
        if is_grid { vec!["l|".to_owned(); lengths.len()] } else { fitted_columns(&lengths, characters) };
    if sheet.kind == SheetKind::Trace {
        for column in columns[..2].iter_mut().filter(|column| *column == "l") {
            *column = "r".into();
        }
    }
    let row_text = |row: &[Field]| {
        let text = |(field, column): (&Field, &String)| field_text(listing, field, column.starts_with('p'));
        row.iter().zip(&columns).map(text).collect::<Vec<_>>().join(" & ") + r" \tabularnewline"
    };

    writeln!(out, "{CENTRED}")?;
    if is_long {
        writeln!(out, r"% Needs \usepackage{{longtable}}.")?;
    }
    writeln!(out, r"\begin{{{environment}}}{{{}{}}}", if is_grid { "|" } else { "" }, columns.concat())?;
    writeln!(out, "\\hline\n{} \\hline{}", row_text(&sheet.header), if is_long { r"\endhead" } else { "" })?;
    let is_ruled = matches!(sheet.kind, SheetKind::Grid | SheetKind::List);
    for row in first_rows.into_iter().chain(sheet.rows) {
        writeln!(out, "{}{}", row_text(&row), if is_ruled { r" \hline" } else { "" })?;
    }
    writeln!(out, r"{}\end{{{environment}}}", if is_ruled { "" } else { "\\hline\n" })?;
    writeln!(out, r"\end{{center}}")
}

/// Narrow columns keep their natural width. The others wrap, and share the remaining width equally.
fn fitted_columns(lengths: &[usize], characters: usize) -> Vec<String> {
    let available = characters - 2 * lengths.len();
    let fits = |&limit: &usize| lengths.iter().map(|&length| length.min(limit)).sum::<usize>() <= available;
    let limit = (1..=available).rev().find(fits).unwrap_or(1);
    let paragraph = format!(r"p{{{:.2}\linewidth}}", limit as f64 / characters as f64);
    lengths.iter().map(|&length| if length <= limit { "l".into() } else { paragraph.clone() }).collect()
}

fn estimated_height(listing: &Listing<'_>, row: &[Field]) -> usize {
    let wrapped = |length: usize| length.div_ceil(CHARACTERS_IN_A_LINE / 3);
    row.iter().map(|field| line_lengths(listing, field).into_iter().map(wrapped).sum()).max().unwrap_or(1)
}

fn line_lengths(listing: &Listing<'_>, field: &Field) -> Vec<usize> {
    let length = |phrase: &Phrase| phrase.iter().map(|piece| 1 + listing.text(piece).width()).sum::<usize>();
    let set_length = |(before, members): &(Phrase, Vec<Phrase>)| {
        length(before) + members.iter().map(|member| 1 + length(member)).sum::<usize>() + "{}".len()
    };
    match field {
        Field::Lines(lines) => lines.iter().map(length).collect(),
        Field::Sets(sets) => sets.iter().map(set_length).collect(),
    }
}

fn field_text(listing: &Listing<'_>, field: &Field, is_paragraph: bool) -> String {
    let set_text = |(before, members): &(Phrase, Vec<Phrase>)| {
        format!(
            r"{} $\{{$\,{}\,$\}}$",
            phrase_text(listing, before),
            phrase_texts(listing, members).join(", ")
        )
        .trim_start()
        .to_owned()
    };
    let lines = match field {
        Field::Lines(phrases) => phrase_texts(listing, phrases),
        Field::Sets(sets) => sets.iter().map(set_text).collect(),
    };
    match lines.len() {
        _ if is_paragraph => format!(r"\raggedright {}", lines.join(r"\par ")),
        0 | 1 => lines.concat(),
        _ => format!(r"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{}\end{{tabular}}", lines.join(r"\\ ")),
    }
}

fn phrase_texts(listing: &Listing<'_>, phrases: &[Phrase]) -> Vec<String> {
    phrases.iter().map(|phrase| phrase_text(listing, phrase)).collect()
}

fn phrase_text(listing: &Listing<'_>, phrase: &[Piece]) -> String {
    phrase.iter().map(|piece| piece_text(listing, piece)).collect::<Vec<_>>().join(" ")
}

fn piece_text(listing: &Listing<'_>, piece: &Piece) -> String {
    match *piece {
        Piece::Rule(..) => format!(r"\textit{{{}}}", escaped(&listing.text(piece)).replace('\'', "$'$")),
        Piece::Terminal(_) | Piece::Code(_) => code(&listing.text(piece)),
        Piece::Set(name, rule) => format!("{name}({})", piece_text(listing, &Piece::Rule(rule, None))),
        Piece::Message(ref text) => message(text),
        Piece::Mark(Mark::Conflict) => r"\textbf{!}".into(),
        Piece::Mark(Mark::Preferred) => r"$\surd$".into(),
        Piece::Mark(Mark::Later) => r"$\gg$".into(),
        Piece::Mark(Mark::Overruled) => r"$\times$".into(),
        Piece::Empty | Piece::Arrow | Piece::Prose(_) => escaped(&listing.text(piece)),
    }
}

fn message(text: &str) -> String {
    backticks::convert(text, escaped, code)
}

fn code(text: &str) -> String {
    format!(r"\texttt{{{}}}", escaped(text))
}
