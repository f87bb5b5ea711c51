//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use rustc_hash::FxHashMap;

use crate::grammar::RuleId;

/// Visits each component that `roots` can reach, after all the components that it has edges to.
/// The cost is that of the part reached, whatever the size of the graph.
pub fn for_each_component<Edges: Iterator<Item = RuleId>>(
    roots: impl IntoIterator<Item = RuleId>,
    edges: impl Fn(RuleId) -> Edges,
    mut visit: impl FnMut(&[RuleId]),
) {
    const FINISHED: u32 = u32::MAX;
    // A node's place on `open`, which serves as its number in the order of discovery.
    let mut places = FxHashMap::<RuleId, u32>::default();
    let mut open = Vec::new();
    let mut path: Vec<Frame<Edges>> = Vec::new();

    for root in roots {
        let mut next = Some(root);
        loop {
            if let Some(node) = next {
                if let Some(&place) = places.get(&node) {
                    lower(&mut path, place);
                } else {
                    let place = open.len() as u32;
                    places.insert(node, place);
                    open.push(node);
                    path.push(Frame { place, lowest: place, edges: edges(node) });
                }
            } else if let Some(Frame { place, lowest, .. }) = path.pop() {
                if lowest == place {
                    visit(&open[place as usize..]);
                    places.extend(open.drain(place as usize..).map(|member| (member, FINISHED)));
                } else {
                    lower(&mut path, lowest);
                }
            }
            let Some(frame) = path.last_mut() else { break };
            next = frame.edges.next();
        }
    }
}

struct Frame<Edges> {
    place: u32,
    lowest: u32,
    edges: Edges,
}

fn lower<Edges>(path: &mut [Frame<Edges>], place: u32) {
    if let Some(frame) = path.last_mut() {
        frame.lowest = frame.lowest.min(place);
    }
}
