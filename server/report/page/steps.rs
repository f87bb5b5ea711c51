//! The page's worked solutions: the grammar as typed, its rewrites, and the rounds that compute the sets.

use super::findings::prose;
use super::markup::{Markup, escape};
use crate::common::Cancellation;
use crate::common::english::counted;
use crate::report::export::blocks::{Block, Field};
use crate::report::export::steps;
use crate::report::listing::Phrase;
use crate::report::{Rounds, rewrite_steps};

/// A larger grammar would make the page slow to write, and nobody would read its steps there.
const MAX_PRODUCTIONS: usize = 200;

pub fn source(markup: &Markup<'_>) -> String {
    let text = markup.listing.document.text();
    let html = render(markup, steps::source(&text));
    match text.lines().count() {
        ..=40 => html,
        lines => folded(&counted(lines, "line"), &html),
    }
}

/// `None` if the grammar needs no rewrite.
pub fn rewrites(markup: &Markup<'_>, cancellation: &Cancellation) -> Option<String> {
    let (document, listing) = (markup.listing.document, markup.listing);
    if listing.analysis.is_ll1(listing.grammar) {
        return None;
    }
    if listing.productions.len() > MAX_PRODUCTIONS {
        return Some(
            r#"<p class="lead">For a grammar of this size, <code>llgram fix --steps</code> shows them.</p>"#
                .into(),
        );
    }
    let all = rewrite_steps(document, cancellation);
    let result = all.last()?.text.as_deref()?;
    let lead = r#"<p class="lead">What <code>llgram fix</code> makes of it. The other sections are about the grammar as typed.</p>"#;
    let details =
        folded(&counted(all.len(), "step"), &render(markup, steps::of_rewrite(&document.text(), &all)));
    Some(format!("{lead}{}{details}", render(markup, steps::source(result))))
}

pub fn rounds(markup: &Markup<'_>, cancellation: &Cancellation) -> String {
    if markup.listing.productions.len() > MAX_PRODUCTIONS {
        return r#"<p class="lead"><code>llgram sets --steps</code> shows the sets round by round.</p>"#
            .into();
    }
    let rounds = Rounds::new(markup.listing, cancellation);
    folded("Round by round", &render(markup, steps::of_rounds(markup.listing, &rounds)))
}

fn folded(summary: &str, content: &str) -> String {
    format!(r#"<details class="steps"><summary>{summary}</summary>{content}</details>"#)
}

fn render(markup: &Markup<'_>, blocks: Vec<Block<'_>>) -> String {
    let lines = |phrases: &[Phrase], separator| {
        phrases.iter().map(|phrase| markup.phrase(phrase)).collect::<Vec<_>>().join(separator)
    };
    let field = |field: &Field| match field {
        Field::Lines(phrases) => lines(phrases, "<br>"),
        Field::Sets(sets) => sets.iter().map(|(_, members)| markup.phrase(&members.concat())).collect(),
    };
    let block = |block: Block| match block {
        Block::Heading(_, text) => format!("<h3>{}</h3>", prose(&text)),
        Block::Paragraph(text) => format!("<p>{}</p>", prose(&text)),
        Block::Code(text) | Block::Tree { outline: text, .. } => {
            format!(r#"<pre tabindex="0">{}</pre>"#, escape(&text))
        }
        Block::Note(phrases) | Block::Derivation(phrases) => format!("<p>{}</p>", lines(&phrases, "<br>")),
        Block::Sheet(sheet) => {
            let header: Vec<_> = sheet.header.iter().map(field).collect();
            let cells = |row: Vec<Field>| {
                row.iter().map(|cell| format!("<td>{}</td>", field(cell))).collect::<String>()
            };
            let rows: Vec<_> = sheet.rows.map(|row| format!("<tr>{}</tr>", cells(row))).collect();
            markup.table("rounds", &Vec::from_iter(header.iter().map(String::as_str)), &rows)
        }
    };
    blocks.into_iter().map(block).collect()
}
