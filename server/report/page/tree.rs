//! Draws a parse tree as SVG, with subtrees as close as their contours allow (Reingold and Tilford,
//! "Tidier Drawings of Trees", 1981).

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
    let parents = parents(nodes);
    let (centres, width) = centres(nodes, &parents);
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
    // Bottom-up, in reverse preorder: place each finished subtree to the left of its later siblings.
    // Positions are relative to the last sibling.
    let mut contours_below = vec![Contour::new(); nodes.len()];
    let (mut positions, mut middles_below) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    let mut whole = Contour::new();
    for index in (0..nodes.len()).rev() {
        let half = (nodes[index].label.width() + GAP) as isize / 2;
        let below = std::mem::take(&mut contours_below[index]).into_iter();
        let centred = below.map(|(left, right)| (left - middles_below[index], right - middles_below[index]));
        let contour: Contour = std::iter::once((-half, half)).chain(centred).collect();
        let Some(parent) = parents[index] else {
            whole = contour;
            break;
        };
        positions[index] = place_left_of(&contour, &mut contours_below[parent]);
        middles_below[parent] = positions[index] / 2;
    }

    // Top-down: turn the relative positions into absolute ones.
    let left = whole.iter().map(|&(left, _)| left).min().unwrap_or(0);
    let right = whole.iter().map(|&(_, right)| right).max().unwrap_or(0);
    let mut centres: Vec<usize> = Vec::new();
    for (&position, parent) in positions.iter().zip(parents) {
        centres.push(match *parent {
            Some(parent) => centres[parent].saturating_add_signed(position - middles_below[parent]),
            None => left.unsigned_abs(),
        });
    }
    (centres, right.abs_diff(left))
}

/// The left and the right edge of each level of a tree or a row of trees, from the top.
type Contour = Vec<(isize, isize)>;

/// Adds `tree` to the left of `row`, as near as it fits, and gives its position there.
fn place_left_of(tree: &Contour, row: &mut Contour) -> isize {
    let position = tree.iter().zip(&*row).map(|(&(_, right), &(left, _))| left - right).min().unwrap_or(0);
    for (level, &(left, right)) in tree.iter().enumerate() {
        match row.get_mut(level) {
            Some(edges) => edges.0 = left + position,
            None => row.push((left + position, right + position)),
        }
    }
    position
}
