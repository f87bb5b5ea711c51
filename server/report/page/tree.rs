//! Draws a parse tree as SVG.

use unicode_width::UnicodeWidthStr;

use super::markup::escape;
use crate::grammar::Symbol;
use crate::report::Listing;
use crate::report::listing::Piece;
use crate::report::tree_layout::TreeLayout;

/// A symbol as a drawing shows it.
pub struct Label {
    pub text: String,
    pub class: &'static str,
}

pub struct TreeNode {
    pub label: Label,
    pub depth: usize,
    /// More classes and attributes, each after a space.
    pub class: &'static str,
    pub attributes: String,
}

impl Label {
    pub fn of(listing: &Listing<'_>, symbol: Symbol) -> Self {
        let class = match symbol {
            Symbol::Terminal(_) => "terminal",
            Symbol::Nonterminal(rule) if listing.grammar.is_named(rule) => "rule",
            Symbol::Nonterminal(_) => "rule helper",
        };
        Self { text: listing.text(&Piece::from(symbol)).into(), class }
    }

    /// A label that is no symbol, such as `ε` or `…`.
    pub fn filler(text: impl Into<String>) -> Self {
        Self { text: text.into(), class: "filler" }
    }

    /// The width of its box in pixels. A character of the page's monospace font is 0.6 of its 13 pixels.
    pub fn width(&self) -> usize {
        (self.text.width() * 8 + 16).max(Self::HEIGHT)
    }

    pub const HEIGHT: usize = 24;

    /// The box and the text around a centre. Terminals are round and rules are square.
    pub fn draw(&self, x: usize, y: usize) -> String {
        let (width, height) = (self.width(), Self::HEIGHT);
        let radius = if self.class == "terminal" { height / 2 } else { 3 };
        format!(
            r#"<rect x="{}" y="{}" width="{width}" height="{height}" rx="{radius}"/><text x="{x}" y="{y}">{}</text>"#,
            x - width / 2,
            y - height / 2,
            escape(&self.text)
        )
    }
}

impl TreeNode {
    pub fn new(label: Label, depth: usize) -> Self {
        Self { label, depth, class: "", attributes: String::new() }
    }
}

const LEVEL_HEIGHT: usize = 46;
const GAP: usize = 8;

/// `nodes` are in preorder, and there is at least one. Each becomes a group, with the edge to its parent.
pub fn draw(nodes: &[TreeNode]) -> String {
    let boxes: Vec<_> = nodes.iter().map(|node| (node.depth, node.label.width() + GAP)).collect();
    let TreeLayout { parents, centres, width } = TreeLayout::new(&boxes);
    let middle = |depth: usize| GAP / 2 + Label::HEIGHT / 2 + depth * LEVEL_HEIGHT;
    let height = middle(nodes.iter().map(|node| node.depth).max().unwrap_or(0)) + middle(0);
    let mut svg = format!(
        r#"<svg class="tree" role="img" aria-label="Parse tree" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    for ((node, parent), &x) in nodes.iter().zip(&parents).zip(&centres) {
        let (y, half) = (middle(node.depth), Label::HEIGHT / 2);
        let edge = parent.map(|parent| {
            format!(r#"<path d="M{} {}L{x} {}"/>"#, centres[parent], y - LEVEL_HEIGHT + half, y - half)
        });
        let TreeNode { label, class, attributes, .. } = node;
        svg += &format!(
            r#"<g class="{}{class}"{attributes}>{}{}</g>"#,
            label.class,
            edge.unwrap_or_default(),
            label.draw(x, y)
        );
    }
    svg + "</svg>"
}
