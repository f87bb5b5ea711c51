//! Places the nodes of a tree, with subtrees as close as their contours allow (Reingold and Tilford,
//! "Tidier Drawings of Trees", 1981).

pub struct TreeLayout {
    pub parents: Vec<Option<usize>>,
    /// The horizontal centre of each node.
    pub centres: Vec<usize>,
    pub width: usize,
}

impl TreeLayout {
    /// `nodes` are in preorder, each as its depth and its width with the gap around it.
    pub fn new(nodes: &[(usize, usize)]) -> Self {
        let parents = parents(nodes);
        let (centres, width) = centres(nodes, &parents);
        Self { parents, centres, width }
    }
}

fn parents(nodes: &[(usize, usize)]) -> Vec<Option<usize>> {
    let mut path = Vec::new();
    let parent = |(index, &(depth, _)): (usize, &(usize, usize))| {
        path.truncate(depth);
        let parent = path.last().copied();
        path.push(index);
        parent
    };
    nodes.iter().enumerate().map(parent).collect()
}

/// The horizontal centre of each node, and the width of the whole.
fn centres(nodes: &[(usize, usize)], parents: &[Option<usize>]) -> (Vec<usize>, usize) {
    // Bottom-up, in reverse preorder: place each finished subtree to the left of its later siblings.
    // Positions are relative to the last sibling.
    let mut contours_below = vec![Contour::new(); nodes.len()];
    let (mut positions, mut middles_below) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    let mut whole = Contour::new();
    for index in (0..nodes.len()).rev() {
        let half = nodes[index].1 as isize / 2;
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
