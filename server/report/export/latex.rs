//! Sheets as LaTeX to paste into a document. Only a table longer than a page needs a package, `longtable`.

use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use super::{Block, Field, Sheet, SheetKind};
use crate::report::Listing;
use crate::report::listing::{Mark, Phrase, Piece};

/// For the `article` class, in a footnote-sized typewriter font.
pub(super) const CHARACTERS_IN_A_LINE: usize = 81;
const LINES_ON_A_PAGE: usize = 48;

/// pdfLaTeX fails on a character that the document has not declared. This macro prints its code point instead.
const CHARACTER_MACRO: &str = r"\providecommand{\llgramchar}[2]{\ifdefined\Umathchar#1\else
  \ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}";

pub(super) fn write(out: &mut dyn Write, listing: &Listing<'_>, blocks: Vec<Block<'_>>) -> Result<()> {
    let grammar = listing.grammar;
    let terminals = grammar.terminals().map(|terminal| grammar.terminal_label(terminal));
    let mut labels = terminals.chain(listing.named_rules().map(|rule| grammar.rule_label(rule)));
    if labels.any(|label| escaped(&label).contains(r"\llgramchar")) {
        writeln!(out, "{CHARACTER_MACRO}")?;
    }
    for block in blocks {
        writeln!(out, r"\begin{{center}}\footnotesize\setlength{{\tabcolsep}}{{3pt}}")?;
        match block {
            Block::Sheet(sheet) => write_sheet(out, listing, sheet)?,
            Block::Note(lines) => writeln!(out, "{}", phrase_texts(listing, &lines).join("\\qquad\n"))?,
        }
        writeln!(out, r"\end{{center}}")?;
    }
    Ok(())
}

fn write_sheet(out: &mut dyn Write, listing: &Listing<'_>, mut sheet: Sheet<'_>) -> Result<()> {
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
    let columns = if is_grid { vec!["l|".to_owned(); lengths.len()] } else { fitted_columns(&lengths) };
    let row_text = |row: &[Field]| {
        let text = |(field, column): (&Field, &String)| field_text(listing, field, column.starts_with('p'));
        row.iter().zip(&columns).map(text).collect::<Vec<_>>().join(" & ") + r" \tabularnewline"
    };

    if is_long {
        writeln!(out, r"% Needs \usepackage{{longtable}}.")?;
    }
    writeln!(out, r"\begin{{{environment}}}{{{}{}}}", if is_grid { "|" } else { "" }, columns.concat())?;
    writeln!(out, "\\hline\n{} \\hline{}", row_text(&sheet.header), if is_long { r"\endhead" } else { "" })?;
    let is_ruled = sheet.kind != SheetKind::Other;
    for row in first_rows.into_iter().chain(sheet.rows) {
        writeln!(out, "{}{}", row_text(&row), if is_ruled { r" \hline" } else { "" })?;
    }
    writeln!(out, r"{}\end{{{environment}}}", if is_ruled { "" } else { "\\hline\n" })
}

/// Narrow columns keep their natural width. The others wrap, and share the remaining width equally.
fn fitted_columns(lengths: &[usize]) -> Vec<String> {
    let available = CHARACTERS_IN_A_LINE - 2 * lengths.len();
    let fits = |&limit: &usize| lengths.iter().map(|&length| length.min(limit)).sum::<usize>() <= available;
    let limit = (1..=available).rev().find(fits).unwrap_or(1);
    let paragraph = format!(r"p{{{:.2}\linewidth}}", limit as f64 / CHARACTERS_IN_A_LINE as f64);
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
    let piece_text = |piece: &Piece| match *piece {
        Piece::Rule(..) => format!(r"\textit{{{}}}", escaped(&listing.text(piece)).replace('\'', "$'$")),
        Piece::Terminal(_) => format!(r"\texttt{{{}}}", escaped(&listing.text(piece))),
        Piece::Mark(Mark::Conflict) => r"\textbf{!}".into(),
        Piece::Mark(Mark::Preferred) => r"$\surd$".into(),
        Piece::Mark(Mark::Overruled) => r"$\times$".into(),
        Piece::Empty | Piece::Arrow | Piece::Prose(_) => escaped(&listing.text(piece)),
    };
    phrase.iter().map(piece_text).collect::<Vec<_>>().join(" ")
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped.push_str(r"\textbackslash{}"),
            '^' => escaped.push_str(r"\textasciicircum{}"),
            '~' => escaped.push_str(r"\textasciitilde{}"),
            '<' => escaped.push_str(r"\textless{}"),
            '>' => escaped.push_str(r"\textgreater{}"),
            '|' => escaped.push_str(r"\textbar{}"),
            // Babel makes it a command in several languages.
            '"' => escaped.push_str(r"\symbol{34}"),
            // These would join the next one in a ligature.
            '-' | ',' | '\'' | '`' | '!' | '?'
                if characters.peek().is_some_and(|next| "-,'`".contains(*next)) =>
            {
                escaped.extend([character, '{', '}']);
            }
            _ if character.is_ascii() => escaped.push(character),
            _ => escaped.push_str(&non_ascii(character)),
        }
    }
    escaped
}

fn non_ascii(character: char) -> String {
    const MATH: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa \
        λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta \
        Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega → to ← leftarrow ↔ leftrightarrow ⇒ Rightarrow \
        ⇔ Leftrightarrow ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists ∈ in ∪ cup ∩ cap ≤ leq ≥ geq ≠ neq ≡ equiv \
        × times ÷ div · cdot − mathord- ⊤ top ⊥ bot ⊢ vdash ⊣ dashv ∅ emptyset ⟨ langle ⟩ rangle … ldots";
    /// LaTeX knows these, but its default font encoding lacks them.
    const ONLY_IN_T1: &str = "«»‹›‚„ÐðÞþĐđŊŋĄąĘęĮįŲųǪǫ˛";
    let mut from_character = MATH.split(' ').skip_while(|word| !word.starts_with(character));
    match from_character.nth(1) {
        Some(name) => format!(r"$\{name}$"),
        None if ONLY_IN_T1.contains(character) => format!(r"{{\fontencoding{{T1}}\selectfont {character}}}"),
        None => format!(r"\llgramchar{{{character}}}{{{:04X}}}", u32::from(character)),
    }
}
