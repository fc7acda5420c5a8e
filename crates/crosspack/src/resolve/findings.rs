//! Words each outcome, at the root's own entries of `dependencies`.

use std::collections::BTreeMap;

use manifest_core::words::{list, nearest, quote};
use manifest_core::{Diagnostic, Location, Report, Rule, Severity, declare_rules};

use super::graph::{Fit, Graph, Need, NodeId, PackageName, WantId};
use super::outcome::{Branch, Failure, Narrowest, Obstacle, Reach};
use super::solver::Solver;
use crate::Dialect;

declare_rules! {
    MISSING_DEPENDENCY = Rule::error("crosspack/missing-dependency", "Nothing in the registry fits a dependency.")
        .why("The install fails, unless the user has another registry that offers it.");
    DOUBTFUL_DEPENDENCY = Rule::warning("crosspack/doubtful-dependency", "Only some clients will find a dependency.")
        .why("Clients that read `index/` do not look for a provider of a capability, and SemVer \
              takes a version such as `2.1.0-1` for a pre-release, which a plain range leaves out.");
    DEPENDENCY_LACKS_TARGET = Rule::error("crosspack/dependency-lacks-target", "A dependency has no artifact for one of the targets.")
        .why("The client chooses versions without regard to targets, and falls back neither to an \
              older one nor from gnu to musl. It is only a warning if the dependency has \
              `source_build`.");
    UNSOLVABLE = Rule::error("crosspack/unsolvable", "The dependencies cannot all be installed together.")
        .why("The client chooses one version for each name that is depended on, and installs no \
              package beside one that it conflicts with.");
    DEPENDENCY_CYCLE = Rule::error("crosspack/dependency-cycle", "The dependencies go round in a circle.")
        .why("The client installs each dependency before its dependent, and finds no such order.");
    UNCHECKED_DEPENDENCY = Rule::warning("crosspack/unchecked-dependency", "The dependencies could not be fully checked.")
        .why("Either the search for versions that fit together passed its limit, or a manifest \
              that was not named has errors. The install may or may not work.");
}

/// Each suggestion goes through every name in the registry.
const MOST_SUGGESTIONS: usize = 50;

const ELSEWHERE: &str = "users may have it from another registry";

pub(super) struct Findings<'f> {
    graph: &'f Graph<'f>,
    solver: &'f Solver<'f>,
    report: &'f mut Report,
    suggestions_left: usize,
}

impl<'f> Findings<'f> {
    pub(super) fn new(
        graph: &'f Graph<'f>,
        solver: &'f Solver<'f>,
        report: &'f mut Report,
    ) -> Self {
        Self { graph, solver, report, suggestions_left: MOST_SUGGESTIONS }
    }

    pub(super) fn report(&mut self, root: NodeId) {
        let Some(outcome) = self.solver.outcome(root) else { return };
        let needs = &self.graph.nodes[root].needs;
        for failure in outcome.failures.iter().filter(|failure| !failure.is_repeat) {
            self.failure(root, needs[failure.need], failure);
        }
        for branch in &outcome.branches {
            self.doubts(needs[branch.need], branch);
            self.targets(root, needs[branch.need], branch);
            if let Some(cycle) = &branch.reach.cycle {
                self.cycle(needs[branch.need], cycle);
            }
        }
    }

    fn add(&mut self, rule: &'static Rule, need: Need<'_>, message: String) -> &mut Diagnostic {
        need.entry.name.report(rule, message, self.report)
    }

    fn name(&self, want: WantId) -> &'f PackageName<'f> {
        &self.graph.names[self.graph.wants[want].name]
    }

    /// A template's entry is reported once, so a message does not give the root's version.
    fn who(&self, root: NodeId, node: NodeId) -> String {
        if node == root { "this package".to_owned() } else { quote(self.graph.label(node)) }
    }

    fn failure(&mut self, root: NodeId, need: Need<'_>, failure: &Failure) {
        let is_own = self.graph.wants[need.want].name == self.graph.nodes[root].name;
        match &*failure.cause {
            _ if is_own => self.cycle(need, &[root]),
            Obstacle::Unmatched(by, want) => self.unmatched(root, need, *by, *want),
            Obstacle::Ranges(wants) => self.ranges(root, need, wants),
            Obstacle::Conflict(declarer, victim) => {
                let message = format!(
                    "{} cannot be installed with this package: {} conflicts with {}",
                    quote(&need.entry.name),
                    self.who(root, *declarer),
                    self.who(root, *victim),
                );
                self.add(&UNSOLVABLE, need, message)
                    .hint("narrow the conflict, or depend on versions outside it");
            }
            Obstacle::GaveUp => {
                let message = "the search for versions that fit together gave up at its limit";
                (self.add(&UNCHECKED_DEPENDENCY, need, message.to_owned()))
                    .hint("narrow the ranges; the client has to make the same search");
            }
        }
    }

    fn unmatched(&mut self, root: NodeId, need: Need<'_>, by: NodeId, want: WantId) {
        let (name, range) = (self.name(want), quote(self.graph.wants[want].range.as_str()));
        let (mut message, hint) = if name.candidates.is_empty() {
            let message = format!(
                "no package in this registry is called {} or provides it",
                quote(name.text)
            );
            let hint = match self.suggestion(name.text) {
                Some(meant) => format!("did you mean {}? If not, {ELSEWHERE}", quote(meant)),
                None => format!("add it, or correct the name; {ELSEWHERE}"),
            };
            (message, hint)
        } else {
            let versions =
                name.candidates.iter().flat_map(|id| &self.graph.nodes[*id].release.version);
            let versions = list(versions.map(|version| version.as_str()), "and");
            let message =
                format!("no version of {} in this registry fits {range}", quote(name.text));
            (message, format!("it has {versions}; {ELSEWHERE}"))
        };
        if by != root {
            message += &format!(", and {} needs that", self.who(root, by));
        }
        self.add(&MISSING_DEPENDENCY, need, message).hint(hint);
    }

    fn suggestion(&mut self, text: &str) -> Option<&'f str> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let known = self.graph.names.iter().filter(|name| !name.candidates.is_empty());
        nearest(text, known.map(|name| name.text))
    }

    fn ranges(&mut self, root: NodeId, need: Need<'_>, wants: &[(NodeId, WantId)]) {
        const SHOWN: usize = 6;
        let Some(&(_, last)) = wants.last() else { return };
        let shown = &wants[wants.len().saturating_sub(SHOWN)..];
        let demand = |&(by, want): &(NodeId, WantId)| {
            format!("{} needs {}", self.who(root, by), quote(self.graph.wants[want].range.as_str()))
        };
        let mut demands: Vec<_> = shown.iter().map(demand).collect();
        if self.graph.wants[last].name == self.graph.nodes[root].name {
            demands.push("this package is another version".to_owned());
        }
        let message = format!(
            "no one version of {} fits: {}",
            quote(self.name(last).text),
            demands.join("; ")
        );
        let places: Vec<_> =
            shown.iter().filter_map(|&(by, want)| self.place_of(by, want, need)).collect();
        let found =
            self.add(&UNSOLVABLE, need, message).hint("widen a range, so that they overlap");
        for place in places {
            found.label(place, "one of the requirements");
        }
    }

    /// Where `node` asks for `want`, unless that is the entry `reported`.
    fn place_of(&self, node: NodeId, want: WantId, reported: Need<'_>) -> Option<Location> {
        let need = self.graph.nodes[node].needs.iter().find(|need| need.want == want)?;
        if std::ptr::eq(need.entry, reported.entry) {
            return None;
        }
        Some(need.entry.requirement.as_ref()?.location())
    }

    fn cycle(&mut self, need: Need<'_>, cycle: &[NodeId]) {
        const SHOWN: usize = 8;
        let name = |id: &NodeId| quote(self.graph.names[self.graph.nodes[*id].name].text);
        let message = match cycle {
            [only] => format!("{} depends on itself", name(only)),
            _ => {
                let mut names: Vec<_> = cycle.iter().take(SHOWN).map(name).collect();
                names
                    .extend((cycle.len() > SHOWN).then(|| format!("{} more", cycle.len() - SHOWN)));
                names.extend(cycle.first().map(name));
                format!("the dependencies form a cycle: {}", names.join(" → "))
            }
        };
        self.add(&DEPENDENCY_CYCLE, need, message).hint("remove a dependency to break the cycle");
    }

    fn doubts(&mut self, need: Need<'_>, branch: &Branch) {
        let (graph, name) = (self.graph, || quote(&need.entry.name));
        let pick = || quote(graph.label(branch.pick));
        if graph.wants[need.want].fit == Fit::Rebuild {
            let message =
                format!("only {} fits {}, and SemVer takes that for a pre-release", pick(), name());
            let version = graph.nodes[branch.pick].release.version.as_ref();
            let hint = format!(
                "name it in the range: `>={}`",
                version.map_or("", |version| version.as_str())
            );
            self.add(&DOUBTFUL_DEPENDENCY, need, message).hint(hint);
        } else if graph.dialect == Dialect::Index
            && !self.name(need.want).is_package
            && !graph.nodes[branch.pick].release.intended_names.contains(&need.entry.name)
        {
            let message = format!(
                "{} is only a capability, which clients of this layout do not look for",
                name()
            );
            (self.add(&DOUBTFUL_DEPENDENCY, need, message))
                .hint(format!("depend on a package that provides it, such as {}", pick()));
        }
        if let Some(unread) = branch.reach.unread {
            let message = format!(
                "{} is needed, but errors keep it from being read",
                quote(graph.label(unread))
            );
            self.add(&UNCHECKED_DEPENDENCY, need, message)
                .hint("check that package, or the whole registry");
        }
    }

    fn targets(&mut self, root: NodeId, need: Need<'_>, branch: &Branch) {
        let mut lacking: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        let artifacts =
            self.graph.nodes[root].manifest().into_iter().flat_map(|own| &own.artifacts);
        for target in artifacts.flat_map(|artifact| &artifact.target) {
            let hard = self
                .culprit(branch, target, |reach| &reach.prebuilt)
                .map(|id| (id, Severity::Error));
            let soft = || {
                self.culprit(branch, target, |reach| &reach.buildable)
                    .map(|id| (id, Severity::Warning))
            };
            if let Some(culprit) = hard.or_else(soft) {
                lacking.entry(culprit).or_default().push(target);
            }
        }
        for ((culprit, severity), mut targets) in lacking {
            targets.sort_unstable();
            targets.dedup();
            let through = if culprit == branch.pick { "" } else { ", needed in turn," };
            let label = quote(self.graph.label(culprit));
            let message = format!("{label}{through} has no artifact for {}", list(targets, "or"));
            let hint = match severity {
                Severity::Error => {
                    "add the target there, drop it here, or require a version that has it"
                }
                _ => "users there must build it from source; add the target to spare them that",
            };
            self.add(&DEPENDENCY_LACKS_TARGET, need, message).severity(severity).hint(hint);
        }
    }

    /// A release of `branch` that lacks `target`, unless the dependency reports that itself.
    fn culprit(
        &self,
        branch: &Branch,
        target: &str,
        part: fn(&Reach) -> &Narrowest,
    ) -> Option<NodeId> {
        let culprit = part(&branch.reach).lacking(self.graph, target)?;
        let pick = &self.graph.nodes[branch.pick];
        let is_reported = pick.release.is_checked && !pick.lacks(target);
        let own = if is_reported { self.solver.outcome(branch.pick) } else { None };
        own.and_then(|own| part(&own.reach).lacking(self.graph, target))
            .is_none()
            .then_some(culprit)
    }
}
