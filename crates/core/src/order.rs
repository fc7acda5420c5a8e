//! Depth-first search without recursion, since a chain of dependencies can be of any length.

#[derive(Clone, Copy)]
enum Mark {
    New,
    /// On the current path, at this depth.
    Open(usize),
    Done,
}

/// The nodes that `roots` reach, each before those that it depends on.
///
/// `on_cycle` gets the nodes of each cycle that an edge closes; that edge runs from the last of
/// them to the first.
pub fn dependents_first(
    edges: &[Vec<usize>],
    roots: impl IntoIterator<Item = usize>,
    mut on_cycle: impl FnMut(&[usize]),
) -> Vec<usize> {
    let mut marks = vec![Mark::New; edges.len()];
    let mut unfollowed: Vec<_> = edges.iter().map(|targets| targets.iter()).collect();
    let (mut path, mut finished) = (Vec::new(), Vec::new());
    for root in roots {
        let mut next = Some(root);
        loop {
            match next.map(|node| (node, marks[node])) {
                Some((node, Mark::New)) => {
                    marks[node] = Mark::Open(path.len());
                    path.push(node);
                }
                Some((_, Mark::Open(depth))) => on_cycle(&path[depth..]),
                Some((_, Mark::Done)) => {}
                None => finished.extend(path.pop().inspect(|node| marks[*node] = Mark::Done)),
            }
            let Some(current) = path.last() else { break };
            next = unfollowed[*current].next().copied();
        }
    }
    finished.reverse();
    finished
}
