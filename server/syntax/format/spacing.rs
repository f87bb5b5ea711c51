//! Decides, before any column is known, which tokens touch, which stand apart and which start a line.
//!
//! The author's line breaks stay, except after a head, an arrow, a bar or an opening bracket.

use unicode_width::UnicodeWidthStr;

use crate::syntax::spelling::{is_line_end, is_space};
use crate::syntax::{ItemRef, Notation, Span, TokenKind};

/// A token that is not white space, and the white space before it. Each item ends in a piece of the
/// kind [`TokenKind::Newline`], which has a gap but no text.
#[derive(Clone, Copy)]
pub struct Piece {
    pub kind: TokenKind,
    /// The width of its last line.
    pub width: usize,
    /// A comment of several lines.
    pub is_tall: bool,
    /// The white space as it was.
    pub gap: Span,
    pub breaks: usize,
    pub spaces: usize,
    /// The gap's last line stays as it was.
    pub keeps_gap: bool,
    /// If the whole gap stays as it was, the width of its last line.
    pub kept_width: Option<usize>,
    /// A line may start here without changing how it reads.
    pub may_break: bool,
    /// Where it starts, once it is placed.
    pub column: usize,
}

pub fn is_white_space(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Space | TokenKind::Newline)
}

pub fn pieces(item: ItemRef<'_>, notation: Notation) -> Vec<Piece> {
    let (mut pieces, words) = as_written(item);
    let end = pieces.len() - 1;
    let is_ebnf_rule = notation == Notation::Ebnf && item.rule().is_some();
    let first_arrow = pieces.iter().position(|piece| piece.kind == TokenKind::Arrow);
    for index in 1..end {
        let (previous, piece) = (pieces[index - 1], pieces[index]);
        let next = pieces[index + 1];
        let is_last_on_line = index + 1 < end && next.breaks > 0 && !next.kind.is_trivia();
        // In EBNF, `#` is empty only with a bar or the like after it on its line.
        let may_break = match piece.kind {
            TokenKind::Bar => !(is_ebnf_rule && words[index - 1] == "#") && previous.kind != TokenKind::Label,
            _ if previous.kind == TokenKind::Field => false,
            TokenKind::Name | TokenKind::Literal | TokenKind::Open(_) => {
                let is_number = |word: &str| word.starts_with(|first: char| first.is_ascii_digit());
                let word = words[index + usize::from(matches!(piece.kind, TokenKind::Open(_)))];
                is_ebnf_rule && !is_opener(previous.kind) && !previous.kind.is_trivia() && !is_number(word)
            }
            _ => false,
        };
        let breaks = match piece.kind {
            _ if previous.kind.is_comment() || piece.kind.is_trivia() => piece.breaks,
            _ if Some(index) == first_arrow => 0,
            TokenKind::Bar if may_break && is_last_on_line => piece.breaks.max(1),
            TokenKind::Bar | TokenKind::Arrow | TokenKind::Close(_) | TokenKind::Terminator => piece.breaks,
            TokenKind::Operator => 0,
            _ if is_opener(previous.kind) => 0,
            _ => piece.breaks,
        };
        let is_apart = match piece.kind {
            _ if previous.kind.is_trivia() || piece.kind.is_trivia() => true,
            _ if is_separator(previous.kind) || is_separator(piece.kind) => true,
            TokenKind::Operator | TokenKind::Comma => false,
            _ if previous.kind == TokenKind::Field => false,
            _ if is_ebnf_rule && !matches!(previous.kind, TokenKind::Open(_)) => true,
            _ => !piece.gap.is_empty() || previous.kind == TokenKind::Directive,
        };
        // Two words with a zero-width space between them have a note, which a real space would silence.
        let is_invisible = &item.text[piece.gap] == "\u{200b}"
            && (previous.kind, piece.kind) == (TokenKind::Name, TokenKind::Name);
        let keeps_gap = is_invisible || piece.is_tall && breaks > 0;
        let spaces = usize::from(is_apart && !keeps_gap);
        pieces[index] = Piece { breaks, spaces, keeps_gap, may_break: may_break && !is_invisible, ..piece };
    }
    if is_ebnf_rule {
        match_padding(&mut pieces);
    }
    // The item above has ended its line, so one break here is a blank line.
    pieces[0].breaks = usize::from(item.start > 0 && end > 0 && pieces[0].breaks > 0);
    pieces[0].keeps_gap = pieces[0].is_tall;
    pieces[end].breaks = usize::from(end > 0);
    pieces
}

/// Undoes the decisions of [`pieces`], except where a line may break and where one is unplaced.
pub fn keep_as_written(item: ItemRef<'_>, mut pieces: Vec<Piece>) -> Vec<Piece> {
    const TAB: &str = "    ";
    let last = pieces.len() - 1;
    for (index, (piece, written)) in pieces.iter_mut().zip(as_written(item).0).enumerate() {
        let line = item.text[piece.gap].rsplit(is_line_end).next().unwrap_or_default();
        let is_unplaced = written.breaks > 0 && line == super::UNPLACED && index > 0 && index < last;
        let width = line.replace('\t', TAB).width();
        *piece = Piece {
            breaks: written.breaks,
            spaces: width,
            kept_width: (!is_unplaced).then_some(width),
            ..*piece
        };
    }
    pieces
}

fn as_written(item: ItemRef<'_>) -> (Vec<Piece>, Vec<&str>) {
    const BYTE_ORDER_MARK: &str = "\u{feff}";
    let text = &*item.item.text;
    let mut done =
        if item.start == 0 && text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let (mut pieces, mut words, mut breaks) = (Vec::new(), Vec::new(), 0);
    let mut add = |kind, span: Span, breaks: usize| {
        let word = text[span].trim_end_matches(is_space);
        pieces.push(Piece {
            kind,
            width: word.rsplit(is_line_end).next().map_or(0, UnicodeWidthStr::width),
            is_tall: word.contains(is_line_end),
            gap: Span::new(done, span.start as usize),
            breaks: breaks.min(2),
            spaces: 0,
            keeps_gap: false,
            kept_width: None,
            may_break: false,
            column: 0,
        });
        words.push(word);
        done = span.start as usize + word.len();
    };
    for token in &item.tokens {
        match token.kind {
            TokenKind::Space => {}
            TokenKind::Newline => breaks += 1,
            kind => add(kind, token.span, std::mem::take(&mut breaks)),
        }
    }
    add(TokenKind::Newline, Span::new(text.len(), text.len()), breaks);
    (pieces, words)
}

/// `(a | b)` and `( a | b )` are both fine, and the opening bracket decides.
fn match_padding(pieces: &mut [Piece]) {
    let mut open = Vec::new();
    for index in 1..pieces.len() {
        let previous = pieces[index - 1].kind;
        match pieces[index].kind {
            TokenKind::Open(_) => open.push(index),
            TokenKind::Close(_) => {
                let padding = open.pop().map_or(1, |opening| pieces[opening + 1].spaces);
                let needs_space = previous.is_trivia() || is_separator(previous);
                pieces[index].spaces = padding.max(usize::from(needs_space));
            }
            _ => {}
        }
    }
}

fn is_opener(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Arrow | TokenKind::Bar | TokenKind::Open(_))
}

fn is_separator(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Arrow | TokenKind::Bar | TokenKind::Terminator)
}
