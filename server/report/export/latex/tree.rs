//! Draws a parse tree in LaTeX's own `picture` environment, which needs no package.

use super::escape;
use super::phrase::Typesetter;
use crate::report::listing::Piece;
use crate::report::tree_layout::TreeLayout;

/// A character of the typewriter font is this many units wide.
const CHARACTER: usize = 8;
const LEVEL: usize = 44;
/// From the centre of a label to the end of an edge.
const CLEARANCE: usize = 10;
/// Each edge takes memory in TeX, since it is drawn as dots.
const MAX_NODES: usize = 250;

/// `None` if the tree does not fit a page that has `characters` in a line, even in the smallest font.
pub fn draw(typesetter: &Typesetter<'_>, nodes: &[(usize, Piece)], characters: usize) -> Option<String> {
    if nodes.len() > MAX_NODES {
        return None;
    }
    let width =
        |piece: &Piece| CHARACTER * (1 + escape::width(&typesetter.listing.text(piece), piece.is_code()));
    let TreeLayout { parents, centres, width } =
        TreeLayout::new(&Vec::from_iter(nodes.iter().map(|(depth, piece)| (*depth, width(piece)))));
    let height = nodes.iter().map(|&(depth, _)| depth).max()? * LEVEL + 2 * CLEARANCE;
    // A page is about 1.4 times as high as it is wide. The sizes are in points.
    let available = characters * CHARACTER * 8;
    let fits =
        |&(_, points): &(&str, usize)| width * points <= available && height * points * 10 <= available * 13;
    let (size, _) = [("footnotesize", 8), ("scriptsize", 7), ("tiny", 5)].into_iter().find(fits)?;

    let unit = format!(r"\settowidth{{\unitlength}}{{\texttt{{x}}}}\divide\unitlength by {CHARACTER}");
    let mut picture = format!("\\{size}{unit}\n\\begin{{picture}}({width},{height})\n");
    for ((&(depth, ref piece), parent), &x) in nodes.iter().zip(parents).zip(&centres) {
        let y = height - CLEARANCE - depth * LEVEL;
        picture += &format!("\\put({x},{y}){{\\makebox(0,0){{\\strut {}}}}}\n", typesetter.piece(piece));
        let Some(from) = parent.map(|parent| centres[parent]) else { continue };
        let (top, bottom) = (y + LEVEL - CLEARANCE, y + CLEARANCE);
        picture += &match from == x {
            true => format!("\\put({x},{bottom}){{\\line(0,1){{{}}}}}\n", top - bottom),
            false => format!(
                "\\qbezier({from},{top})({:.1},{})({x},{bottom})\n",
                (from + x) as f64 / 2.0,
                top.midpoint(bottom)
            ),
        };
    }
    Some(picture + r"\end{picture}")
}

/// A line for each node, after one upright rule for each ancestor. The rules move closer in a deep tree.
pub fn outline(
    typesetter: &Typesetter<'_>,
    nodes: &[(usize, Piece)],
    characters: usize,
) -> impl Iterator<Item = String> {
    // A character is about four points wide, and the labels keep half of the line.
    let room = 2 * characters;
    let deepest = nodes.iter().map(|&(depth, _)| depth).max().unwrap_or(0);
    let step = (room / deepest.max(1)).clamp(2, 10);
    let rule = format!(r"\hbox to {step}pt{{\strut\vrule width.2pt\hss}}");
    nodes.iter().map(move |(depth, piece)| {
        let indent = room.min(depth * step);
        let level = if depth * step > room { format!("({depth})~") } else { String::new() };
        format!(r"\hbox to {indent}pt{{\cleaders{rule}\hfil}}{level}{}", typesetter.piece(piece))
    })
}
