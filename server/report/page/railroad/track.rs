//! The geometry of a railroad diagram. Every track starts on the left and ends on the right, at the same height.

use unicode_width::UnicodeWidthStr;

use crate::report::listing::Mark;
use crate::report::page::markup::{class_of, escape};
use crate::report::page::tree::Label;

pub struct Track {
    width: usize,
    /// How far it reaches above and below the line on which it is entered.
    up: usize,
    down: usize,
    shape: Shape,
}

enum Shape {
    /// With the id that it links to.
    Symbol(Label, Option<String>),
    Sequence(Vec<Track>),
    /// A sequence too long for one line. Each part has its distance below the first, as in a choice.
    Lines(Vec<(usize, Track)>),
    Choice(Vec<(usize, Track)>),
    /// With the mark of the branch that repeats.
    Repeat(Box<Track>, Option<Mark>),
    Marked(Mark, Box<Track>),
    /// With a label or an `%as` name above its left end.
    Captioned(String, Box<Track>),
}

/// The radius of a bend.
const BEND: usize = 9;
const GAP: usize = 12;
const BADGE: usize = 16;
const CAPTION_HEIGHT: usize = 14;
const CAPTION_CHARACTER: usize = 7;
const MAX_LINE_WIDTH: usize = 820;

impl Track {
    pub fn symbol(label: Label, target: Option<String>) -> Self {
        let half = Label::HEIGHT / 2;
        Self { width: label.width(), up: half, down: half, shape: Shape::Symbol(label, target) }
    }

    pub fn sequence(tracks: Vec<Self>) -> Self {
        let mut lines = vec![Vec::new()];
        let mut used = 0;
        for track in tracks {
            if used > 0 && used + track.width > MAX_LINE_WIDTH {
                lines.push(Vec::new());
                used = 0;
            }
            used += track.width + GAP;
            let last = lines.len() - 1;
            lines[last].push(track);
        }
        Self::stacked(lines.into_iter().map(Self::line).collect(), 5 * BEND, 2 * BEND, Shape::Lines)
    }

    pub fn choice(branches: Vec<Self>) -> Self {
        Self::stacked(branches, 4 * BEND, BEND, Shape::Choice)
    }

    pub fn repeat(body: Self, mark: Option<Mark>) -> Self {
        let (width, down) = (body.width + 4 * BEND, body.return_depth() + BADGE / 2);
        Self { width, up: body.up, down, shape: Shape::Repeat(Box::new(body), mark) }
    }

    pub fn marked(self, mark: Option<Mark>) -> Self {
        let Some(mark) = mark else { return self };
        let (width, up, down) = (self.width + BADGE + GAP, self.up.max(BADGE / 2), self.down.max(BADGE / 2));
        Self { width, up, down, shape: Shape::Marked(mark, Box::new(self)) }
    }

    pub fn captioned(self, caption: Option<String>) -> Self {
        let Some(caption) = caption else { return self };
        let (width, up) = (self.width.max(CAPTION_CHARACTER * caption.width()), self.up + CAPTION_HEIGHT);
        Self { width, up, down: self.down, shape: Shape::Captioned(caption, Box::new(self)) }
    }

    /// The SVG of a whole rule, between its two end markers. `name` is escaped already.
    pub fn diagram(&self, name: &str) -> String {
        const END: usize = 16;
        let (width, y) = (self.width + 2 * END, self.up.max(BEND) + 2);
        let height = y + self.down.max(BEND) + 2;
        let mut canvas = Canvas::default();
        canvas.rails += &format!("M2 {0}v14M{1} {0}v14", y - 7, width - 2);
        canvas.rail(2, END, y, false);
        self.draw(&mut canvas, END, y, false);
        canvas.rail(width - END, width - 2, y, false);
        let Canvas { rails, conflicts, boxes } = canvas;
        let conflicts = if conflicts.is_empty() {
            conflicts
        } else {
            format!(r#"<path class="conflict" d="{conflicts}"/>"#)
        };
        format!(
            r#"<svg class="railroad" role="group" aria-label="Diagram of {name}" width="{width}" height="{height}" viewBox="0 0 {width} {height}"><path d="{rails}"/>{conflicts}{boxes}</svg>"#
        )
    }

    fn line(tracks: Vec<Self>) -> Self {
        Self {
            width: tracks.iter().map(|track| track.width + GAP).sum::<usize>().saturating_sub(GAP),
            up: tracks.iter().map(|track| track.up).max().unwrap_or(0),
            down: tracks.iter().map(|track| track.down).max().unwrap_or(0),
            shape: Shape::Sequence(tracks),
        }
    }

    /// Tracks below one another, `gap` apart and with `margins` for the rails that join them.
    fn stacked(
        mut tracks: Vec<Self>,
        margins: usize,
        gap: usize,
        shape: fn(Vec<(usize, Self)>) -> Shape,
    ) -> Self {
        if tracks.len() < 2 {
            return tracks.pop().unwrap_or_else(|| Self::line(Vec::new()));
        }
        let (width, up) = (margins + tracks.iter().map(|track| track.width).max().unwrap_or(0), tracks[0].up);
        let (mut placed, mut down) = (Vec::new(), 0);
        for track in tracks {
            let offset = if placed.is_empty() { 0 } else { down + gap + track.up.max(BEND) };
            down = offset + track.down.max(BEND / 2);
            placed.push((offset, track));
        }
        Self { width, up, down, shape: shape(placed) }
    }

    /// How far below this track the rail from its end back to its start runs.
    fn return_depth(&self) -> usize {
        self.down.max(BEND) + BEND + 2
    }

    fn is_conflict(&self) -> bool {
        matches!(self.shape, Shape::Marked(Mark::Conflict, _))
    }

    fn draw(&self, canvas: &mut Canvas, x: usize, y: usize, in_conflict: bool) {
        let right = x + self.width;
        match &self.shape {
            Shape::Symbol(label, target) => {
                let (class, content) = (label.class, label.draw(x + self.width / 2, y));
                canvas.boxes += &match target {
                    Some(id) => format!(r##"<a class="{class}" href="#{id}">{content}</a>"##),
                    None => format!(r#"<g class="{class}">{content}</g>"#),
                };
            }
            Shape::Sequence(tracks) => {
                let mut left = x;
                for track in tracks {
                    track.draw(canvas, left, y, in_conflict);
                    canvas.rail(left + track.width, right.min(left + track.width + GAP), y, in_conflict);
                    left += track.width + GAP;
                }
            }
            Shape::Captioned(caption, track) => {
                canvas.boxes += &format!(
                    r#"<text class="caption" x="{x}" y="{}">{}</text>"#,
                    y - track.up - 4,
                    escape(caption)
                );
                track.draw(canvas, x, y, in_conflict);
                canvas.rail(x + track.width, right, y, in_conflict);
            }
            Shape::Marked(mark, track) => {
                canvas.rail(x, x + BADGE + GAP, y, self.is_conflict());
                canvas.badge(*mark, x + BADGE / 2 + 2, y);
                track.draw(canvas, x + BADGE + GAP, y, self.is_conflict());
            }
            Shape::Choice(branches) => draw_choice(canvas, branches, x, right, y),
            Shape::Lines(lines) => draw_lines(canvas, lines, x, right, y),
            Shape::Repeat(body, mark) => {
                let (bottom, middle) = (y + body.return_depth(), x.midpoint(right));
                canvas.rail(x, x + 2 * BEND, y, false);
                body.draw(canvas, x + 2 * BEND, y, false);
                canvas.rail(right - 2 * BEND, right, y, false);
                *canvas.path(*mark == Some(Mark::Conflict)) += &format!(
                    "M{} {y}{}V{}{}H{}{}V{}{}",
                    right - BEND - 3,
                    bend(Turn::Right, 1, 1),
                    bottom - BEND,
                    bend(Turn::Right, -1, 1),
                    x + BEND + 3,
                    bend(Turn::Right, -1, -1),
                    y + BEND,
                    bend(Turn::Right, 1, -1),
                );
                match mark {
                    Some(mark) => canvas.badge(*mark, middle, bottom),
                    None => canvas.rails += &format!("M{} {}l-6 4l6 4", middle + 3, bottom - 4),
                }
            }
        }
    }
}

fn draw_choice(canvas: &mut Canvas, branches: &[(usize, Track)], x: usize, right: usize, y: usize) {
    let spine_end = y + branches.last().map_or(0, |&(offset, _)| offset) - BEND;
    canvas.rails += &format!("M{x} {y}{}V{spine_end}", bend(Turn::Right, 1, 1));
    canvas.rails += &format!("M{right} {y}{}V{spine_end}", bend(Turn::Left, -1, 1));
    for (offset, branch) in branches {
        let (level, is_conflict) = (y + offset, branch.is_conflict());
        if *offset == 0 {
            canvas.rail(x, x + 2 * BEND, y, is_conflict);
            canvas.rail(right - 2 * BEND, right, y, is_conflict);
        } else {
            let path = canvas.path(is_conflict);
            *path += &format!("M{} {}{}", x + BEND, level - BEND, bend(Turn::Left, 1, 1));
            *path += &format!("M{} {level}{}", right - 2 * BEND, bend(Turn::Left, 1, -1));
        }
        branch.draw(canvas, x + 2 * BEND, level, is_conflict);
        canvas.rail(x + 2 * BEND + branch.width, right - 2 * BEND, level, is_conflict);
    }
}

fn draw_lines(canvas: &mut Canvas, lines: &[(usize, Track)], x: usize, right: usize, y: usize) {
    let left = x + 2 * BEND;
    canvas.rail(x, left, y, false);
    for (index, (offset, line)) in lines.iter().enumerate() {
        line.draw(canvas, left, y + offset, false);
        canvas.rails += &format!("M{} {}", left + line.width, y + offset);
        canvas.rails += &match lines.get(index + 1) {
            Some((next, _)) => format!(
                "{}V{}{}H{left}{}V{}{}",
                bend(Turn::Right, 1, 1),
                y + offset + line.down.max(BEND),
                bend(Turn::Right, -1, 1),
                bend(Turn::Left, -1, 1),
                y + next - BEND,
                bend(Turn::Left, 1, 1)
            ),
            None => format!(
                "H{}{}V{}{}",
                right - 2 * BEND,
                bend(Turn::Left, 1, -1),
                y + BEND,
                bend(Turn::Right, 1, -1)
            ),
        };
    }
}

enum Turn {
    Left,
    Right,
}

/// A quarter circle that ends one radius away in each of these directions.
fn bend(turn: Turn, across: isize, down: isize) -> String {
    let sweep = u8::from(matches!(turn, Turn::Right));
    format!("a{BEND} {BEND} 0 0 {sweep} {} {}", across * BEND as isize, down * BEND as isize)
}

/// All rails of a kind make one path, which keeps a large page light.
#[derive(Default)]
struct Canvas {
    rails: String,
    conflicts: String,
    boxes: String,
}

impl Canvas {
    fn path(&mut self, is_conflict: bool) -> &mut String {
        if is_conflict { &mut self.conflicts } else { &mut self.rails }
    }

    fn rail(&mut self, from: usize, to: usize, y: usize, is_conflict: bool) {
        if from < to {
            *self.path(is_conflict) += &format!("M{from} {y}H{to}");
        }
    }

    fn badge(&mut self, mark: Mark, x: usize, y: usize) {
        self.boxes += &format!(
            r#"<g class="mark {}"><title>{}</title><circle cx="{x}" cy="{y}" r="{}"/><text x="{x}" y="{y}">{}</text></g>"#,
            class_of(mark),
            mark.meaning(),
            BADGE / 2,
            mark.sign()
        );
    }
}
