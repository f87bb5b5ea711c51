//! Places the pieces of one item: breaks what is too long, and indents each line.
//!
//! A choice, be it a rule or a group, stands on one line or has a line for each alternative. A break
//! can call for more, so placing is repeated until it adds none: formatting again then changes nothing.

use super::columns::Columns;
use super::spacing::Piece;
use crate::syntax::TokenKind;

/// Two or three are usual.
const MAX_ROUNDS: usize = 12;

/// `None` if the layout does not converge.
pub fn place(mut pieces: Vec<Piece>, columns: Columns, width: usize) -> Option<Vec<Piece>> {
    for _ in 0..MAX_ROUNDS {
        let extents = extents(&pieces);
        pad_spread_groups(&mut pieces, &extents);
        let measure = Measure::of(&pieces);
        let mut placer = Placer {
            pieces: pieces.clone(),
            extents,
            measure,
            columns,
            width,
            choices: Vec::new(),
            column: 0,
        };
        for index in 0..pieces.len() - 1 {
            placer.place(index);
        }
        if pieces.iter().zip(&placer.pieces).all(|(piece, placed)| piece.breaks == placed.breaks) {
            return Some(placer.pieces);
        }
        for (piece, placed) in pieces.iter_mut().zip(placer.pieces) {
            (piece.breaks, piece.kept_width) = (placed.breaks, placed.kept_width);
        }
    }
    None
}

/// What a piece opens: a group for a bracket, the rule for its first arrow, else just itself.
#[derive(Clone, Copy)]
struct Extent {
    last: usize,
    has_bar: bool,
    is_broken: bool,
}

/// The indentation of the choice that contains a piece.
#[derive(Clone, Copy, Default)]
struct ChoiceIndent {
    bar_column: usize,
    content_column: usize,
    is_spread: bool,
}

struct Placer {
    pieces: Vec<Piece>,
    extents: Vec<Extent>,
    measure: Measure,
    columns: Columns,
    width: usize,
    choices: Vec<ChoiceIndent>,
    /// The end of the last piece.
    column: usize,
}

impl Placer {
    fn place(&mut self, index: usize) {
        if self.pieces[index].breaks == 0 && self.needs_break(index) {
            (self.pieces[index].breaks, self.pieces[index].kept_width) = (1, None);
        }
        let piece = self.pieces[index];
        let (start, least) =
            if piece.breaks > 0 { (0, 0) } else { (self.column, self.column + piece.spaces) };
        let follows_label = index > 0 && self.pieces[index - 1].kind == TokenKind::Label;
        let column = match piece.kind {
            _ if piece.kept_width.is_some() => start + piece.kept_width.unwrap_or(0),
            _ if piece.keeps_gap => start,
            _ if piece.breaks > 0 || follows_label => least.max(self.indentation(index)),
            TokenKind::Head if index == 0 => self.columns.head,
            TokenKind::Arrow | TokenKind::Pattern | TokenKind::Literal if self.choices.is_empty() => {
                least.max(self.columns.definition)
            }
            _ => least,
        };
        (self.pieces[index].column, self.pieces[index].spaces) = (column, column - start);
        self.column = if piece.is_tall { piece.width } else { column + piece.width };
        match piece.kind {
            TokenKind::Arrow if self.choices.is_empty() => self.open_choice(index),
            TokenKind::Open(_) => self.open_choice(index),
            TokenKind::Close(_) => drop(self.choices.pop()),
            _ => {}
        }
    }

    fn open_choice(&mut self, index: usize) {
        let extent = self.extents[index];
        let is_spread = extent.has_bar && (extent.is_broken || !self.fits(index, self.pieces[index].column));
        // The cap keeps the output linear, however far to the right a choice opens.
        let bar_column = self.column.saturating_sub(1).min(self.width);
        let content_column = bar_column + 1 + self.pieces[index + 1].spaces;
        self.choices.push(ChoiceIndent { bar_column, content_column, is_spread });
    }

    fn needs_break(&self, index: usize) -> bool {
        let piece = self.pieces[index];
        let Some(choice) = self.choices.last().filter(|_| piece.may_break) else { return false };
        if piece.kind == TokenKind::Bar {
            // A comment after a bar at the end of a line is about the alternative before the bar.
            let has_comment = self.pieces[index + 1].kind.is_comment()
                && self.pieces[index + 1].breaks == 0
                && index + 3 < self.pieces.len()
                && self.pieces[index + 2].breaks > 0
                && !matches!(self.pieces[index + 2].kind, TokenKind::Bar | TokenKind::Terminator);
            return choice.is_spread && !has_comment;
        }
        let column = self.column + piece.spaces;
        let is_cramped = self.extents[index].is_broken && column > self.width / 2;
        column > choice.content_column && (is_cramped || !self.fits(index, column))
    }

    /// Whether the first line of a piece's extent fits, with the pieces that cannot be separated from its end.
    fn fits(&self, index: usize, column: usize) -> bool {
        column + self.measure.first_line(&self.pieces, index, self.extents[index].last) <= self.width
    }

    fn indentation(&self, index: usize) -> usize {
        // A comment stands where the piece below it will.
        let code = self.pieces[self.measure.next_code[index]];
        let Some(choice) = self.choices.last() else {
            return match code.kind {
                TokenKind::Head if !self.pieces[index].kind.is_comment() => self.columns.head,
                TokenKind::Arrow => self.columns.definition,
                _ => 0,
            };
        };
        match code.kind {
            TokenKind::Label => 0,
            TokenKind::Arrow => (choice.bar_column + 1).saturating_sub(code.width),
            TokenKind::Bar | TokenKind::Close(_) | TokenKind::Terminator => choice.bar_column,
            _ => choice.content_column,
        }
    }
}

/// Sums and look-ups that make each question about width take constant time.
struct Measure {
    /// Where each piece would end, if the item were one line.
    ends: Vec<usize>,
    /// For each piece, the last that is sure to be on its line.
    unbreakable_end: Vec<usize>,
    /// For each piece, the last on its line that is not a trailing comment.
    line_end: Vec<usize>,
    /// For each piece, the first from there on that is no comment.
    next_code: Vec<usize>,
}

impl Measure {
    fn of(pieces: &[Piece]) -> Self {
        let add = |end: &mut usize, piece: &Piece| {
            *end += piece.spaces + piece.width;
            Some(*end)
        };
        let ends = pieces.iter().scan(0, add).collect();
        let [mut unbreakable_end, mut line_end, mut next_code]: [Vec<_>; 3] =
            std::array::from_fn(|_| (0..pieces.len()).collect());
        for index in (0..pieces.len() - 1).rev() {
            let next = pieces[index + 1];
            let is_trailing = next.kind.is_comment() && line_end[index + 1] == index + 1;
            if next.breaks == 0 && !next.is_tall && !is_trailing {
                line_end[index] = line_end[index + 1];
                if !next.may_break && !next.kind.is_comment() {
                    unbreakable_end[index] = unbreakable_end[index + 1];
                }
            }
            if pieces[index].kind.is_comment() {
                next_code[index] = next_code[index + 1];
            }
        }
        Self { ends, unbreakable_end, line_end, next_code }
    }

    fn first_line(&self, pieces: &[Piece], first: usize, last: usize) -> usize {
        let last = self.unbreakable_end[last].min(self.line_end[first]);
        self.ends[last] - self.ends[first] + pieces[first].width
    }
}

fn extents(pieces: &[Piece]) -> Vec<Extent> {
    let mut extents: Vec<_> =
        (0..pieces.len()).map(|last| Extent { last, has_bar: false, is_broken: false }).collect();
    let mut open: Vec<usize> = Vec::new();
    let mut last_break = 0;
    for (index, piece) in pieces.iter().enumerate().take(pieces.len() - 1) {
        if piece.breaks > 0 || piece.is_tall {
            last_break = index;
        }
        if piece.kind.is_trivia() {
            continue;
        }
        for &opening in open.first().into_iter().chain(open.last()) {
            extents[opening] = Extent { last: index, is_broken: last_break > opening, ..extents[opening] };
        }
        match (piece.kind, open.last()) {
            (TokenKind::Open(_), _) | (TokenKind::Arrow, None) => open.push(index),
            (TokenKind::Close(_), _) => drop(open.pop()),
            (TokenKind::Bar | TokenKind::Arrow, Some(&opening)) => extents[opening].has_bar = true,
            _ => {}
        }
    }
    extents
}

/// Puts a space inside the brackets, so that the first alternative lines up with the others.
fn pad_spread_groups(pieces: &mut [Piece], extents: &[Extent]) {
    for (index, extent) in extents.iter().enumerate() {
        if extent.has_bar && extent.is_broken && matches!(pieces[index].kind, TokenKind::Open(_)) {
            for padded in [index + 1, extent.last] {
                let piece = &mut pieces[padded];
                (piece.spaces, piece.kept_width) = (1, piece.kept_width.filter(|&width| width > 0));
            }
        }
    }
}
