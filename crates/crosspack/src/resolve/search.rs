//! The client's own search: the first open name in byte order, its versions from the highest down.
//!
//! The client takes a choice back if that breaks a conflict, or a range on a name that is chosen
//! already. But it stops for good at a name of which no version fits the ranges so far.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claims::Claims;
use super::graph::{Graph, Mark, NameId, NodeId, WantId};
use super::outcome::{Branch, Course, Failure, Obstacle, Reach, Solution};

/// The place of a choice in the stack. The root's is 0.
type Level = usize;

/// How a search takes choices back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Retreat {
    /// To the latest one, as the client does.
    Stepping,
    /// To the latest one that had a part in the failure, which spares every version of bystanders.
    /// Where this fails, so does the client. But the client may get stuck on one of those versions.
    Jumping,
    /// Like jumping, and also from where the client is stuck. This finds a solution if there is any.
    Patient,
}

pub(super) struct VersionSearch<'s> {
    graph: &'s Graph<'s>,
    root: NodeId,
    retreat: Retreat,
    /// Releases that the root is taken to require exactly, beside its own needs.
    pins: &'s [NodeId],
    course: Course,
    /// Whether a jump has passed over versions that the client would have tried.
    has_skipped: bool,
    /// Every name that a chosen release needed at some time.
    touched: FxHashSet<NameId>,
    stack: Vec<Choice>,
    open: BTreeSet<(&'s str, NameId)>,
    chosen: FxHashMap<NameId, (Level, NodeId)>,
    demands: FxHashMap<NameId, Vec<Demand>>,
    sides: FxHashMap<Mark, Vec<(Level, NodeId)>>,
    steps: usize,
}

/// The choosing of a release for one name.
struct Choice {
    name: NameId,
    /// How many candidates have been tried.
    tried: usize,
    /// The root's need that led here.
    need: usize,
    /// The earlier choices that ruled those candidates out.
    culprits: BTreeSet<Level>,
    /// Why the best candidate that fitted was given up.
    failure: Option<Failure>,
}

#[derive(Clone, Copy)]
struct Demand {
    level: Level,
    by: NodeId,
    want: WantId,
    /// The root's need that led here.
    need: usize,
}

impl<'s> VersionSearch<'s> {
    pub(super) fn new(
        graph: &'s Graph<'s>,
        root: NodeId,
        retreat: Retreat,
        pins: &'s [NodeId],
    ) -> Self {
        let (chosen, demands, sides, touched) = Default::default();
        let pinned = pins.iter().map(|pin| graph.nodes[*pin].name);
        Self {
            graph,
            root,
            retreat,
            pins,
            course: Course::Straight,
            has_skipped: false,
            touched,
            stack: Vec::new(),
            open: pinned.map(|name| (graph.names[name].text, name)).collect(),
            chosen,
            demands,
            sides,
            steps: 0,
        }
    }

    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    pub(super) fn has_skipped(&self) -> bool {
        self.has_skipped
    }

    /// The chosen releases that were taken only after a higher one had failed.
    pub(super) fn second_choices(&self) -> Vec<NodeId> {
        let choices = self.stack.iter().filter(|choice| choice.failure.is_some());
        choices.filter_map(|choice| Some(self.chosen.get(&choice.name)?.1)).collect()
    }

    pub(super) fn run(&mut self, allowed: usize) -> Solution {
        let mut solution = match self.solve(allowed) {
            Ok(()) => self.summarize(),
            Err(failure) => {
                self.course = self.course.max(Course::Winding);
                let claims = Claims::of(self.graph, self.graph.nodes[self.root].name, self.root);
                Solution { failures: vec![failure], claims, ..Solution::default() }
            }
        };
        // A dependent that settles one of these names itself would change the search.
        for name in &self.touched {
            solution.claims = solution.claims.joined(&Claims::against(self.graph, *name));
        }
        Solution { course: self.course, ..solution }
    }

    fn solve(&mut self, allowed: usize) -> Result<(), Failure> {
        let mut choice = Choice::new(self.graph.nodes[self.root].name, 0);
        if let Some((_, failure)) = self.obstacle(&choice, self.root) {
            self.course = Course::Exhausted;
            return Err(failure);
        }
        let mut pick = Some(self.root);
        while self.steps < allowed {
            choice = match pick {
                Some(node) => {
                    self.choose(choice, node);
                    let Some((_, name)) = self.open.pop_first() else { return Ok(()) };
                    Choice::new(name, self.demands_on(name).first().map_or(0, |first| first.need))
                }
                None => self.back_up(choice)?,
            };
            pick = self.next_candidate(&mut choice);
        }
        Err(Failure::new(choice.need, Obstacle::GaveUp))
    }

    fn demands_on(&self, name: NameId) -> &[Demand] {
        self.demands.get(&name).map_or(&[], Vec::as_slice)
    }

    fn pin_of(&self, name: NameId) -> Option<NodeId> {
        self.pins.iter().copied().find(|pin| self.graph.nodes[*pin].name == name)
    }

    fn next_candidate(&mut self, choice: &mut Choice) -> Option<NodeId> {
        while let Some(&node) = self.graph.names[choice.name].candidates.get(choice.tried) {
            choice.tried += 1;
            self.steps += self.demands_on(choice.name).len() + self.graph.nodes[node].needs.len();
            if self.pin_of(choice.name).is_some_and(|pin| pin != node) {
                continue;
            }
            let mut demands = self.demands_on(choice.name).iter();
            if let Some(unmet) = demands.find(|demand| !self.graph.accepts(demand.want, node)) {
                choice.culprits.insert(unmet.level);
            } else if let Some((culprit, failure)) = self.obstacle(choice, node) {
                choice.culprits.extend(culprit);
                choice.failure.get_or_insert(failure);
            } else {
                return Some(node);
            }
        }
        None
    }

    /// What keeps `node` out although it fits, and the earlier choice that is to blame.
    fn obstacle(&self, choice: &Choice, node: NodeId) -> Option<(Option<Level>, Failure)> {
        let graph = self.graph;
        for mark in &graph.nodes[node].marks {
            let opposite = Mark { is_declarer: !mark.is_declarer, ..*mark };
            if let Some(&(level, other)) = self.sides.get(&opposite).and_then(|side| side.first()) {
                let (declarer, victim) =
                    if mark.is_declarer { (node, other) } else { (other, node) };
                return Some((
                    Some(level),
                    Failure::new(choice.need, Obstacle::Conflict(declarer, victim)),
                ));
            }
        }
        graph.nodes[node].needs.iter().enumerate().find_map(|(index, need)| {
            let name = graph.wants[need.want].name;
            let earlier = self.chosen.get(&name).map(|&(level, taken)| (Some(level), taken));
            let (level, taken) = earlier.or((name == choice.name).then_some((None, node)))?;
            (!graph.accepts(need.want, taken)).then(|| {
                let wants = self.wants_on(name).chain([(node, need.want)]).collect();
                let need = if self.stack.is_empty() { index } else { choice.need };
                (level, Failure::new(need, Obstacle::Ranges(wants)))
            })
        })
    }

    fn wants_on(&self, name: NameId) -> impl Iterator<Item = (NodeId, WantId)> {
        self.demands_on(name).iter().map(|demand| (demand.by, demand.want))
    }

    fn choose(&mut self, choice: Choice, node: NodeId) {
        let (graph, level) = (self.graph, self.stack.len());
        self.chosen.insert(choice.name, (level, node));
        for mark in &graph.nodes[node].marks {
            self.sides.entry(*mark).or_default().push((level, node));
        }
        for (index, want) in graph.nodes[node].needs.iter().map(|need| need.want).enumerate() {
            let (name, need) =
                (graph.wants[want].name, if level == 0 { index } else { choice.need });
            self.demands.entry(name).or_default().push(Demand { level, by: node, want, need });
            self.touched.insert(name);
            if !self.chosen.contains_key(&name) {
                self.open.insert((graph.names[name].text, name));
            }
        }
        self.stack.push(choice);
    }

    /// Takes back the latest choice, and gives it with its name neither chosen nor open.
    fn undo(&mut self) -> Option<Choice> {
        let (graph, choice) = (self.graph, self.stack.pop()?);
        let (_, node) = self.chosen.remove(&choice.name)?;
        for mark in &graph.nodes[node].marks {
            self.sides.entry(*mark).or_default().pop();
        }
        for name in graph.nodes[node].needs.iter().map(|need| graph.wants[need.want].name) {
            self.demands.entry(name).or_default().pop();
            if self.demands_on(name).is_empty() && self.pin_of(name).is_none() {
                self.open.remove(&(graph.names[name].text, name));
            }
        }
        Some(choice)
    }

    /// Goes back from a choice with no candidate left, unless the client is stuck there.
    fn back_up(&mut self, spent: Choice) -> Result<Choice, Failure> {
        let Choice { mut name, need, mut culprits, failure, .. } = spent;
        self.course = Course::Winding;
        let failure = match failure {
            Some(failure) => failure,
            None if self.retreat == Retreat::Patient => self.nothing_fits(name, need),
            None => return Err(self.nothing_fits(name, need)),
        };
        culprits.extend(self.demands_on(name).first().map(|first| first.level));
        if self.retreat == Retreat::Stepping {
            culprits.extend(self.stack.iter().rposition(|choice| self.has_other_way(choice)));
        }
        let level = culprits.pop_last().filter(|level| *level > 0);
        while let Some(level) = level {
            self.open.insert((self.graph.names[name].text, name));
            let Some(mut earlier) = self.undo() else { break };
            if self.stack.len() == level {
                earlier.culprits.append(&mut culprits);
                earlier.failure.get_or_insert(failure);
                return Ok(earlier);
            }
            self.has_skipped |= self.has_other_way(&earlier);
            name = earlier.name;
        }
        self.course = Course::Exhausted;
        Err(failure)
    }

    /// Whether another version for `choice` could change how the search ends.
    fn has_other_way(&self, choice: &Choice) -> bool {
        let name = &self.graph.names[choice.name];
        name.is_contested && choice.tried < name.candidates.len()
    }

    /// The failure where no version of `name` fits the ranges on it.
    fn nothing_fits(&self, name: NameId, need: usize) -> Failure {
        let wants: Vec<_> = self.wants_on(name).collect();
        match wants.iter().find(|(_, want)| self.graph.wants[*want].best.is_none()) {
            Some(&(by, want)) => {
                let is_repeat = self.graph.nodes[by].release.is_checked;
                Failure { is_repeat, ..Failure::new(need, Obstacle::Unmatched(by, want)) }
            }
            None => Failure::new(need, Obstacle::Ranges(wants)),
        }
    }

    fn summarize(&self) -> Solution {
        let graph = self.graph;
        let choices = self.chosen.iter().map(|(name, (_, node))| Claims::of(graph, *name, *node));
        let claims = choices.fold(Claims::default(), |all, more| all.joined(&more));
        let mut is_on_path = FxHashMap::from_iter([(self.root, true)]);
        let branches: Vec<_> = (0..graph.nodes[self.root].needs.len())
            .filter_map(|need| {
                let pick = self.pick_for(self.root, need)?;
                Some(Branch { need, pick, reach: Rc::new(self.explore(pick, &mut is_on_path)) })
            })
            .collect();
        Solution {
            reach: Reach::of(graph, self.root, &branches),
            branches,
            claims,
            ..Solution::default()
        }
    }

    fn pick_for(&self, node: NodeId, need: usize) -> Option<NodeId> {
        let want = self.graph.nodes[node].needs.get(need)?.want;
        Some(self.chosen.get(&self.graph.wants[want].name)?.1)
    }

    /// What `start` brings in that no earlier branch did. `is_on_path` has every release seen.
    fn explore(&self, start: NodeId, is_on_path: &mut FxHashMap<NodeId, bool>) -> Reach {
        let (mut reach, mut path) = (Reach::default(), vec![(self.root, usize::MAX)]);
        let mut next = Some(start);
        loop {
            match next.map(|node| (node, is_on_path.get(&node))) {
                Some((node, None)) => {
                    reach.add(self.graph, node);
                    is_on_path.insert(node, true);
                    path.push((node, 0));
                }
                Some((node, Some(true))) if reach.cycle.is_none() => {
                    let ring =
                        path.iter().map(|(node, _)| *node).skip_while(|other| *other != node);
                    reach.cycle = Some(ring.collect());
                }
                Some(_) => {}
                None => is_on_path.extend(path.pop().map(|(node, _)| (node, false))),
            }
            let [_, .., (node, done)] = &mut path[..] else { return reach };
            next = self.pick_for(*node, *done);
            *done += 1;
        }
    }
}

impl Choice {
    fn new(name: NameId, need: usize) -> Self {
        Self { name, tried: 0, need, culprits: BTreeSet::new(), failure: None }
    }
}
