//! The diagnostics of a grammar, each with its source lines and its counterexample.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::markup::{Markup, escape, truncated};
use super::tree::{self, Label, TreeNode};
use crate::analysis::counterexamples::{Ambiguity, Counterexample, Excerpt, Node};
use crate::common::english::counted;
use crate::document::ChoiceSource;
use crate::grammar::{Role, RuleId};
use crate::report::backticks;
use crate::report::listing::Piece;

/// A diagnostic, worded as by `llgram check`. The grammar's symbols are in backticks.
pub struct Finding {
    pub severity: &'static str,
    pub code: &'static str,
    pub message: String,
    /// Source ranges with their labels. The first is the primary one.
    pub places: Vec<(Range<usize>, String)>,
    pub notes: Vec<String>,
    /// The choice that is in conflict, and an input that shows it.
    pub example: Option<(RuleId, Counterexample)>,
}

pub fn render(markup: &Markup<'_>, findings: &[Finding], omitted: usize) -> String {
    let articles: Vec<_> = findings.iter().map(|finding| article(markup, finding)).collect();
    let mut html = markup.batches("findings", &articles);
    if omitted > 0 {
        let more = counted(omitted, "more finding");
        html += &format!(r#"<p class="notice">And {more}; <code>llgram check</code> shows them all.</p>"#);
    }
    html
}

/// Text in which backticks stand around code.
pub fn prose(text: &str) -> String {
    backticks::convert(text, escape, |code| format!("<code>{}</code>", escape(code)))
}

fn article(markup: &Markup<'_>, finding: &Finding) -> String {
    let Finding { severity, code, message, places, notes, example } = finding;
    let source = places.first().map(|(range, _)| markup.source(range)).unwrap_or_default();
    let places: String = places.iter().map(|(range, remark)| source_line(markup, range, remark)).collect();
    let example =
        example.as_ref().map(|(rule, example)| counterexample(markup, *rule, example)).unwrap_or_default();
    let note = |note: &String| {
        let (kind, text) = note.split_once(": ").unwrap_or(("note", note));
        format!(r#"<p class="note"><b>{}</b> {}</p>"#, escape(kind), prose(text))
    };
    format!(
        "<article class=\"finding {severity}\"><h3{source}><span class=\"tag\">{severity}: {code}</span> {}</h3>\
         <ul class=\"places\">{places}</ul>{example}{}</article>\n",
        prose(message),
        notes.iter().map(note).collect::<String>()
    )
}

/// The line on which `range` starts, cut to what is near it.
fn source_line(markup: &Markup<'_>, range: &Range<usize>, remark: &str) -> String {
    const MAX_AROUND: usize = 36;
    const MAX_MARKED: usize = 72;
    let rope = markup.listing.document.rope();
    let line = rope.byte_to_line(range.start);
    let (line_start, line_end) = (rope.line_to_char(line), rope.line_to_char(line + 1));
    let start = rope.byte_to_char(range.start);
    let end = rope.byte_to_char(range.end).min(line_end).min(start + MAX_MARKED);
    let (from, to) = (start.saturating_sub(MAX_AROUND).max(line_start), (end + MAX_AROUND).min(line_end));
    let text = |range: Range<usize>| escape(&rope.slice(range).to_string().replace(['\r', '\n'], ""));
    let ellipsis = |is_cut| if is_cut { "…" } else { "" };
    format!(
        "<li{}><small>line {}</small><code>{}{}<mark>{}</mark>{}{}</code><span>{}</span></li>",
        markup.source(range),
        line + 1,
        ellipsis(from > line_start),
        text(from..start).trim_start(),
        text(start..end),
        text(end..to).trim_end(),
        ellipsis(to + 2 < line_end),
        prose(remark)
    )
}

fn counterexample(markup: &Markup<'_>, rule: RuleId, example: &Counterexample) -> String {
    let source = markup.listing.document.source(rule);
    let choice = source.choice(markup.listing.document, rule);
    let alternative = |side: usize| alternative(markup, choice, example.productions[side]);
    let sentence = |side: usize| sentence(markup, example, &example.continuations[side]);
    let mut remark = String::from("The parser must decide at the dot");
    if markup.listing.grammar.starts() != [example.start] {
        remark += &format!(", in a sentence of {}", markup.piece(&Piece::Rule(example.start, None)));
    }
    match &example.ambiguity {
        None => format!(
            r#"<p class="lead"><b>Example.</b> {remark}.</p><div class="continuations">{}<span>{}</span>{}<span>{}</span></div>"#,
            sentence(0),
            alternative(0),
            sentence(1),
            alternative(1)
        ),
        Some(ambiguity) => {
            let [one, other] = trees(markup, ambiguity);
            let is_part = ambiguity.before.length > 0 || ambiguity.after.length > 0;
            format!(
                "<p class=\"lead\"><b>Ambiguous.</b> This sentence has two trees{}. {remark}.</p>{}\
                 <div class=\"trees\"><figure>{one}<figcaption>{}</figcaption></figure>\
                 <figure>{other}<figcaption>{}</figcaption></figure></div>",
                if is_part { ", drawn here from where they differ" } else { "" },
                sentence(0),
                alternative(0),
                alternative(1)
            )
        }
    }
}

/// Describes one alternative of a choice, in the user's own text if it has any.
fn alternative(markup: &Markup<'_>, choice: &ChoiceSource, production: usize) -> String {
    let source = &choice.productions[production];
    let text = match (markup.listing.grammar.role(choice.rule), source.is_written) {
        (_, true) if source.symbols.is_empty() => "the empty alternative".into(),
        (_, true) => {
            format!(
                "<code>{}</code>",
                escape(&truncated(&markup.listing.document.slice(source.range.clone())))
            )
        }
        (Role::Optional, false) => "the option left out".into(),
        (Role::Again, false) if production == 0 => "another round".into(),
        (_, false) => "the end of the loop".into(),
    };
    markup.production_link(choice.rule, production, &format!("with {text}"))
}

fn sentence(markup: &Markup<'_>, example: &Counterexample, rest: &Excerpt) -> String {
    const MAX_TOKENS: usize = 32;
    let spell =
        |tokens: &[_]| markup.phrase(&tokens.iter().copied().map(Piece::Terminal).collect::<Vec<_>>());
    let before = &example.prefix.tokens[example.prefix.tokens.len().saturating_sub(MAX_TOKENS)..];
    let after =
        &rest.tokens[example.lookahead.len().min(rest.tokens.len())..rest.tokens.len().min(MAX_TOKENS)];
    format!(
        r#"<p class="sentence">{}{} <b>•</b> <mark>{}</mark> {}{}</p>"#,
        if example.prefix.length > before.len() as u64 { "… " } else { "" },
        spell(before),
        spell(&example.lookahead),
        spell(after),
        if rest.length > rest.tokens.len().min(MAX_TOKENS) as u64 { " …" } else { "" },
    )
}

/// Draws both trees, and highlights each node that has no counterpart over the same tokens in the other.
/// Helper rules are drawn only if the trees would otherwise look the same.
fn trees(markup: &Markup<'_>, ambiguity: &Ambiguity) -> [String; 2] {
    const MAX_NODES: usize = 2_000;
    let grammar = markup.listing.grammar;
    let key = |node: &Node| (node.symbol, node.production, node.span.clone());
    let mut trees = ambiguity.trees.each_ref().map(|tree| tree.without_helpers(grammar));
    if trees[0] == trees[1] {
        trees = ambiguity.trees.each_ref().map(|tree| tree.nodes.clone());
    }
    [0, 1].map(|side| {
        let (ours, theirs) = (&trees[side], trees[1 - side].iter().map(key).collect::<FxHashSet<_>>());
        if ours.len() > MAX_NODES {
            return format!("<p>A tree of {}, too large to draw.</p>", counted(ours.len(), "node"));
        }
        let mut nodes = Vec::new();
        for (index, node) in ours.iter().enumerate() {
            let class = if theirs.contains(&key(node)) { "" } else { " differs" };
            let label = Label::of(markup.listing, node.symbol);
            nodes.push(TreeNode { class, ..TreeNode::new(label, node.depth) });
            let is_leaf = ours.get(index + 1).is_none_or(|next| next.depth <= node.depth);
            if is_leaf && node.symbol.nonterminal().is_some() {
                let filler = Label::filler(if node.span.is_empty() { "ε" } else { "…" });
                nodes.push(TreeNode::new(filler, node.depth + 1));
            }
        }
        // For a conflict in a group, the trees cover only part of the root's production.
        if ours[0].symbol != ambiguity.trees[side].nodes[0].symbol {
            nodes.insert(1, TreeNode::new(Label::filler("…"), 1));
            nodes.push(TreeNode::new(Label::filler("…"), 1));
        }
        format!(r#"<div class="canvas">{}</div>"#, tree::draw(&nodes))
    })
}
