//! Draws a parse tree as SVG, with each subtree in a band of its own.

use unicode_width::UnicodeWidthStr;

use super::markup::escape;
use crate::grammar::Symbol;
use crate::report::Listing;
use crate::report::listing::Piece;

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
            Symbol::Rule(rule) if listing.grammar.is_named(rule) => "rule",
            Symbol::Rule(_) => "rule helper",
        };
        Self { text: listing.text(&Piece::from(symbol)).into(), class }
    }

    /// Stands where there is no symbol to show.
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

const LEVEL: usize = 46;
const GAP: usize = 8;

/// `nodes` are in preorder, and there is at least one. Each becomes a group, with the edge to its parent.
pub fn draw(nodes: &[TreeNode]) -> String {
    let parents = parents(nodes);
    let (centres, width) = centres(nodes, &parents);
    let middle = |depth: usize| GAP / 2 + Label::HEIGHT / 2 + depth * LEVEL;
    let height = middle(nodes.iter().map(|node| node.depth).max().unwrap_or(0)) + middle(0);
    let mut svg = format!(
        r#"<svg class="tree" role="img" aria-label="Parse tree" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    for ((node, parent), &x) in nodes.iter().zip(&parents).zip(&centres) {
        let (y, half) = (middle(node.depth), Label::HEIGHT / 2);
        let edge = parent.map(|parent| {
            format!(r#"<path d="M{} {}L{x} {}"/>"#, centres[parent], y - LEVEL + half, y - half)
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

fn parents(nodes: &[TreeNode]) -> Vec<Option<usize>> {
    let mut path = Vec::new();
    let parent = |(index, node): (usize, &TreeNode)| {
        path.truncate(node.depth);
        let parent = path.last().copied();
        path.push(index);
        parent
    };
    nodes.iter().enumerate().map(parent).collect()
}

/// The horizontal centre of each node, and the width of the whole.
fn centres(nodes: &[TreeNode], parents: &[Option<usize>]) -> (Vec<usize>, usize) {
    let own_width = |index: usize| nodes[index].label.width() + GAP;
    let mut children_widths = vec![0; nodes.len()];
    for index in (0..nodes.len()).rev() {
        if let Some(parent) = parents[index] {
            children_widths[parent] += own_width(index).max(children_widths[index]);
        }
    }
    let band_width = |index: usize| own_width(index).max(children_widths[index]);

    let (mut lefts, mut next_lefts) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    for (index, &parent) in parents.iter().enumerate() {
        if let Some(parent) = parent {
            lefts[index] = next_lefts[parent];
            next_lefts[parent] += band_width(index);
        }
        next_lefts[index] = lefts[index] + (band_width(index) - children_widths[index]) / 2;
    }

    // A parent stands midway between its outer children, as far as its band allows.
    let mut centres = vec![0; nodes.len()];
    let mut outer_children: Vec<Option<(usize, usize)>> = vec![None; nodes.len()];
    for index in (0..nodes.len()).rev() {
        let (left, right, half) = (lefts[index], lefts[index] + band_width(index), own_width(index) / 2);
        let (first, last) = outer_children[index].unwrap_or((left, right));
        centres[index] = first.midpoint(last).clamp(left + half, right - half);
        if let Some(parent) = parents[index] {
            outer_children[parent].get_or_insert((0, centres[index])).0 = centres[index];
        }
    }
    (centres, band_width(0))
}
