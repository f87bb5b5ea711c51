//! The page's parse table: a grid if it is small enough to read, and otherwise a list of the filled cells.

use super::markup::{Markup, class_of, escape};
use crate::analysis::lookahead::Word;
use crate::report::ParseTable;
use crate::report::listing::{Mark, Piece};
use crate::report::table::{Entry, Row};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Productions,
    Numbers,
}

pub fn render(markup: &Markup<'_>, table: &ParseTable<'_>) -> String {
    const MAX_CELLS: usize = 6_000;
    const MAX_COLUMNS: usize = 80;
    const MAX_COLUMNS_OF_PRODUCTIONS: usize = 12;
    let columns = table.columns.len();
    let is_grid = columns <= MAX_COLUMNS && table.rows.len() * columns <= MAX_CELLS && !markup.is_large();
    let html = match is_grid {
        true if columns <= MAX_COLUMNS_OF_PRODUCTIONS || table.has_context_rows() => {
            grid(markup, table, Detail::Productions)
        }
        true => grid(markup, table, Detail::Numbers),
        false => sparse(markup, table),
    };
    let marks = Mark::ALL.map(|mark| (markup.piece(&Piece::Mark(mark)), mark.meaning()));
    let used = marks.iter().filter(|(sign, _)| html.contains(sign));
    let legend: String = used.map(|(sign, meaning)| format!(" <span>{sign} {meaning}</span>")).collect();
    let lead = match is_grid {
        true => "The production to take for each rule and lookahead. An empty cell is a syntax error.",
        false => "Only the filled cells are listed, with equal cells of a row together.",
    };
    format!(r#"<p class="lead">{lead}{legend}</p>{html}{}"#, contexts(markup, table))
}

/// A grid of numbers to show beside a parse, if the table is small enough for that.
pub fn small_grid(markup: &Markup<'_>, table: &ParseTable<'_>) -> Option<String> {
    (table.rows.len() <= 20 && table.columns.len() <= 16).then(|| grid(markup, table, Detail::Numbers))
}

fn grid(markup: &Markup<'_>, table: &ParseTable<'_>, detail: Detail) -> String {
    const MAX_HORIZONTAL_HEADINGS: usize = 16;
    let heading = |word: &Word| {
        let phrase = Piece::word(word);
        // Only names are rotated, since a rotated `<` looks like another symbol.
        let is_name =
            |piece| markup.listing.text(piece).chars().filter(|letter| letter.is_alphabetic()).count() > 2;
        let is_rotated = table.columns.len() > MAX_HORIZONTAL_HEADINGS
            && detail == Detail::Numbers
            && phrase.iter().all(is_name);
        format!(
            r#"<th scope="col"{}>{}</th>"#,
            if is_rotated { r#" class="turned""# } else { "" },
            markup.phrase(&phrase)
        )
    };
    let header: String = table.columns.iter().map(heading).collect();
    let line = |row: &Row| {
        let cells: String =
            table.dense_cells(row).iter().map(|entries| cell(markup, table, row, entries, detail)).collect();
        format!("<tr><th scope=\"row\">{}</th>{cells}</tr>\n", markup.linked_phrase(&[row.label()]))
    };
    format!(
        r#"<div class="grid{}" tabindex="0" role="region" aria-label="Parse table"><table><thead><tr><td></td>{header}</tr></thead><tbody>{}</tbody></table></div>"#,
        if detail == Detail::Numbers { " numbers" } else { "" },
        table.rows.iter().map(line).collect::<String>()
    )
}

fn sparse(markup: &Markup<'_>, table: &ParseTable<'_>) -> String {
    let mut lines = Vec::new();
    for row in table.rows.iter().filter(|row| markup.shows(row.rule)) {
        let label = markup.linked_phrase(&[row.label()]);
        for group in table.cell_groups(row) {
            // Three or more overlapping productions are given by number, to keep the page small.
            let detail = if group.entries.len() > 2 { Detail::Numbers } else { Detail::Productions };
            let (words, cell) = (markup.set(&group.words), cell(markup, table, row, &group.entries, detail));
            lines.push(format!(r#"<tr><th scope="row">{label}</th><td>{words}</td>{cell}</tr>"#));
        }
    }
    markup.table("sparse", &["Rule", "Lookahead", "Production"], &lines)
}

fn cell(markup: &Markup<'_>, table: &ParseTable<'_>, row: &Row, entries: &[Entry], detail: Detail) -> String {
    let entry = |&(production, mark): &Entry| {
        let sign = mark.map(|mark| markup.piece(&Piece::Mark(mark))).unwrap_or_default();
        let phrase = table.production(row, production);
        let link = |content: &str| markup.production_link(row.rule, production, content);
        let content = match detail {
            Detail::Productions if markup.is_large() => {
                return format!("<div>{sign}{}</div>", link(&markup.phrase(&phrase)));
            }
            Detail::Numbers if markup.is_large() => return format!("{sign}{} ", link("")),
            // In a narrow window, page.js hides the left-hand side, and then the right-hand side too.
            Detail::Productions => {
                let (left, right) = phrase.split_at(2);
                let (left, right) = (markup.phrase(left), markup.phrase(right));
                format!(r#"<span class="lhs">{left} </span><span class="rhs">{right}</span>"#)
            }
            Detail::Numbers => String::new(),
        };
        let words: Vec<_> = phrase.iter().take(24).map(|piece| markup.listing.text(piece)).collect();
        format!(r#"<div title="{}">{sign}{}</div>"#, escape(&words.join(" ")), link(&content))
    };
    let worst = entries.iter().filter_map(|&(_, mark)| mark).min();
    let class = worst.map(|mark| format!(r#" class="{}""#, class_of(mark)));
    format!("<td{}>{}</td>", class.unwrap_or_default(), entries.iter().map(entry).collect::<String>())
}

fn contexts(markup: &Markup<'_>, table: &ParseTable<'_>) -> String {
    let line = |row: &Row| {
        let (_, follow) = row.local_follow.as_ref().filter(|_| markup.shows(row.rule))?;
        Some(format!(
            r#"<tr><th scope="row">{}</th><td>{}</td></tr>"#,
            markup.piece(&row.label()),
            markup.set(follow)
        ))
    };
    let lines: Vec<_> = table.rows.iter().filter_map(line).collect();
    markup.table("contexts", &["Context", "Followed by"], &lines)
}
