//! Builds each release's outcome from those of its dependencies.
//!
//! If the solutions for a release's best dependencies agree with each other, together they are the
//! one that the client would find. So a whole registry takes about one pass over its entries.

use std::rc::Rc;

use super::claims::Claims;
use super::graph::{Graph, NodeId, WantId};
use super::outcome::{Branch, Failure, Obstacle, Reach, Solution};
use super::search::VersionSearch;

/// The steps that one search may take, and then that many more for each release.
const STEPS: (usize, usize) = (100_000, 20);
/// The same for all the searches of a registry together.
const ALL_STEPS: (usize, usize) = (5_000_000, 500);

pub(super) struct Solver<'s> {
    graph: &'s Graph<'s>,
    outcomes: Vec<Option<Solution>>,
    is_started: Vec<bool>,
    /// For each want, the place of the first candidate that has not been ruled out.
    cursors: Vec<usize>,
    steps_left: usize,
}

impl<'s> Solver<'s> {
    pub(super) fn new(graph: &'s Graph<'s>) -> Self {
        Self {
            graph,
            outcomes: graph.nodes.iter().map(|_| None).collect(),
            is_started: vec![false; graph.nodes.len()],
            cursors: graph.wants.iter().map(|want| want.best.unwrap_or(usize::MAX)).collect(),
            steps_left: ALL_STEPS.0 + ALL_STEPS.1 * graph.nodes.len(),
        }
    }

    pub(super) fn outcome(&self, node: NodeId) -> Option<&Solution> {
        self.outcomes[node].as_ref()
    }

    /// Works out the outcome of `root`, and before it those that it builds on.
    pub(super) fn resolve(&mut self, root: NodeId) {
        // A chain of dependencies may be far longer than the call stack.
        let mut stack = Vec::from_iter((!self.is_started[root]).then_some((root, 0)));
        while let Some((node, done)) = stack.pop() {
            self.is_started[node] = true;
            let Some(need) = self.graph.nodes[node].needs.get(done) else {
                self.outcomes[node] = Some(self.conclude(node));
                continue;
            };
            match self.pick(need.want).filter(|pick| !self.is_started[*pick]) {
                Some(pick) => stack.extend([(node, done), (pick, 0)]),
                None => stack.push((node, done + 1)),
            }
        }
    }

    /// The first candidate that fits, and is not known to have no solution.
    fn pick(&mut self, want: WantId) -> Option<NodeId> {
        let candidates = &self.graph.names[self.graph.wants[want].name].candidates;
        loop {
            let node = *candidates.get(self.cursors[want])?;
            if self.graph.accepts(want, node)
                && self.outcome(node).and_then(Solution::proof).is_none()
            {
                return Some(node);
            }
            self.cursors[want] += 1;
        }
    }

    fn conclude(&mut self, node: NodeId) -> Solution {
        let graph = self.graph;
        let (mut failures, mut branches) = (Vec::new(), Vec::new());
        let mut claims = Some(Claims::of(graph, graph.nodes[node].name, node));
        for (need, want) in graph.nodes[node].needs.iter().map(|need| need.want).enumerate() {
            let Some(pick) = self.pick(want) else {
                failures.push(self.unmet(node, need, want));
                continue;
            };
            match self.outcome(pick) {
                // It is still being worked out, so there may be a cycle.
                None => claims = None,
                Some(Solution { failures: own, .. }) if !own.is_empty() => {
                    failures.push(own[0].inherited(graph, pick, need));
                }
                Some(outcome) => {
                    let choice = Claims::of(graph, graph.wants[want].name, pick);
                    claims =
                        claims.and_then(|claims| claims.union(&outcome.claims)?.union(&choice));
                    branches.push(Branch { need, pick, reach: Rc::clone(&outcome.reach) });
                }
            }
        }
        match claims {
            Some(claims) => {
                Solution { reach: Reach::of(graph, node, &branches), failures, branches, claims }
            }
            None if failures.is_empty() => self.search(node),
            None => Solution { failures, ..Solution::default() },
        }
    }

    fn unmet(&self, node: NodeId, need: usize, want: WantId) -> Failure {
        let graph = self.graph;
        let candidates = &graph.names[graph.wants[want].name].candidates;
        let inherited = graph.wants[want].best.and_then(|best| {
            Some(self.outcome(candidates[best])?.proof()?.inherited(graph, candidates[best], need))
        });
        inherited.unwrap_or_else(|| Failure::new(need, Obstacle::Unmatched(node, want)))
    }

    fn search(&mut self, root: NodeId) -> Solution {
        let allowed = self.steps_left.min(STEPS.0 + STEPS.1 * self.graph.nodes.len());
        let mut search = VersionSearch::new(self.graph, &self.outcomes, root);
        let outcome = search.run(allowed);
        self.steps_left = self.steps_left.saturating_sub(search.steps());
        outcome
    }
}
