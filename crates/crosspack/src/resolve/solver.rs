//! Builds each release's outcome from those of its dependencies.
//!
//! If the outcomes for a release's best dependencies agree with each other, together they are the one
//! that the client would get. So a whole registry takes about one pass over its entries.

use std::rc::Rc;

use super::claims::Claims;
use super::graph::{Graph, NodeId, WantId};
use super::outcome::{Branch, Course, Failure, Obstacle, Reach, Solution};
use super::search::{Retreat, VersionSearch};

/// The steps that one search may take, and then that many more for each release.
const STEPS: (usize, usize) = (100_000, 20);
/// The same for all the searches of a registry together.
const ALL_STEPS: (usize, usize) = (5_000_000, 500);

pub(super) struct Solver<'s> {
    graph: &'s Graph<'s>,
    outcomes: Vec<Option<Solution>>,
    is_started: Vec<bool>,
    steps_left: usize,
}

impl<'s> Solver<'s> {
    pub(super) fn new(graph: &'s Graph<'s>) -> Self {
        Self {
            graph,
            outcomes: graph.nodes.iter().map(|_| None).collect(),
            is_started: vec![false; graph.nodes.len()],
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
            match self.graph.best(need.want).filter(|pick| !self.is_started[*pick]) {
                Some(pick) => stack.extend([(node, done), (pick, 0)]),
                None => stack.push((node, done + 1)),
            }
        }
    }

    fn conclude(&mut self, node: NodeId) -> Solution {
        let graph = self.graph;
        let (mut unmatched, mut inherited, mut branches) = (Vec::new(), Vec::new(), Vec::new());
        let mut claims = Some(Claims::of(graph, graph.nodes[node].name, node));
        let (mut course, mut contested_needs) = (Course::Straight, 0);
        for (need, want) in graph.nodes[node].needs.iter().map(|need| need.want).enumerate() {
            let name = graph.wants[want].name;
            contested_needs += usize::from(graph.names[name].is_contested);
            let Some(pick) = graph.best(want) else {
                unmatched.push(Failure::new(need, Obstacle::Unmatched(node, want)));
                claims = claims.and_then(|claims| claims.union(&Claims::against(graph, name)));
                continue;
            };
            // Without an outcome it is still being worked out, so there may be a cycle.
            let Some(outcome) = self.outcome(pick) else {
                claims = None;
                continue;
            };
            let choice = Claims::of(graph, name, pick);
            claims = claims.and_then(|claims| claims.union(&outcome.claims)?.union(&choice));
            if outcome.course == Course::Exhausted && self.has_lower_version(want) {
                claims = None;
            }
            course = course.max(outcome.course);
            match outcome.failures.first() {
                Some(failure) => inherited.push(failure.inherited(graph, pick, need)),
                None => branches.push(Branch { need, pick, reach: Rc::clone(&outcome.reach) }),
            }
        }
        // A winding course stays the same only if nothing else can interfere with it.
        let is_undisturbed = course == Course::Straight
            || contested_needs == 1 && graph.nodes[node].marks.is_empty();
        match claims {
            Some(claims) if is_undisturbed => Solution {
                failures: [unmatched, inherited].concat(),
                reach: Reach::of(graph, node, &branches),
                branches,
                claims,
                course,
            },
            _ if unmatched.is_empty() => self.search_as_client(node, inherited),
            _ => Solution { failures: unmatched, ..self.search_with_pins(node, &[]) },
        }
    }

    /// Whether a second release fits `want`.
    fn has_lower_version(&self, want: WantId) -> bool {
        let candidates = &self.graph.names[self.graph.wants[want].name].candidates;
        candidates.iter().filter(|node| self.graph.accepts(want, **node)).nth(1).is_some()
    }

    /// `inherited` are the failures that the best dependencies have by themselves. If `root` fails too,
    /// those are what must be mended.
    fn search_as_client(&mut self, root: NodeId, inherited: Vec<Failure>) -> Solution {
        let mut solution = self.search_with_pins(root, &[]);
        if !solution.failures.is_empty() && !inherited.is_empty() {
            solution.failures = inherited;
        } else if let [failure] = &mut solution.failures[..]
            && matches!(*failure.cause, Obstacle::Ranges(_))
            && self.graph.nodes[root].release.is_checked
        {
            failure.cure = self.cure(root);
        }
        solution
    }

    fn search_with_pins(&mut self, root: NodeId, pins: &[NodeId]) -> Solution {
        let mut jumping = VersionSearch::new(self.graph, root, Retreat::Jumping, pins);
        let solution = self.run(&mut jumping);
        if solution.failures.is_empty() && jumping.has_skipped() {
            return self.run(&mut VersionSearch::new(self.graph, root, Retreat::Stepping, pins));
        }
        solution
    }

    /// The lower versions with which the client would install `root`, if it required them.
    fn cure(&mut self, root: NodeId) -> Vec<NodeId> {
        let mut patient = VersionSearch::new(self.graph, root, Retreat::Patient, &[]);
        if !self.run(&mut patient).failures.is_empty() {
            return Vec::new();
        }
        let pins = patient.second_choices();
        if self.search_with_pins(root, &pins).failures.is_empty() { pins } else { Vec::new() }
    }

    fn run(&mut self, search: &mut VersionSearch<'_>) -> Solution {
        let solution = search.run(self.steps_left.min(STEPS.0 + STEPS.1 * self.graph.nodes.len()));
        self.steps_left = self.steps_left.saturating_sub(search.steps());
        solution
    }
}
