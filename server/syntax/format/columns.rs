//! What lines up from one item to the next: arrows, the patterns of `%token`, and trailing comments.

use super::spacing::Piece;
use crate::syntax::{DirectiveKind, Item, SyntaxTree, TokenKind};

/// The minimum columns for the parts of an item. A block of items with no blank line shares them.
#[derive(Clone, Copy, Default)]
pub struct Columns {
    /// The column of a rule's name, after the labels.
    pub head: usize,
    /// The column of a rule's arrow, or of what a token matches.
    pub definition: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Rule,
    Token,
    Other,
}

pub fn of_items(tree: &SyntaxTree, layouts: &[Vec<Piece>], width: usize) -> Vec<Columns> {
    // One long name would push a whole block to the right.
    let is_modest = |columns: &usize| *columns <= width / 3;
    let rows: Vec<_> = tree.items().zip(layouts).map(|(item, pieces)| (row(&item), &pieces[..])).collect();
    let mut columns = Vec::with_capacity(rows.len());
    for block in rows.chunk_by(|above, below| above.0 == below.0 && !follows_blank_line(below.1)) {
        let widest = |kind| {
            // Only the first name of a `%token` line is before its pattern.
            let count = if kind == TokenKind::Name { 1 } else { usize::MAX };
            let pieces = block
                .iter()
                .flat_map(|(_, pieces)| pieces.iter().filter(|piece| piece.kind == kind).take(count));
            let widths = pieces.map(|piece| piece.width);
            widths.filter(is_modest).max().map_or(0, |width| width + 1)
        };
        let head = widest(TokenKind::Label);
        let definition = match block[0].0 {
            Row::Rule => head + widest(TokenKind::Head),
            Row::Token => widest(TokenKind::Directive) + widest(TokenKind::Name),
            Row::Other => 0,
        };
        columns.extend(std::iter::repeat_n(Columns { head, definition }, block.len()));
    }
    columns
}

/// Comments at the ends of neighbouring lines start in one column, if all of them then fit.
pub fn align_comments(layouts: &mut [Vec<Piece>], width: usize) {
    let mut comments = Vec::new();
    let mut line = 0;
    for pieces in layouts {
        line += usize::from(pieces.is_empty());
        let mut pieces = pieces.iter_mut().enumerate().peekable();
        while let Some((index, piece)) = pieces.next() {
            line += piece.breaks + usize::from(piece.is_tall);
            let ends_line = pieces.peek().is_some_and(|(_, next)| next.breaks > 0);
            if piece.kind == TokenKind::Comment
                && index > 0
                && piece.breaks == 0
                && ends_line
                && !piece.is_tall
            {
                comments.push((line, piece));
            }
        }
    }
    for run in comments.chunk_by_mut(|above, below| above.0 + 1 == below.0) {
        let column = run.iter().map(|(_, comment)| comment.column).max().unwrap_or(0);
        if run.iter().all(|(_, comment)| column + comment.width <= width) {
            for (_, comment) in run.iter_mut() {
                comment.spaces += column - comment.column;
            }
        }
    }
}

fn row(item: &Item) -> Row {
    match item.arguments_of(DirectiveKind::Token) {
        [_, matcher] if matcher.kind != TokenKind::Name => Row::Token,
        _ if item.rule().is_some() => Row::Rule,
        _ => Row::Other,
    }
}

fn follows_blank_line(pieces: &[Piece]) -> bool {
    let comments = pieces.iter().take_while(|piece| piece.kind.is_comment()).count();
    pieces[0].breaks > 0 || pieces[..=comments].iter().any(|piece| piece.breaks > 1)
}
