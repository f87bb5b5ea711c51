//! The formatter. It changes white space between tokens, and nothing else.
//!
//! ```text
//! E->T E'                       E  -> T E'
//! E' -> + T E' |     becomes    E' -> + T E'
//!   ε                               | ε
//! ```
//!
//! [`spacing`] decides which tokens touch and which start a line, [`columns`] what lines up between
//! items, and [`lines`] where each token stands. White space can matter to the lexer and to the guesses,
//! so the result is read again, and an item that would read differently is left as it was.

mod columns;
mod lines;
mod spacing;

use super::encoding::is_binary;
use super::foreign::{Foreign, SAMPLE_LENGTH};
use super::outline::outline;
use super::spelling::{is_line_end, is_space};
use super::tree::read;
use super::{Item, ItemKind, SyntaxTree, TextEdit, TokenKind};
use columns::Columns;
use spacing::Piece;

pub const DEFAULT_WIDTH: usize = 100;

/// An indentation that [`wrap`] replaces. It is not empty, so that the line still reads as a continuation.
pub const UNPLACED: &str = " ";

/// The edits that lay a file out in lines of at most `width` columns, where it can be broken.
pub fn format(tree: &SyntaxTree, width: usize) -> Vec<TextEdit> {
    let layouts: Vec<_> = tree.items().map(|item| spacing::pieces(item, tree.dialect().notation)).collect();
    let columns = columns::of_items(tree, &layouts, width);
    let mut layouts = lay_out(tree, layouts, columns, width);
    columns::align_comments(&mut layouts, width);
    checked_edits(tree, &layouts)
}

/// For new text in a file that is not formatted. In the items that `is_new` picks, breaks the lines that are
/// too long, and indents them and the [`UNPLACED`] ones. All other white space stays as it is.
pub fn wrap(tree: &SyntaxTree, width: usize, is_new: &dyn Fn(&Item) -> bool) -> Vec<TextEdit> {
    let pieces = |item| spacing::keep_as_written(item, spacing::pieces(item, tree.dialect().notation));
    let layouts: Vec<_> =
        tree.items().map(|item| if is_new(&item) { pieces(item) } else { Vec::new() }).collect();
    let columns = vec![Columns::default(); layouts.len()];
    checked_edits(tree, &lay_out(tree, layouts, columns, width))
}

fn checked_edits(tree: &SyntaxTree, layouts: &[Vec<Piece>]) -> Vec<TextEdit> {
    let text = tree.text();
    if !is_grammar(&text) {
        return Vec::new();
    }
    let line_end = first_line_end(&text).unwrap_or("\n");
    let mut edits = Vec::new();
    for (item, pieces) in tree.items().zip(layouts) {
        edits.extend(edits_of(&item, pieces, line_end).map(|edit| {
            TextEdit::replace(item.start + edit.range.start..item.start + edit.range.end, edit.text)
        }));
    }
    for edit in &mut edits {
        // Two line ends must not become one CRLF.
        let next = if edit.text.is_empty() { &text[edit.range.end..] } else { &edit.text };
        if text[..edit.range.start].ends_with('\r') && next.starts_with('\n') {
            edit.text.insert(0, '\r');
        }
    }
    // The dialect is chosen from several items at once, so checking each of them is not enough.
    let is_safe = |result: String| is_grammar(&result) && reads_the_same(tree, &SyntaxTree::parse(&result));
    if !edits.is_empty() && !is_safe(TextEdit::apply_all(&edits, &text)) {
        edits.clear();
    }
    edits
}

fn is_grammar(text: &str) -> bool {
    let sample = &text[..text.floor_char_boundary(SAMPLE_LENGTH)];
    Foreign::recognise(sample).is_none() && !is_binary(sample)
}

/// The pieces of each item in their new places. An item that stays as it is has none.
fn lay_out(
    tree: &SyntaxTree,
    mut layouts: Vec<Vec<Piece>>,
    columns: Vec<Columns>,
    width: usize,
) -> Vec<Vec<Piece>> {
    let mut starts_line = true;
    for ((item, pieces), columns) in tree.items().zip(&mut layouts).zip(columns) {
        let unplaced = std::mem::take(pieces);
        if starts_line
            && !unplaced.is_empty()
            && item.errors.is_empty()
            && !matches!(item.kind, ItemKind::Stray { .. })
            && let Some(placed) = lines::place(unplaced, columns, width)
            && survives(tree, &item, &edits_of(&item, &placed, "\n").collect::<Vec<_>>())
        {
            *pieces = placed;
        }
        starts_line = !pieces.is_empty() || item.text.ends_with(is_line_end);
    }
    layouts
}

/// With offsets in the item.
fn edits_of(item: &Item, pieces: &[Piece], line_end: &str) -> impl Iterator<Item = TextEdit> {
    pieces.iter().filter_map(move |piece| {
        let old = &item.text[piece.gap];
        if piece.kept_width.is_some() {
            return None;
        }
        let indentation = if piece.keeps_gap { old.rsplit(is_line_end).next()? } else { "" };
        let new = first_line_end(old).unwrap_or(line_end).repeat(piece.breaks)
            + indentation
            + &" ".repeat(piece.spaces);
        (old != new).then(|| TextEdit::minimal(piece.gap.start as usize, old, &new))
    })
}

fn first_line_end(text: &str) -> Option<&'static str> {
    let rest = &text[text.find(is_line_end)?..];
    ["\r\n", "\r", "\n"].into_iter().find(|line_end| rest.starts_with(line_end))
}

/// Whether an item reads the same after its edits.
fn survives(tree: &SyntaxTree, item: &Item, edits: &[TextEdit]) -> bool {
    if edits.is_empty() || item.kind == ItemKind::Trivia {
        return true;
    }
    let text = TextEdit::apply_all(edits, &item.text);
    let first = outline(&text, tree.dialect()).into_iter().next();
    first.is_some_and(|draft| is_same_item(item, &read(draft, tree.dialect(), &tree.reading, item.evidence)))
}

fn reads_the_same(old: &SyntaxTree, new: &SyntaxTree) -> bool {
    let is_blank = |item: &Item| words(item).next().is_none();
    let mut new_items = new.items().filter(|item| !is_blank(item));
    old.dialect() == new.dialect()
        && old.default_start() == new.default_start()
        && old
            .items()
            .filter(|item| !is_blank(item))
            .all(|old| new_items.next().is_some_and(|new| is_same_item(&old, &new)))
        && new_items.next().is_none()
}

fn is_same_item(old: &Item, new: &Item) -> bool {
    let guesses = |item: &Item| item.guesses.iter().map(|guess| guess.kind).collect::<Vec<_>>();
    words(old).eq(words(new)) && guesses(old) == guesses(new) && old.errors.len() == new.errors.len()
}

fn words(item: &Item) -> impl Iterator<Item = (TokenKind, &str)> {
    let visible = item.tokens.iter().filter(|token| !spacing::is_white_space(token.kind));
    visible.map(|token| (token.kind, item.text[token.span].trim_end_matches(is_space)))
}
