//! What is known of one release as the root of an install. It is small whatever the solution's
//! size, so that dependents can build on it.

use std::rc::Rc;

use super::claims::Claims;
use super::graph::{Graph, NodeId, ReleaseNode, WantId};

#[derive(Default)]
pub(super) struct Solution {
    pub(super) failures: Vec<Failure>,
    pub(super) branches: Vec<Branch>,
    pub(super) claims: Claims,
    /// Of the release and all of its branches.
    pub(super) reach: Rc<Reach>,
    pub(super) course: Course,
}

/// How the client gets to an outcome, which decides whether a dependent can build on it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Course {
    /// It takes no choice back, so other packages that agree with its choices change nothing.
    #[default]
    Straight,
    /// The order of its choices matters, and other packages could change that.
    Winding,
    /// It finds no solution, and may then go on to a lower version of the release.
    Exhausted,
}

/// Why one of a release's needs cannot be met.
#[derive(Clone)]
pub(super) struct Failure {
    /// The place of the need among the release's.
    pub(super) need: usize,
    pub(super) cause: Rc<Obstacle>,
    /// Whether this run reports it at a dependency.
    pub(super) is_repeat: bool,
    /// The releases that the client would get by with, if the root required just those.
    pub(super) cure: Vec<NodeId>,
}

pub(super) enum Obstacle {
    /// Nothing fits what this release wants.
    Unmatched(NodeId, WantId),
    /// No one release fits what all of these want of one name.
    Ranges(Vec<(NodeId, WantId)>),
    /// The first release declares a conflict with the second.
    Conflict(NodeId, NodeId),
    GaveUp,
}

/// What one of a release's needs brings in.
pub(super) struct Branch {
    /// The place of the need among the release's.
    pub(super) need: usize,
    pub(super) pick: NodeId,
    pub(super) reach: Rc<Reach>,
}

/// What matters about a set of chosen releases.
#[derive(Clone, Default)]
pub(super) struct Reach {
    /// Those that only have artifacts.
    pub(super) prebuilt: Narrowest,
    /// Those that can also be built from source.
    pub(super) buildable: Narrowest,
    /// Releases of which each needs the next, and the last the first.
    pub(super) cycle: Option<Rc<[NodeId]>>,
    /// A release with an error that this run does not report.
    pub(super) unread: Option<NodeId>,
    /// The release that exposes each of [`Graph::shared`].
    owners: Claims,
    /// The first for each target.
    pub(super) overlaps: Vec<Overlap>,
}

/// Enough of a set of releases to name one that lacks a target, if any does.
#[derive(Clone, Default)]
pub(super) struct Narrowest(Vec<NodeId>);

/// Two releases of one solution that expose the same thing.
#[derive(Clone, Copy)]
pub(super) struct Overlap {
    /// Its place in [`Graph::shared`].
    pub(super) shared: usize,
    pub(super) owners: [NodeId; 2],
    /// The root's need that brings the second in.
    pub(super) need: usize,
}

impl Failure {
    pub(super) fn new(need: usize, cause: Obstacle) -> Self {
        Self { need, cause: Rc::new(cause), is_repeat: false, cure: Vec::new() }
    }

    /// This failure of `node`, as that of a release whose `need` leads there.
    pub(super) fn inherited(&self, graph: &Graph<'_>, node: NodeId, need: usize) -> Self {
        let is_repeat = self.is_repeat || graph.nodes[node].release.is_checked;
        Self { need, cause: Rc::clone(&self.cause), is_repeat, cure: Vec::new() }
    }
}

impl Reach {
    /// Of `root` and all that its `branches` bring in.
    pub(super) fn of(graph: &Graph<'_>, root: NodeId, branches: &[Branch]) -> Rc<Self> {
        let mut all = Self::default();
        all.add(graph, root);
        for Branch { reach, need, .. } in branches {
            all.add_owners(graph, &reach.owners, *need);
            reach
                .overlaps
                .iter()
                .for_each(|it| all.add_overlap(graph, Overlap { need: *need, ..*it }));
            reach.prebuilt.0.iter().for_each(|node| all.prebuilt.add(graph, *node));
            reach.buildable.0.iter().for_each(|node| all.buildable.add(graph, *node));
            all.cycle = all.cycle.or_else(|| reach.cycle.clone());
            all.unread = all.unread.or(reach.unread);
        }
        Rc::new(all)
    }

    pub(super) fn add(&mut self, graph: &Graph<'_>, id: NodeId) {
        let node = &graph.nodes[id];
        match node.manifest().is_some_and(|own| own.written.has("source_build")) {
            true => self.buildable.add(graph, id),
            false => self.prebuilt.add(graph, id),
        }
        if node.release.is_doubtful() && !node.release.is_checked {
            self.unread.get_or_insert(id);
        }
        self.add_owners(graph, &node.shared.iter().map(|shared| (*shared, id)).collect(), 0);
    }

    fn add_owners(&mut self, graph: &Graph<'_>, more: &Claims, need: usize) {
        self.owners = self.owners.clone().joined_noting(more, |shared, owners| {
            let [a, b] = owners.map(|owner| &graph.nodes[owner]);
            let replaces = |own: &ReleaseNode<'_>, other: &ReleaseNode<'_>| {
                own.manifest()
                    .zip(other.manifest())
                    .is_some_and(|(own, it)| it.is_among(&own.replaces))
            };
            // A package that is replaced gives its names up.
            if a.name != b.name && !replaces(a, b) && !replaces(b, a) {
                self.add_overlap(graph, Overlap { shared, owners, need });
            }
        });
    }

    fn add_overlap(&mut self, graph: &Graph<'_>, overlap: Overlap) {
        let target = |it: &Overlap| graph.shared[it.shared].0;
        if self.overlaps.iter().all(|known| target(known) != target(&overlap)) {
            self.overlaps.push(overlap);
        }
    }
}

impl Narrowest {
    pub(super) fn lacking(&self, graph: &Graph<'_>, target: &str) -> Option<NodeId> {
        self.0.iter().copied().find(|id| graph.nodes[*id].lacks(target))
    }

    /// Keeps `id` only if it lacks a target that all the others have.
    fn add(&mut self, graph: &Graph<'_>, id: NodeId) {
        let node = &graph.nodes[id];
        let narrows = match self.0.first() {
            None => node.targets.is_some(),
            Some(first) => {
                let mut targets = graph.nodes[*first].targets.iter().flatten();
                targets.any(|target| node.lacks(target) && self.lacking(graph, target).is_none())
            }
        };
        self.0.extend(narrows.then_some(id));
    }
}
