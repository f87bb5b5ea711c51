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
    // A node's index in `stack`, which serves as its discovery number.
    let mut indices = FxHashMap::<RuleId, u32>::default();
    let mut stack = Vec::new();
    let mut path: Vec<Frame<Edges>> = Vec::new();

    for root in roots {
        let mut next = Some(root);
        loop {
            if let Some(node) = next {
                if let Some(&index) = indices.get(&node) {
                    lower_link(&mut path, index);
                } else {
                    let index = stack.len() as u32;
                    indices.insert(node, index);
                    stack.push(node);
                    path.push(Frame { index, low_link: index, edges: edges(node) });
                }
            } else if let Some(Frame { index, low_link, .. }) = path.pop() {
                if low_link == index {
                    visit(&stack[index as usize..]);
                    indices.extend(stack.drain(index as usize..).map(|member| (member, FINISHED)));
                } else {
                    lower_link(&mut path, low_link);
                }
            }
            let Some(frame) = path.last_mut() else { break };
            next = frame.edges.next();
        }
    }
}

struct Frame<Edges> {
    index: u32,
    low_link: u32,
    edges: Edges,
}

fn lower_link<Edges>(path: &mut [Frame<Edges>], index: u32) {
    if let Some(frame) = path.last_mut() {
        frame.low_link = frame.low_link.min(index);
    }
}
