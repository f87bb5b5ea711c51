//! The page that `llgram report` writes and an editor shows beside the file.
//!
//! The body holds no script, style or handler, so it runs under a strict content security policy, and it
//! is readable without the script. Wherever the page omits something for size, it says how much.

mod findings;
mod markup;
mod parses;
mod railroad;
mod sets;
mod steps;
mod table;
mod tree;

pub use findings::Finding;
pub use parses::{Input, Origin};

use super::{Listing, ParseTable, sets_and_table};
use crate::common::english::{counted, number};
use crate::common::{Cancellation, parallel};
use crate::document::Document;
use markup::{Markup, escape};

pub const STYLE: &str = concat!(
    include_str!("style/base.css"),
    include_str!("style/findings.css"),
    include_str!("style/tables.css"),
    include_str!("style/drawings.css"),
    include_str!("style/parses.css"),
    include_str!("style/steps.css"),
    include_str!("style/media.css")
);
/// Defines `llgramView.mount`, which makes a body interactive.
pub const SCRIPT: &str = include_str!("page.js");

/// What the page shows beyond the grammar itself.
pub struct Page<'a> {
    pub document: &'a Document,
    pub host: Host<'a>,
    /// Runs on another thread while the other sections are rendered.
    pub diagnose: &'a (dyn Fn() -> Diagnosis + Sync),
    /// What was read: the start rule, the number of rules and the terminals.
    pub summary: Option<String>,
    /// Whether another reading of the file could give another verdict.
    pub is_in_doubt: bool,
    pub inputs: Vec<Input>,
}

pub struct Diagnosis {
    pub findings: Vec<Finding>,
    /// The number of findings left out.
    pub omitted: usize,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host<'a> {
    /// A standalone file. `title` names the grammar.
    Browser { title: &'a str },
    /// An editor's panel. Elements give their source range in `data-source`.
    Editor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ll,
    Conflicts(usize),
    /// No conflicts, and this many other errors.
    Errors(usize),
}

/// An id, a title and the content.
type Section = (&'static str, &'static str, String);

impl Page<'_> {
    /// A whole document for a browser, or just the body for an editor.
    pub fn render(&self, cancellation: &Cancellation) -> String {
        let body = self.body(cancellation);
        let Host::Browser { title } = self.host else { return body };
        let title = escape(title);
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
{body}
<script>
{SCRIPT}llgramView.mount(document.body);
</script>
</body>
</html>
"#
        )
    }

    fn body(&self, cancellation: &Cancellation) -> String {
        let listing = Listing::as_declared(self.document, cancellation);
        let markup = Markup::new(&listing, self.host == Host::Editor);
        let ((mut sections, notices), Diagnosis { findings, omitted, verdict }) =
            parallel::join(|| self.sections(&markup, cancellation), self.diagnose);
        if !findings.is_empty() {
            sections.insert(0, ("findings", "Findings", findings::render(&markup, &findings, omitted)));
        }

        let links: String =
            sections.iter().map(|(id, title, _)| format!(r##"<a href="#{id}">{title}</a>"##)).collect();
        let switch = match self.host {
            Host::Browser { .. } => {
                r#"<button type="button" class="theme" aria-label="Light or dark" title="Light or dark">◐</button>"#
            }
            Host::Editor => "",
        };
        let section = |(id, title, content): &Section| {
            format!("<section id=\"{id}\"><h2>{title}</h2>\n{content}</section>\n")
        };
        format!(
            "<div class=\"llgram{}\"{}>{}\n<nav aria-label=\"Sections\">{links}{switch}</nav>\n<main>{}{}</main></div>",
            if markup.is_large() { " large" } else { "" },
            markup.folded_sets(),
            self.header(&listing, verdict),
            notices.iter().map(|notice| format!(r#"<p class="notice">{notice}</p>"#)).collect::<String>(),
            sections.iter().map(section).collect::<String>(),
        )
    }

    /// The sections about the grammar itself, and the notices on what they leave out.
    fn sections(&self, markup: &Markup<'_>, cancellation: &Cancellation) -> (Vec<Section>, Vec<String>) {
        let (listing, mut sections) = (markup.listing, Vec::new());
        if listing.rules.is_empty() || cancellation.is_cancelled() {
            return Default::default();
        }
        let (sets, table) = sets_and_table(listing, cancellation);
        let notices = self.notices(markup, &table);
        // In an editor the text is next to the page.
        if self.host != Host::Editor {
            sections.push(("grammar", "Grammar", steps::source(markup)));
        }
        if let Some(rewrites) = steps::rewrites(markup, cancellation) {
            sections.push(("rewrites", "Rewrites", rewrites));
        }
        sections.extend([
            ("sets", "Sets", sets::of_rules(markup, &sets) + &steps::rounds(markup, cancellation)),
            ("productions", "Productions", sets::of_productions(markup, &sets)),
            ("table", "Parse table", table::render(markup, &table)),
            ("diagrams", "Diagrams", railroad::render(markup, &table)),
            ("parses", "Parses", parses::render(markup, &table, &self.inputs, cancellation)),
        ]);
        (sections, notices)
    }

    fn header(&self, listing: &Listing<'_>, verdict: Verdict) -> String {
        let grammar = listing.grammar;
        let k = grammar.directives.lookahead_label();
        let (class, verdict) = match verdict {
            Verdict::Errors(count) => ("bad", format!("✗ {}", counted(count, "error"))),
            _ if listing.rules.is_empty() => ("bad", "No rules".into()),
            Verdict::Conflicts(count) => ("bad", format!("✗ Not LL({k}): {}", counted(count, "conflict"))),
            Verdict::Ll if grammar.directives.preferences.is_empty() => ("good", format!("✓ LL({k})")),
            Verdict::Ll => ("good", format!("✓ LL({k}) with %prefer")),
        };
        let title = match self.host {
            Host::Browser { title } => escape(title),
            Host::Editor => "Grammar".into(),
        };
        let doubt = if self.is_in_doubt { ", if the reading notes guess right" } else { "" };
        let summary = self.summary.as_deref().map_or("0 rules".into(), findings::prose);
        format!(
            r#"<header><h1>{title}</h1><p class="verdict {class}">{verdict}{doubt}</p><p class="summary">{summary}</p></header>"#
        )
    }

    fn notices(&self, markup: &Markup<'_>, table: &ParseTable<'_>) -> Vec<String> {
        let (k, total) = (self.document.grammar().directives.lookahead, markup.listing.productions.len());
        let fallback = (table.k < k).then(|| {
            format!("The sets and the table for {k} tokens are too large to list, so those for one token are shown.")
        });
        let cut = (markup.shown_productions < total).then(|| {
            format!(
                "This page shows the first {} of {} productions, and the rules that they complete. \
                 <code>llgram sets</code> and <code>llgram table</code> print them all.",
                number(markup.shown_productions),
                number(total)
            )
        });
        let adaptive = markup.listing.grammar.directives.is_adaptive.then(|| "The sets and the table are for one token. Where that leaves several productions, the parser looks further ahead.".into());
        fallback.into_iter().chain(adaptive).chain(cut).collect()
    }
}
